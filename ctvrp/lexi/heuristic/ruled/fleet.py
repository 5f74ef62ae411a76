"""The vehicle types as the annealing reads them, and how many of each drive.

A fleet is varied unless the arcs, times and first load of one network say all there is to a route. The arcs
of its plan are lengths, and each route adds a surcharge that makes up its type's cost. Where the fleet is not
varied, the kernel gets None in place of a `Fleet`, and numba leaves out all the code for it.

The counts of the types always hold: a route is started only if that leaves room for those that are lacking.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import NEVER, Flags, Ints, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, Records, fields, random_below
from ctvrp.lexi.heuristic.routes import Route, Routes
from ctvrp.lexi.heuristic.ruled.splices import enter_table
from ctvrp.lexi.heuristic.ruled.tallies import Tallies, new_tallies
from ctvrp.lexi.network.network import Network, Networks

_TYPE = fields(
    fixed_cost=np.int64,
    rate=np.int64,
    weight=np.float64,  # the rate that guides the search, which is `Fleet.tiebreak` in place of 0
    max_distance=np.int64,
    max_stops=np.int64,
    least=np.int64,  # routes
    most=np.int64,
    driving=np.int64,
    gain=np.float64,  # what the route under review would save with this type
)
_ACCOUNT = fields(
    booked=np.int64,  # the type with which the route was last weighed; `NO_TYPE` if it was empty
    kept=np.int64,  # its type when the move began
    surcharge=np.int64,  # its cost, less its arcs in the plan
    free_length=np.int64,  # its length if its rate is 0
    charge=np.float64,  # its cost at its type's weight
    reviewed=np.bool_,
    bid=np.float64,  # the least cost here of the customer who seeks a place, but for overload
    bid_head=np.int64,  # the stop that the customer would follow; 0 if there is no bid
)
_TOTALS = fields(
    lacking=np.int64,  # the routes that the types need for their least counts
    free_length=np.int64,
    upgrading=np.bool_,  # whether a route may change its type to take a customer, in this move
    bidders=np.int64,  # entries in `Fleet.bidders`
)

NO_TYPE = -1


class Fleet(NamedTuple):
    """The types, and the account that each route keeps with them."""

    types: Records
    capacities: Ints
    """By type and kind of load."""
    graded: bool
    """Whether one type can carry what another cannot."""
    rotates: bool
    """Whether a route that is given another type may begin at another of its customers."""
    lengths: Ints
    """Node n + t is the depot of type t. Node 0 stands for no customer, and is at no distance from any."""
    tiebreak: float
    """What the search charges for length that is free, as a shorter route has room for more customers."""
    least_weight: float
    """The least that the search charges for a unit of the plan's arcs."""
    tallies: Tallies
    accounts: Records
    """By route."""
    bidders: Ints
    """The routes that have a bid."""
    totals: Records
    """One record."""


def is_varied(networks: Networks) -> bool:
    """Whether a route's cost or limits are more than the arcs, times and first load of one network say."""
    network = networks.relaxed
    limit = min(network.max_distance, network.max_stops, network.timing.shift)
    if len(networks.by_type) > 1 or len(network.loads) > 1 or limit < NEVER or network.odd_cost:
        return True
    _, rate = _tariff(network)
    return rate == 0


def network_of_lengths(networks: Networks) -> Network:
    """What the plan of a varied fleet is laid out on. Overload is measured in the median capacities."""
    ranked = np.sort([network.capacities for network in networks.by_type], axis=0)
    capacities = ranked[(len(ranked) - 1) // 2].copy()
    relaxed = networks.relaxed
    return relaxed._replace(costs=relaxed.lengths, capacity=int(capacities[0]), capacities=capacities)


def servable_nodes(networks: Networks) -> Flags:
    """By type: the nodes that its vehicles can leave. They serve none if they cannot leave their depot."""
    can_leave = np.array([network.arcs.any(axis=1) for network in networks.by_type])
    return np.asarray(can_leave & can_leave[:, :1])


def new_fleet(networks: Networks, routes: int) -> Fleet:
    """For a plan of at most so many routes."""
    types = np.zeros(len(networks.by_type), _TYPE)
    for vehicle, network, counts in zip(types, networks.by_type, networks.counts, strict=True):
        vehicle["fixed_cost"], vehicle["rate"] = _tariff(network)
        vehicle["max_distance"] = network.max_distance
        vehicle["max_stops"] = network.max_stops
        vehicle["least"] = counts[0]
        vehicle["most"] = counts[-1]
    types["most"][0] += max(0, routes - types["most"].sum())  # a fleet without vehicles gets a barred one
    tiebreak = _tiebreak(networks, types["rate"])
    types["weight"] = np.where(types["rate"] > 0, types["rate"], tiebreak)

    capacities = np.array([network.capacities for network in networks.by_type])
    # A customer that does not fit overloads its route, so it need not be barred as well.
    fits = (networks.relaxed.loads.max(axis=1) <= capacities[:, :, None]).all(axis=1)
    barred = fits & ~servable_nodes(networks)
    barred[:, 0] = False
    limits = np.column_stack((capacities, types["max_stops"], barred))
    return Fleet(
        types=types,
        capacities=capacities,
        graded=bool((limits != limits[0]).any()),
        rotates=not any(network.windowed for network in networks.by_type),
        lengths=_lengths(networks),
        tiebreak=tiebreak,
        least_weight=float(types["weight"].min()),
        tallies=new_tallies(networks.relaxed, routes, barred),
        accounts=np.zeros(routes, _ACCOUNT),
        bidders=np.zeros(routes, np.int64),
        totals=np.zeros(1, _TOTALS),
    )


def _tariff(network: Network) -> tuple[int, int]:
    """A fixed cost and a rate that give a type's costs. If its arcs leave the rate open, any will do."""
    lengths = network.lengths
    costs = network.costs
    longest = int(lengths[1:, 1:].max())
    depot_lengths = np.append(lengths[0, 1:], lengths[1:, 0])
    depot_costs = np.append(costs[0, 1:], costs[1:, 0])
    if longest:
        rate = int(costs[1:, 1:].max()) // longest
    elif np.ptp(depot_lengths):
        rate = int(np.ptp(depot_costs) // np.ptp(depot_lengths))
    else:
        rate = 1 if costs[0, 1] >= lengths[0, 1] else 0
    return 2 * int(costs[0, 1] - rate * lengths[0, 1]) + network.odd_cost, rate


def _lengths(networks: Networks) -> Ints:
    size = len(networks.relaxed.lengths) + len(networks.by_type)
    lengths = np.zeros((size, size), np.int64)
    for vehicle, network in enumerate(networks.by_type):
        enter_table(lengths, network.lengths, vehicle)
    return lengths


def _tiebreak(networks: Networks, rates: Ints) -> float:
    """The rate that the search charges for a type that drives for free.

    It is below every real rate, and makes a short arc cost a small share of what a customer is worth.
    """
    network = networks.relaxed
    customers = np.arange(1, len(network.lengths))
    near = network.nearest[customers, min(2, len(customers) - 1)]
    short_arc = 1 + network.lengths[customers, near].mean()
    worth = 1 + network.selection.prizes[1:].mean() + networks.costliest_vehicle / len(customers)
    return float(tuning.TIEBREAK * min([worth / short_arc, *rates[rates > 0]]))


def within_counts(fleet: Fleet, routes: Routes, most_routes: int) -> Routes:
    """The same routes. One whose type has no vehicle left gets the largest type that has."""
    least = fleet.types["least"].tolist()
    most = fleet.types["most"].tolist()
    largest_first = np.argsort(-fleet.capacities[:, 0], kind="stable").tolist()
    driving = [0] * len(least)
    spare = most_routes - sum(least)
    fitted = []
    for customers, wanted in routes:
        allowed = most if spare > 0 else least
        vehicle = next((t for t in (wanted, *largest_first) if driving[t] < allowed[t]), wanted)
        if driving[vehicle] >= least[vehicle]:
            spare -= 1
        driving[vehicle] += 1
        fitted.append(Route(customers, vehicle))
    return fitted


@helper
def recount(fleet: Fleet, vehicle: int, change: int) -> None:
    """Count one route more or fewer of a type, unless that is `NO_TYPE`."""
    if vehicle != NO_TYPE:
        own = fleet.types[vehicle]
        fleet.totals[0].lacking -= max(own.least - own.driving, 0)
        own.driving += change
        fleet.totals[0].lacking += max(own.least - own.driving, 0)


@helper
def is_lacking(fleet: Fleet | None) -> bool:
    """Whether some type drives fewer routes than it must."""
    if fleet is None:
        return False
    return bool(fleet.totals[0].lacking > 0)


@helper
def may_start(fleet: Fleet, plan: Plan, vehicle: int) -> bool:
    """Whether a new route may be of this type."""
    own = fleet.types[vehicle]
    totals = plan.totals[0]
    has_room = totals.driving + fleet.totals[0].lacking < totals.most_driving
    return bool(own.driving < (own.most if has_room else own.least))


@helper
def may_spare(fleet: Fleet | None, vehicle: int) -> bool:
    """Whether a type may drive one route fewer."""
    if fleet is None:
        return True
    return bool(fleet.types[vehicle].driving > fleet.types[vehicle].least)


@helper
def may_change(fleet: Fleet, old: int, new: int) -> bool:
    """Whether a route may go from one type to another, while all the others stay."""
    return may_spare(fleet, old) and bool(fleet.types[new].driving < fleet.types[new].most)


@helper
def draw_type(fleet: Fleet | None, random: Ints) -> int:
    """A random type for a new route. If any type lacks routes, it is one of those."""
    if fleet is None:
        return int64(0)
    count = len(fleet.types)
    first = random_below(random, count)
    for at in range(count):
        vehicle = (first + at) % count
        own = fleet.types[vehicle]
        if own.driving < (own.least if fleet.totals[0].lacking else own.most):
            return int64(vehicle)
    return int64(0)
