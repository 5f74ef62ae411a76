"""An LP with a basis, and the linear algebra of a pivot: sparse columns against a dense inverse.

The LP is A x - r = 0, with bounds on the rows' activities r and on the columns x. Those are the
variables, in that order. Masters have a few hundred rows and bases whose inverses are dense anyway.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import float_helper, kernel
from ctvrp.lexi.arrays import Floats, Ints

FIELDS = 11
COST, LOWER, UPPER, STATE, VALUE, REDUCED, WEIGHT, LOW, HIGH, ROW, SECOND = range(FIELDS)
"""The rows of a table, which has a column for each variable.

- `STATE`: `AT_LOWER`, `BASIC` or `AT_UPPER`.
- `WEIGHT`: the variable's steepest-edge weight, or 0 where that is unknown.
- `LOW`, `HIGH`: the bounds as the primal method perturbs them.
- `ROW`: the pivot row of the tableau.
- `SECOND`: the product of the vector `IMAGE` with each column, which updates the weights.
"""
VECTORS = 4
COLUMN, MULTIPLIERS, IMAGE, NORMS = range(VECTORS)
"""Vectors as long as the basis: the pivot column, a row of the inverse, the product of the inverse with
one of those two, and the squared lengths of the inverse's rows."""
AT_UPPER = -1.0
BASIC = 0.0
AT_LOWER = 1.0
"""A state is also the direction in which the variable can move."""

PIVOT = 1e-7
"""No smaller number is taken as a pivot."""
ZERO = 1e-12
"""A smaller entry of the inverse counts as 0."""

Block = NDArray[np.float32]
"""Dense coefficients, with a row for each variable.

Outside the LP's row for the stock, all are multiples of 1 / 256, so single precision is exact.
"""


class Sparse(NamedTuple):
    """Variable j has the coefficients `entry[starts[j] : starts[j + 1]]`, in the rows `rows[...]`."""

    starts: NDArray[np.uint32]
    rows: NDArray[np.uint16]
    entry: Block


class Basis(NamedTuple):
    """All that the simplex method works on. `listed` is scratch space for a list of variables.

    The inverse is transposed: `inverse[k, i]` belongs to the LP's row k and the variable `basic[i]`.
    """

    matrix: Sparse
    table: Floats
    inverse: Floats
    basic: Ints
    vectors: Floats
    listed: Ints


@kernel
def pack(old: Sparse, sources: Ints, renumber: Ints, block: Block, first: int, new: Sparse) -> None:
    """Build the sparse matrix `new` from parts of `old` and from a dense `block`.

    Variable j takes the entries of the old variable `sources[j]`, unless that is -1. Their rows get the
    numbers in `renumber`, where -1 drops one. It then takes `block[j]`, in the rows from `first` on.
    """
    count = 0
    new.starts[0] = 0
    for j in range(len(sources)):
        if sources[j] >= 0:
            for at in range(old.starts[sources[j]], old.starts[sources[j] + 1]):
                new.rows[count] = renumber[old.rows[at]]
                new.entry[count] = old.entry[at]
                count += renumber[old.rows[at]] >= 0
        for row in range(block.shape[1]):
            new.rows[count] = first + row
            new.entry[count] = block[j, row]
            count += block[j, row] != 0
        new.starts[j + 1] = count


@kernel
def border(old: Floats, coefficients: Floats, new: Floats) -> None:
    """Extend the inverse `old` to `new`, after rows are added whose activities are basic.

    `coefficients` holds each new row's entries for the old basic variables.
    """
    size = len(old)
    for k in range(size):
        add(new[k], 1.0, old[k])
        for row in range(len(coefficients)):
            new[k, size + row] = dot(old[k], coefficients[row])
    for k in range(size, len(new)):
        new[k, k] = -1.0


@float_helper
def dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total


@float_helper
def add(target: Floats, factor: float, source: Floats) -> None:
    """Add `factor` times the source to the target."""
    for at in range(len(source)):
        target[at] += factor * source[at]


@float_helper
def solve_column(matrix: Sparse, inverse: Floats, variable: int, column: Floats) -> None:
    """How fast each basic variable falls as this one rises."""
    column[:] = 0.0
    for at in range(matrix.starts[variable], matrix.starts[variable + 1]):
        add(column, float(matrix.entry[at]), inverse[matrix.rows[at]])


@float_helper
def combine_rows(matrix: Sparse, factors: Floats, wanted: Floats, sums: Floats) -> None:
    """Add up the LP's rows with these factors, for the variables where `wanted` is not 0."""
    starts, rows, entry = matrix
    for j in range(len(sums)):
        even = 0.0  # two sums, so that the processor can work on both at once
        odd = 0.0
        if wanted[j] != 0:
            at = np.uint64(starts[j])
            stop = np.uint64(starts[j + 1])
            one = np.uint64(1)
            while at + one < stop:
                even += entry[at] * factors[rows[at]]
                odd += entry[at + one] * factors[rows[at + one]]
                at += one + one
            if at < stop:
                even += entry[at] * factors[rows[at]]
        sums[j] = even + odd


@float_helper
def exchange(inverse: Floats, vectors: Floats, position: int, primal: bool) -> None:
    """Update the inverse, as the variable in `COLUMN` enters the basis at `position`.

    The same sweep computes `IMAGE`, which the steepest-edge weights need. With B the old basis, the `primal`
    method solves B^T IMAGE = `COLUMN`. The dual method solves B IMAGE = the row of B's inverse at `position`.
    """
    column = vectors[COLUMN]
    image = vectors[IMAGE]
    scale = 1 / column[position]
    image[:] = 0.0
    for k in range(len(inverse)):
        factor = inverse[k, position]
        if primal:
            image[k] = dot(inverse[k], column)
        if abs(factor) > ZERO:
            if not primal:
                add(image, factor, inverse[k])
            add(inverse[k], -factor * scale, column)
            inverse[k, position] = factor * scale


@kernel
def invert(basis: Basis) -> None:
    """Compute the inverse afresh, by pivoting the basic columns into the slack basis.

    A column that has no usable pivot leaves the basis.
    """
    rows = len(basis.basic)
    state = basis.table[STATE]
    column = basis.vectors[COLUMN]
    for i in range(rows):
        basis.inverse[i, :] = 0.0
        basis.inverse[i, i] = -1.0
        basis.basic[i] = i
    for entering in range(rows, len(state)):
        if state[entering] == BASIC:
            solve_column(basis.matrix, basis.inverse, entering, column)
            best = -1
            largest = 10 * PIVOT
            for i in range(rows):
                if basis.basic[i] < rows and state[basis.basic[i]] != BASIC and abs(column[i]) > largest:
                    best = i
                    largest = abs(column[i])
            if best < 0:
                state[entering] = AT_LOWER
            else:
                exchange(basis.inverse, basis.vectors, best, False)
                basis.basic[best] = entering
    for variable in basis.basic:
        state[variable] = BASIC
    basis.table[WEIGHT, :] = 0.0


@float_helper
def set_values(basis: Basis) -> float:
    """Put the nonbasic variables on their true bounds, and solve for the others.

    A second round corrects the first. Returns the error that it had to correct.
    """
    table = basis.table
    matrix = basis.matrix
    value = table[VALUE]
    sums = basis.vectors[IMAGE]
    change = basis.vectors[COLUMN]
    for j in range(len(value)):
        state = table[STATE, j]
        value[j] = 0.0 if state == BASIC else table[LOWER if state == AT_LOWER else UPPER, j]
    for _ in range(2):
        sums[:] = 0.0
        change[:] = 0.0
        for j in range(len(value)):
            if value[j] != 0:
                for at in range(matrix.starts[j], matrix.starts[j + 1]):
                    sums[matrix.rows[at]] += matrix.entry[at] * value[j]
        for k in range(len(sums)):
            if abs(sums[k]) > ZERO:
                add(change, sums[k], basis.inverse[k])
        for i in range(len(change)):
            value[basis.basic[i]] -= change[i]
    return float(np.sqrt(dot(sums, sums)))


@float_helper
def set_reduced(basis: Basis) -> None:
    """The reduced costs, from duals that a second round corrects."""
    table = basis.table
    duals = basis.vectors[MULTIPLIERS]
    errors = basis.vectors[COLUMN]
    matrix = basis.matrix
    duals[:] = 0.0
    for _ in range(2):
        for i in range(len(duals)):
            errors[i] = table[COST, basis.basic[i]]
            for at in range(matrix.starts[basis.basic[i]], matrix.starts[basis.basic[i] + 1]):
                errors[i] -= matrix.entry[at] * duals[matrix.rows[at]]
        if dot(errors, errors) < ZERO * ZERO * len(errors):
            break
        for k in range(len(duals)):
            duals[k] += dot(basis.inverse[k], errors)
    combine_rows(matrix, duals, table[STATE], table[ROW])
    for j in range(table.shape[1]):
        table[REDUCED, j] = (table[COST, j] - table[ROW, j]) * abs(table[STATE, j])
