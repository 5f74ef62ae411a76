"""From the first failure to the smallest that can be had."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import replace

from ctvrp.problem import Problem
from verify.fuzz.draws import Enough, draws, simplify
from verify.fuzz.reductions import smaller_fleets
from verify.fuzz.search import try_problem
from verify.fuzz.settings import Settings
from verify.fuzz.tally import Tally, culprits
from verify.fuzz.traits import needed_traits

_PATIENCE = 80
"""How many problems in a row may be tried in vain."""


def shrink(tally: Tally, settings: Settings) -> Tally:
    """Replace a tally's failure by ever smaller ones, in place, so that Ctrl-C keeps the best so far.

    A bug seldom survives the loss of a node from the very problem that showed it. So first look for
    fresh failures with fewer nodes, and then let Hypothesis shrink the last one found. Last, drop each
    part of its fleet that the failure does not need. Then find the traits that it does need.
    """
    if tally.failure is None or tally.lead is None:
        return tally
    draw, engines = tally.lead
    smallest = draw.problem
    failures = [tally.failure]
    deadline = time.monotonic() + settings.shrink_time
    patience = _PATIENCE

    def try_and_keep(problem: Problem) -> bool:
        """Whether the engines fail on it. If so and it is the smallest yet, it becomes the tally's failure.

        Raises Enough once the patience or the time is used up.
        """
        nonlocal smallest, patience
        if problem.n > smallest.n:
            return False
        if not patience or time.monotonic() >= deadline:
            raise Enough
        patience -= 1
        report = try_problem(problem, engines, settings)
        if not settings.features.infeasible and report.provers and report.exact_cost is None:
            return False  # a part of the fleet was needed, and the solver was promised a plan
        if not culprits(report):
            return False
        failures.append(report)
        if _size(problem) < _size(smallest):
            tally.failure = report
            smallest = problem
            patience = _PATIENCE
        return True

    with contextlib.suppress(Enough):
        while smallest.n > settings.features.min_nodes:
            fewer = draws(replace(settings.features, max_nodes=smallest.n - 1), draw.seed)
            found = next((other for other in fewer if try_and_keep(other.problem)), None)
            if found is None:
                break
            draw = found
    says_enough = smallest.n == 2 and not tally.failure.findings  # a crash or a hang on one customer
    if not says_enough:
        patience = _PATIENCE
        simplify(draw, try_and_keep)
    with contextlib.suppress(Enough):
        patience = _PATIENCE
        while any(map(try_and_keep, _smaller(smallest, settings))):
            pass  # each success has made `smallest` smaller
    if not says_enough:
        deadline = time.monotonic() + settings.shrink_time
        tally.traits = needed_traits([*failures, tally.failure], engines, settings, deadline)
    return tally


def _smaller(problem: Problem, settings: Settings) -> Iterator[Problem]:
    least = settings.features.min_nodes
    return (other for other in smaller_fleets(problem) if other.n >= least and _size(other) < _size(problem))


def _size(problem: Problem) -> tuple[int, int, int, int]:
    """Fewer nodes are simpler, then fewer rules, then a fleet with fewer parts, then smaller numbers."""
    roads = sum(1 if length is None else length for row in problem.distances.matrix() for length in row)
    numbers = roads // 2 + problem.vehicles + len(problem.required) + sum(problem.exact_prizes)
    for kind in problem.load_kinds:
        numbers += sum(kind.deliveries) + sum(kind.pickups) + sum(kind.capacities) + (kind.stock or 0)
    parts = len(problem.load_kinds)
    for vehicle in problem.vehicle_types:
        limits = (vehicle.max_distance, vehicle.max_stops, vehicle.allowed, vehicle.window, vehicle.shift)
        parts += 1 + sum(limit is not None for limit in limits)
        parts += sum(map(bool, (vehicle.start, vehicle.end, vehicle.open, vehicle.fixed_cost)))
        if vehicle.cost_per_distance != 1:
            parts += 1
    for exact in problem.exact_types:
        numbers += exact.fixed_cost + exact.rate + (exact.max_distance or 0)
    if (times := problem.times) is not None:
        numbers += sum(filter(None, [*times.service, *times.opens, *times.closes, times.shift]))
        if times.own_durations:
            numbers += sum(map(sum, times.durations.matrix(0)))
    return problem.n, len(problem.rules), parts, numbers
