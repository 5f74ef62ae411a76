"""Customers that a vehicle type cannot serve, whoever else is on its route."""

from typing import NamedTuple

from ctvrp.infeasibility.reach import Reach
from ctvrp.problem import Problem
from ctvrp.report.display import counted, plain
from ctvrp.report.wording import amount_text, of_kind, type_name, type_names

Obstacles = dict[int, dict[int, str]]
"""For each type that has a vehicle, the customers that it cannot serve, each with the reason as a clause."""

_NOT_ALLOWED = "it is not among the allowed customers"
_MOST_REASONS = 3
"""A sentence gives so many of the types' different reasons for one customer."""


class _Oversize(NamedTuple):
    """A load that is too large, in two phrases."""

    load: str
    """Such as "has a demand of 12"."""
    room: str
    """Such as "a vehicle carries 9"."""

    def __str__(self) -> str:
        return f"{self.load}; {self.room}"


def obstacles_by_type(problem: Problem) -> Obstacles:
    reach = Reach(problem)
    obstacles = {}
    for k in _present_types(problem):
        vehicle = problem.exact_types[k]
        oversize = {node: f"it {why}" for node, why in _oversize(problem, [k]).items()}
        forbidden = {node: _NOT_ALLOWED for node in problem.customers if not vehicle.may_serve(node)}
        if vehicle.max_stops == 0:
            forbidden = dict.fromkeys(problem.customers, "a route may have no stop")
        obstacles[k] = reach.obstacles(k) | oversize | forbidden
    return obstacles


def unservable(problem: Problem) -> dict[int, str]:
    """The customers that no plan can serve for a simple reason, each with that reason as a clause."""
    return _unservable(problem, obstacles_by_type(problem))


def barred_customers(problem: Problem, obstacles: Obstacles, fewest: int) -> str | None:
    """The reason, if a required customer cannot be served, or if fewer than `fewest` customers can be."""
    customers = len(problem.customers)
    oversize = _oversize(problem, _present_types(problem))
    barred = _unservable(problem, obstacles)
    for node in problem.required:
        if node in barred:
            return f"{_name(problem, node)} must be served, but {barred[node]}"
    if customers - len(barred) >= fewest:
        return None
    wanted = f"the plan must serve {counted(fewest, 'customer')}, but only"
    if customers - len(oversize) < fewest:
        node = min(oversize)
        customer = f"customer {plain(problem.labels[node])}"
        example = f"{customer} {oversize[node]}"
        if fewest == customers:
            return example
        if len(problem.exact_types) > 1 or len(problem.load_kinds) > 1:
            return f"{wanted} {customers - len(oversize):,} can fit a vehicle ({example})"
        room = amount_text(problem, problem.loads.capacity)
        fitting = f"{customers - len(oversize):,} can fit a vehicle of capacity {room}"
        return f"{wanted} {fitting} ({customer} {oversize[node].load})"
    node = min(barred.keys() - oversize.keys())
    if fewest == customers:
        return f"{_name(problem, node)} must be served, but {barred[node]}"
    return f"{wanted} {customers - len(barred):,} can be served (for {_name(problem, node)}, {barred[node]})"


def idle_vehicles(problem: Problem, obstacles: Obstacles) -> str | None:
    """The reason, if a type must drive more routes than there are customers that it can serve."""
    for k, barred in obstacles.items():
        routes = problem.type_counts[k][0]
        servable = len(problem.customers) - len(barred)
        if servable < routes:
            node = min(barred)
            few = f"only {counted(servable, 'customer')}" if servable else "no customer"
            return (
                f"{type_name(problem, k)} must drive {counted(routes, 'route')}, but can serve {few} "
                f"(for {_name(problem, node)}, {barred[node]})"
            )
    return None


def _present_types(problem: Problem) -> list[int]:
    """The types that have a vehicle."""
    return [k for k, counts in enumerate(problem.type_counts) if counts[-1]]


def _unservable(problem: Problem, obstacles: Obstacles) -> dict[int, str]:
    barred = (node for node in problem.customers if all(node in each for each in obstacles.values()))
    titles = list(map(plain, type_names(problem)))
    for_all_types = {node: _for_all_types(titles, obstacles, node) for node in barred}
    oversize = {node: f"it {why}" for node, why in _oversize(problem, _present_types(problem)).items()}
    return for_all_types | _beyond_stock(problem) | oversize


def _for_all_types(titles: list[str], obstacles: Obstacles, node: int) -> str:
    """Why no type can serve the node. Where their reasons differ, each is given with its types."""
    types_by_reason: dict[str, list[str]] = {}
    for k, barred in obstacles.items():
        types_by_reason.setdefault(barred[node], []).append(titles[k])
    if len(types_by_reason) == 1:
        (reason,) = types_by_reason
        return "no vehicle is allowed to serve it" if reason == _NOT_ALLOWED else reason
    clauses = [f"{' nor '.join(types)} ({reason})" for reason, types in types_by_reason.items()]
    if len(clauses) > _MOST_REASONS:
        clauses[_MOST_REASONS:] = ["any other type"]
    return f"it suits neither {', nor '.join(clauses)}"


def _name(problem: Problem, node: int) -> str:
    label = plain(problem.labels[node])
    return f"customer {label}" if label.isdigit() else label


def _oversize(problem: Problem, types: list[int]) -> dict[int, _Oversize]:
    """The customers with a load that is too large for every vehicle of these types."""
    found = {node: _too_large(problem, node, types) for node in problem.customers}
    return {node: why for node, why in found.items() if why is not None}


def _too_large(problem: Problem, node: int, types: list[int]) -> _Oversize | None:
    for kind, load in enumerate(problem.load_kinds):
        capacity = max(load.capacities[k] for k in types)
        for word, size in (("demand", load.deliveries[node]), ("pickup", load.pickups[node])):
            if size > capacity:
                amount = amount_text(problem, size, kind) + of_kind(problem, kind)
                vehicle = "a vehicle" if len(types) == 1 else "the largest vehicle"
                room = amount_text(problem, capacity, kind)
                return _Oversize(f"has a {word} of {amount}", f"{vehicle} carries {room}")
    return None


def _beyond_stock(problem: Problem) -> dict[int, str]:
    reasons = {}
    for kind, load in enumerate(problem.load_kinds):
        if load.stock is None:
            continue
        stock = amount_text(problem, load.stock, kind)
        for node, demand in enumerate(load.deliveries):
            if demand > load.stock:
                amount = amount_text(problem, demand, kind) + of_kind(problem, kind)
                reasons[node] = f"its demand is {amount} and the stock is {stock}"
    return reasons
