"""Running the labelling: its memory, its pauses for the clock, and its answers."""

import math
from typing import NamedTuple

import numpy as np

from ctvrp.jit.lanes import LANES
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, Flags, Ints, Paths
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.pricing import joining, labelling
from ctvrp.lexi.pricing.graph import Graph
from ctvrp.lexi.pricing.labelling import (
    BLOCKS,
    BUCKET,
    EXTENDED,
    FINISHED,
    FULL,
    LABELS,
    OFFERS,
    PAUSED,
    WORK,
    Queue,
    Task,
)
from ctvrp.lexi.pricing.labels import NODE, Labels
from ctvrp.lexi.pricing.resources import COST, TURN, WORDS
from ctvrp.lexi.proof.duals import ARC_BITS

EXACT = 1 << 40
"""As the number of labels that a bucket may keep, this asks for exact labelling."""
FARTHEST = 1 << (ARC_BITS + 11)
"""No real path costs this much, above or below zero. Two walks within it can be added up safely."""
_NO_ARCS = np.zeros(0, np.bool_)


class TooManyLabels(Exception):
    """The routes are too long or too varied to label within the work or the memory allowed."""


class Priced(NamedTuple):
    """The routes that a pricing found, and the least reduced cost of any."""

    paths: Paths
    least: int


class Labeller:
    """Solves the pricing problem. It holds the labels of one graph at a time, and reuses their memory.

    Call `label` first. Then `routes` gives the cheapest routes, and `usable_edges` eliminates arcs.
    It shares the memory for labels with its `peers`, the labellers of the other vehicle types.
    """

    def __init__(self, budget: Budget, nodes: int) -> None:
        self.peers: list[Labeller] = []
        self.balance = 0.5
        """The share of the main resource that is labelled forwards. It adapts, to even out the directions."""
        self._budget = budget
        self._nodes = nodes
        self._buffers = [np.zeros(0, np.int64)] * 7
        self._most_labels = tuning.FIRST_LABELS
        self._most_offers = tuning.FIRST_LABELS
        self._deadline = 0.0
        """The budget's work at which labelling gives up."""

    def label(self, graph: Graph, work: float, keep: int = EXACT, ceiling: int = FARTHEST) -> None:
        """Label the first halves of all routes, with `keep` labels a bucket, none costlier than `ceiling`.

        It raises `TooManyLabels` if this and the following `routes` together take more than `work`.
        """
        self.graph = graph
        self._deadline = self._budget.work + work
        self._task = Task(ceiling, keep, False, 0, _NO_ARCS)
        fine = keep == EXACT and self._most_labels > tuning.FINE_LABELS * self._nodes
        self._start_at_depot(tuning.FINE_BUCKETS if fine else tuning.BUCKETS)
        self._grow()
        directed = len(graph.words) > self._nodes
        if directed and keep > 1 and ceiling == FARTHEST:
            self._rebalance()

    def routes(self, below: int, most: int) -> Priced:
        """Up to `most` of the cheapest routes that cost less than `below`.

        If there is none, `below` is given as the least cost.
        """
        progress = self._queue.progress
        per_node = 1 << (tuning.JOINS // self._nodes).bit_length()
        joins = np.zeros((self._nodes, per_node, 3), np.int64)
        joins[..., COST] = below
        progress[EXTENDED] = 0
        outcome = PAUSED
        while outcome != FINISHED:
            outcome = joining.join(self.graph, self.labels, progress, joins, tuning.LABEL_STEPS)
            self._end_slice(outcome)
        found = joins[joins[..., COST] < below]
        costs, distinct = np.unique(found[:, COST], return_index=True)  # one route is found from both ends
        found = found[distinct[:most]]
        paths = np.zeros((len(found), tuning.CIRCLING * len(joins) + 1), np.uint16)
        longest = joining.spell(self.graph.nodes, self.labels.links, found, paths)
        whole = (paths[:, 0] != 0) & (paths[:, -1] == 0)  # a walk may be too long to write out
        paths = paths[whole, : longest + 1]
        return Priced(np.ascontiguousarray(paths), int(costs[0]) if len(costs) else below)

    def usable_edges(self, room: int, work: float) -> Flags:
        """The edges of the routes that cost at most `room`. Afterwards the labels are those routes' paths."""
        graph = self.graph
        n = self._nodes
        self._deadline = self._budget.work + work
        self._budget.reserve(6 * graph.targets.nbytes)
        usable = np.zeros(len(graph.targets), np.bool_)
        self._task = self._task._replace(is_second_pass=True, room=room, usable=usable)
        self._queue.progress[EXTENDED] = 0
        self._queue.progress[BUCKET] = graph.resources.vertices[:, TURN].min() >> self.labels.bucket_bits
        self._grow()

        sources = np.repeat(np.arange(len(graph.nodes)), np.diff(graph.starts))[usable]
        targets = graph.targets[usable]
        forward = np.maximum(sources, targets) < n  # an arc between mirror vertices is driven the other way
        tails = graph.nodes[np.where(forward, sources, targets)]
        heads = graph.nodes[np.where(forward, targets, sources)]
        edges = np.zeros((n, n), np.bool_)
        edges[tails, heads] = True
        directed = len(graph.nodes) > n
        return edges if directed else edges | edges.T

    def _start_at_depot(self, most_buckets: int) -> None:
        """Empty the tables, but for the depot's label."""
        vertices = len(self.graph.words)
        capacity = self.graph.resources.capacity
        bits = (capacity // most_buckets).bit_length()
        buckets = (2 * capacity >> bits) + 1
        figures, links, blocks, members, chain, offers, heap = self._tables()
        figures[0] = 0
        links[0] = 0
        blocks[1] = 0
        blocks[1, COST, 1:] = NEVER
        members[1] = 0
        # The columns of the chain are `EARLIER`, `LEAST` and `SIZE`. No label is added to block 0.
        chain[0] = 0, NEVER, LANES
        chain[1] = 0, 0, 1
        latest = np.zeros((vertices, buckets), np.int64)
        latest[0] = 1
        least = np.full((vertices, buckets), NEVER)
        least[0] = 0
        levels = self.graph.resources.levels
        compared = self.graph.resources.compared
        probe = figures[0].copy()
        self.labels = Labels(figures, links, blocks, members, chain, latest, least, compared, bits, probe)
        progress = np.zeros(WORK + 1, np.int64)
        progress[LABELS] = 1
        progress[BLOCKS] = 2
        progress[OFFERS] = 1
        first = np.zeros((buckets, vertices), np.int64)
        dominated_from = np.full((levels, buckets, vertices), NEVER)
        self._queue = Queue(offers, first, heap, dominated_from, progress)

    def _grow(self) -> None:
        while True:
            outcome = labelling.grow(self.graph, self.labels, self._queue, self._task, tuning.LABEL_STEPS)
            cheapest = self.labels.least[:, -1].min()
            if cheapest < -FARTHEST:  # a walk has circled for so long that its cost could overflow
                raise TooManyLabels
            self._end_slice(outcome)
            if outcome == FINISHED:
                return
            if outcome == FULL:
                self._enlarge()

    def _rebalance(self) -> None:
        """Move the point at which the two directions meet, to shorten the one that had more labels."""
        count = int(self._queue.progress[LABELS])
        backward = np.count_nonzero(self.labels.links[:count, NODE] >= self._nodes)
        self.balance += tuning.BALANCING * (2 * backward / count - 1)
        self.balance = min(max(self.balance, 0.0), 1.0)

    def _end_slice(self, outcome: int) -> None:
        """Count the work of a call to a kernel, and raise if the labelling may not go on."""
        budget = self._budget
        progress = self._queue.progress
        step_work = tuning.LABEL_WORK + tuning.LABEL_WORD_WORK * self.graph.kept.shape[1]
        step_work += tuning.LABEL_RESOURCE_WORK * len(self.graph.resources.compared)
        budget.work += step_work * int(progress[WORK])
        progress[WORK] = 0
        budget.check()
        budget.give_way()
        if outcome != FINISHED and budget.work > self._deadline:
            raise TooManyLabels

    def _enlarge(self) -> None:
        """Double the table that is full."""
        progress = self._queue.progress
        labels = self._most_labels
        offers = self._most_offers
        # Extending a label needs room for offers. Once all are extended, testing offers needs room for
        # labels.
        if progress[EXTENDED] < progress[LABELS]:
            offers *= 2
        else:
            labels *= 2
        numbers = sum(map(math.prod, self._shapes(labels, offers)))
        if 8 * numbers > self._memory_allowed():
            raise TooManyLabels
        self._most_labels = labels
        self._most_offers = offers
        figures, links, blocks, members, chain, waiting, heap = self._tables()
        self.labels = self.labels._replace(
            figures=figures, links=links, blocks=blocks, members=members, chain=chain
        )
        self._queue = self._queue._replace(offers=waiting, heap=heap)

    def _memory_allowed(self) -> float:
        """The bytes that its peers leave free, and at least an equal share."""
        for_all = tuning.LABEL_MEMORY * self._budget.memory
        taken = sum(buffer.nbytes for peer in self.peers for buffer in peer._buffers)
        return max(for_all - taken, for_all / (1 + len(self.peers)))

    def _shapes(self, labels: int, offers: int) -> list[tuple[int, ...]]:
        """The shapes of the first five tables of `Labels`, of the offers, and of the heap."""
        width = WORDS + self.graph.kept.shape[1] + self.graph.resources.extras
        blocks = labels // LANES + len(self.graph.nodes) + 2  # each vertex has one that is not full
        of_blocks = [(blocks, width, LANES), (blocks, LANES), (blocks, 3)]
        return [(labels, width), (labels, 2), *of_blocks, (offers, 6), (offers, 2)]

    def _tables(self) -> list[Ints]:
        """Those tables, in buffers that grow as needed. What they held stays in place."""
        tables = []
        for at, shape in enumerate(self._shapes(self._most_labels, self._most_offers)):
            old = self._buffers[at]
            size = math.prod(shape)
            if len(old) < size:
                self._budget.reserve(old.nbytes)
                self._buffers[at] = _aligned_buffer(size)
                self._buffers[at][: len(old)] = old
            tables.append(self._buffers[at][:size].reshape(shape))
        return tables


def labellers_for(budget: Budget, nodes: int, types: int) -> list[Labeller]:
    """One for each vehicle type."""
    labellers = [Labeller(budget, nodes) for _ in range(types)]
    for labeller in labellers:
        labeller.peers = [other for other in labellers if other is not labeller]
    return labellers


def _aligned_buffer(size: int) -> Ints:
    """A buffer that starts at a multiple of a vector's size, so that each vector is read at one go."""
    buffer = np.empty(size + LANES, np.int64)
    start = -buffer.ctypes.data // buffer.itemsize % LANES
    return buffer[start : start + size]
