"""The dual and primal simplex methods with bounded variables, both by steepest edge.

Both ratio tests are Harris's, and small random shifts break ties until the last pivots.
"""

import numpy as np

from ctvrp.jit import float_helper, kernel
from ctvrp.lexi.lp.basis import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    COLUMN,
    COST,
    HIGH,
    IMAGE,
    LOW,
    LOWER,
    MULTIPLIERS,
    NORMS,
    PIVOT,
    REDUCED,
    ROW,
    SECOND,
    STATE,
    UPPER,
    VALUE,
    WEIGHT,
    Basis,
    combine_rows,
    dot,
    exchange,
    set_reduced,
    set_values,
    solve_column,
)
from ctvrp.lexi.state.arrays import Floats

SOLVED, PAUSED, INACCURATE = range(3)

_FEASIBLE, _OPTIMAL, _ACCURATE = 1e-8, 1e-8, 1e-6
_SHIFT, _SHIFTED_PHASES, _PHASES = 1e-6, 4, 12


@kernel
def optimise(basis: Basis, pivots: int, seed: int) -> tuple[int, int, float]:
    """Go on for at most this many pivots. Returns the outcome, the pivots left and the cost."""
    outcome, table = INACCURATE, basis.table
    for phase in range(_PHASES):
        if not set_values(basis) < _ACCURATE:
            break
        set_reduced(basis)
        shift, worst = _SHIFT if phase < _SHIFTED_PHASES else 0.0, 0.0
        for j in basis.basic:
            worst = max(worst, table[LOWER, j] - table[VALUE, j], table[VALUE, j] - table[UPPER, j])
        if worst > 10 * _FEASIBLE:
            pivots, stuck = _dual(basis, pivots, shift, seed + phase)
        elif _entering(basis, 10 * _OPTIMAL) >= 0:
            pivots, stuck = _primal(basis, pivots, shift, seed + phase)
        else:
            outcome = SOLVED
            break
        if stuck:
            outcome = INACCURATE if pivots else PAUSED
            break
    return outcome, pivots, dot(table[COST], table[VALUE])


@float_helper
def _noise(variable: int, seed: int) -> float:
    """A number from 1 to 2 that looks random."""
    return 1 + ((variable + 1) * (2654435761 + 81006 * seed) >> 7 & 1023) / 1024


@float_helper
def _move(basis: Basis, variable: int, step: float) -> None:
    value, column = basis.table[VALUE], basis.vectors[COLUMN]
    value[variable] += step
    for i in range(len(basis.basic)):
        value[basis.basic[i]] -= step * column[i]


@float_helper
def _set_row(basis: Basis, position: int) -> None:
    multipliers = basis.vectors[MULTIPLIERS]
    for k in range(len(multipliers)):
        multipliers[k] = basis.inverse[k, position]
    combine_rows(basis.matrix, multipliers, basis.table[STATE], basis.table[ROW])
    basis.table[ROW, basis.basic[position]] = 1.0


@float_helper
def _pivot(basis: Basis, position: int, entering: int, side: float, bound: float, primal: bool) -> None:
    """Move the entering variable until the one at `position` is at its bound, and exchange the two."""
    table, leaving, pivot = basis.table, basis.basic[position], basis.vectors[COLUMN, position]
    _move(basis, entering, (table[VALUE, leaving] - bound) / pivot)
    reduced, row = table[REDUCED], table[ROW]
    step = reduced[entering] / pivot
    for j in range(len(row)):
        reduced[j] -= step * row[j]
    table[STATE, leaving], table[STATE, entering], reduced[entering] = side, BASIC, 0.0
    exchange(basis.inverse, basis.vectors, position, primal)
    basis.basic[position] = entering


@float_helper
def _dual(basis: Basis, pivots: int, shift: float, seed: int) -> tuple[int, bool]:
    """Pivot until all bounds hold. Returns the pivots left, and whether it stopped short of that.

    A reduced cost of the wrong sign is taken as zero, and left to the primal method.
    """
    table, vectors = basis.table, basis.vectors
    state, reduced, column, norms = table[STATE], table[REDUCED], vectors[COLUMN], vectors[NORMS]
    for j in range(len(state)):
        reduced[j] = state[j] * (max(0.0, state[j] * reduced[j]) + shift * _noise(j, seed))
    table[WEIGHT, :] = 0.0
    norms[:] = 0.0
    for k in range(len(norms)):
        for i in range(len(norms)):
            norms[i] += basis.inverse[k, i] * basis.inverse[k, i]
    for left in range(pivots, 0, -1):
        position, steepest, side = -1, 0.0, AT_LOWER
        for i in range(len(norms)):
            j = basis.basic[i]
            below, above = table[LOWER, j] - table[VALUE, j], table[VALUE, j] - table[UPPER, j]
            excess = max(below, above, 0.0)
            if excess * excess > steepest * norms[i] and excess > _FEASIBLE:
                position, steepest = i, excess * excess / norms[i]
                side = AT_LOWER if below > above else AT_UPPER
        if position < 0:
            return left, False
        _set_row(basis, position)
        entering = _dual_ratio(basis, side)
        if entering < 0:
            return left, True
        solve_column(basis.matrix, basis.inverse, entering, column)
        pivot, norm = column[position], dot(vectors[MULTIPLIERS], vectors[MULTIPLIERS])
        if not abs(pivot - table[ROW, entering]) < 100 * _ACCURATE * abs(pivot):
            return left, True
        reduced[entering] = state[entering] * max(0.0, state[entering] * reduced[entering])
        bound = table[LOWER if side == AT_LOWER else UPPER, basis.basic[position]]
        _pivot(basis, position, entering, side, bound, False)
        for i in range(len(norms)):
            ratio = column[i] / pivot
            norms[i] = max(1e-4, norms[i] + ratio * (ratio * norm - 2 * vectors[IMAGE, i]))
        norms[position] = norm / (pivot * pivot)
    return 0, True


@float_helper
def _dual_ratio(basis: Basis, side: float) -> int:
    """The variable that enters as one leaves to this side; -1 if none can."""
    table, count = basis.table, 0
    state, reduced, row = table[STATE], table[REDUCED], table[ROW]
    for j in range(len(state)):
        basis.listed[count] = j
        count += (-side * state[j] * row[j] > PIVOT) & (table[LOWER, j] < table[UPPER, j])
    reach = np.inf
    for j in basis.listed[:count]:
        reach = min(reach, (max(0.0, state[j] * reduced[j]) + _OPTIMAL) / abs(row[j]))
    entering, largest = -1, 0.0
    for j in basis.listed[:count]:
        if state[j] * reduced[j] <= reach * abs(row[j]) and abs(row[j]) > largest:
            entering, largest = j, abs(row[j])
    return entering


@float_helper
def _entering(basis: Basis, tolerance: float) -> int:
    """The variable whose edge is steepest; -1 if none lowers the cost. Weights are found as needed."""
    table, column, best, steepest = basis.table, basis.vectors[COLUMN], -1, 0.0
    for j in range(table.shape[1]):
        gain = min(0.0, table[STATE, j] * table[REDUCED, j] + tolerance)
        if gain * gain > steepest * max(1.0, table[WEIGHT, j]) and table[LOWER, j] < table[UPPER, j]:
            if table[WEIGHT, j] == 0:
                solve_column(basis.matrix, basis.inverse, j, column)
                table[WEIGHT, j] = 1 + dot(column, column)
            if gain * gain > steepest * table[WEIGHT, j]:
                best, steepest = j, gain * gain / table[WEIGHT, j]
    return best


@float_helper
def _widen(table: Floats, variable: int, shift: float, seed: int) -> None:
    if table[LOWER, variable] < table[UPPER, variable]:
        table[LOW, variable] -= shift * _noise(variable, seed)
        table[HIGH, variable] += shift * _noise(variable, seed)


@float_helper
def _primal(basis: Basis, pivots: int, shift: float, seed: int) -> tuple[int, bool]:
    """Pivot within widened bounds until no reduced cost has the wrong sign. Returns as `_dual` does."""
    table, column = basis.table, basis.vectors[COLUMN]
    row, weight, second = table[ROW], table[WEIGHT], table[SECOND]
    for j in range(len(row)):
        table[LOW, j], table[HIGH, j] = table[LOWER, j], table[UPPER, j]
    for j in basis.basic:
        _widen(table, j, shift, seed)
    for left in range(pivots, 0, -1):
        entering = _entering(basis, _OPTIMAL)
        if entering < 0:
            return left, False
        solve_column(basis.matrix, basis.inverse, entering, column)
        way, span = table[STATE, entering], table[HIGH, entering] - table[LOW, entering]
        position, reach = _primal_ratio(basis, way)
        if not min(reach, span) < np.inf:
            return left, True
        if span <= reach:
            _move(basis, entering, way * span)
            table[STATE, entering] = -way
            continue
        _set_row(basis, position)
        pivot, leaving, length = column[position], basis.basic[position], 1 + dot(column, column)
        side = AT_LOWER if way * pivot > 0 else AT_UPPER
        bound = table[LOW if side == AT_LOWER else HIGH, leaving]
        _pivot(basis, position, entering, side, bound, True)
        _widen(table, entering, shift, seed)
        weight[entering] = 0.0
        combine_rows(basis.matrix, basis.vectors[IMAGE], weight, second)
        for j in range(len(row)):
            ratio = row[j] / pivot
            updated = max(1 + ratio * ratio, weight[j] + ratio * (ratio * length - 2 * second[j]))
            weight[j] = updated if weight[j] != 0 else 0.0
        weight[leaving] = length / (pivot * pivot)
    return 0, True


@float_helper
def _primal_ratio(basis: Basis, way: float) -> tuple[int, float]:
    """The position of the variable that leaves as one enters this way, and how far that can move."""
    table, column = basis.table, basis.vectors[COLUMN]
    reach, position, largest = np.inf, -1, 0.0
    for choosing in range(2):
        for i in range(len(column)):
            j, speed = basis.basic[i], abs(column[i])
            if speed > PIVOT:
                value = table[VALUE, j]
                room = value - table[LOW, j] if way * column[i] > 0 else table[HIGH, j] - value
                if not choosing:
                    reach = min(reach, (max(0.0, room) + _FEASIBLE) / speed)
                elif room <= reach * speed and speed > largest:
                    position, largest = i, speed
    return position, reach
