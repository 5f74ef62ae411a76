"""Rounds of cuts on an LP, for as long as they pay."""

from collections.abc import Callable

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats
from ctvrp.lexi.cuts import rank_1
from ctvrp.lexi.master.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.node import CutRounds
from ctvrp.lexi.proof.rows import Rows, no_rows

CAPACITY, SUBSET_ROWS, LARGER_RANK_1 = range(3)
"""The families of cuts, in the order in which they join: the later ones slow pricing down more.

- `CAPACITY`: capacity and connectivity cuts.
- `SUBSET_ROWS`: rank-1 cuts on one or three customers.
- `LARGER_RANK_1`: rank-1 cuts on four or five.
"""


class CutLoop:
    """Separates the cuts of one LP, a round at a time, and tells when they have stopped paying.

    It starts with the families up to `family`. Whenever those stall, the next joins, up to `last_family`.
    """

    def __init__(
        self, context: Context, master: Master, effort: tuning.CutEffort, family: int = CAPACITY
    ) -> None:
        self.family = family
        self.last_family = CAPACITY if master.form == EDGES else LARGER_RANK_1
        self._context = context
        self._master = master
        self._effort = effort
        self._rounds = 0
        self._values: list[float] = []
        """The LP's value in each round since the last family joined."""

    def save(self) -> CutRounds:
        return CutRounds(self.family, self.last_family, self._rounds, list(self._values))

    def go_on_from(self, saved: CutRounds) -> None:
        self.family = saved.family
        self.last_family = saved.last_family
        self._rounds = saved.rounds
        self._values = list(saved.values)

    def next_round(self, strengthen_pricing: Callable[[], bool] | None = None) -> bool:
        """Offer an integral solution as a plan, then cut the solution off if that pays.

        `strengthen_pricing` is a further way to cut it off, and says whether it did. Returns whether the
        LP has changed, and so must be solved again.
        """
        master = self._master
        # An artificial variable in use may just be too cheap, so make it costlier and solve again.
        if master.form == LETTERS and master.uses_artificials and master.raise_artificial_cost():
            return True
        flows = master.flows()
        integral = self._context.offer_if_integral(master, flows)
        self._values.append(master.value)
        self._rounds += 1
        if self.family < self.last_family and self._stalled(1, tuning.NEXT_FAMILY):
            self._bring_in(self.family + 1)
        if self._worth_cutting(integral):
            cuts = self._separate(flows, integral)
            if master.rows.size + cuts.size > tuning.KEPT_CUTS * len(flows) + tuning.SPARE_ROWS:
                master.drop_idle_cuts()
            strengthened = strengthen_pricing is not None and strengthen_pricing()
            if strengthened or cuts.size:
                master.add_rows(cuts)
                return True
        if master.form == EDGES and master.uses_artificials:
            return master.raise_artificial_cost()
        return False

    def _worth_cutting(self, integral: bool) -> bool:
        """An integral solution is always cut off if it can be, as there is nothing in it to branch on."""
        context = self._context
        if not context.settings.cuts or self._rounds >= tuning.MOST_ROUNDS:
            return False
        if not self._master.value < context.cutoff + 0.5:
            return False
        if integral or self.family < self.last_family:
            return True
        return not self._stalled(self._effort.rounds, self._effort.share)

    def _separate(self, flows: Floats, integral: bool) -> Rows:
        """Violated cuts. A family that finds only a few brings in the next at once."""
        cuts = no_rows(len(flows))
        if self._context.settings.capacity_cuts or integral:
            cuts = self._capacity_cuts(flows, patience=0)
            if cuts.size < tuning.FEW_CUTS and not integral and self._effort.patience:
                cuts = cuts.join(self._capacity_cuts(flows, self._effort.patience))
        if self.family == CAPACITY and self.family < self.last_family and cuts.size < tuning.FEW_CUTS:
            self._bring_in(SUBSET_ROWS)
        family = min(self.family, self.last_family)
        if family == CAPACITY or integral:
            return cuts
        more = self._rank_1_cuts(family)
        if more.size < tuning.FEW_CUTS and family < self.last_family:
            self._bring_in(LARGER_RANK_1)
            more = self._rank_1_cuts(LARGER_RANK_1)
        return cuts.join(more)

    def _capacity_cuts(self, flows: Floats, patience: int) -> Rows:
        separator = self._context.separator
        cuts = separator.violated(flows, self._master.visits, patience)
        self._context.budget.work += tuning.SEPARATION_STEP_WORK * separator.steps
        return cuts

    def _rank_1_cuts(self, family: int) -> Rows:
        master = self._master
        n = len(master.visits)
        tries = 1 if family == LARGER_RANK_1 else 0
        most = int(tuning.RANK_1_CUTS * n)
        memories = self._context.memories if master.form == ROUTES else None
        cuts = rank_1.separate(
            n, master.columns.paths, master.amounts, most, tries, memories, seed=self._rounds
        )
        self._context.budget.work += tuning.RANK_1_TRY_WORK * (tries + n / 100) * n
        return cuts

    def _bring_in(self, family: int) -> None:
        self.family = family
        self._values = [self._master.value]

    def _stalled(self, rounds: int, share: float) -> bool:
        """Whether the last `rounds` rounds together have closed at most this share of the gap."""
        if len(self._values) <= rounds:
            return False
        gain = abs(self._values[-1] - self._values[-1 - rounds])
        return gain <= share * self._context.capped_gap(self._master, tuning.CUTTING_GAP)
