"""Problems from `verify.strategies` by seed, and Hypothesis's shrinker for one that fails.

The strategy is fed seeded bytes, through `fuzz_one_input`. Left to itself, Hypothesis follows each draw
with near copies of it and mixes in numbers from whatever source files are loaded. This way the problems
are independent of each other, and the same in every process.
"""

import contextlib
import itertools
import random
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import hypothesis
from hypothesis.database import InMemoryExampleDatabase

from ctvrp.problem import Problem
from verify.strategies import Features, problems

_BYTES = 8192
_MOST_MISSES = 500
"""After so many draws in a row that are rejected or not new, the features are taken to allow no more."""


class Draw(NamedTuple):
    """A problem, and all that it takes to draw it again."""

    problem: Problem
    features: Features
    seed: str


class Enough(BaseException):
    """Passes through Hypothesis, and so ends its shrinking."""


class _Wrong(Exception):
    """What Hypothesis shrinks."""


def draws(features: Features, seed: str) -> Iterator[Draw]:
    """Different problems, for as long as there are any. If rules are asked for, each has one in force.

    >>> [draw.problem.n for draw in itertools.islice(draws(Features(4, 4), "a"), 2)]
    [4, 4]
    """
    drawn: list[Problem] = []
    test = _test(features, drawn.append)
    seen = set()
    misses = 0
    for number in itertools.count():
        _feed(test, f"{seed}/{number}")
        misses += 1
        problem = drawn.pop() if drawn else None
        if problem and (problem.rules or not features.rules) and (digest := problem.digest()) not in seen:
            seen.add(digest)
            misses = 0
            yield Draw(problem, features, f"{seed}/{number}")
        elif misses >= _MOST_MISSES:
            return


def simplify(draw: Draw, fails: Callable[[Problem], bool]) -> None:
    """Ask `fails` about ever simpler forms of a failing problem, until none is left or it raises `Enough`.

    No problem is asked about twice, so to Hypothesis even a solver that fails at random looks steady.
    """
    known = {draw.problem.digest(): True}
    errors = []

    def check(problem: Problem) -> None:
        digest = problem.digest()
        if digest not in known:
            try:
                known[digest] = fails(problem)
            except Exception as error:  # no fault of an engine, so nothing to shrink
                errors.append(error)
                raise Enough from None
        if known[digest]:
            raise _Wrong

    test = _test(draw.features, check)
    with contextlib.suppress(_Wrong):
        _feed(test, draw.seed)  # which puts the failure in the test's database
    with contextlib.suppress(_Wrong, Enough):
        test()
    if errors:
        raise errors[0]


def _test(features: Features, check: Callable[[Problem], None]) -> Any:
    @hypothesis.settings(
        phases=[hypothesis.Phase.reuse, hypothesis.Phase.shrink],
        database=InMemoryExampleDatabase(),
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(problems(**vars(features)))
    def engines_are_right(problem: Problem) -> None:
        check(problem)

    return engines_are_right


def _feed(test: Any, seed: str) -> None:
    test.hypothesis.fuzz_one_input(random.Random(seed).randbytes(_BYTES))
