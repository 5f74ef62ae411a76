"""The problem, as a certificate states it."""

from typing import Any

from ctvrp.distances.source import Distances
from ctvrp.problem import Problem
from ctvrp.rules import Rule


def statement_of(problem: Problem) -> dict[str, Any]:
    loads, counts = problem.loads, problem.route_counts
    return {
        "name": problem.name,
        "n0": problem.n0,
        "routes": [counts[0], counts[-1]],
        "capacity": loads.capacity,
        "deliveries": loads.deliveries,
        "pickups": loads.pickups,
        "load_decimals": loads.decimals,
        "decimals": problem.decimals,
        "distances": _table(problem.distances),
        **_rules(problem),
    }


def _table(distances: Distances) -> list[list[int | None]]:
    rows = distances.matrix()
    return [row[:i] for i, row in enumerate(rows)] if distances.symmetric else rows


def _rules(problem: Problem) -> dict[str, Any]:
    """The keys of the rules in force."""
    keys: dict[Rule, tuple[str, Any]] = {
        Rule.REQUIRED: ("required", problem.required),
        Rule.STOCK: ("stock", problem.exact_stock),
        Rule.PRIZES: ("prizes", problem.exact_prizes),
        Rule.SERVE: ("serve", str(problem.serve)),
        Rule.ON_BOARD: ("on_board", True),
    }
    if (times := problem.times) and Rule.TIME in problem.rules:
        figures = {key: getattr(times, key) for key in ("service", "opens", "closes", "shift", "decimals")}
        keys[Rule.TIME] = "time", {"durations": _table(times.durations), **figures}
    return dict(entry for rule, entry in keys.items() if rule in problem.rules)
