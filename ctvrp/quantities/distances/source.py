"""What every source of distances offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, overload

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MISSING = -1
"""What an array holds where no road leads."""


class Places(Protocol):
    """Where nodes lie: exactly as `written`, and as `points` to draw, which are degrees if `geographic`."""

    @property
    def written(self) -> tuple[tuple[Decimal, ...], ...]: ...

    @property
    def points(self) -> tuple[tuple[float, ...], ...]: ...

    @property
    def geographic(self) -> bool: ...


class NoRoad(LookupError):
    """A distance was asked for where no road leads."""


class Distances(ABC):
    """Non-negative distances from node to node, each an integer in units of 10 ** -decimals.

    They may differ by direction, and roads may be missing.
    """

    decimals: int

    @property
    def unit(self) -> str | None:
        """Where it is known: "m", "km" or "mi", and for durations "s", "min" or "h". It is only for show."""
        return None

    @abstractmethod
    def __len__(self) -> int:
        """The number of nodes."""

    @abstractmethod
    def get(self, i: int, j: int) -> int | None:
        """The scaled distance from i to j: 0 from a node to itself, and None where the road is missing."""

    def between(self, i: int, j: int) -> int:
        """The same for a road that must be there."""
        if (distance := self.get(i, j)) is None:
            raise NoRoad(f"There is no road from node {i} to node {j}.")
        return distance

    @abstractmethod
    def reach(self) -> int:
        """A scaled distance that none exceeds."""

    @property
    def symmetric(self) -> bool:
        """Whether each road is as long, or as missing, in both directions."""
        return True

    @property
    def complete(self) -> bool:
        """Whether no road is missing."""
        return True

    @property
    def places(self) -> Places | None:
        """Where the nodes lie, if that is known. It is for drawing: the distances may be others."""
        return None

    @property
    def error(self) -> Fraction:
        """The most by which our own rounding moved a distance, in the user's unit.

        It is 0 where the distances are exact, or rounded as the user or the file's format asked.
        """
        return Fraction(0)

    def span(self, i: int, j: int) -> tuple[int, int]:
        """The least and the most that a road's length is without our rounding, in units of `span_unit`."""
        length = self.between(i, j)
        return length, length

    @property
    def span_unit(self) -> Fraction:
        return Fraction(1, 10**self.decimals)

    @property
    def spans_symmetric(self) -> bool:
        """Whether each road has the same `span` in both directions."""
        return self.symmetric

    @property
    def origin(self) -> Distances:
        """The distances as they were given, before `with_decimals`."""
        return self

    def with_decimals(self, decimals: int) -> Distances:
        """The same distances in a unit that is at least as fine. None is rounded anew."""
        return self.origin if decimals == self.origin.decimals else _Finer(self.origin, decimals)

    @overload
    def matrix(self) -> list[list[int | None]]: ...

    @overload
    def matrix(self, missing: int) -> list[list[int]]: ...

    def matrix(self, missing: int | None = None) -> list[list[int | None]] | list[list[int]]:
        """All scaled distances as a new table, with `missing` where no road leads. Only engines need this."""
        rows = self._table()
        if missing is None or self.complete:
            return rows
        return [[missing if entry is None else entry for entry in row] for row in rows]

    def array(self) -> NDArray[np.int64]:
        """The same as a new array, with `MISSING`. It is quick even for thousands of nodes."""
        import numpy as np

        return np.array(self.matrix(MISSING), np.int64)

    def _table(self) -> list[list[int | None]]:
        rows: list[list[int | None]] = [[0] * len(self) for _ in range(len(self))]
        for i, row in enumerate(rows):
            for j in range(i):
                row[j] = self.get(i, j)
                rows[j][i] = row[j] if self.symmetric else self.get(j, i)
        return rows


@dataclass(frozen=True)
class _Finer(Distances):
    """Distances beside prizes or times that have more decimals than they do."""

    given: Distances
    decimals: int

    def __len__(self) -> int:
        return len(self.given)

    def get(self, i: int, j: int) -> int | None:
        distance = self.given.get(i, j)
        return distance and distance * self._factor

    def reach(self) -> int:
        return self.given.reach() * self._factor

    @property
    def _factor(self) -> int:
        return int(10 ** (self.decimals - self.given.decimals))

    @property
    def symmetric(self) -> bool:
        return self.given.symmetric

    @property
    def complete(self) -> bool:
        return self.given.complete

    @property
    def places(self) -> Places | None:
        return self.given.places

    @property
    def unit(self) -> str | None:
        return self.given.unit

    @property
    def error(self) -> Fraction:
        return self.given.error

    def span(self, i: int, j: int) -> tuple[int, int]:
        return self.given.span(i, j)

    @property
    def span_unit(self) -> Fraction:
        return self.given.span_unit

    @property
    def origin(self) -> Distances:
        return self.given

    def array(self) -> NDArray[np.int64]:
        return (self.given.array() * self._factor).clip(MISSING)

    def _table(self) -> list[list[int | None]]:
        factor = self._factor
        return [[entry and entry * factor for entry in row] for row in self.given.matrix()]
