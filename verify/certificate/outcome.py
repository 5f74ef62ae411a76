"""The checker's verdict on a file, and whether the file is about a given problem."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from ctvrp.errors import InputError
from ctvrp.jobs.executors import Executor, Inline
from ctvrp.jobs.running import open_executor
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import unscale
from verify.certificate import accelerator, checker
from verify.certificate.checker import Alarm
from verify.certificate.comparing import first_difference
from verify.certificate.indexed import Lines, OtherLayout, load_indexed
from verify.certificate.sharing import check_in_pieces

MOST_BYTES_READ_WHOLE = 8_000_000
"""A larger file is read and checked a piece at a time."""
LEAST_READING_SECONDS = 0.5
"""A file has this long to be read, however short the limit, so that we can say what a small one claims."""


@dataclass(frozen=True)
class Outcome:
    """The result of checking a certificate. It is true only if the certificate is verified.

    Under any other verdict, `proves`, the cost and the bound are only what the file claims.

    Attributes:
        verdict: "verified", "rejected" or "undecided".
        proves: "optimal", "infeasible" or "bound". It is "unknown" if the time ran out before the file
            was read, and then there is no cost and no bound.
        exact_cost: The cost of the file's plan, times 10 ** decimals. None if it has no plan.
        exact_bound: No plan that ranks at least as high as the file's costs less than this, in the same
            units. None for an infeasible problem.
        decimals: The number of decimals of the problem's costs.
        reason: A sentence that says what is proved, or why nothing is.
        problem: A description of the problem in the file, with its SHA-256.
        priorities_open: True if the bound comes without the proof of the most served or the fewest routes.
    """

    verdict: str
    proves: str
    exact_cost: int | None
    exact_bound: int | None
    decimals: int
    reason: str
    problem: str
    priorities_open: bool = False

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    @property
    def cost(self) -> int | float | None:
        """`exact_cost` in the problem's own units."""
        return None if self.exact_cost is None else unscale(self.exact_cost, self.decimals)

    @property
    def bound(self) -> int | float | None:
        """`exact_bound` in the problem's own units."""
        return None if self.exact_bound is None else unscale(self.exact_bound, self.decimals)


_UNREAD = Outcome(
    verdict="undecided",
    proves="unknown",
    exact_cost=None,
    exact_bound=None,
    decimals=0,
    reason="the time ran out",
    problem="The file was not read to its end.",
)


def check_file(
    path: str | os.PathLike[str],
    problem: Problem | None = None,
    time_limit: float = checker.SECONDS,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    one_of_many: bool = False,
) -> Outcome:
    """Check a certificate.

    Args:
        path: The certificate's file.
        problem: If given, a certificate about any other problem is rejected.
        time_limit: Seconds of wall clock for reading, comparing and checking. Compiling does not count.
        jobs: The number of processes that check subtrees side by side.
        scheduler: The address of a Dask scheduler, whose workers then do that. The verdict rests on them.
        one_of_many: Load the compiled loops even for a small file, as this process will check many.

    Returns:
        The verdict, and what the file claims.

    Raises:
        InputError: The file is no certificate of a known version, `jobs` is not a whole number of at least
            1, or the cluster cannot be used.
        OSError: The file cannot be opened.
    """
    with open(path, "rb") as file, open_executor(jobs, scheduler) as executor:
        began = time.monotonic()
        try:
            if os.fstat(file.fileno()).st_size > MOST_BYTES_READ_WHOLE:
                with suppress(OtherLayout):
                    return _outcome(partial(load_indexed, file), problem, time_limit, executor, one_of_many)
                file.seek(0)
            seconds_left = time_limit - (time.monotonic() - began)
            return _outcome(partial(checker.read_file, file), problem, seconds_left, executor, one_of_many)
        except checker.Malformed as error:
            raise InputError(f"{path} cannot be read as a certificate: {error}.") from None


def _outcome(
    load: Callable[[Alarm], Any],
    problem: Problem | None,
    time_limit: float,
    executor: Executor,
    one_of_many: bool,
) -> Outcome:
    deadline = time.monotonic() + time_limit
    alarm = [0]

    def read() -> tuple[Any, str, str | None]:
        document = load(alarm)
        description = checker.describe(document["problem"])
        checker.raise_if_timed_out(alarm)
        difference = None if problem is None else first_difference(document["problem"], problem)
        return document, description, difference

    try:
        reading_seconds = max(time_limit, LEAST_READING_SECONDS)
        document, description, difference = checker.run_within(reading_seconds, alarm, read)
    except TimeoutError:
        return _UNREAD
    alarm[0] = 0  # it was set as the reading ended, and the tables of a large file are still to be read

    seconds_left = deadline - time.monotonic()
    if difference:
        verdict = "rejected"
        reason = f"it is about another problem, which differs in {difference}"
    elif isinstance(executor, Inline) and not isinstance(document["branches"], Lines):
        verdict, reason = accelerator.check(document, seconds_left, one_of_many)
    else:
        verdict, reason = check_in_pieces(document, seconds_left, executor, alarm)
    claim = document["claim"]
    return Outcome(
        verdict=verdict,
        proves=claim["proves"],
        exact_cost=claim["cost"],
        exact_bound=claim["bound"],
        decimals=document["problem"]["decimals"],
        reason=reason,
        problem=description,
        priorities_open=checker.leaves_priorities_open(document),
    )
