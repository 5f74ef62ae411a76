"""What identifies a problem: the figures of each rule in force, and the digest of all."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from ctvrp.problem.exact import ExactProblem
from ctvrp.quantities.distances.source import Distances
from ctvrp.rules import Rule


def digest_of(problem: ExactProblem) -> str:
    """The SHA-256 of a problem. It must never change, because stored files hold it."""
    counts = problem.route_counts
    head = (tuple(problem.loads), counts[0], counts[-1], problem.n0, problem.decimals)
    state = hashlib.sha256(repr(head).encode())
    for part in chain(_row_by_row(problem.distances), _hashed_figures(problem)):
        state.update(repr(part).encode())
    return state.hexdigest()


def _hashed_figures(problem: ExactProblem) -> Iterator[object]:
    """What the digest takes of the rules in force."""
    for rule, figures in rule_figures(problem).items():
        if rule is Rule.TIME and problem.times is not None:
            yield str(rule), *figures
            yield from _row_by_row(problem.times.durations)
        elif figures is not None:
            yield str(rule), figures


def _time_figures(problem: ExactProblem) -> tuple[object, ...]:
    times = problem.times
    assert times is not None
    return list(times.service), list(times.opens), list(times.closes), times.shift, times.decimals


def _of_types(problem: ExactProblem, *names: str) -> list[list[Any]]:
    return [[getattr(vehicle, name) for name in names] for vehicle in problem.exact_types]


def _type_figures(problem: ExactProblem) -> tuple[object, ...]:
    return _of_types(problem, "capacities"), [[counts[0], counts[-1]] for counts in problem.type_counts]


def _allowed_figures(problem: ExactProblem) -> list[list[int]]:
    return [list(filter(vehicle.may_serve, problem.customers)) for vehicle in problem.exact_types]


def _load_figures(problem: ExactProblem) -> list[tuple[object, ...]]:
    return [
        (list(kind.deliveries), list(kind.pickups), list(kind.capacities), kind.stock, kind.decimals)
        for kind in problem.load_kinds[1:]
    ]


_RULE_FIGURES: dict[Rule, Callable[[ExactProblem], Any]] = {
    Rule.ONE_WAY: lambda _: None,
    Rule.MISSING_ROADS: lambda _: None,
    Rule.REQUIRED: lambda problem: list(problem.required),
    Rule.STOCK: lambda problem: problem.exact_stock,
    Rule.PRIZES: lambda problem: list(problem.exact_prizes),
    Rule.SERVE: lambda problem: str(problem.serve),
    Rule.ON_BOARD: lambda _: True,
    Rule.TIME: _time_figures,
    Rule.DEPOTS: lambda problem: (problem.depots, _of_types(problem, "start", "end")),
    Rule.TYPES: _type_figures,
    Rule.COSTS: lambda problem: (problem.distances.decimals, _of_types(problem, "fixed_cost", "rate")),
    Rule.OPEN: lambda problem: _of_types(problem, "end"),
    Rule.MAX_DISTANCE: lambda problem: _of_types(problem, "max_distance"),
    Rule.MAX_STOPS: lambda problem: _of_types(problem, "max_stops"),
    Rule.ALLOWED: _allowed_figures,
    Rule.HOURS: lambda problem: _of_types(problem, "opens", "closes", "shift"),
    Rule.LOADS: _load_figures,
    Rule.FREE_DEPARTURE: lambda _: True,
    Rule.FEWEST: lambda _: True,
    Rule.OPTIONAL: lambda _: True,
}
"""What each rule adds to a problem, beyond its distances and durations. Stored digests rest on it."""


def rule_figures(problem: ExactProblem) -> dict[Rule, Any]:
    """The figures of each rule in force, as plain data. Every digest of a problem uses these."""
    in_force = problem.rules
    return {rule: _RULE_FIGURES[rule](problem) for rule in Rule if rule in in_force}


def _row_by_row(distances: Distances) -> Iterator[list[int | None]]:
    """Each row; if they are symmetric, only up to the diagonal."""
    for i in range(len(distances)):
        yield [distances.get(i, j) for j in range(i if distances.symmetric else len(distances))]
