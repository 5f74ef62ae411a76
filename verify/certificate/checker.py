"""Checks a ctvrp certificate, with integers and the standard library alone.

    python checker.py FILE [SECONDS]

docs/certificates.md specifies the format and proves the rules. All of them serve one argument. Suppose
that some plan costs at most `limit`, the most that the claim rules out, and call it the rival. It lies
in one child of every branching. No step discards an edge or a route of the rival, and none closes its
branch. So if every branch is closed, there is no rival.

The file calls duals "prices", a branching a "split", route enumeration "list" and reduced-cost fixing
"thin". A set of nodes is an integer with bit i set for node i. Node 0 is the depot.
"""

import hashlib
import heapq
import json
import math
import sys
import time
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

FORMAT, VERSION = "ctvrp-certificate", 1
MAX_BYTES, MAX_NODES, MAX_DIGITS = 50_000_000, 256, 60
MAX_STATES, MAX_DEPTH = 5_000_000, 1000
DENOMINATOR = 256
EXIT_CODES = {"verified": 0, "rejected": 1, "malformed": 2, "undecided": 3}


class Malformed(Exception):
    """The file is no certificate of this version."""


class Rejected(Exception):
    """The file does not prove its claim."""


class Undecided(Exception):
    """The check ran out of time or room."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


# ---- The file. In a shape, a list holds any number of its one item, and a tuple gives alternatives.

CUT = {"kind": ("connect", "deliveries", "pickups", "pairs"), "set": [int], "counted": [int], "price": int}
DUALS = {"scale": int, "nodes": [int], "decisions": [int], "cuts": [CUT]}
PATHS = {"clip": bool, "load": ("deliveries", "pickups", "stops"), "count": bool, "neighbours": [[int]]}
STEP = ({"do": ("edges", "thin"), **DUALS}, {"do": "paths", **DUALS, **PATHS}, {"do": ("list", "search")})
LOADS = {"deliveries": [int], "pickups": [int], "capacity": int, "load_decimals": int}
SHAPE = {
    "format": FORMAT,
    "version": int,
    "problem": {"name": str, "distances": [[int]], "decimals": int, "n0": int, "routes": [int], **LOADS},
    "claim": {"proves": ("optimal", "infeasible", "bound"), "cost": (int, None), "bound": (int, None)},
    "plan": [[int]],
    "branches": [{"steps": [STEP], "split": (None, {"set": ([int], None), "count": int})}],
}


def fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, tuple):
        return any(fits(value, option) for option in shape)
    if isinstance(shape, list):
        return type(value) is list and all(fits(item, shape[0]) for item in value)
    if isinstance(shape, dict):
        same_keys = type(value) is dict and value.keys() == shape.keys()
        return same_keys and all(fits(value[key], shape[key]) for key in shape)
    return type(value) is shape if isinstance(shape, type) else bool(value == shape)


def load(path: str) -> Any:
    """The document in a file, once it has the shape of a certificate and holds a problem."""

    def integer(text: str) -> int:
        if not text.lstrip("-").isdigit() or len(text) > MAX_DIGITS:
            raise Malformed(f"{text[:20]} is not an integer of at most {MAX_DIGITS} characters")
        return int(text)

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise Malformed("an object holds a key twice")
        return dict(pairs)

    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Malformed(f"it is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    try:
        numbers: Any = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), integer)
        document = json.loads(data, object_pairs_hook=record, **numbers)
    except ValueError as error:
        raise Malformed(f"it is not JSON, or it is cut off ({error})") from None
    except (RecursionError, MemoryError):
        raise Malformed("it is nested too deeply, or too large for the memory") from None
    if type(document) is not dict or document.get("format") != FORMAT:
        raise Malformed(f'its "format" is not "{FORMAT}"')
    if document.get("version") != VERSION:
        raise Malformed(f'its "version" is not {VERSION}, the one that this checker reads')
    for key in sorted(SHAPE.keys() | document.keys()):
        if key not in SHAPE or key not in document or not fits(document[key], SHAPE[key]):
            raise Malformed(f"its part {key[:20]!a} is missing, unknown or of the wrong shape")
    problem = document["problem"]
    rows, loads, routes = problem["distances"], [problem["deliveries"], problem["pickups"]], problem["routes"]
    if not 2 <= problem["n0"] <= len(rows) <= MAX_NODES:
        raise Malformed(f"its problem does not have 2 <= n0 <= nodes <= {MAX_NODES}")
    if any(len(row) != i for i, row in enumerate(rows)) or any(len(x) != len(rows) or x[0] for x in loads):
        raise Malformed("its problem lacks a triangle of distances, or loads by node with 0 for the depot")
    if any(number < 0 for row in [*rows, *loads, [problem["capacity"]]] for number in row):
        raise Malformed("its problem holds a negative number")
    if len(routes) != 2 or not 1 <= routes[0] <= routes[1]:
        raise Malformed('its problem\'s "routes" are not a least and a greatest number, from 1 up')
    if not all(0 <= problem[key] <= MAX_DIGITS for key in ("decimals", "load_decimals")):
        raise Malformed(f"its problem's decimals are not between 0 and {MAX_DIGITS}")
    return document


def members(nodes: int) -> Iterator[int]:
    """The positions of the bits that are set, the lowest first."""
    while nodes:
        yield (nodes & -nodes).bit_length() - 1
        nodes &= nodes - 1


class Decision(NamedTuple):
    """The plan's tally on `inside` is at most `number`, or else `above` it."""

    inside: int
    number: int
    above: bool
    tally: str


class Row(NamedTuple):
    """Each entry into `inside`, touch of it or pair in it takes 2 * `charge` off a route's reduced cost."""

    inside: int
    charge: int
    tally: str


class Duals(NamedTuple):
    """The rival's reduced costs, and the `penalties` of the customers left out, sum to at most `room`."""

    scale: int
    ends: list[int]
    rows: list[Row]
    penalties: list[int]
    room: int


class Letter(NamedTuple):
    """Routes through `served` that enter each watched set equally often. None beats either figure."""

    reduced: int
    length: int
    served: int
    entries: tuple[int, ...]


class Labelling(NamedTuple):
    """home(j, load, avoid) bounds the cost from j to the depot. A route of the rival fits in `room`."""

    arcs: list[list[int]]
    weight: list[int]
    neighbours: list[int]
    home: Callable[[int, int, int], int | None]
    room: int


@dataclass
class Branch:
    """What holds for a rival in this branch: it has `fleet` routes, on `edges`, and among `letters`."""

    fleet: range
    edges: list[int]
    decisions: tuple[Decision, ...] = ()
    duals: Duals | None = None
    labelling: Labelling | None = None
    letters: list[Letter] | None = None

    @property
    def watched(self) -> list[int]:
        """The sets that must be entered often. A route's order matters for them."""
        return [d.inside for d in self.decisions if d.above and d.tally == "entries"]


class Checker:
    """`run` returns only if the claim is true. Each step's method says whether it closed the branch."""

    def __init__(self, document: Any, seconds: float) -> None:
        self.document, self.deadline = document, time.monotonic() + seconds
        problem = document["problem"]
        rows = problem["distances"]
        n = self.n = len(rows)
        self.distance = [[*rows[i], 0, *(rows[j][i] for j in range(i + 1, n))] for i in range(n)]
        self.serve: int = problem["n0"] - 1
        self.capacity: int = problem["capacity"]
        self.loads: dict[str, list[int]] = {kind: problem[kind] for kind in ("deliveries", "pickups")}
        self.customers = [i for i in range(1, n) if all(x[i] <= self.capacity for x in self.loads.values())]
        # lightest[kind][k] is the least load of k customers.
        self.lightest = {
            kind: [0, *accumulate(sorted(x[i] for i in self.customers))] for kind, x in self.loads.items()
        }
        self.limit = 0

    def go_on(self, states: int = 0) -> None:
        if states > MAX_STATES or not time.monotonic() < self.deadline:
            raise Undecided("it needs too much memory" if states > MAX_STATES else "the time ran out")

    def as_set(self, nodes: list[int]) -> int:
        require(set(nodes) <= set(self.customers), "a set holds a node that is no customer, or too heavy")
        return sum(1 << node for node in set(nodes))

    # ---- The claim and the tree

    def run(self) -> None:
        claim, plan = self.document["claim"], self.document["plan"]
        fewest, most = self.document["problem"]["routes"]
        proves, bound = claim["proves"], claim["bound"]
        cost = self.plan_cost(plan, range(fewest, most + 1)) if plan else None
        require(claim["cost"] == cost, "the stated cost is not that of the plan")
        require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
        require(proves != "optimal" or bound == cost, "the bound of an optimum must be its plan's cost")
        nodes, most = [0, *self.customers], min(most, self.serve)
        lengths = [self.distance[i][j] for i in nodes for j in nodes]
        step = math.gcd(*lengths) or 1
        self.limit = (self.serve + most) * max(lengths) if bound is None else (bound - 1) // step * step

        root = None
        if len(self.customers) >= self.serve and self.limit >= 0:
            heaviest = max(totals[self.serve] for totals in self.lightest.values())
            fewest = max(fewest, -(-heaviest // self.capacity) if heaviest else 1)
            edges = [sum(1 << j for j in nodes if j != i) if i in nodes else 0 for i in range(self.n)]
            root = Branch(range(fewest, most + 1), edges)
        waiting = [root]  # None stands for a branch that is closed already
        for number, entry in enumerate(self.document["branches"]):
            self.go_on(len(waiting) * MAX_STATES // MAX_DEPTH)
            require(waiting, "there are more branches than the splits call for")
            branch = waiting.pop()
            if branch and (not branch.fleet or any(self.take(branch, step) for step in entry["steps"])):
                branch = None
            if entry["split"] is None:
                require(branch is None, f"the steps of branch {number} leave room for a cheaper plan")
            else:
                waiting += self.children(branch, entry["split"])[::-1] if branch else [None, None]
        require(not waiting, "a branch is missing")
        self.go_on()

    def plan_cost(self, plan: list[list[int]], fleet: range) -> int:
        stops = [node for route in plan for node in route]
        require(len(plan) in fleet and all(plan), "the plan has the wrong number of routes, or an empty one")
        require(self.as_set(stops).bit_count() == len(stops), "the plan serves a customer twice")
        require(len(stops) == self.serve, "the plan serves the wrong number of customers")
        heaviest = max(sum(x[node] for node in route) for route in plan for x in self.loads.values())
        require(heaviest <= self.capacity, "the plan overloads a vehicle")
        return sum(self.distance[i][j] for route in plan for i, j in pairwise([0, *route, 0]))

    def children(self, branch: Branch, branching: Any) -> list[Branch]:
        """At most `count` routes, or entries into a set (once enumerated: routes that touch it); and more."""
        count, low, high, fleet = branching["count"], replace(branch), replace(branch), branch.fleet
        if branching["set"] is None:
            low.fleet = range(fleet.start, min(fleet.stop, count + 1))
            high.fleet = range(max(fleet.start, count + 1), fleet.stop)
            return [low, high]
        self.go_on(len(branch.decisions) * MAX_STATES // MAX_DEPTH)
        inside, tally = self.as_set(branching["set"]), "entries" if branch.letters is None else "touches"
        low.decisions += (Decision(inside, count, False, tally),)
        high.decisions += (Decision(inside, count, True, tally),)
        if count == 0:
            low.edges = [0 if inside >> i & 1 else row & ~inside for i, row in enumerate(low.edges)]
        if count + 1 == inside.bit_count():
            high.edges = [row & ~inside if inside >> i & 1 else row for i, row in enumerate(high.edges)]
        return [low, high]

    def take(self, branch: Branch, step: Any) -> bool:
        self.go_on()
        action, pooled = step["do"], branch.letters is not None
        require(pooled == (action in ("thin", "search")), f'"{action}" stands on the wrong side of "list"')
        require(action == "edges" or len(branch.fleet) == 1, f'"{action}" needs a fixed number of routes')
        before = {"edges": self.edges, "paths": self.paths, "list": self.enumerate_routes}
        after = {"thin": self.fix_by_reduced_cost, "search": self.search}
        return (before | after)[action](branch, step)

    # ---- Duals

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """Add up the rows, each of which reads 2 * factor * tally + 2 * sum(weights of served) >= bound."""
        scale, nodes, decided = step["scale"], step["nodes"], step["decisions"]
        require(scale > 0, "a scale is not positive")
        require(len(nodes) == self.n and len(decided) == len(branch.decisions), "a price is missing or spare")
        require(min([0, *decided, *(cut["price"] for cut in step["cuts"])]) == 0, "a row's price is negative")
        cheapest = sorted(nodes[i] for i in self.customers)[: self.serve]
        base = 2 * sum(cheapest) + 2 * min(nodes[0] * branch.fleet[0], nodes[0] * branch.fleet[-1])
        ends, rows = list(nodes), []
        for (inside, count, above, tally), dual in zip(branch.decisions, decided, strict=True):
            rows.append(Row(inside, dual if above else -dual, tally if above else "touches"))
            base += 2 * dual * (count + 1 if above else -count)
        for cut in step["cuts"]:
            self.go_on()
            kind, inside, dual = cut["kind"], self.as_set(cut["set"]), cut["price"]
            counted = self.as_set(cut["counted"])
            require(not counted & ~inside, "a cut counts a customer outside its set")
            if kind == "pairs":
                require(branch.letters is not None, 'a "pairs" cut comes before the listing')
                factor, weights, bound = -1, {}, -2 * (inside.bit_count() // 2)
            elif kind == "connect":
                require(counted.bit_count() == 1, 'a "connect" cut must count one customer')
                factor, weights, bound = 1, dict.fromkeys(members(counted), -1), 0
            else:
                load = {i: self.loads[kind][i] for i in members(counted)}
                require(sum(load.values()) > 0, "a capacity cut counts no load")
                needed = -(-sum(load.values()) // self.capacity)
                rest = sum(load.values()) - (needed - 1) * self.capacity
                weights = {i: -DENOMINATOR * min(amount, rest) // rest for i, amount in load.items()}
                factor, bound = DENOMINATOR, 2 * (DENOMINATOR * needed + sum(weights.values()))
            rows.append(Row(inside, dual * factor, "pairs" if kind == "pairs" else "touches"))
            base += dual * bound
            for i, weight in weights.items():
                ends[i] += dual * weight
        penalties = [2 * max(0, cheapest[-1] - dual) for dual in nodes]
        return Duals(scale, ends, [row for row in rows if row.charge], penalties, scale * self.limit - base)

    def arc_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[list[list[int]], Duals]:
        """Before the enumeration every row tallies entries, and each entry crosses the set's border twice."""
        duals = self.read_duals(branch, step)
        arcs, room = [[0] * self.n for _ in range(self.n)], duals.room
        for i in range(self.n):
            for j in members(branch.edges[i] & ((1 << i) - 1)):
                self.go_on()
                pair = 1 << i | 1 << j
                cost = duals.scale * self.distance[i][j] - duals.ends[i] - duals.ends[j]
                cost -= sum(charge for inside, charge, _ in duals.rows if 0 < inside & pair < pair)
                if clip and cost < 0:  # as if the rival drove the edge as often as a plan can
                    room, cost = room - cost * (2 if j == 0 else 1), 0
                arcs[i][j] = arcs[j][i] = cost
        return arcs, duals._replace(room=room)

    def route_limits(self, routes: int) -> tuple[range, list[int]]:
        """One route's possible numbers of stops, and its least loads, given what the others can take."""
        fitting = (bisect_right(totals, self.capacity) - 1 for totals in self.lightest.values())
        most = min(self.serve - routes + 1, *fitting)
        least = [totals[self.serve] - (routes - 1) * self.capacity for totals in self.lightest.values()]
        return range(self.serve - (routes - 1) * most, most + 1), least

    # ---- The steps

    def edges(self, branch: Branch, step: Any) -> bool:
        """No clipped edge is negative, so one that exceeds the room is not the rival's."""
        arcs, duals = self.arc_costs(branch, step, clip=True)
        rows = zip(arcs, branch.edges, strict=True)
        branch.edges = [sum(1 << j for j in members(row) if cost[j] <= duals.room) for cost, row in rows]
        return duals.room < 0

    def paths(self, branch: Branch, step: Any) -> bool:
        """Bound the reduced cost of a route by ng-paths, and eliminate the arcs on none that fits."""
        arcs, duals = self.arc_costs(branch, step, step["clip"])
        require(len(step["neighbours"]) == self.n, "a node has no list of neighbours")
        neighbours = [self.as_set(nodes) for nodes in step["neighbours"]]
        routes, most_stops = branch.fleet[0], self.route_limits(branch.fleet[0])[0].stop - 1
        weight = self.loads.get(step["load"], [1] * self.n)
        capacity = most_stops if step["load"] == "stops" else self.capacity
        onward = [list(members(row & ~1)) for row in branch.edges]

        # A label is a path from the depot. Labels come by rising load, so an earlier one is never heavier.
        heap = [(0, 0, 0, 0, 0)]
        labels: list[tuple[int, int, int, int]] = []
        best: list[dict[tuple[int, int], int]] = [{} for _ in range(self.n)]
        stairs: list[dict[int, tuple[list[int], list[int]]]] = [{} for _ in range(self.n)]
        while heap:
            self.go_on(len(heap) + len(labels))
            load, stops, cost, node, memory = heapq.heappop(heap)
            if any(c <= cost and s <= stops and not m & ~memory for (m, s), c in best[node].items()):
                continue
            best[node][memory, stops] = cost
            labels.append((load, cost, node, memory))
            loads, costs = stairs[node].setdefault(memory, ([], []))
            loads.append(load)
            costs.append(min([cost, *costs[-1:]]))
            stops += step["count"]
            for j in onward[node] if stops <= most_stops else ():
                costlier = cost + arcs[node][j]
                if load + weight[j] > capacity or memory >> j & 1 or (step["clip"] and costlier > duals.room):
                    continue
                carried = (memory | 1 << node) & neighbours[j]
                if costlier < best[j].get((carried, stops), costlier + 1):
                    heapq.heappush(heap, (load + weight[j], stops, costlier, j, carried))

        ends = [cost + arcs[node][0] for _, cost, node, _ in labels if branch.edges[0] >> node & 1]
        if not ends or routes * min(ends) > duals.room:
            return True

        @lru_cache(1 << 20)
        def home(j: int, load: int, avoid: int) -> int | None:
            """A label, driven backwards, is a way home. `load` is on board before j."""
            open_ = (stair for memory, stair in stairs[j].items() if not memory & avoid)
            found = (costs[k - 1] for loads, costs in open_ if (k := bisect_right(loads, capacity - load)))
            return min(found, default=None)

        room, driven = duals.room - (routes - 1) * min(ends), [0] * self.n
        for load, cost, node, memory in labels:
            self.go_on()
            for j in members(branch.edges[node] & ~(driven[node] | memory | 1)):
                rest = home(j, load, (memory | 1 << node) & neighbours[j])
                if rest is not None and cost + arcs[node][j] + rest <= room:
                    driven[node] |= 1 << j
        for j in members(driven[0]):
            driven[j] |= 1
        branch.edges = [sum(1 << j for j in members(driven[i]) if driven[j] >> i & 1) for i in range(self.n)]
        branch.duals, branch.labelling = duals, Labelling(arcs, weight, neighbours, home, room)
        return False

    def enumerate_routes(self, branch: Branch, _: Any) -> bool:
        """Enumerate every route that fits the room of the last "paths" step, a stop at a time."""
        if branch.labelling is None:
            raise Rejected('"list" has no "paths" step before it')
        arcs, weight, neighbours, home, room = branch.labelling
        sizes, (least_delivery, least_pickup) = self.route_limits(branch.fleet[0])
        deliveries, pickups, watched = self.loads["deliveries"], self.loads["pickups"], branch.watched
        letters: dict[tuple[int, tuple[int, ...]], tuple[int, int]] = {}
        layer = {(0, 0, (0,) * len(watched)): (0, 0, 0, 0, 0)}
        for stops in range(sizes.stop):
            longer: dict[tuple[int, int, tuple[int, ...]], tuple[int, int, int, int, int]] = {}
            for (node, served, entries), (reduced, length, load, delivered, picked) in layer.items():
                self.go_on((len(letters) + len(longer)) * (1 + len(watched) // 20))
                whole = reduced + arcs[node][0], length + self.distance[node][0]
                full = stops in sizes and delivered >= least_delivery and picked >= least_pickup
                if full and branch.edges[node] & 1 and whole[0] <= room:
                    twin = letters.get((served, entries), whole)
                    letters[served, entries] = min(whole[0], twin[0]), min(whole[1], twin[1])
                for j in members(branch.edges[node] & ~(served | 1)) if stops + 1 < sizes.stop else ():
                    rest, costlier = home(j, load, served & neighbours[j]), reduced + arcs[node][j]
                    loads = load + weight[j], delivered + deliveries[j], picked + pickups[j]
                    if rest is None or costlier + rest > room or max(loads[1:]) > self.capacity:
                        continue
                    entering = (inside >> j & ~inside >> node & 1 for inside in watched)
                    key = j, served | 1 << j, tuple(map(sum, zip(entries, entering, strict=True)))
                    further = length + self.distance[node][j]
                    other = longer.get(key, (costlier, further))
                    longer[key] = (min(costlier, other[0]), min(further, other[1]), *loads)
            layer = longer
        branch.letters = [Letter(*figures, *key) for key, figures in letters.items()]
        return not letters

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs fit the room beside copies of the cheapest."""
        duals, watched = self.read_duals(branch, step), branch.watched
        touched = [(inside, charge) for inside, charge, tally in duals.rows if tally == "touches"]
        paired = [(inside, charge) for inside, charge, tally in duals.rows if tally == "pairs"]
        entered = [(watched.index(inside), c) for inside, c, tally in duals.rows if tally == "entries"]
        letters, routes = [], branch.fleet[0]
        for _, length, served, entries in branch.letters or ():
            self.go_on()
            earned = sum(duals.ends[i] for i in members(served | 1))
            earned += sum(charge for inside, charge in touched if inside & served)
            earned += sum(charge * ((inside & served).bit_count() // 2) for inside, charge in paired)
            earned += sum(charge * entries[at] for at, charge in entered)
            letters.append(Letter(duals.scale * length - 2 * earned, length, served, entries))
        letters = [letter for letter in letters if letter.length <= self.limit]
        room = duals.room - (routes - 1) * min((letter.reduced for letter in letters), default=0)
        branch.duals, branch.letters = duals, [letter for letter in letters if letter.reduced <= room]
        return not branch.letters

    def search(self, branch: Branch, _: Any) -> bool:
        """Try every word of disjoint letters that fits the room. Bit k of `left` stands for letter k."""
        if branch.duals is None or branch.letters is None:
            raise Rejected('"search" has no listing before it')
        letters, penalties, room = sorted(branch.letters), branch.duals.penalties, branch.duals.room
        costs, holding, of_size = [letter.reduced for letter in letters], [0] * self.n, [0] * self.n
        for k, letter in enumerate(letters):
            self.go_on()
            of_size[letter.served.bit_count()] |= 1 << k
            for i in members(letter.served):
                holding[i] |= 1 << k
        # A state: letters left, one to take first, undecided customers, and what the word may yet use.
        waiting = [
            ((1 << len(letters)) - 1, 0, self.customers, branch.fleet[0], self.serve, room, self.limit)
        ]
        while waiting:
            self.go_on(len(waiting))
            left, taken, open_, missing, needed, room, length = waiting.pop()
            for i in members(taken):
                left &= ~holding[i]
            if missing == 1:
                last = members(left & of_size[needed] & ((1 << bisect_right(costs, room)) - 1))
                require(all(letters[k].length > length for k in last), "a cheaper plan exists")
                continue
            cheapest = [costs[k] for _, k in zip(range(missing), members(left), strict=False)]
            if len(cheapest) < missing or sum(cheapest) > room:
                continue
            left &= (1 << bisect_right(costs, room - sum(cheapest[:-1]))) - 1
            tally = {i: (left & holding[i]).bit_count() for i in open_ if not taken >> i & 1}
            room -= sum(penalties[i] for i, count in tally.items() if not count)
            open_, slack = [i for i, count in tally.items() if count], room - sum(cheapest)
            if slack < 0 or len(open_) < needed:
                continue
            # Any customer would do: the word has one letter that serves it, or none.
            forced = [i for i in open_ if len(open_) == needed or penalties[i] > slack]
            chosen = min(forced, key=tally.__getitem__) if forced else max(open_, key=penalties.__getitem__)
            waiting.append((left & ~holding[chosen], 0, open_, missing, needed, room, length))
            for k in members(left & holding[chosen]):
                reduced, driven, served, _ = letters[k]
                if (rest := needed - served.bit_count()) >= missing - 1:
                    waiting.append((left, served, open_, missing - 1, rest, room - reduced, length - driven))
        return True


def check(document: Any, seconds: float) -> tuple[str, str]:
    """The verdict on a document that `load` returned, and a sentence on it."""
    try:
        Checker(document, seconds).run()
    except Rejected as error:
        return "rejected", str(error)
    except Undecided as error:
        return "undecided", str(error)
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
