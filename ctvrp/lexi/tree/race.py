"""The whole proof: the root by edges, and then a tree over edges, one over routes, or a race of the two.

Routes give the stronger bound, but the work of labelling them grows steeply with their length. Counted
work decides between the trees, never the clock.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.master.coefficients import EDGES
from ctvrp.lexi.node.column_generation import price_routes
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.node.edge_bound import bound_by_edges, prune_edges
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.pricing.ng_sets import nearest_ng_sets
from ctvrp.lexi.proof.branch import Branch, Branching
from ctvrp.lexi.tree.best_first import Tree, enumerated_early
from ctvrp.lexi.tree.branching import on_fleet
from ctvrp.lexi.tree.enumeration import Enumerator


class Race:
    def __init__(self, run: Run, root: Branch) -> None:
        self._run = run
        self._n = len(run.network.distance)
        self._branch = root
        self._waiting = [(root, run.counts)]
        """The branch at hand, and those that wait with their numbers of routes."""
        self._trees: list[Tree] = []
        paths = min(tuning.EARLY_PATHS * self._n**2, tuning.MOST_EARLY_PATHS)
        allowed = run.settings.early_enumeration and run.settings.enumeration
        self._early = Enumerator(run, paths * allowed, tuning.EARLY_PATHS_PER_WORK)

    @property
    def bound(self) -> int:
        at_hand = max(branch.least() for branch in (self._branch, *(tree.root for tree in self._trees)))
        return min([at_hand, *(branch.bound for branch, _ in self._waiting)])

    def close(self) -> None:
        """Raise the bound to the cost of the best plan. However it ends, the root holds the best proof."""
        while self._waiting:
            self._branch, fleets = self._waiting.pop()
            if (node := self._open(fleets)) is None:
                continue
            if len(fleets) > 1 and self._fleet_hides_costs():
                most = on_fleet(node).most
                low, high = self._branch.divide(Branching(None, most))
                self._waiting += [(high, range(most + 1, fleets.stop)), (low, range(fleets.start, most + 1))]
                continue
            try:
                self._race(node)
            finally:
                self._keep_best_tree()

    def _keep_best_tree(self) -> None:
        self._branch.adopt(max((tree.root for tree in self._trees), key=Branch.least))
        self._trees = []

    def _fleet_hides_costs(self) -> bool:
        """Whether one route more or less costs so much that an LP cannot see the other costs beside it."""
        network = self._run.network
        return bool(abs(network.shares[0]) > tuning.RESCALING * (1 + np.median(network.surplus)))

    def _stops(self, fleets: range) -> float:
        """The mean number of stops on a route; 0 with windows, to which an LP over edges is blind."""
        network = self._run.network
        routes = self._run.incumbent.routes
        served = sum(map(len, routes)) or network.selection.most
        return 0 if network.windowed else served / min(max(len(routes), fleets[0]), fleets[-1])

    def _open(self, fleets: range) -> Node | None:
        """Seek plans and bound the branch at hand by edges. None if that closes it."""
        run = self._run
        n = self._n
        first, second, third = (
            share * n * n
            for share in (
                tuning.HEURISTIC_AT_FIRST,
                tuning.HEURISTIC_AFTER_EDGES,
                tuning.HEURISTIC_BEFORE_ROUTES,
            )
        )
        run.seek_plans(first)
        neighbours = nearest_ng_sets(run.network, min(tuning.EARLY_NEIGHBOURS, run.settings.neighbours))
        node = Node(self._branch, run.master(fleets, EDGES), run.network.arcs, neighbours)
        short = self._stops(fleets) <= tuning.SHORT_ROUTE and run.settings.column_generation
        duals = bound_by_edges(run, node, tuning.EDGE_EFFORT if short else tuning.THOROUGH_EFFORT)
        if not run.closed(node.branch):
            run.seek_plans(second)
        if enumerated_early(run, node, duals, self._early):
            return None
        run.seek_plans(third)
        prune_edges(node)
        return None if run.closed(node.branch) else node

    def _race(self, node: Node) -> None:
        run = self._run
        stops = self._stops(node.fleets)
        root = replace(node, branch=node.branch.sequel(), master=node.master.copy())
        self._trees = [by_edges := Tree(run, root, self._early)]
        expected = tuning.ROUTE_WORK * self._n**3 * (stops / tuning.SHORT_ROUTE) ** tuning.ROUTE_POWER
        gap = (run.target - node.master.value) / max(1, run.target - node.master.unavoidable)
        trial = tuning.EDGE_HEAD_START * expected / max(1, gap / tuning.WIDE_GAP) ** 2
        with suppress(TooManyLabels):
            while run.settings.column_generation and stops <= tuning.ENDLESS_ROUTE:
                if stops > tuning.SHORT_ROUTE and self._edges_next(trial, expected):
                    tree = by_edges
                else:
                    tree = self._trees[1] if len(self._trees) > 1 else self._tree_over_routes(node)
                if not tree.advance():
                    return
        while by_edges.advance():
            pass

    def _tree_over_routes(self, node: Node) -> Tree:
        root = replace(node, branch=node.branch.sequel())
        price_routes(self._run, root)
        self._trees.append(Tree(self._run, root, self._early))
        return self._trees[-1]

    def _edges_next(self, trial: float, expected: float) -> bool:
        """The tree that promises to finish sooner goes on, but the other keeps a small share of the work."""
        by_edges = self._trees[0]
        routes_work = sum(tree.work for tree in self._trees[1:])
        if by_edges.work < max(trial, tuning.LOSER_SHARE * routes_work):
            return True
        if routes_work < tuning.LOSER_SHARE * (by_edges.work - expected):
            return False
        return by_edges.work_left() < max(expected - routes_work, routes_work)
