"""A quick plan by ruin and recreate, as a hint and as something to show at a limit. It proves nothing."""

import math
import random
import time
from collections.abc import Iterable
from typing import NamedTuple

from ctvrp.result import Routes
from ctvrp.rules import Serve
from formulations.model.scope import Scope, fits, within_stock

Draft = list[list[int]]
"""Routes that fit their vehicles, but may break any other rule."""

MAX_RUIN = 12


class Score(NamedTuple):
    """Less is better. A draft without `faults` is a plan. `shortfall` counts only in serving the most."""

    faults: int
    shortfall: int
    cost: float


class Planner:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.problem = scope, scope.problem
        problem = scope.problem
        self.prizes, self.required = problem.exact_prizes, set(problem.required)
        # A missing road costs more than any draft, so that dividing by `closed` counts them.
        self.closed = 2 * problem.n * problem.distances.reach() + sum(self.prizes) + 1
        self.distance = problem.distances.matrix(self.closed)
        self.customers = scope.servable
        self.needed, self.wanted = scope.counts[0], scope.counts[-1]
        self.fewest, self.most = problem.route_counts[0], problem.route_counts[-1]
        self.random = random.Random(0)

    def plan(self, start: Routes, rounds: int, deadline: float) -> Routes:
        """The best plan met in `rounds` rounds of annealing from `start`, which may be none; () if none."""
        if max(self.fewest, self.needed) > min(self.wanted, len(self.customers)):
            return ()
        started = time.monotonic()
        current = self._recreate([self._trimmed(route) for route in start], self.customers)
        best = score = self._score(current)
        best_draft, heat = current, score.cost / (self.wanted + self.fewest) / 3
        for done in range(rounds):
            now = time.monotonic()
            if now >= deadline:
                break
            draft = self._recreate(*self._ruin(current))
            new = self._score(draft)
            spent = max(done / rounds, (now - started) / (deadline - started))
            allowance = -heat * 0.03**spent * math.log(1 - self.random.random())
            if (new.faults, new.shortfall, new.cost - allowance) <= score:
                current, score = draft, new
            if score < best:
                best, best_draft = score, current
        return () if best.faults else tuple(map(tuple, best_draft))

    def _score(self, draft: Draft) -> Score:
        served = [i for route in draft for i in route]
        legs = (leg for route in draft for leg in zip([0, *route], [*route, 0], strict=True))
        missing_roads, length = divmod(sum(self.distance[i][j] for i, j in legs), self.closed)
        faults = (
            max(self.needed - len(served), len(served) - self.wanted, 0)
            + max(self.fewest - len(draft), 0)
            + missing_roads
            + 2 * len(self.required.difference(served))
            + (not within_stock(self.problem, served))
            + sum(not self._in_order(route) for route in draft)
        )
        shortfall = self.wanted - len(served) if self.problem.serve is Serve.MOST else 0
        return Score(faults, shortfall, length + sum(self.prizes) - sum(map(self.prizes.__getitem__, served)))

    def _in_order(self, route: list[int]) -> bool:
        return not self.scope.ordered or self.scope.allows_order([0, *route, 0])

    def _trimmed(self, route: Iterable[int]) -> list[int]:
        stops = list(route)
        while not (fits(self.problem, stops) and self._in_order(stops)):
            stops.pop()
        return stops

    def _ruin(self, draft: Draft) -> tuple[Draft, list[int]]:
        """Take out the customers near a random one; offer them, and some unserved, for insertion."""
        near = self.distance[self.random.choice(self.customers)]
        count = self.random.randint(1, min(MAX_RUIN, len(self.customers)))
        removed = sorted(self.customers, key=lambda i: near[i] * self.random.uniform(1, 2))[:count]
        served = {i for route in draft for i in route}
        others = [i for i in self.customers if i not in served and i not in removed]
        extra = min(len(others), max(self.needed - len(served), 0) + self.random.randint(0, 3))
        kept = [[i for i in route if i not in removed] for route in draft]
        if self.problem.serve is Serve.ANY and self.random.random() < 0.2:
            removed = []  # A group may not be worth its way, though each of it is, given the others.
        return kept, removed + self.random.sample(others, extra)

    def _recreate(self, draft: Draft, offered: list[int]) -> Draft:
        draft = [route for route in draft if route]
        served = [i for route in draft for i in route]
        settled = self.required.union(served)
        waiting = [i for i in offered if i not in settled]
        self.random.shuffle(waiting)
        if self.random.random() < 0.4:
            waiting.sort(key=self.problem.loads.deliveries.__getitem__, reverse=self.random.random() < 0.7)
        urgent = [i for i in self.customers if i in self.required and i not in served]
        self.random.shuffle(urgent)
        for customer in urgent + waiting:
            if within_stock(self.problem, [*served, customer]) and self._insert(draft, customer):
                served.append(customer)
        self._drop_surplus(draft, len(served))
        return draft

    def _insert(self, draft: Draft, customer: int) -> bool:
        """Put a customer where it adds least, if it fits anywhere. Missing routes are opened first."""
        distance, onward = self.distance, self.distance[customer]
        alone = len(draft) < self.most and self._in_order([customer])
        least = distance[0][customer] + onward[0] if alone else math.inf
        target, position = None, 0
        for route in () if alone and len(draft) < self.fewest else draft:
            if fits(self.problem, [*route, customer]):
                before = distance[0]
                for place, after in enumerate([*route, 0]):
                    added = before[customer] + onward[after] - before[after]
                    if added < least and self._in_order([*route[:place], customer, *route[place:]]):
                        least, target, position = added, route, place
                    before = distance[after]
        if target is not None:
            target.insert(position, customer)
        elif alone:
            draft.append([customer])
        return alone or target is not None

    def _drop_surplus(self, draft: Draft, served: int) -> None:
        """Drop the costliest customers: those too many, and under `any` those not worth their prize."""
        distance = self.distance
        for count in range(served, self.needed if self.problem.serve is Serve.ANY else self.wanted, -1):
            savings = [
                (distance[before][i] + distance[i][after] - distance[before][after] - self.prizes[i], k, i)
                for k, route in enumerate(draft)
                if len(route) > 1 or len(draft) > self.fewest
                for before, i, after in zip([0, *route[:-1]], route, [*route[1:], 0], strict=True)
                if i not in self.required
            ]
            if not savings or (count <= self.wanted and max(savings)[0] <= 0):
                return
            _, k, customer = max(savings)
            draft[k].remove(customer)
            if not draft[k]:
                del draft[k]
