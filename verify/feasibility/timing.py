"""The rules of time: windows, the closing of depots, a type's own hours and the shift."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise

from ctvrp.quantities.times import Times
from ctvrp.report.units import duration_text, overrun, time_text
from ctvrp.rules import Departure, Rule
from verify.feasibility.tours import Tour
from verify.feasibility.violations import Violation, name


def broken_times(tour: Tour, times: Times) -> Iterator[Violation]:
    """Of a route that has a stop, and all its roads.

    Windows and closings are judged at the earliest departure, since leaving later cures no lateness.
    """
    earliest = max(tour.vehicle.opens, times.opens[tour.vehicle.start])
    starts = _starts(tour, times, earliest)
    yield from _departure(tour, times, earliest)
    yield from _windows(tour, times, starts[1:-1])
    yield from _closing(tour, times, starts[-1])
    leaves = earliest
    if tour.problem.departure is Departure.FREE:
        leaves = max(earliest, _latest_departure(tour, times, starts[-1]))
    yield from _shift(tour, times, _starts(tour, times, leaves)[-1] - leaves)


def _legs(tour: Tour, times: Times) -> list[int]:
    """From leaving, or the start of each service, to the next arrival. An open route ends with a service."""
    legs = [times.service[i] + times.durations.between(i, j) for i, j in pairwise(tour.walk)]
    return legs if tour.vehicle.end is not None else [*legs, times.service[tour.stops[-1]]]


def _starts(tour: Tour, times: Times, leaves: int) -> list[int]:
    """When the vehicle leaves, starts each service, and has ended.

    Each is the time that it would take with no waiting, plus the longest delay that an opening has forced.
    """
    busy = list(accumulate(_legs(tour, times), initial=0))
    openings = [leaves, *(times.opens[node] for node in tour.stops), 0]
    delays = accumulate((opens - time for opens, time in zip(openings, busy, strict=True)), max)
    return [time + delay for time, delay in zip(busy, delays, strict=True)]


def _latest_departure(tour: Tour, times: Times, ended: int) -> int:
    """The latest departure that is late nowhere, and still ends at `ended`. It gives the shortest day."""
    latest = ended
    for node, leg in reversed(list(zip(tour.walk, _legs(tour, times), strict=False))):
        closes = times.closes[node]
        latest = latest - leg if closes is None else min(latest - leg, closes)
    return latest


def _departure(tour: Tour, times: Times, earliest: int) -> Iterator[Violation]:
    """The start depot is still open when the vehicle may leave."""
    problem = tour.problem
    if (closes := times.closes[tour.vehicle.start]) is not None and earliest > closes:
        at, limit = overrun(time_text, problem, earliest, closes)
        depot = name(problem, tour.vehicle.start)
        message = f"{tour.title} cannot leave before {at}, and {depot} closes at {limit}."
        yield Violation("closing", None, message, Rule.HOURS)


def _windows(tour: Tour, times: Times, starts: list[int]) -> Iterator[Violation]:
    """Each service starts by the time that its customer closes."""
    problem = tour.problem
    for node, start in zip(tour.stops, starts, strict=True):
        if node >= problem.depots and (closes := times.closes[node]) is not None and start > closes:
            at, limit = overrun(time_text, problem, start, closes)
            late = duration_text(problem, start - closes)
            message = (
                f"{tour.title} reaches {name(problem, node)} at {at}, {late} after it closes at {limit}."
            )
            yield Violation("window", None, message, Rule.TIME)


def _closing(tour: Tour, times: Times, ended: int) -> Iterator[Violation]:
    """The route has ended before its end depot closes, and within its type's hours."""
    problem = tour.problem
    end = tour.vehicle.end
    limits = [(tour.vehicle.closes, "its vehicle's hours end", Rule.HOURS)]
    if end is not None:
        limits.insert(0, (times.closes[end], f"{name(problem, end)} closes", Rule.TIME))
    for closes, what, rule in limits:
        if closes is not None and ended > closes:
            at, limit = overrun(time_text, problem, ended, closes)
            late = duration_text(problem, ended - closes)
            yield Violation("closing", None, f"{_ends(tour)} at {at}, {late} after {what} at {limit}.", rule)


def _shift(tour: Tour, times: Times, day: int) -> Iterator[Violation]:
    problem = tour.problem
    if (shift := tour.vehicle.shift) is not None and day > shift:
        took, limit = overrun(duration_text, problem, day, shift)
        over = duration_text(problem, day - shift)
        message = f"{_ends(tour)} after {took}, which is {over} more than the shift of {limit}."
        yield Violation("shift", None, message, Rule.TIME if shift == times.shift else Rule.HOURS)


def _ends(tour: Tour) -> str:
    verb = "is done with" if tour.vehicle.end is None else "is back from"
    return f"{tour.title} {verb} {name(tour.problem, tour.stops[-1])}"
