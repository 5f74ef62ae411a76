"""Engines by name, each in a process of its own that stays warm from one problem to the next.

Run several side by side, see each result as it comes, and stop the rest by leaving the block::

    with Race(problem, ["lexi", "cbc", "cpsat"], time_limit=60) as race:
        for update in race:  # .engine, .stage, .result
            if update.finished and update.result.proved:
                break
    race.results  # by name: the final result, or the best that was known when the engine was stopped

An update's stage is "compiling", "started" or "progress", and then exactly one of "returned",
"refused" (the engine cannot take the problem, or lacks one of its rules), "crashed" and "overran".
Results are not verified here: `verify.crosscheck.verdict.judge(problem, race.results, race.engines)`
weighs them.

Run any other picklable function in such a process, under a time limit::

    value = run_isolated(function, problem, time_limit=60)  # its exception, or WorkerError

All of it works without a `__main__` guard, in a notebook, in daemonic processes and from several
threads at once. What an engine prints is kept for error reports and never shown. No process outlives
the one that asked for it, however that ends; `close_workers()` ends the idle ones sooner.
"""

from ctvrp.jobs.workers.pool import close_workers
from verify.engines.calling import WorkerError, run_isolated
from verify.engines.race import Race, Update
from verify.engines.registry import DEFAULT_ENGINES, ENGINES, MODELS, Entrant, NamedEngine, resolve

__all__ = [
    "DEFAULT_ENGINES",
    "ENGINES",
    "MODELS",
    "Entrant",
    "NamedEngine",
    "Race",
    "Update",
    "WorkerError",
    "close_workers",
    "resolve",
    "run_isolated",
]
