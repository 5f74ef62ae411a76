"""The master LP. It only suggests: duals, cuts to try, sets to branch on.

Its columns are edges, routes or enumerated routes. Before them stand a variable y for each node (is the
customer served; for the depot, the number of routes) and artificial variables that keep it feasible:
one for all cuts, and one that adds visits to each node. With routes, one more takes visits from each node.

Its rows are each node's visits, the number served, each stock that there is, and then the cuts. With
one-way distances an edge is an arc, and before the cuts a row for each node says that as many leave as enter.

Routes have a vehicle type. Edges have none: they cost what the cheapest type pays, and the rows of a single
type do not bind them.

The cost that every plan pays is subtracted first, so that the LP's floats keep their precision.
"""

import copy
from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, TINY, Flags, Floats, Ints, Routes, of_type
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.master.basis import BASIC, COST, LOWER, STATE, UPPER, Block
from ctvrp.lexi.master.coefficients import (
    EDGES,
    HEAD,
    LETTERS,
    ROUTES,
    TAIL,
    add_flows,
    write_rows,
    write_visits,
)
from ctvrp.lexi.master.solver import Lp, Solution
from ctvrp.lexi.network.network import Networks, unavoidable_cost, visit_values
from ctvrp.lexi.network.selection import cheapest_selection
from ctvrp.lexi.proof.duals import Duals, FloatDuals, round_duals
from ctvrp.lexi.proof.rows import ALL_TYPES, AT_MOST, RANK_1, Rows, decisions, no_rows

_LARGEST_COST = 1e9
_NO_VISITS = np.zeros((0, 0), np.float32)


class Scaling(NamedTuple):
    """The costs of an LP are scaled for the plans with `fleets` routes that cost less than `upper_bound`."""

    fleets: range
    upper_bound: int


class SavedMaster(NamedTuple):
    """A master LP as plain data, without its matrix and the inverse of its basis. See `Master.restore`."""

    form: int
    scaling: Scaling
    fleets: range
    rows: Rows
    """The branching decisions and the cuts."""
    columns: Routes
    variables: Floats
    """The cost, the bounds and the state in the basis of each variable, as `Lp.save_variables` gives them."""
    value: float
    visits: Floats
    duals: FloatDuals
    idle_solves: int
    """How many consecutive solves have not lowered the value."""


class Master:
    """The LP of one node of the tree. Its `form` says whether its columns are edges, routes or letters."""

    def __init__(self, lp: Lp, networks: Networks, fleets: range, form: int, upper_bound: int) -> None:
        """An LP with no columns or cuts, for the plans with `fleets` routes below the `upper_bound`."""
        network = networks.relaxed
        n = len(network.costs)
        self.networks = networks
        self.network = network
        self.fleets = fleets
        self.form = form
        self.rows = no_rows(n)
        """The branching decisions and the cuts."""
        self.columns = of_type(np.zeros((0, 2), np.uint16))
        self.unavoidable = unavoidable_cost(network, fleets)
        """The cost that every plan pays, which the LP leaves out."""
        self.ceiling = max(1, upper_bound - self.unavoidable)
        """No better plan pays this much beyond the unavoidable cost. A greater cost counts as this."""

        # The results of the last `solve`.
        self.value = 0.0
        """In units of cost, with the unavoidable cost."""
        self.amounts = np.zeros(0)
        self.reduced = np.zeros(0)
        """Both by column."""
        self.visits = np.zeros(0)
        """The value of y, by node. It is empty before the first solve."""
        self.artificials = 0.0
        """Positive if the columns alone did not satisfy the rows."""
        self.duals = FloatDuals(np.zeros(n), np.zeros(0), np.zeros(len(network.loads)), np.zeros(n))
        self._idle_solves = 0

        self._lp = lp
        self._n = n
        self._scaling = Scaling(fleets, upper_bound)
        self._unit = self.ceiling / (tuning.ARC_COST * (network.selection.most + fleets[0]))
        """The true cost that counts as 1 in the LP."""
        self._costs = self._arc_costs()
        self._has_arcs = form == EDGES and network.one_way
        self._stocked = np.flatnonzero(network.selection.stocks < NEVER).tolist()
        """The kinds of load that have a stock."""
        self._first_column = 1 + n * (3 if form == ROUTES else 2)
        self._first_balance_row = n + 1 + len(self._stocked)
        self._first_cut = self._first_balance_row + (n if self._has_arcs else 0)

        costs, lower, upper = self._fixed_variables()
        self._optional = lower[1:n] == 0
        cheapest_visits, _ = cheapest_selection(network.selection, costs[:n].tolist())
        cheapest_fleet = min(costs[0] * lower[0], costs[0] * upper[0])
        self._offset = self.unavoidable - (cheapest_visits + cheapest_fleet) * self._unit
        """The true cost for which the LP's cost of 0 stands."""
        block, least, most = self._fixed_rows()
        lp.add_rows(block[:0], least, most)
        lp.add_columns(block, costs, lower, upper)

    def _arc_costs(self) -> Floats:
        """By type. Over edges there is one table, that of the relaxed network."""
        networks = [self.network] if self.form == EDGES else self.networks.by_type
        self._lp.budget.reserve((1 + len(networks)) * self.network.surplus.nbytes)
        costs = np.empty((len(networks), self._n, self._n))
        for own, network in zip(costs, networks, strict=True):
            np.minimum(network.surplus, self.ceiling, out=own)
            own[0, 1:] += network.odd_cost / 2
            own[1:, 0] += network.odd_cost / 2
        costs /= self._unit
        return costs

    def _fixed_variables(self) -> tuple[Floats, Floats, Floats]:
        """The costs, lower bounds and upper bounds of y and of the artificial variables."""
        n = self._n
        selection = self.network.selection
        costs, lower, upper = np.zeros((3, self._first_column))
        costs[:n] = self._visit_costs()
        lower[:n] = selection.required | (selection.least == n - 1)
        upper[:n] = 1
        lower[0] = self.fleets[0]
        upper[0] = self.fleets[-1]
        costs[n:] = tuning.ARTIFICIAL_COST * self.ceiling / self._unit
        # After y come the cuts' artificial variable, n that add visits and, with routes, n that take visits.
        upper[n : 2 * n + 1] = np.inf
        upper[2 * n + 1 :] = 1
        return costs, lower, upper

    def _fixed_rows(self) -> tuple[Block, Floats, Floats]:
        """The rows before the cuts: their coefficients on those variables, and their two bounds."""
        n = self._n
        selection = self.network.selection
        self._lp.budget.reserve(4 * self._first_column * self._first_cut)
        block = np.zeros((self._first_column, self._first_cut), np.float32)
        least, most = np.zeros((2, self._first_cut))
        # Row i: the columns' visits to node i, less y[i], plus or less its artificial variables, are 0.
        np.fill_diagonal(block[:n], -1)
        np.fill_diagonal(block[n + 1 :, :n], 1)
        np.fill_diagonal(block[2 * n + 1 :], -1)
        # Row n: the number of customers served.
        block[1:n, n] = 1
        least[n] = selection.least
        most[n] = selection.most
        for row, kind in enumerate(self._stocked, start=n + 1):
            block[:n, row] = self._stock_use(kind)
            least[row] = -np.inf
            most[row] = n * (1 + 1e-7)  # a little more than n, for the rounding of the entries
        return block, least, most

    def _stock_use(self, kind: int) -> Floats:
        """Each node's delivery of a kind of load, on a scale on which its stock is n."""
        stock = int(self.network.selection.stocks[kind])
        return np.asarray(self.network.loads[kind, 0] * (self._n / max(1, stock)))

    def _visit_costs(self) -> Floats:
        """The costs of y: the values of the visits, less what every served customer pays anyway.

        They are clipped to the ceiling, since a greater cost rules out no more plans.
        """
        values = visit_values(self.network)
        selection = self.network.selection
        ceiling = self.ceiling
        _, threshold = cheapest_selection(selection, values.tolist())
        optional = ~selection.required & (selection.least < self._n - 1)
        costs = np.where(optional, values - threshold, 0).clip(-ceiling, ceiling).astype(np.float64)
        if selection.least < selection.most:
            costs += float(min(max(threshold, -ceiling), ceiling))
        costs[0] = min(max(values[0], -ceiling), ceiling) if len(self.fleets) > 1 else 0
        return np.asarray(costs / self._unit)

    # ---- Copies

    def copy(self) -> "Master":
        """A warm LP of its own. The two share only arrays that neither changes in place."""
        twin = copy.copy(self)
        twin._lp = self._lp.copy()
        return twin

    def save(self) -> SavedMaster:
        """All that `restore` needs."""
        return SavedMaster(
            form=self.form,
            scaling=self._scaling,
            fleets=self.fleets,
            rows=self.rows,
            columns=self.columns,
            variables=self._lp.save_variables(),
            value=self.value,
            visits=self.visits,
            duals=self.duals,
            idle_solves=self._idle_solves,
        )

    @staticmethod
    def restore(saved: SavedMaster, networks: Networks, budget: Budget) -> "Master":
        """Build the saved LP again. Its next solve inverts the saved basis, and goes on from there."""
        lp = Lp(budget)
        lp.forget_inverse()
        master = Master(lp, networks, saved.scaling.fleets, saved.form, saved.scaling.upper_bound)
        master.take_over(saved)
        return master

    def take_over(self, saved: SavedMaster) -> None:
        """Become the saved LP. This one must be empty, and have the same scaling."""
        self.add_rows(saved.rows)
        self.add_columns(saved.columns)
        self._lp.restore_variables(saved.variables)
        self.fleets = saved.fleets
        self.value = saved.value
        self.visits = saved.visits
        self.duals = saved.duals
        self._idle_solves = saved.idle_solves

    # ---- Changing the LP

    def add_columns(self, columns: Routes) -> None:
        """Add routes, or edges. An edge is given as a path of its two nodes, of the first type."""
        at_once = max(1, tuning.BLOCK_ENTRIES // (self._first_cut + self.rows.size))
        for start in range(0, columns.size, at_once):
            self._add_block(columns.take(slice(start, start + at_once)))

    def _add_block(self, columns: Routes) -> None:
        count = columns.size
        paths = columns.paths
        block = np.zeros((count, self._first_cut + self.rows.size), np.float32)
        costs = np.zeros(count)
        write_visits(self._costs, paths, columns.types, self.form, block, costs)
        if self.rows.size:
            write_rows(self.rows, columns, self.form, block, self._first_cut, _NO_VISITS)
        upper: Floats | float = np.inf
        if self._has_arcs:
            balance = block[:, self._first_balance_row :]
            balance[np.arange(count), paths[:, HEAD]] = 1
            balance[np.arange(count), paths[:, TAIL]] = -1
            upper = 1.0
        elif self.form == EDGES:  # a route of one stop drives its edge twice
            upper = np.where(paths[:, TAIL] == 0, 2.0, 1.0)
        self._lp.add_columns(block, costs, 0.0, upper)
        self.columns = self.columns.join(columns)

    def add_rows(self, rows: Rows) -> None:
        """Add cuts or branching decisions."""
        if rows.size:
            lower = _right_sides(rows)
            if self.form == EDGES:
                lower[rows.vehicle != ALL_TYPES] = -np.inf
            self._lp.add_rows(self._coefficients(rows), lower, np.inf)
            self.rows = self.rows.join(rows)
            self.duals = self.duals.padded(self.rows.size)
            self._idle_solves = 0

    def limit_fleet(self, fleets: range) -> None:
        """Allow only these numbers of routes."""
        self.fleets = fleets
        self._lp.columns[LOWER, 0] = fleets[0]
        self._lp.columns[UPPER, 0] = fleets[-1]

    def require(self, column: int) -> None:
        """Hold a column at 1 or more."""
        self._lp.columns[LOWER, self._first_column + column] = 1

    def ban(self, unwanted: Flags) -> None:
        """Hold columns at 0. Dropping them while they are basic would lose the basis."""
        self._lp.columns[UPPER, self._first_column :][unwanted] = 0

    def ban_other_edges(self, edges: Flags) -> None:
        """Ban the columns that drive any edge but these, which go by type."""
        if self.form == EDGES:
            allowed = np.asarray(edges.any(axis=0))
            if not self._has_arcs:
                allowed |= allowed.T
            self.ban(~allowed[self.columns.paths[:, TAIL], self.columns.paths[:, HEAD]])
        else:
            self.ban(~self.columns.on(edges))

    def prune(self, most_columns: int, cuts: Flags | bool = False) -> None:
        """Drop banned columns, those of highest reduced cost, and those of the `cuts` that are not binding.

        It must follow a solve, whose results stay valid.
        """
        table = self._lp.columns[:, self._first_column :]
        unwanted = table[UPPER] == 0
        if len(unwanted) > most_columns:
            costliest_kept = np.partition(self.reduced, most_columns)[most_columns]
            unwanted |= self.reduced > max(0.0, costliest_kept)
        unwanted &= (table[STATE] != BASIC) & (table[LOWER] == 0)
        idle = cuts & (self._lp.rows[STATE, self._first_cut :] == BASIC)
        idle &= self.rows.kind < AT_MOST  # branching decisions and the types' limits stay
        if not unwanted.any() and not idle.any():
            return
        self._lp.drop(_after(self._first_cut, idle), _after(self._first_column, unwanted))
        self.columns = self.columns.take(~unwanted)
        self.amounts = self.amounts[~unwanted]
        self.reduced = self.reduced[~unwanted]
        kept_rows = np.flatnonzero(~idle)
        self.rows = self.rows.take(kept_rows)
        self.duals = self.duals._replace(rows=self.duals.rows[kept_rows])

    def drop_idle_cuts(self) -> None:
        """Prune only the cuts that are not binding, and the banned columns."""
        self.prune(self.columns.size, cuts=True)

    def drop_idle_rank_1_cuts(self) -> None:
        """The same for the rank-1 cuts alone."""
        is_rank_1 = self.rows.kind == RANK_1
        if is_rank_1.any():
            self.prune(self.columns.size, cuts=is_rank_1)

    def limit_columns(self) -> None:
        """Prune, once there are clearly more columns than the rows call for.

        A degenerate LP keeps more, since only the columns that it does not use can pin down its duals.
        """
        kept = int(tuning.KEPT_COLUMNS * (self._n + self.rows.size))
        if self.stuck():
            kept *= tuning.DEGENERATE_COLUMNS
        if self.columns.size > tuning.PRUNING * kept:
            self.prune(kept)

    def raise_artificial_cost(self) -> bool:
        """Make the artificial variables costlier. False if they cost as much as floating point allows."""
        costs = self._lp.columns[COST, self._n : self._first_column]
        if costs[0] * tuning.ARTIFICIAL_GROWTH > _LARGEST_COST:
            return False
        costs *= tuning.ARTIFICIAL_GROWTH
        return True

    def box_duals(self, centre: FloatDuals, width: float) -> None:
        """Keep the nodes' duals within `width` of those of `centre`. The unit is the cost of a mean arc.

        The cost of the artificial variable that adds visits to a node caps its dual from above, and that of
        the one that takes visits caps it from below. This is the boxstep method of Marsten, Hogan and
        Blankenship (1975).
        """
        n = self._n
        costs = self._lp.columns[COST]
        reach = width * tuning.ARC_COST
        ends = centre.nodes + np.einsum("i,ij->j", centre.rows, self.rows.weights)
        costs[n + 1 : 2 * n + 1] = reach + 2 * ends / self._unit
        costs[2 * n + 1 : self._first_column] = reach - 2 * ends / self._unit
        costs[n] = max(costs[n], reach)

    def narrow_box(self, step: float) -> None:
        """Move both edges of the box towards its centre, by this many mean arcs."""
        self._lp.columns[COST, self._n + 1 : self._first_column] -= step * tuning.ARC_COST

    # ---- Solving it, and reading the solution

    def solve(self) -> None:
        """Renew `value`, `amounts`, `reduced`, `visits`, `artificials` and `duals`."""
        solution = self._lp.solve()
        value = self._offset + solution.value * self._unit
        has_fallen = value < self.value - 1e-9 * self.ceiling
        self._idle_solves = 0 if has_fallen else self._idle_solves + 1
        self.value = value
        self.visits = solution.amounts[: self._n].copy()
        self.artificials = sum(solution.amounts[self._n : self._first_column].tolist())
        self.amounts = solution.amounts[self._first_column :].copy()
        self.reduced = solution.reduced[self._first_column :] * self._unit
        self.duals = self._duals_of(solution)

    def _duals_of(self, solution: Solution) -> FloatDuals:
        """The duals in units of cost. A node's dual is read from the reduced cost of its y."""
        n = self._n
        duals = solution.duals
        nodes = solution.reduced[:n] - self._lp.columns[COST, :n]
        nodes[1:] += duals[n]
        stocks = np.zeros(len(self.network.loads))
        for row, kind in enumerate(self._stocked, start=n + 1):
            nodes += duals[row] * self._stock_use(kind)
            stocks[kind] = -duals[row] * n * self._unit
        if self.network.selection.least < n - 1:
            # An unserved customer needs no greater dual than the last one served.
            nodes[1:] -= np.maximum(solution.reduced[1:n], 0) * self._optional
        potentials = self.duals.potentials
        if self._has_arcs:
            potentials = duals[self._first_balance_row : self._first_cut] * self._unit
        half = self._unit / 2  # a visit is two ends of arcs
        rows = duals[self._first_cut :] * half / np.abs(self.rows.factor)
        return FloatDuals(nodes * half, rows, stocks, potentials)

    @property
    def mean_arc(self) -> float:
        """The cost of a mean arc in the plan for which the LP was scaled, beyond what is unavoidable."""
        return tuning.ARC_COST * self._unit

    @property
    def uses_artificials(self) -> bool:
        """Whether the last solution needed an artificial variable, or pressed against the box."""
        return self.artificials > TINY

    def stuck(self, patience: int = 1) -> bool:
        """Whether the LP is stalling: many consecutive solves on the same rows have not lowered its value."""
        return self._idle_solves > patience * tuning.IDLE_ROUNDS

    def exact_duals(self, floats: FloatDuals | None = None) -> Duals:
        """The LP's own duals, or these, as integers."""
        floats = floats or self.duals
        return round_duals(self.networks, self.fleets, self.rows, floats, self.ceiling, self.form == LETTERS)

    def tolerance(self, duals: Duals) -> int:
        """A reduced cost this little below zero is the LP solver's rounding."""
        return 1 + int(min(1e-4 * self._unit * duals.scale / duals.factor, 1e17))

    def try_branchings(self, sets: Flags, types: Ints, counts: Floats, pivots: int) -> Floats:
        """The values of both children of a branching on each set, as far as this many pivots tell."""
        lp = self._lp.copy()
        lp.add_rows(self._coefficients(self._entry_rows(sets, types)), -np.inf, np.inf)
        first_new_row = self._first_cut + self.rows.size
        # The cuts' artificial variable helps a row of the upper child. The lower child needs one of its own.
        artificial = np.zeros((1, first_new_row + len(sets)), np.float32)
        artificial[0, first_new_row:] = -1
        lp.add_columns(artificial, lp.columns[COST, self._n : self._n + 1], 0.0, np.inf)
        values = np.empty((len(sets), 2))
        for at, count in enumerate(counts.tolist()):
            for side, (field, limit) in enumerate(((UPPER, count), (LOWER, count + 1))):
                child = lp.copy()
                child.rows[field, first_new_row + at] = limit
                _, values[at, side] = child.pivot(pivots, seed=at)
        return np.asarray(self._offset + np.nan_to_num(values) * self._unit)

    def entries(self, sets: Flags, types: Ints) -> Floats:
        """How often the last solution enters each set; with letters, how many of them touch it.

        Only the routes of the set's entry in `types` count.
        """
        n = self._n
        used = np.flatnonzero(self.amounts > 1e-7)
        block = np.empty((n + len(used), len(sets)), np.float32)
        write_rows(self._entry_rows(sets, types), self.columns.take(used), self.form, block[n:], 0, block[:n])
        solution = np.concatenate((self.visits, self.amounts[used]))
        return np.asarray(np.einsum("ij,i->j", block, solution))

    def flows(self, vehicle: int = ALL_TYPES) -> Floats:
        """How much the last solution drives each edge with this type, as a symmetric matrix."""
        amounts = self.amounts
        if vehicle != ALL_TYPES:
            amounts = amounts * (self.columns.types[: len(amounts)] == vehicle)
        flows = np.zeros((self._n, self._n))
        add_flows(self.columns.paths, amounts, self.form, flows)
        return flows

    def _entry_rows(self, sets: Flags, types: Ints) -> Rows:
        """Rows whose left sides count the entries of these types into these sets."""
        _, at_least = decisions(
            sets.view(np.int8), np.zeros(len(sets), np.int64), self.form == LETTERS, types
        )
        return at_least

    def _coefficients(self, rows: Rows) -> Block:
        """What each variable of the LP adds to these rows."""
        variables = self._first_column + self.columns.size
        self._lp.budget.reserve(4 * variables * rows.size)
        block = np.zeros((variables, rows.size), np.float32)
        write_rows(rows, self.columns, self.form, block[self._first_column :], 0, block[: self._n])
        block[self._n] = 1  # the artificial variable of all cuts
        return block


def _right_sides(rows: Rows) -> Floats:
    """The LP holds each row divided by twice the size of its factor."""
    return rows.bound / np.abs(2 * rows.factor)


def _after(count: int, flags: Flags) -> Flags:
    """The flags, after this many that are off."""
    return np.concatenate((np.zeros(count, np.bool_), flags))
