"""The format of a certificate, and reading a file into a document that is known to have it.

A *shape* says what a piece of JSON must look like:

    a type, such as int    any value of exactly that type
    a list of one shape    a list of any length, whose items all have that shape
    a dict of shapes       an object with exactly these keys, whose values have these shapes
    a tuple of shapes      any one of them
    any other value        that very value
"""

import math
from types import NoneType
from typing import Any, BinaryIO

from verify.certificate.parts.basics import (
    NO_ALARM,
    Alarm,
    Malformed,
    raise_if_timed_out,
    require,
    require_well_formed,
)
from verify.certificate.parts.json_reader import JsonReader
from verify.certificate.parts.problem import MAX_LOADS, MAX_NODES, Matrix, Problem
from verify.certificate.parts.upgrading import in_version_2, problem_in_version_3

# What a certificate has under "format".
FORMAT = "ctvrp-certificate"

# The newest version of the format. All earlier ones are read too.
VERSION = 3

# The size of the largest file that is read.
MAX_BYTES = 500_000_000

# ---- The shapes

INTEGERS = [int]
INTEGERS_OR_NULLS = [(int, None)]
MATRIX_SHAPE = [INTEGERS_OR_NULLS]

# A matrix that follows from the coordinates of the nodes.
POINTS_SHAPE = {
    "points": [INTEGERS],
    "norm": ("euclidean", "manhattan", "maximum"),
    "divisor": int,
    "rounding": ("down", "nearest", "up"),
    "factor": int,
}

# Durations that follow from the distances by a *pace*, which is a time per unit of distance.
PACE_SHAPE = {"multiplier": int, "divisor": int, "factor": int}

LOAD_SHAPE = {"deliveries": INTEGERS, "pickups": INTEGERS, "stock": (int, None), "decimals": int}

TYPE_SHAPE = {
    "routes": INTEGERS,
    "capacities": INTEGERS,
    "start": int,
    "end": (int, None),
    "fixed": int,
    "rate": int,
    "max_distance": (int, None),
    "max_stops": (int, None),
    "allowed": (INTEGERS, None),
    "opens": int,
    "closes": (int, None),
    "shift": (int, None),
}

TIME_SHAPE = {
    "service": INTEGERS,
    "opens": INTEGERS,
    "closes": INTEGERS_OR_NULLS,
    "shift": (int, None),
    "decimals": int,
    "durations": (MATRIX_SHAPE, POINTS_SHAPE, PACE_SHAPE),
}

# The keys that every problem has, by version.
PROBLEM_SHAPE = {"name": str, "decimals": int, "n0": int, "routes": INTEGERS}
ONE_LOAD_SHAPE = {"deliveries": INTEGERS, "pickups": INTEGERS, "capacity": int, "load_decimals": int}
FLEET_SHAPE = {"depots": int, "distance_decimals": int, "loads": [LOAD_SHAPE], "types": [TYPE_SHAPE]}
PROBLEM_SHAPES: dict[int, dict[str, Any]] = {
    1: {**PROBLEM_SHAPE, **ONE_LOAD_SHAPE, "distances": MATRIX_SHAPE},
    2: {**PROBLEM_SHAPE, **ONE_LOAD_SHAPE, "distances": (MATRIX_SHAPE, POINTS_SHAPE)},
    3: {**PROBLEM_SHAPE, **FLEET_SHAPE, "distances": (MATRIX_SHAPE, POINTS_SHAPE)},
}

# The keys that a problem has only if it has that rule, by version.
RULE_SHAPE = {"required": INTEGERS, "prizes": INTEGERS, "on_board": True, "time": TIME_SHAPE}
RULE_SHAPES: dict[int, dict[str, Any]] = {
    1: {},
    2: {**RULE_SHAPE, "serve": ("any", "most"), "stock": int},
    3: {**RULE_SHAPE, "serve": ("any", "most", "optional"), "free_departure": True, "fewest": True},
}

CLAIM_SHAPE = {"proves": ("optimal", "infeasible", "bound"), "cost": (int, None), "bound": (int, None)}

OPEN_CLAIM_SHAPE = {"proves": "bound", "cost": int, "bound": int, "priorities": "open"}

SET_CUT_SHAPE = {"kind": ("connect", "deliveries", "pickups"), "set": INTEGERS, "counted": INTEGERS}

RANK_1_SHAPE = {"kind": "rank-1", "set": INTEGERS, "numerators": INTEGERS, "denominator": int}
NODE_MEMORY_CUT_SHAPE = RANK_1_SHAPE | {"memory": INTEGERS}
EDGE_MEMORY_CUT_SHAPE = RANK_1_SHAPE | {"memory_edges": [INTEGERS]}

TYPE_CUT_SHAPE = {"kind": ("most-routes", "least-routes"), "type": int}

VERSION_1_CUT_SHAPE = SET_CUT_SHAPE | {"kind": ("connect", "deliveries", "pickups", "pairs"), "price": int}

SPLIT_SHAPE = {"set": (INTEGERS, None), "count": int}

LOAD_LIMITS = ("deliveries", "pickups", "on-board")
SIDES = ("distance", "shift", *(f"{name} {k + 1}" for name in LOAD_LIMITS for k in range(MAX_LOADS)))

# What the labels of one type follow, in a "paths" step.
TRACKING_SHAPE = {
    "load": (*LOAD_LIMITS, "stops", "none"),
    "count": bool,
    "along": ("load", "time", "load alone"),
    "middle": int,
    "sides": [SIDES],
}


def problem_shape(version: int, stated: Any) -> dict[str, Any]:
    """The shape of the part "problem", with those rules whose keys it has."""
    keys = stated.keys() if type(stated) is dict else ()
    rules = {key: shape for key, shape in RULE_SHAPES[version].items() if key in keys}
    return PROBLEM_SHAPES[version] | rules


def shape_of(version: int, problem: Problem) -> dict[str, Any]:
    """The shape of a whole certificate about this problem."""
    shape: dict[str, Any] = {
        "format": FORMAT,
        "version": int,
        "problem": dict,
        "claim": CLAIM_SHAPE,
        "plan": [INTEGERS],
    }
    splits: tuple[Any, ...] = (None, SPLIT_SHAPE)
    if version >= 2:
        shape["cuts"] = [(SET_CUT_SHAPE, NODE_MEMORY_CUT_SHAPE)]
        shape["neighbourhoods"] = [[INTEGERS]]
    if version >= 3:
        shape["claim"] = (CLAIM_SHAPE, OPEN_CLAIM_SHAPE)
        shape["plan_types"] = INTEGERS
        shape["cuts"] = [(SET_CUT_SHAPE, NODE_MEMORY_CUT_SHAPE, EDGE_MEMORY_CUT_SHAPE, TYPE_CUT_SHAPE)]
        splits = (None, SPLIT_SHAPE | {"type": None}, SPLIT_SHAPE | {"set": INTEGERS, "type": int})

    tree = [{"steps": [step_shapes(version, problem)], "split": splits}]
    shape["branches"] = tree
    if problem.serve == "most":
        shape["more"] = (tree, None)
    if "fewest" in problem.stated:
        shape["fewer"] = (tree, None)
    return shape


def step_shapes(version: int, problem: Problem) -> tuple[Any, ...]:
    duals: dict[str, Any] = {"scale": int, "nodes": INTEGERS, "decisions": INTEGERS}
    if version == 1:
        duals["cuts"] = [VERSION_1_CUT_SHAPE]
    else:
        duals["cuts"] = INTEGERS
        duals["prices"] = INTEGERS
    if any(load["stock"] is not None for load in problem.stated["loads"]):
        duals["stock"] = int if version < 3 else INTEGERS

    duals_on_edges = dict(duals)
    if problem.one_way:
        duals_on_edges["potentials"] = INTEGERS

    return (
        duals_on_edges | {"do": "edges"},
        duals_on_edges | {"do": "paths"} | labelling_shape(version, problem),
        duals | {"do": "thin"},
        {"do": ("list", "search")},
    )


def labelling_shape(version: int, problem: Problem) -> dict[str, Any]:
    """The keys of a "paths" step that say how to label."""
    shape: dict[str, Any] = {"clip": bool, "neighbours": [INTEGERS] if version == 1 else int}
    if version >= 3:
        return shape | {"types": [(None, TRACKING_SHAPE)]}

    # Earlier versions have one type. Its tracking stands in the step itself, with only what the rules need.
    shape["count"] = bool
    shape["load"] = ("deliveries", "pickups", "stops")
    if problem.one_way or problem.on_board or problem.times is not None:
        shape["along"] = ("load",)
        shape["middle"] = int
    if problem.on_board:
        shape["load"] += ("on-board",)
    if problem.times is not None:
        shape["load"] += ("none",)
        shape["along"] += ("time", "load alone")
    return shape


def fits(value: Any, shape: Any, alarm: Alarm = NO_ALARM) -> bool:
    """Whether the value has the shape."""
    raise_if_timed_out(alarm)
    # Nearly all of a file is lists of numbers, so these two shapes are tested in a quicker way.
    if shape == INTEGERS:
        return type(value) is list and set(map(type, value)) <= {int}
    if shape == INTEGERS_OR_NULLS:
        return type(value) is list and set(map(type, value)) <= {int, NoneType}

    if isinstance(shape, type):
        return type(value) is shape
    if isinstance(shape, list):
        return type(value) is list and all(fits(item, shape[0], alarm) for item in value)
    if isinstance(shape, dict):
        same_keys = type(value) is dict and value.keys() == shape.keys()
        return same_keys and all(fits(value[key], shape[key], alarm) for key in shape)
    if isinstance(shape, tuple):
        return any(fits(value, option, alarm) for option in shape)
    return type(value) is type(shape) and bool(value == shape)


# ---- Reading


def load(path: str, alarm: Alarm = NO_ALARM) -> Any:
    """Read a certificate from a file.

    Args:
        path: The file.
        alarm: A list of one number. Another thread may set that to 1, to end the reading.

    Returns:
        The document, as `parse` returns it.

    Raises:
        Malformed: The file is too large, or is no certificate of a known version.
        OSError: The file cannot be read.
        TimeoutError: The alarm was set.
    """
    with open(path, "rb") as file:
        return read_file(file, alarm)


def read_file(file: BinaryIO, alarm: Alarm) -> Any:
    """The same as `load`, for a file that is open."""
    data = file.read(MAX_BYTES + 1)
    complaint = f"it is larger than the limit of {MAX_BYTES // 1_000_000} MB"
    require_well_formed(len(data) <= MAX_BYTES, complaint)
    return parse(data, alarm)


def parse(data: bytes, alarm: Alarm = NO_ALARM) -> Any:
    """Read a certificate from the bytes of a file. This checks its form, and not its proof.

    Args:
        data: JSON in UTF-8, UTF-16 or UTF-32.
        alarm: A list of one number. Another thread may set that to 1, to end the reading.

    Returns:
        The document: the JSON as dicts and lists, with its matrices written out. It is in version 2 or 3,
        since version 1 is rewritten as version 2.

    Raises:
        Malformed: The bytes are no certificate of a known version.
        TimeoutError: The alarm was set.
    """
    try:
        document = JsonReader(data, alarm).read_all()
    except ValueError as error:
        raise Malformed(f"it is not JSON, or it is cut off ({error})") from None
    except (RecursionError, MemoryError):
        raise Malformed("it is nested too deeply, or too large for the memory") from None

    is_ours = type(document) is dict and document.get("format") == FORMAT
    require_well_formed(is_ours, f'its "format" is not "{FORMAT}"')
    version = document.get("version")
    is_known = version in range(1, VERSION + 1)
    require_well_formed(is_known, f'its "version" is not 1 to {VERSION}, which this checker reads')

    stated = document.get("problem")
    has_shape = fits(stated, problem_shape(version, stated), alarm)
    require_well_formed(has_shape, "its part 'problem' is missing or of the wrong shape")
    stated["distances"] = written_out(stated["distances"], [], alarm)
    if "time" in stated:
        stated["time"]["durations"] = written_out(stated["time"]["durations"], stated["distances"], alarm)

    shape = shape_of(version, Problem(problem_in_version_3(stated)))
    for key in sorted(shape.keys() | document.keys()):
        has_shape = key in shape and key in document and fits(document[key], shape[key], alarm)
        require_well_formed(has_shape, f"its part {key[:20]!a} is missing, unknown or of the wrong shape")
    return in_version_2(document) if version == 1 else document


def table_entry(document: Any, table: str, index: int) -> Any:
    """One of the document's "cuts" or "neighbourhoods". Steps name them by their index."""
    require(0 <= index < len(document[table]), f'an index is not in the table of "{table}"')
    return document[table][index]


# ---- Matrices that are given by a formula


def written_out(table: Any, distances: Matrix, alarm: Alarm) -> Matrix:
    """The rows of a matrix, which the file may also give by points, or by a pace over the `distances`."""
    if type(table) is list:
        return table
    positive = table["divisor"] > 0 and table["factor"] > 0
    require_well_formed(positive, "a divisor or a factor of its problem is not positive")
    if "points" in table:
        return triangle_from_points(table, alarm)
    return durations_at_pace(table, distances)


def durations_at_pace(pace: Any, distances: Matrix) -> Matrix:
    """Each is its distance times multiplier / divisor, rounded half up, times the factor."""
    multiplier = pace["multiplier"]
    divisor = pace["divisor"]
    factor = pace["factor"]
    return [
        [None if d is None else (2 * d * multiplier + divisor) // (2 * divisor) * factor for d in row]
        for row in distances
    ]


def triangle_from_points(table: Any, alarm: Alarm) -> Matrix:
    """For two points at distance D, the entry is the root of D² / divisor, rounded, times the factor."""
    points = table["points"]
    dimensions = {len(point) for point in points}
    require_well_formed(
        len(points) <= MAX_NODES and dimensions in ({2}, {3}),
        f"it does not have up to {MAX_NODES} points, all of two coordinates or all of three",
    )
    if dimensions == {2}:
        points = [[x, y, 0] for x, y in points]

    rows = []
    for i, point in enumerate(points):
        raise_if_timed_out(alarm)
        squares = squared_distances(point, points[:i], table["norm"])
        roots = rounded_roots(squares, table["divisor"], table["rounding"])
        factor = table["factor"]
        rows.append(roots if factor == 1 else [root * factor for root in roots])
    return rows


def squared_distances(point: list[int], others: list[list[int]], norm: str) -> list[int]:
    x, y, z = point
    if norm == "euclidean":
        return [(x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c) for a, b, c in others]
    if norm == "manhattan":
        return [(abs(x - a) + abs(y - b) + abs(z - c)) ** 2 for a, b, c in others]
    return [max(abs(x - a), abs(y - b), abs(z - c)) ** 2 for a, b, c in others]


def rounded_roots(squares: list[int], divisor: int, rounding: str) -> list[int]:
    """The square root of each s / divisor, rounded exactly. `isqrt` rounds down."""
    if rounding == "down":
        return [math.isqrt(s // divisor) for s in squares]
    if rounding == "up":  # one more than the greatest r for which r * r * divisor < s
        return [0 if s == 0 else math.isqrt((s - 1) // divisor) + 1 for s in squares]
    # The root of four times a number is its root in halves. Add one half, and round down.
    return [(math.isqrt(4 * s // divisor) + 1) // 2 for s in squares]
