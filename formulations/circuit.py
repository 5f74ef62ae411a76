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
from formulations import sat
from formulations.backend import SolverFailure

MAX_NODES = 400
SECONDS_PER_REPORT = 0.2


class Circuits:
    """A literal for each arc, a self-loop for each customer left out, and the load after each stop."""

    def __init__(self, problem: Problem) -> None:
        deliveries, pickups, capacity, _ = problem.loads
        self.problem, self.model = problem, cp_model.CpModel()
        self.arcs = {
            (i, j): self.model.new_bool_var(f"arc_{i}_{j}")
            for i, j in permutations(range(problem.n), 2)
            if max(deliveries[i] + deliveries[j], pickups[i] + pickups[j]) <= capacity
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
        load = {i: self.model.new_int_var(amounts[i], capacity, f"load_{i}") for i in fitting}
        for (i, j), arc in self.arcs.items():
            if i and j:
                self.model.add(load[j] >= load[i] + amounts[j]).only_enforce_if(arc)
        carried = sum(amounts[i] * ~self.skipped[i] for i in fitting)
        self.model.add(carried <= capacity * self.departures)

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
    started = time.monotonic()
    _check_size(problem)
    routes: Routes = ()
    bound, reported = 0, started

    def result(status: Status | None = None, stopped: Limit | None = None) -> Result:
        legs = (leg for route in routes for leg in pairwise((0, *route, 0)))
        return Result(
            status or (Status.FEASIBLE if routes else Status.UNKNOWN),
            routes,
            exact_cost=sum(problem.distances.between(*leg) for leg in legs) if routes else None,
            exact_bound=None if status is Status.INFEASIBLE else bound,
            decimals=problem.decimals,
            seconds=time.monotonic() - started,
            stopped=stopped,
        )

    def on_solution(values: Sequence[int]) -> None:
        nonlocal routes
        routes = circuits.routes(values)
        if progress is not None:
            progress(result())

    def on_bound(value: int) -> None:
        nonlocal bound, reported
        bound = value
        if progress is not None and time.monotonic() - reported >= SECONDS_PER_REPORT:
            reported = time.monotonic()
            progress(result())

    if sum(max(pair) <= problem.loads.capacity for pair in zip(*problem.loads[:2], strict=True)) < problem.n0:
        return result(Status.INFEASIBLE)  # too few customers fit, and CP-SAT rejects a node without arcs
    try:
        circuits = Circuits(problem)
        solver = sat.new_solver(started + time_limit - time.monotonic())
        bound, stopped = sat.search(solver, circuits.model, on_solution, on_bound)
    except KeyboardInterrupt:
        stopped = "interrupt"
    except SolverFailure as failure:
        seconds = time.monotonic() - started
        return Result(Status.ERROR, decimals=problem.decimals, seconds=seconds, detail=str(failure))
    if stopped is not None:
        return result(stopped=stopped)
    best = result()
    return (
        result(Status.OPTIMAL if routes else Status.INFEASIBLE) if best.exact_cost in (None, bound) else best
    )


def _check_size(problem: Problem) -> None:
    if problem.n > MAX_NODES:
        raise InputError(f"cpsat-circuit takes at most {MAX_NODES} nodes, and this instance has {problem.n}.")
    rows = problem.distances.matrix()
    arcs = problem.n0 - 1 + min(problem.route_counts[-1], problem.n0)
    if max(map(max, rows)) * arcs > sat.LARGEST_COST or sum(map(sum, rows)) >= 2**61:
        raise InputError(
            "The distances are too large for cpsat-circuit; use a larger unit or fewer decimals."
        )
