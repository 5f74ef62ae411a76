"""Write a problem as a VRPLIB file."""

from collections.abc import Iterable

from ctvrp.io.drafts.edge_types import type_name
from ctvrp.io.text.messages import printable
from ctvrp.io.tsplib.scope import DURATIONS, RULES_KEY
from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.numbers import show
from ctvrp.quantities.times import Times
from ctvrp.rules import LoadRule, Rule

Keys = dict[str, object]
Part = tuple[Keys, list[str]]
"""Keys, of which those that are None are left out, and the lines of sections."""


def format_vrplib(problem: Problem, comment: str = "") -> str:
    """Text that reads back as the same problem.

    The nodes are numbered from 1, the depot first, which is what other programs expect. What they have
    a key or section for goes there. `docs/input.md` lists this project's own.
    """
    rules = [rule for rule in Rule if rule in problem.rules or (rule is Rule.TIME and problem.times)]
    keys: Keys = {
        "NAME": printable(problem.name) or "unnamed",
        "COMMENT": printable(comment) or None,
        "TYPE": _type(problem),
        "DIMENSION": problem.n,
        "VEHICLES": problem.vehicles,
        "FLEET": problem.fleet,
        "N0": problem.n0 if problem.n0 < problem.n else None,
        "CAPACITY": show(problem.loads.capacity, problem.loads.decimals),
        RULES_KEY: ", ".join(rules) or None,
    }
    parts = [_distances(problem.distances.origin), _loads(problem), _customers(problem)]
    parts += [_times(problem.times)] if problem.times else []
    sections = []
    for more, lines in parts:
        keys |= more
        sections += lines
    header = [f"{key} : {value}" for key, value in keys.items() if value is not None]
    return "\n".join([*header, *sections, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def _type(problem: Problem) -> str:
    windows = "TW" if problem.windows else ""
    if problem.loads.pickups != problem.loads.deliveries:
        return f"VRPSPD{windows}"
    return f"{'' if problem.distances.symmetric else 'A'}CVRP{windows}"


def _distances(distances: Distances) -> Part:
    if isinstance(distances, Coordinates):
        name = type_name(distances.metric, len(distances.written[0]), distances.decimals)
        if name is not None:
            scaled = distances.decimals or distances.metric == "haversine"
            keys: Keys = {"EDGE_WEIGHT_TYPE": name, "SCALE": 10**distances.decimals if scaled else None}
            points = (
                " ".join(f"{x:f}" if x.adjusted() > -30 else str(x) for x in p) for p in distances.written
            )
            return keys, _section("NODE_COORD_SECTION", points)
    keys = {
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
        "EDGE_WEIGHT_UNIT_OF_MEASUREMENT": distances.unit,
    }
    return keys, _matrix("EDGE_WEIGHT_SECTION", distances)


def _loads(problem: Problem) -> Part:
    loads = problem.loads
    stock = problem.exact_stock
    own_pickups = loads.pickups != loads.deliveries
    keys: Keys = {
        "LOAD_RULE": problem.load_rule if own_pickups or problem.load_rule is LoadRule.ON_BOARD else None,
        "STOCK": None if stock is None else show(stock, loads.decimals),
    }
    lines = _amounts("DEMAND_SECTION", loads.deliveries, loads.decimals)
    return keys, lines + (_amounts("BACKHAUL_SECTION", loads.pickups, loads.decimals) if own_pickups else [])


def _customers(problem: Problem) -> Part:
    """SERVE stands beside any prizes, since others take those to make a customer optional."""
    rules = problem.rules
    lines = []
    if Rule.REQUIRED in rules:
        required = set(problem.required)
        lines += _amounts("REQUIRED_SECTION", (int(node in required) for node in range(problem.n)), 0)
    if Rule.PRIZES in rules:
        lines += _amounts("PRIZE_SECTION", problem.exact_prizes, problem.decimals)
    return {"SERVE": problem.serve if rules & {Rule.SERVE, Rule.PRIZES} else None}, lines


def _times(times: Times) -> Part:
    keys: Keys = {}
    if times.shift is not None:  # DISTANCE : 0 would be no limit.
        keys["DISTANCE" if times.shift else "SHIFT"] = show(times.shift, times.decimals)
    lines = _amounts("SERVICE_TIME_SECTION", times.service, times.decimals)
    if any(times.opens) or any(closes is not None for closes in times.closes):
        windows = zip(times.opens, times.closes, strict=True)
        lines += _section("TIME_WINDOW_SECTION", (_row(window, times.decimals) for window in windows))
    if times.own_durations:
        keys["DURATION_UNIT"] = times.durations.unit
        lines += _matrix(DURATIONS, times.durations.origin)
    return keys, lines


def _row(values: Iterable[int | None], decimals: int) -> str:
    return " ".join("inf" if value is None else show(value, decimals) for value in values)


def _matrix(name: str, table: Distances) -> list[str]:
    return [name, *(_row(row, table.decimals) for row in table.matrix())]


def _amounts(name: str, values: Iterable[int], decimals: int) -> list[str]:
    return _section(name, (show(value, decimals) for value in values))


def _section(name: str, rows: Iterable[str]) -> list[str]:
    return [name, *(f"{node} {row}" for node, row in enumerate(rows, start=1))]
