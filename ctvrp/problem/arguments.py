"""From a problem back to the constructor's arguments, in the user's units."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ctvrp.problem.exact import ExactProblem
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.fleet import Unscale, unscaled_type
from ctvrp.quantities.loads import LoadKind
from ctvrp.quantities.numbers import Number, as_decimal
from ctvrp.quantities.vehicles import VehicleType

_UnscaleLoad = Callable[[LoadKind, int], Number]

_HELD_AS_GIVEN = (
    "distances",
    "n0",
    "fleet",
    "name",
    "ids",
    "labels",
    "required",
    "serve",
    "load_rule",
    "depots",
    "departure",
    "fewest_vehicles",
)
"""The constructor's arguments that are attributes too, with nothing lost."""


def arguments_of(problem: ExactProblem) -> dict[str, Any]:
    """The constructor's arguments that give an equal problem, with exact figures."""
    arguments: dict[str, Any] = load_keywords(problem, LoadKind.exactly)
    if all(kind.pickups == kind.deliveries for kind in problem.load_kinds):
        arguments["pickups"] = None
    arguments["stock"] = stock_of(problem, LoadKind.exactly)
    types = types_of(problem, LoadKind.exactly, as_decimal)
    if problem.types_given:
        arguments["vehicle_types"] = types
    else:
        arguments["vehicles"] = problem.vehicles
        arguments["capacity"] = types[0].capacity
    if any(problem.exact_prizes):
        arguments["prizes"] = [as_decimal(value, problem.decimals) for value in problem.exact_prizes]
    arguments["durations"] = durations_of(problem)
    arguments |= {key: getattr(problem, key) for key in _HELD_AS_GIVEN}
    return arguments | time_keywords(problem, as_decimal)


def changed_arguments(arguments: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """The arguments with the changes made.

    New `vehicle_types` replace `vehicles` and `capacity`. Those two, in turn, change a sole vehicle type.
    """
    if changes.get("vehicle_types") is not None:
        return arguments | {"vehicles": None, "capacity": None} | changes
    changed = arguments | changes
    types: Sequence[VehicleType] = changed.get("vehicle_types") or []
    if len(types) == 1:
        count = changed.pop("vehicles", types[0].count)
        capacity = changed.pop("capacity", types[0].capacity)
        changed["vehicle_types"] = [replace(types[0], count=count, capacity=capacity)]
    return changed


def durations_of(problem: ExactProblem) -> Distances | None:
    """None where they are the distances."""
    return problem.times.durations.origin if problem.times and problem.times.own_durations else None


def load_of(problem: ExactProblem, convert: _UnscaleLoad, by_kind: Sequence[int | None]) -> Any:
    """A load in the user's units: one figure, or with several kinds a tuple."""
    figures = tuple(
        None if value is None else convert(kind, value)
        for kind, value in zip(problem.load_kinds, by_kind, strict=True)
    )
    return figures if len(figures) > 1 else figures[0]


def load_keywords(problem: ExactProblem, convert: _UnscaleLoad) -> dict[str, list[Any]]:
    """The `demands` and the `pickups`, in the user's units."""
    deliveries = zip(*(kind.deliveries for kind in problem.load_kinds), strict=True)
    pickups = zip(*(kind.pickups for kind in problem.load_kinds), strict=True)
    return {
        "demands": [load_of(problem, convert, by_kind) for by_kind in deliveries],
        "pickups": [load_of(problem, convert, by_kind) for by_kind in pickups],
    }


def stock_of(problem: ExactProblem, convert: _UnscaleLoad) -> Any:
    stocks = [kind.stock for kind in problem.load_kinds]
    return None if set(stocks) == {None} else load_of(problem, convert, stocks)


def types_of(problem: ExactProblem, convert_load: _UnscaleLoad, convert: Unscale) -> tuple[VehicleType, ...]:
    """The vehicle types, in the user's units."""
    types = []
    for checked, exact in zip(problem.checked_types, problem.exact_types, strict=True):
        vehicle = unscaled_type(
            checked,
            exact,
            convert,
            length_decimals=problem.distances.decimals,
            cost_decimals=problem.decimals,
            time_decimals=problem.times.decimals if problem.times else 0,
        )
        types.append(replace(vehicle, capacity=load_of(problem, convert_load, exact.capacities)))
    return tuple(types)


def time_keywords(problem: ExactProblem, convert: Unscale) -> dict[str, Any]:
    """Those of `service_times`, `windows` and `shift` that say anything, in the user's unit."""
    times = problem.times
    if times is None:
        return {}

    def plain(value: int | None) -> Number | None:
        return None if value is None else convert(value, times.decimals)

    keywords: dict[str, Any] = {"shift": plain(times.shift)}
    if any(times.service):
        keywords["service_times"] = tuple(map(plain, times.service))
    if any(times.opens) or any(closes is not None for closes in times.closes):
        keywords["windows"] = tuple(zip(map(plain, times.opens), map(plain, times.closes), strict=True))
    return keywords
