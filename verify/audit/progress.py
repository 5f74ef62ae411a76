"""How far the audit is, on standard error."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ctvrp.cli.waiting import ProgressLine
from ctvrp.display import counted
from verify.audit.entry import tally_text

_TICK_SECONDS = 0.25


@contextmanager
def showing(counts: dict[str, int], total: int) -> Iterator[None]:
    """Keep a line up to date with `counts`, which the block changes. Its clock runs during a long claim."""
    finished = threading.Event()

    def tick() -> None:
        while not finished.wait(_TICK_SECONDS):
            so_far = tally_text(counts) or "a first run also compiles the search"
            line.show(f"{sum(counts.values()):,} of {counted(total, 'claim')} judged: {so_far}")

    with ProgressLine() as line:
        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            finished.set()
            ticker.join()
