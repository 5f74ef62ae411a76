"""The shift of a vehicle that may leave late, after Vidal, Crainic, Gendreau and Prins (2013).

Its shortest day begins at the last departure that keeps all the windows. That day lasts as long as its
legs, or until the earliest end that the openings allow. This is exact for a route that is on time.
"""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import int64
from ctvrp.lexi.heuristic.plan import Plan
from ctvrp.lexi.heuristic.ruled.lateness import Clock
from ctvrp.lexi.heuristic.ruled.splices import Splice, node_at


@helper
def respan(clock: Clock, plan: Plan, vehicle: int, head: int, tail: int) -> None:
    """Update the spans of a changed route: forwards after `head`, and backwards before `tail`."""
    n = clock.opens.shape[1]
    spans = clock.spans
    last = node_at(n, head, vehicle)
    at = plan.stops[head].next
    steps = 0
    while at < n:
        spans[at].busy_before = spans[last].busy_before + clock.legs[last, at]
        spans[at].leave_by = min(spans[last].leave_by, clock.closes[vehicle, at] - spans[at].busy_before)
        last = at
        at = plan.stops[at].next
        steps += 1
    following = node_at(n, tail, vehicle)
    at = plan.stops[tail].previous
    while at < n:
        spans[at].busy_after = spans[following].busy_after + clock.legs[at, following]
        end = clock.opens[vehicle, at] + spans[at].busy_after
        spans[at].earliest_end = max(spans[following].earliest_end, end)
        following = at
        at = plan.stops[at].previous
        steps += 1
    plan.totals[0].steps += steps // 2


@helper
def overtime(clock: Clock, vehicle: int, splice: Splice) -> float:
    """By how much the shortest day of a splice exceeds the shift."""
    n = clock.opens.shape[1]
    (head, customer, tail) = splice
    last = node_at(n, head, vehicle)
    following = node_at(n, tail, vehicle)
    time = clock.times[last].earliest
    busy = clock.spans[last].busy_before
    leave_by = clock.spans[last].leave_by
    if customer:
        node = np.uint16(customer)
        time = max(time + clock.legs[last, node], clock.opens[vehicle, node])
        busy += clock.legs[last, node]
        leave_by = min(leave_by, clock.closes[vehicle, node] - busy)
        last = node
    after = clock.spans[following]
    busy += clock.legs[last, following]
    leave_by = min(leave_by, clock.times[following].latest - busy)
    end = max(time + clock.legs[last, following] + after.busy_after, after.earliest_end)
    return _beyond_shift(clock, vehicle, busy + after.busy_after, leave_by, end)


@helper
def delay_if_retyped(clock: Clock, plan: Plan, index: int, vehicle: int) -> float:
    """The lateness and overtime of a route under another type, for which its stops' times do not hold."""
    n = clock.opens.shape[1]
    depot = np.uint16(n + vehicle)
    last = depot
    time = int64(0)
    busy = int64(0)
    leave_by = clock.spans[depot].leave_by
    late = 0.0
    at = plan.stops[n + index].next
    while at < n:
        busy += clock.legs[last, at]
        leave_by = min(leave_by, clock.closes[vehicle, at] - busy)
        time = max(time + clock.legs[last, at], clock.opens[vehicle, at])
        late += max(time - clock.closes[vehicle, at], 0)
        time = min(time, clock.closes[vehicle, at])
        last = at
        at = plan.stops[at].next
    plan.totals[0].steps += plan.routes[index].size // 2
    horizon = clock.times[depot].latest
    busy += clock.legs[last, depot]
    end = time + clock.legs[last, depot]
    late += max(end - horizon, 0)
    return late + _beyond_shift(clock, vehicle, busy, min(leave_by, horizon - busy), end)


@helper
def _beyond_shift(clock: Clock, vehicle: int, busy: int, leave_by: int, earliest_end: int) -> float:
    day = max(busy, earliest_end - max(leave_by, 0))
    return float(max(day - clock.shifts[vehicle], 0))
