"""The oracle: two textbook dynamic programs over subsets, with no bound and nothing to tune.

It is meant to be obviously right rather than fast. A set of customers is a bit mask, in which bit
`i` stands for node `i`.
"""

import time
from collections.abc import Iterator
from functools import cache
from itertools import combinations

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Progress, Result, Routes, Status
from ctvrp.rules import refuse_rules

MAX_NODES = 16

_Tour = tuple[int, tuple[int, ...]]
_Plan = tuple[int, Routes]


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """Try every choice of customers and every way to share them among the vehicles.

    >>> solve(Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=2, capacity=9)).summary()
    'optimal: cost 10'
    """
    refuse_rules(problem.rules, "The exhaustive engine")
    if problem.n > MAX_NODES:
        raise InputError(f"The exhaustive engine takes up to {MAX_NODES} nodes, and this has {problem.n}.")
    start = time.monotonic()
    try:
        best = _best_plan(problem, _shortest_tours(problem, start + time_limit), start + time_limit)
    except TimeoutError:
        seconds = time.monotonic() - start
        return Result(Status.UNKNOWN, decimals=problem.decimals, seconds=seconds, stopped="time")
    seconds = time.monotonic() - start
    if best is None:
        return Result(Status.INFEASIBLE, decimals=problem.decimals, seconds=seconds)
    cost, routes = best
    return Result(Status.OPTIMAL, routes, cost, cost, problem.decimals, seconds)


def _shortest_tours(problem: Problem, deadline: float) -> dict[int, _Tour]:
    """The shortest route through each set of customers that fits a vehicle (Held and Karp)."""
    distance = problem.distances.matrix(0)
    deliveries, pickups, capacity, _ = problem.loads

    @cache
    def path(members: tuple[int, ...], last: int) -> _Tour:
        """The shortest way from the depot through all of `members` to `last`."""
        if not members:
            return distance[0][last], ()
        options = []
        for before in members:
            length, stops = path(tuple(i for i in members if i != before), before)
            options.append((length + distance[before][last], (*stops, before)))
        return min(options)

    tours = {}
    for size in range(1, problem.n0):
        for members in combinations(range(1, problem.n), size):
            _watch(deadline)
            if max(sum(deliveries[i] for i in members), sum(pickups[i] for i in members)) <= capacity:
                tours[sum(1 << i for i in members)] = path(members, 0)
    return tours


def _best_plan(problem: Problem, tours: dict[int, _Tour], deadline: float) -> _Plan | None:
    @cache
    def split(customers: int, routes: int) -> _Plan | None:
        """The cheapest way to serve exactly `customers` with exactly so many routes."""
        if not customers or not routes:
            return None if customers or routes else (0, ())
        _watch(deadline)
        lowest = customers & -customers  # some route serves this one, so call that route the first
        options = []
        for others in _subsets(customers ^ lowest):
            first = lowest | others
            if first in tours and (rest := split(customers ^ first, routes - 1)) is not None:
                length, stops = tours[first]
                options.append((length + rest[0], (stops, *rest[1])))
        return min(options, default=None)

    plans = (
        split(sum(1 << i for i in served), routes)
        for served in combinations(range(1, problem.n), problem.n0 - 1)
        for routes in problem.route_counts
    )
    return min((plan for plan in plans if plan is not None), default=None)


def _subsets(mask: int) -> Iterator[int]:
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0


def _watch(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise TimeoutError
