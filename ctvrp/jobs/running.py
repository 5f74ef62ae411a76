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
from ctvrp.system.interrupts import finishing


@dataclass(frozen=True)
class Job:
    """The call `function(*args)`.

    Attributes:
        key: Its name in a journal. It must cover all that the value depends on: see `job_key`.
        function: A function that a worker can import.
        args: Its arguments, which must be picklable.
        tag: Anything by which the caller knows the job. It is not sent to a worker.
    """

    key: str
    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    tag: Any = None


@dataclass(frozen=True)
class Done:
    """A job that has finished. It is true unless the job failed.

    Attributes:
        job: The job.
        value: What its function returned.
        error: What its function raised, or a `WorkerLost`; None if it returned.
        resumed: Whether the value came from the journal.
    """

    job: Job
    value: Any = None
    error: BaseException | None = None
    resumed: bool = False

    def __bool__(self) -> bool:
        return self.error is None

    def result(self) -> Any:
        """The job's value.

        Raises:
            BaseException: The job's `error`, if it has one.
        """
        if self.error is not None:
            raise self.error
        return self.value


def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Executor:
    """Somewhere to run jobs, for a `with` block.

    Args:
        jobs: How many local processes to work in. The default is one a core. With 1, jobs run in the
            caller's own process.
        scheduler: The address of a Dask scheduler. Its cluster is then used, and `jobs` is ignored.

    Returns:
        The executor. Leaving its block stops the jobs that still run, and leaves a cluster running.

    Raises:
        ctvrp.InputError: `jobs` is not a whole number of at least 1, Dask is not installed, or no scheduler
            answers.

    Warns:
        ctvrp.InputWarning: The cluster has no workers yet.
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
    """A key for a `Job`.

    Args:
        *parts: JSON data: the kind of job, `problem.digest()`, and every setting that counts.

    Returns:
        A digest of the parts, which is the same in every process.

    Raises:
        TypeError: A part is not JSON data.
    """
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
    """Run the jobs that the journal lacks, and record each as it finishes.

    A job that fails does not end the run. It is not recorded, and its `Done` holds the error.

    Args:
        jobs: The jobs. They are drawn lazily, a few ahead of the workers.
        executor: From `open_executor`.
        journal: From `open_journal`. With None, every job is run and none recorded.
        encode: Turns a value into JSON data for the journal.
        decode: Turns that data back into a value.
        keep: Whether to record a value. It should turn down one that was cut short by Ctrl-C.

    Yields:
        A `Done` for each job, in the order in which they finish.

    Raises:
        ctvrp.InputError: The journal cannot be written, the scheduler is gone, or a worker of the cluster
            has other code.

    Warns:
        ctvrp.InputWarning: The last worker has left the cluster. The run waits for another.
    """
    running: dict[Future[Any], Job] = {}

    def record(finished: list[Done]) -> BaseException | None:
        """A full disk or Ctrl-C is returned, so that the caller first gets what has finished."""
        if journal is None or not finished:
            return None
        try:
            with finishing():
                for done in finished:
                    if done.error is None and keep(done.value):
                        journal.append(done.job.key, encode(done.value))
        except (InputError, KeyboardInterrupt) as stop:
            return stop
        return None

    def collect(timeout: float) -> Iterator[Done]:
        ready = wait(running, timeout, FIRST_COMPLETED).done
        finished = [_done(running.pop(future), future) for future in list(running) if future in ready]
        stop = record(finished)
        yield from (done for done in finished if not isinstance(done.error, ClusterError))
        if stop is not None:
            raise stop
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
