"""The plan that a search starts from. This check only admits it: `verify` judges plans with its own."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator

from ctvrp.errors import InputError
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import show
from ctvrp.quantities.times import Times
from ctvrp.report.display import counted, route_length
from ctvrp.report.units import duration_text, overrun, time_text
from ctvrp.result import Result, Routes, Status
from ctvrp.routes.journey import first_late, forgone, loads_on_board, missing_road
from ctvrp.rules import LoadRule, Serve


def admit(problem: Problem, routes: Iterable[Iterable[int]], source: str = "The initial plan") -> Result:
    """Routes of positions as a feasible result, or an `InputError` with their first fault."""
    try:
        plan = tuple(filter(None, (tuple(map(operator.index, route)) for route in routes)))
    except TypeError:
        raise InputError(f"{source} must be a list of routes, each a list of positions.") from None
    for fault in _faults(problem, plan):
        raise InputError(f"{source} is invalid: {fault}.")
    length = sum(route_length(problem, route) for route in plan)
    prizes = forgone(problem, plan)
    return Result(Status.FEASIBLE, plan, length + prizes, decimals=problem.decimals, exact_forgone=prizes)


def _faults(problem: Problem, plan: Routes) -> Iterator[str]:
    """Only the first may be taken: each test relies on those before it."""
    yield from _visit_faults(problem, plan)
    if len(plan) not in problem.route_counts:
        rule = "must have exactly" if problem.fleet is Fleet.EXACT else "may have at most"
        yield f"it has {counted(len(plan), 'route')}, and {rule} {problem.vehicles}"
    for number, route in enumerate(plan, 1):
        yield from (f"route {number} {fault}" for fault in _route_faults(problem, route))
    deliveries, _, _, decimals = problem.loads
    delivered = sum(deliveries[node] for route in plan for node in route)
    if problem.exact_stock is not None and delivered > problem.exact_stock:
        stock = show(problem.exact_stock, decimals)
        yield f"it delivers {show(delivered, decimals)}, and the stock is {stock}"


def _visit_faults(problem: Problem, plan: Routes) -> Iterator[str]:
    served = Counter(node for route in plan for node in route)
    for node, visits in served.items():
        if not 0 < node < problem.n:
            yield f"it visits customer {node}, but customers count from 1 to {problem.n - 1}"
        elif visits > 1:
            yield f"it visits {_name(problem, node)} {visits} times"
    if len(served) not in problem.served_counts:
        least = "" if problem.serve is Serve.EXACT else "from 1 to "
        fault = f"it serves {counted(len(served), 'customer')}, and must serve {least}{problem.n0 - 1}"
        if problem.served_counts[0] == problem.n - 1:
            missed = min(set(range(1, problem.n)) - set(served))
            fault += f"; the first that it misses is {_name(problem, missed)}"
        yield fault
    for node in problem.required:
        if node not in served:
            yield f"it leaves out {_name(problem, node)}, who must be served"


def _route_faults(problem: Problem, route: tuple[int, ...]) -> Iterator[str]:
    deliveries, pickups, capacity, decimals = problem.loads
    room = f"a vehicle carries {show(capacity, decimals)}"
    for verb, amounts in (("delivers", deliveries), ("picks up", pickups)):
        if (load := sum(amounts[node] for node in route)) > capacity:
            yield f"{verb} {show(load, decimals)}, and {room}"
    if problem.load_rule is LoadRule.ON_BOARD:
        for node, load in zip((0, *route), loads_on_board(problem, route), strict=True):
            if load > capacity:
                yield f"has {show(load, decimals)} on board after {_name(problem, node)}, and {room}"
    if leg := missing_road(problem, route):
        yield f"drives from {_name(problem, leg[0])} to {_name(problem, leg[1])}, where there is no road"
    if problem.times is not None:
        yield from _time_faults(problem, problem.times, route)


def _time_faults(problem: Problem, times: Times, route: tuple[int, ...]) -> Iterator[str]:
    if (late := first_late(times, route)) is None:
        return
    closes = times.closes[late.node]
    if closes is not None and late.arrives > closes:
        arrival, closing = overrun(time_text, problem, late.arrives, closes)
        yield f"reaches {_name(problem, late.node)} at {arrival}, after the closing time of {closing}"
    elif times.shift is not None:
        taken, shift = overrun(duration_text, problem, late.arrives - times.opens[0], times.shift)
        yield f"takes {taken}, and the shift is {shift}"


def _name(problem: Problem, node: int) -> str:
    if node == 0:
        return "the depot"
    label = problem.labels[node]
    return f"customer {node}" + f" ({'node ' * label.isdigit()}{label})" * (label != str(node))
