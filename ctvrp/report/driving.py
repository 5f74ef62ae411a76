"""Overloads between stops, which the load rule `totals` allows."""

from dataclasses import replace

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import plain
from ctvrp.report.wording import of_kind
from ctvrp.result import Result
from ctvrp.routes.breaches import can_drive
from ctvrp.routes.journey import Route, loads_on_board, path_of, route_length


def in_drivable_direction(problem: Problem, result: Result) -> Result:
    """Each route is turned round if it is overloaded, less so in reverse, and otherwise as good."""
    driven = zip(result.routes, result.vehicle_types, strict=True)
    return replace(result, routes=tuple(_better_direction(problem, *each) for each in driven))


def _better_direction(problem: Problem, route: tuple[int, ...], vehicle_type: int) -> tuple[int, ...]:
    back = route[::-1]
    ahead = _excess(problem, route, vehicle_type)
    behind = _excess(problem, back, vehicle_type)
    lighter = behind != ahead and all(new <= old for new, old in zip(behind, ahead, strict=True))
    if not lighter or not can_drive(problem, back, vehicle_type):
        return route
    as_long = route_length(problem, back, vehicle_type) == route_length(problem, route, vehicle_type)
    return back if as_long else route


def _excess(problem: Problem, route: Route, vehicle_type: int) -> list[int]:
    """For each kind of load, by how much the most that is on board passes the capacity."""
    capacities = problem.exact_types[vehicle_type].capacities
    return [max(0, max(loads_on_board(problem, route, kind)) - room) for kind, room in enumerate(capacities)]


def overloads(problem: Problem, result: Result) -> list[str]:
    """A sentence for each route and kind of load that passes the capacity on board."""
    sentences = []
    driven = zip(result.routes, result.vehicle_types, strict=True)
    for number, (route, vehicle_type) in enumerate(driven, start=1):
        for kind, load in enumerate(problem.load_kinds):
            capacity = load.capacities[vehicle_type]
            loads = loads_on_board(problem, route, kind)
            peak = max(loads)
            if peak <= capacity:
                continue
            leg = loads.index(peak)
            path = path_of(problem, route, vehicle_type)
            start, end = (plain(problem.labels[node]) for node in path[leg : leg + 2])
            sentences.append(
                f"Route {number} has {show(peak, load.decimals)}{of_kind(problem, kind)} on board after "
                f"{start}, above the capacity of {show(capacity, load.decimals)}, on the leg to {end}; a "
                "route's deliveries and its pickups are limited, but their mix only with "
                "--load-rule on-board."
            )
    return sentences
