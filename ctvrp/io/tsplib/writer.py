"""Write a problem as a VRPLIB file."""

from collections.abc import Iterable, Iterator, Sequence

from ctvrp.io.drafts.edge_types import type_name
from ctvrp.io.text.messages import printable
from ctvrp.io.tsplib.losses import lost_in_pyvrp, shift_closes_depots
from ctvrp.io.tsplib.parts import Keys, Part, row, section
from ctvrp.io.tsplib.portable import CLOSING_KEY, ENDLESS_KEY, EXACT_REMARK, NOMINAL_KEY, RULE_REMARK
from ctvrp.io.tsplib.scope import DURATIONS, RULES_KEY
from ctvrp.io.tsplib.vehicle_writer import fleet_part
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.numbers import show
from ctvrp.quantities.times import Times
from ctvrp.rules import LoadRule, Rule

_PYVRP_MAX_VALUE = 2**44
_MOST_TO_SPELL_OUT = 500
"""Nodes. Above that, a matrix beside the coordinates would make the file too large."""
_VRPLIB_COMPUTES = ("EUC_2D", "FLOOR_2D", "CEIL_2D")
_LKH_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE"),
}
"""Those of our keys that LKH-3 knows. It rejects a file with any other."""


def format_vrplib(problem: Problem, comment: str = "", *, portable: bool = True) -> str:
    """Text that reads back as the same problem. The nodes are numbered from 1, the depots first.

    A `portable` file means the same to vrplib, PyVRP and LKH wherever the problem allows that, and its
    COMMENT says what they lose. Any other has the plain layout, which programs that read our own keys rely
    on. `docs/formats.md` describes both.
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
        "CAPACITY": None,
        RULES_KEY: ", ".join(rules) or None,
    }
    customers = len(problem.customers)
    endless = _endless(problem) if portable else "inf"
    has_shift = problem.times is not None and problem.times.shift is not None
    closed_by_shift = portable and shift_closes_depots(problem)
    shift_by_vehicle = portable and has_shift and not closed_by_shift
    fleet_keys, fleet_lines = fleet_part(problem, endless, shift_by_vehicle)
    others_would_limit_it = problem.fleet is Fleet.FREE and problem.vehicles < customers
    if portable and others_would_limit_it and "VEHICLES" not in fleet_keys:
        keys |= {"VEHICLES": customers, NOMINAL_KEY: problem.vehicles}
    parts = [_distances(problem.distances.origin, endless, portable), _loads(problem), _customers(problem)]
    if problem.times:
        parts.append(_times(problem.times, endless, problem.depots if closed_by_shift else 0, portable))
    sections = []
    for more, lines in (*parts, (fleet_keys, fleet_lines)):
        keys |= more
        sections += lines
    if endless != "inf" and any(endless in line for line in sections):
        keys[ENDLESS_KEY] = endless
    # An empty COMMENT keeps its place in the order, as a portable file may still get one.
    keys = {key: value for key, value in keys.items() if value is not None or key == "COMMENT"}
    if portable:
        _adapt_to_other_readers(keys, problem)
    header = [f"{key} : {value}" for key, value in keys.items() if value is not None]
    depots = map(str, range(1, problem.depots + 1))
    return "\n".join([*header, *sections, "DEPOT_SECTION", *depots, "-1", "EOF", ""])


def _type(problem: Problem) -> str:
    windows = "TW" if problem.windows else ""
    if _has_own_pickups(problem):
        return f"VRPSPD{windows}"
    if all(vehicle.end is None for vehicle in problem.exact_types):
        return f"OVRP{windows}"
    return f"{'' if problem.distances.symmetric else 'A'}CVRP{windows}"


def _has_own_pickups(problem: Problem) -> bool:
    return any(kind.pickups != kind.deliveries for kind in problem.load_kinds)


def _most_decimals(problem: Problem) -> int:
    """PyVRP holds whole numbers, so its reader must scale every figure by ten to this power."""
    times = problem.times.decimals if problem.times else 0
    return max(problem.distances.decimals, times, *(kind.decimals for kind in problem.load_kinds))


def _endless(problem: Problem) -> str:
    """For no road and no limit: what PyVRP takes for that once it is scaled, unless figures come near it."""
    endless = -(-_PYVRP_MAX_VALUE // 10 ** _most_decimals(problem))
    types = problem.exact_types
    lengths = [problem.distances.reach() * problem.n, *(vehicle.max_distance or 0 for vehicle in types)]
    largest = max(lengths) // 10**problem.distances.decimals
    if times := problem.times:
        longest_day = max(*times.opens, *(vehicle.opens for vehicle in types)) + sum(times.service)
        longest_day += times.durations.reach() * problem.n + (times.shift or 0)
        limits = filter(None, (*times.closes, *(vehicle.shift for vehicle in types)))
        largest = max(largest, max(longest_day, *limits, 0) // 10**times.decimals)
    return str(endless) if largest < endless else "inf"


def _adapt_to_other_readers(keys: Keys, problem: Problem) -> None:
    """Move an exact FLEET into the COMMENT if LKH then takes the file, and say there what others lose."""
    remarks = [keys["COMMENT"], *_distance_remarks(keys, problem)]
    if problem.fleet is Fleet.EXACT and keys.keys() - {"FLEET"} <= _LKH_KEYS:
        del keys["FLEET"]
        remarks.append(EXACT_REMARK)
    if decimals := _most_decimals(problem):
        remarks.append(f"PyVRP must scale the figures by {10**decimals}.")
    if lost := lost_in_pyvrp(problem):
        remarks.append(f"PyVRP loses: {'; '.join(lost)}.")
    if unknown := [key for key in keys if key not in _LKH_KEYS]:
        remarks.append(f"LKH rejects: {', '.join(unknown)}.")
    keys["COMMENT"] = " ".join(map(str, filter(None, remarks))) or None
    for key in ("NAME", "COMMENT"):  # vrplib would take these words for the end of the header.
        keys[key] = keys[key] and str(keys[key]).replace("EOF", "Eof").replace("_SECTION", "_Section")


def _distance_remarks(keys: Keys, problem: Problem) -> Iterator[str]:
    distances = problem.distances.origin
    name = _type_name(distances)
    if name is None:
        return
    if keys["EDGE_WEIGHT_TYPE"] == "EXPLICIT":
        yield RULE_REMARK.format(name)
    elif name not in _VRPLIB_COMPUTES or distances.decimals:
        yield "vrplib and PyVRP cannot compute these distances."
    elif name == "EUC_2D":
        yield "vrplib leaves the distances unrounded, so PyVRP must round them."


def _type_name(distances: Distances) -> str | None:
    if not isinstance(distances, Coordinates):
        return None
    return type_name(distances.metric, len(distances.written[0]), distances.decimals)


def _distances(distances: Distances, endless: str, portable: bool) -> Part:
    """Where vrplib would compute other distances from the coordinates, a portable file has the matrix too."""
    explicit: Keys = {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    scale = 10**distances.decimals if distances.decimals else None
    name = _type_name(distances)
    if name is None or not isinstance(distances, Coordinates):
        explicit["EDGE_WEIGHT_UNIT_OF_MEASUREMENT"] = distances.unit
        explicit["SCALE"] = scale if portable else None  # LKH rounds a matrix after it has scaled it.
        return explicit, ["EDGE_WEIGHT_SECTION", *_matrix(distances, endless)]
    keys: Keys = {
        "EDGE_WEIGHT_TYPE": name,
        "SCALE": scale or (1 if distances.metric == "haversine" else None),
    }
    points = (" ".join(f"{x:f}" if x.adjusted() > -30 else str(x) for x in p) for p in distances.written)
    lines = section("NODE_COORD_SECTION", points)
    computed_alike = name in _VRPLIB_COMPUTES and not distances.decimals
    if portable and not computed_alike and len(distances) <= _MOST_TO_SPELL_OUT:
        keys |= explicit
        keys["NODE_COORD_TYPE"] = "TWOD_COORDS" if len(distances.written[0]) == 2 else "THREED_COORDS"
        lines += ["EDGE_WEIGHT_SECTION", *_matrix(distances, endless)]
    return keys, lines


def _loads(problem: Problem) -> Part:
    kinds = problem.load_kinds
    own_pickups = _has_own_pickups(problem)
    stocks = " ".join(row([kind.stock], kind.decimals) for kind in kinds)
    keys: Keys = {
        "LOAD_RULE": problem.load_rule if own_pickups or problem.load_rule is LoadRule.ON_BOARD else None,
        "STOCK": stocks if Rule.STOCK in problem.rules else None,
    }

    def by_node(columns: Sequence[Sequence[int]]) -> Iterator[str]:
        for amounts in zip(*columns, strict=True):
            yield " ".join(show(amount, kind.decimals) for amount, kind in zip(amounts, kinds, strict=True))

    lines = section("DEMAND_SECTION", by_node([kind.deliveries for kind in kinds]))
    if own_pickups:
        lines += section("BACKHAUL_SECTION", by_node([kind.pickups for kind in kinds]))
    return keys, lines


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


def _times(times: Times, endless: str, closing_depots: int, portable: bool) -> Part:
    """The first `closing_depots` nodes close when the shift ends, as PyVRP does not know DISTANCE."""
    keys: Keys = {}
    closes = list(times.closes)
    if times.shift is not None:  # DISTANCE : 0 would be no limit.
        keys["DISTANCE" if times.shift else "SHIFT"] = show(times.shift, times.decimals)
        for depot in range(closing_depots):
            ends = (closes[depot], times.opens[depot] + times.shift)
            closes[depot] = min(end for end in ends if end is not None)
    if closes != list(times.closes):
        keys[CLOSING_KEY] = row(times.closes[:closing_depots], times.decimals)
    lines = _amounts("SERVICE_TIME_SECTION", times.service, times.decimals)
    if any(times.opens) or any(closing is not None for closing in closes):
        windows = zip(times.opens, closes, strict=True)
        lines += section("TIME_WINDOW_SECTION", (row(window, times.decimals, endless) for window in windows))
    if times.own_durations:
        keys["DURATION_UNIT"] = times.durations.unit
        rows = _matrix(times.durations.origin, endless)
        lines += section(DURATIONS, rows) if portable else [DURATIONS, *rows]  # vrplib drops a first column.
    return keys, lines


def _matrix(table: Distances, endless: str) -> list[str]:
    return [row(entries, table.decimals, endless) for entries in table.matrix()]


def _amounts(name: str, values: Iterable[int], decimals: int) -> list[str]:
    return section(name, (show(value, decimals) for value in values))
