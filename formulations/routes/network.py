"""What a route must keep, as arrays for the kernels: (6) to (11), and a depot's rules for one vehicle."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.model.scope import Scope

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Route = tuple[int, ...]
RouteTable = NDArray[np.int16]
"""A route in each row: its customers in driving order, and then at least one 0."""


class Network(NamedTuple):
    """The roads and limits as a path meets them, from the depot forward or, in the `mirror`, backward.

    The clock is the time, if the problem limits that, and otherwise a load. A path reaches j from i
    `legs[i, j]` later, waits for `earliest[j]`, and must not pass `latest[j]`.
    """

    lengths: Ints
    legs: Ints
    earliest: Ints
    latest: Ints
    deliveries: Ints
    pickups: Ints
    capacity: int
    on_board: bool
    most_stops: int
    counts_stops: bool
    """If not, the limit on stops is relaxed, and more labels dominate each other."""

    def mirror(self) -> "Network":
        """The network of the same routes read from their end. Its clock runs backward."""
        return self._replace(
            lengths=self.lengths.T.copy(),
            legs=self.legs.T.copy(),
            earliest=-self.latest,
            latest=-self.earliest,
            deliveries=self.pickups,
            pickups=self.deliveries,
        )


def network_of(scope: Scope) -> Network:
    """The forward network. A road that is not among `scope.arcs` has the length 0, and is never driven."""
    problem = scope.problem
    deliveries, pickups, capacity, _ = problem.loads
    if sum(max(deliveries[i], pickups[i]) for i in scope.servable) <= capacity:
        deliveries = pickups = (0,) * problem.n
    lengths = np.zeros((problem.n, problem.n), dtype=np.int64)
    for i, j in scope.arcs:
        lengths[i, j] = scope.roads[i][j] or 0
    # Each of the other routes serves at least one customer.
    most_stops = max(scope.counts[-1] - problem.route_counts[0] + 1, 0)
    load = max(deliveries, pickups, key=sum)
    lightest_first = accumulate(sorted(load[i] for i in scope.servable))
    most_that_fit = sum(total <= capacity for total in lightest_first)

    if scope.timetable is not None:
        clock = scope.timetable.legs, scope.timetable.earliest, scope.timetable.latest
    elif any(load):
        clock = _counting_clock(load, capacity)
    else:
        clock = _counting_clock([0] + [1] * (problem.n - 1), most_stops)
    legs, earliest, latest = (np.array(part, dtype=np.int64) for part in clock)
    return Network(
        lengths,
        legs,
        earliest,
        latest,
        np.array(deliveries, dtype=np.int64),
        np.array(pickups, dtype=np.int64),
        capacity,
        scope.on_board,
        most_stops,
        counts_stops=most_stops < most_that_fit,
    )


def _counting_clock(amounts: Sequence[int], limit: int) -> tuple[list[list[int]], list[int], list[int]]:
    """The legs, earliest and latest of a clock that sums the amounts of the stops, up to a limit."""
    nodes = len(amounts)
    return [list(amounts)] * nodes, [0] * nodes, [limit] * nodes


def as_table(routes: Sequence[Route]) -> RouteTable:
    table = np.zeros((len(routes), max(map(len, routes), default=0) + 1), dtype=np.int16)
    for row, route in zip(table, routes, strict=True):
        row[: len(route)] = route
    return table


def as_routes(table: RouteTable) -> list[Route]:
    return [tuple(row[: row.index(0)]) for row in table.tolist()]
