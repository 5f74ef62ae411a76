"""Distances given one by one."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from ctvrp.errors import InputError
from ctvrp.quantities.distances.source import Distances, Places
from ctvrp.quantities.numbers import (
    MAX_DISTANCE,
    ROUNDING_ERROR,
    Number,
    exact,
    is_endless,
    scale_together,
    show,
    too_fine,
)

_SPAN_DECIMALS = 7
"""One more than a distance can have, so that half of its last place is whole."""


@dataclass(frozen=True)
class Matrix(Distances):
    """Distances given one by one. `rows` are already scaled and checked: `Matrix.of` does both."""

    rows: tuple[tuple[int | None, ...], ...]
    decimals: int = 0
    places: Places | None = field(default=None, repr=False, compare=False)
    unit: str | None = field(default=None, repr=False, compare=False)
    error: Fraction = field(default=Fraction(0), repr=False, compare=False)

    @classmethod
    def of(
        cls,
        table: Iterable[Iterable[Number | None]],
        ids: Sequence[object] | None = None,
        what: str = "distance",
    ) -> Matrix:
        """Scale a square table exactly as written. None or infinity is a missing road.

        The diagonal is ignored. `ids` name the nodes in messages, and `what` the entries.
        """
        try:
            rows = [list(row) for row in table]
        except TypeError:
            raise InputError(f"The {what}s must be a square table of numbers, a row a node.") from None
        n = len(rows)
        names = ids if ids is not None and len(ids) == n else range(n)
        for i, row in enumerate(rows):
            if len(row) != n:
                raise InputError(f"The {what}s have {n} rows, but row {names[i]} has {len(row)} entries.")
            row[i] = 0
        given = [
            exact(value, f"The {what} from {names[i]} to {names[j]}")
            for i, row in enumerate(rows)
            for j, value in enumerate(row)
            if not is_endless(value)
        ]
        flat, decimals = scale_together(given, f"{what}s")
        if max(flat, default=0) > MAX_DISTANCE:
            raise InputError(
                f"The {what} {show(max(flat), decimals)} is beyond the limit of {MAX_DISTANCE:.0e} "
                "once scaled to a whole number; use a larger unit or fewer decimals."
            )
        scaled = iter(flat)
        held = tuple(tuple(None if is_endless(x) else next(scaled) for x in row) for row in rows)
        return cls(held, decimals, error=ROUNDING_ERROR if too_fine(given) else Fraction(0))

    def __len__(self) -> int:
        return len(self.rows)

    def get(self, i: int, j: int) -> int | None:
        return self.rows[i][j]

    @cached_property
    def symmetric(self) -> bool:
        return self.rows == tuple(zip(*self.rows, strict=True))

    @cached_property
    def complete(self) -> bool:
        return not any(None in row for row in self.rows)

    def reach(self) -> int:
        return max((max(filter(None, row), default=0) for row in self.rows), default=0)

    def span(self, i: int, j: int) -> tuple[int, int]:
        """Which entries were rounded, and which way, is not kept. So each may be off by `error`."""
        length = self.between(i, j) * 10 ** (_SPAN_DECIMALS - self.decimals)
        return max(0, length - self._margin), length + self._margin

    @property
    def span_unit(self) -> Fraction:
        return Fraction(1, 10**_SPAN_DECIMALS)

    @cached_property
    def _margin(self) -> int:
        return math.ceil(self.error / self.span_unit)

    def _table(self) -> list[list[int | None]]:
        return [list(row) for row in self.rows]
