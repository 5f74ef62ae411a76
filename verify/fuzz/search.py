"""One batch: Hypothesis draws problems until enough have passed, or one fails."""

import itertools
import math
import time
from collections.abc import Sequence

from ctvrp.problem import Problem
from verify import exhaustive
from verify.crosscheck.report import Report
from verify.crosscheck.verdict import judge_race
from verify.engines import Entrant, Race
from verify.fuzz.hunt import Enough, Hunt
from verify.fuzz.settings import ORACLE, Settings
from verify.fuzz.tally import Tally, culprits

_OPENING_DRAWS = 50
"""Hypothesis opens with its simplest problems. The first batch tries them, and the others skip them."""


def try_problem(problem: Problem, entrants: Sequence[Entrant], time_limit: float) -> Report:
    """Hold engines to the oracle on one problem, whose nodes get the ids that a saved copy would have."""
    problem = problem.replace(name="fuzz", ids=range(1, problem.n + 1), labels=None)
    with Race(problem, entrants, time_limit) as race:
        truth = exhaustive.solve(problem, time_limit=math.inf)
        for _ in race:
            pass
    return judge_race(race, {ORACLE: truth})


def run_batch(settings: Settings, seed: int, index: int, size: int, deadline: float = math.inf) -> Tally:
    """Try `size` different problems, starting none after `deadline`, which is by `time.time()`."""
    tally = Tally()
    skipped = itertools.count()
    last: Problem | None = None

    def explore(problem: Problem) -> bool:
        nonlocal last
        if (index and next(skipped) < _OPENING_DRAWS) or (last is not None and _alike(problem, last)):
            return False
        last = problem
        if tally.examples == size or time.time() >= deadline:
            tally.cut_short = tally.examples < size
            raise Enough
        report = try_problem(problem, settings.entrants, settings.time_limit)
        tally.count(report)
        tally.failure = report if culprits(report) else None
        return tally.failure is not None

    hunt = Hunt(settings.features, f"{seed}/{index}")
    hunt.run(explore)
    if tally.failure is not None:
        tally.hunt = hunt
    return tally


def _alike(one: Problem, other: Problem) -> bool:
    """Hypothesis follows a draw with near copies of it. An engine's time is better spent on a new one."""
    return one.distances == other.distances or one.loads.deliveries == other.loads.deliveries
