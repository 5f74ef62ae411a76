"""The alphabet table of section 3.2: every edge, cheapest first."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.errors import InputError
from ctvrp.problem import Problem

Integers = NDArray[np.int64]

MAX_NODES = 2000
MAX_TOTAL = 2**62
"""No cumulative cost reaches this, so no bound wraps around in 64 bits."""
BYTES_PER_PAIR = 48
"""What building the table takes at its peak, for each of the n * n pairs of nodes."""


class Letter(NamedTuple):
    """One line of the table: the paper's SN, C*, CC, R and CL. Nodes are positions, the depot 0."""

    number: int
    cost: int
    cumulative: int
    row: int
    column: int


class Alphabet(NamedTuple):
    """The table by columns, indexed by SN. Letters count from 1; entry 0 is blank, so CC(0) = 0.

    A one-stop route drives its depot edge twice, so each depot edge is two neighbouring letters.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 1, 1], vehicles=1, capacity=2)
    >>> [tuple(letter) for letter in Alphabet.of(problem).letters()]
    [(1, 1, 1, 1, 2), (2, 2, 3, 0, 1), (3, 2, 5, 0, 1), (4, 3, 8, 0, 2), (5, 3, 11, 0, 2)]
    """

    cost: Integers
    cumulative: Integers
    row: Integers
    column: Integers

    @classmethod
    def of(cls, problem: Problem) -> "Alphabet":
        """Sort the edges by cost, and ties by row and then column."""
        refuse_large(problem)
        row, column = list_edges(problem.n)
        cost = problem.distances.array()[row, column]
        if sum(sum(part.tolist()) for part in np.array_split(cost, problem.n)) >= MAX_TOTAL:
            raise InputError(
                "The distances add up to more than the search over edges can hold; "
                "use a larger unit or fewer decimals."
            )
        order = np.lexsort((column, row, cost))
        cost, row, column = (np.insert(values[order], 0, 0) for values in (cost, row, column))
        return cls(cost, np.cumsum(cost), row, column)

    @property
    def size(self) -> int:
        """The number of letters."""
        return len(self.cost) - 1

    def letter(self, number: int) -> Letter:
        return Letter(number, *(int(values[number]) for values in self))

    def letters(self) -> Iterator[Letter]:
        return map(self.letter, range(1, self.size + 1))


def refuse_large(problem: Problem) -> None:
    if problem.n > MAX_NODES:
        raise InputError(
            f"The search over edges takes at most {MAX_NODES} nodes, and this instance has {problem.n}."
        )


def list_edges(n: int) -> tuple[Integers, Integers]:
    """Rows and columns of the upper triangle, with the depot's row twice."""
    row, column = np.triu_indices(n, k=1)
    return (
        np.concatenate((row[: n - 1], row)).astype(np.int64),
        np.concatenate((column[: n - 1], column)).astype(np.int64),
    )
