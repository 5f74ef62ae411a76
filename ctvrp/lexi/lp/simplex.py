"""The dual and primal simplex methods, with bounded variables and a dense inverse of the basis.

The LP is A x - r = 0, with bounds on the columns x and on the rows' activities r, which together are the
variables. Both ratio tests are Harris's, and small random shifts break ties until the last pivots.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import float_helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import Floats, Ints

FIELDS = 11
"""The rows of a table, which has a column for each variable. Those after `REDUCED` are scratch."""
COST, LOWER, UPPER, STATE, VALUE, REDUCED, _LOW, _HIGH, _ROW, _COLUMN, _WEIGHT = range(FIELDS)
AT_UPPER, BASIC, AT_LOWER = -1.0, 0.0, 1.0
"""A state is also the direction in which the variable can move."""

_FEASIBLE, _OPTIMAL, _PIVOT, _ZERO, _SHIFT = 1e-8, 1e-8, 1e-7, 1e-12, 1e-6
"""The tolerances on a bound, a reduced cost, a pivot and an entry, and the size of the shifts."""


class Basis(NamedTuple):
    """Row i of `inverse` belongs to the variable `basic[i]`. `listed` is scratch."""

    matrix: Floats
    table: Floats
    inverse: Floats
    basic: Ints
    listed: Ints


@kernel
def optimise(basis: Basis, pivots: int, seed: int) -> tuple[bool, float]:
    """Solve from the states in the table. Returns whether the pivots sufficed, and the cost."""
    inverted = pivots + tuning.PIVOTS_PER_INVERSION
    for phase in range(12):
        if inverted - pivots >= tuning.PIVOTS_PER_INVERSION:
            _invert(basis)
            inverted = pivots
        shift = _SHIFT if phase < 4 else 0.0
        _set_reduced(basis)
        if _set_values(basis) > 10 * _FEASIBLE:
            pivots, feasible = _dual(basis, pivots, shift, seed + phase)
            if not feasible:
                return pivots > 0 and abs(_cost(basis)) < 1e30, _cost(basis)
        elif _entering(basis, 10 * _OPTIMAL) >= 0:
            pivots = _primal(basis, pivots, shift, seed + phase)
        else:
            return abs(_cost(basis)) + abs(basis.table[REDUCED].sum()) < 1e30, _cost(basis)
    return False, 0.0


@kernel
def try_bounds(start: Basis, basis: Basis, pivots: int, values: Floats) -> None:
    """Give each of the last rows in turn its lower bound from `values`, and put the new cost there.

    Each trial works in `basis`, on a copy of `start`.
    """
    rows, size = len(start.matrix), start.table.shape[1]
    _invert(start)
    _set_reduced(start)
    for trial in range(len(values)):
        for i in range(rows):
            basis.basic[i] = start.basic[i]
            for j in range(rows):
                basis.inverse[i, j] = start.inverse[i, j]
        for field in range(REDUCED + 1):
            for j in range(size):
                basis.table[field, j] = start.table[field, j]
        basis.table[LOWER, size - len(values) + trial] = values[trial]
        _set_values(basis)
        _dual(basis, pivots, _SHIFT, trial)
        values[trial] = _cost(basis)


@float_helper
def _noise(variable: int, seed: int) -> float:
    """A number from 1 to 2 that looks random."""
    return 1 + ((variable + 1) * (2654435761 + 81006 * seed) >> 7 & 1023) / 1024


@float_helper
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total


@float_helper
def _add(target: Floats, factor: float, source: Floats) -> None:
    for at in range(len(source)):
        target[at] += factor * source[at]


@float_helper
def _cost(basis: Basis) -> float:
    return _dot(basis.table[COST], basis.table[VALUE])


@float_helper
def _invert(basis: Basis) -> None:
    """Start from the basis of all activities, and pivot in the basic columns where that can be done."""
    rows, columns = basis.matrix.shape
    state, column = basis.table[STATE], basis.table[_COLUMN]
    for i in range(rows):
        basis.inverse[i, :] = 0.0
        basis.inverse[i, i], basis.basic[i] = -1.0, columns + i
    for entering in range(columns):
        if state[entering] == BASIC:
            _set_column(basis, entering)
            best, largest = -1, 10 * _PIVOT
            for i in range(rows):
                if basis.basic[i] >= columns and state[basis.basic[i]] != BASIC and abs(column[i]) > largest:
                    best, largest = i, abs(column[i])
            if best < 0:
                state[entering] = AT_LOWER
            else:
                _exchange(basis, best, entering)
    for variable in basis.basic:
        state[variable] = BASIC


@float_helper
def _set_values(basis: Basis) -> float:
    """Put the nonbasic variables on their true bounds, and return how far off a basic one then lies."""
    table, (rows, columns) = basis.table, basis.matrix.shape
    value, sums, count = table[VALUE], table[_COLUMN, :rows], 0
    for j in range(columns + rows):
        table[_LOW, j], table[_HIGH, j], table[_WEIGHT, j] = table[LOWER, j], table[UPPER, j], 1.0
        value[j] = (
            0.0 if table[STATE, j] == BASIC else table[LOWER if table[STATE, j] == AT_LOWER else UPPER, j]
        )
        basis.listed[count] = j
        count += value[j] != 0 and j < columns
    for i in range(rows):
        sums[i] = value[columns + i]
        for j in basis.listed[:count]:
            sums[i] -= basis.matrix[i, j] * value[j]
    worst = 0.0
    for i in range(rows):
        j = basis.basic[i]
        value[j] = _dot(basis.inverse[i], sums)
        worst = max(worst, table[LOWER, j] - value[j], value[j] - table[UPPER, j])
    return worst


@float_helper
def _set_reduced(basis: Basis) -> None:
    table, duals = basis.table, basis.table[_COLUMN, : len(basis.basic)]
    duals[:] = 0.0
    for i in range(len(duals)):
        if table[COST, basis.basic[i]] != 0:
            _add(duals, table[COST, basis.basic[i]], basis.inverse[i])
    _set_row(basis, duals)
    for j in range(table.shape[1]):
        table[REDUCED, j] = (table[COST, j] - table[_ROW, j]) * abs(table[STATE, j])


@float_helper
def _set_row(basis: Basis, factors: Floats) -> None:
    """Add up the LP's rows with these factors."""
    row, columns = basis.table[_ROW], basis.matrix.shape[1]
    row[:] = 0.0
    for i in range(len(factors)):
        if abs(factors[i]) > _ZERO:
            _add(row, factors[i], basis.matrix[i])
            row[columns + i] = -factors[i]


@float_helper
def _set_column(basis: Basis, variable: int) -> None:
    """How fast each basic variable falls as this one rises."""
    column, (rows, columns) = basis.table[_COLUMN], basis.matrix.shape
    column[:rows] = 0.0
    for k in range(rows):
        entry = basis.matrix[k, variable] if variable < columns else -1.0 * (k == variable - columns)
        if entry != 0:
            for i in range(rows):
                column[i] += entry * basis.inverse[i, k]


@float_helper
def _exchange(basis: Basis, position: int, entering: int) -> None:
    """Update the inverse, given the entering variable's column."""
    column, pivot_row = basis.table[_COLUMN], basis.inverse[position]
    scale = 1 / column[position]
    for k in range(len(pivot_row)):
        pivot_row[k] *= scale
    for i in range(len(pivot_row)):
        if i != position and abs(column[i]) > _ZERO:
            _add(basis.inverse[i], -column[i], pivot_row)
    basis.basic[position] = entering


@float_helper
def _pivot(basis: Basis, position: int, entering: int, side: float) -> None:
    """Move the entering variable until the one at `position` is on this side, and exchange the two."""
    table, leaving = basis.table, basis.basic[position]
    bound = table[_LOW if side == AT_LOWER else _HIGH, leaving]
    _move(basis, entering, (table[VALUE, leaving] - bound) / table[_COLUMN, position])
    _add(table[REDUCED], -table[REDUCED, entering] / table[_ROW, entering], table[_ROW])
    table[STATE, leaving], table[STATE, entering] = side, BASIC
    _exchange(basis, position, entering)


@float_helper
def _move(basis: Basis, variable: int, step: float) -> None:
    basis.table[VALUE, variable] += step
    for i in range(len(basis.basic)):
        basis.table[VALUE, basis.basic[i]] -= step * basis.table[_COLUMN, i]


@float_helper
def _dual(basis: Basis, pivots: int, shift: float, seed: int) -> tuple[int, bool]:
    """Pivot by steepest edge until all bounds hold; return the pivots left, and whether they do.

    A reduced cost of the wrong sign is taken as zero, and left to the primal method.
    """
    table = basis.table
    state, reduced, row = table[STATE], table[REDUCED], table[_ROW]
    for j in range(len(state)):
        reduced[j] = state[j] * (max(0.0, state[j] * reduced[j]) + shift * _noise(j, seed))
    for left in range(pivots, 0, -1):
        position, steepest, side = -1, 0.0, AT_LOWER
        for i in range(len(basis.basic)):
            j = basis.basic[i]
            below, above = table[LOWER, j] - table[VALUE, j], table[VALUE, j] - table[UPPER, j]
            if max(below, above) > _FEASIBLE:
                slope = max(below, above) ** 2 / _dot(basis.inverse[i], basis.inverse[i])
                if slope > steepest:
                    position, steepest, side = i, slope, AT_LOWER if below > above else AT_UPPER
        if position < 0:
            return left, True
        _set_row(basis, basis.inverse[position])
        count = 0
        for j in range(len(state)):
            basis.listed[count] = j
            count += (-side * state[j] * row[j] > _PIVOT) & (table[LOWER, j] < table[UPPER, j])
        reach = np.inf
        for j in basis.listed[:count]:
            reach = min(reach, (max(0.0, state[j] * reduced[j]) + _OPTIMAL) / abs(row[j]))
        entering, largest = -1, 0.0
        for j in basis.listed[:count]:
            if state[j] * reduced[j] <= reach * abs(row[j]) and abs(row[j]) > largest:
                entering, largest = j, abs(row[j])
        if entering < 0:
            return left, False
        reduced[entering] = state[entering] * max(0.0, state[entering] * reduced[entering])
        _set_column(basis, entering)
        _pivot(basis, position, entering, side)
    return 0, False


@float_helper
def _entering(basis: Basis, tolerance: float) -> int:
    """The variable whose move lowers the cost fastest, by the Devex weights; -1 if none does."""
    table, best, steepest = basis.table, -1, 0.0
    for j in range(table.shape[1]):
        gain = min(0.0, table[STATE, j] * table[REDUCED, j] + tolerance)
        if gain * gain > steepest * table[_WEIGHT, j] and table[LOWER, j] < table[UPPER, j]:
            best, steepest = j, gain * gain / table[_WEIGHT, j]
    return best


@float_helper
def _widen(table: Floats, variable: int, shift: float, seed: int) -> None:
    if table[LOWER, variable] < table[UPPER, variable]:
        table[_LOW, variable] -= shift * _noise(variable, seed)
        table[_HIGH, variable] += shift * _noise(variable, seed)


@float_helper
def _primal(basis: Basis, pivots: int, shift: float, seed: int) -> int:
    """Pivot within widened bounds until no reduced cost has the wrong sign; return the pivots left."""
    table = basis.table
    value, column, row, weight = table[VALUE], table[_COLUMN], table[_ROW], table[_WEIGHT]
    for j in basis.basic:
        _widen(table, j, shift, seed)
    for left in range(pivots, 0, -1):
        entering = _entering(basis, _OPTIMAL)
        if entering < 0:
            return left
        _set_column(basis, entering)
        way, span = table[STATE, entering], table[_HIGH, entering] - table[_LOW, entering]
        reach, position, largest = np.inf, -1, 0.0
        for choosing in range(2):
            for i in range(len(basis.basic)):
                j, speed = basis.basic[i], abs(column[i])
                if speed > _PIVOT:
                    room = value[j] - table[_LOW, j] if way * column[i] > 0 else table[_HIGH, j] - value[j]
                    if not choosing:
                        reach = min(reach, (max(0.0, room) + _FEASIBLE) / speed)
                    elif room <= reach * speed and speed > largest:
                        position, largest = i, speed
        if min(reach, span) == np.inf:
            return left
        if span <= reach:
            _move(basis, entering, way * span)
            table[STATE, entering] = -way
            continue
        _set_row(basis, basis.inverse[position])
        factor = min(1e12, weight[entering] / largest**2)
        for j in range(len(weight)):
            weight[j] = max(weight[j], factor * row[j] * row[j])
        weight[basis.basic[position]] = max(1.0, factor)
        _pivot(basis, position, entering, AT_LOWER if way * column[position] > 0 else AT_UPPER)
        _widen(table, entering, shift, seed)
    return 0
