"""Which vehicles a plan that names none must have had, to cost what its author states."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.result import Routes
from ctvrp.routes.journey import forgone
from verify.feasibility.assignment import faults_of
from verify.feasibility.tours import Tour
from verify.plan.pricing import is_cost

_MOST_STATES = 50_000
"""The number of different costs can grow exponentially with the routes. The search gives up beyond this."""
_MOST_TRIED = 20
"""So many of the assignments that are nearest to the figure are priced without our rounding."""


class TooManyChoices(Exception):
    """The search gave up, so the figure may or may not be the cost of an assignment."""


class _State(NamedTuple):
    """The routes so far: how many each type drives, and what they cost."""

    counts: tuple[int, ...]
    cost: int


def types_that_cost(problem: Problem, routes: Routes, figure: Decimal) -> tuple[int, ...] | None:
    """A valid assignment of types with which the routes cost `figure`; None if there is none.

    The routes have only customers, and none is empty. This may raise `TooManyChoices`.
    """
    reached: dict[_State, tuple[int, ...]] = {_State((0,) * len(problem.exact_types), 0): ()}
    for route in routes:
        options = list(_options(problem, route))
        reached = {
            after: (*types, position)
            for state, types in reached.items()
            for position, cost in options
            if (after := _extended(problem, state, position, cost))
        }
        if len(reached) > _MOST_STATES:
            raise TooManyChoices
    whole = [state for state in reached if _keeps_counts(problem, state)]
    wanted = figure.scaleb(problem.decimals) - forgone(problem, routes)
    whole.sort(key=lambda state: abs(state.cost - wanted))
    nearest = (reached[state] for state in whole[:_MOST_TRIED])
    return next((types for types in nearest if is_cost(problem, routes, figure, types)), None)


def _keeps_counts(problem: Problem, state: _State) -> bool:
    return all(count in allowed for count, allowed in zip(state.counts, problem.type_counts, strict=True))


def _options(problem: Problem, route: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    """Each type that can drive the route, with its cost."""
    for position in range(len(problem.exact_types)):
        tour = Tour(problem, 1, list(route), position)
        if not faults_of(tour):
            yield position, tour.cost(tour.length() or 0)


def _extended(problem: Problem, state: _State, position: int, cost: int) -> _State | None:
    """A type without a count is not counted, so that more states are alike."""
    limit = problem.exact_types[position].count
    counts = list(state.counts)
    if limit is not None:
        if counts[position] == limit:
            return None
        counts[position] += 1
    return _State(tuple(counts), state.cost + cost)
