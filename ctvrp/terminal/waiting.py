"""What the user sees on standard error while waiting: compilation and progress."""

import _thread
import os
import sys
import threading
import time
from contextlib import suppress
from typing import Any, Self

from ctvrp.console import note
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import percent, show
from ctvrp.result import Result
from ctvrp.solving import Alphabet, prepare

QUIET_SECONDS = 1.0
TERMINAL_SECONDS = 0.2
LOG_SECONDS = 5.0

_DAY = 86_400
_UNITS = ((_DAY, "d"), (3600, "h"), (60, "min"))


def compile_engine(problem: Problem, alphabet: Alphabet) -> None:
    """Get the engine ready, and say so if that means compiling it."""
    hook = sys.unraisablehook

    def interrupt_again(lost: Any) -> None:
        """Python drops a Ctrl-C that lands in a callback or a finaliser while the compiler is imported."""
        if issubclass(lost.exc_type, KeyboardInterrupt):
            threading.Timer(0.02, _thread.interrupt_main).start()
        else:
            hook(lost)

    promised = False

    def announce() -> None:
        nonlocal promised
        from ctvrp.jit import keeping_folder

        folder = keeping_folder()
        promised = folder is not None
        if promised:
            note(f"Compiling the search; later runs will load it from {folder}...")
        else:
            note("Compiling the search, as every run must, since it cannot be kept; see NUMBA_CACHE_DIR...")

    sys.unraisablehook = interrupt_again
    try:
        prepare(problem, alphabet, announce)
    finally:
        sys.unraisablehook = hook
    if promised and not _all_kernels_kept():
        note("warning: The compiled search could not all be saved, so the next run will compile too.")


def _all_kernels_kept() -> bool:
    from ctvrp.jit import saves

    outcomes = saves()
    return outcomes["kept"] > 0 and outcomes["lost"] == 0


def progress_text(result: Result) -> str:
    """How a search stands. The open nodes, the workers and the time left are shown once there are any."""
    bound = "-" if result.exact_bound is None else show(result.exact_bound, result.decimals)
    cost = "-" if result.exact_cost is None else show(result.exact_cost, result.decimals)
    gap = "-" if result.gap is None else percent(result.gap)
    parts = [f"bound {bound}", f"best plan {cost}", f"gap {gap}"]
    tree = result.tree
    if tree is not None and tree.open_nodes > 1:
        parts.append(f"open {tree.open_nodes:,}")
    if tree is not None and tree.workers > 1:
        parts.append(f"busy {tree.busy_workers:,}/{tree.workers:,}")
    if tree is not None and tree.seconds_left is not None:
        parts.append(f"{_roughly(tree.seconds_left)} left")
    return "  ".join(parts)


def _roughly(seconds: float) -> str:
    if seconds > _DAY * 365:
        return "years"
    for unit, name in _UNITS:
        if seconds >= 2 * unit:
            return f"~{round(seconds / unit)} {name}"
    return f"~{max(1, round(seconds))} s"


class ProgressLine:
    """The time so far and `text`: one line that a terminal rewrites; in a log, a line every few seconds.

    A thread keeps the clock going while the caller works. A quick run shows nothing, and leaving the
    `with` block clears the line.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self._in_place = sys.stderr.isatty()
        self._width = 0
        self._over = threading.Event()
        self._clock = threading.Thread(target=self._tick, daemon=True)

    def _tick(self) -> None:
        started = time.monotonic()
        pause = QUIET_SECONDS
        while not self._over.wait(pause):
            line = f"{time.monotonic() - started:6.1f} s  {self.text}"
            if self._in_place:
                self._rewrite(line[: _columns() - 1])
            else:
                note(line)
            pause = TERMINAL_SECONDS if self._in_place else LOG_SECONDS

    def _rewrite(self, line: str) -> None:
        print(f"\r{line:{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)

    def __enter__(self) -> Self:
        self._clock.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._over.set()
        self._clock.join()
        if self._width:
            self._width += len("^C")  # which the terminal may have echoed
            self._rewrite("")


def _columns() -> int:
    """The width of the terminal on standard error, wherever standard output goes."""
    with suppress(OSError, ValueError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 80
