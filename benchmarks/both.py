"""The engine `benchmarks.both:solve`: the 0-1 model, with each of its searches made by CBC and by CP-SAT.

The work before a search is the same for the two. So one run shows what each of them proves alone, in at most
that time, and it holds their answers to each other.
"""

import time

from ctvrp.problem import Problem
from ctvrp.result import Progress, Result
from formulations import cbc, cpsat
from formulations.engine import solving
from formulations.rules_taken import MODEL_RULES
from formulations.solvers.backend import Answer, SolverFailure, Task

warm_up = solving.warm_up


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    backend = cbc.BACKEND._replace(name="CBC and CP-SAT", solve=solve_task)
    return solving.solve(problem, backend, "auto", time_limit, progress)


solve.supported_rules = MODEL_RULES  # type: ignore[attr-defined]


def solve_task(task: Task) -> Answer:
    """A search is complete only if both complete it."""
    deadline = time.monotonic() + task.seconds
    first = cbc.solve_task(task)
    if first.stopped is not None:
        return first
    second = cpsat.solve_task(task._replace(seconds=deadline - time.monotonic()))
    if second.stopped is not None:
        return first._replace(bound=second.bound, stopped=second.stopped)
    # CBC is not told the floor, and so may find a solution with subtours below it.
    if bool(first.solutions) != bool(second.solutions) or first.bound > second.bound:
        raise SolverFailure(f"CBC proved {first.bound}, and CP-SAT {second.bound}.")
    if task.floor <= first.bound < second.bound:
        raise SolverFailure(f"CBC found {first.bound}, below the optimum of CP-SAT, {second.bound}.")
    return first
