"""Which rule stands in the way: the problem is solved again without each in turn."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ctvrp.infeasibility.roads import ENDLESS, driving_times, road_lengths
from ctvrp.problem import Fleet, Problem
from ctvrp.problem.arguments import arguments_of
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.numbers import MAX_DISTANCE
from ctvrp.result import Result
from ctvrp.rules import FLEET_RULES, Departure, Rule, Serve

if TYPE_CHECKING:
    from ctvrp.infeasibility.roads import Table

Changes = dict[str, Any]
"""Arguments for `Problem.replace`."""

_ALL_ROADS = "without the missing roads"


def without_costs(problem: Problem) -> Problem:
    """The same plans, all at no cost, so that the first that an engine finds ends its search."""
    costless: Changes = {"prizes": None, "fewest_vehicles": False}
    if Rule.MAX_DISTANCE in problem.rules:  # the distances are needed, so it is the rates that are 0
        return problem.replace(**costless, **_for_each_type(problem, fixed_cost=0, cost_per_distance=0))
    free: tuple[tuple[int | None, ...], ...] = ((0,) * problem.n,) * problem.n
    if not problem.distances.complete:
        free = tuple(
            tuple(None if length is None else 0 for length in row) for row in problem.distances.matrix()
        )
    if problem.times:
        costless["durations"] = problem.times.durations.origin
    costless |= _for_each_type(problem, fixed_cost=0, cost_per_distance=1)
    return problem.replace(distances=Matrix(free), **costless)


def _for_each_type(problem: Problem, **changes: Any) -> Changes:
    """The changes that set these fields of every vehicle type. There are none if no types were given."""
    if not problem.types_given:
        return {}
    return {"vehicle_types": [replace(each, **changes) for each in arguments_of(problem)["vehicle_types"]]}


def rules_in_the_way(
    problem: Problem, solve: Callable[[Problem, float], Result], seconds: float
) -> str | None:
    """For an infeasible problem, a clause that names each rule without which there would be a plan.

    The runs of `solve` share the `seconds`. None if the problem has no rule to drop.
    """
    end = time.monotonic() + seconds
    costless = without_costs(problem).replace(serve=_any_for_most(problem))
    relaxations = _relaxations(costless)
    enough = []
    unsettled = list(relaxations)
    for tried, (phrase, changes) in enumerate(relaxations.items()):
        now = time.monotonic()
        if now >= end:
            break
        until = now + (end - now) / (len(relaxations) - tried)
        relaxed = _with_all_roads(costless, until) if phrase == _ALL_ROADS else costless.replace(**changes)
        remaining = until - time.monotonic()
        if relaxed is None or remaining <= 0:
            continue
        result = solve(relaxed, remaining)
        if result:
            enough.append(phrase)
        if result or result.proved:
            unsettled.remove(phrase)
        if result.stopped == "interrupt":
            break
    not_enough = [phrase for phrase in relaxations if phrase not in enough + unsettled]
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


def _relaxations(problem: Problem) -> dict[str, Changes]:
    """Each way to drop a rule, as a phrase and the changes to the problem."""
    rules = problem.rules
    ways: dict[str, Changes] = {}
    if Rule.REQUIRED in rules:
        ways["without the required customers"] = {"required": None}
    if Rule.STOCK in rules:
        ways["without the limit on the stock"] = {"stock": None}
    if Rule.ON_BOARD in rules:
        ways["without the limit on the load on board"] = {"load_rule": "totals"}
    if _has_shifts(problem):
        ways["without the shift"] = {"shift": None, **_for_each_type(problem, shift=None)}
    if Rule.TIME in rules and problem.windows is not None:
        ways["without the time windows"] = {"windows": None}
    if Rule.MISSING_ROADS in rules:
        ways[_ALL_ROADS] = {}  # `_with_all_roads` makes these changes, which take long to work out
    if not rules.isdisjoint(FLEET_RULES):
        ways |= _fleet_relaxations(problem)
    if ways and problem.serve is Serve.EXACT and problem.served_counts[-1] > 1:
        ways["for fewer customers (--serve most)"] = {"serve": Serve.ANY}
    return ways


def _fleet_relaxations(problem: Problem) -> dict[str, Changes]:
    rules = problem.rules
    types = problem.exact_types
    ways: dict[str, Changes] = {}
    if Rule.MAX_DISTANCE in rules:
        ways["without the limit on distance"] = _for_each_type(problem, max_distance=None)
    if Rule.MAX_STOPS in rules:
        ways["without the limit on stops"] = _for_each_type(problem, max_stops=None)
    if Rule.ALLOWED in rules:
        ways["if each vehicle may serve everyone"] = _for_each_type(problem, allowed=None)
    if any(vehicle.opens or vehicle.closes is not None for vehicle in types):
        ways["without the vehicles' own hours"] = _for_each_type(problem, window=None)
    may_wait = problem.times is not None and any(problem.times.opens[problem.depots :])
    if may_wait and _has_shifts(problem) and problem.departure is Departure.OPENING:
        ways["with a later start (--departure free)"] = {"departure": "free"}
    if problem.fleet is Fleet.EXACT:
        ways["with idle vehicles (--fleet at-most)"] = {"fleet": Fleet.AT_MOST}
    if any(vehicle.count is not None for vehicle in types):
        ways["with any number of each vehicle (--fleet free)"] = {"fleet": Fleet.FREE}
    return ways


def _has_shifts(problem: Problem) -> bool:
    return any(vehicle.shift is not None for vehicle in problem.exact_types)


def _with_all_roads(problem: Problem, until: float) -> Problem | None:
    """The problem without costs, with detours for its missing roads. None if the clock passes `until`."""
    distances: Matrix | None = Matrix(((0,) * problem.n,) * problem.n)
    if Rule.MAX_DISTANCE in problem.rules:
        distances = _with_detours(road_lengths(problem), problem.distances.decimals, until)
    if distances is None:
        return None
    if problem.times is None:
        return problem.replace(distances=distances)
    durations = _with_detours(driving_times(problem), problem.times.decimals, until)
    return None if durations is None else problem.replace(distances=distances, durations=durations)


def _with_detours(given: Table, decimals: int, until: float) -> Matrix | None:
    """Lengths or times, with a missing road as its shortest detour, or else as the longest road."""
    import numpy as np

    np.fill_diagonal(given, 0)
    present = given < ENDLESS
    detours = given.copy()
    for via in range(len(given)):
        if time.monotonic() >= until:
            return None
        np.minimum(detours, detours[:, via, None] + detours[via], out=detours)
    filled = np.where(present, given, np.where(detours < ENDLESS, detours, given[present].max()))
    return Matrix(tuple(map(tuple, np.minimum(filled, MAX_DISTANCE).tolist())), decimals)
