"""Running the labelling: its memory, its pauses for the clock, and its answers."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.pricing import labelling
from ctvrp.lexi.pricing.graph import Graph
from ctvrp.lexi.pricing.labelling import (
    BUCKET,
    EXTENDED,
    FINISHED,
    FULL,
    LABELS,
    OFFERS,
    PAUSED,
    RUNS,
    WORK,
    Queue,
    Task,
)
from ctvrp.lexi.pricing.labels import LEAST, NODE, Labels
from ctvrp.lexi.pricing.resources import COST, TURN, WORDS
from ctvrp.lexi.state.arrays import NEVER, Flags, Ints, Paths
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.duals import ARC_BITS

EXACT = 1 << 40
"""As the number of labels that a run may keep."""
FARTHEST = 1 << (ARC_BITS + 11)
"""No real path costs this much, above or below zero. Two walks within it can be added up safely."""
_NO_ARCS = np.zeros(0, np.bool_)


class TooManyLabels(Exception):
    """The routes are too long or too varied to label within the work or the memory allowed."""


class Routes(NamedTuple):
    """The cheapest routes under some reduced cost, and the least of all those costs."""

    paths: Paths
    least: int


class Labeller:
    """Holds the labels of one graph at a time, in memory that it keeps for the next."""

    def __init__(self, budget: Budget, nodes: int) -> None:
        self._budget, self._buffers = budget, [np.zeros(0, np.int64)] * 5
        self._most_labels = self._most_offers = tuning.FIRST_LABELS
        self._deadline, self._nodes, self.balance = 0.0, nodes, 0.5
        """The share of the positions to label forwards, for as many labels in each direction."""

    def label(self, graph: Graph, work: float, keep: int = EXACT, ceiling: int = FARTHEST) -> None:
        """Label the first halves of all routes. With the calls that follow, it may take this much `work`."""
        self.graph, self._deadline = graph, self._budget.work + work
        n, capacity = len(graph.words), graph.resources.capacity
        many = keep == EXACT and self._most_labels > tuning.FINE_LABELS
        bits = (capacity // (tuning.FINE_BUCKETS if many else tuning.BUCKETS)).bit_length()
        buckets = (2 * capacity >> bits) + 1
        figures, links, runs, offers, heap = self._tables()
        figures[0] = links[0] = 0
        runs[:2] = (0, 0, 0, NEVER), (0, 1, 0, 0)
        self.labels = Labels(figures, links, runs, np.zeros((n, buckets), np.int64), bits, figures[0].copy())
        self.labels.latest[0] = 1
        progress = np.zeros(WORK + 1, np.int64)
        progress[LABELS], progress[RUNS], progress[OFFERS] = 1, 2, 1
        first, enough = np.zeros((buckets, n), np.int64), np.full((buckets, n), NEVER)
        self._queue = Queue(offers, first, heap, enough, progress)
        self._task = Task(ceiling, keep, False, 0, _NO_ARCS)
        self._grow()
        if n > self._nodes and keep > 1 and ceiling == FARTHEST:
            backward = np.count_nonzero(self.labels.links[: progress[LABELS], NODE] >= self._nodes)
            self.balance += tuning.BALANCING * (2 * backward / int(progress[LABELS]) - 1)
            self.balance = min(max(self.balance, 0.0), 1.0)

    def routes(self, below: int, most: int) -> Routes:
        """Up to `most` of the cheapest routes that cost less than `below`, which stands in for the rest."""
        n, progress = self._nodes, self._queue.progress
        joins = np.zeros((n, 1 << (tuning.JOINS // n).bit_length(), 3), np.int64)
        joins[..., COST], progress[EXTENDED] = below, 0
        outcome = PAUSED
        while outcome != FINISHED:
            outcome = self._spend(
                labelling.join(self.graph, self.labels, progress, joins, tuning.LABEL_STEPS)
            )
        found = joins[joins[..., COST] < below]
        costs, distinct = np.unique(found[:, COST], return_index=True)  # one route is found from both ends
        found = found[distinct[:most]]
        paths = np.zeros((len(found), tuning.CIRCLING * len(joins) + 1), np.uint16)
        longest = labelling.spell(self.graph.nodes, self.labels.links, found, paths)
        whole = (paths[:, 0] != 0) & (paths[:, -1] == 0)  # a walk may be too long to write out
        paths = paths[whole, : longest + 1]
        return Routes(np.ascontiguousarray(paths), int(costs[0]) if len(costs) else below)

    def usable_edges(self, room: int, work: float) -> Flags:
        """The edges of the routes that cost at most `room`. Afterwards the labels are those routes' paths."""
        graph, progress, n = self.graph, self._queue.progress, self._nodes
        self._deadline = self._budget.work + work
        self._budget.reserve(6 * graph.targets.nbytes)
        usable = np.zeros(len(graph.targets), np.bool_)
        self._task = self._task._replace(beyond=True, room=room, usable=usable)
        progress[EXTENDED], progress[BUCKET] = (
            0,
            graph.resources.vertices[:, TURN].min() >> self.labels.bucket_bits,
        )
        self._grow()
        edges = np.zeros((n, n), np.bool_)
        sources, targets = (
            np.repeat(np.arange(len(graph.nodes)), np.diff(graph.starts))[usable],
            graph.targets[usable],
        )
        forward, tails, heads = np.maximum(sources, targets) < n, graph.nodes[sources], graph.nodes[targets]
        edges[np.where(forward, tails, heads), np.where(forward, heads, tails)] = True
        return edges if len(graph.nodes) > n else edges | edges.T

    def _grow(self) -> None:
        while True:
            outcome = labelling.grow(self.graph, self.labels, self._queue, self._task, tuning.LABEL_STEPS)
            if self.labels.runs[self.labels.latest[:, -1], LEAST].min() < -FARTHEST:
                raise TooManyLabels
            if self._spend(outcome) == FINISHED:
                return
            if outcome == FULL:
                self._enlarge()

    def _spend(self, outcome: int) -> int:
        budget, progress = self._budget, self._queue.progress
        step = tuning.LABEL_WORK + tuning.WORD_WORK * self.graph.kept.shape[1]
        budget.work, progress[WORK] = budget.work + step * int(progress[WORK]), 0
        budget.check()
        if outcome != FINISHED and budget.work > self._deadline:
            raise TooManyLabels
        return outcome

    def _enlarge(self) -> None:
        progress = self._queue.progress
        labels, offers = self._most_labels, self._most_offers
        if progress[EXTENDED] < progress[LABELS]:
            offers *= 2
        else:
            labels *= 2
        numbers = labels * (self.labels.figures.shape[1] + 7) + offers * 6
        if 8 * numbers > tuning.LABEL_MEMORY * self._budget.memory:
            raise TooManyLabels
        self._most_labels, self._most_offers = labels, offers
        figures, links, runs, waiting, heap = self._tables()
        self.labels = self.labels._replace(figures=figures, links=links, runs=runs)
        self._queue = self._queue._replace(offers=waiting, heap=heap)

    def _tables(self) -> list[Ints]:
        """The labels' figures, links and runs, the offers and the heap. What they held stays in place."""
        labels, offers, tables = self._most_labels, self._most_offers, []
        width = WORDS + self.graph.kept.shape[1] + self.graph.resources.extras
        shapes = (labels, width), (labels, 3), (labels + 2, 4), (offers, 4), (offers, 2)
        for at, (rows, columns) in enumerate(shapes):
            if len(old := self._buffers[at]) < rows * columns:
                self._budget.reserve(old.nbytes)
                self._buffers[at] = np.empty(rows * columns, np.int64)
                self._buffers[at][: len(old)] = old
            tables.append(self._buffers[at][: rows * columns].reshape(rows, columns))
        return tables
