"""One seeded run of Hypothesis over problems, which can be repeated at no cost."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field

import hypothesis

from ctvrp.problem import Problem
from verify.strategies import Features, problems

_MOST_DRAWS = 2000


class Enough(BaseException):
    """Passes through Hypothesis, and so ends a run."""


class _Wrong(Exception):
    """What Hypothesis shrinks."""


@dataclass(frozen=True)
class Hunt:
    """`known` says of each problem so far whether it failed, by digest.

    No problem is tried twice, so to Hypothesis even a solver that fails at random looks steady.
    """

    features: Features
    seed: str
    known: dict[str, bool] = field(default_factory=dict)

    def run(self, fails: Callable[[Problem], bool], *, shrink: bool = False) -> None:
        """Draw problems until one `fails`, or that raises `Enough`; then go on to `shrink` it, if asked."""
        errors = []

        @hypothesis.seed(self.seed)
        @hypothesis.settings(
            max_examples=_MOST_DRAWS,
            phases=[hypothesis.Phase.generate, *[hypothesis.Phase.shrink] * shrink],
            database=None,
            deadline=None,
            derandomize=False,
            print_blob=False,
            report_multiple_bugs=False,
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(problems(**vars(self.features)))
        def engines_are_right(problem: Problem) -> None:
            digest = problem.digest()
            if digest not in self.known:
                try:
                    self.known[digest] = fails(problem)
                except Exception as error:  # no fault of an engine, so nothing to shrink
                    errors.append(error)
                    raise Enough from None
            if self.known[digest]:
                raise _Wrong

        with contextlib.suppress(_Wrong, Enough, hypothesis.errors.Unsatisfiable):
            engines_are_right()
        if errors:
            raise errors[0]
