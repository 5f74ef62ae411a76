"""From the first failure to the smallest that can be had."""

import contextlib
import time
from dataclasses import replace

from ctvrp.problem import Problem
from verify.fuzz.draws import Enough, draws, simplify
from verify.fuzz.search import try_problem
from verify.fuzz.settings import Settings
from verify.fuzz.tally import Tally, culprits

_PATIENCE = 80
"""How many problems in a row may be tried in vain."""


def shrink(tally: Tally, settings: Settings) -> Tally:
    """Replace a tally's failure by ever smaller ones, in place, so that Ctrl-C keeps the best so far.

    A bug seldom survives the loss of a node from the very problem that showed it. So first look for
    fresh failures with fewer nodes, and then let Hypothesis shrink the last one found.
    """
    if tally.failure is None or tally.lead is None:
        return tally
    draw, engines = tally.lead
    smallest = draw.problem
    deadline = time.monotonic() + settings.shrink_time
    patience = _PATIENCE

    def fails(problem: Problem) -> bool:
        nonlocal smallest, patience
        if problem.n > smallest.n:
            return False
        if not patience or time.monotonic() >= deadline:
            raise Enough
        patience -= 1
        report = try_problem(problem, engines, settings)
        if culprits(report) and _size(problem) < _size(smallest):
            tally.failure = report
            smallest = problem
            patience = _PATIENCE
        return bool(culprits(report))

    with contextlib.suppress(Enough):
        while smallest.n > settings.features.min_nodes:
            fewer = draws(replace(settings.features, max_nodes=smallest.n - 1), draw.seed)
            found = next((other for other in fewer if fails(other.problem)), None)
            if found is None:
                break
            draw = found
    if smallest.n > 2 or tally.failure.findings:  # a crash or hang on one customer is plain enough
        patience = _PATIENCE
        simplify(draw, fails)
    return tally


def _size(problem: Problem) -> tuple[int, int, int]:
    """Fewer nodes are simpler, then fewer rules, then smaller numbers."""
    deliveries, pickups, capacity, _ = problem.loads
    roads = sum(1 if length is None else length for row in problem.distances.matrix() for length in row)
    numbers = roads // 2 + sum(deliveries) + sum(pickups) + capacity + problem.vehicles
    numbers += len(problem.required) + (problem.exact_stock or 0) + sum(problem.exact_prizes)
    if (times := problem.times) is not None:
        numbers += sum(filter(None, [*times.service, *times.opens, *times.closes, times.shift]))
        numbers += sum(map(sum, times.durations.matrix(0))) * times.own_durations
    return problem.n, len(problem.rules), numbers
