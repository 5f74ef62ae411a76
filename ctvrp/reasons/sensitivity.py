"""Whether "optimal" or "infeasible" depends on rounding that the user did not choose."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ctvrp.errors import InputError, InputWarning
from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.numbers import MAX_DECIMALS, show
from ctvrp.result import Result
from ctvrp.routes.journey import plan_cost
from ctvrp.routes.leeway import cost_error, loosened, may_fit, rounded_limits, surely_fits, with_points
from ctvrp.rules import Rule, Serve

Search = Callable[[Problem, float, Result], Result]
"""Solves a problem within so many seconds, from a plan if there is one."""

_LEAST_SECONDS = 1.0
"""The second search has this long. Where limits were rounded, it also has twice as long as the first took."""


def with_rounding_checked(problem: Problem, result: Result, search: Search, seconds_left: float) -> Result:
    """The result, with a warning and a `detail` if it would be another on the figures as they were given.

    The plan is checked on those figures. A second search then takes each rounding in a plan's favour.
    """
    limits = " and ".join(rounded_limits(problem))
    if result.routes and not surely_fits(problem, result.routes, result.vehicle_types):
        surely = "may break" if may_fit(problem, result.routes, result.vehicle_types) else "breaks"
        return _warned(result, f"on the {limits} before our rounding, this plan {surely} a limit by a hair")
    finer = _with_finer_distances(problem)
    worth_a_search = bool(limits) or (finer is not problem and result.seconds < _LEAST_SECONDS)
    if not result.proved or not worth_a_search:
        return result
    lenient = loosened(finer)
    seconds = min(seconds_left, max(_LEAST_SECONDS, 2 * result.seconds) if limits else _LEAST_SECONDS)
    other = search(lenient, max(seconds, 0), result)
    if _is_better(lenient, other, result) and may_fit(problem, other.routes, other.vehicle_types):
        return _warned(result, _better_plan(problem, lenient, other, result))
    if limits and not other.proved:
        return _with_detail(
            result, f"there was no time to see if this depends on our rounding of the {limits}"
        )
    return result


def _with_finer_distances(problem: Problem) -> Problem:
    """The problem with 6 decimals, if its distances are computed and nobody chose fewer."""
    points = problem.distances.origin
    if isinstance(points, Coordinates) and points.approximate and points.decimals < MAX_DECIMALS:
        with suppress(InputError):  # the points are too far apart
            return with_points(
                problem, Coordinates(points.written, points.metric, MAX_DECIMALS, approximate=True)
            )
    return problem


def _is_better(problem: Problem, plan: Result, than: Result) -> bool:
    """Whether `plan` is better by more than the problem's own rounding can explain."""
    if not plan or not than:
        return bool(plan)
    if _rank(problem, plan) != _rank(problem, than):
        return _rank(problem, plan) < _rank(problem, than)
    arcs = sum(len(route) + 1 for route in (*plan.routes, *than.routes))
    return _cost(problem, plan) + cost_error(problem, arcs) < _cost(problem, than)


def _rank(problem: Problem, plan: Result) -> tuple[int, int]:
    """What counts before the cost, where it is asked for: the most served, and then the fewest routes."""
    served = sum(map(len, plan.routes)) if problem.serve is Serve.MOST else 0
    return -served, len(plan.routes) if problem.fewest_vehicles else 0


def _better_plan(problem: Problem, lenient: Problem, plan: Result, before: Result) -> str:
    cost = show(_cost(lenient, plan), lenient.decimals)
    same_rank = bool(before) and _rank(problem, plan) == _rank(problem, before)
    if same_rank and _cost(problem, plan) >= _cost(problem, before) and problem.serve is not Serve.MOST:
        better = "cheaper" if Rule.COSTS in problem.rules else "shorter"
        return (
            f"this depends on our rounding of the distances to {problem.distances.origin.decimals} decimals: "
            f"with --decimals {MAX_DECIMALS} another plan is {better}, at {cost}"
        )
    kinds = " and ".join(rounded_limits(problem)) or "distances"
    keeps = "keeps" if surely_fits(problem, plan.routes, plan.vehicle_types) else "may keep"
    return (
        f"this depends on our rounding of the {kinds}: on the figures as they were given, "
        f"a {'better ' if before else ''}plan of cost {cost} {keeps} every limit"
    )


def _cost(problem: Problem, plan: Result) -> int:
    return plan_cost(problem, plan.routes, plan.vehicle_types)


def _warned(result: Result, clause: str) -> Result:
    warnings.warn(f'The result is "{result.status}", but {clause}.', InputWarning, stacklevel=4)
    return _with_detail(result, clause)


def _with_detail(result: Result, clause: str) -> Result:
    return replace(result, detail="; ".join(filter(None, [result.detail, clause])))
