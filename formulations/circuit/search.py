"""Running CP-SAT on the circuits, and keeping the best plan and bound."""

import time
from collections.abc import Sequence
from itertools import pairwise

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Limit, Progress, Result, Routes, Status
from ctvrp.rules import Serve, refuse_rules
from formulations.circuit.exact import fits
from formulations.circuit.model import Circuits, Constraint
from formulations.rules_taken import CIRCUIT_RULES
from formulations.solvers import sat
from formulations.solvers.backend import SolverFailure

MAX_NODES = 300
SECONDS_PER_REPORT = 0.2


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """Solve with `add_multiple_circuit`, one worker and `linearization_level = 2`.

    Args:
        problem: A problem of at most 300 nodes, with any of a depot's rules.
        time_limit: Seconds of wall clock.
        progress: Called with the best plan and bound as they improve.

    Returns:
        A proof, or the best plan and bound at the time limit or at Ctrl-C. If CP-SAT fails, the status is
        `error` and `detail` says why.

    Raises:
        ctvrp.InputError: The problem is too large.
    """
    refuse_rules(problem.rules.difference(CIRCUIT_RULES), "The circuit model")
    run = _Run(problem, progress)
    _check_size(problem)
    if _plainly_infeasible(problem):
        return run.result(Status.INFEASIBLE)  # and CP-SAT would reject a node without arcs
    try:
        return run.search(run.started + time_limit)
    except KeyboardInterrupt:
        return run.result(stopped="interrupt")
    except SolverFailure as failure:
        seconds = time.monotonic() - run.started
        return Result(Status.ERROR, decimals=problem.decimals, seconds=seconds, detail=str(failure))


class _Run:
    """The best plan and bound so far. While `counting`, the objective is the number left unserved."""

    def __init__(self, problem: Problem, progress: Progress | None) -> None:
        self.problem, self.progress = problem, progress
        self.started = self.reported = time.monotonic()
        self.counting = problem.serve is Serve.MOST
        self.routes: Routes = ()
        self.bound = 0
        self.objections: list[Constraint] = []

    def search(self, deadline: float) -> Result:
        self.circuits = Circuits(self.problem)
        if self.counting:
            self.circuits.minimize_unserved()
            if (result := self.minimize(deadline)).status is not Status.OPTIMAL:
                return result
            served = sum(map(len, self.routes))
            self.circuits.serve(range(served, served + 1))
            self.circuits.hint(self.routes)
            self.bound, self.counting = 0, False
        self.circuits.minimize_cost()
        return self.minimize(deadline)

    def minimize(self, deadline: float) -> Result:
        """One solve is enough, unless figures were rounded and that let through what is no plan."""
        while True:
            solver = sat.new_solver(deadline - time.monotonic())
            bound, stopped = sat.search(solver, self.circuits.model, self.on_solution, self.on_bound)
            self.bound = max(self.bound, bound)
            if stopped is not None:
                return self.result(stopped=stopped)
            if self.routes and self.bound == self.rank(self.routes)[0]:
                return self.result(Status.OPTIMAL)
            if not self.objections:
                if self.routes:
                    raise SolverFailure("CP-SAT ended with a bound that is not the cost of its plan.")
                return self.result(Status.INFEASIBLE)
            while self.objections:
                self.circuits.model.add(self.objections.pop())

    def rank(self, routes: Routes) -> tuple[int, ...]:
        """The value of the objective, and then what breaks its ties."""
        cost = _length(self.problem, routes) + _forgone(self.problem, routes)
        return (self.problem.n - 1 - sum(map(len, routes)), cost) if self.counting else (cost,)

    def on_solution(self, values: Sequence[int]) -> None:
        routes = self.circuits.routes(values)
        objections = self.circuits.objections(routes)
        self.objections += objections
        if not objections and (not self.routes or self.rank(routes) < self.rank(self.routes)):
            self.routes = routes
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
        forgone = _forgone(self.problem, self.routes) if self.routes else 0
        bound = 0 if self.counting else self.bound
        return Result(
            status or (Status.FEASIBLE if self.routes else Status.UNKNOWN),
            self.routes,
            exact_cost=_length(self.problem, self.routes) + forgone if self.routes else None,
            exact_bound=None if status is Status.INFEASIBLE else bound,
            decimals=self.problem.decimals,
            seconds=time.monotonic() - self.started,
            stopped=stopped,
            exact_forgone=forgone,
        )


def _length(problem: Problem, routes: Routes) -> int:
    return sum(problem.distances.between(*leg) for route in routes for leg in pairwise((0, *route, 0)))


def _forgone(problem: Problem, routes: Routes) -> int:
    served = {i for route in routes for i in route}
    return sum(prize for i, prize in enumerate(problem.exact_prizes) if i not in served)


def _plainly_infeasible(problem: Problem) -> bool:
    """Whether too few customers fit a vehicle, or no road leads to one that does."""
    fitting = [i for i in range(1, problem.n) if fits(problem, [i])]
    cut_off = all(problem.distances.get(0, i) is None for i in fitting)
    return cut_off or len(fitting) < problem.served_counts[0]


def _check_size(problem: Problem) -> None:
    if problem.n > MAX_NODES:
        raise InputError(f"cpsat-circuit takes at most {MAX_NODES} nodes, and this instance has {problem.n}.")
    rows, prizes = problem.distances.matrix(missing=0), sum(problem.exact_prizes)
    arcs = problem.n0 - 1 + min(problem.route_counts[-1], problem.n0)
    if max(map(max, rows)) * arcs + prizes > sat.LARGEST_COST or sum(map(sum, rows)) + prizes >= 2**61:
        what = "distances and prizes" if prizes else "distances"
        raise InputError(f"The {what} are too large for cpsat-circuit; use a larger unit or fewer decimals.")
