"""Whether a plan keeps its limits on the figures as they were given, worked out in fractions."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from ctvrp.problem import Problem
from ctvrp.quantities.distances.source import Distances
from ctvrp.routes.leeway.given import TIMES, as_given, rounded_kinds, rounded_limits
from ctvrp.routes.leeway.legs import Route, Types, driven_by, legs_of
from ctvrp.rules import Departure, LoadRule


def surely_fits(problem: Problem, routes: Sequence[Route], types: Types = None) -> bool:
    """Whether routes keep the rounded limits on the figures as given. They must have all their roads."""
    return _fits(problem, list(driven_by(routes, types)), favour=False)


def may_fit(problem: Problem, routes: Sequence[Route], types: Types = None) -> bool:
    """The same, with the benefit of the doubt where a given figure is known only within a range."""
    return _fits(problem, list(driven_by(routes, types)), favour=True)


def _fits(problem: Problem, driven: list[tuple[Route, int]], favour: bool) -> bool:
    rounded = rounded_limits(problem)
    if not all(_loads_fit(problem, driven, kind, favour) for kind in rounded_kinds(problem)):
        return False
    if "distances" in rounded and not _in_range(problem, driven, favour):
        return False
    return "times" not in rounded or _on_time(problem, driven, favour)


def _loads_fit(problem: Problem, driven: list[tuple[Route, int]], kind: int, favour: bool) -> bool:
    deliveries = as_given(problem, "demands", favour, kind)
    pickups = as_given(problem, "pickups", favour, kind)
    capacities = as_given(problem, "capacity", favour, kind)
    (stock,) = as_given(problem, "stock", favour, kind)
    for route, position in driven:
        leaving = sum(deliveries[node] for node in route)
        on_board = list(accumulate((pickups[node] - deliveries[node] for node in route), initial=leaving))
        limited = on_board if problem.load_rule is LoadRule.ON_BOARD else [on_board[0], on_board[-1]]
        if max(limited) > capacities[position]:
            return False
    return stock is None or sum(deliveries[node] for route, _ in driven for node in route) <= stock


def _length_as_given(table: Distances, leg: tuple[int, int], favour: bool) -> Fraction:
    least, most = table.span(*leg)
    return (least if favour else most) * table.span_unit


def _in_range(problem: Problem, driven: list[tuple[Route, int]], favour: bool) -> bool:
    limits = as_given(problem, "max_distance", favour)
    for route, position in driven:
        legs = legs_of(problem.exact_types[position], route)
        limit = limits[position]
        if limit is None:
            continue
        if sum(_length_as_given(problem.distances, leg, favour) for leg in legs) > limit:
            return False
    return True


def _on_time(problem: Problem, driven: list[tuple[Route, int]], favour: bool) -> bool:
    assert problem.times is not None
    figures = {key: as_given(problem, key, favour) for key in TIMES}
    opens = figures["opens"]
    closes = [math.inf if time is None else time for time in figures["closes"]]
    # An early opening helps a route, but its shift then starts early too.
    other_opens = as_given(problem, "opens", not favour)
    other_type_opens = as_given(problem, "type_opens", not favour)
    for route, position in driven:
        vehicle = problem.exact_types[position]
        time = max(opens[vehicle.start], figures["type_opens"][position])
        if time > closes[vehicle.start]:
            return False
        busy = Fraction(0)
        latest_departure = closes[vehicle.start]
        for leg in legs_of(vehicle, route):
            node = leg[1]
            driving = _length_as_given(problem.times.durations, leg, favour)
            time += driving
            busy += driving
            if time > closes[node]:
                return False
            latest_departure = min(latest_departure, closes[node] - busy)
            if node >= problem.depots:
                time = max(time, opens[node]) + figures["service_times"][node]
                busy += figures["service_times"][node]
        day = time - max(other_opens[vehicle.start], other_type_opens[position])
        if problem.departure is Departure.FREE:
            day = max(busy, time - latest_departure)
        own_closing = figures["type_closes"][position]
        own_shift = figures["type_shift"][position]
        shift = figures["shift"][0] if own_shift is None else own_shift
        if own_closing is not None and time > own_closing:
            return False
        if vehicle.shift is not None and day > shift:
            return False
    return True
