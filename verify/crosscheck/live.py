"""Progress on standard error: a live table on a terminal, and a line now and then anywhere else."""

import sys
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from ctvrp.console import note
from ctvrp.report.display import format_table
from verify.crosscheck.text import COLUMNS, figures
from verify.engines import Update

if TYPE_CHECKING:
    from rich.live import Live
    from rich.text import Text

_LINE_SECONDS = 5.0


def note_compiling(engine: str) -> None:
    note(f"{engine}: compiling, which is not counted in the time limit")


class Board:
    """Shows updates while its block runs, and leaves a terminal as it found it."""

    def __init__(self, names: Iterable[str]) -> None:
        self._latest: dict[str, Update | None] = dict.fromkeys(names)
        self._started: dict[str, float] = {}
        self._told: dict[str, float] = {}
        self._live: Live | None = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True)
            if console.is_interactive:
                self._live = Live(
                    console=console, get_renderable=self._draw, transient=True, redirect_stdout=False
                )
                self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._live is not None:
            self._live.stop()

    def show(self, update: Update) -> None:
        name = update.engine
        now = time.monotonic()
        if update.stage == "started":
            self._started[name] = self._told[name] = now
        self._latest[name] = update
        if update.stage == "compiling":
            note_compiling(name)
        elif update.stage == "refused" and not update.lacking:
            note(f"{name}: {update.result.detail}")
        elif self._live is None and now - self._told.get(name, now) >= _LINE_SECONDS:
            self._told[name] = now
            note(f"{name} at {now - self._started[name]:.0f} s: {update.result.summary()}")

    def _draw(self) -> "Text":
        from rich.text import Text

        rows = []
        for name, update in self._latest.items():
            if update is None or update.stage == "compiling":
                rows.append([name, "starting" if update is None else "compiling", "-", "-", "-"])
                continue
            result = update.result
            seconds = result.seconds if update.finished else time.monotonic() - self._started[name]
            status = "left out" if update.lacking else result.status if update.finished else "solving"
            rows.append([name, status, *figures(result, result.decimals), f"{seconds:.1f} s"])
        return Text(format_table(COLUMNS, rows, "<<>>>"), no_wrap=True)
