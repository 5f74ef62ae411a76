"""Branch-cut-and-price: bound a node, enumerate and search its routes if they are few, else branch."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import count

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.master.coefficients import ROUTES
from ctvrp.lexi.node.arc_elimination import eliminate_arcs, label
from ctvrp.lexi.node.column_generation import Pricer, price_routes
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.node.dive import dive
from ctvrp.lexi.node.edge_bound import bound_by_edges, prune_edges
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.proof.branch import Branching
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.tree.branching import children_of, choose_branching, on_fleet
from ctvrp.lexi.tree.enumeration import Enumerator
from ctvrp.lexi.tree.route_bound import bound_by_routes


class Tree:
    """Works on the open node of least bound. A node is bounded by edges or by routes, as its LP's form is."""

    def __init__(self, run: Run, root: Node, early: Enumerator) -> None:
        self.root = root.branch
        self.work = 0.0
        self._history: list[tuple[float, float]] = []
        """The work and the least value of an open node, after each node."""
        self._run = run
        self._early = early
        paths = tuning.PATHS * len(root.edges) ** 2 * run.settings.enumeration
        self._late = Enumerator(run, paths, tuning.PATHS_PER_WORK)
        self._waiting = [(0.0, 0, root)]
        self._order = count(1)
        self._deep: list[Node] = []
        """Nodes for which the heap has no room. They come first, the latest first."""
        self._steps = self._close()

    def advance(self) -> bool:
        """Work on a node, or on a round of its cuts. False once every branch is closed."""
        before = self._run.budget.work
        going_on = next(self._steps, False) is None
        self.work += self._run.budget.work - before
        return going_on

    def work_left(self) -> float:
        """A guess. The bound of a best-first search rises about in step with the logarithm of its work."""
        earlier = bisect_right(self._history, (self.work / 4, math.inf)) - 1
        if earlier < 0 or (rise := self._history[-1][1] - self._history[earlier][1]) <= 0:
            return math.inf
        value = self._history[-1][1]
        spent = math.log2(self.work / max(1.0, self._history[earlier][0]))
        doublings = (self._run.cutoff - value) / rise * spent
        return self.work * (math.exp2(min(doublings, 100)) - 1)

    def _close(self) -> Iterator[None]:
        run = self._run
        while self._waiting or self._deep:
            node = self._deep.pop() if self._deep else heapq.heappop(self._waiting)[2]
            if not run.closed(node.branch):
                yield from self._visit(node)
            if self._waiting:
                self._history.append((self.work, self._waiting[0][0]))
            if self._waiting or self._deep:
                run.seek_plans()
                yield

    def _visit(self, node: Node) -> Iterator[None]:
        run = self._run
        branching = None
        duals = None
        if node.master.form != ROUTES:
            branching, duals = self._by_edges(node)
        # Edges are blind to time and to the load on board, so their whole solution may be no plan.
        blind = bool(duals and run.network.ordered and run.settings.column_generation)
        if blind or node.master.form == ROUTES:
            try:
                if blind:
                    price_routes(run, node)
                yield from bound_by_routes(run, node, Pricer(run, node), self._late)
            except TooManyLabels:
                if not node.depth and not blind:
                    raise
            else:
                if run.closed(node.branch) or node.branch.children:
                    return
                if not run.incumbent.routes and node.depth % tuning.DIVE_DEPTHS == 0:
                    dive(run, node)
                node.master.drop_idle_cuts()
                branching = choose_branching(run, node, lambda child: Pricer(run, child).estimate())
            branching, duals = (branching, None) if branching else self._by_edges(node)
        if duals:
            self._enumerate_at_any_cost(node, duals)
        for child in children_of(node, branching) if branching else ():
            held = len(self._waiting) * tuning.BYTES_PER_PAIR * node.edges.size
            if held > tuning.NODE_MEMORY * run.budget.memory:
                self._deep.append(child)
                continue
            if len(self._waiting) > tuning.AWAKE_NODES:
                child.master.rest()
            heapq.heappush(self._waiting, (node.master.value, -next(self._order), child))

    def _by_edges(self, node: Node) -> tuple[Branching | None, Duals | None]:
        """How to branch, or the duals if there is nothing to branch on; neither if the node is dealt with."""
        run = self._run
        duals = bound_by_edges(run, node, tuning.THOROUGH_EFFORT)
        if enumerated_early(run, node, duals, self._early):
            return None, None
        prune_edges(node)
        branching = choose_branching(run, node) or (on_fleet(node) if len(node.fleets) > 1 else None)
        return branching, None if branching else duals

    def _enumerate_at_any_cost(self, node: Node, duals: Duals) -> None:
        """With nothing fractional to branch on, what gap is left comes from rounding or a missing cut."""
        run = self._run
        try:
            labelled = label(run, node, duals, math.inf)
            eliminate_arcs(run, node, labelled, math.inf)
        except TooManyLabels:
            raise Stopped("memory") from None
        enumerator = Enumerator(run, tuning.MOST_PATHS)
        if not enumerator.closes(node, labelled):
            raise Stopped("memory" if enumerator.foreseen <= tuning.MOST_PATHS else "precision")


def enumerated_early(run: Run, node: Node, duals: Duals, enumerator: Enumerator) -> bool:
    """Whether the node is closed, perhaps by enumerating its routes under the duals of the edge LP."""
    gap = run.target - node.master.value
    if run.closed(node.branch) or not enumerator.worth_trying(gap):
        return run.closed(node.branch)
    work = tuning.EARLY_PRICING * node.edges.size + tuning.EARLY_PATHS_PER_WORK * run.budget.work
    try:
        labelled = label(run, node, duals, work)
        eliminate_arcs(run, node, labelled, work)
    except TooManyLabels:
        enumerator.overflowed(gap)
        return False
    return enumerator.closes(node, labelled)
