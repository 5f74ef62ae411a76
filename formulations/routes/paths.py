"""Running the kernels: labelling ng-routes, which relaxes the routes, and listing the routes themselves."""

import time
from typing import NamedTuple

import numpy as np

from formulations.routes import kernels
from formulations.routes.cuts import SubsetRow, membership
from formulations.routes.kernels import EXACT, FORBIDDEN, MARKS, MARKS_PER_WORD, Labels, Tariff
from formulations.routes.network import Flags, Ints, Network, Route, RouteTable, as_routes

STEPS = 512
"""How many paths a kernel takes between two looks at the time."""
MAX_LABELS = 600_000
MAX_NUMBERS = 50_000_000
"""No array of paths grows beyond this many numbers, of 8 bytes each."""


class OutOfTime(Exception):
    """The deadline has passed."""


class TooManyLabels(Exception):
    """A labelling did not fit its memory, and so proves nothing."""


def check_time(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise OutOfTime


def tariff_of(arcs: Ints, penalties: dict[SubsetRow, int], ng_sets: Flags | None = None) -> Tariff:
    """The kernels' prices. At j a path remembers customer i if `ng_sets[j, i]`.

    Without `ng_sets` it forgets nothing: routes are elementary, and pay for each cut in full.
    """
    nodes = len(arcs)
    own_marks = np.diag(np.arange(nodes) > 0)
    flips = np.hstack([own_marks, membership([cut.customers for cut in penalties], nodes)])
    if ng_sets is None:
        keeps = np.ones_like(flips)
    else:
        keeps = np.hstack([ng_sets, membership([cut.memory for cut in penalties], nodes)])
    prices = np.array([FORBIDDEN] * nodes + list(penalties.values()), dtype=np.int64)
    return Tariff(arcs, _packed(flips), _packed(keeps), prices)


def _packed(flags: Flags) -> Ints:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % MARKS_PER_WORD)))
    words: Ints = padded.reshape(len(flags), -1, MARKS_PER_WORD) @ (1 << np.arange(MARKS_PER_WORD))
    return words


def mirrored(tariff: Tariff) -> Tariff:
    return tariff._replace(arcs=tariff.arcs.T.copy())


def reduced_costs(tariff: Tariff, routes: RouteTable) -> Ints:
    costs = np.empty(len(routes), dtype=np.int64)
    kernels.price_routes(tariff, routes, np.zeros(_width(tariff), dtype=np.int64), costs)
    return costs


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
    labels = _no_labels(tariff, capacity=256)
    ends = ends or _no_labels(tariff, capacity=1)
    driven = np.zeros((nodes, nodes), dtype=np.bool_)
    heap = np.zeros((8 * nodes, _width(tariff)), dtype=np.int64)
    heap[0, kernels.CLOCK] = network.earliest[0]
    waiting = 1
    while waiting:
        check_time(deadline)
        settled = labels.counts.sum()
        if enough is not None and settled >= enough:
            return Labelling(labels._replace(horizon=int(heap[0, kernels.CLOCK]) - 1), driven)
        if heap[0, kernels.DEPTH] > 2 * nodes and not network.counts_stops:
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
        waiting = kernels.settle_labels(
            network, tariff, labels, heap, waiting, ends, room, patience, driven, steps
        )
    return Labelling(labels._replace(horizon=FORBIDDEN), driven)


def cheapest_routes(
    network: Network, tariff: Tariff, labels: Labels, room: int, per_node: int
) -> dict[Route, int]:
    """For each last customer, the cheapest routes with a reduced cost of at most `room`, and those costs."""
    rows = labels.rows[:, : labels.counts.max()]
    is_label = np.arange(rows.shape[1]) < labels.counts[:, None]
    in_time = rows[:, :, kernels.CLOCK] <= network.latest[0] - network.legs[:, :1]
    returns = is_label & in_time & (tariff.arcs[:, :1] != FORBIDDEN)
    costs = np.where(returns, rows[:, :, kernels.COST] + tariff.arcs[:, :1], FORBIDDEN)
    cheapest = np.argsort(costs, axis=1)[:, :per_node]
    nodes, places = np.nonzero(np.take_along_axis(costs, cheapest, axis=1) <= room)
    ranks = cheapest[nodes, places]
    found = costs[nodes, ranks].tolist()
    backward = [nodes]
    while nodes.any():  # The label at the depot is its own parent.
        nodes, ranks = rows[nodes, ranks, kernels.PARENT], rows[nodes, ranks, kernels.PARENT_RANK]
        backward.append(nodes)
    routes = as_routes(np.array(backward, dtype=np.int16).T)
    return {route[::-1]: cost for route, cost in zip(routes, found, strict=True)}


def list_routes(
    network: Network, tariff: Tariff, beginnings: Labels, room: int, most_paths: int, deadline: float
) -> RouteTable | None:
    """The routes with a reduced cost of at most `room`, each set of customers in its shortest such order.

    Routes grow from their end, and `beginnings` are the forward labels that can complete them. `tariff`
    must forget nothing. None if that takes more than `most_paths` paths. Raises OutOfTime.
    """
    backward = network.mirror()._replace(counts_stops=True)
    tariff = mirrored(tariff)
    nodes = len(tariff.arcs)
    capacity = min(most_paths, MAX_NUMBERS // _width(tariff)) + 1
    paths = np.zeros((capacity, _width(tariff)), dtype=np.int64)
    slots = np.zeros(2 * capacity + 1, dtype=np.int32)
    paths[0, kernels.CLOCK] = backward.earliest[0]
    done = 0
    count = 1
    while done < count:
        check_time(deadline)
        if count + nodes > capacity:
            return None
        done, count = kernels.extend_paths(
            backward, tariff, beginnings, room, paths, slots, done, count, STEPS
        )

    rows = 1 + np.flatnonzero(paths[1:count, kernels.NODE] == 0)
    table = np.zeros((len(rows), paths[rows, kernels.DEPTH].max(initial=1)), dtype=np.int16)
    for position in range(table.shape[1]):
        rows = paths[rows, kernels.PARENT]
        table[:, position] = paths[rows, kernels.NODE]
    return table


def _width(tariff: Tariff) -> int:
    return MARKS + int(tariff.flips.shape[1])


def _no_labels(tariff: Tariff, capacity: int) -> Labels:
    nodes = len(tariff.arcs)
    rows = np.empty((nodes, capacity, _width(tariff)), dtype=np.int64)
    return Labels(rows, np.zeros(nodes, dtype=np.int64), horizon=-FORBIDDEN)


def _doubled(array: Ints, axis: int) -> Ints:
    if 2 * array.size > MAX_NUMBERS:
        raise TooManyLabels
    return np.concatenate([array, np.empty_like(array)], axis=axis)
