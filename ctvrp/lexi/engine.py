"""The `lexi` engine: branch-cut-and-price closed by a Lexi-search, from a problem to a result."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import cache

from ctvrp.jit import announce_compilation
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.large.climb import is_large, race_for
from ctvrp.lexi.large.jobs import seeking
from ctvrp.lexi.large.pace import PacedRun
from ctvrp.lexi.most import Fullest
from ctvrp.lexi.network.network import network_of, possible_fleets
from ctvrp.lexi.node.context import Run
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings
from ctvrp.lexi.tree.race import Race
from ctvrp.problem import Problem
from ctvrp.result import Limit, Progress, Result, Routes, Status
from ctvrp.rules import Serve
from ctvrp.size import refuse_large

_ALL_SHORTCUTS = Settings()


def warm_up(on_compile: Callable[[], None] | None = None, problem: Problem | None = None) -> None:
    """Load the kernels from numba's cache; failing that, call `on_compile` and compile them.

    Those that only a depot's rules or a large problem need wait for such a `problem`.
    """
    with announce_compilation(on_compile):
        _exercise_kernels()
        if problem is not None and problem.rules:
            _exercise_rules()
        if problem is not None and problem.n > tuning.LARGE:
            _exercise_rough_lp()


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """The engine, in the shape that all engines have."""
    warm_up(problem=problem)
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
    if there is none, the result is a bound above it. Where the most are to be served it is ignored.
    """
    refuse_large(problem)
    budget = Budget(time_limit, memory_limit * 1e9)
    budget.headroom = tuning.HEADROOM_BYTES * problem.n**2
    try:
        budget.reserve((tuning.TIMED_NETWORK_BYTES if problem.rules else tuning.NETWORK_BYTES) * problem.n**2)
    except Stopped as stop:
        unknown = Result(Status.UNKNOWN, (), None, 0, problem.decimals, budget.seconds, stopped=stop.limit)
        return unknown, Branch(0, [])
    search = _Search(problem, budget, settings)
    if progress:
        search.budget.report = lambda: progress(search.result())
    try:
        with search.budget.catching_interrupts():
            search.run(initial, cutoff)
    except Stopped as stop:
        return search.result(stop.limit), search.root
    return search.result(finished=True), search.root


class _Search:
    """The phases of a proof, and what can be said at any moment of them."""

    def __init__(self, problem: Problem, budget: Budget, settings: Settings) -> None:
        self._problem = problem
        self.budget = budget
        self._settings = settings
        self._network = network_of(problem)
        self.root = Branch(0, [] if settings.certify else None)
        self._counts = possible_fleets(self._network, problem.route_counts)
        self._fullest: Fullest | None = None
        self._race: Race | None = None
        self._incumbent: Incumbent | None = None
        self._cut_off = False

    def run(self, initial: Routes, cutoff: int | None) -> None:
        if not self._counts:
            return
        routes = [self._network.positions.searchsorted(route).tolist() for route in initial]
        if self._problem.serve is Serve.MOST:
            self._fullest = Fullest(self._network, self._counts, self.budget, self._settings)
            self._fullest.offer(routes)
            none_fuller = self._fullest.settle()
            if not self._fullest.served:
                self.root = none_fuller
                return
            incumbent = self._fullest.best
            self.root.more = none_fuller
        else:
            incumbent = Incumbent(self._network, self._counts)
            if cutoff is not None and cutoff < incumbent.cutoff:
                incumbent.cost = max(0, cutoff // incumbent.step + 1) * incumbent.step
                self._cut_off = True
            incumbent.offer(routes)
        self._close(incumbent)

    def _close(self, incumbent: Incumbent) -> None:
        budget = self.budget
        settings = self._settings
        with ExitStack() as stack:
            if is_large(incumbent.network, settings):
                run: Run = (paced := PacedRun(incumbent, budget, settings))
                stack.enter_context(budget.giving_way_to(lambda: paced.keep_pace(lambda: race.bound)))
            else:
                run = Run(incumbent.network, incumbent.counts, incumbent, budget, settings)
            if settings.jobs > 1 and settings.heuristic:
                stack.enter_context(seeking(incumbent, budget, settings.jobs - 1))
            self._incumbent = incumbent
            self._race = (race := race_for(run, self.root))
            race.close()

    def result(self, stopped: Limit | None = None, finished: bool = False) -> Result:
        incumbent = self._incumbent or (self._fullest.best if self._fullest else None)
        bound = 0
        if incumbent and self._race:
            bound = min(self.root.least() if finished else self._race.bound, incumbent.cost)
            if finished and bound < incumbent.cost:
                raise AssertionError("the search ended with a branch still open")
        result = Result(
            Status.UNKNOWN, (), None, bound, self._problem.decimals, self.budget.seconds, stopped=stopped
        )
        if incumbent is None or not incumbent.routes:
            infeasible = finished and not self._cut_off
            return replace(result, status=Status.INFEASIBLE, exact_bound=None) if infeasible else result
        network = self._network
        routes = incumbent.routes
        routes = routes if network.directed else [min(route, route[::-1]) for route in routes]
        collected = int(network.selection.prizes[[node for route in routes for node in route]].sum())
        return replace(
            result,
            status=Status.OPTIMAL if finished else Status.FEASIBLE,
            routes=tuple(sorted(tuple(network.positions[route].tolist()) for route in routes)),
            exact_cost=incumbent.cost,
            exact_forgone=network.selection.all_prizes - collected,
        )


def _toy() -> Problem:
    distances = [[(i != j) * (3 + (i * j + i + j) * 3 % 13) for j in range(8)] for i in range(8)]
    return Problem(distances, [0, 3, 4, 5, 3, 4, 5, 2], vehicles=3, capacity=11)


@cache
def _exercise_kernels() -> None:
    """Solve a toy whose LPs are fractional, with the shortcuts off, so that every kernel runs."""
    for settings in (
        Settings(cuts=False),
        Settings(heuristic=False, column_generation=False, early_search=False),
        Settings(heuristic=False, cuts=False, early_enumeration=False, early_search=False),
        Settings(heuristic=False, capacity_cuts=False, neighbours=0, enumeration=False),
    ):
        prove(_toy(), math.inf, math.inf, settings=settings)


@cache
def _exercise_rules() -> None:
    prove(_toy().replace(shift=40), math.inf, math.inf)


@cache
def _exercise_rough_lp() -> None:
    prove(_toy(), math.inf, math.inf, settings=Settings(heuristic=False, large=True))
