"""Rounds of cuts on an LP, for as long as they pay."""

from collections.abc import Callable

from ctvrp.lexi.coefficients import EDGES, LETTERS
from ctvrp.lexi.master import Master
from ctvrp.lexi.run import Case, Run
from ctvrp.lexi.separation import Separator
from ctvrp.lexi.triples import violated_triples

_ROUNDS_COMPARED = 3
_LEAST_SHARE_OF_GAP = 0.03
_MOST_ROUNDS = 2000
_SHARE = 0.5
_FEW = 4
_PATIENCE = 6
_ROOT = 2
_KEEP = 1.5


class Cutter:
    def __init__(self, run: Run, case: Case) -> None:
        self._run, self._depth = run, case.depth
        self._values: list[float] = []
        self._separator = Separator(run.network, int(len(case.edges) * _SHARE) + 5)

    def tighten(self, master: Master, otherwise: Callable[[], bool] = bool) -> bool:
        """Offer a whole solution as a plan. Then change the LP to rule its solution out, if that pays."""
        run, flows = self._run, master.flows()
        if master.stand_ins > 1e-6 and master.form != EDGES and master.raise_stand_in_cost():
            return True
        whole = run.offer(flows)
        self._values.append(master.value)
        if run.settings.cuts and master.value < run.dearest + 0.5 and (whole or not self._stalled(master)):
            n, turn = len(flows), len(self._values)
            cuts = self._separator.violated(flows, master.visits, 0)
            if cuts.size < _FEW and not whole and _PATIENCE:
                cuts = cuts.join(self._separator.violated(flows, master.visits, _PATIENCE))
            if master.form == LETTERS:
                cuts = cuts.join(violated_triples(run.network, master.columns, master.amounts, n))
            if turn < _MOST_ROUNDS and (otherwise() | bool(cuts.size)):
                if master.rows.size > _KEEP * n:
                    master.drop_idle_cuts()
                master.add_rows(cuts)
                return True
        return master.stand_ins > 1e-6 and master.raise_stand_in_cost()

    def _stalled(self, master: Master) -> bool:
        values = self._values
        rounds = _ROUNDS_COMPARED * (_ROOT if master.form == EDGES and self._depth == 0 else 1)
        if len(values) <= rounds:
            return False
        gap = min(self._run.target - values[-1], 0.05 * abs(values[-1]))
        return abs(values[-1] - values[-1 - rounds]) <= _LEAST_SHARE_OF_GAP * gap
