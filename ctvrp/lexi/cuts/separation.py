"""Separation: finding the capacity and connectivity cuts that an LP solution violates.

This only proposes sets. `rows` derives the inequalities, which hold whatever the sets are.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import TINY, Floats, Ints, Marks
from ctvrp.lexi.cuts import capacity, connectivity
from ctvrp.lexi.cuts.support import SupportGraph
from ctvrp.lexi.network.network import Network, distinct_loads
from ctvrp.lexi.proof.rows import CONNECT, DELIVERY, INSIDE, OUTSIDE, Rows, cuts


class _Sets(NamedTuple):
    """Candidates with their violations, and the sets chosen from them with their kinds."""

    marks: Marks
    violations: Floats
    chosen: Marks
    kinds: Ints


class Separator:
    """Finds about `most` violated cuts of each kind at a time, in scratch space that it keeps."""

    def __init__(self, network: Network, most: int) -> None:
        n = len(network.costs)
        self._network = network
        self._most = most
        self._loads = np.array(distinct_loads(network))
        self._turn = 0
        self.steps = 0.0
        """About how many steps the last separation took."""
        self._lists = np.empty((n + 3, n), np.int64)
        self._order = np.empty(n, np.int64)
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
        """The most violated cuts. More `patience` searches longer around each promising set."""
        n = len(visits)
        sets = self._sets
        self.steps = n * n

        loads = self._loads.copy()
        shrunk_flows = flows.copy()
        shrunk_visits = visits.copy()
        leaders = np.arange(n)
        _shrink(shrunk_flows, shrunk_visits, loads, leaders)
        support = self._support(shrunk_flows, shrunk_visits)
        support = self._sampled(support, _steps_of_a_walk(support, patience))
        count = 0
        capacity_limit = self._network.capacity
        for kind, load in enumerate(loads, start=DELIVERY):
            capacity.separate(
                support, load, capacity_limit, patience, self._walk, sets.marks, sets.violations
            )
            count = self._keep_best(visits, leaders, kind, count)

        if not patience and (len(support.partly) or not count):
            support = self._sampled(self._support(flows, visits), n * n / 4)
            connectivity.separate(support, self._residual, self._lists, sets.marks, sets.violations)
            count = self._keep_best(visits, np.arange(n), CONNECT, count)
        return cuts(self._network, sets.kinds[:count].copy(), sets.chosen[:count].copy())

    def _keep_best(self, visits: Floats, leaders: Ints, kind: int, count: int) -> int:
        """Add the best candidates to the `count` chosen sets, and return their new number."""
        network = self._network
        return _choose(network.nearest, network.lengths, visits, leaders, self._sets, kind, count, self._most)

    def _support(self, flows: Floats, visits: Floats) -> SupportGraph:
        whole, served = _sort_by_visits(visits, self._order)
        return SupportGraph(
            flows, visits, self._order[:served], self._order[whole:served], self._order[:served]
        )

    def _sampled(self, support: SupportGraph, steps: float) -> SupportGraph:
        """The graph with as many seeds as one separation can afford, at so many `steps` each.

        The seeds take turns from call to call. Their steps are added to `self.steps`.
        """
        large = len(support.visits) > tuning.LARGE
        stride = 1 + int(steps * len(support.seeds) / tuning.MOST_WALK_STEPS) if large else 1
        self._turn += 1
        seeds = support.seeds[self._turn % stride :: stride].copy()
        self.steps += steps * len(seeds)
        return support._replace(seeds=seeds)


def _steps_of_a_walk(support: SupportGraph, patience: int) -> float:
    """A guess at the steps of the tabu search from one seed."""
    served = len(support.served)
    moves = (1 + patience / 2) * min(served, 1.5 * tuning.LONGEST_CUT_WALK)
    return moves * (len(support.visits) / 4 + served) * (1 + len(support.partly) / 10)


@kernel
def _shrink(flows: Floats, visits: Floats, loads: Ints, leaders: Ints) -> None:
    """Merge wholly served customers between which the flow is 1. No violated capacity cut needs to part them.

    One of each group leads it, and takes over the others' flows and loads.
    """
    n = len(visits)
    node = 1
    while node < n:
        other = 0
        if visits[node] >= 1 - TINY:
            for candidate in range(1, n):
                if abs(flows[node, candidate] - 1) < TINY and visits[candidate] >= 1 - TINY:
                    other = candidate
        if other == 0:
            node += 1
            continue
        for third in range(n):
            flows[node, third] += flows[other, third]
            flows[third, node] = flows[node, third]
            if leaders[third] == other:
                leaders[third] = node
        for third in range(n):
            flows[other, third] = 0.0
            flows[third, other] = 0.0
        flows[node, node] = 0.0
        visits[other] = 0.0
        for load in loads:
            load[node] += load[other]


@kernel
def _sort_by_visits(visits: Floats, order: Ints) -> tuple[int, int]:
    """List the customers with y > 0 by falling y; return how many have y = 1, and how many there are."""
    whole = 0
    served = 0
    for node in range(1, len(visits)):
        if visits[node] > TINY:
            at = served
            while at and visits[order[at - 1]] < visits[node] - TINY / 10:
                order[at] = order[at - 1]
                at -= 1
            order[at] = node
            served += 1
            whole += visits[node] >= 1 - TINY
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
    """Move up to `most` of the most violated candidates to `sets.chosen`, from row `first` on.

    It skips a set that is much like one already chosen, clears the candidates, and returns the new count.
    Each customer takes the mark of its leader in `_shrink`. An unserved customer joins the set if its nearest
    served one is in it and is nearer than the depot. Otherwise the LP could evade the cut by serving it.
    """
    n = len(visits)
    count = first
    violations = sets.violations
    while len(violations) and violations[-1] == 0:
        violations = violations[:-1]
    while count < first + most and len(violations):
        worst = 0
        for row in range(len(violations)):
            if violations[row] > violations[worst]:
                worst = row
        if violations[worst] <= 0:
            break
        marks = sets.chosen[count]
        violations[worst] = 0.0
        size = 0
        for node in range(n):
            marks[node] = sets.marks[worst, leaders[node]]
            if node and visits[node] <= TINY:
                for other in nearest[node]:
                    if visits[other] > TINY:
                        beside_set = sets.marks[worst, leaders[other]] != OUTSIDE
                        joins = beside_set and distance[node, other] < distance[node, 0]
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
        if fewest > min(size, n - size) // tuning.DISTINCT_CUTS:
            count += 1
    violations[:] = 0.0
    return count
