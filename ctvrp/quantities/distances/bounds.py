"""Durations that lie on one side of the unrounded ones."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ctvrp.quantities.distances.source import Distances


@dataclass(frozen=True)
class Bound(Distances):
    """No less than `rounded`, with or without our rounding, if `upper`; and else no more than either.

    A plan that is late under the lower bound is late. One that is on time under the upper is on time.
    """

    rounded: Distances
    upper: bool
    decimals: int

    def __len__(self) -> int:
        return len(self.rounded)

    def get(self, i: int, j: int) -> int | None:
        held = self.rounded.get(i, j)
        if held is None or i == j:
            return held
        held *= 10 ** (self.decimals - self.rounded.decimals)
        least, most = self.rounded.span(i, j)
        multiplier, divisor = self._from_span_unit
        if self.upper:
            return max(held, -(-most * multiplier // divisor))
        return min(held, least * multiplier // divisor)

    @cached_property
    def _from_span_unit(self) -> tuple[int, int]:
        return (self.rounded.span_unit * int(10**self.decimals)).as_integer_ratio()

    def reach(self) -> int:
        longest = Fraction(self.rounded.reach(), 10**self.rounded.decimals) + self.rounded.error
        return int(longest * 10**self.decimals) + 1

    @cached_property
    def symmetric(self) -> bool:
        """Two roads of different lengths can have one rounded duration, and then differ in their bounds."""
        pairs = ((i, j) for i in range(len(self)) for j in range(i))
        return self.rounded.spans_symmetric or all(self.get(i, j) == self.get(j, i) for i, j in pairs)

    @property
    def complete(self) -> bool:
        return self.rounded.complete

    @property
    def unit(self) -> str | None:
        return self.rounded.unit

    @property
    def error(self) -> Fraction:
        return self.rounded.error + Fraction(1, 10**self.decimals)

    def span(self, i: int, j: int) -> tuple[int, int]:
        return self.rounded.span(i, j)

    @property
    def span_unit(self) -> Fraction:
        return self.rounded.span_unit
