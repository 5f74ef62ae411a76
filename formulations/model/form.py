"""What the forms of the model have in common: cuts and plans need to know no more."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple, TypeVar

from ctvrp.errors import InputError
from formulations.model.linear import Model, Terms, total
from formulations.model.scope import Plan, Scope, served_by
from formulations.model.vehicle import Arc, Vehicle

Edge = tuple[int, int]
"""Two nodes, the lower first."""
Key = TypeVar("Key")

MAX_VARIABLES = 50_000


class Point(NamedTuple):
    """A solution, whole or fractional, with vehicles summed out. Zeros are left out.

    `driven` sums out the types and the directions too. `arcs` has both, if the scope is directed.
    """

    driven: dict[Edge, float]
    served: dict[int, float]
    arcs: Sequence[Mapping[Arc, float]] = ()


class Form(ABC):
    """The model of a problem without its lazy rows.

    The variables `edges[i, j]` sum to the times that this edge is driven, and `visits[i]` to 1 if
    customer i is served. If the scope is directed, `arcs[t][i, j]` sum to 1 if a vehicle of type t drives
    from i to j. The variable `routes` is the paper's m, and `routes_of[t]` is type t's part of it.
    """

    name: ClassVar[str]
    holds_capacity: ClassVar[bool]
    """Whether (8), (10) and the limits on stops and distance are rows from the start."""

    def __init__(self, scope: Scope) -> None:
        self.check(scope)
        self.scope = scope
        self.model = Model()
        self.customers = scope.customers
        self.edges: dict[Edge, list[int]] = {(i, j): [] for j in self.customers for i in range(j)}
        self.arcs: list[dict[Arc, list[int]]] = [{} for _ in scope.vehicles]
        self.visits: dict[int, list[int]] = {i: [] for i in self.customers}
        self.forgone: dict[int, int] = {}
        self.routes_of = [
            self.model.variable(self.named("m", vehicle), counts[0], counts[-1], vehicle.fixed_cost)
            for vehicle, counts in zip(scope.vehicles, scope.type_counts, strict=True)
        ]
        self.routes = self.routes_of[0]
        self.write()
        if scope.mixed:
            self.sum_types()
        self.forbid_unservable()
        self.serve_required()
        self.limit_stock()
        self.forgo_prizes()
        self.limit_fleet_work()

    @classmethod
    def check(cls, scope: Scope) -> None:
        """Refuse a problem that this form cannot hold."""
        if cls.size(scope) > MAX_VARIABLES:
            raise InputError(
                f"The {cls.name} model of this problem would have {cls.size(scope):,} variables, "
                f"and the limit is {MAX_VARIABLES:,}."
            )

    @staticmethod
    @abstractmethod
    def size(scope: Scope) -> int:
        """About how many variables the model has."""

    @abstractmethod
    def write(self) -> None:
        """Add the paper's variables and rows to `model`, and fill `edges`, `arcs` and `visits`."""

    @abstractmethod
    def drive(self, plan: Plan, values: list[int]) -> None:
        """Set the variables that `write` added to the values that stand for a plan."""

    @property
    def other_costs(self) -> int:
        """At most how many prizes and fixed costs a plan pays."""
        has_fixed_costs = any(vehicle.fixed_cost for vehicle in self.scope.vehicles)
        return len(self.forgone) + (self.scope.route_counts[-1] if has_fixed_costs else 0)

    def named(self, name: str, vehicle: Vehicle) -> str:
        """The name of a variable or a row that each type has."""
        return f"{name}_type{vehicle.index}" if self.scope.mixed else name

    def encode(self, plan: Plan) -> list[int]:
        """The values of all variables for a plan."""
        values = [0] * len(self.model.variables)
        for route in plan:
            values[self.routes_of[route.vehicle]] += 1
        values[self.routes] = len(plan)
        self.drive(plan, values)
        for i in self.forgone.keys() - set(served_by(plan)):
            values[self.forgone[i]] = 1
        return values

    def project(self, values: Sequence[float]) -> Point:
        arcs = [_sums(of_type, values) for of_type in self.arcs] if self.scope.directed else []
        return Point(_sums(self.edges, values), _sums(self.visits, values), arcs)

    def road(self, name: str, vehicle: Vehicle, i: int, j: int, upper: int = 1) -> int:
        """Add a variable for driving from i to j, at the cost of that road (1).

        It is fixed at 0 if the road is missing, or if its two ends alone break a limit of the type.
        """
        usable = (i, j) in vehicle.arcs
        index = self.model.variable(name, upper=upper if usable else 0, cost=vehicle.road_cost(i, j))
        self.edges[min(i, j), max(i, j)].append(index)
        if usable and self.scope.directed:
            self.arcs[vehicle.index].setdefault((i, j), []).append(index)
        return index

    def count_served(self, name: str, served: Terms) -> None:
        """(2), or (13) if n0 = n: `served` is n0 - 1, or any number that the scope allows."""
        fewest = self.scope.counts[0]
        most = self.scope.counts[-1]
        self.model.require(name, served, "==" if fewest == most else "<=", most)
        if 0 < fewest < most:
            self.model.require(f"{name}_least", {index: -w for index, w in served.items()}, "<=", -fewest)

    def sum_types(self) -> None:
        """(3): the routes of all types are m."""
        self.routes = self.model.variable("m", self.scope.route_counts[0], self.scope.route_counts[-1])
        self.model.require("eq3_types", total(self.routes_of) | {self.routes: -1}, "==", 0)

    def forbid_unservable(self) -> None:
        """No vehicle serves a customer that is too much for it. Capacity cuts rely on this."""
        for i in set(self.customers) - set(self.scope.servable):
            self.model.forbid(self.visits[i])

    def serve_required(self) -> None:
        for i in self.scope.required:
            self.model.require(f"required_{i}", total(self.visits[i]), "==", 1)

    def limit_stock(self) -> None:
        for goods in self.scope.short_goods(self.customers):
            amounts = goods.deliveries.amounts
            delivered = {y: amounts[i] for i in self.customers if amounts[i] for y in self.visits[i]}
            self.model.require(
                goods.deliveries.name.replace("deliveries", "stock"), delivered, "<=", goods.stock
            )

    def forgo_prizes(self) -> None:
        """A customer is served, or its prize is paid. So no cost is negative, and none is a constant."""
        for i, prize in enumerate(self.scope.prizes):
            if prize:
                self.forgone[i] = self.model.variable(f"unserved_{i}", cost=prize)
                self.model.require(f"prize_{i}", total([*self.visits[i], self.forgone[i]]), "==", 1)

    def limit_fleet_work(self) -> None:
        """All that a type drives takes at most its longest day times its routes, in time and in distance.

        The limits of each single route are lazy.
        """
        for vehicle, arcs, routes in zip(self.scope.vehicles, self.arcs, self.routes_of, strict=True):
            for name, timetable in vehicle.timetables.items():
                legs = timetable.legs
                work = {x: legs[i][j] for (i, j), indices in arcs.items() if legs[i][j] for x in indices}
                work[routes] = -timetable.longest_day
                self.model.require(self.named(f"fleet_{name}", vehicle), work, "<=", 0)


def _sums(groups: dict[Key, list[int]], values: Sequence[float]) -> dict[Key, float]:
    sums = {key: sum(values[index] for index in indices) for key, indices in groups.items()}
    return {key: value for key, value in sums.items() if value > 1e-6}
