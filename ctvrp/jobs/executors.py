"""What an executor offers, and which one the flags ask for."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Self

from ctvrp.errors import InputError


class WorkerLost(RuntimeError):
    """Every worker that tried a job died before finishing it."""


class SchedulerLost(InputError):
    """The cluster is gone, so no further job can finish."""


class Executor(ABC):
    """Somewhere to run functions. Closing it stops whatever still runs."""

    @abstractmethod
    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        """Start `function(*args)`. If its worker dies it is tried again, then fails with `WorkerLost`."""

    @abstractmethod
    def appetite(self) -> int:
        """How many unfinished jobs keep every worker busy."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Inline(Executor):
    """One job at a time, in the calling process."""

    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(function(*args))
        except Exception as error:
            future.set_exception(error)
        return future

    def appetite(self) -> int:
        return 1

    def close(self) -> None:
        """Nothing runs between calls."""


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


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
