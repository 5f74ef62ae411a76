"""Where floats end: an LP's duals become integers, and from them follows a bound that is exact.

For any node prices and any non-negative row prices, every plan costs, in units of 2 ** -shift, at least

    base + the reduced costs of its routes + the penalties of the customers that it leaves out.

So a poor LP solution can cost time, but never an optimum.
"""

import math
from typing import NamedTuple

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi.arrays import NEVER, Flags, Floats, Ints, Marks
from ctvrp.lexi.network import Network
from ctvrp.lexi.rows import AT_LEAST, OUTSIDE, Rows

ARC_BITS = 49
"""No arc's reduced cost, nor the sum of the sizes of its terms, exceeds 2 ** 49.

A walk has at most 2 ** 10 arcs, so two walks and a base still add up to less than 2 ** 62.
"""


class Duals(NamedTuple):
    """An LP's suggestion, in units of distance: a price for each arc end at a node, and for each row."""

    nodes: Floats
    rows: Floats

    def padded(self, size: int) -> "Duals":
        """The same after more rows have been added."""
        return Duals(self.nodes, np.concatenate((self.rows, np.zeros(size - len(self.rows)))))


class Prices(NamedTuple):
    """Integer duals, and what follows from them. `rows` holds only the rows that have a price."""

    shift: int
    nodes: Ints
    rows: Rows
    row_prices: Ints
    base: int
    arcs: Ints
    """Reduced costs. For listed routes, only the part that depends on the order: no distance, no touching."""
    clipped: bool = False

    def scaled(self, cost: int) -> int:
        return cost << self.shift if self.shift >= 0 else cost >> -self.shift

    def cost_bound(self, least: int, step: int) -> int:
        """The least multiple of `step` that a plan can cost if its reduced costs sum to `least` or more."""
        total = self.base + least
        cost = -(-total >> self.shift) if self.shift >= 0 else total << -self.shift
        return -(-cost // step) * step

    def room(self, dearest: int) -> int:
        """The most that the reduced costs sum to in a plan that costs at most `dearest`."""
        return self.scaled(dearest) - self.base

    def penalties(self, serve: int) -> Ints:
        """What leaving out each customer adds to the base, which counted the `serve` cheapest as served."""
        penalties = 2 * np.maximum(0, np.sort(self.nodes[1:])[serve - 1] - self.nodes)
        penalties[0] = 0
        return np.asarray(penalties)


def fix(
    network: Network, fleets: range, rows: Rows, duals: Duals, ceiling: int, listed: bool = False
) -> Prices:
    """Round the duals at the finest scale that cannot overflow.

    Distances above `ceiling` count as `ceiling`, which only lowers the bound: one huge distance that
    no good plan uses would otherwise take all the digits.
    """
    priced = np.flatnonzero(duals.rows > 1e-12)
    rows, row_duals = rows.take(priced), duals.rows[priced]
    distance = np.minimum(network.distance, ceiling)
    # No weight of a row exceeds its factor in size, so a row adds at most three factors to an arc.
    worst = int(distance.max()) + 2 * np.abs(duals.nodes).max() + 3 * row_duals @ np.abs(rows.factor) + 1
    shift = ARC_BITS - 1 - math.frexp(worst)[1]
    nodes = np.ldexp(duals.nodes, shift).astype(np.int64)
    row_prices = np.ldexp(row_duals, shift).astype(np.int64)

    depot, *customers = nodes.tolist()
    base = 2 * min(depot * fleets[0], depot * fleets[-1]) + 2 * sum(sorted(customers)[: network.serve])
    base += sum(map(int.__mul__, row_prices.tolist(), rows.bound.tolist()))
    crossing = row_prices * rows.factor
    if listed:
        arcs = np.zeros_like(distance)
        crossing *= rows.kind == AT_LEAST
    else:
        arcs = distance << shift if shift >= 0 else distance >> -shift
    _charge(arcs, nodes + row_prices @ rows.weights, rows.marks, crossing)
    return Prices(shift, nodes, rows, row_prices, base, arcs)


def clip(prices: Prices, edges: Flags) -> Prices:
    """Move the negative reduced costs into the base, as if a plan drove each such edge as often as it can.

    That is once, or twice at the depot. Afterwards no route has a negative reduced cost.
    """
    negative = np.minimum(prices.arcs, 0) * edges
    total = sum(negative[negative < 0].tolist()) // 2 + sum(negative[0].tolist())
    return prices._replace(base=prices.base + total, arcs=np.maximum(prices.arcs, 0), clipped=True)


def clamp(room: int) -> int:
    """A Python integer as one that kernels can compare reduced costs with, to the same effect."""
    return max(-NEVER // 2, min(NEVER // 2, room))


@kernel
def _charge(arcs: Ints, ends: Ints, marks: Marks, crossing: Ints) -> None:
    """Take from each arc the prices of its two ends and of the sets that it enters or leaves."""
    n = len(arcs)
    for i in range(n):
        for j in range(n):
            arcs[i, j] -= ends[i] + ends[j]
        for row in range(len(marks)):
            price, inside = crossing[row], marks[row, i] != OUTSIDE
            if price != 0:
                for j in range(n):
                    arcs[i, j] -= price if (marks[row, j] != OUTSIDE) != inside else 0
