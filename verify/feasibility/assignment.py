"""Which type of vehicle drives each route: the one that the plan names, or else by a flow of least cost."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from ctvrp.errors import InputError
from ctvrp.problem import Fleet, Problem
from verify.feasibility.paper import over_capacity, wrong_counts
from verify.feasibility.rules import broken_by
from verify.feasibility.tours import Tour
from verify.feasibility.violations import Violation, count

_SINK = "sink"


def named_types(problem: Problem, given: Any, routes: int) -> tuple[list[int | None], list[Violation]]:
    """The position of each route's type, or None; and a violation for each type that the problem lacks."""
    if given is None:
        return [None] * routes, []
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else None
    if entries is None or len(entries) != routes:
        raise InputError(
            f"The plan has {count(routes, 'route')}; vehicle_types must be a list with an entry for each."
        )
    names = [vehicle.name for vehicle in problem.vehicle_types] if str in map(type, entries) else []
    named = []
    violations = []
    for number, entry in enumerate(entries, 1):
        position = None if entry is None else _position_of(entry, names)
        if position is not None and not 0 <= position < len(problem.exact_types):
            message = f"Route {number} has the vehicle type {entry!r}, which the problem lacks."
            violations.append(Violation("unknown", 12, message))
            position = None
        named.append(position)
    return named, violations


def _position_of(entry: Any, names: list[str]) -> int:
    """A name that no type has is at -1."""
    if not isinstance(entry, str):
        if not hasattr(entry, "__index__"):
            raise InputError(f"A vehicle type is given as {entry!r}; give its position or its name.")
        return operator.index(entry)
    if names.count(entry) > 1:
        raise InputError(f'Several vehicle types are called "{entry}"; give their positions instead.')
    return names.index(entry) if entry in names else -1


def assign(problem: Problem, plan: Sequence[list[int]], named: Sequence[int | None]) -> list[Tour]:
    """The routes with their `named` types, and the cheapest valid types for those that have None.

    If no assignment is valid, this one keeps the types' counts as far as any does, and then has the fewest
    faults.
    """
    tours = [Tour(problem, k + 1, route, named[k] or 0) for k, route in enumerate(plan)]
    driven = [tour for tour in tours if tour.stops]
    every_type = range(len(problem.exact_types))
    if len(every_type) == 1 or all(named[tour.number - 1] is not None for tour in driven):
        return tours
    options = [
        tour._replace(type=position)
        for tour in driven
        for position in every_type
        if named[tour.number - 1] in (None, position)
    ]
    _, flow = nx.network_simplex(_network(problem, options, len(driven)))
    for tour in options:
        if flow["route", tour.number]["type", tour.type][0]:
            tours[tour.number - 1] = tour
    return tours


def faults_of(tour: Tour) -> int:
    """How many of a route's own limits it breaks."""
    return len([*over_capacity(tour), *broken_by(tour)])


def vehicles_fit(problem: Problem, driven: list[Tour]) -> bool:
    """Whether each route keeps the limits of its type, and each type its count."""
    return not any(map(faults_of, driven)) and not any(wrong_counts(problem, [tour.type for tour in driven]))


def _network(problem: Problem, options: list[Tour], routes: int) -> nx.MultiDiGraph[object]:
    """Each route sends one unit through a type to the sink.

    A fault weighs more than all costs together, and a broken count more than all faults.
    """
    costs = [tour.cost(tour.length() or 0) for tour in options]
    fault = sum(costs) + 1
    weights = [cost + fault * faults_of(tour) for tour, cost in zip(options, costs, strict=True)]
    broken_count = sum(weights) + 1

    network: nx.MultiDiGraph[object] = nx.MultiDiGraph()
    network.add_node(_SINK, demand=routes)
    for tour, weight in zip(options, weights, strict=True):
        network.add_node(("route", tour.number), demand=-1)
        network.add_edge(("route", tour.number), ("type", tour.type), capacity=1, weight=weight)
    for position, vehicle in enumerate(problem.exact_types):
        most = routes if vehicle.count is None else min(routes, vehicle.count)
        must_drive = problem.fleet is Fleet.EXACT and vehicle.count is not None
        network.add_edge(("type", position), _SINK, capacity=most, weight=-broken_count if must_drive else 0)
        network.add_edge(("type", position), _SINK, capacity=routes, weight=broken_count)
    return network
