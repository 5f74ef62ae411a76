"""A problem with one thing less: a rule, a vehicle type, a depot, a load or a type's limit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ctvrp.problem import Problem
from ctvrp.problem.arguments import arguments_of
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import FLEET_RULES, Departure, LoadRule, Rule, Serve

_OF_THE_PROBLEM: dict[Rule, dict[str, Any]] = {
    Rule.REQUIRED: {"required": None},
    Rule.STOCK: {"stock": None},
    Rule.PRIZES: {"prizes": None},
    Rule.SERVE: {"serve": Serve.EXACT},
    Rule.ON_BOARD: {"load_rule": LoadRule.TOTALS},
    Rule.TIME: {"windows": None, "shift": None},
    Rule.FREE_DEPARTURE: {"departure": Departure.OPENING},
    Rule.FEWEST: {"fewest_vehicles": False},
    Rule.OPTIONAL: {"serve": Serve.ANY},
}
"""The arguments of a problem that drop a rule."""
_OF_A_TYPE: dict[Rule, dict[str, Any]] = {
    Rule.DEPOTS: {"start": 0, "end": None},
    Rule.COSTS: {"fixed_cost": 0, "cost_per_distance": 1},
    Rule.OPEN: {"open": False},
    Rule.MAX_DISTANCE: {"max_distance": None},
    Rule.MAX_STOPS: {"max_stops": None},
    Rule.ALLOWED: {"allowed": None},
    Rule.HOURS: {"window": None, "shift": None},
}
"""The fields of a vehicle type that do."""


def without(problem: Problem, rule: Rule) -> Problem:
    """The problem without a rule that it has.

    Without one-way distances each road is as its shorter direction, and a road that was missing is free. Of
    several depots, types or loads, the first is kept.
    """
    if rule is Rule.TIME and Rule.HOURS in problem.rules:
        problem = without(problem, Rule.HOURS)
    if rule in _OF_THE_PROBLEM:
        return problem.replace(**_OF_THE_PROBLEM[rule])
    if rule is Rule.DEPOTS:
        while problem.depots > 1:
            problem = _without_depot(problem, 1)
        return problem
    if rule in _OF_A_TYPE:
        return problem.replace(vehicle_types=[replace(each, **_OF_A_TYPE[rule]) for each in _types(problem)])
    if rule is Rule.TYPES:
        counts = [vehicle.count for vehicle in _types(problem)]
        count = None if None in counts else sum(filter(None, counts))
        return problem.replace(vehicle_types=[replace(_types(problem)[0], count=count)])
    if rule is Rule.LOADS:
        return _with_loads(problem, [0])
    return _with_all_roads(problem) if rule is Rule.MISSING_ROADS else _with_two_way_roads(problem)


def smaller_fleets(problem: Problem) -> Iterator[Problem]:
    """Each problem with one part of its fleet less, the largest steps first."""
    if problem.depots > 1:
        for depot in range(problem.depots):
            yield _without_depot(problem, depot)
    for rule in FLEET_RULES:
        if rule in problem.rules:
            yield without(problem, rule)
    kinds = range(len(problem.load_kinds))
    if len(kinds) > 1:
        for dropped in kinds:
            yield _with_loads(problem, [kind for kind in kinds if kind != dropped])
    types = _types(problem)
    for k in range(len(types)):
        others = types[:k] + types[k + 1 :]
        if any(vehicle.count != 0 for vehicle in others):
            yield problem.replace(vehicle_types=others)
    for k, vehicle in enumerate(types):
        for fields in _OF_A_TYPE.values():
            plainer = problem.replace(vehicle_types=[*types[:k], replace(vehicle, **fields), *types[k + 1 :]])
            if plainer != problem:
                yield plainer


def _types(problem: Problem) -> list[VehicleType]:
    """With exact figures; none if the fleet was not given by types."""
    return list(arguments_of(problem).get("vehicle_types", ()))


def _with_loads(problem: Problem, kinds: Sequence[int]) -> Problem:
    arguments = arguments_of(problem)

    def kept(amount: Sequence[Any] | None) -> Any:
        if amount is None:
            return None
        return [amount[kind] for kind in kinds] if len(kinds) > 1 else amount[kinds[0]]

    changes = {key: arguments[key] and list(map(kept, arguments[key])) for key in ("demands", "pickups")}
    changes["stock"] = kept(arguments["stock"])
    if not problem.types_given:
        return problem.replace(**changes, capacity=kept(arguments["capacity"]))
    types = [replace(vehicle, capacity=kept(vehicle.capacity)) for vehicle in arguments["vehicle_types"]]
    return problem.replace(**changes, vehicle_types=types)


def _without_depot(problem: Problem, depot: int) -> Problem:
    """Its vehicles move to the first of the other depots."""
    arguments = arguments_of(problem)
    nodes = [node for node in range(problem.n) if node != depot]

    def moved(node: int) -> int:
        return 0 if node == depot else nodes.index(node)

    changes: dict[str, Any] = {
        "depots": problem.depots - 1,
        "n0": problem.n0 - 1,
        "ids": None,
        "labels": None,
    }
    for key in ("demands", "pickups", "prizes", "service_times", "windows"):
        if arguments.get(key):
            changes[key] = [arguments[key][node] for node in nodes]
    for key in ("distances", "durations"):
        if arguments[key] is not None:
            changes[key] = _among(arguments[key].origin, nodes)
    changes["required"] = list(map(moved, problem.required))
    if problem.types_given:
        changes["vehicle_types"] = [
            replace(
                vehicle,
                start=moved(vehicle.start),
                end=None if vehicle.end is None else moved(vehicle.end),
                allowed=None if vehicle.allowed is None else list(map(moved, vehicle.allowed)),
            )
            for vehicle in _types(problem)
        ]
    return problem.replace(**changes)


def _among(table: Distances, nodes: Sequence[int]) -> Distances:
    if isinstance(table, Coordinates):
        return Coordinates([table.written[node] for node in nodes], table.metric, table.decimals)
    return Matrix(tuple(tuple(table.get(i, j) for j in nodes) for i in nodes), table.decimals)


def _with_all_roads(problem: Problem) -> Problem:
    def filled(table: Distances) -> Matrix:
        return Matrix(tuple(map(tuple, table.matrix(0))), table.decimals)

    durations = None if problem.durations is None else filled(problem.durations)
    return problem.replace(distances=filled(problem.distances.origin), durations=durations)


def _with_two_way_roads(problem: Problem) -> Problem:
    given = problem.distances.origin

    def shorter(i: int, j: int) -> int | None:
        return min((x for x in (given.get(i, j), given.get(j, i)) if x is not None), default=None)

    nodes = range(problem.n)
    rows = tuple(tuple(shorter(i, j) for j in nodes) for i in nodes)
    return problem.replace(distances=Matrix(rows, given.decimals))
