"""The problem with each limit that we rounded moved for a plan, or against it."""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ctvrp.errors import InputError
from ctvrp.problem import Problem, remembering
from ctvrp.problem.arguments import arguments_of
from ctvrp.quantities.distances.bounds import Bound
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.numbers import MAX_DECIMALS, as_decimal
from ctvrp.routes.leeway.given import as_given, held_figures, moves_up, rounded_kinds, rounded_limits


def loosened(problem: Problem) -> Problem:
    """The same costs, with each of our roundings taken in a plan's favour.

    It admits every plan that is valid on the given figures, and every plan of `problem`.
    """
    return _leaning(problem, favour=True)


def tightened(problem: Problem) -> Problem:
    """The same costs, with each of our roundings taken against a plan."""
    return _leaning(problem, favour=False)


def _leaning(problem: Problem, favour: bool) -> Problem:
    rounded = rounded_limits(problem)
    if not rounded:
        return problem
    changes: dict[str, Any] = {}
    by_type: dict[str, list[Any]] = {}
    given = dict(problem.given)
    if "loads" in rounded:
        changes |= {key: _leaning_loads(problem, key, favour) for key in ("demands", "pickups")}
        changes["stock"] = _leaning_loads(problem, "stock", favour)[0]
        by_type["capacity"] = _leaning_loads(problem, "capacity", favour)
    if "times" in rounded:
        changes["windows"] = _leaning_windows(problem, "opens", "closes", favour)
        changes["service_times"] = _column(problem, "service_times", favour)
        changes["shift"] = _leaning_shifts(problem, "shift", favour)[0]
        given.setdefault("shift", tuple(held_figures(problem, "shift")))
    if "times" in rounded and problem.types_given:
        by_type["window"] = _leaning_windows(problem, "type_opens", "type_closes", favour)
        by_type["shift"] = _leaning_shifts(problem, "type_shift", favour)
        given.setdefault("type_shift", tuple(held_figures(problem, "type_shift")))
    if "distances" in rounded:
        by_type["max_distance"] = _leaning_ranges(problem, favour)
        given.setdefault("max_distance", tuple(held_figures(problem, "max_distance")))
    leaning = problem.replace(**changes, **_changed_fleet(problem, by_type))
    if "times" in rounded:
        leaning = _with_bounded_durations(leaning, upper=not favour)
    return remembering(leaning, problem.provenance, given)


def _changed_fleet(problem: Problem, by_type: dict[str, list[Any]]) -> dict[str, Any]:
    """The arguments that give the types these figures. Where one is None, the type keeps its own."""
    if not problem.types_given:
        return {key: figures[0] for key, figures in by_type.items()}
    types = [
        replace(vehicle, **{key: figures[k] for key, figures in by_type.items() if figures[k] is not None})
        for k, vehicle in enumerate(arguments_of(problem)["vehicle_types"])
    ]
    return {"vehicle_types": types}


def _column(problem: Problem, key: str, favour: bool, kind: int = 0) -> list[Any]:
    """The figures under a key, to 6 decimals: all for a plan, or all against it."""
    upward = moves_up(key, favour)
    return [_to_millionths(figure, upward) for figure in as_given(problem, key, favour, kind)]


def _leaning_loads(problem: Problem, key: str, favour: bool) -> list[Any]:
    """Each entry is one figure, or with several kinds a tuple."""
    rounded = rounded_kinds(problem)
    columns = [
        _column(problem, key, favour, kind) if kind in rounded else held_figures(problem, key, kind)
        for kind in range(len(problem.load_kinds))
    ]
    return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))


def _leaning_windows(problem: Problem, opening: str, closing: str, favour: bool) -> list[Any]:
    windows = zip(_column(problem, opening, favour), _column(problem, closing, favour), strict=True)
    return [(opens if closes is None else min(opens, closes), closes) for opens, closes in windows]


def _leaning_shifts(problem: Problem, key: str, favour: bool) -> list[Decimal | None]:
    """A shift counts from an opening. If rounding moves that, the shift moves by two millionths more."""
    shifts = _column(problem, key, favour)
    if "opens" not in problem.given and "type_opens" not in problem.given:
        return shifts
    step = as_decimal(2 if favour else -2, MAX_DECIMALS)
    return [None if shift is None else max(shift + step, Decimal(0)) for shift in shifts]


def _leaning_ranges(problem: Problem, favour: bool) -> list[Decimal | None]:
    """The limits on distance. The distances are costs and must stay, so a limit moves by a route's error."""
    distances = problem.distances
    ranges: list[Decimal | None] = []
    for vehicle, limit in zip(problem.exact_types, as_given(problem, "max_distance", favour), strict=True):
        if vehicle.max_distance is None:
            ranges.append(None)
            continue
        stops = problem.served_counts[-1]
        if vehicle.max_stops is not None:
            stops = min(stops, vehicle.max_stops)
        error = (stops + 1) * distances.error
        moved = math.floor((limit + error if favour else limit - error) * 10**distances.decimals)
        moved = max(moved, vehicle.max_distance) if favour else max(0, min(moved, vehicle.max_distance))
        if distances.decimals > distances.origin.decimals and moved % 10 == 0:
            moved += 1  # no length lies in between, and the unit of costs may rest on this decimal
        ranges.append(as_decimal(moved, distances.decimals))
    return ranges


def _with_bounded_durations(problem: Problem, upper: bool) -> Problem:
    """With an upper or a lower bound on each duration, to as many decimals as scaled times allow."""
    assert problem.times is not None
    durations: Distances = problem.times.durations.origin
    if isinstance(durations, Bound):
        durations = durations.rounded
    if not durations.error:
        return problem
    for decimals in range(MAX_DECIMALS, durations.decimals, -1):
        with suppress(InputError):
            return problem.replace(durations=Bound(durations, upper, decimals))
    return problem.replace(durations=Bound(durations, upper, durations.decimals))


def _to_millionths(figure: Fraction | None, upward: bool) -> Decimal | None:
    if figure is None:
        return None
    millionths = figure * 10**MAX_DECIMALS
    return as_decimal(math.ceil(millionths) if upward else math.floor(millionths), MAX_DECIMALS)
