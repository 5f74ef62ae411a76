"""The graph that labels walk: arcs with reduced costs, the resources, and what a path remembers on each arc.

A path remembers customers, as an ng-path does (Baldacci, Mingozzi and Roberti, 2011), and its remainder in
each rank-1 cut. Both live in a few 64-bit words. Two things that no node remembers together may share bits,
so the words do not grow with the number of nodes.

A remainder takes a field of bits with a guard bit on top, which is 0 in a label. Adding a suitable number
to all fields at once then sets the guard bits of just those that have reached a threshold.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import Flags, Ints, Marks
from ctvrp.lexi.state.duals import Duals
from ctvrp.lexi.state.network import Limits, Network
from ctvrp.lexi.state.proof import Memory
from ctvrp.lexi.state.rows import INSIDE, OUTSIDE, RANK_1

NG = 0
"""The word that holds the ng-memory, a bit a customer. The words after it hold remainders."""
GUARDS, GAINS, TO_DIVISOR, TO_FULL = range(4)
"""Words for each node: its guard bits; its numerators, and in the word `NG` its own bit; what takes a
remainder that has reached its divisor to the guard bit; and the greatest value of each field."""
PENALTY, DIVISOR = range(2)
"""For each node and guard bit: what a whole tally costs, and the divisor in that field."""
_BITS = 62


class Resources(NamedTuple):
    """A route's `weight` is at most `capacity`. Its stops, each counted as `step`, are at most `most_stops`.

    The weight is the heavier of deliveries and pickups, or the number of stops where loads cannot bind.
    `step` is 0 unless light customers could be circled for too long.
    """

    weight: Ints
    capacity: int
    step: int
    most_stops: int


class Graph(NamedTuple):
    """The arcs out of node i are those from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    targets: Ints
    costs: Ints
    kept: Ints
    """By arc and word: the bits that mean the same at both ends. A path forgets the others."""
    words: Ints
    fields: Ints
    resources: Resources


class Layout(NamedTuple):
    """All that a path may remember: first the n customers, then the cuts, the costliest first."""

    marks: Marks
    divisor: Ints
    penalty: Ints
    word: Ints
    shift: Ints


def memory_for(network: Network, limits: Limits, remembers: Flags, may_circle: bool) -> Memory:
    """`may_circle` says that reduced costs can be negative, so that only loads or stops end a path."""
    heaviest = [np.sort(load)[-limits.most_stops :].sum() for load in (network.deliveries, network.pickups)]
    if max(heaviest) <= network.capacity:
        return Memory(remembers, "stops", False)
    load = "deliveries" if network.deliveries.sum() >= network.pickups.sum() else "pickups"
    lightest = np.sort(getattr(network, load)[1:])[: tuning.NEIGHBOURS + 2].tolist()
    endless = network.capacity * len(lightest) >= sum(lightest) * tuning.CIRCLING * limits.most_stops
    endless |= network.capacity >= lightest[0] * tuning.LONGEST_WALK
    return Memory(remembers, load, may_circle and endless)


def graph_of(
    network: Network, limits: Limits, memory: Memory, edges: Flags, duals: Duals
) -> tuple[Graph, Layout]:
    n, rows = len(edges), duals.rows
    cuts = np.flatnonzero(duals.row_duals * (rows.kind == RANK_1))
    cuts = cuts[np.argsort(-duals.row_duals[cuts], kind="stable")]
    marks = np.concatenate((memory.remembers.T, rows.marks[cuts]), dtype=np.int8)
    divisor, penalty, word, shift = np.zeros((4, len(marks)), np.int64)
    divisor[n:], penalty[n:] = rows.divisor[cuts], 2 * duals.row_duals[cuts]
    layout = Layout(np.ascontiguousarray(marks), divisor, penalty, word, shift)
    size = _place(layout, np.zeros((2 + len(cuts) // 8, n), np.int64))

    if memory.load == "stops":
        resources = Resources(np.minimum(np.arange(n), 1), limits.most_stops, 0, limits.most_stops)
    else:
        weight = getattr(network, memory.load)
        resources = Resources(weight, network.capacity, int(memory.counted), limits.most_stops)
    arcs = int(np.count_nonzero(edges))
    graph = Graph(
        np.empty(n + 1, np.int64),
        np.empty(arcs, np.int64),
        np.empty(arcs, np.int64),
        np.zeros((arcs, size), np.int64),
        np.zeros((n, 4, size), np.int64),
        np.zeros((n, size, 2, 65), np.int64) if len(cuts) else np.zeros((n, 0, 2, 65), np.int64),
        resources,
    )
    _fill(edges, duals.arcs, layout, graph)
    return graph, layout


@helper
def _width(divisor: int) -> int:
    """The bits of a field, with its guard. A customer, whose divisor is 0, takes one."""
    bits = 0
    while 1 << bits < divisor:
        bits += 1
    return bits + 1


@kernel
def _place(layout: Layout, used: Ints) -> int:
    """Give each item the first bits that are free at all its nodes, and return the number of words.

    A customer for which the word `NG` has no bit left gets the word -1, and is not remembered.
    """
    size = 1
    for item in range(len(layout.marks)):
        marks, width, is_cut = layout.marks[item], _width(layout.divisor[item]), layout.divisor[item] > 0
        word, field = NG + is_cut, (1 << width) - 1
        while True:
            taken = shift = 0
            for node in range(len(marks)):
                taken |= used[word, node] if marks[node] != OUTSIDE else 0
            while shift + width <= _BITS and taken >> shift & field:
                shift += 1
            if shift + width <= _BITS or not is_cut:
                break
            word += 1
        layout.word[item], layout.shift[item] = word if shift + width <= _BITS else -1, shift
        size = max(size, word + 1)
        for node in range(len(marks) if layout.word[item] >= 0 else 0):
            used[word, node] |= field << shift if marks[node] != OUTSIDE else 0
    return size


@kernel
def _fill(edges: Flags, costs: Ints, layout: Layout, graph: Graph) -> None:
    n, count = len(edges), 0
    for node in range(n):
        graph.starts[node] = count
        for target in range(n):
            if edges[node, target]:
                graph.targets[count], graph.costs[count] = target, costs[node, target]
                count += 1
    graph.starts[n] = count
    for item in range(1, len(layout.marks)):
        marks, divisor = layout.marks[item], layout.divisor[item]
        word, shift = layout.word[item], layout.shift[item]
        width = _width(divisor)
        guard = 1 << width - 1
        if item < n and word == NG:
            graph.words[item, GAINS, NG] = 1 << shift
        for node in range(n if word >= 0 else 0):
            if marks[node] == OUTSIDE:
                continue
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                if marks[graph.targets[arc]] != OUTSIDE:
                    graph.kept[arc, word] |= (2 * guard - 1) << shift
            if divisor:
                words = graph.words[node]
                words[GUARDS, word] |= guard << shift
                words[GAINS, word] |= (marks[node] - INSIDE) << shift
                words[TO_DIVISOR, word] |= (guard - divisor) << shift
                words[TO_FULL, word] |= (guard - 1) << shift
                graph.fields[node, word, PENALTY, shift + width - 1] = layout.penalty[item]
                graph.fields[node, word, DIVISOR, shift + width - 1] = divisor << shift
