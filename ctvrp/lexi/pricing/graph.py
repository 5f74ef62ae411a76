"""The graph that labels walk: arcs with reduced costs, the resources, and what a path remembers on each arc.

A path remembers customers, as an ng-path does (Baldacci, Mingozzi and Roberti, 2011), and its remainder in
each rank-1 cut. Both live in a few 64-bit words. Two things that no node remembers together may share bits,
so the words do not grow with the number of nodes.

A remainder takes a field of bits with a guard bit on top, which is 0 in a label. Adding a suitable number
to all fields at once then sets the guard bits of just those that have reached a threshold.

For example, a cut with the divisor 3 has a field of three bits, whose guard bit is worth 4. Adding 1 to the
remainder sets that bit exactly if the remainder has reached 3.

A vertex of the graph is a node in one direction of labelling. `resources.py` says when a node has two.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import NEVER, Flags, Ints, Marks, Shorts
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.network.network import Network
from ctvrp.lexi.pricing.resources import FIRST_EXTRAS, Resources
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.proof.rows import INSIDE, OUTSIDE, RANK_1, is_linked

NG = 0
"""The word that holds the ng-memory, a bit a customer. The words after it hold remainders."""
GUARDS, GAINS, TO_DIVISOR, TO_FULL, FIRST_DIGIT = range(5)
"""The masks of a vertex. Each has a value in the field of every cut that is remembered there.

- `GUARDS`: the guard bit.
- `GAINS`: the customer's numerator, which a visit adds. In the word `NG`, the customer's own bit.
- `TO_DIVISOR`: the guard less the divisor. Added to a remainder, it sets the guard bit if the remainder has
  reached the divisor.
- `TO_FULL`: the guard less 1. Added to a remainder, it sets the guard bit unless the remainder is 0.
- From `FIRST_DIGIT` on, a mask for each binary digit of a penalty, the highest first: the guard bit if the
  cut's penalty has a 1 there.
"""
DIGITS = 4
"""How many of the highest binary digits of a vertex's penalties have a mask."""
PENALTY, DIVISOR = range(2)
"""For the cut at each guard bit: what a path pays on reaching the divisor, and that divisor."""
_BITS = 62
"""The bits of a word that are used, so that adding two words never reaches the sign."""


class Graph(NamedTuple):
    """The arcs out of vertex i are those from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    targets: Ints
    costs: Ints
    kept: Ints
    """By arc and word: the bits that mean the same at both ends. A path forgets the others."""
    words: Ints
    """By vertex, kind of mask (`GUARDS` and so on) and word."""
    fields: Ints
    """By vertex, word, `PENALTY` or `DIVISOR`, and guard bit."""
    unit_bits: Ints
    """By vertex: how many binary digits of a penalty lie below those that have a mask."""
    nodes: Ints
    """The node of each vertex."""
    resources: Resources


class Layout(NamedTuple):
    """Where a label holds each item that it may remember. Each array is by item.

    The items are the n nodes, and then the rank-1 cuts by falling dual. `marks` tells at which nodes an item
    is remembered. Its field starts at bit `shift` of the label's word `word`.
    """

    marks: Marks
    links: Shorts
    divisor: Ints
    penalty: Ints
    word: Ints
    shift: Ints


def graph_of(
    network: Network,
    resources: Resources,
    ng_sets: Flags,
    edges: Flags,
    costs: Ints,
    duals: Duals,
    budget: Budget,
) -> tuple[Graph, Layout]:
    """One type's graph on these edges with these reduced costs, and where its labels hold their memory."""
    n = len(edges)
    rows = duals.rows
    cuts = np.flatnonzero(duals.row_duals * (rows.kind == RANK_1))
    cuts = cuts[np.argsort(-duals.row_duals[cuts], kind="stable")]
    marks = np.concatenate((ng_sets.T, rows.marks[cuts]), dtype=np.int8)
    divisor, penalty, word, shift = np.zeros((4, len(marks)), np.int64)
    divisor[n:] = rows.divisor[cuts]
    penalty[n:] = 2 * duals.row_duals[cuts]
    layout = Layout(np.ascontiguousarray(marks), rows.links[cuts], divisor, penalty, word, shift)
    size = _place(layout, np.zeros((2 + len(cuts) // 8, n), np.int64))

    nodes = np.arange(n)
    by_vertex = layout
    if network.directed:
        budget.reserve(4 * (costs.nbytes + edges.nbytes + network.timing.duration.nbytes))
        nodes = np.append(nodes, nodes[1:])
        edges = _both_ways(edges)
        costs = _both_ways(costs)
        by_vertex = layout._replace(marks=layout.marks.take(nodes, 1))
    arcs = int(np.count_nonzero(edges))
    budget.reserve(8 * arcs * (4 + size) + 8 * len(nodes) * size * 2 * _BITS)
    if network.ordered or resources.extras:
        durations = _both_ways(network.timing.duration)[edges] if network.timed else np.zeros(arcs, np.int64)
        resources = resources._replace(durations=durations)
    if resources.extras > FIRST_EXTRAS:
        is_tracked = resources.max_distance < NEVER  # such a network has times, and so is directed
        lengths = _both_ways(network.lengths)[edges] if is_tracked else np.zeros(arcs, np.int64)
        resources = resources._replace(lengths=lengths)
    graph = Graph(
        starts=np.empty(len(nodes) + 1, np.int64),
        targets=np.empty(arcs, np.int64),
        costs=np.empty(arcs, np.int64),
        kept=np.zeros((arcs, size), np.int64),
        words=np.zeros((len(nodes), FIRST_DIGIT + DIGITS, size), np.int64),
        fields=np.zeros((len(nodes), size if len(cuts) else 0, 2, _BITS), np.int64),
        unit_bits=np.zeros(len(nodes), np.int64),
        nodes=nodes,
        resources=resources,
    )
    _fill(edges, costs, by_vertex, graph)
    return graph, layout


def _both_ways(table: NDArray[Any]) -> NDArray[Any]:
    """A table by arc, with the reversed arcs between the mirror vertices. Between the two kinds it is 0."""
    n = len(table)
    both = np.zeros((2 * n - 1, 2 * n - 1), table.dtype)
    both[:n, :n] = table
    both[n:, n:] = table.T[1:, 1:]
    both[0, n:] = table[1:, 0]
    both[n:, 0] = table[0, 1:]
    return both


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
        marks = layout.marks[item]
        width = _width(layout.divisor[item])
        is_cut = layout.divisor[item] > 0
        word = NG + 1 if is_cut else NG
        field = (1 << width) - 1
        while True:
            taken = 0
            shift = 0
            for node in range(len(marks)):
                taken |= used[word, node] if marks[node] != OUTSIDE else 0
            while shift + width <= _BITS and taken >> shift & field:
                shift += 1
            if shift + width <= _BITS or not is_cut:
                break
            word += 1
        layout.word[item] = word if shift + width <= _BITS else -1
        layout.shift[item] = shift
        size = max(size, word + 1)
        if layout.word[item] >= 0:
            for node in range(len(marks)):
                if marks[node] != OUTSIDE:
                    used[word, node] |= field << shift
    return size


@kernel
def _fill(edges: Flags, costs: Ints, layout: Layout, graph: Graph) -> None:
    """Write the arcs of the graph, and the masks by which each node and arc treats a label's words."""
    n = len(edges)
    count = 0
    for node in range(n):
        graph.starts[node] = count
        for target in range(n):
            if edges[node, target]:
                graph.targets[count] = target
                graph.costs[count] = costs[node, target]
                count += 1
    graph.starts[n] = count
    first_cut = len(layout.marks) - len(layout.links)
    for item in range(1, len(layout.marks)):
        marks = layout.marks[item]
        divisor = layout.divisor[item]
        word = layout.word[item]
        shift = layout.shift[item]
        width = _width(divisor)
        guard = 1 << width - 1
        if word < 0:
            continue
        for node in range(n):
            if marks[node] == OUTSIDE:
                continue
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                target = graph.targets[arc]
                if marks[target] == OUTSIDE:
                    continue
                if not divisor or is_linked(
                    layout.links[item - first_cut], graph.nodes[node], graph.nodes[target]
                ):
                    graph.kept[arc, word] |= (2 * guard - 1) << shift
            if not divisor and graph.nodes[node] == item:
                graph.words[node, GAINS, NG] = 1 << shift
            if divisor:
                words = graph.words[node]
                words[GUARDS, word] |= guard << shift
                words[GAINS, word] |= (marks[node] - INSIDE) << shift
                words[TO_DIVISOR, word] |= (guard - divisor) << shift
                words[TO_FULL, word] |= (guard - 1) << shift
                graph.fields[node, word, PENALTY, shift + width - 1] = layout.penalty[item]
                graph.fields[node, word, DIVISOR, shift + width - 1] = divisor << shift
                _write_digits(graph, node, word, guard << shift, layout.penalty[item])


@helper
def _write_digits(graph: Graph, node: int, word: int, guard: int, penalty: int) -> None:
    """Set a cut's guard bit in the vertex's masks of digits. The greatest penalty must come first."""
    while penalty >> graph.unit_bits[node] >= 1 << DIGITS:
        graph.unit_bits[node] += 1
    units = penalty >> graph.unit_bits[node]
    for digit in range(DIGITS):
        if units >> (DIGITS - 1 - digit) & 1:
            graph.words[node, FIRST_DIGIT + digit, word] |= guard
