"""Durations, service times, windows, hours and shifts that the hidden plan just keeps."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from hypothesis import strategies as st

from ctvrp.quantities.numbers import MAX_DISTANCE, as_decimal
from ctvrp.rules import Departure, Rule
from verify.file_formats import FileFormat
from verify.strategies.hidden import HiddenPlan, Keywords, Route, Rows
from verify.strategies.numbers import Scale, draw_scale, one_in, take_shortcuts

_LIMITS = (
    *("shift", "windows", "closing", "windows"),
    *("windows closing", "windows shift", "windows closing shift"),
)
"""The mixes of limits that are drawn. Each names those that a problem has."""
_LIMITS_IF_FREE = ("windows shift", "windows closing shift")
"""A free departure matters only where there is a shift, and waiting that it can save."""


class _Window(NamedTuple):
    """What is drawn for a customer's window before the hidden plan's arrival there is known."""

    opening: int
    """Which of these it is: time 0, `offset` before the arrival, the arrival, or `offset` after it."""
    offset: int
    endless: bool
    leeway: int
    """By how much it closes after the service starts."""


class _Day(NamedTuple):
    """When a hidden route leaves, and when it has ended."""

    route: Route
    leaves: int
    ends: int


def draw_times(plan: HiddenPlan) -> Keywords:
    """The problem's keywords. The types' own hours go into `plan.types`."""
    scale = plan.sketch.length
    rows = plan.rows
    keywords = Keywords()
    if plan.in_own_format and one_in(plan.draw, 2):
        scale, rows = _durations(plan)
        keywords["durations"] = plan.table(rows, scale.decimals)
    if plan.draw_extra_decimals(scale):
        scale = scale._replace(decimals=scale.decimals + 1)
        rows = [[10 * time for time in row] for row in rows]
    return keywords | _Timetable(plan, scale._replace(least=0), rows).keywords()


def _durations(plan: HiddenPlan) -> tuple[Scale, Rows]:
    """They have nothing to do with the distances, and may differ by direction where those do not."""
    allowed = plan.sketch.allowed
    scale = draw_scale(plan.draw, allowed, allowed.zero_distances, (9, 2, 30))
    directed = one_in(plan.draw, 2)
    times = plan.by_road(lambda: scale.draw(plan.draw))
    rows = [[times.get((i, j) if directed or i < j else (j, i), 0) for j in plan.nodes] for i in plan.nodes]
    if not allowed.non_metric:
        take_shortcuts(rows)
    return scale, rows


class _Timetable:
    """Draws the times along the hidden plan. `rows` are the durations, and `scale` is that of all times."""

    def __init__(self, plan: HiddenPlan, scale: Scale, rows: Rows) -> None:
        draw = plan.draw
        self.plan = plan
        self.draw = draw
        self.scale = scale
        self.rows = rows
        self.free = Rule.FREE_DEPARTURE in plan.rules
        self.as_solomon = plan.sketch.allowed.file_format is FileFormat.SOLOMON
        """Every window then closes, the depot opens at 0, and there is no shift."""
        limits = draw(st.sampled_from(_LIMITS_IF_FREE if self.free else _LIMITS))
        self.limits = ["windows", "closing"] if self.as_solomon else limits.split()
        unloading = one_in(draw, 2)
        self.too_tight = plan.draw_too_tight()
        self.leeway_factor = draw(st.sampled_from([0, 1, 1, 3]))
        self.service = plan.by_customer(lambda: scale.draw(draw) // 2 if unloading else 0)
        self.opens = [self._opening() if node in plan.depots else 0 for node in plan.nodes]
        self.closes: list[int | None] = [None] * len(plan.nodes)
        self.windows = plan.by_node(
            lambda: _Window(draw(st.integers(0, 3)), scale.draw(draw), one_in(draw, 4), self._leeway())
        )
        self.type_opens = [self._opening() if Rule.HOURS in plan.rules else 0 for _ in plan.types]

    def keywords(self) -> Keywords:
        plan = self.plan
        days = [self._drive(route) for route in plan.routes]
        if left_out := [node for node in plan.customers if node not in plan.served]:
            self._drive(plan.route(left_out, 0))  # they get windows too, but may be back too late
        if "closing" in self.limits:
            for depot in plan.depots:
                self.closes[depot] = self._closing(depot, days)
        shift = self._shift(days) if "shift" in self.limits else None
        if Rule.HOURS in plan.rules:
            for position in plan.some_of(len(plan.types)):
                own_days = [day for day in days if day.route.type == position]
                plan.types[position] |= self._hours(self.type_opens[position], own_days or days[:1])
            for vehicle, opens in zip(plan.types, self.type_opens, strict=True):
                vehicle.setdefault("window", (self._plain(opens), None))
        return {
            "service_times": list(map(self._plain, self.service)),
            "windows": list(zip(map(self._plain, self.opens), map(self._plain, self.closes), strict=True)),
            "shift": self._plain(shift),
            "departure": Departure.FREE if self.free else Departure.OPENING,
        }

    def _drive(self, route: Route) -> _Day:
        """Follow the route, and give each stop a window around its arrival."""
        leaves = max(self.opens[route.start], self.type_opens[route.type])
        if self.free:
            leaves += self.scale.draw(self.draw)
        clock = leaves
        for before, node in route.legs:
            clock += self.rows[before][node]
            opening, offset, endless, leeway = self.windows[node]
            if "windows" in self.limits and node in self.plan.customers:
                opens = min(MAX_DISTANCE, (0, max(0, clock - offset), clock, clock + offset)[opening])
                clock = max(clock, opens)
                self.opens[node] = opens
                self.closes[node] = None if endless and not self.as_solomon else max(opens, clock + leeway)
            clock += self.service[node]
        return _Day(route, leaves, clock)

    def _closing(self, depot: int, days: list[_Day]) -> int:
        """Where no route ends, a depot may close as soon as its last vehicle has left."""
        departures = [day.leaves for day in days if day.route.start == depot]
        returns = [day.ends for day in days if day.route.end == depot]
        return max(self.opens[depot], max([0, *departures, *returns]) + self._leeway())

    def _shift(self, days: Iterable[_Day]) -> int:
        return max(0, max(day.ends - day.leaves for day in days) + self._leeway())

    def _hours(self, opens: int, days: list[_Day]) -> Keywords:
        """A type's closing time, its shift, or both. Or it is let off the problem's shift."""
        limits = self.draw(st.sampled_from(["closing", "shift", "closing shift", "closing", "shift", "none"]))
        closes = max(opens, max(day.ends for day in days) + self._leeway()) if "closing" in limits else None
        shift = self._plain(self._shift(days)) if "shift" in limits else None
        window = (self._plain(opens), self._plain(closes))
        return {"window": window, "shift": math.inf if limits == "none" else shift}

    def _opening(self) -> int:
        return self.scale.draw(self.draw) if one_in(self.draw, 2) and not self.as_solomon else 0

    def _leeway(self) -> int:
        """By how much a limit exceeds what the hidden plan needs. With -1 it forbids that plan."""
        kind = self.draw(st.integers(0, 3))
        spare = self.scale.draw(self.draw)
        tightest = -1 if self.too_tight else 0
        return (0, tightest, min(spare, 1), self.leeway_factor * spare)[kind]

    def _plain(self, time: int | None) -> Decimal | None:
        return None if time is None or time > MAX_DISTANCE else as_decimal(time, self.scale.decimals)
