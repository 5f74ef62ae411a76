"""Running CP-SAT on one core, so that Ctrl-C and progress reports reach the calling thread."""

import contextlib
import math
import queue
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from ctvrp.result import Limit
from formulations.solvers.backend import SolverFailure

LARGEST_COST = 2**52
"""CP-SAT counts in integers but also compares costs as floats, which are exact up to here."""


class Outcome(NamedTuple):
    """A proved bound, and the limit that stopped the search if it was not complete."""

    bound: int
    stopped: Limit | None


def new_solver(seconds: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds, 0.0)
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    return solver


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, put: Callable[[list[int]], None]) -> None:
        super().__init__()
        self.put = put

    def on_solution_callback(self) -> None:
        self.put(list(self.response_proto.solution))


def search(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    on_solution: Callable[[Sequence[int]], None],
    on_bound: Callable[[int], None] = lambda _: None,
) -> Outcome:
    """Minimise, passing on each better solution (the values of all variables) and each better bound."""
    events: queue.SimpleQueue[list[int] | float | None] = queue.SimpleQueue()
    statuses, costs = [], sum(map(abs, model.proto.objective.coeffs))
    solver.best_bound_callback = events.put

    def work() -> None:
        try:
            statuses.append(solver.solve(model, _Collector(events.put)))
        finally:
            events.put(None)

    bound, worker = 0, threading.Thread(target=work, daemon=True)
    try:
        worker.start()
        while (event := _next_event(events)) is not None:
            if isinstance(event, list):
                on_solution(event)
            else:
                bound = max(bound, _whole_bound(event, costs))
                on_bound(bound)
    except KeyboardInterrupt:
        return Outcome(bound, "interrupt")
    finally:
        while worker.is_alive():
            solver.stop_search()
            worker.join(0.05)
    if not statuses or statuses[0] == cp_model.MODEL_INVALID:
        raise SolverFailure(f"CP-SAT could not solve the model: {model.validate() or 'it gave no reason'}.")
    if statuses[0] == cp_model.INFEASIBLE:
        return Outcome(0, None)
    if statuses[0] == cp_model.OPTIMAL:
        return Outcome(solver.response_proto.inner_objective_lower_bound, None)
    return Outcome(max(bound, _whole_bound(solver.best_objective_bound, costs)), "time")


def _next_event(events: queue.SimpleQueue[list[int] | float | None]) -> list[int] | float | None:
    """Wait in short spells, since on Windows Ctrl-C takes effect only when a wait ends."""
    while True:
        with contextlib.suppress(queue.Empty):
            return events.get(timeout=0.05)


def _whole_bound(bound: float, costs: int) -> int:
    """Presolve rescales and shifts the objective, so a bound of 6 may be reported as a shade more or less.

    That shade grows with `costs`, the sum of the objective's coefficients, however small the bound is.
    """
    return math.ceil(bound - (abs(bound) + costs) * 1e-12 - 1e-6) if math.isfinite(bound) else 0
