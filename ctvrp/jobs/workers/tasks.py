"""One piece of work in a worker, with a thread that holds it to its time limit."""

import contextlib
import math
import queue
import threading
import time

from ctvrp.jobs.workers import wire
from ctvrp.jobs.workers.pool import Pool, engine_pool
from ctvrp.jobs.workers.serving import Failure, Prepare, Surroundings, Tell
from ctvrp.jobs.workers.worker import Worker

PREPARE_SECONDS = 900.0
"""How long importing and compiling may take before they count as a hang."""
WIND_DOWN_SECONDS = 0.5
"""How long work that is no longer wanted may go on. Killing it costs a warm process."""
_TICK_SECONDS = 0.05
"""No wait is longer, since on Windows Ctrl-C takes effect only when a wait ends."""


def grace(time_limit: float) -> float:
    """How long past its limit work may take to wrap up."""
    return min(2 + time_limit / 20, 10)


def wait_for_thread(thread: threading.Thread, seconds: float = math.inf) -> None:
    """Wait until the thread ends or the time is up, in a way that Ctrl-C can end on any system."""
    deadline = time.monotonic() + seconds
    while thread.is_alive() and time.monotonic() < deadline:
        thread.join(_TICK_SECONDS)


class Task:
    """Starts at once, and calls `emit(kind, value)` from its own thread.

    First come "started" and whatever the work itself tells. The last is one of "returned" (the
    value), "raised", "died" and "overran" (a `Failure`), unless the task was given up.
    """

    def __init__(
        self, key: str, prepare: Prepare, time_limit: float, emit: Tell, pool: Pool | None = None
    ) -> None:
        self._request = (Surroundings.here(), wire.pack(prepare))
        self._time_limit = time_limit
        self._emit = emit
        self._given_up_at = math.inf
        self._urgent = False
        self._thread = threading.Thread(target=self._attend, args=(key, pool or engine_pool()), daemon=True)
        self._thread.start()

    def give_up(self, *, urgent: bool) -> None:
        """Stop at once if `urgent`. Otherwise let the worker finish warming up, or wind down."""
        self._urgent = urgent
        self._given_up_at = min(self._given_up_at, time.monotonic())

    def join(self) -> None:
        wait_for_thread(self._thread)

    def _given_up(self) -> bool:
        return self._given_up_at < math.inf

    def _attend(self, key: str, pool: Pool) -> None:
        try:
            worker = pool.borrow(key, self._given_up)
        except (OSError, RuntimeError) as error:
            self._emit("died", Failure(f"its process could not be started ({error})"))
            return
        if worker is not None:
            begun = time.monotonic()
            kind, value = self._converse(worker)
            keep = kind in ("ready", "returned", "raised")
            if keep and time.monotonic() - begun > 2:
                keep = worker.memory() < pool.most_bytes
            pool.give_back(worker, keep=keep)
            if not self._given_up():
                self._emit(kind, value)

    def _converse(self, worker: Worker) -> wire.Message:
        worker.take_log()
        worker.send("prepare", self._request)
        running = False
        deadline = time.monotonic() + PREPARE_SECONDS
        while True:
            try:
                kind, value = worker.inbox.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                kind = ""
                value = None
            if kind in ("returned", "raised") or (kind == "ready" and self._given_up()):
                return kind, value
            if kind == "gone":
                return "died", Failure(value or f"its process ended with {worker.wait()}", worker.take_log())
            if kind == "ready":
                running = True
                deadline = time.monotonic() + self._time_limit + grace(self._time_limit)
                worker.send("go")
                self._emit("started", None)
            elif kind:
                self._emit(kind, value)
            now = time.monotonic()
            if self._urgent or (running and now > self._given_up_at + WIND_DOWN_SECONDS):
                return "stopped", None
            if now > deadline and (worker.inbox.empty() or now > deadline + 1):
                worker.stop()
                late = f"overran its limit of {self._time_limit:g} s" if running else "never got ready"
                return "overran", Failure(f"it {late} and was stopped", worker.take_log())


def run_task(key: str, prepare: Prepare, time_limit: float, pool: Pool | None = None) -> wire.Message:
    """Wait for a task, and return its last message. Ctrl-C stops it."""
    messages: queue.SimpleQueue[wire.Message] = queue.SimpleQueue()
    task = Task(key, prepare, time_limit, lambda kind, value: messages.put((kind, value)), pool)
    try:
        while True:
            with contextlib.suppress(queue.Empty):
                kind, value = messages.get(timeout=_TICK_SECONDS)
                if kind in ("returned", "raised", "died", "overran"):
                    return kind, value
    except BaseException:
        task.give_up(urgent=True)
        task.join()
        raise
