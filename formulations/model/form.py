"""What the forms of the model have in common: cuts and plans need to know no more."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import ClassVar, NamedTuple, TypeVar

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.model.linear import Model, Terms, total
from formulations.model.scope import Arc, Scope

Edge = tuple[int, int]
"""Two nodes, the lower first."""
Key = TypeVar("Key")

MAX_VARIABLES = 50_000


class Point(NamedTuple):
    """A solution, whole or fractional, with vehicles summed out. Zeros are left out.

    `driven` sums out the directions too. `arcs` has them, if the scope is directed.
    """

    driven: dict[Edge, float]
    served: dict[int, float]
    arcs: Mapping[Arc, float] = MappingProxyType({})


class Form(ABC):
    """The model of a problem without its lazy rows.

    The variables `edges[i, j]` sum to the times that this edge is driven, and `visits[i]` to 1 if
    customer i is served. If the scope is directed, `arcs[i, j]` sum to 1 if a vehicle drives from i to j.
    The variable `routes` is the paper's m, which is fixed if the fleet is exact.
    """

    name: ClassVar[str]
    holds_capacity: ClassVar[bool]
    """Whether (8) and (10) are rows from the start."""

    def __init__(self, scope: Scope) -> None:
        problem = scope.problem
        check_size(type(self), problem)
        self.scope, self.problem = scope, problem
        self.model = Model()
        self.customers = range(1, problem.n)
        self.edges: dict[Edge, list[int]] = {(i, j): [] for j in self.customers for i in range(j)}
        self.arcs: dict[Arc, list[int]] = {}
        self.visits: dict[int, list[int]] = {i: [] for i in self.customers}
        self.forgone: dict[int, int] = {}
        # n0 routes are as impossible as any more, and keep the numbers small.
        fewest, most = (min(problem.route_counts[end], problem.n0) for end in (0, -1))
        self.routes = self.model.variable("m", fewest, most)
        self.write()
        self.forbid_unservable()
        self.serve_required()
        self.limit_stock()
        self.forgo_prizes()
        self.limit_fleet_time()

    @staticmethod
    @abstractmethod
    def size(problem: Problem) -> int:
        """About how many variables the model has."""

    @abstractmethod
    def write(self) -> None:
        """Add the paper's variables and rows to `model`, and fill `edges`, `arcs` and `visits`."""

    @abstractmethod
    def drive(self, routes: Routes, values: list[int]) -> None:
        """Set the variables that `write` added to the values that stand for a plan."""

    def encode(self, routes: Routes) -> list[int]:
        """The values of all variables for a plan."""
        values = [0] * len(self.model.variables)
        values[self.routes] = len(routes)
        self.drive(routes, values)
        for i in self.forgone.keys() - {i for route in routes for i in route}:
            values[self.forgone[i]] = 1
        return values

    def project(self, values: Sequence[float]) -> Point:
        return Point(_sums(self.edges, values), _sums(self.visits, values), _sums(self.arcs, values))

    def road(self, name: str, i: int, j: int, upper: int = 1) -> int:
        """Add a variable for driving from i to j, at the cost of that road (1).

        It is fixed at 0 if the road is missing, or if its two ends alone are too heavy or too late.
        """
        usable = (i, j) in self.scope.arcs
        index = self.model.variable(name, upper=upper if usable else 0, cost=self.scope.roads[i][j] or 0)
        self.edges[min(i, j), max(i, j)].append(index)
        if usable and self.scope.directed:
            self.arcs.setdefault((i, j), []).append(index)
        return index

    def count_served(self, name: str, served: Terms) -> None:
        """(2), or (13) if n0 = n: `served` is n0 - 1, or any number that the scope allows."""
        fewest, most = self.scope.counts[0], self.scope.counts[-1]
        self.model.require(name, served, "==" if fewest == most else "<=", most)
        if fewest < most:
            self.model.require(f"{name}_least", {index: -w for index, w in served.items()}, "<=", -fewest)

    def forbid_unservable(self) -> None:
        """No vehicle serves a customer that is too much for it. Capacity cuts rely on this."""
        for i in set(self.customers) - set(self.scope.servable):
            self.model.forbid(self.visits[i])

    def serve_required(self) -> None:
        for i in self.problem.required:
            self.model.require(f"required_{i}", total(self.visits[i]), "==", 1)

    def limit_stock(self) -> None:
        stock, deliveries = self.problem.exact_stock, self.problem.loads.deliveries
        if stock is not None and sum(deliveries) > stock:
            delivered = {y: deliveries[i] for i in self.customers if deliveries[i] for y in self.visits[i]}
            self.model.require("stock", delivered, "<=", stock)

    def forgo_prizes(self) -> None:
        """A customer is served, or its prize is paid. So no cost is negative, and none is a constant."""
        for i, prize in enumerate(self.problem.exact_prizes):
            if prize:
                self.forgone[i] = self.model.variable(f"unserved_{i}", cost=prize)
                self.model.require(f"prize_{i}", total([*self.visits[i], self.forgone[i]]), "==", 1)

    def limit_fleet_time(self) -> None:
        """All driving and service fits m working days. The rest of the rule of time is lazy."""
        if (timetable := self.scope.timetable) is not None:
            legs = timetable.legs
            work = {x: legs[i][j] for (i, j), indices in self.arcs.items() if legs[i][j] for x in indices}
            self.model.require("fleet_time", work | {self.routes: -timetable.latest[0]}, "<=", 0)


def check_size(form: type[Form], problem: Problem) -> None:
    if form.size(problem) > MAX_VARIABLES:
        raise InputError(
            f"The {form.name} model of this problem would have {form.size(problem):,} variables, "
            f"and the limit is {MAX_VARIABLES:,}."
        )


def _sums(groups: dict[Key, list[int]], values: Sequence[float]) -> dict[Key, float]:
    sums = {key: sum(values[index] for index in indices) for key, indices in groups.items()}
    return {key: value for key, value in sums.items() if value > 1e-6}
