"""Running keyed jobs through an executor, past a journal."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Any

from ctvrp.errors import InputError
from ctvrp.jobs.executors import ClusterError, Executor, Inline, usable_cores
from ctvrp.jobs.journal import Journal


@dataclass(frozen=True)
class Job:
    """The call `function(*args)`, known to a journal by `key`. `tag` stays with the caller."""

    key: str
    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    tag: Any = None


@dataclass(frozen=True)
class Done:
    """A job's value, or the `error` that it raised. `resumed` says that the journal had the value."""

    job: Job
    value: Any = None
    error: BaseException | None = None
    resumed: bool = False

    def __bool__(self) -> bool:
        return self.error is None

    def result(self) -> Any:
        """The value; or raise the job's error."""
        if self.error is not None:
            raise self.error
        return self.value


def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Executor:
    """The Dask cluster at `scheduler`, else `jobs` local processes (default: one a core).

    With `jobs=1` that process is the caller's own.
    """
    if scheduler is not None:
        from ctvrp.jobs.cluster import Cluster

        return Cluster(scheduler)
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"The number of jobs is {jobs}, but it must be a whole number of at least 1.")
    from ctvrp.jobs.local import Processes

    count = jobs or usable_cores()
    return Inline() if count == 1 else Processes(count)


def job_key(*parts: object) -> str:
    """A key from JSON data: the kind of job, `problem.digest()`, and every setting that counts."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def run_jobs(
    jobs: Iterable[Job],
    executor: Executor,
    journal: Journal | None = None,
    *,
    encode: Callable[[Any], Any] = lambda value: value,
    decode: Callable[[Any], Any] = lambda value: value,
    keep: Callable[[Any], bool] = lambda value: True,
) -> Iterator[Done]:
    """Yield every job as it finishes, after recording it. One that the journal has is not run.

    The journal holds JSON data; `encode` and `decode` turn a value into that and back. A job that
    raised is not recorded, nor a value that `keep` turns down, such as one cut short by Ctrl-C.
    A fault of the cluster belongs to no job, and is raised as an `InputError`.
    """
    running: dict[Future[Any], Job] = {}

    def collect(timeout: float) -> Iterator[Done]:
        ready = wait(running, timeout, FIRST_COMPLETED).done
        finished = [_done(running.pop(future), future) for future in list(running) if future in ready]
        for done in finished:
            if journal is not None and done.error is None and keep(done.value):
                journal.append(done.job.key, encode(done.value))
        yield from (done for done in finished if not isinstance(done.error, ClusterError))
        for done in finished:
            if isinstance(done.error, ClusterError):
                raise done.error
        if running:
            executor.watch()

    for job in jobs:
        if journal is not None and job.key in journal:
            yield Done(job, decode(journal[job.key]), resumed=True)
        else:
            running[executor.submit(job.function, *job.args)] = job
        yield from collect(0)
        while len(running) >= executor.appetite():
            yield from collect(1)
    while running:
        yield from collect(1)


def _done(job: Job, future: Future[Any]) -> Done:
    error = future.exception()
    return Done(job, future.result()) if error is None else Done(job, error=error)
