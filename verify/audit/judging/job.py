"""The job that judges one claim, wherever it runs."""

import time
from dataclasses import replace

from ctvrp.problem import Fleet, Problem
from ctvrp.rules import Serve
from ctvrp.versions import version
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.causes import Causes
from verify.audit.judging.doubts import Doubts, guessed_fleet, other_unit, withdrawn
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.gaps import gap_sentence
from verify.audit.judging.proving import first_engine, gather, probe, solve_once
from verify.audit.judging.searching import Start
from verify.audit.judging.target import Target, served_by
from verify.audit.judging.verdict import conclude, decide, standing
from verify.feasibility import check_plan
from verify.plan.review import Review, other_pricing, review
from verify.plan.roundings import rounding_flags

GLANCE_SECONDS = 5.0
"""How long to seek the optimum for a claim that its own plan has already refuted."""

_MOST_FAULTS = 5
_LIBRARIES = ("ctvrp", "numba", "highspy", "pulp", "ortools", "networkx")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a claim, with what was known of it."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def judge(case: Case, settings: Settings) -> Finding:
    """Seek evidence on a claim, give the verdict, and explain a refuted figure if a likely cause can."""
    start, problem = time.monotonic(), case.problem
    evidence = Evidence(problem, case.caution)
    submitted = None if case.plan is None else _review(case)
    plan_cost = None if submitted is None else submitted.check.exact_cost
    if submitted is not None:
        evidence.notes += submitted.check.warnings
        if submitted.feasible:
            evidence.add_plan("the submitted plan", submitted.routes, plan_cost)
    if submitted is not None and not submitted.check.valid and settings.engines:
        limit = min(settings.time_limit, GLANCE_SECONDS)
        settings = replace(settings, engines=(first_engine(settings),), time_limit=limit)

    def finish(finding: Finding) -> Finding:
        outserved = _outserved(submitted, evidence) or None
        finding = replace(finding, exact_plan_cost=plan_cost, outserved=outserved)
        return replace(
            finding,
            reason=f"{gap_sentence(case, finding)} {finding.reason}".lstrip(),
            versions=versions(),
            seconds=round(time.monotonic() - start, 3),
            certificate=evidence.certificate if settings.keep_certificates else None,
        )

    finding = None
    try:
        gather(evidence, settings, _start(case, submitted))
        finding = _verdict(case, submitted, evidence, settings)
        return finish(_explained(finding, case, submitted, settings))
    except KeyboardInterrupt:
        if finding is None:
            finding = _verdict(case, submitted, evidence, replace(settings, time_limit=0))
        raise Interrupted(finish(finding)) from None


def _review(case: Case) -> Review:
    """Check the plan against the cost that it states, and against the claimed value too."""
    assert case.plan is not None
    plan = case.plan if case.plan.cost is not None else replace(case.plan, cost=case.value)
    found = review(
        case.problem, plan, vehicles_guessed=case.vehicles_guessed, looser_fleet=case.looser_fleet_open
    )
    if case.value is None or str(case.value) == str(plan.cost) or not found.check.valid:
        return found
    check = check_plan(case.problem, found.routes, case.value)
    hints = () if check.valid else other_pricing(case.problem, found.routes, case.value)
    return Review(found.routes, check, tuple(hints))


def _target(case: Case, submitted: Review | None) -> Target:
    if submitted is not None:
        return Target.of_plan(case.problem, submitted.routes, case.unrounded, case.caution)
    assert case.value is not None
    return Target(case.problem, case.value, unrounded=case.unrounded, caution=case.caution)


def _outserved(submitted: Review | None, evidence: Evidence) -> bool:
    if submitted is None or evidence.problem.serve is not Serve.MOST:
        return False
    return any(plan.served > served_by(submitted.routes) for plan in evidence.plans)


def _start(case: Case, submitted: Review | None) -> Start:
    """A valid plan does all that its figure could, and the figure of an invalid one says nothing.

    Nor does a figure under `most`, where the search must first find how many can be served.
    """
    if submitted is None:
        return Start(cutoff=None if case.problem.serve is Serve.MOST else _target(case, None).cutoff())
    return Start(routes=submitted.routes if submitted.feasible else None)


def _verdict(case: Case, submitted: Review | None, evidence: Evidence, settings: Settings) -> Finding:
    if submitted is not None and not submitted.check.valid:
        return _faulty(case, submitted, evidence)
    target = _target(case, submitted)
    finding = decide(target, evidence)
    if finding.verdict == "undecided" and case.fleet_open and evidence.results:
        note = f"Note that {guessed_fleet(case)}; --vehicles or --fleet states it."
        return replace(finding, notes=(*finding.notes, note))
    if finding.verdict != "refuted":
        return finding
    if (unit := other_unit(target, evidence)) is not None:
        return withdrawn(finding, unit)
    certified = finding.evidence == "certificate" and finding.proof is None  # then so is every bound
    doubts = Doubts(
        case,
        target,
        evidence,
        lambda other, left: probe(other, settings, left, certified),
        settings.time_limit,
    )
    return doubts.weigh(finding)


def _faulty(case: Case, submitted: Review, evidence: Evidence) -> Finding:
    faults = [violation.message for violation in submitted.check.violations]
    if len(faults) > _MOST_FAULTS + 1:
        faults[_MOST_FAULTS:] = [f"There are {len(faults) - _MOST_FAULTS:,} more faults."]
    if (fine := case.if_unrounded) is not None and _may_be_on_time(case, fine, submitted):
        allow, insist = (rounding_flags(case.problem, other) for other in (fine, case.problem))
        reason = (
            "With unrounded distances the submitted plan may be on time, and no rounding was stated; "
            f"give {allow} if that is meant, or {insist} to insist. Under the reading that was used:"
        )
        finding = conclude("undecided", None, " ".join([reason, *faults]), evidence)
        return replace(finding, exact_bound=None, bound_certified=None)  # it is that of another reading
    sentences = [f"The submitted plan is {'mispriced' if submitted.feasible else 'invalid'}.", *faults]
    if evidence.provers or evidence.contradictions:
        sentences.append(standing(evidence))
    return replace(conclude("refuted", "plan check", " ".join(sentences), evidence), slips=submitted.hints)


def _may_be_on_time(case: Case, fine: Problem, submitted: Review) -> bool:
    """Whether routes that are no plan are one in the unrounded problem `fine`, with any fleet left open."""
    if submitted.feasible or submitted.check.exact_cost is None:
        return False
    any_fleet = case.vehicles_guessed or case.looser_fleet_open
    return check_plan(fine.replace(fleet=Fleet.FREE) if any_fleet else fine, submitted.routes).valid


def _explained(finding: Finding, case: Case, submitted: Review | None, settings: Settings) -> Finding:
    if finding.verdict != "refuted" or finding.evidence == "plan check":
        return finding
    notes = list(finding.notes)
    if not finding.proved_by:  # its variants would be no easier
        return replace(finding, notes=(*notes, "The likely causes were not tried, for lack of time."))
    search = Causes(
        _target(case, submitted),
        finding.routes,
        finding.exact_bound or 0,
        () if submitted is None else submitted.routes,
        lambda other, seconds: solve_once(other, settings, seconds),
        settings.time_limit,
    )
    causes = search.find()
    if search.cut_short and not causes:
        notes.append("Not all the likely causes could be tried in the time.")
    return replace(finding, slips=tuple(causes), notes=tuple(notes))


def versions() -> dict[str, str]:
    """Of the libraries in this process, which on a cluster is not the one that writes the report."""
    return {library: version(library, missing="not installed") for library in _LIBRARIES}
