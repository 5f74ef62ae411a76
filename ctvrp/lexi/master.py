"""The linear program, in HiGHS. It only suggests: duals, cuts to try, sets to split on.

Its columns are edges, routes or listed routes. Before them stand a variable y for each node (is the
customer served; for the depot, the number of routes) and stand-ins that keep it feasible at a price.
"""

from typing import Any

import highspy
import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi.arrays import Flags, Floats, Ints, Marks, Paths, stack
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.network import Network
from ctvrp.lexi.prices import Duals, Prices
from ctvrp.lexi.rows import AT_LEAST, AT_MOST, OUTSIDE, SUBSET, Rows, no_rows

EDGES, ROUTES, LETTERS = range(3)
_INFINITY = highspy.kHighsInf
_DUAL, _PRIMAL = 1, 4
_PIVOTS_BETWEEN_CHECKS = 500
_DEAREST = 1e9
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_NO_INDEX = np.zeros(0, np.int32)


def new_solver() -> Any:
    solver = highspy.Highs()
    for name, value in _OPTIONS.items():
        solver.setOptionValue(name, value)
    return solver


class Master:
    """One LP. It takes over `solver`, so an earlier master on the same solver can only be read.

    After `solve`: `value` (in units of distance), `amounts` and `reduced` by column, `visits` by
    node, `duals`, and `stand_ins`, which is positive if the columns alone did not satisfy the rows.
    Distances above `ceiling` count as that, as they do in the prices.
    """

    def __init__(
        self, solver: Any, network: Network, fleets: range, form: int, target: int, budget: Budget
    ) -> None:
        self.network, self.fleets, self.form = network, fleets, form
        self._solver, self._budget = solver, budget
        self.ceiling, self._distance = target, np.minimum(network.distance, target)
        n = self._n = len(network.distance)
        self._first = 2 * n + 1
        self.rows = no_rows(n)
        self.columns: Paths = np.zeros((0, 2), np.uint8)
        self.amounts = self.reduced = self.visits = self.surplus = np.zeros(0)
        self.duals = Duals(np.zeros(n), np.zeros(0))
        self.value = self.stand_ins = 0.0
        self.unit = max(1, target) / (10 * (network.serve + fleets[0]))
        self._stand_in_cost = 2 * max(1, target) / self.unit
        self._strategy = _DUAL
        self._all_served = network.serve == n - 1

        solver.clearModel()
        lower, upper, costs = np.zeros(self._first), np.full(self._first, _INFINITY), np.zeros(self._first)
        lower[:n], upper[:n], costs[n:] = self._all_served, 1, self._stand_in_cost
        lower[0], upper[0] = fleets[0], fleets[-1]
        solver.addCols(self._first, costs, lower, upper, 0, _NO_INDEX, _NO_INDEX, np.zeros(0))
        matrix = np.zeros((n + 1, self._first))
        matrix[range(n), range(n)], matrix[range(n), range(n, 2 * n)], matrix[n, 1:n] = -1, 1, 1
        sides = np.zeros(n + 1)
        sides[n] = network.serve
        solver.addRows(n + 1, sides, sides, *_sparse(matrix))

    def add_columns(self, columns: Paths) -> None:
        """Edges are given as their two nodes, routes as paths."""
        count, n = len(columns), self._n
        if not count:
            return
        matrix, lengths = np.zeros((count, n + 1 + self.rows.size)), np.zeros(count)
        _visits(self._distance, columns, self.form, matrix, lengths)
        matrix[:, n + 1 :] = self._coefficients(self.rows, columns).T
        upper = np.where(columns[:, 0] == 0, 2.0, 1.0) if self.form == EDGES else np.full(count, _INFINITY)
        costs = np.minimum(lengths / self.unit, _DEAREST)
        self._solver.addCols(count, costs, np.zeros(count), upper, *_sparse(matrix))
        self._strategy = _PRIMAL if len(self.amounts) and self.form != EDGES else _DUAL
        self.columns = stack(self.columns, columns)

    def add_rows(self, rows: Rows) -> None:
        if rows.size:
            self._write_rows(rows, rows.bound / np.abs(2 * rows.factor))
            self.rows, self._strategy = self.rows.join(rows), _DUAL

    def drop_columns(self, unwanted: Flags) -> None:
        which = np.flatnonzero(unwanted).astype(np.int32)
        if len(which):
            self._solver.deleteCols(len(which), which + self._first)
            self.columns, self.amounts = self.columns[~unwanted], self.amounts[~unwanted]
            self.reduced = self.reduced[~unwanted]

    def drop_idle_cuts(self) -> None:
        """Drop the cuts that the last solution satisfies with room to spare."""
        idle = (self.surplus > 1e-3) & (self.rows.kind < AT_MOST)
        which = np.flatnonzero(idle).astype(np.int32)
        if len(which):
            self._solver.deleteRows(len(which), which + self._n + 1)
            self.rows, self.surplus = self.rows.take(~idle), self.surplus[~idle]
            self.duals = Duals(self.duals.nodes, self.duals.rows[~idle])

    def retire(self, unwanted: Flags) -> None:
        """Make columns too dear to use. Dropping them while they are in use would lose the basis."""
        which = np.flatnonzero(unwanted).astype(np.int32)
        self._solver.changeColsCost(len(which), which + self._first, np.full(len(which), self._stand_in_cost))

    def require(self, column: int) -> None:
        self._solver.changeColBounds(self._first + column, 1.0, _INFINITY)
        self._strategy = _DUAL

    def raise_stand_in_cost(self) -> bool:
        """Make the stand-ins dearer, unless they are as dear as floating point allows."""
        if self._stand_in_cost * 30 > _DEAREST:
            return False
        self._stand_in_cost *= 30
        which = np.arange(self._n, self._first, dtype=np.int32)
        self._solver.changeColsCost(len(which), which, np.full(len(which), self._stand_in_cost))
        return True

    def solve(self) -> None:
        solver, n = self._solver, self._n
        solver.setOptionValue("simplex_strategy", self._strategy)
        limit = _PIVOTS_BETWEEN_CHECKS
        while self._run(limit) == highspy.HighsModelStatus.kIterationLimit:
            limit += limit // 4  # a restart forgets some progress, so equal turns could go on for ever
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            solver.clearSolver()
            solver.setOptionValue("simplex_strategy", _DUAL)
            self._run(20 * _PIVOTS_BETWEEN_CHECKS)
        solution = solver.getSolution()
        columns, rows = self._first + len(self.columns), n + 1 + self.rows.size
        values, reduced = _finite(solution.col_value, columns), _finite(solution.col_dual, columns)
        row_duals = _finite(solution.row_dual, rows)
        self.value = solver.getObjectiveValue() * self.unit
        self.visits, self.stand_ins = values[:n], float(values[n : self._first].sum())
        self.amounts, self.reduced = values[self._first :], reduced[self._first :] * self.unit
        size = np.abs(2 * self.rows.factor)
        self.surplus = _finite(solution.row_value, rows)[n + 1 :] - self.rows.bound / size
        nodes = row_duals[n] + (reduced[:n] if self._all_served else np.minimum(reduced[:n], 0))
        nodes[0] = reduced[0]
        self.duals = Duals(nodes * (self.unit / 2), row_duals[n + 1 :] * self.unit / size)

    def try_rows(self, rows: Rows, pivots: int) -> Floats:
        """The value that each row alone would give, as far as this many pivots tell. Spends the master."""
        solver, first = self._solver, self._n + 1 + self.rows.size
        self._write_rows(rows, np.full(rows.size, -_INFINITY))
        solver.setOptionValue("simplex_strategy", _DUAL)
        self._run(pivots)
        basis, values = solver.getBasis(), np.zeros(rows.size)
        for row, bound in enumerate(rows.bound / np.abs(2 * rows.factor)):
            solver.changeRowBounds(first + row, bound, _INFINITY)
            self._run(pivots)
            values[row] = solver.getObjectiveValue() * self.unit
            solver.changeRowBounds(first + row, -_INFINITY, _INFINITY)
            solver.setBasis(basis)
        return values

    def tolerance(self, prices: Prices) -> int:
        """A reduced cost this little below zero is the LP solver's rounding."""
        return 1 + int(min(1e-4 * self.unit * 2.0**prices.shift, 1e17))

    def entries(self, sets: Flags) -> Floats:
        """How often the last solution enters each set; with letters, how many of them touch it."""
        used = np.flatnonzero(self.amounts > 1e-7)
        matrix, ones = np.zeros((len(sets), len(used))), np.ones(len(sets), np.int64)
        _entries(sets.view(np.int8), AT_MOST * ones, ones, self.columns[used], self.form, matrix)
        entries = (matrix * self.amounts[used]).sum(axis=1)
        return np.asarray(entries + (sets * self.visits).sum(axis=1) if self.form == EDGES else entries)

    def flows(self) -> Floats:
        """How much the last solution drives each edge, as a symmetric matrix."""
        flows = np.zeros((self._n, self._n))
        _add_flows(self.columns, self.amounts, self.form, flows)
        return flows

    def _run(self, pivots: int) -> Any:
        self._budget.check()
        self._solver.setOptionValue("simplex_iteration_limit", pivots)
        self._solver.run()
        return self._solver.getModelStatus()

    def _sides(self, rows: Rows) -> Marks:
        """The sets of the rows. Edge rows take the smaller of S and the rest, which is sparser."""
        inside = rows.marks != OUTSIDE
        if self.form == EDGES:
            inside ^= inside.sum(axis=1, keepdims=True) > self._n // 2
        return np.asarray(inside.view(np.int8))

    def _coefficients(self, rows: Rows, columns: Paths) -> Floats:
        matrix = np.zeros((rows.size, len(columns)))
        _entries(self._sides(rows), rows.kind, rows.factor, columns, self.form, matrix)
        return matrix

    def _write_rows(self, rows: Rows, lower: Floats) -> None:
        n = self._n
        matrix = np.zeros((rows.size, self._first + len(self.columns)))
        matrix[:, :n] = rows.weights / np.abs(rows.factor)[:, None]
        if self.form == EDGES:
            matrix[:, :n] += self._sides(rows) * np.sign(rows.factor)[:, None]
        matrix[:, 2 * n] = 1
        matrix[:, self._first :] = self._coefficients(rows, self.columns)
        self._solver.addRows(rows.size, lower, np.full(rows.size, _INFINITY), *_sparse(matrix))


def _finite(values: list[float], size: int) -> Floats:
    """The solver's answer, or zeros if it has none that makes sense."""
    array = np.array(values)
    return array if len(array) == size and np.abs(array).max() < 1e30 else np.zeros(size)


def _sparse(matrix: Floats) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """A dense matrix in the form that HiGHS takes, a row at a time."""
    size = int(np.count_nonzero(matrix))
    starts, indices, values = np.empty(len(matrix), np.int32), np.empty(size, np.int32), np.empty(size)
    _compress(matrix, starts, indices, values)
    return size, starts, indices, values


@kernel
def _compress(matrix: Floats, starts: np.ndarray, indices: np.ndarray, values: Floats) -> None:
    size = 0
    for row in range(len(matrix)):
        starts[row] = size
        for column in range(matrix.shape[1]):
            if matrix[row, column] != 0:
                indices[size], values[size] = column, matrix[row, column]
                size += 1


@kernel
def _visits(distance: Ints, columns: Paths, form: int, matrix: Floats, lengths: Floats) -> None:
    """Each column's length, and half a visit for each end of each of its arcs."""
    for column in range(len(columns)):
        before = columns[column, 0] if form == EDGES else 0
        for at in range(1 if form == EDGES else 0, columns.shape[1]):
            node = columns[column, at]
            lengths[column] += distance[before, node]
            matrix[column, before] += 0.5
            matrix[column, node] += 0.5
            before = node
            if node == 0:
                break


@kernel
def _add_flows(columns: Paths, amounts: Floats, form: int, flows: Floats) -> None:
    for column in range(len(columns)):
        if amounts[column] > 1e-7:
            before = columns[column, 0] if form == EDGES else 0
            for at in range(1 if form == EDGES else 0, columns.shape[1]):
                node = columns[column, at]
                flows[before, node] += amounts[column]
                flows[node, before] += amounts[column]
                before = node
                if node == 0:
                    break


@kernel
def _entries(sides: Marks, kind: Ints, factor: Ints, columns: Paths, form: int, matrix: Floats) -> None:
    """Each column's part of x(S) / 2, with the sign of the row."""
    for row in range(len(sides)):
        sign = 1.0 if factor[row] > 0 else -1.0
        for column in range(len(columns)):
            if form == EDGES:
                matrix[row, column] = -sign * sides[row, columns[column, 0]] * sides[row, columns[column, 1]]
                continue
            entries = stops = was_inside = 0
            for at in range(columns.shape[1]):
                if columns[column, at] == 0:
                    break
                inside = sides[row, columns[column, at]]
                entries += inside > was_inside
                stops += inside
                was_inside = inside
            if form == LETTERS and kind[row] != AT_LEAST:
                entries = stops // 2 if kind[row] == SUBSET else min(stops, 1)
            matrix[row, column] = sign * entries
