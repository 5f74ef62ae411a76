"""Flaws: reasons why a plan that passed the check may yet be invalid in the problem that the author meant."""

from typing import Literal

from ctvrp.problem import Problem
from ctvrp.result import Routes
from ctvrp.routes.journey import loads_on_board
from ctvrp.routes.leeway import surely_fits
from ctvrp.rules import Rule
from verify.feasibility import check_plan

Flaw = Literal["", "overloads", "rounding"]
"""A plan with a flaw refutes no claim. The empty string means no flaw.

With "overloads", it has too much on board between two stops, which only one of the load rules allows. With
"rounding", it may keep its limits only through our own rounding.
"""

_DIRECTED = {Rule.ONE_WAY, Rule.TIME}
"""Under these rules, driving a route the other way can change its cost or make it late."""


def flaw(problem: Problem, routes: Routes, load_rule_open: bool) -> Flaw:
    """The flaw of a valid plan, with its routes driven as they are written."""
    if not surely_fits(problem, routes):
        return "rounding"
    capacity = problem.loads.capacity
    overloads = load_rule_open and any(_peak(problem, route) > capacity for route in routes)
    return "overloads" if overloads else ""


def lighter_way(problem: Problem, routes: Routes) -> Routes:
    """A valid plan with each route in the direction that has less on board at its fullest.

    Where the direction matters otherwise, a route turns only if it overloads, and at no loss.
    """
    directed = bool(problem.rules & _DIRECTED)
    plan = list(routes)
    for k, route in enumerate(routes):
        peak = _peak(problem, route)
        if _peak(problem, route[::-1]) >= peak:
            continue
        if directed:
            if peak <= problem.loads.capacity:
                continue
            turned = check_plan(problem, [*plan[:k], route[::-1], *plan[k + 1 :]])
            if not turned.valid or turned.exact_cost != check_plan(problem, plan).exact_cost:
                continue
        plan[k] = route[::-1]
    return tuple(plan)


def _peak(problem: Problem, route: tuple[int, ...]) -> int:
    """The most that is on board on any leg of the route."""
    return max(loads_on_board(problem, route))
