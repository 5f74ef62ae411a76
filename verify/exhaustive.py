"""The oracle: two textbook dynamic programs over subsets, with no bound and nothing to tune.

It is meant to be obviously right rather than fast. A set of customers is a bit mask, in which bit
`i` stands for node `i`.
"""

import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from itertools import combinations

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Progress, Result, Routes, Status
from ctvrp.rules import Rule, Serve, refuse_rules

RULES = (
    Rule.ONE_WAY,
    Rule.MISSING_ROADS,
    Rule.REQUIRED,
    Rule.STOCK,
    Rule.PRIZES,
    Rule.SERVE,
    Rule.ON_BOARD,
    Rule.TIME,
)
"""Those that it takes. A problem with any other is refused."""
MAX_NODES = 16

_Tour = tuple[int, tuple[int, ...]]
_Plan = tuple[int, Routes]
_Path = tuple[int, tuple[int, ...], int, int]
"""From the depot: its length, its stops, when it leaves the last, and the most that its load has grown."""


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """Try every choice of customers and every way to share them among the vehicles.

    Args:
        problem: A problem of at most 16 nodes, with any of a depot's rules.
        time_limit: Seconds of wall clock.
        progress: Never called, since nothing is known before the end.

    Returns:
        The optimum, or the status `infeasible`. If the time runs out, the status `unknown` and no plan.

    Raises:
        ctvrp.InputError: The problem has too many nodes.

    >>> solve(Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=2, capacity=9)).summary()
    'optimal: cost 10'
    """
    refuse_rules(problem.rules.difference(RULES), "The exhaustive engine")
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
    forgone = _forgone(problem, [node for route in routes for node in route])
    return Result(Status.OPTIMAL, routes, cost, cost, problem.decimals, seconds, exact_forgone=forgone)


def _shortest_tours(problem: Problem, deadline: float) -> dict[int, _Tour]:
    """The shortest route that keeps the rules, through each set of customers that has one (Held and Karp)."""
    distance = problem.distances.matrix()
    on_board = Rule.ON_BOARD in problem.rules
    deliveries, pickups, capacity, _ = problem.loads
    clock = _Clock(problem)

    def extended(paths: list[_Path], last: int, node: int, growth: int) -> Iterator[_Path]:
        if (road := distance[last][node]) is not None:
            for length, stops, ready, grown in paths:
                if (done := clock.after(ready, last, node)) is not None:
                    yield length + road, (*stops, node), done, max(grown, growth)

    ending: dict[int, dict[int, list[_Path]]] = defaultdict(dict, {0: {0: [(0, (), clock.start, 0)]}})
    tours = {}
    for size in range(1, problem.n0):
        for members in combinations(range(1, problem.n), size):
            _watch(deadline)
            delivered = sum(deliveries[i] for i in members)
            collected = sum(pickups[i] for i in members)
            if max(delivered, collected) > capacity:
                continue
            mask = sum(1 << i for i in members)
            growth = collected - delivered if on_board else 0
            closed: list[_Path] = []
            for node in members:
                shorter = ending[mask ^ 1 << node].items()
                paths = [path for last, each in shorter for path in extended(each, last, node, growth)]
                ending[mask][node] = _unbeaten(paths)
                closed += extended(ending[mask][node], node, 0, 0)
            fitting = [
                (length, stops[:-1]) for length, stops, _, grown in closed if delivered + grown <= capacity
            ]
            if fitting:
                tours[mask] = min(fitting)
    return tours


class _Clock:
    """The rule of time. Without it, the clock stands at 0."""

    def __init__(self, problem: Problem) -> None:
        self.times = problem.times if Rule.TIME in problem.rules else None
        self.start = self.times.opens[0] if self.times else 0

    def after(self, ready: int, last: int, node: int) -> int | None:
        """When a vehicle that leaves `last` at `ready` is done at `node`; None if it is late there."""
        if (times := self.times) is None:
            return 0
        arrival = ready + times.durations.between(last, node)
        closes = times.closes[node]
        if closes is not None and arrival > closes:
            return None
        if node == 0 and times.shift is not None and arrival - self.start > times.shift:
            return None
        return max(arrival, times.opens[node]) + times.service[node]


def _unbeaten(paths: list[_Path]) -> list[_Path]:
    """Of paths through one set to one stop, drop each that is no shorter, earlier or lighter than another."""
    kept: list[_Path] = []
    for path in sorted(paths):
        for _, _, ready, grown in kept:
            if ready <= path[2] and grown <= path[3]:
                break
        else:
            kept.append(path)
    return kept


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

    plans = []
    for size in reversed(problem.served_counts):
        for served in _choices(problem, size):
            _watch(deadline)
            for routes in problem.route_counts:
                if (plan := split(sum(1 << i for i in served), routes)) is not None:
                    plans.append((plan[0] + _forgone(problem, served), plan[1]))
        if plans and problem.serve is Serve.MOST:
            break
    return min(plans, default=None)


def _choices(problem: Problem, size: int) -> Iterator[tuple[int, ...]]:
    """The sets of so many customers that hold the required ones, and that the stock is enough for."""
    for served in combinations(range(1, problem.n), size):
        wanted = sum(problem.loads.deliveries[i] for i in served)
        if set(problem.required) <= set(served) and (
            problem.exact_stock is None or wanted <= problem.exact_stock
        ):
            yield served


def _forgone(problem: Problem, served: Collection[int]) -> int:
    return sum(problem.exact_prizes) - sum(problem.exact_prizes[i] for i in served)


def _subsets(mask: int) -> Iterator[int]:
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0


def _watch(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise TimeoutError
