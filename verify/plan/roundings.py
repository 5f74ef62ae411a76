"""The same points with their distances worked out in the other ways that people use."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ctvrp.display import counted, route_length
from ctvrp.distances.metrics import Coordinates, Metric
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.io.assembly.speed import AtSpeed
from ctvrp.journey import forgone
from ctvrp.numbers import MAX_DECIMALS
from ctvrp.problem import Problem
from ctvrp.result import Routes
from verify.plan.real_times import EUCLIDEAN, Bracket
from verify.rounding import computed


class Rounding(NamedTuple):
    """A problem that differs only in its distances. `words` complete "with ..."."""

    problem: Problem
    words: str


def cost_of(problem: Problem, routes: Routes) -> int:
    """The length of routes that have all their roads, plus the prizes of the unserved."""
    return sum(route_length(problem, route) for route in routes) + forgone(problem, routes)


def rerounded(problem: Problem, decimals: int, metric: Metric | None = None) -> Problem | None:
    """The problem with so many decimals; None if its distances are not computed, or would be too large."""
    given = computed(problem)
    if given is None:
        return None
    if metric is None:
        metric = Metric.EUCLIDEAN if given.metric in EUCLIDEAN and decimals else given.metric
    try:
        points = Coordinates(given.written, metric, decimals)
        return problem.replace(distances=points, durations=_following(problem.durations, points))
    except InputError:
        return None


def _following(durations: Distances | None, distances: Distances) -> Distances | None:
    """Durations that come from the distances change with them."""
    if not isinstance(durations, AtSpeed):
        return None if isinstance(durations, Bracket) else durations
    if isinstance(durations.roads, AtSpeed):  # a change of unit
        return replace(durations, roads=_following(durations.roads, distances) or distances)
    pace = durations.pace * Fraction(10) ** (durations.roads.decimals - distances.decimals)
    return replace(durations, roads=distances, pace=pace)


def other_roundings(problem: Problem) -> Iterator[Rounding]:
    """The usual alternatives to the problem's own rule, the likeliest first."""
    given = computed(problem)
    if given is None:
        return
    own = Metric.EUCLIDEAN if given.metric in EUCLIDEAN else given.metric
    rules = [(own, decimals) for decimals in (0, MAX_DECIMALS, 4, 2, 1, 3)]
    if own is Metric.EUCLIDEAN:
        rules += [(Metric.FLOOR, 0), (Metric.FLOOR, 1), (Metric.CEILING, 0)]
    elif own in (Metric.GEO, Metric.ATT):
        rules += [(Metric.EUCLIDEAN, 0), (Metric.EUCLIDEAN, MAX_DECIMALS)]
    for metric, decimals in rules:
        if (metric, decimals) != (given.metric, given.decimals) and (
            other := rerounded(problem, decimals, metric)
        ):
            flags = rounding_flags(problem, other)
            planar = "planar " if metric is Metric.EUCLIDEAN and own is not metric else ""
            yield Rounding(other, f"{_words(metric, decimals, planar)} ({flags})")


def rounding_flags(problem: Problem, other: Problem) -> str:
    """Those that give the instance of `problem` the distances of `other`."""
    own, given = computed(problem), computed(other)
    assert own is not None and given is not None
    return f"--decimals {given.decimals}" + f" --metric {given.metric}" * (given.metric != own.metric)


def rounding_text(given: Coordinates, unrounded: bool = False) -> str:
    """How the distances come from the coordinates, as in "euclidean distances rounded to 2 decimals"."""
    metric = Metric.EUCLIDEAN if given.metric in EUCLIDEAN else given.metric
    return (
        f"unrounded {metric} distances" if unrounded else f"{metric} {_rounded(given.metric, given.decimals)}"
    )


def _words(metric: Metric, decimals: int, planar: str) -> str:
    return f"unrounded {planar}distances" if decimals == MAX_DECIMALS else planar + _rounded(metric, decimals)


def _rounded(metric: Metric, decimals: int) -> str:
    way = {Metric.FLOOR: " down", Metric.CEILING: " up"}.get(metric, "")
    return f"distances rounded{way} to {counted(decimals, 'decimal') if decimals else 'whole numbers'}"
