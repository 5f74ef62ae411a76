"""Where distances are also the durations, their rounding decides which plans are on time.

The real durations lie between two roundings. A plan that is late under the lower is late, and one that is
on time under the upper is on time.
"""

from dataclasses import dataclass
from functools import cached_property

from ctvrp.distances.metrics import Coordinates, Metric
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.numbers import MAX_DECIMALS
from ctvrp.problem import Problem
from ctvrp.rules import Rule
from verify.rounding import computed

EUCLIDEAN = (Metric.EUCLIDEAN, Metric.FLOOR, Metric.CEILING)


@dataclass(frozen=True)
class Bracket(Distances):
    """Durations that are at least the real distances between `points` if `upper`, and else at most."""

    points: Coordinates
    upper: bool
    decimals: int

    def __len__(self) -> int:
        return len(self.points)

    def get(self, i: int, j: int) -> int:
        rounded, margin = self._rule
        return 0 if i == j else max(0, rounded.get(i, j) + margin)

    def reach(self) -> int:
        return self._rule[0].reach() + 1

    @cached_property
    def _rule(self) -> tuple[Coordinates, int]:
        """A rounding, and what to add to it. Exact distances stay so, as arrivals often tie with limits."""
        written, metric = self.points.written, self.points.metric
        if metric in EUCLIDEAN:
            return Coordinates(written, Metric.CEILING if self.upper else Metric.FLOOR, self.decimals), 0
        exact = metric in (Metric.MANHATTAN, Metric.MAXIMUM) and all(
            -int(x.as_tuple().exponent) <= self.decimals for point in written for x in point
        )
        return Coordinates(written, metric, self.decimals), 0 if exact else 1 if self.upper else -1


def timed_by_distances(problem: Problem) -> bool:
    """Whether a plan can be late, with the distances as the durations."""
    return Rule.TIME in problem.rules and (
        problem.durations is None or isinstance(problem.durations, Bracket)
    )


def bracketed(problem: Problem, upper: bool) -> Problem:
    """The problem with such durations, as fine as its times allow, if its computed distances are those."""
    points = computed(problem)
    if points is None or not timed_by_distances(problem):
        return problem
    for decimals in range(MAX_DECIMALS, points.decimals, -1):
        try:
            return problem.replace(durations=Bracket(points, upper, decimals))
        except InputError:
            continue
    return problem.replace(durations=Bracket(points, upper, points.decimals))
