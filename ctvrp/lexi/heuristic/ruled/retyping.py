"""Changes of a route's vehicle type, and so of its depot: where they pay, and at times at random."""

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import Ints, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, excess_weight, put, random_below, take
from ctvrp.lexi.heuristic.ruled.charges import charge_for
from ctvrp.lexi.heuristic.ruled.faults import distance_weight, first_excess, overload_weight
from ctvrp.lexi.heuristic.ruled.fleet import NO_TYPE, Fleet, may_change
from ctvrp.lexi.heuristic.ruled.overtime import delay_if_retyped
from ctvrp.lexi.heuristic.ruled.penalties import weigh_changes
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.heuristic.ruled.splices import whole_route
from ctvrp.lexi.heuristic.tails import shift
from ctvrp.lexi.network.network import Network


@helper
def review_types(network: Network, rules: Rules, fleet: Fleet, plan: Plan, random: Ints) -> None:
    """Give each route that this move has changed the type that saves most, if need be by a trade."""
    accounts = fleet.accounts
    changes = plan.totals[0].changes
    for at in range(changes):
        accounts[plan.journal[at].route].reviewed = False
    for at in range(changes):
        index = int64(plan.journal[at].route)
        if plan.routes[index].size and not accounts[index].reviewed:
            weigh_changes(network, rules, fleet, plan)
            accounts[index].reviewed = True
            vehicle, partner = _best_change(network, rules, fleet, plan, random, index)
            if vehicle != NO_TYPE:
                _change(network, plan, index, vehicle, partner)


@helper
def force_type(network: Network, fleet: Fleet, plan: Plan, random: Ints, centre: int) -> bool:
    """Give the route of `centre` a random other type, if need be from the nearest route that has it.

    Says whether it could.
    """
    index = int64(plan.stops[centre].route)
    own = int64(plan.routes[index].vehicle)
    vehicle = (own + 1 + random_below(random, len(fleet.types) - 1)) % len(fleet.types)
    partner = index
    if not may_change(fleet, own, vehicle):
        for at in range(min(len(network.costs) - 1, tuning.RUIN_REACH)):
            stop = plan.stops[network.nearest[centre, at]]
            if stop.served and plan.routes[stop.route].vehicle == vehicle:
                partner = int64(stop.route)
                break
        if partner == index:
            return False
    _change(network, plan, index, vehicle, partner)
    if fleet.rotates:
        _rotate(network, fleet, plan, index)
    return True


@helper
def _best_change(
    network: Network, rules: Rules, fleet: Fleet, plan: Plan, random: Ints, index: int
) -> tuple[int, int]:
    """The type that saves most, or `NO_TYPE`; and the route to trade with, or this one if none is needed."""
    totals = plan.totals[0]
    own = int64(plan.routes[index].vehicle)
    most = 0.0
    best = int64(NO_TYPE)
    most_by_trade = 0.0
    for vehicle in range(len(fleet.types)):
        gain = 0.0 if vehicle == own else _gain(network, rules, fleet, plan, index, vehicle, most)
        fleet.types[vehicle].gain = gain
        if gain > most and may_change(fleet, own, vehicle):
            most = gain
            best = vehicle
        elif fleet.types[vehicle].driving:
            most_by_trade = max(most_by_trade, gain)
    partner = index
    if most_by_trade > most:
        rank = random_below(random, totals.driving)
        for _ in range(min(totals.driving, tuning.TRADING_PARTNERS)):
            rank = rank + 1 if rank + 1 < totals.driving else 0
            other = plan.fleet[rank]
            vehicle = int64(plan.routes[other].vehicle)
            gain = fleet.types[vehicle].gain
            if gain > most:
                gain += _gain(network, rules, fleet, plan, other, own, most - gain)
            if gain > most:
                most = gain
                best = vehicle
                partner = other
    return best, partner


@helper
def _gain(
    network: Network, rules: Rules, fleet: Fleet, plan: Plan, index: int, vehicle: int, bar: float
) -> float:
    """What a route saves with this type. It stops early, with an upper bound, once that is at most `bar`."""
    route = plan.routes[index]
    whole = whole_route(network, plan, index)
    gain = fleet.accounts[index].charge - charge_for(fleet, vehicle, whole)
    gain += route.penalty
    plan.totals[0].steps += tuning.TYPE_STEPS
    if gain > bar:
        excess = first_excess(network, rules, plan, index, whole, int64(0), int64(0))
        gain -= route.price * overload_weight(network, rules, fleet, vehicle, whole, excess)
    if gain > bar and len(rules.clock.legs):
        delay = excess_weight(delay_if_retyped(rules.clock, plan, index, vehicle), rules.clock.unit)
        gain -= rules.faults[index].late_price * (delay + distance_weight(fleet, vehicle, whole))
    return float(gain)


@helper
def _change(network: Network, plan: Plan, index: int, vehicle: int, partner: int) -> None:
    """Give a route this type, and its `partner` the one that it had, unless the two are the same route.

    The first customer of each is taken out and put back, so that the journal has them among the changed.
    """
    plan.routes[partner].vehicle = plan.routes[index].vehicle
    plan.routes[index].vehicle = vehicle
    for at in range(1 if partner == index else 2):
        depot = len(network.costs) + (partner if at else index)
        first = int64(plan.stops[depot].next)
        take(network, plan, first)
        put(network, plan, first, depot)


@helper
def _rotate(network: Network, fleet: Fleet, plan: Plan, index: int) -> None:
    """Close the route's customers into a ring, and open it where its type's depot fits in best."""
    n = len(network.costs)
    lengths = fleet.lengths
    depot = n + plan.routes[index].vehicle
    first = int64(plan.stops[n + index].next)
    last = int64(plan.stops[n + index].previous)
    least = np.inf
    best = first
    at = first
    while at < n:
        detour = lengths[last, depot] + lengths[depot, at] - lengths[last, at]
        if detour < least:
            least = detour
            best = at
        last = at
        at = int64(plan.stops[at].next)
    if best != first:
        shift(network, plan, best, True, n + index, True)
