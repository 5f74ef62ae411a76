"""The verdict on a claim under one reading of its problem, its plan and its figures."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ctvrp.problem import Fleet, Problem
from ctvrp.result import Routes
from ctvrp.routes.leeway import driven_by, loosened, tightened
from ctvrp.rules import Rule, Serve
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.open_readings import OpenReadings
from verify.audit.judging.proving import first_engine, gather, probe, solve_once
from verify.audit.judging.reasons import what_is_known
from verify.audit.judging.searching import Start
from verify.audit.judging.target import Target, is_ranked, served_by
from verify.audit.judging.verdict import conclude, decide
from verify.audit.judging.withdrawal import guessed_fleet, other_unit, serving_nobody, withdrawn
from verify.feasibility import Violation, check_plan
from verify.plan.pricing import as_score, is_score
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
    """Judges claims, a reading at a time, and remembers the evidence on each problem that it has solved.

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
            finding = replace(_refute_faulty_plan(case, submitted, evidence), incomparable=True)
        else:
            finding = self._verdict(case, submitted, evidence)
            if evidence.outranking(target_of(case, submitted)):
                finding = replace(finding, incomparable=True)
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
        known = next((evidence for problem, evidence in self._known if _same(problem, case.problem)), None)
        evidence = known or Evidence(case.solved, case.load_rule_open, case.scored)
        if submitted is not None and submitted.feasible:
            routes, types = _driven(submitted)
            evidence.add_plan("the submitted plan", routes, submitted.check.exact_cost, types)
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
            strict = solve_once(tightened(case.problem), settings, settings.time_limit)
            types = strict.vehicle_types
            if strict and (check := check_plan(case.solved, strict.routes, vehicle_types=types)):
                evidence.add_plan("the search with strict limits", strict.routes, check.exact_cost, types)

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


def _same(known: Problem, other: Problem) -> bool:
    """Each figure of a row makes its own copy of the problem with unrounded distances."""
    return known is other or (known == other and known.distances.error == other.distances.error)


def target_of(case: Case, submitted: Review | None) -> Target:
    """What the optimum is compared with: the submitted plan if there is one, or else the claimed figure."""
    target = Target(
        case.solved,
        Decimal(0) if case.value is None else case.value,
        unrounded=case.unrounded,
        load_rule_open=case.load_rule_open,
        finest=submitted is not None or case.finer is None,
        scored=case.scored,
        routes_used=case.routes_used if case.problem.fewest_vehicles else None,
    )
    return target if submitted is None else target.with_plan(*_driven(submitted))


def _driven(submitted: Review) -> tuple[Routes, tuple[int, ...]]:
    """The routes that serve someone, and their types."""
    pairs = list(driven_by(submitted.routes, submitted.check.vehicle_types))
    return tuple(tuple(route) for route, _ in pairs), tuple(position for _, position in pairs)


def _review(case: Case) -> Review:
    """Check the plan against the cost that it states, and against the claimed value too."""
    assert case.plan is not None
    plan = case.plan if case.plan.cost is not None or case.scored else replace(case.plan, cost=case.value)
    found = review(
        case.problem, plan, vehicles_guessed=case.vehicles_guessed, looser_fleet=case.looser_fleet_open
    )
    if case.value is None or not found.check.valid:
        return found
    if case.scored:
        return _with_score_checked(case.problem, found, case.value)
    if str(case.value) == str(plan.cost):
        return found
    types = found.check.vehicle_types
    check = check_plan(case.solved, found.routes, case.value, vehicle_types=types)
    hints = () if check.valid else other_pricing(case.problem, found.routes, case.value, types)
    return Review(found.routes, check, tuple(hints))


def _with_score_checked(problem: Problem, found: Review, stated: Decimal) -> Review:
    if is_score(problem, found.routes, stated):
        return found
    score = as_score(problem, found.check.exact_forgone)
    wrong = Violation("cost", 1, f"The stated score is {stated}, but the routes collect {score:f}.")
    return replace(found, check=replace(found.check, violations=(wrong,)))


def _cost_in_doubt(case: Case, submitted: Review | None) -> str | None:
    """A sentence if a figure is too near the plan's cost to be called wrong, and yet is not that cost."""
    if case.plan is None or submitted is None or submitted.check.exact_cost is None:
        return None
    routes, types = _driven(submitted)
    for figure in (None if case.scored else case.value, case.plan.cost):
        if figure is None:
            continue
        if match_routes(case.problem, routes, submitted.check.exact_cost, figure, types) == "near":
            return (
                f"The plan's cost is too near the stated {figure:f} for our rounding to tell whether it is "
                "that; state it with fewer decimals."
            )
    return None


def _outserved(submitted: Review, evidence: Evidence) -> bool:
    """Whether the most must be served, and a plan without a flaw serves more than the submitted one."""
    if evidence.problem.serve is not Serve.MOST:
        return False
    return any(plan.served > served_by(submitted.routes) for plan in evidence.plans if not plan.flaw)


def _start(case: Case, submitted: Review | None) -> Start:
    """The head start that the claim gives the search: its plan if that is feasible, or else a cutoff."""
    if submitted is not None:
        # A feasible plan bounds the search as well as its cost would. An infeasible one's cost means nothing.
        return Start(routes=submitted.routes if submitted.feasible and submitted.routes else None)
    if is_ranked(case.problem):  # the search must first find the best tier, at any cost
        return Start()
    return Start(cutoff=target_of(case, None).cutoff())


def _refute_faulty_plan(case: Case, submitted: Review, evidence: Evidence) -> Finding:
    """The finding on an invalid or mispriced plan. It is undecided if unrounded times may excuse it."""
    faults = [violation.message for violation in submitted.check.violations]
    if len(faults) > _MOST_FAULTS + 1:
        faults[_MOST_FAULTS:] = [f"There are {len(faults) - _MOST_FAULTS:,} more faults."]
    fine = case.if_unrounded
    if fine is not None and _may_be_on_time(case, loosened(fine), submitted):
        fit = "keep its limits" if Rule.MAX_DISTANCE in fine.rules else "be on time"
        reason = (
            f"With unrounded distances the submitted plan may {fit}, and no rounding was stated; "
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
    assert case.plan is not None
    problem = fine.replace(fleet=Fleet.FREE) if any_fleet else fine
    return check_plan(problem, submitted.routes, vehicle_types=case.plan.placed(problem).vehicle_types).valid
