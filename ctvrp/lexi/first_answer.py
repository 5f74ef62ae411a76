"""A small problem on a new install: the search runs its kernels as plain Python, and compiles nothing.

Compiling takes a minute or more, and pays only for larger problems or for many. So it is put off until an
attempt in plain Python fails, or until such attempts have taken `ALL_SECONDS` in all, over all runs.
"""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ctvrp.jit import lanes
from ctvrp.jit.files import KernelFiles
from ctvrp.jit.interpreting import interpreted
from ctvrp.lexi.proof.branch import Branch
from ctvrp.problem import Problem
from ctvrp.result import Result

MOST_NODES = 22
ATTEMPT_SECONDS = 10.0
ALL_SECONDS = 30.0
"""Both are of the processor's time."""
ALWAYS_COMPILE = "CTVRP_ALWAYS_COMPILE"
"""The variable of the environment that turns the attempts off."""

ResultAndProof = tuple[Result, Branch]


def is_worth_attempting(problem: Problem) -> bool:
    return problem.n <= MOST_NODES and not os.environ.get(ALWAYS_COMPILE)


class FirstAnswers:
    """Makes the attempts, and holds the answer of the last one."""

    def __init__(self) -> None:
        self._digest = ""
        self._answer: ResultAndProof | None = None
        self._seconds = 0.0
        """The time of all attempts, as far as this process knows."""

    @property
    def is_putting_off(self) -> bool:
        """Whether the last attempt has succeeded, so that the kernels are still not compiled."""
        return self._answer is not None

    def attempt(self, problem: Problem, prove: Callable[[Problem], ResultAndProof]) -> ResultAndProof | None:
        """The proved answer, if plain Python finds it soon enough."""
        if self._answer is not None and problem.digest() == self._digest:
            return self._answer
        self._answer = None
        account = KernelFiles(Path(__file__), stamp="account")
        self._seconds = max(self._seconds, float(account.read("seconds") or 0))
        if not is_worth_attempting(problem) or self._seconds >= ALL_SECONDS:
            return None
        began = time.thread_time()
        # Python raises where compiled code goes on, as when a float is divided by 0. Then we compile.
        with (
            suppress(Exception),
            interpreted("ctvrp.lexi", {"lowest_bit": _lowest_bit, **lanes.PLAIN}, ATTEMPT_SECONDS),
        ):
            answer = prove(problem)
            if answer[0].stopped == "interrupt":
                raise KeyboardInterrupt
            self._answer = answer if answer[0].proved else None
        self._digest = problem.digest()
        self._seconds += time.thread_time() - began
        with suppress(OSError):
            account.write("seconds", str(self._seconds).encode())
        return self._answer

    def give_up(self) -> None:
        """The kernels are being compiled after all."""
        self._answer = None


def _lowest_bit(word: int) -> int:
    """As in `arrays.py`."""
    return (word & -word).bit_length() - 1 if word else 64
