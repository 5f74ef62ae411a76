"""The verdict on a claim under one reading of its problem, its plan and its figures."""

from dataclasses import replace
from typing import NamedTuple

from ctvrp.problem import Fleet, Problem
from ctvrp.routes.leeway import loosened, tightened
from ctvrp.rules import Serve
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.open_readings import OpenReadings
from verify.audit.judging.proving import first_engine, gather, probe, solve_once
from verify.audit.judging.reasons import what_is_known
from verify.audit.judging.searching import Start
from verify.audit.judging.target import Target, served_by
from verify.audit.judging.verdict import conclude, decide
from verify.audit.judging.withdrawal import guessed_fleet, other_unit, serving_nobody, withdrawn
from verify.feasibility import check_plan
from verify.plan.review import Review, other_pricing, review
from verify.plan.roundings import rounding_flags
from verify.rounding import match_routes

GLANCE_SECONDS = 5.0
"""How long to seek the optimum for a claim that its own plan has already refuted."""

_MOST_FAULTS = 5
"""A reason spells out this many faults of a plan, and counts the rest."""


class Assessment(NamedTuple):
    """The outcome of judging a claim under one reading."""

    case: Case
    submitted: Review | None
    """The check of the claim's plan; None if the claim is a figure alone."""
    evidence: Evidence
    finding: Finding


class Assessor:
    """Judges one claim, a reading at a time, and remembers the evidence on each problem that it has solved.

    Readings that share a problem, such as two numberings of one plan, so need only one search. With a time
    limit of 0 it runs no engine, and judges on what it remembers.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._known: list[tuple[Problem, Evidence]] = []

    def assess(self, case: Case) -> Assessment:
        """Check the case's plan, gather evidence on its problem, and give the verdict."""
        submitted = None if case.plan is None else _review(case)
        evidence = self._gather_evidence(case, submitted)
        if submitted is not None and not submitted.check.valid:
            finding = _refute_faulty_plan(case, submitted, evidence)
        else:
            finding = self._verdict(case, submitted, evidence)
        if submitted is not None:
            finding = replace(
                finding,
                exact_plan_cost=submitted.check.exact_cost,
                outserved=_outserved(submitted, evidence) or None,
                notes=(*submitted.check.warnings, *finding.notes),
            )
        return Assessment(case, submitted, evidence, finding)

    def _gather_evidence(self, case: Case, submitted: Review | None) -> Evidence:
        """What is known of the case's problem. The engines run only the first time that a problem is met."""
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
        """Run the engines, and add what they find to `evidence`."""
        settings = self.settings
        if submitted is not None and not submitted.check.valid:
            limit = min(settings.time_limit, GLANCE_SECONDS)
            settings = replace(settings, engines=(first_engine(settings),), time_limit=limit)
        gather(evidence, settings, _start(case, submitted))
        if evidence.plans and evidence.plans[0].flaw == "rounding":
            # The best plan may keep its limits only through our rounding. Seek one that surely keeps them.
            routes = solve_once(tightened(case.problem), settings, settings.time_limit).routes
            if routes and (check := check_plan(case.solved, routes)):
                evidence.add_plan("the search with strict limits", routes, check.exact_cost)

    def _verdict(self, case: Case, submitted: Review | None, evidence: Evidence) -> Finding:
        """The verdict on a figure or a valid plan. Before it refutes, it searches the open readings."""
        target = target_of(case, submitted)
        finding = decide(target, evidence)
        if finding.verdict == "undecided":
            if case.fleet_open and evidence.results:
                note = f"Note that {guessed_fleet(case)}; --vehicles or --fleet states it."
                return replace(finding, notes=(*finding.notes, note))
            return finding
        if finding.verdict == "confirmed":
            doubt = _cost_in_doubt(case, submitted)
            return withdrawn(finding, doubt) if doubt else finding
        doubt = other_unit(target, evidence) or serving_nobody(target, finding)
        if doubt:
            return withdrawn(finding, doubt)
        # Where the refutation rests on a certified bound alone, the other readings' bounds must be certified.
        certified = finding.evidence == "certificate" and finding.proof is None

        def ask(other: Target, seconds: float) -> Evidence:
            return probe(other, self.settings, seconds, certified)

        return OpenReadings(case, target, evidence, ask, self.settings.time_limit).uphold_or_withdraw(finding)


def target_of(case: Case, submitted: Review | None) -> Target:
    """What the optimum is compared with: the submitted plan if there is one, or else the claimed figure."""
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
        if match_routes(case.problem, submitted.routes, submitted.check.exact_cost, figure) == "near":
            return (
                f"The plan's cost is too near the stated {figure:f} for our rounding to tell whether it is "
                "that; state it with fewer decimals."
            )
    return None


def _outserved(submitted: Review, evidence: Evidence) -> bool:
    """Whether the most must be served, and a known plan serves more than the submitted one."""
    if evidence.problem.serve is not Serve.MOST:
        return False
    return any(plan.served > served_by(submitted.routes) for plan in evidence.plans)


def _start(case: Case, submitted: Review | None) -> Start:
    """The head start that the claim gives the search: its plan if that is feasible, or else a cutoff."""
    if submitted is not None:
        # A feasible plan bounds the search as well as its cost would. An infeasible one's cost means nothing.
        return Start(routes=submitted.routes if submitted.feasible else None)
    if case.problem.serve is Serve.MOST:  # the search must first find how many can be served, at any cost
        return Start()
    return Start(cutoff=target_of(case, None).cutoff())


def _refute_faulty_plan(case: Case, submitted: Review, evidence: Evidence) -> Finding:
    """The finding on an invalid or mispriced plan. It is undecided if unrounded times may excuse it."""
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
        sentences.append(what_is_known(evidence))
    return replace(conclude("refuted", "plan check", " ".join(sentences), evidence), slips=submitted.hints)


def _may_be_on_time(case: Case, fine: Problem, submitted: Review) -> bool:
    """Whether infeasible routes are feasible in the unrounded problem `fine`, with any open fleet free."""
    if submitted.feasible or submitted.check.exact_cost is None:
        return False
    any_fleet = case.vehicles_guessed or case.looser_fleet_open
    return check_plan(fine.replace(fleet=Fleet.FREE) if any_fleet else fine, submitted.routes).valid
