"""What a plan pays for the rules that it breaks: each route for overload and delay, and all for the stocks.

The plan's own `put`, `take` and `undo` know only the totals of the loads. `weigh_changes` does the rest.
"""

from ctvrp.jit import helper
from ctvrp.lexi.arrays import NEVER, int64
from ctvrp.lexi.heuristic.annealing import Annealing, nudged, toward
from ctvrp.lexi.heuristic.plan import Plan, excess_weight
from ctvrp.lexi.heuristic.ruled.accounts import book, clear_accounts, is_retyped
from ctvrp.lexi.heuristic.ruled.faults import delay_weight, first_excess, overload_weight
from ctvrp.lexi.heuristic.ruled.fleet import Fleet
from ctvrp.lexi.heuristic.ruled.lateness import retime
from ctvrp.lexi.heuristic.ruled.on_board import reload
from ctvrp.lexi.heuristic.ruled.overtime import respan
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.heuristic.ruled.splices import Splice, whole_route
from ctvrp.lexi.heuristic.ruled.tallies import retally
from ctvrp.lexi.network.network import Network


@helper
def penalties_as(
    network: Network,
    rules: Rules,
    fleet: Fleet | None,
    plan: Plan,
    index: int,
    splice: Splice,
    delivery: int,
    pickup: int,
) -> tuple[float, float]:
    """The penalties for overload and for delay that a route would pay if it became this splice.

    The splice carries `delivery` and `pickup` more than the route does now.
    """
    route = plan.routes[index]
    vehicle = int64(route.vehicle)
    excess = first_excess(network, rules, plan, index, splice, delivery, pickup)
    overload = route.price * overload_weight(network, rules, fleet, vehicle, splice, excess)
    return overload, rules.faults[index].late_price * delay_weight(rules, fleet, vehicle, splice)


@helper
def stock_penalty(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, customer: int, sign: int
) -> float:
    """The penalty for the stocks, were this customer served too, or with a `sign` of -1 left out."""
    weight = _stock_weight(network, int64(0), plan.totals[0].delivered + sign * network.deliveries[customer])
    if fleet is not None:
        for kind in range(1, len(network.loads)):
            delivered = fleet.tallies.delivered[kind] + sign * network.loads[kind, 0, customer]
            weight += _stock_weight(network, kind, delivered)
    return float(rules.totals[0].stock_price * weight)


@helper
def _stock_weight(network: Network, kind: int, delivered: int) -> float:
    stock = network.selection.stocks[kind]
    if delivered <= stock:
        return 0.0
    return excess_weight(float(delivered - stock), min(network.capacities[kind], stock))


@helper
def weigh_changes(network: Network, rules: Rules, fleet: Fleet | None, plan: Plan) -> None:
    """Weigh the routes that the journal has changed since the last call, and the stock."""
    totals = plan.totals[0]
    own = rules.totals[0]
    for at in range(own.changes_weighed, totals.changes):
        rules.faults[plan.journal[at].route].stale = True
    for at in range(own.changes_weighed, totals.changes):
        change = plan.journal[at]
        if rules.faults[change.route].stale:
            head = len(network.costs) + int64(change.route)
            tail = head
            is_the_only = totals.changes == own.changes_weighed + 1
            if is_the_only and not is_retyped(fleet, plan, int64(change.route)):
                # The stops on either side still know their own sides.
                head = int64(plan.stops[change.customer].previous)
                tail = int64(plan.stops[change.customer].next)
            _weigh(network, rules, fleet, plan, int64(change.route), head, tail)
    penalty = stock_penalty(network, rules, fleet, plan, int64(0), int64(0))
    totals.penalty += penalty - own.stock_penalty
    totals.overloaded += (penalty > 0) - (own.stock_penalty > 0)
    own.changes_weighed = totals.changes
    own.stock_penalty = penalty


@helper
def reset(rules: Rules, fleet: Fleet | None) -> None:
    """Start afresh with a plan that has just been laid out."""
    own = rules.totals[0]
    own.changes_weighed = 0
    own.stock_penalty = 0.0
    for index in range(len(rules.faults)):
        rules.faults[index].late_price = own.late_price
    if fleet is not None:
        clear_accounts(fleet)


@helper
def adapt_prices(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, run: Annealing, nudge: float
) -> None:
    """Nudge the prices of the route whose turn it is, those of the next to start, and that of the stock."""
    totals = plan.totals[0]
    gauges = run.gauges[0]
    own = rules.totals[0]
    index = plan.fleet[gauges.moves % totals.driving]
    route = plan.routes[index]
    faults = rules.faults[index]
    route.price = nudged(plan, run, route.price, faults.overload > 0, nudge)
    faults.late_price = nudged(plan, run, faults.late_price, faults.delay > 0, nudge)
    route.penalty = route.price * faults.overload + faults.late_price * faults.delay
    gauges.price = toward(gauges.price, route.price)
    own.late_price = toward(own.late_price, faults.late_price)
    if totals.driving < len(plan.fleet):
        spare = plan.fleet[totals.driving]
        plan.routes[spare].price = gauges.price
        rules.faults[spare].late_price = own.late_price
    own.stock_price = nudged(plan, run, own.stock_price, own.stock_penalty > 0, nudge / totals.driving)
    own.stock_penalty = stock_penalty(network, rules, fleet, plan, int64(0), int64(0))


@helper
def _weigh(
    network: Network, rules: Rules, fleet: Fleet | None, plan: Plan, index: int, head: int, tail: int
) -> None:
    """Renew all that is known of a route that has changed between these two stops."""
    totals = plan.totals[0]
    route = plan.routes[index]
    faults = rules.faults[index]
    vehicle = int64(route.vehicle)
    if network.on_board:
        for kind in range(len(rules.gains)):
            reload(network, rules.gains, plan, kind, head, tail)
    if len(rules.clock.legs):
        retime(rules.clock, plan, vehicle, head, tail)
    if fleet is not None:
        if rules.clock.shifts[vehicle] < NEVER:
            respan(rules.clock, plan, vehicle, head, tail)
        retally(fleet.tallies, plan, head, tail)
        book(network, fleet, plan, index)
    whole = whole_route(network, plan, index)
    excess = first_excess(network, rules, plan, index, whole, int64(0), int64(0))
    faults.overload = overload_weight(network, rules, fleet, vehicle, whole, excess)
    faults.delay = delay_weight(rules, fleet, vehicle, whole)
    penalty = route.price * faults.overload + faults.late_price * faults.delay
    totals.penalty += penalty - route.penalty
    totals.overloaded += (penalty > 0) - route.overloaded
    route.penalty = penalty
    route.overloaded = penalty > 0
    faults.stale = False
