"""The `lexi` engine: branch-cut-and-price closed by a Lexi-search, from a problem to a result."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import cache

from ctvrp.jit import announce_compilation
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.heuristic.pace import Pace
from ctvrp.lexi.heuristic.population_search import PopulationSearch
from ctvrp.lexi.heuristic.threads import heuristic_threads
from ctvrp.lexi.heuristic.timed_cooling import TimedCooling
from ctvrp.lexi.large.phases import close_any_root, is_large
from ctvrp.lexi.limits import refuse_unsupported
from ctvrp.lexi.most import MostServed
from ctvrp.lexi.network.network import network_of, possible_fleets
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings
from ctvrp.problem import Problem
from ctvrp.result import Limit, Progress, Result, Routes, Status
from ctvrp.rules import Serve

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
    """Solve with the default settings. Every engine of ctvrp has a `solve` with this signature."""
    warm_up(problem=problem)
    result, _ = prove(problem, time_limit, progress=progress)
    return result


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

    `initial` is a valid plan to start from. With `cutoff`, only plans that cost at most that are sought, in
    the problem's integer units. If there is none, the result is a bound above it. Under `--serve most`,
    `cutoff` is ignored.
    """
    refuse_unsupported(problem)
    budget = Budget(time_limit, memory_limit * 1e9)
    budget.headroom = tuning.HEADROOM_BYTES * problem.n**2
    bytes_per_pair = tuning.TIMED_NETWORK_BYTES if problem.rules else tuning.NETWORK_BYTES
    try:
        budget.reserve(bytes_per_pair * problem.n**2)
    except Stopped as stop:
        unknown = Result(Status.UNKNOWN, (), None, 0, problem.decimals, budget.seconds, stopped=stop.limit)
        return unknown, Branch(0, [])
    search = _Search(problem, budget, settings)
    if progress:
        budget.report = lambda: progress(search.result())
    try:
        with budget.catching_interrupts():
            search.run(initial, cutoff)
    except Stopped as stop:
        return search.result(stop.limit), search.root
    return search.result(finished=True), search.root


class _Search:
    """The phases of one solve, and the result that can be given at any moment of them."""

    def __init__(self, problem: Problem, budget: Budget, settings: Settings) -> None:
        self.root = Branch(0, [] if settings.certify else None)
        self._problem = problem
        self._budget = budget
        self._settings = settings
        self._network = network_of(problem)
        self._counts = possible_fleets(self._network, problem.route_counts)
        self._most_served: MostServed | None = None
        self._incumbent: Incumbent | None = None
        """It is set once the search for the least cost begins."""
        self._is_cut_off = False
        """Whether the caller's cutoff hides some plans, so that finding none is no proof of infeasibility."""

    def run(self, initial: Routes, cutoff: int | None) -> None:
        """Search until the proof is complete, or the budget raises `Stopped`."""
        if not self._counts:
            return
        routes = [self._network.positions.searchsorted(route).tolist() for route in initial]
        if self._problem.serve is Serve.MOST:
            self._serve_most(routes)
            return
        incumbent = Incumbent(self._network, self._counts)
        if cutoff is not None and cutoff < incumbent.cutoff:
            # Act as if a plan were in hand, at the first possible cost above the caller's cutoff.
            incumbent.cost = max(0, cutoff // incumbent.step + 1) * incumbent.step
            self._is_cut_off = True
        incumbent.offer(routes)
        self._minimise_cost(incumbent)

    def _serve_most(self, initial: list[list[int]]) -> None:
        most = MostServed(self._network, self._counts, self._budget, self._settings)
        self._most_served = most
        most.offer(initial)
        none_serves_more = most.prove_maximum()
        if not most.served:  # then that is the proof that no plan exists
            self.root = none_serves_more
            return
        self.root.more = none_serves_more
        self._minimise_cost(most.best)

    def _minimise_cost(self, incumbent: Incumbent) -> None:
        budget = self._budget
        settings = self._settings
        self._incumbent = incumbent
        with ExitStack() as stack:
            if is_large(incumbent.network, settings):
                pace = Pace(TimedCooling(incumbent, budget), incumbent, budget, settings, self.root.least)
                stack.enter_context(budget.giving_way_to(pace.take_short_turns))
            else:
                heuristic = PopulationSearch(incumbent.network, incumbent.counts, incumbent, budget)
                pace = Pace(heuristic, incumbent, budget, settings)
            if settings.jobs > 1 and settings.heuristic:
                stack.enter_context(heuristic_threads(incumbent, budget, settings.jobs - 1))
            close_any_root(Context(incumbent, budget, settings, pace), self.root)

    def result(self, stopped: Limit | None = None, finished: bool = False) -> Result:
        """The best plan and bound so far. Only a `finished` search can be optimal or infeasible."""
        incumbent = self._incumbent
        bound = 0
        if incumbent is not None:
            bound = min(self.root.least(), incumbent.cost)
            if finished and bound < incumbent.cost:
                raise AssertionError("the search ended with a branch still open")
        elif self._most_served is not None:
            incumbent = self._most_served.best
        seconds = self._budget.seconds
        result = Result(Status.UNKNOWN, (), None, bound, self._problem.decimals, seconds, stopped=stopped)
        if incumbent is not None and incumbent.routes:
            return self._with_plan(result, incumbent, Status.OPTIMAL if finished else Status.FEASIBLE)
        if finished and not self._is_cut_off:
            return replace(result, status=Status.INFEASIBLE, exact_bound=None)
        return result

    def _with_plan(self, result: Result, incumbent: Incumbent, status: Status) -> Result:
        """The routes are put in the problem's numbers, and in a fixed order and direction."""
        network = self._network
        routes = incumbent.routes
        if not network.directed:
            routes = [min(route, route[::-1]) for route in routes]
        served = [node for route in routes for node in route]
        collected = int(network.selection.prizes[served].sum())
        return replace(
            result,
            status=status,
            routes=tuple(sorted(tuple(network.positions[route].tolist()) for route in routes)),
            exact_cost=incumbent.cost,
            exact_forgone=network.selection.all_prizes - collected,
        )


def _toy() -> Problem:
    distances = [[0 if i == j else 3 + (i * j + i + j) * 3 % 13 for j in range(8)] for i in range(8)]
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
