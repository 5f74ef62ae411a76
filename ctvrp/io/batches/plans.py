"""A plan for each instance of a test set: one row of nodes, with 0 for each return and as padding."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ctvrp.errors import InputError
from ctvrp.io.batches.arrays import count_rows, load, numbers, plain
from ctvrp.io.text.messages import listed, quoted
from ctvrp.result import Routes

ROW_NAMES = ("actions", "tours", "plans", "solutions", "routes")
COST_NAMES = ("costs", "cost", "reward", "rewards")

_PADDING = -1
"""It may follow the last node, as 0 may."""


def routes_of(row: Iterable[int]) -> Routes:
    """The routes of a row of nodes.

    >>> routes_of([0, 2, 1, 0, 3, 0, 0])
    ((2, 1), (3,))
    """
    return tuple(tuple(stops) for are_customers, stops in groupby(row, bool) if are_customers)


def row_of(routes: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """The routes as one row, with 0 between them."""
    return tuple(node for route in routes for node in (0, *route))[1:]


class Plans:
    """The plans in a file or in memory, read when they are asked for.

    They are an array or a list of rows; a mapping with one under a name of `ROW_NAMES`; or a list of
    (cost, row). Kool et al. save a pair: a list of (cost, row, seconds), and the number of processes.
    """

    def __init__(self, source: Any) -> None:
        content, self.file = load(source)
        self.name = self.file or "The array of plans"
        self._costs = None
        if isinstance(content, dict):
            self._costs = next((content[name] for name in COST_NAMES if name in content), None)
            content = self._rows_in(content)
        elif isinstance(content, tuple) and len(content) == 2 and isinstance(content[1], int):
            content = content[0]
        self._rows = content
        total = count_rows(content)
        if total is None:
            raise InputError(f"{self.name} must have a row of nodes for each instance.")
        self.total = total
        if count_rows(self._costs) is None:  # a mean, at most
            self._costs = None
        elif count_rows(self._costs) != total:
            raise InputError(f"{self.name} has {total:,} plans, but {count_rows(self._costs):,} costs.")

    def _rows_in(self, arrays: dict[str, Any]) -> Any:
        names = [name for name in ROW_NAMES if name in arrays]
        if not names and len(arrays) == 1:
            names = list(arrays)
        if len(names) != 1:
            found = listed(map(quoted, arrays)) or "no arrays"
            raise InputError(f'{self.name} has {found}, but it must have one array of plans, "actions".')
        return arrays[names[0]]

    def __getitem__(self, index: int) -> tuple[Routes, float | None]:
        """The routes and the stated cost, without the sign of a reward. A run that failed has no routes."""
        where = f"{self.name}, plan {index}"
        row = plain(self._rows[index])
        cost = None if self._costs is None else self._costs[index]
        if _has_cost(row):
            cost = row[0]
            row = plain(row[1])
        if row is None:
            return (), None
        if isinstance(row, list | tuple) and row and count_rows(plain(row[0])) is not None:
            nodes = [node for route in row for node in (0, *_nodes(route, where))]
        else:
            nodes = _nodes(row, where)
        return routes_of(nodes), None if cost is None else _cost(cost, where)


def _has_cost(entry: Any) -> bool:
    """Whether it is (cost, row) or (cost, row, seconds)."""
    if not isinstance(entry, list | tuple) or len(entry) not in (2, 3):
        return False
    row = plain(entry[1])
    return count_rows(plain(entry[0])) is None and (row is None or count_rows(row) is not None)


def _nodes(row: Any, where: str) -> list[int]:
    figures = numbers(row, where)
    if figures.ndim != 1:
        advice = "; of several plans for an instance, choose one" if figures.ndim > 1 else ""
        raise InputError(f"{where} has the shape {figures.shape}, but it must be one row of nodes{advice}.")
    faulty = figures[~np.isfinite(figures) | (figures != figures.round())]
    if faulty.size:
        shown = "NaN" if math.isnan(faulty[0]) else f"{faulty[0]:g}"
        raise InputError(f"{where} holds {shown}, but a node is a whole number.")
    nodes = list(map(int, figures.tolist()))
    while nodes and nodes[-1] in (0, _PADDING):
        nodes.pop()
    return nodes


def _cost(stated: Any, where: str) -> float | None:
    figures = numbers(stated, f"{where}: the cost")
    if figures.size != 1:
        raise InputError(f"{where} has {figures.size:,} costs, but it must have one.")
    cost = abs(float(figures.item()))
    return cost if math.isfinite(cost) else None
