"""What a splice costs with each vehicle type."""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import int64
from ctvrp.lexi.heuristic.ruled.fleet import Fleet
from ctvrp.lexi.heuristic.ruled.splices import Splice, node_at
from ctvrp.lexi.heuristic.ruled.tallies import stops_of
from ctvrp.lexi.network.network import Network


@helper
def length_of(fleet: Fleet, vehicle: int, splice: Splice) -> int:
    """The length of a splice, from this type's start to its end."""
    tallies = fleet.tallies
    n = len(tallies.amounts)
    (head, customer, tail) = splice
    before = tallies.heads[np.uint16(head)]
    after = tallies.tails[np.uint16(tail)]
    depot = np.uint16(n + vehicle)
    last = node_at(n, head, vehicle)
    length = fleet.lengths[depot, before.end] + before.length + after.length + fleet.lengths[after.end, depot]
    if customer:
        length += fleet.lengths[last, np.uint16(customer)]
        last = np.uint16(customer)
    return int64(length + fleet.lengths[last, node_at(n, tail, vehicle)])


@helper
def charge_for(fleet: Fleet, vehicle: int, splice: Splice) -> float:
    """What the search charges for a splice of this type, but for penalties."""
    own = fleet.types[np.uint16(vehicle)]
    fixed_cost = own.fixed_cost if stops_of(fleet.tallies, splice) else 0
    return float(fixed_cost + own.weight * length_of(fleet, vehicle, splice))


@helper
def detour_cost(network: Network, fleet: Fleet, vehicle: int, splice: Splice, rate: float) -> float:
    """What its customer adds to a splice at this rate, with the fixed cost if it is alone."""
    n = len(network.costs)
    (head, customer, tail) = splice
    last = node_at(n, head, vehicle)
    node = np.uint16(customer)
    following = node_at(n, tail, vehicle)
    detour = fleet.lengths[last, node] + fleet.lengths[node, following] - fleet.lengths[last, following]
    return float(rate * detour + (fleet.types[np.uint16(vehicle)].fixed_cost if last == following else 0))
