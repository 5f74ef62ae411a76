"""Lengths and driving times as arrays, and shortest paths through them. numpy is imported when needed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ctvrp.problem import Problem

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Table = NDArray[np.int64]

ENDLESS = 2**61
"""Longer than any way, and twice it still fits 64 bits."""
MOST_NODES = 2500
"""With more, a table of all pairs costs more time and memory than a reason is worth."""


def driving_times(problem: Problem) -> Table:
    """From each node to each other: `ENDLESS` without a road, and 0 without times."""
    import numpy as np

    n = problem.n
    times = problem.times
    table = times.durations.array() if times else np.zeros((n, n), np.int64)
    if not problem.distances.complete:
        table[problem.distances.array() < 0] = ENDLESS
    np.fill_diagonal(table, ENDLESS)
    return table


def road_lengths(problem: Problem) -> Table:
    """From each node to each other: `ENDLESS` without a road."""
    import numpy as np

    table = problem.distances.array()
    table = np.where(table < 0, ENDLESS, table)
    np.fill_diagonal(table, ENDLESS)
    return table


def earliest_arrivals(
    table: Table, depots: int, start: int, departure: int, opens: Sequence[int], service: Sequence[int]
) -> list[int]:
    """The earliest arrival at each node, by Dijkstra's algorithm.

    A path waits for and serves each customer on it, and leads through no depot.
    """
    import numpy as np

    arrivals = np.minimum(departure + table[start], ENDLESS)
    unsettled = np.arange(len(table)) >= depots
    while (waiting := np.where(unsettled, arrivals, ENDLESS)).min() < ENDLESS:
        node = int(waiting.argmin())
        unsettled[node] = False
        leaves = max(int(arrivals[node]), opens[node]) + service[node]
        np.minimum(arrivals, leaves + table[node], out=arrivals)
    return [int(arrival) for arrival in arrivals]
