"""Widening the memory of ng-paths where the LP profits from a cycle (Roberti and Mingozzi, 2014)."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import Flags, Floats, Paths


def without_cycles(remembers: Flags, paths: Paths, amounts: Floats) -> Flags | None:
    """Neighbours that rule out the short cycles of the routes in use; None if nothing would change."""
    wider = remembers.copy()
    for row in np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > tuning.CYCLE_AMOUNT)]:
        route = paths[row].tolist()
        last: dict[int, int] = {}
        for at, node in enumerate(route[: route.index(0)]):
            if node in last and at - last[node] <= tuning.LONGEST_CYCLE:
                between = [other for other in route[last[node] + 1 : at] if other != node]
                if (wider[between].sum(axis=1) - wider[between, node]).max() < tuning.MOST_NEIGHBOURS:
                    wider[between, node] = True
            last[node] = at
    return None if np.array_equal(wider, remembers) else wider


def remembered_cycles(remembers: Flags, paths: Paths) -> Flags:
    """Which of the paths return to a customer that they still remember."""
    found = np.zeros(len(paths), np.bool_)
    _find_cycles(remembers, paths, found)
    return found


@kernel
def _find_cycles(remembers: Flags, paths: Paths, found: Flags) -> None:
    for row in range(len(paths)):
        for at in range(paths.shape[1]):
            node, before = paths[row, at], at - 1
            while node and before >= 0 and remembers[paths[row, before], node]:
                before -= 1
            found[row] |= node != 0 and before >= 0 and paths[row, before] == node
