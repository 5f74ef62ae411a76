"""Pricing: the least reduced cost of any route, by labelling ng-paths in integers.

An ng-path (Baldacci, Mingozzi and Roberti, 2011) may visit a customer again once it has forgotten it,
and at each stop it forgets the customers that are not neighbours of that stop. Every real route is
one, so their least cost is a lower bound. A label is a path from the depot; its memory is a bit mask
over the neighbours of its last stop.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import NEVER, Flags, Ints, Paths, lowest_bit
from ctvrp.lexi.state.network import Limits, Network

_MAX_STOPS = 1000
"""No path is longer, so its reduced cost fits 64 bits."""
# The columns of a table of labels, in the order of `Labels`, and those of the heap.
_NODE, _MEMORY, _LOAD, _STOPS, _COST, _PARENT = range(6)
_KEY, _TIE, _ITEM = range(3)


class Graph(NamedTuple):
    """The edges that a better plan may use, the neighbours that each customer remembers, and one load.

    Pricing follows the heavier of deliveries and pickups, or only the number of stops where loads cannot
    bind. `layers` exceeds 1 if it counts stops as well, since light customers could be circled for ever.
    """

    starts: Ints
    targets: Ints
    neighbours: Ints
    bits: Ints
    """bits[i, j] stands for j in a memory at i; it is 0 if j is no neighbour of i."""
    offsets: Ints
    """A table over all memories at all nodes has those of node i from offsets[i] on."""
    weight: Ints
    capacity: int
    layers: int


class Labels(NamedTuple):
    """Label 0 is the depot. No label is dominated by one of no more load, stops, cost and memory."""

    node: Ints
    memory: Ints
    load: Ints
    stops: Ints
    cost: Ints
    parent: Ints


class Completions(NamedTuple):
    """least[load // width, offsets[i] + memory] bounds the way home from i, within that load and memory."""

    least: Ints
    width: int


def followed_load(network: Network, limits: Limits) -> str:
    heaviest = [np.sort(load)[-limits.most_stops :].sum() for load in (network.deliveries, network.pickups)]
    if max(heaviest) <= network.capacity:
        return "stops"
    return "deliveries" if network.deliveries.sum() >= network.pickups.sum() else "pickups"


def nearest_neighbours(network: Network, count: int) -> Flags:
    n = len(network.distance)
    remembers = np.zeros((n, n), np.bool_)
    remembers[np.arange(1, n)[:, None], network.nearest[1:, 1 : count + 1]] = True
    return remembers


def graph_of(network: Network, limits: Limits, edges: Flags, remembers: Flags, may_circle: bool) -> Graph:
    """`may_circle` says that reduced costs can be negative, so that only loads or stops end a path."""
    n = len(edges)
    load = followed_load(network, limits)
    weight = np.minimum(np.arange(n), 1) if load == "stops" else getattr(network, load)
    capacity = limits.most_stops if load == "stops" else network.capacity
    counted = may_circle and capacity >= int(weight[1:].min()) * min(
        tuning.CIRCLING * limits.most_stops, _MAX_STOPS
    )
    sources, targets = np.nonzero(edges[:, 1:])
    bits = np.where(remembers, 1 << np.maximum(np.cumsum(remembers, axis=1) - 1, 0), 0)
    return Graph(
        np.searchsorted(sources, np.arange(n + 1)),
        targets + 1,
        np.ascontiguousarray(np.argsort(~remembers, axis=1, kind="stable")[:, : tuning.MOST_NEIGHBOURS]),
        bits,
        np.concatenate(([0], np.cumsum(1 << remembers.sum(axis=1)))),
        weight,
        capacity,
        limits.most_stops + 1 if counted else 1,
    )


def label(graph: Graph, arcs: Ints, most: int, ceiling: int = NEVER, exact: bool = True) -> Labels | None:
    """All undominated paths that never cost more than `ceiling`, or None if there are over `most`.

    Unless `exact`, memory is ignored in dominance: that finds good routes quickly, and proves nothing.
    """
    size = min(most, tuning.FIRST_LABELS)
    while True:
        made, kept = np.empty((size, _PARENT + 1), np.int64), np.empty(size, np.int64)
        tables = np.full((2, graph.layers, graph.offsets[-1]), NEVER)
        heap = np.empty((size, _ITEM + 1), np.int64)
        count = _label(graph, arcs, ceiling, exact, made, kept, heap, tables[0], tables[1])
        if count >= 0:
            return Labels(*np.ascontiguousarray(made[kept[:count]].T))
        if size == most:
            return None
        size = most


def least_cost(labels: Labels, arcs: Ints, edges: Flags) -> int:
    """The least reduced cost of a route; NEVER if there is no route."""
    return int(np.min(labels.cost + arcs[0, labels.node], where=edges[0, labels.node], initial=NEVER))


def cheap_routes(labels: Labels, arcs: Ints, edges: Flags, below: int, most: int) -> Paths:
    """The cheapest routes under a reduced cost, no two with the same first and last customer."""
    n = len(arcs)
    costs, ends = np.full(n * n, below), np.zeros(n * n, np.int64)
    _best_by_ends(labels, arcs, edges, np.empty(len(labels.node), np.int64), costs, ends)
    found = ends.nonzero()[0]
    ends = ends[found[np.argsort(costs[found], kind="stable")[:most]]]
    paths = np.zeros((len(ends), int(labels.stops[ends].max(initial=0)) + 1), np.uint8)
    trace_back(labels.node, labels.parent, ends, paths)
    return paths


def completions_of(graph: Graph, labels: Labels) -> Completions:
    """Distances are symmetric, so a path from the depot, driven backwards, is a way home."""
    cells = int(graph.offsets[-1])
    wanted = max(
        tuning.LEAST_LOAD_STEPS,
        min(tuning.COMPLETION_CELLS, tuning.CELLS_PER_LABEL * len(labels.node)) // cells,
    )
    width = graph.capacity // wanted + 1
    completions = Completions(np.full((graph.capacity // width + 1, cells), NEVER), width)
    _tabulate(graph, labels, completions)
    return completions


def usable_edges(graph: Graph, labels: Labels, completions: Completions, arcs: Ints, room: int) -> Flags:
    """The edges that lie on some route of reduced cost at most `room`."""
    usable = np.zeros(arcs.shape, np.bool_)
    _mark_usable(graph, labels, completions, arcs, room, usable)
    usable[:, 0] = usable[0]
    return usable & usable.T


@helper
def _carry(graph: Graph, node: int, memory: int, target: int) -> int:
    """The memory at `target` of a path that comes from `node`."""
    carried = graph.bits[target, node]
    while memory:
        carried |= graph.bits[target, graph.neighbours[node, lowest_bit(memory)]]
        memory &= memory - 1
    return int(carried)


@helper
def _record(table: Ints, layer: int, start: int, stop: int, memory: int, cost: int) -> None:
    """Note a label's cost under every memory that holds its own, and every higher count of stops."""
    free = (stop - start - 1) & ~memory
    for higher in range(layer, len(table)):
        if table[higher, start + memory] <= cost:
            break
        extra = free
        while True:
            table[higher, start + (memory | extra)] = min(cost, table[higher, start + (memory | extra)])
            if extra == 0:
                break
            extra = (extra - 1) & free


@helper
def _put(heap: Ints, at: int, key: int, cost: int, item: int) -> None:
    heap[at, _KEY], heap[at, _TIE], heap[at, _ITEM] = key, cost, item


@helper
def _push(heap: Ints, size: int, key: int, cost: int, item: int) -> None:
    while size:
        above = (size - 1) >> 1
        if heap[above, _KEY] < key or (heap[above, _KEY] == key and heap[above, _TIE] <= cost):
            break
        _put(heap, size, heap[above, _KEY], heap[above, _TIE], heap[above, _ITEM])
        size = above
    _put(heap, size, key, cost, item)


@helper
def _pop(heap: Ints, last: int) -> int:
    """Take the item of least key, then cost, from a heap whose final entry is at `last`."""
    item, hole = heap[0, _ITEM], 0
    while 2 * hole + 1 < last:
        below = 2 * hole + 1
        if below + 1 < last:
            ahead = heap[below + 1, _KEY] - heap[below, _KEY]
            below += (ahead < 0) | ((ahead == 0) & (heap[below + 1, _TIE] < heap[below, _TIE]))
        _put(heap, hole, heap[below, _KEY], heap[below, _TIE], heap[below, _ITEM])
        hole = below
    _push(heap, hole, heap[last, _KEY], heap[last, _TIE], heap[last, _ITEM])
    return int(item)


@kernel
def _label(
    graph: Graph,
    arcs: Ints,
    ceiling: int,
    exact: bool,
    made: Ints,
    kept: Ints,
    heap: Ints,
    seen: Ints,
    settled: Ints,
) -> int:
    """Fill `made` with labels and `kept` with the undominated ones; return their number, or -1 if too many.

    Labels are settled in order of load, so those at one node are also made in that order. Hence every
    label in `seen` (made) or `settled` weighs no more than the one at hand, and dominance is one look-up.
    """
    offsets, counting = graph.offsets, int(graph.layers > 1)
    compared = -1 if exact else 0
    made[0, :] = 0
    heap[0, :] = 0
    total, waiting, count = 1, 1, 0
    while waiting:
        waiting -= 1
        item = _pop(heap, waiting)
        node, memory, load = made[item, _NODE], made[item, _MEMORY], made[item, _LOAD]
        stops, cost = made[item, _STOPS], made[item, _COST]
        if settled[stops * counting, offsets[node] + (memory & compared)] <= cost:
            continue
        top = offsets[node + 1] if exact else offsets[node] + 1
        _record(settled, stops * counting, offsets[node], top, memory & compared, cost)
        kept[count] = item
        count += 1
        layer = (stops + 1) * counting
        if layer == graph.layers:
            continue
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            target = graph.targets[edge]
            onward, heavier, start = cost + arcs[node, target], load + graph.weight[target], offsets[target]
            if onward >= seen[layer, start] or heavier > graph.capacity or onward > ceiling:
                continue
            if graph.bits[node, target] & memory:
                continue
            carried = _carry(graph, node, memory, target)
            if onward >= seen[layer, start + (carried & compared)]:
                continue
            if total == len(made) or stops == _MAX_STOPS:
                return -1
            _record(
                seen, layer, start, offsets[target + 1] if exact else start + 1, carried & compared, onward
            )
            made[total, _NODE], made[total, _MEMORY], made[total, _LOAD] = target, carried, heavier
            made[total, _STOPS], made[total, _COST], made[total, _PARENT] = stops + 1, onward, count - 1
            _push(heap, waiting, heavier * 512 + layer, onward, total)
            total, waiting = total + 1, waiting + 1
    return count


@kernel
def _best_by_ends(labels: Labels, arcs: Ints, edges: Flags, first: Ints, costs: Ints, ends: Ints) -> None:
    for item in range(1, len(first)):
        node, parent = labels.node[item], labels.parent[item]
        first[item] = first[parent] if parent else node
        cell = min(node, first[item]) * len(arcs) + max(node, first[item])
        if edges[0, node] and labels.cost[item] + arcs[0, node] < costs[cell]:
            costs[cell], ends[cell] = labels.cost[item] + arcs[0, node], item


@kernel
def trace_back(node: Ints, parent: Ints, ends: Ints, paths: Paths) -> None:
    """Write out the paths that end in the given items of a tree whose root is item 0."""
    for row in range(len(ends)):
        item, at = ends[row], 0
        while item:
            paths[row, at] = node[item]
            item, at = parent[item], at + 1


@kernel
def _tabulate(graph: Graph, labels: Labels, completions: Completions) -> None:
    least, offsets, item = completions.least, graph.offsets, 1
    for row in range(len(least)):
        if row:
            for cell in range(least.shape[1]):
                least[row, cell] = least[row - 1, cell]
        while item < len(labels.node) and labels.load[item] // completions.width == row:
            node = labels.node[item]
            _record(
                least[: row + 1],
                row,
                offsets[node],
                offsets[node + 1],
                labels.memory[item],
                labels.cost[item],
            )
            item += 1


@kernel
def _mark_usable(
    graph: Graph, labels: Labels, completions: Completions, arcs: Ints, room: int, usable: Flags
) -> None:
    for item in range(len(labels.node)):
        node, memory, free = labels.node[item], labels.memory[item], graph.capacity - labels.load[item]
        row = free // completions.width
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            target = graph.targets[edge]
            if (
                not usable[node, target]
                and graph.weight[target] <= free
                and not graph.bits[node, target] & memory
            ):
                home = completions.least[
                    row, graph.offsets[target + 1] - 1 - _carry(graph, node, memory, target)
                ]
                usable[node, target] = labels.cost[item] + arcs[node, target] + home <= room
