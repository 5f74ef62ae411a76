"""The checker's verdict on a file, and whether the file is about a given problem."""

import os
import time
from dataclasses import dataclass
from typing import Any

from ctvrp.errors import InputError
from ctvrp.numbers import unscale
from ctvrp.problem import Problem
from verify.certificate import checker


@dataclass(frozen=True)
class Outcome:
    """`verdict` is verified, rejected or undecided, and `proves` is optimal, infeasible or bound.

    Unless the verdict is verified, `proves`, the cost and the bound are only what the file claims.
    `problem` describes the problem in the file. An outcome is true only if it is verified.
    """

    verdict: str
    proves: str
    exact_cost: int | None
    exact_bound: int | None
    decimals: int
    reason: str
    problem: str

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    @property
    def cost(self) -> int | float | None:
        return None if self.exact_cost is None else unscale(self.exact_cost, self.decimals)

    @property
    def bound(self) -> int | float | None:
        return None if self.exact_bound is None else unscale(self.exact_bound, self.decimals)


def check_file(
    path: str | os.PathLike[str], problem: Problem | None = None, time_limit: float = 60
) -> Outcome:
    """Check a certificate. With `problem`, reject one that is about any other."""
    started = time.monotonic()
    try:
        document = checker.load(os.fspath(path))
    except checker.Malformed as error:
        raise InputError(f"{path} cannot be read as a certificate: {error}.") from None
    stated, claim = document["problem"], document["claim"]
    if problem is not None and (difference := _difference(stated, problem)):
        verdict, reason = "rejected", f"it is about another problem, which differs in {difference}"
    else:
        verdict, reason = checker.check(document, time_limit - (time.monotonic() - started))
    figures = claim["cost"], claim["bound"], stated["decimals"]
    return Outcome(verdict, claim["proves"], *figures, reason, checker.describe(stated))


def _difference(stated: dict[str, Any], problem: Problem) -> str | None:
    """The first thing in which the two differ. Names and ids do not count; the order of the nodes does."""
    loads, counts = problem.loads, problem.route_counts
    for what, key, value in (
        ("n0", "n0", problem.n0),
        ("the fleet", "routes", [counts[0], counts[-1]]),
        ("the decimals of its distances", "decimals", problem.decimals),
        ("the decimals of its loads", "load_decimals", loads.decimals),
        ("the capacity", "capacity", loads.capacity),
        (
            "the demands" if len(stated["distances"]) == problem.n else "size",
            "deliveries",
            [*loads.deliveries],
        ),
        ("the pickups", "pickups", [*loads.pickups]),
    ):
        if stated[key] != value:
            return what
    for i, row in enumerate(stated["distances"]):
        for j, distance in enumerate(row):
            if distance != problem.distances.between(i, j):
                return f"the distance between nodes {problem.ids[j]} and {problem.ids[i]}"
    return None
