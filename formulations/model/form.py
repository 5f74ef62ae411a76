"""What the two forms of the model have in common: cuts and plans need to know no more."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.model.linear import Model

Edge = tuple[int, int]
"""Two nodes, the lower first."""

MAX_VARIABLES = 50_000


class Point(NamedTuple):
    """A solution, whole or fractional, with vehicles and directions summed out. Zeros are left out."""

    driven: dict[Edge, float]
    served: dict[int, float]


class Form(ABC):
    """The model of a problem without its lazy rows.

    The variables `edges[i, j]` sum to the times that this edge is driven, and `visits[i]` to 1 if
    customer i is served. The variable `routes` is the paper's m, which is fixed if the fleet is exact.
    """

    name: ClassVar[str]
    holds_capacity: ClassVar[bool]
    """Whether (8) and (10) are rows from the start."""

    def __init__(self, problem: Problem) -> None:
        if self.size(problem) > MAX_VARIABLES:
            raise InputError(
                f"The {self.name} model of this problem would have {self.size(problem):,} variables, "
                f"and the limit is {MAX_VARIABLES:,}."
            )
        self.problem = problem
        self.model = Model()
        self.customers = range(1, problem.n)
        self.edges: dict[Edge, list[int]] = {(i, j): [] for j in self.customers for i in range(j)}
        self.visits: dict[int, list[int]] = {i: [] for i in self.customers}
        # n0 routes are as impossible as any more, and keep the numbers small.
        fewest, most = (min(problem.route_counts[end], problem.n0) for end in (0, -1))
        self.routes = self.model.variable("m", fewest, most)
        self.write()
        self._forbid_overloads()

    @staticmethod
    @abstractmethod
    def size(problem: Problem) -> int:
        """About how many variables the model has."""

    @abstractmethod
    def write(self) -> None:
        """Add the variables and rows to `model`, and fill `edges` and `visits`."""

    @abstractmethod
    def encode(self, routes: Routes) -> list[int]:
        """The values of the variables that stand for a plan."""

    def project(self, values: Sequence[float]) -> Point:
        driven = {edge: sum(values[index] for index in indices) for edge, indices in self.edges.items()}
        served = {i: sum(values[index] for index in indices) for i, indices in self.visits.items()}
        return Point(
            {edge: value for edge, value in driven.items() if value > 1e-6},
            {i: value for i, value in served.items() if value > 1e-6},
        )

    def _forbid_overloads(self) -> None:
        """No vehicle serves a customer, or a pair, that is too much for it. Capacity cuts rely on this."""
        for (i, j), indices in self.edges.items():
            if not fits(self.problem, (i, j)):
                self.model.forbid(indices + (self.visits[j] if i == 0 else []))


def fits(problem: Problem, stops: Sequence[int]) -> bool:
    """Whether one vehicle holds the deliveries of these stops, and also their pickups."""
    deliveries, pickups, capacity, _ = problem.loads
    return max(sum(map(deliveries.__getitem__, stops)), sum(map(pickups.__getitem__, stops))) <= capacity


def load_kinds(problem: Problem) -> dict[str, tuple[int, ...]]:
    """The amounts that a vehicle's capacity limits: deliveries, and pickups where they differ."""
    deliveries, pickups, _, _ = problem.loads
    return {"deliveries": deliveries} | ({} if pickups == deliveries else {"pickups": pickups})
