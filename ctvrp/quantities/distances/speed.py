"""Durations from distances and a speed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ctvrp.quantities.distances.source import MISSING, Distances

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MANY_NODES = 100
"""Fewer are not worth importing numpy."""


@dataclass(frozen=True)
class AtSpeed(Distances):
    """Each road's length times `pace`, rounded half up. Both are scaled, and it is computed on demand.

    `approximate` says that the times stand for unrounded ones.
    """

    roads: Distances
    pace: Fraction
    unit: str | None = field(default="min", compare=False)
    decimals: int = 2
    approximate: bool = field(default=True, compare=False)

    @classmethod
    def in_minutes(cls, roads: Distances, units_an_hour: Fraction) -> AtSpeed:
        return cls(roads, 6000 / (units_an_hour * 10**roads.decimals))

    def __len__(self) -> int:
        return len(self.roads)

    def get(self, i: int, j: int) -> int | None:
        length = self.roads.get(i, j)
        return length and self._time(length)

    def array(self) -> NDArray[np.int64]:
        lengths = self.roads.array()
        above, below = self.pace.as_integer_ratio()
        wide = 2 * (self.roads.reach() + 1) * above + 2 * below >= 1 << 63
        times = (2 * above * (lengths.astype(object) if wide else lengths) + below) // (2 * below)
        times[lengths == MISSING] = MISSING
        return times.astype("int64")

    def reach(self) -> int:
        return self._time(self.roads.reach())

    @cached_property
    def symmetric(self) -> bool:
        pairs = ((i, j) for i in range(len(self)) for j in range(i))
        return self.roads.symmetric or all(self.get(i, j) == self.get(j, i) for i, j in pairs)

    @property
    def complete(self) -> bool:
        return self.roads.complete

    @property
    def error(self) -> Fraction:
        if not self.approximate:
            return Fraction(0)
        own = Fraction(0) if self.pace.denominator == 1 else Fraction(1, 2 * 10**self.decimals)
        return own + self.roads.error * self._time_per_length

    def span(self, i: int, j: int) -> tuple[int, int]:
        return self.roads.span(i, j) if self.approximate else super().span(i, j)

    @property
    def span_unit(self) -> Fraction:
        return self.roads.span_unit * self._time_per_length if self.approximate else super().span_unit

    @property
    def spans_symmetric(self) -> bool:
        return self.roads.spans_symmetric

    @property
    def _time_per_length(self) -> Fraction:
        """The pace in the user's units."""
        return self.pace * Fraction(10) ** (self.roads.decimals - self.decimals)

    def on(self, roads: Distances) -> AtSpeed:
        """The same speed on other distances."""
        if isinstance(self.roads, AtSpeed):  # this one only changes the unit of time
            return replace(self, roads=self.roads.on(roads))
        pace = self.pace * Fraction(10) ** (self.roads.decimals - roads.decimals)
        return replace(self, roads=roads, pace=pace)

    def _table(self) -> list[list[int | None]]:
        if len(self) < _MANY_NODES:
            return super()._table()
        rows: list[list[int | None]] = self.array().tolist()
        return rows if self.complete else [[None if x == MISSING else x for x in row] for row in rows]

    def _time(self, length: int) -> int:
        return (2 * length * self.pace.numerator + self.pace.denominator) // (2 * self.pace.denominator)
