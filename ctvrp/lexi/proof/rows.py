"""Cuts and branching decisions as integer inequalities.

With x(S) the number of arcs between a set S of customers and the rest, and deg(i) the number of
arcs at customer i (2 if it is served, else 0), every row reads

    factor * x(S) + sum(weights[i] * deg(i)) >= bound.

Once the routes are enumerated, x(S) is twice the number of routes that touch S, save in `AT_LEAST`.
In a row that has a vehicle type, x(S) counts only the routes of that type.

A rank-1 cut gives a few customers a fraction each. A route tallies the whole part of its customers' sum,
and x(S) stands for twice the routes' tallies. Until enumeration a route forgets the remainder whenever it
drives an edge that is not in the cut's memory. That is some or all of the edges within S.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import Flags, Ints, Marks, Shorts
from ctvrp.lexi.network.network import Network, Networks

CONNECT, DELIVERY, PICKUP, RANK_1, AT_MOST, AT_LEAST, TOUCHED_AT_LEAST, MOST_ROUTES, LEAST_ROUTES = range(9)
"""The kinds of row: connectivity cuts, capacity cuts on either load, rank-1 cuts, branching decisions, and
the limits on a vehicle type's number of routes.

The upper child of a branching has `AT_LEAST` before enumeration, and `TOUCHED_AT_LEAST` after it."""
OUTSIDE, INSIDE, COUNTED = range(3)
"""Marks of a node in a row: not in S; in S; in S and in the subset T that the cut is about.

In a rank-1 cut, a customer with the numerator k is marked INSIDE + k."""
ALL_TYPES = -1
"""In place of a row's vehicle type."""
_LINK_BITS = 15
ALL_LINKS = (1 << _LINK_BITS) - 1
"""The links of each node in a memory that holds all the edges between its nodes."""
DENOMINATOR = 256
"""The capacity cut's fractions are rounded up to this denominator."""


class Rows(NamedTuple):
    """A table of such inequalities. `marks` and `weights` have a column for each node."""

    kind: Ints
    marks: Marks
    factor: Ints
    weights: Shorts
    bound: Ints
    divisor: Ints
    """The denominator of a rank-1 cut's fractions; 0 in other rows."""
    vehicle: Ints
    """The vehicle type whose routes count, or `ALL_TYPES`."""
    links: Shorts
    """By node, in a rank-1 cut: the edges there on which a route keeps its remainder. See `is_linked`."""

    @property
    def size(self) -> int:
        return len(self.kind)

    def count_type(self, vehicle: int) -> Flags:
        """Which rows count the routes of this type."""
        return np.asarray((self.vehicle == ALL_TYPES) | (self.vehicle == vehicle))

    def take(self, which: Ints) -> "Rows":
        return Rows._make([field.take(which, 0) for field in self])

    def join(self, other: "Rows") -> "Rows":
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return Rows(*map(np.concatenate, pairs))


def _uniform(
    kind: int,
    marks: Marks,
    factor: int,
    bound: Ints,
    divisor: Ints | int = 0,
    vehicle: Ints | int = ALL_TYPES,
) -> Rows:
    kinds, factors, divisors, vehicles = np.empty((4, len(marks)), np.int64)
    kinds[:] = kind
    factors[:] = factor
    divisors[:] = divisor
    vehicles[:] = vehicle
    weights, links = np.zeros((2, *marks.shape), np.int16)
    return Rows(kinds, marks, factors, weights, bound, divisors, vehicles, links)


def no_rows(n: int) -> Rows:
    """An empty table, for n nodes."""
    return _uniform(CONNECT, np.zeros((0, n), np.int8), 1, np.zeros(0, np.int64))


def rank_1_cuts(marks: Marks, divisor: Ints) -> Rows:
    """Each customer is served at most once, so the routes' tallies sum to at most that of all customers."""
    numerators = np.maximum(marks - INSIDE, 0).sum(axis=1)
    rows = _uniform(RANK_1, marks, -1, -2 * (numerators // divisor), divisor)
    return rows._replace(links=links_of_nodes(marks))


def links_of_nodes(marks: Marks) -> Shorts:
    """The links of memories that hold all the edges between the marked nodes."""
    return np.where(marks == OUTSIDE, 0, ALL_LINKS).astype(np.int16)


@helper
def link_to(node: int) -> int:
    """The bit that stands for the edge to this node."""
    return 1 << (node % _LINK_BITS)


@helper
def is_linked(links: Shorts, one: int, other: int) -> bool:
    """Whether a cut's memory holds the edge between two nodes. Each end must have the other's bit.

    Many nodes share a bit, so a memory may hold a few edges that nobody asked for. Any memory is valid.
    """
    return bool(links[one] & link_to(other)) and bool(links[other] & link_to(one))


def remembers_edges(rows: Rows) -> Flags:
    """Which rows are rank-1 cuts that remember only some of the edges between their nodes."""
    lacks_links = (rows.marks != OUTSIDE) & (rows.links != ALL_LINKS)
    return np.asarray((rows.kind == RANK_1) & lacks_links.any(axis=1))


def linked_pairs(links: Shorts) -> Ints:
    """All the edges in one cut's memory, each as a row with its lower node first."""
    nodes = np.flatnonzero(links)
    has_bit = links[nodes, None] >> (nodes % _LINK_BITS) & 1
    return nodes[np.argwhere(np.triu(has_bit & has_bit.T, 1))]


def cuts(network: Network, kind: Ints, marks: Marks) -> Rows:
    """Connectivity and capacity cuts on these sets. They hold for every plan, whatever the sets are."""
    rows = _uniform(CONNECT, marks, 0, np.zeros_like(kind))._replace(kind=kind)
    _derive(network.deliveries, network.pickups, network.capacity, rows)
    counting = rows.weights.any(axis=1)  # a cut that counts no load says nothing, and no checker takes it
    return rows if counting.all() else rows.take(np.flatnonzero(counting))


@kernel
def _derive(deliveries: Ints, pickups: Ints, capacity: int, rows: Rows) -> None:
    for row in range(len(rows.kind)):
        kind = rows.kind[row]
        marks = rows.marks[row]
        weights = rows.weights[row]
        if kind == CONNECT:
            rows.factor[row], rows.bound[row] = _connectivity(marks, weights)
        else:
            load = deliveries if kind == DELIVERY else pickups
            rows.factor[row], rows.bound[row] = _capacity(load, capacity, marks, weights)


@helper
def _connectivity(marks: Marks, weights: Shorts) -> tuple[int, int]:
    """x(S) >= deg(i), for the one counted customer i of S: who serves i must enter S and leave it."""
    for node in range(len(marks)):
        if marks[node] == COUNTED:
            weights[node] = -1
            break
    return 1, 0


@helper
def _capacity(load: Ints, capacity: int, marks: Marks, weights: Shorts) -> tuple[int, int]:
    """x(S) / 2 >= r - sum over T of min(1, d[i] / rho) (1 - y[i]).

    Here r vehicles are needed for all of T, the last of them for a load of rho. No customer of T may
    be heavier than a vehicle.
    """
    total = 0
    for node in range(len(marks)):
        total += load[node] * (marks[node] == COUNTED)
    if total == 0:
        return DENOMINATOR, 0
    rest = (total - 1) % capacity + 1
    bound = DENOMINATOR * ((total - 1) // capacity + 1)
    for node in range(len(marks)):
        if marks[node] == COUNTED:
            weights[node] = -DENOMINATOR * min(load[node], rest) // rest
            bound += weights[node]
    return DENOMINATOR, 2 * bound


def decisions(
    marks: Marks, entries: Ints, enumerated: bool, vehicle: Ints | int = ALL_TYPES
) -> tuple[Rows, Rows]:
    """The rows of a branching's two children: x(S) <= 2 * entries, and x(S) >= 2 * entries + 2."""
    upper = TOUCHED_AT_LEAST if enumerated else AT_LEAST
    at_most = _uniform(AT_MOST, marks, -1, -2 * entries, vehicle=vehicle)
    return at_most, _uniform(upper, marks, 1, 2 * entries + 2, vehicle=vehicle)


def type_limits(networks: Networks, fleets: range) -> Rows:
    """The limits on each type's number of routes, where the total in `fleets` does not imply them.

    Each route enters the set of all customers once.
    """
    n = len(networks.relaxed.costs)
    everyone = (np.arange(n) > 0).astype(np.int8)[None]
    rows = no_rows(n)
    for vehicle, counts in enumerate(networks.counts):
        if 0 < counts[-1] < fleets[-1]:
            rows = rows.join(_uniform(MOST_ROUTES, everyone, -1, np.array([-2 * counts[-1]]), 0, vehicle))
        if counts[0] and len(networks.counts) > 1:
            rows = rows.join(_uniform(LEAST_ROUTES, everyone, 1, np.array([2 * counts[0]]), 0, vehicle))
    return rows
