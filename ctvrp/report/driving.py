"""Overloads between stops, which the load rule `totals` allows."""

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import plain, route_length
from ctvrp.result import Routes
from ctvrp.routes.journey import first_late, loads_on_board, missing_road


def drivable_direction(problem: Problem, routes: Routes) -> Routes:
    """The routes, each turned round if it is overloaded, less so in reverse, and otherwise as good."""

    def peak(route: tuple[int, ...]) -> int:
        return max(problem.loads.capacity, *loads_on_board(problem, route))

    return tuple(
        min(route, route[::-1], key=peak) if _reversible(problem, route) else route for route in routes
    )


def _reversible(problem: Problem, route: tuple[int, ...]) -> bool:
    """Whether the route in reverse has its roads, is as long, and is on time."""
    back = route[::-1]
    if missing_road(problem, back) or route_length(problem, back) != route_length(problem, route):
        return False
    return problem.times is None or first_late(problem.times, back) is None


def overloads(problem: Problem, routes: Routes) -> list[str]:
    """A sentence for each route whose load on board passes the capacity."""
    capacity = problem.loads.capacity
    decimals = problem.loads.decimals
    sentences = []
    for number, route in enumerate(routes, start=1):
        loads = loads_on_board(problem, route)
        if (peak := max(loads)) > capacity:
            leg = loads.index(peak)
            start, end = (plain(problem.labels[node]) for node in (0, *route, 0)[leg : leg + 2])
            sentences.append(
                f"Route {number} has {show(peak, decimals)} on board after {start}, above the capacity of "
                f"{show(capacity, decimals)}, on the leg to {end}; a route's deliveries and its pickups are "
                "limited, but their mix only with --load-rule on-board."
            )
    return sentences
