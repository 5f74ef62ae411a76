"""The limits on a run: the clock, memory and Ctrl-C."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from ctvrp.interrupts import deferred
from ctvrp.lexi import tuning
from ctvrp.memory import OWN_LIBRARIES, MemoryLimit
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
        self.time_limit, self.work = seconds, 0.0
        self.memory = max(memory - OWN_LIBRARIES, tuning.LEAST_TABLE_MEMORY * memory)
        """The bytes of which labels, paths and open nodes each get a share."""
        self.headroom = 0.0
        """The bytes that are kept free for the short-lived arrays that nobody reserves."""
        self._memory_limit = MemoryLimit(memory)
        self._next_memory_look = self.started + tuning.MEMORY_LOOK_EVERY
        self._deadline = self.started + seconds
        self._next_look = self.started + tuning.LOOK_EVERY
        self.report = report
        self._interrupted = False
        self._tasks: list[Callable[[], None]] = []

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
        if now > self._next_memory_look:
            self._next_memory_look = now + tuning.MEMORY_LOOK_EVERY
            if not self._memory_limit.allows(self.headroom):
                raise Stopped("memory")
        if tasks := self._tasks:
            self._tasks = []
            try:
                for task in tasks:
                    task()
            finally:
                self._tasks = tasks

    def reserve(self, size: float) -> None:
        """Call this before taking `size` bytes at once. It raises `Stopped` if they would pass the limit."""
        if size > tuning.SMALL_ALLOCATION and not self._memory_limit.allows(size):
            raise Stopped("memory")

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
