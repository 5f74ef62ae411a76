"""Which rule stands in the way: the problem is solved again without each in turn."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from ctvrp.distances.matrix import Matrix
from ctvrp.distances.source import Distances
from ctvrp.numbers import MAX_DISTANCE
from ctvrp.problem import Problem
from ctvrp.result import Result
from ctvrp.rules import Rule, Serve


def without_costs(problem: Problem) -> Problem:
    """The same plans, all at no cost, so that the first that an engine finds ends its search."""
    free = tuple(tuple(length and 0 for length in row) for row in problem.distances.matrix())
    timed = {"durations": problem.times.durations.origin} if problem.times else {}
    return problem.replace(distances=Matrix(free), prizes=None, **timed)


def rules_in_the_way(
    problem: Problem, solve: Callable[[Problem, float], Result], seconds: float
) -> str | None:
    """For an infeasible problem, a clause on the rules of which dropping one gives a plan.

    The runs of `solve` share the `seconds`. None if the problem has no rule to drop.
    """
    eased = dict(_easings(problem))
    end = time.monotonic() + seconds
    enough, unsettled = [], list(eased)
    for left, (phrase, changes) in zip(range(len(eased), 0, -1), eased.items(), strict=True):
        if (remaining := end - time.monotonic()) <= 0:
            break
        relaxed = problem.replace(**{"serve": _any_for_most(problem)} | changes)
        result = solve(without_costs(relaxed), remaining / left)
        if result.routes:
            enough.append(phrase)
        if result.routes or result.proved:
            unsettled.remove(phrase)
        if result.stopped == "interrupt":
            break
    not_enough = [phrase for phrase in eased if phrase not in enough + unsettled]
    clauses = []
    if enough:
        clauses.append(f"there is a plan {', or '.join(enough)}")
    elif not_enough:
        clauses.append(f"there is no plan even {', or '.join(not_enough)}")
    if unsettled:
        clauses.append(f"it was not settled whether there is a plan {', or '.join(unsettled)}")
    return "; ".join(clauses) or None


def _any_for_most(problem: Problem) -> Serve:
    """Both admit the same plans, and `any` need not prove that none serves more."""
    return Serve.ANY if problem.serve is Serve.MOST else problem.serve


def _easings(problem: Problem) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each way to drop a rule, as a phrase and the changes to the problem."""
    rules, times = problem.rules, problem.times
    easings: list[tuple[bool, str, dict[str, Any]]] = [
        (Rule.REQUIRED in rules, "without the required customers", {"required": None}),
        (Rule.STOCK in rules, "without the limit on the stock", {"stock": None}),
        (Rule.ON_BOARD in rules, "without the limit on the load on board", {"load_rule": "totals"}),
        (problem.shift is not None, "without the shift", {"shift": None}),
        (Rule.TIME in rules and problem.windows is not None, "without the time windows", {"windows": None}),
    ]
    if not problem.distances.complete:
        roads = {"distances": _completed(problem.distances, problem.distances)}
        if times and times.own_durations:
            roads["durations"] = _completed(times.durations.origin, problem.distances)
        easings.append((True, "without the missing roads", roads))
    found = [(phrase, changes) for applies, phrase, changes in easings if applies]
    yield from found
    if found and problem.serve is Serve.EXACT and problem.n0 > 2:
        yield "for fewer customers (--serve most)", {"serve": Serve.ANY}


def _completed(table: Distances, roads: Distances) -> Matrix:
    """`table`, with each leg that `roads` lacks as long as the shortest detour, or else the longest road."""
    import numpy as np

    present = np.array([[length is not None for length in row] for row in roads.matrix()])
    given, endless = np.array(table.origin.matrix(0), dtype=np.int64), 2**61
    detours = np.where(present, given, endless)
    for via in range(len(given)):
        detours = np.minimum(detours, detours[:, via, None] + detours[via])
    filled = np.where(present, given, np.where(detours < endless, detours, given.max()))
    return Matrix(tuple(map(tuple, np.minimum(filled, MAX_DISTANCE).tolist())), table.origin.decimals)
