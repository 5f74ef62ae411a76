"""Below the root: a tree over edges, a tree over routes, or a race of the two.

Routes give the stronger bound, but the work of labelling them grows steeply with their length. Counted
work decides between the trees, never the clock.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from ctvrp.lexi import tuning
from ctvrp.lexi.node.column_generation import switch_to_routes
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.enumeration import Enumerator
from ctvrp.lexi.node.frontier import opened
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.tree.tree import Tree
from ctvrp.lexi.tree.visit import Visitor


class Race:
    """Grows a tree over edges and a tree over routes in turns, until one of them finishes.

    Both start from `root`, whose edge LP is solved, and each alone covers all its plans. They share the
    incumbent. `early` enumerates under the duals of an edge LP. If the root has rivals already, they are an
    earlier run's trees, which go on.
    """

    def __init__(self, context: Context, root: ActiveNode, early: Enumerator) -> None:
        self._context = context
        self._root = root
        self._early = early
        self._stops = mean_stops(context, root.fleets)
        earlier = [resumed_tree(context, rival, early) for rival in root.branch.rivals]
        self._by_edges = earlier[0] if earlier else self._rival_tree(root.fork())
        self._by_routes = earlier[1] if len(earlier) > 1 else None

        length_factor = (self._stops / tuning.SHORT_ROUTE) ** tuning.ROUTE_POWER
        self._expected_route_work = tuning.ROUTE_WORK * root.n**3 * length_factor
        gap = context.upper_bound - root.master.value
        relative_gap = gap / max(1, context.upper_bound - root.master.unavoidable)
        wideness = max(1, relative_gap / tuning.WIDE_GAP)
        self._edge_head_start = tuning.EDGE_HEAD_START * self._expected_route_work / wideness**2

    def run(self) -> None:
        """Give the trees turns until one is done. If routes cannot be priced, edges go on alone."""
        with adopting_best_rival(self._root.branch):
            if self._context.settings.column_generation and self._stops <= tuning.ENDLESS_ROUTE:
                with suppress(TooManyLabels):
                    while not self._by_edges.is_done and not (self._by_routes and self._by_routes.is_done):
                        self._take_turn(self._next_tree())
                    return
            self._by_edges.finish()

    def _take_turn(self, tree: Tree) -> None:
        """A pool is finished before the other tree can enumerate another."""
        tree.advance()
        while tree.frontier.is_in_pool:
            tree.advance()

    def _next_tree(self) -> Tree:
        if self._stops > tuning.SHORT_ROUTE and self._is_turn_of_edges():
            return self._by_edges
        if self._by_routes is None:
            root = replace(self._root, branch=self._root.branch.sequel())
            switch_to_routes(self._context, root)
            self._by_routes = self._rival_tree(root)
        return self._by_routes

    def _is_turn_of_edges(self) -> bool:
        """The tree that promises to finish sooner goes on, but the other keeps a small share of the work."""
        edge_work = self._by_edges.frontier.work
        route_work = 0.0 if self._by_routes is None else self._by_routes.frontier.work
        if edge_work < max(self._edge_head_start, tuning.LOSER_SHARE * route_work):
            return True
        if route_work < tuning.LOSER_SHARE * (edge_work - self._expected_route_work):
            return False
        # The tree over routes is taken to need the rest of its estimate, or as much again as it has had.
        route_work_left = max(self._expected_route_work - route_work, route_work)
        return self._by_edges.frontier.outlook.by_bound(edge_work, self._context.cutoff) < route_work_left

    def _rival_tree(self, root: ActiveNode) -> Tree:
        tree = new_rival(self._context, self._root.branch, root, self._early)
        self._context.support.recorder.note(self._root.branch, opened(self._root, self._root.master.value))
        return tree


def new_rival(context: Context, branch: Branch, root: ActiveNode, early: Enumerator) -> Tree:
    """A tree for all the plans of a branch, which grows from `root`."""
    branch.rivals.append(root.branch)
    first = opened(root, root.master.value)
    context.support.recorder.note(root.branch, first)
    return Tree(context, [first], Visitor(context, early).visit)


def resumed_tree(context: Context, rival: Branch, early: Enumerator) -> Tree:
    """The tree of a rival, as an earlier run has left it."""
    tree = Tree(context, context.support.recorder.open_nodes(rival), Visitor(context, early).visit)
    tree.frontier.work = sum(branch.work for branch in rival.subtree())
    return tree


@contextmanager
def adopting_best_rival(branch: Branch) -> Iterator[None]:
    """However the block ends, the branch then adopts the rival with the best bound, and drops the others."""
    try:
        yield
    finally:
        branch.adopt_best_rivals()


def mean_stops(context: Context, fleets: range) -> float:
    """The mean number of stops on a route, by which the engine chooses between edges and routes.

    It returns 0, so that routes are chosen, where an edge LP cannot see what matters, such as time windows.
    """
    if context.networks.need_routes:
        return 0
    routes = context.incumbent.routes
    served = sum(map(len, routes)) or context.network.selection.most
    return served / min(max(len(routes), fleets[0]), fleets[-1])
