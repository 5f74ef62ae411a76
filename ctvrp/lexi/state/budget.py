"""The limits on a run: the clock, memory and Ctrl-C."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache

import psutil

from ctvrp.interrupts import deferred
from ctvrp.lexi import tuning
from ctvrp.result import Limit


class Stopped(Exception):
    def __init__(self, limit: Limit) -> None:
        self.limit = limit


class Budget:
    """Raises `Stopped` from `check`, which the engine calls between kernels, once a limit is reached.

    The parts share the effort by `work`, which each counts in units of about a microsecond, and not by the
    clock. So the same input takes the same path.
    """

    def __init__(self, seconds: float, memory: float, report: Callable[[], None] = lambda: None) -> None:
        self.started = time.perf_counter()
        self.time_limit, self.memory, self.work = seconds, memory, 0.0
        self._deadline = self.started + seconds
        self._next_look = self.started + tuning.LOOK_EVERY
        self.report = report
        self._interrupted = False
        self._tasks: list[Callable[[], None]] = []
        self._callers_memory = max(0.0, _resident() - tuning.OWN_LIBRARIES)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def check(self) -> None:
        now = time.perf_counter()
        if self._interrupted:
            raise Stopped("interrupt")
        if now > self._deadline:
            raise Stopped("time")
        if now > self._next_look:
            self._next_look = now + tuning.LOOK_EVERY
            self.report()
            if _resident() - self._callers_memory > self.memory:
                raise Stopped("memory")
        if tasks := self._tasks:
            self._tasks = []
            try:
                for task in tasks:
                    task()
            finally:
                self._tasks = tasks

    @contextmanager
    def beside(self, task: Callable[[], None]) -> Iterator[None]:
        """During the block, each `check` also runs the task, but for the checks that tasks make."""
        self._tasks.append(task)
        try:
            yield
        finally:
            self._tasks.remove(task)

    def interrupt(self) -> None:
        self._interrupted = True

    def catching_interrupts(self) -> AbstractContextManager[None]:
        """Defer Ctrl-C to the next `check`: numba turns one that lands inside a call into a SystemError."""
        return deferred(self.interrupt)


def _resident() -> int:
    return _process(os.getpid()).memory_info().rss


_process = cache(psutil.Process)
