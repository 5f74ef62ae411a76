"""The paper's constraints. A plan is its routes, and a graph of their arcs that knows each one's route."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import networkx as nx

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import show
from ctvrp.rules import Serve
from verify.feasibility.violations import DEPOT, Violation, count, name, some, title


def broken_constraints(
    problem: Problem, plan: list[list[int]], known: list[list[int]], graph: nx.MultiDiGraph[int]
) -> Iterator[Violation]:
    """`known` is the plan without the nodes that the problem lacks."""
    yield from _fleet(problem, plan)
    yield from _strangers(problem, plan)
    yield from _visits(problem, graph)
    yield from _served_count(problem, nx.descendants(graph, DEPOT))
    yield from _subtours(problem, known)
    yield from _capacity(problem, known)


def _fleet(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(3): as many routes leave the depot as the fleet allows. Only an exact fleet has no idle vehicle."""
    driven = sum(1 for route in plan if route)
    if problem.fleet is Fleet.EXACT:
        for number, route in enumerate(plan, 1):
            if not route:
                yield Violation("empty route", 3, f"Route {number} serves no customer.")
        if driven != problem.vehicles:
            message = f"The plan has {count(driven, 'route')}, and must have exactly {problem.vehicles}."
            yield Violation("route count", 3, message)
    elif problem.fleet is Fleet.AT_MOST and driven > problem.vehicles:
        message = f"The plan has {count(driven, 'route')}, and may have at most {problem.vehicles}."
        yield Violation("route count", 3, message)


def _strangers(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(12): arcs join nodes of the problem. (3): a vehicle leaves the depot once."""
    for number, route in enumerate(plan, 1):
        for node in dict.fromkeys(route):
            if node == DEPOT:
                yield Violation("depot", 3, f"Route {number} lists the depot among its customers.")
            elif not 0 < node < problem.n:
                message = f"Route {number} visits customer {node}, but they count from 1 to {problem.n - 1}."
                yield Violation("unknown", 12, message)


def _visits(problem: Problem, graph: nx.MultiDiGraph[int]) -> Iterator[Violation]:
    """(4) and (5): one arc enters a customer, and so one leaves."""
    for node, degree in sorted(graph.in_degree):
        if node != DEPOT and degree > 1:
            routes = sorted({arc["route"] for _, _, arc in graph.in_edges(node, data=True)})
            noun = "routes" if len(routes) > 1 else "route"
            where = f"{noun} {some([str(number) for number in routes])}"
            yield Violation("repeated", 4, f"{title(problem, node)} is visited {degree} times, on {where}.")


def _served_count(problem: Problem, served: set[int]) -> Iterator[Violation]:
    """(2), or (13): n0 nodes are served. To serve any number, or the most, takes the place of this."""
    if problem.serve is Serve.EXACT and len(served) != problem.n0 - 1:
        message = f"The plan serves {count(len(served), 'customer')}, and must serve {problem.n0 - 1}"
        if problem.n0 < problem.n:
            yield Violation("served count", 2, f"{message}.")
        else:
            missed = [name(problem, node) for node in range(1, problem.n) if node not in served]
            yield Violation("served count", 2, f"{message}: it misses {some(missed)}.")


def _subtours(problem: Problem, plan: list[list[int]]) -> Iterator[Violation]:
    """(11): no route closes a cycle that misses the depot."""
    for number, route in enumerate(plan, 1):
        if len(set(route)) == len(route):
            continue
        graph = nx.DiGraph((i, j) for i, j in pairwise(route) if DEPOT not in (i, j) and i != j)
        for component in nx.strongly_connected_components(graph):
            if len(component) > 1:
                names = some([name(problem, node) for node in sorted(component)])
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
