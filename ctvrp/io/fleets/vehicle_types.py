"""From the rows of a table of vehicles to the vehicle types of a draft. Equal rows become one type."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft, Load
from ctvrp.io.fleets.type_names import name_types, name_vehicles
from ctvrp.io.fleets.vehicle_headers import capacity_fields
from ctvrp.io.fleets.vehicle_rows import Hours, Vehicle, tags_of
from ctvrp.io.places.times import time_headers
from ctvrp.io.roads.measures import length_unit_in
from ctvrp.io.tables.keys import header_words
from ctvrp.io.tables.load_measures import conversion, measure_of
from ctvrp.io.tables.table import Table
from ctvrp.io.text.account import used
from ctvrp.io.text.limits import MAX_VEHICLE_LINES
from ctvrp.io.text.messages import doubt, listed, quoted, suggestion
from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import MAX_DECIMALS
from ctvrp.quantities.vehicles import VehicleType


class Placed(NamedTuple):
    """A row of the table, with the draft's indexes of its depots."""

    vehicle: Vehicle
    start: int
    end: int


def give_types(draft: Draft, table: Table, fleet: Sequence[Placed]) -> None:
    """The table's vehicles replace any number and capacity that the instance has."""
    vehicles = [placed.vehicle for placed in fleet]
    _doubt_unmet_needs(draft, table, vehicles)
    factors = _load_factors(draft, table)
    types = [_type_of(placed, draft, table, factors) for placed in fleet]
    _merge_equal_rows(draft, vehicles, types)
    draft.time_headers |= {f"vehicles' {field}": header for field, header in time_headers(table).items()}
    draft.rate_unit = _unit_of_rate(table.text(table.header, "rate"))
    draft.range_unit = length_unit_in(table.text(table.header, "range"))
    draft.vehicles = None
    if factors:
        draft.capacity = None
    draft.needs_capacity = any(draft.deliveries) or any(draft.pickups or ())
    draft.fleet = Fleet.AT_MOST
    used("fleet", f"at most the vehicles of {table.grid.source}; --fleet changes that")


def _merge_equal_rows(draft: Draft, vehicles: Sequence[Vehicle], types: Sequence[VehicleType]) -> None:
    """Give the draft one type for all rows that agree in their type and their hours. Both lists go by row."""
    groups: dict[tuple[VehicleType, Hours], list[int]] = {}
    for row, vehicle in enumerate(vehicles):
        groups.setdefault((types[row], vehicle.hours), []).append(row)
    members = [[vehicles[row] for row in rows] for rows in groups.values()]
    titles = name_types(members, [draft.names[vehicle_type.start] for vehicle_type, _ in groups])
    draft.vehicle_types = [
        replace(vehicle_type, name=title, count=_total(group))
        for (vehicle_type, _), title, group in zip(groups, titles, members, strict=True)
    ]
    draft.vehicle_opens = [hours.opens for _, hours in groups]
    draft.vehicle_closes = [hours.closes for _, hours in groups]
    draft.vehicle_shifts = [hours.shift for _, hours in groups]

    names = name_vehicles(vehicles, most=len(draft.ids))
    draft.vehicle_names = [tuple(name for row in rows for name in names[row]) for rows in groups.values()]
    total = _total(vehicles)
    if total is not None and total < MAX_VEHICLE_LINES:
        type_of_row = {row: position for position, rows in enumerate(groups.values()) for row in rows}
        draft.vehicle_lines = [
            type_of_row[row] for row, vehicle in enumerate(vehicles) for _ in range(vehicle.count or 0)
        ]


def _total(group: Sequence[Vehicle]) -> int | None:
    """How many vehicles the rows stand for. None is any number."""
    counts = [vehicle.count for vehicle in group]
    return None if None in counts else sum(filter(None, counts))


def _unit_of_rate(header: str) -> str | None:
    """The length for which a cost is charged.

    >>> [_unit_of_rate(header) for header in ("cost_per_km_usd", "$/mile", "Variable cost")]
    ['km', 'mi', None]
    """
    units = {length_unit_in(f"{word}s" if word == "mile" else word) for word in header_words(header)}
    return next(filter(None, units), None)


def _type_of(
    placed: Placed, draft: Draft, table: Table, factors: Sequence[tuple[int, Fraction]]
) -> VehicleType:
    vehicle = placed.vehicle

    capacities = [
        _converted(vehicle.capacities[k], factor, load)
        for (k, factor), load in zip(factors, draft.loads, strict=False)
    ]
    return VehicleType(
        capacity=tuple(capacities) if len(capacities) > 1 else next(iter(capacities), None),
        start=placed.start,
        end=None if vehicle.open else placed.end,
        open=vehicle.open,
        fixed_cost=vehicle.fixed_cost,
        cost_per_distance=vehicle.rate,
        max_distance=vehicle.range,
        max_stops=vehicle.stops,
        allowed=_allowed(placed, draft, table),
    )


def _load_factors(draft: Draft, table: Table) -> list[tuple[int, Fraction]]:
    """For each kind of load, which capacity limits it, and what turns that into the unit of the orders."""
    headers = [table.text(table.header, field) for field in capacity_fields(table)]
    if headers and not draft.capacity_columns:  # The instance is no table, and its loads have no names.
        if len(headers) != 1 + len(draft.other_loads):
            raise InputError(
                f"{table.where(table.header)}: the capacities are {listed(map(quoted, headers))}, but those "
                f"must be as many as the kinds of load in {draft.source}; set any other aside with --ignore."
            )
        draft.capacity_columns = list(range(len(headers)))
    factors = []
    for kind, k in enumerate(draft.capacity_columns):
        load = draft.load_headers[kind] if draft.load_headers else ""
        unit = measure_of(headers[k]).unit
        own_unit = measure_of(load).unit
        factor = conversion(unit, own_unit)
        if factor is None:
            raise InputError(
                f"{table.where(table.header)}: {quoted(headers[k])} cannot be set against {quoted(load)} of "
                f"{draft.source}, as its unit has several sizes; give both in one unit."
            )
        if unit != own_unit or len(headers) > 1:
            how = f"{quoted(headers[k])} limits {quoted(load) if load else f'load {kind + 1}'}"
            guessed = not load or bool(unit) != bool(own_unit)
            used(f"limit of load {kind + 1}", how, own_unit or unit, guessed=guessed)
        factors.append((k, factor))
    return factors


def _converted(capacity: Decimal, factor: Fraction, load: Load) -> Decimal:
    """It is cut off at the decimals of the loads. No sum of them lies between that and the exact figure."""
    if factor == 1:
        return capacity
    amounts = (Decimal(amount) for amount in (*load.deliveries, *(load.pickups or ())))
    decimals = min(max(0, *(-int(amount.as_tuple().exponent) for amount in amounts)), MAX_DECIMALS)
    return Decimal(math.floor(Fraction(capacity) * factor * 10**decimals)).scaleb(-decimals)


def _allowed(placed: Placed, draft: Draft, table: Table) -> tuple[int, ...] | None:
    if draft.needs is None:
        return None
    tags = tags_of(placed.vehicle, table)
    depots = draft.depots
    return tuple(
        k
        for k, needs in enumerate(draft.needs)
        if k not in depots
        and needs.skills.keys() <= placed.vehicle.skills
        and (not needs.vehicles or needs.vehicles & tags)
        and (not needs.depots or placed.start in needs.depots)
    )


def _doubt_unmet_needs(draft: Draft, table: Table, vehicles: Sequence[Vehicle]) -> None:
    """A skill that no vehicle has is likelier spelled otherwise than lacking."""
    offered = {skill for vehicle in vehicles for skill in vehicle.skills}
    unmet: dict[str, str] = {}
    for k, needs in enumerate(draft.needs or ()):
        for skill, written in needs.skills.items():
            if skill not in offered and k not in draft.depots:
                unmet.setdefault(written, draft.names[k])
    if unmet:
        written, name = next(iter(unmet.items()))
        doubt(
            f"{draft.source}: no vehicle of {table.grid.source} has {listed(map(quoted, unmet), 'or')}"
            f"{suggestion(written, offered)}, so none may serve {quoted(name)}; spell a need as the "
            "vehicles' skills do, or set the needs aside with --ignore."
        )
