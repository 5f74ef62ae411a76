"""One timed run of an engine in a warm worker: its result, CPU time and peak memory."""

import contextlib
import math
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psutil

from ctvrp import Problem, Result, Status
from ctvrp.generate import generate
from ctvrp.jobs.workers.serving import Tell
from ctvrp.jobs.workers.tasks import run_task
from verify.engines import NamedEngine
from verify.engines.calling import prepare

SECONDS_PER_SAMPLE = 0.25

Trace = Sequence[tuple[float, int | None, int | None]]
"""The seconds, the cost and the bound, as they moved."""


class Check(NamedTuple):
    """The checker's word on a certificate, and what it used."""

    verdict: str
    reason: str
    cpu_seconds: float
    peak_bytes: int
    file_bytes: int


class Reading(NamedTuple):
    """CPU seconds and resident bytes are those of the worker and its children; None if it was lost."""

    result: Result
    cpu_seconds: float | None = None
    peak_bytes: int | None = None
    check: Check | None = None
    trace: Trace = ()


def measure(engine: NamedEngine, problem: Problem, time_limit: float, cutoff: float = math.inf) -> Reading:
    """Run an engine under its full time limit, but interrupt it once it has used `cutoff` CPU seconds."""
    work = partial(_prepare, engine, problem, time_limit, cutoff)
    _, value = run_task(f"benchmark {engine.name}", work, time_limit)
    if isinstance(value, Reading):
        return value
    return Reading(Result(Status.ERROR, decimals=problem.decimals, detail=value.reason))


_rehearsed: set[str] = set()


def _prepare(
    engine: NamedEngine, problem: Problem, time_limit: float, cutoff: float, tell: Tell
) -> Callable[[], Reading]:
    """In the worker, off the clock: compile, and solve a toy so that late imports are paid for too."""
    if engine.name not in _rehearsed:
        prepare(engine, generate("uniform", 6, vehicles=2, n0=5), 10, tell)()
        _rehearsed.add(engine.name)
    return _Meter(prepare(engine, problem, time_limit, tell), cutoff).run


class _Meter:
    def __init__(self, solve: Callable[[], Result], cutoff: float) -> None:
        self.solve, self.cutoff = solve, cutoff
        self.process = psutil.Process()
        self.done = threading.Event()
        self.children_bytes = 0

    def run(self) -> Reading:
        forget_peak(self.process.pid)
        signal.signal(signal.SIGINT, self.on_interrupt)
        watcher = threading.Thread(target=self.watch, daemon=True)
        watcher.start()
        self.start = _cpu_seconds()
        try:
            result = self.solve()
            self.done.set()
        except KeyboardInterrupt:
            result = Result(Status.UNKNOWN, stopped="interrupt")
        finally:
            self.done.set()
        seconds = _cpu_seconds() - self.start
        watcher.join()
        return Reading(result, seconds, peak_bytes(self.process.pid) + self.children_bytes)

    def on_interrupt(self, *_: object) -> None:
        if not self.done.is_set():
            raise KeyboardInterrupt

    def watch(self) -> None:
        """Sample the running children, such as CBC, and send Ctrl-C past the cutoff."""
        while not self.done.wait(SECONDS_PER_SAMPLE):
            used = _cpu_seconds() - self.start
            with contextlib.suppress(psutil.Error):
                children = self.process.children(recursive=True)
                self.children_bytes = max(self.children_bytes, sum(c.memory_info().rss for c in children))
                used += sum(sum(child.cpu_times()[:2]) for child in children)
            if used > self.cutoff:
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
                return


def forget_peak(pid: int) -> None:
    """Linux only: start a process's peak anew, so that earlier cases do not count."""
    with contextlib.suppress(OSError):
        Path(f"/proc/{pid}/clear_refs").write_text("5")


def peak_bytes(pid: int) -> int:
    """Where the system keeps no peak, the resident size now."""
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text()):
            return int(found[1]) * 1024
    with contextlib.suppress(psutil.Error):
        return int(psutil.Process(pid).memory_info().rss)
    return 0


def _cpu_seconds() -> float:
    """Of all threads of this process, and of its children that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
