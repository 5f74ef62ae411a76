"""The plan that a search starts from. This check only admits it: `verify` judges plans with its own."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator

from ctvrp.errors import InputError
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted
from ctvrp.report.units import duration_text, length_text, overrun, time_text
from ctvrp.report.wording import of_kind, type_name
from ctvrp.result import Result, Routes, Status
from ctvrp.routes.assignment import cheapest_types
from ctvrp.routes.breaches import Breach, breaches
from ctvrp.routes.journey import forgone, plan_cost, plan_length


def admit(
    problem: Problem,
    routes: Iterable[Iterable[int]],
    source: str = "The initial plan",
    vehicle_types: Iterable[int] | None = None,
    subtours: Routes = (),
) -> Result:
    """Routes of positions as a feasible result, or an `InputError` with their first fault.

    Without `vehicle_types`, one for each route, the plan gets the cheapest that are valid.
    """
    try:
        given = [tuple(map(operator.index, route)) for route in routes]
    except TypeError:
        raise InputError(f"{source} must be a list of routes, each a list of positions.") from None
    plan = tuple(filter(None, given))
    if subtours:
        places = ", ".join(_name(problem, node) for node in subtours[0][:5])
        raise InputError(f"{source} is invalid: it has a subtour without a depot, through {places}.")
    fault = next(_plan_faults(problem, plan), None)
    if fault is not None:
        raise InputError(f"{source} is invalid: {fault}.")
    if vehicle_types is None:
        types = cheapest_types(problem, plan)
    else:
        types = _types_of_driven(problem, given, vehicle_types, source)
    fault = next(_vehicle_faults(problem, plan, types), None)
    if fault is not None:
        if vehicle_types is None and len(problem.exact_types) > 1:
            fault = f"no choice of vehicle types suits its routes; at best, {fault}"
        raise InputError(f"{source} is invalid: {fault}.")
    to_cost_unit = 10 ** (problem.decimals - problem.distances.decimals)
    return Result(
        Status.FEASIBLE,
        plan,
        plan_cost(problem, plan, types),
        decimals=problem.decimals,
        exact_forgone=forgone(problem, plan),
        vehicle_types=types,
        exact_length=plan_length(problem, plan, types) * to_cost_unit,
    )


def _types_of_driven(
    problem: Problem, routes: list[tuple[int, ...]], vehicle_types: Iterable[int], source: str
) -> tuple[int, ...]:
    """The checked types of the routes that are not empty."""
    try:
        types = list(map(operator.index, vehicle_types))
    except TypeError:
        raise InputError(f"{source} must give each route's vehicle type by its position.") from None
    if len(types) != len(routes):
        raise InputError(
            f"{source} has {counted(len(routes), 'route')} and {counted(len(types), 'vehicle type')}; "
            "give one type for each route."
        )
    last = len(problem.exact_types) - 1
    for vehicle_type in types:
        if not 0 <= vehicle_type <= last:
            known = f"the types are 0 to {last}" if last else "the only type is 0"
            raise InputError(f"{source} is invalid: it has vehicle type {vehicle_type}, but {known}.")
    return tuple(vehicle_type for vehicle_type, route in zip(types, routes, strict=True) if route)


def _plan_faults(problem: Problem, plan: Routes) -> Iterator[str]:
    """The faults that no choice of types can mend. Take only the first: later checks assume none."""
    yield from _visit_faults(problem, plan)
    if len(plan) not in problem.route_counts:
        counts = problem.route_counts
        rule = f"may have at most {problem.vehicles}"
        if problem.fleet is Fleet.EXACT:
            rule = f"must have {'exactly' if len(counts) == 1 else 'at least'} {counts[0]}"
        yield f"it has {counted(len(plan), 'route')}, and {rule}"
    for kind, load in enumerate(problem.load_kinds):
        delivered = sum(load.deliveries[node] for route in plan for node in route)
        if load.stock is not None and delivered > load.stock:
            amount = show(delivered, load.decimals) + of_kind(problem, kind)
            yield f"it delivers {amount}, and the stock is {show(load.stock, load.decimals)}"


def _visit_faults(problem: Problem, plan: Routes) -> Iterator[str]:
    served = Counter(node for route in plan for node in route)
    for node, visits in served.items():
        if node not in problem.customers:
            yield f"it visits customer {node}, but customers count from {problem.depots} to {problem.n - 1}"
        elif visits > 1:
            yield f"it visits {_name(problem, node)} {visits} times"
    counts = problem.served_counts
    if len(served) not in counts:
        wanted = f"from {counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
        fault = f"it serves {counted(len(served), 'customer')}, and must serve {wanted}"
        if counts[0] == len(problem.customers):
            missed = min(set(problem.customers) - set(served))
            fault += f"; the first that it misses is {_name(problem, missed)}"
        yield fault
    for node in problem.required:
        if node not in served:
            yield f"it leaves out {_name(problem, node)}, who must be served"


def _vehicle_faults(problem: Problem, plan: Routes, types: tuple[int, ...]) -> Iterator[str]:
    for number, (route, vehicle_type) in enumerate(zip(plan, types, strict=True), start=1):
        for breach in breaches(problem, route, vehicle_type):
            driver = f" ({type_name(problem, vehicle_type)})" if len(problem.exact_types) > 1 else ""
            yield f"route {number}{driver} {_breach_text(problem, breach)}"
    for vehicle_type, counts in enumerate(problem.type_counts):
        if (used := types.count(vehicle_type)) not in counts:
            rule = "must drive exactly" if problem.fleet is Fleet.EXACT else "may drive at most"
            name = type_name(problem, vehicle_type)
            yield f"{name} drives {counted(used, 'route')}, and {rule} {counts[-1]}"


def _breach_text(problem: Problem, breach: Breach) -> str:
    places = [_name(problem, node) for node in breach.nodes]
    match breach.limit:
        case "deliveries" | "pickups" | "on board":
            return _overload_text(problem, breach)
        case "stops":
            return f"has {counted(breach.figure, 'stop')}, and may have {breach.most}"
        case "allowed":
            return f"may not serve {places[0]}"
        case "road":
            return f"drives from {places[0]} to {places[1]}, where there is no road"
        case "distance":
            length = length_text(problem, breach.figure)
            return f"is {length} long, and may be {length_text(problem, breach.most)}"
        case "shift":
            taken, shift = overrun(duration_text, problem, breach.figure, breach.most)
            return f"takes {taken}, and the shift is {shift}"
    moment, closing = overrun(time_text, problem, breach.figure, breach.most)
    if breach.limit == "hours":
        return f"ends at {moment}, and the vehicle's hours end at {closing}"
    verb = "leaves" if breach.limit == "departure" else "reaches"
    return f"{verb} {places[0]} at {moment}, after the closing time of {closing}"


def _overload_text(problem: Problem, breach: Breach) -> str:
    decimals = problem.load_kinds[breach.kind].decimals
    amount = show(breach.figure, decimals) + of_kind(problem, breach.kind)
    room = f"a vehicle carries {show(breach.most, decimals)}"
    if breach.limit == "on board":
        return f"has {amount} on board after {_name(problem, breach.nodes[0])}, and {room}"
    return f"{'delivers' if breach.limit == 'deliveries' else 'picks up'} {amount}, and {room}"


def _name(problem: Problem, node: int) -> str:
    label = problem.labels[node]
    if node < problem.depots:
        return "the depot" if problem.depots == 1 else f"depot {label}"
    if label == str(node):
        return f"customer {node}"
    return f"customer {node} (node {label})" if label.isdigit() else f"customer {node} ({label})"
