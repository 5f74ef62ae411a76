"""When the primal heuristic of a large problem works, and how fast it cools."""

import math
from collections.abc import Callable

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Paths
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic.cooling import LongCooling
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Run
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


def cooled(done: float, whole: float, n: int) -> float:
    """How far the cooling at hand has come, after this much of the whole work, which may be endless.

    The last cooling ends with the work. Ever shorter ones come before it, for the sake of an early proof.
    """
    shortest = tuning.SHORTEST_COOLING * n * n
    growth = tuning.COOLING_GROWTH
    end = whole if whole < math.inf else shortest * growth ** math.ceil(math.log(1 + done / shortest, growth))
    while end / growth >= max(done, shortest):
        end /= growth
    start = end / growth if end / growth >= shortest else 0
    return min(1.0, (done - start) / (end - start)) if end > start else 1.0


class PacedRun(Run):
    """Its heuristic does not wait to be called: `keep_pace` gives it a turn at each check of the budget."""

    def __init__(self, incumbent: Incumbent, budget: Budget, settings: Settings) -> None:
        super().__init__(incumbent.network, incumbent.counts, incumbent, budget, settings)
        self._cooling = LongCooling(self.network, self.counts, budget, start=incumbent.routes)
        self._share = tuning.LEAST_PLAN_SHARE
        self._owed = 0.0
        self._seen = budget.work
        self._last: tuple[float, int, int] | None = None
        """The work, the cost and the bound when the share was last set."""

    def seek_plans(self, work: float = 0, guide: Master | None = None) -> None:
        if not self._cooling.work:
            self.improve(work)

    def met_routes(self, most: int) -> Paths:
        return self._cooling.routes(most)

    def keep_pace(self, bound: Callable[[], int]) -> None:
        """Catch up with the bound's work. Where other cores seek plans, this one leaves it to them."""
        first = tuning.SHORTEST_COOLING * self.network.distance.size
        if self._done() > (tuning.SHARING_GROWTH * self._last[0] if self._last else first):
            self._share_by_gains(bound())
        work = self.budget.work - self._seen
        self._seen = self.budget.work
        self._owed += work * self._share / (1 - self._share)
        while self._cooling.work and self._owed >= tuning.PLAN_TURN and self.settings.jobs == 1:
            self._owed -= tuning.PLAN_TURN
            self.improve(tuning.PLAN_TURN)

    def _share_by_gains(self, bound: int) -> None:
        """Give more of the work to whichever of plan and bound has lately gained more."""
        if self._last:
            _, cost, last_bound = self._last
            plan = cost - self.target + tuning.PLAN_PROMISE * (self.target - bound)
            share = plan / max(plan + bound - last_bound, 1e-9)
            self._share = (self._share + min(max(share, tuning.LEAST_PLAN_SHARE), tuning.MOST_PLAN_SHARE)) / 2
        self._last = self._done(), self.target, bound

    def improve(self, work: float) -> None:
        cooling = self._cooling
        incumbent = self.incumbent
        if not self.settings.heuristic:
            return
        if incumbent.cost < cooling.cost:
            cooling.adopt(incumbent.routes)
        try:
            cooling.advance(work, self._progress())
        finally:
            if cooling.cost < incumbent.cost:
                incumbent.offer(cooling.best)

    def _done(self) -> float:
        return self.budget.work + self._cooling.work

    def _progress(self) -> float:
        """Counted work sets it, so that a run repeats. Late in the time limit the clock may take over."""
        budget = self.budget
        done = self._done()
        whole = tuning.WORK_PER_SECOND * budget.time_limit
        if 0 < whole < math.inf:
            begins = tuning.CLOCKED_COOLING_START
            ends = tuning.CLOCKED_COOLING_END
            done = max(done, whole * (budget.seconds / budget.time_limit - begins) / (ends - begins))
        return cooled(done, whole, len(self.network.distance))
