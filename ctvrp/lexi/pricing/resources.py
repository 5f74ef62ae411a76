"""What a path uses up: a load, its stops and the time. Each only grows, and less of it is never worse.

Where a route differs from its reverse, each customer has two vertices: one for paths from the depot, and
its mirror for paths to the depot, which are walked backwards. The depot is vertex 0 for both.

One resource is the main one, along which labels are sorted into buckets. A label's position is twice its
main resource, less what its own stop takes. At one stop of a route, the positions of the paths from its two
ends sum to at most twice the capacity. So each direction is labelled only up to its `TURN`.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import NEVER, Ints
from ctvrp.lexi.state.network import Limits, Network
from ctvrp.lexi.state.proof import Tracking
from ctvrp.lexi.state.timing import UNTIMED

WEIGHT, TURN, MIRROR, RELEASE, SERVICE, DUE, GAIN, CARRY = range(8)
"""The columns of a vertex: its use of the main resource, the last position of a first half, and its mirror;
the clock before which service cannot start, its length, and the clock by which it ends; and what the stop
adds to the load on board after it, and before it."""
COST, MAIN, STOPS, WORDS = range(4)
"""The columns of a label's figures. What it remembers starts at `WORDS`."""
CLOCK, TOTAL, PEAK = range(-3, 0)
"""The last columns, where there are `extras`. Backwards, the clock is the horizon less the latest start."""
_LATE = NEVER // 4


class Resources(NamedTuple):
    """The main resource is at most `capacity`. Stops, each counted as `step`, are at most `most_stops`.

    `step` is 0 unless paths could circle for too long. With 3 `extras`, the clock is at most `horizon`,
    and the peak load at most `hold`.
    """

    vertices: Ints
    durations: Ints
    """By arc; empty where nothing needs them."""
    capacity: int
    step: int
    most_stops: int
    by_time: bool
    extras: int
    horizon: int
    hold: int


def tracking_for(network: Network, limits: Limits, loaded: bool, may_circle: bool) -> Tracking:
    """`may_circle` says that reduced costs can be negative, so that only the resources end a path.

    Where time is the scarcer resource, the load is ignored until `loaded` asks for it.
    """
    loads = network.deliveries, network.pickups
    sizes = (np.maximum(*loads),) if network.on_board else loads
    if max(np.sort(load)[-limits.most_stops :].sum() for load in sizes) <= network.capacity:
        load, endless, stops = "stops", False, float(limits.most_stops)
    else:
        load = "deliveries" if loads[0].sum() >= loads[1].sum() else "pickups"
        weight = getattr(network, load)[1:]
        endless, stops = _endless(weight, network.capacity, limits), network.capacity / weight.mean()
        load = "on-board" if network.on_board else load
    if not network.timed:
        return Tracking(load, may_circle and endless, "load")
    (*_, opens, closes, horizon), pace = network.timing, _pace(network)
    if np.maximum(closes - opens, 0).mean() > tuning.TIME_FIRST * stops * pace.mean():
        return Tracking(load, may_circle and endless and _endless(pace, horizon, limits), "load")
    if load == "stops" or not loaded:
        load, endless = "none", True
    return Tracking(load, may_circle and endless and _endless(pace, horizon, limits), "time")


def one_resource(network: Network, limits: Limits, by_time: bool) -> Tracking:
    """The time or one load, and nothing else. That is a relaxation, whose labels are far fewer."""
    if by_time:
        return Tracking("none", _endless(_pace(network), network.timing.horizon, limits), "time")
    untimed = network._replace(on_board=False, timing=UNTIMED)
    load, counted, _ = tracking_for(untimed, limits, loaded=True, may_circle=True)
    if counted:
        weight = getattr(network, load)[1:]
        if limits.most_stops * weight.mean() <= tuning.FEW_STOPS * network.capacity:
            load = "stops"
        counted = load != "stops" and network.capacity >= tuning.LONGEST_ROUGH_WALK * int(weight.min())
    return Tracking(load, counted, "load alone" if network.timed else "load")


def _pace(network: Network) -> Ints:
    """The least time that each customer takes, with the way there."""
    duration, service, _, _, horizon = network.timing
    return np.asarray(service + np.where(network.arcs, duration, horizon).min(axis=0))[1:]


def _endless(weight: Ints, capacity: int, limits: Limits) -> bool:
    """Whether the customers that use least of a resource could be circled for too long."""
    lightest = np.sort(weight)[: tuning.NEIGHBOURS + 2].tolist()
    many_routes = capacity * len(lightest) >= sum(lightest) * tuning.CIRCLING * limits.most_stops
    return bool(many_routes or capacity >= lightest[0] * tuning.LONGEST_WALK)


def resources_of(network: Network, limits: Limits, tracking: Tracking, balance: float) -> Resources:
    """Without the arcs' durations. `balance` is the share of the positions that is labelled forwards."""
    n, load, by_time = len(network.distance), tracking.load, tracking.along == "time"
    vertices = np.zeros((2 * n - 1 if network.directed else n, CARRY + 1), np.int64)
    forward, backward, hold = vertices[:n], vertices[n:], network.capacity
    if load == "stops":
        forward[1:, GAIN:], hold = 1, limits.most_stops
    elif load == "on-board":
        forward[:, GAIN], forward[:, CARRY] = network.pickups, network.deliveries
    elif load != "none":
        forward[:, GAIN] = forward[:, CARRY] = getattr(network, load)
    _, service, opens, closes, horizon = network.timing
    capacity = horizon if by_time else hold
    forward[:, TURN], forward[:, MIRROR] = capacity, np.arange(n)
    if network.directed:
        backward[:, GAIN], backward[:, CARRY] = forward[1:, CARRY], forward[1:, GAIN]
        backward[:, MIRROR], forward[1:, MIRROR] = np.arange(1, n), np.arange(n, 2 * n - 1)
        forward[:, TURN] = middle = min(int(2 * capacity * balance), 2 * capacity)
        backward[:, TURN] = 2 * capacity - middle
    if network.timed:
        forward[:, RELEASE], forward[:, DUE] = opens, np.minimum(closes + service, horizon)
        backward[:, RELEASE], backward[:, DUE] = (horizon - closes - service)[1:], horizon - opens[1:]
        forward[:, SERVICE], backward[:, SERVICE] = service, service[1:]
    vertices[:, WEIGHT] = vertices[:, SERVICE if by_time else GAIN]
    extras = 3 * (load == "on-board" or (network.timed and load != "none" and tracking.along != "load alone"))
    step, durations = int(tracking.counted), np.zeros(0, np.int64)
    return Resources(vertices, durations, capacity, step, limits.most_stops, by_time, extras, horizon, hold)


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
    probe[MAIN] = label[MAIN] = main_after(resources, parent, arc, target)
    probe[STOPS] = label[STOPS] = parent[STOPS] + resources.step
    if resources.extras:
        vertex = resources.vertices[target]
        probe[CLOCK] = label[CLOCK] = _clock_after(resources, parent[CLOCK], arc, target)
        probe[TOTAL] = label[TOTAL] = parent[TOTAL] + vertex[GAIN]
        probe[PEAK] = label[PEAK] = max(parent[PEAK] + vertex[CARRY], label[TOTAL])


@helper
def main_left(resources: Resources, label: Ints, arc: int) -> int:
    """What the route's other half may use of the main resource, beyond the arc."""
    return int(resources.capacity - label[MAIN] - (resources.durations[arc] if resources.by_time else 0))


@helper
def leave_room(resources: Resources, label: Ints, arc: int, probe: Ints) -> None:
    """Give the probe what the other half may use of each. Either half's peak meets the other's total."""
    probe[MAIN], probe[STOPS] = main_left(resources, label, arc), resources.most_stops - label[STOPS]
    if resources.extras:
        probe[CLOCK] = resources.horizon - label[CLOCK] - resources.durations[arc]
        probe[TOTAL], probe[PEAK] = resources.hold - label[PEAK], resources.hold - label[TOTAL]


@helper
def extras_exceed(label: Ints, probe: Ints) -> bool:
    return bool((label[CLOCK] > probe[CLOCK]) | (label[TOTAL] > probe[TOTAL]) | (label[PEAK] > probe[PEAK]))
