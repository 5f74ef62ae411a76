"""The swap of two routes' tails (2-opt*), which reshapes them as no removal of short strings can."""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import Ints, draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, penalty_with, put, random_below, take
from ctvrp.lexi.network.network import Network


@helper
def swap_tails(network: Network, plan: Plan, random: Ints, centre: int) -> None:
    """Make a near customer follow `centre`, with all that comes after it on its route, or before it.

    That route gets what followed `centre`. The cheapest of a few such swaps is made, even at a loss.
    """
    n = len(network.costs)
    stops = plan.stops
    own = plan.routes[stops[centre].route]
    delivered, picked = loads_from(network, plan, int64(stops[centre].next), True)
    least = np.inf
    chosen = int64(0)
    forwards = True
    for _ in range(tuning.TAIL_TRIALS):
        other = network.nearest[centre, random_below(random, min(n - 1, tuning.TAIL_NEIGHBOURS))]
        stop = stops[other]
        forward = draw(random) < 0.5
        if not stop.served or stop.route == stops[centre].route:
            continue
        route = plan.routes[stop.route]
        delivery, pickup = loads_from(network, plan, other, forward)
        cut = stop.behind if forward else stop.ahead
        parted = stop.previous_node if forward else stop.next_node
        joined = network.costs[centre, other] + network.costs[stops[centre].next_node, parted]
        cost = penalty_with(network, own, delivery - delivered, pickup - picked)
        cost += penalty_with(network, route, delivered - delivery, picked - pickup) - route.penalty
        cost += joined - cut
        if cost < least:
            least = cost
            chosen = other
            forwards = forward
    if chosen:
        place = int64(stops[chosen].previous) if forwards else n + stops[chosen].route
        last = shift(network, plan, chosen, forwards, centre, True)
        shift(network, plan, int64(stops[last].next), True, place, forwards)


@helper
def loads_from(network: Network, plan: Plan, stop: int, forward: bool) -> tuple[int, int]:
    """The deliveries and pickups from this stop to the depot."""
    delivered = 0
    picked = 0
    while stop < len(network.costs):
        delivered += network.deliveries[stop]
        picked += network.pickups[stop]
        stop = plan.stops[stop].next if forward else plan.stops[stop].previous
        plan.totals[0].steps += 1
    return delivered, picked


@helper
def shift(network: Network, plan: Plan, stop: int, forward: bool, place: int, in_order: bool) -> int:
    """Move a route's tail, which starts at `stop`; or, unless `forward`, its head, which ends there.

    The customers are taken from `stop` outwards, and inserted after the stop `place`: in that order if
    `in_order`, and else reversed. Returns the last one moved if `in_order`, and else `place`.
    """
    while stop < len(network.costs):
        following = plan.stops[stop].next if forward else plan.stops[stop].previous
        take(network, plan, stop)
        put(network, plan, stop, place)
        if in_order:
            place = stop
        stop = following
    return place
