"""Running the kernels, which neither allocate nor look at the time, and reading routes off their arrays."""

from typing import NamedTuple

import numpy as np

from formulations.model.scope import Stops
from formulations.routes.deadline import check_time
from formulations.routes.kernels import labelling, listing
from formulations.routes.kernels.extension import (
    CLOCK,
    DEPTH,
    FORBIDDEN,
    LEAVE_BY,
    MARKS,
    NODE,
    PARENT,
    PARENT_RANK,
    Tariff,
)
from formulations.routes.kernels.labelling import EXACT, Labels
from formulations.routes.network import Flags, Ints, Network, RouteTable
from formulations.routes.tariffs import mirrored

STEPS = 512
"""How many paths a kernel takes between two looks at the time."""
MAX_LABELS = 600_000
MAX_NUMBERS = 50_000_000
"""No array of paths grows beyond this many numbers, of 8 bytes each."""


class TooManyLabels(Exception):
    """A labelling did not fit its memory, and so proves nothing."""


class Labelling(NamedTuple):
    """Labels, and the arcs to customers that they may take."""

    labels: Labels
    driven: Flags


def label(
    network: Network,
    tariff: Tariff,
    deadline: float,
    ends: Labels | None = None,
    room: int = 0,
    patience: int = EXACT,
    enough: int | None = None,
) -> Labelling:
    """Label the paths from the depot that `ends` can complete at a reduced cost of at most `room`.

    With `enough`, stop after about so many labels: their `horizon` says how far they reach.
    Raises OutOfTime or TooManyLabels.
    """
    nodes = len(tariff.arcs)
    labels = _no_labels(network, tariff, capacity=256)
    ends = ends or _no_labels(network, tariff, capacity=1)
    driven = np.zeros((nodes, nodes), dtype=np.bool_)
    heap = np.zeros((8 * nodes, _width(network, tariff)), dtype=np.int64)
    _set_out(network, heap[0])
    waiting = 1
    while waiting:
        check_time(deadline)
        settled = labels.counts.sum()
        if enough is not None and settled >= enough:
            return Labelling(labels._replace(horizon=int(heap[0, CLOCK]) - 1), driven)
        if heap[0, DEPTH] > 2 * nodes and not network.counts_stops:
            # Paths are circling among customers who take next to no load or time.
            counting = network._replace(counts_stops=True)
            return label(counting, tariff, deadline, ends, room, patience, enough)
        if settled > MAX_LABELS:
            raise TooManyLabels
        if waiting + nodes >= len(heap):
            heap = _doubled(heap, axis=0)
        if labels.counts.max() == labels.rows.shape[1]:
            labels = labels._replace(rows=_doubled(labels.rows, axis=1))
        steps = STEPS if enough is None else min(STEPS, enough)
        waiting = labelling.settle_labels(
            network, tariff, labels, heap, waiting, ends, room, patience, driven, steps
        )
    return Labelling(labels._replace(horizon=FORBIDDEN), driven)


def cheapest_routes(
    network: Network, tariff: Tariff, labels: Labels, room: int, per_node: int
) -> dict[Stops, int]:
    """For each last customer, the cheapest routes with a reduced cost of at most `room`, and those costs."""
    rows = labels.rows[:, : labels.counts.max()]
    costs = np.full(rows.shape[:2], FORBIDDEN, dtype=np.int64)
    labelling.price_returns(network, tariff, labels, np.zeros(rows.shape[2], dtype=np.int64), costs)
    cheapest = np.argsort(costs, axis=1)[:, :per_node]
    nodes, places = np.nonzero(np.take_along_axis(costs, cheapest, axis=1) <= room)
    ranks = cheapest[nodes, places]
    found = costs[nodes, ranks].tolist()
    backward = [nodes]
    while nodes.any():  # The label at the depot is its own parent.
        last = rows[nodes, ranks]
        nodes = last[:, PARENT]
        ranks = last[:, PARENT_RANK]
        backward.append(nodes)
    routes = (tuple(row[: row.index(0)]) for row in np.array(backward).T.tolist())
    return {stops[::-1]: cost for stops, cost in zip(routes, found, strict=True)}


def list_routes(
    network: Network, tariff: Tariff, beginnings: Labels, room: int, most_paths: int, deadline: float
) -> RouteTable | None:
    """The routes with a reduced cost of at most `room`, each set of customers in its shortest such order.

    Routes grow from their end, and `beginnings` are the forward labels that can complete them. `tariff`
    must forget nothing. None if that takes more than `most_paths` paths. The table's types are left at 0.
    Raises OutOfTime.
    """
    backward = network.mirror()._replace(counts_stops=True)
    tariff = mirrored(tariff)
    nodes = len(tariff.arcs)
    capacity = min(most_paths, MAX_NUMBERS // _width(network, tariff)) + 1
    paths = np.zeros((capacity, _width(network, tariff)), dtype=np.int64)
    slots = np.zeros(2 * capacity + 1, dtype=np.int32)
    _set_out(backward, paths[0])
    done = 0
    count = 1
    while done < count:
        check_time(deadline)
        if count + nodes > capacity:
            return None
        done, count = listing.extend_paths(
            backward, tariff, beginnings, room, paths, slots, done, count, STEPS
        )

    rows = 1 + np.flatnonzero(paths[1:count, NODE] == 0)
    table = np.zeros((len(rows), 1 + paths[rows, DEPTH].max(initial=1)), dtype=np.int16)
    for position in range(1, table.shape[1]):
        rows = paths[rows, PARENT]
        table[:, position] = paths[rows, NODE]
    return table


def _set_out(network: Network, path: Ints) -> None:
    """Make a row of zeros the path that has yet to leave the depot."""
    path[CLOCK] = network.first_departure
    path[LEAVE_BY] = network.last_departure


def _width(network: Network, tariff: Tariff) -> int:
    return MARKS + int(tariff.flips.shape[1]) + len(network.capacities)


def _no_labels(network: Network, tariff: Tariff, capacity: int) -> Labels:
    nodes = len(tariff.arcs)
    rows = np.empty((nodes, capacity, _width(network, tariff)), dtype=np.int64)
    return Labels(rows, np.zeros(nodes, dtype=np.int64), horizon=-FORBIDDEN)


def _doubled(array: Ints, axis: int) -> Ints:
    if 2 * array.size > MAX_NUMBERS:
        raise TooManyLabels
    return np.concatenate([array, np.empty_like(array)], axis=axis)
