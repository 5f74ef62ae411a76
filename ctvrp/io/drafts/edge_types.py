"""The values of EDGE_WEIGHT_TYPE that compute distances from coordinates."""

from typing import NamedTuple

from ctvrp.quantities.distances.metrics import FINE_DECIMALS, Metric


class EdgeType(NamedTuple):
    metric: Metric
    axes: int = 2
    decimals: int = 0


EDGE_TYPES = {
    "EUC_2D": EdgeType(Metric.EUCLIDEAN),
    "EUC_3D": EdgeType(Metric.EUCLIDEAN, 3),
    "EXACT_2D": EdgeType(Metric.EUCLIDEAN, 2, FINE_DECIMALS),
    "EXACT_3D": EdgeType(Metric.EUCLIDEAN, 3, FINE_DECIMALS),
    "CEIL_2D": EdgeType(Metric.CEILING),
    "CEIL_3D": EdgeType(Metric.CEILING, 3),
    "FLOOR_2D": EdgeType(Metric.FLOOR),
    "FLOOR_3D": EdgeType(Metric.FLOOR, 3),
    "MAN_2D": EdgeType(Metric.MANHATTAN),
    "MAN_3D": EdgeType(Metric.MANHATTAN, 3),
    "MAX_2D": EdgeType(Metric.MAXIMUM),
    "MAX_3D": EdgeType(Metric.MAXIMUM, 3),
    "ATT": EdgeType(Metric.ATT),
    "GEO": EdgeType(Metric.GEO),
    "HAVERSINE": EdgeType(Metric.HAVERSINE, 2, FINE_DECIMALS),  # This project's extension.
}


def type_name(metric: Metric, axes: int, decimals: int) -> str | None:
    """The type to write for these distances, if there is one.

    >>> type_name(Metric.EUCLIDEAN, 2, 0), type_name(Metric.EUCLIDEAN, 2, 3)
    ('EUC_2D', 'EXACT_2D')
    """
    names = [name for name, kind in EDGE_TYPES.items() if (kind.metric, kind.axes) == (metric, axes)]
    return names[-1 if decimals else 0] if names else None
