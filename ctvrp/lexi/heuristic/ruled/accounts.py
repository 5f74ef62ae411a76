"""The account of each route of a varied fleet: its share of the plan's cost, the counts and the stocks."""

from ctvrp.jit import helper
from ctvrp.lexi.arrays import int64
from ctvrp.lexi.heuristic.plan import Plan
from ctvrp.lexi.heuristic.ruled.charges import length_of
from ctvrp.lexi.heuristic.ruled.fleet import NO_TYPE, Fleet, recount
from ctvrp.lexi.heuristic.ruled.splices import whole_route
from ctvrp.lexi.heuristic.ruled.tallies import total
from ctvrp.lexi.network.network import Network


@helper
def clear_accounts(fleet: Fleet) -> None:
    """Reset the accounts and the totals to those of a plan with no routes."""
    totals = fleet.totals[0]
    tallies = fleet.tallies
    totals.lacking = 0
    totals.free_length = 0
    totals.upgrading = fleet.graded
    for vehicle in range(len(fleet.types)):
        fleet.types[vehicle].driving = 0
        totals.lacking += fleet.types[vehicle].least
    for index in range(len(fleet.accounts)):
        account = fleet.accounts[index]
        account.booked = NO_TYPE
        account.surcharge = 0
        account.free_length = 0
        for kind in range(len(tallies.delivered)):
            tallies.stocked[index, kind] = 0
            tallies.delivered[kind] = 0


@helper
def book(network: Network, fleet: Fleet, plan: Plan, index: int) -> None:
    """Bring a changed route's account, and the totals, into line with its tallies and its type."""
    tallies = fleet.tallies
    route = plan.routes[index]
    account = fleet.accounts[index]
    vehicle = int64(route.vehicle)
    booked = vehicle if route.size else NO_TYPE
    if booked != account.booked:
        recount(fleet, account.booked, int64(-1))
        recount(fleet, booked, int64(1))
        account.booked = booked

    own = fleet.types[vehicle]
    whole = whole_route(network, plan, index)
    depot = plan.stops[len(network.costs) + index]
    length = length_of(fleet, vehicle, whole)
    fixed_cost = own.fixed_cost if route.size else 0
    arcs = depot.ahead + tallies.heads[depot.previous].length + depot.behind
    surcharge = fixed_cost + own.rate * length - arcs
    free = 0 if own.rate else length
    plan.totals[0].cost += surcharge - account.surcharge
    fleet.totals[0].free_length += free - account.free_length
    account.surcharge = surcharge
    account.free_length = free
    account.charge = fixed_cost + own.weight * length

    for kind in range(1, len(tallies.delivered)):
        delivered = total(tallies, 2 * kind - 2, whole)
        tallies.delivered[kind] += delivered - tallies.stocked[index, kind]
        tallies.stocked[index, kind] = delivered


@helper
def is_retyped(fleet: Fleet | None, plan: Plan, index: int) -> bool:
    """Whether a route has another type than when it was last weighed."""
    if fleet is None:
        return False
    return bool(fleet.accounts[index].booked != plan.routes[index].vehicle)


@helper
def free_length(fleet: Fleet | None) -> int:
    """The length of the routes whose rate is 0."""
    if fleet is None:
        return int64(0)
    return int64(fleet.totals[0].free_length)


@helper
def settle_types(fleet: Fleet, plan: Plan, accepted: bool) -> None:
    """At the end of a move: let the changed routes keep their types, or give them back their former ones."""
    for at in range(plan.totals[0].changes):
        index = plan.journal[at].route
        if accepted:
            fleet.accounts[index].kept = plan.routes[index].vehicle
        else:
            plan.routes[index].vehicle = fleet.accounts[index].kept
