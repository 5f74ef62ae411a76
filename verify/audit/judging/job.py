"""The job that judges one claim, wherever it runs."""

import time
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.problem import Fleet
from ctvrp.report.display import counted
from ctvrp.system.versions import version
from verify.audit.claims.case import Alternative, Case, Settings
from verify.audit.judging.causes import Causes
from verify.audit.judging.doubts import withdrawn
from verify.audit.judging.finding import Finding
from verify.audit.judging.gaps import gap_sentence
from verify.audit.judging.hearing import Court, Hearing, target_of
from verify.audit.judging.proving import solve_once
from verify.audit.judging.target import most_arcs
from verify.rounding import last_place, places, within

_LIBRARIES = ("ctvrp", "numba", "highspy", "pulp", "ortools", "networkx")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a claim, with what was known of it."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def judge(case: Case, settings: Settings) -> Finding:
    """Seek evidence on a claim, give the verdict, and explain a refuted figure if a likely cause can."""
    start = time.monotonic()
    court = Court(settings)

    def finish(hearing: Hearing) -> Finding:
        finding = hearing.finding
        return replace(
            finding,
            reason=f"{gap_sentence(hearing.case, finding)} {finding.reason}".lstrip(),
            versions=versions(),
            seconds=round(time.monotonic() - start, 3),
            certificate=hearing.evidence.certificate if settings.keep_certificates else None,
            finer=hearing.case is not case or None,
        )

    hearing = None
    try:
        hearing = _under_all_readings(court, case)
        return finish(_explained(hearing, settings))
    except KeyboardInterrupt:
        court.settings = replace(settings, time_limit=0)
        raise Interrupted(finish(hearing or _under_all_readings(court, case))) from None


def _under_all_readings(court: Court, case: Case) -> Hearing:
    """The hearing of the case, with its verdict withdrawn if anything that is open could change it."""
    hearing = _as_finely_as_needed(court, case)
    verdict = hearing.finding.verdict
    doubt = next((each.sentence for each in case.doubts if verdict in each.verdicts), None)
    if doubt is None and verdict == "refuted":
        doubts = (_not_ruled_out(court, alternative) for alternative in case.alternatives)
        doubt = next(filter(None, doubts), None)
    if doubt is None and verdict == "confirmed" and case.routes_used is not None:
        doubt = _routes_not_met(court, hearing, case.routes_used)
    return hearing if doubt is None else hearing._replace(finding=withdrawn(hearing.finding, doubt))


def _as_finely_as_needed(court: Court, case: Case) -> Hearing:
    """A claim that the rounding of the arcs may part from the optimum is heard again with finer distances."""
    coarse = court.hear(case)
    if case.finer is None or not _is_near(coarse):
        return coarse
    fine = court.hear(case.finer)
    if case.problem.distances.error or fine.finding.verdict == "confirmed":
        return fine
    # The user chose the rounding, so it decides unless the figure has shown that it is about another.
    fits_own_decimals = all(places(figure) <= case.problem.decimals for figure in _figures(case))
    settled = fine.finding.verdict == "refuted" or (fine.finding.proof is not None and fits_own_decimals)
    return coarse if settled else fine


def _is_near(hearing: Hearing) -> bool:
    """Whether a claim that was not confirmed lies within the rounding of the arcs of what it should be."""
    case, submitted, _, finding = hearing
    problem = case.problem
    if finding.verdict == "confirmed" or (finding.verdict == "undecided" and finding.proof is None):
        return False
    error = Fraction(most_arcs(problem) * last_place(problem), 2)

    def is_near(figure: Decimal, cost: int | None) -> bool:
        return cost is not None and within(problem, (cost - error, cost + error), figure)

    if submitted is None:
        (figure,) = _figures(case)
        return is_near(figure, finding.exact_cost) or is_near(figure, finding.exact_bound)
    cost = submitted.check.exact_cost
    if not problem.distances.error or not submitted.feasible or cost is None:
        return False
    if not submitted.check.valid:
        return all(is_near(figure, cost) for figure in _figures(case))
    return finding.exact_cost is not None and 0 < cost - finding.exact_cost <= 2 * error


def _figures(case: Case) -> list[Decimal]:
    stated_cost = None if case.plan is None else case.plan.cost
    return [figure for figure in (case.value, stated_cost) if figure is not None]


def _not_ruled_out(court: Court, alternative: Alternative) -> str | None:
    """A sentence on the other reading, unless the claim is refuted there too."""
    try:
        finding = _as_finely_as_needed(court, alternative.case).finding
    except InputError:  # it asks for the fleet, as the plan has no other fault there
        finding = Finding("undecided", "")
    if finding.verdict == "refuted":
        return None
    fact = "holds" if finding.verdict == "confirmed" else "could not be ruled out"
    return (
        f"With {alternative.words} the claim {fact}; give {alternative.allow} if that is meant, "
        f"or {alternative.insist} to insist."
    )


def _routes_not_met(court: Court, confirmed: Hearing, used: int) -> str | None:
    """A sentence unless a plan of the confirmed cost has as many routes as the claim says."""
    case, submitted, _, finding = confirmed
    routes = finding.routes if submitted is None else submitted.routes
    if len(routes) == used:
        return None
    said = f"The claim says that it uses {counted(used, 'vehicle')}"
    if submitted is not None:
        return f"{said}, but its plan has {counted(len(routes), 'route')}."
    if used in case.problem.route_counts:
        exact_fleet = case.problem.replace(vehicles=used, fleet=Fleet.EXACT)
        pinned = Case(exact_fleet, case.value, unrounded=case.unrounded, load_rule_open=case.load_rule_open)
        if _as_finely_as_needed(court, pinned).finding.verdict == "confirmed":
            return None
    return (
        f"{said}, but no plan of its cost was found with that many; the one that was found has {len(routes)}."
    )


def _explained(hearing: Hearing, settings: Settings) -> Hearing:
    """With the likely causes of a refuted figure."""
    case, submitted, _, finding = hearing
    if finding.verdict != "refuted" or finding.evidence == "plan check":
        return hearing
    notes = list(finding.notes)
    if not finding.proved_by:  # its variants would be no easier
        notes.append("The likely causes were not tried, for lack of time.")
        return hearing._replace(finding=replace(finding, notes=tuple(notes)))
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
    return hearing._replace(finding=replace(finding, slips=tuple(causes), notes=tuple(notes)))


def versions() -> dict[str, str]:
    """Of the libraries in this process, which on a cluster is not the one that writes the report."""
    return {library: version(library, missing="not installed") for library in _LIBRARIES}
