"""The linear relaxation over some of the routes, in HiGHS, and the integer prices that its duals suggest."""

import math
import time
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.lazy.cuts import Cut
from formulations.model.linear import Row
from formulations.model.scope import Route
from formulations.routes.cuts import FleetLimit, Mix, RouteCut, SubsetRow, coefficients, membership
from formulations.routes.deadline import check_time
from formulations.routes.form import RouteForm
from formulations.routes.kernels.extension import FORBIDDEN
from formulations.routes.network import Flags, Ints
from formulations.routes.tables import as_table
from formulations.solvers.relaxation import new_highs, run_highs

Floats = NDArray[np.float64]

RESOLUTION = 2**34
"""Costs are scaled so that the costliest road, vehicle or prize is about this many units of price."""
LP_UNIT = 2**26
"""The units of price in one unit of HiGHS's objective."""
TOLERANCE = 2**11
"""A reduced cost above minus this is taken for the noise of floating point, and brings in no route."""
PENALTY = 8 * RESOLUTION
"""What the relaxation pays for breaking a row. It is therefore never infeasible."""
LARGEST_WEIGHT = 10**5
"""The largest coefficient that HiGHS is given."""
MAX_COLUMNS = 1500
"""Beyond this many routes, the costlier half leaves the relaxation."""


class Prices(NamedTuple):
    """Every plan keeps: `scale` * its cost >= `floor` + the reduced costs of its routes.

    A route's reduced cost is the sum over its type's `arcs`, plus the penalty of each cut for each pair that
    it serves. This holds whatever the duals were. `least` is at most 0, and at most any route's reduced cost:
    it is -FORBIDDEN until labelling or a list has shown more.
    """

    arcs: Ints
    penalties: dict[SubsetRow, int]
    floor: int
    scale: Fraction
    most_routes: int
    least: int = -FORBIDDEN

    @property
    def bound(self) -> int:
        """No plan costs less."""
        return max(math.ceil((self.floor + self.most_routes * self.least) / self.scale), 0)

    def room(self, target: int) -> int:
        """No route of a plan that costs at most `target` has a greater reduced cost."""
        room = math.floor(target * self.scale) - self.floor - (self.most_routes - 1) * self.least
        return max(min(room, FORBIDDEN // 2), -FORBIDDEN // 2)


class Master:
    """HiGHS's columns are the form's variables, then those that break rows at a penalty, then the routes.

    Its rows are the form's, and then the cuts. `road_costs` go by type and arc.
    """

    def __init__(self, form: RouteForm, road_costs: Ints, scale: Fraction) -> None:
        self.form = form
        self.nodes = form.scope.nodes
        self.road_costs = road_costs
        self.scale = scale
        self.arc_costs = (road_costs.astype(object) * scale.numerator // scale.denominator).astype(np.int64)
        self.routes: list[Route] = []
        self.cuts: list[RouteCut] = []
        self.rows: list[Row] = []
        self.highs = new_highs()
        self.highs.setOptionValue("simplex_strategy", 0)  # primal after new routes, and dual after new cuts
        for variable in form.model.variables:
            self.highs.addCol(
                self._scaled(variable.cost) / LP_UNIT, variable.lower, variable.upper, 0, [], []
            )
        for row in form.model.rows:
            row = row.coarsened(LARGEST_WEIGHT)
            self._add_row(row, {})
            for sign in (-1, 1) if row.sense == "==" else (-1,):
                weight = sign * max(map(abs, row.terms.values()), default=1)
                self.highs.addCol(PENALTY / LP_UNIT, 0, np.inf, 1, [len(self.rows) - 1], [weight])
        self.breaks_cuts = self.highs.getNumCol()
        self.highs.addCol(PENALTY / LP_UNIT, 0, np.inf, 0, [], [])
        self.first_route = self.highs.getNumCol()
        self.values: Floats = np.zeros(0)
        self.duals: Floats = np.zeros(0)
        self.objective = 0.0

    def restarted(self, routes: Iterable[Route], cuts: Iterable[RouteCut], scale: Fraction) -> "Master":
        """Another relaxation of the same form."""
        master = Master(self.form, self.road_costs, scale)
        master.add_cuts(cuts)
        master.add_routes(routes)
        return master

    def _scaled(self, cost: int) -> int:
        """Rounded down, which keeps a bound valid."""
        return cost * self.scale.numerator // self.scale.denominator

    def _add_row(self, row: Row, further_terms: dict[int, int]) -> None:
        terms = row.terms | further_terms
        lower = row.limit if row.sense == "==" else -np.inf
        self.highs.addRow(lower, row.limit, len(terms), list(terms), list(terms.values()))
        self.rows.append(row)

    def add_routes(self, routes: Iterable[Route]) -> bool:
        """Add those that are new, and say whether any was."""
        known = set(self.routes)
        new = [route for route in routes if route not in known]
        if not new:
            return False
        table = as_table(new)
        stops = table[:, 1:]
        costs = self.arc_costs[table[:, :1], np.roll(stops, 1, axis=1), stops].sum(axis=1) / LP_UNIT
        weights = self.form.columns(table, self.cuts)
        columns, rows = np.nonzero(weights)
        starts = np.searchsorted(columns, np.arange(len(new)))
        limits = np.zeros(len(new)), np.full(len(new), np.inf)
        self.highs.addCols(len(new), costs, *limits, len(rows), starts, rows, weights[columns, rows])
        self.routes += new
        return True

    def add_cuts(self, cuts: Iterable[RouteCut]) -> bool:
        """Add those that are new, and say whether any was."""
        known = set(self.cuts)
        new = [cut for cut in dict.fromkeys(cuts) if cut not in known]
        for cut, weights in zip(new, coefficients(as_table(self.routes), new, self.nodes).T, strict=True):
            used = np.flatnonzero(weights)
            terms = dict(zip((self.first_route + used).tolist(), weights[used].tolist(), strict=True))
            row = self.form.cut_row(cut).coarsened(LARGEST_WEIGHT)
            terms[self.breaks_cuts] = -max(map(abs, row.terms.values()), default=1)
            self._add_row(row, terms)
        self.cuts += new
        return bool(new)

    def drop_routes(self, unwanted: Flags) -> None:
        dropped = np.flatnonzero(unwanted)
        self.highs.deleteCols(len(dropped), self.first_route + dropped)
        self.routes = [route for route, drop in zip(self.routes, unwanted, strict=True) if not drop]

    def drop_slack_cuts(self) -> None:
        """Call this straight after `solve`."""
        first = len(self.form.model.rows)
        activities = self.highs.getSolution().row_value
        droppable = (k for k, cut in enumerate(self.cuts, start=first) if not isinstance(cut, FleetLimit))
        slack = {k for k in droppable if activities[k] < self.rows[k].limit - 1e-3}
        self.highs.deleteRows(len(slack), sorted(slack))
        self.rows = [row for k, row in enumerate(self.rows) if k not in slack]
        self.cuts = [cut for k, cut in enumerate(self.cuts, start=first) if k not in slack]

    def solve(self, deadline: float) -> Prices:
        """Solve the relaxation, and round its duals. If HiGHS fails they are poor, but still give a bound."""
        if not run_highs(self.highs, deadline - time.monotonic()):
            check_time(deadline)
            self.highs.clearSolver()
            run_highs(self.highs, deadline - time.monotonic())
        check_time(deadline)
        solution = self.highs.getSolution()
        self.values = _finite(solution.col_value, self.highs.getNumCol())
        self.duals = _finite(solution.row_dual, len(self.rows))
        self.objective = self.highs.getObjectiveValue() * LP_UNIT / float(self.scale)
        return self.prices(self.multipliers(self.duals))

    def objective_with(self, cut: RouteCut, deadline: float) -> float:
        """What the relaxation would cost with one more cut, which it does not keep."""
        added = self.add_cuts([cut])
        self.solve(deadline)
        if added:
            self.highs.deleteRows(1, [len(self.rows) - 1])
            self.rows.pop()
            self.cuts.pop()
        return self.objective

    @property
    def mix(self) -> Mix:
        """The last solution. Ask before any route is added or dropped."""
        shares = self.values[self.first_route :]
        return {self.routes[k]: float(shares[k]) for k in np.flatnonzero(shares > 1e-6)}

    @property
    def breaks_rows(self) -> bool:
        """Whether the last solution paid a penalty."""
        return bool(self.values[len(self.form.model.variables) : self.first_route].sum() > 1e-6)

    def multipliers(self, duals: Floats) -> list[int]:
        """Whole numbers with the signs that the rows allow, and so small that no path's cost overflows."""
        longest_path = 2 * self.nodes + 2
        largest = FORBIDDEN // 8 // longest_path // (len(self.cuts) + 2)
        weights = [1] * len(self.form.model.rows)
        weights += [cut.denominator if isinstance(cut, Cut) else 1 for cut in self.cuts]
        limits = largest // np.array(weights)
        highest = np.where([row.sense == "==" for row in self.rows], limits, 0)
        multipliers: list[int] = np.clip(duals * LP_UNIT, -limits, highest).round().astype(np.int64).tolist()
        return multipliers

    def prices(self, multipliers: Sequence[int]) -> Prices:
        """Subtract each row from the objective, so many times. All of this is exact."""
        variables = self.form.model.variables
        reduced = [self._scaled(variable.cost) for variable in variables]
        floor = 0
        for row, multiplier in zip(self.rows, multipliers, strict=True):
            floor += multiplier * row.limit
            for index, weight in row.terms.items():
                reduced[index] -= multiplier * weight
        floor += sum(min(r * v.lower, r * v.upper) for r, v in zip(reduced, variables, strict=True))

        # A route enters the depot once, and there it meets the multiplier of its type.
        types = len(self.form.routes_of)
        by_customer = multipliers[types : types + self.nodes - 1]
        by_node = np.array([[of_type, *by_customer] for of_type in multipliers[:types]], dtype=np.int64)
        arcs = self.arc_costs - by_node[:, None, :]
        penalties = {}
        for cut, multiplier in zip(self.cuts, multipliers[len(self.form.model.rows) :], strict=True):
            if multiplier and isinstance(cut, Cut):
                inside = membership([cut.customers], self.nodes)
                arcs[:, ~inside & inside.T] += multiplier * cut.denominator
            elif multiplier and isinstance(cut, SubsetRow):
                penalties[cut] = -multiplier
        return Prices(arcs, penalties, floor, self.scale, variables[self.form.routes].upper)


def stalled(objectives: Sequence[float], target: int) -> bool:
    """Whether the last three rounds closed less than a twentieth of the gap, which counts up to 5%."""
    if len(objectives) < 4:
        return False
    gap = min(target + 1 - objectives[-4], 0.05 * objectives[-4])
    return objectives[-1] - objectives[-4] <= gap / 20


def _finite(numbers: Sequence[float], count: int) -> Floats:
    if len(numbers) != count:
        return np.zeros(count)
    finite: Floats = np.nan_to_num(np.array(numbers), posinf=0, neginf=0)
    return finite
