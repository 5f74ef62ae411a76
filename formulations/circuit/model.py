"""The problem in CP-SAT's own terms: circuits, and amounts and times that grow along them."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from ortools.sat.python import cp_model

from ctvrp.problem import Problem
from ctvrp.quantities.times import Times
from ctvrp.result import Routes
from ctvrp.rules import Rule
from formulations.circuit import exact

MAX_STEPS = 10**5
"""Finer loads and times are rounded down: CP-SAT can creep through a wide domain one unit at a time."""

Arcs = dict[tuple[int, int], cp_model.IntVar]
Constraint = cp_model.BoundedLinearExpression | bool


class Circuits:
    """A literal for each arc that has a road, and a self-loop for each customer left out.

    Rounding lets through some solutions that are no plans, but rules out no plan.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self.arcs = {
            (i, j): self.model.new_bool_var(f"arc_{i}_{j}")
            for i, j in permutations(range(problem.n), 2)
            if problem.distances.get(i, j) is not None and exact.fits(problem, (i, j))
        }
        self.skipped = {i: self.model.new_bool_var(f"skip_{i}") for i in range(1, problem.n)}
        self.fitting = [i for i in self.skipped if exact.fits(problem, [i])]
        self.departures = cp_model.LinearExpr.sum([arc for (i, _), arc in self.arcs.items() if i == 0])
        self.serve(problem.served_counts)
        self.model.add_linear_constraint(self.departures, problem.route_counts[0], problem.route_counts[-1])
        loops = [(i, i, skip) for i, skip in self.skipped.items() if problem.n0 < problem.n or problem.rules]
        self.model.add_multiple_circuit([(i, j, arc) for (i, j), arc in self.arcs.items()] + loops)
        for amounts in dict.fromkeys((problem.loads.deliveries, problem.loads.pickups)):
            self._limit_load(amounts)
        for i in problem.required:
            self.model.add(self.skipped[i] == 0)
        if problem.exact_stock is not None:
            self._limit_stock(problem.exact_stock)
        if Rule.ON_BOARD in problem.rules:
            self._limit_load_on_board()
        if problem.times is not None and problem.times.limited:
            self._keep_time(problem.times)

    def serve(self, counts: range) -> None:
        customers = len(self.skipped)
        skipped = sum(self.skipped.values())
        self.model.add_linear_constraint(skipped, customers - counts[-1], customers - counts[0])

    def minimize_cost(self) -> None:
        """The length, and the prizes of the customers left out."""
        costs = [(arc, self.problem.distances.between(i, j)) for (i, j), arc in self.arcs.items()]
        costs += [(self.skipped[i], prize) for i, prize in enumerate(self.problem.exact_prizes) if prize]
        self.model.minimize(cp_model.LinearExpr.weighted_sum([x for x, _ in costs], [c for _, c in costs]))

    def minimize_unserved(self) -> None:
        self.model.minimize(sum(self.skipped.values()))

    def _limit_load(self, amounts: Sequence[int]) -> None:
        capacity = self.problem.loads.capacity
        if sum(amounts[i] for i in self.fitting) > capacity:
            amounts, capacity = _rounded(amounts, capacity)
            self._running_sum("load", amounts, capacity, self.arcs)
            self.model.add(self._served(amounts) <= capacity * self.departures)

    def _limit_stock(self, stock: int) -> None:
        deliveries, stock = _rounded(self.problem.loads.deliveries, stock)
        self.model.add(self._served([min(amount, stock + 1) for amount in deliveries]) <= stock)

    def _limit_load_on_board(self) -> None:
        """After each stop, the pickups up to it and the deliveries beyond it fit together."""
        loads = self.problem.loads
        deliveries, capacity = _rounded(loads.deliveries, loads.capacity)
        pickups, _ = _rounded(loads.pickups, loads.capacity)
        taken = self._running_sum("taken", pickups, capacity, self.arcs)
        due = self._running_sum("due", deliveries, capacity, {(j, i): x for (i, j), x in self.arcs.items()})
        for i in self.fitting:
            self.model.add(taken[i] + due[i] - deliveries[i] <= capacity)

    def _keep_time(self, times: Times) -> None:
        """A variable for the start of each service, counted from the depot's opening."""
        opening, closing = times.opens[0], exact.closing_times(times)
        legs = {(i, j): times.service[i] + times.durations.between(i, j) for i, j in self.arcs}
        opens = [max(time - opening, 0) for time in times.opens]
        day = max(opens) + self.problem.n * max(legs.values(), default=0)
        day = day if closing[0] is None else min(closing[0] - opening, day)
        closes = [day if time is None else min(time - opening, day) for time in closing]
        unit = _unit(day)
        start: dict[int, cp_model.IntVar | int] = {0: 0}
        for i, skip in self.skipped.items():
            if opens[i] <= closes[i]:
                start[i] = self.model.new_int_var(opens[i] // unit, closes[i] // unit, f"start_{i}")
            else:
                self.model.add(skip == 1)
        work = []
        for (i, j), arc in self.arcs.items():
            if i not in start or j not in start or opens[i] + legs[i, j] > closes[j]:
                self.model.add(arc == 0)
            else:
                arrival = start[i] + legs[i, j] // unit
                self.model.add(arrival <= (start[j] if j else day // unit)).only_enforce_if(arc)
                work.append(legs[i, j] // unit * arc)
        self.model.add(sum(work) <= day // unit * self.departures)

    def _running_sum(
        self, name: str, amounts: Sequence[int], limit: int, arcs: Arcs
    ) -> dict[int, cp_model.IntVar]:
        """By customer, at least the amounts of its route up to and including its own."""
        total = {i: self.model.new_int_var(amounts[i], limit, f"{name}_{i}") for i in self.fitting}
        for (i, j), arc in arcs.items():
            if i and j:
                self.model.add(total[j] >= total[i] + amounts[j]).only_enforce_if(arc)
        return total

    def _served(self, amounts: Sequence[int]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum([amounts[i] * ~self.skipped[i] for i in self.fitting])

    def objections(self, routes: Routes) -> list[Constraint]:
        """Constraints that every plan keeps and these routes break. There are none if they are a plan."""
        problem, served = self.problem, [i for route in routes for i in route]
        found: list[Constraint] = []
        for route in routes:
            if not exact.fits(problem, route):
                inside = [self.arcs[arc] for arc in permutations(route, 2) if arc in self.arcs]
                found.append(sum(inside) <= len(route) - 2)
            elif exact.overloads_on_the_way(problem, route):
                found.append(self._avoid((0, *route)))
            if path := exact.late_path(problem, route):
                found.append(self._avoid(path))
        if exact.exceeds_stock(problem, served):
            found.append(sum(self.skipped[i] for i in served if problem.loads.deliveries[i]) >= 1)
        return found

    def _avoid(self, path: Sequence[int]) -> Constraint:
        return sum(self.arcs[arc] for arc in pairwise(path)) <= len(path) - 2

    def routes(self, values: Sequence[int]) -> Routes:
        driven = [arc for arc, literal in self.arcs.items() if values[literal.index]]
        following = dict(driven)
        routes = [[j] for i, j in driven if i == 0]
        for route in routes:
            while following[route[-1]]:
                route.append(following[route[-1]])
        return tuple(map(tuple, routes))

    def hint(self, routes: Routes) -> None:
        driven = {arc for route in routes for arc in pairwise((0, *route, 0))}
        for arc, literal in self.arcs.items():
            self.model.add_hint(literal, arc in driven)


def _unit(limit: int) -> int:
    return max(-(-limit // MAX_STEPS), 1)


def _rounded(amounts: Sequence[int], limit: int) -> tuple[list[int], int]:
    """Amounts that sum to at most the limit still do once all are rounded down."""
    unit = _unit(limit)
    return [amount // unit for amount in amounts], limit // unit
