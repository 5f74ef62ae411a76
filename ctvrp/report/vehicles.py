"""The vehicle types of a problem in plain words."""

from collections.abc import Iterator

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.quantities.vehicles import ExactType
from ctvrp.report.display import counted, plain
from ctvrp.report.units import cost_figure, duration_text, hours_text, length_text, length_unit
from ctvrp.report.wording import capacity_text, carried_kinds, type_names
from ctvrp.rules import Rule


def type_lines(problem: Problem) -> Iterator[tuple[str, str]]:
    """A heading and a phrase for each type. A lone type has one only for what `fleet_text` does not say.

    >>> from ctvrp import VehicleType
    >>> types = [VehicleType(2, 9, "van", open=True), VehicleType(capacity=20, max_stops=5)]
    >>> for line in type_lines(Problem([[0, 2], [2, 0]], [0, 4], vehicle_types=types)):
    ...     print(*line, sep=": ")
    Vehicles, van: at most 2, capacity 9, open routes
    Vehicles, type 1: any number, capacity 20, at most 5 stops
    """
    if len(problem.exact_types) == 1:
        if features := ", ".join(_features(problem, problem.exact_types[0])):
            yield "Vehicles", features
        return
    for k, (vehicle, name) in enumerate(zip(problem.exact_types, type_names(problem), strict=True)):
        parts = [_count(problem, vehicle)]
        if carried_kinds(problem):
            parts.append(f"capacity {capacity_text(problem, k)}")
        yield f"Vehicles, {plain(name)}", ", ".join([*parts, *_features(problem, vehicle)])


def _count(problem: Problem, vehicle: ExactType) -> str:
    if vehicle.count is None:
        return "any number"
    return f"{'exactly' if problem.fleet is Fleet.EXACT else 'at most'} {vehicle.count:,}"


def _features(problem: Problem, vehicle: ExactType) -> Iterator[str]:
    if problem.depots > 1:
        start = plain(problem.labels[vehicle.start])
        if vehicle.end is None or vehicle.end == vehicle.start:
            yield f"from {start}"
        else:
            yield f"from {start} to {plain(problem.labels[vehicle.end])}"
    if vehicle.end is None:
        yield "open routes"
    if Rule.COSTS in problem.rules:
        yield _costs(problem, vehicle)
    if vehicle.max_distance is not None:
        yield f"at most {length_text(problem, vehicle.max_distance)} long"
    if vehicle.max_stops is not None:
        yield f"at most {counted(vehicle.max_stops, 'stop')}"
    if vehicle.allowed is not None:
        yield f"allowed at {len(vehicle.allowed):,} of the customers"
    if problem.times is None:
        return
    if hours := hours_text(problem, vehicle.opens, vehicle.closes):
        yield f"hours {hours}"
    if vehicle.shift != problem.times.shift:
        if vehicle.shift is None:
            yield "no shift"
        else:
            yield f"shift {duration_text(problem, vehicle.shift, precise=True)}"


def _costs(problem: Problem, vehicle: ExactType) -> str:
    fixed_cost = cost_figure(problem, vehicle.fixed_cost)
    if problem.decimals > 2:  # further decimals come from the rates, and would be trailing zeros here
        fixed_cost = fixed_cost.normalize()
    parts = [f"{fixed_cost:f} a route"] if vehicle.fixed_cost else []
    if vehicle.rate:
        rate = as_decimal(vehicle.rate, problem.decimals - problem.distances.decimals)
        if problem.distances.unit == "m":
            rate = (1000 * rate).normalize()
        parts.append(f"{rate:f} per {length_unit(problem) or 'unit of distance'}")
    return f"costing {' and '.join(parts) or 'nothing'}"
