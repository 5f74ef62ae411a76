"""The second half of a move: give the queued customers places, at a price for overload."""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, penalty_with, put, random_below, take
from ctvrp.lexi.heuristic.ruin import Queue
from ctvrp.lexi.network.network import Network


@helper
def recreate(network: Network, plan: Plan, queue: Queue, count: int, thorough: bool) -> None:
    """Serve all in the queue. Then drop the surplus, and start the routes that are lacking, from among them.

    Unless `thorough`, a customer tries only some of the routes, and the first may start a new one.
    """
    n = len(network.costs)
    totals = plan.totals[0]
    neighbours = min(n - 1, tuning.INSERTION_NEIGHBOURS * (n - 1) // network.selection.most)
    depots = n if thorough else tuning.INSERTION_DEPOTS
    opening = not thorough and draw(queue.random) < tuning.NEW_ROUTE
    for at in range(count):
        customer = queue.customers[at]
        if not plan.stops[customer].served:
            if opening and at == 0 and totals.driving < totals.most_driving:
                place = n + plan.fleet[totals.driving]
            else:
                place = _cheapest_place(network, plan, queue, customer, neighbours, depots)
            put(network, plan, customer, place)
    while totals.served > network.selection.most or totals.driving < plan.least_routes:
        surplus = totals.served > network.selection.most
        customer = _costliest(network, plan, queue, count, not surplus)
        if customer == 0:
            break
        take(network, plan, customer)
        if not surplus:
            put(network, plan, customer, n + plan.fleet[totals.driving])


@helper
def _cheapest_place(
    network: Network, plan: Plan, queue: Queue, customer: int, neighbours: int, depots: int
) -> int:
    """The stop after which the customer costs least: next to a neighbour, or at either end of a route.

    Far neighbours are not tried once a cheap place is known.
    """
    n = len(network.costs)
    totals = plan.totals[0]
    least = np.inf
    beside = int64(0)
    weighed = 0
    for at in range(1, neighbours):
        stop = int64(np.uint16(network.nearest[customer, at]))
        if plan.stops[stop].served:
            if (
                weighed >= tuning.SURE_NEIGHBOURS
                and least < tuning.INSERTION_REACH * network.costs[customer, stop]
            ):
                break
            weighed += 1
            cost = _cost_beside(network, plan, customer, stop, stop, least)
            if cost < least:
                least = cost
                beside = stop
    rank = random_below(queue.random, totals.driving)
    depots = min(depots, totals.driving)
    for _ in range(depots):
        rank = rank + 1 if rank + 1 < totals.driving else 0
        stop = int64(np.uint16(n + plan.fleet[rank]))
        cost = _cost_beside(network, plan, customer, stop, int64(0), least)
        if cost < least:
            least = cost
            beside = stop
    totals.steps += weighed + depots
    if totals.driving < totals.most_driving and 2 * network.costs[customer, 0] < least:
        return n + plan.fleet[totals.driving]  # type: ignore[no-any-return]
    before, after = _detours(network, plan, customer, beside)
    return int64(plan.stops[beside].previous) if before < after else beside


@helper
def _detours(network: Network, plan: Plan, customer: int, beside: int) -> tuple[int, int]:
    """What it adds to serve the customer before this stop, and after it, but for the arc between the two."""
    stop = plan.stops[beside]
    row = np.uint32(customer)
    before = network.costs[row, stop.previous_node] - stop.behind
    after = network.costs[row, stop.next_node] - stop.ahead
    return before, after


@helper
def _cost_beside(network: Network, plan: Plan, customer: int, beside: int, node: int, least: float) -> float:
    """The cost on the better side of a stop at this node; or just the detour, if that reaches `least`."""
    before, after = _detours(network, plan, customer, beside)
    cost = float(network.costs[customer, node] + min(before, after))
    if cost < least:
        route = plan.routes[plan.stops[beside].route]
        penalty = penalty_with(network, route, network.deliveries[customer], network.pickups[customer])
        cost += penalty - route.penalty
    return cost


@helper
def _costliest(network: Network, plan: Plan, queue: Queue, count: int, alone: bool) -> int:
    """The queued customer that saves most by leaving the plan, or by driving `alone`; 0 if none can."""
    most = -np.inf
    costliest = 0
    for at in range(count):
        customer = queue.customers[at]
        stop = plan.stops[customer]
        route = plan.routes[stop.route]
        if not stop.served or (alone and route.size == 1):
            continue
        left = penalty_with(network, route, -network.deliveries[customer], -network.pickups[customer])
        shortcut = network.costs[stop.previous_node, stop.next_node]
        shortening = stop.behind + stop.ahead - shortcut
        if alone:
            shortening -= 2 * network.costs[0, customer]
        saving = shortening + (route.penalty - left)
        if saving > most:
            most = saving
            costliest = customer
    plan.totals[0].steps += 2 * count
    return costliest
