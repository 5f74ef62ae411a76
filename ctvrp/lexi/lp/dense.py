"""The LP as plain arrays, for `simplex`. Small problems take many short solves, each from a good basis."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.simplex import (
    AT_LOWER,
    BASIC,
    COST,
    FIELDS,
    LOWER,
    REDUCED,
    STATE,
    UPPER,
    VALUE,
    Basis,
    optimise,
    try_bounds,
)
from ctvrp.lexi.lp.solver import Solution
from ctvrp.lexi.state.arrays import Flags, Floats
from ctvrp.lexi.state.budget import Budget


class DenseLp:
    """`_columns` and `_rows` hold the fields of the simplex method's variables."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._matrix = budget, np.zeros((0, 0))
        self._columns = self._rows = np.zeros((FIELDS, 0))

    def add_columns(
        self, matrix: Floats, costs: Floats, lower: Floats | float, upper: Floats | float
    ) -> None:
        new = np.zeros((FIELDS, len(costs)))
        new[COST], new[LOWER], new[UPPER], new[STATE] = costs, lower, upper, AT_LOWER
        self._columns = np.concatenate((self._columns, new), axis=1)
        self._matrix = np.concatenate((self._matrix, matrix), axis=1)

    def add_rows(self, matrix: Floats, lower: Floats, upper: Floats | float) -> None:
        new = np.zeros((FIELDS, len(lower)))
        new[LOWER], new[UPPER] = lower, upper
        self._rows = np.concatenate((self._rows, new), axis=1)
        self._matrix = np.concatenate((self._matrix, matrix))

    def drop_columns(self, unwanted: Flags) -> None:
        kept = ~unwanted
        self._columns, self._matrix = self._columns.compress(kept, 1), self._matrix.compress(kept, 1)

    def drop_rows(self, unwanted: Flags) -> None:
        kept = ~unwanted
        self._rows, self._matrix = self._rows.compress(kept, 1), self._matrix.compress(kept, 0)

    def set_costs(self, columns: Flags, cost: float) -> None:
        self._columns[COST, columns] = cost

    def require(self, column: int) -> None:
        self._columns[LOWER, column] = 1

    def solve(self) -> Solution:
        rows, columns = self._matrix.shape
        basis = self._basis()
        table = basis.table
        self._columns, self._rows = table[:, :columns], table[:, columns:]
        for turn in range(tuning.DENSE_TURNS):
            self._budget.check()
            if turn == tuning.DENSE_TURNS // 2:  # the basis may be beyond repair
                self._columns[STATE], self._rows[STATE] = AT_LOWER, BASIC
            finished, value = optimise(basis, tuning.DENSE_PIVOTS * rows, turn)
            if finished:
                break
        else:
            table[[VALUE, REDUCED]] = value = 0.0
        amounts, reduced = table[VALUE], table[REDUCED]
        return Solution(value, amounts[:columns], reduced[:columns], amounts[columns:], reduced[columns:])

    def try_rows(self, matrix: Floats, lower: Floats, pivots: int) -> Floats:
        self._budget.check()
        self.add_rows(matrix, np.full(len(lower), -np.inf), np.inf)
        values = lower.copy()
        try_bounds(self._basis(), self._basis(), pivots, values)
        return np.nan_to_num(values)

    def _basis(self) -> Basis:
        """A copy of the variables, with room for the rest."""
        table, rows = np.concatenate((self._columns, self._rows), axis=1), len(self._matrix)
        basic, listed = np.empty(rows, np.int64), np.empty(table.shape[1], np.int64)
        return Basis(self._matrix, table, np.empty((rows, rows)), basic, listed)
