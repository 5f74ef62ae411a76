"""The job that judges one claim, wherever it runs.

1. The claim is assessed under the reading that was chosen for it (`assessment`).
2. If it lies so near the optimum that the rounding of the arcs could matter, that is repeated with finer
   distances.
3. The verdict becomes "undecided" if something that was skipped, or another reading, could change it.
4. For a refuted claim, the likely causes are sought (`causes`). They never change the verdict.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.problem import Fleet
from ctvrp.report.display import counted
from ctvrp.system.versions import version
from verify.audit.claims.case import Alternative, Case, Settings
from verify.audit.judging.assessment import Assessment, Assessor, target_of
from verify.audit.judging.causes import Causes
from verify.audit.judging.finding import Finding
from verify.audit.judging.gaps import gap_sentence
from verify.audit.judging.proving import solve_once
from verify.audit.judging.target import most_arcs
from verify.audit.judging.withdrawal import withdrawn
from verify.rounding import decimals_shown, last_place, matches_interval

_LIBRARIES = ("ctvrp", "numba", "highspy", "pulp", "ortools", "networkx")
"""Their versions are recorded with each finding."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a job. The last of the `findings` is what was known of the claim that was under way."""

    def __init__(self, *findings: Finding) -> None:
        self.findings = findings


def judge(case: Case, settings: Settings) -> Finding:
    """Seek evidence on a claim, give the verdict, and explain a refuted figure if a likely cause can."""
    return _judge(Assessor(settings), case, always_explain=True)


def judge_together(cases: Sequence[Case], settings: Settings) -> list[Finding]:
    """Judge the figures of several methods on one instance, which is solved only once.

    That a heuristic misses the optimum needs no explaining, so causes are sought only for impossible figures.
    """
    assessor = Assessor(settings)
    findings = []
    for case in cases:
        try:
            findings.append(_judge(assessor, case, always_explain=False))
        except Interrupted as stop:
            raise Interrupted(*findings, *stop.findings) from None
    return findings


def _judge(assessor: Assessor, case: Case, always_explain: bool) -> Finding:
    start = time.monotonic()
    settings = assessor.settings

    def finish(assessment: Assessment) -> Finding:
        finding = assessment.finding
        return replace(
            finding,
            reason=f"{gap_sentence(assessment.case, finding)} {finding.reason}".lstrip(),
            versions=versions(),
            seconds=round(time.monotonic() - start, 3),
            certificate=assessment.evidence.certificate if settings.keep_certificates else None,
            finer=None if assessment.case is case else True,
        )

    assessment = None
    try:
        assessment = _under_all_readings(assessor, case)
        if always_explain or assessment.finding.evidence != "witness":
            return finish(_explained(assessment, settings))
        return finish(assessment)
    except KeyboardInterrupt:
        if assessment is None:  # judge again with no time, and so only on the evidence gathered so far
            assessor.settings = replace(settings, time_limit=0)
            assessment = _under_all_readings(assessor, case)
        raise Interrupted(finish(assessment)) from None


def _under_all_readings(assessor: Assessor, case: Case) -> Assessment:
    """Assess the case, and withdraw the verdict if anything that is open could change it."""
    assessment = _as_finely_as_needed(assessor, case)
    doubt = _first_doubt(assessor, case, assessment)
    if doubt is None:
        return assessment
    return assessment._replace(finding=withdrawn(assessment.finding, doubt))


def _first_doubt(assessor: Assessor, case: Case, assessment: Assessment) -> str | None:
    """A sentence on the first thing that keeps the verdict from standing; None if there is nothing."""
    verdict = assessment.finding.verdict
    for doubt in case.doubts:
        if verdict in doubt.verdicts:
            return doubt.sentence
    if verdict == "refuted":
        if sentence := _more_routes_than_used(case, assessment.finding):
            return sentence
        for alternative in case.alternatives:
            if sentence := _not_ruled_out(assessor, alternative):
                return sentence
    if verdict == "confirmed" and case.routes_used is not None:
        return _routes_not_met(assessor, assessment, case.routes_used)
    return None


def _more_routes_than_used(case: Case, refuted: Finding) -> str | None:
    """With one type, the vehicles used limit an open fleet. With several, they can only limit the witness."""
    problem = case.problem
    used = case.routes_used
    if used is None or len(problem.exact_types) == 1 or problem.provenance.fleet_stated:
        return None
    if refuted.evidence != "witness" or len(refuted.routes) <= used:
        return None
    return (
        f"The claim may be about plans with at most {counted(used, 'vehicle')}, and the better plan has "
        f"{len(refuted.routes)}; give --fleet {problem.fleet} to insist."
    )


def _as_finely_as_needed(assessor: Assessor, case: Case) -> Assessment:
    """Assess the case. Where it misses by no more than the rounding of the arcs, try finer distances too."""
    coarse = assessor.assess(case)
    if case.finer is None or not _is_near(coarse):
        return coarse
    fine = assessor.assess(case.finer)
    rounding_is_ours = bool(case.problem.distances.error)
    if rounding_is_ours or fine.finding.verdict == "confirmed":
        return fine
    # The user chose the rounding. Its verdict stands if the finer distances refute the claim as well, or
    # if their optimum is proved and no figure has more decimals than the user's rounding gives.
    if fine.finding.verdict == "refuted":
        return coarse
    fits_own_decimals = all(decimals_shown(figure) <= case.problem.decimals for figure in _figures(case))
    if fine.finding.proof is not None and fits_own_decimals:
        return coarse
    return fine


def _is_near(assessment: Assessment) -> bool:
    """Whether a claim that was not confirmed misses by no more than the rounding of the arcs can explain."""
    case = assessment.case
    submitted = assessment.submitted
    finding = assessment.finding
    problem = case.problem
    if finding.verdict == "confirmed" or case.scored:
        return False
    if finding.verdict == "undecided" and finding.proof is None:  # finer distances would be no easier
        return False
    error = Fraction(most_arcs(problem) * last_place(problem), 2)  # half a unit for each arc of a plan

    def is_near(figure: Decimal, cost: int | None) -> bool:
        return cost is not None and matches_interval(problem, (cost - error, cost + error), figure)

    if submitted is None:
        (figure,) = _figures(case)
        return is_near(figure, finding.exact_cost) or is_near(figure, finding.exact_bound)
    cost = submitted.check.exact_cost
    if not problem.distances.error or not submitted.feasible or cost is None:
        return False
    if not submitted.check.valid:  # it is feasible, so only its stated cost is wrong
        return all(is_near(figure, cost) for figure in _figures(case))
    # A cheaper plan is known, and each of the two may be off by the error.
    return finding.exact_cost is not None and 0 < cost - finding.exact_cost <= 2 * error


def _figures(case: Case) -> list[Decimal]:
    """The costs that the claim states: its value, and the one in its plan's file."""
    stated_cost = None if case.plan is None else case.plan.cost
    return [figure for figure in (case.value, stated_cost) if figure is not None]


def _not_ruled_out(assessor: Assessor, alternative: Alternative) -> str | None:
    """Assess the other reading. None if the claim is refuted there too; else a sentence on that reading."""
    try:
        finding = _as_finely_as_needed(assessor, alternative.case).finding
    except InputError:  # it asks for the fleet, as the plan has no other fault there
        finding = Finding("undecided", "")
    if finding.verdict == "refuted":
        return None
    fact = "holds" if finding.verdict == "confirmed" else "could not be ruled out"
    return (
        f"With {alternative.words} the claim {fact}; give {alternative.allow} if that is meant, "
        f"or {alternative.insist} to insist."
    )


def _routes_not_met(assessor: Assessor, confirmed: Assessment, used: int) -> str | None:
    """A sentence unless a plan of the confirmed cost has as many routes as the claim says."""
    case = confirmed.case
    submitted = confirmed.submitted
    finding = confirmed.finding
    routes = finding.routes if submitted is None else submitted.routes
    if len(routes) == used:
        return None
    said = f"The claim says that it uses {counted(used, 'vehicle')}"
    if submitted is not None:
        return f"{said}, but its plan has {counted(len(routes), 'route')}."
    if used in case.problem.route_counts and len(case.problem.exact_types) == 1:
        exact_fleet = case.problem.replace(vehicles=used, fleet=Fleet.EXACT)
        pinned = Case(
            exact_fleet,
            case.value,
            unrounded=case.unrounded,
            load_rule_open=case.load_rule_open,
            scored=case.scored,
        )
        if _as_finely_as_needed(assessor, pinned).finding.verdict == "confirmed":
            return None
    return (
        f"{said}, but no plan of its cost was found with that many; the one that was found has {len(routes)}."
    )


def _explained(assessment: Assessment, settings: Settings) -> Assessment:
    """The assessment with the likely causes of a refuted figure added. Finding them runs an engine."""
    case = assessment.case
    submitted = assessment.submitted
    finding = assessment.finding
    if finding.verdict != "refuted" or finding.evidence == "plan check" or finding.fewer_routes:
        return assessment
    notes = list(finding.notes)
    if not finding.proved_by:  # the optimum was not proved in time, and its variants would be no easier
        notes.append("The likely causes were not tried, for lack of time.")
        return assessment._replace(finding=replace(finding, notes=tuple(notes)))
    search = Causes(
        target_of(case, submitted),
        finding.routes,
        finding.exact_bound or 0,
        () if submitted is None else submitted.routes,
        lambda other, seconds: solve_once(other, settings, seconds),
        settings.time_limit,
    )
    causes = search.find()
    if search.cut_short and not causes:
        notes.append("Not all the likely causes could be tried in the time.")
    return assessment._replace(finding=replace(finding, slips=tuple(causes), notes=tuple(notes)))


def versions() -> dict[str, str]:
    """Of the libraries in this process, which on a cluster is not the one that writes the report."""
    return {library: version(library, missing="not installed") for library in _LIBRARIES}
