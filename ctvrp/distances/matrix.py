"""Distances given one by one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ctvrp.distances.source import Distances, Places
from ctvrp.errors import InputError
from ctvrp.numbers import MAX_DISTANCE, Number, exact, is_endless, scale_together, show


@dataclass(frozen=True)
class Matrix(Distances):
    """Distances given one by one. `rows` are already scaled and checked: `Matrix.of` does both."""

    rows: tuple[tuple[int | None, ...], ...]
    decimals: int = 0
    places: Places | None = field(default=None, repr=False, compare=False)
    unit: str | None = field(default=None, repr=False, compare=False)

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
        flat, decimals = scale_together(
            (
                exact(value, f"The {what} from {names[i]} to {names[j]}")
                for i, row in enumerate(rows)
                for j, value in enumerate(row)
                if not is_endless(value)
            ),
            f"{what}s",
        )
        if max(flat, default=0) > MAX_DISTANCE:
            raise InputError(
                f"The {what} {show(max(flat), decimals)} is beyond the limit of {MAX_DISTANCE:.0e} "
                "once scaled to a whole number; use a larger unit or fewer decimals."
            )
        scaled = iter(flat)
        return cls(
            tuple(tuple(None if is_endless(x) else next(scaled) for x in row) for row in rows), decimals
        )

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

    def _table(self) -> list[list[int | None]]:
        return [list(row) for row in self.rows]
