"""One piece of work in a worker, with a thread that holds it to its time limit."""

import importlib
import inspect
import math
import queue
import threading
import time
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any, NamedTuple, TypeVar

from ctvrp.errors import InputError
from verify.engines import wire
from verify.engines.pool import current_pool
from verify.engines.serving import Prepare, Raised, Surroundings, Tell
from verify.engines.worker import Worker

T = TypeVar("T")

PREPARE_SECONDS = 900.0
"""How long importing and compiling may take before they count as a hang."""
WIND_DOWN_SECONDS = 0.5
"""How long work that is no longer wanted may go on. Killing it costs a warm process."""
_BULKY_BYTES = 1 << 30
_TICK_SECONDS = 0.05


class WorkerError(RuntimeError):
    """The worker died, overran its limit (`overran`), or raised what cannot be raised here."""

    def __init__(self, message: str, overran: bool = False) -> None:
        super().__init__(message)
        self.overran = overran


class Lost(NamedTuple):
    """Why a worker gave no answer, and the end of what it printed."""

    reason: str
    log: str


def checked_limit(time_limit: float) -> float:
    if not isinstance(time_limit, Real) or not time_limit >= 0:
        raise InputError(f"The time limit is {time_limit!r}, but it must be a number of seconds.")
    return float(time_limit)


def grace(time_limit: float) -> float:
    """How long past its limit work may take to wrap up."""
    return min(2 + time_limit / 20, 10)


class Task:
    """Starts at once, and calls `emit(kind, value)` from its own thread.

    First come "started" and whatever the work itself tells. The last is one of "returned" (the
    value), "raised" (a `Raised`), "died" and "overran" (a `Lost`), unless the task was given up.
    """

    def __init__(self, key: str, prepare: Prepare, time_limit: float, emit: Tell) -> None:
        self._request = (Surroundings.here(), wire.pack(prepare))
        self._time_limit = time_limit
        self._emit = emit
        self._given_up_at = math.inf
        self._urgent = False
        self._thread = threading.Thread(target=self._attend, args=(key,), daemon=True)
        self._thread.start()

    def give_up(self, *, urgent: bool) -> None:
        """Stop at once if `urgent`. Otherwise let the worker finish warming up, or wind down."""
        self._urgent = urgent
        self._given_up_at = min(self._given_up_at, time.monotonic())

    def join(self) -> None:
        self._thread.join()

    def _given_up(self) -> bool:
        return self._given_up_at < math.inf

    def _attend(self, key: str) -> None:
        pool = current_pool()
        try:
            worker = pool.borrow(key, self._given_up)
        except (OSError, RuntimeError) as error:
            self._emit("died", Lost(f"its process could not be started ({error})", ""))
            return
        if worker is not None:
            begun = time.monotonic()
            kind, value = self._converse(worker)
            keep = kind in ("ready", "returned", "raised")
            if keep and time.monotonic() - begun > 2:
                keep = worker.memory() < _BULKY_BYTES
            pool.give_back(worker, keep=keep)
            if not self._given_up():
                self._emit(kind, value)

    def _converse(self, worker: Worker) -> wire.Message:
        worker.take_log()
        worker.send("prepare", self._request)
        running, deadline = False, time.monotonic() + PREPARE_SECONDS
        while True:
            try:
                kind, value = worker.inbox.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                kind, value = "", None
            if kind in ("returned", "raised") or (kind == "ready" and self._given_up()):
                return kind, value
            if kind == "gone":
                return "died", Lost(value or f"its process ended with {worker.wait()}", worker.take_log())
            if kind == "ready":
                running, deadline = True, time.monotonic() + self._time_limit + grace(self._time_limit)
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
                return "overran", Lost(f"it {late} and was stopped", worker.take_log())


def warm_up(function: Callable[..., object], tell: Tell) -> None:
    """Call the `warm_up` of a function, or else of its module, once in this process."""
    while isinstance(function, partial):
        function = function.func
    warm = getattr(function, "warm_up", None)
    if warm is None and (module := inspect.getmodule(function)) is not None:
        warm = getattr(module, "warm_up", None)
    if callable(warm) and warm not in _warmed:
        warm(**accepted(warm, on_compile=lambda: tell("compiling", None)))
        _warmed.append(warm)
        del _warmed[:-100]


_warmed: list[object] = []


def accepted(function: Callable[..., object], **keywords: object) -> dict[str, object]:
    """Those of the keywords that a function takes."""
    parameters = inspect.signature(function).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return keywords
    return {name: value for name, value in keywords.items() if name in parameters}


def find(target: str | Callable[..., T]) -> Callable[..., T]:
    """The function itself, or the one that "module:function" names."""
    if not isinstance(target, str):
        return target
    module, _, name = target.partition(":")
    function: Callable[..., T] = getattr(importlib.import_module(module), name)
    return function


def run_isolated(
    function: str | Callable[..., T], /, *args: Any, time_limit: float = 60, **keywords: Any
) -> T:
    """Call a function, or "module:function", in a warm worker, and kill it soon after `time_limit`.

    Its module's `warm_up` runs first, off the clock. If it has a `time_limit` keyword, it gets that too.

    >>> run_isolated(divmod, 7, 2)
    (3, 1)
    """
    time_limit = checked_limit(time_limit)
    messages: queue.SimpleQueue[wire.Message] = queue.SimpleQueue()
    key = function.partition(":")[0] if isinstance(function, str) else str(function.__module__)
    prepare = partial(_prepare_call, function, args, keywords, time_limit)
    task = Task(key, prepare, time_limit, lambda kind, value: messages.put((kind, value)))
    try:
        while (message := messages.get())[0] in ("compiling", "started"):
            pass
    except BaseException:
        task.give_up(urgent=True)
        task.join()
        raise
    kind, value = message
    if isinstance(value, Raised):
        raise value.error or WorkerError(value.summary)
    if isinstance(value, Lost):
        raise WorkerError(f"The worker gave no answer: {value.reason}.", overran=kind == "overran")
    answer: T = value
    return answer


def _prepare_call(
    target: str | Callable[..., object],
    args: tuple[object, ...],
    keywords: dict[str, object],
    time_limit: float,
    tell: Tell,
) -> Callable[[], object]:
    function = find(target)
    warm_up(function, tell)
    if inspect.isfunction(function) and "time_limit" in inspect.signature(function).parameters:
        keywords = {**keywords, "time_limit": time_limit}
    return partial(function, *args, **keywords)
