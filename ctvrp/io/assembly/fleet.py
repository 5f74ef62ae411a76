"""The fleet: the file's vehicles and the user's flags, as arguments of `Problem`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import PurePath
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.capacity import settle_capacity
from ctvrp.io.drafts.draft import KILOMETRES, Draft
from ctvrp.io.drafts.options import Length, Options
from ctvrp.io.text.account import used
from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import Number
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure

_FLEET_IN_NAME = re.compile(r"-k([1-9][0-9]{0,5})(?![0-9a-z])", re.IGNORECASE)
_FLEET_IN_WORDS = re.compile(
    r"\b(?:no\.?|number) of (?:trucks|vehicles) ?[:=] ?([1-9][0-9]{0,5})\b", re.IGNORECASE
)


class SettledFleet(NamedTuple):
    """The `keywords` for `Problem`."""

    keywords: dict[str, Any]
    guessed: bool = False
    """The number of vehicles comes from a name or a comment."""
    unknown: bool = False
    """Nothing gives the number of vehicles. The fleet is left free, so that the rest can still be checked."""


def settle_fleet(draft: Draft, options: Options, distance_unit: str | None) -> SettledFleet:
    """Without vehicle types or flags for them, it is a number of vehicles and a capacity."""
    fleet = options.fleet or draft.fleet or _usual_fleet(draft, options)
    types = _with_counts(draft, options)
    guessed = not draft.counts_stated and options.vehicles is None and fleet is not Fleet.FREE
    unknown = False
    if guessed:
        count = _guess_vehicles(draft)
        unknown = count is None
        types = [replace(types[0], count=count)]
    types = _with_capacities(types, draft, options, unknown)
    fewest_vehicles = draft.fewest_vehicles if options.fewest_vehicles is None else options.fewest_vehicles
    keywords: dict[str, Any] = {
        "fleet": Fleet.FREE if unknown else fleet,
        "departure": options.departure or draft.departure or Departure.OPENING,
        "fewest_vehicles": fewest_vehicles,
    }
    flags = _flags_for_all(draft, options, distance_unit)
    if draft.vehicle_types or flags:
        positions = {k: position for position, k in enumerate(draft.order)}
        keywords["vehicle_types"] = [replace(_placed(vehicle, positions), **flags) for vehicle in types]
    else:
        keywords |= {"vehicles": types[0].count, "capacity": types[0].capacity}
    return SettledFleet(keywords, guessed, unknown)


def _usual_fleet(draft: Draft, options: Options) -> Fleet:
    """A number from --vehicles limits a fleet that is usually free."""
    if draft.usual_fleet is Fleet.EXACT:
        return Fleet.EXACT
    fleet = draft.usual_fleet if options.vehicles is None else Fleet.AT_MOST
    used("fleet", f"{fleet}, as is usual for this kind of file; --fleet changes that")
    return fleet


def _with_counts(draft: Draft, options: Options) -> list[VehicleType]:
    types = draft.vehicle_types or [VehicleType(start=draft.depot)]
    count = draft.vehicles if options.vehicles is None else options.vehicles
    if len(types) == 1:
        return types if count is None else [replace(types[0], count=count)]
    if options.vehicles not in (None, sum(vehicle.count or 0 for vehicle in types)):
        raise InputError(
            f"{draft.source} has {len(types)} vehicle types, each with its own number, so --vehicles "
            f"{options.vehicles} cannot be applied; leave it out."
        )
    return types


def _with_capacities(
    types: Sequence[VehicleType], draft: Draft, options: Options, count_unknown: bool
) -> list[VehicleType]:
    capacity: Number | Sequence[Number] | None = draft.capacity
    if options.capacity is not None:
        if draft.other_loads or len({vehicle.capacity for vehicle in types}) > 1:
            raise InputError(
                f"{draft.source} has several capacities, which one --capacity cannot replace; leave it out."
            )
        capacity = settle_capacity(
            options.capacity, "The capacity", [*draft.deliveries, *(draft.pickups or ())]
        )
    if capacity is not None:
        return [replace(vehicle, capacity=capacity) for vehicle in types]
    if draft.needs_capacity and types[0].capacity is None:
        lacking = "a capacity or the number of vehicles" if count_unknown else "a capacity"
        flags = "--capacity and --vehicles" if count_unknown else "--capacity"
        raise InputError(f"{draft.source} does not state {lacking}; give {flags}.")
    return list(types)


def _flags_for_all(draft: Draft, options: Options, distance_unit: str | None) -> dict[str, Any]:
    """The fields of `VehicleType` that the user gives for every vehicle."""
    flags: dict[str, Any] = {
        "open": options.open,
        "max_stops": options.max_stops,
        "fixed_cost": options.fixed_cost,
    }
    if options.max_distance is not None:
        flags["max_distance"] = _in_unit(options.max_distance, distance_unit, draft.source)
    return {field: value for field, value in flags.items() if value is not None}


def _in_unit(length: Length, unit: str | None, source: str) -> Number:
    if length.unit in (None, unit):
        return length.amount
    if unit not in KILOMETRES:
        raise InputError(
            f"{source}: --max-distance is in {length.unit}, but the distances have no known unit of length; "
            "give --distance-unit, or a bare number in their unit."
        )
    return Fraction(length.amount) * KILOMETRES[length.unit or unit] / KILOMETRES[unit]


def _placed(vehicle: VehicleType, positions: dict[int, int]) -> VehicleType:
    """Its depots and customers, which are indexes into the draft, become positions in the problem."""
    return replace(
        vehicle,
        start=positions[vehicle.start],
        end=None if vehicle.end is None else positions[vehicle.end],
        allowed=None if vehicle.allowed is None else [positions[k] for k in vehicle.allowed],
    )


def _guess_vehicles(draft: Draft) -> int | None:
    for pattern, text, origin in (
        (_FLEET_IN_NAME, PurePath(draft.source).name, "the name"),
        (_FLEET_IN_NAME, draft.name, "NAME"),
        (_FLEET_IN_NAME, draft.comment, "COMMENT"),
        (_FLEET_IN_WORDS, draft.comment, "COMMENT"),
    ):
        if found := pattern.search(text):
            used("vehicles", f'"{found[0]}" in {origin}', guessed=True)
            return int(found[1])
    return None
