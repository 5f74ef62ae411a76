"""The plans that a model ranges over: how many they serve, and which stops a route can hold."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise, permutations

from ctvrp.problem import Problem
from ctvrp.result import Routes
from ctvrp.rules import Rule
from formulations.model.timetable import Timetable

Arc = tuple[int, int]
"""A road in its direction: from, to."""


class Scope:
    """The plans of a problem that serve one of `counts` customers.

    Whatever reads every distance waits until it is needed, so that a large problem is refused first.
    """

    def __init__(self, problem: Problem) -> None:
        rules = problem.rules
        self.problem, self.counts = problem, problem.served_counts
        self.on_board = Rule.ON_BOARD in rules
        self.ordered = self.on_board or Rule.TIME in rules
        """Whether the order of its stops can make a route late or overloaded."""
        self.directed = self.ordered or Rule.ONE_WAY in rules
        """Whether a route differs from its reverse."""

    def serving(self, counts: range) -> Scope:
        narrowed = copy(self)
        narrowed.counts = counts
        return narrowed

    @cached_property
    def roads(self) -> list[list[int | None]]:
        return self.problem.distances.matrix()

    @cached_property
    def timetable(self) -> Timetable | None:
        times = self.problem.times
        return Timetable(times, self.roads) if times and times.limited else None

    @cached_property
    def servable(self) -> list[int]:
        """The customers that fit a vehicle and can be reached in time. No plan serves another."""
        return [i for i in range(1, self.problem.n) if self.allows((i,))]

    @cached_property
    def arcs(self) -> set[Arc]:
        """No plan drives another."""
        pairs = permutations([0, *self.servable], 2)
        return {(i, j) for i, j in pairs if self.roads[i][j] is not None and self.allows((i, j))}

    @property
    def spare(self) -> int:
        """How many servable customers a plan can leave out."""
        return max(len(self.servable) - max(self.counts[0], len(self.problem.required)), 0)

    def allows(self, path: Sequence[int]) -> bool:
        """False if loads or times keep these stops from following each other, wherever in a route.

        For a path from the depot and back, over roads that exist, the answer is exact.
        """
        return fits(self.problem, path) and self.allows_order(path)

    def allows_order(self, path: Sequence[int]) -> bool:
        """The part of `allows` that depends on the order."""
        if self.timetable is not None and not self.timetable.in_time(path):
            return False
        return not self.on_board or fits_on_board(self.problem, path)


def fits(problem: Problem, stops: Sequence[int]) -> bool:
    """Whether one vehicle holds the deliveries of these stops, and also their pickups."""
    deliveries, pickups, capacity, _ = problem.loads
    return max(sum(map(deliveries.__getitem__, stops)), sum(map(pickups.__getitem__, stops))) <= capacity


def fits_on_board(problem: Problem, path: Sequence[int]) -> bool:
    """Whether the goods of these stops fit on each leg between them. Other stops only add to that load."""
    deliveries, pickups, capacity, _ = problem.loads
    load = sum(map(deliveries.__getitem__, path))
    for i in path:
        load += pickups[i] - deliveries[i]
        if load > capacity:
            return False
    return True


def within_stock(problem: Problem, customers: Sequence[int]) -> bool:
    stock = problem.exact_stock
    return stock is None or sum(map(problem.loads.deliveries.__getitem__, customers)) <= stock


def load_kinds(problem: Problem) -> dict[str, tuple[int, ...]]:
    """The amounts that a vehicle's capacity limits: deliveries, and pickups where they differ."""
    deliveries, pickups, _, _ = problem.loads
    return {"deliveries": deliveries} | ({} if pickups == deliveries else {"pickups": pickups})


def forgone_prizes(problem: Problem, routes: Routes) -> int:
    return sum(problem.exact_prizes) - sum(problem.exact_prizes[i] for route in routes for i in route)


def route_length(problem: Problem, route: Sequence[int]) -> int:
    return sum(problem.distances.between(i, j) for i, j in pairwise((0, *route, 0)))


def plan_cost(problem: Problem, routes: Routes) -> int:
    return sum(route_length(problem, route) for route in routes) + forgone_prizes(problem, routes)
