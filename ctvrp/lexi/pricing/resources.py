"""What a path uses up: a load, its stops and the time. Each only grows, and less of it is never worse.

Where a route differs from its reverse, each customer has two vertices: one for paths from the depot, and
its mirror for paths to the depot, which are walked backwards. The depot is vertex 0 for both.

One resource is the main one, along which labels are sorted into buckets. A label's position is twice its
main resource, less what its own stop takes. At one stop of a route, the positions of the paths from its two
ends sum to at most twice the capacity. So each direction is labelled only up to its `TURN`.

Put another way, a position is twice the main resource halfway through the stop. On an undirected problem, the
turn is where that reaches half the capacity.

A path circles when it repeats a cycle that its ng-sets allow. Only the resources end that, so where customers
use almost none, labels count their stops as well.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, Ints
from ctvrp.lexi.network.network import Network, RouteLimits
from ctvrp.lexi.network.timing import UNTIMED
from ctvrp.lexi.proof.branch import Tracking

WEIGHT, TURN, MIRROR, RELEASE, SERVICE, DUE, GAIN, CARRY = range(8)
"""The columns of a vertex.

- `WEIGHT`: what a stop there uses of the main resource.
- `TURN`: the last position at which the first half of a route can end there.
- `MIRROR`: the same customer's vertex in the other direction.
- `RELEASE`, `SERVICE`, `DUE`: the earliest start of service, its length, and its latest end.
- `GAIN`, `CARRY`: what the stop adds to the load on board after it, and before it.
"""
COST, MAIN, STOPS, WORDS = range(4)
"""The columns of a label's figures. What it remembers starts at `WORDS`."""
CLOCK, TOTAL, PEAK = range(-3, 0)
"""The last columns, where there are `extras`.

- `CLOCK`: when the last service ends. Backwards, it is the horizon less the latest start.
- `TOTAL`: the sum of the stops' `GAIN`, which is on board at the path's end.
- `PEAK`: the greatest load on board along the path, from its own stops alone.
"""
_LATE = NEVER // 4
"""The main resource of an extension that breaks a rule."""


class Resources(NamedTuple):
    """How labels use each resource, and its limit."""

    vertices: Ints
    durations: Ints
    """By arc; empty where nothing needs them."""
    capacity: int
    """The limit on the main resource."""
    step: int
    """What each stop adds to a label's `STOPS`. It is 0 unless paths could circle for too long."""
    most_stops: int
    by_time: bool
    """Whether the main resource is the time."""
    extras: int
    """3 if labels have the columns `CLOCK`, `TOTAL` and `PEAK`, and else 0."""
    horizon: int
    """The limit on `CLOCK`."""
    hold: int
    """The limit on `PEAK`."""


def tracking_for(network: Network, limits: RouteLimits, needs_load: bool, may_circle: bool) -> Tracking:
    """The resources that labels should track.

    Where time is the scarcer resource, the load is ignored unless `needs_load`. `may_circle` says that
    reduced costs can be negative, so that only the resources end a path. If those would let it circle
    for too long, stops are counted too.
    """
    load, stops_per_load, load_is_loose = _binding_load(network, limits)
    if not network.timed:
        return Tracking(load, may_circle and load_is_loose, "load")
    timing = network.timing
    stop_times = _least_stop_times(network)
    time_is_loose = _allows_circling(stop_times, timing.horizon, limits)
    # The load is the main resource if a mean window is long beside the time that it takes to fill a vehicle.
    mean_window = np.maximum(timing.closes - timing.opens, 0).mean()
    if mean_window > tuning.TIME_FIRST * stops_per_load * stop_times.mean():
        return Tracking(load, may_circle and load_is_loose and time_is_loose, "load")
    if load == "stops" or not needs_load:
        return Tracking("none", may_circle and time_is_loose, "time")
    return Tracking(load, may_circle and load_is_loose and time_is_loose, "time")


def _binding_load(network: Network, limits: RouteLimits) -> tuple[str, float, bool]:
    """The load to track, the mean stops that fill a vehicle, and whether it lets paths circle too long.

    If even the heaviest customers fit into one vehicle, the stops take the place of the load.
    """
    deliveries = network.deliveries
    pickups = network.pickups
    loads = [np.maximum(deliveries, pickups)] if network.on_board else [deliveries, pickups]
    heaviest_route = max(np.sort(load)[-limits.most_stops :].sum() for load in loads)
    if heaviest_route <= network.capacity:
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
    load, counted, _ = tracking_for(untimed, limits, needs_load=True, may_circle=True)
    if counted:
        weight = getattr(network, load)[1:]
        if limits.most_stops * weight.mean() <= tuning.FEW_STOPS * network.capacity:
            load = "stops"
        counted = load != "stops" and network.capacity >= tuning.LONGEST_ROUGH_WALK * int(weight.min())
    return Tracking(load, counted, "load alone" if network.timed else "load")


def _least_stop_times(network: Network) -> Ints:
    """The least time that each customer takes, with the way there."""
    duration, service, _, _, horizon = network.timing
    return np.asarray(service + np.where(network.arcs, duration, horizon).min(axis=0))[1:]


def _allows_circling(weight: Ints, capacity: int, limits: RouteLimits) -> bool:
    """Whether the customers that use least of a resource could be circled for too long."""
    lightest = np.sort(weight)[: tuning.NEIGHBOURS + 2].tolist()
    many_routes = capacity * len(lightest) >= sum(lightest) * tuning.CIRCLING * limits.most_stops
    return bool(many_routes or capacity >= lightest[0] * tuning.LONGEST_WALK)


def resources_of(network: Network, limits: RouteLimits, tracking: Tracking, balance: float) -> Resources:
    """The resources, without the arcs' durations. `balance` is the share that is labelled forwards."""
    n = len(network.distance)
    load = tracking.load
    by_time = tracking.along == "time"
    timing = network.timing
    hold = limits.most_stops if load == "stops" else network.capacity
    capacity = timing.horizon if by_time else hold
    vertices = np.zeros((2 * n - 1 if network.directed else n, CARRY + 1), np.int64)
    forward = vertices[:n]
    backward = vertices[n:]

    if load == "stops":
        forward[1:, GAIN] = 1
        forward[1:, CARRY] = 1
    elif load == "on-board":
        forward[:, GAIN] = network.pickups
        forward[:, CARRY] = network.deliveries
    elif load != "none":
        forward[:, GAIN] = getattr(network, load)
        forward[:, CARRY] = getattr(network, load)

    if network.directed:
        backward[:, GAIN] = forward[1:, CARRY]
        backward[:, CARRY] = forward[1:, GAIN]
        forward[1:, MIRROR] = np.arange(n, 2 * n - 1)
        backward[:, MIRROR] = np.arange(1, n)
        middle = min(int(2 * capacity * balance), 2 * capacity)
        forward[:, TURN] = middle
        backward[:, TURN] = 2 * capacity - middle
    else:
        forward[:, MIRROR] = np.arange(n)
        forward[:, TURN] = capacity

    if network.timed:
        forward[:, RELEASE] = timing.opens
        forward[:, SERVICE] = timing.service
        forward[:, DUE] = np.minimum(timing.closes + timing.service, timing.horizon)
        backward[:, RELEASE] = (timing.horizon - timing.closes - timing.service)[1:]
        backward[:, SERVICE] = timing.service[1:]
        backward[:, DUE] = timing.horizon - timing.opens[1:]

    vertices[:, WEIGHT] = vertices[:, SERVICE if by_time else GAIN]
    load_and_time = network.timed and load != "none" and tracking.along != "load alone"
    return Resources(
        vertices=vertices,
        durations=np.zeros(0, np.int64),
        capacity=capacity,
        step=1 if tracking.counted else 0,
        most_stops=limits.most_stops,
        by_time=by_time,
        extras=3 if load == "on-board" or load_and_time else 0,
        horizon=timing.horizon,
        hold=hold,
    )


@helper
def main_after(resources: Resources, label: Ints, arc: int, target: int) -> int:
    """The main resource once the label has served the arc's target. Above the capacity, it cannot."""
    vertex = resources.vertices[target]
    if resources.extras:
        peak = max(label[PEAK] + vertex[CARRY], label[TOTAL] + vertex[GAIN])
        if peak > resources.hold or _clock_after(resources, label[CLOCK], arc, target) == _LATE:
            return _LATE
    if resources.by_time:
        return _clock_after(resources, label[MAIN], arc, target)
    return int(label[MAIN] + vertex[WEIGHT])


@helper
def _clock_after(resources: Resources, clock: int, arc: int, target: int) -> int:
    vertex = resources.vertices[target]
    clock = max(clock + resources.durations[arc], vertex[RELEASE]) + vertex[SERVICE]
    return clock if clock <= vertex[DUE] else _LATE


@helper
def use_up(resources: Resources, parent: Ints, arc: int, target: int, label: Ints, probe: Ints) -> None:
    """Give the label its resources after the arc, and the probe the same."""
    label[MAIN] = main_after(resources, parent, arc, target)
    label[STOPS] = parent[STOPS] + resources.step
    probe[MAIN] = label[MAIN]
    probe[STOPS] = label[STOPS]
    if resources.extras:
        vertex = resources.vertices[target]
        label[CLOCK] = _clock_after(resources, parent[CLOCK], arc, target)
        label[TOTAL] = parent[TOTAL] + vertex[GAIN]
        label[PEAK] = max(parent[PEAK] + vertex[CARRY], label[TOTAL])
        probe[CLOCK] = label[CLOCK]
        probe[TOTAL] = label[TOTAL]
        probe[PEAK] = label[PEAK]


@helper
def main_left(resources: Resources, label: Ints, arc: int) -> int:
    """What the route's other half may use of the main resource, beyond the arc."""
    return int(resources.capacity - label[MAIN] - (resources.durations[arc] if resources.by_time else 0))


@helper
def leave_room(resources: Resources, label: Ints, arc: int, probe: Ints) -> None:
    """Give the probe what the route's other half may use of each resource.

    The peak load of either half must fit beside the total load of the other.
    """
    probe[MAIN] = main_left(resources, label, arc)
    probe[STOPS] = resources.most_stops - label[STOPS]
    if resources.extras:
        probe[CLOCK] = resources.horizon - label[CLOCK] - resources.durations[arc]
        probe[TOTAL] = resources.hold - label[PEAK]
        probe[PEAK] = resources.hold - label[TOTAL]


@helper
def extras_exceed(label: Ints, probe: Ints) -> bool:
    """Whether the label is later than the probe, or has a greater total or peak load."""
    return bool((label[CLOCK] > probe[CLOCK]) | (label[TOTAL] > probe[TOTAL]) | (label[PEAK] > probe[PEAK]))
