"""A route that has no room for a customer may change to a type that has.

While places are weighed, each such route bids its best one. Other types are then tried for the bids alone.
"""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan
from ctvrp.lexi.heuristic.ruled.charges import charge_for
from ctvrp.lexi.heuristic.ruled.faults import first_excess, overload_weight
from ctvrp.lexi.heuristic.ruled.fleet import Fleet, may_change
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.heuristic.ruled.splices import Splice
from ctvrp.lexi.network.network import Network


@helper
def with_upgrades(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, customer: int, best: tuple[float, int]
) -> tuple[float, int, int]:
    """The `best` cost and place, and that route's type; or better ones, by a change of a bidder's type."""
    least, place = best
    if fleet is None:
        return least, place, int64(0)
    vehicle = int64(plan.routes[plan.stops[place].route].vehicle)
    for at in range(fleet.totals[0].bidders):
        index = fleet.bidders[at]
        account = fleet.accounts[index]
        head = account.bid_head
        account.bid_head = 0
        if account.bid < least:
            splice = (head, customer, int64(plan.stops[head].next))
            delivery = network.deliveries[customer]
            pickup = network.pickups[customer]
            cost, larger = cheapest_type(network, rules, fleet, plan, index, splice, delivery, pickup)
            cost += account.bid - charge_for(fleet, int64(plan.routes[index].vehicle), splice)
            if cost < least:
                least = cost
                place = head
                vehicle = larger
    fleet.totals[0].bidders = 0
    return least, place, vehicle


@helper
def bid(fleet: Fleet, index: int, head: int, cost: float) -> None:
    """Note a place that would cost this much if its route had room."""
    account = fleet.accounts[index]
    if not account.bid_head:
        fleet.bidders[fleet.totals[0].bidders] = index
        fleet.totals[0].bidders += 1
    if not account.bid_head or cost < account.bid:
        account.bid = cost
        account.bid_head = head


@helper
def cheapest_type(
    network: Network,
    rules: Rules,
    fleet: Fleet,
    plan: Plan,
    index: int,
    splice: Splice,
    delivery: int,
    pickup: int,
) -> tuple[float, int]:
    """The least charge and penalty for overload of a route, were it this splice; and the type that has it."""
    route = plan.routes[index]
    own = int64(route.vehicle)
    excess = first_excess(network, rules, plan, index, splice, delivery, pickup)
    least = np.inf
    cheapest = own
    for at in range(len(fleet.types) if fleet.graded else 1):
        vehicle = own + at if own + at < len(fleet.types) else own + at - len(fleet.types)
        if vehicle == own or may_change(fleet, own, vehicle):
            cost = charge_for(fleet, vehicle, splice)
            if cost < least:
                cost += route.price * overload_weight(network, rules, fleet, vehicle, splice, excess)
            if cost < least:
                least = cost
                cheapest = vehicle
            plan.totals[0].steps += tuning.TYPE_STEPS
    return least, cheapest
