"""The oracle: two textbook dynamic programs over subsets, with no bound and nothing to tune.

It is meant to be obviously right rather than fast. A set of customers is a bit mask, in which bit
`i` stands for node `i`.
"""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from itertools import combinations
from operator import le
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.vehicles import ExactType
from ctvrp.result import Progress, Result, Routes, Status
from ctvrp.rules import FIRST_RULES, FLEET_RULES, Rule, Serve, refuse_rules

RULES = (*FIRST_RULES, *FLEET_RULES)
"""Those that it takes. A problem with any other is refused."""
MAX_NODES = 16


class _Path(NamedTuple):
    """The beginning of a route, with all that decides how it can go on."""

    length: int
    stops: tuple[int, ...]
    ready: int
    """When it is done at its last stop, if it left as early as it may."""
    busy: int
    """The time that it spends driving and serving. It stays 0 unless the departure is free."""
    leave_by: float
    """The latest time at which it can leave. It stays 0 unless the departure is free."""
    grown: tuple[int, ...]
    """For each kind of load, the most by which the load on board has exceeded that at the start."""


class _Plan(NamedTuple):
    """Of two plans that serve as many, the smaller is the better."""

    counted_routes: int
    """The number of routes where the fewest are asked for, and else 0."""
    cost: int
    routes: Routes
    types: tuple[int, ...]
    length: int


_Tours = dict[int, tuple[int, tuple[int, ...]]]
"""For each set of customers that one vehicle can serve, the length and the stops of the shortest route."""


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """Try every choice of customers and every way to share them among the vehicles.

    Args:
        problem: A problem of at most 16 nodes, with any rules and any fleet.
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
    deadline = start + time_limit
    try:
        tours = [_shortest_tours(problem, vehicle, deadline) for vehicle in problem.exact_types]
        best = _best_plan(problem, tours, deadline)
    except TimeoutError:
        seconds = time.monotonic() - start
        return Result(Status.UNKNOWN, decimals=problem.decimals, seconds=seconds, stopped="time")
    seconds = time.monotonic() - start
    if best is None:
        return Result(Status.INFEASIBLE, decimals=problem.decimals, seconds=seconds)
    length = best.length * 10 ** (problem.decimals - problem.distances.decimals)
    return Result(
        Status.OPTIMAL,
        best.routes,
        exact_cost=best.cost,
        exact_bound=best.cost,
        decimals=problem.decimals,
        seconds=seconds,
        exact_forgone=_forgone(problem, [node for route in best.routes for node in route]),
        vehicle_types=best.types,
        exact_length=length if Rule.COSTS in problem.rules else None,
    )


def _shortest_tours(problem: Problem, vehicle: ExactType, deadline: float) -> _Tours:
    """Held and Karp's program for one type. No route through a set costs less than the shortest."""
    driver = _Driver(problem, vehicle)
    on_board = Rule.ON_BOARD in problem.rules
    customers = list(filter(vehicle.may_serve, problem.customers))
    most_stops = problem.n0 - problem.depots
    if vehicle.max_stops is not None:
        most_stops = min(most_stops, vehicle.max_stops)

    ending: dict[int, dict[int, list[_Path]]] = defaultdict(dict, {0: {vehicle.start: driver.departures()}})
    tours = {}
    for size in range(1, most_stops + 1):
        for members in combinations(customers, size):
            _watch(deadline)
            delivered = [sum(kind.deliveries[i] for i in members) for kind in problem.load_kinds]
            collected = [sum(kind.pickups[i] for i in members) for kind in problem.load_kinds]
            if not all(map(le, map(max, delivered, collected), vehicle.capacities)):
                continue
            room = [capacity - load for capacity, load in zip(vehicle.capacities, delivered, strict=True)]
            growth = [back - out for back, out in zip(collected, delivered, strict=True)] if on_board else []
            mask = sum(1 << i for i in members)
            fitting = []
            for node in members:
                paths = [
                    longer
                    for last, shorter in ending[mask ^ 1 << node].items()
                    for path in shorter
                    if (longer := driver.extended(path, last, node, growth))
                ]
                ending[mask][node] = _unbeaten(paths)
                for path in ending[mask][node]:
                    length = driver.final_length(path)
                    if length is not None and all(map(le, path.grown, room)):
                        fitting.append((length, path.stops))
            if fitting:
                tours[mask] = min(fitting)
    return tours


class _Driver:
    """How a vehicle of one type moves along roads and through time. Without limits, no time passes."""

    def __init__(self, problem: Problem, vehicle: ExactType) -> None:
        self.vehicle = vehicle
        self.distance = problem.distances.matrix()
        self.times = problem.times if Rule.TIME in problem.rules else None
        self.free = Rule.FREE_DEPARTURE in problem.rules
        self.earliest = max(vehicle.opens, self.times.opens[vehicle.start]) if self.times else 0
        self.no_growth = (0,) * len(problem.load_kinds) if Rule.ON_BOARD in problem.rules else ()

    def departures(self) -> list[_Path]:
        """The path without a stop; or none, if the start depot closes before the vehicle may leave."""
        closes = self._closes(self.vehicle.start)
        if self.earliest > closes:
            return []
        leave_by = closes if self.free else 0
        return [_Path(0, (), self.earliest, 0, leave_by, self.no_growth)]

    def extended(self, path: _Path, last: int, node: int, growth: list[int]) -> _Path | None:
        """The path on to `node`; None if it lacks the road, or is late there.

        `growth` is the pickups less the deliveries of all its stops, by kind. It is empty unless the load on
        board is limited.
        """
        if (road := self.distance[last][node]) is None:
            return None
        _, _, ready, busy, leave_by, grown = path
        if times := self.times:
            driving = times.durations.between(last, node)
            closes = self._closes(node)
            if ready + driving > closes:
                return None
            ready = max(ready + driving, times.opens[node]) + times.service[node]
            if self.free:
                leave_by = min(leave_by, closes - busy - driving)
                busy += driving + times.service[node]
        if growth:
            grown = tuple(map(max, grown, growth))
        return _Path(path.length + road, (*path.stops, node), ready, busy, leave_by, grown)

    def final_length(self, path: _Path) -> int | None:
        """The length of the route that ends after this path; None if it breaks a limit."""
        end = self.vehicle.end
        road = 0 if end is None else self.distance[path.stops[-1]][end]
        if road is None or path.length + road > _or_endless(self.vehicle.max_distance):
            return None
        return path.length + road if self._ends_in_time(path) else None

    def _ends_in_time(self, path: _Path) -> bool:
        if self.times is None:
            return True
        end = self.vehicle.end
        driving = 0
        closes = _or_endless(self.vehicle.closes)
        if end is not None:
            driving = self.times.durations.between(path.stops[-1], end)
            closes = min(closes, self._closes(end))
        ended = path.ready + driving
        day: float = ended - self.earliest
        if self.free:
            # Leaving later takes away waiting, until none is left or the route would be late somewhere.
            day = max(path.busy + driving, ended - path.leave_by)
        return ended <= closes and day <= _or_endless(self.vehicle.shift)

    def _closes(self, node: int) -> float:
        return _or_endless(self.times.closes[node] if self.times else None)


def _or_endless(limit: int | None) -> float:
    return math.inf if limit is None else limit


def _unbeaten(paths: list[_Path]) -> list[_Path]:
    """Of paths through one set to one stop, drop each that is in no way better than another."""
    kept: list[_Path] = []
    for path in sorted(paths):  # the shortest first, so none that is kept is longer
        if not any(_goes_on_as_well(other, path) for other in kept):
            kept.append(path)
    return kept


def _goes_on_as_well(path: _Path, other: _Path) -> bool:
    in_time = path.ready <= other.ready and path.busy <= other.busy and path.leave_by >= other.leave_by
    return in_time and all(map(le, path.grown, other.grown))


def _best_plan(problem: Problem, tours: list[_Tours], deadline: float) -> _Plan | None:
    """`tours` go by type."""

    @cache
    def split(customers: int, left: tuple[int | None, ...]) -> _Plan | None:
        """The best way to serve exactly `customers`, with so many vehicles of each type, or None for any."""
        if not customers:
            return None if problem.fleet is Fleet.EXACT and any(left) else _Plan(0, 0, (), (), 0)
        _watch(deadline)
        lowest = customers & -customers  # some route serves this one, so call that route the first
        options = []
        for k, (vehicle, count) in enumerate(zip(problem.exact_types, left, strict=True)):
            if count == 0:
                continue
            fewer = left if count is None else (*left[:k], count - 1, *left[k + 1 :])
            for others in _subsets(customers ^ lowest):
                first = lowest | others
                if first in tours[k] and (rest := split(customers ^ first, fewer)) is not None:
                    length, stops = tours[k][first]
                    counted = rest.counted_routes + 1 if problem.fewest_vehicles else 0
                    cost = rest.cost + vehicle.fixed_cost + vehicle.rate * length
                    routes = (stops, *rest.routes)
                    options.append(_Plan(counted, cost, routes, (k, *rest.types), rest.length + length))
        return min(options, default=None)

    counts = tuple(vehicle.count for vehicle in problem.exact_types)
    plans = []
    for size in reversed(problem.served_counts):
        for served in _choices(problem, size):
            _watch(deadline)
            if (plan := split(sum(1 << i for i in served), counts)) is not None:
                plans.append(plan._replace(cost=plan.cost + _forgone(problem, served)))
        if plans and problem.serve is Serve.MOST:
            break
    return min(plans, default=None)


def _choices(problem: Problem, size: int) -> Iterator[tuple[int, ...]]:
    """The sets of so many customers that hold the required ones, and that every stock is enough for."""
    for served in combinations(problem.customers, size):
        in_stock = all(
            sum(kind.deliveries[i] for i in served) <= _or_endless(kind.stock) for kind in problem.load_kinds
        )
        if in_stock and set(problem.required) <= set(served):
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
