"""Whom an ng-path remembers. That grows where the LP profits from a cycle (Roberti and Mingozzi, 2014)."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import Flags, Floats, Ints, Paths
from ctvrp.lexi.state.network import Network


def nearest_neighbours(network: Network, count: int) -> Flags:
    """Row i marks the customers that a path remembers at i: i itself, and this many more."""
    n = len(network.distance)
    remembers = np.zeros((n, n), np.bool_)
    remembers[np.arange(1, n)[:, None], network.nearest[1:, : count + 1]] = True
    return remembers


def without_cycles(remembers: Flags, paths: Paths, amounts: Floats, most: int) -> Flags | None:
    """Neighbours that rule out the short cycles of the routes in use; None if nothing would change."""
    wider = remembers.copy()
    used = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > tuning.CYCLE_AMOUNT)]
    added = _remember(wider, wider.sum(axis=1), paths[used], tuning.LONGEST_CYCLE, most)
    return wider if added else None


def remembered_cycles(remembers: Flags, paths: Paths) -> Flags:
    """Which of the paths return to a customer that they still remember."""
    found = np.zeros(len(paths), np.bool_)
    _find_cycles(remembers, paths, found)
    return found


@kernel
def _remember(remembers: Flags, sizes: Ints, paths: Paths, longest: int, most: int) -> int:
    added = 0
    for path in paths:
        for at in range(len(path)):
            node, before, full = path[at], at - 1, False
            while node and before >= max(0, at - longest) and path[before] != node:
                full |= sizes[path[before]] > most and not remembers[path[before], node]
                before -= 1
            if node and not full and before >= 0 and path[before] == node:
                for other in path[before + 1 : at]:
                    sizes[other] += not remembers[other, node]
                    added += not remembers[other, node]
                    remembers[other, node] = True
    return added


@kernel
def _find_cycles(remembers: Flags, paths: Paths, found: Flags) -> None:
    for row in range(len(paths)):
        for at in range(paths.shape[1]):
            node, before = paths[row, at], at - 1
            while node and before >= 0 and remembers[paths[row, before], node] and not found[row]:
                found[row], before = paths[row, before] == node, before - 1
