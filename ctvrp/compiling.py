"""Finer control of numba: kernels for the innermost loops, and notice of a first compilation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

import numba
from numba.core import event

from ctvrp.jit import Function


def tight_kernel(function: Function) -> Function:
    """A `kernel` that creates and returns no array, so that numba need not count references.

    Counting them for each array of a NamedTuple, at each call, can cost far more than the work.
    """
    options = {"nogil": True, "forceinline": True, "_nrt": False}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no cache folder can be written
        return cast(Function, numba.njit(**options)(function))


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, on_compile: Callable[[], None] | None) -> None:
        self.on_compile = on_compile

    def on_start(self, _: object) -> None:
        on_compile, self.on_compile = self.on_compile, None
        if on_compile is not None:
            on_compile()

    def on_end(self, _: object) -> None:
        """Only the start is of interest."""


@contextmanager
def announce_compilation(on_compile: Callable[[], None] | None) -> Iterator[None]:
    """Call `on_compile` once, just before numba first has to compile something in this block."""
    with event.install_listener("numba:compile", _FirstCompilation(on_compile)):
        yield
