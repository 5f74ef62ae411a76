"""The ng-sets: the customers that a path remembers at each node, and so does not visit again.

They grow where the LP profits from a cycle (Roberti and Mingozzi, 2014). Row i of a table of ng-sets marks
the customers in the set of node i.
"""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import TINY, Flags, Floats, Ints, Paths
from ctvrp.lexi.network.network import Network


def nearest_ng_sets(network: Network, count: int) -> Flags:
    """Each customer's set holds itself and this many nearest others."""
    n = len(network.costs)
    ng_sets = np.zeros((n, n), np.bool_)
    ng_sets[np.arange(1, n)[:, None], network.nearest[1:, : count + 1]] = True
    return ng_sets


def grown_ng_sets(ng_sets: Flags, paths: Paths, amounts: Floats, most: int) -> Flags | None:
    """Larger sets that forbid the short cycles of the routes in use; None if no set can grow.

    A set with more than `most` customers grows no further.
    """
    grown = ng_sets.copy()
    used = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > TINY)]
    added = _forbid_cycles(grown, grown.sum(axis=1), paths[used], tuning.LONGEST_CYCLE, most)
    return grown if added else None


def with_forbidden_cycle(ng_sets: Flags, paths: Paths) -> Flags:
    """Which of the paths return to a customer that they still remember."""
    found = np.zeros(len(paths), np.bool_)
    _find_cycles(ng_sets, paths, found)
    return found


@kernel
def _forbid_cycles(ng_sets: Flags, sizes: Ints, paths: Paths, longest: int, most: int) -> int:
    """Put a customer that is visited twice into the sets of all stops between. Returns the entries added."""
    added = 0
    for path in paths:
        for at in range(len(path)):
            node = path[at]
            if node == 0:
                break
            before = at - 1
            full = False
            while before >= max(0, at - longest) and path[before] != node:
                full |= sizes[path[before]] > most and not ng_sets[path[before], node]
                before -= 1
            if not full and before >= 0 and path[before] == node:
                for other in path[before + 1 : at]:
                    if not ng_sets[other, node]:
                        ng_sets[other, node] = True
                        sizes[other] += 1
                        added += 1
    return added


@kernel
def _find_cycles(ng_sets: Flags, paths: Paths, found: Flags) -> None:
    for row in range(len(paths)):
        for at in range(paths.shape[1]):
            node = paths[row, at]
            before = at - 1
            while node and before >= 0 and ng_sets[paths[row, before], node] and not found[row]:
                found[row] = paths[row, before] == node
                before -= 1
