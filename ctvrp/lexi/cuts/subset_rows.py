"""Subset-row cuts (Jepsen and others, 2008): at most one route has two of any three customers."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state import rows
from ctvrp.lexi.state.arrays import Floats, Ints, Paths
from ctvrp.lexi.state.network import Network
from ctvrp.lexi.state.rows import INSIDE, Rows

_I, _J, _K = range(3)
"""The columns of a table of subsets: their three customers."""


def separate(network: Network, paths: Paths, amounts: Floats, most: int) -> Rows:
    """The most violated cuts, with no customer in too many of them."""
    n = len(network.distance)
    used = np.flatnonzero((amounts > 1e-6) & (amounts < 1 - 1e-6))
    holds = np.zeros((n, len(used)))
    holds[paths[used], np.arange(len(used))[:, None]] = 1
    holds[0] = 0
    shares = holds * amounts[used]
    subsets = np.zeros((tuning.CANDIDATE_SUBSETS, 3), np.int64)
    violations = np.zeros(len(subsets))
    count = _find_subsets(holds, shares, np.einsum("ik,jk->ij", shares, holds), subsets, violations)
    chosen: list[list[int]] = []
    always, per_cut = tuning.SUBSET_USES
    uses, fair = [0] * n, always + per_cut * most // n
    for subset in subsets[np.argsort(-violations[:count], kind="stable")].tolist():
        if max(uses[node] for node in subset) < fair:
            chosen.append(subset)
            for node in subset:
                uses[node] += 1
            if len(chosen) == most:
                break
    marks = np.zeros((len(chosen), n), np.int8)
    if chosen:
        marks[np.arange(len(chosen))[:, None], chosen] = INSIDE
    return rows.cuts(network, np.full(len(marks), rows.SUBSET), marks)


@kernel
def _find_subsets(holds: Floats, shares: Floats, together: Floats, subsets: Ints, violations: Floats) -> int:
    """Once the table is full, a violated subset takes the place of a milder one in turn."""
    count = 0
    for i in range(1, len(holds)):
        for j in range(1, i):
            for k in range(1, j):
                violation = together[i, j] + together[i, k] + together[j, k] - 1
                if violation > tuning.LEAST_SUBSET_VIOLATION:
                    for route in range(holds.shape[1]):
                        violation -= 2 * shares[i, route] * holds[j, route] * holds[k, route]
                if violation > tuning.LEAST_SUBSET_VIOLATION:
                    slot, count = count % len(subsets), count + 1
                    if violation > violations[slot]:
                        subsets[slot, _I], subsets[slot, _J], subsets[slot, _K] = i, j, k
                        violations[slot] = violation
    return min(count, len(subsets))
