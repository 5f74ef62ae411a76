"""Branch-cut-and-price: bound a node, enumerate and search its routes if they are few, else branch."""

import heapq
from itertools import count

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.heuristic.annealing import improve
from ctvrp.lexi.lp.coefficients import EDGES
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.pricing.labels import nearest_neighbours
from ctvrp.lexi.state.arrays import as_paths
from ctvrp.lexi.state.budget import Stopped
from ctvrp.lexi.state.duals import FloatDuals
from ctvrp.lexi.state.proof import Branch, Branching
from ctvrp.lexi.state.rows import no_rows
from ctvrp.lexi.tree.arc_elimination import label_clipped, most_labels
from ctvrp.lexi.tree.branching import children_of, choose_branching
from ctvrp.lexi.tree.column_generation import TooManyLabels, generate_columns
from ctvrp.lexi.tree.dive import dive
from ctvrp.lexi.tree.edge_bound import bound_by_edges
from ctvrp.lexi.tree.enumeration import Enumerator
from ctvrp.lexi.tree.run import Node, Run


class Tree:
    """Works on the open node of least bound."""

    def __init__(self, run: Run) -> None:
        self._run, self._n = run, len(run.network.distance)
        self._efforts, self._columns = 0, as_paths([])
        self._neighbours = nearest_neighbours(run.network, tuning.NEIGHBOURS)
        pairs, certify = self._n**2, run.settings.certify
        early = (
            min(tuning.EARLY_PATHS * pairs, tuning.MOST_EARLY_PATHS) if run.settings.early_enumeration else 0
        )
        late = min(tuning.PATHS * pairs, tuning.MOST_CERTIFIED_PATHS if certify else tuning.MOST_PATHS)
        self._early, self._late = Enumerator(run, early), Enumerator(run, late)

    def close(self, root: Branch) -> None:
        """Raise the bound of every branch to the cost of the best plan."""
        run, n = self._run, self._n
        self._seek_plans(0)
        nothing = FloatDuals(np.zeros(n), np.zeros(0))
        waiting = [
            (0, 0, Node(root, run.counts, ~np.eye(n, dtype=np.bool_), no_rows(n), nothing, as_paths([])))
        ]
        order, work = count(1), 0
        while waiting:
            node = heapq.heappop(waiting)[2]
            if run.closed(node.branch):
                continue
            for child in self._visit(node):
                heapq.heappush(waiting, (child.branch.bound, -next(order), child))
            work += 1 if node.remembers is None else tuning.PRICED_NODE_WORK
            if waiting and tuning.WORK_GROWTH * work >= tuning.WORK_GROWTH**self._efforts:
                self._seek_plans(self._efforts)

    def _seek_plans(self, effort: int) -> None:
        """Anneal longer, unless that effort has been made. The effort grows with the work on the proof."""
        run = self._run
        if run.settings.heuristic and effort >= self._efforts:
            self._efforts = effort + 1
            pairs, stage = min(self._n**2, tuning.MOST_PAIRS), min(effort, len(tuning.MOVES) - 1)
            moves = 1 + int(pairs * tuning.MOVES[stage] * tuning.MOVES_GROWTH ** (effort - stage))
            improve(run.network, run.counts, run.incumbent, moves, effort, run.budget)

    def _visit(self, node: Node) -> list[Node]:
        """Close the node, or return its two children."""
        run = self._run
        if not run.choice.surely_routes(node.fleets, run.target):
            node.remembers = None
        master = self._by_edges(node) if node.remembers is None else None
        if master and len(node.fleets) > 1:
            fewer = int(np.clip(master.visits[0] + 1e-6, node.fleets[0], node.fleets[-2]))
            return children_of(node, Branching(None, fewer), node.rows)
        if node.remembers is not None:
            try:
                master = self._by_routes(node)
            except TooManyLabels:
                run.choice.give_up()
                node.remembers = None
                master = self._by_edges(node)
        if master is None or run.closed(node.branch):
            return []
        branching = choose_branching(run, master)
        if branching is None and master.form != EDGES:
            master = bound_by_edges(run, node)[0]
            if run.closed(node.branch):
                return []
            branching = choose_branching(run, master)
        if branching is not None:
            return children_of(node, branching, node.rows)
        self._enumerate_at_any_cost(node)
        return []

    def _by_edges(self, node: Node) -> Master | None:
        """None if the node is closed. Otherwise it may be marked for column generation."""
        run = self._run
        master, duals = bound_by_edges(run, node)
        if run.closed(node.branch):
            return None
        node.inherit(master)
        self._seek_plans(1)
        if run.closed(node.branch):
            return None
        if len(node.fleets) > 1:
            return master
        labelled = label_clipped(run, node, duals, self._neighbours, tuning.EARLY_LABELS)
        if labelled and self._early.closes(node, labelled):
            return None
        self._seek_plans(2)
        if run.closed(node.branch):
            return None
        if run.choice.routes(node.fleets, node.branch.bound, run.target):
            node.remembers = self._neighbours
        return master

    def _by_routes(self, node: Node) -> Master | None:
        run = self._run
        before, node.columns = node.branch.bound, node.columns if len(node.columns) else self._columns
        master, labelled = generate_columns(run, node)
        if run.incumbent.routes:
            run.choice.note(node.fleets, before, node.branch.bound)
        if run.closed(node.branch):
            return None
        node.inherit(master)
        cheapest = master.reduced.argsort(kind="stable")[: tuning.INHERITED_ROUTES * self._n]
        self._columns = node.columns = master.columns[cheapest]
        if not run.incumbent.routes and node.depth % tuning.DIVE_DEPTHS == 0:
            dive(run, node)
        return None if self._late.closes(node, labelled, widening=True) else master

    def _enumerate_at_any_cost(self, node: Node) -> None:
        """With nothing fractional to branch on, what gap is left comes from rounding or a missing cut."""
        run = self._run
        duals = bound_by_edges(run, node)[1]
        labelled = label_clipped(run, node, duals, self._neighbours, most_labels(run))
        if labelled is None or not Enumerator(run, tuning.FORCED_PATHS, forced=True).closes(node, labelled):
            raise Stopped("memory")
