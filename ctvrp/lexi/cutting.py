"""Rounds of cuts on an LP, for as long as they pay."""

from collections.abc import Callable
from typing import NamedTuple

from ctvrp.lexi.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.master import Master
from ctvrp.lexi.run import Run
from ctvrp.lexi.separation import Separator
from ctvrp.lexi.triples import violated_triples

_MOST_ROUNDS = 2000
_FEW = 4


class _Effort(NamedTuple):
    """Cutting stops once `rounds` close less than a `share` of the gap. `patience` is the separator's."""

    rounds: int
    share: float
    patience: int


_EFFORTS = {EDGES: _Effort(1, 0.1, 0), ROUTES: _Effort(1, 0.05, 6), LETTERS: _Effort(1, 0.03, 0)}
_THOROUGH = _Effort(3, 0.03, 6)
"""For edges, unless routes are sure to follow."""


class Cutter:
    def __init__(self, run: Run, master: Master) -> None:
        self._run, self._master = run, master
        self._values: list[float] = []
        self._separator = Separator(run.network, len(run.network.distance) // 2 + 5)
        alone = master.form == EDGES and not run.choice.surely_routes(master.fleets, run.target)
        self._rounds, self._share, self._patience = _THOROUGH if alone else _EFFORTS[master.form]

    def tighten(self, otherwise: Callable[[], bool] = bool) -> bool:
        """Offer a whole solution as a plan. Then change the LP to rule its solution out, if that pays."""
        run, master = self._run, self._master
        if master.stand_ins > 1e-6 and master.form != EDGES and master.raise_stand_in_cost():
            return True
        flows = master.flows()
        whole = run.offer(flows)
        self._values.append(master.value)
        if run.settings.cuts and master.value < run.dearest + 0.5 and (whole or not self._stalled()):
            cuts = self._separator.violated(flows, master.visits, 0)
            if cuts.size < _FEW and not whole and self._patience:
                cuts = cuts.join(self._separator.violated(flows, master.visits, self._patience))
            if master.form == LETTERS:
                cuts = cuts.join(violated_triples(run.network, master.columns, master.amounts, len(flows)))
            if len(self._values) < _MOST_ROUNDS and (otherwise() | bool(cuts.size)):
                if master.rows.size > 1.5 * len(flows):
                    master.drop_idle_cuts()
                master.add_rows(cuts)
                return True
        return master.stand_ins > 1e-6 and master.raise_stand_in_cost()

    def _stalled(self) -> bool:
        values = self._values
        if len(values) <= self._rounds:
            return False
        gap = min(self._run.target - values[-1], 0.05 * abs(values[-1]))
        return abs(values[-1] - values[-1 - self._rounds]) <= self._share * gap
