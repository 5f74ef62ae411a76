"""The load on board: by how much, at its peak, it exceeds what the vehicle left the depot with.

For each kind of load, each stop knows its route up to it and from it on, so a head and a tail are joined in
constant time.
"""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import int64
from ctvrp.lexi.heuristic.plan import Plan, Records, fields
from ctvrp.lexi.heuristic.ruled.splices import Splice
from ctvrp.lexi.network.network import Network

GAINS = fields(
    gain=np.int64,  # the pickups less the deliveries, up to here
    peak_before=np.int64,  # the greatest gain up to here
    peak_after=np.int64,  # the greatest that the tail adds to the load with which it is reached
)


@helper
def reload(network: Network, gains: Records, plan: Plan, kind: int, head: int, tail: int) -> None:
    """Update the gains of a changed route: forwards after `head`, and backwards before `tail`."""
    n = len(network.costs)
    gain = gains[kind, head].gain
    highest = gains[kind, head].peak_before
    at = plan.stops[head].next
    steps = 0
    while at < n:
        gain += _gain(network, kind, int64(at))
        highest = max(highest, gain)
        gains[kind, at].gain = gain
        gains[kind, at].peak_before = highest
        at = plan.stops[at].next
        steps += 1
    highest = gains[kind, tail].peak_after
    at = plan.stops[tail].previous
    while at < n:
        highest = max(highest + _gain(network, kind, int64(at)), 0)
        gains[kind, at].peak_after = highest
        at = plan.stops[at].previous
        steps += 1
    plan.totals[0].steps += steps // 3


@helper
def peak(network: Network, gains: Records, kind: int, splice: Splice) -> int:
    """The greatest gain on a splice."""
    (head, customer, tail) = splice
    gain = gains[kind, head].gain + _gain(network, kind, customer)
    return int(max(gains[kind, head].peak_before, gain + gains[kind, tail].peak_after))


@helper
def _gain(network: Network, kind: int, customer: int) -> int:
    node = np.uint16(customer)
    return int64(network.loads[kind, 1, node] - network.loads[kind, 0, node])
