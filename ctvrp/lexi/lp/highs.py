"""The LP in HiGHS, whose sparse factors pay on large problems."""

from typing import Any

import highspy
import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.solver import Solution
from ctvrp.lexi.state.arrays import Flags, Floats
from ctvrp.lexi.state.budget import Budget

_DUAL, _PRIMAL = 1, 4
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}


class HighsLp:
    def __init__(self, budget: Budget) -> None:
        self._budget, self._solver = budget, highspy.Highs()
        for name, value in _OPTIONS.items():
            self._solver.setOptionValue(name, value)
        self._strategy, self._solved = _DUAL, False

    def add_columns(
        self, matrix: Floats, costs: Floats, lower: Floats | float, upper: Floats | float
    ) -> None:
        count = len(costs)
        self._solver.addCols(count, costs, np.full(count, lower), np.full(count, upper), *_sparse(matrix.T))
        self._strategy = _PRIMAL if self._solved and np.isinf(upper).all() else _DUAL

    def add_rows(self, matrix: Floats, lower: Floats, upper: Floats | float) -> None:
        self._solver.addRows(len(lower), lower, np.full(len(lower), upper), *_sparse(matrix))
        self._strategy = _DUAL

    def drop_columns(self, unwanted: Flags) -> None:
        self._solver.deleteCols(*_indices(unwanted))

    def drop_rows(self, unwanted: Flags) -> None:
        self._solver.deleteRows(*_indices(unwanted))

    def set_costs(self, columns: Flags, cost: float) -> None:
        count, which = _indices(columns)
        self._solver.changeColsCost(count, which, np.full(count, cost))

    def require(self, column: int) -> None:
        self._solver.changeColBounds(column, 1.0, np.inf)
        self._strategy = _DUAL

    def solve(self) -> Solution:
        solver, self._solved = self._solver, True
        if not self._run(self._strategy, tuning.HIGHS_PIVOTS):
            solver.clearSolver()
            self._run(_DUAL, tuning.HIGHS_PIVOTS)
        found, columns, rows = solver.getSolution(), solver.getNumCol(), solver.getNumRow()
        return Solution(
            float(_finite([solver.getObjectiveValue()], 1)[0]),
            _finite(found.col_value, columns),
            _finite(found.col_dual, columns),
            _finite(found.row_value, rows),
            _finite(found.row_dual, rows),
        )

    def try_rows(self, matrix: Floats, lower: Floats, pivots: int) -> Floats:
        solver, first = self._solver, self._solver.getNumRow()
        self.add_rows(matrix, np.full(len(lower), -np.inf), np.inf)
        self._run(_DUAL, pivots)
        basis, values = solver.getBasis(), []
        for row, bound in enumerate(lower, start=first):
            solver.changeRowBounds(row, bound, np.inf)
            self._run(_DUAL, pivots)
            values.append(solver.getObjectiveValue())
            solver.changeRowBounds(row, -np.inf, np.inf)
            solver.setBasis(basis)
        return _finite(values, len(lower))

    def _run(self, strategy: int, pivots: int) -> bool:
        """Whether it reached the optimum. What the budget raises must not pass through HiGHS."""
        solver, raised = self._solver, []

        def check(event: Any) -> None:
            try:
                self._budget.check()
            except BaseException as error:
                raised.append(error)
                event.interrupt()

        self._budget.check()
        solver.setOptionValue("simplex_strategy", strategy)
        solver.setOptionValue("simplex_iteration_limit", pivots)
        solver.cbSimplexInterrupt.subscribe(check)
        solver.run()
        solver.cbSimplexInterrupt.unsubscribe(check)
        if raised:
            raise raised[0]
        return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _indices(chosen: Flags) -> tuple[int, np.ndarray]:
    which = np.flatnonzero(chosen).astype(np.int32)
    return len(which), which


def _finite(values: list[float], size: int) -> Floats:
    """The solver's answer, or zeros if it has none that makes sense."""
    array = np.array(values)
    return array if len(array) == size and np.abs(array).max() < 1e30 else np.zeros(size)


def _sparse(matrix: Floats) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """A dense matrix in the form that HiGHS takes, a row at a time."""
    rows, columns = np.nonzero(matrix != 0)
    starts = np.searchsorted(rows, np.arange(len(matrix)))
    return len(rows), starts.astype(np.int32), columns.astype(np.int32), matrix[rows, columns]
