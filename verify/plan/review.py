"""Judging a submitted plan, and saying what would make sense of one that fails."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice

from ctvrp.errors import InputError
from ctvrp.io.plans.numbering import NUMBERINGS
from ctvrp.io.plans.submission import Submission
from ctvrp.io.text.messages import listed, quoted
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted
from ctvrp.result import Routes
from ctvrp.routes.journey import forgone
from ctvrp.routes.leeway import Types, loosened, rounded_limits
from ctvrp.rules import Departure, LoadRule, Rule
from verify.feasibility import PlanCheck, Violation, check_plan, with_subtours
from verify.plan.pricing import cost_of, is_cost, length_of
from verify.plan.roundings import other_roundings
from verify.rounding import match


@dataclass(frozen=True)
class Review:
    """A plan's routes as positions, their check, and `hints` at other readings under which it holds."""

    routes: Routes
    check: PlanCheck
    hints: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.check.valid

    @property
    def feasible(self) -> bool:
        """Whether the routes are a plan, whatever cost was stated for them."""
        return _faults(self.check) <= {"cost"}


def fleet_may_be_looser(problem: Problem) -> bool:
    """Whether an exact fleet rests on a file's VEHICLES alone, which many mean as a limit, or as none."""
    said = problem.provenance.fleet_stated or problem.provenance.vehicles_guessed
    return problem.fleet is Fleet.EXACT and not said


def review(
    problem: Problem, plan: Submission, *, vehicles_guessed: bool = False, looser_fleet: bool = False
) -> Review:
    """Check a plan. One that fails gets hints at the readings under which it would hold.

    If its number of routes is its only fault, and the fleet is uncertain, this raises an `InputError` that
    asks for the fleet. That is so if it was only guessed, or if `looser_fleet` says that it may be a limit.
    """
    found = _check_in_numbering(problem, plan, plan.numbering)
    if plan.subtours:  # no other reading makes a plan of them
        return replace(found, check=with_subtours(problem, found.check, plan.subtours))
    has_choice = len(problem.exact_types) > 1 and plan.vehicle_types is None
    if (has_choice or not found.feasible) and rounded_limits(problem):
        # Our own rounding makes no plan invalid, and bars no cheaper vehicle from a route.
        lenient = _check_in_numbering(loosened(problem), plan, plan.numbering)
        found = min(found, lenient, key=lambda each: (len(each.check.violations), each.check.exact_cost or 0))
    if found.check.valid:
        return found
    if vehicles_guessed and _faults(found.check) == {"route count"}:
        count = len(found.routes)
        raise InputError(
            f"The plan has {counted(count, 'route')} and no other fault, but the fleet of {problem.vehicles} "
            f"was only guessed from the instance's name or comment; give --vehicles {count} or --fleet free "
            f"to allow that, or --vehicles {problem.vehicles} to insist."
        )
    if looser_fleet and _faults(found.check) == {"route count"}:
        raise InputError(
            f"The plan has {counted(len(found.routes), 'route')} and no other fault, and the instance does "
            f"not say that its VEHICLES of {problem.vehicles} is an exact fleet; give "
            f"{_admitting(problem, found.routes)} to allow that, or --fleet exact to insist."
        )
    hints = list(_other_numbering(problem, plan, vehicles_guessed))
    if plan.cost is not None and found.feasible and not hints:
        hints += other_pricing(problem, found.routes, plan.cost, found.check.vehicle_types)
    if not found.feasible and not hints and not _faults(found.check) & {"unknown", "depot"}:
        hints += islice(_other_rules(problem, found.routes, plan.vehicle_types is not None), 1)
    return replace(found, hints=tuple(hints))


def other_pricing(problem: Problem, routes: Routes, figure: Decimal, types: Types = None) -> list[str]:
    """A sentence on the first other way of pricing these routes that gives `figure`, if there is one."""
    prizes = forgone(problem, routes)
    if match(problem, length_of(problem, routes, types), figure):
        if Rule.COSTS in problem.rules:
            return ["The figure is the routes' length alone, and not what their vehicles cost."]
        unserved = show(prizes, problem.decimals)
        return [
            f"The figure is the routes' length alone; the cost adds the prizes of the unserved, {unserved}."
        ]
    for other, words in other_roundings(problem):
        if is_cost(other, routes, figure, types):
            cost = show(cost_of(other, routes, types), other.decimals)
            return [f"With {words} the same routes cost {cost}, which gives the figure."]
    return []


def _other_rules(problem: Problem, routes: Routes, named: bool) -> Iterator[str]:
    """Readings of the fleet, or of the rules, under which these routes are a plan with the cheapest types.

    `named` says that the plan has types of its own.
    """
    rules = problem.rules
    if named and (other := check_plan(problem, routes)):
        cost = show(other.exact_cost or 0, problem.decimals)
        yield f"With other vehicles than those that it names, the plan is valid, and costs {cost}."
    if len(routes) not in problem.route_counts and check_plan(problem.replace(fleet=Fleet.FREE), routes):
        yield f"The routes are valid with {_admitting(problem, routes)}."
    if rules and (turned := check_plan(problem, [route[::-1] for route in routes])):
        cost = show(turned.exact_cost or 0, problem.decimals)
        yield f"With every route driven the other way the plan is valid, and costs {cost}."
    if Rule.ON_BOARD in rules and check_plan(problem.replace(load_rule=LoadRule.TOTALS), routes):
        yield "The routes are valid if only the totals must fit a vehicle (--load-rule totals)."
    if Rule.TIME in rules and check_plan(problem.replace(departure=Departure.FREE), routes):
        yield "The routes keep the shift if a vehicle may leave later (--departure free)."
    if rules & {Rule.TIME, Rule.MAX_DISTANCE}:
        fit = "are on time" if Rule.MAX_DISTANCE not in rules else "keep their limits"
        for rounded, words in other_roundings(problem):
            if check_plan(rounded, routes):
                yield f"With {words} the routes {fit}."


def _admitting(problem: Problem, routes: Routes) -> str:
    """The flag for a fleet that allows this number of routes."""
    fewer = len(routes) < problem.vehicles and problem.fleet is Fleet.EXACT
    return f"--fleet {Fleet.AT_MOST if fewer else Fleet.FREE}"


def _check_in_numbering(problem: Problem, plan: Submission, numbering: str) -> Review:
    routes, types, strangers = replace(plan, numbering=numbering).placed(problem)
    if not strangers:
        return Review(routes, check_plan(problem, routes, plan.cost, vehicle_types=types))
    check = check_plan(problem, routes, vehicle_types=types)
    unknown = Violation("unknown", 12, f"The instance has no node {listed(map(quoted, strangers), 'or')}.")
    violations = (unknown, *check.violations)
    return Review(routes, replace(check, violations=violations, exact_cost=None, exact_length=None))


def _other_numbering(problem: Problem, plan: Submission, guessed: bool) -> Iterator[str]:
    """A sentence on the first other numbering of the stops under which the plan holds.

    Where few nodes are served, a shifted plan may be valid by chance, so any stated cost must agree too.
    """
    excused = {"route count"} if guessed else set()
    for name in plan.other_numberings:
        check = _check_in_numbering(problem, plan, name).check
        if _faults(check) <= excused and check.exact_cost is not None:
            yield (
                f"The plan makes sense with another numbering, {NUMBERINGS[name]}: its cost is then "
                f"{show(check.exact_cost, problem.decimals)}. Check it so with --numbering {name}."
            )
            return


def _faults(check: PlanCheck) -> set[str]:
    return {violation.kind for violation in check.violations}
