"""Where floats end: an LP's duals become integers, and from them follows a bound that is exact.

For any node duals and any non-negative row duals, every plan costs, in units of 2 ** -shift, at least

    base + the reduced costs of its routes + the penalties of the customers that it leaves out.

So a poor LP solution can cost time, but never an optimum.
"""

import math
from operator import mul
from typing import NamedTuple

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi.state.arrays import NEVER, Flags, Floats, Ints
from ctvrp.lexi.state.network import Network
from ctvrp.lexi.state.rows import AT_LEAST, OUTSIDE, Rows

ARC_BITS = 49
"""No arc's reduced cost, nor the sum of the sizes of its terms, exceeds 2 ** 49.

A walk has at most 2 ** 10 arcs, so two walks and a base still add up to less than 2 ** 62.
"""


class FloatDuals(NamedTuple):
    """An LP's suggestion, in units of distance: a dual for each arc end at a node, and for each row."""

    nodes: Floats
    rows: Floats

    def padded(self, size: int) -> "FloatDuals":
        """The same after more rows have been added."""
        return FloatDuals(self.nodes, np.concatenate((self.rows, np.zeros(size - len(self.rows)))))


class Duals(NamedTuple):
    """Integer duals, and what follows from them."""

    shift: int
    nodes: Ints
    rows: Rows
    row_duals: Ints
    base: int
    arcs: Ints
    """Reduced costs. For enumerated routes, only the part that depends on the order of the stops."""
    clipped: bool = False

    def essence(self) -> "Duals":
        """Only what a certificate holds: no arcs, and no rows without a dual."""
        binding = np.flatnonzero(self.row_duals)
        return self._replace(
            rows=self.rows.take(binding), row_duals=self.row_duals[binding], arcs=self.nodes[:0]
        )

    def scaled(self, cost: int) -> int:
        return cost << self.shift if self.shift >= 0 else cost >> -self.shift

    def cost_bound(self, least: int, step: int) -> int:
        """The least multiple of `step` that a plan can cost if its reduced costs sum to `least` or more."""
        total = self.base + least
        cost = -(-total >> self.shift) if self.shift >= 0 else total << -self.shift
        return -(-cost // step) * step

    def room(self, cutoff: int) -> int:
        """The most that the reduced costs sum to in a plan that costs at most `cutoff`."""
        return self.scaled(cutoff) - self.base

    def penalties(self, serve: int) -> Ints:
        """What leaving out each customer adds to the base, which counted the `serve` cheapest as served."""
        penalties = 2 * np.maximum(0, np.sort(self.nodes[1:])[serve - 1] - self.nodes)
        penalties[0] = 0
        return np.asarray(penalties)


def round_duals(
    network: Network, fleets: range, rows: Rows, floats: FloatDuals, ceiling: int, enumerated: bool = False
) -> Duals:
    """Round the duals at the finest scale that cannot overflow.

    Distances above `ceiling` count as `ceiling`, which only lowers the bound: one huge distance that
    no good plan uses would otherwise take all the digits.
    """
    n = len(floats.nodes)
    nodes, ends = np.empty((2, n), np.int64)
    row_duals, arcs = np.empty(rows.size, np.int64), np.empty((n, n), np.int64)
    shift = _round(network.distance, ceiling, rows, floats, nodes, row_duals)
    _charge(
        network.distance, 0 if enumerated else ceiling, shift, rows, nodes, row_duals, enumerated, ends, arcs
    )
    depot, *customers = nodes.tolist()
    base = 2 * min(depot * fleets[0], depot * fleets[-1]) + 2 * sum(sorted(customers)[: network.serve])
    base += sum(map(mul, row_duals.tolist(), rows.bound.tolist()))
    return Duals(shift, nodes, rows, row_duals, base, arcs)


def clip(duals: Duals, edges: Flags) -> Duals:
    """Move the negative reduced costs into the base, as if a plan drove each such edge as often as it can.

    That is once, or twice at the depot. Afterwards no route has a negative reduced cost.
    """
    arcs = duals.arcs.copy()
    high, low = _clip(arcs, edges)
    return Duals(*duals[:4], duals.base + (high << 32) + low, arcs, clipped=True)


def clamp(room: int) -> int:
    """A Python integer as one that kernels can compare reduced costs with, to the same effect."""
    return max(-NEVER // 2, min(NEVER // 2, room))


@kernel
def _round(distance: Ints, ceiling: int, rows: Rows, floats: FloatDuals, nodes: Ints, row_duals: Ints) -> int:
    """No weight of a row exceeds its factor in size, so a row adds at most three factors to an arc."""
    longest = largest = 0.0
    for i in range(len(nodes)):
        largest = max(largest, abs(floats.nodes[i]))
        for j in range(i):
            longest = max(longest, min(distance[i, j], ceiling))
    worst = longest + 2 * largest + 1
    for row in range(len(row_duals)):
        worst += 3 * max(0.0, floats.rows[row]) * abs(rows.factor[row])
    shift = ARC_BITS - 1 - math.frexp(worst)[1]
    scale = math.ldexp(1.0, shift)
    for i in range(len(nodes)):
        nodes[i] = int(floats.nodes[i] * scale)
    for row in range(len(row_duals)):
        row_duals[row] = int(floats.rows[row] * scale) if floats.rows[row] > 1e-12 else 0
    return shift


@kernel
def _charge(
    distance: Ints,
    ceiling: int,
    shift: int,
    rows: Rows,
    nodes: Ints,
    row_duals: Ints,
    enumerated: bool,
    ends: Ints,
    arcs: Ints,
) -> None:
    """Take from each arc the duals of its two ends and of the sets that it enters or leaves."""
    n = len(arcs)
    for i in range(n):
        ends[i] = nodes[i]
        for row in range(len(row_duals)):
            ends[i] += row_duals[row] * rows.weights[row, i]
    for i in range(n):
        for j in range(i + 1):
            length = min(distance[i, j], ceiling)
            arcs[i, j] = (length << shift if shift >= 0 else length >> min(-shift, 63)) - ends[i] - ends[j]
        for row in range(len(row_duals)):
            if row_duals[row] != 0 and (rows.kind[row] == AT_LEAST or not enumerated):
                charge, inside = row_duals[row] * rows.factor[row], rows.marks[row, i] != OUTSIDE
                for j in range(i):
                    arcs[i, j] -= charge if (rows.marks[row, j] != OUTSIDE) != inside else 0
        for j in range(i):
            arcs[j, i] = arcs[i, j]


@kernel
def _clip(arcs: Ints, edges: Flags) -> tuple[int, int]:
    """The sum could overflow, so it is returned in two parts: multiples of 2 ** 32, and the rest."""
    high = low = 0
    for i in range(len(arcs)):
        for j in range(i + 1):
            if arcs[i, j] < 0:
                moved = arcs[i, j] * (2 if j == 0 else 1) if edges[i, j] else 0
                high, low = high + (moved >> 32), low + (moved & 0xFFFFFFFF)
                arcs[i, j] = arcs[j, i] = 0
    return high, low
