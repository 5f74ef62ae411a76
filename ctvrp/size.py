"""The largest problem that the Lexi-search takes. It is known without importing numba."""

from ctvrp.errors import InputError
from ctvrp.problem import Problem

MAX_NODES = 256
"""A node of a stored route is one byte."""


def refuse_large(problem: Problem) -> None:
    if problem.n > MAX_NODES:
        raise InputError(
            f"The Lexi-search takes at most {MAX_NODES} nodes, and this instance has {problem.n}."
        )
