"""Subset-row cuts (Jepsen and others, 2008): at most one route has two of any three customers."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import rows
from ctvrp.lexi.arrays import Floats, Ints, Paths
from ctvrp.lexi.network import Network
from ctvrp.lexi.rows import INSIDE, Rows

_WORTH_ADDING = 0.04
_CANDIDATES = 4000


def violated_triples(network: Network, paths: Paths, amounts: Floats, most: int) -> Rows:
    """The most violated triples, with no customer in too many of them."""
    n = len(network.distance)
    used = np.flatnonzero((amounts > 1e-6) & (amounts < 1 - 1e-6))
    holds = np.zeros((n, len(used)))
    holds[paths[used], np.arange(len(used))[:, None]] = 1
    holds[0] = 0
    shares = holds * amounts[used]
    triples, violations = np.zeros((_CANDIDATES, 3), np.int64), np.zeros(_CANDIDATES)
    count = _find_triples(holds, shares, np.einsum("ik,jk->ij", shares, holds), triples, violations)
    chosen: list[list[int]] = []
    uses, fair = [0] * n, 2 + 4 * most // n
    for triple in triples[np.argsort(-violations[:count], kind="stable")].tolist():
        if max(uses[node] for node in triple) < fair:
            chosen.append(triple)
            for node in triple:
                uses[node] += 1
            if len(chosen) == most:
                break
    marks = np.zeros((len(chosen), n), np.int8)
    if chosen:
        marks[np.arange(len(chosen))[:, None], chosen] = INSIDE
    return rows.cuts(network, np.full(len(marks), rows.SUBSET), marks)


@kernel
def _find_triples(holds: Floats, shares: Floats, together: Floats, triples: Ints, violations: Floats) -> int:
    """Once the table is full, a violated triple takes the place of a milder one in turn."""
    count = 0
    for i in range(1, len(holds)):
        for j in range(1, i):
            for k in range(1, j):
                violation = together[i, j] + together[i, k] + together[j, k] - 1
                if violation > _WORTH_ADDING:
                    for route in range(holds.shape[1]):
                        violation -= 2 * shares[i, route] * holds[j, route] * holds[k, route]
                if violation > _WORTH_ADDING:
                    slot, count = count % len(triples), count + 1
                    if violation > violations[slot]:
                        triples[slot, 0], triples[slot, 1], triples[slot, 2] = i, j, k
                        violations[slot] = violation
    return min(count, len(triples))
