"""Vehicle types for the routes of a plan that names none."""

from collections import Counter
from collections.abc import Collection, Sequence

from ctvrp.problem import Problem
from ctvrp.routes.breaches import breaches
from ctvrp.routes.journey import Route, missing_road, route_cost

_Prices = list[dict[int, int]]
"""For each route, what each of its possible types would cost."""


def cheapest_types(
    problem: Problem, routes: Sequence[Route], choices: Sequence[Collection[int]] | None = None
) -> tuple[int, ...]:
    """The valid assignment of least cost. If none is valid, one that breaks the fewest kinds of limit.

    `choices` has, for each route, the one or more types that it may have. A stop that is no customer is
    ignored.

    >>> from ctvrp import VehicleType
    >>> types = [VehicleType(2, 9, fixed_cost=5), VehicleType(1, 4)]
    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicle_types=types)
    >>> cheapest_types(problem, [[2], [1]])
    (0, 1)
    """
    if choices is None:
        choices = [range(len(problem.exact_types))] * len(routes)
    if all(len(types) == 1 for types in choices):
        return tuple(min(types) for types in choices)
    known = [[node for node in route if node in problem.customers] for route in routes]
    costs = [
        {k: _cost(problem, route, k) for k in sorted(types)}
        for route, types in zip(known, choices, strict=True)
    ]
    penalty = 1 + sum(max(by_type.values()) for by_type in costs)
    prices = [
        {k: cost + penalty * _broken_limits(problem, route, k) for k, cost in by_type.items()}
        for route, by_type in zip(known, costs, strict=True)
    ]
    favourites = tuple(min(by_type, key=by_type.__getitem__) for by_type in prices)
    used = Counter(favourites)
    if all(used[k] in counts for k, counts in enumerate(problem.type_counts)):
        return favourites
    return _within_counts(problem, prices, penalty)


def types_or_cheapest(
    problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int] | None
) -> tuple[int, ...]:
    """For showing a plan: its own types, unless it has none or they do not suit the problem."""
    known = range(len(problem.exact_types))
    if vehicle_types is None or len(vehicle_types) != len(routes) or not set(vehicle_types).issubset(known):
        return cheapest_types(problem, routes)
    return tuple(vehicle_types)


def _cost(problem: Problem, route: Route, vehicle_type: int) -> int:
    return 0 if missing_road(problem, route, vehicle_type) else route_cost(problem, route, vehicle_type)


def _broken_limits(problem: Problem, route: Route, vehicle_type: int) -> int:
    return len({breach.limit for breach in breaches(problem, route, vehicle_type)})


def _within_counts(problem: Problem, prices: _Prices, penalty: int) -> tuple[int, ...]:
    """A minimum-cost flow from routes to types. Each vehicle too many or too few costs the `penalty`."""
    import networkx as nx

    graph: nx.MultiDiGraph[object] = nx.MultiDiGraph()
    graph.add_node("fleet", demand=len(prices))
    for number, by_type in enumerate(prices):
        graph.add_node(("route", number), demand=-1)
        for k, price in by_type.items():
            graph.add_edge(("route", number), ("type", k), capacity=1, weight=price)
    for k, counts in enumerate(problem.type_counts):
        graph.add_edge(("type", k), "fleet", capacity=counts[0], weight=-penalty)
        graph.add_edge(("type", k), "fleet", capacity=counts[-1] - counts[0], weight=0)
        graph.add_edge(("type", k), "fleet", capacity=len(prices), weight=penalty)
    _, flows = nx.network_simplex(graph)
    return tuple(
        next(k for k in by_type if flows["route", number]["type", k][0])
        for number, by_type in enumerate(prices)
    )
