"""The sets of customers on which the search might branch, and a guess at how much each would gain."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import TINY, Flags, Floats, Ints
from ctvrp.lexi.master.coefficients import EDGES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.network.network import Network
from ctvrp.lexi.proof.rows import ALL_TYPES, OUTSIDE, RANK_1


def candidates(master: Master) -> tuple[Flags, Ints]:
    """The sets, and for each the vehicle type whose entries count.

    A single type's entries are counted into all customers, which is its number of routes, and into each
    customer, which says whether that type serves it.
    """
    sets = _candidate_sets(master)
    types = np.full(len(sets), ALL_TYPES)
    count = len(master.networks.by_type)
    if count == 1 or master.form == EDGES:
        return sets, types
    n = sets.shape[1]
    everyone_and_each = np.eye(n, dtype=np.bool_)
    everyone_and_each[0] = np.arange(n) > 0
    used = np.unique(master.columns.types[: len(master.amounts)][master.amounts > TINY])
    return np.concatenate((sets, *[everyone_and_each] * len(used))), np.append(types, used.repeat(n))


def _candidate_sets(master: Master) -> Flags:
    """Single customers, pairs that the LP joins, clusters, the sets of the LP's cuts, and all customers."""
    flows = master.flows()
    n = len(flows)
    singles = np.eye(n, dtype=np.bool_)[1:]
    first, second = np.nonzero(np.triu(flows[1:, 1:] > 1e-3))
    pairs = singles[first] | singles[second]
    distance = master.network.lengths / (1.0 + master.network.lengths.max())
    by_distance = _clusters(distance.copy(), summing=False)
    by_flow = _clusters(distance / tuning.DISTANCE_DIVISOR - flows, summing=True)
    of_cuts = master.rows.marks[master.rows.kind != RANK_1] != OUTSIDE
    everyone = np.arange(n)[None] > 0
    return np.concatenate((singles, pairs, by_distance, by_flow, of_cuts, everyone))


def promise_of(network: Network, sets: Flags) -> Floats:
    """A guess at what one entry more or less into each set costs. For all customers it is infinite."""
    promise = np.zeros(len(sets))
    _remoteness(network.lengths, network.nearest, sets, promise)
    promise[sets[:, 1:].all(axis=1)] = np.inf
    return promise


def _clusters(apart: Floats, summing: bool) -> Flags:
    """The groups of customers that hierarchical clustering forms. It overwrites `apart`.

    A merged group is as far from a third as the sum of its two parts' distances, or else their mean.
    """
    n = len(apart)
    clusters = np.zeros((n - 2, n), np.bool_)
    _merge(apart, np.eye(n, dtype=np.bool_), np.zeros(n, np.int64), clusters, summing)
    return clusters


@kernel
def _merge(apart: Floats, members: Flags, closest: Ints, clusters: Flags, summing: bool) -> None:
    """Join the two closest groups of customers, again and again, and note each group so formed.

    Group i exists while `members[i, i]`. `closest` holds each group's closest other one, or 0 where that
    is still to be found.
    """
    n = len(apart)
    for cluster in clusters:
        kept = 0
        for i in range(1, n):
            if not members[i, i]:
                continue
            if not closest[i]:
                for j in range(1, n):
                    if members[j, j] and j != i and (not closest[i] or apart[i, j] < apart[i, closest[i]]):
                        closest[i] = j
            if not kept or apart[i, closest[i]] < apart[kept, closest[kept]]:
                kept = i
        gone = closest[kept]
        for node in range(n):
            total = apart[kept, node] + apart[gone, node]
            apart[kept, node] = total if summing else total / 2
            apart[node, kept] = apart[kept, node]
            members[kept, node] = members[kept, node] or members[gone, node]
            cluster[node] = members[kept, node]
            if closest[node] == kept or closest[node] == gone:
                closest[node] = 0
        members[gone, gone] = False


@kernel
def _remoteness(distance: Ints, nearest: Ints, sets: Flags, promise: Floats) -> None:
    """The shortest way out of each set, to the depot or to another customer."""
    for row in range(len(sets)):
        to_depot = np.inf
        to_others = np.inf
        for i in range(1, len(distance)):
            if sets[row, i]:
                to_depot = min(to_depot, distance[0, i])
                for j in nearest[i]:
                    if not sets[row, j] or distance[i, j] >= to_others:
                        to_others = min(to_others, distance[i, j])
                        break
        promise[row] = min(to_others, to_depot)
