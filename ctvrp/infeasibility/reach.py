"""Customers that a vehicle type lacks the roads, the range or the time to serve.

A detour may beat the direct road, so the bounds are those of shortest paths.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ctvrp.infeasibility.roads import ENDLESS, MOST_NODES, driving_times, earliest_arrivals, road_lengths
from ctvrp.problem import Problem
from ctvrp.report.display import plain
from ctvrp.report.units import duration_text, length_text, overrun, time_text
from ctvrp.routes.breaches import road_breaches
from ctvrp.routes.journey import earliest_departure, latest_end, missing_road, timetable
from ctvrp.rules import Departure

if TYPE_CHECKING:
    from ctvrp.infeasibility.roads import Table

_SHIFT_ENDS = "the shift ends"


class Reach:
    """Finds the obstacles of each type. Types with the same depots, range and hours share one answer."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._zeros = (0,) * problem.n
        self._known: dict[tuple[object, ...], dict[int, str]] = {}

    def obstacles(self, vehicle_type: int) -> dict[int, str]:
        """The customers that the type cannot reach, each with the reason as a clause."""
        vehicle = self._problem.exact_types[vehicle_type]
        key = (vehicle.start, vehicle.end, vehicle.max_distance, vehicle.opens, vehicle.closes, vehicle.shift)
        if key not in self._known:
            self._known[key] = self._find(vehicle_type)
        return self._known[key]

    def _find(self, vehicle_type: int) -> dict[int, str]:
        problem = self._problem
        if reason := self._cannot_leave(vehicle_type):
            return dict.fromkeys(problem.customers, reason)
        if problem.n > MOST_NODES:
            return {}
        doubtful = [node for node in problem.customers if any(road_breaches(problem, [node], vehicle_type))]
        if not doubtful:
            return {}
        return self._too_late(vehicle_type, doubtful) | self._too_far(vehicle_type, doubtful)

    @cached_property
    def _lengths(self) -> Table:
        return road_lengths(self._problem)

    @cached_property
    def _durations(self) -> Table:
        return driving_times(self._problem)

    def _ways_out(self, table: Table, vehicle_type: int, service: tuple[int, ...]) -> list[int]:
        """The shortest path from the start depot to each node, without waiting."""
        start = self._problem.exact_types[vehicle_type].start
        return earliest_arrivals(table, self._problem.depots, start, 0, self._zeros, service)

    def _ways_back(self, table: Table, vehicle_type: int, service: tuple[int, ...]) -> list[int]:
        """The shortest path from each node, once it is served, to the end of a route."""
        end = self._problem.exact_types[vehicle_type].end
        if end is None:
            return list(self._zeros)
        return earliest_arrivals(table.T, self._problem.depots, end, 0, self._zeros, service)

    def _depot(self, depot: int | None) -> str:
        assert depot is not None
        return "the depot" if self._problem.depots == 1 else f"depot {plain(self._problem.labels[depot])}"

    def _cannot_leave(self, vehicle_type: int) -> str | None:
        problem = self._problem
        start = problem.exact_types[vehicle_type].start
        if problem.times is None:
            return None
        closes = problem.times.closes[start]
        leaves = earliest_departure(problem, vehicle_type)
        if closes is None or leaves <= closes:
            return None
        earliest, closing = overrun(time_text, problem, leaves, closes)
        return f"no vehicle may leave before {earliest} and {self._depot(start)} closes at {closing}"

    def _too_far(self, vehicle_type: int, nodes: list[int]) -> dict[int, str]:
        problem = self._problem
        vehicle = problem.exact_types[vehicle_type]
        if problem.distances.complete and vehicle.max_distance is None:
            return {}
        out = self._ways_out(self._lengths, vehicle_type, self._zeros)
        back = self._ways_back(self._lengths, vehicle_type, self._zeros)
        reasons = {}
        for node in nodes:
            if out[node] == ENDLESS:
                reasons[node] = f"no road leads there from {self._depot(vehicle.start)}"
            elif back[node] == ENDLESS:
                reasons[node] = f"no road leads back from there to {self._depot(vehicle.end)}"
            elif vehicle.max_distance is not None and out[node] + back[node] > vehicle.max_distance:
                least = length_text(problem, out[node] + back[node])
                limit = length_text(problem, vehicle.max_distance)
                reasons[node] = f"a route that serves it is at least {least} long and the limit is {limit}"
        return reasons

    def _too_late(self, vehicle_type: int, nodes: list[int]) -> dict[int, str]:
        problem = self._problem
        if (times := problem.times) is None:
            return {}
        start = problem.exact_types[vehicle_type].start
        leaves = earliest_departure(problem, vehicle_type)
        arrivals = earliest_arrivals(
            self._durations, problem.depots, start, leaves, times.opens, times.service
        )
        back = self._ways_back(self._durations, vehicle_type, times.service)
        out = self._ways_out(self._durations, vehicle_type, times.service)
        reasons = {}
        for node in nodes:
            if ENDLESS in (arrivals[node], back[node]):
                continue
            reason = self._missed_closing(vehicle_type, node, arrivals[node], back[node])
            if reason is None:
                shortest_day = out[node] + times.service[node] + back[node]
                reason = self._over_shift(vehicle_type, node, shortest_day)
            if reason is not None:
                reasons[node] = reason
        return reasons

    def _missed_closing(self, vehicle_type: int, node: int, arrives: int, way_back: int) -> str | None:
        """The reason, if the earliest arrival misses the window, or the quickest way back the deadline."""
        problem = self._problem
        times = problem.times
        assert times is not None
        if (closes := times.closes[node]) is not None and arrives > closes:
            earliest, closing = overrun(time_text, problem, arrives, closes)
            return f"no vehicle can be there before {earliest} and it closes at {closing}"
        deadline = self._deadline(vehicle_type)
        if deadline is None:
            return None
        limit, ending = deadline
        ends = max(arrives, times.opens[node]) + times.service[node] + way_back
        if ends <= limit:
            return None
        waits = times.opens[node] > arrives
        if ending == _SHIFT_ENDS and not waits:
            return self._over_shift(vehicle_type, node, ends - earliest_departure(problem, vehicle_type))
        opening = f"it opens at {time_text(problem, times.opens[node])}, so " if waits else ""
        earliest, closing = overrun(time_text, problem, ends, limit)
        done = "finish" if problem.exact_types[vehicle_type].end is None else "be back"
        return f"{opening}no vehicle can {done} before {earliest} and {ending} at {closing}"

    def _deadline(self, vehicle_type: int) -> tuple[int, str] | None:
        """The time by which a route has ended, with a clause on what sets it."""
        problem = self._problem
        vehicle = problem.exact_types[vehicle_type]
        closing = latest_end(problem, vehicle_type)
        if vehicle.shift is not None and problem.departure is Departure.OPENING:
            shift_ends = earliest_departure(problem, vehicle_type) + vehicle.shift
            if closing is None or shift_ends < closing:
                return shift_ends, _SHIFT_ENDS
        if closing is None:
            return None
        if closing == vehicle.closes:
            return closing, "the working hours end"
        return closing, f"{self._depot(vehicle.end)} closes"

    def _over_shift(self, vehicle_type: int, node: int, least: int) -> str | None:
        """The reason, if the shift is under `least`, a lower bound on any route that serves the node."""
        problem = self._problem
        vehicle = problem.exact_types[vehicle_type]
        if vehicle.shift is None or least <= vehicle.shift:
            return None
        direct = False
        if not missing_road(problem, [node], vehicle_type):
            calls = timetable(problem, [node], vehicle_type)
            direct = calls[-1].leaves - calls[0].leaves == least
        taken, shift = overrun(duration_text, problem, least, vehicle.shift)
        trip = "the round trip" if vehicle.end == vehicle.start else "the trip"
        return f"{trip} takes {'' if direct else 'at least '}{taken} and the shift is {shift}"
