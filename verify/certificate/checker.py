"""Checks a ctvrp certificate, with integers and the standard library alone.

    python checker.py FILE [SECONDS]

docs/certificates.md specifies the format and proves the rules. All of them serve one argument. Suppose
that some plan costs at most `limit`, the most that the claim rules out, and call it the rival. It lies
in one child of every branching. No step discards an edge or a route of the rival, and none closes its
branch. So if every branch is closed, there is no rival.

There are four parts: the file, the rules (`Checker`), the loops that the rules call, and running them.
The file calls duals "prices", a branching a "split", route enumeration "list" and reduced-cost fixing
"thin". Node 0 is the depot.
"""

import hashlib
import json
import math
import sys
import time
from bisect import bisect_right
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import accumulate, chain, compress, pairwise
from operator import itemgetter
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple, TypeVar

FORMAT, VERSION = "ctvrp-certificate", 2
MAX_BYTES, MAX_NODES, MAX_DIGITS, MAX_DENOMINATOR = 500_000_000, 2000, 60, 1024
MAX_WORDS, MAX_DEPTH = 1 << 28, 1000  # the numbers in one table, and the levels of branching
DENOMINATOR = 256  # of the fractions in a capacity cut
EXIT_CODES = {"verified": 0, "rejected": 1, "malformed": 2, "undecided": 3}

T = TypeVar("T")
Buffer = Any  # a flat table of integers: a list, or an array where the loops are compiled
Edge = tuple[int, int]  # the greater node first


class Malformed(Exception):
    """The file is no certificate of a known version."""


class Rejected(Exception):
    """The file does not prove its claim."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


# ==== The file. In a shape, a list holds any number of its one item, and a tuple gives alternatives.


def shape_with(cuts: Any, neighbours: Any, **tables: Any) -> dict[str, Any]:
    duals = {"scale": int, "nodes": [int], "decisions": [int], **cuts}
    paths = {
        "clip": bool,
        "load": ("deliveries", "pickups", "stops"),
        "count": bool,
        "neighbours": neighbours,
    }
    step = ({"do": ("edges", "thin"), **duals}, {"do": "paths", **duals, **paths}, {"do": ("list", "search")})
    loads = {"deliveries": [int], "pickups": [int], "capacity": int, "load_decimals": int}
    return tables | {
        "format": FORMAT,
        "version": int,
        "problem": {"name": str, "distances": [[int]], "decimals": int, "n0": int, "routes": [int], **loads},
        "claim": {"proves": ("optimal", "infeasible", "bound"), "cost": (int, None), "bound": (int, None)},
        "plan": [[int]],
        "branches": [{"steps": [step], "split": (None, {"set": ([int], None), "count": int})}],
    }


SET_CUT = {"kind": ("connect", "deliveries", "pickups"), "set": [int], "counted": [int]}
RANK_1_CUT = {"kind": "rank-1", "set": [int], "numerators": [int], "denominator": int, "memory": [int]}
SHAPE = shape_with({"cuts": [int], "prices": [int]}, int)
SHAPE |= {"cuts": [(SET_CUT, RANK_1_CUT)], "neighbourhoods": [[[int]]]}
SHAPE_1 = shape_with({"cuts": [SET_CUT | {"kind": (SET_CUT["kind"], "pairs"), "price": int}]}, [[int]])


def fits(value: Any, shape: Any) -> bool:
    if shape == [int]:  # as below, but quicker
        return type(value) is list and set(map(type, value)) <= {int}
    if isinstance(shape, tuple):
        return any(fits(value, option) for option in shape)
    if isinstance(shape, list):
        return type(value) is list and all(fits(item, shape[0]) for item in value)
    if isinstance(shape, dict):
        same_keys = type(value) is dict and value.keys() == shape.keys()
        return same_keys and all(fits(value[key], shape[key]) for key in shape)
    return type(value) is shape if isinstance(shape, type) else bool(value == shape)


def load(path: str) -> Any:
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Malformed(f"it is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    return parse(data)


def parse(data: bytes) -> Any:
    """The document in version 2, once it has the shape of a certificate and holds a problem."""

    def integer(text: str) -> int:
        if not text.lstrip("-").isdigit() or len(text) > MAX_DIGITS:
            raise Malformed(f"{text[:20]} is not an integer of at most {MAX_DIGITS} characters")
        return int(text)

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise Malformed("an object holds a key twice")
        return dict(pairs)

    try:  # `int` is quicker, and will do unless some run of digits is long, in whichever encoding
        long = b"0" * MAX_DIGITS in data.translate(bytes.maketrans(b"123456789", b"0" * 9), b"\0")
        numbers: Any = {"parse_int": integer if long else int, "parse_float": integer}
        document = json.loads(data, object_pairs_hook=record, parse_constant=integer, **numbers)
    except ValueError as error:
        raise Malformed(f"it is not JSON, or it is cut off ({error})") from None
    except (RecursionError, MemoryError):
        raise Malformed("it is nested too deeply, or too large for the memory") from None
    if type(document) is not dict or document.get("format") != FORMAT:
        raise Malformed(f'its "format" is not "{FORMAT}"')
    if document.get("version") not in (1, VERSION):
        raise Malformed(f'its "version" is not 1 or {VERSION}, the ones that this checker reads')
    shape = SHAPE if document["version"] == VERSION else SHAPE_1
    for key in sorted(shape.keys() | document.keys()):
        if key not in shape or key not in document or not fits(document[key], shape[key]):
            raise Malformed(f"its part {key[:20]!a} is missing, unknown or of the wrong shape")
    problem = document["problem"]
    rows, loads, routes = problem["distances"], [problem["deliveries"], problem["pickups"]], problem["routes"]
    if not 2 <= problem["n0"] <= len(rows) <= MAX_NODES:
        raise Malformed(f"its problem does not have 2 <= n0 <= nodes <= {MAX_NODES}")
    if any(len(row) != i for i, row in enumerate(rows)) or any(len(x) != len(rows) or x[0] for x in loads):
        raise Malformed("its problem lacks a triangle of distances, or loads by node with 0 for the depot")
    if min(chain(*rows, *loads, [problem["capacity"]])) < 0:
        raise Malformed("its problem holds a negative number")
    if len(routes) != 2 or not 1 <= routes[0] <= routes[1]:
        raise Malformed('its problem\'s "routes" are not a least and a greatest number, from 1 up')
    if not all(0 <= problem[key] <= MAX_DIGITS for key in ("decimals", "load_decimals")):
        raise Malformed(f"its problem's decimals are not between 0 and {MAX_DIGITS}")
    return document if shape is SHAPE else upgraded(document)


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


# ==== The rules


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


class Checker:
    """`run` returns only if the claim is true. Each step's method says whether it closed the branch."""

    def __init__(self, document: Any, loops: Any) -> None:
        self.document, self.loops, self.alarm = document, loops, loops.zeros(1)
        problem = document["problem"]
        self.distances: list[list[int]] = problem["distances"]
        n = self.n = len(self.distances)
        self.serve: int = problem["n0"] - 1
        self.capacity: int = problem["capacity"]
        loads = self.loads = {kind: problem[kind] for kind in ("deliveries", "pickups")}
        self.customers = {i for i in range(1, n) if all(x[i] <= self.capacity for x in loads.values())}
        # lightest[kind][k] is the least load of k customers.
        self.lightest = {k: [0, *accumulate(sorted(x[i] for i in self.customers))] for k, x in loads.items()}
        self.cut, self.neighbourhood = (
            lru_cache(10_000)(self.read_cut),
            lru_cache(10)(self.read_neighbourhood),
        )
        self.limit = self.longest = 0
        self.label_words: int = loops.FIRST_WORDS

    def as_set(self, nodes: list[int]) -> frozenset[int]:
        require(self.customers.issuperset(nodes), "a set holds a node that is no customer, or too heavy")
        return frozenset(nodes)

    def listed(self, table: str, index: int) -> Any:
        require(0 <= index < len(self.document[table]), f'an index is not in the table of "{table}"')
        return self.document[table][index]

    # ---- The claim and the tree

    def run(self) -> None:
        claim, plan = self.document["claim"], self.document["plan"]
        fewest, most = self.document["problem"]["routes"]
        proves, bound = claim["proves"], claim["bound"]
        cost = self.plan_cost(plan, range(fewest, most + 1)) if plan else None
        require(claim["cost"] == cost, "the stated cost is not that of the plan")
        require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
        require(proves != "optimal" or bound == cost, "the bound of an optimum must be its plan's cost")
        nodes, most = [0, *sorted(self.customers)], min(most, self.serve)
        edges = [(i, j) for at, i in enumerate(nodes) for j in nodes[:at]]
        lengths = {0, *(self.distances[i][j] for i, j in edges)}
        step, self.longest = math.gcd(*lengths) or 1, max(lengths)
        self.limit = (self.serve + most) * self.longest if bound is None else (bound - 1) // step * step
        self.small(self.limit, self.n * self.longest, self.capacity)

        root = None
        if len(self.customers) >= self.serve and self.limit >= 0:
            heaviest = max(totals[self.serve] for totals in self.lightest.values())
            fewest = max(fewest, -(-heaviest // self.capacity) if heaviest else 1)
            root = Branch(range(fewest, most + 1), edges)
        waiting = [root]  # None stands for a branch that is closed already
        for number, entry in enumerate(self.document["branches"]):
            self.go_on(sum(len(b.letters.rows if b.letters else b.edges) for b in waiting if b), len(waiting))
            require(waiting, "there are more branches than the splits call for")
            branch = waiting.pop()
            if branch and (not branch.fleet or any(self.take(branch, step) for step in entry["steps"])):
                branch = None
            if entry["split"] is None:
                require(branch is None, f"the steps of branch {number} leave room for a cheaper plan")
            else:
                waiting += self.children(branch, entry["split"])[::-1] if branch else [None, None]
        require(not waiting, "a branch is missing")

    def plan_cost(self, plan: list[list[int]], fleet: range) -> int:
        stops = [node for route in plan for node in route]
        require(len(plan) in fleet and all(plan), "the plan has the wrong number of routes, or an empty one")
        require(len(self.as_set(stops)) == len(stops), "the plan serves a customer twice")
        require(len(stops) == self.serve, "the plan serves the wrong number of customers")
        heaviest = max(sum(x[node] for node in route) for route in plan for x in self.loads.values())
        require(heaviest <= self.capacity, "the plan overloads a vehicle")
        legs = (leg for route in plan for leg in pairwise([0, *route, 0]))
        return sum(self.distances[max(i, j)][min(i, j)] for i, j in legs if i != j)

    def children(self, branch: Branch, branching: Any) -> list[Branch]:
        """At most `count` routes, or entries into a set (once enumerated: routes that touch it); and more."""
        count, fleet = branching["count"], branch.fleet
        low, high = replace(branch, labelling=None), replace(branch, labelling=None)
        if branching["set"] is None:
            low.fleet = range(fleet.start, min(fleet.stop, count + 1))
            high.fleet = range(max(fleet.start, count + 1), fleet.stop)
            return [low, high]
        self.go_on(depth=len(branch.decisions))
        inside = self.as_set(branching["set"])
        low.decisions += (Row(inside, -1, -2 * count),)
        high.decisions += (Row(inside, 1, 2 * count + 2, watched=branch.letters is None),)
        if count == 0:
            low.edges = list(filter(inside.isdisjoint, low.edges))
        if count + 1 == len(inside):
            high.edges = [edge for edge in high.edges if not inside.issuperset(edge)]
        return [low, high]

    def take(self, branch: Branch, step: Any) -> bool:
        self.go_on()
        action, pooled = step["do"], branch.letters is not None
        require(pooled == (action in ("thin", "search")), f'"{action}" stands on the wrong side of "list"')
        before = {"edges": self.edges, "paths": self.paths, "list": self.enumerate_routes}
        after = {"thin": self.fix_by_reduced_cost, "search": self.search}
        return (before | after)[action](branch, step)

    # ---- Rows and duals

    def read_cut(self, index: int) -> Row:
        self.go_on()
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
        load = {i: self.loads[kind][i] for i in counted}
        require(sum(load.values()) > 0, "a capacity cut counts no load")
        needed = -(-sum(load.values()) // self.capacity)
        rest = sum(load.values()) - (needed - 1) * self.capacity
        weights = {i: -DENOMINATOR * min(amount, rest) // rest for i, amount in load.items()}
        bound = 2 * (DENOMINATOR * needed + sum(weights.values()))
        return Row(inside, DENOMINATOR, bound, tuple(weights.items()))

    def read_neighbourhood(self, index: int) -> Buffer:
        lists = self.listed("neighbourhoods", index)
        require(len(lists) == self.n, "a node has no list of neighbours")
        return self.packed([sum(1 << i for i in self.as_set(nodes)) for nodes in lists], self.n)

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """Add up the rows, each times its dual."""
        scale, nodes, prices = step["scale"], step["nodes"], step["decisions"] + step["prices"]
        require(scale > 0, "a scale is not positive")
        lengths = len(nodes), len(step["decisions"]), len(step["prices"])
        require(lengths == (self.n, len(branch.decisions), len(step["cuts"])), "a price is missing or spare")
        require(min(prices, default=0) >= 0, "a row's price is negative")
        every_row = zip([*branch.decisions, *map(self.cut, step["cuts"])], prices, strict=True)
        rows, ends = [(row, dual) for row, dual in every_row if dual], list(nodes)
        for row, dual in rows:
            heed(self.alarm)
            for i, weight in row.weights:
                ends[i] += dual * weight
        cheapest = sorted(nodes[i] for i in self.customers)[: self.serve]
        base = 2 * sum(cheapest) + sum(dual * row.bound for row, dual in rows)
        penalties = [2 * max(0, cheapest[-1] - nodes[i]) * (i in self.customers) for i in range(self.n)]
        return Duals(scale, ends, rows, penalties, nodes[0], scale * self.limit - base)

    def edge_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[list[int], Duals]:
        """Before the enumeration a set's tally is its entries, and each entry crosses its border twice."""
        duals = self.read_duals(branch, step)
        scale, ends, distances = duals.scale, duals.ends, self.distances
        sets = self.sets([(row, dual) for row, dual in duals.rows if not row.denominator])
        crossed = self.loops.zeros(len(branch.edges))
        self.loops.cross(sets, self.loops.buffer([*chain.from_iterable(branch.edges)]), crossed, self.alarm)
        charges = zip(branch.edges, map(int, crossed), strict=True)
        costs = [scale * distances[i][j] - ends[i] - ends[j] - charge for (i, j), charge in charges]
        if clip:  # as if the rival drove each negative edge as often as a plan can
            edges = zip(branch.edges, costs, strict=True)
            gain = sum(cost * (2 if j == 0 else 1) for (_, j), cost in edges if cost < 0)
            return [cost if cost > 0 else 0 for cost in costs], duals._replace(budget=duals.budget - gain)
        return costs, duals

    def route_limits(self, fleet: range) -> tuple[int, int, int, int]:
        """A route's most stops, and its least stops, deliveries and pickups, given what the others take."""
        fitting = (bisect_right(totals, self.capacity) - 1 for totals in self.lightest.values())
        most, others = min(self.serve - fleet[0] + 1, *fitting), fleet[-1] - 1
        delivered, picked = (max(0, x[self.serve] - others * self.capacity) for x in self.lightest.values())
        return most, self.serve - others * most, delivered, picked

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
        figures, duals = self.edge_costs(branch, step, step["clip"])
        costs = dict(zip(branch.edges, figures, strict=True))
        edges, arcs = self.arcs(costs)
        graph = self.graph(arcs, duals, step, self.route_limits(fleet)[0])
        # The slack is negative exactly if every route costs more than `most`.
        most = max(duals.budget // routes for routes in (fleet[0], fleet[-1])) - 2 * duals.depot
        self.small(most, duals.slack(fleet, 0), max(map(abs, figures), default=0))

        def label(words: int) -> Labelling | None:
            self.label_words = words
            sizes = words, words // 2, self.n * graph.buckets, 2, self.n, words, words // 4, words // 4
            labels = Labels(*map(loops.zeros, sizes))
            loops.grow(graph, labels, 0, graph.half, step["clip"], duals.slack(fleet, 0))
            least = loops.least_route(graph, labels, most)
            if least > most:
                return None
            room = least + duals.slack(fleet, least)
            self.small(room)
            loops.grow(graph, labels, graph.half, graph.buckets, True, room)
            return Labelling(costs, graph, labels, room)

        branch.labelling = None
        labelling = branch.labelling = self.with_space(label, self.label_words)
        if labelling is None:
            return True
        driven = loops.zeros(len(edges))
        loops.mark_driven(graph, labelling.labels, labelling.room, driven)
        branch.edges = [*compress(edges, driven)]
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
        loops, (costs, graph, labels, room) = self.loops, labelled.labelling
        graph = graph._replace(arcs=self.arcs({edge: costs[edge] for edge in branch.edges})[1])
        watched = [row.inside for row in branch.decisions if row.watched]
        inside = [int(i in nodes) for i in range(self.n) for nodes in watched]
        buffers = map(loops.buffer, (*self.loads.values(), inside, [0] * graph.width))
        rules = RouteRules(*self.route_limits(branch.fleet), self.capacity, room, len(watched), *buffers)
        width = SERVED + graph.words + len(watched)

        def lengthen(words: int) -> Paths:
            rows, slots = loops.zeros(words), loops.zeros(2 << (words // width).bit_length())
            end = loops.lengthen(graph, labels, rules, len(routes), layer, rows, slots)
            return layer._replace(rows=rows[:end])

        routes: list[Buffer] = []  # by their number of stops
        layer, before = Paths(loops.zeros(width), width, graph.words), width
        while size := len(layer.rows):  # a layer seldom grows by more than the one before it did
            layer, before = self.with_space(lengthen, 2 * size * size // before + 256 * width), size
            routes.append(self.at_most(layer, LAST, 0).rows)
            self.go_on(sum(map(len, routes)))
        branch.letters, branch.labelling = layer._replace(rows=loops.concatenate(routes)), None
        return not len(branch.letters.rows)

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs exceed the least by no more than the slack."""
        duals = self.read_duals(branch, step)
        letters = branch.letters and self.at_most(branch.letters, LENGTH, self.limit)
        if not letters or not len(letters.rows):
            return True
        decided = zip(branch.decisions, step["decisions"], strict=True)
        entered = [dual for row, dual in decided if row.watched]
        touched = self.sets([(row, dual) for row, dual in duals.rows if not (row.watched or row.denominator)])
        self.small(duals.scale * (self.limit + 1), 2 * sum(map(abs, duals.ends)), 2 * self.n * sum(entered))
        figures = duals.scale, self.loops.buffer(duals.ends), self.loops.buffer(entered)
        cuts = self.counters(duals, False)
        scratch = self.loops.zeros(touched.words + cuts.words)
        least = self.loops.price(letters, *figures, touched, cuts, scratch, self.alarm)
        slack = duals.slack(branch.fleet, least)
        if slack >= 0:
            branch.duals, branch.letters = duals, self.at_most(letters, COST, least + slack)
        return slack < 0

    def search(self, branch: Branch, _: Any) -> bool:
        """Try every word of disjoint letters that fits the slack."""
        if branch.duals is None or branch.letters is None:
            raise Rejected('"search" has no listing before it')
        loops, letters, fleet, n = self.loops, branch.letters, branch.fleet, self.n
        count = len(letters.rows) // letters.width
        words = count // loops.WIDTH + 1
        self.go_on(2 * n * (count // 64))
        buffers = map(loops.zeros, (count, count, count, 2 * n * words, n))
        alphabet = Alphabet(letters, words, loops.buffer(branch.duals.penalties), *buffers)
        slack = branch.duals.slack(fleet, loops.arrange(alphabet, self.alarm))
        self.small(slack, sum(branch.duals.penalties))
        first = [0, self.serve, slack, self.limit, *(int(i in self.customers) for i in range(n))]
        frames = loops.concatenate([loops.buffer(first), loops.zeros((fleet[-1] + 1) * (OPEN + n + words))])
        found = loops.find_word(alphabet, frames, fleet[0], fleet[-1], self.alarm)
        require(not found, "a cheaper plan exists")
        return True

    # ---- Tables for the loops, and the limits on them

    def go_on(self, words: int = 0, depth: int = 0) -> None:
        heed(self.alarm)
        if words > MAX_WORDS or depth > MAX_DEPTH:
            raise MemoryError

    def small(self, *bounds: int) -> None:
        """Compiled loops add at most seven numbers that passed here, or that `stored` let through."""
        if self.loops.COMPILED and max(map(abs, bounds)) > SMALL:
            raise OverflowError

    def with_space(self, work: Callable[[int], T], words: int) -> T:
        """Do the work in tables of so many words, and again in larger ones while they are too short."""
        most = MAX_WORDS if self.loops.COMPILED else MAX_WORDS // 8  # Python's integers are that much larger
        while True:
            with suppress(BufferError):
                return work(min(words, most))
            if words >= most:
                raise MemoryError
            words *= 4

    def at_most(self, paths: "Paths", column: int, most: int) -> "Paths":
        self.small(most)
        rows = self.loops.zeros(len(paths.rows))
        return Paths(rows[: self.loops.select(paths, column, most, rows)], paths.width, paths.words)

    def packed(self, vectors: list[int], bits: int) -> Buffer:
        """Vectors of so many bits, each cut into bits // WIDTH + 1 words."""
        if bits < self.loops.WIDTH:
            return self.loops.buffer(vectors)
        starts, full = range(0, bits + 1, self.loops.WIDTH), (1 << self.loops.WIDTH) - 1
        return self.loops.buffer([vector >> start & full for vector in vectors for start in starts])

    def sets(self, rows: list[tuple[Row, int]]) -> "Sets":
        inside, charges = [0] * self.n, [dual * row.factor for row, dual in rows]
        self.go_on(self.n * len(rows))
        self.small(2 * sum(map(abs, charges)))
        for at, (row, _) in enumerate(rows):
            heed(self.alarm)
            bit = 1 << at
            for i in row.inside:
                inside[i] |= bit
        words = len(rows) // self.loops.WIDTH + 1
        return Sets(words, self.packed(inside, len(rows)), self.loops.buffer(charges))

    def counters(self, duals: Duals, limited: bool) -> "Counters":
        """The costliest cuts come first, so that a sum passes its bound soon. No field spans two words."""
        cuts = sorted(((row, dual) for row, dual in duals.rows if row.denominator), key=lambda cut: -cut[1])
        self.go_on(self.n * len(cuts))
        self.small(sum(2 * dual * len(row.inside) for row, dual in cuts), sum(2 * dual for _, dual in cuts))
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

    def arcs(self, costs: dict[Edge, int]) -> tuple[list[Edge], "Arcs"]:
        """Each edge is an arc in either direction. Return the edge of each arc, too."""
        around: list[list[Edge]] = [[] for _ in range(self.n)]
        for edge in costs:
            around[edge[0]].append(edge)
            around[edge[1]].append(edge)
        first, edges = [0, *accumulate(map(len, around))], [*chain.from_iterable(around)]
        heads = [i + j - tail for tail in range(self.n) for i, j in around[tail]]
        figures = [costs[edge] for edge in edges], [self.distances[i][j] for i, j in edges]
        return edges, Arcs(*map(self.loops.buffer, (first, heads, *figures)))

    def graph(self, arcs: "Arcs", duals: Duals, step: Any, most_stops: int) -> "Graph":
        weight = self.loads.get(step["load"], [0] + [1] * (self.n - 1))
        capacity = most_stops if step["load"] == "stops" else self.capacity
        shift = max(0, capacity.bit_length() - self.loops.BUCKET_BITS)
        half = (capacity >> shift) + 1
        words, counters = self.n // self.loops.WIDTH + 1, self.counters(duals, True)
        tables = arcs, counters, self.neighbourhood(step["neighbours"]), self.loops.buffer(weight)
        limits, width = (capacity, int(step["count"]), most_stops), MEMORY + words + counters.words
        buckets = shift, (half << shift) - capacity - 1, half, 2 * half
        return Graph(*tables, *limits, words, width, *buckets, self.alarm)


# ==== The loops. They run as they stand, or numba compiles them, with the names in `compiled` replaced.

COMPILED = False
WIDTH = 1 << 29  # the bits in a word: in plain Python, one word holds any vector
SMALL = 1 << 60
BUCKET_BITS = 3  # up to 2 ** BUCKET_BITS buckets to half the capacity
FIRST_WORDS = 1 << 15  # the first size of a table of labels
LOOPS: dict[Any, bool] = {}  # and whether only other loops call them
buffer, ones, first_of = list, int.bit_count, itemgetter(0)

# Tables are flat, and a row is known by where it starts. These are the columns of
COST, POSITION, STOPS, MEMORY = range(4)  # a label: its ng-memory is followed by the cuts' states;
LENGTH, DELIVERED, PICKED, LAST, SERVED = range(2, 7)  # a path, after COST and POSITION; then its entries;
BEGIN, END, BUCKET, EARLIER, LEAST, RUN = range(6)  # a run of labels, which is RUN wide;
CHOSEN, NEEDED, SLACK, SPARE, OPEN = range(5)  # the search's frame: OPEN by node, then the letters left.


def zeros(size: int) -> Buffer:
    return [0] * size


def concatenate(tables: list[Buffer]) -> Buffer:
    return [*chain.from_iterable(tables)]


def lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def loop(function: T) -> T:
    LOOPS[function] = False
    return function


def inner(function: T) -> T:
    LOOPS[function] = True
    return function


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
    """Those from node i are numbered from first[i] to first[i + 1]."""

    first: Buffer
    head: Buffer
    cost: Buffer
    length: Buffer


class Graph(NamedTuple):
    """A label's position is twice its load, less its last stop's weight. A row of labels is `width` wide.

    The first `half` buckets hold exactly the positions up to the capacity. A set of nodes takes `words`.
    """

    arcs: Arcs
    cuts: Counters
    neighbours: Buffer
    weight: Buffer
    capacity: int
    counted: int
    most_stops: int
    words: int
    width: int
    shift: int
    offset: int
    half: int
    buckets: int
    alarm: Buffer


class Labels(NamedTuple):
    """A run holds labels of one node and bucket by rising cost, and the LEAST cost in it or EARLIER runs.

    `top` has each node's last run up to each bucket, or 0. `used` has the end of the rows and the last run.
    A node has `seen` the rows up to some end. `fresh` rows wait for a run, with their `costs` and `order`.
    """

    rows: Buffer
    runs: Buffer
    top: Buffer
    used: Buffer
    seen: Buffer
    fresh: Buffer
    costs: Buffer
    order: Buffer


class Paths(NamedTuple):
    """A row stands for the paths with its LAST stop, customers and entries. None beats either figure."""

    rows: Buffer
    width: int
    words: int


class RouteRules(NamedTuple):
    """`inside` says for each node which of the `watched` sets hold it. `label` is room for one."""

    most_stops: int
    least_stops: int
    least_delivered: int
    least_picked: int
    capacity: int
    room: int
    watched: int
    deliveries: Buffer
    pickups: Buffer
    inside: Buffer
    label: Buffer


class Alphabet(NamedTuple):
    """Letter k by rising cost has an `excess` over the first, a row `at`, a `size`, and bit k of a vector.

    For each word, `holding` has the letters that serve each node, and then those of each size.
    """

    letters: Paths
    words: int
    penalties: Buffer
    excess: Buffer
    at: Buffer
    size: Buffer
    holding: Buffer
    tally: Buffer


@inner
def heed(alarm: Buffer) -> None:
    """Another thread sets the alarm when the time is up."""
    if first_of(alarm):
        raise TimeoutError


@inner
def stored(cost: int) -> int:
    """Nothing bounds the number of a path's terms beforehand, so each sum is looked at before it grows."""
    if COMPILED and abs(cost) > SMALL:
        raise OverflowError
    return cost


@inner
def worth(prices: Buffer, word: int, bits: int) -> int:
    total = 0
    while bits:
        total += prices[word * WIDTH + lowest(bits)]
        bits &= bits - 1
    return total


@inner
def sort(keys: Buffer, items: Buffer, count: int, alarm: Buffer) -> None:
    """Shell's sort of the first `count` keys, each with its item."""
    gap = count
    while gap > 1:
        gap = (gap * 3 // 7) | 1
        for start in range(gap, count):
            if not start & 1023:
                heed(alarm)
            key, item, at = keys[start], items[start], start
            while at >= gap and keys[at - gap] > key:
                keys[at], items[at] = keys[at - gap], items[at - gap]
                at -= gap
            keys[at], items[at] = key, item


@loop
def cross(sets: Sets, ends: Buffer, charges: Buffer, alarm: Buffer) -> None:
    """Charge each edge for the sets that hold just one of its ends."""
    words, inside = sets.words, sets.inside
    for edge in range(len(charges)):
        if not edge & 1023:
            heed(alarm)
        i, j = ends[2 * edge] * words, ends[2 * edge + 1] * words
        for word in range(words):
            charges[edge] += worth(sets.charges, word, inside[i + word] ^ inside[j + word])


@inner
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


@inner
def top_run(g: Graph, labels: Labels, node: int, position: int) -> int:
    """The node's last run that may hold a label up to this position."""
    run: int = labels.top[node * g.buckets + ((position + g.offset) >> g.shift)] if position >= 0 else 0
    return run


@inner
def dominated(g: Graph, labels: Labels, new: int, run: int, since: int) -> bool:
    """Whether a label of this run or an earlier one, from row `since` on, is as good as the fresh one."""
    rows, runs, fresh, cuts, states = labels.rows, labels.runs, labels.fresh, g.cuts, MEMORY + g.words
    cost, position, stops = fresh[new + COST], fresh[new + POSITION], fresh[new + STOPS]
    while runs[run + END] > since and runs[run + LEAST] <= cost:
        at, end = runs[run + BEGIN], runs[run + END]
        while at < end and rows[at + COST] <= cost:
            column = MEMORY
            while column < states and not rows[at + column] & ~fresh[new + column]:
                column += 1
            if column == states and rows[at + POSITION] <= position and rows[at + STOPS] <= stops:
                lead, word = cost - rows[at + COST], 0
                while word < cuts.words and lead >= 0:
                    less = (fresh[new + states + word] | cuts.guard[word]) - rows[at + states + word]
                    lead -= worth(cuts.price, word, ~less & cuts.guard[word])
                    word += 1
                if lead >= 0:
                    return True
            at += g.width
        run = runs[run + EARLIER]
    return False


@inner
def join(g: Graph, labels: Labels, path: Buffer, at: int, j: int, position: int, cost: int, room: int) -> int:
    """The path arrives at j with this position and cost, and goes home by a label of j, driven backwards.

    Return the cost of some such route within the room, or more than the room if there is none.
    """
    rows, runs, position, left = labels.rows, labels.runs, 2 * g.capacity - position, room - cost
    run = labels.top[j * g.buckets + ((position + g.offset) >> g.shift)] if position >= 0 else 0
    while run and runs[run + LEAST] <= left:
        home, end = runs[run + BEGIN], runs[run + END]
        states, stops = MEMORY + g.words, g.most_stops - path[at + STOPS]
        while home < end and rows[home + COST] <= left:
            column = MEMORY
            while column < states and not path[at + column] & rows[home + column]:
                column += 1
            if column == states and rows[home + POSITION] <= position and rows[home + STOPS] <= stops:
                total: int = cost + rows[home + COST]
                while column < g.width and total <= room:
                    cuts, word, state = g.cuts, column - states, path[at + column] + rows[home + column]
                    total += worth(cuts.price, word, (state + cuts.bias[word]) & cuts.guard[word])
                    column += 1
                if total <= room:
                    return total
            home += g.width
        run = runs[run + EARLIER]
    return room + 1


@inner
def extend(g: Graph, labels: Labels, at: int, j: int, position: int, cost: int, new: int) -> None:
    """Write the fresh label that goes on to j, where it arrives with this position and cost."""
    rows, fresh, cuts, states = labels.rows, labels.fresh, g.cuts, MEMORY + g.words
    if new + g.width > len(fresh):
        raise BufferError
    for word in range(g.words):
        fresh[new + MEMORY + word] = rows[at + MEMORY + word] & g.neighbours[j * g.words + word]
    fresh[new + MEMORY + j // WIDTH] |= 1 << j % WIDTH
    if cuts.words:
        for word in range(cuts.words):
            fresh[new + states + word] = rows[at + states + word] & cuts.keep[j * cuts.words + word]
        cost += visit(cuts, j, fresh, new + states)
    fresh[new + COST] = stored(cost)
    fresh[new + POSITION], fresh[new + STOPS] = position, rows[at + STOPS] + g.counted


@inner
def gather(g: Graph, labels: Labels, j: int, bucket: int, bounded: bool, room: int) -> int:
    """Extend the labels that j has not seen into its bucket, and count those that no run dominates.

    If `bounded`, they must fit the room: beyond the half, together with some way home.
    """
    rows, runs, count = labels.rows, labels.runs, 0
    low = (bucket << g.shift) - g.offset
    high = min(low + (1 << g.shift) - 1, 2 * g.capacity - g.weight[j])
    beyond, home = bucket >= g.half, top_run(g, labels, j, 2 * g.capacity - max(0, low))
    if low > high or (beyond and not home):
        return 0
    most, seen = room - runs[home + LEAST] if beyond else room, labels.seen[j]
    memory, bit, top = MEMORY + j // WIDTH, 1 << j % WIDTH, top_run(g, labels, j, high)
    for arc in range(g.arcs.first[j], g.arcs.first[j + 1]):  # the arc from i to j costs the same
        i = g.arcs.head[arc]
        step = g.weight[i] + g.weight[j]
        run = top_run(g, labels, i, high - step)
        while runs[run + END] > seen and runs[run + BUCKET] >= (low - step + g.offset) >> g.shift:
            for at in range(runs[run + BEGIN], runs[run + END], g.width):
                position, cost = rows[at + POSITION] + step, rows[at + COST] + g.arcs.cost[arc]
                if bounded and cost > most:
                    break
                if not low <= position <= high or rows[at + memory] & bit or rows[at + STOPS] >= g.most_stops:
                    continue
                heed(g.alarm)
                if beyond and join(g, labels, rows, at, j, position, cost, room) > room:
                    continue
                new = count * g.width
                extend(g, labels, at, j, position, cost, new)
                if not dominated(g, labels, new, top, 0):
                    labels.costs[count], labels.order[count] = labels.fresh[new + COST], new
                    count += 1
            run = runs[run + EARLIER]
    return count


@inner
def add_run(g: Graph, labels: Labels, j: int, bucket: int, count: int) -> None:
    """Make a run of the fresh labels, the cheapest first, without those that the run dominates."""
    rows, runs, end, run = labels.rows, labels.runs, labels.used[0], labels.used[1] + RUN
    if end + count * g.width > len(rows) or run + RUN > len(runs):
        raise BufferError
    sort(labels.costs, labels.order, count, g.alarm)
    earlier = labels.top[j * g.buckets + bucket]
    runs[run + BEGIN], runs[run + END], runs[run + BUCKET], runs[run + EARLIER] = end, end, bucket, earlier
    runs[run + LEAST] = min(labels.costs[0], runs[earlier + LEAST]) if earlier else labels.costs[0]
    for k in range(count):
        heed(g.alarm)
        if not dominated(g, labels, labels.order[k], run, runs[run + BEGIN]):
            for column in range(g.width):
                rows[end + column] = labels.fresh[labels.order[k] + column]
            end = runs[run + END] = end + g.width
    for later in range(bucket, g.buckets):
        labels.top[j * g.buckets + later] = run
    labels.used[0], labels.used[1] = end, run


@loop
def grow(g: Graph, labels: Labels, first: int, stop: int, bounded: bool, room: int) -> None:
    """Fill these buckets in turn. A light stop leads into the same bucket, so go round until none is new."""
    if first == 0:  # the empty path is a run of one label, all of whose figures are 0
        labels.used[0], labels.used[1], labels.runs[RUN + END] = g.width, RUN, g.width
        for bucket in range(g.buckets):
            labels.top[bucket] = RUN
    for bucket in range(first, stop):
        before = 0
        for j in range(len(g.weight)):
            labels.seen[j] = 0
        while before < labels.used[0]:
            before = labels.used[0]
            for j in range(1, len(g.weight)):
                heed(g.alarm)
                count = gather(g, labels, j, bucket, bounded, room)
                labels.seen[j] = labels.used[0]
                if count:
                    add_run(g, labels, j, bucket, count)


@inner
def route_over(g: Graph, labels: Labels, i: int, arc: int, start: int, room: int) -> int:
    """As `join`, for any label of i that arrives over the arc with a position of `start` or more."""
    rows, runs, j = labels.rows, labels.runs, g.arcs.head[arc]
    step = g.weight[i] + g.weight[j]
    run = top_run(g, labels, i, 2 * g.capacity - step)
    while run and runs[run + BUCKET] >= (start - step + g.offset) >> g.shift:
        low = max(start, (runs[run + BUCKET] << g.shift) - g.offset + step)
        home = top_run(g, labels, j, 2 * g.capacity - low)
        for at in range(runs[run + BEGIN], runs[run + END], g.width):
            position, cost = rows[at + POSITION] + step, rows[at + COST] + g.arcs.cost[arc]
            if not home or cost + runs[home + LEAST] > room:
                break
            heed(g.alarm)
            cost = join(g, labels, rows, at, j, position, cost, room) if position >= start else room + 1
            if cost <= room:
                return cost
        run = runs[run + EARLIER]
    return room + 1


@loop
def least_route(g: Graph, labels: Labels, most: int) -> int:
    """The least cost of a route, if it is at most `most`. Each passes the half over an arc, or gets home."""
    for i in range(len(g.weight)):
        for arc in range(g.arcs.first[i], g.arcs.first[i + 1]):
            start = g.capacity + 1 if g.arcs.head[arc] else 0
            while True:
                cost = route_over(g, labels, i, arc, start, most)
                if cost > most:
                    break
                most = stored(cost - 1)
    return most + 1


@loop
def mark_driven(g: Graph, labels: Labels, room: int, driven: Buffer) -> None:
    """Mark each edge of a route that fits the room, as the arc from its greater node."""
    for i in range(len(g.weight)):
        for arc in range(g.arcs.first[i], g.arcs.first[i + 1]):
            driven[arc] = g.arcs.head[arc] < i and route_over(g, labels, i, arc, 0, room) <= room


# ---- Enumeration and reduced-cost fixing


@inner
def merge(rows: Buffer, slots: Buffer, width: int, new: int) -> int:
    """Merge the last row, `new`, into an earlier one that has the same key. Return where the rows end."""
    slot, column = rows[new + LAST] * 1_000_003, SERVED
    while column < width:
        slot, column = (slot ^ rows[new + column]) % 1_000_000_007 * 618_033_989 >> 20, column + 1
    while True:
        slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            slots[slot] = new + width
            return new + width
        at, column = slots[slot] - width, LAST
        while column < width and rows[at + column] == rows[new + column]:
            column += 1
        if column == width:
            if rows[new + COST] < rows[at + COST]:
                rows[at + COST] = rows[new + COST]
            if rows[new + LENGTH] < rows[at + LENGTH]:
                rows[at + LENGTH] = rows[new + LENGTH]
            return new


@inner
def as_label(g: Graph, paths: Buffer, at: int, label: Buffer) -> None:
    """Write down the memory and the states of a path that never forgets."""
    for column in range(MEMORY + g.words, g.width):
        label[column] = 0
    for word in range(g.words):
        served = label[MEMORY + word] = paths[at + SERVED + word]
        while served and g.cuts.words:
            visit(g.cuts, word * WIDTH + lowest(served), label, MEMORY + g.words)
            served &= served - 1


@loop
def lengthen(
    g: Graph, labels: Labels, rules: RouteRules, stops: int, layer: Paths, rows: Buffer, slots: Buffer
) -> int:
    """Give each path of so many stops one more, or the depot, and return where the new rows end."""
    (paths, width, words), label, room, new = layer, rules.label, rules.room, 0
    (first, heads, costs, lengths), cuts, weight, label[STOPS] = g.arcs, g.cuts, g.weight, stops
    deliveries, pickups, capacity, watched = rules.deliveries, rules.pickups, rules.capacity, rules.watched
    cut_words, key, sets = range(cuts.words), range(SERVED, width), range(watched)
    for at in range(0, len(paths), width):
        i, delivered, picked = paths[at + LAST], paths[at + DELIVERED], paths[at + PICKED]
        if stops and i == 0:
            continue
        heed(g.alarm)
        as_label(g, paths, at, label)
        full = delivered >= rules.least_delivered and picked >= rules.least_picked
        for arc in range(first[i], first[i + 1]):
            j = heads[arc]
            if label[MEMORY + j // WIDTH] >> j % WIDTH & 1:
                continue
            if delivered + deliveries[j] > capacity or picked + pickups[j] > capacity:
                continue
            if not (stops < rules.most_stops if j else full and stops >= rules.least_stops):
                continue
            position, cost = paths[at + POSITION] + weight[i] + weight[j], paths[at + COST] + costs[arc]
            if (join(g, labels, label, 0, j, position, cost, room) if j else cost) > room:
                continue
            if new + width > len(rows):
                raise BufferError
            for k in cut_words:
                state = label[MEMORY + words + k] + cuts.gain[j * cuts.words + k]
                cost += worth(cuts.price, k, (state + cuts.bias[k]) & cuts.guard[k])
            rows[new + COST], rows[new + LENGTH] = stored(cost), paths[at + LENGTH] + lengths[arc]
            rows[new + DELIVERED], rows[new + PICKED] = delivered + deliveries[j], picked + pickups[j]
            rows[new + POSITION], rows[new + LAST] = position, j
            for column in key:
                rows[new + column] = paths[at + column]
            rows[new + SERVED + j // WIDTH] |= (j > 0) << j % WIDTH
            for k in sets:
                enters = rules.inside[j * watched + k] > rules.inside[i * watched + k]
                rows[new + SERVED + words + k] += enters
            new = merge(rows, slots, width, new)
    return new


@loop
def select(paths: Paths, column: int, most: int, rows: Buffer) -> int:
    """Copy the rows that have at most so much in the column, and return where they end."""
    new = 0
    for at in range(0, len(paths.rows), paths.width):
        if paths.rows[at + column] <= most:
            for k in range(paths.width):
                rows[new + k] = paths.rows[at + k]
            new += paths.width
    return new


@loop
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
        earned, paid = ends[0], 0
        for k in range(len(scratch)):  # the sets touched, then the cuts' states
            scratch[k] = 0
        for word in range(letters.words):
            served = rows[at + SERVED + word]
            while served:
                i, served = word * WIDTH + lowest(served), served & (served - 1)
                earned += ends[i]
                paid += visit(cuts, i, scratch, touched.words) if cuts.words else 0
                for k in set_words:
                    scratch[k] |= touched.inside[i * touched.words + k]
        for k in set_words:
            earned += worth(touched.charges, k, scratch[k])
        for k in range(len(entered)):
            earned += entered[k] * rows[at + SERVED + letters.words + k]
        rows[at + COST] = stored(scale * rows[at + LENGTH] - 2 * earned + paid)
        least = min(least, rows[at + COST]) if at else rows[at + COST]
    return least


# ---- The search


@loop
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


@inner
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


@inner
def choose(a: Alphabet, frames: Buffer, at: int, missing: int) -> int:
    """The customer to decide next, or 0 if no word is left. Any would do: it is in one letter or none."""
    n, open_ = len(a.tally), 0
    slack = narrow(a, frames, at + OPEN + n, missing, frames[at + SLACK])
    if slack < 0:
        return 0
    for i in range(n):
        if frames[at + OPEN + i] and not a.tally[i]:
            slack -= a.penalties[i]
            frames[at + SLACK] -= a.penalties[i]
            frames[at + OPEN + i] = 0
        open_ += frames[at + OPEN + i]
    if slack < 0 or open_ < frames[at + NEEDED]:
        return 0
    forced = free = 0
    for i in range(n):
        if frames[at + OPEN + i]:
            if open_ == frames[at + NEEDED] or a.penalties[i] > slack:
                forced = forced if forced and a.tally[forced] <= a.tally[i] else i
            else:
                free = free if free and a.penalties[free] >= a.penalties[i] else i
    return forced if forced else free


@loop
def find_word(a: Alphabet, frames: Buffer, fewest: int, most: int, alarm: Buffer) -> bool:
    """Whether some word is no longer than the first frame can spare. Frame d has taken d letters."""
    n, depth, word = len(a.tally), 0, 0
    left, width = OPEN + n, OPEN + n + a.words
    for k in range(len(a.at)):
        frames[left + k // WIDTH] |= 1 << k % WIDTH
    while depth >= 0:
        heed(alarm)
        at, new, word = depth * width, (depth + 1) * width, 0
        while word < a.words and not frames[at + left + word] & a.holding[2 * n * word + frames[at + CHOSEN]]:
            word += 1
        if word == a.words:  # no letter that is left serves the chosen customer, so choose another
            for word in range(a.words if depth + 1 == most else 0):
                frames[at + left + word] &= a.holding[2 * n * word + n + frames[at + NEEDED]]
            frames[at + CHOSEN] = choose(a, frames, at, max(1, fewest - depth))
            depth -= not frames[at + CHOSEN]
            continue
        k = word * WIDTH + lowest(frames[at + left + word] & a.holding[2 * n * word + frames[at + CHOSEN]])
        frames[at + left + word] ^= 1 << k % WIDTH
        needed, spare = frames[at + NEEDED] - a.size[k], frames[at + SPARE] - a.letters.rows[a.at[k] + LENGTH]
        if needed < max(0, fewest - depth - 1) or spare < 0:
            continue
        if needed == 0:
            return True
        for column in range(OPEN, width):
            frames[new + column] = frames[at + column]
        frames[new + CHOSEN], frames[new + NEEDED], frames[new + SPARE] = 0, needed, spare
        frames[new + SLACK], depth = frames[at + SLACK] - a.excess[k], depth + 1
        for part in range(a.letters.words):
            served = a.letters.rows[a.at[k] + SERVED + part]
            while served:
                i, served = part * WIDTH + lowest(served), served & (served - 1)
                frames[new + OPEN + i] = 0
                for word in range(a.words):
                    frames[new + left + word] &= ~a.holding[2 * n * word + i]
    return False


# ==== Running

PLAIN_WORK = 100_000  # in nodes squared times steps: less is seldom worth the time that numba takes to start


def with_names(wrap: Callable[[Any, bool], Any], **names: Any) -> Any:
    """A copy of the loops, in which some names of this file mean something else."""
    space = globals() | names
    for function, is_inner in LOOPS.items():
        space[function.__name__] = wrap(FunctionType(function.__code__, space), is_inner)
    return SimpleNamespace(**space)


PLAIN = with_names(lambda function, _: function)


@cache
def compiled() -> Any:
    """The loops as numba compiles them, over words of 63 bits. It caches them wherever it can write."""
    import numba
    import numpy

    def instruction(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(context, builder, signature.args[0], arguments[0])

        return numba.extending.intrinsic(lambda _, value: (numba.int64(value), generate))

    def read_anew(context: Any, builder: Any, kind: Any, table: Any) -> Any:
        """An atomic read, since the compiler would lift any other out of its loop."""
        return builder.load_atomic(context.make_array(kind)(context, builder, table).data, "monotonic", 8)

    def jit(function: Any, is_inner: bool) -> Any:
        options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
        if is_inner:
            return numba.njit(forceinline=True, no_cpython_wrapper=True, **options)(function)
        with suppress(RuntimeError):
            return numba.njit(cache=True, nogil=True, **options)(function)
        return numba.njit(nogil=True, **options)(function)

    # The cache names this module and its classes, and must do so alike however the file is run.
    alias = "ctvrp_certificate_checker"
    sys.modules[alias] = sys.modules[__name__]
    for table in (Sets, Counters, Arcs, Graph, Labels, Paths, RouteRules, Alphabet):
        table.__module__ = alias
    return with_names(
        jit,
        __name__=alias,
        COMPILED=True,
        WIDTH=63,
        BUCKET_BITS=5,
        FIRST_WORDS=1 << 24,
        buffer=lambda numbers: numpy.array(numbers, numpy.int64),
        zeros=lambda size: numpy.zeros(size, numpy.int64),
        concatenate=numpy.concatenate,
        lowest=instruction(lambda c, builder, _, x: builder.cttz(x, c.get_constant(numba.boolean, False))),
        ones=instruction(lambda c, builder, _, x: builder.ctpop(x)),
        first_of=instruction(read_anew),
    )


def run(document: Any, loops: Any, deadline: Any) -> None:
    """Check in a thread, so that this one is free to notice the deadline, or Ctrl-C."""
    checker = Checker(document, loops)
    pool = ThreadPoolExecutor(1)
    try:
        pool.submit(checker.run).result(min(deadline - time.monotonic(), 1 << 22))
    finally:
        checker.alarm[0] = 1
        pool.shutdown(wait=False)  # the thread stops at once, unless numba is busy compiling in it
    if not time.monotonic() < deadline:
        raise TimeoutError


def run_quickest(document: Any, deadline: Any) -> None:
    """Plain Python has two seconds for what looks small, and all the time for what cannot be compiled."""
    steps = [step["do"] for branch in document["branches"] for step in branch["steps"]]
    if find_spec("numba"):
        if len(document["problem"]["distances"]) ** 2 * (len(steps) + 9 * steps.count("paths")) < PLAIN_WORK:
            with suppress(TimeoutError):
                return run(document, PLAIN, min(deadline, time.monotonic() + 2))
        if time.monotonic() < deadline:
            with suppress(ImportError, OverflowError):
                return run(document, compiled(), deadline)
    return run(document, PLAIN, deadline)


def check(document: Any, seconds: float, loops: Any = None) -> tuple[str, str]:
    """The verdict on a document that `load` returned, and a sentence on it."""
    deadline = time.monotonic() + seconds
    try:
        run(document, loops, deadline) if loops else run_quickest(document, deadline)
    except Rejected as error:
        return "rejected", str(error)
    except TimeoutError:
        return "undecided", "the time ran out"
    except MemoryError:
        return "undecided", "it needs too much memory"
    claim, decimals = document["claim"], document["problem"]["decimals"]
    if claim["proves"] == "infeasible":
        return "verified", "the problem has no plan"
    if claim["proves"] == "optimal":
        return "verified", f"the plan is optimal, at cost {show(claim['cost'], decimals)}"
    return "verified", f"no plan costs less than {show(claim['bound'], decimals)}"


def show(number: int, decimals: int) -> str:
    whole, part = divmod(abs(number), 10**decimals)
    return "-" * (number < 0) + (f"{whole}.{part:0{decimals}}" if decimals else str(whole))


def describe(problem: Any) -> str:
    """The name is only the author's word. The SHA-256 covers all that decides the optimum."""
    loads = (*(tuple(problem[kind]) for kind in ("deliveries", "pickups")), problem["capacity"])
    figures = (*loads, problem["load_decimals"]), *problem["routes"], problem["n0"], problem["decimals"]
    digest = hashlib.sha256("".join(map(repr, [figures, *problem["distances"]])).encode()).hexdigest()
    routes = " to ".join(map(str, sorted(set(problem["routes"]))))
    capacity = show(problem["capacity"], problem["load_decimals"])
    return (
        f"The problem, which the file calls {problem['name'][:80]!a}: {len(problem['distances'])} nodes, "
        f"n0 {problem['n0']}, routes {routes}, capacity {capacity}\n"
        f"SHA-256 {digest}"
    )


def main(arguments: list[str]) -> int:
    if len(arguments) not in (1, 2) or not all(text.isdecimal() and len(text) < 9 for text in arguments[1:]):
        print("usage: python checker.py FILE [SECONDS]", file=sys.stderr)
        return EXIT_CODES["malformed"]
    try:
        document = load(arguments[0])
    except (Malformed, OSError) as error:
        print(f"{arguments[0]} cannot be read as a certificate: {error}.", file=sys.stderr)
        return EXIT_CODES["malformed"]
    print(describe(document["problem"]))
    verdict, reason = check(document, int(arguments[1]) if arguments[1:] else 60)
    print(f"{verdict}: {reason}")
    return EXIT_CODES[verdict]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
