"""Reading a whole-numbered solution with networkx: its routes, and the lazy rows that it breaks."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import networkx as nx

from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.lazy.cuts import LazyRow, cuts_on
from formulations.lazy.paths import fork_cut
from formulations.lazy.stock import cover_cut
from formulations.model.form import Point
from formulations.model.scope import Scope, fits, within_stock

Path = tuple[int, ...]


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
        starts = [i for i in component if (0, i) in (point.arcs or point.driven)]
        walk = tuple(nx.dfs_preorder_nodes(graph, min(starts or component)))
        if starts:
            routes.append(walk)
        else:
            subtours.append(walk)
    return Tours(tuple(routes), tuple(subtours))


def broken_cuts(scope: Scope, point: Point, tours: Tours) -> list[LazyRow]:
    """Cuts that the point violates. There are none exactly if its routes are a plan."""
    problem = scope.problem
    sets = [*tours.subtours, *(part for route in tours.routes for part in _overloads(problem, route))]
    # A whole-numbered point violates a cut by at least 1 / MAX_DENOMINATOR, or not at all.
    cuts: list[LazyRow] = [
        cut for members in sets for cut in cuts_on(members, scope, point) if cut.violation(point) > 1e-3
    ]
    for route in tours.routes:
        cuts += [fork_cut(scope, path, point) for path in _failing((0, *route, 0), scope.allows_order)]
    if not within_stock(problem, list(point.served)):
        cuts.append(cover_cut(problem, point.served))
    return cuts


def _overloads(problem: Problem, route: Path) -> list[Path]:
    """An overloaded route, and its shortest overloaded stretches."""
    return [] if fits(problem, route) else [route, *_failing(route, partial(fits, problem))]


def _failing(path: Path, passes: Callable[[Path], bool]) -> Iterator[Path]:
    """The stretches of a path that fail a test, but pass it without their first or their last stop.

    Single stops pass, and so does each part of a stretch that passes.
    """
    end = 0
    for start in range(len(path)):
        end = max(end, start + 1)
        while end <= len(path) and passes(path[start:end]):
            end += 1
        if end <= len(path) and passes(path[start + 1 : end]):
            yield path[start:end]
