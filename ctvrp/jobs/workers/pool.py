"""Workers, kept between tasks so that imports and compiled code are paid for once."""

import atexit
import math
import os
import threading
from collections.abc import Callable

from ctvrp.jobs.workers.worker import Worker


class Pool:
    """Lends workers by key. Each key has processes of its own, so engines never share one."""

    def __init__(self, start: Callable[[str], Worker], most_idle: int, most_bytes: float = math.inf) -> None:
        self._start = start
        self._most_idle = most_idle
        self.most_bytes = most_bytes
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
                worker = worker or self._start(key)
                self._lent[worker] = given_up
                return worker
        return None

    def give_back(self, worker: Worker, *, keep: bool) -> None:
        if not keep:
            worker.stop()
        with self._changed:
            del self._lent[worker]
            if keep:
                self._idle.append(worker)
            surplus = self._idle[: -self._most_idle]
            self._idle = self._idle[-self._most_idle :]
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


def engine_pool() -> Pool:
    """The engines' pool in this very process. After a fork, the parent's workers stay the parent's."""
    return _pools.setdefault(os.getpid(), Pool(Worker, most_idle=16, most_bytes=1 << 30))


def close_workers() -> None:
    """End the engine processes that are kept warm. They start again when needed, and end with Python."""
    engine_pool().close()


atexit.register(lambda: engine_pool().close(busy_too=True))
