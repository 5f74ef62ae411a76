"""Cuts and branching decisions as integer inequalities.

With x(S) the number of arcs between a set S of customers and the rest, and deg(i) the number of
arcs at customer i (2 if it is served, else 0), every row reads

    factor * x(S) + sum(weights[i] * deg(i)) >= bound.

Once the routes are listed as sets, x(S) is twice the number of routes that touch S. Two kinds differ:
`AT_LEAST` keeps counting arcs, and `SUBSET` counts each route twice for each pair of its customers in S.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ctvrp.lexi.arrays import Ints, Marks
from ctvrp.lexi.network import Network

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

    def take(self, which: np.ndarray) -> "Rows":
        return Rows(*(field[which] for field in self))

    def join(self, other: "Rows") -> "Rows":
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return Rows(*map(np.concatenate, pairs)) if other.size else self


def _uniform(kind: int, marks: Marks, factor: int, weights: Ints, bound: Ints) -> Rows:
    return Rows(np.full(len(marks), kind), marks, np.full(len(marks), factor), weights, bound)


def no_rows(n: int) -> Rows:
    return connectivity(np.zeros((0, n), np.int8))


def connectivity(marks: Marks) -> Rows:
    """x(S) >= deg(i), for the one counted customer i of S: who serves i must enter S and leave it."""
    return _uniform(CONNECT, marks, 1, -(marks == COUNTED).astype(np.int64), np.zeros(len(marks), np.int64))


def capacity(network: Network, kind: int, marks: Marks) -> Rows:
    """x(S) / 2 >= r - sum over T of min(1, d[i] / rho) (1 - y[i]).

    Here r vehicles are needed for all of T, the last of them for a load of rho. The load of T must
    be positive, and none of its customers heavier than a vehicle.
    """
    load = (network.deliveries if kind == DELIVERY else network.pickups) * (marks == COUNTED)
    full, rest = np.divmod(load.sum(axis=1, keepdims=True) - 1, network.capacity)
    weights = -DENOMINATOR * np.minimum(load, rest + 1) // (rest + 1)
    return _uniform(
        kind, marks, DENOMINATOR, weights, 2 * (DENOMINATOR * (full[:, 0] + 1) + weights.sum(axis=1))
    )


def subset(marks: Marks) -> Rows:
    """The routes together hold no more disjoint pairs of S than S does."""
    pairs = (marks != OUTSIDE).sum(axis=1) // 2
    return _uniform(SUBSET, marks, -1, np.zeros(marks.shape, np.int64), -2 * pairs)


def decisions(marks: Marks, entries: Ints, listed: bool) -> tuple[Rows, Rows]:
    """The two sides of a split: x(S) <= 2 * entries, and x(S) >= 2 * entries + 2."""
    weights = np.zeros(marks.shape, np.int64)
    upper = TOUCHED_AT_LEAST if listed else AT_LEAST
    return _uniform(AT_MOST, marks, -1, weights, -2 * entries), _uniform(
        upper, marks, 1, weights, 2 * entries + 2
    )
