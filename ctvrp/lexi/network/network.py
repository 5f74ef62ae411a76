"""The problem as arrays, without the customers that no vehicle can carry."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, Flags, Ints
from ctvrp.lexi.limits import refuse_unsupported
from ctvrp.lexi.network.selection import Selection, cheapest_selection, least_load, selection_of
from ctvrp.lexi.network.timing import Timing, timely_arcs, timing_of
from ctvrp.problem import Problem
from ctvrp.rules import Rule


class Network(NamedTuple):
    """The problem as the kernels read it. Node 0 is the depot."""

    distance: Ints
    """From row to column. Where the road is missing it holds the longest distance."""
    arcs: Flags
    """The arcs that may be driven: there is a road, and it need not make a vehicle late."""
    deliveries: Ints
    pickups: Ints
    capacity: int
    on_board: bool
    """Whether the load must fit after every stop, and not only at the depot."""
    one_way: bool
    """Whether a distance may differ from that of the way back."""
    timing: Timing
    selection: Selection
    nearest: Ints
    """Row i lists the customers by their distance from or to node i, a customer itself first."""
    positions: Ints
    """Where each node stands in the problem."""
    shares: Ints
    """A part of the distances for each node: edge (i, j) costs shares[i] + shares[j] + surplus[i, j].

    A served customer pays its share twice in any plan. A share may be negative."""
    surplus: Ints
    """The rest of each distance, which is never negative. The LPs take this for the cost of an edge, so
    that their floats keep their precision where the distances are large and nearly equal."""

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


class RouteLimits(NamedTuple):
    """What every route of a plan must keep to, given what the other routes can take."""

    least_stops: int
    most_stops: int
    least_delivery: int
    least_pickup: int


def servable_nodes(problem: Problem) -> Ints:
    """The positions of the depot, and of the customers whose loads fit a vehicle and the stock."""
    deliveries, pickups = np.array(problem.loads[:2], np.int64)
    stock = NEVER if problem.exact_stock is None else problem.exact_stock
    return np.flatnonzero((np.maximum(deliveries, pickups) <= problem.loads.capacity) & (deliveries <= stock))


def is_directed(problem: Problem) -> bool:
    """What `Network.directed` would say, without the memory that a network takes."""
    timed = problem.times is not None and problem.times.limited
    return timed or Rule.ONE_WAY in problem.rules or Rule.ON_BOARD in problem.rules


def network_of(problem: Problem) -> Network:
    """The network of the problem's servable nodes. A problem that is too large is refused."""
    refuse_unsupported(problem)
    deliveries, pickups = np.array(problem.loads[:2], np.int64)
    capacity = problem.loads.capacity
    rules = problem.rules
    kept = servable_nodes(problem)
    distance = problem.distances.array().take(kept, 0).take(kept, 1)
    same = np.eye(len(kept), dtype=np.bool_)
    arcs = (distance >= 0) & ~same
    distance[distance < 0] = distance.max()
    timing = timing_of(problem.times, kept, arcs)
    if Rule.TIME in rules:
        arcs &= timely_arcs(timing)
    shorter = np.minimum(distance, distance.T)
    nearest = 1 + np.argsort((shorter - same)[:, 1:], axis=1, kind="stable")
    shares = _shares(shorter, nearest) if len(kept) > 3 else np.zeros(len(kept), np.int64)
    surplus = distance - shares - shares[:, None]
    np.fill_diagonal(surplus, 0)
    return Network(
        distance=distance,
        arcs=arcs,
        deliveries=deliveries[kept],
        pickups=pickups[kept],
        capacity=capacity,
        on_board=Rule.ON_BOARD in rules,
        one_way=Rule.ONE_WAY in rules,
        timing=timing,
        selection=selection_of(problem, kept),
        nearest=nearest,
        positions=kept,
        shares=shares,
        surplus=surplus,
    )


def serving(network: Network, least: int, most: int) -> Network:
    """The same network, for the plans that serve from `least` to `most` customers."""
    return network._replace(
        selection=network.selection._replace(least=max(least, network.selection.least), most=most)
    )


def _shares(distance: Ints, nearest: Ints) -> Ints:
    """Each node's share of the distances (see `Network.shares`), such that no surplus is negative.

    A customer's share is half of its shortest edge. But large distances may be nearly toll[i] + toll[j], as
    when a fixed charge for each stop was added to them. Such tolls are estimated from the rows' sums, and are
    taken instead if their total is greater. The depot gets the greatest share that is left.
    """
    between = distance[1:, 1:]
    count = len(distance) - 1
    shares = distance[np.arange(1, count + 1), nearest[1:, 1]] // 2
    if between.max() > tuning.LARGE_COST:
        sums = between.sum(axis=1)
        tolls = (sums - sums.sum() // (2 * count - 2)) // (count - 2)
        for i in range(count):
            tolls[i] = np.delete(between[i] - tolls, i).min()
        shares = max(shares, tolls, key=np.sum)
    return np.append((distance[0, 1:] - shares).min(), shares)


def visit_values(network: Network) -> Ints:
    """What a visit to each node costs at least: its two shares, less its prize."""
    return 2 * network.shares - network.selection.prizes


def unavoidable_cost(network: Network, fleets: range) -> int:
    """The cost that every plan with such a number of routes pays, from the shares and prizes alone."""
    values = visit_values(network).tolist()
    selection = network.selection
    depot: int = min(values[0] * fleets[0], values[0] * fleets[-1])
    return depot + selection.all_prizes + int(cheapest_selection(selection, values)[0])


def load_kinds(network: Network) -> list[Ints]:
    """The deliveries, and the pickups too where they differ."""
    same = np.array_equal(network.deliveries, network.pickups)
    return [network.deliveries] if same else [network.deliveries, network.pickups]


def possible_fleets(network: Network, counts: range) -> range:
    """Those of the route counts that plain counting of customers and loads does not rule out."""
    selection = network.selection
    if selection.most < selection.least:
        return range(0)
    totals = [least_load(selection, load) for load in load_kinds(network)]
    if totals[0] > selection.stock:
        return range(0)
    needed = -(-max(totals) // network.capacity) if max(totals) else 1
    return range(max(counts.start, needed), min(counts.stop, selection.most + 1))


def route_limits(network: Network, fleets: range) -> RouteLimits:
    """The limits on one route of a plan with such a number of them."""
    selection = network.selection
    most_stops = selection.most - fleets[0] + 1
    for load in (network.deliveries, network.pickups):
        fitting = int((np.cumsum(np.sort(load[1:])) <= network.capacity).sum())
        most_stops = min(most_stops, fitting)
    other_routes = fleets[-1] - 1
    room_elsewhere = other_routes * network.capacity
    return RouteLimits(
        least_stops=selection.least - other_routes * most_stops,
        most_stops=most_stops,
        least_delivery=max(0, least_load(selection, network.deliveries) - room_elsewhere),
        least_pickup=max(0, least_load(selection, network.pickups) - room_elsewhere),
    )
