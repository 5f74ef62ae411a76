"""The load on board between stops, which the model bounds only where pickups equal deliveries."""

from collections.abc import Sequence
from itertools import accumulate

from ctvrp.display import plain
from ctvrp.numbers import show
from ctvrp.problem import Problem
from ctvrp.result import Routes


def loads_on_board(problem: Problem, route: Sequence[int]) -> list[int]:
    """The scaled load on leaving the depot and each stop: what is yet to be delivered, and all picked up."""
    deliveries, pickups, *_ = problem.loads
    start = sum(deliveries[node] for node in route)
    return list(accumulate((pickups[node] - deliveries[node] for node in route), initial=start))


def drivable_direction(problem: Problem, routes: Routes) -> Routes:
    """The routes, each turned round if it is overloaded and less so in reverse. No length changes."""

    def peak(route: tuple[int, ...]) -> int:
        return max(problem.loads.capacity, *loads_on_board(problem, route))

    return tuple(min(route, route[::-1], key=peak) for route in routes)


def overloads(problem: Problem, routes: Routes) -> list[str]:
    """A sentence for each route whose load on board passes the capacity."""
    capacity, decimals = problem.loads.capacity, problem.loads.decimals
    sentences = []
    for number, route in enumerate(routes, start=1):
        loads = loads_on_board(problem, route)
        if (peak := max(loads)) > capacity:
            stop = plain(problem.labels[(0, *route)[loads.index(peak)]])
            sentences.append(
                f"Route {number} has {show(peak, decimals)} on board after {stop}, above the capacity of "
                f"{show(capacity, decimals)}; the model limits a route's deliveries and its pickups, "
                "but not their mix."
            )
    return sentences
