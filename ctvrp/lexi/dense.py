"""The LP as plain arrays, for `simplex`. Small problems take many short solves, each from a good basis."""

import numpy as np

from ctvrp.lexi.arrays import Flags, Floats
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.lp import Solution
from ctvrp.lexi.simplex import (
    AT_LOWER,
    BASIC,
    COST,
    FIELDS,
    LOWER,
    REDUCED,
    STATE,
    UPPER,
    VALUE,
    optimise,
    try_bounds,
)

_TURNS = 6
_PIVOTS_PER_ROW = 20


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
        table = np.concatenate((self._columns, self._rows), axis=1)
        self._columns, self._rows = table[:, :columns], table[:, columns:]
        inverse, indices = np.empty((rows, rows)), np.empty((2, rows + columns), np.int64)
        for turn in range(_TURNS):
            self._budget.check()
            if turn == _TURNS // 2:  # the basis may be beyond repair
                self._columns[STATE], self._rows[STATE] = AT_LOWER, BASIC
            finished, value = optimise(self._matrix, table, inverse, indices, _PIVOTS_PER_ROW * rows, turn)
            if finished:
                break
        else:
            table[[VALUE, REDUCED]] = value = 0.0
        amounts, reduced = table[VALUE], table[REDUCED]
        return Solution(value, amounts[:columns], reduced[:columns], amounts[columns:], reduced[columns:])

    def try_rows(self, matrix: Floats, lower: Floats, pivots: int) -> Floats:
        self._budget.check()
        self.add_rows(matrix, np.full(len(lower), -np.inf), np.inf)
        rows, columns = self._matrix.shape
        tables = np.stack([np.concatenate((self._columns, self._rows), axis=1)] * 2)
        inverses, indices = np.empty((2, rows, rows)), np.empty((3, rows + columns), np.int64)
        values = lower.copy()
        try_bounds(self._matrix, tables, inverses, indices, pivots, values)
        return np.nan_to_num(values)
