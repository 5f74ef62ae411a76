"""When a printed figure stands for an exact cost."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import UNROUNDED_UNIT, Coordinates
from ctvrp.quantities.numbers import MAX_DECIMALS, ROUNDING_ERROR
from ctvrp.routes.journey import forgone
from ctvrp.routes.leeway import cost_error

Match = Literal["exact", "printed", "summed"]
"""The figure is the cost; or the cost rounds to it; or the cost does before its arcs are rounded."""
Interval = tuple[Fraction, Fraction]
"""The least and the most that a cost is, in a problem's scaled units."""

SUMMED_FROM = 4
"""A figure beside computed distances with this many decimals may be a sum of unrounded ones."""
_FLOAT_NOISE = Fraction(1, 10**13)
"""A sum of floats, printed in full, is a little off in its last places: 0.30000000000000004."""


def match(problem: Problem, exact_cost: int | Fraction, stated: Decimal) -> Match | None:
    """Whether `stated` is the cost exactly, or to half a unit of its own last place; else None.

    >>> problem = Problem([[0, 1.26], [1.26, 0]], [0, 1], vehicles=1, capacity=1)
    >>> [match(problem, 252, Decimal(text)) for text in ("2.520", "2.5", "2.50")]
    ['exact', 'printed', None]
    """
    if not _is_ordinary(stated):
        return None
    unit = Fraction(1, 10**problem.decimals)
    error = abs(Fraction(stated) - exact_cost * unit)
    if error == 0:
        return "exact"
    noise = min(exact_cost * unit * _FLOAT_NOISE, unit / 4)
    return "printed" if error <= max(_last_place_of(stated) / 2, noise) else None


def within(problem: Problem, costs: Interval, stated: Decimal) -> bool:
    """Whether some cost in the interval matches `stated`."""
    if not _is_ordinary(stated):
        return False
    least, most = costs
    nearest = min(max(Fraction(stated) * 10**problem.decimals, least), most)
    return match(problem, nearest, stated) is not None


def pins_down(problem: Problem, costs: Interval, stated: Decimal) -> bool:
    """Whether the interval rounds to `stated`, and to at most one other figure with as many decimals."""
    if not within(problem, costs, stated):
        return False
    step = _last_place_of(stated) * 10**problem.decimals
    lowest, highest = (math.floor(end / step + Fraction(1, 2)) for end in costs)
    return bool(highest - lowest <= 1)


def pricing(
    problem: Problem, routes: Sequence[Sequence[int]], exact_cost: int, stated: Decimal
) -> Match | Literal["near"] | None:
    """How `stated` is the cost of these routes, which have all their roads.

    "near" says that rounding at 6 decimals may be all the difference, so that neither is known.
    """
    if found := match(problem, exact_cost, stated):
        return found
    arcs = sum(len(route) + 1 for route in routes)
    points = computed(problem) if may_be_summed(problem) else None
    if points is None:
        error = cost_error(problem, arcs)
        costs = (exact_cost - error, exact_cost + error)
        if pins_down(problem, costs, stated):
            return "summed"
        return "near" if within(problem, costs, stated) else None
    if within(problem, unrounded_cost(problem, points, routes), stated):
        return "summed"
    finest = _cost_at_finest(problem, points, routes)
    if match(problem, finest, stated):
        return "summed"
    error = arcs * ROUNDING_ERROR * 10**problem.decimals + cost_error(problem, 0)
    return "near" if within(problem, (finest - error, finest + error), stated) else None


def unrounded_cost(problem: Problem, points: Coordinates, routes: Sequence[Sequence[int]]) -> Interval:
    """That of the routes with the real distances between the points."""
    spans = _spans(points, routes)
    unit = UNROUNDED_UNIT * 10**problem.decimals
    prizes = forgone(problem, routes)
    return sum(span[0] for span in spans) * unit + prizes, sum(span[1] for span in spans) * unit + prizes


def _cost_at_finest(problem: Problem, points: Coordinates, routes: Sequence[Sequence[int]]) -> Fraction:
    """With each distance rounded to `MAX_DECIMALS`."""
    step = int(1 / (UNROUNDED_UNIT * 10**MAX_DECIMALS))
    millionths = sum((least + most + step) // (2 * step) for least, most in _spans(points, routes))
    return Fraction(millionths * 10**problem.decimals, 10**MAX_DECIMALS) + forgone(problem, routes)


def _spans(points: Coordinates, routes: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    return [points.unrounded_span(*arc) for route in routes for arc in pairwise((0, *route, 0))]


def _is_ordinary(stated: Decimal) -> bool:
    """Whether it is safe to compute with."""
    return stated.is_finite() and abs(stated.adjusted()) <= 100


def _last_place_of(stated: Decimal) -> Fraction:
    return Fraction(10) ** min(0, -places(stated))


def places(figure: Decimal) -> int:
    """The decimals that a figure shows."""
    return -int(figure.as_tuple().exponent)


def may_be_summed(problem: Problem) -> bool:
    """Whether a figure may have been added up before the distances were rounded."""
    return problem.distances.origin.decimals >= SUMMED_FROM and computed(problem) is not None


def last_place(problem: Problem) -> int:
    """A unit of the distances' last place as an exact cost. It is 1 unless prizes have more decimals."""
    return int(10 ** (problem.decimals - problem.distances.origin.decimals))


def computed(problem: Problem) -> Coordinates | None:
    """The points that the distances are computed from; None if they were given one by one.

    Roads that are missing from the durations turn computed distances into a table.
    """
    given, durations = problem.distances.origin, problem.durations
    if isinstance(given, Coordinates):
        return given
    if durations is None or durations.complete or not isinstance(points := given.places, Coordinates):
        return None
    pairs = ((i, j) for i in range(problem.n) for j in range(problem.n))
    same = points.decimals == given.decimals and all(given.get(*p) in (None, points.get(*p)) for p in pairs)
    return points if same else None
