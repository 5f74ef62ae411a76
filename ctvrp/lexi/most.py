"""Serving the most: plans that serve ever more, until the proof that no plan serves more."""

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic.most_served import plan_serving_most
from ctvrp.lexi.large.climb import race_for
from ctvrp.lexi.network.network import Network, possible_fleets, serving
from ctvrp.lexi.node.context import Run
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


class _Fuller(Exception):
    """A plan serves more than the best so far, which ends the attempt to prove that none does."""


class Fullest:
    """`best` holds the plan that serves most so far, and seeks cheaper ones that serve as many."""

    def __init__(self, network: Network, counts: range, budget: Budget, settings: Settings) -> None:
        self._network = network
        self._counts = counts
        self._budget = budget
        self._settings = settings
        self.best = Incumbent(network, counts)
        self.served = 0

    def offer(self, routes: list[list[int]]) -> bool:
        """Keep a plan that serves more, or as many for less. Says whether it serves more."""
        count = sum(map(len, routes))
        if self.served < count <= self._network.selection.most:
            network = serving(self._network, count, count)
            fuller = Incumbent(network, possible_fleets(network, self._counts) or self._counts)
            if fuller.offer(routes):
                self.best = fuller
                self.served = count
                return True
        elif count == self.served:
            self.best.offer(routes)
        return False

    def seek(self, work: float) -> bool:
        """Let the primal heuristic improve the plan. Says whether it then serves more."""
        return self.offer(
            plan_serving_most(self._network, self._counts, self._budget, work, self.best.routes)
        )

    def settle(self) -> Branch:
        """The proof that no plan serves more than `best` then does."""
        if self._settings.heuristic:
            self.seek(tuning.MOST_SERVED_START * min(self._network.distance.size, tuning.LARGE**2))
        while True:
            network = serving(self._network, self.served + 1, self._network.selection.most)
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
