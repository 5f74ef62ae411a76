"""What the Lagrangian bounds over edges and over routes have in common: rounds of columns and cuts."""

from abc import ABC, abstractmethod

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats
from ctvrp.lexi.master.rough import RoughMaster
from ctvrp.lexi.network.network import Network
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.frontier import opened
from ctvrp.lexi.node.node import ActiveNode, Node
from ctvrp.lexi.pricing.ng_sets import nearest_ng_sets
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.rows import type_limits


class LagrangianBound(ABC):
    """Raises the root's bound with the duals of a rough LP, which need not be optimal to give one.

    The LP starts from these `duals` of the nodes. An error of one visit moves a dual by the share `pull` of
    their mean. With the node that an earlier run has `saved`, it goes on from there.
    """

    def __init__(
        self, context: Context, root: Branch, form: int, duals: Floats, pull: float, saved: Node | None
    ) -> None:
        network = context.network
        master = RoughMaster(
            context.budget,
            context.networks,
            context.incumbent.counts,
            form,
            context.upper_bound if saved is None else saved.master.scaling.upper_bound,
            nodes=duals - network.shares,
            pull=pull * float(duals.mean()),
        )
        ng_sets = nearest_ng_sets(network, min(tuning.FIRST_ROUGH_NEIGHBOURS, context.settings.neighbours))
        self.node = ActiveNode(root, master, context.networks.arcs, ng_sets)
        self._context = context
        self._values: list[float] = []
        """The LP's value in each round."""
        if saved is None or saved.rough_values is None:
            master.add_rows(type_limits(context.networks, master.fleets))
        else:
            master.take_over(saved.master)
            self.node.ng_sets = saved.ng_sets
            self._values = saved.rough_values

    @property
    def rounds(self) -> int:
        """The rounds so far."""
        return len(self._values)

    @property
    def stalled(self) -> bool:
        """Whether the last rounds have hardly moved the LP's value."""
        effort = tuning.ROUGH_EFFORT
        if self.rounds >= tuning.MOST_ROUGH_ROUNDS:
            return True
        if self.rounds <= effort.rounds:
            return False
        last = self._values[-effort.rounds - 1 :]
        gap = self._context.capped_gap(self.node.master, tuning.CUTTING_GAP)
        return max(last) - min(last) <= effort.share * abs(gap)

    def next_round(self) -> None:
        """Add columns, record a bound if one is due, and add cuts."""
        for _ in range(tuning.PRICINGS_PER_ROUND):
            self._solve()
            self._price()
        self._solve()
        self._values.append(self.node.master.value)
        self._bound_if_due()
        self._tighten()
        waiting = opened(self.node, self.node.master.value)
        saved = waiting.loaded()._replace(rough_values=list(self._values))
        self._context.support.recorder.note(self.node.branch, waiting._replace(node=saved))
        self._context.pace.catch_up()

    @abstractmethod
    def _price(self) -> None:
        """Add columns of negative reduced cost."""

    @abstractmethod
    def _bound_if_due(self) -> None:
        """Record an exact bound."""

    def _solve(self) -> None:
        master = self.node.master
        n = self.node.n
        for _ in range(tuning.ROUGH_SOLVES):
            master.solve()
        master.limit_columns()
        self._context.budget.work += tuning.PAIR_WORK * n * (n + master.rows.size)

    def _tighten(self) -> None:
        """Add cuts. A rough solution's degrees are only about right, so its flows are scaled first."""
        context = self._context
        master = self.node.master
        master.drop_idle_cuts()
        flows = master.flows()
        for _ in range(2):
            scale = np.sqrt(2 * master.visits / np.maximum(flows.sum(axis=1), 1e-9))
            flows *= scale * scale[:, None]
        if context.settings.cuts and context.settings.capacity_cuts:
            patience = 0 if self.rounds % 2 else tuning.ROUGH_EFFORT.patience
            master.add_rows(context.separator.violated(flows, master.visits, patience))
            context.budget.work += tuning.LARGE_SEPARATION_STEP_WORK * context.separator.steps


def near_lengths(network: Network) -> Floats:
    """The mean cost of each customer's two shortest edges; 0 for the depot."""
    lengths = np.take_along_axis(network.costs, network.nearest[:, 1:3], axis=1).sum(axis=1) / 2
    lengths[0] = 0
    return np.asarray(lengths)
