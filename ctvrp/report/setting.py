"""A problem's depots, fleet and rules in plain words, for the terminal, the workbook and the map."""

from collections.abc import Iterator

from ctvrp.problem import Problem
from ctvrp.quantities.times import Times
from ctvrp.report.display import counted
from ctvrp.report.summary import objective_name
from ctvrp.report.units import cost_text, duration_text, hours_text
from ctvrp.report.vehicles import type_lines
from ctvrp.report.wording import amount_text, fleet_text, names, of_kind, served_text
from ctvrp.rules import Departure, Rule

_MOST_NAMES = 20


def setting_lines(problem: Problem) -> Iterator[tuple[str, str]]:
    """A heading and a phrase for all that a plan had to keep to."""
    if problem.depots == 1:
        yield "Depot", problem.labels[0]
    else:
        yield "Depots", names(problem, range(problem.depots), _MOST_NAMES)
    yield "To serve", served_text(problem)
    yield "Fleet", fleet_text(problem)
    yield from type_lines(problem)
    metric = getattr(problem.distances.origin, "metric", None)
    yield "Distances", "from a table" if metric is None else f"from the coordinates ({metric}), not by road"
    yield from rule_lines(problem)


def rule_lines(problem: Problem) -> Iterator[tuple[str, str]]:
    """A heading and a phrase for each rule in force, and for times that only tell when vehicles arrive.

    The rules of one vehicle type are in `type_lines`.
    """
    rules = problem.rules
    if Rule.ONE_WAY in rules:
        yield "One-way", "distances differ by direction"
    if Rule.MISSING_ROADS in rules:
        missing = int((problem.distances.array() < 0).sum())
        yield "Missing roads", f"{missing:,} of {problem.n * (problem.n - 1):,}, counting each direction"
    if problem.required:
        yield "Must serve", names(problem, problem.required, _MOST_NAMES)
    for kind, load in enumerate(problem.load_kinds):
        if load.stock is not None:
            yield f"Stock{of_kind(problem, kind)}", amount_text(problem, load.stock, kind)
    if Rule.PRIZES in rules:
        yield "Prizes", f"{cost_text(problem, sum(problem.exact_prizes))} in all"
    if Rule.ON_BOARD in rules:
        yield "Load rule", "the load on board fits the vehicle after every stop"
    if problem.fewest_vehicles:
        yield "Fewest vehicles", f"fewer routes beat a lower {objective_name(problem)}"
    if problem.times is not None:
        yield from _time_lines(problem, problem.times)


def _time_lines(problem: Problem, times: Times) -> Iterator[tuple[str, str]]:
    yield "Driving times", "given apart from the distances" if times.own_durations else "the distances"
    if any(times.service):
        stays = times.service[problem.depots :]
        least = duration_text(problem, min(stays), precise=True)
        most = duration_text(problem, max(stays), precise=True)
        yield "Service time", f"{least} at each stop" if least == most else f"from {least} to {most}"
    with_windows = [node for node in problem.customers if times.opens[node] or times.closes[node] is not None]
    if with_windows:
        yield "Windows", f"at {counted(len(with_windows), 'customer')}"
    hours = {depot: window_text(problem, depot) for depot in range(problem.depots)}
    if len(set(hours.values())) > 1:
        each = [f"{text} at {names(problem, [depot], 1)}" for depot, text in hours.items() if text]
        yield "Depot hours", ", ".join(each)
    elif hours[0]:
        yield "Depot hours", hours[0]
    if times.shift is not None:
        yield "Shift", duration_text(problem, times.shift, precise=True)
    if problem.departure is Departure.FREE:
        yield "Departure", "free, and a shift counts from it"


def window_text(problem: Problem, node: int) -> str:
    """Such as "09:00 to 12:30"; empty for a node that is always open."""
    if problem.times is None:
        return ""
    return hours_text(problem, problem.times.opens[node], problem.times.closes[node])
