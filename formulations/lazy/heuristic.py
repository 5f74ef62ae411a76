"""A quick plan by ruin and recreate, as a hint and as something to show at a limit. It proves nothing."""

import math
import random
import time
from collections.abc import Iterable

from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.lazy.cuts import servable
from formulations.model.form import fits

Draft = list[list[int]]
"""Routes that fit their vehicles, but may be too few or serve too few."""

MAX_RUIN = 12


class Planner:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.distance = problem.distances.matrix(0)
        self.customers = servable(problem)
        self.wanted = problem.n0 - 1
        self.fewest, self.most = problem.route_counts[0], problem.route_counts[-1]
        self.random = random.Random(0)

    def plan(self, start: Routes, rounds: int, deadline: float) -> Routes:
        """The best plan met in `rounds` rounds of annealing from `start`, which may overload; () if none."""
        if not self.fewest <= self.wanted <= len(self.customers):
            return ()
        started = time.monotonic()
        current = self._recreate([self._trimmed(route) for route in start], self.customers)
        best = score = self._score(current)
        best_draft, heat = current, score[1] / (self.wanted + self.fewest) / 3
        for done in range(rounds):
            now = time.monotonic()
            if now >= deadline:
                break
            draft = self._recreate(*self._ruin(current))
            missing, cost = self._score(draft)
            spent = max(done / rounds, (now - started) / (deadline - started))
            allowance = -heat * 0.03**spent * math.log(1 - self.random.random())
            if (missing, cost - allowance) <= score:
                current, score = draft, (missing, cost)
            if score < best:
                best, best_draft = score, current
        return () if best[0] else tuple(map(tuple, best_draft))

    def _score(self, draft: Draft) -> tuple[int, int]:
        """How many customers and routes are missing, then the length."""
        missing = self.wanted - sum(map(len, draft)) + max(self.fewest - len(draft), 0)
        return missing, sum(
            self.distance[i][j] for route in draft for i, j in zip([0, *route], [*route, 0], strict=True)
        )

    def _trimmed(self, route: Iterable[int]) -> list[int]:
        stops = list(route)
        while not fits(self.problem, stops):
            stops.pop()
        return stops

    def _ruin(self, draft: Draft) -> tuple[Draft, list[int]]:
        """Take out the customers near a random one; offer them, and some unserved, for insertion."""
        near = self.distance[self.random.choice(self.customers)]
        count = self.random.randint(1, min(MAX_RUIN, len(self.customers)))
        removed = sorted(self.customers, key=lambda i: near[i] * self.random.uniform(1, 2))[:count]
        served = {i for route in draft for i in route}
        others = [i for i in self.customers if i not in served and i not in removed]
        extra = min(len(others), self.wanted - len(served) + self.random.randint(0, 3))
        kept = [[i for i in route if i not in removed] for route in draft]
        return kept, removed + self.random.sample(others, extra)

    def _recreate(self, draft: Draft, offered: list[int]) -> Draft:
        draft = [route for route in draft if route]
        served = {i for route in draft for i in route}
        waiting = [i for i in offered if i not in served]
        self.random.shuffle(waiting)
        if self.random.random() < 0.4:
            waiting.sort(key=self.problem.loads.deliveries.__getitem__, reverse=self.random.random() < 0.7)
        for customer in waiting:
            self._insert(draft, customer)
        for _ in range(sum(map(len, draft)) - self.wanted):
            self._drop_costliest(draft)
        return draft

    def _insert(self, draft: Draft, customer: int) -> None:
        """Put a customer where it adds least, if it fits anywhere. Missing routes are opened first."""
        near = self.distance[customer]
        least = 2 * near[0] if len(draft) < self.most else math.inf
        target, position = None, 0
        for route in draft if len(draft) >= self.fewest else ():
            if fits(self.problem, [*route, customer]):
                before = 0
                for place, after in enumerate([*route, 0]):
                    added = near[before] + near[after] - self.distance[before][after]
                    if added < least:
                        least, target, position = added, route, place
                    before = after
        if target is not None:
            target.insert(position, customer)
        elif len(draft) < self.most:
            draft.append([customer])

    def _drop_costliest(self, draft: Draft) -> None:
        distance = self.distance
        _, k, customer = max(
            (distance[before][i] + distance[i][after] - distance[before][after], k, i)
            for k, route in enumerate(draft)
            if len(route) > 1 or len(draft) > self.fewest
            for before, i, after in zip([0, *route[:-1]], route, [*route[1:], 0], strict=True)
        )
        draft[k].remove(customer)
        if not draft[k]:
            del draft[k]
