"""The plan that a search starts from. This check only admits it: `verify` judges plans with its own."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator

from ctvrp.display import counted, route_length
from ctvrp.errors import InputError
from ctvrp.numbers import show
from ctvrp.problem import Fleet, Problem
from ctvrp.result import Result, Routes, Status


def admit(problem: Problem, routes: Iterable[Iterable[int]], source: str = "The initial plan") -> Result:
    """Routes of positions as a feasible result, or an `InputError` with their first fault."""
    try:
        plan = tuple(filter(None, (tuple(map(operator.index, route)) for route in routes)))
    except TypeError:
        raise InputError(f"{source} must be a list of routes, each a list of positions.") from None
    for fault in _faults(problem, plan):
        raise InputError(f"{source} is invalid: {fault}.")
    cost = sum(route_length(problem, route) for route in plan)
    return Result(Status.FEASIBLE, plan, cost, decimals=problem.decimals)


def _faults(problem: Problem, plan: Routes) -> Iterator[str]:
    for node, visits in Counter(node for route in plan for node in route).items():
        if not 0 < node < problem.n:
            yield f"it visits customer {node}, but customers count from 1 to {problem.n - 1}"
        elif visits > 1:
            yield f"it visits {_name(problem, node)} {visits} times"
    served = {node for route in plan for node in route}
    if len(served) != problem.n0 - 1:
        fault = f"it serves {counted(len(served), 'customer')}, and must serve {problem.n0 - 1}"
        if problem.n0 == problem.n:
            fault += f"; the first that it misses is {_name(problem, min(set(range(1, problem.n)) - served))}"
        yield fault
    if len(plan) not in problem.route_counts:
        rule = "must have exactly" if problem.fleet is Fleet.EXACT else "may have at most"
        yield f"it has {counted(len(plan), 'route')}, and {rule} {problem.vehicles}"
    deliveries, pickups, capacity, decimals = problem.loads
    for number, route in enumerate(plan, 1):
        for verb, amounts in (("delivers", deliveries), ("picks up", pickups)):
            if (load := sum(amounts[node] for node in route)) > capacity:
                room = show(capacity, decimals)
                yield f"route {number} {verb} {show(load, decimals)}, and a vehicle carries {room}"


def _name(problem: Problem, node: int) -> str:
    label = problem.labels[node]
    return f"customer {node}" + f" ({'node ' * label.isdigit()}{label})" * (label != str(node))
