"""How many paths an enumeration would make, foreseen from two small ones.

The number of paths within a gap is close to a power of that gap plus a constant. So its root is a straight
line, which two points fix.
"""

from collections.abc import Callable
from typing import NamedTuple

from ctvrp.lexi import tuning
from ctvrp.lexi.words.enumeration import Overflow

_LEAST_GAP = 1e-6
"""A line needs two points that differ."""
_LEAST_GROWTH = 3
"""Twice a gap is taken to have at least this many times its paths, so that an overflow shows early."""


class Forecast(NamedTuple):
    """The number of paths within a gap g is (`root` + `slope` * g) ** `PATH_POWER`."""

    root: float
    slope: float

    def paths_within(self, gap: float) -> float:
        return float((self.root + self.slope * gap) ** tuning.PATH_POWER)

    def widest_gap(self, paths: float) -> float:
        """The gap that has this many paths."""
        return float((paths ** (1 / tuning.PATH_POWER) - self.root) / self.slope)


def forecast(
    count_paths: Callable[[float, float], int], gap: float, most: float, attempts: int
) -> Forecast | None:
    """Count the paths within half of this gap, and then within all of it.

    `count_paths` takes a gap and a limit, beyond which it raises `Overflow`. While the gap has more than
    about `most` paths, it is halved. None if that is so in all the `attempts`.
    """
    gap = max(gap, _LEAST_GAP)
    for _ in range(attempts):
        try:
            at_half = count_paths(gap / 2, most / _LEAST_GROWTH) ** (1 / tuning.PATH_POWER)
            at_gap = count_paths(gap, most) ** (1 / tuning.PATH_POWER)
        except Overflow:
            gap /= 2
            continue
        rise = max(at_gap - at_half, 1e-9)
        return Forecast(root=at_half - rise, slope=rise / (gap / 2))
    return None
