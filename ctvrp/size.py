"""The largest problem that the Lexi-search takes. It is known without importing numba."""

from ctvrp.errors import InputError
from ctvrp.problem import Problem

MAX_NODES = 2000
"""Tables by pair then take about a GB, and sums along a route still fit 64 bits."""


def refuse_large(problem: Problem) -> None:
    if problem.n > MAX_NODES:
        raise InputError(
            f"The Lexi-search takes at most {MAX_NODES:,} nodes, and this instance has {problem.n:,}."
        )
