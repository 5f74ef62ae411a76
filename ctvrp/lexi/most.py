"""Serving the most: plans that serve ever more, until the proof that no plan serves more."""

from ctvrp.lexi import tuning
from ctvrp.lexi.heuristic.fullest import fullest_plan
from ctvrp.lexi.large.climb import race_for
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network, possible_fleets, serving
from ctvrp.lexi.state.proof import Branch
from ctvrp.lexi.tree.run import Run, Settings


class _Fuller(Exception):
    """A plan serves more than the best so far, which ends the attempt to prove that none does."""


class Fullest:
    """`best` holds the plan that serves most so far, and seeks cheaper ones that serve as many."""

    def __init__(self, network: Network, counts: range, budget: Budget, settings: Settings) -> None:
        self._network, self._counts, self._budget, self._settings = network, counts, budget, settings
        self.best, self.served = Incumbent(network, counts), 0

    def offer(self, routes: list[list[int]]) -> bool:
        """Keep a plan that serves more, or as many for less. Says whether it serves more."""
        count = sum(map(len, routes))
        if self.served < count <= self._network.choice.most:
            network = serving(self._network, count, count)
            fuller = Incumbent(network, possible_fleets(network, self._counts) or self._counts)
            if fuller.offer(routes):
                self.best, self.served = fuller, count
                return True
        elif count == self.served:
            self.best.offer(routes)
        return False

    def seek(self, work: float) -> bool:
        """Let the primal heuristic improve the plan. Says whether it then serves more."""
        return self.offer(fullest_plan(self._network, self._counts, self._budget, work, self.best.routes))

    def settle(self) -> Branch:
        """The proof that no plan serves more than `best` then does."""
        if self._settings.heuristic:
            self.seek(tuning.FULLEST_START * min(self._network.distance.size, tuning.LARGE**2))
        while True:
            network = serving(self._network, self.served + 1, self._network.choice.most)
            counts = possible_fleets(network, self._counts)
            root = Branch(0, [] if self._settings.certify else None)
            try:
                if counts:
                    race_for(_Attempt(self, network, counts, self._budget, self._settings), root).close()
            except _Fuller:
                continue
            return root


class _AnyPlan(Incumbent):
    def __init__(self, fullest: Fullest, network: Network, counts: range) -> None:
        super().__init__(network, counts)
        self._fullest = fullest

    def offer(self, routes: list[list[int]]) -> bool:
        if super().offer(routes) and self._fullest.offer(routes):
            raise _Fuller
        return False


class _Attempt(Run):
    """Half of its primal heuristic's work goes to the best plan, which is the answer if the time runs out."""

    def __init__(
        self, fullest: Fullest, network: Network, counts: range, budget: Budget, settings: Settings
    ) -> None:
        super().__init__(network, counts, _AnyPlan(fullest, network, counts), budget, settings)
        self._fullest = fullest

    def improve(self, work: float) -> None:
        super().improve(work / 2)
        if self._fullest.seek(work / 2):
            raise _Fuller
