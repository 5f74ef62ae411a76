"""The vehicles' costs per distance and ranges, brought to the unit of the distances."""

from dataclasses import replace
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import KILOMETRES, LENGTH_NAMES, Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import doubt
from ctvrp.quantities.numbers import Number, exact

_LONGEST_RANGE = 10_000
"""In km or miles. A longer one may well be in metres."""


def convert_lengths(draft: Draft, unit: str | None, options: Options) -> None:
    """`unit` is that of the distances. If it is unknown, they are taken to be in the vehicles' unit."""
    stated = draft.rate_unit or draft.range_unit
    if stated and (unit in tuple(Unit) or draft.durations_as_distances):
        raise InputError(
            f"{draft.source}: the vehicles' costs or ranges are in {LENGTH_NAMES[stated]}, but the roads "
            "have only driving times; give --distances a table of lengths."
        )
    if stated and unit is None:
        unit = stated
        draft.distance_unit = stated
        draft.distance_unit_guessed = True
        used("distances' unit", "that of the vehicles' costs or ranges", stated, guessed=True)
    if unit not in KILOMETRES:
        return
    from_a_table = bool(draft.vehicle_names)  # A benchmark's vehicles have none, and its figures one unit.
    if from_a_table and unit == "m":
        _doubt_metres(draft, options)
    elif from_a_table and not draft.range_unit:
        _doubt_long_ranges(draft, unit)
    per_rate_unit = KILOMETRES[unit] / KILOMETRES[draft.rate_unit or unit]
    in_range_unit = KILOMETRES[draft.range_unit or unit] / KILOMETRES[unit]
    draft.vehicle_types = [
        replace(
            vehicle,
            cost_per_distance=_scaled(vehicle.cost_per_distance, per_rate_unit),
            max_distance=vehicle.max_distance and _scaled(vehicle.max_distance, in_range_unit),
        )
        for vehicle in draft.vehicle_types
    ]


def _scaled(figure: Number, factor: Fraction) -> Number:
    return figure if factor == 1 else Fraction(exact(figure, "A vehicle's figure")) * factor


def _doubt_long_ranges(draft: Draft, unit: str) -> None:
    ranges = [
        exact(vehicle.max_distance, "A range") for vehicle in draft.vehicle_types if vehicle.max_distance
    ]
    if ranges and min(ranges) > _LONGEST_RANGE:
        doubt(
            f"{draft.source}: for want of a unit, the vehicles' ranges of {min(ranges):,} and more count as "
            f"{LENGTH_NAMES[unit]}, like the distances; add (m) or ({unit}) to their header."
        )


def _doubt_metres(draft: Draft, options: Options) -> None:
    """A routing service's metres are hardly what a planner's bare figures are in."""
    types = draft.vehicle_types
    if not draft.range_unit and not options.max_distance and any(vehicle.max_distance for vehicle in types):
        doubt(
            f"{draft.source}: for want of a unit, the vehicles' ranges count as metres, like the distances; "
            "add (km) or (m) to their header."
        )
    rates = {vehicle.cost_per_distance for vehicle in types}
    fixed = options.fixed_cost or any(vehicle.fixed_cost for vehicle in types)
    if not draft.rate_unit and fixed and any(rates):
        doubt(
            f"{draft.source}: for want of a unit, the fixed costs are set against a cost for each metre; "
            'give the vehicles a column "Cost per km" or "Cost per m".'
        )
