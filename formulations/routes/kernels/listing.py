"""Route enumeration: all elementary routes within a reduced cost, each set of customers in its best order."""

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import helper, kernel
from formulations.routes.kernels.extension import (
    CLOCK,
    COST,
    FORBIDDEN,
    LENGTH,
    MARKS,
    NODE,
    PARENT,
    Tariff,
    copy_row,
    extend,
    no_tighter,
)
from formulations.routes.kernels.labelling import Labels, completes
from formulations.routes.network import Ints, Network


@helper
def same_stops(tariff: Tariff, path: Ints, other: Ints) -> bool:
    """Whether two paths that forget no mark serve the same customers, and end at the same node."""
    for column in range(MARKS, MARKS + tariff.flips.shape[1]):
        if path[column] != other[column]:
            return False
    return bool(path[NODE] == other[NODE])


@helper
def no_worse(network: Network, path: Ints, other: Ints) -> bool:
    """Of two paths with the same stops: whether the first can replace the other in any plan.

    This compares true lengths. The order changes the reduced cost too, but plans do not pay that.
    """
    if path[LENGTH] > other[LENGTH]:
        return False
    return bool(path[NODE] == 0 or (path[CLOCK] <= other[CLOCK] and no_tighter(network, path, other)))


@helper
def keep_best_order(
    network: Network, tariff: Tariff, paths: Ints, count: int, slots: NDArray[np.int32]
) -> bool:
    """Compare the new path in row `count` with those that have the same stops. True if it needs its row.

    `slots` is a hash table of rows, with 0 for an empty slot. It has more slots than there are rows.
    """
    path = paths[count]
    slot = path[NODE]
    for column in range(MARKS, MARKS + tariff.flips.shape[1]):
        slot = (slot * 8191 + path[column] % len(slots)) * 1_000_003 % len(slots)
    while slots[slot]:
        other = paths[slots[slot]]
        if same_stops(tariff, path, other):
            if no_worse(network, other, path):
                return False
            if no_worse(network, path, other):
                copy_row(path, other)
                return False
        slot = (slot + 1) % len(slots)
    slots[slot] = count
    return True


@kernel
def extend_paths(
    network: Network,
    tariff: Tariff,
    ends: Labels,
    room: int,
    paths: Ints,
    slots: NDArray[np.int32],
    done: int,
    count: int,
    steps: int,
) -> tuple[int, int]:
    """Extend up to `steps` more of the `count` paths, and return the new `done` and `count`.

    The search is breadth first, so a path is only ever replaced before it is extended.
    """
    nodes = len(ends.counts)
    for _ in range(steps):
        if done == count or count + nodes > len(paths):
            break
        path = paths[done]
        is_route = done > 0 and path[NODE] == 0
        if not is_route:
            for j in range(nodes):
                extended = paths[count]
                if tariff.arcs[path[NODE], j] == FORBIDDEN or not extend(network, tariff, path, j, extended):
                    continue
                if j == 0:
                    within_room = extended[COST] <= room
                else:
                    within_room = completes(network, tariff, ends, path, j, room)
                if within_room:
                    extended[PARENT] = done
                    if keep_best_order(network, tariff, paths, count, slots):
                        count += 1
        done += 1
    return done, count
