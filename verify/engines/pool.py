"""This process's workers, kept between tasks so that imports and compiled code are paid for once."""

import atexit
import os
import threading
from collections.abc import Callable

from verify.engines.worker import Worker

_MOST_IDLE = 16


class Pool:
    """Lends workers by key. Each key has processes of its own, so engines never share one."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._idle: list[Worker] = []
        self._lent: dict[Worker, Callable[[], bool]] = {}

    def borrow(self, key: str, given_up: Callable[[], bool]) -> Worker | None:
        """A worker for a task; None if the task is given up first.

        One that is winding down from a task that was given up is worth the wait: it is warm.
        """
        with self._changed:
            while not given_up():
                worker = next((worker for worker in reversed(self._idle) if worker.key == key), None)
                if worker is not None:
                    self._idle.remove(worker)
                    if not worker.alive:
                        worker.stop()
                        continue
                elif any(other.key == key and done() for other, done in self._lent.items()):
                    self._changed.wait(0.05)
                    continue
                worker = worker or Worker(key)
                self._lent[worker] = given_up
                return worker
        return None

    def give_back(self, worker: Worker, *, keep: bool) -> None:
        if not keep:
            worker.stop()
        with self._changed:
            del self._lent[worker]
            self._idle += [worker] * keep
            surplus, self._idle = self._idle[:-_MOST_IDLE], self._idle[-_MOST_IDLE:]
            self._changed.notify_all()
        _stop_all(surplus)

    def close(self, *, busy_too: bool = False) -> None:
        with self._changed:
            workers = self._idle + [worker for worker, done in self._lent.items() if busy_too or done()]
            self._idle = []
        _stop_all(workers)


def _stop_all(workers: list[Worker]) -> None:
    for worker in workers:
        worker.ask_to_stop()
    for worker in workers:
        worker.wait()


_pools: dict[int, Pool] = {}


def current_pool() -> Pool:
    """The pool of this very process. After a fork, the parent's workers stay the parent's."""
    return _pools.setdefault(os.getpid(), Pool())


def close_workers() -> None:
    """End the engine processes that are kept warm. They start again when needed, and end with Python."""
    current_pool().close()


atexit.register(lambda: current_pool().close(busy_too=True))
