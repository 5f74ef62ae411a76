"""PyVRP's `ProblemData`. Each of its fields is applied, or cannot matter, or is refused by name."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.route_limits import RouteLimit
from ctvrp.io.drafts.weights import NO_ROAD, Verbatim
from ctvrp.io.text.messages import printable, warn
from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import MAX_DECIMALS
from ctvrp.rules import LoadRule, Serve

_SOURCE = "PyVRP's data"
_MISSING = 2**44
"""PyVRP's MAX_VALUE, which its models put where no edge was added."""
_UNLIMITED = 2**62

_PLACE = {"location", "x", "y", "name", "tw_early", "tw_late", "service_duration"}
_CLIENT = _PLACE | {"delivery", "pickup", "prize", "required", "release_time", "group"}
_VEHICLE = {
    *("num_available", "name", "capacity", "start_depot", "end_depot", "profile"),
    *("tw_early", "tw_late", "start_late", "max_distance", "max_duration", "shift_duration", "max_overtime"),
    *("fixed_cost", "unit_distance_cost", "unit_duration_cost", "unit_overtime_cost"),
    *("initial_load", "reload_depots", "max_reloads", "max_trips"),
}


def parse_problem_data(given: Any, options: Options) -> Draft:
    """Node 0 is the depot, and node k is client k - 1. As in PyVRP, a vehicle may stay at the depot."""
    data = given.data() if hasattr(given, "add_client") else given
    if options.columns or options.depot is not None:
        raise InputError(f"{_SOURCE} has its own depot and no columns; leave out those keywords.")
    depot = data.depots()[0]
    clients = data.clients()
    vehicle = data.vehicle_type(0)
    _refuse_others(data, depot, clients, vehicle)
    nodes = [depot, *clients]
    rows = [getattr(node, "location", k) for k, node in enumerate(nodes)]  # Before 0.14, each is its own.
    places = [data.location(row) for row in rows]
    draft = Draft(
        _SOURCE,
        list(range(len(nodes))),
        [0] * len(nodes),
        labels=[printable(node.name or places[k].name or k) for k, node in enumerate(nodes)],
        weights=_weights(data.distance_matrix(vehicle.profile), rows),
        vehicles=data.num_vehicles,
        fleet=Fleet.AT_MOST,
    )
    if len({(place.x, place.y) for place in places}) > 1:
        draft.points = [(Decimal(str(place.x)), Decimal(str(place.y))) for place in places]
    _add_loads(draft, clients, vehicle)
    _add_prizes(draft, clients)
    _add_times(draft, nodes, vehicle, _weights(data.duration_matrix(vehicle.profile), rows), options)
    return draft


def _refuse_others(data: Any, depot: Any, clients: Sequence[Any], vehicle: Any) -> None:
    opening = max(depot.tw_early, vehicle.tw_early)
    kinds = {repr(_fields(kind, {"num_available", "name"})) for kind in data.vehicle_types()}
    overtime = getattr(vehicle, "max_overtime", 0) and vehicle.unit_overtime_cost
    lacking = {
        "several depots": data.num_depots > 1,
        "a mixed fleet (vehicle types that differ)": len(kinds) > 1,
        "client groups": data.num_groups,
        "shipments between customers": getattr(data, "num_shipments", 0),
        "a second kind of load": len(_dimensions(clients)) > 1,
        "release times (release_time)": any(client.release_time > opening for client in clients),
        "loading time at the depot (service_duration)": getattr(depot, "service_duration", 0),
        "a fixed cost a vehicle (fixed_cost)": vehicle.fixed_cost,
        "a price of distance other than 1 (unit_distance_cost)": vehicle.unit_distance_cost != 1,
        "a price of time (unit_duration_cost)": vehicle.unit_duration_cost,
        "a price of overtime (unit_overtime_cost)": overtime,
        "a load that is on board from the start (initial_load)": any(getattr(vehicle, "initial_load", ())),
        "several trips a vehicle (reload_depots)": getattr(vehicle, "max_trips", 1) > 1,
        "a start before the depot opens (start_late)": getattr(vehicle, "start_late", opening) < opening,
    }
    for part, known in ((depot, _PLACE), (vehicle, _VEHICLE), *((client, _CLIENT) for client in clients[:1])):
        lacking |= {f"{type(part).__name__}.{name}, of a later PyVRP": True for name in _fields(part, known)}
    if found := next((feature for feature, there in lacking.items() if there), None):
        raise InputError(f"{_SOURCE} has {found}, which is not supported.")


def _fields(part: Any, but: set[str]) -> dict[str, Any]:
    values = {name: getattr(part, name) for name in dir(part) if name[0] != "_" and name not in but}
    return {name: value for name, value in values.items() if not callable(value)}


def _dimensions(clients: Sequence[Any]) -> list[int]:
    """Those in which anything is carried."""
    loads = (load for client in clients for load in (client.delivery, client.pickup))
    return sorted({k for load in loads for k, amount in enumerate(load) if amount})


def _weights(matrix: Any, rows: list[int]) -> Verbatim:
    table = matrix[rows][:, rows].tolist()
    return Verbatim([[NO_ROAD if x >= _MISSING else x * 10**MAX_DECIMALS for x in row] for row in table], 0)


def _add_loads(draft: Draft, clients: Sequence[Any], vehicle: Any) -> None:
    if not vehicle.capacity:
        draft.capacity = 1
        return
    (k,) = _dimensions(clients) or [0]
    draft.capacity = vehicle.capacity[k]
    draft.deliveries = [0, *(client.delivery[k] for client in clients)]
    if any(client.pickup[k] for client in clients):
        draft.pickups = [0, *(client.pickup[k] for client in clients)]
        draft.load_rule = LoadRule.ON_BOARD


def _add_prizes(draft: Draft, clients: Sequence[Any]) -> None:
    if any(client.prize for client in clients):
        draft.prizes = [0, *(client.prize for client in clients)]
    required = [k for k, client in enumerate(clients, start=1) if client.required]
    if len(required) < len(clients):
        draft.required = required
        draft.serve = Serve.ANY
    if clients and not required:
        draft.may_serve_nobody = True
        warn(f"{_SOURCE} requires no client, but here a plan serves at least one; PyVRP may serve none.")


def _add_times(
    draft: Draft, nodes: Sequence[Any], vehicle: Any, durations: Verbatim, options: Options
) -> None:
    """A limit on a route is the shift where the two are the same, and assembly refuses it elsewhere."""
    opens = [node.tw_early for node in nodes]
    closes = [node.tw_late for node in nodes]
    opens[0] = max(opens[0], vehicle.tw_early)
    closes[0] = min(closes[0], vehicle.tw_late)
    if vehicle.max_duration < _UNLIMITED and getattr(vehicle, "start_late", None) == opens[0]:
        draft.shift = Time(vehicle.max_duration)
    elif vehicle.max_duration < _UNLIMITED:
        what = f"a limit on a route's duration (shift_duration {vehicle.max_duration})"
        draft.limits.append(RouteLimit(_SOURCE, what, Decimal(vehicle.max_duration), "duration"))
    timed = draft.shift or draft.limits or options.shift or min(closes) < _UNLIMITED
    if vehicle.max_distance < _UNLIMITED:
        what = f"a limit on a route's length (max_distance {vehicle.max_distance})"
        draft.limits.append(RouteLimit(_SOURCE, what, Decimal(vehicle.max_distance), "length"))
        if not timed:
            return  # No time can be late, so the clock is free to count the length.
    services = [0, *(client.service_duration for client in nodes[1:])]
    if any(services):
        draft.service_times = list(map(Time, services))
    if any(opens) or min(closes) < _UNLIMITED:
        draft.opens = list(map(Time, opens))
        draft.closes = [Time(time) if time < _UNLIMITED else None for time in closes]
    if durations != draft.weights and (timed or any(time > 0 for row in durations for time in row)):
        draft.durations = durations
