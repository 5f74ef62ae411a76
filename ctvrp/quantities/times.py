"""Durations, service times, windows and the shift, checked and scaled to integers."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.numbers import (
    MAX_DISTANCE,
    Given,
    Number,
    by_node,
    exact,
    is_endless,
    scale_together,
    scaled_to,
    those_too_fine,
)
from ctvrp.quantities.vehicles import VehicleType

Window = Iterable[Number | None] | None


class Times(NamedTuple):
    """All in units of 10 ** -decimals, and by node. None is no closing time, or no shift.

    `durations` are the distances unless `own_durations`. A road has a duration if it has a distance.
    """

    durations: Distances
    service: tuple[int, ...]
    opens: tuple[int, ...]
    closes: tuple[int | None, ...]
    shift: int | None
    decimals: int
    own_durations: bool
    types_limited: bool = False
    """Whether there is no `shift`, but a vehicle type has a closing time or a shift of its own."""

    @property
    def limited(self) -> bool:
        """Whether anything can be late. If not, the times only tell when vehicles arrive."""
        return (
            self.types_limited or self.shift is not None or any(closes is not None for closes in self.closes)
        )


def scale_times(
    distances: Distances,
    durations: Distances | None,
    service_times: Iterable[Number] | Number | None,
    windows: Iterable[Window] | None,
    shift: Number | None,
    ids: Sequence[object],
    depots: int,
    types: Sequence[VehicleType],
) -> tuple[Times | None, Given]:
    """The times, or None if there are none at all, and those that had to be rounded.

    A single service time is that of every customer. The unit is fine enough for the hours of the `types`.
    """
    types_timed = any(vehicle.window is not None or vehicle.shift is not None for vehicle in types)
    if durations is None and service_times is None and windows is None and shift is None and not types_timed:
        return None, {}
    n = len(ids)
    driving = (distances if durations is None else durations).origin
    if not isinstance(service_times, Iterable):
        service_times = [0] * depots + [0 if service_times is None else service_times] * (n - depots)
    opens, closes = _windows([None] * n if windows is None else windows, ids)
    longest = None if is_endless(shift) else exact(shift, "The shift")
    service = by_node(service_times, "service time", ids, depots)
    hours = _hours(types)
    columns: dict[str, Sequence[int | Decimal | None]] = {
        "service_times": service,
        "opens": opens,
        "closes": closes,
        "shift": [longest],
        **hours,
    }
    figures = [time for column in columns.values() for time in column if time is not None]
    scaled, decimals = scale_together(figures, "times", least=driving.decimals)
    driving = driving.with_decimals(decimals)
    if max(*scaled, driving.reach()) > MAX_DISTANCE:
        raise InputError(
            f"A time is beyond the limit of {MAX_DISTANCE:.0e} once scaled to a whole number; "
            "use a larger unit or fewer decimals."
        )
    type_limits = hours["type_closes"] + hours["type_shift"]
    times = Times(
        durations=driving,
        service=tuple(scaled_to(time, decimals) for time in service),
        opens=tuple(scaled_to(time, decimals) for time in opens),
        closes=tuple(None if time is None else scaled_to(time, decimals) for time in closes),
        shift=None if longest is None else scaled_to(longest, decimals),
        decimals=decimals,
        own_durations=durations is not None,
        types_limited=longest is None and any(limit is not None for limit in type_limits),
    )
    return times, those_too_fine(**columns)


def _hours(types: Sequence[VehicleType]) -> dict[str, list[Any]]:
    """The types' own times, under their keys in `Given`."""
    windows = [vehicle.window or (0, None) for vehicle in types]
    return {
        "type_opens": [opens for opens, _ in windows],
        "type_closes": [closes for _, closes in windows],
        "type_shift": [None if is_endless(vehicle.shift) else vehicle.shift for vehicle in types],
    }


def _windows(
    windows: Iterable[Window], ids: Sequence[object]
) -> tuple[list[int | Decimal], list[int | Decimal | None]]:
    """None, for a window or for either of its ends, leaves it open."""
    not_pairs = "The windows must be a list with an (opens, closes) pair for each node."
    try:
        pairs = [(None, None) if window is None else tuple(window) for window in windows]
    except TypeError:
        raise InputError(not_pairs) from None
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(not_pairs)
    if len(pairs) != len(ids):
        raise InputError(f"There are {len(pairs)} windows for {len(ids)} nodes; the depot's comes first.")
    opens = []
    closes = []
    for node, (start, end) in zip(ids, pairs, strict=True):
        opening = 0 if start is None else exact(start, f"The opening time of node {node}")
        closing = None if is_endless(end) else exact(end, f"The closing time of node {node}")
        if closing is not None and closing < opening:
            raise InputError(f"Node {node} closes at {closing}, before it opens at {opening}.")
        opens.append(opening)
        closes.append(closing)
    return opens, closes
