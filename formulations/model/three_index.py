"""The paper's model (1) to (13), row for row, with its misprints repaired.

x[i, j, k] is 1 if vehicle k drives from i to j (12), at the cost of that edge (1). y[i, k] is short
for the arcs by which k leaves i. As printed, (7) and (9) send every vehicle to every customer;
their intent, that one vehicle serves a customer whole, follows from (4) to (6). The subtour rows
(11) are lazy: see `formulations.lazy.cuts`. Each vehicle has the roads, costs and limits of its type.
"""

from itertools import pairwise, permutations

from formulations.model.form import Form
from formulations.model.linear import Terms, total
from formulations.model.loads import Load
from formulations.model.scope import Plan, Scope
from formulations.model.vehicle import Vehicle


class ThreeIndex(Form):
    name = "three-index"
    holds_capacity = True

    @staticmethod
    def size(scope: Scope) -> int:
        return scope.nodes**2 * sum(_fleet_sizes(scope))

    def write(self) -> None:
        scope = self.scope
        self.nodes = range(scope.nodes)
        self.x: dict[tuple[int, int, int], int] = {}
        self.y: dict[tuple[int, int], int] = {}
        self.fleet: list[Vehicle] = []
        """The type of each vehicle k."""
        self.alike: list[range] = []
        """The vehicles of each type."""
        for vehicle, size, counts in zip(scope.vehicles, _fleet_sizes(scope), scope.type_counts, strict=True):
            self.alike.append(range(len(self.fleet), len(self.fleet) + size))
            for number in range(size):
                self.add_vehicle(vehicle, must_leave=number < counts[0])
        self.count_arcs()
        self.depart_once()
        self.visit_at_most_once()
        self.keep_continuity()
        for deliveries, pickups, _ in scope.goods:
            self.limit_load(f"eq8_{deliveries.name}", deliveries)
            self.limit_load(f"eq10_{pickups.name}", pickups)
        if scope.stops is not None:
            self.limit_load("stops", scope.stops)
        self.limit_distance()
        self.order_vehicles()
        self.fix_directions()

    def add_vehicle(self, vehicle: Vehicle, must_leave: bool) -> None:
        k = len(self.fleet)
        self.fleet.append(vehicle)
        for i, j in permutations(self.nodes, 2):
            self.x[i, j, k] = self.road(f"x_{i}_{j}_{k + 1}", vehicle, i, j)
        for i in self.customers:
            self.y[i, k] = self.model.variable(f"y_{i}_{k + 1}")
            self.visits[i].append(self.y[i, k])
        self.y[0, k] = self.model.variable(f"y_0_{k + 1}", lower=int(must_leave))

    def leaving(self, i: int, k: int) -> Terms:
        return total(self.x[i, j, k] for j in self.nodes if j != i)

    def entering(self, j: int, k: int) -> Terms:
        return total(self.x[i, j, k] for i in self.nodes if i != j)

    def count_arcs(self) -> None:
        """(2), or (13) if n0 = n: a plan has m arcs more than customers, so n0 + m - 1 of them."""
        self.count_served("eq2_arcs", total(self.x.values()) | total(self.routes_of, -1))

    def depart_once(self) -> None:
        """(3): m vehicles leave the depot. Each does so once, since y is binary."""
        for vehicle, alike, routes in zip(self.scope.vehicles, self.alike, self.routes_of, strict=True):
            departures = total(self.y[0, k] for k in alike)
            self.model.require(self.named("eq3_departures", vehicle), departures | {routes: -1}, "==", 0)

    def visit_at_most_once(self) -> None:
        """(4), (5): at most one arc enters a customer, and at most one leaves. By (6) they are one row."""
        for i in self.customers:
            self.model.require(f"eq4_5_visit_{i}", total(self.visits[i]), "<=", 1)

    def keep_continuity(self) -> None:
        """(6): a vehicle leaves a node as often as it enters it, which is y times."""
        for (i, k), visit in self.y.items():
            self.model.require(f"eq6_enter_{i}_{k + 1}", self.entering(i, k) | {visit: -1}, "==", 0)
            self.model.require(f"eq6_leave_{i}_{k + 1}", self.leaving(i, k) | {visit: -1}, "==", 0)

    def limit_load(self, name: str, load: Load) -> None:
        """(8), (10): a vehicle's deliveries fit it, and so do its pickups. Its stops count the same way."""
        amounts = load.amounts
        for k, vehicle in enumerate(self.fleet):
            capacity = min(load.capacities[vehicle.index], sum(amounts))
            carried = {self.y[i, k]: amounts[i] for i in self.customers if amounts[i]}
            self.model.require(f"{name}_{k + 1}", carried | {self.y[0, k]: -capacity}, "<=", 0)

    def limit_distance(self) -> None:
        for k, vehicle in enumerate(self.fleet):
            if (odometer := vehicle.timetables.get("distance")) is not None:
                driven = {self.x[i, j, k]: odometer.legs[i][j] for i, j in sorted(vehicle.arcs)}
                driven[self.y[0, k]] = -odometer.longest_day
                self.model.require(f"distance_{k + 1}", driven, "<=", 0)

    def order_vehicles(self) -> None:
        """The vehicles of a type are alike, so number them by their lowest customer, the idle ones last."""
        neighbours = [pair for alike in self.alike for pair in pairwise(alike)]
        for earlier, k in neighbours:
            self.model.require(f"order_0_{k + 1}", {self.y[0, k]: 1, self.y[0, earlier]: -1}, "<=", 0)
            for i in self.customers:
                lower = total((self.y[j, earlier] for j in range(1, i)), -1)
                self.model.require(f"order_{i}_{k + 1}", lower | {self.y[i, k]: 1}, "<=", 0)

    def fix_directions(self) -> None:
        """Where a route is as good backwards, let its first customer be no higher than its last."""
        for k, vehicle in enumerate(self.fleet):
            if not vehicle.reversible:
                continue
            for i in self.customers[1:]:
                first = total(self.x[0, j, k] for j in self.nodes[i:])
                last = total((self.x[j, 0, k] for j in self.nodes[i:]), -1)
                self.model.require(f"direction_{i}_{k + 1}", first | last, "<=", 0)

    def drive(self, plan: Plan, values: list[int]) -> None:
        idle = [iter(alike) for alike in self.alike]
        for index, stops in sorted(plan, key=lambda route: min(route.stops)):
            k = next(idle[index])
            if self.fleet[k].reversible:
                stops = min(stops, stops[::-1])
            for i, j in pairwise((0, *stops, 0)):
                values[self.x[i, j, k]] = 1
                values[self.y[i, k]] = 1


def _fleet_sizes(scope: Scope) -> list[int]:
    """By type. No more vehicles can drive than there are customers to serve."""
    return [min(counts[-1], scope.problem.served_counts[-1]) for counts in scope.type_counts]
