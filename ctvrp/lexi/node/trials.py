"""Trials: a primal heuristic by restricted enumeration.

Where too many routes fit into the gap, a trial enumerates only those that fit into a part of it, and searches
that pool for a better plan. It has nothing to do with the paper's trial value.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import of_type
from ctvrp.lexi.node.arc_elimination import Labelled
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.enumeration import Enumerator, foresee_paths, routes_within
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.node.pool import switch_to_pool
from ctvrp.lexi.proof.duals import round_duals
from ctvrp.lexi.words.alphabet import Alphabet, price_letters
from ctvrp.lexi.words.enumeration import Overflow


class Trials:
    """Decides when a trial is due, and runs it.

    `search_pool` grows the tree below a node that has a pool, for at most so much work.
    """

    def __init__(
        self, context: Context, enumerator: Enumerator, search_pool: Callable[[ActiveNode, float], None]
    ) -> None:
        self._context = context
        self._enumerator = enumerator
        self._search_pool = search_pool
        self._spent = 0.0
        """The work of all trials so far."""

    def is_due(self, node: ActiveNode, strong_cuts: bool) -> bool:
        """Whether to run a trial at this node now.

        Unless the incumbent seems poor, a trial waits for `strong_cuts` (the bound is near its best) and for
        a long run. In any case the trials so far must have used at most half of the work that they are
        allowed.
        """
        allowed = self._allowed_work(node)
        is_ripe = self._incumbent_seems_poor(node) or (strong_cuts and allowed >= tuning.LEAST_TRIAL_WORK)
        return self._enumerator.enabled and is_ripe and allowed >= 2 * self._spent

    def run(self, node: ActiveNode, labelled: Labelled) -> bool:
        """Search the routes of least reduced cost, and those that the primal heuristic has met.

        That sees every plan up to some cost. So it is a proof for the node only if the incumbent ends up
        within that cost. Returns whether the node is dealt with.
        """
        context = self._context
        budget = context.budget
        master = node.master
        work_before = budget.work
        allowed = self._allowed_work(node)
        most_paths = int(min(self._enumerator.allowance(), tuning.TRIAL_PATHS * allowed))
        cheapest, complete_up_to = self._cheapest_routes(node, labelled, most_paths)

        duals = round_duals(
            context.networks, node.fleets, master.rows, master.duals, master.ceiling, enumerated=True
        )
        met = context.pace.heuristic.routes(tuning.RECOMBINED_ROUTES * node.n)
        pool = price_letters(cheapest.routes.join(met), duals, budget)
        trial = replace(node, branch=node.branch.sequel())
        switch_to_pool(context, trial, pool)
        self._search_pool(trial, allowed / 2)

        self._spent += budget.work - work_before
        if context.cutoff <= complete_up_to and trial.branch.least() >= context.upper_bound:
            node.branch.adopt(trial.branch)
            return True
        return context.is_closed(node.branch)

    def _incumbent_seems_poor(self, node: ActiveNode) -> bool:
        gap = self._context.upper_bound - node.master.value
        return gap > self._context.capped_gap(node.master, tuning.POOR_PLAN)

    def _allowed_work(self, node: ActiveNode) -> float:
        allowed = tuning.TRIAL_SHARE * self._context.budget.work
        if self._incumbent_seems_poor(node):
            return max(allowed, min(tuning.TRIAL_WORK * node.n**2, tuning.MOST_TRIAL_WORK))
        return allowed

    def _cheapest_routes(self, node: ActiveNode, labelled: Labelled, most_paths: int) -> tuple[Alphabet, int]:
        """The routes of all plans up to the highest cost that this many paths allow, and that cost.

        If even a small part of the gap has too many, there are no routes, and the cost is -1.
        """
        context = self._context
        probed = tuning.FIRST_TRIAL_GAP * context.capped_gap(node.master, tuning.PRICING_GAP)
        foreseen = foresee_paths(context, node, labelled, probed, 2 * most_paths, tuning.TRIAL_ATTEMPTS)
        if foreseen is not None:
            cutoff = min(context.cutoff, int(labelled.value + foreseen.widest_gap(most_paths / 2)))
            with suppress(Overflow):
                routes, _ = routes_within(context, node, labelled, labelled.slack(cutoff), 2 * most_paths)
                return routes, cutoff
        return Alphabet(of_type(np.zeros((0, 1), np.uint16)), np.zeros(0, np.int64)), -1
