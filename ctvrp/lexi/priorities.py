"""What comes before the cost: the most customers served, and the fewest routes.

Each is proved alike. The search seeks any plan that ranks higher than the best so far, whatever it costs,
until it has the proof that there is none.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic import tuning as heuristic_tuning
from ctvrp.lexi.heuristic.most_served import plan_serving_most
from ctvrp.lexi.heuristic.pace import Pace
from ctvrp.lexi.heuristic.population_search import PopulationSearch
from ctvrp.lexi.heuristic.route_removal import RouteRemoval
from ctvrp.lexi.heuristic.routes import routes_in
from ctvrp.lexi.large.phases import close_any_root
from ctvrp.lexi.network.network import possible_fleets
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.support import Support
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


class Priority(ABC):
    """Finds the highest rank among the plans that `start` would take. It may hold one already."""

    name: str
    """The name of its proof in a checkpoint."""

    def __init__(self, start: Incumbent, budget: Budget, settings: Settings, support: Support) -> None:
        self._networks = start.networks
        self._counts = start.counts
        self._budget = budget
        self._settings = settings
        self._support = support
        self.best = Incumbent(start.networks, start.counts)
        """The cheapest plan so far of the highest rank so far. It takes only plans of that rank."""
        self._offer(start)

    def prove(self, before_search: Callable[[Incumbent], None]) -> Branch:
        """Improve `best` until no plan ranks higher, and return the proof of that.

        Each time that this takes a search, `before_search` is first shown the best plan.
        """
        while True:
            self._raise_rank_while_easy()
            best = self.best
            proof = self._seek_higher_rank(before_search)
            if self.best is best:
                return proof

    @abstractmethod
    def _rank(self, plan: Incumbent) -> int:
        """Higher is better."""

    @abstractmethod
    def _of_the_rank_of(self, plan: Incumbent) -> Incumbent:
        """An empty incumbent that takes only plans of the same rank."""

    @abstractmethod
    def _of_higher_rank(self) -> Incumbent | None:
        """An empty incumbent that takes the plans above `best`. None if counting rules them out."""

    @abstractmethod
    def _improve_best(self, work: float) -> None:
        """Let the primal heuristic work on `best`."""

    def _raise_rank_while_easy(self) -> None:  # noqa: B027
        """Let the primal heuristic raise the rank of `best`, since each attempt at a proof starts afresh."""

    def _fresh_share(self) -> float:
        """The share of the heuristic's work that seeks a higher rank afresh, and not from `best`."""
        return 0.5

    def _is_resumed(self) -> bool:
        """Whether an earlier run has begun the proof that no plan ranks higher than `best`."""
        higher = self._of_higher_rank()
        return higher is not None and self._support.recorder.has_proof(self.name, higher)

    def _offer(self, plan: Incumbent) -> None:
        """Keep a plan if it ranks higher, or as high for less."""
        if not plan.routes:
            return
        ranks_higher = not self.best.routes or self._rank(plan) > self._rank(self.best)
        keeper = self._of_the_rank_of(plan) if ranks_higher else self.best
        if keeper.offer(plan.routes, plan.types):
            self.best = keeper

    def _seek_higher_rank(self, before_search: Callable[[Incumbent], None]) -> Branch:
        """Search for any plan that ranks higher, and keep the first. If there is none, this is the proof."""
        best = self.best
        root = Branch(0, [] if self._settings.certify else None)
        higher = self._of_higher_rank()
        if higher is None:
            return root
        before_search(best)
        self._support.recorder.begin(self.name, higher, root)
        heuristic = _SharedSearch(higher, self._budget, self._improve_best, self._fresh_share())
        pace = Pace(heuristic, higher, self._budget, self._settings)
        try:
            with self._budget.until(lambda: bool(higher.routes) or self.best is not best):
                close_any_root(Context(higher, self._budget, self._settings, pace, self._support), root)
        finally:  # a plan found just before a limit must not be lost
            self._offer(higher)
        if higher.routes and self.best is best:
            raise AssertionError("a plan of a higher rank was not kept")
        if self.best is best and root.least() < higher.cost:
            raise AssertionError("the search ended with a branch still open")
        root.adopt_best_rivals()
        return root


class MostServed(Priority):
    """A plan ranks by the customers that it serves."""

    name = "more"

    def prove(self, before_search: Callable[[Incumbent], None]) -> Branch:
        if self._settings.heuristic and not self._is_resumed():
            pairs = min(self._networks.relaxed.costs.size, tuning.LARGE**2)
            self._improve_best(tuning.MOST_SERVED_START * pairs)
        return super().prove(before_search)

    def _rank(self, plan: Incumbent) -> int:
        return sum(map(len, plan.routes))

    def _of_the_rank_of(self, plan: Incumbent) -> Incumbent:
        served = self._rank(plan)
        networks = self._networks.serving(served, served)
        return Incumbent(networks, possible_fleets(networks.relaxed, self._counts) or self._counts)

    def _of_higher_rank(self) -> Incumbent | None:
        networks = self._networks.serving(self._rank(self.best) + 1, self._networks.relaxed.selection.most)
        counts = possible_fleets(networks.relaxed, self._counts)
        return Incumbent(networks, counts) if counts else None

    def _improve_best(self, work: float) -> None:
        self._offer(plan_serving_most(self._networks, self._counts, self._budget, work, self.best))


class FewestRoutes(Priority):
    """A plan ranks higher for each route that it saves."""

    name = "fewer"
    _polishing: tuple[Incumbent, PopulationSearch] | None = None
    _removal: tuple[Incumbent, RouteRemoval] | None = None
    """Each is a `best`, and the search that works on it."""

    def _raise_rank_while_easy(self) -> None:
        work = heuristic_tuning.EASY_REMOVAL * self._networks.relaxed.selection.most
        best = None
        while self._settings.heuristic and self.best is not best and not self._is_resumed():
            best = self.best
            self._remove_route(work)

    def _fresh_share(self) -> float:
        return heuristic_tuning.FRESH_SHARE if self.best.routes else 1.0

    def _rank(self, plan: Incumbent) -> int:
        return -len(plan.routes)

    def _of_the_rank_of(self, plan: Incumbent) -> Incumbent:
        return Incumbent(self._networks, range(len(plan.routes), len(plan.routes) + 1))

    def _of_higher_rank(self) -> Incumbent | None:
        counts = range(self._counts.start, len(self.best.routes) or self._counts.stop)
        return Incumbent(self._networks, counts) if counts else None

    def _improve_best(self, work: float) -> None:
        if not self.best.routes:
            return
        if self._polishing is None or self._polishing[0] is not self.best:
            self._polishing = (self.best, PopulationSearch(self.best, self._budget))
        self._polishing[1].improve(work * (1 - heuristic_tuning.REMOVAL_SHARE))
        self._remove_route(work * heuristic_tuning.REMOVAL_SHARE)

    def _remove_route(self, work: float) -> None:
        """Spend up to this much work on saving a route of `best`."""
        if self._removal is None or self._removal[0] is not self.best:
            fewer = self._of_higher_rank()
            if fewer is None or not self.best.routes:
                return
            self._removal = (self.best, RouteRemoval(fewer, self._budget))
        removal = self._removal[1]
        removal.seek(routes_in(self.best), work)
        self._offer(removal.fewer)


class _SharedSearch(PopulationSearch):
    """Seeks a higher rank with a share of its work. The rest goes to the best plan, in case time runs out."""

    def __init__(
        self, higher: Incumbent, budget: Budget, improve_best: Callable[[float], None], share: float
    ) -> None:
        super().__init__(higher, budget)
        self._improve_best = improve_best
        self._share = share

    def improve(self, work: float) -> None:
        super().improve(work * self._share)
        self._improve_best(work * (1 - self._share))
        self._budget.check()
