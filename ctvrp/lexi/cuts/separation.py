"""Separation: finding the capacity and connectivity cuts that an LP solution violates.

This only proposes sets. `rows` derives the inequalities, which hold whatever the sets are.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.cuts import capacity, connectivity
from ctvrp.lexi.cuts.support import TINY, Support
from ctvrp.lexi.state.arrays import Floats, Ints, Marks
from ctvrp.lexi.state.network import Network, load_kinds
from ctvrp.lexi.state.rows import CONNECT, DELIVERY, INSIDE, OUTSIDE, Rows, cuts


class _Sets(NamedTuple):
    """Candidates with their violations, and the sets chosen from them with their kinds."""

    marks: Marks
    violations: Floats
    chosen: Marks
    kinds: Ints


class Separator:
    """Holds the scratch space for about `most` cuts of each kind at a time."""

    def __init__(self, network: Network, most: int) -> None:
        n = len(network.distance)
        self._network, self._most, self._loads = network, most, np.array(load_kinds(network))
        self._turn, self.steps = 0, 0.0
        """About how many the last search took."""
        self._lists, self._order = np.empty((n + 2, n), np.int64), np.empty(n, np.int64)
        self._residual = np.empty((n, n))
        self._walk = capacity.Walk(
            np.empty(n, np.bool_), np.empty(n), np.empty(n, np.int64), np.ones(1, np.int64)
        )
        self._sets = _Sets(
            np.zeros((tuning.CANDIDATE_CUTS * n, n), np.int8),
            np.zeros(tuning.CANDIDATE_CUTS * n),
            np.empty((3 * most, n), np.int8),
            np.empty(3 * most, np.int64),
        )

    def violated(self, flows: Floats, visits: Floats, patience: int) -> Rows:
        """The worst violations. More `patience` searches longer around each promising set."""
        network, walk, sets, count = self._network, self._walk, self._sets, 0
        n, loads = len(visits), self._loads.copy()
        self.steps = n * n
        shrunk_flows, shrunk_visits, leaders = flows.copy(), visits.copy(), np.arange(n)
        _shrink(shrunk_flows, shrunk_visits, loads, leaders)
        support = self._support(shrunk_flows, shrunk_visits)
        each = (
            (1 + patience / 2)
            * min(len(support.served), 1.5 * tuning.LONGEST_CUT_WALK)
            * (n / 4 + len(support.served))
        )
        support = self._sampled(support, each * (1 + len(support.partly) / 10))
        for kind, load in enumerate(loads, start=DELIVERY):
            capacity.separate(support, load, network.capacity, patience, walk, sets.marks, sets.violations)
            count = _choose(network.nearest, network.distance, visits, leaders, sets, kind, count, self._most)
        if not patience and (len(support.partly) or count < self._most // tuning.CONNECTIVITY_DIVISOR):
            support = self._sampled(self._support(flows, visits), n * n / 4)
            connectivity.separate(support, self._residual, self._lists, sets.marks, sets.violations)
            count = _choose(
                network.nearest, network.distance, visits, np.arange(n), sets, CONNECT, count, self._most
            )
        return cuts(network, sets.kinds[:count].copy(), sets.chosen[:count].copy())

    def _support(self, flows: Floats, visits: Floats) -> Support:
        whole, served = _sort_by_visits(visits, self._order)
        return Support(flows, visits, self._order[:served], self._order[whole:served], self._order[:served])

    def _sampled(self, support: Support, steps: float) -> Support:
        """With as many seeds, of about so many steps each, as one search can afford. They take turns."""
        large = len(support.visits) > tuning.LARGE
        stride = 1 + int(steps * len(support.seeds) / tuning.MOST_WALK_STEPS) if large else 1
        self._turn += 1
        seeds = support.seeds[self._turn % stride :: stride].copy()
        self.steps += steps * len(seeds)
        return support._replace(seeds=seeds)


@kernel
def _shrink(flows: Floats, visits: Floats, loads: Ints, leaders: Ints) -> None:
    """Merge wholly served customers between which the flow is 1. No violated capacity cut needs to part them.

    One of each group leads it, and takes over the others' flows and loads.
    """
    n, node = len(visits), 1
    while node < n:
        other = 0
        for candidate in range(1, n if visits[node] >= 1 - TINY else 0):
            if abs(flows[node, candidate] - 1) < TINY and visits[candidate] >= 1 - TINY:
                other = candidate
        if other == 0:
            node += 1
            continue
        for third in range(n):
            flows[node, third] = flows[third, node] = flows[node, third] + flows[other, third]
            leaders[third] = node if leaders[third] == other else leaders[third]
        for third in range(n):
            flows[other, third] = flows[third, other] = 0.0
        flows[node, node] = visits[other] = 0.0
        for load in loads:
            load[node] += load[other]


@kernel
def _sort_by_visits(visits: Floats, order: Ints) -> tuple[int, int]:
    """List the customers with y > 0 by falling y; return how many have y = 1, and how many there are."""
    whole = served = 0
    for node in range(1, len(visits)):
        if visits[node] > TINY:
            at = served
            while at and visits[order[at - 1]] < visits[node] - TINY / 10:
                order[at], at = order[at - 1], at - 1
            order[at], served, whole = node, served + 1, whole + (visits[node] >= 1 - TINY)
    return whole, served


@kernel
def _choose(
    nearest: Ints,
    distance: Ints,
    visits: Floats,
    leaders: Ints,
    sets: _Sets,
    kind: int,
    first: int,
    most: int,
) -> int:
    """Add the worst candidates that differ enough from each other, clear the rest, and return the new count.

    An unserved customer joins the side of its nearest served one, or the LP would slip out through it.
    """
    n, count, violations = len(visits), first, sets.violations
    while len(violations) and violations[-1] == 0:
        violations = violations[:-1]
    while count < first + most and len(violations):
        worst = 0
        for row in range(len(violations)):
            worst = row if violations[row] > violations[worst] else worst
        if violations[worst] <= 0:
            break
        marks, violations[worst], size = sets.chosen[count], 0.0, 0
        for node in range(n):
            marks[node] = sets.marks[worst, leaders[node]]
            for other in nearest[node, : n if node and visits[node] <= TINY else 0]:
                if visits[other] > TINY:
                    joins = (
                        sets.marks[worst, leaders[other]] != OUTSIDE
                        and distance[node, other] < distance[node, 0]
                    )
                    marks[node] = INSIDE if joins else OUTSIDE
                    break
            size += marks[node] != OUTSIDE
        fewest = n
        for earlier in range(first, count):
            differences = 0
            for node in range(n):
                differences += marks[node] != sets.chosen[earlier, node]
            fewest = min(fewest, differences)
        sets.kinds[count] = kind
        count += fewest > min(size, n - size) // tuning.DISTINCT_CUTS
    violations[:] = 0.0
    return count
