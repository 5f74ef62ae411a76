"""The problem with its distances and durations taken as chosen, or worked out anew."""

from dataclasses import replace
from fractions import Fraction

from ctvrp.problem import Problem, remembering
from ctvrp.quantities.distances.bounds import Bound
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.distances.speed import AtSpeed


def as_held(problem: Problem) -> Problem:
    """An equal problem whose rounding counts as the user's choice."""
    durations = problem.durations
    exact = problem.replace(
        distances=_as_chosen(problem.distances.origin),
        durations=None if durations is None else _as_chosen(durations),
    )
    return remembering(exact, problem.provenance, given={})


def _as_chosen(table: Distances) -> Distances:
    if isinstance(table, Coordinates):
        return Coordinates(table.written, table.metric, table.decimals)
    if isinstance(table, AtSpeed):
        return replace(table, approximate=False)
    return replace(table, error=Fraction(0)) if isinstance(table, Matrix) else table


def durations_of(problem: Problem) -> Distances | None:
    """A problem's durations, before any loosening. None where they are the distances."""
    durations = problem.durations
    if isinstance(durations, Bound):
        durations = durations.rounded
    distances = problem.distances.origin
    if isinstance(durations, Coordinates) and isinstance(distances, Coordinates):  # perhaps rounded otherwise
        same_points = (durations.written, durations.metric) == (distances.written, distances.metric)
        return None if same_points else durations
    return None if durations is distances else durations


def with_points(problem: Problem, points: Coordinates) -> Problem:
    """The problem with its distances computed another way. Durations that come from them follow."""
    durations = durations_of(problem)
    if isinstance(durations, AtSpeed):
        durations = durations.on(points)
    return remembering(problem.replace(distances=points, durations=durations), problem.provenance)
