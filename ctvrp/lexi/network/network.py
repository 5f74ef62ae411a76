"""The problem as arrays: a network for each vehicle type, on the same nodes."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi.arrays import NEVER, Flags, Ints
from ctvrp.lexi.network.selection import Selection, cheapest_selection, least_load, routes_to_pack
from ctvrp.lexi.network.timing import Timing


class Network(NamedTuple):
    """The problem as the kernels read it, for one vehicle type. Node 0 is where its routes start and end."""

    costs: Ints
    """From row to column. The arcs at the depot each carry half of the fixed cost, rounded down."""
    odd_cost: int
    """The 0 or 1 that this leaves of the fixed cost. A route costs this and its arcs."""
    lengths: Ints
    """From row to column. Where the road is missing it holds the longest distance."""
    arcs: Flags
    """The arcs that may be driven: there is a road, the type can serve both ends, and it can be on time."""
    deliveries: Ints
    pickups: Ints
    capacity: int
    """These three are of the first kind of load, on which the cuts and the counting of vehicles rest."""
    loads: Ints
    """By kind of load, the deliveries and the pickups of each node."""
    capacities: Ints
    """By kind of load."""
    max_distance: int
    """`NEVER` if there is no limit, or if it serves as the `timing` of a problem without times."""
    max_stops: int
    on_board: bool
    """Whether the load must fit after every stop, and not only at the depot."""
    one_way: bool
    """Whether an arc of this or any type may cost more than the way back."""
    timing: Timing
    selection: Selection
    positions: Ints
    """Where each node stands in the problem."""
    nearest: Ints
    """Row i lists the customers by their distance from or to node i, a customer itself first."""
    shares: Ints
    """A part of the costs for each node: edge (i, j) costs shares[i] + shares[j] + surplus[i, j].

    A served customer pays its share twice in any plan. A share may be negative. All types have the same."""
    surplus: Ints
    """The rest of each cost, which is never negative. The LPs take this for the cost of an edge, so
    that their floats keep their precision where the costs are large and nearly equal."""

    @property
    def timed(self) -> bool:
        """Whether a vehicle can be late."""
        return len(self.timing.service) > 0

    @property
    def windowed(self) -> bool:
        """Whether time binds by more than a limit on the whole route."""
        return bool(self.timing.opens.any() or (self.timing.closes < self.timing.horizon).any())

    @property
    def ordered(self) -> bool:
        """Whether the order of its stops can break a route, even on roads that are there."""
        return self.on_board or self.timed

    @property
    def directed(self) -> bool:
        """Whether a route differs from its reverse."""
        return self.one_way or self.ordered


class Networks(NamedTuple):
    """The networks of all vehicle types."""

    relaxed: Network
    """That of a vehicle that can drive every route of every type, at no greater cost. With one type it is
    that type's. What does not depend on the type is read from here."""
    by_type: tuple[Network, ...]
    counts: tuple[range, ...]
    """By type: the numbers of routes that it may drive."""
    surplus: Ints
    """By type."""
    greatest_surplus: int
    step: int
    """The cost of every route is a multiple of this. It is 0 if all are free."""
    costliest_arc: int
    """The greatest cost of an arc of any type, without the fixed cost."""
    costliest_vehicle: int
    """The greatest fixed cost."""

    @property
    def arcs(self) -> Flags:
        """By type."""
        return np.stack([network.arcs for network in self.by_type])

    @property
    def need_routes(self) -> bool:
        """Whether an LP over edges is blind to so much that only one over routes gives a useful bound."""
        network = self.relaxed
        has_limits = len(network.loads) > 1 or min(network.max_distance, network.max_stops) < NEVER
        is_free = not self.costliest_arc and network.timed
        return len(self.by_type) > 1 or network.windowed or has_limits or is_free

    def selecting(self, selection: Selection) -> "Networks":
        """The same networks, with another choice of customers."""
        return self._replace(
            relaxed=self.relaxed._replace(selection=selection),
            by_type=tuple(network._replace(selection=selection) for network in self.by_type),
        )

    def serving(self, least: int, most: int) -> "Networks":
        """The same networks, for the plans that serve from `least` to `most` customers."""
        selection = self.relaxed.selection
        return self.selecting(selection._replace(least=max(least, selection.least), most=most))


class RouteLimits(NamedTuple):
    """What every route of one type must keep to, given what the other routes can take."""

    least_stops: int
    most_stops: int
    least_delivery: int
    least_pickup: int


def visit_values(network: Network) -> Ints:
    """What a visit to each node costs at least: its two shares, less its prize."""
    return 2 * network.shares - network.selection.prizes


def unavoidable_cost(network: Network, fleets: range) -> int:
    """The cost that every plan with such a number of routes pays, from the shares and prizes alone."""
    values = visit_values(network).tolist()
    selection = network.selection
    depot: int = min(values[0] * fleets[0], values[0] * fleets[-1])
    return depot + selection.all_prizes + int(cheapest_selection(selection, values)[0])


def distinct_loads(network: Network) -> list[Ints]:
    """The deliveries of the first kind of load, and its pickups too where they differ."""
    same = np.array_equal(network.deliveries, network.pickups)
    return [network.deliveries] if same else [network.deliveries, network.pickups]


def possible_fleets(network: Network, counts: range) -> range:
    """Those of the route counts that neither the total loads nor the number that fit a vehicle rules out."""
    fleets = fleets_by_totals(network, counts)
    needed = max(
        routes_to_pack(network.selection, load, network.capacity) for load in distinct_loads(network)
    )
    return range(max(fleets.start, needed), fleets.stop)


def fleets_by_totals(network: Network, counts: range) -> range:
    """Those of the route counts that the number of customers and their total loads do not rule out."""
    selection = network.selection
    if selection.most < selection.least:
        return range(0)
    totals = [least_load(selection, load) for load in distinct_loads(network)]
    if totals[0] > selection.stock:
        return range(0)
    needed = -(-max(totals) // network.capacity) if max(totals) else 1
    return range(max(counts.start, needed), min(counts.stop, selection.most + 1))


def route_limits(networks: Networks, fleets: range) -> list[RouteLimits]:
    """By type: the limits on one route of a plan with such a number of them."""
    relaxed = networks.relaxed
    selection = relaxed.selection
    most_stops = [_most_stops(network, selection.most - fleets[0] + 1) for network in networks.by_type]
    other_routes = fleets[-1] - 1
    room_elsewhere = other_routes * relaxed.capacity
    return [
        RouteLimits(
            least_stops=selection.least - other_routes * max(most_stops),
            most_stops=stops,
            least_delivery=max(0, least_load(selection, relaxed.deliveries) - room_elsewhere),
            least_pickup=max(0, least_load(selection, relaxed.pickups) - room_elsewhere),
        )
        for stops in most_stops
    ]


def _most_stops(network: Network, customers: int) -> int:
    """The most stops of one route, if it has at most so many `customers` to serve. It is never below 1."""
    stops = min(customers, network.max_stops)
    for load in (network.deliveries, network.pickups):
        fitting = int((np.cumsum(np.sort(load[1:])) <= network.capacity).sum())
        stops = min(stops, fitting)
    return max(1, stops)


def holds_few_loads(network: Network, count: float) -> bool:
    """Whether a vehicle holds at most this many mean loads."""
    return network.capacity <= count * float(np.maximum(network.deliveries, network.pickups).mean())
