"""The 0-1 model with its lazy rows as an engine, on any back end."""

import time

from ctvrp.problem import Problem
from ctvrp.result import Progress, Result
from ctvrp.rules import Serve
from formulations.lazy.loop import Loop
from formulations.lazy.most import Climb
from formulations.model.scope import Scope
from formulations.solvers.backend import Backend


def solve(
    problem: Problem, backend: Backend, model: str, time_limit: float, progress: Progress | None
) -> Result:
    """Run the loop on the form that `model` names, or on those that `auto` picks."""
    started, scope = time.monotonic(), Scope(problem)
    if problem.serve is Serve.MOST:
        return Climb(scope, backend, model, progress).solve(started + time_limit)
    return Loop(scope, backend, model, started, progress).solve(started + time_limit)
