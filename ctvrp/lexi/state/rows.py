"""Cuts and branching decisions as integer inequalities.

With x(S) the number of arcs between a set S of customers and the rest, and deg(i) the number of
arcs at customer i (2 if it is served, else 0), every row reads

    factor * x(S) + sum(weights[i] * deg(i)) >= bound.

Once the routes are enumerated, x(S) is twice the number of routes that touch S. Two kinds differ:
`AT_LEAST` keeps counting arcs, and `SUBSET` counts each route twice for each pair of its customers in S.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi.state.arrays import Ints, Marks
from ctvrp.lexi.state.network import Network

CONNECT, DELIVERY, PICKUP, SUBSET, AT_MOST, AT_LEAST, TOUCHED_AT_LEAST = range(7)
OUTSIDE, INSIDE, COUNTED = range(3)
"""Marks of a node in a row: not in S; in S; in S and in the subset T that the cut is about."""
DENOMINATOR = 256
"""The capacity cut's fractions are rounded up to this denominator."""


class Rows(NamedTuple):
    kind: Ints
    marks: Marks
    factor: Ints
    weights: Ints
    bound: Ints

    @property
    def size(self) -> int:
        return len(self.kind)

    def take(self, which: Ints) -> "Rows":
        return Rows._make([field.take(which, 0) for field in self])

    def join(self, other: "Rows") -> "Rows":
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return Rows(*map(np.concatenate, pairs))


def _uniform(kind: int, marks: Marks, factor: int, weights: Ints, bound: Ints) -> Rows:
    return Rows(np.full(len(marks), kind), marks, np.full(len(marks), factor), weights, bound)


def no_rows(n: int) -> Rows:
    none = np.zeros(0, np.int64)
    return Rows(none, np.zeros((0, n), np.int8), none, np.zeros((0, n), np.int64), none)


def cuts(network: Network, kind: Ints, marks: Marks) -> Rows:
    """The cuts of these kinds on these sets. They hold for every plan, whatever the sets are."""
    factor, bound = np.empty((2, len(kind)), np.int64)
    rows = Rows(kind, marks, factor, np.zeros(marks.shape, np.int64), bound)
    _derive(network.deliveries, network.pickups, network.capacity, rows)
    return rows


@kernel
def _derive(deliveries: Ints, pickups: Ints, capacity: int, rows: Rows) -> None:
    for row in range(len(rows.kind)):
        kind, marks, weights = rows.kind[row], rows.marks[row], rows.weights[row]
        if kind == CONNECT:
            rows.factor[row], rows.bound[row] = _connectivity(marks, weights)
        elif kind == SUBSET:
            rows.factor[row], rows.bound[row] = _subset(marks)
        else:
            load = deliveries if kind == DELIVERY else pickups
            rows.factor[row], rows.bound[row] = _capacity(load, capacity, marks, weights)


@helper
def _connectivity(marks: Marks, weights: Ints) -> tuple[int, int]:
    """x(S) >= deg(i), for the one counted customer i of S: who serves i must enter S and leave it."""
    for node in range(len(marks)):
        if marks[node] == COUNTED:
            weights[node] = -1
            break
    return 1, 0


@helper
def _capacity(load: Ints, capacity: int, marks: Marks, weights: Ints) -> tuple[int, int]:
    """x(S) / 2 >= r - sum over T of min(1, d[i] / rho) (1 - y[i]).

    Here r vehicles are needed for all of T, the last of them for a load of rho. No customer of T may
    be heavier than a vehicle.
    """
    total = 0
    for node in range(len(marks)):
        total += load[node] * (marks[node] == COUNTED)
    if total == 0:
        return DENOMINATOR, 0
    rest, bound = (total - 1) % capacity + 1, DENOMINATOR * ((total - 1) // capacity + 1)
    for node in range(len(marks)):
        if marks[node] == COUNTED:
            weights[node] = -DENOMINATOR * min(load[node], rest) // rest
            bound += weights[node]
    return DENOMINATOR, 2 * bound


@helper
def _subset(marks: Marks) -> tuple[int, int]:
    """The routes together hold no more disjoint pairs of S than S does."""
    size = 0
    for mark in marks:
        size += mark != OUTSIDE
    return -1, -2 * (size // 2)


def decisions(marks: Marks, entries: Ints, enumerated: bool) -> tuple[Rows, Rows]:
    """The rows of a branching's two children: x(S) <= 2 * entries, and x(S) >= 2 * entries + 2."""
    weights = np.zeros(marks.shape, np.int64)
    upper = TOUCHED_AT_LEAST if enumerated else AT_LEAST
    return _uniform(AT_MOST, marks, -1, weights, -2 * entries), _uniform(
        upper, marks, 1, weights, 2 * entries + 2
    )
