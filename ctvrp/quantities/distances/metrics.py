"""Distances computed on demand from coordinates, and rounded exactly."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Context, Decimal, localcontext
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ctvrp.errors import InputError
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.distances.sphere import PI, Place, great_circle, great_circle_span
from ctvrp.quantities.numbers import MAX_DECIMALS, MAX_DISTANCE, Number, signed

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

EARTH_RADIUS = Decimal(6371)
"""The mean radius in km."""
FINE_DECIMALS = 4
"""Of distances that have no rounding rule of their own."""
COORDINATE_PLACES = 30
"""Coordinates count to this many decimals."""

_GEO_RADIUS = Decimal("6378.388")
_GEO_PI = Decimal("3.141592")
_GEO_ERROR = 1e-3
"""In km: more than TSPLIB's formula in doubles loses, for places that are close together."""
_MANY_POINTS = 30
"""Fewer are quicker in integers than in floats."""
_SPAN_DECIMALS = 18
"""Unrounded lengths are worked out to this many, which is more than a float can print."""
UNROUNDED_UNIT = Fraction(1, 10**_SPAN_DECIMALS)
_WIDE = Context(prec=60)


class Metric(StrEnum):
    """How two points give a distance. It is rounded half up unless said otherwise."""

    EUCLIDEAN = "euclidean"
    CEILING = "ceiling"
    """Euclidean, rounded up."""
    FLOOR = "floor"
    """Euclidean, rounded down."""
    MANHATTAN = "manhattan"
    MAXIMUM = "maximum"
    ATT = "att"
    """TSPLIB's pseudo-Euclidean distance, which is rounded up when there are no decimals."""
    GEO = "geo"
    """TSPLIB's km between places given as degrees.minutes; cut, plus one, when there are no decimals."""
    HAVERSINE = "haversine"
    """Great-circle km between places given as latitude and longitude in degrees."""

    @property
    def geographic(self) -> bool:
        return self in (Metric.GEO, Metric.HAVERSINE)


@dataclass(frozen=True, init=False)
class Coordinates(Distances):
    """Points in two or three dimensions, by position, and the rule that gives their distances.

    `written` holds the coordinates exactly as given, and `points` the same as floats for drawing.
    `approximate` says that nobody asked for the rounding, so that the distances stand for unrounded ones.
    Planar distances are worked out in integers, so a half is a half:

    >>> Coordinates([(0, 0), (0.87, 1.16)], "euclidean", decimals=1).between(0, 1)  # 1.45
    15
    """

    written: tuple[tuple[Decimal, ...], ...] = field(repr=False)
    metric: Metric
    decimals: int
    approximate: bool = field(repr=False, compare=False)

    def __init__(
        self,
        points: Iterable[Iterable[Number]],
        metric: Metric | str = Metric.EUCLIDEAN,
        decimals: int = 0,
        *,
        approximate: bool = False,
    ) -> None:
        if metric not in tuple(Metric):
            raise InputError(f'The metric is "{metric}"; choose from {", ".join(Metric)}.')
        decimals = check_decimals(decimals)
        written = tuple(tuple(Decimal(signed(x, "A coordinate")) for x in point) for point in points)
        object.__setattr__(self, "written", written)
        object.__setattr__(self, "metric", Metric(metric))
        object.__setattr__(self, "decimals", decimals)
        object.__setattr__(self, "approximate", approximate)
        sizes = {len(point) for point in written}
        if sizes != {2} and (sizes != {3} or self.geographic):
            raise InputError(f"Every point needs two coordinates{'' if self.geographic else ', or three'}.")
        if self.metric is Metric.HAVERSINE:
            for latitude, longitude in written:
                check_on_earth(latitude, longitude, "A point")
        if self.reach() > MAX_DISTANCE:
            raise InputError(
                f"The points are too far apart for the limit of {MAX_DISTANCE:.0e} on a distance scaled "
                "to a whole number; use a larger unit or fewer decimals."
            )

    @property
    def geographic(self) -> bool:
        """Whether `points` are (latitude, longitude) in degrees."""
        return self.metric.geographic

    @property
    def unit(self) -> str | None:
        return "km" if self.geographic else None

    @property
    def places(self) -> Coordinates:
        return self

    @cached_property
    def points(self) -> tuple[tuple[float, ...], ...]:
        convert = _degrees if self.metric is Metric.GEO else Decimal
        return tuple(tuple(float(convert(x)) for x in point) for point in self.written)

    def __len__(self) -> int:
        return len(self.written)

    def get(self, i: int, j: int) -> int:
        if i == j:
            return 0
        if self.geographic:
            return self._on_sphere(min(i, j), max(i, j))
        grid = self._grid[0]
        return self._in_space(grid[i], [grid[j]])[0]

    @property
    def error(self) -> Fraction:
        return Fraction(1, 2 * 10**self.decimals) if self.approximate else Fraction(0)

    def span(self, i: int, j: int) -> tuple[int, int]:
        return self.unrounded_span(i, j) if self.approximate else super().span(i, j)

    @property
    def span_unit(self) -> Fraction:
        return UNROUNDED_UNIT if self.approximate else super().span_unit

    def unrounded_span(self, i: int, j: int) -> tuple[int, int]:
        """The least and the most that the unrounded distance is, in units of `UNROUNDED_UNIT`.

        The two are equal where the distance has few decimals, as arrivals often tie with their limits.
        """
        if self.geographic:
            radius = self._radius.scaleb(_SPAN_DECIMALS - self.decimals, _WIDE)
            return great_circle_span(self._radians[i], self._radians[j], radius)
        grid, steps = self._span_grid
        gaps = [abs(a - b) for a, b in zip(grid[i], grid[j], strict=True)]
        if self.metric in (Metric.MANHATTAN, Metric.MAXIMUM):
            length = sum(gaps) if self.metric is Metric.MANHATTAN else max(gaps)
            return length // steps, -(-length // steps)
        square = sum(gap * gap for gap in gaps)
        divisor = steps * steps * (10 if self.metric is Metric.ATT else 1)
        least = math.isqrt(square // divisor)
        return least, least if least * least * divisor == square else least + 1

    def array(self) -> NDArray[np.int64]:
        """Floats settle all but the lengths within a hair of another rounding."""
        import numpy as np

        from ctvrp.quantities.distances import estimates

        metric = self.metric
        whole = self.decimals == 0
        if len(self) < _MANY_POINTS:
            return super().array()
        if self.geographic:
            lengths, error = estimates.on_sphere(np.array(self._radians, float), float(self._radius))
        else:
            grid = np.array(self._grid[0], object)
            unit = self._grid[1]
            order = {Metric.MANHATTAN: 1, Metric.MAXIMUM: math.inf}.get(metric, 2)
            lengths, error = estimates.in_space(((grid - grid[0]) / unit).astype(float), order)
            lengths /= math.sqrt(10) if metric is Metric.ATT else 1
        up = metric is Metric.CEILING or (whole and metric in (Metric.ATT, Metric.GEO))
        error += _GEO_ERROR * (whole and metric is Metric.GEO)
        table, doubtful = estimates.rounded(
            lengths, error, "up" if up else "down" if metric is Metric.FLOOR else "half up"
        )
        for i, j in doubtful:
            table[i, j] = table[j, i] = self.get(i, j)
        return table

    def _table(self) -> list[list[int | None]]:
        if self.geographic:
            return super()._table()
        grid = self._grid[0]
        rows: list[list[int | None]] = [[*self._in_space(point, grid[:i]), 0] for i, point in enumerate(grid)]
        for i, row in enumerate(rows):
            row.extend([below[i] for below in rows[i + 1 :]])
        return rows

    def reach(self) -> int:
        """A scaled distance that none exceeds, found without looking at pairs."""
        if self.geographic:
            return 20_040 * int(10**self.decimals)
        axes = list(zip(*self._grid[0], strict=True))
        return self._in_space(tuple(map(min, axes)), [tuple(map(max, axes))])[0]

    @cached_property
    def _grid(self) -> tuple[list[tuple[int, ...]], int]:
        return self._grid_for(self.decimals)

    @cached_property
    def _span_grid(self) -> tuple[list[tuple[int, ...]], int]:
        return self._grid_for(_SPAN_DECIMALS)

    def _grid_for(self, decimals: int) -> tuple[list[tuple[int, ...]], int]:
        """The points as triples of integers, and how many of their steps make 10 ** -decimals."""
        finest = max(-int(x.as_tuple().exponent) for point in self.written for x in point)
        places = max(decimals, min(finest, COORDINATE_PLACES))
        grid = [(*(round(x.scaleb(places, _WIDE)) for x in point), 0)[:3] for point in self.written]
        return grid, 10 ** (places - decimals)

    def _in_space(self, start: tuple[int, ...], ends: list[tuple[int, ...]]) -> list[int]:
        """From one grid point to others. Half up, a length d gives (floor(2 d) + unit) // (2 unit)."""
        x, y, z = start
        unit = self._grid[1]
        isqrt = math.isqrt
        if self.metric in (Metric.MANHATTAN, Metric.MAXIMUM):
            gaps = [(abs(x - a), abs(y - b), abs(z - c)) for a, b, c in ends]
            lengths = map(sum, gaps) if self.metric is Metric.MANHATTAN else map(max, gaps)
            return [(2 * length + unit) // (2 * unit) for length in lengths]
        squares = [(x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c) for a, b, c in ends]
        if self.metric is Metric.FLOOR:
            return [isqrt(square) // unit for square in squares]
        divisor = 10 if self.metric is Metric.ATT else 1
        if self.metric is Metric.CEILING or (self.metric is Metric.ATT and self.decimals == 0):
            return [isqrt((square - 1) // divisor) // unit + 1 if square else 0 for square in squares]
        return [(isqrt(4 * square // divisor) + unit) // (2 * unit) for square in squares]

    @cached_property
    def _radians(self) -> list[Place]:
        with localcontext(_WIDE):
            if self.metric is Metric.GEO:
                angles = [[_GEO_PI * _degrees(x) / 180 % (2 * PI) for x in point] for point in self.written]
            else:
                angles = [[PI * x / 180 for x in point] for point in self.written]
        return [(latitude, longitude) for latitude, longitude in angles]

    def _on_sphere(self, i: int, j: int) -> int:
        if self.metric is Metric.GEO and self.decimals == 0:
            return _tsplib_geo(self.written[i], self.written[j])
        return great_circle(self._radians[i], self._radians[j], self._radius)

    @property
    def _radius(self) -> Decimal:
        return (_GEO_RADIUS if self.metric is Metric.GEO else EARTH_RADIUS).scaleb(self.decimals, _WIDE)


def check_decimals(decimals: int) -> int:
    """The number of decimals, if distances can be rounded to it."""
    if decimals not in range(MAX_DECIMALS + 1):
        raise InputError(f"The decimals are {decimals}; choose a whole number from 0 to {MAX_DECIMALS}.")
    return int(decimals)


def check_on_earth(latitude: Decimal, longitude: Decimal, where: str) -> None:
    """Refuse what is no latitude and longitude in degrees. Longitudes may run to 360."""
    if not -90 <= latitude <= 90:
        raise InputError(f"{where} has latitude {latitude}, outside -90 to 90; are the coordinates swapped?")
    if not -180 <= longitude <= 360:
        raise InputError(f"{where} has longitude {longitude}, outside -180 to 360; give it in degrees.")


def _degrees(written: Decimal) -> Decimal:
    """From TSPLIB's degrees.minutes. The degrees are cut toward zero, as the TSPLIB FAQ does."""
    with localcontext(_WIDE):
        return int(written) + 5 * (written - int(written)) / 3


def _tsplib_geo(a: tuple[Decimal, ...], b: tuple[Decimal, ...]) -> int:
    """TSPLIB95 defines this distance by a computation in doubles, so this follows it step by step."""
    lat1, lon1, lat2, lon2 = (
        float(_GEO_PI) * (int(x) + 5.0 * (x - int(x)) / 3.0) / 180.0 for x in map(float, (*a, *b))
    )
    q1 = math.cos(lon1 - lon2)
    q2 = math.cos(lat1 - lat2)
    q3 = math.cos(lat1 + lat2)
    cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
    return int(float(_GEO_RADIUS) * math.acos(max(-1.0, min(1.0, cosine))) + 1.0)
