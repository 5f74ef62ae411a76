"""Column generation: pricing routes until the LP's duals give a bound.

Pricing goes through stages, from one label a bucket to exact. An LP that lacks routes has wild duals, so
they are confined to a box around the last good ones, which moves and widens while they press against it.
"""

import math

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, Paths, on_edges
from ctvrp.lexi.master.coefficients import ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.network.feasibility import overloaded
from ctvrp.lexi.node.arc_elimination import Labelled, label
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.pricing.labeller import EXACT, TooManyLabels
from ctvrp.lexi.pricing.ng_sets import grown_ng_sets, nearest_ng_sets, with_forbidden_cycle
from ctvrp.lexi.proof.duals import FloatDuals

_STAGES = (*tuning.STAGES, (EXACT, 0))
_EXACT_STAGE = len(tuning.STAGES)


class Pricer:
    """Feeds the LP of one node, and notes the work that each stage last took."""

    def __init__(self, run: Run, node: Node) -> None:
        self._run = run
        self._node = node
        self._work = [0.0] * len(_STAGES)

    @property
    def exact_work(self) -> float:
        return self._work[_EXACT_STAGE]

    def start(self, edge_master: Master) -> None:
        """Fill an empty LP with the primal heuristic's routes, and the cheapest under the edge LP's duals.

        There an edge at its upper bound has a negative reduced cost, which its two ends must now make good.
        """
        run = self._run
        node = self._node
        exact = edge_master.exact_duals()
        lowest = np.where(node.edges, exact.arcs, 0)[1:, 1:].min(axis=1) * (exact.factor / exact.scale)
        duals = edge_master.duals._replace(nodes=edge_master.duals.nodes + np.append(0, lowest) / 2)
        known = run.met_routes(tuning.SEED_ROUTES * len(node.edges))
        node.master.add_columns(known[on_edges(known, node.edges)])
        node.master.add_columns(self._price(duals, 1)[1])
        node.master.duals = duals

    def converge(self, share: float, exactly: bool) -> Labelled:
        """Solve and price until less than this share of the gap is to be gained, or the node is closed.

        Returns the last labelling, which is exact if asked, or if the LP's value could close the node.
        """
        run = self._run
        master = self._node.master
        box = tuning.BOX if len(master.visits) else tuning.FIRST_BOX
        stage = tuning.USUAL_STAGE if exactly else 0
        width = box
        master.box_duals(master.duals, width)
        while True:
            stage = self._affordable(stage, self._solve())
            closing = master.value > run.cutoff
            confined = master.artificials > 1e-6
            gap = 0.0 if closing else run.gap(master, tuning.PRICING_GAP)
            enough = (tuning.RECENTRE if confined else share) * gap
            # An LP that rests on the best plan has nothing to cut or to branch on: only its duals can help.
            patience = tuning.CLOSING_PATIENCE if closing else 1
            while True:
                final = exactly and stage == _EXACT_STAGE and not confined
                labelled, routes, estimate = self._price(self._deflated(enough * final), stage)
                lacking = master.value - (labelled.value if final else estimate)
                if run.closed(self._node.branch):
                    return labelled
                if len(routes) and lacking > enough and not master.stuck(patience):
                    break
                # A weak stage may lack the routes that the duals press for, so it widens the box only so far.
                widest = 0 if closing else tuning.STAGE_BOX * box * 2**stage
                if confined and width < (tuning.WIDEST_BOX if stage == _EXACT_STAGE else widest):
                    width *= tuning.BOX_GROWTH
                    master.box_duals(master.duals, width)
                    break
                if stage >= (_EXACT_STAGE if exactly or closing or confined else tuning.USUAL_STAGE):
                    return labelled
                stage = self._after(stage)
                width = tuning.BOX
                master.box_duals(master.duals, width)
            master.add_columns(routes)

    def estimate(self) -> float:
        """The LP's value after a few rounds of heuristic pricing. It proves nothing."""
        master = self._node.master
        master.solve()
        for _ in range(tuning.FINALIST_ROUNDS):
            try:
                master.add_columns(self._price(master.duals, 1)[1])
            except TooManyLabels:
                break
            master.solve()
        return master.value

    def remember_more(self) -> bool:
        """Rule out the overloads and the cycles in the LP's solution, if any can be."""
        cheap = self.exact_work <= tuning.COSTLY_PRICING
        return self._carry_loads() | (cheap and grow_ng_sets(self._node, tuning.MOST_NEIGHBOURS))

    def _carry_loads(self) -> bool:
        run = self._run
        node = self._node
        master = self._node.master
        if run.tracking(run.limits(node.fleets), node.loaded, may_circle=True).load != "none" or node.loaded:
            return False
        heavy = overloaded(run.network, master.columns)
        node.loaded = bool(master.amounts[heavy].sum() > tuning.OVERLOADED_AMOUNT)
        if node.loaded:
            master.ban(heavy)
        return node.loaded

    def _solve(self) -> float:
        """Returns the work that it took."""
        run = self._run
        master = self._node.master
        before = self._run.budget.work
        master.solve()
        run.offer(master.flows())
        master.limit_columns()
        return run.budget.work - before

    def _affordable(self, stage: int, lp_work: float) -> int:
        """The last stage from this one on that is cheap beside the LP."""
        while stage < _EXACT_STAGE:
            work = self._work[self._after(stage)] or tuning.STAGE_WORK * self._work[stage]
            if not 0 < work < tuning.CHEAP_PRICING * lp_work:
                break
            stage = self._after(stage)
        return stage

    def _after(self, stage: int) -> int:
        costly = self.exact_work > tuning.SKIPPED_STAGE * self._work[stage]
        return stage + 1 if stage < tuning.USUAL_STAGE or costly else _EXACT_STAGE

    def _deflated(self, enough: float) -> FloatDuals:
        """The LP's duals, less a part of what would be `enough` where the fleet is open.

        There the bound loses a negative reduced cost once for each route of the largest fleet.
        """
        master = self._node.master
        if len(master.fleets) == 1 or not enough:
            return master.duals
        nodes = master.duals.nodes.copy()
        nodes[1:] -= tuning.DEFLATION * enough / (2 * master.network.selection.most)
        return master.duals._replace(nodes=nodes)

    def _price(self, floats: FloatDuals, stage: int) -> tuple[Labelled, Paths, float]:
        """The labelling, its improving routes, and what the bound would be if it were exact."""
        run = self._run
        node = self._node
        master = self._node.master
        before = self._run.budget.work
        duals = master.exact_duals(floats)
        labelled = label(run, node, duals, tuning.HOPELESS_PRICING, *_STAGES[stage])
        below = -master.tolerance(duals) if len(master.visits) else NEVER // 4
        paths, least = run.labeller.routes(below, tuning.ENTERING_ROUTES)
        labelled = labelled._replace(least=least)
        self._work[stage] = run.budget.work - before
        if stage == _EXACT_STAGE:
            node.branch.record("paths", run.bound(duals, least), duals, labelled.memory, passing=True)
        # Where the fleet is open, the true bound must allow for far more routes than the LP uses.
        used = math.ceil(master.visits[0] - 1e-3) if len(master.visits) else 0
        likely = min(max(used, node.fleets[0]), node.fleets[-1])
        estimate = duals._replace(fleets=range(node.fleets[0], likely + 1)).total(least) / duals.scale
        return labelled, paths, estimate


def grow_ng_sets(node: Node, most: int) -> bool:
    """Rule out the cycles in the LP's solution, if any can be with `most` neighbours."""
    master = node.master
    wider = grown_ng_sets(node.ng_sets, master.columns, master.amounts, most)
    if wider is not None:
        node.ng_sets = wider
        master.ban(with_forbidden_cycle(wider, master.columns))
    return wider is not None


def price_routes(run: Run, node: Node) -> None:
    """Give a node whose LP is over edges one over routes, with the same rows."""
    by_edges = node.master
    node.master = run.master(node.fleets, ROUTES)
    node.ng_sets = nearest_ng_sets(run.network, run.settings.neighbours)
    node.master.add_rows(by_edges.rows)
    Pricer(run, node).start(by_edges)
