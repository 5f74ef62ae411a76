"""A plan under repair: routes as rings of stops, where a change and its undoing take constant time.

Stop i < n is customer i. Stop n + r is the depot of route r, and closes its ring. A route may be
overloaded, which `penalty_with` weighs. Under a depot's rules, `ruled.penalties` then weighs it afresh.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import helper
from ctvrp.lexi.arrays import Ints, draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.routes import Route, Routes
from ctvrp.lexi.network.network import Network

Records = NDArray[Any]


def fields(**types: type) -> np.dtype[Any]:
    """The type of a record with these fields."""
    return np.dtype(list(types.items()), align=True)


_STOP = fields(
    next=np.uint16,  # unsigned, which spares each look-up the test for a negative index
    previous=np.uint16,
    next_node=np.uint16,  # the same as nodes, where every depot is 0
    previous_node=np.uint16,
    route=np.uint16,
    served=np.bool_,
    ahead=np.int64,  # the length of the arc to the next stop
    behind=np.int64,  # and from the previous one
)
_ROUTE = fields(
    delivered=np.int64,  # less the capacity
    picked=np.int64,  # likewise
    price=np.float64,  # of overload on this route
    penalty=np.float64,
    overloaded=np.bool_,  # or it breaks another rule
    vehicle=np.uint16,  # its type
    size=np.int64,
    rank=np.int64,  # where it stands in `Plan.fleet`
    ruined=np.int64,  # the last move that took a string from it
)
_CHANGE = fields(
    customer=np.uint16,
    previous=np.uint16,  # 0 if the customer was unserved
    route=np.uint16,
)
_TOTALS = fields(
    cost=np.int64,  # the length, and the prizes of the unserved
    delivered=np.int64,
    penalty=np.float64,  # what the changes in the journal have added to the routes' penalties
    overloaded=np.int64,  # routes
    driving=np.int64,  # routes that are not empty
    most_driving=np.int64,  # no route is started beyond this many
    served=np.int64,
    changes=np.int64,  # entries in `Plan.journal`
    steps=np.int64,  # the work done, in places weighed for a customer
)


class Plan(NamedTuple):
    """The plan that the annealing changes. It may break rules."""

    stops: Records
    routes: Records
    fleet: Ints
    """The routes, those that drive first."""
    journal: Records
    """What `undo` takes back."""
    totals: Records
    """One record."""
    least_routes: int


def new_plan(network: Network, counts: range) -> Plan:
    """Room for a plan. A kernel must `lay_out` one before use."""
    n = len(network.costs)
    vehicles = counts[-1]
    return Plan(
        np.zeros(n + vehicles, _STOP),
        np.zeros(vehicles, _ROUTE),
        np.arange(vehicles),
        np.empty(20 * n, _CHANGE),  # enough to shift, ruin, insert and drop everyone, and retype every route
        np.zeros(1, _TOTALS),
        counts[0],
    )


def routes_of(network: Network, plan: Plan) -> Routes:
    """The routes that break no rule."""
    n = len(network.costs)
    following = plan.stops["next"].tolist()
    routes = []
    for index in np.flatnonzero((plan.routes["size"] > 0) & ~plan.routes["overloaded"]).tolist():
        customers = []
        stop = following[n + index]
        while stop < n:
            customers.append(stop)
            stop = following[stop]
        routes.append(Route(customers, int(plan.routes["vehicle"][index])))
    return routes


@helper
def random_below(random: Ints, limit: float) -> int:
    """A random whole number below the limit."""
    return int(draw(random) * limit)


@helper
def lay_out(network: Network, plan: Plan, tour: Ints, price: float) -> None:
    """Make the plan that of a tour, with this price of overload on every route."""
    n = len(network.costs)
    totals = plan.totals[0]
    for customer in range(n):
        plan.stops[customer].served = False
    for index in range(len(plan.fleet)):
        depot = plan.stops[n + index]
        route = plan.routes[index]
        depot.next = n + index
        depot.previous = n + index
        depot.next_node = 0
        depot.previous_node = 0
        depot.ahead = 0
        depot.behind = 0
        route.size = 0
        route.vehicle = 0
        depot.route = index
        route.rank = index
        plan.fleet[index] = index
        route.delivered = -network.capacity
        route.picked = -network.capacity
        route.price = price
        route.penalty = 0.0
        route.overloaded = False
    totals.cost = network.selection.all_prizes
    totals.delivered = 0
    totals.overloaded = 0
    totals.served = 0
    totals.driving = 0
    totals.changes = 0
    last = int64(0)
    for node in tour:
        if node > 0:
            put(network, plan, node, last or n + plan.fleet[totals.driving])
        elif last:
            plan.routes[plan.stops[last].route].vehicle = -node
        last = max(node, 0)


@helper
def excess_weight(excess: float, room: int) -> float:
    """The penalty, at a price of 1, for exceeding the limit `room` by `excess`.

    It has three terms. A small fixed one makes even one unit in a billion count. The next is linear in the
    excess as a share of the limit. The last is quadratic, so that no route takes over all of another's
    customers while its price is low.
    """
    share = excess * (1 / (room + 1))
    return min(excess, tuning.OVERLOAD_TOLL) + share * (1 + tuning.OVERLOAD_CURVE * share)


@helper
def penalty_with(network: Network, route: Any, delivery: int, pickup: int) -> float:
    """The route's penalty for overload, if it carried this much more."""
    excess = float(max(route.delivered + delivery, route.picked + pickup, 0))
    return route.price * excess_weight(excess, network.capacity)  # type: ignore[no-any-return]


@helper
def put(network: Network, plan: Plan, customer: int, previous: int) -> None:
    """Serve an unserved customer after the stop `previous`."""
    change = plan.journal[plan.totals[0].changes]
    change.customer = customer
    change.previous = 0
    change.route = plan.stops[previous].route
    plan.totals[0].changes += 1
    _link(network, plan, customer, previous)


@helper
def take(network: Network, plan: Plan, customer: int) -> None:
    """Leave a served customer out."""
    change = plan.journal[plan.totals[0].changes]
    stop = plan.stops[customer]
    change.customer = customer
    change.previous = stop.previous
    change.route = stop.route
    plan.totals[0].changes += 1
    _unlink(network, plan, customer)


@helper
def undo(network: Network, plan: Plan) -> None:
    """Take back every `put` and `take` since the journal was last emptied."""
    for at in range(plan.totals[0].changes - 1, -1, -1):
        change = plan.journal[at]
        if change.previous:
            _link(network, plan, int64(change.customer), int64(change.previous))
        else:
            _unlink(network, plan, int64(change.customer))


@helper
def write_tour(network: Network, plan: Plan, tour: Ints) -> None:
    """Write the tour of the routes that break no rule, and fill up with zeros."""
    n = len(network.costs)
    at = 0
    for rank in range(plan.totals[0].driving):
        if plan.routes[plan.fleet[rank]].overloaded:
            continue
        stop = plan.stops[n + plan.fleet[rank]].next
        while stop < n:
            tour[at] = stop
            stop = plan.stops[stop].next
            at += 1
        tour[at] = -int64(plan.routes[plan.fleet[rank]].vehicle)
        at += 1
    for rest in range(at, len(tour)):
        tour[rest] = 0
    plan.totals[0].steps += plan.totals[0].served + plan.totals[0].driving


@helper
def _link(network: Network, plan: Plan, customer: int, previous: int) -> None:
    stop = plan.stops[customer]
    before = plan.stops[previous]
    after = plan.stops[before.next]
    stop.previous_node = after.previous_node
    stop.next_node = before.next_node
    stop.behind = network.costs[stop.previous_node, customer]
    stop.ahead = network.costs[customer, stop.next_node]
    plan.totals[0].cost += stop.behind + stop.ahead - before.ahead
    stop.previous = previous
    stop.next = before.next
    stop.route = before.route
    stop.served = True
    before.next = customer
    before.next_node = customer
    after.previous = customer
    after.previous_node = customer
    before.ahead = stop.behind
    after.behind = stop.ahead
    _carry(network, plan, customer, int64(1))


@helper
def _unlink(network: Network, plan: Plan, customer: int) -> None:
    stop = plan.stops[customer]
    before = plan.stops[stop.previous]
    after = plan.stops[stop.next]
    shortcut = network.costs[stop.previous_node, stop.next_node]
    plan.totals[0].cost += shortcut - stop.behind - stop.ahead
    before.next = stop.next
    after.previous = stop.previous
    before.next_node = stop.next_node
    after.previous_node = stop.previous_node
    before.ahead = shortcut
    after.behind = shortcut
    _carry(network, plan, customer, int64(-1))
    stop.served = False


@helper
def _carry(network: Network, plan: Plan, customer: int, sign: int) -> None:
    """Add the customer's loads to its route, or take them off, and keep the driving routes first."""
    totals = plan.totals[0]
    index = plan.stops[customer].route
    route = plan.routes[index]
    delivery = sign * network.deliveries[customer]
    pickup = sign * network.pickups[customer]
    penalty = penalty_with(network, route, delivery, pickup)
    totals.penalty += penalty - route.penalty
    totals.overloaded += (penalty > 0) - route.overloaded
    totals.served += sign
    totals.delivered += delivery
    totals.cost -= sign * network.selection.prizes[customer]
    route.penalty = penalty
    route.overloaded = penalty > 0
    route.delivered += delivery
    route.picked += pickup
    route.size += sign
    started = sign > 0 and route.size == 1
    emptied = sign < 0 and route.size == 0
    if started or emptied:
        border = totals.driving if started else totals.driving - 1
        other = plan.fleet[border]
        plan.fleet[route.rank] = other
        plan.routes[other].rank = route.rank
        plan.fleet[border] = index
        route.rank = border
        totals.driving += sign
