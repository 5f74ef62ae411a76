"""Reading a plain VRPLIB or Solomon file, so that nobody has to trust ctvrp's reading of it.

A plain file has one depot, one capacity and a demand for each customer. It may have windows, service times
and a limit on a route's duration. Any other key or section is refused, since it could state a rule.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

# The most characters of an instance file.
MAX_INSTANCE_LENGTH = 100_000_000

PLAIN_TYPES = ("CVRP", "ACVRP", "DCVRP", "CVRPTW", "VRPTW")
PLAIN_KEYS = {
    *("TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "FLEET", "N0", "DISTANCE", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "SCALE"),
    *("NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_WEIGHT_UNIT_OF_MEASUREMENT"),
}
PLAIN_SECTIONS = {
    "NODE_COORD",
    "EDGE_WEIGHT",
    "DEMAND",
    "TIME_WINDOW",
    "SERVICE_TIME",
    "DEPOT",
    "DISPLAY_DATA",
}

# The metric and the decimals that each EDGE_WEIGHT_TYPE stands for. EXACT_2D itself states no rounding.
PLAIN_METRICS = {
    "EUC_2D": ("euclidean", 0),
    "CEIL_2D": ("ceiling", 0),
    "FLOOR_2D": ("floor", 0),
    "EXACT_2D": ("euclidean", 4),
}

# Whether each EDGE_WEIGHT_FORMAT lists the entry of row i and column j. A triangle that is listed by
# columns has the numbers of the opposite one that is listed by rows.
MATRIX_LAYOUTS: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda i, j: True,
    "LOWER_ROW": lambda i, j: j < i,
    "UPPER_COL": lambda i, j: j < i,
    "UPPER_ROW": lambda i, j: j > i,
    "LOWER_COL": lambda i, j: j > i,
    "LOWER_DIAG_ROW": lambda i, j: j <= i,
    "UPPER_DIAG_COL": lambda i, j: j <= i,
    "UPPER_DIAG_ROW": lambda i, j: j >= i,
    "LOWER_DIAG_COL": lambda i, j: j >= i,
}

SOLOMON_FILE = re.compile(
    r"NUMBER\s+CAPACITY\s+(?P<vehicles>\d{1,9})\s+(?P<capacity>\S+)\s+CUSTOMER\s+"
    r"CUST\s*NO\.?\s+XCOORD\.?\s+YCOORD\.?\s+DEMAND\s+READY\s+TIME\s+DUE\s+DATE\s+SERVICE\s+TIME(?P<rows>.*)",
    re.DOTALL,
)


class NotPlain(Exception):
    """The instance is no plain VRPLIB or Solomon file, or it lacks a part."""


class PlainNode(NamedTuple):
    """A node of the file, and its `place` in the file's order. A window that never `closes` has None."""

    place: int
    point: list[Fraction]
    demand: Fraction
    opens: Fraction
    closes: Fraction | None
    service: Fraction


class PlainFile(NamedTuple):
    """What an instance file says. Whatever it leaves open is None.

    Attributes:
        nodes: The depot, and then the customers in the file's order.
        weights: The file's matrix, by the nodes' places.
        metric: Without a matrix, how distances follow from the points. They have so many `decimals`.
        is_solomon: Such a file has a free fleet, and its distances are cut off only at one decimal.
    """

    nodes: list[PlainNode]
    capacity: Fraction
    vehicles: int | None
    fleet: str | None = None
    n0: int | None = None
    shift: Fraction | None = None
    weights: list[list[Fraction]] | None = None
    metric: str | None = None
    decimals: int = 0
    is_solomon: bool = False


def read_plain_file(path: str) -> PlainFile:
    """Read an instance file. Raise NotPlain if any part of it is not understood."""
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            text = file.read(MAX_INSTANCE_LENGTH + 1)
    except OSError as error:
        raise NotPlain(str(error.strerror).lower()) from None
    require_plain(len(text) <= MAX_INSTANCE_LENGTH, "it is too large")
    solomon = SOLOMON_FILE.search(text)
    return read_vrplib(text) if solomon is None else read_solomon(solomon)


def require_plain(condition: object, otherwise: str) -> None:
    if not condition:
        raise NotPlain(otherwise)


def plain_number(word: str) -> Fraction:
    is_number = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", word)
    require_plain(is_number and len(word) <= 60, f"{word[:40]!a} is no number")
    return Fraction(word)


def plain_count(word: str) -> int:
    require_plain(re.fullmatch("[0-9]{1,9}", word), f"{word[:40]!a} is no whole number")
    return int(word)


def read_solomon(found: re.Match[str]) -> PlainFile:
    rows = [line.split() for line in found["rows"].splitlines() if line.strip() not in ("", "EOF")]
    require_plain(rows and all(len(row) == 7 for row in rows), "each customer needs a row of seven numbers")
    numbers = [plain_count(row[0]) for row in rows]
    require_plain(numbers == sorted(set(numbers)), "its customers are not numbered in order")
    nodes = []
    for place, row in enumerate(rows):
        x, y, demand, opens, closes, service = map(plain_number, row[1:])
        nodes.append(PlainNode(place, [x, y], demand, opens, closes, service))
    capacity = plain_number(found["capacity"])
    return PlainFile(nodes, capacity, int(found["vehicles"]), metric="floor", decimals=1, is_solomon=True)


def split_vrplib(text: str) -> tuple[dict[str, str], dict[str, list[str]]]:
    """The value of each key, and the words of each section, which is named without "_SECTION"."""
    keys: dict[str, str] = {}
    sections: dict[str, list[str]] = {}
    words: list[str] | None = None
    for line in map(str.strip, text.splitlines()):
        if found := re.fullmatch(r"(\w+)_SECTION\s*:?", line):
            require_plain(found[1] in PLAIN_SECTIONS, f"it has a {found[1][:40]!a} section")
            require_plain(found[1] not in sections, f"it has {found[1]}_SECTION twice")
            words = []
            sections[found[1]] = words
        elif found := re.fullmatch(r"(\w+)\s*:(.*)", line):
            require_plain(found[1] in PLAIN_KEYS, f"it has the key {found[1][:40]!a}")
            require_plain(found[1] not in keys or found[1] == "COMMENT", f"it has {found[1]} twice")
            keys[found[1]] = f"{keys.get(found[1], '')} {found[2]}".strip()
            words = None
        elif line == "EOF":
            words = None
        elif words is not None:
            words += line.split()
        else:
            require_plain(not line, f"the line {line[:40]!a} is in no section")
    return keys, sections


def read_vrplib(text: str) -> PlainFile:
    keys, sections = split_vrplib(text)
    require_plain(keys.get("TYPE", "CVRP") in PLAIN_TYPES, f"its TYPE is none of {', '.join(PLAIN_TYPES)}")
    for key in ("DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE"):
        require_plain(key in keys, f"it has no {key}")
    require_plain(keys.get("FLEET") in (None, "exact", "at-most", "free"), "its FLEET is unknown")
    require_plain(re.fullmatch("10{0,6}", keys.get("SCALE", "1")), "its SCALE is no power of ten")

    n = plain_count(keys["DIMENSION"])
    metric, decimals = PLAIN_METRICS.get(keys["EDGE_WEIGHT_TYPE"], (None, 0))
    has_matrix = keys["EDGE_WEIGHT_TYPE"] == "EXPLICIT"
    return PlainFile(
        nodes=vrplib_nodes(n, keys, sections, with_points=not has_matrix),
        capacity=plain_number(keys["CAPACITY"]),
        vehicles=vrplib_vehicles(keys),
        fleet=keys.get("FLEET"),
        n0=plain_count(keys["N0"]) if "N0" in keys else None,
        shift=plain_number(keys.get("DISTANCE", "0")) or None,
        weights=vrplib_matrix(n, keys, sections) if has_matrix else None,
        metric=metric,
        decimals=len(keys["SCALE"]) - 1 if "SCALE" in keys else decimals,
    )


def vrplib_vehicles(keys: dict[str, str]) -> int | None:
    """The classic sets give their vehicles only in the name, as A-n32-k5 does, or in the comment."""
    if "VEHICLES" in keys:
        return plain_count(keys["VEHICLES"])
    in_name = re.search(r"-k([0-9]{1,6})\b", keys.get("NAME", ""))
    found = in_name or re.search(r"[Nn]o of trucks: ([0-9]{1,6})\b", keys.get("COMMENT", ""))
    return None if found is None else int(found[1])


def vrplib_nodes(
    n: int, keys: dict[str, str], sections: dict[str, list[str]], with_points: bool
) -> list[PlainNode]:
    ids = [plain_count(word) for word in sections.get("DEMAND", [])[::2]]
    require_plain(len(ids) == n > 0 and ids == sorted(set(ids)), "it does not list its demands in order")

    def rows_of(section: str, width: int) -> list[list[Fraction]]:
        """Each node's figures, which follow its id."""
        numbers = [plain_number(word) for word in sections.get(section, [])]
        is_complete = len(numbers) == n * (width + 1) and numbers[:: width + 1] == ids
        require_plain(is_complete, f"its {section}_SECTION does not have a row for each node, in order")
        return [numbers[start : start + width] for start in range(1, len(numbers), width + 1)]

    depots = [plain_count(word) for word in sections.get("DEPOT", []) if word != "-1"] or ids[:1]
    require_plain(len(depots) == 1 and depots[0] in ids, "it does not have just one depot")
    depot = ids.index(depots[0])

    demands = rows_of("DEMAND", 1)
    points = rows_of("NODE_COORD", 2) if with_points else [[]] * n
    windows = rows_of("TIME_WINDOW", 2) if "TIME_WINDOW" in sections else None
    services = [[plain_number(keys.get("SERVICE_TIME", "0"))]] * n
    services[depot] = [Fraction(0)]
    if "SERVICE_TIME" in sections:
        require_plain("SERVICE_TIME" not in keys, "it has its service times twice")
        services = rows_of("SERVICE_TIME", 1)

    nodes = []
    for place in [depot, *(place for place in range(n) if place != depot)]:
        opens = Fraction(0) if windows is None else windows[place][0]
        closes = None if windows is None else windows[place][1]
        nodes.append(PlainNode(place, points[place], demands[place][0], opens, closes, services[place][0]))
    return nodes


def vrplib_matrix(n: int, keys: dict[str, str], sections: dict[str, list[str]]) -> list[list[Fraction]]:
    layout = keys.get("EDGE_WEIGHT_FORMAT", "")
    require_plain(layout in MATRIX_LAYOUTS, "its EDGE_WEIGHT_FORMAT is unknown")
    words = sections.get("EDGE_WEIGHT", [])
    require_plain(2 * len(words) >= n * (n - 1), "its matrix has too few numbers")
    cells = [(i, j) for i in range(n) for j in range(n) if MATRIX_LAYOUTS[layout](i, j)]
    require_plain(len(words) == len(cells), f"its matrix has {len(words)} numbers, and not {len(cells)}")
    matrix = [[Fraction(0)] * n for _ in range(n)]
    for (i, j), word in zip(cells, words, strict=True):
        if i != j:
            matrix[i][j] = plain_number(word)
            if layout != "FULL_MATRIX":
                matrix[j][i] = matrix[i][j]
    return matrix
