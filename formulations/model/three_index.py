"""The paper's model (1) to (13), row for row, with its misprints repaired.

x[i, j, k] is 1 if vehicle k drives from i to j (12), at the cost of that edge (1). y[i, k] is short
for the arcs by which k leaves i. As printed, (7) and (9) send every vehicle to every customer;
their intent, that one vehicle serves a customer whole, follows from (4) to (6). The subtour rows
(11) are lazy: see `formulations.lazy.cuts`.
"""

from itertools import pairwise, permutations

from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.model.form import Form
from formulations.model.linear import Terms, total


class ThreeIndex(Form):
    name = "three-index"
    holds_capacity = True

    @staticmethod
    def size(problem: Problem) -> int:
        return problem.n**2 * _vehicles(problem)

    def write(self) -> None:
        self.nodes, self.vehicles = range(self.problem.n), range(_vehicles(self.problem))
        self.x: dict[tuple[int, int, int], int] = {}
        self.y: dict[tuple[int, int], int] = {}
        for k in self.vehicles:
            for i, j in permutations(self.nodes, 2):
                self.x[i, j, k] = self.road(f"x_{i}_{j}_{k + 1}", i, j)
            for i in self.customers:
                self.y[i, k] = self.model.variable(f"y_{i}_{k + 1}")
                self.visits[i].append(self.y[i, k])
            self.y[0, k] = self.model.variable(f"y_0_{k + 1}", lower=int(k < self.problem.route_counts[0]))
        self.count_arcs()
        self.depart_once()
        self.visit_at_most_once()
        self.keep_continuity()
        self.limit_load("eq8_deliveries", self.problem.loads.deliveries)
        self.limit_load("eq10_pickups", self.problem.loads.pickups)
        self.order_vehicles()
        if not self.scope.directed:
            self.fix_directions()

    def leaving(self, i: int, k: int) -> Terms:
        return total(self.x[i, j, k] for j in self.nodes if j != i)

    def entering(self, j: int, k: int) -> Terms:
        return total(self.x[i, j, k] for i in self.nodes if i != j)

    def count_arcs(self) -> None:
        """(2), or (13) if n0 = n: a plan has m arcs more than customers, so n0 + m - 1 of them."""
        self.count_served("eq2_arcs", total(self.x.values()) | {self.routes: -1})

    def depart_once(self) -> None:
        """(3): m vehicles leave the depot. Each does so once, since y is binary."""
        departures = total(self.y[0, k] for k in self.vehicles)
        self.model.require("eq3_departures", departures | {self.routes: -1}, "==", 0)

    def visit_at_most_once(self) -> None:
        """(4), (5): at most one arc enters a customer, and at most one leaves. By (6) they are one row."""
        for i in self.customers:
            self.model.require(f"eq4_5_visit_{i}", total(self.visits[i]), "<=", 1)

    def keep_continuity(self) -> None:
        """(6): a vehicle leaves a node as often as it enters it, which is y times."""
        for (i, k), visit in self.y.items():
            self.model.require(f"eq6_enter_{i}_{k + 1}", self.entering(i, k) | {visit: -1}, "==", 0)
            self.model.require(f"eq6_leave_{i}_{k + 1}", self.leaving(i, k) | {visit: -1}, "==", 0)

    def limit_load(self, name: str, amounts: tuple[int, ...]) -> None:
        """(8), (10): a vehicle's deliveries fit it, and so do its pickups."""
        capacity = min(self.problem.loads.capacity, sum(amounts))
        for k in self.vehicles:
            load = {self.y[i, k]: amounts[i] for i in self.customers if amounts[i]}
            self.model.require(f"{name}_{k + 1}", load | {self.y[0, k]: -capacity}, "<=", 0)

    def order_vehicles(self) -> None:
        """Vehicles are alike, so number them by their lowest customer, the idle ones last."""
        for earlier, k in pairwise(self.vehicles):
            self.model.require(f"order_0_{k + 1}", {self.y[0, k]: 1, self.y[0, earlier]: -1}, "<=", 0)
            for i in self.customers:
                lower = total((self.y[j, earlier] for j in range(1, i)), -1)
                self.model.require(f"order_{i}_{k + 1}", lower | {self.y[i, k]: 1}, "<=", 0)

    def fix_directions(self) -> None:
        """A route is as good backwards, so let its first customer be no higher than its last."""
        for k in self.vehicles:
            for i in self.customers[1:]:
                first = total(self.x[0, j, k] for j in self.nodes[i:])
                last = total((self.x[j, 0, k] for j in self.nodes[i:]), -1)
                self.model.require(f"direction_{i}_{k + 1}", first | last, "<=", 0)

    def drive(self, routes: Routes, values: list[int]) -> None:
        for k, route in enumerate(sorted(routes, key=min)):
            stops = route if self.scope.directed else min(route, route[::-1])
            for i, j in pairwise((0, *stops, 0)):
                values[self.x[i, j, k]] = values[self.y[i, k]] = 1


def _vehicles(problem: Problem) -> int:
    """No more vehicles can drive than there are customers to serve."""
    return min(problem.route_counts[-1], problem.n0 - 1)
