"""Requests to stop: Ctrl-C, and in a command also SIGTERM and SIGHUP.

Each raises `KeyboardInterrupt`, unless it is `deferred`. A signal that is ignored, as under `nohup`, or that
the host program handles, is left alone. Python gives signals to the main thread only, so in any other
thread nothing here has an effect.
"""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

ECHO_SECONDS = 1.0
"""`timeout`, systemd and a closing terminal each send two signals. So close together, they count as one."""

_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_deferred_to: Callable[[], None] | None = None


@contextmanager
def terminations_as_interrupts() -> Iterator[None]:
    """During the block, SIGTERM and SIGHUP do what Ctrl-C does."""
    last_heard = -math.inf

    def on_termination(*_: object) -> None:
        nonlocal last_heard
        now = time.monotonic()
        if now - last_heard >= ECHO_SECONDS:
            last_heard = now
            _interrupt()

    with ExitStack() as stack:
        if _in_main_thread():
            for number in _TERMINATIONS:
                stack.enter_context(_handled(number, on_termination, instead_of=signal.SIG_DFL))
        yield


@contextmanager
def deferred(on_interrupt: Callable[[], None]) -> Iterator[None]:
    """During the block, a request to stop calls `on_interrupt` and raises nothing.

    Where such blocks are nested, only the outermost hears of it.
    """
    global _deferred_to
    if not _in_main_thread() or _deferred_to is not None:
        yield
        return
    try:
        _deferred_to = on_interrupt
        with _handled(signal.SIGINT, _interrupt, instead_of=signal.default_int_handler):
            yield
    finally:
        _deferred_to = None


@contextmanager
def finishing(on_first: Callable[[], None] = lambda: None) -> Iterator[None]:
    """The first request to stop calls `on_first`, and takes effect when the block ends. A second ends it."""
    requested = False

    def hold() -> None:
        nonlocal requested
        if requested:
            raise KeyboardInterrupt
        requested = True
        on_first()

    with deferred(hold):
        yield
    if requested:
        raise KeyboardInterrupt


def _interrupt(*_: object) -> None:
    if _deferred_to is None:
        raise KeyboardInterrupt
    _deferred_to()


@contextmanager
def _handled(number: int, handler: Callable[..., None], instead_of: Any) -> Iterator[None]:
    """Give the signal to `handler` during the block, provided that its handler is now `instead_of`."""
    if signal.getsignal(number) is not instead_of:
        yield
        return
    try:
        signal.signal(number, handler)
        yield
    finally:
        signal.signal(number, instead_of)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
