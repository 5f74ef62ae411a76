"""Distances given one by one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ctvrp.distances.source import Distances, Places
from ctvrp.errors import InputError
from ctvrp.numbers import MAX_DISTANCE, Number, exact, scale_together, show


@dataclass(frozen=True)
class Matrix(Distances):
    """Distances given one by one. `rows` are already scaled and checked: `Matrix.of` does both."""

    rows: tuple[tuple[int, ...], ...]
    decimals: int = 0
    places: Places | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, table: Iterable[Iterable[Number]], ids: Sequence[object] | None = None) -> Matrix:
        """Scale a square, symmetric table exactly as written. The diagonal is ignored.

        `ids` name the nodes in messages.
        """
        try:
            rows = [list(row) for row in table]
        except TypeError:
            raise InputError("The distances must be a square table of numbers, a row a node.") from None
        n = len(rows)
        names = ids if ids is not None and len(ids) == n else range(n)
        for i, row in enumerate(rows):
            if len(row) != n:
                raise InputError(f"The distances have {n} rows, but row {names[i]} has {len(row)} entries.")
        flat, decimals = scale_together(
            (
                0 if i == j else exact(value, f"The distance from {names[i]} to {names[j]}")
                for i, row in enumerate(rows)
                for j, value in enumerate(row)
            ),
            "distances",
        )
        if max(flat, default=0) > MAX_DISTANCE:
            raise InputError(
                f"The distance {show(max(flat), decimals)} is beyond the limit of {MAX_DISTANCE:.0e} "
                "once scaled to a whole number; use a larger unit or fewer decimals."
            )
        scaled = tuple(tuple(flat[i * n : (i + 1) * n]) for i in range(n))
        if scaled != tuple(zip(*scaled, strict=True)):
            i, j = next((i, j) for i in range(n) for j in range(n) if scaled[i][j] != scaled[j][i])
            raise InputError(
                f"The distances are asymmetric ({names[i]} to {names[j]} is {rows[i][j]}, "
                f"{names[j]} to {names[i]} is {rows[j][i]}), and only symmetric ones are supported."
            )
        return cls(scaled, decimals)

    def __len__(self) -> int:
        return len(self.rows)

    def between(self, i: int, j: int) -> int:
        return self.rows[i][j]

    def matrix(self) -> list[list[int]]:
        return [list(row) for row in self.rows]
