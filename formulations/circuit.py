"""The `cpsat-circuit` engine: CP-SAT's own routing constraint, as a capable user would write it.

It shares no row, cut or heuristic with the 0-1 model, and is the peer that benchmarks compare with.
"""

import time
from collections.abc import Sequence
from itertools import pairwise, permutations

from ortools.sat.python import cp_model

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Limit, Progress, Result, Routes, Status
from ctvrp.rules import refuse_rules
from formulations.solvers import sat
from formulations.solvers.backend import SolverFailure

MAX_NODES = 300
MAX_CAPACITY = 10**5
"""Finer loads are rounded down: CP-SAT can creep through a wide domain one unit at a time."""
SECONDS_PER_REPORT = 0.2


class Circuits:
    """A literal for each arc, a self-loop for each customer left out, and the load after each stop."""

    def __init__(self, problem: Problem) -> None:
        deliveries, pickups, capacity, _ = problem.loads
        self.problem, self.model = problem, cp_model.CpModel()
        self.arcs = {
            (i, j): self.model.new_bool_var(f"arc_{i}_{j}")
            for i, j in permutations(range(problem.n), 2)
            if _fits(problem, (i, j))
        }
        self.skipped = {i: self.model.new_bool_var(f"skip_{i}") for i in range(1, problem.n)}
        self.departures = sum(arc for (i, _), arc in self.arcs.items() if i == 0)
        self.model.add(sum(self.skipped.values()) == problem.n - problem.n0)
        counts = problem.route_counts
        self.model.add_linear_constraint(self.departures, counts[0], counts[-1])
        loops = [(i, i, skip) for i, skip in self.skipped.items() if problem.n0 < problem.n]
        self.model.add_multiple_circuit([(i, j, arc) for (i, j), arc in self.arcs.items()] + loops)
        for amounts in dict.fromkeys((deliveries, pickups)):
            self._limit_load(amounts, capacity)
        costs = [problem.distances.between(i, j) for i, j in self.arcs]
        self.model.minimize(cp_model.LinearExpr.weighted_sum(list(self.arcs.values()), costs))

    def _limit_load(self, amounts: Sequence[int], capacity: int) -> None:
        fitting = [i for i in self.skipped if (0, i) in self.arcs]
        if sum(amounts[i] for i in fitting) <= capacity:
            return
        unit = -(-capacity // MAX_CAPACITY)
        amounts, capacity = [amount // unit for amount in amounts], capacity // unit
        load = {i: self.model.new_int_var(amounts[i], capacity, f"load_{i}") for i in fitting}
        for (i, j), arc in self.arcs.items():
            if i and j:
                self.model.add(load[j] >= load[i] + amounts[j]).only_enforce_if(arc)
        carried = sum(amounts[i] * ~self.skipped[i] for i in fitting)
        self.model.add(carried <= capacity * self.departures)

    def forbid(self, customers: Sequence[int]) -> None:
        """No route serves all these customers one after another, in any order."""
        inside = [self.arcs[arc] for arc in permutations(customers, 2) if arc in self.arcs]
        self.model.add(sum(inside) <= len(customers) - 2)

    def routes(self, values: Sequence[int]) -> Routes:
        driven = [arc for arc, literal in self.arcs.items() if values[literal.index]]
        following = dict(driven)
        routes = [[j] for i, j in driven if i == 0]
        for route in routes:
            while following[route[-1]]:
                route.append(following[route[-1]])
        return tuple(map(tuple, routes))


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """Solve with `add_multiple_circuit`, one worker and `linearization_level = 2`."""
    refuse_rules(problem.rules, "cpsat-circuit")
    run = _Run(problem, progress)
    _check_size(problem)
    if sum(_fits(problem, [i]) for i in range(problem.n)) < problem.n0:
        return run.result(Status.INFEASIBLE)  # and CP-SAT would reject a node without arcs
    try:
        return run.search(run.started + time_limit)
    except KeyboardInterrupt:
        return run.result(stopped="interrupt")
    except SolverFailure as failure:
        seconds = time.monotonic() - run.started
        return Result(Status.ERROR, decimals=problem.decimals, seconds=seconds, detail=str(failure))


class _Run:
    """The best plan and bound so far."""

    def __init__(self, problem: Problem, progress: Progress | None) -> None:
        self.problem, self.progress = problem, progress
        self.started = self.reported = time.monotonic()
        self.routes: Routes = ()
        self.cost: int | None = None
        self.bound = 0
        self.overloaded: list[tuple[int, ...]] = []

    def search(self, deadline: float) -> Result:
        """One solve is enough, unless loads were rounded and that let an overloaded route through."""
        self.circuits = Circuits(self.problem)
        while True:
            solver = sat.new_solver(deadline - time.monotonic())
            bound, stopped = sat.search(solver, self.circuits.model, self.on_solution, self.on_bound)
            self.bound = max(self.bound, bound)
            if stopped is not None:
                return self.result(stopped=stopped)
            if self.bound == self.cost:
                return self.result(Status.OPTIMAL)
            if not self.overloaded:
                if self.routes:
                    raise SolverFailure("CP-SAT ended with a bound that is not the cost of its plan.")
                return self.result(Status.INFEASIBLE)
            while self.overloaded:
                self.circuits.forbid(self.overloaded.pop())

    def on_solution(self, values: Sequence[int]) -> None:
        routes = self.circuits.routes(values)
        overloaded = [route for route in routes if not _fits(self.problem, route)]
        self.overloaded += overloaded
        cost = sum(
            self.problem.distances.between(*leg) for route in routes for leg in pairwise((0, *route, 0))
        )
        if not overloaded and (self.cost is None or cost < self.cost):
            self.routes, self.cost = routes, cost
            self.report()

    def on_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        if time.monotonic() - self.reported >= SECONDS_PER_REPORT:
            self.report()

    def report(self) -> None:
        self.reported = time.monotonic()
        if self.progress is not None:
            self.progress(self.result())

    def result(self, status: Status | None = None, stopped: Limit | None = None) -> Result:
        return Result(
            status or (Status.FEASIBLE if self.routes else Status.UNKNOWN),
            self.routes,
            exact_cost=self.cost,
            exact_bound=None if status is Status.INFEASIBLE else self.bound,
            decimals=self.problem.decimals,
            seconds=time.monotonic() - self.started,
            stopped=stopped,
        )


def _fits(problem: Problem, stops: Sequence[int]) -> bool:
    deliveries, pickups, capacity, _ = problem.loads
    return max(sum(deliveries[i] for i in stops), sum(pickups[i] for i in stops)) <= capacity


def _check_size(problem: Problem) -> None:
    if problem.n > MAX_NODES:
        raise InputError(f"cpsat-circuit takes at most {MAX_NODES} nodes, and this instance has {problem.n}.")
    rows = problem.distances.matrix(0)
    arcs = problem.n0 - 1 + min(problem.route_counts[-1], problem.n0)
    if max(map(max, rows)) * arcs > sat.LARGEST_COST or sum(map(sum, rows)) >= 2**61:
        raise InputError(
            "The distances are too large for cpsat-circuit; use a larger unit or fewer decimals."
        )
