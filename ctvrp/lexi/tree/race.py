"""The whole proof: the root by edges, and then a tree over edges, one over routes, or a race of the two.

Routes give the stronger bound, but the work of labelling them grows steeply with their length. Counted
work decides between the trees, never the clock.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import EDGES, ROUTES
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.pricing.neighbours import nearest_neighbours
from ctvrp.lexi.state.proof import Branch
from ctvrp.lexi.tree.best_first import Tree, enumerated_early, fleet_hides_costs
from ctvrp.lexi.tree.column_generation import Pricer
from ctvrp.lexi.tree.edge_bound import bound_by_edges, prune_edges
from ctvrp.lexi.tree.enumeration import Enumerator
from ctvrp.lexi.tree.run import Node, Run


class Race:
    def __init__(self, run: Run, root: Branch) -> None:
        self._run, self._root = run, root
        self._trees: list[Tree] = []
        self._pairs = len(run.network.distance) ** 2
        paths = min(tuning.EARLY_PATHS * self._pairs, tuning.MOST_EARLY_PATHS)
        self._early = Enumerator(run, paths * (run.settings.early_enumeration and run.settings.enumeration))

    @property
    def bound(self) -> int:
        return max(branch.least() for branch in (self._root, *(tree.root for tree in self._trees)))

    def close(self) -> None:
        """Raise the bound to the cost of the best plan. However it ends, the root holds the best proof."""
        try:
            if node := self._open_root():
                self._race(node)
        finally:
            if self._trees:
                self._root.adopt(max((tree.root for tree in self._trees), key=Branch.least))
                self._trees = []

    def _stops(self) -> float:
        """The mean number of stops on a route."""
        run = self._run
        return run.network.serve / (len(run.incumbent.routes) or run.counts[0])

    def _open_root(self) -> Node | None:
        run, n = self._run, len(self._run.network.distance)
        first, second, third = (share * self._pairs for share in tuning.HEURISTIC_START)
        run.seek_plans(first)
        neighbours = nearest_neighbours(run.network, min(tuning.EARLY_NEIGHBOURS, run.settings.neighbours))
        node = Node(self._root, run.master(run.counts, EDGES), ~np.eye(n, dtype=np.bool_), neighbours)
        short = self._stops() <= tuning.SHORT_ROUTE and run.settings.column_generation
        duals = bound_by_edges(run, node, tuning.EDGE_EFFORT if short else tuning.THOROUGH_EFFORT)
        if not run.closed(node.branch):
            run.seek_plans(second)
        if enumerated_early(run, node, duals, self._early):
            return None
        run.seek_plans(third)
        prune_edges(node)
        return None if run.closed(node.branch) else node

    def _race(self, node: Node) -> None:
        run, stops = self._run, self._stops()
        by_edges = Tree(
            run, replace(node, branch=node.branch.sequel(), master=node.master.copy()), self._early
        )
        self._trees = [by_edges]
        if (
            run.settings.column_generation
            and stops <= tuning.ENDLESS_ROUTE
            and not fleet_hides_costs(run, node)
        ):
            expected = (
                tuning.ROUTE_WORK * len(node.edges) ** 3 * (stops / tuning.SHORT_ROUTE) ** tuning.ROUTE_POWER
            )
            with suppress(TooManyLabels):
                while True:
                    if stops > tuning.SHORT_ROUTE and self._edges_next(expected):
                        tree = by_edges
                    else:
                        tree = self._trees[1] if len(self._trees) > 1 else self._tree_over_routes(node)
                    if not tree.advance():
                        return
        while by_edges.advance():
            pass

    def _tree_over_routes(self, node: Node) -> Tree:
        run = self._run
        master, neighbours = (
            run.master(node.fleets, ROUTES),
            nearest_neighbours(run.network, run.settings.neighbours),
        )
        master.add_rows(node.master.rows)
        root = Node(node.branch.sequel(), master, node.edges, neighbours)
        Pricer(run, root).start(node.master)
        self._trees.append(Tree(run, root, self._early))
        return self._trees[-1]

    def _edges_next(self, expected: float) -> bool:
        """The tree that promises to finish sooner goes on, but the other keeps a small share of the work."""
        by_edges, routes_work = self._trees[0], sum(tree.work for tree in self._trees[1:])
        if by_edges.work < max(tuning.EDGE_TRIAL * expected, tuning.LOSER_SHARE * routes_work):
            return True
        if routes_work < tuning.LOSER_SHARE * (by_edges.work - expected):
            return False
        return by_edges.work_left() < max(expected - routes_work, routes_work)
