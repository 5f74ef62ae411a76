"""Lengths, costs and times for people: in kilometres and hours where their unit is known, and else bare."""

from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal, show
from ctvrp.rules import Rule

_SECONDS = {"s": 1, "min": 60, "h": 3600}


def length_unit(problem: Problem) -> str | None:
    """The unit of `length_figure`. Metres are shown as kilometres."""
    return "km" if problem.distances.unit == "m" else problem.distances.unit


def length_figure(problem: Problem, length: int) -> Decimal:
    """A scaled distance in `length_unit`, exactly."""
    in_metres = problem.distances.unit == "m"
    return as_decimal(length, problem.distances.decimals + (3 if in_metres else 0))


def length_text(problem: Problem, length: int, brief: bool = False) -> str:
    """A scaled distance, with its unit if that is known. A `brief` one in km or miles has one decimal."""
    return _with_unit(length_figure(problem, length), length_unit(problem), brief)


def cost_unit(problem: Problem) -> str | None:
    """The unit of `cost_figure`. Costs and prizes are lengths, unless vehicles have costs of their own."""
    return None if Rule.COSTS in problem.rules else length_unit(problem)


def cost_figure(problem: Problem, cost: int) -> Decimal:
    """A scaled cost or prize in `cost_unit`, exactly."""
    in_metres = problem.distances.unit == "m" and cost_unit(problem) is not None
    return as_decimal(cost, problem.decimals + (3 if in_metres else 0))


def cost_text(problem: Problem, cost: int, brief: bool = False) -> str:
    """A scaled cost or prize, as `length_text` gives a distance. `brief` money has at most two decimals."""
    figure = cost_figure(problem, cost)
    if brief and Rule.COSTS in problem.rules and int(figure.as_tuple().exponent) < -2:
        figure = figure.quantize(Decimal("0.01"), ROUND_HALF_UP)
    return _with_unit(figure, cost_unit(problem), brief)


def _with_unit(figure: Decimal, unit: str | None, brief: bool) -> str:
    if brief and unit and int(figure.as_tuple().exponent) < -1:
        figure = figure.quantize(Decimal("0.1"), ROUND_HALF_UP)
    return f"{figure:f} {unit or ''}".rstrip()


def in_seconds(problem: Problem, time: int) -> Decimal | None:
    """A scaled time in seconds; None where the unit of time is not known."""
    times = problem.times
    if times is None or times.durations.unit not in _SECONDS:
        return None
    return as_decimal(time * _SECONDS[times.durations.unit], times.decimals)


def by_the_clock(problem: Problem) -> bool:
    """Whether moments are times of day: there are windows, in a known unit. Else they count from leaving."""
    times = problem.times
    if times is None or times.durations.unit not in _SECONDS:
        return False
    own_hours = any(vehicle.opens or vehicle.closes is not None for vehicle in problem.exact_types)
    return own_hours or any(times.opens) or times.closes.count(None) < problem.n


def duration_text(problem: Problem, duration: int, precise: bool = False) -> str:
    """A scaled span of time, such as "9 h 10 min". Seconds are cut off unless it is to be `precise`."""
    assert problem.times is not None
    if (seconds := in_seconds(problem, duration)) is None:
        return show(duration, problem.times.decimals)
    hours, minutes = divmod(int(seconds // 60), 60)
    rest = (seconds % 60).normalize() if precise or seconds < 60 else 0
    parts = [(hours, f"{hours} h"), (minutes, f"{minutes} min"), (rest, f"{rest:f} s")]
    return " ".join(text for amount, text in parts if amount) or "0 min"


def time_text(problem: Problem, moment: int, precise: bool = False) -> str:
    """A scaled moment: "09:30" by the clock, and otherwise the time since the vehicles left."""
    seconds = in_seconds(problem, moment)
    if seconds is None or not by_the_clock(problem):
        return duration_text(problem, moment, precise)
    hours, minutes = divmod(int(seconds // 60), 60)
    rest = (seconds % 60).normalize()
    clock = f"{hours:02}:{minutes:02}"
    if not precise or not rest:
        return clock
    return f"{clock}:0{rest:f}" if rest < 10 else f"{clock}:{rest:f}"


def hours_text(problem: Problem, opens: int, closes: int | None) -> str:
    """A scaled window, such as "09:00 to 12:30"; empty for one that is always open."""
    start = time_text(problem, opens, precise=True)
    if closes is None:
        return f"from {start}" if opens else ""
    end = time_text(problem, closes, precise=True)
    return f"{start} to {end}" if opens else f"until {end}"


def overrun(
    text: Callable[[Problem, int, bool], str], problem: Problem, actual: int, limit: int
) -> tuple[str, str]:
    """A time and the limit that it passes, as `text` writes them. Seconds are shown if only they differ."""
    same_minute = text(problem, actual, False) == text(problem, limit, False)
    return text(problem, actual, same_minute), text(problem, limit, True)
