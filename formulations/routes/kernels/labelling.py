"""Labelling ng-routes in the order of their clocks, with dominance and completion bounds."""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ctvrp.jit import helper, kernel
from formulations.routes.kernels.extension import (
    CLOCK,
    COST,
    DEPTH,
    FORBIDDEN,
    LEAST,
    LENGTH,
    MARKS,
    MARKS_PER_WORD,
    NODE,
    PARENT,
    PARENT_RANK,
    STOPS,
    Tariff,
    copy_row,
    extend,
    no_tighter,
)
from formulations.routes.network import Flags, Ints, Network

EXACT = -1
"""The `patience` that never runs out, with which dominance is exact: see `dominated`."""


class Labels(NamedTuple):
    """`rows[node, :counts[node]]` are the undominated paths to a node, in the order of their clocks.

    None is missing whose clock is at most `horizon`.
    """

    rows: Ints
    counts: Ints
    horizon: int


@helper
def marks_within(tariff: Tariff, path: Ints, other: Ints, shared: bool, allowance: int) -> bool:
    """Whether some marks of `other` cost at most the allowance.

    With `shared` they are those that `path` has too, which joining the two pays for. Otherwise they are those
    that `path` lacks, which `other` may yet have to pay for.
    """
    for word in range(tariff.flips.shape[1]):
        selection = path[MARKS + word] if shared else ~path[MARKS + word]
        marks = other[MARKS + word] & selection
        while marks:
            allowance -= tariff.mark_prices[word * MARKS_PER_WORD + trailing_zeros(marks)]
            if allowance < 0:
                return False
            marks &= marks - 1
    return True


@helper
def dominated(network: Network, tariff: Tariff, labels: Labels, path: Ints, patience: int) -> bool:
    """Whether a label at the same node can go on wherever this path can, and never at a greater cost.

    Labels are settled in the order of their clocks, so none is later than the path. As a heuristic, the
    path also counts as dominated once `patience` labels would dominate it but for their marks.
    """
    node = path[NODE]
    for rank in range(labels.counts[node] - 1, -1, -1):
        other = labels.rows[node, rank]
        if other[LEAST] > path[COST]:
            break
        if other[COST] > path[COST] or other[STOPS] > path[STOPS]:
            continue
        if no_tighter(network, other, path):
            patience -= 1
            if patience == 0 or marks_within(tariff, path, other, False, path[COST] - other[COST]):
                return True
    return False


@helper
def fit_together(network: Network, path: Ints, j: int, end: Ints) -> bool:
    """False only if a path, and a mirrored one from customer j, are too heavy or too long for one route."""
    first = len(path) - len(network.capacities)
    end_first = len(end) - len(network.capacities)
    for load in range(len(network.capacities)):
        if path[first + load] + end[end_first + network.partners[load]] > network.capacities[load]:
            return False
    length = path[LENGTH] + network.lengths[path[NODE], j] + end[LENGTH]
    return not network.limits_length or bool(length <= network.max_length)


@helper
def completes(network: Network, tariff: Tariff, ends: Labels, path: Ints, j: int, room: int) -> bool:
    """False only if no route goes on from this path to customer j at a reduced cost of at most `room`.

    `ends` are labels of the mirrored network: the ways from each customer back to the depot.
    """
    i = path[NODE]
    mirrored_clock = -max(path[CLOCK] + network.legs[i, j], network.earliest[j])
    if mirrored_clock > ends.horizon:
        return True
    allowance = room - path[COST] - tariff.arcs[i, j]
    # Bisect for the number of ends at j that are in time.
    in_time = 0
    too_late = ends.counts[j]
    while in_time < too_late:
        middle = (in_time + too_late) // 2
        if ends.rows[j, middle, CLOCK] <= mirrored_clock:
            in_time = middle + 1
        elif ends.rows[j, middle, LEAST] > allowance:
            return False
        else:
            too_late = middle
    for rank in range(in_time - 1, -1, -1):
        end = ends.rows[j, rank]
        if end[LEAST] > allowance:
            break
        if end[COST] > allowance or path[STOPS] + end[STOPS] > network.most_stops:
            continue
        if not fit_together(network, path, j, end):
            continue
        if marks_within(tariff, path, end, True, allowance - end[COST]):
            return True
    return False


@helper
def sooner(path: Ints, other: Ints) -> bool:
    return bool(path[CLOCK] < other[CLOCK] or (path[CLOCK] == other[CLOCK] and path[COST] < other[COST]))


@helper
def push(heap: Ints, size: int, path: Ints) -> None:
    """Add a path to a binary heap of `size` paths."""
    place = size
    while place and sooner(path, heap[(place - 1) // 2]):
        copy_row(heap[(place - 1) // 2], heap[place])
        place = (place - 1) // 2
    copy_row(path, heap[place])


@helper
def drop_first(heap: Ints, size: int) -> None:
    """Remove the soonest path from a binary heap of `size` paths."""
    last = size - 1
    place = 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and sooner(heap[child + 1], heap[child]):
            child += 1
        if not sooner(heap[child], heap[last]):
            break
        copy_row(heap[child], heap[place])
        place = child
    copy_row(heap[last], heap[place])


@kernel
def settle_labels(
    network: Network,
    tariff: Tariff,
    labels: Labels,
    heap: Ints,
    waiting: int,
    ends: Labels,
    room: int,
    patience: int,
    driven: Flags,
    steps: int,
) -> int:
    """Take up to `steps` of the paths `waiting` in the heap, the soonest first, and return how many wait.

    One that is not dominated becomes a label, and its extensions wait in turn. `driven` gets each arc to a
    customer that some label may take. The heap's last row is scratch space.
    """
    nodes = len(labels.counts)
    extended = heap[len(heap) - 1]
    for _ in range(steps):
        if waiting == 0 or waiting + nodes >= len(heap):
            break
        i = heap[0, NODE]
        rank = labels.counts[i]
        if rank == labels.rows.shape[1] or heap[0, DEPTH] > 2 * nodes:
            break
        path = labels.rows[i, rank]
        copy_row(heap[0], path)
        drop_first(heap, waiting)
        waiting -= 1
        if dominated(network, tariff, labels, path, patience):
            continue
        path[LEAST] = min(path[COST], labels.rows[i, rank - 1, LEAST]) if rank else path[COST]
        labels.counts[i] += 1
        for j in range(1, nodes):
            if tariff.arcs[i, j] == FORBIDDEN or not extend(network, tariff, path, j, extended):
                continue
            if completes(network, tariff, ends, path, j, room):
                driven[i, j] = True
                if not dominated(network, tariff, labels, extended, patience):
                    extended[PARENT] = i
                    extended[PARENT_RANK] = rank
                    push(heap, waiting, extended)
                    waiting += 1
    return waiting


@kernel
def price_returns(network: Network, tariff: Tariff, labels: Labels, route: Ints, costs: Ints) -> None:
    """Write the reduced cost of each label that can return to the depot. `route` is scratch space."""
    for i in range(len(labels.counts)):
        for rank in range(labels.counts[i]):
            if tariff.arcs[i, 0] != FORBIDDEN and extend(network, tariff, labels.rows[i, rank], 0, route):
                costs[i, rank] = route[COST]
