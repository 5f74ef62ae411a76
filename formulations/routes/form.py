"""The rows of the routes form: what is left of the model once each route is one variable."""

from collections.abc import Sequence

import numpy as np

from ctvrp.problem import Problem
from ctvrp.result import Routes
from formulations.model.form import Form
from formulations.model.forms import ROUTES
from formulations.model.linear import Model, Row, total
from formulations.model.scope import route_length
from formulations.routes.cuts import LoadLimit, RouteCut, SubsetRow, coefficients, visits
from formulations.routes.network import Ints, Route, RouteTable, as_table


class RouteForm(Form):
    """The variables m and y[i], and their rows. `with_routes` adds a variable for each route of a list.

    Row i, for each node i, ties the routes to those variables.
    """

    name = ROUTES
    holds_capacity = True

    @staticmethod
    def size(problem: Problem) -> int:
        """Labelling weighs every pair of nodes, as the two-index form does."""
        return problem.n * (problem.n + 1) // 2

    def write(self) -> None:
        """(3): there are m routes. (4), (5): y[i] routes serve i. (2): n0 - 1 customers are served."""
        self.y = {i: self.model.variable(f"y_{i}") for i in self.customers}
        self.visits = {i: [index] for i, index in self.y.items()}
        self.model.require("eq3_routes", {self.routes: -1}, "==", 0)
        for i, index in self.y.items():
            self.model.require(f"eq4_5_visit_{i}", {index: -1}, "==", 0)
        self.count_served("eq2_served", total(self.y.values()))

    def drive(self, routes: Routes, values: list[int]) -> None:
        for route in routes:
            for i in route:
                values[self.y[i]] = 1

    def cut_row(self, cut: RouteCut) -> Row:
        """A cut without the terms of the routes."""
        if isinstance(cut, LoadLimit):
            load = {self.y[i]: amount for i, amount in zip(cut.customers, cut.amounts, strict=True) if amount}
            return Row("load", load, "<=", cut.limit)
        if isinstance(cut, SubsetRow):
            return Row("subset_row", {}, "<=", len(cut.customers) // 2)
        terms = {self.y[i]: relief for i, relief in zip(cut.customers, cut.relief, strict=True) if relief}
        return Row("entries", terms, "<=", sum(cut.relief) - cut.denominator * cut.entries)

    def columns(self, routes: RouteTable, cuts: Sequence[RouteCut]) -> Ints:
        """The weight of each route in each row of the model, and then in each cut."""
        nodes = self.problem.n
        untouched = np.zeros((len(routes), len(self.model.rows) - nodes), dtype=np.int64)
        return np.hstack([visits(routes, nodes), untouched, coefficients(routes, cuts, nodes)])

    def with_routes(self, routes: Sequence[Route], cuts: Sequence[RouteCut]) -> Model:
        """The 0-1 model over these routes, whose variables come last. Each costs its length (1)."""
        model = Model(list(self.model.variables))
        first = len(model.variables)
        for number, route in enumerate(routes):
            model.variable(f"route_{number}", cost=route_length(self.problem, route))
        rows = [*self.model.rows, *map(self.cut_row, cuts)]
        for number, weights in enumerate(self.columns(as_table(routes), cuts).T):
            name, terms, sense, limit = rows[number]
            used = np.flatnonzero(weights)
            terms = terms | dict(zip((first + used).tolist(), weights[used].tolist(), strict=True))
            model.require(f"{name}_row_{number}", terms, sense, limit)
        return model
