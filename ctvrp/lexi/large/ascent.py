"""What the rough bounds over edges and over routes have in common: rounds of columns and cuts."""

from abc import ABC, abstractmethod

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats
from ctvrp.lexi.master.master import RoughMaster
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.pricing.ng_sets import nearest_ng_sets
from ctvrp.lexi.proof.branch import Branch


class Ascent(ABC):
    """Raises the root's bound with a rough LP of its own, which starts from these duals of the nodes."""

    def __init__(self, run: Run, root: Branch, form: int, duals: Floats, pull: float) -> None:
        network = run.network
        pull = pull * float(duals.mean())
        master = RoughMaster(run.budget, network, run.counts, form, run.target, duals - network.shares, pull)
        neighbours = nearest_ng_sets(network, min(tuning.FIRST_ROUGH_NEIGHBOURS, run.settings.neighbours))
        self._run = run
        self.node = Node(root, master, network.arcs, neighbours)
        self._values: list[float] = []

    @property
    def rounds(self) -> int:
        return len(self._values)

    @property
    def stalled(self) -> bool:
        """Whether the last rounds have hardly moved the LP's value."""
        rounds, share = tuning.ROUGH_EFFORT[:2]
        last = self._values[-rounds - 1 :]
        gap = self._run.gap(self.node.master, tuning.CUTTING_GAP)
        flat = len(last) > rounds and max(last) - min(last) <= share * abs(gap)
        return flat or self.rounds >= tuning.MOST_ROUGH_ROUNDS

    def advance(self) -> None:
        """One round: columns, a bound if one is due, and cuts."""
        master = self.node.master
        for _ in range(tuning.PRICINGS_PER_ROUND):
            self._solve()
            self._price()
        self._solve()
        self._values.append(master.value)
        self._bound_if_due()
        self._tighten()
        self._run.seek_plans()

    @abstractmethod
    def _price(self) -> None:
        """Add columns of negative reduced cost."""

    @abstractmethod
    def _bound_if_due(self) -> None:
        """Record an exact bound."""

    def _solve(self) -> None:
        master = self.node.master
        n = len(self.node.edges)
        for _ in range(tuning.ROUGH_SOLVES):
            master.solve()
        master.limit_columns()
        self._run.budget.work += tuning.PAIR_WORK * n * (n + master.rows.size)

    def _tighten(self) -> None:
        """A rough solution visits each node only about as often as it should, so it is scaled first."""
        run = self._run
        master = self.node.master
        master.drop_idle_cuts()
        flows = master.flows()
        for _ in range(2):
            scale = np.sqrt(2 * master.visits / np.maximum(flows.sum(axis=1), 1e-9))
            flows *= scale * scale[:, None]
        if run.settings.cuts and run.settings.capacity_cuts:
            patience = 0 if self.rounds % 2 else tuning.ROUGH_EFFORT.patience
            master.add_rows(run.separator.violated(flows, master.visits, patience))
            run.budget.work += tuning.LARGE_SEPARATION_STEP_WORK * run.separator.steps


def near_lengths(run: Run) -> Floats:
    """The mean length of each customer's two shortest edges; 0 for the depot."""
    network = run.network
    lengths = np.take_along_axis(network.distance, network.nearest[:, 1:3], axis=1).sum(axis=1) / 2
    lengths[0] = 0
    return np.asarray(lengths)
