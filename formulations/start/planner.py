"""Running the annealing: its setting from a problem, its cooling, and its restarts."""

import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ctvrp.result import Routes
from ctvrp.rules import Serve
from formulations.model.scope import Scope, plan_cost, within_stock
from formulations.start import annealing
from formulations.start.annealing import UNSERVED, Draft, Scratch, Setting, Table

STEPS = 20
"""A run cools in so many steps, and looks at the time after each."""
FIRST_HEAT = 0.6
"""As a share of the mean distance from a node to its tenth nearest."""
COOLING = 0.05
"""The last heat, as a share of the first."""
RUNS = 2
MOST_ROUNDS = 100_000
MOST_PLAIN_ROUNDS = 150
LARGEST_BATCH = 1000
"""The most rounds between two looks at the time."""


class Planner:
    """Finds plans by annealing, which is `compiled` or else runs as plain Python."""

    def __init__(self, scope: Scope, compiled: bool = False) -> None:
        self.scope = scope
        self.anneal: Callable[..., tuple[float, float]] = annealing.anneal
        self.table: Callable[[Table], Table] = list
        self.runs = RUNS if compiled else 1
        self.rounds = min(scope.problem.n**3 // 8, MOST_ROUNDS if compiled else MOST_PLAIN_ROUNDS)
        if compiled:
            from formulations.start.compiled import anneal

            self.anneal = anneal
            self.table = np.array
        self.setting = self._setting()
        nodes = scope.problem.n
        self.scratch = Scratch(self.table([20211]), self.table([0] * nodes), self.table([0.0] * nodes))

    def _setting(self) -> Setting:
        scope = self.scope
        problem = scope.problem
        nodes = range(problem.n)
        reach = problem.distances.reach()
        # Where the most are to be served, one more customer is worth more than its detour.
        bonus = 4 * reach + 1 if problem.serve is Serve.MOST else 0
        prizes = [float(prize + bonus) for prize in problem.exact_prizes]
        fault = 2 * (2 * problem.n * reach + sum(prizes) + 1)
        costs = [[fault if road is None else float(road) for road in row] for row in scope.roads]
        costs[0][0] = 0.0
        deliveries, pickups, capacity, _ = problem.loads
        timetable = scope.timetable
        return Setting(
            costs=self.table(costs),
            prizes=self.table(prizes),
            fault=fault,
            nearest=self.table([sorted(scope.servable, key=row.__getitem__) for row in costs]),
            required=self.table([int(i in problem.required) for i in nodes]),
            deliveries=self.table(deliveries),
            pickups=self.table(pickups),
            capacity=capacity,
            stock=sum(deliveries) if problem.exact_stock is None else problem.exact_stock,
            on_board=scope.on_board,
            timed=timetable is not None,
            legs=self.table(timetable.legs if timetable else [[0]]),
            earliest=self.table(timetable.earliest if timetable else [0] * problem.n),
            latest=self.table(timetable.latest if timetable else [0] * problem.n),
            fewest_served=scope.counts[0],
            most_served=scope.counts[-1],
            fewest_routes=min(problem.route_counts[0], problem.n),
        )

    def best_plan(self, start: Sequence[Sequence[int]], deadline: float) -> Routes:
        """The best plan of a few runs from `start`, whose length grows with the problem; () if none."""
        problem = self.scope.problem
        plans = []
        for runs_left in range(self.runs, 0, -1):
            now = time.monotonic()
            plans.append(self.plan(start, self.rounds, now + (deadline - now) / runs_left))
        return min(filter(None, plans), key=partial(plan_cost, problem), default=())

    def plan(self, start: Sequence[Sequence[int]], rounds: int, deadline: float) -> Routes:
        """The best plan met in `rounds` rounds from `start`, which need not be a plan; () if none."""
        setting = self.setting
        if max(setting.fewest_routes, setting.fewest_served) > min(
            setting.most_served, len(self.scope.servable)
        ):
            return ()
        current = self._draft(start)
        draft = self._draft(())
        best = self._draft(())
        best_cost = setting.fault
        spacing = self._spacing()
        weight = 10 * spacing / max(*setting.deliveries, *setting.pickups, 1)
        started = time.monotonic()
        batch = min(rounds // STEPS + 2, LARGEST_BATCH)
        for done in range(0, rounds + 1, batch):
            now = time.monotonic()
            if now >= deadline:
                break
            spent = max(done / max(rounds, 1), (now - started) / (deadline - started))
            heat = FIRST_HEAT * spacing * COOLING**spent
            weight, best_cost = self.anneal(
                setting, current, draft, best, self.scratch, batch, heat, float(weight), best_cost
            )
        rows = zip(best.stops, best.sizes, strict=True)
        return tuple(tuple(map(int, stops[1 : size + 1])) for stops, size in rows if size)

    def _spacing(self) -> float:
        """The mean distance from a node to its tenth nearest, over the roads that exist."""
        nearest = [sorted(road or 0 for road in row if road is not None)[:11] for row in self.scope.roads]
        return sum(max(roads, default=0) for roads in nearest) / len(nearest) or 1.0

    def _draft(self, routes: Sequence[Sequence[int]]) -> Draft:
        """The first of these routes that share no customer, as far as the fleet and the stock allow."""
        problem = self.scope.problem
        vehicles = min(problem.route_counts[-1], problem.n)
        stops = self.table([[0] * (problem.n + 1) for _ in range(vehicles)])
        sizes, delivered, picked_up = (self.table([0] * vehicles) for _ in range(3))
        draft = Draft(stops, sizes, delivered, picked_up, self.table([UNSERVED] * problem.n))
        served: list[int] = []
        k = 0
        for route in routes:
            if k == vehicles or not set(served).isdisjoint(route):
                continue
            for customer in dict.fromkeys(route):
                if within_stock(problem, [*served, customer]):
                    annealing.put(self.setting, draft, k, draft.sizes[k] + 1, customer)
                    served.append(customer)
            k += 1
        return draft
