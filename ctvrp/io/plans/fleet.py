"""Which vehicle type a plan means by a vehicle's number or name."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.limits import MAX_VEHICLE_LINES
from ctvrp.io.text.messages import listed, quoted
from ctvrp.problem import Problem
from ctvrp.report.particulars import names_by_type
from ctvrp.report.wording import type_names
from ctvrp.result import Routes
from ctvrp.routes.assignment import cheapest_types
from ctvrp.routes.breaches import can_drive
from ctvrp.routes.journey import missing_road, plan_cost

_FAR_NEARER = 20
"""A stated cost bears out some types if it is this many times nearer to theirs than to the cheapest."""
_NEAR = 0.001
"""In decimal logarithms, so about 0.2%. It allows for another rounding of the distances."""


def vehicle_order(problem: Problem) -> Sequence[int]:
    """The type of each vehicle, as the instance's file lists them, or else type by type.

    It is empty if some type has no count.
    """
    lines = problem.provenance.vehicle_lines
    if set(lines) == set(range(len(problem.exact_types))):
        return lines
    counts = [vehicle.count for vehicle in problem.vehicle_types]
    if None in counts or sum(filter(None, counts)) > MAX_VEHICLE_LINES:
        return ()
    return [k for k, count in enumerate(counts) for _ in range(count or 0)]


def types_by_number(
    order: Sequence[int], numbers: Sequence[int | None], first: int
) -> tuple[int, ...] | None:
    """Those of the vehicles with these numbers, which count from `first`. None if one is no such number."""
    places = [number - first for number in numbers if number is not None]
    if len(set(places)) < len(numbers) or not all(0 <= place < len(order) for place in places):
        return None
    return tuple(order[place] for place in places)


def likely_types(
    order: Sequence[int], vehicles: Sequence[str], firsts: Iterable[int]
) -> tuple[tuple[int, ...], ...]:
    """What a printout's words for its vehicles mean, if they are numbers that count from one of `firsts`."""
    numbers = [int(vehicle) if re.fullmatch("[0-9]{1,9}", vehicle) else None for vehicle in vehicles]
    readings = (types_by_number(order, numbers, first) for first in firsts)
    return tuple(types for types in readings if types)


def type_called(problem: Problem, name: str) -> int | None:
    """The one type that is called so or has a vehicle of that name. A number may follow, as in "van 2"."""
    owners = [k for k, names in enumerate(names_by_type(problem)) if fold(name) in map(fold, names)]
    if len(owners) == 1:
        return owners[0]
    for spelling in (name, re.sub(r"[ _#-]*\d+$", "", name)):
        for titles in (type_names(problem), [vehicle.name for vehicle in problem.vehicle_types]):
            found = [k for k, title in enumerate(titles) if title and fold(title) == fold(spelling)]
            if len(found) == 1:
                return found[0]
    return None


def stated_type(problem: Problem, entry: object, where: str) -> int:
    """The position of a type that a plan gives by its position or its name."""
    text = str(entry).strip().removeprefix("'")
    count = len(problem.exact_types)
    number = re.fullmatch(r"([0-9]{1,9})(\.0+)?", text)
    named = type_called(problem, text) if isinstance(entry, str) and not number else None
    if named is not None:
        return named
    if number and int(number[1]) < count:
        return int(number[1])
    known = listed(map(quoted, type_names(problem)), "or")
    raise InputError(
        f"{where}: the instance has no vehicle type {quoted(text)}; give a position from 0 to {count - 1}, "
        f"or {known}."
    )


def stated_types(problem: Problem, entries: object, routes: int, where: str) -> tuple[int, ...]:
    """The same for a list that must have an entry for each of so many routes."""
    if isinstance(entries, str):
        entries = entries.split()
    given = list(entries) if isinstance(entries, Iterable) else [entries]
    if len(given) != routes:
        raise InputError(
            f"{where}: {len(given)} vehicle types are given for {routes} routes; give one for each."
        )
    return tuple(stated_type(problem, entry, where) for entry in given)


def is_meant(problem: Problem, routes: Routes, types: Sequence[int], cost: Decimal | None) -> bool:
    """Whether types that only follow from the routes' order or numbers are those that the author used.

    They are if they can drive the routes, and the stated cost is theirs in some decimal unit. It must be far
    nearer to their cost than to that of the cheapest types, or another rounding could explain it.
    """
    if cost is None or not all(node in problem.customers for route in routes for node in route):
        return False
    if not all(can_drive(problem, *driven) for driven in zip(routes, types, strict=True)):
        return False
    cheapest = cheapest_types(problem, routes)
    if any(missing_road(problem, *driven) for driven in zip(routes, cheapest, strict=True)):
        return False
    from_cheapest = _apart(cost, plan_cost(problem, routes, cheapest))
    return _apart(cost, plan_cost(problem, routes, types)) < min(from_cheapest / _FAR_NEARER, _NEAR)


def _apart(stated: Decimal, cost: int) -> float:
    """How far the logarithm of their ratio is from a whole number. A power of ten is only another unit."""
    if not stated or not cost:
        return 0 if stated == cost else 1
    logarithm = float(stated.log10()) - math.log10(cost)
    return abs(logarithm - round(logarithm))
