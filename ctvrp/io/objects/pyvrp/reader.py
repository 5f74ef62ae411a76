"""The depots, the clients and the vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time
from ctvrp.io.drafts.draft import Amount, Draft, Load
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.route_limits import RouteLimit
from ctvrp.io.objects.pyvrp.profiles import Roads, roads_of
from ctvrp.io.objects.pyvrp.scope import (
    SOURCE,
    UNLIMITED,
    check_scope,
    earliest_start,
    fields_of,
    latest_start,
)
from ctvrp.io.text.account import harmless, used
from ctvrp.io.text.messages import printable
from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import MAX_LOAD
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure, LoadRule, Serve


def parse_problem_data(given: Any, options: Options) -> Draft:
    """The depots come before the clients. Vehicle types keep their positions, unless all are alike."""
    data = given.data() if hasattr(given, "add_client") else given
    if options.columns or options.depot is not None:
        raise InputError(f"{SOURCE} has its own depots and no columns; leave out those keywords.")
    check_scope(data)
    nodes = [*data.depots(), *data.clients()]
    # Before PyVRP 0.14, each node is a location of its own.
    locations = [getattr(node, "location", k) for k, node in enumerate(nodes)]
    places = [data.location(location) for location in locations]
    roads = roads_of(data, locations)
    draft = Draft(
        SOURCE,
        list(range(len(nodes))),
        [0] * len(nodes),
        other_depots=list(range(1, data.num_depots)),
        labels=[printable(node.name or places[k].name or k) for k, node in enumerate(nodes)],
        weights=roads.distances,
        fleet=Fleet.AT_MOST,
    )
    used("depot", "its depots")
    used("vehicles", "its vehicle types")
    used("fleet", "at most num_available of each type, as in PyVRP")
    used("distances", "its distance matrix")
    if len({(place.x, place.y) for place in places}) > 1:
        draft.points = [(Decimal(str(place.x)), Decimal(str(place.y))) for place in places]
        used("position", "its locations, which are only for drawing")
    dimensions = _add_loads(draft, data)
    _add_prizes(draft, data)
    vehicles = data.vehicle_types()
    alike = len({repr(fields_of(vehicle, {"num_available", "name"})) for vehicle in vehicles}) == 1
    draft.vehicles = data.num_vehicles
    first = vehicles[0]
    cost_is_length = first.fixed_cost == 0 and first.unit_distance_cost == 1
    if alike and data.num_depots == 1 and len(dimensions) <= 1 and cost_is_length:
        draft.capacity = _capacity(first, dimensions, draft)
        _add_plain_limits(draft, data, roads, options)
    else:
        _add_types(draft, data, vehicles[:1] if alike else vehicles, dimensions, roads)
        timed = any(map(_has_hours, vehicles)) or options.shift is not None
        _add_times(draft, nodes, roads, timed)
    return draft


def _add_loads(draft: Draft, data: Any) -> list[int]:
    """It returns the dimensions in which anything is carried. Without any, the first stands for them."""
    clients = data.clients()
    loads = (load for client in clients for load in (client.delivery, client.pickup))
    carried = sorted({k for load in loads for k, amount in enumerate(load) if amount})
    dimensions = carried or list(range(data.num_load_dimensions))[:1]
    for k in sorted(set(range(data.num_load_dimensions)) - set(dimensions)):
        harmless(f"{SOURCE}, load dimension {k}, in which nothing is carried")
    at_depots: list[Amount] = [0] * data.num_depots
    collects = any(any(client.pickup) for client in clients)
    kinds = [
        Load(
            [*at_depots, *(client.delivery[k] for client in clients)],
            [*at_depots, *(client.pickup[k] for client in clients)] if collects else None,
        )
        for k in dimensions
    ]
    if kinds:
        draft.set_loads(kinds)
        used("demand", "each client's delivery")
        used("capacity", "each vehicle type's capacity")
    if collects:
        draft.load_rule = LoadRule.ON_BOARD
        used("pickup", "each client's pickup")
        used("load rule", "on-board, as in PyVRP")
    return dimensions


def _capacity(vehicle: Any, dimensions: Sequence[int], draft: Draft) -> Any:
    """PyVRP's reader gives a vast one where a file has none. Then all that there is to carry fits."""
    if not dimensions:
        return 1
    capacities = []
    for k, load in zip(dimensions, draft.loads, strict=True):
        everything = sum(load.deliveries) + sum(load.pickups or ())
        capacities.append(vehicle.capacity[k] if vehicle.capacity[k] <= MAX_LOAD else everything)
    return tuple(capacities) if draft.other_loads else capacities[0]


def _add_prizes(draft: Draft, data: Any) -> None:
    clients = data.clients()
    if any(client.prize for client in clients):
        draft.prizes = [0] * data.num_depots + [client.prize for client in clients]
        used("prize", "each client's prize")
    required = [k for k, client in enumerate(clients, start=data.num_depots) if client.required]
    if len(required) < len(clients):
        draft.required = required
        draft.serve = Serve.ANY
        used("serve", "any number, with the clients that are required")
    if clients and not required:
        draft.may_serve_nobody = True
        draft.warns_of_nobody = True


def _has_hours(vehicle: Any) -> bool:
    return bool(min(vehicle.tw_late, vehicle.max_duration) < UNLIMITED)


def _limit(value: int) -> int | None:
    return value if value < UNLIMITED else None


def _add_types(
    draft: Draft, data: Any, vehicles: Sequence[Any], dimensions: Sequence[int], roads: Roads
) -> None:
    """Where some may leave late and others not, the shift of those others becomes a time to be back by."""
    free = any(
        vehicle.max_duration < UNLIMITED and latest_start(vehicle) > earliest_start(data, vehicle)
        for vehicle in vehicles
    )
    for k, vehicle in enumerate(vehicles):
        closes = vehicle.tw_late
        shift = _limit(vehicle.max_duration)
        if roads.open[k]:
            closes = min(closes, data.depots()[vehicle.end_depot].tw_late)
        if free and shift is not None and latest_start(vehicle) == earliest_start(data, vehicle):
            closes = min(closes, latest_start(vehicle) + shift)
            shift = None
        kind = VehicleType(
            count=vehicle.num_available,
            capacity=_capacity(vehicle, dimensions, draft),
            name=printable(vehicle.name),
            start=vehicle.start_depot,
            end=vehicle.end_depot,
            open=roads.open[k],
            fixed_cost=vehicle.fixed_cost,
            cost_per_distance=vehicle.unit_distance_cost,
            max_distance=_limit(vehicle.max_distance),
            allowed=roads.allowed[k],
            shift=shift,
        )
        if vehicle.tw_early or closes < UNLIMITED:
            kind = replace(kind, window=(vehicle.tw_early, _limit(closes)))
        draft.vehicle_types.append(kind)
    if any(vehicle.shift is not None for vehicle in draft.vehicle_types):
        draft.departure = Departure.FREE if free else Departure.OPENING
        used("departure", f"{draft.departure}, by each vehicle type's start_late")
        draft.share_shift()


def _add_plain_limits(draft: Draft, data: Any, roads: Roads, options: Options) -> None:
    """One kind of vehicle at one depot needs no vehicle type: its window is the depot's.

    The assembly makes its limits a shift where that is the same.
    """
    vehicle = data.vehicle_type(0)
    leaves = earliest_start(data, vehicle)
    nodes = [*data.depots(), *data.clients()]
    if vehicle.max_duration < UNLIMITED and latest_start(vehicle) == leaves:
        draft.shift = Time(vehicle.max_duration)
        used("shift", "shift_duration")
        used("departure", "opening, by start_late")
    elif vehicle.max_duration < UNLIMITED:
        what = f"a limit on a route's duration (shift_duration {vehicle.max_duration})"
        draft.limits.append(RouteLimit(SOURCE, what, Decimal(vehicle.max_duration), "duration"))
    timed = (
        _has_hours(vehicle) or options.shift is not None or any(node.tw_late < UNLIMITED for node in nodes)
    )
    if vehicle.max_distance < UNLIMITED:
        what = f"a limit on a route's length (max_distance {vehicle.max_distance})"
        draft.limits.append(RouteLimit(SOURCE, what, Decimal(vehicle.max_distance), "length"))
        if not timed:
            harmless(f"{SOURCE}, its times, as nothing can be late")
            return  # Without times, the assembly can take the limit for a shift.
    _add_times(draft, nodes, roads, timed, (leaves, min(vehicle.tw_late, nodes[0].tw_late)))


def _add_times(
    draft: Draft, nodes: Sequence[Any], roads: Roads, timed: bool, depot_window: tuple[int, int] | None = None
) -> None:
    """`timed` says that something other than a node's window can make a vehicle late."""
    windows = [(node.tw_early, node.tw_late) for node in nodes]
    windows[0] = depot_window or windows[0]
    closing = any(closes < UNLIMITED for _, closes in windows)
    services = [0 if k in draft.depots else node.service_duration for k, node in enumerate(nodes)]
    if any(services):
        draft.service_times = list(map(Time, services))
        used("service", "each client's service_duration")
    if closing or any(opens for opens, _ in windows):
        draft.opens = [Time(opens) for opens, _ in windows]
        draft.closes = [Time(closes) if closes < UNLIMITED else None for _, closes in windows]
        used("window", "tw_early and tw_late")
    takes_time = any(time > 0 for row in roads.durations for time in row)
    if roads.durations != roads.distances and (timed or closing or takes_time):
        draft.durations = roads.durations
        used("durations", "its duration matrix")
