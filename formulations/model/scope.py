"""The plans that a model ranges over: how many they serve, with how many routes, and of which types."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.rules import LoadRule
from formulations.model.loads import Goods, Load, goods_of, stops_of
from formulations.model.vehicle import Vehicle

Stops = tuple[int, ...]


class Route(NamedTuple):
    """The position of a vehicle type, and the customers in driving order."""

    vehicle: int
    stops: Stops


Plan = tuple[Route, ...]


class Scope:
    """The plans of a problem that serve one of `counts` customers, with one of `route_counts` routes.

    All of it goes by the model's own nodes: see `formulations.model.vehicle`.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.nodes = len(problem.customers) + 1
        self.customers = range(1, self.nodes)
        self.required = [customer - problem.depots + 1 for customer in problem.required]
        self.prizes = (0, *problem.exact_prizes[problem.depots :])
        self.counts = problem.served_counts
        self.route_counts = self._kept_small(problem.route_counts)
        self.goods = goods_of(problem)
        self.stops = stops_of(problem)
        self.loads: list[Load] = [goods.deliveries for goods in self.goods]
        """All that a capacity limits, without the pickups that equal their deliveries."""
        self.loads += [goods.pickups for goods in self.goods if goods.has_own_pickups]
        if self.stops is not None:
            self.loads.append(self.stops)
        self.on_board: list[Goods] = []
        """The goods whose deliveries and pickups must fit together."""
        if problem.load_rule is LoadRule.ON_BOARD:
            self.on_board = [goods for goods in self.goods if goods.has_own_pickups]
        types = range(len(problem.exact_types))
        self.vehicles = [Vehicle(problem, index, self.loads, self.on_board) for index in types]

    def serving(self, counts: range) -> Scope:
        """Only the plans that serve one of these numbers of customers."""
        narrowed = copy(self)
        narrowed.counts = counts
        return narrowed

    def driving(self, route_counts: range) -> Scope:
        """Only the plans that have one of these numbers of routes."""
        narrowed = copy(self)
        narrowed.route_counts = route_counts
        return narrowed

    def _kept_small(self, routes: range) -> range:
        """The range with both ends cut to one more than the customers to serve.

        No plan has that many routes. So too large a fleet stays infeasible, and its model stays small.
        """
        too_many = self.problem.served_counts.stop
        return range(min(routes[0], too_many), min(routes[-1], too_many) + 1)

    @property
    def type_counts(self) -> list[range]:
        """For each type, the numbers of routes that it may drive within `route_counts`."""
        given = [self._kept_small(counts) for counts in self.problem.type_counts]
        all_vehicles = sum(counts[-1] for counts in given)
        narrowed = []
        for counts in given:
            most = min(counts[-1], self.route_counts[-1])
            others = all_vehicles - counts[-1]
            narrowed.append(range(max(counts[0], self.route_counts[0] - others), most + 1))
        return narrowed

    @property
    def mixed(self) -> bool:
        """Whether there are several types."""
        return len(self.vehicles) > 1

    @cached_property
    def directed(self) -> bool:
        """Whether rows and cuts must tell an arc from its reverse."""
        return self.mixed or not self.vehicles[0].reversible

    @cached_property
    def servable(self) -> list[int]:
        """The customers that some type can serve."""
        return sorted({i for vehicle in self.vehicles for i in vehicle.servable})

    @property
    def spare(self) -> int:
        """How many servable customers a plan can leave out."""
        return max(len(self.servable) - max(self.counts[0], len(self.required)), 0)

    @property
    def may_serve_nobody(self) -> bool:
        return self.counts[0] == 0 and self.route_counts[0] == 0 and not self.required

    @property
    def ceiling(self) -> int:
        """No plan costs more. It leaves the depot once for each route, and each customer at most once."""
        leaving = [0] * self.nodes
        for vehicle in self.vehicles:
            for i, j in vehicle.arcs:
                leaving[i] = max(leaving[i], vehicle.road_cost(i, j) + (0 if i else vehicle.fixed_cost))
        return self.route_counts[-1] * leaving[0] + sum(leaving[1:]) + sum(self.prizes)

    def short_goods(self, customers: Sequence[int]) -> list[Goods]:
        """Those whose stock is not enough for these customers."""
        return [goods for goods in self.goods if goods.deliveries.of(customers) > goods.stock]

    def forgone_prizes(self, plan: Plan) -> int:
        return sum(self.prizes) - sum(self.prizes[i] for i in served_by(plan))

    def cost(self, plan: Plan) -> int:
        cost = self.forgone_prizes(plan)
        for index, stops in plan:
            vehicle = self.vehicles[index]
            cost += vehicle.fixed_cost + vehicle.rate * vehicle.length(stops)
        return cost

    def positions(self, stops: Stops) -> Stops:
        """The problem's own numbers of these customers."""
        return tuple(self.problem.customers[i - 1] for i in stops)


def served_by(plan: Plan) -> list[int]:
    return [i for route in plan for i in route.stops]
