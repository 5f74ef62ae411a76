"""The master LP. It only suggests: duals, cuts to try, sets to branch on.

Its columns are edges, routes or enumerated routes. Before them stand a variable y for each node (is the
customer served; for the depot, the number of routes) and artificials that keep it feasible at a cost.
"""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import EDGES, LETTERS, TAIL, add_flows, write_rows, write_visits
from ctvrp.lexi.lp.solver import Lp
from ctvrp.lexi.state.arrays import Flags, Floats, Paths, stack
from ctvrp.lexi.state.duals import Duals, FloatDuals
from ctvrp.lexi.state.network import Network
from ctvrp.lexi.state.rows import AT_MOST, Rows, decisions, no_rows

_HIGHEST_COST = 1e9


class Master:
    """One LP, in which distances above `ceiling` count as that, as they do in `round_duals`.

    After `solve`: `value` (in units of distance), `amounts` and `reduced` by column, `visits` by
    node, `duals`, and `artificials`, which is positive if the columns alone did not satisfy the rows.
    """

    def __init__(self, lp: Lp, network: Network, fleets: range, form: int, ceiling: int) -> None:
        self.network, self.fleets, self.form, self.ceiling = network, fleets, form, ceiling
        self._lp, self._distance = lp, np.minimum(network.distance, ceiling)
        n = self._n = len(network.distance)
        self._first = 2 * n + 1
        self.rows = no_rows(n)
        self.columns: Paths = np.zeros((0, 2), np.uint8)
        self.amounts = self.reduced = self.visits = self._activities = np.zeros(0)
        self.duals = FloatDuals(np.zeros(n), np.zeros(0))
        self.value = self.artificials = 0.0
        self.unit = max(1, ceiling) / (tuning.ARC_COST * (network.serve + fleets[0]))
        self._artificial_cost = tuning.ARTIFICIAL_COST * max(1, ceiling) / self.unit
        self._all_served = network.serve == n - 1

        costs, lower, upper = np.zeros((3, self._first))
        costs[n:], lower[:n], upper[:n], upper[n:] = self._artificial_cost, self._all_served, 1, np.inf
        lower[0], upper[0] = fleets[0], fleets[-1]
        lp.add_columns(np.zeros((0, self._first)), costs, lower, upper)
        matrix, sides = np.eye(n + 1, self._first, n) - np.eye(n + 1, self._first), np.zeros(n + 1)
        matrix[n], sides[n] = 0, network.serve
        matrix[n, 1:n] = 1
        lp.add_rows(matrix, sides, sides)

    def add_columns(self, columns: Paths) -> None:
        """Edges are given as their two nodes, routes as paths."""
        count, n = len(columns), self._n
        if not count:
            return
        matrix, lengths = np.zeros((n + 1 + self.rows.size, count)), np.zeros(count)
        write_visits(self._distance, columns, self.form, matrix, lengths)
        write_rows(self.rows, columns, self.form, 0, matrix[n + 1 :])
        upper = 1.0 + (columns[:, TAIL] == 0) if self.form == EDGES else np.inf
        self._lp.add_columns(matrix, np.minimum(lengths / self.unit, _HIGHEST_COST), 0.0, upper)
        self.columns = stack(self.columns, columns)

    def add_rows(self, rows: Rows) -> None:
        if rows.size:
            self._lp.add_rows(self._matrix(rows), _sides(rows), np.inf)
            self.rows = self.rows.join(rows)

    def drop_columns(self, unwanted: Flags) -> None:
        kept = ~unwanted
        self._lp.drop_columns(_after(self._first, unwanted))
        self.columns, self.amounts, self.reduced = self.columns[kept], self.amounts[kept], self.reduced[kept]

    def drop_idle_cuts(self) -> None:
        """Drop the cuts that the last solution satisfies with room to spare."""
        idle = (self._activities > _sides(self.rows) + 1e-3) & (self.rows.kind < AT_MOST)
        kept = (~idle).nonzero()[0]
        if len(kept) < len(idle):
            self._lp.drop_rows(_after(self._n + 1, idle))
            self.rows, self._activities = self.rows.take(kept), self._activities[kept]
            self.duals = FloatDuals(self.duals.nodes, self.duals.rows[kept])

    def retire(self, unwanted: Flags) -> None:
        """Make columns too costly to use. Dropping them while they are in use would lose the basis."""
        self._lp.set_costs(_after(self._first, unwanted), self._artificial_cost)

    def require(self, column: int) -> None:
        self._lp.require(self._first + column)

    def raise_artificial_cost(self) -> bool:
        """Make the artificials costlier, unless they are as costly as floating point allows."""
        if self._artificial_cost * tuning.ARTIFICIAL_GROWTH > _HIGHEST_COST:
            return False
        self._artificial_cost *= tuning.ARTIFICIAL_GROWTH
        artificials = np.zeros(self._first + len(self.columns), np.bool_)
        artificials[self._n : self._first] = True
        self._lp.set_costs(artificials, self._artificial_cost)
        return True

    def solve(self) -> None:
        n, first, half = self._n, self._first, self.unit / 2
        value, amounts, reduced, activities, duals = self._lp.solve()
        self.value, self._activities = value * self.unit, activities[n + 1 :]
        self.visits, self.artificials = amounts[:n], sum(amounts[n:first].tolist())
        self.amounts, self.reduced = amounts[first:], reduced[first:] * self.unit
        nodes = duals[n] + (reduced[:n] if self._all_served else np.minimum(reduced[:n], 0))
        nodes[0] = reduced[0]
        self.duals = FloatDuals(nodes * half, duals[n + 1 :] * half / np.abs(self.rows.factor))

    def try_rows(self, rows: Rows, pivots: int) -> Floats:
        """The value that each row alone would give, as far as this many pivots tell. Spends the master."""
        return self._lp.try_rows(self._matrix(rows), _sides(rows), pivots) * self.unit

    def tolerance(self, duals: Duals) -> int:
        """A reduced cost this little below zero is the LP solver's rounding."""
        return 1 + int(min(1e-4 * self.unit * 2.0**duals.shift, 1e17))

    def entries(self, sets: Flags) -> Floats:
        """How often the last solution enters each set; with letters, how many of them touch it."""
        rows = decisions(sets.view(np.int8), np.zeros(len(sets), np.int64), self.form == LETTERS)[1]
        used = np.flatnonzero(self.amounts > 1e-7)
        matrix = np.zeros((len(sets), self._n + len(used)))
        write_rows(rows, self.columns[used], self.form, self._n, matrix)
        return np.asarray((matrix * np.concatenate((self.visits, self.amounts[used]))).sum(axis=1))

    def flows(self) -> Floats:
        """How much the last solution drives each edge, as a symmetric matrix."""
        flows = np.zeros((self._n, self._n))
        add_flows(self.columns, self.amounts, self.form, flows)
        return flows

    def _matrix(self, rows: Rows) -> Floats:
        matrix = np.zeros((rows.size, self._first + len(self.columns)))
        write_rows(rows, self.columns, self.form, self._first, matrix)
        matrix[:, self._first - 1] = 1
        return matrix


def _sides(rows: Rows) -> Floats:
    return rows.bound / np.abs(2 * rows.factor)


def _after(count: int, flags: Flags) -> Flags:
    return np.concatenate((np.zeros(count, np.bool_), flags))
