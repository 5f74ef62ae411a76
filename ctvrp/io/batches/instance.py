"""One instance of a test set, with its figures just as they were given. Nothing here is rounded."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctvrp.errors import InputError, strictly
from ctvrp.io.batches.arrays import Floats
from ctvrp.problem import Problem
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.loads import MAX_DENOMINATOR
from ctvrp.quantities.numbers import MAX_DECIMALS
from ctvrp.quantities.vehicles import VehicleType

_FRACTION_NOISE = 2**-22
"""As a share of a load. It allows for a float32 that was multiplied by 1 / capacity, as on a GPU."""
_MAX_NUMERATOR = 4096
"""Any float is within that noise of a fraction, if the numerator may be large enough."""


@dataclass(frozen=True, eq=False)
class Instance:
    """A CVRP with a free fleet, and any of RouteFinder's four rules. Arrays go by node, the depot first.

    A customer has a delivery or a pickup. On a route, those with a pickup come last. Vehicles leave at time
    0, and service starts within a window. Infinity is no limit.
    """

    points: Floats
    deliveries: Floats
    pickups: Floats
    capacity: float
    open: bool
    max_distance: float
    windows: Floats
    service_times: Floats
    speed: float

    @property
    def customers(self) -> int:
        return len(self.points) - 1

    @property
    def has_backhauls(self) -> bool:
        return bool(self.pickups.any())

    @property
    def has_windows(self) -> bool:
        return bool(np.isfinite(self.windows[:, 1]).any())

    @property
    def has_max_distance(self) -> bool:
        return math.isfinite(self.max_distance)

    @property
    def variant(self) -> str:
        """RouteFinder's name for it, from CVRP to OVRPBLTW."""
        parts = {
            "O": self.open,
            "VRP": True,
            "B": self.has_backhauls,
            "L": self.has_max_distance,
            "TW": self.has_windows,
        }
        name = "".join(part for part, present in parts.items() if present)
        return "CVRP" if name == "VRP" else name

    def distances(self) -> Floats:
        offsets = self.points[:, None] - self.points
        return np.hypot(offsets[..., 0], offsets[..., 1])

    def length(self, routes: Sequence[Sequence[int]]) -> float:
        """Of a plan, unrounded. The order of the routes, or of the legs, does not change the last digit."""
        points = self.points.tolist()
        back = () if self.open else (0,)
        legs = (leg for route in routes for leg in pairwise((0, *route, *back)))
        return math.fsum(math.dist(points[i], points[j]) for i, j in legs)

    def roads(self, table: NDArray[np.int64]) -> tuple[tuple[int | None, ...], ...]:
        """The rows of a table of distances, with no road from a backhaul to a linehaul."""
        rows = table.astype(object)
        rows[np.ix_(self.pickups > 0, self.deliveries > 0)] = None
        return tuple(map(tuple, rows.tolist()))

    def loads(self) -> Floats:
        """The capacity, the deliveries and the pickups, in one row."""
        return np.concatenate([[self.capacity], self.deliveries, self.pickups])

    def load_denominator(self) -> int | None:
        """The least that makes every load whole, to the precision of a float32. None if there is none."""
        figures = np.unique(self.loads())
        if (figures == figures.round()).all():
            return 1
        multiples = np.arange(2, MAX_DENOMINATOR + 1)[:, None] * figures
        whole = abs(multiples - multiples.round()) <= _FRACTION_NOISE * multiples
        suitable = np.flatnonzero((whole & (multiples <= _MAX_NUMERATOR)).all(axis=1))
        return int(suitable[0]) + 2 if suitable.size else None

    def whole_loads(self) -> NDArray[np.int64] | None:
        """The least whole numbers that are in the proportion of `loads`. None if there are none."""
        denominator = self.load_denominator()
        if denominator is None:
            return None
        whole = (self.loads() * denominator).round().astype(np.int64)
        least: NDArray[np.int64] = whole // np.gcd.reduce(whole)
        return least

    def digest(self) -> str:
        """SHA-256 of all that decides the optimum. Loads count only in their proportion."""
        whole = self.whole_loads()
        parts: list[Any] = [
            self.points,
            self.loads() if whole is None else whole,
            [self.open, self.max_distance, self.speed],
            self.windows,
            self.service_times,
        ]
        return hashlib.sha256(b"".join(np.asarray(part, "<f8").tobytes() for part in parts)).hexdigest()

    def problem(self, name: str = "") -> Problem:
        """The instance in its own units, and so with distances and times rounded to 6 decimals.

        Every set of floats is rounded so, and that is not warned of.
        """
        problem = None
        try:
            with strictly(True):  # It holds this thread's warnings back, and raises them at its end.
                problem = self._rounded(name)
        except InputError:
            if problem is None:  # This is a true fault, and not the warnings.
                raise
        return problem

    def _rounded(self, name: str) -> Problem:
        points = Coordinates(self.points.tolist(), decimals=MAX_DECIMALS, approximate=True)
        distances: Distances = points
        if self.has_backhauls:
            distances = Matrix(self.roads(points.array()), MAX_DECIMALS, points, error=points.error)
        loads = self.loads().tolist()
        if denominator := self.load_denominator():
            loads = [Fraction(round(load * denominator), denominator) for load in loads]
        times = {}
        if self.has_windows:
            times["windows"] = self.windows.tolist()
            times["service_times"] = self.service_times.tolist()
        if self.has_windows and self.speed != 1:
            times["durations"] = (self.distances() / self.speed).tolist()
        max_distance = self.max_distance if self.has_max_distance else None
        return self.problem_with(distances, loads, max_distance, name=name, **times)

    def problem_with(
        self, distances: Distances, loads: Sequence[Any], max_distance: float | None, **keywords: Any
    ) -> Problem:
        """A problem with this instance's rules and those figures. `loads` are in the order of `loads()`."""
        nodes = len(self.points)
        capacity = loads[0]
        deliveries = loads[1 : 1 + nodes]
        pickups = loads[1 + nodes :] if self.has_backhauls else None
        if self.open or max_distance is not None:
            vehicle = VehicleType(capacity=capacity, open=self.open, max_distance=max_distance)
            keywords["vehicle_types"] = [vehicle]
        else:
            keywords["capacity"] = capacity
        return Problem(distances, deliveries, pickups=pickups, fleet="free", **keywords)
