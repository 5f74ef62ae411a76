"""Which of a problem's figures we rounded, and what they were before."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ctvrp.problem import Problem
from ctvrp.quantities.loads import key_of_kind
from ctvrp.quantities.numbers import as_decimal, is_endless
from ctvrp.rules import Rule

_LOADS = ("demands", "pickups", "capacity", "stock")
TIMES = frozenset({"service_times", "opens", "closes", "shift", "type_opens", "type_closes", "type_shift"})
_LIMITS = frozenset({"capacity", "stock", "closes", "shift", "type_closes", "type_shift", "max_distance"})
"""The figures that favour a plan when they are larger. The others do when they are smaller."""

_WRITTEN_DIGITS = 12
"""A figure with more digits than this was printed from a float, which is not exactly those digits."""
_FLOAT_NOISE = Fraction(1, 10**14)
"""As a share of such a figure."""


def rounded_limits(problem: Problem) -> list[str]:
    """Which of "loads", "times" and "distances" we rounded where that may move a plan across a limit."""
    kinds = []
    rules = problem.rules
    if rounded_kinds(problem):
        kinds.append("loads")
    times = problem.times if Rule.TIME in rules else None
    if times is not None and (times.durations.error or not TIMES.isdisjoint(problem.given)):
        kinds.append("times")
    if Rule.MAX_DISTANCE in rules and (problem.distances.error or "max_distance" in problem.given):
        kinds.append("distances")
    return kinds


def rounded_kinds(problem: Problem) -> list[int]:
    """The kinds of load of which we rounded a figure."""
    kinds = range(len(problem.load_kinds))
    return [kind for kind in kinds if any(key_of_kind(key, kind) in problem.given for key in _LOADS)]


def moves_up(key: str, favour: bool) -> bool:
    """Whether the figures under a key grow when they are moved in a plan's `favour`, or against it."""
    return favour if key in _LIMITS else not favour


def as_given(problem: Problem, key: str, favour: bool, kind: int = 0) -> list[Any]:
    """The figures under a key of `Problem.given`, as fractions.

    One that was printed from a float is moved by its possible error: in a plan's `favour`, or against it.
    """
    given = problem.given.get(key_of_kind(key, kind))
    if given is None:
        return [None if figure is None else Fraction(figure) for figure in held_figures(problem, key, kind)]
    noise = _FLOAT_NOISE if moves_up(key, favour) else -_FLOAT_NOISE
    figures: list[Fraction | None] = []
    for figure in given:
        if figure is None:
            figures.append(None)
        elif len(Decimal(figure).normalize().as_tuple().digits) > _WRITTEN_DIGITS:
            figures.append(Fraction(figure) * (1 + noise))
        else:
            figures.append(Fraction(figure))
    return figures


def held_figures(problem: Problem, key: str, kind: int = 0) -> list[Any]:
    """The figures as the problem holds them, in the shape of `Problem.given`."""
    if key in _LOADS:
        loads = problem.load_kinds[kind]
        columns: dict[str, Sequence[int | None]] = {
            "demands": loads.deliveries,
            "pickups": loads.pickups,
            "capacity": loads.capacities,
            "stock": [loads.stock],
        }
        return [None if load is None else loads.exactly(load) for load in columns[key]]
    if key == "max_distance":
        return _unscaled(
            [vehicle.max_distance for vehicle in problem.exact_types], problem.distances.decimals
        )
    times = problem.times
    assert times is not None
    own_shifts = [
        None if is_endless(checked.shift) else exact.shift
        for checked, exact in zip(problem.checked_types, problem.exact_types, strict=True)
    ]
    scaled: dict[str, Sequence[int | None]] = {
        "service_times": times.service,
        "opens": times.opens,
        "closes": times.closes,
        "shift": [times.shift],
        "type_opens": [vehicle.opens for vehicle in problem.exact_types],
        "type_closes": [vehicle.closes for vehicle in problem.exact_types],
        "type_shift": own_shifts,
    }
    return _unscaled(scaled[key], times.decimals)


def _unscaled(values: Sequence[int | None], decimals: int) -> list[Decimal | None]:
    return [None if value is None else as_decimal(value, decimals) for value in values]
