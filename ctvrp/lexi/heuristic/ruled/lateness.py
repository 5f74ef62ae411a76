"""Windows, the shift and missing roads, all measured as time warp, after Nagata, Bräysy and Dullaert (2010).

A vehicle that comes too late is put back to the closing time, and its lateness is the sum of those jumps.
A missing road is one that takes longer than the day. Each stop knows its route up to it and from it on,
so a head and a tail are joined in constant time. What it knows holds for the type that drives it now, and is
an estimate for any other.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import NEVER, Flags, Ints, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, Records, fields
from ctvrp.lexi.heuristic.ruled.splices import Splice, enter_table, node_at
from ctvrp.lexi.network.network import Networks
from ctvrp.lexi.network.timing import Timing

_TIMES = fields(
    earliest=np.int64,  # when service starts
    late_before=np.float64,  # the lateness up to here; a float, since a sum of many days can be vast
    latest=np.int64,  # the last start that adds no lateness to the tail
    late_after=np.float64,  # the lateness that the tail has even so
)
_SPANS = fields(
    busy_before=np.int64,  # the legs up to here, without waiting
    leave_by=np.int64,  # the last departure that is in time up to here
    busy_after=np.int64,  # the legs from here on
    earliest_end=np.int64,  # of the route, for the openings from here on
)


class Clock(NamedTuple):
    """The times that the annealing works with. Node n + t is the depot of type t."""

    legs: Ints
    """From the start of service at one node to the arrival at the next. Empty if nothing can be late."""
    opens: Ints
    closes: Ints
    """By type and customer."""
    shifts: Ints
    """By type: the longest day of a vehicle that may leave late, or `NEVER`."""
    unit: int
    """The lateness that a price is for."""
    times: Records
    spans: Records
    """By node. Only `overtime.py` needs the spans."""


def new_clock(networks: Networks, servable: Flags) -> Clock:
    """`servable` goes by type and node. An arc counts as missing only between nodes that are."""
    types, n = servable.shape
    timings = _timings(networks)
    day = max(timing.horizon for timing in timings)
    legs = np.zeros((n + types, n + types), np.int64)
    missing = np.zeros(legs.shape, np.bool_)
    mean_leg = 0.0
    for vehicle, (network, timing) in enumerate(zip(networks.by_type, timings, strict=True)):
        own_legs = timing.service[:, None] + timing.duration
        in_time = timing.opens[:, None] + own_legs <= timing.closes
        no_road = ~network.arcs & in_time & np.outer(servable[vehicle], servable[vehicle])
        no_road[1:, 1:] |= missing[1:n, 1:n]
        enter_table(legs, own_legs, vehicle)
        enter_table(missing, no_road, vehicle)
        mean_leg = max(mean_leg, own_legs.mean())
    legs[missing] = day + 1
    np.fill_diagonal(legs, 0)

    times = np.zeros(n + types, _TIMES)
    times["latest"][n:] = [timing.horizon for timing in timings]
    spans = np.zeros(n + types, _SPANS)
    spans["leave_by"][n:] = [max(timing.last_departure, 0) for timing in timings]
    can_be_late = any(network.timed for network in networks.by_type) or legs.any()
    return Clock(
        legs if can_be_late else np.zeros((0, 0), np.int64),
        np.array([timing.opens for timing in timings]),
        np.array([timing.closes for timing in timings]),
        np.array([timing.shift for timing in timings]),
        min(day, int(tuning.LATE_LEGS * mean_leg)),
        times,
        spans,
    )


def _timings(networks: Networks) -> list[Timing]:
    """By type. One without times gets the durations of another, if any has them, and a day that is ample."""
    n = len(networks.relaxed.costs)
    durations = [network.timing.duration for network in networks.by_type if network.timed]
    duration = durations[0] if durations else np.zeros((n, n), np.int64)
    horizon = int(duration.max(axis=1).sum())
    zeros = np.zeros(n, np.int64)
    ample = Timing(duration, zeros, zeros, zeros + horizon, horizon, NEVER, horizon)
    return [network.timing if network.timed else ample for network in networks.by_type]


@helper
def retime(clock: Clock, plan: Plan, vehicle: int, head: int, tail: int) -> None:
    """Update the times of a changed route: forwards after `head`, and backwards before `tail`."""
    n = clock.opens.shape[1]
    row = np.uint16(vehicle)
    last = node_at(n, head, vehicle)
    time = clock.times[last].earliest
    late = clock.times[last].late_before
    at = plan.stops[head].next
    steps = 0
    while at < n:
        time = max(time + clock.legs[last, at], clock.opens[row, at])
        late += max(time - clock.closes[row, at], 0)
        time = min(time, clock.closes[row, at])
        clock.times[at].earliest = time
        clock.times[at].late_before = late
        last = at
        at = plan.stops[at].next
        steps += 1
    following = node_at(n, tail, vehicle)
    time = clock.times[following].latest
    late = clock.times[following].late_after
    at = plan.stops[tail].previous
    while at < n:
        time = min(time - clock.legs[at, following], clock.closes[row, at])
        late += max(clock.opens[row, at] - time, 0)
        time = max(time, clock.opens[row, at])
        clock.times[at].latest = time
        clock.times[at].late_after = late
        following = at
        at = plan.stops[at].previous
        steps += 1
    plan.totals[0].steps += steps // 2


@helper
def lateness(clock: Clock, vehicle: int, splice: Splice) -> float:
    """The time warp of a splice."""
    n = clock.opens.shape[1]
    (head, customer, tail) = splice
    last = node_at(n, head, vehicle)
    following = node_at(n, tail, vehicle)
    before = clock.times[last]
    after = clock.times[following]
    time = before.earliest
    late = int64(0)
    if customer:
        row = np.uint16(vehicle)
        node = np.uint16(customer)
        time = max(time + clock.legs[last, node], clock.opens[row, node])
        late = max(time - clock.closes[row, node], 0)
        time -= late
        last = node
    late += max(time + clock.legs[last, following] - after.latest, 0)
    return float(before.late_before + late + after.late_after)
