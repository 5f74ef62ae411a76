"""One batch: Hypothesis draws problems until enough have passed, or shrinks the first that fails."""

import contextlib
import math
import time
from collections.abc import Sequence

import hypothesis

from ctvrp.problem import Problem
from verify import exhaustive
from verify.crosscheck.report import Report
from verify.crosscheck.verdict import judge_race
from verify.engines import Entrant, Race
from verify.fuzz.settings import ORACLE, Settings
from verify.fuzz.tally import Tally, culprits
from verify.strategies import problems

_DRAWS_PER_EXAMPLE = 10
_OPENING_DRAWS = 50
"""Hypothesis opens with its simplest problems. The first batch tries them, and the others skip them."""


def try_problem(problem: Problem, entrants: Sequence[Entrant], time_limit: float) -> Report:
    """Hold engines to the oracle on one problem."""
    with Race(problem, entrants, time_limit) as race:
        truth = exhaustive.solve(problem, time_limit=math.inf)
        for _ in race:
            pass
    return judge_race(race, {ORACLE: truth})


def run_batch(settings: Settings, seed: int, index: int, size: int, deadline: float = math.inf) -> Tally:
    """Try `size` different problems, starting none after `deadline`, which is by `time.time()`."""
    search = _Search(settings, size, deadline)
    draws = size * _DRAWS_PER_EXAMPLE + _OPENING_DRAWS
    search.to_skip = min(draws // 10, _OPENING_DRAWS) if index else 0

    @hypothesis.seed(f"{seed}/{index}")
    @hypothesis.settings(
        max_examples=draws,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(problems(**vars(settings.features)))
    def engines_are_right(problem: Problem) -> None:
        if search.fails(problem):
            raise _Wrong

    with contextlib.suppress(_Wrong, _Enough, hypothesis.errors.Unsatisfiable):
        engines_are_right()
    if search.error is not None:
        raise search.error
    return search.tally


class _Wrong(Exception):
    """What Hypothesis shrinks."""


class _Enough(BaseException):
    """Passes through Hypothesis, and so ends its run."""


class _Search:
    """Runs each problem once: to Hypothesis, even a solver that fails at random then looks steady."""

    def __init__(self, settings: Settings, size: int, deadline: float) -> None:
        self.tally = Tally()
        self.to_skip = 0
        self.error: Exception | None = None
        self._settings = settings
        self._size = size
        self._deadline = deadline
        self._entrants = settings.entrants
        self._known: dict[str, bool] = {}

    def fails(self, problem: Problem) -> bool:
        digest = problem.digest()
        if digest not in self._known:
            try:
                self._known[digest] = self._shrink(problem) if self.tally.failure else self._explore(problem)
            except Exception as error:  # no fault of an engine, so nothing to shrink
                self.error = error
                raise _Enough from None
        return self._known[digest]

    def _explore(self, problem: Problem) -> bool:
        if self.to_skip:
            self.to_skip -= 1
            return False
        if self.tally.examples == self._size:
            raise _Enough
        if time.time() >= self._deadline:
            self.tally.cut_short = True
            raise _Enough
        report = try_problem(problem, self._entrants, self._settings.time_limit)
        self.tally.count(report)
        if guilty := culprits(report):
            self.tally.failure = report
            self._entrants = tuple(one for one in self._entrants if one.name in guilty) or self._entrants
            self._deadline = time.time() + self._settings.shrink_time
        return bool(guilty)

    def _shrink(self, problem: Problem) -> bool:
        assert self.tally.failure is not None
        if time.time() >= self._deadline:
            raise _Enough
        if problem.n > self.tally.failure.problem.n:
            return False
        report = try_problem(problem, self._entrants, self._settings.time_limit)
        if culprits(report) and _size(problem) <= _size(self.tally.failure.problem):
            self.tally.failure = report
        return bool(culprits(report))


def _size(problem: Problem) -> tuple[int, int]:
    deliveries, pickups, capacity, _ = problem.loads
    numbers = sum(map(sum, problem.distances.matrix())) // 2 + sum(deliveries) + sum(pickups) + capacity
    return problem.n, numbers + problem.vehicles
