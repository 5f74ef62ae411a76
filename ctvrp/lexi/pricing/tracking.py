"""Which resources the labels of a vehicle type keep track of.

Each resource multiplies the labels. So those that seldom bind are ignored until the LP exceeds them: all the
side resources, the first load where time is scarcer, and the time where there are no windows and a day could
fill a vehicle. The time is also tracked as soon as a side resource is. Enumeration always heeds them all.

A path circles when it repeats a cycle that its ng-sets allow. Only the resources end that, so where customers
use almost none, labels count their stops as well.
"""

from collections.abc import Collection

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, Flags, Floats, Ints, Paths, as_routes
from ctvrp.lexi.network.feasibility import keeps_shift, overloaded, return_time
from ctvrp.lexi.network.network import Network, RouteLimits
from ctvrp.lexi.network.timing import UNTIMED
from ctvrp.lexi.proof.branch import MainResource, Tracking

FIRST_LOAD = "load"
TIME = "time"
"""The names of the first load and the time, beside those of the side resources."""


def tracking_for(
    network: Network,
    limits: RouteLimits,
    needed: Collection[str],
    may_circle: bool,
    has_fixed_costs: bool = False,
) -> Tracking:
    """The resources that labels should track.

    Of those that may be ignored, they track only the `needed`. `may_circle` says that reduced costs can be
    negative, so that only the resources end a path. If those would let it circle for too long, stops are
    counted too.
    """
    load, stops_per_load, could_circle = _binding_load(network, limits)
    sides = _side_resources(network, limits)
    along: MainResource = "load"
    if network.timed:
        stop_times = _least_stop_times(network)
        filling_times = np.asarray(stop_times * stops_per_load)
        has_further_loads = not set(sides) <= {"distance", "shift"}
        starts_without_time = _load_may_do_alone(network, load, filling_times)
        # A label with a side resource carries the time too, and so must compare it.
        if starts_without_time and not needed:
            along = "load alone"
        elif _time_is_scarcer(network, filling_times, has_fixed_costs or has_further_loads):
            along = "time"
            if load == "stops" or not (starts_without_time or FIRST_LOAD in needed):
                load = "none"
                could_circle = True
        if along != "load alone":
            could_circle = could_circle and _allows_circling(stop_times, network.timing.horizon, limits)
    stops_are_limited = network.max_stops <= limits.most_stops and load != "stops"
    counted = stops_are_limited or (may_circle and could_circle)
    tracked = tuple(side for side in sides if side in needed)
    return Tracking(load, counted, along, tracked)


def for_enumeration(network: Network, limits: RouteLimits, tracking: Tracking) -> Tracking:
    """The same tracking with the time and all side resources. They come last, so that no column moves."""
    if tracking.along == "load alone":
        tracking = tracking._replace(along="load")
    return tracking._replace(sides=(*tracking.sides, *_ignored_sides(network, limits, tracking)))


def exceedable(network: Network, limits: RouteLimits, tracking: Tracking) -> list[str]:
    """The resources that the LP's routes may exceed, because labels ignore them.

    Without windows the time is always among them, as late routes may be left from before it was tracked.
    """
    resources = _ignored_sides(network, limits, tracking)
    if tracking.load == "none":
        resources.append(FIRST_LOAD)
    if network.timed and not network.windowed:
        resources.append(TIME)
    return resources


def _ignored_sides(network: Network, limits: RouteLimits, tracking: Tracking) -> list[str]:
    return [side for side in _side_resources(network, limits) if side not in tracking.sides]


def exceeding(network: Network, resource: str, paths: Paths) -> Flags:
    """Which of the routes take more of a resource than there is."""
    if resource == TIME:
        return np.array([return_time(network, route) is None for route in as_routes(paths)], np.bool_)
    if resource == "shift":
        return np.array([not keeps_shift(network, route) for route in as_routes(paths)], np.bool_)
    if resource == "distance":
        legs = np.where(paths[:, :-1] > 0, network.lengths[paths[:, :-1], paths[:, 1:]], 0)
        return np.asarray(network.lengths[0, paths[:, 0]] + legs.sum(axis=1) > network.max_distance)
    kind = 0 if resource == FIRST_LOAD else int(resource.split()[-1]) - 1
    return overloaded(network, paths, kind)


def _load_may_do_alone(network: Network, load: str, filling_times: Floats) -> bool:
    """Whether labels can start without the time: there are no windows, and a day could fill a vehicle.

    Those with a load on board cannot, as their columns include the time.
    """
    is_plain_load = load in ("deliveries", "pickups")
    return is_plain_load and not network.windowed and network.timing.horizon > filling_times.mean()


def _time_is_scarcer(network: Network, filling_times: Floats, loads_bind: bool) -> bool:
    """Whether time is the main resource. `filling_times` fill a vehicle at the pace of each customer.

    It is, unless a mean window is long beside those. But fixed costs fill the vehicles, and further loads
    make halves that were split by time too heavy to join. Where such `loads_bind`, it is only if the whole
    day is too short to fill a vehicle.
    """
    timing = network.timing
    is_reached = network.arcs[:, 1:].any(axis=0)
    if loads_bind and is_reached.any():
        return not timing.horizon > filling_times[is_reached].mean()
    mean_window = np.maximum(timing.closes - timing.opens, 0).mean()
    return not mean_window > tuning.TIME_FIRST * filling_times.mean()


def _side_resources(network: Network, limits: RouteLimits) -> tuple[str, ...]:
    """All that can break a route, beside its stops, its time and its first load. Enumeration relies on it."""
    sides = []
    if network.max_distance < NEVER:
        sides.append("distance")
    if network.timing.shift < NEVER:
        sides.append("shift")
    for kind in range(1, len(network.loads)):
        deliveries, pickups = network.loads[kind]
        loads = {"deliveries": deliveries}
        if network.on_board:
            loads = {"on-board": np.maximum(deliveries, pickups)}
        elif not np.array_equal(deliveries, pickups):
            loads["pickups"] = pickups
        for name, load in loads.items():
            if _heaviest_route(load, limits) > network.capacities[kind]:
                sides.append(f"{name} {kind + 1}")
    return tuple(sides)


def _heaviest_route(load: Ints, limits: RouteLimits) -> int:
    return int(np.sort(load)[-limits.most_stops :].sum())


def _binding_load(network: Network, limits: RouteLimits) -> tuple[str, float, bool]:
    """The load to track, the mean stops that fill a vehicle, and whether it lets paths circle too long.

    If even the heaviest customers fit into one vehicle, the stops take the place of the load.
    """
    deliveries = network.deliveries
    pickups = network.pickups
    loads = [np.maximum(deliveries, pickups)] if network.on_board else [deliveries, pickups]
    if max(_heaviest_route(load, limits) for load in loads) <= network.capacity:
        return "stops", float(limits.most_stops), False
    heavier = "deliveries" if deliveries.sum() >= pickups.sum() else "pickups"
    weight = getattr(network, heavier)[1:]
    load = "on-board" if network.on_board else heavier
    return load, network.capacity / weight.mean(), _allows_circling(weight, network.capacity, limits)


def one_resource(network: Network, limits: RouteLimits, by_time: bool) -> Tracking:
    """Track only the time, or only one load, for the bound of a large problem.

    That is a relaxation, whose labels are far fewer. Stops are still counted if a path could circle.
    """
    if by_time:
        return Tracking(
            "none", _allows_circling(_least_stop_times(network), network.timing.horizon, limits), "time"
        )
    untimed = network._replace(on_board=False, timing=UNTIMED)
    load, counted, *_ = tracking_for(untimed, limits, [FIRST_LOAD], may_circle=True)
    if counted:
        weight = getattr(network, load)[1:]
        if limits.most_stops * weight.mean() <= tuning.FEW_STOPS * network.capacity:
            load = "stops"
        counted = load != "stops" and network.capacity >= tuning.LONGEST_ROUGH_WALK * int(weight.min())
    return Tracking(load, counted, "load alone" if network.timed else "load")


def _least_stop_times(network: Network) -> Ints:
    """The least time that each customer takes, with the way there."""
    timing = network.timing
    shortest_way_in = np.where(network.arcs, timing.duration, timing.horizon).min(axis=0)
    return np.asarray(timing.service + shortest_way_in)[1:]


def _allows_circling(weight: Ints, capacity: int, limits: RouteLimits) -> bool:
    """Whether the customers that use least of a resource could be circled for too long."""
    lightest = np.sort(weight)[: tuning.NEIGHBOURS + 2].tolist()
    many_routes = capacity * len(lightest) >= sum(lightest) * tuning.CIRCLING * limits.most_stops
    return bool(many_routes or capacity >= lightest[0] * tuning.LONGEST_WALK)
