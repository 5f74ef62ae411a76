"""An instance cut down to its first customers, as Solomon's instances of 25 and 50 are made."""

from dataclasses import replace

from ctvrp.errors import InputError
from ctvrp.problem import Problem, remembering
from ctvrp.problem.arguments import arguments_of
from ctvrp.quantities.distances.bounds import Bound
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.quantities.numbers import Number, exact
from ctvrp.quantities.vehicles import VehicleType

_BY_NODE = ("demands", "pickups", "prizes", "service_times", "windows", "ids", "labels")


def keep_first_customers(problem: Problem, count: Number) -> Problem:
    """The depots and the first `count` customers. If all were to be served, then all of these are."""
    customers = exact(count, "The number of first customers")
    most = len(problem.customers)
    if customers != int(customers) or not 1 <= customers <= most:
        raise InputError(
            f"The first {customers} customers cannot be kept; give a whole number from 1 to {most}."
        )
    kept = int(customers)
    n = kept + problem.depots
    if n == problem.n:
        return problem
    if n < problem.n0 < problem.n:
        served = problem.n0 - problem.depots
        raise InputError(f"{served} customers are to be served, but only the first {kept} are kept.")
    arguments = arguments_of(problem)
    for key in _BY_NODE:
        if arguments.get(key) is not None:
            arguments[key] = arguments[key][:n]
    arguments["distances"] = _among_first(problem.distances.origin, n)
    if problem.durations is not None:
        arguments["durations"] = _among_first(problem.durations, n)
    if "vehicle_types" in arguments:
        arguments["vehicle_types"] = [_allowed_first(vehicle, n) for vehicle in arguments["vehicle_types"]]
    arguments["required"] = [node for node in problem.required if node < n]
    arguments["n0"] = min(problem.n0, n)
    arguments["name"] = f"{problem.name}.{kept}"
    note = f"Only the first {kept:,} of the {most:,} customers are kept."
    known = problem.provenance
    provenance = replace(known, notes=(*known.notes, note), keywords=known.keywords | {"first_customers"})
    given = {key: figures[:n] if _goes_by_node(key) else figures for key, figures in problem.given.items()}
    return remembering(Problem(**arguments), provenance, given)


def _goes_by_node(key: str) -> bool:
    """Of a key of `Problem.given`. That of a further kind of load has a number, as in "demands 2"."""
    return key.split()[0] in (*_BY_NODE, "opens", "closes")


def _allowed_first(vehicle: VehicleType, n: int) -> VehicleType:
    if vehicle.allowed is None:
        return vehicle
    return replace(vehicle, allowed=[node for node in vehicle.allowed if node < n])


def _among_first(table: Distances, n: int) -> Distances:
    if isinstance(table, Coordinates):
        return _first_points(table, n)
    if isinstance(table, Bound):
        return replace(table, rounded=_among_first(table.rounded, n))
    if isinstance(table, AtSpeed):
        return replace(table, roads=_among_first(table.roads, n))
    rows = tuple(tuple(table.get(i, j) for j in range(n)) for i in range(n))
    places = _first_points(table.places, n) if isinstance(table.places, Coordinates) else None
    return Matrix(rows, table.decimals, places, table.unit, table.error)


def _first_points(points: Coordinates, n: int) -> Coordinates:
    return Coordinates(points.written[:n], points.metric, points.decimals, approximate=points.approximate)
