"""When a printed figure stands for an exact cost.

An exact cost is in the problem's scaled units, so with 2 decimals 52461 means 524.61. A printed figure is a
`Decimal` in the user's units. It stands for every cost within half a unit of its own last place.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import UNROUNDED_UNIT, Coordinates
from ctvrp.quantities.numbers import MAX_DECIMALS, ROUNDING_ERROR
from ctvrp.routes.journey import forgone
from ctvrp.routes.leeway import Route, Types, driven_by, legs_of, plan_error

Match = Literal["exact", "printed", "summed"]
"""How a figure fits a cost.

With "exact" it is the cost, and with "printed" the cost rounds to it. With "summed" the cost rounds to it
only if the distances are added up before they are rounded.
"""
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


def matches_interval(problem: Problem, costs: Interval, stated: Decimal) -> bool:
    """Whether some cost in the interval matches `stated`."""
    if not _is_ordinary(stated):
        return False
    least, most = costs
    nearest = min(max(Fraction(stated) * 10**problem.decimals, least), most)
    return match(problem, nearest, stated) is not None


def pins_down(problem: Problem, costs: Interval, stated: Decimal) -> bool:
    """Whether the interval rounds to `stated`, and to at most one other figure with as many decimals."""
    if not matches_interval(problem, costs, stated):
        return False
    step = _last_place_of(stated) * 10**problem.decimals
    lowest, highest = (math.floor(end / step + Fraction(1, 2)) for end in costs)
    return bool(highest - lowest <= 1)


def match_routes(
    problem: Problem, routes: Sequence[Route], exact_cost: int, stated: Decimal, types: Types = None
) -> Match | Literal["near"] | None:
    """How `stated` fits the cost of these routes, which have all their roads; None if it does not.

    "near" means that it does not fit, but that our rounding at 6 decimals may be all the difference. The
    figure can then be called neither right nor wrong.
    """
    if found := match(problem, exact_cost, stated):
        return found
    points = coordinates_of(problem) if may_be_summed(problem) else None
    if points is None:
        error = plan_error(problem, routes, types, problem.distances.error)
        costs = (exact_cost - error, exact_cost + error)
        if pins_down(problem, costs, stated):
            return "summed"
        return "near" if matches_interval(problem, costs, stated) else None
    if matches_interval(problem, unrounded_cost(problem, points, routes, types), stated):
        return "summed"
    finest = _cost_with(problem, routes, types, lambda i, j: _at_finest(points, i, j))
    if match(problem, finest, stated):
        return "summed"
    error = plan_error(problem, routes, types, ROUNDING_ERROR)
    return "near" if matches_interval(problem, (finest - error, finest + error), stated) else None


def unrounded_cost(
    problem: Problem, points: Coordinates, routes: Sequence[Route], types: Types = None
) -> Interval:
    """An interval that holds the routes' cost with the real distances between the points."""
    least = _cost_with(problem, routes, types, lambda i, j: points.unrounded_span(i, j)[0])
    most = _cost_with(problem, routes, types, lambda i, j: points.unrounded_span(i, j)[1])
    return least, most


def _at_finest(points: Coordinates, i: int, j: int) -> int:
    """The distance rounded to `MAX_DECIMALS`, in units of `UNROUNDED_UNIT`."""
    step = int(1 / (UNROUNDED_UNIT * 10**MAX_DECIMALS))
    least, most = points.unrounded_span(i, j)
    return (least + most + step) // (2 * step) * step


def _cost_with(
    problem: Problem, routes: Sequence[Route], types: Types, distance: Callable[[int, int], int]
) -> Fraction:
    """The routes' scaled cost with other distances, which count in units of `UNROUNDED_UNIT`."""
    unit = UNROUNDED_UNIT * 10**problem.distances.decimals
    cost = Fraction(forgone(problem, routes))
    for route, position in driven_by(routes, types):
        vehicle = problem.exact_types[position]
        length = sum(distance(*leg) for leg in legs_of(vehicle, route))
        cost += vehicle.fixed_cost + vehicle.rate * length * unit
    return cost


def _is_ordinary(stated: Decimal) -> bool:
    """Whether the figure is finite, and not so large or small that a fraction of it would be vast."""
    return stated.is_finite() and abs(stated.adjusted()) <= 100


def _last_place_of(stated: Decimal) -> Fraction:
    """A unit of the figure's last place: 0.01 for 524.61. It is never more than 1."""
    return Fraction(10) ** min(0, -decimals_shown(stated))


def is_within_factor_of_two(figure: Decimal, cost: Decimal) -> bool:
    """Whether the figure is more than half of the cost, and less than twice. It may then be in its unit."""
    return cost < 2 * figure < 4 * cost


def decimals_shown(figure: Decimal) -> int:
    """The decimals that a figure shows."""
    return -int(figure.as_tuple().exponent)


def may_be_summed(problem: Problem) -> bool:
    """Whether a figure may have been added up before the distances were rounded."""
    return problem.distances.origin.decimals >= SUMMED_FROM and coordinates_of(problem) is not None


def last_place(problem: Problem) -> int:
    """What a unit of the distances' last place costs at the highest rate, as an exact cost."""
    return max(last_places(problem))


def last_places(problem: Problem) -> list[int]:
    """The same for each vehicle type. It is 1 unless other figures have more decimals, or a rate is not 1."""
    distances = problem.distances
    unit = int(10 ** (distances.decimals - distances.origin.decimals))
    return [vehicle.rate * unit for vehicle in problem.exact_types]


def coordinates_of(problem: Problem) -> Coordinates | None:
    """The points that the distances are computed from; None if they were given one by one.

    Roads that are missing from the durations turn computed distances into a table. Such a table still
    counts, if every road that it has agrees with its points.
    """
    given = problem.distances.origin
    durations = problem.durations
    if isinstance(given, Coordinates):
        return given
    if durations is None or durations.complete:
        return None
    points = given.places
    if not isinstance(points, Coordinates) or points.decimals != given.decimals:
        return None
    pairs = ((i, j) for i in range(problem.n) for j in range(problem.n))
    same = all(given.get(i, j) in (None, points.get(i, j)) for i, j in pairs)
    return points if same else None
