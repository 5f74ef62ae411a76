"""The verdict on a claim under one reading of its problem, its plan and its figures."""

from dataclasses import replace
from typing import NamedTuple

from ctvrp.problem import Fleet, Problem
from ctvrp.routes.leeway import loosened, tightened
from ctvrp.rules import Serve
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.doubts import Doubts, guessed_fleet, other_unit, serving_nobody, withdrawn
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.proving import first_engine, gather, probe, solve_once
from verify.audit.judging.searching import Start
from verify.audit.judging.target import Target, served_by
from verify.audit.judging.verdict import conclude, decide, standing
from verify.feasibility import check_plan
from verify.plan.review import Review, other_pricing, review
from verify.plan.roundings import rounding_flags
from verify.rounding import pricing

GLANCE_SECONDS = 5.0
"""How long to seek the optimum for a claim that its own plan has already refuted."""

_MOST_FAULTS = 5


class Hearing(NamedTuple):
    """A case, the check of its plan if it has one, what is known of its problem, and the finding."""

    case: Case
    submitted: Review | None
    evidence: Evidence
    finding: Finding


class Court:
    """Hears the readings of one claim. Those that share a problem share its evidence.

    With a time limit of 0 it runs no engine, and judges on what is known.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._known: list[tuple[Problem, Evidence]] = []

    def hear(self, case: Case) -> Hearing:
        submitted = None if case.plan is None else _review(case)
        evidence = self._evidence(case, submitted)
        if submitted is not None and not submitted.check.valid:
            finding = _faulty(case, submitted, evidence)
        else:
            finding = self._verdict(case, submitted, evidence)
        if submitted is not None:
            finding = replace(
                finding,
                exact_plan_cost=submitted.check.exact_cost,
                outserved=_outserved(submitted, evidence) or None,
                notes=(*submitted.check.warnings, *finding.notes),
            )
        return Hearing(case, submitted, evidence, finding)

    def _evidence(self, case: Case, submitted: Review | None) -> Evidence:
        known = next((evidence for problem, evidence in self._known if problem is case.problem), None)
        evidence = known or Evidence(case.solved, case.load_rule_open)
        if submitted is not None and submitted.feasible:
            evidence.add_plan("the submitted plan", submitted.routes, submitted.check.exact_cost)
        if known is None:
            self._known.append((case.problem, evidence))
            if self.settings.engines and self.settings.time_limit:
                self._search(evidence, case, submitted)
        return evidence

    def _search(self, evidence: Evidence, case: Case, submitted: Review | None) -> None:
        settings = self.settings
        if submitted is not None and not submitted.check.valid:
            limit = min(settings.time_limit, GLANCE_SECONDS)
            settings = replace(settings, engines=(first_engine(settings),), time_limit=limit)
        gather(evidence, settings, _start(case, submitted))
        if evidence.plans and evidence.plans[0].flaw == "rounding":  # seek one that needs no rounding's help
            routes = solve_once(tightened(case.problem), settings, settings.time_limit).routes
            if routes and (check := check_plan(case.solved, routes)):
                evidence.add_plan("the search with strict limits", routes, check.exact_cost)

    def _verdict(self, case: Case, submitted: Review | None, evidence: Evidence) -> Finding:
        target = target_of(case, submitted)
        finding = decide(target, evidence)
        if finding.verdict == "undecided" and case.fleet_open and evidence.results:
            note = f"Note that {guessed_fleet(case)}; --vehicles or --fleet states it."
            return replace(finding, notes=(*finding.notes, note))
        if finding.verdict == "confirmed" and (doubt := _cost_in_doubt(case, submitted)):
            return withdrawn(finding, doubt)
        if finding.verdict != "refuted":
            return finding
        if doubt := other_unit(target, evidence) or serving_nobody(target, finding):
            return withdrawn(finding, doubt)
        certified = finding.evidence == "certificate" and finding.proof is None  # then so is every bound

        def ask(other: Target, seconds: float) -> Evidence:
            return probe(other, self.settings, seconds, certified)

        return Doubts(case, target, evidence, ask, self.settings.time_limit).weigh(finding)


def target_of(case: Case, submitted: Review | None) -> Target:
    if submitted is not None:
        return Target.of_plan(case.solved, submitted.routes, case.unrounded, case.load_rule_open)
    assert case.value is not None
    return Target(
        case.solved,
        case.value,
        unrounded=case.unrounded,
        load_rule_open=case.load_rule_open,
        finest=case.finer is None,
    )


def _review(case: Case) -> Review:
    """Check the plan against the cost that it states, and against the claimed value too."""
    assert case.plan is not None
    plan = case.plan if case.plan.cost is not None else replace(case.plan, cost=case.value)
    found = review(
        case.problem, plan, vehicles_guessed=case.vehicles_guessed, looser_fleet=case.looser_fleet_open
    )
    if case.value is None or str(case.value) == str(plan.cost) or not found.check.valid:
        return found
    check = check_plan(case.solved, found.routes, case.value)
    hints = () if check.valid else other_pricing(case.problem, found.routes, case.value)
    return Review(found.routes, check, tuple(hints))


def _cost_in_doubt(case: Case, submitted: Review | None) -> str | None:
    """A sentence if a figure is too near the plan's cost to be called wrong, and yet is not that cost."""
    if case.plan is None or submitted is None or submitted.check.exact_cost is None:
        return None
    for figure in (case.value, case.plan.cost):
        if figure is None:
            continue
        if pricing(case.problem, submitted.routes, submitted.check.exact_cost, figure) == "near":
            return (
                f"The plan's cost is too near the stated {figure:f} for our rounding to tell whether it is "
                "that; state it with fewer decimals."
            )
    return None


def _outserved(submitted: Review, evidence: Evidence) -> bool:
    if evidence.problem.serve is not Serve.MOST:
        return False
    return any(plan.served > served_by(submitted.routes) for plan in evidence.plans)


def _start(case: Case, submitted: Review | None) -> Start:
    """A valid plan does all that its figure could, and the figure of an invalid one says nothing.

    Nor does a figure under `most`, where the search must first find how many can be served.
    """
    if submitted is None:
        return Start(cutoff=None if case.problem.serve is Serve.MOST else target_of(case, None).cutoff())
    return Start(routes=submitted.routes if submitted.feasible else None)


def _faulty(case: Case, submitted: Review, evidence: Evidence) -> Finding:
    faults = [violation.message for violation in submitted.check.violations]
    if len(faults) > _MOST_FAULTS + 1:
        faults[_MOST_FAULTS:] = [f"There are {len(faults) - _MOST_FAULTS:,} more faults."]
    fine = case.if_unrounded
    if fine is not None and _may_be_on_time(case, loosened(fine), submitted):
        reason = (
            "With unrounded distances the submitted plan may be on time, and no rounding was stated; "
            f"give {rounding_flags(case.problem, fine)} if that is meant, or "
            f"{rounding_flags(case.problem, case.problem)} to insist. Under the reading that was used:"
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
