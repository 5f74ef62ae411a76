"""An LP that stays warm while its rows, columns and bounds change. It minimises.

An answer may be wrong or unfinished: that only costs time.
"""

import copy
from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp import basis as algebra
from ctvrp.lexi.lp.basis import (
    AT_LOWER,
    BASIC,
    COST,
    LOWER,
    REDUCED,
    STATE,
    UPPER,
    VALUE,
    Basis,
    Block,
    Sparse,
)
from ctvrp.lexi.lp.simplex import INACCURATE, SOLVED, optimise
from ctvrp.lexi.state.arrays import Flags, Floats, Ints
from ctvrp.lexi.state.budget import Budget

_NONE = np.zeros(0, np.int64)
_ENTRY_BYTES = 6
_EMPTY = Sparse(np.zeros(1, np.uint32), np.zeros(0, np.uint16), np.zeros(0, np.float32))


class Solution(NamedTuple):
    """The cost; amounts and reduced costs by column; the left sides and duals of the rows."""

    value: float
    amounts: Floats
    reduced: Floats
    activities: Floats
    duals: Floats


class Lp:
    """A `block` has a row for each column that it concerns. The LP must be kept feasible and bounded."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self._matrix = budget, _EMPTY
        self._table, self._basic = np.zeros((algebra.FIELDS, 0)), _NONE
        self._inverse: Floats | None = np.zeros((0, 0))

    @property
    def rows(self) -> Floats:
        """The table of the rows' activities. Bounds may be changed in it."""
        return self._table[:, : len(self._basic)]

    @property
    def columns(self) -> Floats:
        """The table of the columns. Bounds and costs may be changed in it."""
        return self._table[:, len(self._basic) :]

    def copy(self) -> "Lp":
        self.budget.reserve(self._table.nbytes + (0 if self._inverse is None else self._inverse.nbytes))
        twin = copy.copy(self)
        twin._table, twin._basic = self._table.copy(), self._basic.copy()
        twin._inverse = None if self._inverse is None else self._inverse.copy()
        return twin

    def rest(self) -> None:
        """Free the inverse, which the next solve computes afresh."""
        self._inverse = None

    def add_columns(self, block: Block, costs: Floats, lower: Floats | float, upper: Floats | float) -> None:
        old, new = self._matrix, self._packed(_EMPTY, np.full(len(block), -1), _NONE, block, 0)
        self.budget.reserve(_ENTRY_BYTES * (len(old.entry) + len(new.entry)) + self._table.nbytes)
        self._matrix = Sparse(
            np.concatenate((old.starts, new.starts[1:] + old.starts[-1])),
            np.concatenate((old.rows, new.rows)),
            np.concatenate((old.entry, new.entry)),
        )
        table = np.zeros((algebra.FIELDS, len(block)))
        table[COST], table[LOWER], table[UPPER], table[STATE] = costs, lower, upper, AT_LOWER
        self._table = np.concatenate((self._table, table), axis=1)

    def add_rows(self, block: Block, lower: Floats | float, upper: Floats | float) -> None:
        size, count = len(self._basic), block.shape[1]
        self.budget.reserve(4 * (self._table.shape[1] + count) * count)
        whole = np.zeros((self._table.shape[1] + count, count), np.float32)
        whole[size + count :] = block
        np.fill_diagonal(whole[size : size + count], -1)
        sources = np.arange(-count, len(whole) - count)
        sources[:size] += count
        sources[size : size + count] = -1
        self._matrix = self._packed(self._matrix, sources, np.arange(size), whole, size)
        table = np.zeros((algebra.FIELDS, count))
        table[LOWER], table[UPPER] = lower, upper
        self._table = np.concatenate((self.rows, table, self.columns), axis=1)
        basic = self._basic + count * (self._basic >= size)
        if self._inverse is not None:
            self.budget.reserve(8 * (size + count) * (size + 2 * count))
            old, self._inverse = self._inverse, np.zeros((size + count, size + count))
            algebra.border(old, whole[basic].T.astype(np.float64, order="C"), self._inverse)
        self._basic = np.concatenate((basic, np.arange(size, size + count)))

    def drop(self, rows: Flags, columns: Flags) -> None:
        """Delete rows whose activities are basic, and columns that are not. The basis stays."""
        kept = ~np.concatenate((rows, columns))
        sources, numbers = kept.nonzero()[0], np.where(kept, kept.cumsum() - 1, -1)
        no_block = np.zeros((len(sources), 0), np.float32)
        self._matrix = self._packed(self._matrix, sources, numbers, no_block, 0)
        positions = kept[self._basic]
        if self._inverse is not None and rows.any():
            self.budget.reserve(2 * self._inverse.nbytes)
            self._inverse = self._inverse.compress(~rows, 0).compress(positions, 1)
        self._table, self._basic = self._table.take(sources, 1), numbers[self._basic[positions]]

    def solve(self) -> Solution:
        """Go on from the last basis. All figures are finite."""
        pivots = tuning.PIVOTS_PER_ROW * len(self._basic)
        self.budget.work += tuning.SOLVE_WORK
        for attempt in range(tuning.LP_ATTEMPTS):
            if attempt == tuning.LP_ATTEMPTS // 2:  # the basis may be beyond repair
                self.rows[STATE], self.columns[STATE] = BASIC, AT_LOWER
                self.rest()
            outcome, value = self.pivot(pivots, attempt)
            if outcome == SOLVED and abs(value) + abs(self._table[REDUCED].sum()) < 1e30:
                break
            self.rest()
        else:
            self._table[[VALUE, REDUCED]] = value = 0.0
        rows, columns = self.rows, self.columns
        return Solution(value, columns[VALUE], columns[REDUCED], rows[VALUE], rows[REDUCED])

    def pivot(self, pivots: int, seed: int = 0) -> tuple[int, float]:
        """The outcome and the cost after at most this many pivots."""
        size, fresh = len(self._basic), self._inverse is None
        if self._inverse is None:
            self.budget.reserve(8 * size * size)
            self._inverse = np.empty((size, size))
        vectors, listed = np.empty((algebra.VECTORS, size)), np.empty(self._table.shape[1], np.int64)
        basis = Basis(self._matrix, self._table, self._inverse, self._basic, vectors, listed)
        entries = len(self._matrix.entry) + 10 * len(listed)
        work = tuning.INVERSE_WORK * size**2 + tuning.ENTRY_WORK * entries
        if fresh:
            algebra.invert(basis)
            self.budget.work += tuning.INVERSE_WORK * size**3 / 2
        while True:
            self.budget.check()
            turn = min(pivots, 1 + int(tuning.PIVOTING_PER_CHECK / work))
            outcome, left, value = optimise(basis, turn, seed)
            self.budget.work += work * (turn - left + 3)
            pivots -= turn - left
            if outcome in (SOLVED, INACCURATE) or not pivots:
                return outcome, value

    def _packed(self, old: Sparse, sources: Ints, renumber: Ints, block: Block, first: int) -> Sparse:
        most = len(old.entry) + int(np.count_nonzero(block)) + 1
        self.budget.reserve(2 * _ENTRY_BYTES * most)
        starts = np.empty(len(sources) + 1, np.uint32)
        new = Sparse(starts, np.empty(most, np.uint16), np.empty(most, np.float32))
        algebra.pack(old, sources, renumber, block, first, new)
        size = int(new.starts[-1])
        return Sparse(new.starts, new.rows[:size].copy(), new.entry[:size].copy())
