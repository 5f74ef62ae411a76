"""The limits that one route breaks, if a vehicle of some type drives it."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ctvrp.problem import Problem
from ctvrp.routes.journey import Route, loads_on_board, missing_road, path_of, route_length, timetable
from ctvrp.rules import LoadRule

Limit = Literal[
    "deliveries",
    "pickups",
    "on board",
    "stops",
    "allowed",
    "road",
    "distance",
    "departure",
    "window",
    "hours",
    "shift",
]


class Breach(NamedTuple):
    """A scaled figure above the `most` that it may be, with the nodes and the kind of load concerned."""

    limit: Limit
    figure: int = 0
    most: int = 0
    nodes: tuple[int, ...] = ()
    kind: int = 0


def breaches(problem: Problem, route: Route, vehicle_type: int = 0) -> Iterator[Breach]:
    """Every limit that the route breaks. Its stops must all be customers."""
    vehicle = problem.exact_types[vehicle_type]
    for node in route:
        if not vehicle.may_serve(node):
            yield Breach("allowed", nodes=(node,))
    if vehicle.max_stops is not None and len(route) > vehicle.max_stops:
        yield Breach("stops", len(route), vehicle.max_stops)
    yield from _load_breaches(problem, route, vehicle_type)
    yield from road_breaches(problem, route, vehicle_type)


def road_breaches(problem: Problem, route: Route, vehicle_type: int) -> Iterator[Breach]:
    """The breaches of roads, distance and time. With a missing road there is no length or time to check."""
    vehicle = problem.exact_types[vehicle_type]
    if leg := missing_road(problem, route, vehicle_type):
        yield Breach("road", nodes=leg)
        return
    if vehicle.max_distance is not None:
        length = route_length(problem, route, vehicle_type)
        if length > vehicle.max_distance:
            yield Breach("distance", length, vehicle.max_distance)
    yield from _time_breaches(problem, route, vehicle_type)


def can_drive(problem: Problem, route: Route, vehicle_type: int = 0) -> bool:
    return next(breaches(problem, route, vehicle_type), None) is None


def _load_breaches(problem: Problem, route: Route, vehicle_type: int) -> Iterator[Breach]:
    for kind, capacity in enumerate(problem.exact_types[vehicle_type].capacities):
        loads = loads_on_board(problem, route, kind)
        if loads[0] > capacity:
            yield Breach("deliveries", loads[0], capacity, kind=kind)
        if loads[-1] > capacity:
            yield Breach("pickups", loads[-1], capacity, kind=kind)
        if problem.load_rule is LoadRule.ON_BOARD:
            for node, load in zip(path_of(problem, route, vehicle_type), loads, strict=False):
                if load > capacity:
                    yield Breach("on board", load, capacity, (node,), kind)


def _time_breaches(problem: Problem, route: Route, vehicle_type: int) -> Iterator[Breach]:
    if (times := problem.times) is None:
        return
    vehicle = problem.exact_types[vehicle_type]
    calls = timetable(problem, route, vehicle_type)
    for number, call in enumerate(calls):
        closes = times.closes[call.node]
        if closes is not None and call.arrives > closes:
            yield Breach("window" if number else "departure", call.arrives, closes, (call.node,))
    ends = calls[-1].leaves
    if vehicle.closes is not None and ends > vehicle.closes:
        yield Breach("hours", ends, vehicle.closes)
    if vehicle.shift is not None and ends - calls[0].leaves > vehicle.shift:
        yield Breach("shift", ends - calls[0].leaves, vehicle.shift)
