"""The linear program. It only suggests: duals, cuts to try, sets to branch on.

Its columns are edges, routes or enumerated routes. Before them stand a variable y for each node (is the
customer served; for the depot, the number of routes) and artificial variables that keep it feasible:
one for all cuts, and one that adds visits to each node. With routes, one more takes visits from each node.

Its rows are each node's visits, the number served, the stock if there is one, and then the cuts. With
one-way distances an edge is an arc, and before the cuts a row for each node says that as many leave as enter.
"""

import copy

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.basis import BASIC, COST, LOWER, REDUCED, STATE, UPPER, Block
from ctvrp.lexi.lp.coefficients import EDGES, HEAD, LETTERS, ROUTES, TAIL, add_flows, write_rows, write_visits
from ctvrp.lexi.lp.proximal import RoughLp
from ctvrp.lexi.lp.solver import Lp
from ctvrp.lexi.state.arrays import NEVER, Flags, Floats, Paths, on_edges, stack
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.choice import cheapest_choice
from ctvrp.lexi.state.duals import Duals, FloatDuals, round_duals
from ctvrp.lexi.state.network import Network, unavoidable, visit_values
from ctvrp.lexi.state.rows import AT_MOST, Rows, decisions, no_rows

_LARGEST_COST = 1e9
_NO_VISITS = np.zeros((0, 0), np.float32)


class Master:
    """One LP for the plans that cost less than `target`. It sees only what they need not all pay.

    After `solve`: `value` (in units of distance), `amounts` and `reduced` by column, `visits` by
    node, `duals`, and `artificials`, which is positive if the columns alone did not satisfy the rows.
    """

    def __init__(self, lp: Lp, network: Network, fleets: range, form: int, target: int) -> None:
        self.network, self.fleets, self.form = network, fleets, form
        n = self._n = len(network.distance)
        choice = network.choice
        self._lp, self._first = lp, 1 + n * (3 if form == ROUTES else 2)
        self.rows = no_rows(n)
        self.columns: Paths = np.zeros((0, 2), np.uint16)
        self.amounts = self.reduced = self.visits = self._activities = np.zeros(0)
        self.duals = FloatDuals(np.zeros(n), np.zeros(0), 0.0, np.zeros(n))
        self.value = self.artificials = 0.0
        self._idle = 0
        self.unavoidable = unavoidable(network, fleets)
        self.ceiling = max(1, target - self.unavoidable)
        self._unit = self.ceiling / (tuning.ARC_COST * (choice.most + fleets[0]))
        lp.budget.reserve(2 * network.surplus.nbytes)
        self._costs = np.minimum(network.surplus, self.ceiling) / self._unit
        self._arcs = form == EDGES and network.one_way
        self._balance = n + 1 + (choice.stock < NEVER)
        self._cuts = self._balance + n * self._arcs
        """Where the rows that balance each node's arcs begin, and the cuts."""

        costs, lower, upper = np.zeros((3, self._first))
        costs[:n], costs[n:] = self._visit_costs(), tuning.ARTIFICIAL_COST * self.ceiling / self._unit
        lower[:n], upper[:n], upper[n:] = choice.required | (choice.least == n - 1), 1, np.inf
        lower[0], upper[0], upper[2 * n + 1 :] = fleets[0], fleets[-1], 1
        self._optional = lower[1:n] == 0
        cheapest = cheapest_choice(choice, costs[:n].tolist())[0] + min(
            costs[0] * lower[0], costs[0] * upper[0]
        )
        self._floor = self.unavoidable - cheapest * self._unit
        lp.budget.reserve(4 * self._first * self._cuts)
        block, (least, most) = np.zeros((self._first, self._cuts), np.float32), np.zeros((2, self._cuts))
        np.fill_diagonal(block[:n], -1)
        np.fill_diagonal(block[n + 1 :, :n], 1)
        np.fill_diagonal(block[2 * n + 1 :], -1)
        block[1:n, n], least[n], most[n] = 1, choice.least, choice.most
        if choice.stock < NEVER:  # the row's side is n, and a little more for the rounding of its entries
            self._stock_use = block[:n, n + 1] = network.deliveries * (n / max(1, choice.stock))
            least[n + 1], most[n + 1] = -np.inf, n * (1 + 1e-7)
        self._lp.add_rows(block[:0], least, most)
        self._lp.add_columns(block, costs, lower, upper)

    def _visit_costs(self) -> Floats:
        """The visits' values, less what each of the served pays anyway. Beyond the ceiling size is moot."""
        values, choice, ceiling = visit_values(self.network), self.network.choice, self.ceiling
        threshold = cheapest_choice(choice, values.tolist())[1]
        above = (values - threshold) * (~choice.required & (choice.least < self._n - 1))
        each = min(max(threshold, -ceiling), ceiling) if choice.least < choice.most else 0
        costs = above.clip(-ceiling, ceiling) + float(each)
        costs[0] = min(max(values[0], -ceiling), ceiling) * (len(self.fleets) > 1)
        return np.asarray(costs / self._unit)

    def copy(self) -> "Master":
        twin = copy.copy(self)
        twin._lp = self._lp.copy()
        return twin

    def rest(self) -> None:
        """Take little memory until the next solve."""
        self._lp.rest()

    def add_columns(self, columns: Paths) -> None:
        """Edges are given as their two nodes, routes as paths."""
        at_once = max(1, tuning.BLOCK_ENTRIES // (self._cuts + self.rows.size))
        for start in range(0, len(columns), at_once):
            self._add_block(columns[start : start + at_once])

    def _add_block(self, columns: Paths) -> None:
        count = len(columns)
        block, costs = np.zeros((count, self._cuts + self.rows.size), np.float32), np.zeros(count)
        write_visits(self._costs, columns, self.form, block, costs)
        if self.rows.size:
            write_rows(self.rows, columns, self.form, block, self._cuts, _NO_VISITS)
        if self._arcs:
            balance = block[:, self._balance :]
            balance[np.arange(count), columns[:, HEAD]], balance[np.arange(count), columns[:, TAIL]] = 1, -1
        upper = 1.0 + (columns[:, TAIL] == 0) * (not self._arcs) if self.form == EDGES else np.inf
        self._lp.add_columns(block, costs, 0.0, upper)
        self.columns = stack(self.columns, columns)

    def add_rows(self, rows: Rows) -> None:
        if rows.size:
            self._lp.add_rows(self._block(rows), _sides(rows), np.inf)
            self.rows, self._idle = self.rows.join(rows), 0
            self.duals = self.duals.padded(self.rows.size)

    def limit_fleet(self, fleets: range) -> None:
        self.fleets = fleets
        self._lp.columns[LOWER, 0], self._lp.columns[UPPER, 0] = fleets[0], fleets[-1]

    def require(self, column: int) -> None:
        self._lp.columns[LOWER, self._first + column] = 1

    def ban(self, unwanted: Flags) -> None:
        """Hold columns at 0. Dropping them while they are basic would lose the basis."""
        self._lp.columns[UPPER, self._first :][unwanted] = 0

    def ban_edges(self, edges: Flags) -> None:
        """Ban the columns that drive any other edge than these."""
        columns = self.columns
        if self.form == EDGES:
            self.ban(~(edges if self._arcs else edges | edges.T)[columns[:, TAIL], columns[:, HEAD]])
        else:
            self.ban(~on_edges(columns, edges))

    def prune(self, most_columns: int, slack: float = np.inf) -> None:
        """Drop banned columns, those of highest reduced cost, and the cuts with more than this slack.

        It must follow a solve, whose results stay valid.
        """
        table = self._lp.columns[:, self._first :]
        unwanted = table[UPPER] == 0
        if len(unwanted) > most_columns:
            unwanted |= self.reduced > max(0.0, np.partition(self.reduced, most_columns)[most_columns])
        unwanted &= (table[STATE] != BASIC) & (table[LOWER] == 0)
        idle = (self._activities > _sides(self.rows) + slack) & (self.rows.kind < AT_MOST)
        idle &= self._lp.rows[STATE, self._cuts :] == BASIC
        if unwanted.any() or idle.any():
            self._lp.drop(_after(self._cuts, idle), _after(self._first, unwanted))
            kept, cuts = ~unwanted, (~idle).nonzero()[0]
            self.columns = self.columns[kept]
            self.amounts, self.reduced = self.amounts[kept], self.reduced[kept]
            self.rows, self._activities = self.rows.take(cuts), self._activities[cuts]
            self.duals = self.duals._replace(rows=self.duals.rows[cuts])

    def drop_idle_cuts(self) -> None:
        """Prune the slack cuts and the banned columns alone."""
        self.prune(len(self.columns), slack=tuning.IDLE_SLACK)

    def limit_columns(self) -> None:
        """Prune, once there are clearly more columns than the rows call for.

        A degenerate LP keeps more, since only the columns that it does not use can settle its duals.
        """
        kept = int(tuning.KEPT_COLUMNS * (self._n + self.rows.size))
        kept *= tuning.DEGENERATE_COLUMNS if self.stuck() else 1
        if len(self.columns) > tuning.PRUNING * kept:
            self.prune(kept)

    def raise_artificial_cost(self) -> bool:
        """Make the artificial variables costlier, unless they cost as much as floating point allows."""
        costs = self._lp.columns[COST, self._n : self._first]
        if costs[0] * tuning.ARTIFICIAL_GROWTH > _LARGEST_COST:
            return False
        costs *= tuning.ARTIFICIAL_GROWTH
        return True

    def confine(self, centre: FloatDuals, width: float) -> None:
        """Cost the artificial variables so that node duals stay within `width` mean arcs of these.

        This is the box of Marsten, Hogan and Blankenship (1975).
        """
        n, costs, width = self._n, self._lp.columns[COST], width * tuning.ARC_COST
        ends = centre.nodes + np.einsum("i,ij->j", centre.rows, self.rows.weights)
        costs[n + 1 : 2 * n + 1] = width + 2 * ends / self._unit
        costs[2 * n + 1 : self._first] = width - 2 * ends / self._unit
        costs[n] = max(costs[n], width)

    def solve(self) -> None:
        n, first, half = self._n, self._first, self._unit / 2
        value, amounts, reduced, activities, duals = self._lp.solve()
        value = self._floor + value * self._unit
        self._idle = 0 if value < self.value - 1e-9 * self.ceiling else self._idle + 1
        self.value, self._activities = value, activities[self._cuts :].copy()
        self.visits, self.artificials = amounts[:n].copy(), sum(amounts[n:first].tolist())
        self.amounts, self.reduced = amounts[first:].copy(), reduced[first:] * self._unit
        nodes, stock = reduced[:n] - self._lp.columns[COST, :n], 0.0
        nodes[1:] += duals[n]
        if self.network.choice.stock < NEVER:
            nodes, stock = nodes + duals[n + 1] * self._stock_use, -float(duals[n + 1]) * n * self._unit
        if self.network.choice.least < n - 1:  # an unserved customer needs no more dual than the last served
            nodes[1:] -= np.maximum(reduced[1:n], 0) * self._optional
        potentials = duals[self._balance : self._cuts] * self._unit if self._arcs else self.duals.potentials
        row_duals = duals[self._cuts :] * half / np.abs(self.rows.factor)
        self.duals = FloatDuals(nodes * half, row_duals, stock, potentials)

    def stuck(self, patience: int = 1) -> bool:
        """Whether many solves on these rows have not lowered the value, so that more columns will not."""
        return self._idle > patience * tuning.IDLE_ROUNDS

    def exact_duals(self, floats: FloatDuals | None = None) -> Duals:
        """The LP's own duals, or these, as integers."""
        floats = floats or self.duals
        return round_duals(self.network, self.fleets, self.rows, floats, self.ceiling, self.form == LETTERS)

    def tolerance(self, duals: Duals) -> int:
        """A reduced cost this little below zero is the LP solver's rounding."""
        return 1 + int(min(1e-4 * self._unit * duals.scale / duals.factor, 1e17))

    def try_branchings(self, sets: Flags, counts: Floats, pivots: int) -> Floats:
        """The values of both children of a branching on each set, as far as this many pivots tell."""
        lp, values = self._lp.copy(), np.empty((len(sets), 2))
        lp.add_rows(self._block(self._entering(sets)), -np.inf, np.inf)
        # The cuts' artificial variable helps a row of the upper child. The lower child needs one of its own.
        helping = np.zeros((1, self._cuts + self.rows.size + len(sets)), np.float32)
        helping[0, -len(sets) :] = -1
        lp.add_columns(helping, lp.columns[COST, self._n : self._n + 1], 0.0, np.inf)
        for at, count in enumerate(counts.tolist()):
            for side, field in enumerate((UPPER, LOWER)):
                child = lp.copy()
                child.rows[field, at - len(sets)] = count + side
                values[at, side] = child.pivot(pivots, at)[1]
        return np.asarray(self._floor + np.nan_to_num(values) * self._unit)

    def entries(self, sets: Flags) -> Floats:
        """How often the last solution enters each set; with letters, how many of them touch it."""
        used = np.flatnonzero(self.amounts > 1e-7)
        block = np.empty((self._n + len(used), len(sets)), np.float32)
        write_rows(self._entering(sets), self.columns[used], self.form, block[self._n :], 0, block[: self._n])
        return np.asarray(np.einsum("ij,i->j", block, np.concatenate((self.visits, self.amounts[used]))))

    def flows(self) -> Floats:
        """How much the last solution drives each edge, as a symmetric matrix."""
        flows = np.zeros((self._n, self._n))
        add_flows(self.columns, self.amounts, self.form, flows)
        return flows

    def _entering(self, sets: Flags) -> Rows:
        return decisions(sets.view(np.int8), np.zeros(len(sets), np.int64), self.form == LETTERS)[1]

    def _block(self, rows: Rows) -> Block:
        self._lp.budget.reserve(4 * (self._first + len(self.columns)) * rows.size)
        block = np.zeros((self._first + len(self.columns), rows.size), np.float32)
        write_rows(rows, self.columns, self.form, block[self._first :], 0, block[: self._n])
        block[self._n] = 1
        return block


class RoughMaster(Master):
    """The same on a rough LP. `nodes` are its first duals, and an error of one visit moves one by `pull`."""

    def __init__(
        self,
        budget: Budget,
        network: Network,
        fleets: range,
        form: int,
        target: int,
        nodes: Floats,
        pull: float,
    ) -> None:
        super().__init__(lp := RoughLp(budget), network, fleets, form, target)
        self.duals, visits = self.duals._replace(nodes=nodes), 2 * nodes / self._unit
        threshold = cheapest_choice(network.choice, (lp.columns[COST, : self._n] + visits).tolist())[1]
        lp.rows[REDUCED, : self._n + 1], lp.pull = (*visits, threshold), max(2 * pull / self._unit, 1e-3)


def _sides(rows: Rows) -> Floats:
    return rows.bound / np.abs(2 * rows.factor)


def _after(count: int, flags: Flags) -> Flags:
    return np.concatenate((np.zeros(count, np.bool_), flags))
