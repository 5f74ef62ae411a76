"""What a path uses up: loads, stops, distance and time. Each only grows, and less is never worse.

Where a route differs from its reverse, each customer has two vertices: one for paths from the depot, and
its mirror for paths to the depot, which are walked backwards. The depot is vertex 0 for both.

One resource is the main one, along which labels are sorted into buckets. A label's position is twice its
main resource, less what its own stop takes. At one stop of a route, the positions of the paths from its two
ends sum to at most twice the capacity. So each direction is labelled only up to its `TURN`.

Put another way, a position is twice the main resource halfway through the stop. On an undirected problem, the
turn is where that reaches half the capacity.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, Ints
from ctvrp.lexi.network.network import Network, RouteLimits
from ctvrp.lexi.proof.branch import Tracking

WEIGHT, TURN, MIRROR, RELEASE, SERVICE, DUE, GAIN, CARRY, LEAST_LEAD, FURTHER_LOADS = range(10)
"""The columns of a vertex.

- `WEIGHT`: what a stop there uses of the main resource.
- `TURN`: the last position at which the first half of a route can end there.
- `MIRROR`: the same customer's vertex in the other direction.
- `RELEASE`, `SERVICE`, `DUE`: the earliest start of service, its length, and its latest end.
- `GAIN`, `CARRY`: what the stop adds to the load on board after it, and before it.
- `LEAST_LEAD`: the `LEAD` with which a path in this direction starts.
- From `FURTHER_LOADS` on, the `GAIN` and `CARRY` of each further load.
"""
COST, MAIN, STOPS, WORDS = range(4)
"""The columns of a label's figures. What it remembers starts at `WORDS`."""
NO_SECOND = COST
"""In place of the column of a second resource, where there is none or there are several."""
CLOCK, TOTAL, PEAK = range(-3, 0)
"""The last columns, where there are `extras`.

- `CLOCK`: when the last service ends. Backwards, it is the horizon less the latest start.
- `TOTAL`: the sum of the stops' `GAIN`, which is on board at the path's end.
- `PEAK`: the greatest load on board along the path, from its own stops alone.
"""
FIRST_EXTRAS = 3
DISTANCE, DURATION, LEAD = range(-6, -3)
"""The columns before those, where a label has side resources. One that is not tracked stays 0.

- `DISTANCE`: the length of the path.
- `DURATION`: the least time that the path takes, if it leaves as late as it may.
- `LEAD`: how long before the horizon that latest departure is (Vidal, Crainic, Gendreau and Prins, 2013).

Before them stand the `TOTAL` and `PEAK` of each further load.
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
    """How many columns a label has after its words: none, `FIRST_EXTRAS`, or those and the side resources."""
    horizon: int
    """The limit on `CLOCK`."""
    hold: int
    """The limit on `PEAK`."""
    lengths: Ints
    """By arc, where there are side resources."""
    max_distance: int
    shift: int
    """The limit on `DURATION`. This and `max_distance` are `NEVER` if they are not tracked."""
    holds: Ints
    """The limit on each further load."""
    compared: Ints
    """The columns of the other resources that limit a path, without those that only repeat another."""
    second: int
    """The column of the only such resource, if that is `STOPS`, `CLOCK` or `TOTAL`. Else `NO_SECOND`."""
    level_bits: int
    """The second resource, shifted right by this many bits, is a path's level."""
    levels: int
    """The number of levels. It is 1 where there is no second resource."""


def resources_of(network: Network, limits: RouteLimits, tracking: Tracking, balance: float) -> Resources:
    """The resources, without what goes by arc. `balance` is the share that is labelled forwards."""
    n = len(network.costs)
    load = tracking.load
    by_time = tracking.along == "time"
    timing = network.timing
    hold = limits.most_stops if load == "stops" else network.capacity
    capacity = timing.horizon if by_time else hold
    further = [side.split() for side in tracking.sides if side not in ("distance", "shift")]
    vertices = np.zeros((2 * n - 1 if network.directed else n, FURTHER_LOADS + 2 * len(further)), np.int64)
    forward = vertices[:n]
    backward = vertices[n:]

    if load == "stops":
        vertices[1:, [GAIN, CARRY]] = 1
    elif load != "none":
        _write_load(network, load, 0, vertices[:, GAIN : CARRY + 1])
    for at, (name, kind) in enumerate(further):
        first = FURTHER_LOADS + 2 * at
        _write_load(network, name, int(kind) - 1, vertices[:, first : first + 2])

    if network.directed:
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
        forward[1:, LEAST_LEAD] = timing.horizon - timing.last_departure

    vertices[:, WEIGHT] = vertices[:, SERVICE if by_time else GAIN]
    load_and_time = network.timed and load != "none" and tracking.along != "load alone"
    extras = FIRST_EXTRAS if load == "on-board" or load_and_time else 0
    if tracking.sides:
        extras = -DISTANCE + 2 * len(further)
    compared = _compared(network, tracking, further)
    second, second_limit = _second_resource(
        compared, {STOPS: limits.most_stops, CLOCK: timing.horizon, TOTAL: hold}
    )
    level_bits = (second_limit // tuning.LEVELS).bit_length()
    return Resources(
        vertices=vertices,
        durations=np.zeros(0, np.int64),
        capacity=capacity,
        step=1 if tracking.counted else 0,
        most_stops=limits.most_stops,
        by_time=by_time,
        extras=extras,
        horizon=timing.horizon,
        hold=hold,
        lengths=np.zeros(0, np.int64),
        max_distance=network.max_distance if "distance" in tracking.sides else NEVER,
        shift=timing.shift if "shift" in tracking.sides else NEVER,
        holds=np.array([network.capacities[int(kind) - 1] for _, kind in further], np.int64),
        compared=compared,
        second=second,
        level_bits=level_bits,
        levels=(second_limit >> level_bits) + 1,
    )


def _second_resource(compared: Ints, limits: dict[int, int]) -> tuple[int, int]:
    """The column and limit of the only resource beside the main one, if it is among the `limits`."""
    if len(compared) == 1 and int(compared[0]) in limits:
        return int(compared[0]), limits[int(compared[0])]
    return NO_SECOND, 0


def _compared(network: Network, tracking: Tracking, further: list[list[str]]) -> Ints:
    """A load's `PEAK` equals its `TOTAL`, unless it is the load on board."""
    columns = [STOPS] if tracking.counted else []
    if tracking.along == "load" and network.timed:
        columns.append(CLOCK)
    if tracking.load == "on-board":
        columns += [TOTAL, PEAK]
    elif tracking.along == "time" and tracking.load != "none":
        columns.append(TOTAL)
    if "distance" in tracking.sides:
        columns.append(DISTANCE)
    if "shift" in tracking.sides:
        columns += [DURATION, LEAD]
    for at, (name, _) in enumerate(further):
        total = DISTANCE - 2 * at - 2
        columns += [total, total + 1] if name == "on-board" else [total]
    return np.array(columns, np.int64)


def _write_load(network: Network, name: str, kind: int, columns: Ints) -> None:
    """Fill two columns by vertex with a load's `GAIN` and `CARRY`. Backwards, the two change places."""
    deliveries, pickups = network.loads[kind]
    n = len(deliveries)
    columns[:n, 0] = deliveries if name == "deliveries" else pickups
    columns[:n, 1] = pickups if name == "pickups" else deliveries
    if network.directed:
        columns[n:] = columns[1:n, ::-1]


@helper
def main_after(resources: Resources, label: Ints, arc: int, target: int) -> int:
    """The main resource once the label has served the arc's target. Above the capacity, it cannot."""
    vertex = resources.vertices[target]
    if resources.extras:
        peak = max(label[PEAK] + vertex[CARRY], label[TOTAL] + vertex[GAIN])
        if peak > resources.hold or _clock_after(resources, label[CLOCK], arc, target) == _LATE:
            return _LATE
        if resources.extras > FIRST_EXTRAS and _exceeds_a_side(resources, label, arc, target):
            return _LATE
    return least_main_after(resources, label[MAIN], arc, target)


@helper
def least_main_after(resources: Resources, main: int, arc: int, target: int) -> int:
    """The same for a label that has used this much of the main resource, if no other resource stops it."""
    if resources.by_time:
        return _clock_after(resources, main, arc, target)
    return int(main + resources.vertices[target, WEIGHT])


@helper
def second_after(resources: Resources, label: Ints, arc: int, target: int) -> int:
    """The second resource after a feasible extension; 0 if there is none."""
    if resources.second == NO_SECOND:
        return 0
    if resources.second == STOPS:
        return int(label[STOPS] + resources.step)
    if resources.second == TOTAL:
        return int(label[TOTAL] + resources.vertices[target, GAIN])
    return _clock_after(resources, label[CLOCK], arc, target)


@helper
def is_past_turn(resources: Resources, node: int, main: int) -> bool:
    """Whether a path to the vertex that has used this much is too long for the first half of a route."""
    return bool(2 * main - resources.vertices[node, WEIGHT] > resources.vertices[node, TURN])


@helper
def _clock_after(resources: Resources, clock: int, arc: int, target: int) -> int:
    vertex = resources.vertices[target]
    clock = max(clock + resources.durations[arc], vertex[RELEASE]) + vertex[SERVICE]
    return clock if clock <= vertex[DUE] else _LATE


@helper
def _further_total(load: int) -> int:
    """The column of a further load's `TOTAL`. Its `PEAK` is the next."""
    return DISTANCE - 2 * load - 2


@helper
def _duration_after(resources: Resources, label: Ints, arc: int, target: int) -> int:
    """The path waits if even its latest departure brings it to the target before that opens."""
    vertex = resources.vertices[target]
    latest_departure = resources.horizon - max(label[LEAD], vertex[LEAST_LEAD])
    until_service = max(label[DURATION] + resources.durations[arc], vertex[RELEASE] - latest_departure)
    return int(until_service + vertex[SERVICE])


@helper
def _further_peak(resources: Resources, label: Ints, target: int, load: int) -> int:
    total = _further_total(load)
    gain = resources.vertices[target, FURTHER_LOADS + 2 * load]
    carry = resources.vertices[target, FURTHER_LOADS + 2 * load + 1]
    return int(max(label[total + 1] + carry, label[total] + gain))


@helper
def _exceeds_a_side(resources: Resources, label: Ints, arc: int, target: int) -> bool:
    """Whether serving the arc's target takes more of a side resource than there is."""
    exceeds = label[DISTANCE] + resources.lengths[arc] > resources.max_distance
    exceeds |= _duration_after(resources, label, arc, target) > resources.shift
    for load in range(len(resources.holds)):
        exceeds |= _further_peak(resources, label, target, load) > resources.holds[load]
    return bool(exceeds)


@helper
def use_up_sides(resources: Resources, parent: Ints, arc: int, target: int, label: Ints) -> None:
    """Give the label its side resources after the arc."""
    vertex = resources.vertices[target]
    label[DISTANCE] = parent[DISTANCE] + resources.lengths[arc]
    label[DURATION] = 0
    label[LEAD] = 0
    if resources.shift < NEVER:
        label[DURATION] = _duration_after(resources, parent, arc, target)
        latest_departure = vertex[DUE] - vertex[SERVICE] - resources.durations[arc] - parent[DURATION]
        label[LEAD] = max(parent[LEAD], vertex[LEAST_LEAD], resources.horizon - latest_departure)
    for load in range(len(resources.holds)):
        total = _further_total(load)
        label[total] = parent[total] + vertex[FURTHER_LOADS + 2 * load]
        label[total + 1] = _further_peak(resources, parent, target, load)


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
        if resources.extras > FIRST_EXTRAS:
            use_up_sides(resources, parent, arc, target, label)
        for column in range(len(label) - resources.extras, len(label)):
            probe[column] = label[column]


@helper
def main_left(resources: Resources, main: int, arc: int) -> int:
    """What the route's other half may use of the main resource, if the first uses `main` before the arc."""
    return int(resources.capacity - main - (resources.durations[arc] if resources.by_time else 0))


@helper
def leave_room(resources: Resources, label: Ints, arc: int, target: int, probe: Ints) -> None:
    """Give the probe what the route's other half may use of each resource.

    The peak load of either half must fit beside the total load of the other. The shift must hold the two
    halves' durations, and the time from the first half's latest departure to the second's earliest end.
    """
    probe[MAIN] = main_left(resources, label[MAIN], arc)
    probe[STOPS] = resources.most_stops - label[STOPS]
    if resources.extras:
        probe[CLOCK] = resources.horizon - label[CLOCK] - resources.durations[arc]
        probe[TOTAL] = resources.hold - label[PEAK]
        probe[PEAK] = resources.hold - label[TOTAL]
    if resources.extras > FIRST_EXTRAS:
        lead = max(label[LEAD], resources.vertices[target, LEAST_LEAD])
        probe[DISTANCE] = resources.max_distance - label[DISTANCE] - resources.lengths[arc]
        probe[DURATION] = resources.shift - label[DURATION] - resources.durations[arc]
        probe[LEAD] = resources.shift + resources.horizon - lead
        for load in range(len(resources.holds)):
            total = _further_total(load)
            probe[total] = resources.holds[load] - label[total + 1]
            probe[total + 1] = resources.holds[load] - label[total]
