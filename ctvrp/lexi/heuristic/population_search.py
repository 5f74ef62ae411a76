"""The primal heuristic: which run of the annealing comes next. Finding no plan proves nothing.

At first each run reheats the incumbent, and is longer than the last. Once runs are long enough for the
problem's size, they stay that long and breed a population, which is founded anew when it goes stale.
Under rules, a run that finds no plan is followed by a squeeze, and that by a run which cools its plan.
"""

from random import Random

import numpy as np
from numpy.typing import NDArray

from ctvrp.lexi import arrays
from ctvrp.lexi.arrays import NEVER, TINY, as_routes
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.annealer import Annealer, Start
from ctvrp.lexi.heuristic.archive import best_routes
from ctvrp.lexi.heuristic.population import Population
from ctvrp.lexi.heuristic.routes import Route, Routes, customers_of, offer, routes_in
from ctvrp.lexi.proof.incumbent import Incumbent


class PopulationSearch:
    """The primal heuristic of all but large problems: annealing runs that breed a population of plans.

    It seeks plans that suit the incumbent, in as many slices of work as the caller likes.
    """

    def __init__(self, incumbent: Incumbent, budget: Budget, seed: int = 0) -> None:
        network = incumbent.network
        counts = incumbent.counts
        self._network = network
        self._counts = counts
        self._incumbent = incumbent
        self._budget = budget
        self._annealer = Annealer(incumbent.networks, counts, seed)
        self._seed = seed
        self._random = Random(seed)
        self._hint: Routes = []
        self._population: Population | None = None
        self._seen: list[list[int]] = []
        self._guide: list[tuple[float, Route]] = []
        self._foreign_plan = False
        """Whether the incumbent's plan came from elsewhere, and no run has started from it."""
        self._run_end = 0.0
        """The annealer's work at which this run ends."""
        each = tuning.RULED_RUN_WORK if self._annealer.ruled else tuning.RUN_WORK
        self._full_run = each * network.selection.most * max(1, network.selection.most / tuning.RUN_CUSTOMERS)

    def improve(self, work: float) -> None:
        """Spend about this much work, counted in units of about a microsecond, and offer the plans found.

        The first call constructs a plan, however little work it is given.
        """
        annealer = self._annealer
        end = annealer.work + work
        self._look_at_incumbent()
        if not annealer.work:
            annealer.construct()
            self._offer()
            self._budget.check()
        while annealer.work < end:
            if annealer.work >= self._run_end:
                self._begin_run(end - annealer.work)
            annealer.anneal(min(self._run_end, end) - annealer.work)
            self._offer()
            if annealer.is_squeezing and annealer.cost < NEVER:
                self._run_end = annealer.work
            self._budget.check()
            self._budget.give_way()

    def follow(self, routes: arrays.Routes, amounts: NDArray[np.float64]) -> None:
        """Let some later runs start from this solution of an LP over routes."""
        used = amounts > TINY
        typed = map(Route, as_routes(routes.paths[used]), routes.types[used].tolist())
        self._guide = list(zip(amounts[used].tolist(), typed, strict=True))

    def build_on(self, routes: Routes) -> None:
        """While there is no incumbent, let the early runs start from these routes, which serve too few."""
        self._hint = routes

    def routes(self, most: int) -> arrays.Routes:
        """Feasible routes met near the best plan, the most promising first."""
        self._look_at_incumbent()
        return best_routes(self._annealer.archive, most)

    def _look_at_incumbent(self) -> None:
        """If the exact search has found a plan, file its routes, and note that it wants polishing."""
        if self._incumbent.routes != self._seen:
            self._seen = self._incumbent.routes
            self._foreign_plan = True
            self._annealer.file(routes_in(self._incumbent), self._incumbent.cost)

    def _begin_run(self, asked: float) -> None:
        """Choose the next run. An early one lasts at least as long as was `asked`, so that it ends cold."""
        if self._wants_squeeze():
            self._begin_squeeze()
            return
        incumbent = self._incumbent
        most = self._counts[-1]
        work = max(asked, self._annealer.work * tuning.RUN_GROWTH)
        heat = tuning.WARM
        if self._foreign_plan:
            start = Start(routes_in(incumbent), [], most)
            heat = tuning.TEPID
            work = tuning.POLISHING_WORK * self._network.selection.most
            if self._population is not None:
                self._renew_population().add(incumbent.cost, start.routes)
        elif self._annealer.is_squeezing and (self._annealer.best or incumbent.routes):
            start = Start(self._annealer.best or routes_in(incumbent), [], most)
            work = self._full_run * tuning.CHILD_RUN
        elif self._population is None and work < self._full_run:
            routes = routes_in(incumbent) or self._hint
            start = Start(routes, [] if routes else self._annealer.focus, most)
            heat = tuning.HOT
        else:
            population = self._renew_population()
            work = self._full_run * tuning.CHILD_RUN
            if self._guide and population.wants_guidance():
                start = population.rounded(self._guide)
            elif population.founded:
                start = population.child()
            else:
                start = population.founder()
                heat = tuning.HOT
                work = self._full_run
        self._foreign_plan = False
        self._run_end = self._annealer.work + work
        self._annealer.set_cooling(heat, tuning.COLD, work)
        self._annealer.start(start)

    def _wants_squeeze(self) -> bool:
        """Whether an ordinary run under rules has just failed to find any plan."""
        annealer = self._annealer
        has_failed = annealer.cost == NEVER and not annealer.is_squeezing
        return annealer.ruled and has_failed and self._population is not None and not self._foreign_plan

    def _begin_squeeze(self) -> None:
        """Go on from the sound routes of the failed run."""
        annealer = self._annealer
        routes = annealer.current
        served = set(customers_of(routes))
        waiting = [customer for customer in annealer.focus if customer not in served]
        work = self._full_run
        self._run_end = annealer.work + work
        annealer.squeeze(Start(routes, waiting, self._counts[-1]), work, self._random.random())

    def _renew_population(self) -> Population:
        """Add the last run's plan to the population, or found a new one if it is stale. Returns it.

        The runs grow longer with each new population, and while no plan has been found.
        """
        if self._population is not None and self._population.stale > tuning.STALE:
            self._population = Population(self._incumbent.networks, self._counts, int(self._annealer.work))
            self._full_run *= tuning.RESTART_GROWTH
            return self._population
        self._population = self._population or Population(self._incumbent.networks, self._counts, self._seed)
        if self._annealer.cost < NEVER:
            self._population.add(self._annealer.cost, self._annealer.best)
        elif not self._incumbent.routes:
            self._full_run *= tuning.RESTART_GROWTH
        self._annealer.work += tuning.BREEDING_WORK * self._network.selection.most
        return self._population

    def _offer(self) -> None:
        if self._annealer.cost < self._incumbent.cost and offer(self._incumbent, self._annealer.best):
            self._seen = self._incumbent.routes
            self._foreign_plan = False
