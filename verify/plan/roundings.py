"""The same points with their distances worked out in the other ways that people use."""

from collections.abc import Iterator
from typing import NamedTuple

from ctvrp.display import counted
from ctvrp.distances.metrics import Coordinates, Metric
from ctvrp.errors import InputError
from ctvrp.numbers import MAX_DECIMALS
from ctvrp.problem import Problem

_EUCLIDEAN = (Metric.EUCLIDEAN, Metric.FLOOR, Metric.CEILING)


class Rounding(NamedTuple):
    """A problem that differs only in its distances. `words` complete "with ..."."""

    problem: Problem
    words: str


def rerounded(problem: Problem, decimals: int, metric: Metric | None = None) -> Problem | None:
    """The problem with so many decimals; None if its distances are not computed, or would be too large."""
    given = problem.distances
    if not isinstance(given, Coordinates):
        return None
    if metric is None:
        metric = Metric.EUCLIDEAN if given.metric in _EUCLIDEAN and decimals else given.metric
    try:
        return problem.replace(distances=Coordinates(given.written, metric, decimals))
    except InputError:
        return None


def other_roundings(problem: Problem) -> Iterator[Rounding]:
    """The usual alternatives to the problem's own rule, the likeliest first."""
    given = problem.distances
    if not isinstance(given, Coordinates):
        return
    own = Metric.EUCLIDEAN if given.metric in _EUCLIDEAN else given.metric
    rules = [(own, decimals) for decimals in (0, MAX_DECIMALS, 4, 2, 1, 3)]
    if own is Metric.EUCLIDEAN:
        rules += [(Metric.FLOOR, 0), (Metric.FLOOR, 1), (Metric.CEILING, 0)]
    elif own in (Metric.GEO, Metric.ATT):
        rules += [(Metric.EUCLIDEAN, 0), (Metric.EUCLIDEAN, MAX_DECIMALS)]
    for metric, decimals in rules:
        if (metric, decimals) != (given.metric, given.decimals) and (
            other := rerounded(problem, decimals, metric)
        ):
            flags = f"--decimals {decimals}" + (f" --metric {metric}" if metric != given.metric else "")
            planar = "planar " if metric is Metric.EUCLIDEAN and own is not metric else ""
            yield Rounding(other, f"{_words(metric, decimals, planar)} ({flags})")


def rounding_text(problem: Problem, unrounded: bool = False) -> str:
    """How the distances come from the coordinates, as in "euclidean distances rounded to 2 decimals"."""
    given = problem.distances
    assert isinstance(given, Coordinates)
    metric = Metric.EUCLIDEAN if given.metric in _EUCLIDEAN else given.metric
    return (
        f"unrounded {metric} distances" if unrounded else f"{metric} {_rounded(given.metric, given.decimals)}"
    )


def _words(metric: Metric, decimals: int, planar: str) -> str:
    return f"unrounded {planar}distances" if decimals == MAX_DECIMALS else planar + _rounded(metric, decimals)


def _rounded(metric: Metric, decimals: int) -> str:
    way = {Metric.FLOOR: " down", Metric.CEILING: " up"}.get(metric, "")
    return f"distances rounded{way} to {counted(decimals, 'decimal') if decimals else 'whole numbers'}"
