"""A depot's rules, a function each. `docs/rules.md` defines them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import networkx as nx

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.quantities.times import Times
from ctvrp.report.units import duration_text, overrun, time_text
from ctvrp.rules import Rule, Serve
from verify.feasibility.violations import DEPOT, Violation, count, name, title


class Leg(NamedTuple):
    """The drive from one stop to the next, and what is on board during it."""

    load: int
    start: int
    end: int


def broken_rules(problem: Problem, plan: list[list[int]], graph: nx.MultiDiGraph[int]) -> Iterator[Violation]:
    served = nx.descendants(graph, DEPOT)
    on_board = Rule.ON_BOARD in problem.rules
    yield from _serve(problem, served)
    yield from _required(problem, served)
    yield from _stock(problem, served)
    for number, route in enumerate(plan, 1):
        yield from broken_on_the_road(problem, number, route)
        if on_board:
            yield from _on_board(problem, number, route)


def broken_on_the_road(problem: Problem, number: int, route: list[int]) -> Iterator[Violation]:
    """The route's missing roads; or, if it has all its roads, the limits on time that it breaks."""
    if gaps := list(_missing_roads(problem, number, route)):
        yield from gaps
    elif route and problem.times is not None:
        starts = _starts(problem.times, route)
        yield from _windows(problem, problem.times, number, route, starts[1:-1])
        yield from _return(problem, problem.times, number, route, starts[-1])


def overload(problem: Problem, route: list[int]) -> Leg | None:
    """The first of the heaviest legs, if the route fits when it leaves and returns, but not in between."""
    deliveries, pickups, capacity, _ = problem.loads
    changes = (pickups[node] - deliveries[node] for node in route)
    loads = list(accumulate(changes, initial=sum(deliveries[node] for node in route)))
    if not max(loads[0], loads[-1]) <= capacity < max(loads):
        return None
    stops = [DEPOT, *route, DEPOT]
    heaviest = loads.index(max(loads))
    return Leg(loads[heaviest], stops[heaviest], stops[heaviest + 1])


def overload_words(problem: Problem, number: int, leg: Leg) -> str:
    _, _, capacity, decimals = problem.loads
    return (
        f"Route {number} has {show(leg.load, decimals)} on board from {name(problem, leg.start)} to "
        f"{name(problem, leg.end)}, and a vehicle carries {show(capacity, decimals)}"
    )


def _serve(problem: Problem, served: set[int]) -> Iterator[Violation]:
    """Under `any` and `most`, a plan serves at least one customer and at most n0 nodes.

    Whether another plan serves more is a matter of optimality, and is not checked here.
    """
    if problem.serve is not Serve.EXACT and not 0 < len(served) < problem.n0:
        limit = f"may serve at most {problem.n0 - 1}" if served else "must serve at least 1"
        message = f"The plan serves {count(len(served), 'customer')}, and {limit}."
        yield Violation("served count", None, message, Rule.SERVE)


def _required(problem: Problem, served: set[int]) -> Iterator[Violation]:
    for node in problem.required:
        if node not in served:
            message = f"{title(problem, node)} must be served, and is on no route."
            yield Violation("required", None, message, Rule.REQUIRED)


def _stock(problem: Problem, served: set[int]) -> Iterator[Violation]:
    deliveries, _, _, decimals = problem.loads
    stock = problem.exact_stock
    load = sum(deliveries[node] for node in served)
    if stock is not None and load > stock:
        message = (
            f"The plan delivers {show(load, decimals)}, which is {show(load - stock, decimals)} more than "
            f"the stock of {show(stock, decimals)}."
        )
        yield Violation("stock", None, message, Rule.STOCK)


def _missing_roads(problem: Problem, number: int, route: list[int]) -> Iterator[Violation]:
    if problem.distances.complete:
        return
    for start, end in pairwise([DEPOT, *route, DEPOT]):
        if problem.distances.get(start, end) is None:
            leg = f"from {name(problem, start)} to {name(problem, end)}"
            message = f"Route {number} drives {leg}, where no road leads."
            yield Violation("missing road", None, message, Rule.MISSING_ROADS)


def _on_board(problem: Problem, number: int, route: list[int]) -> Iterator[Violation]:
    """The load fits on every leg between two customers. (8) and (10) check the first leg and the last."""
    if leg := overload(problem, route):
        yield Violation("on board", None, f"{overload_words(problem, number, leg)}.", Rule.ON_BOARD)


def _starts(times: Times, route: list[int]) -> list[int]:
    """When the vehicle leaves, starts each service, and is back.

    Each is the time that it would take with no waiting, plus the longest delay that an opening has forced.
    """
    stops = [DEPOT, *route, DEPOT]
    legs = (times.service[i] + times.durations.between(i, j) for i, j in pairwise(stops))
    busy = list(accumulate(legs, initial=0))
    delays = accumulate((times.opens[node] - time for node, time in zip(stops, busy, strict=True)), max)
    return [time + delay for time, delay in zip(busy, delays, strict=True)]


def _windows(
    problem: Problem, times: Times, number: int, route: list[int], starts: list[int]
) -> Iterator[Violation]:
    """Each service starts by the time that its customer closes."""
    for node, start in zip(route, starts, strict=True):
        if node != DEPOT and (closes := times.closes[node]) is not None and start > closes:
            at, limit = overrun(time_text, problem, start, closes)
            late = duration_text(problem, start - closes)
            message = (
                f"Route {number} reaches {name(problem, node)} at {at}, {late} after it closes at {limit}."
            )
            yield Violation("window", None, message, Rule.TIME)


def _return(problem: Problem, times: Times, number: int, route: list[int], back: int) -> Iterator[Violation]:
    """The vehicle is back before the depot closes, and within its shift."""
    closes = times.closes[DEPOT]
    shift = times.shift
    away = back - times.opens[DEPOT]
    words = f"Route {number} is back from {name(problem, route[-1])}"
    if closes is not None and back > closes:
        at, limit = overrun(time_text, problem, back, closes)
        late = duration_text(problem, back - closes)
        yield Violation(
            "closing", None, f"{words} at {at}, {late} after the depot closes at {limit}.", Rule.TIME
        )
    if shift is not None and away > shift:
        took, limit = overrun(duration_text, problem, away, shift)
        over = duration_text(problem, away - shift)
        message = f"{words} after {took}, which is {over} more than the shift of {limit}."
        yield Violation("shift", None, message, Rule.TIME)
