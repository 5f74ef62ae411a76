"""Column generation: pricing routes until the LP's duals give a bound.

Pricing goes through stages, from one label a bucket to exact. The duals are stabilised by a `Box`.
"""

import math
from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, TINY, Routes
from ctvrp.lexi.master.coefficients import ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.arc_elimination import Labelled, cheapest_edges, cheapest_routes, label
from ctvrp.lexi.node.box import Box
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.pricing.labeller import EXACT, TooManyLabels
from ctvrp.lexi.pricing.ng_sets import grown_ng_sets, nearest_ng_sets, with_forbidden_cycle
from ctvrp.lexi.pricing.tracking import exceedable, exceeding
from ctvrp.lexi.proof.duals import FloatDuals

_STAGES = (*tuning.STAGES, tuning.PricingStage(labels=EXACT, edges=0))
_EXACT_STAGE = len(tuning.STAGES)
_QUICK_STAGE = 1
"""The stage that fills a new LP, and that estimates the value of a child."""


class _Pricing(NamedTuple):
    """The outcome of one pricing."""

    labelled: Labelled
    routes: Routes
    """Those of negative reduced cost."""
    estimate: float
    """What the bound would be, if the pricing were exact and plans had no more routes than the LP uses."""


class ColumnGeneration:
    """Prices routes into the LP of one node."""

    def __init__(self, context: Context, node: ActiveNode) -> None:
        self._context = context
        self._node = node
        self._work = [0.0] * len(_STAGES)
        """The work that each stage took when it last ran."""
        if node.pause is not None:
            self._work[_EXACT_STAGE] = node.pause.exact_work

    @property
    def exact_work(self) -> float:
        """The work of the last exact pricing."""
        return self._work[_EXACT_STAGE]

    def fill(self, edge_master: Master) -> None:
        """Fill an empty LP with the primal heuristic's routes, and the cheapest under the edge LP's duals.

        In the edge LP, an edge at its upper bound has a negative reduced cost. The LP over routes has no
        such bounds, so the duals of the edge's two ends are first lowered by that much.
        """
        node = self._node
        exact = edge_master.exact_duals()
        lowest = np.where(node.edges, exact.arcs, 0)[:, 1:, 1:].min(axis=(0, 2)) * (
            exact.factor / exact.scale
        )
        duals = edge_master.duals._replace(nodes=edge_master.duals.nodes + np.append(0, lowest) / 2)
        known = self._context.pace.heuristic.routes(tuning.SEED_ROUTES * node.n)
        node.master.add_columns(known.take(known.on(node.edges)))
        node.master.add_columns(self._price(duals, _QUICK_STAGE).routes)
        node.master.duals = duals

    def converge(self, share: float, exactly: bool) -> Labelled:
        """Solve and price until less than this share of the gap is to be gained, or the node is closed.

        Returns the last labelling. It is exact if `exactly`, or if the LP's value could close the node.
        """
        context = self._context
        master = self._node.master
        box = Box(master, context.upper_bound)
        stage = tuning.USUAL_STAGE if exactly else 0
        values: list[float] = []
        pricing: _Pricing | None = None
        while True:
            lp_work = self._solve()
            values.append(master.value)
            if pricing is not None and self._is_nearly_converged(pricing):
                master.drop_idle_rank_1_cuts()
            stage = self._strongest_cheap_stage(stage, lp_work)
            could_close = master.value > context.cutoff
            # The artificial variables form the box, so one is in use when a dual is at the box's edge.
            at_box = master.uses_artificials
            gap = 0.0 if could_close else context.capped_gap(master, tuning.PRICING_GAP)
            tolerance = (tuning.RECENTRE if at_box else share) * gap
            patience = context.patience_with(master)
            last_stage = _EXACT_STAGE if exactly or could_close or at_box else tuning.USUAL_STAGE
            if pricing is not None and last_stage < _EXACT_STAGE and _has_stalled(values, gap):
                return pricing.labelled

            # Go up the stages, until one finds routes that are worth adding or the box has to widen.
            while True:
                is_final = exactly and stage == _EXACT_STAGE and not at_box
                pricing = self._price(self._deflated(tolerance) if is_final else master.duals, stage)
                if context.is_closed(self._node.branch):
                    return pricing.labelled
                bound = pricing.labelled.value if is_final else pricing.estimate
                if pricing.routes.size and master.value - bound > tolerance and not master.stuck(patience):
                    box.follow(bound)
                    break
                if at_box and box.width < _widest_box(stage, box.first_width, could_close):
                    box.centre(bound, tuning.BOX_GROWTH)
                    break
                if stage >= last_stage:
                    return pricing.labelled
                stage = self._stage_after(stage)
                box.centre(bound)
            master.add_columns(pricing.routes)

    def estimate_value(self) -> float:
        """Run a few rounds of heuristic pricing, and return the LP's value. It proves nothing."""
        master = self._node.master
        master.solve()
        for _ in range(tuning.FINALIST_ROUNDS):
            try:
                pricing = self._price(master.duals, _QUICK_STAGE)
            except TooManyLabels:
                break
            master.add_columns(pricing.routes)
            master.solve()
        return master.value

    def strengthen(self) -> bool:
        """Forbid the LP's routes that exceed a resource or have a cycle. Says whether any could be."""
        grown = self.exact_work <= tuning.COSTLY_PRICING and grow_ng_sets(self._node, tuning.MOST_NEIGHBOURS)
        tracks_more = self._track_exceeded_resources()
        return grown or tracks_more

    def _track_exceeded_resources(self) -> bool:
        """Make labels track each resource that they ignore to the LP's profit. Says whether there was any."""
        context = self._context
        node = self._node
        master = node.master
        paths, types = master.columns
        is_used = master.amounts > TINY
        limits = context.route_limits(node.fleets)
        tracking = context.tracking_for(node.fleets, frozenset(node.needed), may_circle=True)
        needed_before = len(node.needed)
        for vehicle, network in enumerate(context.networks.by_type):
            is_own = types == vehicle
            for resource in exceedable(network, limits[vehicle], tracking[vehicle]):
                exceeds = exceeding(network, resource, paths[is_own & is_used])
                if master.amounts[is_own & is_used][exceeds].sum() > tuning.EXCEEDING_AMOUNT:
                    node.needed = [*node.needed, (vehicle, resource)]
                    master.ban(is_own & exceeding(network, resource, paths))
        if len(node.needed) == needed_before:
            return False
        self._work = [0.0] * len(_STAGES)  # with a further resource, the old figures no longer hold
        return True

    def _solve(self) -> float:
        """Solve the LP, offer its solution if that is a plan, and prune it. Returns the work it took."""
        master = self._node.master
        budget = self._context.budget
        before = budget.work
        master.solve()
        self._context.offer_if_integral(master, master.flows())
        master.limit_columns()
        return budget.work - before

    def _is_nearly_converged(self, pricing: _Pricing) -> bool:
        master = self._node.master
        gap = self._context.capped_gap(master, tuning.PRICING_GAP)
        return master.value - pricing.estimate < tuning.DROPPING_GAPS * gap

    def _strongest_cheap_stage(self, stage: int, lp_work: float) -> int:
        """The last stage, from this one on, that takes less work than solving the LP.

        A stage that has not run yet is taken to cost as much as the one before.
        """
        while stage < _EXACT_STAGE:
            following = self._stage_after(stage)
            expected = self._work[following] or self._work[stage]
            if not 0 < expected < lp_work:
                break
            stage = following
        return stage

    def _stage_after(self, stage: int) -> int:
        exact_is_costly = self.exact_work > tuning.SKIPPED_STAGE * self._work[stage]
        return stage + 1 if stage < tuning.USUAL_STAGE or exact_is_costly else _EXACT_STAGE

    def _deflated(self, tolerance: float) -> FloatDuals:
        """The LP's duals, lowered by a part of the `tolerance` if the number of routes is not fixed.

        The Lagrangian bound adds the most negative reduced cost once for each route that a plan may have,
        which can be far more routes than the LP uses. Less is lost by lowering the customers' duals a little,
        so that no route is negative.
        """
        master = self._node.master
        if len(master.fleets) == 1 or not tolerance:
            return master.duals
        nodes = master.duals.nodes.copy()
        nodes[1:] -= tuning.DEFLATION * tolerance / (2 * master.network.selection.most)
        return master.duals._replace(nodes=nodes)

    def _price(self, floats: FloatDuals, stage: int) -> _Pricing:
        """Price at this stage. Exact pricing also records its bound."""
        context = self._context
        node = self._node
        master = node.master
        is_solved = len(master.visits) > 0
        before = context.budget.work
        duals = master.exact_duals(floats)
        edges = cheapest_edges(node, duals, _STAGES[stage].edges)
        labelled = label(context, node, duals, tuning.HOPELESS_PRICING, _STAGES[stage].labels, edges)
        below = -master.tolerance(duals) if is_solved else NEVER // 4  # a new LP takes routes of any cost
        routes, least = cheapest_routes(context, below, tuning.ENTERING_ROUTES)
        self._work[stage] = context.budget.work - before
        if stage == _EXACT_STAGE:
            node.branch.record(
                "paths", context.lower_bound(duals, least), duals, labelled.setup, passing=True
            )

        # Where the fleet is open, the true bound must allow for far more routes than the LP uses.
        used = math.ceil(master.visits[0] - 1e-3) if is_solved else 0
        likely = min(max(used, node.fleets[0]), node.fleets[-1])
        estimate = duals._replace(fleets=range(node.fleets[0], likely + 1)).total(least) / duals.scale
        return _Pricing(labelled._replace(least=least), routes, estimate)


def _has_stalled(values: list[float], gap: float) -> bool:
    """Whether the last two pricings have hardly lowered the LP's value.

    Its solution is then good enough to find cuts, long before its duals are good enough for a bound.
    """
    return len(values) > 2 and 0 <= values[-3] - values[-1] < tuning.STALLED * gap


def _widest_box(stage: int, first_width: float, could_close: bool) -> float:
    """The width up to which the box may grow at this stage of pricing.

    A dual may be at the box's edge only because heuristic pricing has missed routes. So the weaker the stage,
    the sooner the next stage is tried in place of a wider box.
    """
    if stage == _EXACT_STAGE:
        return tuning.WIDEST_BOX
    if could_close:
        return 0.0
    return float(tuning.STAGE_BOX * first_width * 2**stage)


def grow_ng_sets(node: ActiveNode, most: int) -> bool:
    """Forbid the cycles in the LP's solution, with ng-sets of up to `most`. Says whether any could be."""
    master = node.master
    grown = grown_ng_sets(node.ng_sets, master.columns.paths, master.amounts, most)
    if grown is None:
        return False
    node.ng_sets = grown
    master.ban(with_forbidden_cycle(grown, master.columns.paths))
    return True


def switch_to_routes(context: Context, node: ActiveNode) -> None:
    """Replace the node's LP over edges by one over routes, with the same rows."""
    edge_master = node.master
    node.master = context.new_master(node.fleets, ROUTES)
    node.master.add_rows(edge_master.rows)
    node.ng_sets = nearest_ng_sets(context.network, context.settings.neighbours)
    ColumnGeneration(context, node).fill(edge_master)
