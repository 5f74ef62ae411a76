"""Whom a plan may serve: how many, the required, the stock, and the prizes of those that it leaves out."""

from bisect import bisect_left
from typing import NamedTuple, TypeVar

import numpy as np

from ctvrp.lexi.state.arrays import NEVER, Flags, Ints
from ctvrp.problem import Problem

Value = TypeVar("Value", int, float)


class Choice(NamedTuple):
    """From `least` to `most` customers, with all the required, and within the stock."""

    least: int
    most: int
    required: Flags
    stock: int
    """`NEVER` if there is no limit."""
    prizes: Ints
    all_prizes: int
    """With those of customers that the network leaves out. A plan pays this, less those that it serves."""


def choice_of(problem: Problem, kept: Ints) -> Choice:
    """Among the nodes that are kept. If a required customer is not, no number can be served."""
    required = np.zeros(problem.n, np.bool_)
    required[list(problem.required)] = True
    counts, count = problem.served_counts, len(problem.required)
    most = min(counts[-1], len(kept) - 1) if required[kept].sum() == count else 0
    stock = NEVER if problem.exact_stock is None else problem.exact_stock
    prizes = np.array(problem.exact_prizes, np.int64)[kept]
    return Choice(max(counts[0], count), most, required[kept], stock, prizes, sum(problem.exact_prizes))


def cheapest_choice(choice: Choice, values: list[Value]) -> tuple[Value, Value]:
    """The least sum of the served customers' values, the stock aside; and the threshold of that choice.

    A plan that leaves out a customer whose value is below the threshold pays the difference on top.
    """
    optional, forced = values[1:], []
    if np.count_nonzero(choice.required):
        forced = [values[node] for node in np.flatnonzero(choice.required).tolist()]
        optional = [values[node] for node in np.flatnonzero(~choice.required)[1:].tolist()]
    optional.sort()
    least, most = choice.least - len(forced), choice.most - len(forced)
    threshold = max(0, optional[least - 1]) if least else 0
    if optional:
        threshold = min(threshold, optional[max(most, 1) - 1])
    taken = optional[: min(max(bisect_left(optional, 0), least), most)]
    return sum(forced) + sum(taken), threshold


def lightest(choice: Choice, load: Ints) -> int:
    """The least of a load that any plan carries."""
    return int(cheapest_choice(choice, load.tolist())[0])
