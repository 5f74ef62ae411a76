"""The checker's verdict on a file, and whether the file is about a given problem."""

import os
import time
from dataclasses import dataclass
from typing import Any

from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.numbers import unscale
from ctvrp.problem import Problem
from ctvrp.rules import Rule
from verify.certificate import accelerator, checker

LEAST_READING_SECONDS = 0.5
"""A file has this long to be read, however short the limit, so that we can say what a small one claims."""


@dataclass(frozen=True)
class Outcome:
    """`verdict` is verified, rejected or undecided, and `proves` is optimal, infeasible or bound.

    Unless the verdict is verified, `proves`, the cost and the bound are only what the file claims.
    `problem` describes the problem in the file. An outcome is true only if it is verified.
    If the time ran out before the file was read, `proves` is unknown and there are no figures.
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


_UNREAD = Outcome(
    verdict="undecided",
    proves="unknown",
    exact_cost=None,
    exact_bound=None,
    decimals=0,
    reason="the time ran out",
    problem="The file was not read to its end.",
)


def check_file(
    path: str | os.PathLike[str], problem: Problem | None = None, time_limit: float = checker.SECONDS
) -> Outcome:
    """Check a certificate.

    Args:
        path: The certificate's file.
        problem: If given, a certificate about any other problem is rejected.
        time_limit: Seconds of wall clock for reading, comparing and checking. Compiling does not count.

    Returns:
        The verdict, and what the file claims.

    Raises:
        InputError: The file is no certificate of a known version.
        OSError: The file cannot be opened.
    """
    deadline = time.monotonic() + time_limit
    alarm = [0]

    def read() -> tuple[Any, str, str | None]:
        document = checker.load(os.fspath(path), alarm)
        description = checker.describe(document["problem"])
        checker.heed(alarm)
        difference = None if problem is None else _difference(document["problem"], problem)
        return document, description, difference

    try:
        reading_seconds = max(time_limit, LEAST_READING_SECONDS)
        document, description, difference = checker.run_within(reading_seconds, alarm, read)
    except checker.Malformed as error:
        raise InputError(f"{path} cannot be read as a certificate: {error}.") from None
    except TimeoutError:
        return _UNREAD

    if difference:
        verdict = "rejected"
        reason = f"it is about another problem, which differs in {difference}"
    else:
        verdict, reason = accelerator.check(document, deadline - time.monotonic())
    claim = document["claim"]
    decimals = document["problem"]["decimals"]
    return Outcome(verdict, claim["proves"], claim["cost"], claim["bound"], decimals, reason, description)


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
    return _other_road("distance", stated["distances"], problem.distances, problem) or _other_rule(
        stated, problem
    )


def _other_rule(stated: dict[str, Any], problem: Problem) -> str | None:
    for what, key, rule, value in (
        ("the required customers", "required", Rule.REQUIRED, [*problem.required]),
        ("the stock", "stock", Rule.STOCK, problem.exact_stock),
        ("the prizes", "prizes", Rule.PRIZES, [*problem.exact_prizes]),
        ("how many to serve", "serve", Rule.SERVE, problem.serve),
        ("the load rule", "on_board", Rule.ON_BOARD, True),
    ):
        if stated.get(key) != (value if rule in problem.rules else None):
            return what
    times = problem.times if Rule.TIME in problem.rules else None
    if times is None or "time" not in stated:
        return "having time windows or a shift" if times or "time" in stated else None
    for what, key, figures in (
        ("the decimals of its times", "decimals", times.decimals),
        ("the service times", "service", [*times.service]),
        ("the windows", "opens", [*times.opens]),
        ("the windows", "closes", [*times.closes]),
        ("the shift", "shift", times.shift),
    ):
        if stated["time"][key] != figures:
            return what
    return _other_road("duration", stated["time"]["durations"], times.durations, problem)


def _other_road(what: str, rows: list[list[int | None]], table: Distances, problem: Problem) -> str | None:
    """`rows` are full, or a triangle that holds both ways."""
    ids, both_ways = problem.ids, not rows[0] and table.symmetric
    for i, pair in enumerate(zip(checker.square(rows, problem.n), table.matrix(), strict=True)):
        if pair[0] != pair[1]:
            j = next(j for j, (ours, theirs) in enumerate(zip(*pair, strict=True)) if ours != theirs)
            where = f"between nodes {ids[i]} and {ids[j]}" if both_ways else f"from node {ids[i]} to {ids[j]}"
            return f"the {what} {where}"
    return None
