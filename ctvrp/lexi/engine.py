"""The `lexi` engine: branch-cut-and-price closed by a Lexi-search, from a problem to a result."""

import math
from collections.abc import Callable
from functools import cache

from ctvrp.jit import announce_compilation
from ctvrp.lexi.state.budget import Budget, Stopped
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import network_of, possible_fleets
from ctvrp.lexi.state.proof import Branch
from ctvrp.lexi.tree.race import Race
from ctvrp.lexi.tree.run import Run, Settings
from ctvrp.problem import Problem
from ctvrp.result import Limit, Progress, Result, Routes, Status

_ALL_SHORTCUTS = Settings()


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Load the kernels from numba's cache; failing that, call `on_compile` and compile them."""
    with announce_compilation(on_compile):
        _exercise_kernels()


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """The engine, in the shape that all engines have."""
    warm_up()
    return prove(problem, time_limit, progress=progress)[0]


def prove(
    problem: Problem,
    time_limit: float,
    memory_limit: float = 4.0,
    progress: Progress | None = None,
    settings: Settings = _ALL_SHORTCUTS,
    initial: Routes = (),
    cutoff: int | None = None,
) -> tuple[Result, Branch]:
    """The result, and the tree of the proof behind it. `memory_limit` is in GB.

    `initial` is a valid plan to start from. With `cutoff`, only plans of at most that exact cost are sought;
    if there is none, the result is a bound above it.
    """

    def result(stopped: Limit | None = None, finished: bool = False) -> Result:
        found, bound = bool(incumbent.routes), min(root.least() if finished else race.bound, incumbent.cost)
        if finished and bound < incumbent.cost:
            raise AssertionError("the search ended with a branch still open")
        finished = finished and (found or not cut_off)
        proof, guess = (Status.OPTIMAL, Status.FEASIBLE) if found else (Status.INFEASIBLE, Status.UNKNOWN)
        return Result(
            proof if finished else guess,
            routes=tuple(
                sorted(tuple(network.positions[min(r, r[::-1])].tolist()) for r in incumbent.routes)
            ),
            exact_cost=incumbent.cost if found else None,
            exact_bound=bound if found or not finished else None,
            decimals=problem.decimals,
            seconds=budget.seconds,
            stopped=stopped,
        )

    budget = Budget(time_limit, memory_limit * 1e9, lambda: progress(result()) if progress else None)
    network = network_of(problem)
    counts = possible_fleets(network, problem.route_counts)
    root = Branch(0, [] if settings.certify else None)
    if not counts:
        return Result(Status.INFEASIBLE, decimals=problem.decimals, seconds=budget.seconds), root
    incumbent = Incumbent(network, counts)
    cut_off = cutoff is not None and cutoff < incumbent.cutoff
    if cutoff is not None and cut_off:
        incumbent.cost = max(0, cutoff // incumbent.step + 1) * incumbent.step
    incumbent.offer([network.positions.searchsorted(route).tolist() for route in initial])
    race = Race(Run(network, counts, incumbent, budget, settings), root)
    try:
        with budget.catching_interrupts():
            race.close()
    except Stopped as stop:
        return result(stop.limit), root
    return result(finished=True), root


@cache
def _exercise_kernels() -> None:
    """Solve a toy whose LPs are fractional, with the shortcuts off, so that every kernel runs."""
    distances = [[(i != j) * (3 + (i * j + i + j) * 3 % 13) for j in range(8)] for i in range(8)]
    toy = Problem(distances, [0, 3, 4, 5, 3, 4, 5, 2], vehicles=3, capacity=11)
    for settings in (
        Settings(cuts=False),
        Settings(heuristic=False, column_generation=False, early_search=False),
        Settings(heuristic=False, cuts=False, early_enumeration=False, early_search=False),
        Settings(heuristic=False, capacity_cuts=False, neighbours=0, enumeration=False),
    ):
        prove(toy, math.inf, math.inf, settings=settings)
