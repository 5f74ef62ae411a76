"""A plan's routes as lines of text."""

from collections.abc import Iterator, Sequence

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import plain
from ctvrp.report.particulars import vehicle_names
from ctvrp.report.units import cost_text, duration_text, in_seconds, length_text, time_text
from ctvrp.report.wording import (
    carried_kinds,
    has_own_pickups,
    names,
    of_kind,
    shows_route_costs,
    type_name,
    unit_after,
)
from ctvrp.routes.assignment import types_or_cheapest
from ctvrp.routes.journey import (
    Route,
    Stop,
    deliveries_to,
    forgone,
    missing_road,
    path_of,
    pickups_at,
    route_cost,
    route_length,
    timetable,
)

_MOST_UNSERVED = 100


def vehicle_text(problem: Problem, vehicle_type: int, name: str = "") -> str:
    """Who drives a route: the vehicle's `name`, and its type unless the name tells or there is only one."""
    title = type_name(problem, vehicle_type) if len(problem.exact_types) > 1 else ""
    if not name:
        return title
    tells_type = name.startswith(title) or name in title.split("/")  # "A/B" is the type of vehicles A and B
    return plain(name) if tells_type else f"{plain(name)}, {title}"


def route_figures(
    problem: Problem, route: Route, brief: bool = False, vehicle_type: int = 0, name: str = ""
) -> str:
    """A route's load and length; and its vehicle, pickups, cost and time where the problem has them."""
    parts = list(filter(None, [vehicle_text(problem, vehicle_type, name)]))
    parts += _load_figures(problem, route, vehicle_type)
    if leg := missing_road(problem, route, vehicle_type):
        start, end = (plain(problem.labels[node]) for node in leg)
        parts.append(f"no road from {start} to {end}")
        return ", ".join(parts)
    parts.append(f"length {length_text(problem, route_length(problem, route, vehicle_type), brief)}")
    if shows_route_costs(problem):
        parts.append(f"cost {cost_text(problem, route_cost(problem, route, vehicle_type), brief)}")
    if problem.times is not None:
        calls = timetable(problem, route, vehicle_type)
        parts.append(f"time {duration_text(problem, calls[-1].leaves - calls[0].leaves)}")
    return ", ".join(parts)


def _load_figures(problem: Problem, route: Route, vehicle_type: int) -> Iterator[str]:
    if not carried_kinds(problem):
        return
    kinds = problem.load_kinds
    delivered = deliveries_to(problem, route)
    loads = []
    for kind, load in enumerate(kinds):
        amount = show(delivered[kind], load.decimals)
        capacity = show(load.capacities[vehicle_type], load.decimals)
        loads.append(f"{amount} of {capacity}{unit_after(problem, kind)}")
    yield f"load {' / '.join(loads)}"
    if has_own_pickups(problem):
        pickups = zip(kinds, pickups_at(problem, route), strict=True)
        yield f"pickups {' / '.join(show(amount, load.decimals) for load, amount in pickups)}"


def wait_at(problem: Problem, stop: Stop) -> int:
    """The scaled time until the window opens. Under a minute it is none, as the sheets show no seconds."""
    wait = 0 if stop.call is None else stop.call.starts - stop.call.arrives
    seconds = in_seconds(problem, wait)
    return wait if seconds is None or seconds >= 60 else 0


def _stops_text(problem: Problem, route: Route, vehicle_type: int) -> str:
    """The stops of a route by name, each with the time of arrival where that can be told."""
    nodes = range(problem.n)
    path = path_of(problem, route, vehicle_type)
    stops = [plain(problem.labels[node]) if node in nodes else "?" for node in path]
    known = all(node in nodes for node in route)
    if problem.times and known and not missing_road(problem, route, vehicle_type):
        arrivals = (time_text(problem, call.arrives) for call in timetable(problem, route, vehicle_type))
        stops = [f"{stop} ({arrival})" for stop, arrival in zip(stops, arrivals, strict=True)]
    return " -> ".join(stops)


def describe_routes(
    problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int] | None = None
) -> str:
    """Each route by name with its load and length, then who is left unserved.

    `routes` hold positions. The plan need not be valid: a position outside the problem shows as "?".
    Without `vehicle_types` it is shown with the cheapest.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], 1, 9, n0=2, labels="DAB")
    >>> print(describe_routes(problem, [[1]]))
    Route 1 (load 4 of 9, length 4): D -> A -> D
    Unserved (1): B
    """
    lines = []
    types = types_or_cheapest(problem, routes, vehicle_types)
    driven = zip(routes, types, vehicle_names(problem, types), strict=True)
    for number, (route, vehicle_type, name) in enumerate(driven, start=1):
        figures = ""
        if all(0 <= node < problem.n for node in route):
            figures = f" ({route_figures(problem, route, vehicle_type=vehicle_type, name=name)})"
        lines.append(f"Route {number}{figures}: {_stops_text(problem, route, vehicle_type)}")
    served = {node for route in routes for node in route}
    unserved = [node for node in problem.customers if node not in served]
    if not unserved:
        lines.append("Unserved: none")
    else:
        lines.append(f"Unserved ({len(unserved):,}): {names(problem, unserved, _MOST_UNSERVED)}")
    return "\n".join(lines)


def describe_plan(
    problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int] | None = None
) -> str:
    """As `describe_routes`, and then the stock that is used and the prizes that are forgone."""
    lines = [describe_routes(problem, routes, vehicle_types)]
    served = [node for node in set().union(*routes) if 0 <= node < problem.n]
    for kind, (load, used) in enumerate(zip(problem.load_kinds, deliveries_to(problem, served), strict=True)):
        if load.stock is not None:
            share = f"{show(used, load.decimals)} of {show(load.stock, load.decimals)}"
            lines.append(f"Stock{of_kind(problem, kind)} used: {share}")
    if any(problem.exact_prizes):
        lines.append(f"Prizes forgone: {cost_text(problem, forgone(problem, routes))}")
    return "\n".join(lines)
