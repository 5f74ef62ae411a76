"""Two problems in whole numbers, between which an instance in floats lies.

Proofs are made in integers, so the figures are scaled to about 12 digits, and then rounded all one way.

- The lenient problem has every plan of the instance, at no greater cost. Its lower bounds hold for the
  instance, and a plan that it rejects is invalid. Its limits are also wider by the noise of float32, in
  which a model or its environment may have added up a route.
- The strict problem has no other plans than those of the instance.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ctvrp.io.batches.instance import Instance
from ctvrp.problem import Problem
from ctvrp.quantities.distances.matrix import Matrix

FLOAT32_NOISE = 2e-6
"""As a share of a limit: 32 roundings of a float32 that all fall the same way."""
FLOAT64_NOISE = 1e-14
"""As a share of a figure. Within this, 0.1 + 0.2 keeps a limit of 0.3, even in the strict problem."""

_LARGEST = 2e12
"""No figure is scaled beyond this, so that the checker's sums still fit 64 bits."""
_SMALLEST = 1e-12
"""Figures are scaled as if the largest were at least this."""


class Scaled(NamedTuple):
    """A problem whose distances are those of an instance times `scale`, as whole numbers."""

    problem: Problem
    scale: float


def lenient(instance: Instance) -> Scaled:
    return _scaled(instance, favour=True)


def strict(instance: Instance) -> Scaled:
    return _scaled(instance, favour=False)


def has_rounded_limits(instance: Instance) -> bool:
    """If not, the two problems have the same plans."""
    return instance.has_windows or instance.has_max_distance or instance.load_denominator() is None


class _Rounding:
    """Scales figures of one unit by a power of ten, and rounds them in a plan's favour or against it."""

    def __init__(self, largest: float, favour: bool) -> None:
        self.scale = 10.0 ** math.floor(math.log10(_LARGEST / max(largest, _SMALLEST)))
        self._favour = favour

    def burdens(self, figures: ArrayLike) -> NDArray[np.int64]:
        """Figures that a plan wants small: distances, loads, durations and opening times."""
        scaled = np.asarray(figures) * self.scale
        whole = np.floor(scaled) if self._favour else np.ceil(scaled * (1 - FLOAT64_NOISE))
        return np.asarray(whole, np.int64)

    def limit(self, figure: float) -> int | None:
        if math.isinf(figure):
            return None
        if self._favour:
            return math.ceil(figure * self.scale * (1 + FLOAT32_NOISE))
        return math.floor(figure * self.scale * (1 + FLOAT64_NOISE))


def _scaled(instance: Instance, favour: bool) -> Scaled:
    distances = instance.distances()
    longest = float(distances.max())
    binds = instance.max_distance < len(distances) * longest
    # A limit on distance is never summed, so it may be scaled to ten times `_LARGEST`.
    rounding = _Rounding(max(longest, instance.max_distance / 10 if binds else 0), favour)
    problem = instance.problem_with(
        Matrix(instance.roads(rounding.burdens(distances))),
        _loads(instance, favour),
        rounding.limit(instance.max_distance) if binds else None,
        **(_times(instance, distances / instance.speed, favour) if instance.has_windows else {}),
    )
    return Scaled(problem, rounding.scale)


def _loads(instance: Instance, favour: bool) -> list[Any]:
    if (whole := instance.whole_loads()) is not None:
        return list(whole.tolist())
    loads = instance.loads()
    rounding = _Rounding(loads.max(), favour)
    return [rounding.limit(instance.capacity), *rounding.burdens(loads[1:]).tolist()]


def _times(instance: Instance, durations: NDArray[np.float64], favour: bool) -> dict[str, Any]:
    stated = instance.windows[np.isfinite(instance.windows)]
    rounding = _Rounding(max(stated.max(), durations.max(), instance.service_times.max()), favour)
    openings = rounding.burdens(instance.windows[:, 0]).tolist()
    closings = map(rounding.limit, instance.windows[:, 1].tolist())
    return {
        "durations": Matrix(tuple(map(tuple, rounding.burdens(durations).tolist()))),
        "service_times": rounding.burdens(instance.service_times).tolist(),
        "windows": [
            (opens if closes is None else min(opens, closes), closes)  # a window may be a single moment
            for opens, closes in zip(openings, closings, strict=True)
        ],
    }
