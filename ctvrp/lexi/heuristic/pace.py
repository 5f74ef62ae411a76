"""The pace of the primal heuristic: when it works, and for how long.

The heuristic and the exact search share one core. `Pace` keeps the account: the exact search's work earns the
heuristic a share, and the heuristic is given what it is owed. It is paid in one of two ways.

- Usually it gets ever longer turns between the steps of the search, since each of its runs must end cold.
- On a large problem one step can outlast the time limit. There one long cooling gets a short turn whenever
  the search gives way.

Counted work decides, so that a run repeats.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats, Routes
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.master.coefficients import EDGES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


class Heuristic(Protocol):
    """What the pace needs of a primal heuristic. The heuristic offers its plans to the incumbent itself."""

    def improve(self, work: float) -> None:
        """Seek plans for about this much work."""

    def follow(self, routes: Routes, amounts: Floats) -> None:
        """Take a solution of an LP over routes as a hint."""

    def routes(self, most: int) -> Routes:
        """Feasible routes that it has met, the most promising first."""


class _Standing(NamedTuple):
    """The work of both sides together, the incumbent's cost and the lower bound, at one moment."""

    work: float
    cost: int
    bound: int


class Pace:
    """Gives the primal heuristic its turns.

    For the short turns of a large problem, pass `lower_bound`, which tells the search's present bound, and
    have the budget give way to `take_short_turns`.
    """

    def __init__(
        self,
        heuristic: Heuristic,
        incumbent: Incumbent,
        budget: Budget,
        settings: Settings,
        lower_bound: Callable[[], int] | None = None,
    ) -> None:
        self.heuristic = heuristic
        self._incumbent = incumbent
        self._budget = budget
        self._settings = settings
        self._lower_bound = lower_bound
        self._pairs = incumbent.network.costs.size
        self._given = 0.0
        """All the work that the heuristic has been given. The budget's work does not include it."""
        self._given_elsewhere = 0.0
        """The work that other processes have given to heuristics of their own."""

        # The account of the short turns.
        self._share = tuning.LEAST_PLAN_SHARE
        self._owed = 0.0
        self._counted = budget.work
        """The exact search's work that has been counted towards `_owed`."""
        self._last_standing: _Standing | None = None
        """When the share was last set."""

    def catch_up(self, at_least: float = 0, guide: Master | None = None) -> None:
        """Between steps of the search: bring the heuristic's total work up to its share, or to `at_least`.

        The solution of the `guide` is passed on as a hint. Where the heuristic takes short turns, only the
        first call does anything: it gets the first plan.
        """
        if self._lower_bound is not None:
            if not self._given:
                self.give(max(at_least, 1))
            return
        due = max(at_least, self._earned())
        if due <= tuning.HEURISTIC_GROWTH * self._given:
            return
        if guide is not None and guide.form != EDGES:
            self.heuristic.follow(guide.columns, guide.amounts)
        self.give(due - self._given)

    def take_short_turns(self) -> None:
        """Within a step of the search: give a heuristic that takes short turns the work that it is owed."""
        if not self._given or self._lower_bound is None:
            return
        self._adapt_share()
        self._owed += (self._budget.work - self._counted) * self._share / (1 - self._share)
        self._counted = self._budget.work
        while self._owed >= tuning.PLAN_TURN:
            self._owed -= tuning.PLAN_TURN
            self.give(tuning.PLAN_TURN)

    def credit(self, work: float) -> None:
        """Another process has given the heuristic this much work, which this one may save."""
        self._given_elsewhere += work
        self._owed = max(self._owed - work, -work)

    def give(self, work: float) -> None:
        """Give the heuristic a turn, whether it is owed one or not."""
        if not self._settings.heuristic:
            return
        self._given += work
        self.heuristic.improve(work)

    def _earned(self) -> float:
        """The total work that the exact search has earned the heuristic. A long search earns less."""
        exact = self._budget.work
        cap = tuning.HEURISTIC_WORK * self._pairs + tuning.LATE_HEURISTIC_SHARE * exact
        earned = min(tuning.HEURISTIC_SHARE * (exact - tuning.SHORT_RUN), cap)
        return max(earned - self._given_elsewhere, min(earned, tuning.OWN_HEURISTIC * earned))

    def _adapt_share(self) -> None:
        """Now and then, shift the work towards whichever of plan and bound has lately gained more."""
        last = self._last_standing
        work = self._budget.work + self._given
        due = tuning.SHORTEST_COOLING * self._pairs if last is None else tuning.SHARING_GROWTH * last.work
        if work <= due or self._lower_bound is None:
            return
        now = _Standing(work, self._incumbent.cost, self._lower_bound())
        self._last_standing = now
        if last is None:
            return
        plan_gain = last.cost - now.cost + tuning.PLAN_PROMISE * (now.cost - now.bound)
        bound_gain = now.bound - last.bound
        deserved = plan_gain / max(plan_gain + bound_gain, 1e-9)
        deserved = min(max(deserved, tuning.LEAST_PLAN_SHARE), tuning.MOST_PLAN_SHARE)
        self._share = (self._share + deserved) / 2
