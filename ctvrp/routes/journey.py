"""A route as a vehicle of some type drives it: its roads, cost, load and times.

This shows and admits plans, and judges none. A `vehicle_type` is a position in `Problem.exact_types`.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.quantities.times import Times
from ctvrp.rules import Departure

Route = Sequence[int]


class Call(NamedTuple):
    """A vehicle's times at a node, scaled as `Problem.times` are. It waits from arriving to starting."""

    node: int
    arrives: int
    starts: int
    leaves: int


class Stop(NamedTuple):
    """A line of a route sheet, scaled: each load after the stop, the leg to it, and all legs so far."""

    node: int
    on_board: tuple[int, ...]
    leg: int
    driven: int
    call: Call | None


def path_of(problem: Problem, route: Route, vehicle_type: int = 0) -> tuple[int, ...]:
    """The start depot, the stops and, unless the route is open, the end depot."""
    vehicle = problem.exact_types[vehicle_type]
    if vehicle.end is None:
        return (vehicle.start, *route)
    return (vehicle.start, *route, vehicle.end)


def missing_road(problem: Problem, route: Route, vehicle_type: int = 0) -> tuple[int, int] | None:
    """The first leg that cannot be driven."""
    legs = pairwise(path_of(problem, route, vehicle_type))
    return next((leg for leg in legs if problem.distances.get(*leg) is None), None)


def road_from_a_depot(problem: Problem, node: int) -> int | None:
    """The shortest direct road to a node from a depot at which vehicles start, if there is one."""
    roads = (problem.distances.get(vehicle.start, node) for vehicle in problem.exact_types)
    return min((road for road in roads if road is not None), default=None)


def route_length(problem: Problem, route: Route, vehicle_type: int = 0) -> int:
    """In the unit of `Problem.distances`. A missing road raises `NoRoad`."""
    return sum(problem.distances.between(*leg) for leg in pairwise(path_of(problem, route, vehicle_type)))


def route_cost(problem: Problem, route: Route, vehicle_type: int = 0) -> int:
    """In the unit of costs."""
    vehicle = problem.exact_types[vehicle_type]
    return vehicle.fixed_cost + vehicle.rate * route_length(problem, route, vehicle_type)


def forgone(problem: Problem, routes: Iterable[Route]) -> int:
    """The scaled prizes of the customers that the routes leave out."""
    served = {node for route in routes for node in route}
    return sum(prize for node, prize in enumerate(problem.exact_prizes) if node not in served)


def plan_length(problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int]) -> int:
    """In the unit of `Problem.distances`."""
    return sum(route_length(problem, *driven) for driven in zip(routes, vehicle_types, strict=True))


def plan_cost(problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int]) -> int:
    """What the routes cost, and the prizes of the unserved."""
    costs = (route_cost(problem, *driven) for driven in zip(routes, vehicle_types, strict=True))
    return sum(costs) + forgone(problem, routes)


def deliveries_to(problem: Problem, nodes: Collection[int]) -> tuple[int, ...]:
    """The scaled sum of each kind of load."""
    return tuple(sum(load.deliveries[node] for node in nodes) for load in problem.load_kinds)


def pickups_at(problem: Problem, nodes: Collection[int]) -> tuple[int, ...]:
    """The scaled sum of each kind of load."""
    return tuple(sum(load.pickups[node] for node in nodes) for load in problem.load_kinds)


def loads_on_board(problem: Problem, route: Route, kind: int = 0) -> list[int]:
    """The scaled load on leaving the depot and each stop: what is yet to be delivered, and all picked up."""
    load = problem.load_kinds[kind]
    start = sum(load.deliveries[node] for node in route)
    return list(accumulate((load.pickups[node] - load.deliveries[node] for node in route), initial=start))


def earliest_departure(problem: Problem, vehicle_type: int) -> int:
    """The later of the type's opening and its start depot's."""
    assert problem.times is not None
    vehicle = problem.exact_types[vehicle_type]
    return max(vehicle.opens, problem.times.opens[vehicle.start])


def latest_end(problem: Problem, vehicle_type: int) -> int | None:
    """The earlier of the type's closing and its end depot's. The shift is a limit of its own."""
    assert problem.times is not None
    vehicle = problem.exact_types[vehicle_type]
    depot_closes = None if vehicle.end is None else problem.times.closes[vehicle.end]
    return min((end for end in (vehicle.closes, depot_closes) if end is not None), default=None)


def timetable(problem: Problem, route: Route, vehicle_type: int = 0) -> list[Call]:
    """A call at each node of the path, for a route with all its roads. It has ended when the last `leaves`.

    Under a free departure the vehicle leaves so that its day is shortest, and then as early as it can.

    >>> problem = Problem([[0, 2], [3, 0]], [0, 1], 1, 1, service_times=4, windows=[(1, 20), (5, 9)])
    >>> [tuple(call) for call in timetable(problem, [1])]
    [(0, 1, 1, 1), (1, 3, 5, 9), (0, 12, 12, 12)]
    >>> [tuple(call) for call in timetable(problem.replace(departure="free"), [1])]
    [(0, 3, 3, 3), (1, 5, 5, 9), (0, 12, 12, 12)]
    """
    assert problem.times is not None
    path = path_of(problem, route, vehicle_type)
    earliest = earliest_departure(problem, vehicle_type)
    calls = _calls(problem, path, earliest)
    if problem.departure is Departure.OPENING:
        return calls
    delay = _best_delay(problem.times, calls[: len(route) + 1])
    return _calls(problem, path, earliest + delay) if delay else calls


def _calls(problem: Problem, path: Sequence[int], departure: int) -> list[Call]:
    times = problem.times
    assert times is not None
    calls = [Call(path[0], departure, departure, departure)]
    for previous, node in pairwise(path):
        arrives = calls[-1].leaves + times.durations.between(previous, node)
        starts = arrives if node < problem.depots else max(arrives, times.opens[node])
        calls.append(Call(node, arrives, starts, starts + times.service[node]))
    return calls


def _best_delay(times: Times, calls: Sequence[Call]) -> int:
    """How much later to leave: by all the waiting, unless the depot or a stop closes before that.

    This is the forward time slack of Savelsbergh (1992). Such a delay never moves the end of the route.
    """
    waited = 0
    limits = []
    for call in calls:
        if (closes := times.closes[call.node]) is not None:
            if call.arrives > closes:
                return 0
            limits.append(waited + closes - call.arrives)
        waited += call.starts - call.arrives
    return min([waited, *limits])


def itinerary(problem: Problem, route: Route, vehicle_type: int = 0) -> list[Stop]:
    """A stop for each node of the path, for a route with all its roads."""
    path = path_of(problem, route, vehicle_type)
    by_kind = (loads_on_board(problem, route, kind) for kind in range(len(problem.load_kinds)))
    loads = list(zip(*by_kind, strict=True))
    loads += loads[-1:] * (len(path) - len(loads))  # the end depot gets what is left
    legs = [0, *(problem.distances.between(*leg) for leg in pairwise(path))]
    calls: Sequence[Call | None] = [None] * len(path)
    if problem.times is not None:
        calls = timetable(problem, route, vehicle_type)
    return list(map(Stop, path, loads, legs, accumulate(legs), calls))
