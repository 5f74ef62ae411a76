"""The second half of a move under rules: choose whom to serve of the queued customers, and where.

The required customers, the number served and the counts of routes always hold. Other rules have a price.
"""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, put, random_below, take
from ctvrp.lexi.heuristic.ruin import Queue
from ctvrp.lexi.heuristic.ruled.charges import detour_cost
from ctvrp.lexi.heuristic.ruled.fleet import Fleet, draw_type, is_lacking, may_spare, may_start
from ctvrp.lexi.heuristic.ruled.penalties import penalties_as, stock_penalty, weigh_changes
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.heuristic.ruled.upgrades import bid, with_upgrades
from ctvrp.lexi.network.network import Network


@helper
def insert(
    network: Network,
    rules: Rules,
    fleet: Fleet | None,
    plan: Plan,
    queue: Queue,
    count: int,
    leeway: float,
    thorough: bool,
) -> None:
    """Serve those in the queue, but for any that the plan can spare and that would lose more than `leeway`.

    Unless `thorough`, a customer tries only some of the routes, and the first may start a new one.
    """
    n = len(network.costs)
    totals = plan.totals[0]
    selection = network.selection
    spare = (count if thorough else totals.served + count) - rules.least
    opening = not thorough and draw(queue.random) < tuning.NEW_ROUTE
    for at in range(count):
        customer = queue.customers[at]
        if plan.stops[customer].served:
            continue
        weigh_changes(network, rules, fleet, plan)
        if opening and at == 0 and totals.driving < totals.most_driving:
            cost = 0.0
            place = n + plan.fleet[totals.driving]
            vehicle = draw_type(fleet, queue.random)
        else:
            best = _cheapest_place(network, rules, fleet, plan, queue, customer, thorough)
            cost, place, vehicle = with_upgrades(network, rules, fleet, plan, customer, best)
        cost += stock_penalty(network, rules, fleet, plan, customer, int64(1)) - rules.totals[0].stock_penalty
        if spare > 0 and not selection.required[customer] and cost - selection.prizes[customer] > leeway:
            spare -= 1
        else:
            plan.routes[plan.stops[place].route].vehicle = vehicle
            put(network, plan, customer, place)


@helper
def trim(network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, queue: Queue, count: int) -> None:
    """Mend the plan after `insert`, by moving only queued customers.

    It drops customers while too many are served, and gives some a route of their own while routes are too
    few. It then drops optional customers whose removal lowers the cost with its penalties.
    """
    totals = plan.totals[0]
    while True:
        weigh_changes(network, rules, fleet, plan)
        surplus = totals.served > network.selection.most
        alone = not surplus and (totals.driving < plan.least_routes or is_lacking(fleet))
        if not (surplus or alone or totals.served > rules.least):
            return
        vehicle = draw_type(fleet, queue.random) if alone else 0
        if alone:
            plan.routes[plan.fleet[totals.driving]].vehicle = vehicle
        saving, customer = _costliest(network, rules, fleet, plan, queue, count, alone)
        if customer == 0 or not (surplus or alone or saving > 0):
            return
        take(network, plan, customer)
        if alone:
            plan.routes[plan.fleet[totals.driving]].vehicle = vehicle
            put(network, plan, customer, len(network.costs) + plan.fleet[totals.driving])


@helper
def _cheapest_place(
    network: Network,
    rules: Rules,
    fleet: Fleet | None,
    plan: Plan,
    queue: Queue,
    customer: int,
    thorough: bool,
) -> tuple[float, int]:
    """The least cost of the customer, and after which stop: by a neighbour, at a route's end, or alone.

    Far neighbours are not tried once a cheap place is known.
    """
    n = len(network.costs)
    totals = plan.totals[0]
    best = (np.inf, int64(0))
    depots = n if thorough else tuning.INSERTION_DEPOTS
    if totals.driving < totals.most_driving:
        best = _cheapest_start(network, rules, fleet, plan, customer)
    reach = tuning.RULED_REACH if fleet is None else tuning.RULED_REACH * fleet.least_weight
    weighed = 0
    for at in range(1, n - 1):
        stop = int64(np.uint16(network.nearest[customer, at]))
        if plan.stops[stop].served:
            if weighed >= tuning.RULED_SURE and best[0] < reach * min(
                network.costs[customer, stop], network.costs[stop, customer]
            ):
                break
            best = _better_beside(network, rules, fleet, plan, customer, stop, best)
            weighed += 1
            if weighed == tuning.RULED_NEIGHBOURS:
                break
    rank = random_below(queue.random, totals.driving)
    depots = min(depots, totals.driving)
    for _ in range(depots):
        rank = rank + 1 if rank + 1 < totals.driving else 0
        best = _better_beside(network, rules, fleet, plan, customer, n + plan.fleet[rank], best)
    totals.steps += (weighed + depots) * tuning.PLACE_STEPS + at // 4
    return best


@helper
def _cheapest_start(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, customer: int
) -> tuple[float, int]:
    """The least cost of a new route for the customer, and its depot. That route is given the type for it."""
    index = plan.fleet[plan.totals[0].driving]
    depot = len(network.costs) + index
    best = (np.inf, int64(0))
    if fleet is None:
        return _better_after(network, rules, fleet, plan, customer, depot, best)
    cheapest = 0
    for vehicle in range(len(fleet.types)):
        if may_start(fleet, plan, vehicle):
            plan.routes[index].vehicle = vehicle
            least = best[0]
            best = _better_after(network, rules, fleet, plan, customer, depot, best)
            if best[0] < least:
                cheapest = vehicle
    plan.routes[index].vehicle = cheapest
    plan.totals[0].steps += len(fleet.types) - 1
    return best


@helper
def _better_beside(
    network: Network,
    rules: Rules,
    fleet: Fleet | None,
    plan: Plan,
    customer: int,
    stop: int,
    best: tuple[float, int],
) -> tuple[float, int]:
    best = _better_after(network, rules, fleet, plan, customer, stop, best)
    return _better_after(
        network, rules, fleet, plan, customer, int64(plan.stops[np.uint16(stop)].previous), best
    )


@helper
def _better_after(
    network: Network,
    rules: Rules,
    fleet: Fleet | None,
    plan: Plan,
    customer: int,
    head: int,
    best: tuple[float, int],
) -> tuple[float, int]:
    """The cost of the customer after this stop, and the stop, if that is better than `best`."""
    stop = plan.stops[np.uint16(head)]
    route = plan.routes[stop.route]
    node = np.uint16(customer)
    splice = (head, customer, int64(stop.next))
    if fleet is not None:
        detour = detour_cost(network, fleet, int64(route.vehicle), splice, fleet.types[route.vehicle].weight)
    else:
        last = np.uint16(head if head < len(network.costs) else 0)
        detour = float(network.costs[last, node] + network.costs[node, stop.next_node] - stop.ahead)
    cost = detour - route.penalty
    if cost < best[0]:
        index = int64(stop.route)
        loads = (network.deliveries[node], network.pickups[node])
        overload, delay = penalties_as(network, rules, fleet, plan, index, splice, loads[0], loads[1])
        if fleet is not None and fleet.totals[0].upgrading and overload > 0 and route.size:
            bid(fleet, index, head, cost + delay)
        cost += overload + delay
        plan.totals[0].steps += tuning.PENALTY_STEPS
    return (cost, head) if cost < best[0] else best


@helper
def _costliest(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, queue: Queue, count: int, alone: bool
) -> tuple[float, int]:
    """The most that a queued customer saves by leaving or by driving `alone`, and who; 0 if none can."""
    totals = plan.totals[0]
    selection = network.selection
    surplus = totals.served > selection.most
    keep_routes = totals.driving <= plan.least_routes and not is_lacking(fleet)
    most = -np.inf
    costliest = int64(0)
    for at in range(count):
        customer = queue.customers[at]
        stop = plan.stops[customer]
        route = plan.routes[stop.route]
        vehicle = int64(route.vehicle)
        if not stop.served or (selection.required[customer] and not alone):
            continue
        if route.size == 1 and not surplus and (keep_routes or not may_spare(fleet, vehicle)):
            continue
        delivery = network.deliveries[customer]
        pickup = network.pickups[customer]
        splice = int64(stop.previous), int64(0), int64(stop.next)
        overload, delay = penalties_as(
            network, rules, fleet, plan, int64(stop.route), splice, -delivery, -pickup
        )
        saving = route.penalty - (overload + delay)
        if fleet is not None:
            rate = float(fleet.types[vehicle].rate)
            saving += detour_cost(network, fleet, vehicle, (splice[0], customer, splice[2]), rate)
        else:
            saving += stop.behind + stop.ahead - network.costs[stop.previous_node, stop.next_node]
        if alone:
            depot = len(network.costs) + plan.fleet[totals.driving]
            saving -= _better_after(network, rules, fleet, plan, customer, depot, (np.inf, depot))[0]
        else:
            saving += rules.totals[0].stock_penalty - stock_penalty(
                network, rules, fleet, plan, customer, int64(-1)
            )
            saving -= selection.prizes[customer]
        if saving > most:
            most = saving
            costliest = customer
    totals.steps += count * (tuning.PLACE_STEPS + tuning.PENALTY_STEPS)
    return most, costliest
