"""Reading a whole-numbered solution with networkx: its routes, and the lazy rows that it breaks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.lazy.cuts import Cut, cuts_on
from formulations.model.form import Point, fits


class Tours(NamedTuple):
    """Customers in driving order: on the tours through the depot, and on those that miss it."""

    routes: Routes
    subtours: Routes


def read_tours(point: Point) -> Tours:
    """Split a whole-numbered point that keeps the degree rows into its tours."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(point.served)
    graph.add_edges_from((i, j) for i, j in point.driven if i)
    routes, subtours = [], []
    for component in nx.connected_components(graph):
        ends = [i for i in component if (0, i) in point.driven]
        walk = tuple(nx.dfs_preorder_nodes(graph, min(ends or component)))
        if ends:
            routes.append(walk)
        else:
            subtours.append(walk)
    return Tours(tuple(routes), tuple(subtours))


def broken_cuts(problem: Problem, point: Point, tours: Tours) -> list[Cut]:
    """Cuts that the point violates. There are none exactly if its routes are a plan."""
    sets = [*tours.subtours, *(part for route in tours.routes for part in _overloads(problem, route))]
    # A whole-numbered point violates a cut by at least 1 / MAX_DENOMINATOR, or not at all.
    return [
        cut for members in sets for cut in cuts_on(members, problem, point) if cut.violation(point) > 1e-3
    ]


def plan_cost(problem: Problem, routes: Routes) -> int:
    return sum(problem.distances.between(i, j) for route in routes for i, j in pairwise((0, *route, 0)))


def _overloads(problem: Problem, route: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """An overloaded route, and its shortest overloaded stretch from each stop."""
    if fits(problem, route):
        return
    yield route
    end = 0
    for start in range(len(route)):
        while end <= len(route) and fits(problem, route[start:end]):
            end += 1
        if end <= len(route) and fits(problem, route[start + 1 : end]):
            yield route[start:end]
