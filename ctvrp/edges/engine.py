"""The `lexi-edges` engine: runs the compiled search in slices, with an eye on the clock."""

import time
from collections.abc import Callable, Sequence
from itertools import cycle

from ctvrp.edges.alphabet import BYTES_PER_PAIR, Alphabet, refuse_large
from ctvrp.edges.kernels import INFINITY
from ctvrp.edges.search import Search, bytes_of_search, useful_route_counts
from ctvrp.jit import announce_compilation
from ctvrp.problem import Problem
from ctvrp.result import Limit, Progress, Result, Status
from ctvrp.rules import refuse_rules
from ctvrp.system.memory import MemoryLimit

STEPS_PER_SLICE = 1_000_000
SECONDS_PER_REPORT = 0.5


def warm_up(on_compile: Callable[[], None] | None = None, problem: Problem | None = None) -> None:
    """Load the kernels from numba's cache; failing that, call `on_compile` and compile them.

    A `problem` that has a depot's rules, or is too large, is refused first.
    """
    if problem is not None:
        refuse_large(problem)
        refuse_rules(problem.rules, "The search over edges")
    toy = Problem([[0, 1], [1, 0]], [0, 1], vehicles=1, capacity=1)
    with announce_compilation(on_compile):
        Search(toy, Alphabet.of(toy), routes=1).advance(INFINITY, steps=0)


def solve(
    problem: Problem, *, time_limit: float = 60, progress: Progress | None = None, memory_limit: float = 4.0
) -> Result:
    """Prove a plan optimal by the paper's search, or return the best plan and bound at a limit.

    Each allowed number of routes has a search of its own, since the bound assumes a word of known
    length. They take turns and share the trial value. Ctrl-C ends the run like a limit.
    `memory_limit` is in GB. The search takes all its memory at the start, so it either fits or never starts.

    >>> solve(Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 1, 1], vehicles=1, capacity=2)).summary()
    'optimal: cost 6'
    """
    warm_up(problem=problem)
    started = time.monotonic()
    searches = _searches_within(problem, MemoryLimit(memory_limit * 1e9))
    if searches is None:
        seconds = time.monotonic() - started
        return Result(Status.UNKNOWN, (), None, 0, problem.decimals, seconds, stopped="memory")
    trial_value = INFINITY
    reported = started
    stopped: Limit | None = None
    try:
        for search in cycle(searches):
            now = time.monotonic()
            if all(each.finished for each in searches):
                break
            if now - started >= time_limit:
                stopped = "time"
                break
            if progress is not None and now - reported >= SECONDS_PER_REPORT:
                progress(_result(problem, searches, started, proved=False))
                reported = time.monotonic()
            trial_value = search.advance(trial_value, STEPS_PER_SLICE)
    except KeyboardInterrupt:
        stopped = "interrupt"
    return _result(problem, searches, started, proved=stopped is None, stopped=stopped)


def _searches_within(problem: Problem, memory: MemoryLimit) -> list[Search] | None:
    """A search for each number of routes; None if they would not fit in the memory."""
    if not memory.allows(BYTES_PER_PAIR * problem.n**2):
        return None
    alphabet = Alphabet.of(problem)
    counts = useful_route_counts(problem)
    if not memory.allows(sum(bytes_of_search(problem, routes) for routes in counts)):
        return None
    return [Search(problem, alphabet, routes) for routes in counts]


def _result(
    problem: Problem, searches: Sequence[Search], started: float, proved: bool, stopped: Limit | None = None
) -> Result:
    best = min(searches, key=Search.best_value, default=None)
    cost = INFINITY if best is None else best.best_value()
    bound = min([cost, *(search.open_bound() for search in searches)])
    found = cost < INFINITY
    if proved:
        status = Status.OPTIMAL if found else Status.INFEASIBLE
    else:
        status = Status.FEASIBLE if found else Status.UNKNOWN
    return Result(
        status,
        routes=best.best_routes() if best is not None and found else (),
        exact_cost=cost if found else None,
        exact_bound=bound if bound < INFINITY else None,
        decimals=problem.decimals,
        seconds=time.monotonic() - started,
        stopped=stopped,
    )
