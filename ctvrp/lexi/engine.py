"""The `lexi` engine: branch-cut-and-price closed by a Lexi-search, from a problem to a result."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial

from ctvrp.jit import announce_compilation
from ctvrp.jobs.executors import Executor
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.crew.crew import Workers
from ctvrp.lexi.exercises import exercise_kernels
from ctvrp.lexi.first_answer import FirstAnswers, ResultAndProof, is_worth_attempting
from ctvrp.lexi.limits import refuse_unsupported
from ctvrp.lexi.node.support import Support
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.records.checkpoint import Checkpoint
from ctvrp.lexi.reporting import Reporter
from ctvrp.lexi.search import Search, Start
from ctvrp.lexi.settings import Settings
from ctvrp.problem import Problem
from ctvrp.result import Progress, Result, Routes, Status

_ALL_SHORTCUTS = Settings()
_AFRESH = Start((), ())
_first_answers = FirstAnswers()
_warming = threading.Lock()


class _NotCompiled(Exception):
    """A kernel is not in the cache."""


def warm_up(on_compile: Callable[[], None] | None = None, problem: Problem | None = None) -> None:
    """Load the kernels that the problem needs; failing that, call `on_compile` and compile them.

    A small `problem` may be answered at once instead, without compiling. `prove` then gives that answer.
    """
    with _warming:
        if problem is None or _answer_without_compiling(problem) is None:
            _compile(on_compile, problem)


def _answer_without_compiling(problem: Problem) -> ResultAndProof | None:
    """None if the kernels are compiled already, or if plain Python is too slow."""

    def refuse() -> None:
        raise _NotCompiled

    if not is_worth_attempting(problem):
        return None
    with suppress(_NotCompiled), announce_compilation(refuse):
        if not _first_answers.is_putting_off:
            exercise_kernels(_prove, problem)
            return None
    settings = Settings(certify=True)
    return _first_answers.attempt(problem, partial(_prove, time_limit=math.inf, settings=settings))


def _compile(on_compile: Callable[[], None] | None, problem: Problem | None) -> None:
    _first_answers.give_up()
    with announce_compilation(on_compile):
        exercise_kernels(_prove, problem)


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
    initial_types: Sequence[int] = (),
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> tuple[Result, Branch]:
    """The result, and the tree of the proof behind it. `memory_limit` is in GB.

    `initial` is a valid plan to start from, and `initial_types` are its routes' vehicle types. With `cutoff`,
    only plans that cost at most that are sought, in the problem's integer units. If there is none, the result
    is a bound above it. Where the most served or the fewest routes come first, `cutoff` is ignored.

    The workers of an `executor` help this process. The search is recorded in the file `checkpoint`, and goes
    on from what that has.
    """
    refuse_unsupported(problem)
    if _first_answers.is_putting_off:
        is_plain = (
            settings._replace(certify=False, early_bound=False) == _ALL_SHORTCUTS
            and cutoff is None
            and checkpoint is None
        )
        with _warming:
            if is_plain and (answer := _answer_without_compiling(problem)) is not None:
                return answer
            _compile(None, problem)
    start = Start(initial, initial_types)
    return _prove(problem, time_limit, memory_limit, progress, settings, start, cutoff, executor, checkpoint)


def _prove(
    problem: Problem,
    time_limit: float,
    memory_limit: float = 4.0,
    progress: Progress | None = None,
    settings: Settings = _ALL_SHORTCUTS,
    start: Start = _AFRESH,
    cutoff: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> ResultAndProof:
    with ExitStack() as stack:
        support = Support()
        starts = [start]
        record = None
        if checkpoint is not None:
            record = stack.enter_context(closing(Checkpoint(checkpoint, problem)))
            support.recorder = record
            starts.append(Start(record.routes, record.vehicle_types))
            settings = settings._replace(certify=True)
        budget = Budget(time_limit, memory_limit * 1e9)
        budget.work_elsewhere = 0.0 if record is None else record.earlier_work
        if executor is not None:
            support.crew = Workers(executor, problem, budget, settings, support.recorder)
        try:
            _reserve_networks(problem, budget)
        except Stopped as stop:
            unknown = Result(
                Status.UNKNOWN, (), None, 0, problem.decimals, budget.seconds, stopped=stop.limit
            )
            return unknown, Branch(0, [])
        search = Search(problem, budget, settings, support)
        reporter = Reporter(search.result, budget, support.crew, progress, record)
        budget.report = reporter.report
        stopped = None
        try:
            with budget.catching_interrupts():
                try:
                    search.run(starts, cutoff)
                finally:
                    reporter.commit()
        except Stopped as stop:
            stopped = stop.limit
    result = search.result(stopped, finished=stopped is None)
    return result, search.proof(result)


def _reserve_networks(problem: Problem, budget: Budget) -> None:
    pairs = len(problem.exact_types) * problem.n**2
    budget.headroom = tuning.HEADROOM_BYTES * pairs
    bytes_per_pair = tuning.TIMED_NETWORK_BYTES if problem.rules else tuning.NETWORK_BYTES
    budget.reserve(bytes_per_pair * pairs)
