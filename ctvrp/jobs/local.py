"""Warm worker processes on this machine.

They are started as programs, not through `multiprocessing`, which would import the caller's
script again and so need a `__main__` guard. A thread pool does the queueing; each of its threads
talks to one worker.
"""

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from ctvrp.jobs.executors import Executor, WorkerLost

ATTEMPTS = 2
_START = "import sys; sys.path[:] = sys.argv[1:]; from ctvrp.jobs.worker import serve; serve()"


class Processes(Executor):
    """At most `count` workers, each started when first needed. None outlives this process."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="ctvrp-job")
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._closed = False

    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        return self._threads.submit(self._run, function, args)

    def appetite(self) -> int:
        return 2 * self._count

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in list(self._all):
            worker.hang_up()
        for worker in list(self._all):
            worker.reap()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._all:
            worker.replies.close()

    def _run(self, function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
        request = pickle.dumps((function, args))
        for _ in range(ATTEMPTS):
            worker = self._take()
            reply = worker.ask(request)
            if reply is not None:
                self._idle.append(worker)
                succeeded, value = pickle.loads(reply)
                if succeeded:
                    return value
                raise value
            worker.hang_up()
            code = worker.reap()
            worker.replies.close()
            self._all.discard(worker)
        raise WorkerLost(f"The worker process died {ATTEMPTS} times on this job (exit code {code}).")

    def _take(self) -> "_Worker":
        with self._lock:
            if self._closed:
                raise WorkerLost("The job was stopped.")
            if self._idle:
                return self._idle.pop()
            worker = _Worker()
            self._all.add(worker)
            return worker


class _Worker:
    """The caller's end of `ctvrp.jobs.worker`. Its own session keeps the terminal's Ctrl-C from it."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self.replies = self._process.stdin, self._process.stdout

    def ask(self, request: bytes) -> bytes | None:
        """The reply to a request; None if the worker died."""
        try:
            pickle.dump(request, self._requests)
            self._requests.flush()
            reply: bytes = pickle.load(self.replies)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        return reply

    def hang_up(self) -> None:
        with contextlib.suppress(OSError):
            self._requests.close()

    def reap(self) -> int:
        try:
            return self._process.wait(timeout=3)
        except subprocess.TimeoutExpired:
            self._process.kill()
            return self._process.wait()
