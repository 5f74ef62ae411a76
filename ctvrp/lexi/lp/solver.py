"""What the master asks of an LP solver. An answer may be wrong or unfinished: that only costs time."""

from typing import NamedTuple, Protocol

from ctvrp.lexi.state.arrays import Flags, Floats


class Solution(NamedTuple):
    """The cost; amounts and reduced costs by column; the left sides and duals of the rows."""

    value: float
    amounts: Floats
    reduced: Floats
    activities: Floats
    duals: Floats


class Lp(Protocol):
    """Minimises. A `matrix` has a row for each row and a column for each column that it concerns."""

    def add_columns(
        self, matrix: Floats, costs: Floats, lower: Floats | float, upper: Floats | float
    ) -> None: ...

    def add_rows(self, matrix: Floats, lower: Floats, upper: Floats | float) -> None: ...

    def drop_columns(self, unwanted: Flags) -> None: ...

    def drop_rows(self, unwanted: Flags) -> None: ...

    def set_costs(self, columns: Flags, cost: float) -> None: ...

    def require(self, column: int) -> None:
        """Raise the lower bound of a column without an upper one to 1."""

    def solve(self) -> Solution:
        """Go on from the last basis. All figures are finite."""

    def try_rows(self, matrix: Floats, lower: Floats, pivots: int) -> Floats:
        """The cost with each of these rows alone, as far as this many pivots tell. Spends the LP."""
