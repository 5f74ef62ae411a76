"""The reading of a claim, in words."""

from collections.abc import Iterator

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted, fleet_text, names, served_text
from ctvrp.report.units import duration_text
from ctvrp.rules import Rule
from verify.audit.claims.case import Case
from verify.plan.roundings import rounding_text, timed_by_distances
from verify.rounding import coordinates_of

_MOST_NAMED = 5
"""A reading names this many of the required customers, and counts the rest."""


def reading_text(case: Case) -> str:
    """The distances, the fleet, the customers and every rule that the claim is judged with."""
    problem = case.problem
    fleet = fleet_text(problem)
    if case.vehicles_guessed and problem.fleet is not Fleet.FREE:
        fleet += " (their number is guessed)"
    return "; ".join([_distances(case), fleet, served_text(problem), *_rules(case)])


def _distances(case: Case) -> str:
    problem = case.problem
    points = coordinates_of(case.problem)
    if points is None:
        text = "one-way distances as given" if Rule.ONE_WAY in problem.rules else "distances as given"
    elif case.unrounded:
        text = f"{rounding_text(points, unrounded=True)} (worked out with --decimals {points.decimals})"
    else:
        text = rounding_text(points)
    if Rule.MISSING_ROADS in problem.rules:
        text += ", with missing roads"
    return text


def _rules(case: Case) -> Iterator[str]:
    problem = case.problem
    loads = case.problem.loads
    if problem.required:
        yield f"must serve {names(problem, problem.required, _MOST_NAMED)}"
    if problem.exact_stock is not None:
        yield f"a stock of {show(problem.exact_stock, loads.decimals)}"
    if Rule.PRIZES in problem.rules:
        yield "the cost includes the prizes of the unserved"
    if Rule.ON_BOARD in problem.rules:
        yield "the load on board limited after every stop"
    elif loads.pickups != loads.deliveries:
        yield "deliveries and pickups limited by their totals"
    if Rule.TIME in problem.rules:
        yield ", ".join(_times(problem))


def _times(problem: Problem) -> Iterator[str]:
    times = problem.times
    assert times is not None
    if problem.windows:
        limited = sum(bool(opens) or closes is not None for opens, closes in problem.windows)
        yield f"time windows at {counted(limited, 'node')}"
    if times.shift is not None:
        yield f"a shift of {duration_text(problem, times.shift)}"
    if len(stays := set(times.service[1:])) > 1:
        yield "service times"
    elif any(stays):
        yield f"a service time of {duration_text(problem, stays.pop())}"
    yield "with the distances as durations" if timed_by_distances(problem) else "with durations of their own"
