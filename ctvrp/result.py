"""The one result type of all engines, and the shape of an engine."""

from collections.abc import Callable, Sized
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Literal, NamedTuple, Protocol

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import percent, show, unscale

Routes = tuple[tuple[int, ...], ...]
Limit = Literal["time", "memory", "interrupt", "precision"]


class Status(StrEnum):
    """What an engine established. Only the first two are proofs, and no limit ever yields them."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    FEASIBLE = "feasible"
    UNKNOWN = "unknown"
    ERROR = "error"


class TreeStatus(NamedTuple):
    """How the search of a tree stands.

    Attributes:
        open_nodes: The nodes that are still to be closed, including those being worked on.
        busy_workers: The processes that are at work, the caller's included.
        workers: The processes that there are.
        seconds_left: A rough estimate, from how the tree has grown. None while there is no ground for one.
    """

    open_nodes: int
    busy_workers: int
    workers: int
    seconds_left: float | None


@dataclass(frozen=True)
class Result:
    """An engine's best plan and lower bound.

    A result is true if it has a plan, optimal or not.

    Attributes:
        status: What was established.
        routes: The stops of each route in the order of driving, as positions in the problem. The depots
            are left out. `problem.ids` turns positions into the file's ids. Under `optional`, the plan that
            serves nobody has no routes.
        exact_cost: The plan's `cost` as an integer, in units of 10 ** -decimals. None without a plan.
        exact_bound: The `bound` in the same units.
        decimals: The decimal places of costs.
        seconds: How long the engine ran, not counting compilation.
        detail: A remark for people, such as why no plan exists.
        stopped: What cut the run short: "time", "memory", "interrupt", "precision" or None.
        exact_forgone: The part of `exact_cost` that is prizes of the unserved.
        vehicle_types: For each route, its type's position in `problem.vehicle_types`. The default is zeros.
        exact_length: The distance that is driven, in units of 10 ** -decimals. It is needed only where
            vehicle types have costs of their own.
        tree: In a report of progress by the Lexi-search, how its tree stands. It is no part of the value.
        priorities_open: True if the bound is above 0 although the most served, or the fewest routes, are not
            proved. It is then a bound on all the plans that rank at least as high as this one.

    >>> Result(Status.FEASIBLE, ((1, 2),), exact_cost=65, exact_bound=60, decimals=1).summary()
    'feasible: cost 6.5, bound 6.0, gap 7.69%'
    """

    status: Status
    routes: Routes = ()
    exact_cost: int | None = None
    exact_bound: int | None = None
    decimals: int = 0
    seconds: float = 0.0
    detail: str = ""
    stopped: Limit | None = None
    exact_forgone: int = 0
    vehicle_types: tuple[int, ...] = ()
    exact_length: int | None = None
    tree: TreeStatus | None = field(default=None, compare=False)
    priorities_open: bool = False

    def __post_init__(self) -> None:
        if not any(self.vehicle_types) and isinstance(self.routes, Sized):
            object.__setattr__(self, "vehicle_types", (0,) * len(self.routes))

    def __repr__(self) -> str:
        if not self.routes:
            return f"<Result {self.summary()}>"
        noun = "route" if len(self.routes) == 1 else "routes"
        return f"<Result {self.summary()}, {len(self.routes)} {noun}>"

    def __str__(self) -> str:
        return self.summary()

    def __bool__(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def problem(self) -> Problem | None:
        """What `ctvrp.solve` was given, by which a notebook shows the plan. It is no part of the value."""
        return vars(self).get("_problem")

    def of(self, problem: Problem) -> "Result":
        """An equal result that knows its problem.

        Args:
            problem: The problem that was solved.

        Returns:
            A copy whose `problem` is set.
        """
        known = replace(self)
        object.__setattr__(known, "_problem", problem)
        return known

    @property
    def cost(self) -> int | float | None:
        """What the routes cost plus the prizes of the unserved, in the user's units. None without a plan."""
        return None if self.exact_cost is None else unscale(self.exact_cost, self.decimals)

    @property
    def length(self) -> int | float | None:
        """The distance that is driven, in the user's units. None without a plan."""
        if self.exact_cost is None:
            return None
        length = self.exact_cost - self.exact_forgone if self.exact_length is None else self.exact_length
        return unscale(length, self.decimals)

    @property
    def bound(self) -> int | float | None:
        """A lower bound on the optimum, in the user's units. None if there is none."""
        return None if self.exact_bound is None else unscale(self.exact_bound, self.decimals)

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost: 0 when optimal, and None without both."""
        cost = self.exact_cost
        bound = self.exact_bound
        if self.status is Status.OPTIMAL:
            return 0.0
        if cost is None or bound is None:
            return None
        return (cost - bound) / cost if cost else 0.0

    @property
    def proved(self) -> bool:
        """Whether the status is `optimal` or `infeasible`."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def unserved(self, problem: Problem) -> tuple[int, ...]:
        """The customers that the plan leaves out.

        Args:
            problem: The problem that was solved.

        Returns:
            Their positions, in order. Where there is no plan, none.
        """
        served = {node for route in self.routes for node in route}
        if not served and not self:
            return ()
        return tuple(node for node in problem.customers if node not in served)

    def summary(self) -> str:
        """The result in one line.

        Returns:
            The status and the cost. Unless the result is proved, also the bound and the gap.
        """
        cost = self.exact_cost
        bound = self.exact_bound
        parts = [] if cost is None else [f"cost {show(cost, self.decimals)}"]
        if bound is not None and not self.proved:
            parts.append(f"bound {show(bound, self.decimals)}")
            if self.gap is not None:
                parts.append(f"gap {percent(self.gap)}")
        return f"{self.status}: {', '.join(parts)}" if parts else str(self.status)

    def as_json(self, problem: Problem) -> dict[str, Any]:
        """The result as JSON data.

        Args:
            problem: The problem that was solved, which has the ids of the nodes.

        Returns:
            The status, the figures and the routes, by id. A position that the problem lacks is None. Where
            there are prizes, `score` is the sum of those that the plan collects.
        """
        data = {
            "status": str(self.status),
            "cost": self.cost,
            "length": self.length,
            "bound": self.bound,
            "gap": self.gap,
            "routes": [
                [problem.ids[i] if 0 <= i < problem.n else None for i in route] for route in self.routes
            ],
            "vehicle_types": list(self.vehicle_types),
            "unserved": [problem.ids[node] for node in self.unserved(problem)],
            "seconds": round(self.seconds, 4),
            "detail": self.detail,
        }
        if self.priorities_open:
            data["priorities_open"] = True
        if any(problem.exact_prizes):
            collected = sum(problem.exact_prizes) - self.exact_forgone
            data["score"] = None if self.exact_cost is None else unscale(collected, self.decimals)
        return data


Progress = Callable[[Result], None]
"""Told the best plan and bound so far, as a result that is `feasible` or `unknown`."""


class Engine(Protocol):
    """Solves a problem within `time_limit` seconds, compilation aside."""

    def __call__(
        self, problem: Problem, *, time_limit: float, progress: Progress | None = None
    ) -> Result: ...
