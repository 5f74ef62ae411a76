"""Compiling kernels with numba, and caching them wherever a folder can be written.

Kernels create and return no array, so numba need not count references (`_nrt=False`). Counting them
for each array of a NamedTuple, at each call, can cost far more than the work.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from ctvrp.jit.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function, **options: bool) -> Function:
    """Compile on first call. The cache lies beside the source, else in the user's cache folder."""
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    with suppress(RuntimeError, OSError):  # neither can be written, or the source cannot be read
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def tight_kernel(function: Function) -> Function:
    """A `kernel` that is inlined into the kernels that call it."""
    return kernel(function, forceinline=True)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined and cached inside them."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def float_helper(function: Function) -> Function:
    """Compile a function that only kernels call, whose sums of floats may be reordered into vector code."""
    options = {"no_cpython_wrapper": True, "fastmath": {"reassoc", "contract"}, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


class _OnStart(event.Listener):  # type: ignore[misc]
    def __init__(self, call: Callable[[], None]) -> None:
        self._call = call

    def on_start(self, _: object) -> None:
        self._call()

    def on_end(self, _: object) -> None:
        """Only the start is of interest."""


@contextmanager
def announce_compilation(on_compile: Callable[[], None] | None) -> Iterator[None]:
    """Call `on_compile` once, just before numba first has to compile something. Ctrl-C ends the block."""
    waiting = [] if on_compile is None else [on_compile]

    def announce() -> None:
        if waiting:
            waiting.pop()()

    with _interrupted_between_passes(), event.install_listener("numba:compile", _OnStart(announce)):
        yield


@contextmanager
def _interrupted_between_passes() -> Iterator[None]:
    """Hold Ctrl-C back until the compiler's next pass, or else the end of the block.

    Raised where it lands, it is dropped in LLVM's callbacks and finalisers, or becomes a SystemError.
    """
    main, handler = threading.main_thread(), signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not main or handler is not signal.default_int_handler:
        yield
        return
    pressed: list[int] = []

    def check() -> None:
        if pressed and threading.current_thread() is main:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        with event.install_listener("numba:run_pass", _OnStart(check)):
            yield
    finally:
        signal.signal(signal.SIGINT, handler)
    check()
