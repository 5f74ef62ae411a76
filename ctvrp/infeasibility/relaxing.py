"""Which rule stands in the way: the problem is solved again without each in turn."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from ctvrp.infeasibility.roads import ENDLESS, driving_times
from ctvrp.problem import Problem
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.numbers import MAX_DISTANCE
from ctvrp.result import Result
from ctvrp.rules import Rule, Serve


def without_costs(problem: Problem) -> Problem:
    """The same plans, all at no cost, so that the first that an engine finds ends its search."""
    free: tuple[tuple[int | None, ...], ...] = ((0,) * problem.n,) * problem.n
    if not problem.distances.complete:
        free = tuple(tuple(length and 0 for length in row) for row in problem.distances.matrix())
    timed = {"durations": problem.times.durations.origin} if problem.times else {}
    return problem.replace(distances=Matrix(free), prizes=None, **timed)


def rules_in_the_way(
    problem: Problem, solve: Callable[[Problem, float], Result], seconds: float
) -> str | None:
    """For an infeasible problem, a clause on the rules of which dropping one gives a plan.

    The runs of `solve` share the `seconds`. None if the problem has no rule to drop.
    """
    end = time.monotonic() + seconds
    eased = dict(_easings(problem))
    enough = []
    unsettled = list(eased)
    for left, (phrase, changes) in zip(range(len(eased), 0, -1), eased.items(), strict=True):
        if (now := time.monotonic()) >= end:
            break
        until = now + (end - now) / left
        relaxed = without_costs(problem).replace(**{"serve": _any_for_most(problem)} | changes)
        if "distances" in changes and problem.times:
            if (durations := _with_detours(problem, until)) is None:
                continue
            relaxed = relaxed.replace(durations=durations)
        if (remaining := until - time.monotonic()) <= 0:
            continue
        result = solve(relaxed, remaining)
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
    rules = problem.rules
    easings: list[tuple[bool, str, dict[str, Any]]] = [
        (Rule.REQUIRED in rules, "without the required customers", {"required": None}),
        (Rule.STOCK in rules, "without the limit on the stock", {"stock": None}),
        (Rule.ON_BOARD in rules, "without the limit on the load on board", {"load_rule": "totals"}),
        (problem.shift is not None, "without the shift", {"shift": None}),
        (Rule.TIME in rules and problem.windows is not None, "without the time windows", {"windows": None}),
    ]
    if not problem.distances.complete:
        roads = {"distances": Matrix(((0,) * problem.n,) * problem.n), "durations": None}
        easings.append((True, "without the missing roads", roads))
    found = [(phrase, changes) for applies, phrase, changes in easings if applies]
    yield from found
    if found and problem.serve is Serve.EXACT and problem.n0 > 2:
        yield "for fewer customers (--serve most)", {"serve": Serve.ANY}


def _with_detours(problem: Problem, until: float) -> Matrix | None:
    """The durations, with each missing road as quick as its quickest detour, or else the slowest road.

    None if the clock passes `until` first.
    """
    import numpy as np

    assert problem.times is not None
    given = driving_times(problem)
    np.fill_diagonal(given, 0)
    present = given < ENDLESS
    detours = given.copy()
    for via in range(problem.n):
        if time.monotonic() >= until:
            return None
        np.minimum(detours, detours[:, via, None] + detours[via], out=detours)
    filled = np.where(present, given, np.where(detours < ENDLESS, detours, given[present].max()))
    return Matrix(tuple(map(tuple, np.minimum(filled, MAX_DISTANCE).tolist())), problem.times.decimals)
