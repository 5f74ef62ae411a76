"""Seeded random instances: the recipe of the paper's Table 6, and uniform or clustered points.

A seed gives the same instance on every machine and Python: only `random.random` is drawn from,
whose sequence Python guarantees, and no library function of floats is applied to it.
"""

import heapq
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ctvrp.distances.matrix import Matrix
from ctvrp.distances.metrics import Coordinates
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.numbers import MAX_DISTANCE, MAX_LOAD, Number
from ctvrp.problem import Fleet, Problem

__all__ = ["KINDS", "TABLE_6", "Setting", "generate"]

KINDS = ("paper", "uniform", "clustered")
_MOST_NODES = {"paper": 2_000, "uniform": 100_000, "clustered": 100_000}
_STOPS_PER_ROUTE = 8


class Setting(NamedTuple):
    """A row of the paper's Table 6. Its distances are drawn from 1 to `span`."""

    nodes: int
    n0: int
    vehicles: int
    capacity: int
    span: int


TABLE_6 = (
    Setting(10, 8, 2, 4, 50),
    Setting(15, 10, 2, 5, 50),
    Setting(20, 14, 3, 5, 50),
    Setting(25, 18, 3, 6, 100),
    Setting(30, 24, 4, 7, 100),
    Setting(35, 28, 5, 6, 100),
    Setting(40, 30, 5, 7, 200),
    Setting(50, 40, 6, 7, 200),
)
"""From Singamsetty and Thenepalle (2021), section 5.3."""


def generate(
    kind: str,
    nodes: int,
    *,
    seed: int = 0,
    vehicles: int | None = None,
    capacity: Number | None = None,
    n0: int | None = None,
    fleet: Fleet | str = Fleet.EXACT,
    span: int | None = None,
    max_demand: int | None = None,
    clusters: int | None = None,
) -> Problem:
    """A random problem of `nodes` nodes, counting the depot, with ids from 1.

    "paper" is a symmetric matrix of whole numbers from 1 to `span`, with unit demands. At a size of
    `TABLE_6` that row gives the defaults; otherwise n0 is 80% of the nodes. "uniform" and "clustered"
    are points in a square of side `span` (1,000) around the depot, with demands from 1 to `max_demand`
    (30), all to be served. `vehicles` and `capacity`, where missing, are chosen so that a plan exists.
    They, `n0` and `fleet` change no distance or demand.

    >>> problem = generate("paper", 50, seed=1)
    >>> problem.name, problem.n0, problem.vehicles, problem.capacity
    ('paper-n50-k6-s1', 40, 6, 7)
    """
    if kind not in KINDS:
        raise InputError(f'The kind is "{kind}"; choose from {", ".join(KINDS)}.')
    _check(f"The number of nodes of a {kind} instance", nodes, 2, _MOST_NODES[kind])
    _check("The seed", seed, 0, 2**64)
    _check("The span", span, 1, MAX_DISTANCE // 2)
    _check("The largest demand", max_demand, 1, MAX_LOAD // (2 * nodes))
    _check("The number of clusters", clusters, 1, nodes - 1)
    if clusters is not None and kind != "clustered":
        raise InputError(f'A {kind} instance has no clusters; choose the kind "clustered".')

    random = Random(int(seed) * 2**20 + int(nodes))  # sizes share no draws
    distances: Distances
    if kind == "paper":
        row = next((row for row in TABLE_6 if row.nodes >= nodes), TABLE_6[-1])
        distances = _matrix(random, nodes, span or row.span)
        if n0 is None:
            n0 = row.n0 if row.nodes == nodes else max(2, round(0.8 * nodes))
        given = (nodes, n0, vehicles, capacity, max_demand)
        if all(value in (None, usual) for value, usual in zip(given, (*row[:4], 1), strict=True)):
            vehicles, capacity = row.vehicles, row.capacity
    else:
        groups = clusters or max(2, round(nodes**0.5 / 1.5)) if kind == "clustered" else 0
        distances = Coordinates(_points(random, nodes, span or 1000, groups))
    largest = max_demand or (1 if kind == "paper" else 30)
    demands = [0, *(_between(random, 1, largest) for _ in range(nodes - 1))]

    draft = Problem(  # validates what was given, before the rest is derived from it
        distances,
        demands,
        1 if vehicles is None else vehicles,
        1 if capacity is None else capacity,
        n0,
        fleet=fleet,
        ids=range(1, nodes + 1),
    )
    served = sorted(demands[1:])[: draft.n0 - 1]
    if vehicles is not None:
        vehicles = draft.vehicles
    elif capacity is None:
        vehicles = -(-len(served) // _STOPS_PER_ROUTE)
    else:
        vehicles = _enough_vehicles(served, int(draft.capacity))
    if capacity is None:
        average_load = sum(demands) * len(served) / (nodes - 1) / vehicles
        capacity = max(_fullest(served, vehicles), largest, 0 if largest == 1 else round(1.1 * average_load))
    return draft.replace(vehicles=vehicles, capacity=capacity, name=f"{kind}-n{nodes}-k{vehicles}-s{seed}")


def _check(what: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not (hasattr(value, "__index__") and least <= value <= most):
        raise InputError(f"{what} is {value}, but it must be a whole number from {least} to {most:,}.")


def _between(random: Random, low: int, high: int) -> int:
    return low + int(random.random() * (high - low + 1))


def _matrix(random: Random, nodes: int, span: int) -> Matrix:
    rows = [[0] * nodes for _ in range(nodes)]
    for i in range(nodes):
        for j in range(i):
            rows[i][j] = rows[j][i] = _between(random, 1, span)
    return Matrix(tuple(map(tuple, rows)))


def _points(random: Random, nodes: int, span: int, clusters: int) -> list[tuple[int, int]]:
    """The depot in the middle of the square; the customers anywhere, or around each centre in turn."""
    spread = span // 12

    def anywhere(margin: int) -> tuple[int, int]:
        return _between(random, margin, span - margin), _between(random, margin, span - margin)

    def near(centre: int) -> int:
        return centre + _between(random, 0, spread) - _between(random, 0, spread)

    depot = (span // 2, span // 2)
    if not clusters:
        return [depot, *(anywhere(0) for _ in range(nodes - 1))]
    centres = [anywhere(spread) for _ in range(clusters)]
    return [depot, *((near(x), near(y)) for x, y in (centres[k % clusters] for k in range(nodes - 1)))]


def _fullest(demands: Sequence[int], vehicles: int) -> int:
    """The largest load if each of the sorted demands, largest first, goes to the emptiest vehicle."""
    loads = [0] * min(vehicles, len(demands))
    for demand in reversed(demands):
        heapq.heapreplace(loads, loads[0] + demand)
    return max(loads)


def _enough_vehicles(demands: Sequence[int], capacity: int) -> int:
    """A small number of vehicles that carries the sorted demands; one each if even that fails."""
    vehicles = -(-sum(demands) // max(capacity, 1))
    while vehicles < len(demands) and _fullest(demands, vehicles) > capacity:
        vehicles += 1 + vehicles // 50
    return min(vehicles, len(demands))
