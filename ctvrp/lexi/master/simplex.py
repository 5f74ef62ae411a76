"""The dual and primal simplex methods with bounded variables, both by steepest edge.

Both ratio tests are Harris's, and small random shifts break ties until the last pivots.
"""

import numpy as np

from ctvrp.jit import float_helper, kernel
from ctvrp.lexi.arrays import Floats
from ctvrp.lexi.master.basis import (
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

SOLVED, PAUSED, INACCURATE = range(3)
"""How `optimise` ends: at an optimum, out of pivots, or in numerical trouble."""

_FEASIBLE = 1e-8
"""A variable may pass its bound by this much."""
_OPTIMAL = 1e-8
"""A reduced cost may have the wrong sign by this much."""
_ACCURATE = 1e-6
"""With a greater error in the rows, the inverse must be computed afresh."""
_PHASES = 12
"""The most runs of the dual or the primal method in one call."""
_SHIFT = 1e-6
"""The size of the perturbation that breaks ties."""
_SHIFTED_PHASES = 4
"""Only the first so many phases are perturbed."""


@kernel
def optimise(basis: Basis, pivots: int, seed: int) -> tuple[int, int, float]:
    """Go on for at most this many pivots. Returns the outcome, the pivots left and the cost."""
    outcome = INACCURATE
    table = basis.table
    for phase in range(_PHASES):
        if not set_values(basis) < _ACCURATE:
            break
        set_reduced(basis)
        shift = _SHIFT if phase < _SHIFTED_PHASES else 0.0
        worst = 0.0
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
    """Move a nonbasic variable by `step`, and the basic ones with it. `COLUMN` must hold its column."""
    value = basis.table[VALUE]
    column = basis.vectors[COLUMN]
    value[variable] += step
    for i in range(len(basis.basic)):
        value[basis.basic[i]] -= step * column[i]


@float_helper
def _set_row(basis: Basis, position: int) -> None:
    """Compute the row of the tableau for the basic variable at this position."""
    multipliers = basis.vectors[MULTIPLIERS]
    for k in range(len(multipliers)):
        multipliers[k] = basis.inverse[k, position]
    combine_rows(basis.matrix, multipliers, basis.table[STATE], basis.table[ROW])
    basis.table[ROW, basis.basic[position]] = 1.0


@float_helper
def _pivot(basis: Basis, position: int, entering: int, side: float, bound: float, primal: bool) -> None:
    """Move the entering variable until the one at `position` is at its bound, and exchange the two."""
    table = basis.table
    leaving = basis.basic[position]
    pivot = basis.vectors[COLUMN, position]
    _move(basis, entering, (table[VALUE, leaving] - bound) / pivot)
    reduced = table[REDUCED]
    row = table[ROW]
    step = reduced[entering] / pivot
    for j in range(len(row)):
        reduced[j] -= step * row[j]
    table[STATE, leaving] = side
    table[STATE, entering] = BASIC
    reduced[entering] = 0.0
    exchange(basis.inverse, basis.vectors, position, primal)
    basis.basic[position] = entering


@float_helper
def _dual(basis: Basis, pivots: int, shift: float, seed: int) -> tuple[int, bool]:
    """Pivot until all bounds hold. Returns the pivots left, and whether it stopped short of that.

    A reduced cost of the wrong sign is taken as zero, and left to the primal method.
    """
    table = basis.table
    vectors = basis.vectors
    state = table[STATE]
    reduced = table[REDUCED]
    column = vectors[COLUMN]
    norms = vectors[NORMS]
    for j in range(len(state)):
        reduced[j] = state[j] * (max(0.0, state[j] * reduced[j]) + shift * _noise(j, seed))
    table[WEIGHT, :] = 0.0
    norms[:] = 0.0
    for k in range(len(norms)):
        for i in range(len(norms)):
            norms[i] += basis.inverse[k, i] * basis.inverse[k, i]
    for left in range(pivots, 0, -1):
        position = -1
        steepest = 0.0
        side = AT_LOWER
        for i in range(len(norms)):
            j = basis.basic[i]
            below = table[LOWER, j] - table[VALUE, j]
            above = table[VALUE, j] - table[UPPER, j]
            excess = max(below, above, 0.0)
            if excess * excess > steepest * norms[i] and excess > _FEASIBLE:
                position = i
                steepest = excess * excess / norms[i]
                side = AT_LOWER if below > above else AT_UPPER
        if position < 0:
            return left, False
        _set_row(basis, position)
        entering = _dual_ratio(basis, side)
        if entering < 0:
            return left, True
        solve_column(basis.matrix, basis.inverse, entering, column)
        pivot = column[position]
        norm = dot(vectors[MULTIPLIERS], vectors[MULTIPLIERS])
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
    table = basis.table
    count = 0
    state = table[STATE]
    reduced = table[REDUCED]
    row = table[ROW]
    for j in range(len(state)):
        basis.listed[count] = j
        count += (-side * state[j] * row[j] > PIVOT) & (table[LOWER, j] < table[UPPER, j])
    reach = np.inf
    for j in basis.listed[:count]:
        reach = min(reach, (max(0.0, state[j] * reduced[j]) + _OPTIMAL) / abs(row[j]))
    entering = -1
    largest = 0.0
    for j in basis.listed[:count]:
        if state[j] * reduced[j] <= reach * abs(row[j]) and abs(row[j]) > largest:
            entering = j
            largest = abs(row[j])
    return entering


@float_helper
def _entering(basis: Basis, tolerance: float) -> int:
    """The variable whose edge is steepest; -1 if none lowers the cost. Weights are found as needed."""
    table = basis.table
    column = basis.vectors[COLUMN]
    best = -1
    steepest = 0.0
    for j in range(table.shape[1]):
        gain = min(0.0, table[STATE, j] * table[REDUCED, j] + tolerance)
        if gain * gain > steepest * max(1.0, table[WEIGHT, j]) and table[LOWER, j] < table[UPPER, j]:
            if table[WEIGHT, j] == 0:
                solve_column(basis.matrix, basis.inverse, j, column)
                table[WEIGHT, j] = 1 + dot(column, column)
            if gain * gain > steepest * table[WEIGHT, j]:
                best = j
                steepest = gain * gain / table[WEIGHT, j]
    return best


@float_helper
def _widen(table: Floats, variable: int, shift: float, seed: int) -> None:
    """Perturb the bounds of a variable outwards, unless it is fixed."""
    if table[LOWER, variable] < table[UPPER, variable]:
        table[LOW, variable] -= shift * _noise(variable, seed)
        table[HIGH, variable] += shift * _noise(variable, seed)


@float_helper
def _primal(basis: Basis, pivots: int, shift: float, seed: int) -> tuple[int, bool]:
    """Pivot within widened bounds until no reduced cost has the wrong sign. Returns as `_dual` does."""
    table = basis.table
    column = basis.vectors[COLUMN]
    row = table[ROW]
    weight = table[WEIGHT]
    second = table[SECOND]
    for j in range(len(row)):
        table[LOW, j] = table[LOWER, j]
        table[HIGH, j] = table[UPPER, j]
    for j in basis.basic:
        _widen(table, j, shift, seed)
    for left in range(pivots, 0, -1):
        entering = _entering(basis, _OPTIMAL)
        if entering < 0:
            return left, False
        solve_column(basis.matrix, basis.inverse, entering, column)
        way = table[STATE, entering]
        span = table[HIGH, entering] - table[LOW, entering]
        position, reach = _primal_ratio(basis, way)
        if not min(reach, span) < np.inf:
            return left, True
        if span <= reach:
            _move(basis, entering, way * span)
            table[STATE, entering] = -way
            continue
        _set_row(basis, position)
        pivot = column[position]
        leaving = basis.basic[position]
        length = 1 + dot(column, column)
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
    table = basis.table
    column = basis.vectors[COLUMN]
    reach = np.inf
    position = -1
    largest = 0.0
    for choosing in range(2):  # Harris's two passes: find the longest step, then the largest pivot within it
        for i in range(len(column)):
            j = basis.basic[i]
            speed = abs(column[i])
            if speed > PIVOT:
                value = table[VALUE, j]
                room = value - table[LOW, j] if way * column[i] > 0 else table[HIGH, j] - value
                if not choosing:
                    reach = min(reach, (max(0.0, room) + _FEASIBLE) / speed)
                elif room <= reach * speed and speed > largest:
                    position = i
                    largest = speed
    return position, reach
