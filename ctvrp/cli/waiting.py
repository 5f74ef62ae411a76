"""What the user sees on standard error while waiting: compilation and progress."""

import _thread
import math
import shutil
import sys
import threading
import time
from typing import Any, Literal, Self

from ctvrp.console import note
from ctvrp.problem import Problem
from ctvrp.solving import prepare

QUIET_SECONDS = 1.0
TERMINAL_SECONDS = 0.2
LOG_SECONDS = 5.0


def compile_engine(problem: Problem, alphabet: Literal["routes", "edges"]) -> None:
    """Get the engine ready, and say so if that means compiling it."""
    hook = sys.unraisablehook

    def interrupt_again(lost: Any) -> None:
        """Python drops a Ctrl-C that lands in one of the compiler's callbacks or finalisers."""
        if issubclass(lost.exc_type, KeyboardInterrupt):
            threading.Timer(0.02, _thread.interrupt_main).start()
        else:
            hook(lost)

    sys.unraisablehook = interrupt_again
    try:
        prepare(problem, alphabet, lambda: note("Compiling the search; later runs will start at once..."))
    finally:
        sys.unraisablehook = hook


class ProgressLine:
    """One line that a terminal rewrites in place; in a log, a new line every few seconds.

    A quick run shows nothing, and leaving the `with` block clears the line.
    """

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._shown_at = -math.inf
        self._in_place = sys.stderr.isatty()
        self._width = 0

    def show(self, text: str) -> None:
        seconds = time.monotonic() - self._started
        pause = TERMINAL_SECONDS if self._in_place else LOG_SECONDS
        if seconds < QUIET_SECONDS or seconds - self._shown_at < pause:
            return
        self._shown_at = seconds
        line = f"{seconds:6.1f} s  {text}"
        if self._in_place:
            self._rewrite(line[: shutil.get_terminal_size().columns - 1])
        else:
            note(line)

    def _rewrite(self, line: str) -> None:
        print(f"\r{line:{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            self._width += len("^C")  # which the terminal may have echoed
            self._rewrite("")
