"""Rounds of cuts on an LP, for as long as they pay."""

from collections.abc import Callable

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats
from ctvrp.lexi.cuts import rank_1
from ctvrp.lexi.master.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Run
from ctvrp.lexi.proof.rows import Rows, no_rows

CAPACITY, SUBSET_ROWS, LARGER = range(3)
"""The families of cuts, in the order in which they join: the later ones slow pricing down more."""


class Cutter:
    """Starts with the families up to `family`, and takes in the next as those stall, up to `last_family`."""

    def __init__(
        self, run: Run, master: Master, effort: tuple[int, float, int], family: int = CAPACITY
    ) -> None:
        self._run = run
        self._master = master
        self._rounds, self._share, self._patience = effort
        self.last_family = CAPACITY if master.form == EDGES else LARGER
        self.family = family
        self._total = 0
        self._values: list[float] = []
        """The LP's values since the last family joined."""

    def tighten(self, otherwise: Callable[[], bool] = bool) -> bool:
        """Offer a whole solution as a plan. Then change the LP to rule its solution out, if that pays."""
        run = self._run
        master = self._master
        if master.artificials > 1e-6 and master.form == LETTERS and master.raise_artificial_cost():
            return True
        flows = master.flows()
        whole = run.offer(flows)
        self._values.append(master.value)
        self._total += 1
        if self.family < self.last_family and self._stalled(1, tuning.NEXT_FAMILY):
            self.family = self.family + 1
            self._values = [master.value]
        paying = whole or self.family < self.last_family or not self._stalled(self._rounds, self._share)
        is_open = master.value < run.cutoff + 0.5 and self._total < tuning.MOST_ROUNDS
        if run.settings.cuts and paying and is_open:
            cuts = self._violated(flows, whole)
            if master.rows.size + cuts.size > tuning.KEPT_CUTS * len(flows) + tuning.SPARE_ROWS:
                master.drop_idle_cuts()
            if otherwise() | bool(cuts.size):
                master.add_rows(cuts)
                return True
        return master.artificials > 1e-6 and master.form == EDGES and master.raise_artificial_cost()

    def _violated(self, flows: Floats, whole: bool) -> Rows:
        run = self._run
        master = self._master
        n = len(flows)
        cuts = no_rows(n)
        if run.settings.capacity_cuts or whole:
            cuts = run.separator.violated(flows, master.visits, 0)
            run.budget.work += tuning.SEPARATION_STEP_WORK * run.separator.steps
            if cuts.size < tuning.FEW_CUTS and not whole and self._patience:
                cuts = cuts.join(run.separator.violated(flows, master.visits, self._patience))
                run.budget.work += tuning.SEPARATION_STEP_WORK * run.separator.steps
        if self.family == CAPACITY and self.family < self.last_family and cuts.size < tuning.FEW_CUTS:
            self.family = SUBSET_ROWS
            self._values = [master.value]
        while (family := min(self.family, self.last_family)) > CAPACITY and not whole:
            tries = tuning.RANK_1_TRIES * (family == LARGER)
            most = int(tuning.RANK_1_CUTS * n)
            known = master.rows if master.form == ROUTES else None
            more = rank_1.separate(n, master.columns, master.amounts, most, tries, known, self._total)
            run.budget.work += tuning.RANK_1_TRY_WORK * (tries + n / 100) * n
            if more.size >= tuning.FEW_CUTS or family == self.last_family:
                return cuts.join(more)
            self.family = LARGER
            self._values = [master.value]
        return cuts

    def _stalled(self, rounds: int, share: float) -> bool:
        values = self._values
        gap = self._run.gap(self._master, tuning.CUTTING_GAP)
        return len(values) > rounds and abs(values[-1] - values[-1 - rounds]) <= share * gap
