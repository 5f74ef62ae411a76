"""Serving the most: plans that serve ever more, until the proof that no plan serves more."""

from collections.abc import Callable

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic.most_served import plan_serving_most
from ctvrp.lexi.heuristic.pace import Pace
from ctvrp.lexi.heuristic.population_search import PopulationSearch
from ctvrp.lexi.large.phases import close_any_root
from ctvrp.lexi.network.network import Network, possible_fleets, serving
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


class MostServed:
    """Finds the greatest number of customers that a plan with a number of routes in `counts` can serve."""

    def __init__(self, network: Network, counts: range, budget: Budget, settings: Settings) -> None:
        self.served = 0
        """The most customers that any plan so far serves."""
        self.best = Incumbent(network, counts)
        """The cheapest plan so far that serves that many."""
        self._network = network
        self._counts = counts
        self._budget = budget
        self._settings = settings

    def offer(self, routes: list[list[int]]) -> None:
        """Keep a plan if it serves more, or as many for less."""
        count = sum(map(len, routes))
        if count == self.served:
            self.best.offer(routes)
        elif self.served < count <= self._network.selection.most:
            network = serving(self._network, count, count)
            fuller = Incumbent(network, possible_fleets(network, self._counts) or self._counts)
            if fuller.offer(routes):
                self.best = fuller
                self.served = count

    def prove_maximum(self) -> Branch:
        """Improve `best` until no plan serves more, and return the proof of that."""
        if self._settings.heuristic:
            pairs = min(self._network.distance.size, tuning.LARGE**2)
            self._improve_best(tuning.MOST_SERVED_START * pairs)
        while True:
            served = self.served
            proof = self._seek_fuller_plan()
            if self.served == served:
                return proof

    def _seek_fuller_plan(self) -> Branch:
        """Search for any plan that serves more, and keep the first. If there is none, this is the proof."""
        served = self.served
        network = serving(self._network, served + 1, self._network.selection.most)
        counts = possible_fleets(network, self._counts)
        root = Branch(0, [] if self._settings.certify else None)
        if not counts:
            return root
        fuller = Incumbent(network, counts)
        heuristic = _SharedSearch(fuller, self._budget, self._improve_best)
        pace = Pace(heuristic, fuller, self._budget, self._settings)
        try:
            with self._budget.until(lambda: bool(fuller.routes) or self.served > served):
                close_any_root(Context(fuller, self._budget, self._settings, pace), root)
        finally:  # a plan found just before a limit must not be lost
            if fuller.routes:
                self.offer(fuller.routes)
        if fuller.routes and self.served == served:
            raise AssertionError("a plan that serves more was not kept")
        return root

    def _improve_best(self, work: float) -> None:
        self.offer(plan_serving_most(self._network, self._counts, self._budget, work, self.best.routes))


class _SharedSearch(PopulationSearch):
    """Seeks a fuller plan with half its work. The rest improves the best plan, in case the time runs out."""

    def __init__(self, fuller: Incumbent, budget: Budget, improve_best: Callable[[float], None]) -> None:
        super().__init__(fuller.network, fuller.counts, fuller, budget)
        self._improve_best = improve_best

    def improve(self, work: float) -> None:
        super().improve(work / 2)
        self._improve_best(work / 2)
        self._budget.check()
