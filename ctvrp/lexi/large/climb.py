"""The proof of a large problem: rough bounds first, and a tree only once they have stalled."""

from contextlib import suppress

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.large.ascent import Ascent
from ctvrp.lexi.large.edges import EdgeAscent
from ctvrp.lexi.large.routes import RouteAscent
from ctvrp.lexi.master.coefficients import ROUTES
from ctvrp.lexi.network.network import Network
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.pricing.ng_sets import nearest_ng_sets, with_forbidden_cycle
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.settings import Settings
from ctvrp.lexi.tree.best_first import Tree
from ctvrp.lexi.tree.race import Race


def is_large(network: Network, settings: Settings) -> bool:
    """Short routes keep a problem within reach of the ordinary race for longer."""
    n = len(network.distance)
    load = float(np.maximum(network.deliveries, network.pickups).mean())
    short = network.capacity <= tuning.SHORT_ROUTE * load
    return settings.large or n > (tuning.LARGE_IF_SHORT if short else tuning.LARGE)


def race_for(run: Run, root: Branch) -> Race:
    return (Climb if is_large(run.network, run.settings) else Race)(run, root)


class Climb(Race):
    """Where edges leave a narrow gap, or routes cannot be labelled, it ends as the ordinary race."""

    def close(self) -> None:
        run = self._run
        root = self._branch
        waiting = self._waiting
        self._waiting = []
        run.seek_plans(tuning.FIRST_PLAN * self._n)
        by_edges = EdgeAscent(run, root)
        labelled = run.settings.column_generation and self._stops(run.counts) <= tuning.ENDLESS_ROUGH_ROUTE
        while by_edges.rounds < tuning.FIRST_EDGE_ROUNDS and not run.closed(root):
            by_edges.advance()
        if labelled and not run.closed(root) and not self._narrow(tuning.NARROW_EDGE_GAP):
            with suppress(TooManyLabels):
                return self._by_routes(RouteAscent(run, root))
        self._ascend(by_edges)
        if not run.closed(root):
            self._waiting = waiting
            super().close()

    def _narrow(self, share: float) -> bool:
        return self._run.target - self._branch.bound <= share * self._run.target

    def _ascend(self, ascent: Ascent) -> None:
        """Until the root is closed, or a tree would gain more."""
        while not self._run.closed(self._branch):
            if ascent.stalled and (self._n <= tuning.LARGEST_TREE or self._narrow(tuning.NARROW_GAP)):
                return
            ascent.advance()

    def _by_routes(self, ascent: RouteAscent) -> None:
        run = self._run
        rough = ascent.node.master
        self._ascend(ascent)
        if not run.closed(self._branch):
            ascent.bound()
        if run.closed(self._branch):
            return
        master = run.master(run.counts, ROUTES)
        nearest = nearest_ng_sets(run.network, min(tuning.TREE_NEIGHBOURS, run.settings.neighbours))
        ng_sets = ascent.node.ng_sets | nearest
        rough.ban(with_forbidden_cycle(ng_sets, rough.columns))
        rough.solve()
        rough.prune(int(tuning.KEPT_COLUMNS * self._n), tuning.IDLE_SLACK)
        master.add_rows(rough.rows)
        master.add_columns(rough.columns)
        master.duals = rough.duals
        node = Node(self._branch.sequel(), master, run.network.arcs, ng_sets)
        self._trees = [tree := Tree(run, node, self._early)]
        try:
            while tree.advance():
                pass
        finally:
            self._keep_best_tree()
