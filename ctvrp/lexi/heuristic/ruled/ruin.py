"""The first half of a move under rules. Routes may be reversed, split, crossed or retyped as strings go."""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import Ints, draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, put, random_below, take
from ctvrp.lexi.heuristic.ruin import Queue, choose_centre, fill_queue
from ctvrp.lexi.heuristic.ruled.fleet import Fleet, draw_type
from ctvrp.lexi.heuristic.ruled.penalties import penalties_as, weigh_changes
from ctvrp.lexi.heuristic.ruled.retyping import force_type, review_types
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.heuristic.ruled.splices import Splice
from ctvrp.lexi.heuristic.ruled.upgrades import cheapest_type
from ctvrp.lexi.heuristic.tails import loads_from, shift
from ctvrp.lexi.network.network import Network


@helper
def ruin(network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, queue: Queue, move: int) -> int:
    """Fill the queue, and return its length."""
    random = queue.random
    centre = choose_centre(network, plan, queue, move)
    if draw(random) < rules.reversals:
        _reverse(network, plan, random, centre)
    forced = False
    if fleet is not None and len(fleet.types) > 1 and draw(random) < tuning.FORCED_TYPES:
        forced = force_type(network, fleet, plan, random, centre)
    if not forced:
        _swap_or_split(network, rules, fleet, plan, random, centre)
    index = int64(plan.stops[centre].route)
    crowd = rules.least < network.selection.most and draw(random) < tuning.CROWDS
    count = fill_queue(network, plan, queue, centre, move, tuning.CROWD if crowd else tuning.EXTRA_CUSTOMERS)
    if fleet is not None and len(fleet.types) > 1:
        fleet.totals[0].upgrading = fleet.graded and not forced and draw(random) < tuning.UPGRADING
        if forced:
            count = _shed(network, fleet, plan, queue, index, count)
        elif draw(random) < tuning.DOWNSIZING:
            review_types(network, rules, fleet, plan, random)
    return count


@helper
def _swap_or_split(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, random: Ints, centre: int
) -> None:
    """At times, swap what follows `centre` for another route's tail, or make a new route of it."""
    totals = plan.totals[0]
    if draw(random) < tuning.RULED_SWAPS:
        weigh_changes(network, rules, fleet, plan)
        _swap_tails(network, rules, fleet, plan, random, centre)
    elif draw(random) < tuning.SPLITS and totals.driving < totals.most_driving:
        spare = plan.fleet[totals.driving]
        plan.routes[spare].vehicle = draw_type(fleet, random)
        shift(network, plan, int64(plan.stops[centre].next), True, len(network.costs) + spare, True)


@helper
def _shed(network: Network, fleet: Fleet, plan: Plan, queue: Queue, index: int, count: int) -> int:
    """Queue customers from the ends of a route until its first load fits. Return the length of the queue."""
    route = plan.routes[index]
    depot = plan.stops[len(network.costs) + index]
    room = fleet.capacities[route.vehicle, 0] - network.capacity
    from_start = draw(queue.random)
    while max(route.delivered, route.picked) > room:
        customer = int64(depot.next if draw(queue.random) < from_start else depot.previous)
        take(network, plan, customer)
        queue.customers[count] = customer
        count += 1
    return count


@helper
def _neighbour(network: Network, random: Ints, centre: int) -> int:
    return int64(
        network.nearest[centre, random_below(random, min(len(network.costs) - 1, tuning.TAIL_NEIGHBOURS))]
    )


@helper
def _reverse(network: Network, plan: Plan, random: Ints, centre: int) -> None:
    """Reverse the stretch from `centre` to a near customer that comes later (2-opt), or else the route."""
    n = len(network.costs)
    stops = plan.stops
    before = centre
    last = int64(stops[centre].next)
    other = _neighbour(network, random, centre)
    while last < n and last != other:
        last = int64(stops[last].next)
    if last >= n:
        before = last
        last = int64(stops[last].previous)
    while stops[before].next != last:
        first = int64(stops[before].next)
        take(network, plan, first)
        put(network, plan, first, last)


@helper
def _swap_tails(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, random: Ints, centre: int
) -> None:
    """Make a near customer and its tail follow `centre`, whose own tail takes their place (2-opt*).

    The cheapest of a few such swaps is made, even at a loss.
    """
    stops = plan.stops
    nobody = int64(0)
    own = int64(stops[centre].route)
    tail = int64(stops[centre].next)
    delivered, picked = loads_from(network, plan, tail, True)
    least = np.inf
    chosen = nobody
    for _ in range(tuning.RULED_TRIALS):
        other = _neighbour(network, random, centre)
        stop = stops[other]
        if not stop.served or stop.route == own:
            continue
        delivery, pickup = loads_from(network, plan, other, True)
        delivery -= delivered
        pickup -= picked
        index = int64(stop.route)
        head = int64(stop.previous)
        if fleet is not None:
            cost = -fleet.accounts[index].charge - plan.routes[index].penalty
        else:
            joined = network.costs[centre, other] + network.costs[stop.previous_node, stops[centre].next_node]
            cost = joined - stop.behind - plan.routes[index].penalty
        cost += _cost_as(network, rules, fleet, plan, own, (centre, nobody, other), delivery, pickup)
        cost += _cost_as(network, rules, fleet, plan, index, (head, nobody, tail), -delivery, -pickup)
        plan.totals[0].steps += 2 * tuning.PENALTY_STEPS
        if cost < least:
            least = cost
            chosen = other
    if chosen:
        head = int64(stops[chosen].previous)
        shift(network, plan, chosen, True, centre, True)
        shift(network, plan, tail, True, head, True)


@helper
def _cost_as(
    network: Network,
    rules: Rules,
    fleet: Fleet | None,
    plan: Plan,
    index: int,
    splice: Splice,
    delivery: int,
    pickup: int,
) -> float:
    """A route's penalties, were it this splice. In a varied fleet also its charge, at the cheapest type."""
    overload, delay = penalties_as(network, rules, fleet, plan, index, splice, delivery, pickup)
    if fleet is not None:
        return cheapest_type(network, rules, fleet, plan, index, splice, delivery, pickup)[0] + delay
    return overload + delay
