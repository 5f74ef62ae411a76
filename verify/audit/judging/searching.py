"""The Lexi-search as the audit runs it, inside an isolated worker."""

from collections.abc import Callable
from pathlib import Path

from ctvrp.problem import Problem
from ctvrp.result import Progress, Result


class _Enough(Exception):
    def __init__(self, result: Result) -> None:
        self.result = result


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    from ctvrp.lexi import engine

    engine.warm_up(on_compile)


def solve(
    certificate: Path | None,
    enough: Callable[[Result], bool] | None,
    problem: Problem,
    *,
    time_limit: float,
    progress: Progress | None = None,
) -> Result:
    """The search stops with its best plan and bound once they are `enough`, and the worker stays warm."""
    from ctvrp import solving

    def watch(result: Result) -> None:
        if progress is not None:
            progress(result)
        if enough is not None and enough(result):
            raise _Enough(result)

    try:
        return solving.solve(problem, time_limit, progress=watch, certificate=certificate)
    except _Enough as stop:
        return stop.result
