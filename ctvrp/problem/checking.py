"""The checks of the constructor's arguments that concern no single quantity."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import TypeVar

from ctvrp.errors import InputError
from ctvrp.problem.exact import Fleet, NodeId
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.foreign import square_rows
from ctvrp.quantities.numbers import Number, whole
from ctvrp.quantities.vehicles import VehicleType, checked_types

Table = Iterable[Iterable[Number | None]]
Amount = Number | Sequence[Number]
"""A load: one figure, or one for each kind."""
Choice = TypeVar("Choice", bound=StrEnum)


def checked_names(
    ids: Sequence[NodeId] | None, labels: Sequence[str] | None, n: int
) -> tuple[tuple[NodeId, ...], tuple[str, ...]]:
    """The ids, which by default count from 0, and the labels, which by default are the ids."""
    ids = tuple(range(n) if ids is None else ids)
    labels = tuple(map(str, ids if labels is None else labels))
    if len(set(ids)) != n or len(ids) != n or len(labels) != n:
        raise InputError(f"The {n} nodes need {n} different ids and {n} labels.")
    return ids, labels


def checked_fleet(
    vehicle_types: Iterable[VehicleType] | None,
    vehicles: int | None,
    capacity: Amount | None,
    fleet: Fleet | str | None,
    depots: int,
    n: int,
) -> tuple[list[VehicleType], Fleet]:
    """The checked types, and how their counts bind."""
    if vehicle_types is None:
        fleet = checked_choice(Fleet, Fleet.EXACT if fleet is None else fleet, "The fleet")
        if vehicles is None and fleet != Fleet.FREE:
            raise InputError("The number of vehicles is missing; give it, or make the fleet free.")
        count = None if vehicles is None else whole(vehicles, "The number of vehicles", least=1)
        return checked_types([VehicleType(count, capacity)], depots, n), fleet
    if vehicles is not None or capacity is not None:
        raise InputError("Each vehicle type has its own count and capacity; leave out vehicles and capacity.")
    fleet = checked_choice(Fleet, Fleet.AT_MOST if fleet is None else fleet, "The fleet")
    types = checked_types(vehicle_types, depots, n)
    if fleet is Fleet.EXACT and all(vehicle.count is None for vehicle in types):
        fleet = Fleet.AT_MOST  # there is no count to keep exactly
    return types, fleet


def checked_choice(kind: type[Choice], value: str, what: str) -> Choice:
    if not isinstance(value, str) or value not in tuple(kind):
        raise InputError(f'{what} is "{value}"; choose from {", ".join(kind)}.')
    return kind(value)


def checked_roads(
    distances: Distances, durations: Distances | Table | None, ids: Sequence[NodeId]
) -> tuple[Distances, Distances | None]:
    """The distances and the durations. A road without a duration loses its distance too."""
    if durations is None:
        return distances, None
    if not isinstance(durations, Distances):
        durations = Matrix.of(square_rows(durations, ids, "duration"), ids, "duration")
    if len(durations) != len(ids):
        raise InputError(f"The durations have {len(durations)} rows for {len(ids)} nodes.")
    if durations.complete:
        return distances, durations
    rows = tuple(
        tuple(None if time is None else length for length, time in zip(lengths, times, strict=True))
        for lengths, times in zip(distances.matrix(), durations.matrix(), strict=True)
    )
    return Matrix(rows, distances.decimals, distances.places, distances.unit, distances.error), durations
