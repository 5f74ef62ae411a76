"""Rounds of cuts on an LP, for as long as they pay."""

from collections.abc import Callable

from ctvrp.lexi import tuning
from ctvrp.lexi.cuts import subset_rows
from ctvrp.lexi.cuts.separation import Separator
from ctvrp.lexi.lp.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.tree.run import Run

_EFFORTS = {EDGES: tuning.EDGE_EFFORT, ROUTES: tuning.ROUTE_EFFORT, LETTERS: tuning.POOL_EFFORT}


class Cutter:
    def __init__(self, run: Run, master: Master) -> None:
        self._run, self._master = run, master
        self._values: list[float] = []
        self._separator = Separator(run.network, len(run.network.distance) // 2 + tuning.EXTRA_CUTS)
        alone = master.form == EDGES and not run.choice.surely_routes(master.fleets, run.target)
        self._rounds, self._share, self._patience = tuning.THOROUGH_EFFORT if alone else _EFFORTS[master.form]

    def tighten(self, otherwise: Callable[[], bool] = bool) -> bool:
        """Offer a whole solution as a plan. Then change the LP to rule its solution out, if that pays."""
        run, master = self._run, self._master
        if master.artificials > 1e-6 and master.form != EDGES and master.raise_artificial_cost():
            return True
        flows = master.flows()
        whole = run.offer(flows)
        self._values.append(master.value)
        if run.settings.cuts and master.value < run.cutoff + 0.5 and (whole or not self._stalled()):
            cuts = self._separator.violated(flows, master.visits, 0)
            if cuts.size < tuning.FEW_CUTS and not whole and self._patience:
                cuts = cuts.join(self._separator.violated(flows, master.visits, self._patience))
            if master.form == LETTERS:
                cuts = cuts.join(
                    subset_rows.separate(run.network, master.columns, master.amounts, len(flows))
                )
            if len(self._values) < tuning.MOST_ROUNDS and (otherwise() | bool(cuts.size)):
                if master.rows.size > tuning.KEPT_CUTS * len(flows):
                    master.drop_idle_cuts()
                master.add_rows(cuts)
                return True
        return master.artificials > 1e-6 and master.raise_artificial_cost()

    def _stalled(self) -> bool:
        values = self._values
        if len(values) <= self._rounds:
            return False
        gap = min(self._run.target - values[-1], tuning.CUTTING_GAP * abs(values[-1]))
        return abs(values[-1] - values[-1 - self._rounds]) <= self._share * gap
