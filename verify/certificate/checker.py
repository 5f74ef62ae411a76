"""Checks a ctvrp certificate, with integers and the standard library alone.

    python checker.py FILE [SECONDS]

docs/certificates.md specifies the format and proves the rules. All of them serve one argument. Suppose
that some plan costs at most `limit`, the most that the claim rules out, and call it the rival. It lies
in one child of every branching. No step discards an edge or a route of the rival, and none closes its
branch. So if every branch is closed, there is no rival.

The parts are the file, the problem, the argument, the tables and loops that do its arithmetic, and running
it. The file calls duals "prices", a branching a "split", route enumeration "list" and reduced-cost fixing
"thin". Node 0 is the depot. `accelerator.py` can compile the loops, and this file does without it.
"""

import hashlib
import json
import math
import re
import sys
import time
from bisect import bisect_right
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import accumulate, chain, compress, pairwise
from operator import add, itemgetter, sub
from threading import Thread
from types import NoneType, SimpleNamespace
from typing import Any, NamedTuple, TypeVar

FORMAT, VERSION = "ctvrp-certificate", 2
MAX_BYTES, MAX_NODES, MAX_DIGITS, MAX_DENOMINATOR = 500_000_000, 2000, 60, 1024
MAX_WORDS, MAX_DEPTH = 1 << 28, 1000  # the numbers in one table, and the levels of branching
DENOMINATOR = 256  # of the fractions in a capacity cut
SECONDS = 600  # that a check may take, unless told
EXIT_CODES = {"verified": 0, "rejected": 1, "malformed": 2, "undecided": 3}

T = TypeVar("T")
Buffer = Any  # a flat table of integers: a list, or an array where the loops are compiled
NO_ALARM = (0,)  # for work that has no time limit
PIECE = 1 << 16  # the characters of a file that are read between two looks at the alarm
Edge = tuple[int, int]  # from and to if the problem is directed; else either way, the greater node first


class Malformed(Exception):
    """The file is no certificate of a known version."""


class Rejected(Exception):
    """The file does not prove its claim."""


def require(condition: object, otherwise: str, error: type[Exception] = Rejected) -> None:
    if not condition:
        raise error(otherwise)


well_formed = partial(require, error=Malformed)

# ==== The file. In a shape, a list holds any number of its one item, and a tuple gives alternatives.

FIGURES = [(int, None)]
PROBLEM = {"name": str, "distances": [FIGURES], "decimals": int, "n0": int, "routes": [int]}
PROBLEM |= {"deliveries": [int], "pickups": [int], "capacity": int, "load_decimals": int}
POINTS = {"points": [[int]], "norm": ("euclidean", "manhattan", "maximum"), "divisor": int}
POINTS |= {"rounding": ("down", "nearest", "up"), "factor": int}
PACE = {"multiplier": int, "divisor": int, "factor": int}
TIME = {"service": [int], "opens": [int], "closes": FIGURES, "shift": (int, None), "decimals": int}
RULES = {"required": [int], "stock": int, "prizes": [int], "serve": ("any", "most"), "on_board": True}
RULES |= {"time": TIME | {"durations": ([FIGURES], POINTS, PACE)}}
SET_CUT = {"kind": ("connect", "deliveries", "pickups"), "set": [int], "counted": [int]}
RANK_1_CUT = {"kind": "rank-1", "set": [int], "numerators": [int], "denominator": int, "memory": [int]}


def shape_of(version: int, problem: "Problem") -> dict[str, Any]:
    """A rule's keys are there exactly if the problem has that rule."""

    def given(condition: object, **keys: Any) -> dict[str, Any]:
        return keys if condition else {}

    duals = {"scale": int, "nodes": [int], "decisions": [int], **given("stock" in problem.stated, stock=int)}
    loads = ("deliveries", "pickups", "stops", *["on-board"] * problem.on_board, *["none"] * problem.timed)
    paths = {"do": "paths", "clip": bool, "load": loads, "count": bool}
    paths |= given(problem.directed, along=("load", *["time", "load alone"] * problem.timed), middle=int)
    if version == 1:
        duals["cuts"] = [SET_CUT | {"kind": (SET_CUT["kind"], "pairs"), "price": int}]
        paths["neighbours"] = [[int]]
    else:
        duals["cuts"], duals["prices"], paths["neighbours"] = [int], [int], int
    on_edges = duals | given(problem.one_way, potentials=[int])
    step = on_edges | {"do": "edges"}, on_edges | paths, duals | {"do": "thin"}, {"do": ("list", "search")}
    tree = [{"steps": [step], "split": (None, {"set": ([int], None), "count": int})}]
    claim = {"proves": ("optimal", "infeasible", "bound"), "cost": (int, None), "bound": (int, None)}
    parts = {"format": FORMAT, "version": int, "problem": dict, "claim": claim, "plan": [[int]]}
    parts |= given(version > 1, cuts=[(SET_CUT, RANK_1_CUT)], neighbourhoods=[[[int]]])
    return parts | {"branches": tree} | given(problem.serve == "most", more=(tree, None))


def fits(value: Any, shape: Any, alarm: Buffer = NO_ALARM) -> bool:
    heed(alarm)
    if shape in ([int], FIGURES):  # as below, but quicker
        return type(value) is list and set(map(type, value)) <= {int, int if shape == [int] else NoneType}
    if isinstance(shape, tuple):
        return any(fits(value, option, alarm) for option in shape)
    if isinstance(shape, list):
        return type(value) is list and all(fits(item, shape[0], alarm) for item in value)
    if isinstance(shape, dict):
        same_keys = type(value) is dict and value.keys() == shape.keys()
        return same_keys and all(fits(value[key], shape[key], alarm) for key in shape)
    return type(value) is shape if isinstance(shape, type) else type(value) is type(shape) and value == shape


class JsonReader:
    """Reads JSON whose numbers are integers, and whose objects hold no key twice.

    The standard decoder keeps all other threads waiting until it returns, so no time limit could end it.
    It is therefore shown only a PIECE of the text at a time. A list or an object that is longer is taken
    apart here, and the decoder gets its items.
    """

    SPACES = re.compile(r"[ \t\n\r]*")

    def __init__(self, data: bytes, alarm: Buffer) -> None:
        self.text = data.decode(json.detect_encoding(data), "surrogatepass")
        self.at = 0  # how far the text has been read
        self.alarm = alarm
        self.decoder = json.JSONDecoder(
            object_pairs_hook=self.as_object,
            parse_int=self.as_integer if self.has_long_number() else int,  # `int` is much quicker
            parse_float=self.as_integer,
            parse_constant=self.as_integer,
        )

    def has_long_number(self) -> bool:
        """Whether MAX_DIGITS digits stand in a row anywhere."""
        digits_to_zeros = bytes.maketrans(b"123456789", b"000000000")
        for start in range(0, len(self.text), PIECE):
            heed(self.alarm)
            piece = self.text[start : start + PIECE + MAX_DIGITS].encode("ascii", "replace")
            if b"0" * MAX_DIGITS in piece.translate(digits_to_zeros):
                return True
        return False

    @staticmethod
    def as_integer(text: str) -> int:
        plain = text.lstrip("-").isdigit() and len(text) <= MAX_DIGITS
        well_formed(plain, f"{text[:20]} is not an integer of at most {MAX_DIGITS} characters")
        return int(text)

    @staticmethod
    def as_object(members: list[tuple[str, Any]]) -> dict[str, Any]:
        by_key = dict(members)
        well_formed(len(by_key) == len(members), "an object holds a key twice")
        return by_key

    def read_all(self) -> Any:
        """The one value that the text holds. Raises ValueError if it is not JSON."""
        value = self.read_value()
        if self.peek():
            raise json.JSONDecodeError("Extra data", self.text, self.at)
        return value

    def read_value(self) -> Any:
        heed(self.alarm)
        opening = self.peek()
        if opening not in ("[", "{"):
            value, self.at = self.decoder.raw_decode(self.text, self.at)
            return value
        with suppress(json.JSONDecodeError):  # it goes on beyond the piece, or has an error that we will meet
            value, length = self.decoder.raw_decode(self.text[self.at : self.at + PIECE])
            self.at += length
            return value
        if opening == "[":
            return self.read_items("[", self.read_value, "]")
        return self.as_object(self.read_items("{", self.read_member, "}"))

    def read_items(self, opening: str, read_item: Callable[[], Any], closing: str) -> list[Any]:
        self.skip(opening)
        items: list[Any] = []
        while self.peek() != closing:
            if items:
                self.skip(",")
            items.append(read_item())
        self.skip(closing)
        return items

    def read_member(self) -> tuple[str, Any]:
        if self.peek() != '"':
            raise json.JSONDecodeError("Expecting a key in double quotes", self.text, self.at)
        key = self.read_value()
        self.skip(":")
        return key, self.read_value()

    def peek(self) -> str:
        """Move past any spaces, and return the next character, or "" at the end."""
        spaces = self.SPACES.match(self.text, self.at)
        if spaces:
            self.at = spaces.end()
        return self.text[self.at : self.at + 1]

    def skip(self, delimiter: str) -> None:
        if self.peek() != delimiter:
            raise json.JSONDecodeError(f"Expecting '{delimiter}' delimiter", self.text, self.at)
        self.at += 1


def load(path: str, alarm: Buffer = NO_ALARM) -> Any:
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    well_formed(len(data) <= MAX_BYTES, f"it is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    return parse(data, alarm)


def parse(data: bytes, alarm: Buffer = NO_ALARM) -> Any:
    """The document in version 2 and with its tables written out, once it has the shape of a certificate."""
    try:
        document = JsonReader(data, alarm).read_all()
    except ValueError as error:
        raise Malformed(f"it is not JSON, or it is cut off ({error})") from None
    except (RecursionError, MemoryError):
        raise Malformed("it is nested too deeply, or too large for the memory") from None
    document = document if type(document) is dict else {}
    well_formed(document.get("format") == FORMAT, f'its "format" is not "{FORMAT}"')
    version, stated = document.get("version", 0), document.get("problem", {})
    well_formed(version in (1, VERSION), f'its "version" is not 1 or {VERSION}, which this checker reads')
    keys = {key: shape for key, shape in RULES.items() if type(stated) is dict and key in stated}
    keys = PROBLEM | keys | {"distances": ([FIGURES], POINTS)} if version > 1 else PROBLEM
    well_formed(fits(stated, keys, alarm), "its part 'problem' is missing or of the wrong shape")
    stated["distances"] = written_out(stated["distances"], [], alarm)
    if "time" in stated:
        stated["time"]["durations"] = written_out(stated["time"]["durations"], stated["distances"], alarm)
    shape = shape_of(version, Problem(stated))
    for key in sorted(shape.keys() | document.keys()):
        shaped = key in shape and key in document and fits(document[key], shape[key], alarm)
        well_formed(shaped, f"its part {key[:20]!a} is missing, unknown or of the wrong shape")
    return document if version == VERSION else upgraded(document)


def written_out(table: Any, distances: list[list[Any]], alarm: Buffer) -> Any:
    """The rows of a table, which the file may give by points, or by a pace over the distances."""
    if type(table) is list:
        return table
    divisor, factor = table["divisor"], table["factor"]
    well_formed(divisor > 0 and factor > 0, "a divisor or a factor of its problem is not positive")
    if "points" not in table:
        twice = 2 * table["multiplier"]
        return [[x and (twice * x + divisor) // (2 * divisor) * factor for x in row] for row in distances]
    points, rows = table["points"], []
    placed = len(points) <= MAX_NODES and {*map(len, points)} in ({2}, {3})
    well_formed(placed, f"it does not have up to {MAX_NODES} points, all of two coordinates or all of three")
    points = [[*point, 0][:3] for point in points]
    for i, (x, y, z) in enumerate(points):
        heed(alarm)
        if table["norm"] == "euclidean":
            squares = [(x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c) for a, b, c in points[:i]]
        else:
            norm: Any = sum if table["norm"] == "manhattan" else max
            squares = [norm((abs(x - a), abs(y - b), abs(z - c))) ** 2 for a, b, c in points[:i]]
        if table["rounding"] == "up":
            rows.append([s and (math.isqrt((s - 1) // divisor) + 1) * factor for s in squares])
        else:  # the root of 4 s is the distance in halves
            half = table["rounding"] == "nearest"
            rows.append([(math.isqrt(4 * s // divisor) + half) // 2 * factor for s in squares])
    return rows


def upgraded(document: Any) -> Any:
    """Move version 1's cuts and neighbours into tables. No verdict trusts this: the result is checked."""
    cuts: dict[tuple[Any, ...], int] = {}
    neighbourhoods = []
    for step in (step for branch in document["branches"] for step in branch["steps"] if "cuts" in step):
        step["prices"] = [cut["price"] for cut in step["cuts"]]
        keys = [(cut["kind"], frozenset(cut["set"]), frozenset(cut["counted"])) for cut in step["cuts"]]
        step["cuts"] = [cuts.setdefault(key, len(cuts)) for key in keys]
        if step["do"] == "paths":
            neighbourhoods.append(step["neighbours"])
            step["neighbours"] = len(neighbourhoods) - 1
    table = [
        {"kind": "rank-1", "set": [*inside], "numerators": [1] * len(inside), "denominator": 2, "memory": []}
        if kind == "pairs"
        else {"kind": kind, "set": [*inside], "counted": [*counted]}
        for kind, inside, counted in cuts
    ]
    return document | {"version": VERSION, "cuts": table, "neighbourhoods": neighbourhoods}


# ==== The problem


def square(rows: list[list[Any]], n: int) -> list[list[Any]]:
    """A table by from and to, of full rows or of the triangle below the diagonal."""
    lengths = [*map(len, rows)]
    well_formed(lengths in ([n] * n, [*range(n)]), "a table of its problem is no triangle and no square")
    return rows if rows[0] else [[*row, 0, *map(itemgetter(i), rows[i + 1 :])] for i, row in enumerate(rows)]


class Resource(NamedTuple):
    """What a route uses up, doubled. A path's position is what it has used by the middle of its last stop.

    A leg adds the `weight` of both its ends and `driving` times its duration, and then waits for the `floor`.
    At each stop of a route, the positions from its two ends sum to at most twice the `capacity`. The lists
    go by node, and if the problem is directed then by node again, for paths that are driven backwards.
    """

    capacity: int
    weight: list[int]
    floor: list[int]
    driving: int = 0

    def centred(self, middle: int) -> "Resource":
        """The same, with such head starts that paths which meet at `middle` both stand at the capacity."""
        lead, n = self.capacity - min(max(middle, 0), 2 * self.capacity), len(self.floor) // 2
        floor = [x + abs(lead) + (lead if at < n else -lead) for at, x in enumerate(self.floor)]
        return self._replace(capacity=self.capacity + abs(lead), floor=floor)


class Problem:
    """The problem that a file states. A rule that it lacks has figures that cannot bind."""

    def __init__(self, stated: Any) -> None:
        self.stated, self.n, self.capacity = stated, len(stated["distances"]), stated["capacity"]
        well_formed(2 <= stated["n0"] <= self.n <= MAX_NODES, f"2 <= n0 <= nodes <= {MAX_NODES} fails")
        self.distances = square(stated["distances"], self.n)
        self.loads = {kind: stated[kind] for kind in ("deliveries", "pickups")}
        self.required = frozenset(stated.get("required", ()))
        self.stock: int = stated.get("stock", sum(stated["deliveries"]))
        self.prizes: list[int] = stated.get("prizes", [0] * self.n)
        self.serve: str = stated.get("serve", "exact")
        self.served = range(stated["n0"] - 1 if self.serve == "exact" else 1, stated["n0"])
        self.one_way, self.on_board = bool(stated["distances"][0]), "on_board" in stated
        self.timed = "time" in stated
        self.directed = self.one_way or self.on_board or self.timed
        self.validate()
        light = (i for i in range(1, self.n) if all(x[i] <= self.capacity for x in self.loads.values()))
        self.customers = {i for i in light if stated["deliveries"][i] <= self.stock}
        self.clock = Clock(stated["time"], self) if self.timed else None

    def validate(self) -> None:
        by_node, routes = [*self.loads.values(), self.prizes], self.stated["routes"]
        complete = all(len(figures) == self.n and not figures[0] for figures in by_node)
        well_formed(complete, "its problem lacks loads or prizes by node, with 0 for the depot")
        figures = chain(*self.stated["distances"], *by_node, [self.capacity, self.stock])
        well_formed(min(filter(None, figures), default=0) >= 0, "its problem holds a negative number")
        well_formed(all(0 < i < self.n for i in self.required), "its problem requires what is no customer")
        well_formed(len(routes) == 2 and 1 <= routes[0] <= routes[1], 'its "routes" are no range from 1 up')
        decimals = self.stated["decimals"], self.stated["load_decimals"]
        well_formed(all(0 <= x <= MAX_DIGITS for x in decimals), f"its decimals are not 0 to {MAX_DIGITS}")

    def as_set(self, nodes: list[int]) -> frozenset[int]:
        require(self.customers.issuperset(nodes), "a set holds a node that is no customer, or too heavy")
        return frozenset(nodes)

    def plan_cost(self, plan: list[list[int]]) -> int:
        """Its length and the prizes of the unserved, once it is shown to keep every rule."""
        stops, (fewest, most) = [node for route in plan for node in route], self.stated["routes"]
        driven = fewest <= len(plan) <= most and all(plan)
        require(driven, "the plan has the wrong number of routes, or an empty one")
        require(len(self.as_set(stops)) == len(stops), "the plan serves a customer twice")
        require(len(stops) in self.served, "the plan serves the wrong number of customers")
        require(self.required.issubset(stops), "the plan leaves out a required customer")
        deliveries, pickups = self.loads.values()
        require(sum(deliveries[i] for i in stops) <= self.stock, "the plan delivers more than the stock")
        legs = [self.distances[i][j] for route in plan for i, j in pairwise([0, *route, 0]) if i != j]
        require(None not in legs, "the plan drives a missing road")
        for route in plan:
            changes = (pickups[i] - deliveries[i] for i in route)
            aboard = [*accumulate(changes, initial=sum(deliveries[i] for i in route))]
            require(max(aboard[0], aboard[-1]) <= self.capacity, "the plan overloads a vehicle")
            require(not self.on_board or max(aboard) <= self.capacity, "the plan has too much on board")
            require(not self.clock or self.clock.allows(route), "the plan is late")
        return sum(filter(None, legs)) + sum(self.prizes) - sum(self.prizes[i] for i in {*stops})

    def roads(self) -> list[Edge]:
        """All that a plan might drive."""
        nodes = [0, *sorted(self.customers)]
        edges = [(i, j) for at, i in enumerate(nodes) for j in nodes[:at]]
        edges += [(j, i) for i, j in edges] if self.directed else []
        edges = [(i, j) for i, j in edges if self.distances[i][j] is not None]
        return [*filter(self.clock.may_drive, edges)] if self.clock else edges

    def load(self, weight: list[int], capacity: int) -> Resource:
        both_ways = weight * (1 + self.directed)
        return Resource(capacity, both_ways, both_ways)

    def aboard(self) -> list[Resource]:
        """The deliveries and the pickups, which `arrive` couples into the load on board."""
        return [self.load(amounts, self.capacity) for amounts in self.loads.values()]

    def resources(self, step: Any, most_stops: int) -> list[Resource]:
        """All that a "paths" step keeps. The first sorts the labels, and a coupled pair comes last."""
        stops = self.load([0] + [1] * (self.n - 1), most_stops)
        deliveries, pickups = self.aboard()
        totals = self.loads["pickups"] + self.loads["deliveries"]  # what fills a vehicle, each way
        on_board = [Resource(self.capacity, totals, totals), deliveries, pickups]
        kinds = {"stops": [stops], "deliveries": [deliveries], "pickups": [pickups], "on-board": on_board}
        load, clock = kinds.get(step["load"], []), [self.clock.resource] if self.clock else []
        if not load or step.get("along") == "time":
            first, *others = clock + load[-2:]
        else:
            first, *others = load[:1] + clock * (step.get("along") == "load") + load[1:]
        return [first.centred(step["middle"]) if self.directed else first, *[stops] * step["count"], *others]


class Clock:
    """Times count from the depot's opening. No route of a plan comes home after the `horizon`."""

    def __init__(self, stated: Any, problem: Problem) -> None:
        n, service, opens, closes = problem.n, stated["service"], stated["opens"], stated["closes"]
        complete = len(service) == len(opens) == len(closes) == n and not service[0]
        well_formed(complete, "its problem lacks times by node, with no service at the depot")
        figures = chain(*stated["durations"], service, opens, closes, [stated["shift"]])
        well_formed(min(filter(None, figures), default=0) >= 0, "its problem holds a negative time")
        well_formed(all(b is None or a <= b for a, b in zip(opens, closes, strict=True)), "a window is empty")
        self.durations, self.service = square(stated["durations"], n), service
        roads = zip(chain(*problem.distances), chain(*self.durations), strict=True)
        well_formed(all(a is None or b is not None for a, b in roads), "a road has no duration")
        self.opens = [max(0, x - opens[0]) for x in opens]
        nodes, rows = [0, *problem.customers], problem.distances
        onward = ([self.durations[i][j] for j in nodes if rows[i][j] is not None] for i in nodes)
        ample = max(self.opens[i] for i in nodes) + sum(service[i] for i in nodes)
        ample += sum(max(durations, default=0) for durations in onward)
        ends = ample, stated["shift"], None if closes[0] is None else closes[0] - opens[0]
        self.horizon: int = min(end for end in ends if end is not None)
        self.closes = [self.horizon if x is None else min(x - opens[0], self.horizon) for x in closes]

    def allows(self, route: list[int]) -> bool:
        start = 0
        for i, j in pairwise([0, *route, 0]):
            start = max(start + self.service[i] + (self.durations[i][j] or 0), self.opens[j])
            if start > self.closes[j]:
                return False
        return True

    def may_drive(self, edge: Edge) -> bool:
        i, j = edge
        return bool(self.opens[i] + self.service[i] + self.durations[i][j] <= self.closes[j])

    @cached_property
    def resource(self) -> Resource:
        """Backwards, time counts down from the horizon."""
        service, horizon = self.service, self.horizon
        early = [2 * opens + x for opens, x in zip(self.opens, service, strict=True)]
        late = [max(x, 2 * (horizon - closes) - x) for closes, x in zip(self.closes, service, strict=True)]
        return Resource(horizon, service * 2, early + late, driving=2)


# ==== The argument


class Row(NamedTuple):
    """The rival has 2 * factor * tally + 2 * (the weights of those it serves) >= bound.

    The tally counts entries into `inside`, or the routes that touch it once they are enumerated. That of
    a `watched` set stays its entries. With a denominator, the row is a rank-1 cut.
    """

    inside: frozenset[int]
    factor: int
    bound: int
    weights: tuple[tuple[int, int], ...] = ()
    watched: bool = False
    denominator: int = 0
    numerators: tuple[tuple[int, int], ...] = ()
    memory: frozenset[int] = frozenset()


class Duals(NamedTuple):
    """The rival's reduced costs, 2 * `depot` a route, and the `penalties` of the unserved fit `budget`."""

    scale: int
    ends: list[int]
    rows: list[tuple[Row, int]]
    penalties: list[int]
    depot: int
    budget: int

    def slack(self, fleet: range, least: int) -> int:
        """What is left for the penalties, and for all that the reduced costs exceed `least` by."""
        return self.budget - min(routes * (least + 2 * self.depot) for routes in (fleet[0], fleet[-1]))


class Labelling(NamedTuple):
    """Each route of the rival fits `room`, and each of its beginnings has a label that is as good."""

    costs: dict[Edge, int]
    others: list[Resource]
    graph: "Graph"
    labels: "Labels"
    room: int


@dataclass
class Branch:
    """What holds for a rival in this branch: it has `fleet` routes, on `edges`, and among `letters`."""

    fleet: range
    edges: list[Edge]
    decisions: tuple[Row, ...] = ()
    duals: Duals | None = None
    priced: tuple["Branch", Any] | None = None  # the last "paths" step, and the branch as it found it
    labelling: Labelling | None = None  # of that step; too large to keep beyond a branching
    letters: "Paths | None" = None


class Rival:
    """A plan that serves so many customers for less than the bound, and what counting says of it."""

    def __init__(self, problem: Problem, served: range, bound: int | None) -> None:
        self.problem, self.edges, prizes = problem, problem.roads(), problem.prizes
        self.fewest = max(served.start, len(problem.required))
        self.most = min(served.stop - 1, len(problem.customers))
        self.most_routes: int = min(problem.stated["routes"][1], self.most)
        lengths = {0, *(problem.distances[i][j] for i, j in self.edges)}
        step = math.gcd(*lengths, *(prizes[i] for i in problem.customers), sum(prizes)) or 1
        self.longest: int = max(lengths)
        any_cost = (self.most + self.most_routes) * self.longest + sum(prizes)
        self.limit = any_cost if bound is None else (bound - 1) // step * step
        self.optional = problem.customers - problem.required
        self.least_loads = [*map(self.least_load, problem.loads.values())]

    def least_load(self, amounts: list[int]) -> int:
        required, others = [amounts[i] for i in self.problem.required], [amounts[i] for i in self.optional]
        return sum((required + sorted(others))[: self.fewest])

    def root(self) -> Branch | None:
        """None if counting alone rules the rival out."""
        problem = self.problem
        if self.limit < 0 or self.fewest > self.most or self.least_loads[0] > problem.stock:
            return None
        needed = -(-max(self.least_loads) // (problem.capacity or 1))
        fleet = range(max(problem.stated["routes"][0], needed), self.most_routes + 1)
        return Branch(fleet, self.edges) if problem.required <= problem.customers else None

    def route_limits(self, fleet: range) -> tuple[int, int, int, int]:
        """A route's most stops, and its least stops, deliveries and pickups, given what the others take."""
        problem, others = self.problem, fleet[-1] - 1
        totals = ([*accumulate(sorted(x[i] for i in problem.customers))] for x in problem.loads.values())
        most = min(self.most - fleet[0] + 1, *(bisect_right(x, problem.capacity) for x in totals))
        delivered, picked = (max(0, load - others * problem.capacity) for load in self.least_loads)
        return most, self.fewest - others * most, delivered, picked

    def least_worth(self, scale: int, nodes: list[int], stock_dual: int) -> tuple[int, list[int]]:
        """What its choice of customers adds to the bound at least, and what leaving each one out adds."""
        problem, penalties = self.problem, [0] * self.problem.n
        shares = (stock_dual * amount // max(1, problem.stock) for amount in problem.loads["deliveries"])
        value = [2 * x - scale * prize + y for x, prize, y in zip(nodes, problem.prizes, shares, strict=True)]
        fewest, most = self.fewest - len(problem.required), self.most - len(problem.required)
        rising = sorted(value[i] for i in self.optional)
        margin = min([max([0, *rising[:fewest]]), *rising[max(most - 1, 0) :]])  # any would be sound
        for i in self.optional:
            penalties[i] = max(0, margin - value[i])
        chosen = min(margin * fewest, margin * most) - sum(penalties)
        fixed = sum(value[i] for i in problem.required) + scale * sum(problem.prizes) - stock_dual
        return fixed + chosen, penalties


def claims_the_most(document: Any) -> bool:
    """Whether the claim includes that no plan serves more customers than the file's."""
    proves, bound = document["claim"]["proves"], document["claim"]["bound"]
    return document["problem"].get("serve") == "most" and (proves == "optimal" or (bound or 0) > 0)


class Checker:
    """`run` returns only if the claim is true. Each step's method says whether it closed the branch."""

    def __init__(self, document: Any, loops: Any, alarm: Buffer = None) -> None:
        self.document, self.problem, self.loops = document, Problem(document["problem"]), loops
        self.n, self.as_set = self.problem.n, self.problem.as_set
        self.tables = Tables(self.problem, loops, loops.zeros(1) if alarm is None else alarm)
        self.cut = lru_cache(10_000)(self.read_cut)
        self.neighbourhood = lru_cache(4)(self.read_neighbourhood)
        self.label_words: int = loops.FIRST_WORDS

    def listed(self, table: str, index: int) -> Any:
        require(0 <= index < len(self.document[table]), f'an index is not in the table of "{table}"')
        return self.document[table][index]

    # ---- The claim and the tree

    def run(self) -> None:
        claim, plan, served = self.document["claim"], self.document["plan"], self.problem.served
        proves, bound = claim["proves"], claim["bound"]
        cost = self.problem.plan_cost(plan) if plan else None
        require(claim["cost"] == cost, "the stated cost is not that of the plan")
        require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
        require(proves != "optimal" or bound == cost, "the bound of an optimum must be its plan's cost")
        if claims_the_most(self.document):
            count = sum(map(len, plan))
            require(plan and self.document["more"], "it lacks a plan, or a proof that none serves more")
            self.close(self.document["more"], Rival(self.problem, range(count + 1, served.stop), None))
            served = range(count, count + 1)
        self.close(self.document["branches"], Rival(self.problem, served, bound))

    def close(self, branches: list[Any], rival: Rival) -> None:
        """Return only if the tree leaves no place for this rival."""
        self.loops.small(rival.limit, self.n * rival.longest, self.problem.capacity)
        self.rival, waiting = rival, [rival.root()]  # None stands for a branch that is closed already
        for number, entry in enumerate(branches):
            held = sum(len(b.letters.rows if b.letters else b.edges) for b in waiting if b)
            self.tables.go_on(held, len(waiting))
            require(waiting, "there are more branches than the splits call for")
            branch = waiting.pop()
            if branch and (not branch.fleet or any(self.take(branch, step) for step in entry["steps"])):
                branch = None
            if entry["split"] is None:
                require(branch is None, f"the steps of branch {number} leave room for a cheaper plan")
            else:
                waiting += self.children(branch, entry["split"])[::-1] if branch else [None, None]
        require(not waiting, "a branch is missing")

    def children(self, branch: Branch, branching: Any) -> list[Branch]:
        """At most `count` routes, or entries into a set (once enumerated: routes that touch it); and more."""
        count, fleet = branching["count"], branch.fleet
        low, high = replace(branch, labelling=None), replace(branch, labelling=None)
        if branching["set"] is None:
            low.fleet = range(fleet.start, min(fleet.stop, count + 1))
            high.fleet = range(max(fleet.start, count + 1), fleet.stop)
            return [low, high]
        self.tables.go_on(depth=len(branch.decisions))
        inside = self.as_set(branching["set"])
        low.decisions += (Row(inside, -1, -2 * count),)
        high.decisions += (Row(inside, 1, 2 * count + 2, watched=branch.letters is None),)
        if count == 0:
            low.edges = list(filter(inside.isdisjoint, low.edges))
        if count + 1 == len(inside):
            high.edges = [edge for edge in high.edges if not inside.issuperset(edge)]
        return [low, high]

    def take(self, branch: Branch, step: Any) -> bool:
        self.tables.go_on()
        action, pooled = step["do"], branch.letters is not None
        require(pooled == (action in ("thin", "search")), f'"{action}" stands on the wrong side of "list"')
        before = {"edges": self.edges, "paths": self.paths, "list": self.enumerate_routes}
        after = {"thin": self.fix_by_reduced_cost, "search": self.search}
        return (before | after)[action](branch, step)

    # ---- Rows and duals

    def read_cut(self, index: int) -> Row:
        self.tables.go_on()
        cut = self.listed("cuts", index)
        kind, inside = cut["kind"], self.as_set(cut["set"])
        if kind == "rank-1":
            parts, whole = cut["numerators"], cut["denominator"]
            require(len(inside) == len(cut["set"]), "a rank-1 cut names a customer twice")
            require(len(parts) == len(inside), "a numerator is missing or spare")
            require(2 <= whole <= MAX_DENOMINATOR, f"a denominator is not from 2 to {MAX_DENOMINATOR}")
            require(all(0 < part < whole for part in parts), "a numerator makes no proper fraction")
            numerators, memory = tuple(zip(cut["set"], parts, strict=True)), self.as_set(cut["memory"])
            return Row(inside, -1, -2 * (sum(parts) // whole), (), False, whole, numerators, inside | memory)
        counted = self.as_set(cut["counted"])
        require(counted <= inside, "a cut counts a customer outside its set")
        if kind == "connect":
            require(len(counted) == 1, 'a "connect" cut must count one customer')
            return Row(inside, 1, 0, tuple((i, -1) for i in counted))
        load, capacity = {i: self.problem.loads[kind][i] for i in counted}, self.problem.capacity
        require(sum(load.values()) > 0, "a capacity cut counts no load")
        needed = -(-sum(load.values()) // capacity)
        rest = sum(load.values()) - (needed - 1) * capacity
        weights = {i: -DENOMINATOR * min(amount, rest) // rest for i, amount in load.items()}
        bound = 2 * (DENOMINATOR * needed + sum(weights.values()))
        return Row(inside, DENOMINATOR, bound, tuple(weights.items()))

    def read_neighbourhood(self, index: int) -> "Neighbours":
        lists = self.listed("neighbourhoods", index)
        require(len(lists) == self.n, "a node has no list of neighbours")
        return self.tables.neighbours([[j, *self.as_set(nodes) - {j}] for j, nodes in enumerate(lists)])

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """Add up the rows, each times its dual."""
        scale, nodes, prices = step["scale"], step["nodes"], step["decisions"] + step["prices"]
        require(scale > 0, "a scale is not positive")
        lengths = len(nodes), len(step["decisions"]), len(step["prices"])
        require(lengths == (self.n, len(branch.decisions), len(step["cuts"])), "a price is missing or spare")
        require(min([step.get("stock", 0), *prices]) >= 0, "a row's price is negative")
        every_row = zip([*branch.decisions, *map(self.cut, step["cuts"])], prices, strict=True)
        rows, ends = [(row, dual) for row, dual in every_row if dual], list(nodes)
        for row, dual in rows:
            heed(self.tables.alarm)
            for i, weight in row.weights:
                ends[i] += dual * weight
        worth, penalties = self.rival.least_worth(scale, nodes, step.get("stock", 0))
        base = worth + sum(dual * row.bound for row, dual in rows)
        return Duals(scale, ends, rows, penalties, nodes[0], scale * self.rival.limit - base)

    def edge_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[list[int], Duals]:
        """Before the enumeration a set's tally is its entries, and each entry crosses its border twice."""
        duals, potentials = self.read_duals(branch, step), step.get("potentials", [0] * self.n)
        require(len(potentials) == self.n, "a potential is missing or spare")
        tails, heads = ([*map(sign, duals.ends, potentials)] for sign in (sub, add))
        sets = self.tables.sets([(row, dual) for row, dual in duals.rows if not row.denominator])
        scale, distances = duals.scale, self.problem.distances
        charges = zip(branch.edges, self.tables.crossed(sets, branch.edges), strict=True)
        costs = [scale * distances[i][j] - tails[i] - heads[j] - charge for (i, j), charge in charges]
        if clip:
            budget = duals.budget - self.most_negative(branch.edges, costs)
            return [cost if cost > 0 else 0 for cost in costs], duals._replace(budget=budget)
        return costs, duals

    def most_negative(self, edges: list[Edge], costs: list[int]) -> int:
        """A plan drives between two customers once at most, and to or from the depot once each way."""
        least: dict[Edge, int] = {}
        for (i, j), cost in zip(edges, costs, strict=True):
            if cost < 0:
                pair = (j, i) if 0 < i < j else (i, j)
                least[pair] = min(cost, least.get(pair, 0))
        return sum(cost * (1 if j or self.problem.directed else 2) for (_, j), cost in least.items())

    # ---- The steps

    def edges(self, branch: Branch, step: Any) -> bool:
        """No clipped edge is negative, so one that exceeds the slack is not the rival's."""
        costs, duals = self.edge_costs(branch, step, clip=True)
        require(not any(row.denominator for row, _ in duals.rows), 'an "edges" step prices a rank-1 cut')
        slack = duals.slack(branch.fleet, 0)
        branch.edges = [edge for edge, cost in zip(branch.edges, costs, strict=True) if cost <= slack]
        return slack < 0

    def paths(self, branch: Branch, step: Any) -> bool:
        """Bound the reduced cost of a route by ng-routes, and eliminate the edges on none that fits."""
        loops, fleet, before = self.loops, branch.fleet, replace(branch, priced=None, labelling=None)
        costs, duals = self.edge_costs(branch, step, step["clip"])
        arcs = self.tables.arcs(branch.edges, costs)
        first, *others = self.problem.resources(step, self.rival.route_limits(fleet)[0])
        loops.small(*(2 * max(x.capacity, *x.floor) for x in (first, *others)))
        further = self.tables.others(others, step["load"] == "on-board")
        graph = self.tables.graph(arcs, duals, self.neighbourhood(step["neighbours"]), first, further)
        # The slack is negative exactly if every route costs more than `most`.
        most = max(duals.budget // routes for routes in (fleet[0], fleet[-1])) - 2 * duals.depot
        loops.small(most, duals.slack(fleet, 0), max(map(abs, costs), default=0))

        def label(words: int) -> Labelling | None:
            self.label_words, nodes = words, len(first.weight)
            count = words // graph.width + 1  # of the labels that each table can hold
            rows = count * graph.width
            sizes = rows, words // 2 + RUN, nodes * graph.buckets, 3, nodes, rows, count, count
            labels = Labels(*map(loops.zeros, sizes))
            loops.grow(graph, labels, 0, graph.half, step["clip"], duals.slack(fleet, 0))
            least = loops.least_route(graph, labels, most)
            if least > most:
                return None
            room = least + duals.slack(fleet, least)
            loops.small(room)
            loops.grow(graph, labels, graph.half, graph.buckets, True, room)
            driven = loops.zeros(len(costs))
            loops.mark_driven(graph, labels, room, driven)
            kept = compress(zip(branch.edges, costs, strict=True), loops.numbers(driven))
            return Labelling(dict(kept), others, graph, labels, room)

        branch.labelling = None
        labelling = branch.labelling = self.tables.with_space(label, self.label_words)
        if labelling is None:
            return True
        branch.edges = [*labelling.costs]
        branch.duals, branch.priced = duals, (before, step)
        return False

    def enumerate_routes(self, branch: Branch, _: Any) -> bool:
        """Enumerate every route that fits the room of the last "paths" step, a stop at a time."""
        if branch.priced is None:
            raise Rejected('"list" has no "paths" step before it')
        labelled = branch if branch.labelling else replace(branch.priced[0])
        if labelled is not branch:
            self.paths(labelled, branch.priced[1])
        assert labelled.labelling is not None
        costs, others, graph, labels, room = labelled.labelling
        loops, tables, problem = self.loops, self.tables, self.problem
        others = others + problem.aboard() * (problem.on_board and not graph.others.on_board)
        arcs = tables.arcs(branch.edges, [costs[edge] for edge in branch.edges])
        graph = graph._replace(arcs=arcs, others=tables.others(others, problem.on_board))
        watched = [row.inside for row in branch.decisions if row.watched]
        inside = [int(i in nodes) for i in range(self.n) for nodes in watched]
        lengths = [problem.distances[i][j] for i, j in branch.edges]
        buffers = map(loops.buffer, (*problem.loads.values(), lengths, inside, [0] * graph.cuts.words))
        limits, ordered = self.rival.route_limits(branch.fleet), int(problem.timed or problem.on_board)
        rules = RouteRules(*limits, problem.capacity, room, ordered, len(watched), *buffers)
        vector = self.n // loops.WIDTH + 1
        width = SERVED + vector + len(watched) + len(others)

        def lengthen(words: int) -> Paths:
            rows, slots = loops.zeros(words), loops.zeros(2 << (words // width).bit_length())
            end = loops.lengthen(graph, labels, rules, len(routes), layer, rows, slots)
            return layer._replace(rows=rows[:end])

        routes: list[Buffer] = []  # by their number of stops
        layer, before = Paths(loops.zeros(width), width, vector), width
        layer.rows[POSITION] = graph.floor[0]
        while size := len(layer.rows):  # a layer seldom grows by more than the one before it did
            layer, before = tables.with_space(lengthen, 2 * size * size // before + 256 * width), size
            routes.append(tables.at_most(layer, LAST, 0).rows)
            tables.go_on(sum(map(len, routes)))
        branch.letters, branch.labelling = layer._replace(rows=loops.concatenate(routes)), None
        return not len(branch.letters.rows)

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs exceed the least by no more than the slack."""
        loops, tables, limit, duals = self.loops, self.tables, self.rival.limit, self.read_duals(branch, step)
        letters = branch.letters and tables.at_most(branch.letters, LENGTH, limit)
        if not letters or not len(letters.rows):
            return True
        decided = zip(branch.decisions, step["decisions"], strict=True)
        entered = [dual for row, dual in decided if row.watched]
        sets = tables.sets([(row, dual) for row, dual in duals.rows if not (row.watched or row.denominator)])
        loops.small(duals.scale * (limit + 1), 2 * sum(map(abs, duals.ends)), 2 * self.n * sum(entered))
        figures = duals.scale, loops.buffer(duals.ends), loops.buffer(entered)
        cuts = tables.counters(duals, False)
        least = loops.price(letters, *figures, sets, cuts, loops.zeros(sets.words + cuts.words), tables.alarm)
        slack = duals.slack(branch.fleet, least)
        if slack >= 0:
            branch.duals, branch.letters = duals, tables.at_most(letters, COST, least + slack)
        return slack < 0

    def search(self, branch: Branch, _: Any) -> bool:
        """Try every word of disjoint letters that fits the slack."""
        if branch.duals is None or branch.letters is None:
            raise Rejected('"search" has no listing before it')
        loops, problem, rival, fleet, n = self.loops, self.problem, self.rival, branch.fleet, self.n
        count = len(branch.letters.rows) // branch.letters.width
        words = count // loops.WIDTH + 1
        self.tables.go_on(2 * n * (count // 64))
        alphabet = Alphabet(branch.letters, words, *map(loops.zeros, (count, count, count, 2 * n * words, n)))
        slack = branch.duals.slack(fleet, loops.arrange(alphabet, self.tables.alarm))
        penalties, prizes = [*branch.duals.penalties], [*problem.prizes]
        for i in problem.required:  # no word can afford to leave one out
            penalties[i], prizes[i] = max(slack, 0) + 1, rival.limit + 1
        loops.small(slack, sum(penalties), sum(prizes), problem.stock)
        figures = loops.buffer(penalties), loops.buffer(prizes)
        rules = WordRules(fleet[0], fleet[-1], rival.most - rival.fewest, *figures)
        open_ = [int(i in problem.customers) for i in range(n)]
        spare = rival.limit - sum(prizes) + sum(compress(prizes, open_))
        frames = loops.zeros((fleet[-1] + 2) * (OPEN + n + words))
        frames[: OPEN + n] = [0, rival.fewest, slack, spare, problem.stock, *open_]
        require(not loops.find_word(alphabet, rules, frames, self.tables.alarm), "a cheaper plan exists")
        return True


# ==== The tables. To compile the loops, `accelerator.py` gives other meanings to the names down to `sort`.

WIDTH = 1 << 29  # the bits in a word: in plain Python, one word holds any vector
WORD_SIZE = 8  # in units of 8 bytes
BUCKET_BITS = 3  # up to 2 ** BUCKET_BITS buckets to half the capacity
FIRST_WORDS = 1 << 15  # the first size of a table of labels
buffer, numbers, ones, first_of = list, list, int.bit_count, itemgetter(0)
stored = int  # marks a sum that may grow without end, which only Python's integers can


def small(*bounds: int) -> None:
    """The loops add at most seven numbers within these bounds, or that were `stored`."""


def zeros(size: int) -> Buffer:
    return [0] * size


def concatenate(tables: list[Buffer]) -> Buffer:
    return [*chain.from_iterable(tables)]


def lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def sort(keys: Buffer, items: Buffer, count: int, alarm: Buffer) -> None:
    """Sort the first `count` keys, each with its item."""
    keys[:count], items[:count] = zip(*sorted(zip(keys[:count], items[:count], strict=True)), strict=True)


# Tables are flat, and a row is known by where it starts. These are the columns of
COST, POSITION, MEMORY, STATES = range(4)  # a label: after the cuts' states come its other positions;
LENGTH, DELIVERED, PICKED, LAST, SERVED = range(2, 7)  # a path, after POSITION; then entries, and the same;
BEGIN, END, BUCKET, EARLIER, LEAST, RUN = range(6)  # a run of labels, which is RUN wide;
CHOSEN, NEEDED, SLACK, SPARE, STOCK, OPEN = range(6)  # a search's frame: OPEN by node, then the letters left.
ROWS, RUNS, WITNESS = range(3)  # what a table of labels notes


class Sets(NamedTuple):
    """Bit k of a node's vector says that it is `inside` set k."""

    words: int
    inside: Buffer
    charges: Buffer


class Counters(NamedTuple):
    """The rank-1 cuts. A vector has a field for each cut's state, with a `guard` bit above it.

    Adding `bias` carries into the guard exactly if the field holds the denominator or more. A node adds its
    `gain` to the fields that it does `keep`. By guard bit, a tally has its `price`, and takes `wrap` off.
    """

    words: int
    gain: Buffer
    keep: Buffer
    bias: Buffer
    guard: Buffer
    price: Buffer
    wrap: Buffer


class Arcs(NamedTuple):
    """Each edge is an arc forwards and one backwards. Those from node i go from first[i] to first[i + 1]."""

    first: Buffer
    head: Buffer
    edge: Buffer
    cost: Buffer
    duration: Buffer


class Neighbours(NamedTuple):
    """A memory at j has a bit for each of j's `members`, j itself first. `bit` goes by j and then by node."""

    size: int
    members: Buffer
    bit: Buffer


class Others(NamedTuple):
    """The resources beside the first, by node and then by resource. `arrive` writes to `reached`."""

    number: int
    on_board: int
    weight: Buffer
    floor: Buffer
    driving: Buffer
    capacity: Buffer
    reached: Buffer


class Graph(NamedTuple):
    """Paths that are driven backwards to node j end at j + `back`, which is j unless the problem is directed.

    Labels are sorted by the first resource: `half` the buckets hold exactly its positions up to the capacity.
    A label is `width` wide, and has its other positions from column `further`.
    """

    arcs: Arcs
    cuts: Counters
    neighbours: Neighbours
    n: int
    back: int
    capacity: int
    weight: Buffer
    floor: Buffer
    driving: int
    others: Others
    further: int
    width: int
    shift: int
    offset: int
    half: int
    buckets: int
    alarm: Buffer


class Labels(NamedTuple):
    """A run holds labels of one node and bucket by rising cost, and the LEAST cost in it or EARLIER runs.

    The row before a run is its ideal: it remembers nothing, and has the least of each figure in the run.
    `top` has each node's last run up to each bucket, or 0. `notes` has the end of the ROWS, the last of the
    RUNS and a WITNESS. A node has `seen` the rows up to some end. `fresh` rows wait for a run.
    """

    rows: Buffer
    runs: Buffer
    top: Buffer
    notes: Buffer
    seen: Buffer
    fresh: Buffer
    costs: Buffer
    order: Buffer


class Paths(NamedTuple):
    """Each path of the rival has a row with its LAST stop, customers and entries, and no greater figure."""

    rows: Buffer
    width: int
    words: int


class RouteRules(NamedTuple):
    """`ordered` says whether the order of its stops can bar a path's future. `states` is room for a path's.

    `lengths` go by edge, and `inside` says for each node which of the `watched` sets hold it.
    """

    most_stops: int
    least_stops: int
    least_delivered: int
    least_picked: int
    capacity: int
    room: int
    ordered: int
    watched: int
    deliveries: Buffer
    pickups: Buffer
    lengths: Buffer
    inside: Buffer
    states: Buffer


class Alphabet(NamedTuple):
    """Letter k by rising cost has an `excess` over the first, a row `at`, a `size`, and bit k of a vector.

    For each word, `holding` has the letters that serve each node, and then those of each size.
    """

    letters: Paths
    words: int
    excess: Buffer
    at: Buffer
    size: Buffer
    holding: Buffer
    tally: Buffer


class WordRules(NamedTuple):
    """A word has `fewest` to `most` letters, and may serve `extra` customers beyond those NEEDED.

    A customer who is left out takes its penalty from the SLACK, and its prize from the cost to SPARE.
    """

    fewest: int
    most: int
    extra: int
    penalties: Buffer
    prizes: Buffer


class Tables:
    """Lays the argument's figures out for the loops, within the limits of time and memory."""

    def __init__(self, problem: Problem, loops: Any, alarm: Buffer) -> None:
        self.problem, self.loops, self.alarm = problem, loops, alarm
        self.n, self.back = problem.n, problem.n * problem.directed

    def go_on(self, words: int = 0, depth: int = 0) -> None:
        heed(self.alarm)
        if words > MAX_WORDS or depth > MAX_DEPTH:
            raise MemoryError

    def with_space(self, work: Callable[[int], T], words: int) -> T:
        """Do the work in tables of so many words, and again in larger ones while they are too short."""
        most = MAX_WORDS // self.loops.WORD_SIZE
        while True:
            with suppress(BufferError):
                return work(min(words, most))
            if words >= most:
                raise MemoryError
            words *= 4

    def at_most(self, paths: Paths, column: int, most: int) -> Paths:
        self.loops.small(most)
        rows = self.loops.zeros(len(paths.rows))
        return Paths(rows[: self.loops.select(paths, column, most, rows)], paths.width, paths.words)

    def packed(self, vectors: list[int], bits: int) -> Buffer:
        """Vectors of so many bits, each cut into bits // WIDTH + 1 words."""
        if bits < self.loops.WIDTH:
            return self.loops.buffer(vectors)
        starts, full = range(0, bits + 1, self.loops.WIDTH), (1 << self.loops.WIDTH) - 1
        return self.loops.buffer([vector >> start & full for vector in vectors for start in starts])

    def sets(self, rows: list[tuple[Row, int]]) -> Sets:
        inside, charges = [0] * self.n, [dual * row.factor for row, dual in rows]
        self.go_on(self.n * len(rows))
        self.loops.small(2 * sum(map(abs, charges)))
        for at, (row, _) in enumerate(rows):
            heed(self.alarm)
            bit = 1 << at
            for i in row.inside:
                inside[i] |= bit
        words = len(rows) // self.loops.WIDTH + 1
        return Sets(words, self.packed(inside, len(rows)), self.loops.buffer(charges))

    def crossed(self, sets: Sets, edges: list[Edge]) -> Any:
        """Each edge's charge for the sets that hold just one of its ends."""
        loops, charges = self.loops, self.loops.zeros(len(edges))
        loops.cross(sets, loops.buffer(chain.from_iterable(edges)), loops.zeros(self.n), charges, self.alarm)
        return loops.numbers(charges)

    def counters(self, duals: Duals, limited: bool) -> Counters:
        """The costliest cuts come first, so that a sum passes its bound soon. No field spans two words."""
        cuts = sorted(((row, dual) for row, dual in duals.rows if row.denominator), key=lambda cut: -cut[1])
        self.go_on(self.n * len(cuts))
        self.loops.small(sum(2 * dual * (len(row.inside) or 1) for row, dual in cuts))
        gain, keep, bias, guard, at, width = [0] * self.n, [0] * self.n, 0, 0, 0, self.loops.WIDTH
        prices, wraps = {}, {}
        for row, dual in cuts:
            heed(self.alarm)
            bits = (row.denominator - 1).bit_length()
            at += -at % width if at % width + bits >= width else 0
            for i, numerator in row.numerators:
                gain[i] |= numerator << at
            field = ((1 << bits) - 1) << at
            for i in row.memory if limited else ():
                keep[i] |= field
            bias |= ((1 << bits) - row.denominator) << at
            guard |= 1 << (at + bits)
            prices[at + bits], wraps[at + bits] = 2 * dual, row.denominator << at % width
            at += bits + 1
        vectors = (self.packed(x, at) for x in (gain, keep if limited else [], [bias], [guard]))
        by_bit = (self.loops.buffer([x.get(bit, 0) for bit in range(at)]) for x in (prices, wraps))
        return Counters(at // width + 1 if cuts else 0, *vectors, *by_bit)

    def arcs(self, edges: list[Edge], costs: list[int]) -> Arcs:
        """No road takes longer than the horizon."""
        loops, clock = self.loops, self.problem.clock
        durations = [clock.durations[i][j] for i, j in edges] if clock else []
        arcs = Arcs(loops.zeros(self.n + self.back + 2), *map(loops.zeros, [2 * len(edges)] * 4))
        loops.link(arcs, self.back, *map(loops.buffer, (chain.from_iterable(edges), costs, durations)))
        return arcs

    def neighbours(self, lists: list[list[int]]) -> Neighbours:
        bits = [1 << k for k in range(max(map(len, lists)))]
        self.loops.small(bits[-1])
        members, table = self.loops.zeros(self.n * len(bits)), self.loops.zeros(self.n * self.n)
        for j, nodes in enumerate(lists):
            for k, i in enumerate(nodes):
                members[j * len(bits) + k], table[j * self.n + i] = i, bits[k]
        return Neighbours(len(bits), members, table)

    def others(self, resources: list[Resource], on_board: bool) -> Others:
        weights, floors = [x.weight for x in resources], [x.floor for x in resources]
        tables = [[*chain.from_iterable(zip(*lists, strict=True))] for lists in (weights, floors)]
        tables += [x.driving for x in resources], [x.capacity for x in resources], [0] * len(resources)
        return Others(len(resources), int(on_board), *map(self.loops.buffer, tables))

    def graph(self, arcs: Arcs, duals: Duals, near: Neighbours, first: Resource, others: Others) -> Graph:
        capacity, weight, floor, driving = first
        shift = max(0, capacity.bit_length() - self.loops.BUCKET_BITS)
        half, cuts = (capacity >> shift) + 1, self.counters(duals, True)
        sorting = capacity, self.loops.buffer(weight), self.loops.buffer(floor), driving
        columns = STATES + cuts.words, STATES + cuts.words + others.number
        buckets = shift, (half << shift) - capacity - 1, half, 2 * half
        return Graph(arcs, cuts, near, self.n, self.back, *sorting, others, *columns, *buckets, self.alarm)


# ==== The loops. They keep to what numba can compile.


def heed(alarm: Buffer) -> None:
    """Another thread sets the alarm when the time is up."""
    if first_of(alarm):
        raise TimeoutError


def worth(table: Buffer, start: int, bits: int) -> int:
    """The sum of the entries that the bits name, counted from the start."""
    total = 0
    while bits:
        total += table[start + lowest(bits)]
        bits &= bits - 1
    return total


def cross(sets: Sets, ends: Buffer, own: Buffer, charges: Buffer, alarm: Buffer) -> None:
    """An edge pays for the sets of each of its ends, but for the few that hold both."""
    words, inside = sets.words, sets.inside
    for at in range(len(inside)):
        own[at // words] += worth(sets.charges, at % words * WIDTH, inside[at])
    for edge in range(len(charges)):
        if not edge & 1023:
            heed(alarm)
        i, j, both = ends[2 * edge], ends[2 * edge + 1], 0
        for word in range(words):
            both += worth(sets.charges, word * WIDTH, inside[i * words + word] & inside[j * words + word])
        charges[edge] = own[i] + own[j] - 2 * both


def link(arcs: Arcs, back: int, ends: Buffer, costs: Buffer, durations: Buffer) -> None:
    """Sort the arcs by their tails, by counting. Each end of an edge is the tail of one."""
    first = arcs.first
    for at in range(len(ends)):
        first[ends[at] + at % 2 * back + 2] += 1
    for node in range(2, len(first)):
        first[node] += first[node - 1]
    for at in range(len(ends)):
        after, edge = ends[at] + at % 2 * back + 1, at // 2
        arc, first[after] = first[after], first[after] + 1
        arcs.head[arc], arcs.edge[arc], arcs.cost[arc] = ends[at ^ 1], edge, costs[edge]
        if len(durations):
            arcs.duration[arc] = durations[edge]


def visit(cuts: Counters, node: int, states: Buffer, at: int) -> int:
    """Add the node's numerators to the states, and return the price of the tallies."""
    paid = 0
    for word in range(cuts.words):
        state = states[at + word] + cuts.gain[node * cuts.words + word]
        reached = (state + cuts.bias[word]) & cuts.guard[word]
        while reached:
            bit = word * WIDTH + lowest(reached)
            state, paid, reached = state - cuts.wrap[bit], paid + cuts.price[bit], reached & (reached - 1)
        states[at + word] = state
    return paid


# ---- Labelling


def top_run(g: Graph, labels: Labels, node: int, position: int) -> int:
    """The node's last run that may hold a label up to this position."""
    run: int = labels.top[node * g.buckets + ((position + g.offset) >> g.shift)] if position >= 0 else 0
    return run


def arrive(g: Graph, path: Buffer, at: int, i: int, j: int, arc: int) -> bool:
    """Take the other positions, which start at `at`, over the arc. Say whether all leave a way home."""
    (number, on_board, weight, floor, driving, capacity, reached), forwards = g.others, j < g.n
    tail, head, home = i * number, j * number, (j + g.back if forwards else j - g.back) * number
    for k in range(number):
        step = weight[tail + k] + weight[head + k] + driving[k] * g.arcs.duration[arc]
        reached[k] = max(path[at + k] + step, floor[head + k])
    if on_board:  # the last two are deliveries and pickups: one is the peak, so at least the other's total
        peak, total = (number - 2, number - 1) if forwards else (number - 1, number - 2)
        reached[peak] = max(reached[peak], reached[total] + weight[head + total] - weight[head + peak])
    k = 0
    while k < number and reached[k] + floor[home + k] <= 2 * capacity[k]:
        k += 1
    return k == number


def recall(g: Graph, memory: int, i: int, j: int) -> int:
    """What j keeps of a memory at i. It is odd if it holds j."""
    (size, members, bit), kept = g.neighbours, 0
    while memory:
        kept |= bit[j * g.n + members[i * size + lowest(memory)]]
        memory &= memory - 1
    return kept


def as_good(g: Graph, labels: Labels, at: int, new: int) -> bool:
    """Whether the label, which remembers no more than the fresh one, dominates it."""
    rows, fresh, cuts = labels.rows, labels.fresh, g.cuts
    if rows[at + POSITION] > fresh[new + POSITION]:
        return False
    for column in range(g.further, g.width):
        if rows[at + column] > fresh[new + column]:
            return False
    lead, word = fresh[new + COST] - rows[at + COST], 0
    while word < cuts.words and lead >= 0:
        less = (fresh[new + STATES + word] | cuts.guard[word]) - rows[at + STATES + word]
        lead -= worth(cuts.price, word * WIDTH, ~less & cuts.guard[word])
        word += 1
    return bool(lead >= 0)


def dominator(g: Graph, labels: Labels, new: int, run: int, since: int) -> int:
    """A label of this run or an earlier one, from row `since` on, that is as good as the fresh one; or 0."""
    rows, runs, cost, memory = labels.rows, labels.runs, labels.fresh[new + COST], labels.fresh[new + MEMORY]
    while runs[run + END] > since and runs[run + LEAST] <= cost:
        at: int = runs[run + BEGIN]
        end = runs[run + END]
        while at < end and rows[at + COST] <= cost:
            if not rows[at + MEMORY] & ~memory and as_good(g, labels, at, new):
                return at
            at += g.width
        run = runs[run + EARLIER]
    return 0


def join(
    g: Graph,
    labels: Labels,
    j: int,
    position: int,
    cost: int,
    memory: int,
    states: Buffer,
    at: int,
    room: int,
) -> int:
    """A path has arrived with these figures, and goes home by a label of j, turned round.

    Return the cost of some such route within the room, or more than the room if there is none.
    """
    rows, runs, cuts, position = labels.rows, labels.runs, g.cuts, 2 * g.capacity - position
    run, left = top_run(g, labels, j, position), room - cost
    while run and runs[run + LEAST] <= left:
        home, end = runs[run + BEGIN], runs[run + END]
        while home < end and rows[home + COST] <= left:
            if not memory & rows[home + MEMORY] and rows[home + POSITION] <= position:
                total: int = cost + rows[home + COST]
                for k in range(g.width - g.further):
                    if g.others.reached[k] + rows[home + g.further + k] > 2 * g.others.capacity[k]:
                        total = room + 1
                word = 0
                while word < cuts.words and total <= room:
                    state = states[at + word] + rows[home + STATES + word]
                    total += worth(cuts.price, word * WIDTH, (state + cuts.bias[word]) & cuts.guard[word])
                    word += 1
                if total <= room:
                    return total
            home += g.width
        run = runs[run + EARLIER]
    return room + 1


def extend(
    g: Graph, labels: Labels, at: int, j: int, position: int, cost: int, memory: int, new: int
) -> None:
    """Write the fresh label that goes on to customer j, where it has arrived with these figures."""
    rows, fresh, cuts = labels.rows, labels.fresh, g.cuts
    if new + g.width > len(fresh):
        raise BufferError
    if cuts.words:
        for word in range(cuts.words):
            fresh[new + STATES + word] = rows[at + STATES + word] & cuts.keep[j * cuts.words + word]
        cost += visit(cuts, j, fresh, new + STATES)
    for k in range(g.others.number):
        fresh[new + g.further + k] = g.others.reached[k]
    fresh[new + COST], fresh[new + POSITION], fresh[new + MEMORY] = stored(cost), position, memory | 1


def futile(
    g: Graph, labels: Labels, ideal: int, i: int, j: int, arc: int, low: int, top: int, new: int
) -> bool:
    """Whether even a run's ideal is dominated, if it arrives over the arc at position `low` or later.

    That settles nearly every long arc at once, and mostly by the WITNESS, the label that settled the last.
    Like any that dominates an ideal, it remembers only j.
    """
    rows, notes = labels.rows, labels.notes
    if g.others.number and not arrive(g, rows, ideal + g.further, i, j, arc):
        return True
    extend(g, labels, ideal, j if j < g.n else j - g.n, low, rows[ideal + COST] + g.arcs.cost[arc], 0, new)
    if notes[WITNESS] and as_good(g, labels, notes[WITNESS], new):
        return True
    witness = dominator(g, labels, new, top, 0)
    if witness:
        notes[WITNESS] = witness
    return witness > 0


def gather(g: Graph, labels: Labels, j: int, bucket: int, bounded: bool, room: int) -> int:
    """Extend the labels that j has not seen into its bucket, and count those that no run dominates.

    If `bounded`, they must fit the room: beyond the half, together with some way home.
    """
    rows, runs, arcs, count, floor = labels.rows, labels.runs, g.arcs, 0, g.floor[j]
    side = 0 if j < g.n else g.back
    customer, turned = j - side, j + g.back - 2 * side
    low = max(floor, (bucket << g.shift) - g.offset)
    high = min((bucket + 1 << g.shift) - 1 - g.offset, 2 * g.capacity - g.floor[turned])
    if not customer or low > high:
        return 0
    beyond, home = bucket >= g.half, top_run(g, labels, turned, 2 * g.capacity - low)
    if beyond and not home:
        return 0
    most, seen = room - runs[home + LEAST] if beyond else room, labels.seen[j]
    start = low if floor < low else 0  # all that come earlier wait for the floor
    top, labels.notes[WITNESS] = top_run(g, labels, j, high), 0
    for arc in range(arcs.first[turned], arcs.first[turned + 1]):  # each is an arc into j, turned round
        i = arcs.head[arc] + side
        step = g.weight[i] + g.weight[j] + g.driving * arcs.duration[arc]
        run = top_run(g, labels, i, high - step)
        while runs[run + END] > seen and runs[run + BUCKET] >= (start - step + g.offset) >> g.shift:
            begin, end, run = runs[run + BEGIN], runs[run + END], runs[run + EARLIER]
            ideal = begin - g.width
            position = max(low, rows[ideal + POSITION] + step)
            if position > high or (bounded and rows[ideal + COST] + arcs.cost[arc] > most):
                continue
            if not g.cuts.words and futile(g, labels, ideal, i, j, arc, position, top, count * g.width):
                continue
            for at in range(begin, end, g.width):
                position, cost = rows[at + POSITION] + step, rows[at + COST] + arcs.cost[arc]
                if bounded and cost > most:
                    break
                if not start <= position <= high:
                    continue
                position, memory = max(position, low), recall(g, rows[at + MEMORY], i - side, customer)
                if memory & 1 or (g.others.number and not arrive(g, rows, at + g.further, i, j, arc)):
                    continue
                heed(g.alarm)
                if beyond and join(g, labels, turned, position, cost, memory, rows, at + STATES, room) > room:
                    continue
                new = count * g.width
                extend(g, labels, at, customer, position, cost, memory, new)
                if not dominator(g, labels, new, top, 0):
                    labels.costs[count], labels.order[count] = labels.fresh[new + COST], new
                    count += 1
    return count


def add_run(g: Graph, labels: Labels, j: int, bucket: int, count: int) -> None:
    """Make a run of the fresh labels, the cheapest first, without those that the run dominates."""
    rows, runs, ideal, run = labels.rows, labels.runs, labels.notes[ROWS], labels.notes[RUNS] + RUN
    begin = end = ideal + g.width
    if end + count * g.width > len(rows) or run + RUN > len(runs):
        raise BufferError
    sort(labels.costs, labels.order, count, g.alarm)
    earlier = labels.top[j * g.buckets + bucket]
    runs[run + BEGIN], runs[run + END], runs[run + BUCKET], runs[run + EARLIER] = end, end, bucket, earlier
    runs[run + LEAST] = min(labels.costs[0], runs[earlier + LEAST]) if earlier else labels.costs[0]
    for k in range(count):
        heed(g.alarm)
        if not dominator(g, labels, labels.order[k], run, begin):
            for column in range(g.width):
                figure = rows[end + column] = labels.fresh[labels.order[k] + column]
                if not MEMORY <= column < g.further:
                    rows[ideal + column] = min(figure, rows[ideal + column]) if k else figure
            end = runs[run + END] = end + g.width
    for later in range(bucket, g.buckets):
        labels.top[j * g.buckets + later] = run
    labels.notes[ROWS], labels.notes[RUNS] = end, run


def grow(g: Graph, labels: Labels, first: int, stop: int, bounded: bool, room: int) -> None:
    """Fill these buckets in turn. A light stop leads into the same bucket, so go round until none is new."""
    for depot in range(0, len(g.weight) if first == 0 else 0, g.n):  # the empty path has only its head start
        labels.fresh[POSITION] = g.floor[depot]
        add_run(g, labels, depot, (g.floor[depot] + g.offset) >> g.shift, 1)
    for bucket in range(first, stop):
        before = 0
        for j in range(len(g.weight)):
            labels.seen[j] = 0
        while before < labels.notes[ROWS]:
            before = labels.notes[ROWS]
            for j in range(len(g.weight)):
                heed(g.alarm)
                count = gather(g, labels, j, bucket, bounded, room)
                labels.seen[j] = labels.notes[ROWS]
                if count:
                    add_run(g, labels, j, bucket, count)


def route_over(g: Graph, labels: Labels, i: int, arc: int, start: int, room: int) -> int:
    """As `join`, for any label of i that arrives over the arc with a position of `start` or more."""
    rows, runs, j = labels.rows, labels.runs, g.arcs.head[arc]
    step, floor = g.weight[i] + g.weight[j] + g.driving * g.arcs.duration[arc], g.floor[j]
    start = start if floor < start else 0
    run = top_run(g, labels, i, 2 * g.capacity - g.floor[j + g.back] - step)
    while run and runs[run + BUCKET] >= (start - step + g.offset) >> g.shift:
        low = max(start, floor, (runs[run + BUCKET] << g.shift) - g.offset + step)
        home = top_run(g, labels, j + g.back, 2 * g.capacity - low)
        for at in range(runs[run + BEGIN], runs[run + END], g.width):
            position, cost = rows[at + POSITION] + step, rows[at + COST] + g.arcs.cost[arc]
            if not home or cost + runs[home + LEAST] > room:
                break
            if position >= start and (not g.others.number or arrive(g, rows, at + g.further, i, j, arc)):
                heed(g.alarm)
                position, memory = max(position, floor), recall(g, rows[at + MEMORY], i, j)
                cost = join(g, labels, j + g.back, position, cost, memory, rows, at + STATES, room)
                if cost <= room:
                    return cost
        run = runs[run + EARLIER]
    return room + 1


def least_route(g: Graph, labels: Labels, most: int) -> int:
    """The least cost of a route, if it is at most `most`. Each passes the half over an arc, or gets home."""
    for i in range(g.n):
        for arc in range(g.arcs.first[i], g.arcs.first[i + 1]):
            start = g.capacity + 1 if g.arcs.head[arc] else 0
            while True:
                cost = route_over(g, labels, i, arc, start, most)
                if cost > most:
                    break
                most = stored(cost - 1)
    return most + 1


def mark_driven(g: Graph, labels: Labels, room: int, driven: Buffer) -> None:
    """Mark each edge of a route that fits the room."""
    for i in range(g.n):
        for arc in range(g.arcs.first[i], g.arcs.first[i + 1]):
            if g.back or g.arcs.head[arc] < i:
                driven[g.arcs.edge[arc]] = route_over(g, labels, i, arc, 0, room) <= room


# ---- Enumeration and reduced-cost fixing


def comparable(rows: Buffer, width: int, one: int, other: int) -> bool:
    """Whether either of two rows is nowhere greater than the other."""
    less = more = False
    for column in range(width):
        less |= rows[one + column] < rows[other + column]
        more |= rows[one + column] > rows[other + column]
    return not (less and more)


def merge(rows: Buffer, slots: Buffer, key: int, width: int, new: int, mix: bool) -> int:
    """Merge the last row, `new`, into one that agrees from LAST to `key`. Return where the rows end.

    The merged row has the lesser of each figure. Unless they may `mix`, those must all come from one row.
    """
    slot, column = rows[new + LAST] * 1_000_003, SERVED
    while column < key:
        slot, column = (slot ^ rows[new + column]) % 1_000_000_007 * 618_033_989 >> 20, column + 1
    while True:
        slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            slots[slot] = new + width
            return new + width
        at, column = slots[slot] - width, LAST
        while column < key and rows[at + column] == rows[new + column]:
            column += 1
        if column == key and (mix or comparable(rows, width, at, new)):
            for column in range(DELIVERED if mix else width):
                if rows[new + column] < rows[at + column]:
                    rows[at + column] = rows[new + column]
            return new


def full_states(cuts: Counters, paths: Paths, at: int, states: Buffer) -> int:
    """Write down the states of a path that never forgets, and return the price of its tallies."""
    paid = 0
    for word in range(cuts.words):
        states[word] = 0
    for word in range(paths.words if cuts.words else 0):
        served = paths.rows[at + SERVED + word]
        while served:
            paid += visit(cuts, word * WIDTH + lowest(served), states, 0)
            served &= served - 1
    return paid


def lengthen(
    g: Graph, labels: Labels, rules: RouteRules, stops: int, layer: Paths, rows: Buffer, slots: Buffer
) -> int:
    """Give each path of so many stops one more, or the depot, and return where the new rows end."""
    (paths, width, words), states, room, new = layer, rules.states, rules.room, 0
    (first, heads, edges, costs, durations), cuts, weight = g.arcs, g.cuts, g.weight
    deliveries, pickups, capacity, watched = rules.deliveries, rules.pickups, rules.capacity, rules.watched
    others, key = g.others.number, width - g.others.number
    cut_words, key_words, sets = range(cuts.words), range(SERVED, key), range(watched)
    for at in range(0, len(paths), width):
        i, delivered, picked = paths[at + LAST], paths[at + DELIVERED], paths[at + PICKED]
        if stops and i == 0:
            continue
        heed(g.alarm)
        full_states(cuts, layer, at, states)
        full = delivered >= rules.least_delivered and picked >= rules.least_picked
        for arc in range(first[i], first[i + 1]):
            j = heads[arc]
            if paths[at + SERVED + j // WIDTH] >> j % WIDTH & 1:
                continue
            if delivered + deliveries[j] > capacity or picked + pickups[j] > capacity:
                continue
            if not (stops < rules.most_stops if j else full and stops >= rules.least_stops):
                continue
            if others and not arrive(g, paths, at + key, i, j, arc):
                continue
            position = paths[at + POSITION] + weight[i] + weight[j] + g.driving * durations[arc]
            position, cost = position if position > g.floor[j] else g.floor[j], paths[at + COST] + costs[arc]
            home, memory = top_run(g, labels, j + g.back, 2 * g.capacity - position), 0
            if not home or cost + labels.runs[home + LEAST] > room:
                continue
            for word in range(words):
                memory += worth(g.neighbours.bit, j * g.n + word * WIDTH, paths[at + SERVED + word])
            if join(g, labels, j + g.back, position, cost, memory, states, 0, room) > room:
                continue
            if new + width > len(rows):
                raise BufferError
            for k in cut_words:
                state = states[k] + cuts.gain[j * cuts.words + k]
                cost += worth(cuts.price, k * WIDTH, (state + cuts.bias[k]) & cuts.guard[k])
            rows[new + COST], rows[new + LENGTH] = (
                stored(cost),
                paths[at + LENGTH] + rules.lengths[edges[arc]],
            )
            rows[new + DELIVERED], rows[new + PICKED] = delivered + deliveries[j], picked + pickups[j]
            rows[new + POSITION], rows[new + LAST] = position, j
            for column in key_words:
                rows[new + column] = paths[at + column]
            rows[new + SERVED + j // WIDTH] |= (j > 0) << j % WIDTH
            for k in sets:
                enters = rules.inside[j * watched + k] > rules.inside[i * watched + k]
                rows[new + SERVED + words + k] += enters
            for k in range(others):
                rows[new + key + k] = g.others.reached[k]
            new = merge(rows, slots, key, width, new, j == 0 or not rules.ordered)
    return new


def select(paths: Paths, column: int, most: int, rows: Buffer) -> int:
    """Copy the rows that have at most so much in the column, and return where they end."""
    new = 0
    for at in range(0, len(paths.rows), paths.width):
        if paths.rows[at + column] <= most:
            for k in range(paths.width):
                rows[new + k] = paths.rows[at + k]
            new += paths.width
    return new


def price(
    letters: Paths,
    scale: int,
    ends: Buffer,
    entered: Buffer,
    touched: Sets,
    cuts: Counters,
    scratch: Buffer,
    alarm: Buffer,
) -> int:
    """Give each letter its reduced cost, with full tallies, and return the least."""
    rows, set_words, least = letters.rows, range(touched.words), 0
    for at in range(0, len(rows), letters.width):
        heed(alarm)
        earned, paid = ends[0], full_states(cuts, letters, at, scratch)
        for k in set_words:
            scratch[k] = 0
        for word in range(letters.words):
            served = rows[at + SERVED + word]
            while served:
                i, served = word * WIDTH + lowest(served), served & (served - 1)
                earned += ends[i]
                for k in set_words:
                    scratch[k] |= touched.inside[i * touched.words + k]
        for k in set_words:
            earned += worth(touched.charges, k * WIDTH, scratch[k])
        for k in range(len(entered)):
            earned += entered[k] * rows[at + SERVED + letters.words + k]
        rows[at + COST] = stored(scale * rows[at + LENGTH] - 2 * earned + paid)
        least = min(least, rows[at + COST]) if at else rows[at + COST]
    return least


# ---- The search


def arrange(a: Alphabet, alarm: Buffer) -> int:
    """Fill the alphabet from its letters, and return their least cost."""
    rows, n, count = a.letters.rows, len(a.tally), len(a.at)
    for k in range(count):
        a.at[k], a.excess[k] = k * a.letters.width, rows[k * a.letters.width + COST]
    sort(a.excess, a.at, count, alarm)
    least: int = a.excess[0]
    for k in range(count):
        heed(alarm)
        a.excess[k] -= least
        holding, bit = k // WIDTH * 2 * n, 1 << k % WIDTH
        for word in range(a.letters.words):
            served = rows[a.at[k] + SERVED + word]
            a.size[k] += ones(served)
            while served:
                a.holding[holding + word * WIDTH + lowest(served)] |= bit
                served &= served - 1
        a.holding[holding + n + a.size[k]] |= bit
    return least


def narrow(a: Alphabet, frames: Buffer, left: int, missing: int, slack: int) -> int:
    """Drop the letters that cannot be among `missing` or more within the slack, and tally the others.

    Return what the cheapest leave of the slack, or less than 0 if there is no such word.
    """
    n, last = len(a.tally), 0
    for word in range(a.words):
        bits = frames[left + word]
        while bits and missing and slack >= 0:
            last = a.excess[word * WIDTH + lowest(bits)]
            slack, missing, bits = slack - last, missing - 1, bits & (bits - 1)
    if missing or slack < 0:
        return -1
    count, above = 0, len(a.excess)
    while count < above:  # count the letters that fit in place of the last
        middle = (count + above) // 2
        count, above = (middle + 1, above) if a.excess[middle] <= slack + last else (count, middle)
    for i in range(n):
        a.tally[i] = 0
    for word in range(a.words):
        if count - word * WIDTH < WIDTH:
            frames[left + word] &= (1 << max(0, count - word * WIDTH)) - 1
        bits = frames[left + word]
        if bits:
            for i in range(n):
                a.tally[i] += ones(bits & a.holding[2 * n * word + i])
    return slack


def choose(a: Alphabet, rules: WordRules, frames: Buffer, at: int, depth: int) -> int:
    """The customer to decide next, or 0 if no word is left. Any would do: it is in one letter or none."""
    n, needed, penalties, open_ = len(a.tally), frames[at + NEEDED], rules.penalties, 0
    for word in range(a.words if depth + 1 == rules.most else 0):  # the last letter must make up the number
        sized = 0
        for size in range(max(1, needed), needed + rules.extra + 1):
            sized |= a.holding[2 * n * word + n + size]
        frames[at + OPEN + n + word] &= sized
    slack = narrow(a, frames, at + OPEN + n, max(1, rules.fewest - depth), frames[at + SLACK])
    if slack < 0:
        return 0
    for i in range(n):
        if frames[at + OPEN + i] and not a.tally[i]:
            slack -= penalties[i]
            frames[at + SLACK] -= penalties[i]
            frames[at + SPARE] -= rules.prizes[i]
            frames[at + OPEN + i] = 0
        open_ += frames[at + OPEN + i]
    if slack < 0 or frames[at + SPARE] < 0 or open_ < needed:
        return 0
    forced = free = 0
    for i in range(n):
        if frames[at + OPEN + i]:
            if open_ == needed or penalties[i] > slack:
                forced = forced if forced and a.tally[forced] <= a.tally[i] else i
            else:
                free = free if free and penalties[free] >= penalties[i] else i
    return forced if forced else free


def spell(a: Alphabet, frames: Buffer, at: int, new: int, k: int) -> None:
    """Write the new frame, whose word has letter k as well."""
    n = len(a.tally)
    for column in range(new - at):
        frames[new + column] = frames[at + column]
    frames[new + CHOSEN] = 0
    frames[new + NEEDED] -= a.size[k]
    frames[new + SLACK] -= a.excess[k]
    frames[new + SPARE] -= a.letters.rows[a.at[k] + LENGTH]
    frames[new + STOCK] -= a.letters.rows[a.at[k] + DELIVERED]
    for part in range(a.letters.words):
        served = a.letters.rows[a.at[k] + SERVED + part]
        while served:
            i, served = part * WIDTH + lowest(served), served & (served - 1)
            frames[new + OPEN + i] = 0
            for word in range(a.words):
                frames[new + OPEN + n + word] &= ~a.holding[2 * n * word + i]


def find_word(a: Alphabet, rules: WordRules, frames: Buffer, alarm: Buffer) -> bool:
    """Whether some word costs no more than the first frame can spare. Frame d has taken d letters."""
    n, depth, word, letters = len(a.tally), 0, 0, a.letters.rows
    left, width = OPEN + n, OPEN + n + a.words
    for k in range(len(a.at)):
        frames[left + k // WIDTH] |= 1 << k % WIDTH
    while depth >= 0:
        heed(alarm)
        at, new, word = depth * width, (depth + 1) * width, 0
        while word < a.words and not frames[at + left + word] & a.holding[2 * n * word + frames[at + CHOSEN]]:
            word += 1
        if word == a.words:  # no letter that is left serves the chosen customer, so choose another
            frames[at + CHOSEN] = choose(a, rules, frames, at, depth)
            depth -= not frames[at + CHOSEN]
            continue
        k = word * WIDTH + lowest(frames[at + left + word] & a.holding[2 * n * word + frames[at + CHOSEN]])
        frames[at + left + word] ^= 1 << k % WIDTH
        needed, missing = frames[at + NEEDED] - a.size[k], max(0, rules.fewest - depth - 1)
        if needed + rules.extra < missing or letters[a.at[k] + LENGTH] > frames[at + SPARE]:
            continue
        if letters[a.at[k] + DELIVERED] > frames[at + STOCK]:
            continue
        spell(a, frames, at, new, k)
        if needed <= 0 and not missing:
            forgone = 0
            for i in range(n):
                forgone += frames[new + OPEN + i] * rules.prizes[i]
            if forgone <= frames[new + SPARE]:
                return True
        depth += depth + 1 < rules.most and needed + rules.extra > 0
    return False


# ==== Running

PLAIN = SimpleNamespace(**globals())
OUT_OF_TIME = "undecided", "the time ran out"


def run_within(seconds: float, alarm: Buffer, work: Callable[[], T]) -> T:
    """Return what the work returns, or raise what it raises. Raise TimeoutError if it takes too long.

    The work is done in a thread, so that this one is free to notice the deadline, or Ctrl-C, whatever the
    work is doing. The alarm is then set, and the work stops when it next heeds it. Nobody waits for that.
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
    """The verdict on a document that `load` returned, and a sentence on it."""
    if seconds <= 0:
        return OUT_OF_TIME
    deadline, alarm = time.monotonic() + seconds, loops.zeros(1)
    try:
        run_within(seconds, alarm, lambda: Checker(document, loops, alarm).run())
    except Rejected as error:
        return "rejected", str(error)
    except TimeoutError:
        return OUT_OF_TIME
    except MemoryError:
        return "undecided", "it needs too much memory"
    return ("verified", proved(document)) if time.monotonic() < deadline else OUT_OF_TIME


def proved(document: Any) -> str:
    if document["claim"]["proves"] == "infeasible":
        return "the problem has no plan"
    bound, most = show(document["claim"]["bound"], document["problem"]["decimals"]), claims_the_most(document)
    if document["claim"]["proves"] == "optimal":
        return "no plan serves more, and " * most + f"the plan is optimal, at cost {bound}"
    subject = "no plan serves more than the file's, and none that serves as many" if most else "no plan"
    return f"{subject} costs less than {bound}"


def show(number: int, decimals: int) -> str:
    whole, part = divmod(abs(number), 10**decimals)
    return "-" * (number < 0) + (f"{whole}.{part:0{decimals}}" if decimals else str(whole))


def digest(stated: Any) -> str:
    """SHA-256 of all that decides the optimum."""
    loads = (*stated["deliveries"],), (*stated["pickups"],), stated["capacity"], stated["load_decimals"]
    parts = [(loads, *stated["routes"], stated["n0"], stated["decimals"]), *stated["distances"]]
    parts += [(key.replace("_", "-"), stated[key]) for key in RULES if key in stated and key != "time"]
    if "time" in stated:
        parts += [("time", *(stated["time"][key] for key in TIME)), *stated["time"]["durations"]]
    return hashlib.sha256("".join(map(repr, parts)).encode()).hexdigest()


def describe(stated: Any) -> str:
    """The name is only the author's word."""
    routes = " to ".join(map(str, sorted(set(stated["routes"]))))
    capacity, stock = (show(stated.get(key, 0), stated["load_decimals"]) for key in ("capacity", "stock"))
    rules = {
        "one-way distances": stated["distances"][0],
        "missing roads": any(None in row for row in stated["distances"]),
        "required customers": "required" in stated,
        f"a stock of {stock}": "stock" in stated,
        "prizes": "prizes" in stated,
        "serving any number": stated.get("serve") == "any",
        "serving the most": stated.get("serve") == "most",
        "the load on board": "on_board" in stated,
        "time windows or a shift": "time" in stated,
    }
    named = ", ".join(compress(rules, rules.values()))
    return (
        f"The problem, which the file calls {stated['name'][:80]!a}: {len(stated['distances'])} nodes, "
        f"n0 {stated['n0']}, routes {routes}, capacity {capacity}\n"
        + f"Its rules: {named}\n" * bool(named)
        + f"SHA-256 {digest(stated)}"
    )


def main(arguments: list[str]) -> int:
    if len(arguments) not in (1, 2) or not all(text.isdecimal() and len(text) < 9 for text in arguments[1:]):
        print("usage: python checker.py FILE [SECONDS]", file=sys.stderr)
        return EXIT_CODES["malformed"]
    seconds = int(arguments[1]) if arguments[1:] else SECONDS
    deadline, alarm = time.monotonic() + seconds, [0]

    def read() -> tuple[Any, str]:
        document = load(arguments[0], alarm)
        return document, describe(document["problem"])

    try:
        document, description = run_within(seconds, alarm, read)
    except TimeoutError:
        verdict, reason = OUT_OF_TIME
    except (Malformed, OSError) as error:
        print(f"{arguments[0]} cannot be read as a certificate: {error}.", file=sys.stderr)
        return EXIT_CODES["malformed"]
    else:
        print(description)
        verdict, reason = check(document, deadline - time.monotonic())
    print(f"{verdict}: {reason}")
    return EXIT_CODES[verdict]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
