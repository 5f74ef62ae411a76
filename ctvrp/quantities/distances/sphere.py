"""Great-circle distances, rounded half up in a way that no platform's floats can change."""

import math
from decimal import Decimal, localcontext

PI = Decimal("3.14159265358979323846264338327950288419716939937510582097494")

Place = tuple[Decimal, Decimal]
"""Latitude and longitude in radians."""

_DOUBT = 1e-13
"""In radians: a hundred times the error of `_angle`."""


def great_circle(a: Place, b: Place, radius: Decimal) -> int:
    """The length of the shorter arc between two places, rounded half up to a whole number.

    Floats settle all but the lengths within a hair of a half. Those are settled to 50 digits.

    >>> great_circle((Decimal(0), Decimal(0)), (Decimal(0), PI / 2), Decimal(1000))
    1571
    """
    size = float(radius)
    length = size * _angle(float(a[0]), float(b[0]), float(a[1]) - float(b[1]))
    below = math.floor(length)
    if abs(length - below - 0.5) > _DOUBT * size:
        return round(length)
    with localcontext(prec=60):
        across = _cosine(a[1] - b[1])
        cosine = ((1 + across) * _cosine(a[0] - b[0]) - (1 - across) * _cosine(a[0] + b[0])) / 2
        return below + (cosine <= _cosine((below + Decimal("0.5")) / radius))


def great_circle_span(a: Place, b: Place, radius: Decimal) -> tuple[int, int]:
    """Two whole numbers between which the same length lies."""
    if a == b:
        return 0, 0
    size = float(radius)
    length = size * _angle(float(a[0]), float(b[0]), float(a[1]) - float(b[1]))
    return max(0, math.floor(length - _DOUBT * size)), math.ceil(length + _DOUBT * size)


def _angle(first: float, second: float, across: float) -> float:
    """The angle between two latitudes, `across` apart in longitude; as accurate near 0 as near pi."""
    sin1 = math.sin(first)
    cos1 = math.cos(first)
    sin2 = math.sin(second)
    cos2 = math.cos(second)
    along = cos2 * math.cos(across)
    sine = math.hypot(cos2 * math.sin(across), cos1 * sin2 - sin1 * along)
    return math.atan2(sine, sin1 * sin2 + cos1 * along)


def _cosine(angle: Decimal) -> Decimal:
    """By its power series, which 60 terms exhaust for angles of up to two full turns."""
    total = term = Decimal(1)
    for k in range(2, 121, 2):
        term *= -angle * angle / (k * (k - 1))
        total += term
    return total
