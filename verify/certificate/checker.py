# Made from verify/certificate/parts/ by `python verify/certificate/assemble.py`. Edit the parts.
"""Checks a ctvrp certificate, with integers and the standard library alone.

    python checker.py FILE [SECONDS]

A certificate claims that no plan costs less than some bound. Suppose that one does, and call it the
*rival*. The certificate holds a branching tree, with dual values at its nodes. The rival lies in one child
of every branching. No step at a node discards an edge or a route of the rival, and none closes the node
that holds it. So if every leaf is closed, there is no rival. docs/certificates.md specifies the format,
and proves each rule.

The checker is written in parts, each of which uses only those before it.

    The problem   basics, problem, plan
    The format    json_reader, file_format
    The rows      rival, rows, buffers, packed_rows, duals
    Labelling     resources, graph, labels, labelling
    Words         enumeration, fixing, words
    The tree      steps, tree
    Running       description, running

For the argument alone, read `tree`, `steps`, `rival`, `rows` and `duals`.

A plan visits n0 of the n nodes, or fewer under the rule "serve". Node 0 is the depot, and n0 counts it.
A variable named `stated` holds a piece of the file's JSON. These terms are used throughout:

    branch        a node of the branching tree; it is *closed* once it is shown not to hold the rival
    tally         the coefficient of a route in a row, or the sum of these over a plan
    slack         the gap between the rival's greatest cost and the bound that the duals give
    room          the greatest reduced cost that one route of the rival can have
    clipping      raising the negative reduced costs of edges to 0, and lowering the bound to pay for it
    position      a path's use of a resource, doubled, up to the middle of its last stop
    way home      a label of the opposite direction that completes a path to a route
    letter        an enumerated route, known by its customers and not by their order
    word          a set of letters with no customer in common

The file has some names of its own:

    "prices"      duals
    "split"       a branching; its "decisions" are the branching rows on the way from the root
    "edges"       the step that bounds the cost by the reduced costs of edges
    "paths"       the step that prices ng-routes by labelling, and eliminates edges
    "list"        route enumeration
    "thin"        reduced-cost fixing of the enumerated routes
    "search"      the search over words
"""

import hashlib
import json
import math
import re
import sys
import time
from bisect import bisect_right
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import accumulate, chain, compress, pairwise
from operator import itemgetter
from threading import Thread
from types import NoneType, SimpleNamespace
from typing import Any, NamedTuple, TypeVar

# ==== basics ========================================================================================
#
# What all parts share: the two ways to refuse a file, and the alarm that ends a check.

# A list or an array that holds one number. Another thread sets it to 1 when the time is up.
Alarm = Any

# For work that has no time limit.
NO_ALARM = (0,)

# Returns an alarm's number. Compiled code replaces this with an atomic read: the compiler would move a plain
# read out of a loop, which would then never see the alarm.
read_alarm = itemgetter(0)


class Malformed(Exception):
    """The file is no certificate of a known version."""


class Rejected(Exception):
    """The file is a certificate, but does not prove its claim."""


def require_well_formed(condition: object, otherwise: str) -> None:
    if not condition:
        raise Malformed(otherwise)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def raise_if_timed_out(alarm: Alarm) -> None:
    if read_alarm(alarm):
        raise TimeoutError


def divide_up(dividend: int, divisor: int) -> int:
    """The quotient, rounded up."""
    return -(-dividend // divisor)


# ==== problem =======================================================================================
#
# The problem that a certificate states.

# The most nodes of a problem, with the depot.
MAX_NODES = 2000

# The most characters of a number in the file, and the most decimals that it may stand for.
MAX_DIGITS = 60

# Distances or durations, as matrix[from][to]. None stands for a missing road.
Matrix = list[list[Any]]

# In a directed problem, (from, to). Otherwise an edge may be driven either way, and has its greater node
# first.
Edge = tuple[int, int]


def square(rows: Matrix, n: int) -> Matrix:
    """The full matrix, from full rows or from the triangle below the diagonal of a symmetric one."""
    lengths = [len(row) for row in rows]
    if lengths == [n] * n:
        return rows
    require_well_formed(lengths == list(range(n)), "a table of its problem is no triangle and no square")
    matrix = []
    for i, below_diagonal in enumerate(rows):
        above_diagonal = map(itemgetter(i), rows[i + 1 :])
        matrix.append([*below_diagonal, 0, *above_diagonal])
    return matrix


def none_is_negative(numbers: Iterable[int | None]) -> bool:
    """Whether all the numbers are at least 0. Entries that are None are skipped."""
    return min(filter(None, numbers), default=0) >= 0


class Clock:
    """The problem's time windows, service times and shift. All times count from the depot's opening.

    Attributes:
        durations: How long each road takes.
        service: How long each node's service takes.
        opens: The earliest start of each node's service.
        closes: The latest start of each node's service.
        horizon: A time by which every route of every plan is home.
    """

    def __init__(self, stated: Any, distances: Matrix, customers: set[int]) -> None:
        n = len(distances)
        self.validate(stated, n)
        self.durations = square(stated["durations"], n)
        roads = zip(chain(*distances), chain(*self.durations), strict=True)
        all_are_timed = all(distance is None or duration is not None for distance, duration in roads)
        require_well_formed(all_are_timed, "a road has no duration")

        self.service: list[int] = stated["service"]
        depot_opens = stated["opens"][0]
        self.opens: list[int] = [max(0, opens - depot_opens) for opens in stated["opens"]]

        self.horizon = self.ample_time(distances, [0, *customers])
        if stated["shift"] is not None:
            self.horizon = min(self.horizon, stated["shift"])
        if stated["closes"][0] is not None:
            self.horizon = min(self.horizon, stated["closes"][0] - depot_opens)

        self.closes = [self.horizon] * n
        for i, closes in enumerate(stated["closes"]):
            if closes is not None:
                self.closes[i] = min(closes - depot_opens, self.horizon)

    @staticmethod
    def validate(stated: Any, n: int) -> None:
        service = stated["service"]
        opens = stated["opens"]
        closes = stated["closes"]
        complete = len(service) == len(opens) == len(closes) == n and service[0] == 0
        require_well_formed(complete, "its problem lacks times by node, with no service at the depot")
        times = chain(*stated["durations"], service, opens, closes, [stated["shift"]])
        require_well_formed(none_is_negative(times), "its problem holds a negative time")
        for start, end in zip(opens, closes, strict=True):
            require_well_formed(end is None or start <= end, "a window is empty")

    def ample_time(self, distances: Matrix, nodes: list[int]) -> int:
        """A time that no route exceeds, so that the horizon is finite even if nothing closes.

        It is enough to wait for the last window, serve every node, and leave each by its slowest road.
        """
        waiting = max(self.opens[i] for i in nodes)
        serving = sum(self.service[i] for i in nodes)
        driving = 0
        for i in nodes:
            onward = [self.durations[i][j] for j in nodes if distances[i][j] is not None]
            driving += max(onward, default=0)
        return waiting + serving + driving

    def is_on_time(self, route: list[int]) -> bool:
        service_starts = 0
        for i, j in pairwise([0, *route, 0]):
            arrival = service_starts + self.service[i] + (self.durations[i][j] or 0)
            service_starts = max(arrival, self.opens[j])
            if service_starts > self.closes[j]:
                return False
        return True

    def can_be_on_time(self, i: int, j: int) -> bool:
        """Whether a vehicle that serves i as early as possible reaches j before it closes."""
        arrival: int = self.opens[i] + self.service[i] + self.durations[i][j]
        return arrival <= self.closes[j]


class Problem:
    """The file's part "problem", validated.

    A rule that the file lacks gets a value that never binds, such as a stock of all the deliveries.

    Attributes:
        n: The number of nodes, with the depot.
        customers: The nodes that a plan can serve. Those too heavy for a vehicle or the stock are left out.
        required: The nodes that every plan must serve.
        stock: The most that all vehicles together may deliver.
        prizes: What it costs to leave each node unserved.
        serve: "exact" if a plan serves n0 - 1 customers. With "any" it may serve fewer. With "most" it may
            too, but a plan that serves more is better at any cost.
        served_counts: How many customers a plan may serve.
        route_counts: How many routes a plan may have.
        one_way: Whether a distance may depend on the direction.
        on_board: Whether the load must fit after every stop. Otherwise only a route's total deliveries
            and its total pickups must each fit.
        clock: The times, if the problem has any.
        directed: Whether the direction in which a route is driven matters. Each of `one_way`, `on_board`
            and `clock` makes it so.
    """

    def __init__(self, stated: Any) -> None:
        self.stated = stated
        self.n = len(stated["distances"])
        n0 = stated["n0"]
        require_well_formed(2 <= n0 <= self.n <= MAX_NODES, f"2 <= n0 <= nodes <= {MAX_NODES} fails")
        self.distances = square(stated["distances"], self.n)
        self.capacity: int = stated["capacity"]
        self.deliveries: list[int] = stated["deliveries"]
        self.pickups: list[int] = stated["pickups"]
        self.required = frozenset(stated.get("required", ()))
        self.stock: int = stated.get("stock", sum(self.deliveries))
        self.prizes: list[int] = stated.get("prizes", [0] * self.n)
        self.validate()

        self.customers = {i for i in range(1, self.n) if self.can_carry(i)}
        self.serve: str = stated.get("serve", "exact")
        fewest_served = n0 - 1 if self.serve == "exact" else 1
        self.served_counts = range(fewest_served, n0)
        self.route_counts = range(stated["routes"][0], stated["routes"][1] + 1)

        self.one_way = len(stated["distances"][0]) > 0  # the first row of a triangle is empty
        self.on_board = "on_board" in stated
        self.clock = Clock(stated["time"], self.distances, self.customers) if "time" in stated else None
        self.directed = self.one_way or self.on_board or self.clock is not None

    def validate(self) -> None:
        by_node = [self.deliveries, self.pickups, self.prizes]
        complete = all(len(figures) == self.n and figures[0] == 0 for figures in by_node)
        require_well_formed(complete, "its problem lacks loads or prizes by node, with 0 for the depot")

        numbers = chain(*self.stated["distances"], *by_node, [self.capacity, self.stock])
        require_well_formed(none_is_negative(numbers), "its problem holds a negative number")

        for i in self.required:
            require_well_formed(0 < i < self.n, "its problem requires what is no customer")

        routes = self.stated["routes"]
        is_range = len(routes) == 2 and 1 <= routes[0] <= routes[1]
        require_well_formed(is_range, 'its "routes" are no range from 1 up')

        for decimals in (self.stated["decimals"], self.stated["load_decimals"]):
            require_well_formed(0 <= decimals <= MAX_DIGITS, f"its decimals are not 0 to {MAX_DIGITS}")

    def can_carry(self, node: int) -> bool:
        fits_vehicle = max(self.deliveries[node], self.pickups[node]) <= self.capacity
        return fits_vehicle and self.deliveries[node] <= self.stock

    def require_customers(self, nodes: list[int]) -> frozenset[int]:
        """Reject the file unless all these nodes are customers. Return them as a set."""
        require(self.customers.issuperset(nodes), "a set holds a node that is no customer, or too heavy")
        return frozenset(nodes)

    def usable_edges(self) -> list[Edge]:
        """All the edges that a plan might drive."""
        nodes = [0, *sorted(self.customers)]
        edges = [(i, j) for index, i in enumerate(nodes) for j in nodes[:index]]
        if self.directed:
            edges += [(j, i) for i, j in edges]
        edges = [(i, j) for i, j in edges if self.distances[i][j] is not None]
        if self.clock is not None:
            edges = [(i, j) for i, j in edges if self.clock.can_be_on_time(i, j)]
        return edges


# ==== plan ==========================================================================================
#
# The plan that a certificate holds is checked against every rule, and its cost is computed anew.

# The customers of each route in their order, without the depot.
Plan = list[list[int]]


def require_feasible(problem: Problem, plan: Plan) -> None:
    right_routes = len(plan) in problem.route_counts and all(len(route) > 0 for route in plan)
    require(right_routes, "the plan has the wrong number of routes, or an empty one")

    stops = [node for route in plan for node in route]
    served = problem.require_customers(stops)
    require(len(served) == len(stops), "the plan serves a customer twice")
    require(len(stops) in problem.served_counts, "the plan serves the wrong number of customers")
    require(problem.required <= served, "the plan leaves out a required customer")

    delivered = sum(problem.deliveries[i] for i in stops)
    require(delivered <= problem.stock, "the plan delivers more than the stock")
    require(None not in leg_lengths(problem, plan), "the plan drives a missing road")

    for route in plan:
        loads = loads_along(problem, route)
        require(max(loads[0], loads[-1]) <= problem.capacity, "the plan overloads a vehicle")
        if problem.on_board:
            require(max(loads) <= problem.capacity, "the plan has too much on board")
        if problem.clock is not None:
            require(problem.clock.is_on_time(route), "the plan is late")


def loads_along(problem: Problem, route: list[int]) -> list[int]:
    """The load on each leg. The first is all the deliveries, and the last is all the pickups."""
    loads = [sum(problem.deliveries[i] for i in route)]
    for i in route:
        loads.append(loads[-1] - problem.deliveries[i] + problem.pickups[i])
    return loads


def leg_lengths(problem: Problem, plan: Plan) -> list[int | None]:
    """The length of each leg, or None for a missing road. An empty route has no legs."""
    legs = [leg for route in plan for leg in pairwise([0, *route, 0])]
    return [problem.distances[i][j] for i, j in legs if i != j]


def plan_cost(problem: Problem, plan: Plan) -> int:
    """The plan's length, plus the prizes of the nodes that it leaves unserved."""
    length = sum(leg for leg in leg_lengths(problem, plan) if leg is not None)
    served = {node for route in plan for node in route}
    forgone = sum(prize for i, prize in enumerate(problem.prizes) if i not in served)
    return length + forgone


# ==== json_reader ===================================================================================
#
# Reading JSON strictly, and in such a way that a time limit can end it.

# How many characters of a file are decoded between two looks at the alarm.
PIECE = 1 << 16


class JsonReader:
    """Reads JSON whose numbers are integers, and whose objects hold no key twice.

    The standard decoder keeps all other threads waiting until it returns, so no time limit could end it.
    It is therefore shown only a PIECE of the text at a time. A list or an object that is longer is taken
    apart here, and the decoder gets its items.
    """

    SPACES = re.compile(r"[ \t\n\r]*")

    def __init__(self, data: bytes, alarm: Alarm) -> None:
        self.text = data.decode(json.detect_encoding(data), "surrogatepass")
        self.cursor = 0  # how far the text has been read
        self.alarm = alarm
        self.decoder = json.JSONDecoder(
            object_pairs_hook=self.as_object,
            parse_int=self.as_integer if self.has_long_number() else int,  # `int` is much quicker
            parse_float=self.as_integer,
            parse_constant=self.as_integer,
        )

    def has_long_number(self) -> bool:
        """Whether MAX_DIGITS digits stand in a row anywhere. If not, no integer needs its length checked.

        With every digit turned into 0, this is a search for one string. The pieces overlap, so that a
        number on the border between two is found too.
        """
        digits_to_zeros = bytes.maketrans(b"123456789", b"000000000")
        for start in range(0, len(self.text), PIECE):
            raise_if_timed_out(self.alarm)
            piece = self.text[start : start + PIECE + MAX_DIGITS].encode("ascii", "replace")
            if b"0" * MAX_DIGITS in piece.translate(digits_to_zeros):
                return True
        return False

    @staticmethod
    def as_integer(text: str) -> int:
        """Refuses fractions, NaN, infinities and numbers that are too long."""
        is_short_integer = text.lstrip("-").isdigit() and len(text) <= MAX_DIGITS
        complaint = f"{text[:20]} is not an integer of at most {MAX_DIGITS} characters"
        require_well_formed(is_short_integer, complaint)
        return int(text)

    @staticmethod
    def as_object(members: list[tuple[str, Any]]) -> dict[str, Any]:
        by_key = dict(members)
        require_well_formed(len(by_key) == len(members), "an object holds a key twice")
        return by_key

    def read_all(self) -> Any:
        """The one value that the text holds. Raises ValueError if it is not JSON."""
        value = self.read_value()
        if self.skip_spaces() != "":
            raise json.JSONDecodeError("Extra data", self.text, self.cursor)
        return value

    def read_value(self) -> Any:
        raise_if_timed_out(self.alarm)
        opening = self.skip_spaces()
        if opening not in ("[", "{"):
            value, end = self.decoder.raw_decode(self.text, self.cursor)
            self.cursor = end
            return value

        # If this fails, the value goes on beyond the piece, or has an error that we will meet again below.
        with suppress(json.JSONDecodeError):
            value, length = self.decoder.raw_decode(self.text[self.cursor : self.cursor + PIECE])
            self.cursor += length
            return value

        if opening == "[":
            return self.read_items("[", self.read_value, "]")
        return self.as_object(self.read_items("{", self.read_member, "}"))

    def read_items(self, opening: str, read_item: Callable[[], Any], closing: str) -> list[Any]:
        self.read_delimiter(opening)
        items: list[Any] = []
        while self.skip_spaces() != closing:
            if items:
                self.read_delimiter(",")
            items.append(read_item())
        self.read_delimiter(closing)
        return items

    def read_member(self) -> tuple[str, Any]:
        if self.skip_spaces() != '"':
            raise json.JSONDecodeError("Expecting a key in double quotes", self.text, self.cursor)
        key = self.read_value()
        self.read_delimiter(":")
        return key, self.read_value()

    def read_delimiter(self, delimiter: str) -> None:
        if self.skip_spaces() != delimiter:
            raise json.JSONDecodeError(f"Expecting '{delimiter}' delimiter", self.text, self.cursor)
        self.cursor += 1

    def skip_spaces(self) -> str:
        """Move past any spaces. Return the character after them, or "" at the end of the text."""
        spaces = self.SPACES.match(self.text, self.cursor)
        if spaces:
            self.cursor = spaces.end()
        return self.text[self.cursor : self.cursor + 1]


# ==== file_format ===================================================================================
#
# The format of a certificate, and reading a file into a document that is known to have it.
#
# A *shape* says what a piece of JSON must look like:
#
#     a type, such as int    any value of exactly that type
#     a list of one shape    a list of any length, whose items all have that shape
#     a dict of shapes       an object with exactly these keys, whose values have these shapes
#     a tuple of shapes      any one of them
#     any other value        that very value

# What a certificate has under "format".
FORMAT = "ctvrp-certificate"

# The newest version of the format. Version 1 is read too.
VERSION = 2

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

# The keys that every problem has.
PROBLEM_SHAPE = {
    "name": str,
    "distances": MATRIX_SHAPE,
    "decimals": int,
    "n0": int,
    "routes": INTEGERS,
    "deliveries": INTEGERS,
    "pickups": INTEGERS,
    "capacity": int,
    "load_decimals": int,
}

TIME_SHAPE = {
    "service": INTEGERS,
    "opens": INTEGERS,
    "closes": INTEGERS_OR_NULLS,
    "shift": (int, None),
    "decimals": int,
    "durations": (MATRIX_SHAPE, POINTS_SHAPE, PACE_SHAPE),
}

# The keys that a problem has only if it has that rule.
RULE_SHAPES = {
    "required": INTEGERS,
    "stock": int,
    "prizes": INTEGERS,
    "serve": ("any", "most"),
    "on_board": True,
    "time": TIME_SHAPE,
}

CLAIM_SHAPE = {"proves": ("optimal", "infeasible", "bound"), "cost": (int, None), "bound": (int, None)}

SET_CUT_SHAPE = {"kind": ("connect", "deliveries", "pickups"), "set": INTEGERS, "counted": INTEGERS}

RANK_1_CUT_SHAPE = {
    "kind": "rank-1",
    "set": INTEGERS,
    "numerators": INTEGERS,
    "denominator": int,
    "memory": INTEGERS,
}

VERSION_1_CUT_SHAPE = SET_CUT_SHAPE | {"kind": ("connect", "deliveries", "pickups", "pairs"), "price": int}


def problem_shape(version: int, stated: Any) -> dict[str, Any]:
    """The shape of the part "problem", with those rules whose keys it has."""
    shape: dict[str, Any] = dict(PROBLEM_SHAPE)
    if version > 1 and type(stated) is dict:
        shape["distances"] = (MATRIX_SHAPE, POINTS_SHAPE)
        for key in RULE_SHAPES.keys() & stated.keys():
            shape[key] = RULE_SHAPES[key]
    return shape


def shape_of(version: int, problem: Problem) -> dict[str, Any]:
    """The shape of a whole certificate about this problem."""
    split = {"set": (INTEGERS, None), "count": int}
    tree = [{"steps": [step_shapes(version, problem)], "split": (None, split)}]
    shape = {
        "format": FORMAT,
        "version": int,
        "problem": dict,
        "claim": CLAIM_SHAPE,
        "plan": [INTEGERS],
        "branches": tree,
    }
    if version > 1:
        shape["cuts"] = [(SET_CUT_SHAPE, RANK_1_CUT_SHAPE)]
        shape["neighbourhoods"] = [[INTEGERS]]
    if problem.serve == "most":
        shape["more"] = (tree, None)
    return shape


def step_shapes(version: int, problem: Problem) -> tuple[Any, ...]:
    duals: dict[str, Any] = {"scale": int, "nodes": INTEGERS, "decisions": INTEGERS}
    if version == 1:
        duals["cuts"] = [VERSION_1_CUT_SHAPE]
    else:
        duals["cuts"] = INTEGERS
        duals["prices"] = INTEGERS
    if "stock" in problem.stated:
        duals["stock"] = int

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
    shape: dict[str, Any] = {"clip": bool, "count": bool, "load": ("deliveries", "pickups", "stops")}
    shape["neighbours"] = [INTEGERS] if version == 1 else int
    if problem.directed:
        shape["along"] = ("load",)
        shape["middle"] = int
    if problem.on_board:
        shape["load"] += ("on-board",)
    if problem.clock is not None:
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
        The document: the JSON as dicts and lists, in the newest version, with its matrices written out.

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
    is_known = version in (1, VERSION)
    require_well_formed(is_known, f'its "version" is not 1 or {VERSION}, which this checker reads')

    stated = document.get("problem")
    has_shape = fits(stated, problem_shape(version, stated), alarm)
    require_well_formed(has_shape, "its part 'problem' is missing or of the wrong shape")
    stated["distances"] = written_out(stated["distances"], [], alarm)
    if "time" in stated:
        stated["time"]["durations"] = written_out(stated["time"]["durations"], stated["distances"], alarm)

    shape = shape_of(version, Problem(stated))
    for key in sorted(shape.keys() | document.keys()):
        has_shape = key in shape and key in document and fits(document[key], shape[key], alarm)
        require_well_formed(has_shape, f"its part {key[:20]!a} is missing, unknown or of the wrong shape")
    return document if version == VERSION else upgraded(document)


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


# ---- Version 1


def upgraded(document: Any) -> Any:
    """Rewrite a document of version 1 as version 2. Its steps are changed in place.

    In version 1 each step holds its own cuts and ng-sets. They move to tables, and the step gets indices.
    A mistake here cannot prove a false claim, because the rewritten steps are checked like any others.
    """
    cut_indices: dict[tuple[str, frozenset[int], frozenset[int]], int] = {}
    neighbourhoods: list[Any] = []
    steps = [step for branch in document["branches"] for step in branch["steps"]]
    for step in steps:
        if "cuts" in step:
            step["prices"] = [cut["price"] for cut in step["cuts"]]
            keys = [(cut["kind"], frozenset(cut["set"]), frozenset(cut["counted"])) for cut in step["cuts"]]
            for key in keys:
                cut_indices.setdefault(key, len(cut_indices))
            step["cuts"] = [cut_indices[key] for key in keys]
        if step["do"] == "paths":
            neighbourhoods.append(step["neighbours"])
            step["neighbours"] = len(neighbourhoods) - 1
    cuts = [upgraded_cut(kind, list(inside), list(counted)) for kind, inside, counted in cut_indices]
    return document | {"version": VERSION, "cuts": cuts, "neighbourhoods": neighbourhoods}


def upgraded_cut(kind: str, inside: list[int], counted: list[int]) -> dict[str, Any]:
    if kind != "pairs":
        return {"kind": kind, "set": inside, "counted": counted}
    return {"kind": "rank-1", "set": inside, "numerators": [1] * len(inside), "denominator": 2, "memory": []}


# ==== rival =========================================================================================
#
# The rival: a plan that would refute the claim, and what counting alone says about it.


class RouteLimits(NamedTuple):
    """What each single route of the rival must do, given how much the other routes can take."""

    most_stops: int
    fewest_stops: int
    least_delivered: int
    least_picked_up: int


class Rival:
    """What is known of any plan that serves one of `served_counts` customers for less than `bound`.

    Without a bound, the plan may cost anything.

    Attributes:
        edges: It drives no others.
        longest_edge: The greatest length among them.
        optional: The customers that it may leave out.
        fewest_served: It serves at least so many customers.
        most_served: It serves at most so many.
        most_routes: It has at most so many routes.
        least_delivered: All its routes together deliver at least so much.
        least_picked_up: They pick up at least so much.
        cost_limit: It costs at most so much.
    """

    def __init__(self, problem: Problem, served_counts: range, bound: int | None) -> None:
        self.problem = problem
        self.edges = problem.usable_edges()
        lengths: set[int] = {problem.distances[i][j] for i, j in self.edges}
        self.longest_edge = max(lengths, default=0)

        self.optional = problem.customers - problem.required
        self.fewest_served = max(served_counts.start, len(problem.required))
        self.most_served = min(served_counts.stop - 1, len(problem.customers))
        self.most_routes = min(problem.route_counts[-1], self.most_served)
        self.least_delivered = self.least_load(problem.deliveries)
        self.least_picked_up = self.least_load(problem.pickups)

        all_prizes = sum(problem.prizes)
        if bound is None:
            # A plan drives one edge into each of its customers, and one more for each route to get home.
            most_edges = self.most_served + self.most_routes
            self.cost_limit = most_edges * self.longest_edge + all_prizes
        else:
            # A cost is some lengths, plus all prizes, less those of some customers. So it is a multiple
            # of their greatest common divisor.
            prizes = [problem.prizes[i] for i in problem.customers]
            unit = math.gcd(*lengths, all_prizes, *prizes) or 1
            self.cost_limit = (bound - 1) // unit * unit

    def least_load(self, amounts: list[int]) -> int:
        """The load of the required customers, and of the lightest others that make up `fewest_served`."""
        required = [amounts[i] for i in self.problem.required]
        lightest_first = sorted(amounts[i] for i in self.optional)
        chosen = (required + lightest_first)[: self.fewest_served]
        return sum(chosen)

    def route_counts(self) -> range:
        """How many routes it may have. The range is empty if counting alone shows that it cannot exist."""
        problem = self.problem
        impossible = (
            self.cost_limit < 0
            or self.fewest_served > self.most_served
            or self.least_delivered > problem.stock
            or not problem.required <= problem.customers
        )
        if impossible:
            return range(0)
        load = max(self.least_delivered, self.least_picked_up)
        vehicles_needed = divide_up(load, max(1, problem.capacity))
        fewest_routes = max(problem.route_counts[0], vehicles_needed)
        return range(fewest_routes, self.most_routes + 1)

    def route_limits(self, route_counts: range) -> RouteLimits:
        """The limits on each of its routes, if it has one of `route_counts` routes."""
        problem = self.problem
        fewest_others = route_counts[0] - 1
        most_others = route_counts[-1] - 1
        most_stops = min(
            self.most_served - fewest_others,  # each other route has a stop
            self.most_that_fit(problem.deliveries),
            self.most_that_fit(problem.pickups),
        )
        others_carry = most_others * problem.capacity
        return RouteLimits(
            most_stops=most_stops,
            fewest_stops=self.fewest_served - most_others * most_stops,
            least_delivered=max(0, self.least_delivered - others_carry),
            least_picked_up=max(0, self.least_picked_up - others_carry),
        )

    def most_that_fit(self, amounts: list[int]) -> int:
        """How many of the lightest customers fit into one vehicle."""
        lightest_first = sorted(amounts[i] for i in self.problem.customers)
        running_totals = list(accumulate(lightest_first))
        return bisect_right(running_totals, self.problem.capacity)


# ==== rows ==========================================================================================
#
# The rows of the master problem: cuts and branching decisions.
#
# The file gives only their sets. The coefficients are derived here, so that no file can state a false row.

# The greatest denominator of a rank-1 cut.
MAX_DENOMINATOR = 1024

# A capacity cut is multiplied by this, and its fractions are then rounded to integers.
CAPACITY_CUT_SCALE = 256


class Row(NamedTuple):
    """An inequality that the rival satisfies:

        factor * tally + (the sum of the weights of the customers that it serves) >= right_side

    The *tally* is a sum over the rival's routes. Before the routes are enumerated, a route adds how often
    it enters the set. Afterwards it adds 1 if it touches the set at all, since a letter does not know the
    order of its stops. There are two exceptions:

    - If the row is `watched`, a route always adds its entries, and letters keep count of them. This is for
      the branching row "the set is entered more than k times", which even a single route can satisfy.
    - In a rank-1 cut, a route adds the sum of its customers' numerators over the denominator, rounded down.

    Attributes:
        inside: The row's set of customers.
        weights: Pairs of a customer and its weight. All others have the weight 0.
        denominator: That of a rank-1 cut, and 0 for any other row.
        numerators: For a rank-1 cut, pairs of a customer and its numerator.
        memory: For a rank-1 cut, its limited memory. At any other stop, a label forgets its remainder.
    """

    inside: frozenset[int]
    factor: int
    right_side: int
    weights: tuple[tuple[int, int], ...] = ()
    watched: bool = False
    denominator: int = 0
    numerators: tuple[tuple[int, int], ...] = ()
    memory: frozenset[int] = frozenset()

    @property
    def is_rank_1(self) -> bool:
        return self.denominator > 0


# Rows, each with its dual.
PricedRows = list[tuple[Row, int]]


def cut_row(problem: Problem, cut: Any) -> Row:
    """The row of one of the file's "cuts". Rejects a cut that might not hold for every plan."""
    inside = problem.require_customers(cut["set"])
    if cut["kind"] == "rank-1":
        return rank_1_cut(problem, inside, cut)

    counted = problem.require_customers(cut["counted"])
    require(counted <= inside, "a cut counts a customer outside its set")
    if cut["kind"] == "connect":
        return connectivity_cut(inside, counted)
    amounts = problem.deliveries if cut["kind"] == "deliveries" else problem.pickups
    return capacity_cut(inside, {i: amounts[i] for i in counted}, problem.capacity)


def connectivity_cut(inside: frozenset[int], counted: frozenset[int]) -> Row:
    """If the counted customer is served, some route visits the set."""
    require(len(counted) == 1, 'a "connect" cut must count one customer')
    return Row(inside, factor=1, right_side=0, weights=tuple((i, -1) for i in counted))


def capacity_cut(inside: frozenset[int], loads: dict[int, int], capacity: int) -> Row:
    """A rounded capacity cut, in which a counted customer may go unserved:

        tally >= vehicles - (the sum of min(1, load / last_load) over the unserved)

    Serving all of them takes `vehicles`. If all but one are full, the last carries `last_load`. So to save
    a vehicle, at least that much must be left out, and no customer alone saves more than one.
    """
    total = sum(loads.values())
    require(total > 0, "a capacity cut counts no load")
    vehicles = divide_up(total, capacity)
    last_load = total - (vehicles - 1) * capacity
    savings = {i: divide_up(CAPACITY_CUT_SCALE * min(loads[i], last_load), last_load) for i in loads}
    # The savings of the unserved are all savings, less those of the served.
    return Row(
        inside,
        factor=CAPACITY_CUT_SCALE,
        right_side=CAPACITY_CUT_SCALE * vehicles - sum(savings.values()),
        weights=tuple((i, -saving) for i, saving in savings.items()),
    )


def rank_1_cut(problem: Problem, inside: frozenset[int], cut: Any) -> Row:
    """A Chvatal-Gomory cut on the rows "a customer is served at most once", negated to read as >=.

    No two routes share a customer. So together they tally no more than one route through the whole set.
    """
    numerators = cut["numerators"]
    denominator = cut["denominator"]
    require(len(inside) == len(cut["set"]), "a rank-1 cut names a customer twice")
    require(len(numerators) == len(inside), "a numerator is missing or spare")
    require(2 <= denominator <= MAX_DENOMINATOR, f"a denominator is not from 2 to {MAX_DENOMINATOR}")
    are_proper = all(0 < numerator < denominator for numerator in numerators)
    require(are_proper, "a numerator makes no proper fraction")
    most_tally = sum(numerators) // denominator
    return Row(
        inside,
        factor=-1,
        right_side=-most_tally,
        denominator=denominator,
        numerators=tuple(zip(cut["set"], numerators, strict=True)),
        memory=inside | problem.require_customers(cut["memory"]),
    )


# ==== buffers =======================================================================================
#
# The flat tables of integers on which the heavy work is done.
#
# A function whose docstring begins with "Loop" does such work. It keeps to what numba can compile: it takes
# integers, buffers and named tuples of these, and allocates nothing. This file runs the loops as plain
# Python. `accelerator.py` compiles the very same functions, and replaces the primitives below. Other code
# therefore reaches a loop or a primitive through `workspace.loops`, which holds the one kind or the other.
#
# - A *buffer* is a flat table of integers, its *cells*.
# - A *record* is a fixed number of cells in a row, such as one label. It is known by the index of its first
#   cell, so `records[label + COST]` is that label's cost.
# - A *bit vector* takes one or more cells, its *limbs*. Its bit b is bit `b % LIMB_BITS` of limb
#   `b // LIMB_BITS`. A loop takes the bits of a limb by `lowest_bit`, and drops each by `bits &= bits - 1`.

# A list in plain Python, and an array of 64-bit integers where the loops are compiled.
Buffer = Any

T = TypeVar("T")

# The most cells of 8 bytes in one table, which is 2 GB. A check that needs more is undecided.
MAX_CELLS = 1 << 28

# ---- The primitives, as plain Python has them

# The bits in a limb. Python's integers have no fixed size, so one limb holds any vector.
LIMB_BITS = 1 << 29

# How many of the MAX_CELLS one cell counts as. A Python integer in a list takes far more than 8 bytes.
CELL_SIZE = 8

# The cells of the first table of labels. A table that is too short means starting again with a longer one.
FIRST_LABEL_CELLS = 1 << 15

# Labels are sorted into buckets by their use of one resource, with at most 2 ** BUCKET_BITS buckets for each
# half of its range. Finer buckets mean fewer comparisons of labels, but more passes over the arcs.
BUCKET_BITS = 3

to_buffer = list
to_list = list
count_bits = int.bit_count

# Returns its argument. Loops pass it each sum that could keep growing. The compiled version raises
# OverflowError if the sum is too large.
overflow_checked = int


def check_overflow(*terms: int) -> None:
    """Called before a loop, with bounds on the numbers that the loop will add. Here it does nothing.

    The compiled version raises OverflowError if one exceeds 2 ** 60 in size. No loop adds more than seven
    such numbers at a time, so its sums then fit 64 bits.
    """


def zeros(size: int) -> Buffer:
    return [0] * size


def concatenate(buffers: list[Buffer]) -> Buffer:
    return list(chain.from_iterable(buffers))


def lowest_bit(bits: int) -> int:
    """The index of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1


def sort_by_key(keys: Buffer, items: Buffer, count: int, alarm: Alarm) -> None:
    """Sort the first `count` keys in place, each with its item. Only the compiled version needs the alarm."""
    pairs = sorted(zip(keys[:count], items[:count], strict=True))
    sorted_keys, sorted_items = zip(*pairs, strict=True)
    keys[:count] = sorted_keys
    items[:count] = sorted_items


# ---- What is built on them


def sum_over_bits(table: Buffer, start: int, bits: int) -> int:
    """Loop: the sum of `table[start + b]` over the bits b that are set."""
    total = 0
    while bits:
        total += table[start + lowest_bit(bits)]
        bits &= bits - 1
    return total


class Workspace:
    """What one check computes with: plain or compiled loops, and its limits of time and memory.

    Attributes:
        label_cells: The size of the last table of labels. The next labelling starts with that size.
    """

    def __init__(self, loops: Any, alarm: Alarm) -> None:
        self.loops = loops
        self.alarm = alarm
        self.label_cells: int = loops.FIRST_LABEL_CELLS

    def raise_if_over_limits(self, cells: int) -> None:
        """Raise TimeoutError if the time is up, and MemoryError if so many cells are too many."""
        raise_if_timed_out(self.alarm)
        if cells > MAX_CELLS:
            raise MemoryError

    def retry_with_more_cells(self, work: Callable[[int], T], cells: int) -> T:
        """Return `work(cells)`. While it raises BufferError, for a full table, call it with more cells."""
        most_cells = MAX_CELLS // self.loops.CELL_SIZE
        while True:
            with suppress(BufferError):
                return work(min(cells, most_cells))
            if cells >= most_cells:
                raise MemoryError
            cells *= 4

    def limbs_for(self, bits: int) -> int:
        """How many limbs a vector of so many bits is given."""
        limb_bits: int = self.loops.LIMB_BITS
        return bits // limb_bits + 1

    def pack_vectors(self, vectors: list[int], bits: int) -> Buffer:
        """A buffer with the limbs of each vector in turn. The vectors have up to so many bits."""
        if self.limbs_for(bits) == 1:
            return self.loops.to_buffer(vectors)
        limb_bits = self.loops.LIMB_BITS
        full_limb = (1 << limb_bits) - 1
        shifts = [limb * limb_bits for limb in range(self.limbs_for(bits))]
        return self.loops.to_buffer([(vector >> shift) & full_limb for vector in vectors for shift in shifts])


# ==== packed_rows ===================================================================================
#
# Rows and their duals as bit vectors, so that a loop handles many rows in one operation.

# ---- Rows that count the visits to a set


class PackedSets(NamedTuple):
    """The sets of some rows.

    Attributes:
        limbs: The length of a vector that has a bit for each row.
        membership: Such a vector for each node in turn. Bit k says that the node is in the set of row k.
        charges: For each row, its dual times its factor.
    """

    limbs: int
    membership: Buffer
    charges: Buffer


def pack_sets(workspace: Workspace, n: int, rows: PricedRows) -> PackedSets:
    workspace.raise_if_over_limits(n * len(rows))
    charges = [dual * row.factor for row, dual in rows]
    workspace.loops.check_overflow(2 * sum(map(abs, charges)))
    membership = [0] * n
    for index, (row, _) in enumerate(rows):
        raise_if_timed_out(workspace.alarm)
        bit = 1 << index
        for i in row.inside:
            membership[i] |= bit
    return PackedSets(
        limbs=workspace.limbs_for(len(rows)),
        membership=workspace.pack_vectors(membership, len(rows)),
        charges=workspace.loops.to_buffer(charges),
    )


def crossing_charges(workspace: Workspace, n: int, sets: PackedSets, edges: list[Edge]) -> list[int]:
    """For each edge, the sum of the charges of the sets that hold exactly one of its ends."""
    loops = workspace.loops
    ends = loops.to_buffer(chain.from_iterable(edges))
    by_edge = loops.zeros(len(edges))
    loops.fill_crossing_charges(sets, ends, loops.zeros(n), by_edge, workspace.alarm)
    charges: list[int] = loops.to_list(by_edge)
    return charges


def fill_crossing_charges(
    sets: PackedSets, ends: Buffer, by_node: Buffer, by_edge: Buffer, alarm: Alarm
) -> None:
    """Loop: write to `by_edge` what `crossing_charges` returns.

    An edge is charged for all sets of each of its ends. A set that holds both ends is not crossed, so its
    charge is then taken off twice. This is quick because few sets hold both.

    `ends` has the two nodes of each edge in turn. `by_node` is scratch space, and starts as zeros.
    """
    limbs = sets.limbs
    membership = sets.membership
    charges = sets.charges
    for i in range(len(by_node)):
        for limb in range(limbs):
            by_node[i] += sum_over_bits(charges, limb * LIMB_BITS, membership[i * limbs + limb])

    for edge in range(len(by_edge)):
        if edge % 1024 == 0:
            raise_if_timed_out(alarm)
        i = ends[2 * edge]
        j = ends[2 * edge + 1]
        shared = 0
        for limb in range(limbs):
            hold_both = membership[i * limbs + limb] & membership[j * limbs + limb]
            if hold_both:
                shared += sum_over_bits(charges, limb * LIMB_BITS, hold_both)
        by_edge[edge] = by_node[i] + by_node[j] - 2 * shared


# ---- Rank-1 cuts


class PackedCuts(NamedTuple):
    """The rank-1 cuts that have a dual.

    A path has a *state* in each cut: the sum of its numerators so far, modulo the denominator. Each time
    that the sum reaches the denominator, the path tallies 1 and pays the cut's price.

    A path's states lie side by side in one bit vector. Each has a *field* of bits, with one spare *guard*
    bit above it, so that one addition adds to all states at once. For the denominator 5, say:

        guard | field
            0 | 011      the state 3
            0 | 110      after adding the numerator 3, it is 6
            1 | 001      adding the bias, 8 - 5, sets the guard bit: so 6 has reached the denominator

    Attributes:
        limbs: The length of a vector of states, or 0 if there are no cuts.
        numerators: A vector for each node in turn, with its numerator in each field.
        remembered: A vector for each node in turn, with ones in the fields of the cuts that remember it.
        bias: A vector with each field's bias, which is 2 ** (the field's bits) less the denominator.
        guards: A vector with all guard bits set.
        price: By the index of a guard bit: what a tally of that cut adds to a reduced cost.
        denominator: By the index of a guard bit: the cut's denominator, shifted into its field.
    """

    limbs: int
    numerators: Buffer
    remembered: Buffer
    bias: Buffer
    guards: Buffer
    price: Buffer
    denominator: Buffer


def pack_cuts(workspace: Workspace, n: int, rows: PricedRows, with_memory: bool) -> PackedCuts:
    """Pack the rank-1 cuts among the rows. `remembered` is left empty unless it is asked for."""
    loops = workspace.loops
    limb_bits = loops.LIMB_BITS
    cuts = [(row, dual) for row, dual in rows if row.is_rank_1]
    # The greatest duals go in the first limbs. Dominance and joins can then often stop after those.
    cuts.sort(key=lambda cut: cut[1], reverse=True)
    workspace.raise_if_over_limits(n * len(cuts))
    loops.check_overflow(sum(2 * dual * max(1, len(row.inside)) for row, dual in cuts))

    numerators = [0] * n
    remembered = [0] * n if with_memory else []
    bias = 0
    guards = 0
    prices = {}
    denominators = {}
    next_bit = 0
    for row, dual in cuts:
        raise_if_timed_out(workspace.alarm)
        field_bits = (row.denominator - 1).bit_length()
        left_in_limb = limb_bits - next_bit % limb_bits
        if field_bits + 1 > left_in_limb:  # a field and its guard must lie in one limb
            next_bit += left_in_limb
        field_start = next_bit
        guard_bit = field_start + field_bits
        next_bit = guard_bit + 1

        for i, numerator in row.numerators:
            numerators[i] |= numerator << field_start
        if with_memory:
            whole_field = ((1 << field_bits) - 1) << field_start
            for i in row.memory:
                remembered[i] |= whole_field
        bias |= ((1 << field_bits) - row.denominator) << field_start
        guards |= 1 << guard_bit
        prices[guard_bit] = 2 * dual  # every row counts twice: see `Duals`
        denominators[guard_bit] = row.denominator << (field_start % limb_bits)

    return PackedCuts(
        limbs=workspace.limbs_for(next_bit) if cuts else 0,
        numerators=workspace.pack_vectors(numerators, next_bit),
        remembered=workspace.pack_vectors(remembered, next_bit),
        bias=workspace.pack_vectors([bias], next_bit),
        guards=workspace.pack_vectors([guards], next_bit),
        price=loops.to_buffer([prices.get(bit, 0) for bit in range(next_bit)]),
        denominator=loops.to_buffer([denominators.get(bit, 0) for bit in range(next_bit)]),
    )


def add_numerators(cuts: PackedCuts, node: int, states: Buffer, start: int) -> int:
    """Loop: add the node's numerators to the vector at `states[start]`. Return the price of the tallies."""
    paid = 0
    for limb in range(cuts.limbs):
        state = states[start + limb] + cuts.numerators[node * cuts.limbs + limb]
        tallied = (state + cuts.bias[limb]) & cuts.guards[limb]
        while tallied:
            guard_bit = limb * LIMB_BITS + lowest_bit(tallied)
            state -= cuts.denominator[guard_bit]
            paid += cuts.price[guard_bit]
            tallied &= tallied - 1
        states[start + limb] = state
    return paid


# ==== duals =========================================================================================
#
# The Lagrangian bound: what a step's duals say about the reduced costs of the rival's routes.
#
# Any duals of the right sign give a true bound. Poor ones only fail to close the branch.


class Duals(NamedTuple):
    """The duals of one step, added up.

    A route's *reduced cost* is

        scale * length - 2 * (the `node_terms` of its customers and the depot)
                       - 2 * (dual * factor * the route's tally, over the rows)

    Duals count twice because a visit to a node, or to a set, uses two edges, and each edge is given one
    share. Since the rival satisfies every row and keeps to its cost limit,

        (the reduced costs of its routes) + 2 * depot_dual * (its number of routes)
                                          + (the penalties of the customers that it leaves out) <= budget

    Attributes:
        scale: What lengths are multiplied by, so that the duals can be integers.
        node_terms: For each node, its own dual, plus its weight in each row times that row's dual.
        rows: The cuts and branching rows whose dual is not 0, each with that dual.
        depot_dual: The dual of the depot, which each route earns twice.
        penalties: For each node, how much the bound rises if the rival leaves it out. This is at least 0.
        budget: The rival's scaled cost limit, less the terms of the dual objective that do not depend on
            its routes.
    """

    scale: int
    node_terms: list[int]
    rows: PricedRows
    depot_dual: int
    penalties: list[int]
    budget: int

    def slack(self, route_counts: range, least_cost: int) -> int:
        """What is left of the budget if every route has the reduced cost `least_cost`.

        If no route costs less, the slack must pay for the penalties, and for all that the routes cost
        beyond `least_cost`. So a negative slack shows that there is no rival.
        """
        per_route = least_cost + 2 * self.depot_dual
        least_spent = min(route_counts[0] * per_route, route_counts[-1] * per_route)
        return self.budget - least_spent

    def greatest_affordable_cost(self, route_counts: range) -> int:
        """The greatest `least_cost` at which the slack is not negative."""
        per_route = max(self.budget // route_counts[0], self.budget // route_counts[-1])
        return per_route - 2 * self.depot_dual


def add_up_duals(rival: Rival, step: Any, rows: PricedRows, alarm: Alarm) -> Duals:
    """Combine the step's duals of the nodes and the stock with these rows, whose duals are positive."""
    node_terms = list(step["nodes"])
    for row, dual in rows:
        raise_if_timed_out(alarm)
        for i, weight in row.weights:
            node_terms[i] += dual * weight

    # The stock is the row: the sum of delivery / stock over the served customers is at most 1.
    stock_dual = step.get("stock", 0)
    scale = step["scale"]
    values = serving_values(rival.problem, scale, step["nodes"], stock_dual)
    least_value, penalties = least_value_served(rival, values)
    right_sides = 2 * sum(dual * row.right_side for row, dual in rows)
    dual_objective = scale * sum(rival.problem.prizes) + least_value + right_sides - stock_dual
    return Duals(
        scale=scale,
        node_terms=node_terms,
        rows=rows,
        depot_dual=step["nodes"][0],
        penalties=penalties,
        budget=scale * rival.cost_limit - dual_objective,
    )


def serving_values(problem: Problem, scale: int, node_duals: list[int], stock_dual: int) -> list[int]:
    """The *value* of each node: what serving it adds to the bound.

    That is twice its dual, plus its share of the stock's dual, less the prize that is then not forgone.
    The shares are rounded down, so those of a plan's customers sum to at most the stock's dual.
    """
    values = []
    for dual, prize, delivery in zip(node_duals, problem.prizes, problem.deliveries, strict=True):
        stock_share = stock_dual * delivery // max(1, problem.stock)
        values.append(2 * dual + stock_share - scale * prize)
    return values


def least_value_served(rival: Rival, values: list[int]) -> tuple[int, list[int]]:
    """A lower bound on the values of the rival's customers, and a penalty for each node.

    Those values sum to at least the bound, plus the penalties of the customers that the rival leaves out.
    To see this, take any threshold, and let a customer's penalty be how far its value lies below that.
    Each optional customer that is served then has a value of at least the threshold less its penalty.
    """
    required = rival.problem.required
    fewest_optional = rival.fewest_served - len(required)
    most_optional = rival.most_served - len(required)

    # Any threshold is sound. To find the best, choose the optional customers by rising value. The least sum
    # takes all negative values, but at least `fewest_optional` and at most `most_optional` values. If one of
    # these two counts binds, the threshold is the last value taken. Otherwise it is 0.
    rising = sorted(values[i] for i in rival.optional)
    threshold = max([0, *rising[:fewest_optional]])
    threshold = min([threshold, *rising[max(most_optional - 1, 0) :]])

    penalties = [0] * len(values)
    for i in rival.optional:
        penalties[i] = max(0, threshold - values[i])
    of_optional = min(threshold * fewest_optional, threshold * most_optional) - sum(penalties)
    of_required = sum(values[i] for i in required)
    return of_required + of_optional, penalties


def edge_reduced_costs(
    workspace: Workspace, problem: Problem, edges: list[Edge], duals: Duals, potentials: list[int]
) -> list[int]:
    """A cost for each edge. Over a route they sum to its reduced cost, but for the rank-1 cuts.

    A route that enters a set also leaves it, so each edge across the set's border takes one share of the
    dual. A node's potential is added on leaving it and taken off on entering it, so on a route it cancels.
    """
    require(len(potentials) == problem.n, "a potential is missing or spare")
    # Both lists are subtracted from an edge's cost below, so the potentials have the opposite signs here.
    on_leaving = [term - potential for term, potential in zip(duals.node_terms, potentials, strict=True)]
    on_entering = [term + potential for term, potential in zip(duals.node_terms, potentials, strict=True)]
    set_rows = [(row, dual) for row, dual in duals.rows if not row.is_rank_1]
    charges = crossing_charges(workspace, problem.n, pack_sets(workspace, problem.n, set_rows), edges)
    scale = duals.scale
    distances = problem.distances
    return [
        scale * distances[i][j] - on_leaving[i] - on_entering[j] - charge
        for (i, j), charge in zip(edges, charges, strict=True)
    ]


def clipped(problem: Problem, edges: list[Edge], costs: list[int], duals: Duals) -> tuple[list[int], Duals]:
    """The edges' costs with the negative ones raised to 0, and the duals with a budget that allows for it.

    The budget grows by the most that one plan could have gained from the negative edges.
    """
    gains: dict[Edge, int] = {}
    for (i, j), cost in zip(edges, costs, strict=True):
        if cost >= 0:
            continue
        if i != 0 and j != 0:  # a plan drives between two customers at most once, in one of the directions
            pair = (max(i, j), min(i, j))
            gains[pair] = max(-cost, gains.get(pair, 0))
        elif problem.directed:
            gains[i, j] = -cost
        else:  # a route with one stop drives its edge out and back
            gains[i, j] = -2 * cost
    raised = [cost if cost > 0 else 0 for cost in costs]
    return raised, duals._replace(budget=duals.budget + sum(gains.values()))


# ==== resources =====================================================================================
#
# The resources that a route uses up: load, stops and time.


class Resource(NamedTuple):
    """Something that a route uses up, in a form that reads the same from both of its ends.

    A path's *position* is twice what it has used by the middle of its last stop. For a load, that is twice
    the loads of the earlier stops, plus the load of the last. Going on from i to j leads to the position

        max(position + weight[i] + weight[j] + driving * duration, floor[j])

    A route can be cut at any stop into a forward path and a backward one, both of which start at the depot
    and end at that stop. The route is feasible if their positions sum to at most twice the capacity.
    This is why positions are taken at the middle: each path counts half of the shared stop. Doubling keeps
    the halves whole. With the loads 3, 4 and 5, cut at the 4, the positions are 10 and 14, or twice 12.

    The lists go by *vertex*, which is a node together with a direction. Vertex i is node i on a forward
    path. In a directed problem, vertex n + i is node i on a backward path. In an undirected problem the
    two directions are alike, and share the vertices 0 to n - 1.

    Attributes:
        capacity: How much a route may use.
        weight: What a stop uses.
        floor: The least position at a stop. For time, this is how a vehicle waits for a window.
        driving: What a unit of driving time adds to the position: 2 for time, and otherwise 0.
    """

    capacity: int
    weight: list[int]
    floor: list[int]
    driving: int = 0

    def meeting_at(self, middle: int) -> "Resource":
        """The same resource, shifted so that the forward position `middle` comes to lie at the capacity.

        This sets the halfway point of bidirectional labelling, which takes both directions as far as the
        position `capacity`. If one direction starts at a higher position, it gets there sooner, and the
        other does more of the work. The capacity is raised to match, so the feasible routes stay the same.
        """
        middle = min(max(middle, 0), 2 * self.capacity)
        forward_start = max(0, self.capacity - middle)
        backward_start = max(0, middle - self.capacity)
        n = len(self.floor) // 2
        forward_floor = [floor + 2 * forward_start for floor in self.floor[:n]]
        backward_floor = [floor + 2 * backward_start for floor in self.floor[n:]]
        capacity = self.capacity + forward_start + backward_start
        return self._replace(capacity=capacity, floor=forward_floor + backward_floor)


def additive_resource(problem: Problem, amounts: list[int], capacity: int) -> Resource:
    """A resource of which each stop uses its amount, in either direction."""
    by_vertex = amounts + amounts if problem.directed else amounts
    return Resource(capacity, weight=by_vertex, floor=by_vertex)


def time_resource(clock: Clock) -> Resource:
    """Forwards, time counts from the depot's opening. Backwards, it counts down from the horizon."""
    forward_floor = []
    backward_floor = []
    for opens, closes, service in zip(clock.opens, clock.closes, clock.service, strict=True):
        forward_floor.append(2 * opens + service)
        latest_middle = 2 * closes + service
        # Backwards, a window's closing acts as its opening does forwards.
        backward_floor.append(max(service, 2 * clock.horizon - latest_middle))
    weight = clock.service + clock.service
    return Resource(clock.horizon, weight, forward_floor + backward_floor, driving=2)


def on_board_pair(problem: Problem) -> list[Resource]:
    """The deliveries and the pickups. `try_extend_others` couples the two, to follow the load on board."""
    deliveries = additive_resource(problem, problem.deliveries, problem.capacity)
    pickups = additive_resource(problem, problem.pickups, problem.capacity)
    return [deliveries, pickups]


def step_resources(problem: Problem, step: Any, most_stops: int) -> tuple[Resource, list[Resource]]:
    """The resources that a "paths" step asks for: the main one, by which labels are sorted, and the others.

    Any choice is sound, since leaving a resource out only allows more routes. If the step follows the load
    on board, the others end with `on_board_pair`.
    """
    stops = additive_resource(problem, [0] + [1] * (problem.n - 1), most_stops)
    load: Resource | None = None
    if step["load"] == "stops":
        load = stops
    elif step["load"] == "deliveries":
        load = additive_resource(problem, problem.deliveries, problem.capacity)
    elif step["load"] == "pickups":
        load = additive_resource(problem, problem.pickups, problem.capacity)
    elif step["load"] == "on-board":
        # Where two paths meet, the vehicle holds the forward one's pickups and the backward one's deliveries.
        by_vertex = problem.pickups + problem.deliveries
        load = Resource(problem.capacity, weight=by_vertex, floor=by_vertex)

    # The main resource is the load, unless the step has none or goes "along" time. Then it is time.
    # Whichever of load and time is left over joins the others, with two exceptions: "load alone" leaves time
    # out, and the load "on-board" is already covered by `on_board_pair`.
    others = [stops] if step["count"] else []
    if load is not None and step.get("along") != "time":
        main = load
        if problem.clock is not None and step["along"] != "load alone":
            others.append(time_resource(problem.clock))
    else:
        assert problem.clock is not None  # the format allows such a step only in a problem with times
        main = time_resource(problem.clock)
        if load is not None and step["load"] != "on-board":
            others.append(load)
    if step["load"] == "on-board":
        others += on_board_pair(problem)

    if problem.directed:
        main = main.meeting_at(step["middle"])
    return main, others


# ==== graph =========================================================================================
#
# The pricing graph, laid out in buffers: its arcs, its ng-sets and its resources.

# ---- Arcs


class Arcs(NamedTuple):
    """The arcs that leave each vertex, which is a node with a direction: see `Resource`.

    An edge (i, j) gives two arcs: one from i to j for forward paths, and one from j to i for backward paths.

    Attributes:
        first: The arcs that leave vertex v are those from `first[v]` up to, but without, `first[v + 1]`.
        head: For each arc, the node (not the vertex) that it leads to.
        edge: For each arc, the index of its edge.
        cost: For each arc, its edge's reduced cost.
        duration: For each arc, its edge's duration, or 0 in a problem without times.
    """

    first: Buffer
    head: Buffer
    edge: Buffer
    cost: Buffer
    duration: Buffer


def backward_offset(problem: Problem) -> int:
    """What is added to a node to get its vertex on a backward path."""
    return problem.n if problem.directed else 0


def build_arcs(workspace: Workspace, problem: Problem, edges: list[Edge], costs: list[int]) -> Arcs:
    """The arcs of these edges, which have these reduced costs.

    Durations are not checked for overflow here. No usable edge takes longer than the horizon, which is
    checked as the capacity of the resource time. Without that resource they are multiplied by 0.
    """
    loops = workspace.loops
    backward = backward_offset(problem)
    vertices = problem.n + backward
    arcs = Arcs(
        first=loops.zeros(vertices + 1),
        head=loops.zeros(2 * len(edges)),
        edge=loops.zeros(2 * len(edges)),
        cost=loops.zeros(2 * len(edges)),
        duration=loops.zeros(2 * len(edges)),
    )
    clock = problem.clock
    durations = [] if clock is None else [clock.durations[i][j] for i, j in edges]
    ends = loops.to_buffer(chain.from_iterable(edges))
    next_arc = loops.zeros(vertices)
    loops.fill_arcs(arcs, backward, ends, loops.to_buffer(costs), loops.to_buffer(durations), next_arc)
    return arcs


def fill_arcs(
    arcs: Arcs, backward: int, ends: Buffer, costs: Buffer, durations: Buffer, next_arc: Buffer
) -> None:
    """Loop: a counting sort of the arcs by the vertex that they leave.

    `ends` has the two nodes of each edge in turn. `next_arc` is scratch space, with a cell for each vertex.
    """
    first = arcs.first
    for edge in range(len(costs)):
        first[ends[2 * edge] + 1] += 1
        first[ends[2 * edge + 1] + backward + 1] += 1
    for vertex in range(len(next_arc)):
        first[vertex + 1] += first[vertex]
        next_arc[vertex] = first[vertex]

    for edge in range(len(costs)):
        i = ends[2 * edge]
        j = ends[2 * edge + 1]
        for tail, head in ((i, j), (j + backward, i)):
            arc = next_arc[tail]
            next_arc[tail] += 1
            arcs.head[arc] = head
            arcs.edge[arc] = edge
            arcs.cost[arc] = costs[edge]
            if len(durations) > 0:
                arcs.duration[arc] = durations[edge]


# ---- ng-sets

# Bit 0 of an ng-memory at a node stands for that node itself.
OWN_BIT = 1


class NgSets(NamedTuple):
    """Each node's ng-set: the customers that a path at this node can remember having visited.

    A path's *memory* at node j is one cell, with a bit for each member of j's ng-set.

    Attributes:
        size: The size of the largest ng-set.
        members: `members[j * size + b]` is the node that bit b stands for at j.
        bit: `bit[j * n + i]` has the bit set that stands for i at j. It is 0 if i is not in j's ng-set.
    """

    n: int
    size: int
    members: Buffer
    bit: Buffer


def build_ng_sets(workspace: Workspace, problem: Problem, neighbours: list[list[int]]) -> NgSets:
    """From one of the file's "neighbourhoods", which has a list of customers for each node."""
    loops = workspace.loops
    n = problem.n
    require(len(neighbours) == n, "a node has no list of neighbours")
    member_lists = []
    for j, nodes in enumerate(neighbours):
        others = problem.require_customers(nodes) - {j}
        member_lists.append([j, *others])

    size = max(len(members) for members in member_lists)
    loops.check_overflow(1 << (size - 1))
    bits = [1 << index for index in range(size)]
    ng_sets = NgSets(n, size, members=loops.zeros(n * size), bit=loops.zeros(n * n))
    for j, members in enumerate(member_lists):
        for index, i in enumerate(members):
            ng_sets.members[j * size + index] = i
            ng_sets.bit[j * n + i] = bits[index]
    return ng_sets


def memory_on_arrival(ng_sets: NgSets, memory: int, i: int, j: int) -> int:
    """Loop: what is left at node j of a memory at node i. It has OWN_BIT if the path remembers j."""
    n, size, members, bit = ng_sets
    kept = 0
    while memory:
        remembered = members[i * size + lowest_bit(memory)]
        kept |= bit[j * n + remembered]
        memory &= memory - 1
    return kept


# ---- The resources beside the main one


class OtherResources(NamedTuple):
    """The resources beside the main one. `Resource` explains their figures.

    Attributes:
        number: How many there are.
        on_board: Whether the last two are the `on_board_pair`.
        weight: `weight[vertex * number + k]` is that of resource k.
        floor: Laid out like `weight`.
        driving: By resource.
        capacity: By resource.
        arrival: By resource, the positions of the path that `try_extend_others` has last extended.
    """

    number: int
    on_board: bool
    weight: Buffer
    floor: Buffer
    driving: Buffer
    capacity: Buffer
    arrival: Buffer


def pack_others(workspace: Workspace, resources: list[Resource], on_board: bool) -> OtherResources:
    loops = workspace.loops
    weights_by_vertex = zip(*(resource.weight for resource in resources), strict=True)
    floors_by_vertex = zip(*(resource.floor for resource in resources), strict=True)
    return OtherResources(
        number=len(resources),
        on_board=on_board,
        weight=loops.to_buffer(chain.from_iterable(weights_by_vertex)),
        floor=loops.to_buffer(chain.from_iterable(floors_by_vertex)),
        driving=loops.to_buffer(resource.driving for resource in resources),
        capacity=loops.to_buffer(resource.capacity for resource in resources),
        arrival=loops.zeros(len(resources)),
    )


# ---- The graph

# The columns of a label, which stands for a path from the depot. After its states come its positions in
# the other resources.
COST = 0  # the reduced cost so far
POSITION = 1  # in the main resource
MEMORY = 2  # its ng-memory
STATES = 3  # the first limb of its states in the rank-1 cuts


class Graph(NamedTuple):
    """All that labelling reads.

    Attributes:
        n: The number of nodes.
        backward: What is added to a node to get its vertex on a backward path.
        capacity: Of the main resource, as are `weight`, `floor` and `driving`.
        others_column: Where a label's positions in the other resources begin.
        label_width: The cells of a label.
        buckets: Into how many buckets of equal size the main resource's positions are cut. The first half
            of them hold exactly the positions up to the capacity.
        bucket_shift: A bucket is 2 ** bucket_shift positions wide.
        bucket_offset: How far below position 0 the first bucket starts.
    """

    arcs: Arcs
    cuts: PackedCuts
    ng_sets: NgSets
    n: int
    backward: int
    capacity: int
    weight: Buffer
    floor: Buffer
    driving: int
    others: OtherResources
    others_column: int
    label_width: int
    buckets: int
    bucket_shift: int
    bucket_offset: int
    alarm: Alarm


def build_graph(
    workspace: Workspace,
    problem: Problem,
    arcs: Arcs,
    cuts: PackedCuts,
    ng_sets: NgSets,
    main: Resource,
    others: OtherResources,
) -> Graph:
    loops = workspace.loops
    # Positions run from 0 to twice the capacity. The offset puts a border between two buckets just after
    # the position `capacity`, where the two directions meet.
    bucket_shift = max(0, main.capacity.bit_length() - loops.BUCKET_BITS)
    half_of_buckets = (main.capacity >> bucket_shift) + 1
    return Graph(
        arcs=arcs,
        cuts=cuts,
        ng_sets=ng_sets,
        n=problem.n,
        backward=backward_offset(problem),
        capacity=main.capacity,
        weight=loops.to_buffer(main.weight),
        floor=loops.to_buffer(main.floor),
        driving=main.driving,
        others=others,
        others_column=STATES + cuts.limbs,
        label_width=STATES + cuts.limbs + others.number,
        buckets=2 * half_of_buckets,
        bucket_shift=bucket_shift,
        bucket_offset=(half_of_buckets << bucket_shift) - (main.capacity + 1),
        alarm=workspace.alarm,
    )


def bucket_of(graph: Graph, position: int) -> int:
    """Loop: the bucket that holds this position."""
    return (position + graph.bucket_offset) >> graph.bucket_shift


def bucket_start(graph: Graph, bucket: int) -> int:
    """Loop: the least position in this bucket."""
    return (bucket << graph.bucket_shift) - graph.bucket_offset


def try_extend_others(graph: Graph, records: Buffer, start: int, tail: int, head: int, arc: int) -> bool:
    """Loop: take a path's other positions, which begin at `records[start]`, over an arc between vertices.

    Write the new positions to `graph.others.arrival`. Return whether they all still allow a way home.
    """
    number, on_board, weight, floor, driving, capacity, arrival = graph.others
    forwards = head < graph.n
    opposite = head + graph.backward if forwards else head - graph.backward
    at_tail = tail * number
    at_head = head * number
    at_opposite = opposite * number
    duration = graph.arcs.duration[arc]
    for k in range(number):
        used = weight[at_tail + k] + weight[at_head + k] + driving[k] * duration
        arrival[k] = max(records[start + k] + used, floor[at_head + k])

    if on_board:
        # Forwards, the resource "deliveries" holds the path's *peak*: the greatest load on board if the route
        # had only this path's customers. The resource "pickups" holds their total. At a new stop,
        #
        #     peak = max(peak + the stop's delivery, the total of the pickups with the stop's)
        #
        # since the delivery was on board all the way, and all the pickups are on board now. The loop above
        # gave the first term. A position is twice the amount, less the last stop's weight, hence the weights
        # below. Backwards, deliveries and pickups swap roles.
        deliveries = number - 2
        pickups = number - 1
        peak = deliveries if forwards else pickups
        total = pickups if forwards else deliveries
        twice_the_total = arrival[total] + weight[at_head + total]
        arrival[peak] = max(arrival[peak], twice_the_total - weight[at_head + peak])

    # No way home has a position below the floor of the opposite vertex.
    for k in range(number):  # noqa: SIM110, since numba cannot compile `all` of a generator
        if arrival[k] + floor[at_opposite + k] > 2 * capacity[k]:
            return False
    return True


# ==== labels ========================================================================================
#
# The store of labels, and the three things that are done with a label: extending, dominating and joining.

# The columns of a block.
BEGIN = 0  # its first label
END = 1  # where its labels end
BUCKET = 2
PREVIOUS = 3  # the block that the same vertex got before this one
LEAST_COST = 4  # of any label in this block, or in the blocks before it at the same vertex
BLOCK_WIDTH = 5

# The first record in the table of blocks stays all zeros, and stands for no block.
NO_BLOCK = 0

# No label starts at cell 0, because the first block's ideal label lies there.
NO_LABEL = 0


class Labels(NamedTuple):
    """All labels of one labelling.

    Labels are added in *blocks*. A block holds labels of one vertex and one bucket, by rising cost. Each
    vertex's blocks form a chain, from the latest back to the first, along which the buckets never rise.

    The record just before a block is its *ideal label*. It has the block's least cost and its least
    position in each resource, with an empty memory and states of 0. It stands for no real path. If even it
    is not worth extending over an arc, the whole block can be skipped.

    A new label is first a *candidate*. The candidates of one vertex and bucket then become a block together.

    Attributes:
        records: The labels, block after block.
        blocks: A record for each block.
        last_block: `last_block[vertex * buckets + bucket]` is the vertex's latest block in that bucket or
            a lower one.
        extended_until: By vertex, a cell of `records`. The labels before that cell, at whichever vertex,
            have already been extended to this one in the bucket that is being filled.
        candidates: Their records.
        candidate_order: Where each candidate's record starts.
        candidate_costs: Their costs, by which that order is sorted.
        records_end: One cell: how much of `records` is used.
        newest_block: One cell: the block that was added last.
        last_dominator: One cell: the label that last dominated an ideal label, and is likely to again.
    """

    records: Buffer
    blocks: Buffer
    last_block: Buffer
    extended_until: Buffer
    candidates: Buffer
    candidate_order: Buffer
    candidate_costs: Buffer
    records_end: Buffer
    newest_block: Buffer
    last_dominator: Buffer


def empty_labels(workspace: Workspace, graph: Graph, cells: int) -> Labels:
    """A store with about so many cells for labels. A loop that finds it full raises BufferError."""
    zeros = workspace.loops.zeros
    vertices = len(graph.weight)
    most_labels = cells // graph.label_width + 1
    # This is at least `most_labels`, which would be enough. The larger size is quicker in compiled code,
    # because the system zeroes a very large array only where it is used, but a smaller one in full.
    most_candidates = cells // STATES + 1
    return Labels(
        records=zeros(most_labels * graph.label_width),
        blocks=zeros(cells // 2 + BLOCK_WIDTH),
        last_block=zeros(vertices * graph.buckets),
        extended_until=zeros(vertices),
        candidates=zeros(most_labels * graph.label_width),
        candidate_order=zeros(most_candidates),
        candidate_costs=zeros(most_candidates),
        records_end=zeros(1),
        newest_block=zeros(1),
        last_dominator=zeros(1),
    )


def last_block_up_to(graph: Graph, labels: Labels, vertex: int, position: int) -> int:
    """Loop: the vertex's latest block in this position's bucket or a lower one, or NO_BLOCK.

    The chain from that block holds all the vertex's labels up to the position. It may also hold some
    beyond the position, in the same bucket.
    """
    if position < 0:
        return NO_BLOCK
    bucket = (position + graph.bucket_offset) >> graph.bucket_shift  # `bucket_of`, without the cost of a call
    block: int = labels.last_block[vertex * graph.buckets + bucket]
    return block


def write_candidate(
    graph: Graph, labels: Labels, candidate: int, label: int, node: int, position: int, cost: int, memory: int
) -> None:
    """Loop: write the candidate that extends the label to a node.

    The path arrives there with this position, cost and memory, and with `graph.others.arrival`. What is
    left to do is the visit itself: the rank-1 cuts, and remembering the node.
    """
    candidates = labels.candidates
    cuts = graph.cuts
    if candidate + graph.label_width > len(candidates):
        raise BufferError
    if cuts.limbs > 0:
        for limb in range(cuts.limbs):
            remembered = cuts.remembered[node * cuts.limbs + limb]
            candidates[candidate + STATES + limb] = labels.records[label + STATES + limb] & remembered
        cost += add_numerators(cuts, node, candidates, candidate + STATES)
    if graph.others.number > 0:
        for k in range(graph.others.number):
            candidates[candidate + graph.others_column + k] = graph.others.arrival[k]
    candidates[candidate + COST] = overflow_checked(cost)
    candidates[candidate + POSITION] = position
    candidates[candidate + MEMORY] = memory | OWN_BIT


def dominates(graph: Graph, labels: Labels, label: int, candidate: int) -> bool:
    """Loop: whether the label dominates the candidate, apart from their ng-memories.

    The caller has checked that the label's memory is a subset of the candidate's. The label must have no
    greater position in any resource. It must also be no costlier, even after it pays one more tally of each
    rank-1 cut in which its state is the greater.
    """
    records = labels.records
    candidates = labels.candidates
    if records[label + POSITION] > candidates[candidate + POSITION]:
        return False
    if graph.others.number > 0:
        for column in range(graph.others_column, graph.label_width):
            if records[label + column] > candidates[candidate + column]:
                return False

    cuts = graph.cuts
    advantage: int = candidates[candidate + COST] - records[label + COST]
    limb = 0
    while limb < cuts.limbs and advantage >= 0:
        # Subtracting a greater state borrows from the guard bit above it, and so clears that bit.
        guards = cuts.guards[limb]
        difference = (candidates[candidate + STATES + limb] | guards) - records[label + STATES + limb]
        greater_states = guards & ~difference
        advantage -= sum_over_bits(cuts.price, limb * LIMB_BITS, greater_states)
        limb += 1
    return advantage >= 0


def find_dominator(graph: Graph, labels: Labels, candidate: int, block: int, since: int) -> int:
    """Loop: a label that dominates the candidate, or NO_LABEL.

    Look in this block and down its chain, but only in blocks that end after the cell `since`. With 0 for
    that, the whole chain is searched.
    """
    records = labels.records
    blocks = labels.blocks
    width = graph.label_width
    cost = labels.candidates[candidate + COST]
    not_remembered = ~labels.candidates[candidate + MEMORY]
    while blocks[block + END] > since and blocks[block + LEAST_COST] <= cost:
        label: int = blocks[block + BEGIN]
        end = blocks[block + END]
        while label < end and records[label + COST] <= cost:
            remembers_more = records[label + MEMORY] & not_remembered
            if not remembers_more and dominates(graph, labels, label, candidate):
                return label
            label += width
        block = blocks[block + PREVIOUS]
    return NO_LABEL


def add_block(graph: Graph, labels: Labels, vertex: int, bucket: int, count: int) -> None:
    """Loop: make a block of the first `count` candidates, without those that a cheaper one dominates."""
    records = labels.records
    blocks = labels.blocks
    width = graph.label_width
    ideal = labels.records_end[0]
    begin = ideal + width
    block = labels.newest_block[0] + BLOCK_WIDTH
    if begin + count * width > len(records) or block + BLOCK_WIDTH > len(blocks):
        raise BufferError

    sort_by_key(labels.candidate_costs, labels.candidate_order, count, graph.alarm)
    previous = labels.last_block[vertex * graph.buckets + bucket]
    least_cost = labels.candidate_costs[0]
    if previous != NO_BLOCK:
        least_cost = min(least_cost, blocks[previous + LEAST_COST])
    blocks[block + BEGIN] = begin
    blocks[block + END] = begin
    blocks[block + BUCKET] = bucket
    blocks[block + PREVIOUS] = previous
    blocks[block + LEAST_COST] = least_cost

    for index in range(count):
        raise_if_timed_out(graph.alarm)
        candidate = labels.candidate_order[index]
        if find_dominator(graph, labels, candidate, block, begin) != NO_LABEL:
            continue
        label = blocks[block + END]
        blocks[block + END] += width
        # Copy the candidate into the block, and lower the ideal label's cost and positions to its own.
        for column in range(width):
            figure = labels.candidates[candidate + column]
            records[label + column] = figure
            is_cost_or_position = column < MEMORY or column >= graph.others_column
            if is_cost_or_position and (label == begin or figure < records[ideal + column]):
                records[ideal + column] = figure

    for later_bucket in range(bucket, graph.buckets):
        labels.last_block[vertex * graph.buckets + later_bucket] = block
    labels.records_end[0] = blocks[block + END]
    labels.newest_block[0] = block


def joined_cost(
    graph: Graph,
    labels: Labels,
    opposite: int,
    position: int,
    cost: int,
    memory: int,
    states: Buffer,
    states_start: int,
    room: int,
) -> int:
    """Loop: join a path to a way home, and return the cost of the first route found that fits the `room`.

    That need not be the cheapest route. If no route costs at most `room`, return `room + 1`.

    The path has just arrived at a node, with this position, cost and memory, with the vector at
    `states[states_start]`, and with `graph.others.arrival`. Its way home is a label of the `opposite`
    vertex, which is the same node in the other direction. That label accounts for the visit to the node.
    """
    records = labels.records
    blocks = labels.blocks
    cuts = graph.cuts
    others = graph.others
    width = graph.label_width
    # Enumerated paths may have more resources than the labels. Those that the labels have come first.
    shared_resources = range(width - graph.others_column)
    position_left = 2 * graph.capacity - position
    cost_left = room - cost
    block = last_block_up_to(graph, labels, opposite, position_left)
    while block != NO_BLOCK and blocks[block + LEAST_COST] <= cost_left:
        home = blocks[block + BEGIN]
        end = blocks[block + END]
        while home < end and records[home + COST] <= cost_left:
            remembered_by_both = memory & records[home + MEMORY]
            if not remembered_by_both and records[home + POSITION] <= position_left:
                route_cost: int = cost + records[home + COST]
                for k in shared_resources:
                    if others.arrival[k] + records[home + graph.others_column + k] > 2 * others.capacity[k]:
                        route_cost = room + 1
                # A cut tallies once more if the two states together reach its denominator.
                limb = 0
                while limb < cuts.limbs and route_cost <= room:
                    both_states = states[states_start + limb] + records[home + STATES + limb]
                    tallied = (both_states + cuts.bias[limb]) & cuts.guards[limb]
                    route_cost += sum_over_bits(cuts.price, limb * LIMB_BITS, tallied)
                    limb += 1
                if route_cost <= room:
                    return route_cost
            home += width
        block = blocks[block + PREVIOUS]
    return room + 1


# ==== labelling =====================================================================================
#
# Bidirectional labelling over ng-routes: the least reduced cost of a route, and arc elimination.
#
# Every route of the rival is an ng-route. `room` is always the most that such a route's reduced cost may be.
#
# `label_routes` is the outline. Labels are made bucket by bucket, and are pulled into a vertex rather than
# pushed out of one:
#
#     fill_buckets          for each bucket and each vertex, until nothing is added
#     collect_candidates    describes that bucket of that vertex as a `Target`
#     extend_into           for each arc into the vertex, and each block of labels at the arc's tail
#     extend_block          for each label of the block


class Labelling(NamedTuple):
    """What a labelling has found, if it leaves a place for the rival.

    Attributes:
        room: No route of the rival has a greater reduced cost.
        labels: Each path from the depot along such a route, in either direction, has a label here, or is
            dominated by one.
        edge_is_used: For each edge of the graph, 1 if some ng-route over it fits the room, and else 0.
    """

    graph: Graph
    room: int
    labels: Labels
    edge_is_used: list[int]


def label_routes(
    workspace: Workspace, graph: Graph, duals: Duals, route_counts: range, is_clipped: bool
) -> Labelling | None:
    """Label the graph. Return None if every route costs so much that the slack is negative."""
    loops = workspace.loops
    affordable = duals.greatest_affordable_cost(route_counts)
    # If no edge is negative, no path gets cheaper. So a label above this cost can be dropped at once.
    clipped_room = duals.slack(route_counts, 0)
    loops.check_overflow(affordable, clipped_room)
    half = graph.buckets // 2

    def label_in(cells: int) -> Labelling | None:
        """One attempt, with so many cells for labels. If they run out, it is repeated with more."""
        workspace.label_cells = cells
        labels = empty_labels(workspace, graph, cells)

        # The first half of the buckets is enough to find the cheapest route.
        loops.fill_buckets(graph, labels, first=0, stop=half, prune=is_clipped, room=clipped_room)
        least_cost = loops.least_route_cost(graph, labels, affordable)
        if least_cost > affordable:
            return None

        # To judge every edge, the second half is needed too.
        room = least_cost + duals.slack(route_counts, least_cost)
        loops.check_overflow(room)
        loops.fill_buckets(graph, labels, first=half, stop=graph.buckets, prune=True, room=room)
        edge_is_used = loops.zeros(len(graph.arcs.edge) // 2)
        loops.mark_used_edges(graph, labels, room, edge_is_used)
        return Labelling(graph, room, labels, loops.to_list(edge_is_used))

    return workspace.retry_with_more_cells(label_in, workspace.label_cells)


# ---- Growing the labels


def fill_buckets(graph: Graph, labels: Labels, first: int, stop: int, prune: bool, room: int) -> None:
    """Loop: make all labels of the buckets from `first` up to, but without, `stop`.

    With `prune`, leave out the labels that cannot be part of a route within the room.
    """
    vertices = len(graph.weight)
    if first == 0:
        # The empty path, at the depot's vertex in each direction. All its other columns are still 0.
        for depot in range(0, vertices, graph.n):
            labels.candidates[POSITION] = graph.floor[depot]
            add_block(graph, labels, depot, bucket_of(graph, graph.floor[depot]), 1)

    for bucket in range(first, stop):
        for vertex in range(vertices):
            labels.extended_until[vertex] = 0
        # A short arc can lead from a bucket into the same one, so repeat until no label is added.
        end_before_pass = 0
        while end_before_pass < labels.records_end[0]:
            end_before_pass = labels.records_end[0]
            for vertex in range(vertices):
                raise_if_timed_out(graph.alarm)
                count = collect_candidates(graph, labels, vertex, bucket, prune, room)
                labels.extended_until[vertex] = labels.records_end[0]
                if count > 0:
                    add_block(graph, labels, vertex, bucket, count)


class Target(NamedTuple):
    """One bucket of one vertex, into which labels are being extended.

    Attributes:
        direction: What is added to a node to get its vertex in the target's direction.
        opposite: The same node's vertex in the other direction.
        low: The least position that a label can have here: the bucket's start, or the vertex's floor.
        high: The greatest: the bucket's end, or the last position from which there can be a way home.
        least_arrival: A path that arrives at a lower position than this belongs in an earlier bucket. It is
            `low`, or 0 if `low` is the floor, since a path that arrives below the floor is raised to it.
        last_block: Where the chain of the labels that might dominate a candidate starts.
        prune: Whether paths that cost more than `most_cost` are dropped.
        most_cost: The `room`, less the cost of the cheapest way home if that is known.
        must_join: Whether a path is kept only if some way home makes it a route within the `room`.
    """

    vertex: int
    direction: int
    opposite: int
    low: int
    high: int
    least_arrival: int
    last_block: int
    prune: bool
    most_cost: int
    must_join: bool
    room: int


def collect_candidates(graph: Graph, labels: Labels, vertex: int, bucket: int, prune: bool, room: int) -> int:
    """Loop: write the new candidates for this bucket of the vertex, and return their number."""
    forwards = vertex < graph.n
    direction = 0 if forwards else graph.backward
    opposite = vertex + graph.backward if forwards else vertex - graph.backward
    is_depot = vertex == direction
    floor = graph.floor[vertex]
    low = max(floor, bucket_start(graph, bucket))
    high = min(bucket_start(graph, bucket + 1) - 1, 2 * graph.capacity - graph.floor[opposite])
    if is_depot or low > high:
        return 0

    # In the second half of the buckets, all ways home are known already: they lie in the first half.
    must_join = bucket >= graph.buckets // 2
    most_cost = room
    if must_join:
        ways_home = last_block_up_to(graph, labels, opposite, 2 * graph.capacity - low)
        if ways_home == NO_BLOCK:
            return 0
        most_cost = room - labels.blocks[ways_home + LEAST_COST]

    # If the floor lies in this bucket, all paths that arrive earlier are raised to it.
    least_arrival = 0 if low == floor else low
    last_block = last_block_up_to(graph, labels, vertex, high)
    target = Target(
        vertex, direction, opposite, low, high, least_arrival, last_block, prune, most_cost, must_join, room
    )
    labels.last_dominator[0] = NO_LABEL
    return extend_into(graph, labels, target)


def extend_into(graph: Graph, labels: Labels, target: Target) -> int:
    """Loop: extend into the target all labels that can reach it over an arc. Return the number of candidates.

    An arc adds `advance` to a position. So at its tail only the buckets from `least_arrival - advance` to
    `high - advance` matter, and of those only the blocks that are new since the target's last pass.
    """
    records = labels.records
    blocks = labels.blocks
    arcs = graph.arcs
    weight = graph.weight
    vertex = target.vertex
    direction = target.direction
    high = target.high
    extended_until = labels.extended_until[vertex]
    count = 0
    # The arcs into a vertex are those that leave the opposite vertex, turned round.
    for arc in range(arcs.first[target.opposite], arcs.first[target.opposite + 1]):
        tail = arcs.head[arc] + direction
        advance = weight[tail] + weight[vertex] + graph.driving * arcs.duration[arc]
        next_block = last_block_up_to(graph, labels, tail, high - advance)
        if blocks[next_block + END] <= extended_until:
            continue
        lowest_bucket = bucket_of(graph, target.least_arrival - advance)
        while blocks[next_block + END] > extended_until and blocks[next_block + BUCKET] >= lowest_bucket:
            block = next_block
            next_block = blocks[block + PREVIOUS]

            # Skip the whole block if even its ideal label would be dropped.
            ideal = blocks[block + BEGIN] - graph.label_width
            position = records[ideal + POSITION] + advance
            if position > high:
                continue
            if target.prune and records[ideal + COST] + arcs.cost[arc] > target.most_cost:
                continue
            # This test only saves time, and is left out under rank-1 cuts. There the ideal label has states
            # of 0, which makes it harder to dominate than the block's real labels.
            if graph.cuts.limbs == 0:
                if position < target.low:
                    position = target.low
                if not try_extend_ideal(graph, labels, target, ideal, tail, arc, position, count):
                    continue
            count = extend_block(graph, labels, target, block, tail, arc, advance, count)
    return count


def try_extend_ideal(
    graph: Graph, labels: Labels, target: Target, ideal: int, tail: int, arc: int, position: int, count: int
) -> bool:
    """Loop: whether an ideal label, taken over the arc to this position, is feasible and not dominated.

    The place after the first `count` candidates serves as scratch space.
    """
    records = labels.records
    if graph.others.number > 0:
        its_others = ideal + graph.others_column
        if not try_extend_others(graph, records, its_others, tail, target.vertex, arc):
            return False
    scratch = count * graph.label_width
    node = target.vertex - target.direction
    cost = records[ideal + COST] + graph.arcs.cost[arc]
    empty_memory = 0
    write_candidate(graph, labels, scratch, ideal, node, position, cost, empty_memory)

    # First try the label that dominated the last ideal label at this target. `dominates` does not compare
    # memories, and need not: every extended ideal label here has the same memory, which is this node alone.
    dominator = labels.last_dominator[0]
    if dominator != NO_LABEL and dominates(graph, labels, dominator, scratch):
        return False
    dominator = find_dominator(graph, labels, scratch, target.last_block, 0)
    if dominator == NO_LABEL:
        return True
    labels.last_dominator[0] = dominator
    return False


def extend_block(
    graph: Graph, labels: Labels, target: Target, block: int, tail: int, arc: int, advance: int, count: int
) -> int:
    """Loop: take the block's labels over the arc, which adds `advance` to their position.

    Those that reach the target and are not dominated there are added to the `count` candidates so far.
    Return the new count.
    """
    records = labels.records
    width = graph.label_width
    arc_cost = graph.arcs.cost[arc]
    tail_node = tail - target.direction
    node = target.vertex - target.direction
    for label in range(labels.blocks[block + BEGIN], labels.blocks[block + END], width):
        cost = records[label + COST] + arc_cost
        if target.prune and cost > target.most_cost:
            break  # the rest of the block costs even more
        position = records[label + POSITION] + advance
        if not target.least_arrival <= position <= target.high:
            continue
        if position < target.low:
            position = target.low
        memory = memory_on_arrival(graph.ng_sets, records[label + MEMORY], tail_node, node)
        if memory & OWN_BIT:
            continue
        if graph.others.number > 0:
            its_others = label + graph.others_column
            if not try_extend_others(graph, records, its_others, tail, target.vertex, arc):
                continue

        raise_if_timed_out(graph.alarm)
        if target.must_join:
            opposite = target.opposite
            room = target.room
            its_states = label + STATES
            if joined_cost(graph, labels, opposite, position, cost, memory, records, its_states, room) > room:
                continue
        candidate = count * width
        write_candidate(graph, labels, candidate, label, node, position, cost, memory)
        if find_dominator(graph, labels, candidate, target.last_block, 0) == NO_LABEL:
            labels.candidate_order[count] = candidate
            labels.candidate_costs[count] = labels.candidates[candidate + COST]
            count += 1
    return count


# ---- Joining them into routes


def route_cost_over(graph: Graph, labels: Labels, i: int, arc: int, least_position: int, room: int) -> int:
    """Loop: the cost of the first route found that leaves i by this forward arc and fits the `room`.

    Each label at i is taken over the arc, and joined to a way home. Only those that arrive with at least
    `least_position` are tried. If no such route costs at most `room`, return `room + 1`.
    """
    records = labels.records
    blocks = labels.blocks
    j = graph.arcs.head[arc]
    arc_cost = graph.arcs.cost[arc]
    opposite = j + graph.backward
    advance = graph.weight[i] + graph.weight[j] + graph.driving * graph.arcs.duration[arc]
    floor = graph.floor[j]
    least_arrival = 0 if floor >= least_position else least_position  # early paths are raised to the floor
    lowest_bucket = bucket_of(graph, least_arrival - advance)

    block = last_block_up_to(graph, labels, i, 2 * graph.capacity - graph.floor[opposite] - advance)
    while block != NO_BLOCK and blocks[block + BUCKET] >= lowest_bucket:
        # No label of this block arrives below `low`. So `ways_home` reaches all that any of them can join.
        low = max(least_arrival, floor, bucket_start(graph, blocks[block + BUCKET]) + advance)
        ways_home = last_block_up_to(graph, labels, opposite, 2 * graph.capacity - low)
        for label in range(blocks[block + BEGIN], blocks[block + END], graph.label_width):
            cost = records[label + COST] + arc_cost
            if ways_home == NO_BLOCK or cost + blocks[ways_home + LEAST_COST] > room:
                break  # the rest of the block costs even more
            position = records[label + POSITION] + advance
            if position < least_arrival:
                continue
            if graph.others.number > 0:
                its_others = label + graph.others_column
                if not try_extend_others(graph, records, its_others, i, j, arc):
                    continue
            raise_if_timed_out(graph.alarm)
            if position < floor:
                position = floor
            memory = memory_on_arrival(graph.ng_sets, records[label + MEMORY], i, j)
            its_states = label + STATES
            total = joined_cost(graph, labels, opposite, position, cost, memory, records, its_states, room)
            if total <= room:
                return total
        block = blocks[block + PREVIOUS]
    return room + 1


def least_route_cost(graph: Graph, labels: Labels, most_cost: int) -> int:
    """Loop: the least reduced cost of a route, or `most_cost + 1` if every route costs more than that.

    Cut a route at the arc on which its forward position first exceeds the capacity, or at its last arc if
    that never happens. The piece before the arc is within the capacity. So is the piece after it, read
    backwards, since the two positions at a stop sum to at most twice the capacity. The first half of the
    buckets therefore has labels for both pieces, and only such joins need to be tried.
    """
    for i in range(graph.n):
        for arc in range(graph.arcs.first[i], graph.arcs.first[i + 1]):
            leads_home = graph.arcs.head[arc] == 0
            least_position = 0 if leads_home else graph.capacity + 1
            while True:
                cost = route_cost_over(graph, labels, i, arc, least_position, most_cost)
                if cost > most_cost:
                    break
                most_cost = overflow_checked(cost - 1)  # look for a cheaper one
    return most_cost + 1


def mark_used_edges(graph: Graph, labels: Labels, room: int, edge_is_used: Buffer) -> None:
    """Loop: write 1 for each edge that lies on some route within the room."""
    directed = graph.backward > 0
    for i in range(graph.n):
        for arc in range(graph.arcs.first[i], graph.arcs.first[i + 1]):
            if not directed and graph.arcs.head[arc] > i:
                continue  # an undirected edge has two forward arcs, and one of them is enough
            if route_cost_over(graph, labels, i, arc, 0, room) <= room:
                edge_is_used[graph.arcs.edge[arc]] = 1


# ==== enumeration ===================================================================================
#
# Route enumeration: all elementary routes whose reduced cost fits the room become letters.
#
# Paths grow from the depot, one stop at a time. The labels of the last labelling are their completion bounds.

# The columns of a path. It starts with COST and POSITION, as a label does.
LENGTH = 2
DELIVERED = 3
PICKED_UP = 4
LAST_STOP = 5  # 0 once the path is home, and so a whole route
SERVED = 6  # the first limb of a vector with a bit for each customer that it serves

# A new table of paths has room for at least so many.
SPARE_PATHS = 256


class Paths(NamedTuple):
    """A table of paths, or of letters, which are the paths that have come home.

    A path's *entries* are how often it enters each watched set: see `Row`. One record may stand for several
    paths that have the same customers, last stop and entries. It then has no greater cost, length or
    position than any of them.

    Attributes:
        width: The cells of a record.
        limbs: The length of the vector SERVED.
        entries_column: From here on, a record has how often the path enters each watched set.
        others_column: From here on, it has its positions in the other resources.
    """

    records: Buffer
    width: int
    limbs: int
    entries_column: int
    others_column: int


class RouteRules(NamedTuple):
    """What enumeration needs beside the graph.

    Attributes:
        room: The most that a route's reduced cost may be.
        order_matters: Whether two paths with the same customers and last stop can differ in how they may go
            on. They can with times, and with the load on board.
        lengths: By edge.
        watched: The number of watched sets.
        in_watched: `in_watched[node * watched + k]` is 1 if the node is in watched set k, and else 0.
        states: Scratch space for one vector of states in the rank-1 cuts.
    """

    limits: RouteLimits
    room: int
    order_matters: bool
    capacity: int
    deliveries: Buffer
    pickups: Buffer
    lengths: Buffer
    watched: int
    in_watched: Buffer
    states: Buffer


def build_route_rules(
    workspace: Workspace,
    problem: Problem,
    graph: Graph,
    edges: list[Edge],
    watched_sets: list[frozenset[int]],
    limits: RouteLimits,
    room: int,
) -> RouteRules:
    loops = workspace.loops
    return RouteRules(
        limits=limits,
        room=room,
        order_matters=problem.clock is not None or problem.on_board,
        capacity=problem.capacity,
        deliveries=loops.to_buffer(problem.deliveries),
        pickups=loops.to_buffer(problem.pickups),
        lengths=loops.to_buffer([problem.distances[i][j] for i, j in edges]),
        watched=len(watched_sets),
        in_watched=loops.to_buffer([int(i in inside) for i in range(problem.n) for inside in watched_sets]),
        states=loops.zeros(graph.cuts.limbs),
    )


def enumerate_letters(workspace: Workspace, graph: Graph, labels: Labels, rules: RouteRules) -> Paths:
    """All letters. A *layer* holds the paths with the same number of stops."""
    loops = workspace.loops
    limbs = workspace.limbs_for(graph.n)
    entries_column = SERVED + limbs
    others_column = entries_column + rules.watched
    width = others_column + graph.others.number

    def next_layer(layer: Paths, stops: int, cells: int) -> Paths:
        longer = layer._replace(records=loops.zeros(cells))
        most_paths = cells // width
        slots = loops.zeros(2 << most_paths.bit_length())  # a power of two, and over twice the paths
        end = loops.extend_layer(graph, labels, rules, layer, stops, longer, slots)
        return longer._replace(records=longer.records[:end])

    empty_path = loops.zeros(width)
    empty_path[POSITION] = graph.floor[0]
    layer = Paths(empty_path, width, limbs, entries_column, others_column)
    stops = 0
    previous_cells = width
    letters: list[Buffer] = []  # those of each layer
    while len(layer.records) > 0:
        # Guess the size of the next layer. A layer seldom grows by a greater factor than the last one did,
        # which is `cells / previous_cells`. Allow for twice that.
        cells = len(layer.records)
        guess = 2 * cells * cells // previous_cells + SPARE_PATHS * width
        layer = workspace.retry_with_more_cells(partial(next_layer, layer, stops), guess)
        stops += 1
        previous_cells = cells
        whole_routes = paths_with_at_most(workspace, layer, LAST_STOP, 0)  # those that end at the depot
        letters.append(whole_routes.records)
        workspace.raise_if_over_limits(sum(len(records) for records in letters))
    return layer._replace(records=loops.concatenate(letters))


def extend_layer(
    graph: Graph, labels: Labels, rules: RouteRules, layer: Paths, stops: int, longer: Paths, slots: Buffer
) -> int:
    """Loop: take each path of the layer, which has so many stops, to one more customer or to the depot.

    Write the results to `longer`, with `slots` as its hash table, and return where their records end.
    """
    paths = layer.records
    arcs = graph.arcs
    heads = arcs.head
    floor = graph.floor
    has_others = graph.others.number > 0
    weight = graph.weight
    limits = rules.limits
    deliveries = rules.deliveries
    pickups = rules.pickups
    states = rules.states
    room = rules.room
    may_go_on = stops < limits.most_stops
    end = 0
    for path in range(0, len(paths), layer.width):
        i = paths[path + LAST_STOP]
        if i == 0 and stops > 0:
            continue  # it is home already
        raise_if_timed_out(graph.alarm)
        write_full_states(graph.cuts, layer, path, states)
        deliveries_left = rules.capacity - paths[path + DELIVERED]
        pickups_left = rules.capacity - paths[path + PICKED_UP]
        may_go_home = (
            stops >= limits.fewest_stops
            and paths[path + DELIVERED] >= limits.least_delivered
            and paths[path + PICKED_UP] >= limits.least_picked_up
        )

        for arc in range(arcs.first[i], arcs.first[i + 1]):
            j = heads[arc]
            if deliveries[j] > deliveries_left or pickups[j] > pickups_left:
                continue
            is_served = (paths[path + SERVED + j // LIMB_BITS] >> (j % LIMB_BITS)) & 1
            if is_served:
                continue
            is_allowed = may_go_home if j == 0 else may_go_on
            if not is_allowed:
                continue
            if has_others:
                its_others = path + layer.others_column
                if not try_extend_others(graph, paths, its_others, i, j, arc):
                    continue
            position = paths[path + POSITION] + weight[i] + weight[j] + graph.driving * arcs.duration[arc]
            if position < floor[j]:
                position = floor[j]
            cost = paths[path + COST] + arcs.cost[arc]

            # Some label must be a way home within the room. The cheapest one gives a quick first test.
            opposite = j + graph.backward
            ways_home = last_block_up_to(graph, labels, opposite, 2 * graph.capacity - position)
            if ways_home == NO_BLOCK or cost + labels.blocks[ways_home + LEAST_COST] > room:
                continue
            memory = 0  # all the path's customers that are in the ng-set of j
            for limb in range(layer.limbs):
                served = paths[path + SERVED + limb]
                memory += sum_over_bits(graph.ng_sets.bit, j * graph.n + limb * LIMB_BITS, served)
            if joined_cost(graph, labels, opposite, position, cost, memory, states, 0, room) > room:
                continue

            # The new record is written after the last one. It stays only if `end` then moves past it.
            write_longer_path(graph, rules, layer, path, arc, position, cost, longer.records, end)
            may_mix = j == 0 or not rules.order_matters
            end = keep_or_merge(longer, slots, end, may_mix)
    return end


def write_full_states(cuts: PackedCuts, paths: Paths, path: int, states: Buffer) -> int:
    """Loop: write the path's states in the rank-1 cuts, and return the price of its tallies.

    Here the cuts have full memory, so the order of the path's stops does not matter.
    """
    if cuts.limbs == 0:
        return 0
    for limb in range(cuts.limbs):
        states[limb] = 0
    paid = 0
    for limb in range(paths.limbs):
        served = paths.records[path + SERVED + limb]
        while served:
            paid += add_numerators(cuts, limb * LIMB_BITS + lowest_bit(served), states, 0)
            served &= served - 1
    return paid


def write_longer_path(
    graph: Graph,
    rules: RouteRules,
    layer: Paths,
    path: int,
    arc: int,
    position: int,
    cost: int,
    records: Buffer,
    new: int,
) -> None:
    """Loop: write to `records[new]` the layer's path, taken over the arc.

    It arrives with this position and cost, with `rules.states`, and with `graph.others.arrival`.
    """
    if new + layer.width > len(records):
        raise BufferError
    paths = layer.records
    cuts = graph.cuts
    i = paths[path + LAST_STOP]
    j = graph.arcs.head[arc]
    # Pay for the rank-1 cuts that tally at j. A path keeps no states: they follow from its customers.
    for limb in range(cuts.limbs):
        state = rules.states[limb] + cuts.numerators[j * cuts.limbs + limb]
        tallied = (state + cuts.bias[limb]) & cuts.guards[limb]
        cost += sum_over_bits(cuts.price, limb * LIMB_BITS, tallied)

    records[new + COST] = overflow_checked(cost)
    records[new + POSITION] = position
    records[new + LENGTH] = paths[path + LENGTH] + rules.lengths[graph.arcs.edge[arc]]
    records[new + DELIVERED] = paths[path + DELIVERED] + rules.deliveries[j]
    records[new + PICKED_UP] = paths[path + PICKED_UP] + rules.pickups[j]
    records[new + LAST_STOP] = j
    for column in range(SERVED, layer.others_column):
        records[new + column] = paths[path + column]
    if j != 0:
        records[new + SERVED + j // LIMB_BITS] |= 1 << (j % LIMB_BITS)
    for k in range(rules.watched):
        if rules.in_watched[j * rules.watched + k] and not rules.in_watched[i * rules.watched + k]:
            records[new + layer.entries_column + k] += 1
    for k in range(graph.others.number):
        records[new + layer.others_column + k] = graph.others.arrival[k]


def keep_or_merge(paths: Paths, slots: Buffer, new: int, may_mix: bool) -> int:
    """Loop: merge the last path, `new`, into an earlier one with its key, or keep it. Return the new end.

    A path's key is its last stop, its customers and its entries. With `may_mix`, two paths with one key
    always merge. The record gets the lesser cost, the lesser position and the lesser length, even if these
    come from different paths. Lower figures can only keep more routes, so that is sound. Without `may_mix`,
    they merge only if one dominates the other, and the record becomes that one.

    `slots` is a hash table with linear probing. A slot holds where a record ends, or 0 if it is free.
    """
    records = paths.records
    width = paths.width
    key_end = paths.others_column
    # The hash's constants are arbitrary, but keep it within 64 bits. No verdict depends on them.
    slot = records[new + LAST_STOP] * 1_000_003
    for column in range(SERVED, key_end):
        slot = ((slot ^ records[new + column]) % 1_000_000_007 * 618_033_989) >> 20

    while True:
        slot = (slot + 1) & (len(slots) - 1)  # the next one, modulo their number
        if slots[slot] == 0:
            slots[slot] = new + width
            return new + width
        earlier = slots[slot] - width
        column = LAST_STOP
        while column < key_end and records[earlier + column] == records[new + column]:
            column += 1
        same_key = column == key_end
        if same_key and (may_mix or one_dominates(records, width, earlier, new)):
            # The columns up to LENGTH are COST, POSITION and LENGTH itself.
            merged_columns = LENGTH + 1 if may_mix else width
            for column in range(merged_columns):
                if records[new + column] < records[earlier + column]:
                    records[earlier + column] = records[new + column]
            return new


def one_dominates(records: Buffer, width: int, one: int, other: int) -> bool:
    """Loop: whether either of two records is in no column greater than the other."""
    somewhere_less = False
    somewhere_greater = False
    for column in range(width):
        somewhere_less |= records[one + column] < records[other + column]
        somewhere_greater |= records[one + column] > records[other + column]
    return not (somewhere_less and somewhere_greater)


def paths_with_at_most(workspace: Workspace, paths: Paths, column: int, most: int) -> Paths:
    """A new table of the paths that have at most so much in this column."""
    workspace.loops.check_overflow(most)
    records = workspace.loops.zeros(len(paths.records))
    end = workspace.loops.copy_if_at_most(paths, column, most, records)
    return paths._replace(records=records[:end])


def copy_if_at_most(paths: Paths, column: int, most: int, copies: Buffer) -> int:
    """Loop: copy the paths that have at most so much in this column. Return where the copies end."""
    records = paths.records
    width = paths.width
    end = 0
    for path in range(0, len(records), width):
        if records[path + column] <= most:
            for k in range(width):
                copies[end + k] = records[path + k]
            end += width
    return end


# ==== fixing ========================================================================================
#
# Pricing the letters under new duals, for reduced-cost fixing.


def reprice_letters(
    workspace: Workspace, rival: Rival, letters: Paths, duals: Duals, watched_duals: list[int]
) -> int:
    """Overwrite each letter's COST with its reduced cost under these duals, and return the least.

    There is at least one letter, and none is longer than the rival's cost limit. `watched_duals` has a dual
    for each watched set, in the order in which the letters count their entries.
    """
    loops = workspace.loops
    n = rival.problem.n
    # A watched row tallies a letter's entries, and a rank-1 cut its numerators. Every other row tallies 1
    # if the letter touches its set.
    touched_rows = [(row, dual) for row, dual in duals.rows if not row.watched and not row.is_rank_1]
    sets = pack_sets(workspace, n, touched_rows)
    loops.check_overflow(
        duals.scale * (rival.cost_limit + 1),
        2 * sum(map(abs, duals.node_terms)),
        2 * n * sum(watched_duals),
    )
    cuts = pack_cuts(workspace, n, duals.rows, with_memory=False)
    least_cost: int = loops.write_letter_costs(
        letters,
        duals.scale,
        loops.to_buffer(duals.node_terms),
        loops.to_buffer(watched_duals),
        sets,
        cuts,
        loops.zeros(sets.limbs),
        loops.zeros(cuts.limbs),
        workspace.alarm,
    )
    return least_cost


def write_letter_costs(
    letters: Paths,
    scale: int,
    node_terms: Buffer,
    watched_duals: Buffer,
    sets: PackedSets,
    cuts: PackedCuts,
    touched: Buffer,
    states: Buffer,
    alarm: Alarm,
) -> int:
    """Loop: write each letter's reduced cost, as `Duals` defines it, and return the least.

    `touched` is scratch space for a vector of the sets, and `states` for one of the cuts.
    """
    records = letters.records
    set_limbs = range(sets.limbs)
    least_cost = 0
    for letter in range(0, len(records), letters.width):
        raise_if_timed_out(alarm)
        for k in set_limbs:
            touched[k] = 0
        earned = node_terms[0]  # the duals that the letter collects, starting with the depot's
        for limb in range(letters.limbs):
            served = records[letter + SERVED + limb]
            while served:
                i = limb * LIMB_BITS + lowest_bit(served)
                earned += node_terms[i]
                for k in set_limbs:
                    touched[k] |= sets.membership[i * sets.limbs + k]
                served &= served - 1
        for k in set_limbs:
            earned += sum_over_bits(sets.charges, k * LIMB_BITS, touched[k])
        for k in range(len(watched_duals)):
            earned += watched_duals[k] * records[letter + letters.entries_column + k]

        paid_to_cuts = write_full_states(cuts, letters, letter, states)
        cost = overflow_checked(scale * records[letter + LENGTH] - 2 * earned + paid_to_cuts)
        records[letter + COST] = cost
        if letter == 0 or cost < least_cost:
            least_cost = cost
    return least_cost


# ==== words =========================================================================================
#
# The search over words: do some letters with no customer in common make a plan within the cost limit?
#
# It is a depth-first search. It chooses a customer, tries each letter that serves it, and then leaves it out.
#
# Two amounts limit a word. Its letters' lengths and its forgone prizes must fit the rival's cost limit. And
# the slack of the duals must pay for each letter's *excess*, which is its reduced cost above the least of any
# letter, and for the penalty of each customer that is left out.

# The search keeps a stack of frames. The frame at depth d is a partial word of d letters, with these columns.
CHOSEN = 0  # the customer whose letters are being tried, or NO_CUSTOMER
NEEDED = 1  # how many more customers the word must serve; negative once it has more than enough
SLACK = 2  # what is left of the slack, for the excess of further letters and for penalties
COST_LEFT = 3  # what is left of the rival's cost limit, for further lengths and for forgone prizes
STOCK_LEFT = 4
UNDECIDED = 5  # from here, a cell for each node: 1 if it is neither served nor left out yet
# After those n cells comes the vector of the *available* letters, which may still be added to the word.

# Stands for "no customer is chosen". It is the depot's number, so looking for a letter with it finds none.
NO_CUSTOMER = 0

NO_LETTER = -1


class Alphabet(NamedTuple):
    """The letters, numbered by rising reduced cost. In a vector of letters, bit k stands for letter k.

    Attributes:
        n: The number of nodes.
        limbs: The length of a vector of letters.
        record: For each letter, where its record in `letters` starts.
        excess: For each letter, how much its reduced cost exceeds that of the first.
        size: For each letter, how many customers it serves.
        serving: `serving[limb * n + i]` is a limb of the vector of the letters that serve customer i.
        of_size: `of_size[limb * n + s]` is a limb of the vector of the letters that serve s customers.
        options: Scratch space: for each node, how many available letters serve it.
    """

    letters: Paths
    n: int
    limbs: int
    record: Buffer
    excess: Buffer
    size: Buffer
    serving: Buffer
    of_size: Buffer
    options: Buffer


class WordRules(NamedTuple):
    """What a word must be like to stand for the rival.

    Attributes:
        extra_customers: How many customers it may serve beyond those that it must.
        penalties: By node, what leaving it out takes from the SLACK.
        prizes: By node, what leaving it out takes from the COST_LEFT.
    """

    fewest_letters: int
    most_letters: int
    extra_customers: int
    penalties: Buffer
    prizes: Buffer


def cheap_word_exists(
    workspace: Workspace, rival: Rival, route_counts: range, letters: Paths, duals: Duals
) -> bool:
    """Whether some word could be the rival. The letters' COST must be their reduced cost under the duals."""
    loops = workspace.loops
    problem = rival.problem
    alphabet = empty_alphabet(workspace, problem.n, letters)
    least_cost = loops.fill_alphabet(alphabet, workspace.alarm)
    slack = duals.slack(route_counts, least_cost)

    # Make it too dear for any word to leave out a required customer.
    penalties = list(duals.penalties)
    prizes = list(problem.prizes)
    for i in problem.required:
        penalties[i] = max(slack, 0) + 1
        prizes[i] = rival.cost_limit + 1
    loops.check_overflow(slack, sum(penalties), sum(prizes), problem.stock)
    rules = WordRules(
        fewest_letters=route_counts[0],
        most_letters=route_counts[-1],
        extra_customers=rival.most_served - rival.fewest_served,
        penalties=loops.to_buffer(penalties),
        prizes=loops.to_buffer(prizes),
    )

    frame_width = UNDECIDED + problem.n + alphabet.limbs
    frames = loops.zeros((rules.most_letters + 2) * frame_width)
    always_forgone = sum(prize for i, prize in enumerate(prizes) if i not in problem.customers)
    frames[NEEDED] = rival.fewest_served
    frames[SLACK] = slack
    frames[COST_LEFT] = rival.cost_limit - always_forgone
    frames[STOCK_LEFT] = problem.stock
    for i in problem.customers:
        frames[UNDECIDED + i] = 1
    return bool(loops.search_words(alphabet, rules, frames, workspace.alarm))


def empty_alphabet(workspace: Workspace, n: int, letters: Paths) -> Alphabet:
    zeros = workspace.loops.zeros
    count = len(letters.records) // letters.width
    workspace.raise_if_over_limits(2 * n * (count // 64))  # `serving` and `of_size` take a bit a letter
    limbs = workspace.limbs_for(count)
    return Alphabet(
        letters=letters,
        n=n,
        limbs=limbs,
        record=zeros(count),
        excess=zeros(count),
        size=zeros(count),
        serving=zeros(limbs * n),
        of_size=zeros(limbs * n),
        options=zeros(n),
    )


def fill_alphabet(alphabet: Alphabet, alarm: Alarm) -> int:
    """Loop: sort and index the letters, of which there is at least one. Return their least reduced cost."""
    records = alphabet.letters.records
    count = len(alphabet.record)
    for letter in range(count):
        alphabet.record[letter] = letter * alphabet.letters.width
        alphabet.excess[letter] = records[alphabet.record[letter] + COST]
    sort_by_key(alphabet.excess, alphabet.record, count, alarm)
    least_cost: int = alphabet.excess[0]

    for letter in range(count):
        raise_if_timed_out(alarm)
        alphabet.excess[letter] -= least_cost
        limb_start = letter // LIMB_BITS * alphabet.n
        bit = 1 << (letter % LIMB_BITS)
        for node_limb in range(alphabet.letters.limbs):
            served = records[alphabet.record[letter] + SERVED + node_limb]
            alphabet.size[letter] += count_bits(served)
            while served:
                i = node_limb * LIMB_BITS + lowest_bit(served)
                alphabet.serving[limb_start + i] |= bit
                served &= served - 1
        alphabet.of_size[limb_start + alphabet.size[letter]] |= bit
    return least_cost


def search_words(alphabet: Alphabet, rules: WordRules, frames: Buffer, alarm: Alarm) -> bool:
    """Loop: whether the empty word in the first frame can be completed.

    Each turn takes from the current frame one available letter with its CHOSEN customer, and tries it in a
    child frame. A letter that has been tried is no longer available to this frame. When the customer has no
    letter left, `narrow_frame` leaves it out, and another customer is chosen. A new frame starts with
    NO_CUSTOMER, so its first turn also narrows it and chooses one.
    """
    records = alphabet.letters.records
    available = UNDECIDED + alphabet.n
    frame_width = available + alphabet.limbs
    for letter in range(len(alphabet.record)):
        frames[available + letter // LIMB_BITS] |= 1 << (letter % LIMB_BITS)

    depth = 0
    while depth >= 0:
        raise_if_timed_out(alarm)
        frame = depth * frame_width
        letter = pop_letter_serving(alphabet, frames, frame + available, frames[frame + CHOSEN])
        if letter == NO_LETTER:
            slack_left = narrow_frame(alphabet, rules, frames, frame, depth)
            frames[frame + CHOSEN] = choose_customer(alphabet, rules, frames, frame, slack_left)
            if frames[frame + CHOSEN] == NO_CUSTOMER:
                depth -= 1
            continue

        # With this letter, the word would need `letters_missing` more letters and `customers_missing` more
        # customers, and could take at most `customers_allowed` more.
        letter_count = depth + 1
        letters_missing = max(0, rules.fewest_letters - letter_count)
        customers_missing = frames[frame + NEEDED] - alphabet.size[letter]
        customers_allowed = customers_missing + rules.extra_customers
        if customers_allowed < letters_missing:  # each further letter serves at least one
            continue
        if records[alphabet.record[letter] + LENGTH] > frames[frame + COST_LEFT]:
            continue
        if records[alphabet.record[letter] + DELIVERED] > frames[frame + STOCK_LEFT]:
            continue

        child = frame + frame_width
        write_child_frame(alphabet, frames, frame, child, letter)
        # If the word could end here, it forgoes the prizes of all customers that are still undecided.
        if customers_missing <= 0 and letters_missing == 0:
            forgone = 0
            for i in range(alphabet.n):
                if frames[child + UNDECIDED + i]:
                    forgone += rules.prizes[i]
            if forgone <= frames[child + COST_LEFT]:
                return True
        if letter_count < rules.most_letters and customers_allowed > 0:
            depth += 1
    return False


def pop_letter_serving(alphabet: Alphabet, frames: Buffer, available: int, customer: int) -> int:
    """Loop: remove and return the cheapest letter of the vector at `frames[available]` with the customer.

    Return NO_LETTER if there is none.
    """
    for limb in range(alphabet.limbs):
        bits = frames[available + limb] & alphabet.serving[limb * alphabet.n + customer]
        if bits:
            bit = lowest_bit(bits)
            frames[available + limb] ^= 1 << bit
            return limb * LIMB_BITS + bit
    return NO_LETTER


def write_child_frame(alphabet: Alphabet, frames: Buffer, frame: int, child: int, letter: int) -> None:
    """Loop: write the frame after this one, whose word has the letter as well."""
    n = alphabet.n
    records = alphabet.letters.records
    record = alphabet.record[letter]
    for column in range(child - frame):
        frames[child + column] = frames[frame + column]
    frames[child + CHOSEN] = NO_CUSTOMER
    frames[child + NEEDED] -= alphabet.size[letter]
    frames[child + SLACK] -= alphabet.excess[letter]
    frames[child + COST_LEFT] -= records[record + LENGTH]
    frames[child + STOCK_LEFT] -= records[record + DELIVERED]

    # The letter's customers are now served, so no other letter with any of them is available.
    available = child + UNDECIDED + n
    for node_limb in range(alphabet.letters.limbs):
        served = records[record + SERVED + node_limb]
        while served:
            i = node_limb * LIMB_BITS + lowest_bit(served)
            frames[child + UNDECIDED + i] = 0
            for limb in range(alphabet.limbs):
                frames[available + limb] &= ~alphabet.serving[limb * n + i]
            served &= served - 1


def narrow_frame(alphabet: Alphabet, rules: WordRules, frames: Buffer, frame: int, depth: int) -> int:
    """Loop: drop the letters that cannot complete the word, and leave out the customers that have none left.

    The word needs at least one more letter, and enough to reach `fewest_letters`. Return the slack that
    would remain if those were the cheapest available ones. It is negative if the word cannot be completed.
    Otherwise `alphabet.options` now counts this frame's available letters, for `choose_customer`.
    """
    n = alphabet.n
    available = frame + UNDECIDED + n
    if depth + 1 == rules.most_letters:  # the last letter must bring the customers up to their number
        needed = frames[frame + NEEDED]
        for limb in range(alphabet.limbs):
            right_size = 0
            for size in range(max(1, needed), needed + rules.extra_customers + 1):
                right_size |= alphabet.of_size[limb * n + size]
            frames[available + limb] &= right_size

    letters_missing = max(1, rules.fewest_letters - depth)
    slack_left = drop_dear_letters(alphabet, frames, available, letters_missing, frames[frame + SLACK])
    if slack_left < 0:
        return -1

    options = alphabet.options
    serving = alphabet.serving
    for i in range(n):
        options[i] = 0
    for limb in range(alphabet.limbs):
        bits = frames[available + limb]
        if bits:
            for i in range(n):
                options[i] += count_bits(bits & serving[limb * n + i])

    for i in range(n):
        if frames[frame + UNDECIDED + i] and options[i] == 0:
            frames[frame + UNDECIDED + i] = 0
            frames[frame + COST_LEFT] -= rules.prizes[i]
            frames[frame + SLACK] -= rules.penalties[i]
            slack_left -= rules.penalties[i]
    return slack_left


def drop_dear_letters(alphabet: Alphabet, frames: Buffer, available: int, missing: int, slack: int) -> int:
    """Loop: drop from the vector at `frames[available]` the letters whose excess the slack cannot pay for.

    The word needs `missing` more letters. Return what the cheapest so many leave of the slack, or -1 if
    there are too few letters, or if even the cheapest do not fit.
    """
    last_excess = 0
    for limb in range(alphabet.limbs):
        bits = frames[available + limb]
        while bits and missing > 0 and slack >= 0:
            last_excess = alphabet.excess[limb * LIMB_BITS + lowest_bit(bits)]
            slack -= last_excess
            missing -= 1
            bits &= bits - 1
    if missing > 0 or slack < 0:
        return -1

    # Any other letter can at best take the place of the last of those. Find by bisection how many letters
    # of the alphabet are cheap enough for that.
    cheap_enough = 0
    too_dear = len(alphabet.excess)
    while cheap_enough < too_dear:
        middle = (cheap_enough + too_dear) // 2
        if alphabet.excess[middle] <= slack + last_excess:
            cheap_enough = middle + 1
        else:
            too_dear = middle
    for limb in range(alphabet.limbs):
        bits_kept = max(0, cheap_enough - limb * LIMB_BITS)
        if bits_kept < LIMB_BITS:
            frames[available + limb] &= (1 << bits_kept) - 1
    return slack


def choose_customer(alphabet: Alphabet, rules: WordRules, frames: Buffer, frame: int, slack_left: int) -> int:
    """Loop: after `narrow_frame`, the customer to branch on, or NO_CUSTOMER if the word cannot be completed.

    Any undecided customer would be sound. A customer is *forced* if the word needs all that are undecided,
    or if the slack cannot pay its penalty. Take the forced one with the fewest letters. If none is forced,
    take the one with the greatest penalty.
    """
    if slack_left < 0 or frames[frame + COST_LEFT] < 0:
        return NO_CUSTOMER
    undecided = frame + UNDECIDED
    undecided_count = 0
    for i in range(alphabet.n):
        undecided_count += frames[undecided + i]
    if undecided_count < frames[frame + NEEDED]:
        return NO_CUSTOMER

    all_are_needed = undecided_count == frames[frame + NEEDED]
    options = alphabet.options
    penalties = rules.penalties
    best_forced = NO_CUSTOMER
    best_optional = NO_CUSTOMER
    for i in range(alphabet.n):
        if not frames[undecided + i]:
            continue
        if all_are_needed or penalties[i] > slack_left:
            if best_forced == NO_CUSTOMER or options[i] < options[best_forced]:
                best_forced = i
        elif best_optional == NO_CUSTOMER or penalties[i] > penalties[best_optional]:
            best_optional = i
    return best_optional if best_forced == NO_CUSTOMER else best_forced


# ==== steps =========================================================================================
#
# The five kinds of step. Each narrows down where in a branch the rival can be, or closes the branch.

# So many cuts, and so many of the file's "neighbourhoods", are kept for later steps that name them again.
CACHED_CUTS = 10_000
CACHED_NG_SETS = 4


class Pricing(NamedTuple):
    """What a "paths" step leaves for the enumeration.

    Attributes:
        edge_costs: The reduced cost of each edge that it kept.
        other_resources: Those that its labels have beside the main one.
    """

    labelling: Labelling
    edge_costs: dict[Edge, int]
    other_resources: list[Resource]


@dataclass
class Branch:
    """A node of the branching tree: what is known of the rival, if it lies in this node.

    Attributes:
        route_counts: It has one of these numbers of routes.
        edges: It drives only these edges.
        decisions: It satisfies these rows, from the branchings on the way from the root.
        letters: Once the routes are enumerated, each of its routes has a letter here.
        duals: Those of the last "paths" or "thin" step. The letters' reduced costs are under these.
        pricing: The result of the last "paths" step. It is too large to keep beyond a branching.
        pricing_input: The branch as that step found it, and the step, so that it can be taken again.
    """

    route_counts: range
    edges: list[Edge]
    decisions: tuple[Row, ...] = ()
    letters: Paths | None = None
    duals: Duals | None = None
    pricing: Pricing | None = None
    pricing_input: tuple["Branch", Any] | None = None


class Steps:
    """Takes a document's steps against one rival.

    The method of each step updates the branch, and returns whether the step has closed it.
    """

    def __init__(self, document: Any, rival: Rival, workspace: Workspace) -> None:
        self.document = document
        self.rival = rival
        self.problem = rival.problem
        self.workspace = workspace
        self.cached_cut = lru_cache(CACHED_CUTS)(self.read_cut)
        self.cached_ng_sets = lru_cache(CACHED_NG_SETS)(self.read_ng_sets)

    def take(self, branch: Branch, step: Any) -> bool:
        """Take a step of any kind."""
        raise_if_timed_out(self.workspace.alarm)
        action = step["do"]
        needs_letters = action in ("thin", "search")
        has_letters = branch.letters is not None
        require(needs_letters == has_letters, f'"{action}" stands on the wrong side of "list"')
        if action == "edges":
            return self.bound_by_edges(branch, step)
        if action == "paths":
            return self.price_ng_routes(branch, step)
        if action == "list":
            return self.enumerate_routes(branch)
        if action == "thin":
            return self.fix_by_reduced_cost(branch, step)
        return self.search(branch)

    # ---- The steps

    def bound_by_edges(self, branch: Branch, step: Any) -> bool:
        """After clipping no edge is negative, so the rival drives none that costs more than the slack."""
        costs, duals = self.read_edge_costs(branch, step, clip=True)
        require(not any(row.is_rank_1 for row, _ in duals.rows), 'an "edges" step prices a rank-1 cut')
        slack = duals.slack(branch.route_counts, least_cost=0)
        branch.edges = [edge for edge, cost in zip(branch.edges, costs, strict=True) if cost <= slack]
        return slack < 0

    def price_ng_routes(self, branch: Branch, step: Any) -> bool:
        """Bound a route's reduced cost by labelling, and keep only the edges of the routes that fit."""
        workspace = self.workspace
        problem = self.problem
        branch.pricing = None  # frees the last step's labels
        branch_as_found = replace(branch, pricing_input=None)

        costs, duals = self.read_edge_costs(branch, step, step["clip"])
        workspace.loops.check_overflow(max(map(abs, costs), default=0))
        most_stops = self.rival.route_limits(branch.route_counts).most_stops
        main, others = step_resources(problem, step, most_stops)
        for resource in (main, *others):
            workspace.loops.check_overflow(2 * resource.capacity, 2 * max(resource.floor))
        graph = build_graph(
            workspace,
            problem,
            arcs=build_arcs(workspace, problem, branch.edges, costs),
            ng_sets=self.cached_ng_sets(step["neighbours"]),
            cuts=pack_cuts(workspace, problem.n, duals.rows, with_memory=True),
            main=main,
            others=pack_others(workspace, others, on_board=step["load"] == "on-board"),
        )

        labelling = label_routes(workspace, graph, duals, branch.route_counts, step["clip"])
        if labelling is None:
            return True
        edges_with_costs = zip(branch.edges, costs, strict=True)
        kept = dict(compress(edges_with_costs, labelling.edge_is_used))
        branch.edges = list(kept)
        branch.duals = duals
        branch.pricing = Pricing(labelling, kept, others)
        branch.pricing_input = (branch_as_found, step)
        return False

    def enumerate_routes(self, branch: Branch) -> bool:
        """Make a letter of every route that fits the room of the last "paths" step."""
        workspace = self.workspace
        problem = self.problem
        labelling, edge_costs, others = branch.pricing or self.price_again(branch)

        # The graph of that step is changed in two ways. It gets only the edges that the branch still has.
        # And if the problem limits the load on board, the paths follow it even if the labels did not.
        # The labels are still sound completion bounds, because they were made under fewer restrictions.
        if problem.on_board and not labelling.graph.others.on_board:
            others = others + on_board_pair(problem)
        graph = labelling.graph._replace(
            arcs=build_arcs(workspace, problem, branch.edges, [edge_costs[edge] for edge in branch.edges]),
            others=pack_others(workspace, others, problem.on_board),
        )
        watched_sets = [row.inside for row in branch.decisions if row.watched]
        limits = self.rival.route_limits(branch.route_counts)
        rules = build_route_rules(
            workspace, problem, graph, branch.edges, watched_sets, limits, labelling.room
        )

        branch.letters = enumerate_letters(workspace, graph, labelling.labels, rules)
        branch.pricing = None
        return len(branch.letters.records) == 0

    def price_again(self, branch: Branch) -> Pricing:
        """Take the last "paths" step again, on a copy of the branch as that step found it.

        A branching discards the labels to save memory. So a "list" step needs this if the last "paths" step
        was taken higher up in the tree.
        """
        if branch.pricing_input is None:
            raise Rejected('"list" has no "paths" step before it')
        branch_as_found, step = branch.pricing_input
        copy = replace(branch_as_found)
        self.price_ng_routes(copy, step)
        assert copy.pricing is not None  # the step did not close the branch the first time either
        return copy.pricing

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs exceed the least one by no more than the slack."""
        assert branch.letters is not None
        duals = self.read_duals(branch, step)
        # This is a copy, so repricing it does not touch the letters that other branches share.
        letters = paths_with_at_most(self.workspace, branch.letters, LENGTH, self.rival.cost_limit)
        if len(letters.records) == 0:
            return True

        decisions = zip(branch.decisions, step["decisions"], strict=True)
        watched_duals = [dual for row, dual in decisions if row.watched]
        least_cost = reprice_letters(self.workspace, self.rival, letters, duals, watched_duals)
        slack = duals.slack(branch.route_counts, least_cost)
        if slack < 0:
            return True
        branch.letters = paths_with_at_most(self.workspace, letters, COST, least_cost + slack)
        branch.duals = duals
        return False

    def search(self, branch: Branch) -> bool:
        """Try every word that fits the slack. This closes the branch, or else rejects the file."""
        assert branch.letters is not None
        assert branch.duals is not None
        found = cheap_word_exists(
            self.workspace, self.rival, branch.route_counts, branch.letters, branch.duals
        )
        require(not found, "a cheaper plan exists")
        return True

    # ---- Reading a step

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """The step's duals, added up. All rows read as >=, so a negative dual of a row is rejected."""
        require(step["scale"] > 0, "a scale is not positive")
        complete = (
            len(step["nodes"]) == self.problem.n
            and len(step["decisions"]) == len(branch.decisions)
            and len(step["prices"]) == len(step["cuts"])
        )
        require(complete, "a price is missing or spare")
        row_duals = step["decisions"] + step["prices"]
        require(min([step.get("stock", 0), *row_duals]) >= 0, "a row's price is negative")

        rows = [*branch.decisions, *map(self.cached_cut, step["cuts"])]
        priced_rows = [(row, dual) for row, dual in zip(rows, row_duals, strict=True) if dual != 0]
        return add_up_duals(self.rival, step, priced_rows, self.workspace.alarm)

    def read_edge_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[list[int], Duals]:
        """The reduced cost of each of the branch's edges, and the duals that go with them."""
        duals = self.read_duals(branch, step)
        potentials = step.get("potentials", [0] * self.problem.n)
        costs = edge_reduced_costs(self.workspace, self.problem, branch.edges, duals, potentials)
        if clip:
            return clipped(self.problem, branch.edges, costs, duals)
        return costs, duals

    def read_cut(self, index: int) -> Row:
        raise_if_timed_out(self.workspace.alarm)
        return cut_row(self.problem, table_entry(self.document, "cuts", index))

    def read_ng_sets(self, index: int) -> NgSets:
        neighbours = table_entry(self.document, "neighbourhoods", index)
        return build_ng_sets(self.workspace, self.problem, neighbours)


# ==== tree ==========================================================================================
#
# The claim, and the branching tree that proves it.

# The most levels of branching. A deeper tree is undecided, since its memory grows as the depth squared.
MAX_DEPTH = 1000


def claims_the_most(document: Any) -> bool:
    """Whether the claim includes that no plan serves more customers than the file's plan does."""
    if document["problem"].get("serve") != "most":
        return False
    claim = document["claim"]
    has_positive_bound = claim["bound"] is not None and claim["bound"] > 0  # no plan costs less than 0 anyway
    return bool(claim["proves"] == "optimal" or has_positive_bound)


def require_proof(document: Any, workspace: Workspace) -> None:
    """Return only if the document's claim is true. Raise Rejected if the document does not prove it."""
    problem = Problem(document["problem"])
    plan = document["plan"]
    claim = document["claim"]
    proves = claim["proves"]
    bound = claim["bound"]

    cost = None
    if plan:
        require_feasible(problem, plan)
        cost = plan_cost(problem, plan)
    require(claim["cost"] == cost, "the stated cost is not that of the plan")
    require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
    if proves == "optimal":
        require(bound == cost, "the bound of an optimum must be its plan's cost")

    served_counts = problem.served_counts
    if claims_the_most(document):
        # There are two rivals: one that serves more at any cost, and a cheaper one that serves as many.
        require(plan and document["more"], "it lacks a plan, or a proof that none serves more")
        served = sum(len(route) for route in plan)
        serves_more = Rival(problem, range(served + 1, served_counts.stop), bound=None)
        require_closed_tree(document["more"], Steps(document, serves_more, workspace))
        served_counts = range(served, served + 1)
    costs_less = Rival(problem, served_counts, bound)
    require_closed_tree(document["branches"], Steps(document, costs_less, workspace))


def require_closed_tree(tree: list[Any], steps: Steps) -> None:
    """Return only if the tree is whole and all its leaves are closed, so that the rival cannot exist.

    The tree lists its nodes in preorder, the lower child first.
    """
    rival = steps.rival
    problem = steps.problem
    workspace = steps.workspace
    workspace.loops.check_overflow(rival.cost_limit, problem.n * rival.longest_edge, problem.capacity)

    # The branches that are still to come, with the next one last. The file may split a branch that is
    # already closed. None stands for each branch below it, whose steps are skipped.
    stack: list[Branch | None] = [Branch(rival.route_counts(), rival.edges)]
    for number, entry in enumerate(tree):
        workspace.raise_if_over_limits(cells_held(stack))
        raise_if_too_deep(len(stack))
        require(stack, "there are more branches than the splits call for")
        branch = stack.pop()
        if branch is not None and take_steps(branch, entry["steps"], steps):
            branch = None

        if entry["split"] is None:
            require(branch is None, f"the steps of branch {number} leave room for a cheaper plan")
        elif branch is None:
            stack += [None, None]
        else:
            stack += reversed(children(problem, branch, entry["split"]))
    require(not stack, "a branch is missing")


def take_steps(branch: Branch, stated_steps: list[Any], steps: Steps) -> bool:
    """Take the steps in turn until one closes the branch. Return whether it is closed."""
    if not branch.route_counts:
        return True
    return any(steps.take(branch, step) for step in stated_steps)


def children(problem: Problem, branch: Branch, split: Any) -> tuple[Branch, Branch]:
    """The lower child, in which some number is at most the split's "count", and the upper, where it is more.

    Without a set, that number is the number of routes. With a set, it is the set's tally: see `Row`.
    """
    count = split["count"]
    lower = replace(branch, pricing=None)
    upper = replace(branch, pricing=None)
    if split["set"] is None:
        counts = branch.route_counts
        lower.route_counts = range(counts.start, min(counts.stop, count + 1))
        upper.route_counts = range(max(counts.start, count + 1), counts.stop)
        return lower, upper

    raise_if_too_deep(len(branch.decisions))
    inside = problem.require_customers(split["set"])
    # Before the enumeration, the branching is on how often the set is entered. Afterwards a row counts the
    # routes that touch its set, which may be fewer. "At most k entries" stays true of those routes, but
    # "more than k" does not. So the upper child's row is watched: it goes on counting entries.
    counts_entries = branch.letters is None
    lower.decisions += (Row(inside, factor=-1, right_side=-count),)
    upper.decisions += (Row(inside, factor=1, right_side=count + 1, watched=counts_entries),)
    if count == 0:  # the lower child never enters the set
        lower.edges = [edge for edge in branch.edges if inside.isdisjoint(edge)]
    if count + 1 == len(inside):  # the upper child enters the set anew for each of its customers
        upper.edges = [edge for edge in branch.edges if not inside.issuperset(edge)]
    return lower, upper


def cells_held(stack: list[Branch | None]) -> int:
    """Roughly how much memory the waiting branches take."""
    cells = 0
    for branch in stack:
        if branch is not None:
            cells += len(branch.edges if branch.letters is None else branch.letters.records)
    return cells


def raise_if_too_deep(depth: int) -> None:
    """MemoryError makes the verdict "undecided". A deep tree is no fault of the proof."""
    if depth > MAX_DEPTH:
        raise MemoryError


# ==== description ===================================================================================
#
# Saying in words which problem a certificate is about, and what it proves.


def show(number: int, decimals: int) -> str:
    """Write a scaled integer as the decimal number that it stands for.

    Args:
        number: The integer, such as 17305.
        decimals: How many of its digits come after the point, such as 2.

    Returns:
        The exact text, such as "173.05".
    """
    if decimals == 0:
        return str(number)
    sign = "-" if number < 0 else ""
    whole, fraction = divmod(abs(number), 10**decimals)
    return f"{sign}{whole}.{fraction:0{decimals}}"


def digest(stated: Any) -> str:
    """Hash all of a problem that decides its optimum.

    Args:
        stated: The part "problem" of a document that `load` returned.

    Returns:
        The SHA-256 in hexadecimal. It equals `ctvrp.Problem.digest()` of the same problem, so the order and
        the form of what is hashed must not change.
    """
    deliveries = tuple(stated["deliveries"])
    pickups = tuple(stated["pickups"])
    loads = (deliveries, pickups, stated["capacity"], stated["load_decimals"])
    pieces = [(loads, *stated["routes"], stated["n0"], stated["decimals"])]
    pieces += stated["distances"]
    for key in ("required", "stock", "prizes", "serve", "on_board"):
        if key in stated:
            pieces.append((key.replace("_", "-"), stated[key]))
    if "time" in stated:
        times = [stated["time"][key] for key in ("service", "opens", "closes", "shift", "decimals")]
        pieces.append(("time", *times))
        pieces += stated["time"]["durations"]
    text = "".join(repr(piece) for piece in pieces)
    return hashlib.sha256(text.encode()).hexdigest()


def describe(stated: Any) -> str:
    """Say which problem a certificate is about.

    Args:
        stated: The part "problem" of a document that `load` returned.

    Returns:
        Two or three lines, with the problem's size, its rules and its digest. The name in them is only
        what the file's author chose to call it.
    """
    fewest_routes, most_routes = stated["routes"]
    routes = str(most_routes) if fewest_routes == most_routes else f"{fewest_routes} to {most_routes}"
    capacity = show(stated["capacity"], stated["load_decimals"])
    lines = [
        f"The problem, which the file calls {stated['name'][:80]!a}: {len(stated['distances'])} nodes, "
        f"n0 {stated['n0']}, routes {routes}, capacity {capacity}"
    ]
    rules = rule_names(stated)
    if rules:
        lines.append(f"Its rules: {', '.join(rules)}")
    lines.append(f"SHA-256 {digest(stated)}")
    return "\n".join(lines)


def rule_names(stated: Any) -> list[str]:
    stock = show(stated.get("stock", 0), stated["load_decimals"])
    has_rule = {
        "one-way distances": len(stated["distances"][0]) > 0,
        "missing roads": any(None in row for row in stated["distances"]),
        "required customers": "required" in stated,
        f"a stock of {stock}": "stock" in stated,
        "prizes": "prizes" in stated,
        "serving any number": stated.get("serve") == "any",
        "serving the most": stated.get("serve") == "most",
        "the load on board": "on_board" in stated,
        "time windows or a shift": "time" in stated,
    }
    return [name for name, has in has_rule.items() if has]


def claim_in_words(document: Any) -> str:
    claim = document["claim"]
    if claim["proves"] == "infeasible":
        return "the problem has no plan"
    bound = show(claim["bound"], document["problem"]["decimals"])
    if claim["proves"] == "optimal":
        if claims_the_most(document):
            return f"no plan serves more, and the plan is optimal, at cost {bound}"
        return f"the plan is optimal, at cost {bound}"
    if claims_the_most(document):
        return f"no plan serves more than the file's, and none that serves as many costs less than {bound}"
    return f"no plan costs less than {bound}"


# ==== running =======================================================================================
#
# Running a check within a time limit, from Python or as a program.

# The time limit of a check that is given none.
SECONDS = 600

# The program's exit code for each verdict.
EXIT_CODES = {"verified": 0, "rejected": 1, "malformed": 2, "undecided": 3}

# The verdict and the reason of a check that has reached its time limit.
OUT_OF_TIME = ("undecided", "the time ran out")

# The loops that are called through `workspace.loops`. All other loops are called by these.
OUTER_LOOPS: list[Callable[..., Any]] = [
    fill_crossing_charges,
    fill_arcs,
    fill_buckets,
    least_route_cost,
    mark_used_edges,
    extend_layer,
    copy_if_at_most,
    write_letter_costs,
    fill_alphabet,
    search_words,
]

# What `workspace.loops` is when nothing is compiled.
PLAIN = SimpleNamespace(
    LIMB_BITS=LIMB_BITS,
    CELL_SIZE=CELL_SIZE,
    FIRST_LABEL_CELLS=FIRST_LABEL_CELLS,
    BUCKET_BITS=BUCKET_BITS,
    to_buffer=to_buffer,
    to_list=to_list,
    check_overflow=check_overflow,
    zeros=zeros,
    concatenate=concatenate,
    **{loop.__name__: loop for loop in OUTER_LOOPS},
)


def run_within(seconds: float, alarm: Alarm, work: Callable[[], T]) -> T:
    """Return what the work returns, or raise what it raises. Raise TimeoutError if it takes too long.

    The work is done in a thread, so that this one is free to notice the deadline, or Ctrl-C, whatever the
    work is doing. The alarm is then set, and the work stops when it next looks at it. Nobody waits for that.
    """
    deadline = time.monotonic() + seconds
    result: Future[T] = Future()

    def do_work() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            result.set_exception(error)

    worker = Thread(target=do_work, daemon=True)
    try:
        worker.start()
        while worker.is_alive() and time.monotonic() < deadline:
            worker.join(min(deadline - time.monotonic(), 1))  # some systems notice Ctrl-C only between waits
        return result.result(timeout=0)
    finally:
        alarm[0] = 1


def check(document: Any, seconds: float, loops: Any = PLAIN) -> tuple[str, str]:
    """Check whether a certificate proves its claim.

    Args:
        document: What `load` or `parse` returned.
        seconds: The time limit, by the wall clock.
        loops: The plain loops, or those that `accelerator.compiled` returns.

    Returns:
        The verdict, which is "verified", "rejected" or "undecided", and a sentence that says what is proved,
        or why nothing is.

    Raises:
        OverflowError: The loops are compiled, and the file's numbers are too large for them.
    """
    if seconds <= 0:
        return OUT_OF_TIME
    deadline = time.monotonic() + seconds
    workspace = Workspace(loops, alarm=loops.zeros(1))
    try:
        run_within(seconds, workspace.alarm, lambda: require_proof(document, workspace))
    except Rejected as error:
        return "rejected", str(error)
    except TimeoutError:
        return OUT_OF_TIME
    except MemoryError:
        return "undecided", "it needs too much memory"
    if time.monotonic() >= deadline:  # a proof that was finished just too late is not counted
        return OUT_OF_TIME
    return "verified", claim_in_words(document)


def main(arguments: list[str]) -> int:
    """Check a file, and print its problem and the verdict.

    Args:
        arguments: The file's path, and optionally the time limit in whole seconds, of up to eight digits.

    Returns:
        One of the EXIT_CODES. Wrong arguments, and a file that cannot be read, count as malformed.
    """
    limit = arguments[1] if len(arguments) == 2 else str(SECONDS)
    if len(arguments) not in (1, 2) or not limit.isdecimal() or len(limit) > 8:
        print("usage: python checker.py FILE [SECONDS]", file=sys.stderr)
        return EXIT_CODES["malformed"]
    path = arguments[0]
    seconds = int(limit)
    deadline = time.monotonic() + seconds
    alarm = [0]

    def read() -> tuple[Any, str]:
        document = load(path, alarm)
        return document, describe(document["problem"])

    try:
        document, description = run_within(seconds, alarm, read)
    except TimeoutError:
        verdict, reason = OUT_OF_TIME
    except (Malformed, OSError) as error:
        print(f"{path} cannot be read as a certificate: {error}.", file=sys.stderr)
        return EXIT_CODES["malformed"]
    else:
        print(description)
        verdict, reason = check(document, deadline - time.monotonic())
    print(f"{verdict}: {reason}")
    return EXIT_CODES[verdict]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
