"""When a printed figure stands for an exact cost."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

from ctvrp.distances.metrics import Coordinates
from ctvrp.problem import Problem

Match = Literal["exact", "printed", "summed"]

SUMMED_FROM = 4
_FLOAT_NOISE = Fraction(1, 10**13)
"""A sum of floats, printed in full, is a little off in its last places: 0.30000000000000004."""


def match(problem: Problem, exact_cost: int, stated: Decimal, arcs: int) -> Match | None:
    """How `stated` can be the cost of a plan with so many arcs; None if it cannot.

    "printed" is within half a unit of the figure's own last place. "summed" also needs half a unit
    of the distances' last place for each arc, as when they were added before they were rounded; this
    is allowed only for computed distances with four decimals or more.

    >>> problem = Problem([[0, 1.26], [1.26, 0]], [0, 1], vehicles=1, capacity=1)
    >>> [match(problem, 252, Decimal(text), 2) for text in ("2.520", "2.5", "2.50")]
    ['exact', 'printed', None]
    """
    if not stated.is_finite() or abs(stated.adjusted()) > 100:
        return None
    unit = Fraction(1, 10**problem.decimals)
    error = abs(Fraction(stated) - exact_cost * unit)
    if error == 0:
        return "exact"
    allowance = Fraction(10) ** min(0, int(stated.as_tuple().exponent)) / 2
    if error <= max(allowance, min(exact_cost * unit * _FLOAT_NOISE, unit / 4)):
        return "printed"
    if may_be_summed(problem):
        return "summed" if error <= allowance + arcs * last_place(problem) * unit / 2 else None
    return None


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
