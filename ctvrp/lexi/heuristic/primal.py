"""The primal heuristic: which run of the annealing comes next. Finding no plan proves nothing.

At first each run reheats the incumbent, and is longer than the last. Once runs are long enough for the
problem's size, they stay that long and breed a population, which is founded anew when it goes stale.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ctvrp.lexi import tuning
from ctvrp.lexi.heuristic.annealing import GAUGES, PROHIBITIVE, Annealing, anneal
from ctvrp.lexi.heuristic.archive import best_routes, file_routes, new_archive
from ctvrp.lexi.heuristic.plan import new_plan
from ctvrp.lexi.heuristic.population import Population, Routes, Start
from ctvrp.lexi.heuristic.ruin import Queue
from ctvrp.lexi.heuristic.ruled.annealing import anneal_under
from ctvrp.lexi.heuristic.ruled.rules import completed, rules_of
from ctvrp.lexi.state.arrays import NEVER, as_routes, split_tour
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network


class Heuristic:
    """Seeks plans with a number of routes in `counts`, in as many slices of work as the caller likes."""

    def __init__(self, network: Network, counts: range, incumbent: Incumbent, budget: Budget) -> None:
        self._network, self._counts, self._incumbent, self._budget = network, counts, incumbent, budget
        n, size = len(network.distance), len(network.distance) + counts[-1]
        self._plan, self._archive = new_plan(network, counts), new_archive(network)
        self._queue = Queue(np.zeros(n, np.int64), np.zeros(n), network.nearest[0], np.ones(1, np.int64))
        self._run = Annealing(np.zeros(1, GAUGES), np.zeros(size, np.int64), np.zeros(size, np.int64))
        self._gauges = self._run.gauges[0]
        self._rules = rules_of(network, counts)
        self._kernel = anneal if self._rules is None else partial(anneal_under, self._rules)
        self._hint: Routes = []
        self._population: Population | None = None
        self._seen: Routes = []
        self._guide: list[tuple[float, list[int]]] = []
        self._news = False
        """Whether the incumbent's plan came from elsewhere, and no run has started from it."""
        self._spent = self._left = 0.0
        """The work so far, and what is left of this run's."""
        each = tuning.RUN_WORK if self._rules is None else tuning.RULED_RUN_WORK
        self._full_run = each * network.choice.most * max(1, network.choice.most / tuning.RUN_CUSTOMERS)

    def improve(self, work: float) -> None:
        """Spend about this much work, counted in units of about a microsecond, and offer the plans found.

        The first call constructs a plan, however little work it is given.
        """
        end = self._spent + work
        self._look_at_incumbent()
        if not self._spent:
            self._construct()
        while self._spent < end:
            if self._left <= 0:
                self._begin_run(end - self._spent)
            self._anneal(0, min(self._left, end - self._spent, tuning.WORK_PER_CHECK))

    def follow(self, paths: NDArray[np.uint16], amounts: NDArray[np.float64]) -> None:
        """Let some later runs start from this solution of an LP over routes."""
        used = amounts > tuning.GUIDING_AMOUNT
        self._guide = list(zip(amounts[used].tolist(), as_routes(paths[used]), strict=True))

    def build_on(self, routes: Routes) -> None:
        """While there is no incumbent, let the early runs start from these routes, which serve too few."""
        self._hint = routes

    def routes(self, most: int) -> NDArray[np.uint16]:
        """Feasible routes met near the best plan, one for each set of customers, the most promising first."""
        self._look_at_incumbent()
        return best_routes(self._archive, most)

    def _look_at_incumbent(self) -> None:
        if self._incumbent.routes != self._seen:
            self._seen, self._news = self._incumbent.routes, True
            self._write_tour(self._seen)
            file_routes(self._network, self._archive, self._run.tour, self._incumbent.cost)

    def _construct(self) -> None:
        """Insert where no rule breaks: the near customers, failing that the light ones, or else whoever fits.

        The farthest go first, which makes short routes, or the heaviest, which packs them well.
        """
        network, most = self._network, self._counts[-1]
        self._set_prices(PROHIBITIVE)
        waiting = network.nearest[0, network.choice.most - 1 :: -1].tolist()
        self._start(Start([], waiting, most))
        lightest = 1 + np.maximum(network.deliveries, network.pickups)[1:].argsort(kind="stable")
        if self._gauges["best"] == NEVER:
            self._start(Start([], lightest[network.choice.most - 1 :: -1].tolist(), most))
        if self._gauges["best"] == NEVER and self._rules is not None:
            self._start(Start([], lightest.tolist(), most))
        far = waiting[0]
        around = network.distance[far, network.nearest[far, 1 : tuning.SURE_NEIGHBOURS]].tolist() or [0]
        self._gauges["rise"] = 1 + tuning.FIRST_RISE * (max(around) - min(around))
        self._set_prices(
            1 + tuning.FIRST_PRICE * float(network.distance[0, far] + network.choice.prizes.max())
        )

    def _set_prices(self, price: float) -> None:
        self._gauges["price"] = price
        if self._rules is not None:
            self._rules.totals["late_price"] = self._rules.totals["stock_price"] = price

    def _begin_run(self, asked: float) -> None:
        """Choose the next run. An early one lasts at least as long as was `asked`, so that it ends cold."""
        incumbent, most = self._incumbent, self._counts[-1]
        work, heat = max(asked, self._spent * tuning.RUN_GROWTH), tuning.WARM
        if self._news:
            start, heat = Start(incumbent.routes, [], most), tuning.TEPID
            work = tuning.POLISHING_WORK * self._network.choice.most
            if self._population is not None:
                self._renew_population().add(incumbent.cost, incumbent.routes)
        elif self._population is None and work < self._full_run:
            routes = incumbent.routes or self._hint
            start, heat = Start(routes, [] if routes else self._queue.focus.tolist(), most), tuning.REHEAT
        else:
            population, work = self._renew_population(), self._full_run * tuning.CHILD_RUN
            if self._guide and population.wants_guidance():
                start = population.rounded(self._guide)
            elif population.founded:
                start = population.child()
            else:
                start, heat, work = population.founder(), tuning.HOT, self._full_run
        self._news, self._left = False, work
        self._gauges["heat"] = heat
        self._gauges["cooling"] = math.log(heat / tuning.COLD) / (work * tuning.STEPS_PER_WORK)
        self._start(start)

    def _renew_population(self) -> Population:
        """The population, with the last run's plan. Runs grow longer when it is stale, or they find none."""
        if self._population is not None and self._population.stale > tuning.STALE:
            self._population = Population(self._network, self._counts, int(self._spent))
            self._full_run *= tuning.RESTART_GROWTH
            return self._population
        self._population = self._population or Population(self._network, self._counts, 0)
        if self._gauges["best"] < NEVER:
            self._population.add(int(self._gauges["best"]), split_tour(self._run.best))
        elif not self._incumbent.routes:
            self._full_run *= tuning.RESTART_GROWTH
        self._spent += tuning.BREEDING_WORK * self._network.choice.most
        return self._population

    def _start(self, start: Start) -> None:
        customers = start.waiting + [customer for route in start.routes for customer in route]
        if self._rules is not None:
            customers = completed(self._network, self._rules, customers)
        self._write_tour(start.routes)
        self._queue.customers[: len(customers)] = customers
        self._queue = self._queue._replace(focus=np.array(customers))
        self._plan.totals["most_driving"] = min(max(start.most_routes, self._counts[0]), self._counts[-1])
        self._anneal(len(customers), 0)

    def _write_tour(self, routes: Routes) -> None:
        tour = [node for route in routes for node in (*route, 0)]
        self._run.tour[: len(tour)], self._run.tour[len(tour) :] = tour, 0

    def _anneal(self, waiting: int, work: float) -> None:
        steps = math.ceil(work * tuning.STEPS_PER_WORK)
        steps = self._kernel(self._network, self._plan, self._queue, self._archive, self._run, waiting, steps)
        self._spent += steps / tuning.STEPS_PER_WORK
        self._left -= steps / tuning.STEPS_PER_WORK
        if self._gauges["best"] < self._incumbent.cost and self._incumbent.offer(split_tour(self._run.best)):
            self._seen, self._news = self._incumbent.routes, False
        self._budget.check()
