"""Signs that coordinates were measured by the wrong rule: too coarsely, or as a plane though on the globe."""

import itertools
import math
from collections.abc import Sequence
from decimal import Decimal

from ctvrp.io.drafts.draft import Draft
from ctvrp.io.text.messages import doubt, warn
from ctvrp.quantities.distances.metrics import Coordinates, Metric

_SAMPLE = 40
_WIDEST = (75, 45)
"""A continent, in degrees of longitude and latitude."""
_REMOTENESS = {1: 1.5, 2: 0.8, 3: 0.4}
"""By the decimals written: how far from the origin the places must lie, as a multiple of their spread."""


def warn_of_plane(coordinates: Coordinates, draft: Draft, metric_given: bool) -> None:
    """Warn if rounding collapses the distances, or else if degrees seem to be taken for x and y."""
    points = coordinates.written
    planar = not coordinates.geographic
    if _collapses(coordinates):
        degrees = planar and all(len(point) == 2 and abs(point[0]) <= 90 for point in points)
        advice = ", or --metric haversine if these are latitudes and longitudes" if degrees else ""
        warn(
            f"{draft.source}: rounding to {coordinates.decimals} decimals collapses the distances to a few "
            f"values; give more --decimals{advice}."
        )
    elif planar and not metric_given and look_like_degrees(points):
        doubt(
            f"{draft.source}: x and y were taken as a plane, but look like degrees; if so, give --metric "
            f"haversine, which {draft.axes_on_globe}, and if not, --metric {coordinates.metric}."
        )


def _collapses(coordinates: Coordinates) -> bool:
    """Whether, on a sample, rounding moves the distances by a tenth, or turns a tenth of them into 0."""
    step = -(-len(coordinates) // _SAMPLE)
    sample = coordinates.written[::step]
    if coordinates.decimals > 4 or coordinates.reach() > 10**9:
        return False
    metric = Metric.EUCLIDEAN if coordinates.metric in (Metric.CEILING, Metric.FLOOR) else coordinates.metric
    finer = Coordinates(sample, metric, coordinates.decimals + 2)
    pairs = [
        (100 * coordinates.between(i * step, j * step), finer.between(i, j))
        for i, j in itertools.combinations(range(len(sample)), 2)
        if sample[i] != sample[j]
    ]
    moved = sum(abs(rounded - fine) for rounded, fine in pairs)
    total = sum(fine for _, fine in pairs)
    return 10 * moved > total or 10 * sum(rounded == 0 for rounded, _ in pairs) > len(pairs)


def look_like_degrees(points: Sequence[Sequence[int | Decimal]]) -> bool:
    """A plane has its origin among the places or at their corner. That of the globe is far out at sea.

    >>> look_like_degrees([(Decimal("21.01"), Decimal("52.23")), (Decimal("17.04"), Decimal("51.11"))])
    True
    >>> look_like_degrees([(Decimal("1.01"), Decimal("52.23")), (Decimal("37.04"), Decimal("5.11"))])
    False
    """
    if len(points[0]) != 2:
        return False
    ranges = [(float(min(axis)), float(max(axis))) for axis in zip(*points, strict=True)]
    if not (_on_globe(*ranges) or _on_globe(*reversed(ranges))):
        return False
    spread = max(high - low for low, high in ranges)
    remoteness = math.hypot(*(max(low, -high, 0) for low, high in ranges))
    decimals = [_decimals(x) for point in points[:1000] for x in point]
    usual = max(decimals) if spread < 3 else sorted(decimals)[2 * len(decimals) // 3]
    return usual > 0 and remoteness > max(2, _REMOTENESS[usual] * spread) and (usual > 1 or len(points) > 3)


def _on_globe(longitudes: tuple[float, float], latitudes: tuple[float, float]) -> bool:
    return all(
        -bound <= low and high <= bound and high - low <= widest
        for (low, high), bound, widest in zip((longitudes, latitudes), (180, 90), _WIDEST, strict=True)
    )


def _decimals(x: int | Decimal) -> int:
    return next((k for k in range(3) if x * 10**k % 1 == 0), 3)
