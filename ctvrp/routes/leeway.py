"""A problem as it was given, where we hold it rounded.

Rounding that the user or a file's format asked for is part of the problem. All other rounding is ours: of
figures past 6 decimals, of times from a speed, and of distances at a default that nobody chose. It can
move a plan across a limit, and it changes costs a little. This module says by how much.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from ctvrp.errors import InputError
from ctvrp.problem import Problem, arguments_of, remembering
from ctvrp.quantities.distances.bounds import Bound
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.quantities.numbers import MAX_DECIMALS, ROUNDING_ERROR, as_decimal
from ctvrp.rules import LoadRule, Rule

Route = Sequence[int]

_LOADS = frozenset({"demands", "pickups", "capacity", "stock"})
_TIMES = frozenset({"service_times", "opens", "closes", "shift"})
_LIMITS = frozenset({"capacity", "stock", "closes", "shift"})
"""The figures that favour a plan when they are larger. The others do when they are smaller."""

_WRITTEN_DIGITS = 12
"""A figure with more digits than this was printed from a float, which is not exactly those digits."""
_FLOAT_NOISE = Fraction(1, 10**14)
"""As a share of such a figure."""


def rounded_limits(problem: Problem) -> list[str]:
    """Which of "loads" and "times" we rounded, so that a plan may lie on the wrong side of a limit."""
    kinds = []
    if not _LOADS.isdisjoint(problem.given):
        kinds.append("loads")
    times = problem.times if Rule.TIME in problem.rules else None
    if times is not None and (times.durations.error or not _TIMES.isdisjoint(problem.given)):
        kinds.append("times")
    return kinds


def loosened(problem: Problem) -> Problem:
    """The same costs, with each of our roundings taken in a plan's favour.

    It admits every plan that is valid on the given figures, and every plan of `problem`.
    """
    return _leaning(problem, favour=True)


def tightened(problem: Problem) -> Problem:
    """The same costs, with each of our roundings taken against a plan."""
    return _leaning(problem, favour=False)


def surely_fits(problem: Problem, routes: Sequence[Route]) -> bool:
    """Whether routes keep the rounded limits on the figures as given. They must have all their roads."""
    return _fits(problem, routes, favour=False)


def may_fit(problem: Problem, routes: Sequence[Route]) -> bool:
    """The same, with the benefit of the doubt where a given figure is known only within a range."""
    return _fits(problem, routes, favour=True)


def cost_error(problem: Problem, arcs: int) -> Fraction:
    """The most by which our rounding moves the cost of a plan with so many arcs, in scaled units."""
    error = arcs * problem.distances.error
    if "prizes" in problem.given:
        most_unserved = problem.n - 1 - problem.served_counts[0]
        error += most_unserved * ROUNDING_ERROR
    return error * int(10**problem.decimals)


def as_held(problem: Problem) -> Problem:
    """An equal problem whose rounding counts as the user's choice."""
    durations = problem.durations
    exact = problem.replace(
        distances=_as_chosen(problem.distances.origin),
        durations=None if durations is None else _as_chosen(durations),
    )
    return remembering(exact, problem.provenance, given={})


def _as_chosen(table: Distances) -> Distances:
    if isinstance(table, Coordinates):
        return Coordinates(table.written, table.metric, table.decimals)
    if isinstance(table, AtSpeed):
        return replace(table, approximate=False)
    return replace(table, error=Fraction(0)) if isinstance(table, Matrix) else table


def durations_of(problem: Problem) -> Distances | None:
    """Those of a problem, apart from any loosening. None where they are the distances."""
    durations = problem.durations
    if isinstance(durations, Bound):
        durations = durations.rounded
    distances = problem.distances.origin
    if isinstance(durations, Coordinates) and isinstance(distances, Coordinates):  # perhaps rounded otherwise
        same_points = (durations.written, durations.metric) == (distances.written, distances.metric)
        return None if same_points else durations
    return None if durations is distances else durations


def with_points(problem: Problem, points: Coordinates) -> Problem:
    """The problem with its distances computed another way. Durations that come from them follow."""
    durations = durations_of(problem)
    if isinstance(durations, AtSpeed):
        durations = durations.on(points)
    return remembering(problem.replace(distances=points, durations=durations), problem.provenance)


def _leaning(problem: Problem, favour: bool) -> Problem:
    kinds = rounded_limits(problem)
    if not kinds:
        return problem

    def column(key: str) -> list[Any]:
        upward = favour == (key in _LIMITS)
        return [_to_millionths(figure, upward) for figure in _figures(problem, key, favour)]

    changes: dict[str, Any] = {}
    given = dict(problem.given)
    if "loads" in kinds:
        changes["demands"] = column("demands")
        changes["pickups"] = column("pickups")
        changes["capacity"] = column("capacity")[0]
        changes["stock"] = column("stock")[0]
    if "times" in kinds:
        windows = zip(column("opens"), column("closes"), strict=True)
        changes["windows"] = [(opens if end is None else min(opens, end), end) for opens, end in windows]
        changes["service_times"] = column("service_times")
        changes["shift"] = _leaning_shift(problem, column("shift")[0], favour)
        given.setdefault("shift", tuple(_held(problem, "shift")))
    leaning = problem.replace(**changes)
    if "times" in kinds:
        leaning = _with_bounded_durations(leaning, upper=not favour)
    return remembering(leaning, problem.provenance, given)


def _leaning_shift(problem: Problem, shift: Decimal | None, favour: bool) -> Decimal | None:
    """The shift counts from the depot's opening. If that moves, the shift makes up for it."""
    if shift is None or "opens" not in problem.given:
        return shift
    step = as_decimal(2, MAX_DECIMALS)
    return shift + step if favour else max(shift - step, Decimal(0))


def _with_bounded_durations(problem: Problem, upper: bool) -> Problem:
    """They get as many decimals as the limit on scaled times allows."""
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


def _figures(problem: Problem, key: str, favour: bool) -> list[Any]:
    """Those under a key of `Problem.given` as fractions, with any noise for a plan or against it."""
    if key not in problem.given:
        return [None if figure is None else Fraction(figure) for figure in _held(problem, key)]
    noise = _FLOAT_NOISE if favour == (key in _LIMITS) else -_FLOAT_NOISE
    figures: list[Fraction | None] = []
    for figure in problem.given[key]:
        if figure is None:
            figures.append(None)
        elif len(Decimal(figure).normalize().as_tuple().digits) > _WRITTEN_DIGITS:
            figures.append(Fraction(figure) * (1 + noise))
        else:
            figures.append(Fraction(figure))
    return figures


def _held(problem: Problem, key: str) -> list[Any]:
    """The figures that were not rounded, in the shape of `Problem.given`."""
    arguments = arguments_of(problem)
    if key in ("opens", "closes"):
        windows = arguments.get("windows", [(0, None)] * problem.n)
        return [opens if key == "opens" else closes for opens, closes in windows]
    if key == "service_times":
        return list(arguments.get(key, [0] * problem.n))
    if key in ("demands", "pickups"):
        return list(arguments[key] or arguments["demands"])
    return [arguments[key]]


def _fits(problem: Problem, routes: Sequence[Route], favour: bool) -> bool:
    kinds = rounded_limits(problem)
    if "loads" in kinds and not _loads_fit(problem, routes, favour):
        return False
    return "times" not in kinds or _on_time(problem, routes, favour)


def _loads_fit(problem: Problem, routes: Sequence[Route], favour: bool) -> bool:
    deliveries = _figures(problem, "demands", favour)
    pickups = _figures(problem, "pickups", favour)
    (capacity,) = _figures(problem, "capacity", favour)
    (stock,) = _figures(problem, "stock", favour)
    for route in routes:
        leaving = sum(deliveries[node] for node in route)
        on_board = list(accumulate((pickups[node] - deliveries[node] for node in route), initial=leaving))
        limited = on_board if problem.load_rule is LoadRule.ON_BOARD else [on_board[0], on_board[-1]]
        if max(limited) > capacity:
            return False
    return stock is None or sum(deliveries[node] for route in routes for node in route) <= stock


def _on_time(problem: Problem, routes: Sequence[Route], favour: bool) -> bool:
    assert problem.times is not None
    durations = problem.times.durations
    service = _figures(problem, "service_times", favour)
    opens = _figures(problem, "opens", favour)
    closes = _figures(problem, "closes", favour)
    (shift,) = _figures(problem, "shift", favour)
    shift_starts = _figures(problem, "opens", not favour)[0]
    for route in routes:
        time = opens[0]
        for start, end in pairwise((0, *route, 0)):
            least, most = durations.span(start, end)
            time += (least if favour else most) * durations.span_unit
            if closes[end] is not None and time > closes[end]:
                return False
            time = max(time, opens[end]) + service[end]
        if shift is not None and time > shift_starts + shift:
            return False
    return True
