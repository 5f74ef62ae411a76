"""Hypothesis strategies for small routing problems, leaning to the cases that break solvers.

>>> from hypothesis import given, settings
>>> @settings(max_examples=5, database=None, deadline=None)
... @given(problems(max_nodes=5, pickups=False))
... def test_pickups_follow_deliveries(problem):
...     assert problem.pickups == problem.demands
>>> test_pickups_follow_deliveries()
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from math import hypot
from typing import Any, NamedTuple

from hypothesis import assume
from hypothesis import strategies as st

from ctvrp.distances.matrix import Matrix
from ctvrp.distances.metrics import Coordinates
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.numbers import as_decimal
from ctvrp.problem import Fleet, Problem

__all__ = ["Features", "problems"]

_LARGE = (10**6, 10**9, 10**12)


@dataclass(frozen=True)
class Features:
    """What a drawn problem may hold. Each is a keyword of `problems`."""

    min_nodes: int = 2
    max_nodes: int = 7
    fleets: Iterable[Fleet | str] = tuple(Fleet)
    truncated: bool = True
    """n0 may be less than n."""
    pickups: bool = True
    """Pickups may differ from deliveries."""
    infeasible: bool = True
    """There may be no plan."""
    oversize: bool = True
    """A customer may be too big for any vehicle."""
    zero_demands: bool = True
    zero_distances: bool = True
    non_metric: bool = True
    """Distances may break the triangle inequality."""
    fractional: bool = True
    """Distances and loads may have decimals."""
    large: bool = True
    """Distances and loads may reach about 10 ** 13, and still differ by 1."""
    coordinates: bool = False
    """Every problem has points in the plane with rounded Euclidean distances, in place of a matrix."""

    def __post_init__(self) -> None:
        fleets = (self.fleets,) if isinstance(self.fleets, str) else tuple(self.fleets)
        if not fleets or any(fleet not in tuple(Fleet) for fleet in fleets):
            raise InputError(f"The fleets must be one or more of {', '.join(Fleet)}.")
        object.__setattr__(self, "fleets", tuple(map(Fleet, fleets)))
        if not 2 <= self.min_nodes <= self.max_nodes:
            raise InputError(
                f"No problem has from {self.min_nodes} to {self.max_nodes} nodes; the smallest has 2."
            )


def problems(min_nodes: int = 2, max_nodes: int = 7, **features: Any) -> st.SearchStrategy[Problem]:
    """Problems of `min_nodes` to `max_nodes` nodes, counting the depot.

    They have ties, zero distances, zero demands, no triangle inequality, one-stop routes, oversize
    customers, tight packing, no plan at all, pickups unlike deliveries, decimals, large numbers and
    all three fleets. The keywords of `Features` turn these off: `problems(fleets=["exact"], large=False)`.
    """
    return _problems(Features(min_nodes, max_nodes, **features))


class _Scale(NamedTuple):
    """Numbers from `least` to `most`; with a `unit`, that many units and a little more, for near ties."""

    least: int
    most: int
    unit: int
    decimals: int

    def draw(self, draw: st.DrawFn) -> int:
        value = draw(st.integers(self.least, min(self.most, 99)))
        if self.most > 99:
            # Hypothesis mixes numbers from 100 up out of whatever source files are loaded into its
            # draws. Two small draws keep the problems of a seed the same in every process.
            value += 100 * draw(st.integers(0, self.most // 100))
        return value * self.unit + draw(st.integers(0, 3)) if self.unit > 1 else value


class _Node(NamedTuple):
    delivery: int
    pickup: int
    route: int
    """Its route in a hidden plan, from which the capacity is derived."""
    point: tuple[int, int]
    distances: list[int]
    """To the nodes drawn before it."""


@st.composite
def _problems(draw: st.DrawFn, allowed: Features) -> Problem:
    size = draw(st.integers(allowed.min_nodes, allowed.max_nodes))
    size = max(size, draw(st.integers(allowed.min_nodes, allowed.max_nodes)))  # the larger hide more bugs
    fleet = Fleet(draw(st.sampled_from(tuple(allowed.fleets))))
    length = _scale(draw, allowed, allowed.zero_distances, (9, 2, 30, 99, 999))
    load = _scale(draw, allowed, allowed.zero_demands, (9, 1, 3, 30))
    planar = allowed.coordinates or _one_in(draw, 3)
    hub = not planar and _one_in(draw, 3)
    own_pickups = allowed.pickups and _one_in(draw, 3)
    routes = draw(st.sampled_from([count for count in (1, 2, 3, 2, 3, 2, 4, size - 1) if count < size]))
    left_out = draw(st.integers(1, size - 1)) if allowed.truncated and _one_in(draw, 2) else 0
    slack = draw(st.sampled_from([0, 0, 0, 1, 2, load.most * load.unit, size * load.most * load.unit]))
    spare_vehicles = draw(st.sampled_from([0, 0, 0, 1, 2]))
    squeeze = draw(st.integers(1, 3)) if allowed.infeasible and _one_in(draw, 5) else 0

    nodes: dict[int, _Node] = {}
    for slot in range(size):
        # A node can be switched off and leave the rest as they are, so that failures shrink well.
        present = draw(st.integers(0, 15)) > 0 or not slot or len(nodes) + size - slot <= allowed.min_nodes
        delivery = load.draw(draw) if slot else 0
        node = _Node(
            delivery,
            load.draw(draw) if slot and own_pickups else delivery,
            (slot + _one_in(draw, 4)) % routes,
            (length.draw(draw), length.draw(draw)) if planar else (0, 0),
            [] if planar else [length.draw(draw) for _ in range(slot)],
        )
        if hub and slot:  # with the depot near everyone, the size of the fleet matters
            node.distances[0] = max(length.least, node.distances[0] // 4)
        if present:
            nodes[slot] = node

    customers = list(nodes.values())[1:]
    served = customers[: max(1, len(customers) - left_out)]
    capacity = max(1, _heaviest_route(served) + (-squeeze if squeeze else slack))
    if not allowed.oversize:
        capacity = max(capacity, *(max(node.delivery, node.pickup) for node in customers))
    vehicles = len({node.route for node in served}) + spare_vehicles
    if not squeeze:
        vehicles = min(vehicles, len(served)) if fleet is Fleet.EXACT else vehicles
    return Problem(
        _distances(nodes, planar, length, allowed),
        [as_decimal(node.delivery, load.decimals) for node in nodes.values()],
        vehicles,
        as_decimal(capacity, load.decimals),
        len(served) + 1,
        pickups=[as_decimal(node.pickup, load.decimals) for node in nodes.values()],
        fleet=fleet,
    )


def _one_in(draw: st.DrawFn, times: int) -> bool:
    """Seldom true, and shrinks to false."""
    return draw(st.integers(1, times)) == times


def _scale(draw: st.DrawFn, allowed: Features, zero: bool, ranges: tuple[int, ...]) -> _Scale:
    most = draw(st.sampled_from(ranges))
    least = 0 if zero and _one_in(draw, 3) else 1
    unit = draw(st.sampled_from(_LARGE)) if allowed.large and _one_in(draw, 10) else 1
    decimals = draw(st.sampled_from([1, 2, 4, 6])) if allowed.fractional and _one_in(draw, 6) else 0
    return _Scale(least, most if unit == 1 else min(most, 9), unit, decimals)


def _heaviest_route(served: list[_Node]) -> int:
    routes = [[node for node in served if node.route == route] for route in {node.route for node in served}]
    return max(max(sum(n.delivery for n in route), sum(n.pickup for n in route)) for route in routes)


def _distances(nodes: dict[int, _Node], planar: bool, length: _Scale, allowed: Features) -> Distances:
    if allowed.coordinates:
        return _coordinates([node.point for node in nodes.values()], length.decimals, allowed)

    def between(i: int, j: int) -> int:
        if i == j:
            return 0
        if not planar:
            return nodes[max(i, j)].distances[min(i, j)]
        (x, y), (u, v) = nodes[i].point, nodes[j].point
        return max(length.least, round(hypot(x - u, y - v)))

    rows = [[between(i, j) for j in nodes] for i in nodes]
    if not allowed.non_metric:
        for via, i, j in product(range(len(rows)), repeat=3):
            rows[i][j] = min(rows[i][j], rows[i][via] + rows[via][j])
    return Matrix.of([[as_decimal(value, length.decimals) for value in row] for row in rows])


def _coordinates(points: list[tuple[int, int]], decimals: int, allowed: Features) -> Distances:
    distances = Coordinates([[as_decimal(x, decimals) for x in point] for point in points], decimals=decimals)
    assume(allowed.zero_distances or len(set(points)) == len(points))
    assume(allowed.non_metric or is_metric(distances))  # rounding can break the inequality
    return distances


def is_metric(distances: Distances) -> bool:
    """Whether the triangle inequality holds."""
    rows = distances.matrix(0)
    return all(rows[i][j] <= rows[i][k] + rows[k][j] for i, j, k in product(range(len(rows)), repeat=3))
