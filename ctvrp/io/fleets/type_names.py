"""What to call the vehicles of a table, and the types that they make up."""

import re
from collections import Counter
from collections.abc import Sequence

from ctvrp.io.fleets.vehicle_rows import Vehicle

_MOST_NAMES = 3
"""In the name of a type."""


def name_vehicles(vehicles: Sequence[Vehicle], most: int) -> list[list[str]]:
    """For each row, a name for each of its vehicles, up to `most`. Namesakes are numbered, as in "Van 2"."""
    stems = [_stem(vehicle) for vehicle in vehicles]
    shared = Counter(stems)
    taken = set(stems)
    numbers: Counter[str] = Counter()
    names = []
    for vehicle, stem in zip(vehicles, stems, strict=True):
        if vehicle.count == 1 and shared[stem] == 1:
            names.append([stem])
            continue
        own: list[str] = []
        while len(own) < min(vehicle.count or most, most):
            numbers[stem] += 1
            if (name := f"{stem} {numbers[stem]}") not in taken:
                own.append(name)
        names.append(own)
    return names


def _stem(vehicle: Vehicle) -> str:
    """A bare number would be taken for that of a route."""
    kind = vehicle.type if any(map(str.isalpha, vehicle.type)) else "Vehicle"
    if any(map(str.isalpha, vehicle.name)):
        return vehicle.name
    return f"{kind} {vehicle.name}".strip()


def name_types(groups: Sequence[Sequence[Vehicle]], depots: Sequence[str]) -> list[str]:
    """What each group's rows have in common, and else their names. Its depot tells namesakes apart."""
    common = [_common_name(group) for group in groups]
    at_depots = [f"{name} at {depot}" for name, depot in zip(common, depots, strict=True)]
    names = []
    for group, name, at_depot in zip(groups, common, at_depots, strict=True):
        if name and common.count(name) == 1:
            names.append(name)
        elif name and at_depots.count(at_depot) == 1:
            names.append(at_depot)
        else:
            stems = list(dict.fromkeys(map(_stem, group)))
            if len(stems) > _MOST_NAMES:
                stems[_MOST_NAMES:] = ["..."]
            names.append("/".join(stems))
    return names


def _common_name(group: Sequence[Vehicle]) -> str:
    """Their type, or "Van" for "Van 1" and "Van 2". It is empty if they have neither."""
    types = list(dict.fromkeys(vehicle.type for vehicle in group))
    if all(types):
        return "/".join(types[:_MOST_NAMES])
    stems = {re.sub(r"[\W_]*\d+$", "", _stem(vehicle)) for vehicle in group}
    return stems.pop() if len(stems) == 1 and len(group) > 1 else ""
