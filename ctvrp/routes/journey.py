"""A route as it is driven: its roads, load and times. This shows and admits plans, and judges none."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.quantities.times import Times


class Call(NamedTuple):
    """A vehicle's times at a node, scaled as `Problem.times` are. It waits from arriving to starting."""

    node: int
    arrives: int
    starts: int
    leaves: int


class Stop(NamedTuple):
    """A line of a route sheet, scaled: the load after the stop, the leg to it, and all legs so far."""

    node: int
    on_board: int
    leg: int
    driven: int
    call: Call | None


def missing_road(problem: Problem, route: Sequence[int]) -> tuple[int, int] | None:
    """The first leg that cannot be driven."""
    return next((leg for leg in pairwise((0, *route, 0)) if problem.distances.get(*leg) is None), None)


def forgone(problem: Problem, routes: Iterable[Sequence[int]]) -> int:
    """The scaled prizes of the customers that the routes leave out."""
    served = {node for route in routes for node in route}
    return sum(prize for node, prize in enumerate(problem.exact_prizes) if node not in served)


def loads_on_board(problem: Problem, route: Sequence[int]) -> list[int]:
    """The scaled load on leaving the depot and each stop: what is yet to be delivered, and all picked up."""
    deliveries, pickups, *_ = problem.loads
    start = sum(deliveries[node] for node in route)
    return list(accumulate((pickups[node] - deliveries[node] for node in route), initial=start))


def timetable(times: Times, route: Sequence[int]) -> list[Call]:
    """The calls at the depot, at each stop and at the depot again, for a route with all its roads.

    >>> problem = Problem([[0, 2], [3, 0]], [0, 1], 1, 1, service_times=4, windows=[(1, 20), (5, 9)])
    >>> [tuple(call) for call in timetable(problem.times, [1])]
    [(0, 1, 1, 1), (1, 3, 5, 9), (0, 12, 12, 12)]
    """
    calls = [Call(0, *[times.opens[0]] * 3)]
    for node in (*route, 0):
        arrives = calls[-1].leaves + times.durations.between(calls[-1].node, node)
        starts = max(arrives, times.opens[node])
        calls.append(Call(node, arrives, starts, starts + times.service[node]))
    return calls


def itinerary(problem: Problem, route: Sequence[int]) -> list[Stop]:
    """From the depot to the depot, for a route with all its roads."""
    nodes = (0, *route, 0)
    loads = loads_on_board(problem, route)
    legs = [0, *(problem.distances.between(*leg) for leg in pairwise(nodes))]
    calls: Sequence[Call | None] = timetable(problem.times, route) if problem.times else [None] * len(nodes)
    return list(map(Stop, nodes, [*loads, loads[-1]], legs, accumulate(legs), calls))


def deadline(times: Times, node: int) -> int | None:
    """The latest arrival. At the depot it is the closing time or the end of the shift, whichever is first."""
    shift_ends = None if node or times.shift is None else times.opens[0] + times.shift
    return min((end for end in (times.closes[node], shift_ends) if end is not None), default=None)


def first_late(times: Times, route: Sequence[int]) -> Call | None:
    for call in timetable(times, route):
        if (end := deadline(times, call.node)) is not None and call.arrives > end:
            return call
    return None
