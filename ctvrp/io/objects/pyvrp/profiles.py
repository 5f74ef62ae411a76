"""One table of roads from PyVRP's profiles.

A profile forbids a customer by having no road to it, and makes routes open by returns that cost nothing.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.weights import NO_ROAD, Verbatim
from ctvrp.io.objects.pyvrp.scope import SOURCE
from ctvrp.quantities.numbers import MAX_DECIMALS

_MISSING = 2**44
"""PyVRP's MAX_VALUE, which its models put where no edge was added."""


class Roads(NamedTuple):
    """`allowed` and `open` go by vehicle type."""

    distances: Verbatim
    durations: Verbatim
    allowed: list[list[int] | None]
    open: list[bool]


def roads_of(data: Any, locations: list[int]) -> Roads:
    """Among the nodes at these `locations`. Profiles must agree on each road that two types can drive."""
    import numpy as np

    vehicles = data.vehicle_types()
    profiles = {vehicle.profile for vehicle in vehicles}
    tables = {profile: _tables_of(data, profile, locations) for profile in profiles}
    merged = tables[vehicles[0].profile]
    if all(np.array_equal(table, merged) for table in tables.values()):
        return Roads(
            _weights(merged[0]), _weights(merged[1]), [None] * len(vehicles), [False] * len(vehicles)
        )
    merged = np.minimum.reduce(list(tables.values()))
    settled = np.zeros(merged.shape[1:], dtype=bool)
    allowed: list[list[int] | None] = []
    open_ended = []
    for vehicle in vehicles:
        table = tables[vehicle.profile]
        served = _served(table[0], data.num_depots)
        is_open = bool(served) and not table[:, served, vehicle.end_depot].any()
        driven = np.zeros_like(settled)
        driven[np.ix_([vehicle.start_depot, *served], served)] = True
        driven[served, vehicle.end_depot] = not is_open
        if (table != merged)[:, driven & settled].any():
            raise InputError(
                f"{SOURCE} has vehicle types with different distances or speeds (profile), which is not "
                "supported."
            )
        merged[:, driven] = table[:, driven]
        settled |= driven
        allowed.append(served)
        open_ended.append(is_open)
    return Roads(_weights(merged[0]), _weights(merged[1]), allowed, open_ended)


def _tables_of(data: Any, profile: int, locations: list[int]) -> Any:
    """One array: the distances at 0 and the durations at 1, each among the `locations`."""
    import numpy as np

    among = np.ix_(locations, locations)
    both = np.stack([data.distance_matrix(profile)[among], data.duration_matrix(profile)[among]])
    return np.minimum(both, _MISSING)


def _served(distances: Any, depots: int) -> list[int]:
    """The customers to which a road leads, and from which one leads on."""
    roads = distances < _MISSING
    passable = (roads.sum(axis=0) > 1) & (roads.sum(axis=1) > 1)  # Each node has a road to itself.
    return [node for node in range(depots, len(distances)) if passable[node]]


def _weights(matrix: Any) -> Verbatim:
    rows: Sequence[Sequence[int]] = matrix.tolist()
    return Verbatim([[NO_ROAD if x >= _MISSING else x * 10**MAX_DECIMALS for x in row] for row in rows], 0)
