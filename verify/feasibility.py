"""Is this a plan, and what does it cost? The paper's constraints, checked on a graph of the plan's arcs.

Nothing here comes from an engine, and only the distances that the plan drives are ever computed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Literal

import networkx as nx

from ctvrp.numbers import Number, exact, show, unscale
from ctvrp.problem import Fleet, Problem
from verify.rounding import match

Kind = Literal[
    "route count",
    "empty route",
    "depot",
    "unknown",
    "repeated",
    "served count",
    "subtour",
    "deliveries",
    "pickups",
    "cost",
]

_DEPOT = 0
_LISTED = 10


@dataclass(frozen=True)
class Violation:
    """One fault of a plan. `constraint` is the number of the paper's equation that it breaks."""

    kind: Kind
    constraint: int
    message: str

    def __str__(self) -> str:
        return f"({self.constraint}) {self.message}"


@dataclass(frozen=True)
class PlanCheck:
    """All that is wrong with a plan, and its cost, which is None if it names an unknown node.

    `overloaded` lists the routes, counted from 0, that keep (8) and (10) and yet carry more than the
    capacity on some leg whichever way they are driven. The model allows them, with a warning.
    A check is true only if the plan is valid.
    """

    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    exact_cost: int | None
    decimals: int
    overloaded: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.valid

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> int | float | None:
        return None if self.exact_cost is None else unscale(self.exact_cost, self.decimals)


def check_plan(
    problem: Problem, routes: Iterable[Iterable[int]], stated_cost: Number | None = None
) -> PlanCheck:
    """Check routes of positions, without the depot, and a cost in the user's units as it was printed.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=1, capacity=8)
    >>> for violation in check_plan(problem, [[1, 2]], stated_cost=5).violations:
    ...     print(violation)
    (8) Route 1 delivers 9, and a vehicle carries 8.
    (1) The stated cost is 5, but the routes cost 6.
    """
    plan = [list(route) for route in routes]
    known = [[node for node in route if 0 <= node < problem.n] for route in plan]
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_node(_DEPOT)
    for number, route in enumerate(known, 1):
        graph.add_edges_from(pairwise([_DEPOT, *route, _DEPOT]) if route else (), route=number)

    violations = [
        *_fleet(problem, plan),
        *_strangers(problem, plan),
        *_visits(problem, graph),
        *_subtours(problem, known),
        *_capacity(problem, known),
    ]
    warnings, overloaded = _on_board(problem, known)
    cost = sum(problem.distances.between(i, j) for i, j in graph.edges()) if known == plan else None
    if cost is not None and stated_cost is not None:
        stated = stated_cost if isinstance(stated_cost, Decimal) else exact(stated_cost, "The stated cost")
        found = match(problem, cost, Decimal(stated), graph.number_of_edges())
        sentence = f"The stated cost is {stated}, but the routes cost {show(cost, problem.decimals)}"
        if found is None:
            violations.append(Violation("cost", 1, f"{sentence}."))
        elif found == "summed":
            warnings.append(f"{sentence}; adding the distances before rounding them can explain that.")
    return PlanCheck(tuple(violations), tuple(warnings), cost, problem.decimals, overloaded)


def _fleet(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(3): as many routes leave the depot as the fleet allows. Only an exact fleet has no idle vehicle."""
    driven = sum(map(bool, plan))
    if problem.fleet is Fleet.EXACT:
        for number, route in enumerate(plan, 1):
            if not route:
                yield Violation("empty route", 3, f"Route {number} serves no customer.")
        if driven != problem.vehicles:
            message = f"The plan has {_count(driven, 'route')}, and must have exactly {problem.vehicles}."
            yield Violation("route count", 3, message)
    elif problem.fleet is Fleet.AT_MOST and driven > problem.vehicles:
        message = f"The plan has {_count(driven, 'route')}, and may have at most {problem.vehicles}."
        yield Violation("route count", 3, message)


def _strangers(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(12): arcs join nodes of the problem. (3): a vehicle leaves the depot once."""
    for number, route in enumerate(plan, 1):
        for node in dict.fromkeys(route):
            if node == _DEPOT:
                yield Violation("depot", 3, f"Route {number} lists the depot among its customers.")
            elif not 0 < node < problem.n:
                message = f"Route {number} visits customer {node}, but they count from 1 to {problem.n - 1}."
                yield Violation("unknown", 12, message)


def _visits(problem: Problem, graph: nx.MultiDiGraph[int]) -> Iterator[Violation]:
    """(4) and (5): one arc enters a customer, and so one leaves. (2), or (13): n0 nodes are served."""
    for node, degree in sorted(graph.in_degree):
        if node != _DEPOT and degree > 1:
            routes = sorted({arc["route"] for _, _, arc in graph.in_edges(node, data=True)})
            where = f"route{'s' * (len(routes) > 1)} {_some([str(number) for number in routes])}"
            yield Violation("repeated", 4, f"{_title(problem, node)} is visited {degree} times, on {where}.")
    served = nx.descendants(graph, _DEPOT)
    if len(served) != problem.n0 - 1:
        message = f"The plan serves {_count(len(served), 'customer')}, and must serve {problem.n0 - 1}"
        if problem.n0 < problem.n:
            yield Violation("served count", 2, f"{message}.")
        else:
            missed = [_name(problem, node) for node in range(1, problem.n) if node not in served]
            yield Violation("served count", 2, f"{message}: it misses {_some(missed)}.")


def _subtours(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(11): no route closes a cycle that misses the depot."""
    for number, route in enumerate(plan, 1):
        if len(set(route)) == len(route):
            continue
        graph = nx.DiGraph((i, j) for i, j in pairwise(route) if _DEPOT not in (i, j) and i != j)
        for component in nx.strongly_connected_components(graph):
            if len(component) > 1:
                names = _some([_name(problem, node) for node in sorted(component)])
                yield Violation("subtour", 11, f"Route {number} has a subtour without the depot: {names}.")


def _capacity(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(8) and (10): a route's deliveries fit the vehicle, and so do its pickups."""
    deliveries, pickups, capacity, decimals = problem.loads
    limit = f"and a vehicle carries {show(capacity, decimals)}."
    own_pickups = pickups != deliveries
    for number, route in enumerate(plan, 1):
        if (load := sum(deliveries[node] for node in set(route))) > capacity:
            yield Violation("deliveries", 8, f"Route {number} delivers {show(load, decimals)}, {limit}")
        if own_pickups and (load := sum(pickups[node] for node in set(route))) > capacity:
            yield Violation("pickups", 10, f"Route {number} picks up {show(load, decimals)}, {limit}")


def _on_board(problem: Problem, plan: list[list[int]]) -> tuple[list[str], tuple[int, ...]]:
    """Warn of routes that fit when they leave and when they return, but not in between."""
    deliveries, pickups, capacity, decimals = problem.loads
    warnings, overloaded = [], []
    for index, route in enumerate(plan):
        if max(sum(deliveries[node] for node in route), sum(pickups[node] for node in route)) > capacity:
            continue
        load, start, end = _heaviest_leg(problem, route)
        if load > capacity:
            either_way = _heaviest_leg(problem, route[::-1])[0] > capacity
            overloaded += [index] * either_way
            warnings.append(
                f"Route {index + 1} has {show(load, decimals)} on board from {_name(problem, start)} to "
                f"{_name(problem, end)}, and a vehicle carries {show(capacity, decimals)}; driven the other "
                f"way it {'overloads too' if either_way else 'fits'}."
            )
    return warnings, tuple(overloaded)


def _heaviest_leg(problem: Problem, route: list[int]) -> tuple[int, int, int]:
    """The greatest load on board, and the ends of the first leg that carries it."""
    deliveries, pickups, _, _ = problem.loads
    load = sum(deliveries[node] for node in route)
    legs = []
    for start, end in pairwise([_DEPOT, *route, _DEPOT]):
        load += pickups[start] - deliveries[start]
        legs.append((load, start, end))
    return max(legs, key=lambda leg: leg[0])


def _name(problem: Problem, node: int) -> str:
    """A customer by its number in a `.sol` file and, where that differs, as the instance calls it."""
    label = problem.labels[node]
    if label == str(node):
        return f"customer {node}"
    return f"customer {node} ({'node ' * label.isdigit()}{label})"


def _title(problem: Problem, node: int) -> str:
    return "C" + _name(problem, node)[1:]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more
