"""The projection of the paper's model: vehicles and directions are summed out.

x[i, j] counts how often an edge is driven, which is twice for a one-stop route, and y[i] is 1 if
customer i is served. The loads (8) and (10) are lazy, like the subtour rows (11).
"""

from itertools import pairwise

from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.model.form import Form, load_kinds
from formulations.model.linear import Terms, total


class TwoIndex(Form):
    name = "two-index"
    holds_capacity = False

    @staticmethod
    def size(problem: Problem) -> int:
        return problem.n * (problem.n + 1) // 2

    def write(self) -> None:
        problem, model = self.problem, self.model
        self.x = {
            (i, j): model.variable(f"x_{i}_{j}", upper=1 if i else 2, cost=problem.distances.between(i, j))
            for i, j in self.edges
        }
        self.y = {i: model.variable(f"y_{i}") for i in self.customers}
        self.edges = {edge: [index] for edge, index in self.x.items()}
        self.visits = {i: [index] for i, index in self.y.items()}
        self.count_customers()
        self.leave_and_return()
        self.pass_through()
        self.limit_fleet_load()

    def degree(self, i: int) -> Terms:
        return total(self.x[min(i, j), max(i, j)] for j in range(self.problem.n) if j != i)

    def count_customers(self) -> None:
        """(2), or (13) if n0 = n: n0 - 1 customers are served."""
        self.model.require("eq2_served", total(self.y.values()), "==", self.problem.n0 - 1)

    def leave_and_return(self) -> None:
        """(3): m routes have 2m ends at the depot."""
        self.model.require("eq3_depot", self.degree(0) | {self.routes: -2}, "==", 0)

    def pass_through(self) -> None:
        """(4) to (6): a served customer has two edges, any other none."""
        for i in self.customers:
            self.model.require(f"eq4_6_degree_{i}", self.degree(i) | {self.y[i]: -2}, "==", 0)

    def limit_fleet_load(self) -> None:
        """(8) and (10), summed over the vehicles."""
        for kind, amounts in load_kinds(self.problem).items():
            load = {self.y[i]: amounts[i] for i in self.customers if amounts[i]}
            capacity = min(self.problem.loads.capacity, sum(amounts))
            self.model.require(f"fleet_{kind}", load | {self.routes: -capacity}, "<=", 0)

    def encode(self, routes: Routes) -> list[int]:
        values = [0] * len(self.model.variables)
        values[self.routes] = len(routes)
        for route in routes:
            for i, j in pairwise((0, *route, 0)):
                values[self.x[min(i, j), max(i, j)]] += 1
            for i in route:
                values[self.y[i]] = 1
        return values
