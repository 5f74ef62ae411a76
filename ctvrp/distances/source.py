"""What every source of distances offers."""

from abc import ABC, abstractmethod
from decimal import Decimal
from typing import Protocol


class Places(Protocol):
    """Where nodes lie: exactly as `written`, and as `points` to draw, which are degrees if `geographic`."""

    @property
    def written(self) -> tuple[tuple[Decimal, ...], ...]: ...

    @property
    def points(self) -> tuple[tuple[float, ...], ...]: ...

    @property
    def geographic(self) -> bool: ...


class Distances(ABC):
    """Symmetric, non-negative distances, each an integer in units of 10 ** -decimals."""

    decimals: int

    @abstractmethod
    def __len__(self) -> int:
        """The number of nodes."""

    @abstractmethod
    def between(self, i: int, j: int) -> int:
        """The scaled distance between two nodes; 0 from a node to itself."""

    @property
    def places(self) -> Places | None:
        """Where the nodes lie, if that is known. It is for drawing: the distances may be others."""
        return None

    def matrix(self) -> list[list[int]]:
        """All scaled distances, as a new table. Only engines need this."""
        rows = [[0] * len(self) for _ in range(len(self))]
        for i, row in enumerate(rows):
            for j in range(i):
                row[j] = rows[j][i] = self.between(i, j)
        return rows
