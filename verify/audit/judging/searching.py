"""The Lexi-search as the audit runs it, inside an isolated worker."""

from collections.abc import Callable
from pathlib import Path

from ctvrp.problem import Problem
from ctvrp.result import Progress, Result


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    from ctvrp.lexi import engine

    engine.warm_up(on_compile)


def solve(
    certificate: Path | None, problem: Problem, *, time_limit: float, progress: Progress | None = None
) -> Result:
    from ctvrp import solving

    return solving.solve(problem, time_limit, progress=progress, certificate=certificate)
