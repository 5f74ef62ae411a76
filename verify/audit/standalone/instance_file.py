"""Reads the instances of an evidence folder, with the standard library alone.

Those instances are VRPLIB files as ctvrp writes them: the depots are first, and every reading is spelled
out. Nothing here is shared with ctvrp's own readers, so a certificate that agrees was read alike twice.
"""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

EARTH_RADIUS = 6371
GEO_RADIUS = 6378.388
GEO_PI = 3.141592
FLOAT_DOUBT = 1e-3
"""How near a half, in its last place, a distance on the sphere must be for floats to leave it open."""


def split(text: str) -> tuple[dict[str, str], dict[str, list[list[str]]]]:
    """The keys of a VRPLIB file, and the rows of each section by its name without "_SECTION"."""
    keys: dict[str, str] = {}
    sections: dict[str, list[list[str]]] = {}
    rows: list[list[str]] = []
    for line in text.splitlines():
        if found := re.fullmatch(r"\s*(\w+)_SECTION\s*:?\s*", line):
            rows = []
            sections[found[1]] = rows
        elif found := re.match(r"\s*([A-Z][A-Z0-9_]*)\s*:(.*)", line):
            keys[found[1]] = found[2].strip()
        elif line.strip() not in ("", "EOF"):
            rows.append(line.split())
    if "DIMENSION" in keys:
        _undo_portable(keys, sections)
    return keys, sections


def _undo_portable(keys: dict[str, str], sections: dict[str, list[list[str]]]) -> None:
    """A file of ctvrp's says some things in a second way, for the sake of other programs."""
    keys.setdefault("FLEET", "exact")
    endless = keys.get("MAX_VALUE")
    for name in ("EDGE_WEIGHT", "DURATION", "TIME_WINDOW", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION"):
        for row in sections.get(name, ()):
            row[:] = ["inf" if text == endless else text for text in row]
    depot_closings = keys.get("DEPOT_CLOSES", "").split()
    for row, closes in zip(sections.get("TIME_WINDOW", ()), depot_closings, strict=False):
        row[2] = closes
    for row in sections.get("DURATION", ()):
        if len(row) > len(sections["DURATION"]):  # it starts with the node's number
            del row[0]
    if rule := re.search(r"The matrix is (\w+) of the coordinates", keys.get("COMMENT", "")):
        keys["EDGE_WEIGHT_TYPE"] = rule[1]


def places(text: str) -> int:
    return len(text.partition(".")[2])


def scaled(text: str, decimals: int) -> Any:
    """A figure in units of its last decimal, or None for "inf"."""
    if text == "inf":
        return None
    if places(text) > decimals:
        raise ValueError(f"{text} has more decimals than the figures beside it")
    return int(text.replace(".", "")) * 10 ** (decimals - places(text))


class Table:
    """Figures from node to node, as they are written. None is a missing road."""

    def __init__(self, rows: list[list[str]]) -> None:
        self.decimals = places(rows[0][0])
        self._rows = [[scaled(text, self.decimals) for text in row] for row in rows]

    def get(self, i: int, j: int) -> Any:
        return self._rows[i][j]

    def allows(self, i: int, j: int, figure: Fraction) -> bool:
        return bool(figure == self.get(i, j))


class Points:
    """Distances from coordinates, by TSPLIB's EDGE_WEIGHT_TYPE. Planar ones are worked out in integers."""

    def __init__(self, rows: list[list[str]], kind: str, decimals: int) -> None:
        self.kind = kind.split("_")[0]
        self.decimals = decimals
        if self.kind not in ("EUC", "EXACT", "CEIL", "FLOOR", "MAN", "MAX", "ATT", "GEO", "HAVERSINE"):
            raise ValueError(f"the EDGE_WEIGHT_TYPE {kind} is unknown")
        self._points = [[Fraction(x) * 10**decimals for x in row[1:]] for row in rows]
        self._steps = math.lcm(*(x.denominator for point in self._points for x in point))
        self._grid = [[int(x * self._steps) for x in point] for point in self._points]
        self._on_sphere = self.kind in ("GEO", "HAVERSINE")

    def get(self, i: int, j: int) -> Any:
        if i == j:
            return 0
        if self._on_sphere:
            return math.floor(self._arc(i, j) + 0.5)
        gaps = [abs(a - b) for a, b in zip(self._grid[i], self._grid[j], strict=True)]
        if self.kind in ("MAN", "MAX"):
            square = (sum(gaps) if self.kind == "MAN" else max(gaps)) ** 2
        else:
            square = sum(gap * gap for gap in gaps)
        divisor = self._steps**2 * (10 if self.kind == "ATT" else 1)
        if self.kind == "CEIL" or (self.kind == "ATT" and not self.decimals):
            return 0 if square == 0 else math.isqrt((square - 1) // divisor) + 1
        halves = math.isqrt(4 * square // divisor)
        return halves // 2 if self.kind == "FLOOR" else (halves + 1) // 2

    def allows(self, i: int, j: int, figure: Fraction) -> bool:
        """Whether the figure may be this distance. On the sphere, floats may round a half either way."""
        if self._on_sphere and i != j and figure.denominator == 1:
            return abs(figure - self._arc(i, j)) <= 0.5 + FLOAT_DOUBT
        return bool(figure == self.get(i, j))

    def _arc(self, i: int, j: int) -> float:
        """The distance on the sphere, in units of its last place."""
        angles = [float(x / 10**self.decimals) for x in (*self._points[i], *self._points[j])]
        if self.kind == "GEO":  # degrees.minutes
            north1, east1, north2, east2 = (
                GEO_PI * (int(x) + 5.0 * (x - int(x)) / 3.0) / 180.0 for x in angles
            )
        else:
            north1, east1, north2, east2 = map(math.radians, angles)
        across = math.cos(east1 - east2)
        if self.kind == "GEO" and not self.decimals:  # TSPLIB95 defines it by these very steps
            cosine = 0.5 * (
                (1 + across) * math.cos(north1 - north2) - (1 - across) * math.cos(north1 + north2)
            )
            return int(GEO_RADIUS * math.acos(max(-1.0, min(1.0, cosine))) + 1.0)
        sin1 = math.sin(north1)
        cos1 = math.cos(north1)
        sin2 = math.sin(north2)
        cos2 = math.cos(north2)
        sine = math.hypot(cos2 * math.sin(east1 - east2), cos1 * sin2 - sin1 * cos2 * across)
        radius = GEO_RADIUS if self.kind == "GEO" else EARTH_RADIUS
        return radius * 10.0**self.decimals * math.atan2(sine, sin1 * sin2 + cos1 * cos2 * across)


class Instance:
    """`stated` is the problem as a certificate of version 3 states it, but for its tables.

    Figures are whole numbers. Costs have `decimals` decimals, and lengths `length_decimals`.
    """

    def __init__(self, text: str) -> None:
        keys, sections = split(text)
        self.keys = keys
        self._sections = sections
        self.distances: Table | Points
        if keys["EDGE_WEIGHT_TYPE"] == "EXPLICIT":
            self.distances = Table(sections["EDGE_WEIGHT"])
        else:
            decimals = len(keys.get("SCALE", "1")) - 1
            self.distances = Points(sections["NODE_COORD"], keys["EDGE_WEIGHT_TYPE"], decimals)
        self.durations = Table(sections["DURATION"]) if "DURATION" in sections else self.distances
        self.n = int(keys["DIMENSION"])
        self.n0 = int(keys.get("N0", keys["DIMENSION"]))
        self.depots = max(1, len(sections.get("DEPOT", ())) - 1)
        self._types = self._lines_of_types()
        self.decimals, self.length_decimals = self._decimals()
        capacities = self._of_types("CAPACITY", keys.get("CAPACITY", ""))
        loads = [self._load(kind, places(figure)) for kind, figure in enumerate(capacities[0])]
        types = [self._type(k, loads) for k in range(len(self._types))]
        least = max(sum(each["routes"][0] for each in types), 0 if keys.get("SERVE") == "optional" else 1)
        most = min(sum(each["routes"][1] for each in types), self.n0 - self.depots)
        self.stated: dict[str, Any] = {
            "n0": self.n0,
            "depots": self.depots,
            "routes": [least, max(least, most)],
            "decimals": self.decimals,
            "distance_decimals": self.length_decimals,
            "loads": loads,
            "types": types,
        }
        self.stated |= self._rules()

    @property
    def last_place(self) -> int:
        """A unit of the distances' last place, as a length."""
        return int(10 ** (self.length_decimals - self.distances.decimals))

    def _column(self, section: str, decimals: int, column: int = 1) -> list[Any]:
        return [scaled(row[column], decimals) for row in self._sections[section]]

    def _lines_of_types(self) -> list[tuple[int, Any]]:
        """For each type, the first of its lines in a section of vehicles, and its count or None."""
        rows = self._sections.get("VEHICLE_TYPE", [["1", "1", self.keys["VEHICLES"]]])
        types = []
        line = 0
        for _, lines, count, *_ in rows:
            types.append((line, None if self.keys["FLEET"] == "free" else scaled(count, 0)))
            line += int(lines)
        return types

    def _of_types(self, section: str, default: str) -> list[list[str]]:
        """The cells that each type has in a section of vehicles."""
        rows = self._sections.get(section)
        return [default.split() if rows is None else rows[line][1:] for line, _ in self._types]

    def _decimals(self) -> tuple[int, int]:
        """Those of costs, and of lengths. Each figure is written with all that its kind has."""
        sections = self._sections
        if "VEHICLES_FIXED_COST" in sections:
            of_costs = places(sections["VEHICLES_FIXED_COST"][0][1])
            return of_costs, of_costs - places(sections["VEHICLES_UNIT_DISTANCE_COST"][0][1])
        rows = [*sections.get("PRIZE", ()), *sections.get("VEHICLES_MAX_DISTANCE", ())]
        of_both = max([self.distances.decimals, *(places(row[1]) for row in rows)])
        return of_both, of_both

    def _load(self, kind: int, decimals: int) -> dict[str, Any]:
        pickups = "BACKHAUL" if "BACKHAUL" in self._sections else "DEMAND"
        return {
            "deliveries": self._column("DEMAND", decimals, kind + 1),
            "pickups": self._column(pickups, decimals, kind + 1),
            "stock": scaled(self.keys["STOCK"].split()[kind], decimals) if "STOCK" in self.keys else None,
            "decimals": decimals,
        }

    def _type(self, k: int, loads: list[Any]) -> dict[str, Any]:
        def figure(name: str, default: str, decimals: int = 0, cell: int = 0) -> Any:
            return scaled(self._of_types(f"VEHICLES_{name}", default)[k][cell], decimals)

        count = self._types[k][1]
        customers = self.n0 - self.depots
        routes = [0, customers if count is None else min(count, customers)]
        if self.keys["FLEET"] == "exact" and count is not None:
            routes = [count, count]
        capacities = self._of_types("CAPACITY", self.keys.get("CAPACITY", ""))[k]
        start = figure("DEPOT", "1")
        (end,) = self._of_types("VEHICLES_END_DEPOT", str(start))[k]
        everyone = " ".join(map(str, range(self.depots + 1, self.n + 1)))
        allowed = [int(node) - 1 for node in self._of_types("VEHICLES_ALLOWED_CLIENTS", everyone)[k]]
        return {
            "routes": routes,
            "capacities": [scaled(x, load["decimals"]) for x, load in zip(capacities, loads, strict=True)],
            "start": start - 1,
            "end": None if end == "open" else int(end) - 1,
            "fixed": figure("FIXED_COST", "0", self.decimals),
            "rate": figure("UNIT_DISTANCE_COST", "1", self.decimals - self.length_decimals),
            "max_distance": figure("MAX_DISTANCE", "inf", self.length_decimals),
            "max_stops": figure("MAX_STOPS", "inf"),
            "allowed": None if len(allowed) == self.n - self.depots else allowed,
            "opens": figure("TIME_WINDOW", "0 inf", self._time_decimals),
            "closes": figure("TIME_WINDOW", "0 inf", self._time_decimals, cell=1),
            "shift": figure("MAX_DURATION", self._shift, self._time_decimals),
        }

    @property
    def _time_decimals(self) -> int:
        return places(self._sections["SERVICE_TIME"][0][1]) if "SERVICE_TIME" in self._sections else 0

    @property
    def _shift(self) -> str:
        return self.keys.get("DISTANCE", self.keys.get("SHIFT", "inf"))

    def _rules(self) -> Iterator[tuple[str, Any]]:
        keys = self.keys
        sections = self._sections
        types = self.stated["types"]
        if "REQUIRED" in sections:
            yield "required", [node for node, marked in enumerate(self._column("REQUIRED", 0)) if marked]
        if "PRIZE" in sections:
            yield "prizes", self._column("PRIZE", self.decimals)
        if keys.get("SERVE", "exact") != "exact":
            yield "serve", keys["SERVE"]
        if keys.get("LOAD_RULE") == "on-board" and "BACKHAUL" in sections:
            yield "on_board", True
        if keys.get("DEPARTURE") == "free" and any(each["shift"] is not None for each in types):
            yield "free_departure", True
        if keys.get("FEWEST_VEHICLES") == "yes":
            yield "fewest", True
        if "SERVICE_TIME" in sections:
            decimals = self._time_decimals
            windows = "TIME_WINDOW" in sections
            time: dict[str, Any] = {
                "decimals": decimals,
                "service": self._column("SERVICE_TIME", decimals),
                "opens": self._column("TIME_WINDOW", decimals) if windows else [0] * self.n,
                "closes": self._column("TIME_WINDOW", decimals, 2) if windows else [None] * self.n,
                "shift": scaled(self._shift, decimals),
            }
            hours = [each[key] for each in types for key in ("closes", "shift")]
            if any(limit is not None for limit in (time["shift"], *time["closes"], *hours)):
                yield "time", time

    def difference(self, stated: dict[str, Any]) -> str | None:
        """The first part in which the problem of a certificate differs from this one."""
        stated = stated if "types" in stated else _in_version_3(stated)
        figures = {key: value for key, value in stated.items() if key not in ("name", "distances")}
        tables = {"distances": (stated["distances"], self.distances, self.length_decimals)}
        if "time" in stated:
            figures["time"] = {key: value for key, value in stated["time"].items() if key != "durations"}
            tables["durations"] = stated["time"]["durations"], self.durations, stated["time"]["decimals"]
        for key in sorted({*figures, *self.stated}):
            if _binding(figures, key) != _binding(self.stated, key):
                return key
        return next((name for name, parts in tables.items() if not self._same(*parts)), None)

    def _same(self, rows: list[list[Any]], table: Table | Points, decimals: int) -> bool:
        """`rows` are full, or the triangle below the diagonal, which holds both ways."""
        factor = 10 ** (decimals - table.decimals)
        mirrored = not rows[0] and isinstance(table, Table)

        def agrees(i: int, j: int, figure: Any) -> bool:
            own = table.get(i, j)
            if own is None or figure is None:  # a missing road
                return own is None and figure is None
            return figure == own * factor or table.allows(i, j, Fraction(figure, factor))

        return len(rows) == self.n and all(
            agrees(i, j, figure) and (not mirrored or agrees(j, i, figure))
            for i, row in enumerate(rows)
            for j, figure in enumerate(row)
        )


def _binding(stated: dict[str, Any], key: str) -> Any:
    """A part of a problem, without what says nothing: a lone type's routes, and openings without a limit."""
    if key != "types":
        return stated.get(key)
    idle = {"routes"} if len(stated["types"]) == 1 else set()
    if "time" not in stated:
        idle.add("opens")
    return [{name: value for name, value in each.items() if name not in idle} for each in stated["types"]]


def _in_version_3(stated: dict[str, Any]) -> dict[str, Any]:
    """A problem of version 2 has one depot, one load, and one type that costs its length."""
    rest = dict(stated)
    load = {key: rest.pop(key, None) for key in ("deliveries", "pickups", "stock")}
    load["decimals"] = rest.pop("load_decimals")
    vehicle = dict.fromkeys(("routes", "max_distance", "max_stops", "allowed", "closes"))
    vehicle |= {"capacities": [rest.pop("capacity")], "shift": rest.get("time", {}).get("shift")}
    vehicle |= {"start": 0, "end": 0, "fixed": 0, "rate": 1, "opens": 0}
    return rest | {"depots": 1, "distance_decimals": rest["decimals"], "loads": [load], "types": [vehicle]}


_NAMES_OF_SECTIONS = {
    "NODE_COORD": "coordinates",
    "DEMAND": "demands",
    "TIME_WINDOW": "time windows",
    "BACKHAUL": "pickups",
    "PRIZE": "prizes",
    "SERVICE_TIME": "service times",
}
_LAYOUTS = {
    "FULL_MATRIX": lambda i, n: range(n),
    "LOWER_ROW": lambda i, n: range(i),
    "LOWER_DIAG_ROW": lambda i, n: range(i + 1),
    "UPPER_ROW": lambda i, n: range(i + 1, n),
    "UPPER_DIAG_ROW": lambda i, n: range(i, n),
}


def shared_parts(written: str, source: str) -> list[str]:
    """The parts in which an instance has the very figures of its source, a VRPLIB or Solomon file."""
    own_keys, own = split(written)
    keys, sections = split(source)
    sections = sections or _sections_of_solomon(source)
    n = int(own_keys["DIMENSION"])
    depots = [row[0] for row in sections.get("DEPOT", ())]
    ids = [row[0] for row in sections.get("DEMAND", ())]
    # For each node of the instance, its place in the source. The depots come first.
    order = sorted(range(n), key=lambda k: k >= len(ids) or ids[k] not in depots)

    # For each part, the instance's rows and the source's.
    pairs = {"capacity": ([[own_keys.get("CAPACITY", "NaN")]], [[keys.get("CAPACITY", "")]])}
    for section, name in _NAMES_OF_SECTIONS.items():
        if section in own and len(sections.get(section, ())) == n:
            pairs[name] = [row[1:] for row in own[section]], [sections[section][k][1:] for k in order]
    layout = _LAYOUTS.get(keys.get("EDGE_WEIGHT_FORMAT", ""))
    if layout and "EDGE_WEIGHT" in own and "EDGE_WEIGHT" in sections:
        given = [x for row in sections["EDGE_WEIGHT"] for x in row]
        cells = [(i, j) for i in range(n) for j in layout(i, n)]
        node_at = {place: node for node, place in enumerate(order)}
        if len(cells) == len(given):
            in_instance = [own["EDGE_WEIGHT"][node_at[i]][node_at[j]] for i, j in cells if i != j]
            in_source = [x for (i, j), x in zip(cells, given, strict=True) if i != j]
            pairs["distances"] = [in_instance], [in_source]
    return sorted(name for name, (ours, theirs) in pairs.items() if _numbers(ours) == _numbers(theirs))


def _sections_of_solomon(text: str) -> dict[str, list[list[str]]]:
    """Its rows have seven numbers: the node, x, y, demand, opens, closes and service."""
    rows = [line.split() for line in text.splitlines() if re.fullmatch(r"\s*([-\d.]+(\s+|$)){7}", line)]
    columns = {"NODE_COORD": (1, 2), "DEMAND": (3,), "TIME_WINDOW": (4, 5), "SERVICE_TIME": (6,)}
    return {name: [[row[k] for k in (0, *own)] for row in rows] for name, own in columns.items()}


def _numbers(rows: list[list[str]]) -> list[list[Decimal]] | None:
    try:
        return [list(map(Decimal, row)) for row in rows]
    except ArithmeticError:
        return None
