# Made from verify/certificate/parts/ by `python verify/certificate/assemble.py`. Edit the parts.
"""Checks a ctvrp certificate, with integers and the standard library alone.

    python checker.py FILE [SECONDS] [--instance FILE [FLAGS]]

A certificate claims that no plan costs less than some bound. Suppose that one does, and call it the
*rival*. The certificate holds a branching tree, with dual values at its nodes. The rival lies in one child
of every branching. No step at a node discards an edge or a route of the rival, and none closes the node
that holds it. So if every leaf is closed, there is no rival. docs/certificates.md specifies the format,
and proves each rule.

The checker is written in parts, each of which uses only those before it.

    The problem   basics, problem, plan
    The format    json_reader, upgrading, file_format
    The rows      buffers, network, rival, rows, packed_rows, duals
    Labelling     resources, graph, labels, labelling
    Words         enumeration, fixing, words
    The tree      steps, tree
    Running       description, plain_file, comparison, running

For the argument alone, read `tree`, `steps`, `network`, `rival`, `rows` and `duals`.

A plan visits n0 of the n nodes, or fewer under the rule "serve". The first nodes are depots, and n0
counts them. Each route is driven by a vehicle of one *type*, which has its own depots, costs and limits.
A variable named `stated` holds a piece of the file's JSON. These terms are used throughout:

    branch        a node of the branching tree; it is *closed* once it is shown not to hold the rival
    tally         the coefficient of a route in a row, or the sum of these over a plan
    slack         the gap between the rival's greatest cost and the bound that the duals give
    room          the greatest reduced cost that one route of the rival can have
    clipping      raising the negative reduced costs of edges to 0, and lowering the bound to pay for it
    position      a path's use of a resource, doubled, up to the middle of its last stop
    way home      a label of the opposite direction that completes a path to a route
    letter        an enumerated route, known by its type and its customers, and not by their order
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

import argparse
import hashlib
import json
import math
import re
import sys
import time
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import accumulate, chain, compress, pairwise
from math import isqrt, lcm
from operator import itemgetter
from threading import Thread
from types import NoneType, SimpleNamespace
from typing import Any, BinaryIO, NamedTuple, TypeVar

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

# The most nodes of a problem, with the depots.
MAX_NODES = 2000

# The most kinds of load, and the most vehicle types.
MAX_LOADS = 4
MAX_TYPES = 2000

# The most characters of a number in the file, and the most decimals that it may stand for.
MAX_DIGITS = 60

# Distances or durations, as matrix[from][to]. None stands for a missing road.
Matrix = list[list[Any]]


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


def is_within(amount: int, limit: int | None) -> bool:
    """Whether the amount keeps to the limit, if there is one."""
    return limit is None or amount <= limit


class VehicleType(NamedTuple):
    """One of the file's "types". A limit that is None does not bind.

    Attributes:
        routes: The least and the most routes of this type in a plan.
        capacities: One for each kind of load.
        start: The depot at which a route starts.
        end: The depot at which it ends. With None the route is *open*, and ends at its last customer.
        fixed: A route costs this, plus `rate` times its length.
        allowed: The customers that it may serve, or None for all.
        opens: It leaves no earlier.
        closes: It has ended by then.
        shift: The longest time from its departure to its end.
    """

    routes: list[int]
    capacities: list[int]
    start: int
    end: int | None
    fixed: int
    rate: int
    max_distance: int | None
    max_stops: int | None
    allowed: list[int] | None
    opens: int
    closes: int | None
    shift: int | None

    @property
    def route_counts(self) -> range:
        return range(self.routes[0], self.routes[1] + 1)


class Load(NamedTuple):
    """One kind of load, such as weight or volume.

    Attributes:
        deliveries: By node, as are the `pickups`.
        stock: The most that all vehicles together may deliver. If the file has none, it is all deliveries.
        largest_capacity: Of any vehicle type.
    """

    deliveries: list[int]
    pickups: list[int]
    stock: int
    largest_capacity: int


class Times(NamedTuple):
    """The problem's driving times, service times and windows.

    Attributes:
        durations: How long each road takes.
        service: How long each node's service takes.
        opens: The earliest start of each customer's service. No vehicle leaves a depot before it opens.
        closes: The latest start of each customer's service, or None. No vehicle leaves or reaches a depot
            after it closes.
    """

    durations: Matrix
    service: list[int]
    opens: list[int]
    closes: list[int | None]

    def earliest_departure(self, vehicle: VehicleType) -> int:
        return max(vehicle.opens, self.opens[vehicle.start])

    def latest_end(self, vehicle: VehicleType) -> int | None:
        """When the type closes, or its end depot does, whichever is first."""
        closings = [vehicle.closes] if vehicle.end is None else [vehicle.closes, self.closes[vehicle.end]]
        return min((closes for closes in closings if closes is not None), default=None)


class Problem:
    """The part "problem" of a file of version 3, validated.

    Attributes:
        n: The number of nodes. The first `depots` of them are depots.
        customers: The nodes that a set may name. Those are left out whose first load is too heavy for every
            vehicle, or for the stock.
        required: The nodes that every plan must serve.
        prizes: What it costs to leave each node unserved.
        serve: "exact" if a plan visits n0 nodes, counting all depots. With "any" it may serve fewer, and with
            "optional" even none. With "most" it may serve fewer, but one that serves more is better.
        served_counts: How many customers a plan may serve.
        route_counts: How many routes a plan may have, of all types together.
        on_board: Whether each load must fit after every stop. Otherwise only a route's total deliveries
            and its total pickups must each fit.
        times: The times, if the problem has any.
        free_departure: Whether a vehicle may leave later than it could, and so start its shift later.
        one_way: Whether the length of some type's route may depend on the direction of its customers.
    """

    def __init__(self, stated: Any) -> None:
        validate_problem(stated)
        self.stated = stated
        self.n = len(stated["distances"])
        self.depots: int = stated["depots"]
        self.distances = square(stated["distances"], self.n)
        self.types = [VehicleType(**stated_type) for stated_type in stated["types"]]
        self.loads = [self.read_load(kind) for kind in range(len(stated["loads"]))]
        self.customers = {i for i in range(self.depots, self.n) if self.can_carry(i)}
        self.required = frozenset(stated.get("required", ()))
        self.prizes: list[int] = stated.get("prizes", [0] * self.n)

        self.serve: str = stated.get("serve", "exact")
        most_served = stated["n0"] - self.depots
        fewest_served = {"exact": most_served, "any": 1, "most": 1, "optional": 0}[self.serve]
        self.served_counts = range(fewest_served, most_served + 1)
        self.route_counts = range(stated["routes"][0], stated["routes"][1] + 1)

        self.on_board = "on_board" in stated
        self.times = self.read_times(stated["time"]) if "time" in stated else None
        self.free_departure = "free_departure" in stated
        is_square = len(stated["distances"][0]) > 0  # the first row of a triangle is empty
        self.one_way = is_square or any(vehicle.start != vehicle.end for vehicle in self.types)

    def read_load(self, kind: int) -> Load:
        stated = self.stated["loads"][kind]
        return Load(
            deliveries=stated["deliveries"],
            pickups=stated["pickups"],
            stock=sum(stated["deliveries"]) if stated["stock"] is None else stated["stock"],
            largest_capacity=max(vehicle.capacities[kind] for vehicle in self.types),
        )

    def read_times(self, stated: Any) -> Times:
        durations = square(stated["durations"], self.n)
        roads = zip(chain(*self.distances), chain(*durations), strict=True)
        all_are_timed = all(distance is None or duration is not None for distance, duration in roads)
        require_well_formed(all_are_timed, "a road has no duration")
        return Times(durations, stated["service"], stated["opens"], stated["closes"])

    def can_carry(self, node: int) -> bool:
        load = self.loads[0]
        fits_vehicle = max(load.deliveries[node], load.pickups[node]) <= load.largest_capacity
        return fits_vehicle and load.deliveries[node] <= load.stock

    def require_customers(self, nodes: list[int]) -> frozenset[int]:
        """Reject the file unless all these nodes are customers. Return them as a set."""
        require(self.customers.issuperset(nodes), "a set holds a node that is no customer, or too heavy")
        return frozenset(nodes)

    def require_type(self, index: int) -> VehicleType:
        """Reject the file unless the problem has a vehicle type with this index. Return that type."""
        require(0 <= index < len(self.types), "it names a vehicle type that its problem lacks")
        return self.types[index]


# ---- What makes a stated problem well-formed, beyond its shape


def validate_problem(stated: Any) -> None:
    n = len(stated["distances"])
    depots = stated["depots"]
    require_well_formed(depots >= 1, "its problem has no depot")
    has_size = depots < stated["n0"] <= n <= MAX_NODES
    require_well_formed(has_size, f"{depots + 1} <= n0 <= nodes <= {MAX_NODES} fails")
    loads = stated["loads"]
    require_well_formed(1 <= len(loads) <= MAX_LOADS, f"its problem does not have 1 to {MAX_LOADS} loads")

    by_node = [load[key] for load in loads for key in ("deliveries", "pickups")]
    by_node.append(stated.get("prizes", [0] * n))
    complete = all(len(figures) == n and not any(figures[:depots]) for figures in by_node)
    require_well_formed(complete, "its problem lacks loads or prizes by node, with 0 for the depot")
    numbers = chain(*stated["distances"], *by_node, [load["stock"] for load in loads])
    require_well_formed(none_is_negative(numbers), "its problem holds a negative number")

    for i in stated.get("required", ()):
        require_well_formed(depots <= i < n, "its problem requires what is no customer")
    for decimals in (stated["decimals"], stated["distance_decimals"], *(load["decimals"] for load in loads)):
        require_well_formed(0 <= decimals <= MAX_DIGITS, f"its decimals are not 0 to {MAX_DIGITS}")
    may_serve_fewer = stated.get("serve") in ("any", "optional")
    is_senseless = "fewest" in stated and may_serve_fewer
    require_well_formed(not is_senseless, "its problem asks for the fewest routes, but may serve any number")

    if "time" in stated:
        validate_times(stated["time"], depots, n)
    validate_fleet(stated)


def validate_times(stated: Any, depots: int, n: int) -> None:
    service = stated["service"]
    opens = stated["opens"]
    closes = stated["closes"]
    complete = len(service) == len(opens) == len(closes) == n and not any(service[:depots])
    require_well_formed(complete, "its problem lacks times by node, with no service at the depot")
    times = chain(*stated["durations"], service, opens, closes, [stated["shift"]])
    require_well_formed(none_is_negative(times), "its problem holds a negative time")
    for start, end in zip(opens, closes, strict=True):
        require_well_formed(is_within(start, end), "a window is empty")


def validate_fleet(stated: Any) -> None:
    routes = stated["routes"]
    lowest = 0 if stated.get("serve") == "optional" else 1
    is_range = len(routes) == 2 and lowest <= routes[0] <= routes[1]
    require_well_formed(is_range, f'its "routes" are no range from {lowest} up')

    types = [VehicleType(**stated_type) for stated_type in stated["types"]]
    require_well_formed(
        1 <= len(types) <= MAX_TYPES, f"its problem does not have 1 to {MAX_TYPES} vehicle types"
    )
    for vehicle in types:
        validate_type(vehicle, stated)
    # So a lone type's range says no more than the problem's, and the digest can do without it.
    least = sum(vehicle.routes[0] for vehicle in types)
    most = sum(vehicle.routes[1] for vehicle in types)
    require_well_formed(least <= routes[0] and routes[1] <= most, 'its "routes" go beyond those of its types')


def validate_type(vehicle: VehicleType, stated: Any) -> None:
    is_range = len(vehicle.routes) == 2 and 0 <= vehicle.routes[0] <= vehicle.routes[1]
    require_well_formed(is_range, 'the "routes" of a vehicle type are no range from 0 up')
    has_capacities = len(vehicle.capacities) == len(stated["loads"])
    require_well_formed(has_capacities, "a vehicle type does not have one capacity for each load")
    numbers = [*vehicle.capacities, vehicle.fixed, vehicle.rate, vehicle.max_distance, vehicle.max_stops]
    require_well_formed(none_is_negative(numbers), "its problem holds a negative number")

    depots = range(stated["depots"])
    has_depots = vehicle.start in depots and (vehicle.end is None or vehicle.end in depots)
    require_well_formed(has_depots, "a vehicle type starts or ends at what is no depot")
    customers = range(stated["depots"], len(stated["distances"]))
    allows_customers = all(i in customers for i in vehicle.allowed or ())
    require_well_formed(allows_customers, "a vehicle type is allowed what is no customer")

    hours = [vehicle.opens, vehicle.closes, vehicle.shift]
    require_well_formed(none_is_negative(hours), "its problem holds a negative time")
    require_well_formed(is_within(vehicle.opens, vehicle.closes), "a window is empty")
    can_be_late = vehicle.closes is not None or vehicle.shift is not None
    require_well_formed(
        "time" in stated or not can_be_late, 'a vehicle type has hours, but no "time" is given'
    )


# ==== plan ==========================================================================================
#
# The plan that a certificate holds is checked against every rule, and its cost is computed anew.


class Plan(NamedTuple):
    """The customers of each route in their order, without the depots, and the index of each route's type."""

    routes: list[list[int]]
    types: list[int]


def require_feasible(problem: Problem, plan: Plan) -> None:
    right_routes = len(plan.routes) in problem.route_counts and all(len(route) > 0 for route in plan.routes)
    require(right_routes, "the plan has the wrong number of routes, or an empty one")
    require(len(plan.types) == len(plan.routes), "the plan does not have one vehicle type for each route")
    routes_by_type = Counter(plan.types)
    for index, vehicle in enumerate(problem.types):
        is_in_range = routes_by_type[index] in vehicle.route_counts
        require(is_in_range, "the plan has too many or too few routes of a vehicle type")

    stops = [node for route in plan.routes for node in route]
    served = problem.require_customers(stops)
    require(len(served) == len(stops), "the plan serves a customer twice")
    require(len(stops) in problem.served_counts, "the plan serves the wrong number of customers")
    require(problem.required <= served, "the plan leaves out a required customer")
    for load in problem.loads:
        delivered = sum(load.deliveries[i] for i in stops)
        require(delivered <= load.stock, "the plan delivers more than the stock")

    for route, index in zip(plan.routes, plan.types, strict=True):
        require_drivable(problem, problem.require_type(index), route)


def require_drivable(problem: Problem, vehicle: VehicleType, route: list[int]) -> None:
    has_roads = all(problem.distances[i][j] is not None for i, j in legs_of(vehicle, route))
    require(has_roads, "the plan drives a missing road")
    is_allowed = vehicle.allowed is None or set(route) <= set(vehicle.allowed)
    require(is_allowed, "the plan sends a vehicle to a customer that it may not serve")
    require(is_within(len(route), vehicle.max_stops), "a route of the plan has too many stops")
    length = route_length(problem, vehicle, route)
    require(is_within(length, vehicle.max_distance), "a route of the plan is too long")

    for load, capacity in zip(problem.loads, vehicle.capacities, strict=True):
        carried = loads_along(load, route)
        require(max(carried[0], carried[-1]) <= capacity, "the plan overloads a vehicle")
        if problem.on_board:
            require(max(carried) <= capacity, "the plan has too much on board")

    times = problem.times
    if times is not None:
        departure = times.earliest_departure(vehicle)
        if problem.free_departure:
            departure = max(departure, latest_departure(times, vehicle, route))
        require(is_on_time(times, vehicle, route, departure), "the plan is late")


def legs_of(vehicle: VehicleType, route: list[int]) -> list[tuple[int, int]]:
    """The roads that the route drives. An empty route drives none."""
    nodes = [vehicle.start, *route] if vehicle.end is None else [vehicle.start, *route, vehicle.end]
    return list(pairwise(nodes)) if route else []


def route_length(problem: Problem, vehicle: VehicleType, route: list[int]) -> int:
    return sum(problem.distances[i][j] or 0 for i, j in legs_of(vehicle, route))


def loads_along(load: Load, route: list[int]) -> list[int]:
    """The load at the start, which is all deliveries, and after each stop. The last is all pickups."""
    carried = [sum(load.deliveries[i] for i in route)]
    for i in route:
        carried.append(carried[-1] - load.deliveries[i] + load.pickups[i])
    return carried


def is_on_time(times: Times, vehicle: VehicleType, route: list[int], departure: int) -> bool:
    """Whether the route keeps every window and its shift, if it leaves at this time."""
    if not is_within(departure, times.closes[vehicle.start]):
        return False
    now = departure
    for i, j in legs_of(vehicle, route):
        now += times.durations[i][j] or 0
        if j != vehicle.end:
            now = max(now, times.opens[j])
            if not is_within(now, times.closes[j]):
                return False
            now += times.service[j]
    return is_within(now, times.latest_end(vehicle)) and is_within(now - departure, vehicle.shift)


def latest_departure(times: Times, vehicle: VehicleType, route: list[int]) -> int:
    """The departure that gives the shortest day, since leaving later only takes away waiting.

    A mistake here cannot make a late plan pass, because `is_on_time` judges whatever this returns.
    """
    limits = [max(times.opens), times.closes[vehicle.start]]  # once all is open, no waiting is left
    busy = 0  # the time spent driving and serving so far
    for i, j in legs_of(vehicle, route):
        busy += times.durations[i][j] or 0
        closes = times.closes[j]
        if closes is not None:
            limits.append(closes - busy)
        busy += times.service[j]
    if vehicle.closes is not None:
        limits.append(vehicle.closes - busy)
    return min(limit for limit in limits if limit is not None)


def plan_cost(problem: Problem, plan: Plan) -> int:
    """The costs of the plan's routes, plus the prizes of the nodes that it leaves unserved."""
    served = {node for route in plan.routes for node in route}
    cost = sum(prize for i, prize in enumerate(problem.prizes) if i not in served)
    for route, index in zip(plan.routes, plan.types, strict=True):
        vehicle = problem.types[index]
        cost += vehicle.fixed + vehicle.rate * route_length(problem, vehicle, route)
    return cost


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


# ==== upgrading =====================================================================================
#
# Rewriting a document of an earlier version: version 1 as version 2, and that as version 3.
#
# A mistake in rewriting a step, a cut or a branching cannot prove a false claim, because what results is
# checked like any other proof. Only `problem_in_version_3` must be trusted.

# ---- Version 1


def in_version_2(document: Any) -> Any:
    """Rewrite a document of version 1. Its steps are changed in place.

    In version 1 each step holds its own cuts and ng-sets. They move to tables, and the step gets indices.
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
    cuts = [cut_in_version_2(kind, list(inside), list(counted)) for kind, inside, counted in cut_indices]
    return document | {"version": 2, "cuts": cuts, "neighbourhoods": neighbourhoods}


def cut_in_version_2(kind: str, inside: list[int], counted: list[int]) -> dict[str, Any]:
    if kind != "pairs":
        return {"kind": kind, "set": inside, "counted": counted}
    return {"kind": "rank-1", "set": inside, "numerators": [1] * len(inside), "denominator": 2, "memory": []}


# ---- Version 2


def in_version_3(document: Any) -> Any:
    """A document of version 2 or 3, in version 3. The given one is not changed."""
    if document["version"] == 3:
        return document
    rewritten = {
        "version": 3,
        "problem": problem_in_version_3(document["problem"]),
        "plan_types": [0] * len(document["plan"]),
    }
    for tree in ("branches", "more"):
        if document.get(tree) is not None:
            rewritten[tree] = [branch_in_version_3(branch) for branch in document[tree]]
    return document | rewritten


def problem_in_version_3(stated: Any) -> Any:
    """The part "problem" of any version. Before version 3 it has one depot, one load and one plain type."""
    if "types" in stated:
        return stated
    others = dict(stated)
    load = {
        "deliveries": others.pop("deliveries"),
        "pickups": others.pop("pickups"),
        "stock": others.pop("stock", None),
        "decimals": others.pop("load_decimals"),
    }
    plain_type = {
        "routes": [0, *stated["routes"][1:]],
        "capacities": [others.pop("capacity")],
        "start": 0,
        "end": 0,
        "fixed": 0,
        "rate": 1,
        "max_distance": None,
        "max_stops": None,
        "allowed": None,
        "opens": 0,
        "closes": None,
        "shift": stated["time"]["shift"] if "time" in stated else None,
    }
    return others | {
        "depots": 1,
        "distance_decimals": stated["decimals"],
        "loads": [load],
        "types": [plain_type],
    }


def branch_in_version_3(branch: Any) -> dict[str, Any]:
    split = None if branch["split"] is None else branch["split"] | {"type": None}
    return {"steps": [step_in_version_3(step) for step in branch["steps"]], "split": split}


def step_in_version_3(stated: Any) -> dict[str, Any]:
    step = dict(stated)
    if "stock" in step:
        step["stock"] = [step["stock"]]
    if step["do"] == "paths":
        tracking = {
            "load": step.pop("load"),
            "count": step.pop("count"),
            "along": step.pop("along", "load"),
            "middle": step.pop("middle", 0),
            "sides": [],
        }
        step["types"] = [tracking]
    return step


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
        label_cells: For each vehicle type, the size of its last table of labels. The next starts that size.
    """

    def __init__(self, loops: Any, alarm: Alarm) -> None:
        self.loops = loops
        self.alarm = alarm
        self.label_cells: dict[int, int] = {}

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


# ==== network =======================================================================================
#
# The problem as one vehicle type sees it: one depot, its own customers and roads, and its own clock.
#
# From here on, node 0 is *the depot*. A type leaves it from its start, and returns to it at its end. An open
# route returns to it at no cost and in no time. The other depots' nodes have no edges.

# For a directed type, (from, to). Otherwise an edge may be driven either way, and has its greater node first.
Edge = tuple[int, int]

# About so many cells are held for each type and each pair of nodes.
CELLS_PER_ROAD = 4


class Clock(NamedTuple):
    """A type's times. They count from its earliest departure.

    Attributes:
        durations: How long each road takes.
        service: How long each node's service takes.
        opens: The earliest start of each node's service.
        closes: The latest start of each node's service.
        horizon: A time by which each route of the type has ended, or could have without breaking a rule.
        free_shift: The type's shift, if a route may have to leave later in order to keep it. Otherwise this
            is None, and the horizon is within the shift.
        last_departure: When the type's start depot closes, or the horizon. It matters only with `free_shift`.
    """

    durations: Matrix
    service: list[int]
    opens: list[int]
    closes: list[int]
    horizon: int
    free_shift: int | None
    last_departure: int

    def can_be_on_time(self, i: int, j: int) -> bool:
        """Whether a vehicle that serves i as early as possible reaches j before it closes."""
        arrival: int = self.opens[i] + self.service[i] + self.durations[i][j]
        return arrival <= self.closes[j]


class NodePairs:
    """All pairs among the depot and the customers. The types' edges share them, to save memory."""

    def __init__(self, problem: Problem) -> None:
        nodes = [0, *sorted(problem.customers)]
        self.downwards = [(i, j) for index, i in enumerate(nodes) for j in nodes[:index]]
        self.upwards: list[Edge] = []

    def both_ways(self) -> list[Edge]:
        if not self.upwards:
            self.upwards = [(j, i) for i, j in self.downwards]
        return self.downwards + self.upwards


class Network:
    """Where the routes of one vehicle type can go.

    Attributes:
        customers: Those that the type may serve, and has room for. There are none if it can drive no route.
        distances: With node 0 as the type's depot.
        clock: The type's times. If the problem has none but the type has a greatest distance, its distance
            serves as its time. Otherwise this is None.
        directed: Whether the direction in which a route is driven matters.
        edges: All that a route of the type might drive.
        longest_edge: The greatest length among them.
        cost_unit: The cost of each of its routes is a multiple of this.
    """

    def __init__(self, problem: Problem, vehicle: VehicleType, pairs: NodePairs) -> None:
        self.problem = problem
        self.vehicle = vehicle
        self.customers = self.servable_customers() if self.can_drive() else set()
        self.distances = seen_by(vehicle, problem.distances)
        self.clock: Clock | None = None
        if problem.times is not None:
            self.clock = self.clock_of_times(problem.times)
        elif vehicle.max_distance is not None:
            self.clock = self.clock_of_distances(vehicle.max_distance)
        self.directed = problem.one_way or problem.on_board or self.clock is not None

        self.edges = self.usable_edges(pairs.both_ways() if self.directed else pairs.downwards)
        lengths: set[int] = {self.distances[i][j] for i, j in self.edges}
        self.longest_edge = max(lengths, default=0)
        self.cost_unit = math.gcd(vehicle.fixed, vehicle.rate * math.gcd(*lengths))

    def can_drive(self) -> bool:
        vehicle = self.vehicle
        times = self.problem.times
        can_leave = times is None or is_within(times.earliest_departure(vehicle), times.closes[vehicle.start])
        return can_leave and vehicle.routes[1] > 0 and is_within(1, vehicle.max_stops)

    def servable_customers(self) -> set[int]:
        customers = self.problem.customers
        if self.vehicle.allowed is not None:
            customers = customers.intersection(self.vehicle.allowed)
        for load, capacity in zip(self.problem.loads, self.vehicle.capacities, strict=True):
            customers = {i for i in customers if max(load.deliveries[i], load.pickups[i]) <= capacity}
        return customers

    def usable_edges(self, edges: list[Edge]) -> list[Edge]:
        distances = self.distances
        nodes = {0, *self.customers}
        edges = list(compress(edges, [distances[i][j] is not None for i, j in edges]))
        if self.customers != self.problem.customers:
            edges = list(filter(nodes.issuperset, edges))
        if self.clock is not None:
            edges = list(compress(edges, [self.clock.can_be_on_time(i, j) for i, j in edges]))
        return edges

    def can_leave_depot(self, edges: list[Edge]) -> bool:
        """Whether any of these edges can be the first of a route."""
        side = 0 if self.directed else 1  # an undirected edge has the depot second
        return 0 in map(itemgetter(side), edges)

    def clock_of_times(self, times: Times) -> Clock:
        vehicle = self.vehicle
        earliest = times.earliest_departure(vehicle)
        durations = seen_by(vehicle, times.durations)
        opens = [0] + [max(0, opening - earliest) for opening in times.opens[1:]]

        horizon = self.ample_time(durations, times.service, opens)
        latest_end = times.latest_end(vehicle)
        if latest_end is not None:
            horizon = min(horizon, latest_end - earliest)

        # A route that never waits gains nothing by leaving later. Its shift then ends at a fixed time.
        may_wait = any(opens[i] > 0 for i in self.problem.customers)
        free_shift = None
        if self.problem.free_departure and may_wait:
            free_shift = vehicle.shift
        elif vehicle.shift is not None:
            horizon = min(horizon, vehicle.shift)

        def on_this_clock(closing: int | None) -> int:
            return horizon if closing is None else min(closing - earliest, horizon)

        closes = [horizon] + [on_this_clock(closing) for closing in times.closes[1:]]
        last_departure = on_this_clock(times.closes[vehicle.start])
        return Clock(durations, times.service, opens, closes, horizon, free_shift, last_departure)

    def clock_of_distances(self, max_distance: int) -> Clock:
        n = self.problem.n
        no_time = [0] * n
        horizon = min(max_distance, self.ample_time(self.distances, service=no_time, opens=no_time))
        return Clock(self.distances, no_time, no_time, [horizon] * n, horizon, None, last_departure=0)

    def ample_time(self, durations: Matrix, service: list[int], opens: list[int]) -> int:
        """A time that no route needs to exceed, so that the horizon is finite even if nothing closes.

        It is enough to wait for the last window, serve every node, and leave each by its slowest road. A
        route that leaves later than the last window opens could leave just then, and take no longer.
        """
        nodes = [0, *self.customers]
        waiting = max(opens[i] for i in nodes)
        serving = sum(service[i] for i in nodes)
        driving = 0
        for i in nodes:
            onward = [durations[i][j] for j in nodes if self.distances[i][j] is not None]
            driving += max(onward, default=0)
        return waiting + serving + driving


def seen_by(vehicle: VehicleType, matrix: Matrix) -> Matrix:
    """The matrix with the roads from the type's start in row 0, and those to its end in column 0."""
    end = vehicle.end
    if end is None:
        matrix = [[0, *row[1:]] for row in matrix]
    elif end > 0:
        matrix = [[row[end], *row[1:]] for row in matrix]
    # No route is empty, so none drives straight from its start to its end.
    from_start = [0, *matrix[vehicle.start][1:]]
    return [from_start, *matrix[1:]]


def build_networks(workspace: Workspace, problem: Problem) -> list[Network]:
    """The network of each vehicle type."""
    pairs = NodePairs(problem)
    networks = []
    for vehicle in problem.types:
        workspace.raise_if_over_limits(CELLS_PER_ROAD * len(problem.types) * problem.n**2)
        networks.append(Network(problem, vehicle, pairs))
    return networks


# ==== rival =========================================================================================
#
# The rival: a plan that would refute the claim, and what counting alone says about it.


class RouteLimits(NamedTuple):
    """What each single route of the rival must do, given how much the other routes can take.

    The two amounts are of the first load.
    """

    most_stops: int
    fewest_stops: int
    least_delivered: int
    least_picked_up: int


class Rival:
    """What is known of any plan that serves one of `served_counts` customers on one of `route_counts` routes.

    It has at least one route. It costs less than `bound`, or anything if that is None.

    Attributes:
        name: What a sentence calls it.
        networks: For each vehicle type, where its routes can go.
        optional: The customers that it may leave out.
        fewest_served: It serves at least so many customers.
        most_served: It serves at most so many.
        fewest_routes: It has at least so many routes.
        most_routes: It has at most so many.
        least_delivered: For each load, all its routes together deliver at least so much.
        least_picked_up: They pick up at least so much.
        longest_routes: For each type, none of its routes has more stops.
        cost_limit: It costs at most so much.
    """

    def __init__(
        self,
        name: str,
        problem: Problem,
        networks: list[Network],
        served_counts: range,
        route_counts: range,
        bound: int | None,
    ) -> None:
        self.name = name
        self.problem = problem
        self.networks = networks
        self.optional = problem.customers - problem.required
        self.fewest_served = max(1, served_counts.start, len(problem.required))
        self.most_served = min(served_counts.stop - 1, len(problem.customers))
        self.fewest_routes = max(1, route_counts.start)
        self.most_routes = min(route_counts.stop - 1, self.most_served)
        self.least_delivered = [self.least_load(load.deliveries) for load in problem.loads]
        self.least_picked_up = [self.least_load(load.pickups) for load in problem.loads]
        self.longest_routes = [most_stops_of(network) for network in networks]
        self.cost_limit = self.greatest_cost() if bound is None else self.greatest_cost_below(bound)

    def greatest_cost(self) -> int:
        """A plan drives one edge into each of its customers, and one more for each route to get home."""
        most_edges = self.most_served + self.most_routes
        dearest_edge = max(network.vehicle.rate * network.longest_edge for network in self.networks)
        dearest_vehicle = max(vehicle.fixed for vehicle in self.problem.types)
        return most_edges * dearest_edge + self.most_routes * dearest_vehicle + sum(self.problem.prizes)

    def greatest_cost_below(self, bound: int) -> int:
        """A cost is that of some routes, plus all prizes, less those of some customers.

        So it is a multiple of their greatest common divisor.
        """
        all_prizes = sum(self.problem.prizes)
        prizes = [self.problem.prizes[i] for i in self.problem.customers]
        route_units = [network.cost_unit for network in self.networks]
        unit = math.gcd(*route_units, all_prizes, *prizes)
        if unit == 0:  # every plan costs 0
            return min(bound - 1, 0)
        return (bound - 1) // unit * unit

    def least_load(self, amounts: list[int]) -> int:
        return sum(self.lightest_loads(amounts))

    def lightest_loads(self, amounts: list[int]) -> list[int]:
        """Those of the required customers, and of the lightest others that make up `fewest_served`."""
        required = [amounts[i] for i in self.problem.required]
        lightest_first = sorted(amounts[i] for i in self.optional)
        return (required + lightest_first)[: self.fewest_served]

    def route_counts(self) -> range:
        """How many routes it may have. The range is empty if counting alone shows that it cannot exist."""
        problem = self.problem
        impossible = (
            self.cost_limit < 0
            or self.fewest_served > self.most_served
            or not problem.required <= problem.customers
        )
        if impossible:
            return range(0)
        fewest_routes = self.fewest_routes
        amounts = zip(problem.loads, self.least_delivered, self.least_picked_up, strict=True)
        for load, delivered, picked_up in amounts:
            if delivered > load.stock:
                return range(0)
            carried = max(delivered, picked_up)
            vehicles_needed = divide_up(carried, max(1, load.largest_capacity))
            fewest_routes = max(fewest_routes, vehicles_needed)
            for by_node in (load.deliveries, load.pickups):
                vehicles_needed = vehicles_to_pack(self.lightest_loads(by_node), load.largest_capacity)
                fewest_routes = max(fewest_routes, vehicles_needed)
        return range(fewest_routes, self.most_routes + 1)

    def route_limits(self, route_counts: range, vehicle_type: int) -> RouteLimits:
        """The limits on each of its routes of this type, if it has one of `route_counts` routes in all."""
        fewest_others = route_counts[0] - 1
        most_others = route_counts[-1] - 1
        stops_left = self.most_served - fewest_others  # each other route has a stop
        stops_of_another = min(stops_left, max(self.longest_routes))
        others_carry = most_others * self.problem.loads[0].largest_capacity
        return RouteLimits(
            most_stops=min(stops_left, self.longest_routes[vehicle_type]),
            fewest_stops=self.fewest_served - most_others * stops_of_another,
            least_delivered=max(0, self.least_delivered[0] - others_carry),
            least_picked_up=max(0, self.least_picked_up[0] - others_carry),
        )


def vehicles_to_pack(loads: list[int], capacity: int) -> int:
    """A lower bound on the vehicles that carry these loads, or heavier ones in their places.

    It looks at the heaviest so many loads, for each number. No vehicle holds more of those than it would if
    it took their lightest.
    """
    lightest_first = sorted(loads)
    running_totals = [0, *accumulate(lightest_first)]
    vehicles = 0
    for left_out in range(len(loads)):
        most_in_one = bisect_right(running_totals, running_totals[left_out] + capacity) - 1 - left_out
        vehicles = max(vehicles, divide_up(len(loads) - left_out, max(1, most_in_one)))
    return vehicles


def most_stops_of(network: Network) -> int:
    """How many of a type's lightest customers fit into one vehicle, within its own limit on stops."""
    vehicle = network.vehicle
    limits = [] if vehicle.max_stops is None else [vehicle.max_stops]
    for load, capacity in zip(network.problem.loads, vehicle.capacities, strict=True):
        for amounts in (load.deliveries, load.pickups):
            lightest_first = sorted(amounts[i] for i in network.customers)
            running_totals = list(accumulate(lightest_first))
            limits.append(bisect_right(running_totals, capacity))
    return min(limits)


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

    If the row has a `vehicle_type`, only the routes of that type add to the tally.

    Attributes:
        inside: The row's set of customers.
        weights: Pairs of a customer and its weight. All others have the weight 0.
        denominator: That of a rank-1 cut, and 0 for any other row.
        numerators: For a rank-1 cut, pairs of a customer and its numerator.
        memory: For a rank-1 cut with a node memory, its customers. It remembers every edge between them.
        memory_edges: For a rank-1 cut with an edge memory, its edges, each with the lower node first. On an
            edge that a cut does not remember, a label forgets its remainder.
    """

    inside: frozenset[int]
    factor: int
    right_side: int
    weights: tuple[tuple[int, int], ...] = ()
    watched: bool = False
    denominator: int = 0
    numerators: tuple[tuple[int, int], ...] = ()
    memory: frozenset[int] = frozenset()
    memory_edges: frozenset[tuple[int, int]] = frozenset()
    vehicle_type: int | None = None

    @property
    def is_rank_1(self) -> bool:
        return self.denominator > 0

    def counts_routes_of(self, vehicle_type: int) -> bool:
        return self.vehicle_type in (None, vehicle_type)


# Rows, each with its dual.
PricedRows = list[tuple[Row, int]]


def cut_row(problem: Problem, cut: Any) -> Row:
    """The row of one of the file's "cuts". Rejects a cut that might not hold for every plan."""
    if "type" in cut:
        return type_cut(problem, cut["kind"], cut["type"])
    inside = problem.require_customers(cut["set"])
    if cut["kind"] == "rank-1":
        return rank_1_cut(problem, inside, cut)

    counted = problem.require_customers(cut["counted"])
    require(counted <= inside, "a cut counts a customer outside its set")
    if cut["kind"] == "connect":
        return connectivity_cut(inside, counted)
    load = problem.loads[0]
    amounts = load.deliveries if cut["kind"] == "deliveries" else load.pickups
    return capacity_cut(inside, {i: amounts[i] for i in counted}, load.largest_capacity)


def type_cut(problem: Problem, kind: str, vehicle_type: int) -> Row:
    """A limit on a type's number of routes. Each route enters the set of all customers exactly once."""
    least, most = problem.require_type(vehicle_type).routes
    everyone = frozenset(problem.customers)
    if kind == "most-routes":
        return Row(everyone, factor=-1, right_side=-most, vehicle_type=vehicle_type)
    return Row(everyone, factor=1, right_side=least, vehicle_type=vehicle_type)


def connectivity_cut(inside: frozenset[int], counted: frozenset[int]) -> Row:
    """If the counted customer is served, some route visits the set."""
    require(len(counted) == 1, 'a "connect" cut must count one customer')
    return Row(inside, factor=1, right_side=0, weights=tuple((i, -1) for i in counted))


def capacity_cut(inside: frozenset[int], loads: dict[int, int], capacity: int) -> Row:
    """A rounded capacity cut, in which a counted customer may go unserved:

        tally >= vehicles - (the sum of min(1, load / last_load) over the unserved)

    No vehicle holds more than `capacity`, so serving all of them takes `vehicles`. If all but one are full,
    the last carries `last_load`. So to save a vehicle, at least that much must be left out, and no customer
    alone saves more than one.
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
    row = Row(
        inside,
        factor=-1,
        right_side=-most_tally,
        denominator=denominator,
        numerators=tuple(zip(cut["set"], numerators, strict=True)),
    )
    if "memory" in cut:
        return row._replace(memory=inside | problem.require_customers(cut["memory"]))
    edges = cut["memory_edges"]
    require(all(len(edge) == 2 for edge in edges), "an edge of a memory does not have two ends")
    problem.require_customers([i for edge in edges for i in edge])
    return row._replace(memory_edges=frozenset((min(edge), max(edge)) for edge in edges))


# ==== packed_rows ===================================================================================
#
# Rows and their duals as bit vectors, so that a loop handles many rows in one operation.

# ---- Rows that count the visits to a set


class PackedSets(NamedTuple):
    """The sets of some rows, and what they charge the routes of one vehicle type.

    Attributes:
        limbs: The length of a vector that has a bit for each row.
        membership: Such a vector for each node in turn. Bit k says that the node is in the set of row k.
        charges: For each row, its dual times its factor, or 0 if the row does not count this vehicle type.
    """

    limbs: int
    membership: Buffer
    charges: Buffer


def pack_sets(workspace: Workspace, n: int, rows: PricedRows, types: Iterable[int]) -> dict[int, PackedSets]:
    """The rows' sets, for each of these vehicle types."""
    workspace.raise_if_over_limits(n * len(rows))
    workspace.loops.check_overflow(2 * sum(abs(dual * row.factor) for row, dual in rows))
    membership = [0] * n
    for index, (row, _) in enumerate(rows):
        raise_if_timed_out(workspace.alarm)
        bit = 1 << index
        for i in row.inside:
            membership[i] |= bit
    limbs = workspace.limbs_for(len(rows))
    packed = workspace.pack_vectors(membership, len(rows))

    by_type = {}
    for vehicle_type in types:
        charges = [dual * row.factor if row.counts_routes_of(vehicle_type) else 0 for row, dual in rows]
        by_type[vehicle_type] = PackedSets(limbs, packed, workspace.loops.to_buffer(charges))
    return by_type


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
        remembered: A vector for each edge in turn, with ones in the fields of the cuts that remember it.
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


def pack_cuts(workspace: Workspace, n: int, rows: PricedRows, edges: list[Edge]) -> PackedCuts:
    """Pack the rank-1 cuts among the rows, with what they remember on each of these edges."""
    loops = workspace.loops
    limb_bits = loops.LIMB_BITS
    cuts = [(row, dual) for row, dual in rows if row.is_rank_1]
    # The greatest duals go in the first limbs. Dominance and joins can then often stop after those.
    cuts.sort(key=lambda cut: cut[1], reverse=True)
    workspace.raise_if_over_limits((n + len(edges) // 8) * len(cuts))
    loops.check_overflow(sum(2 * dual * max(1, len(row.inside)) for row, dual in cuts))

    numerators = [0] * n
    by_node = [0] * n
    by_edge: dict[Edge, int] = {}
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
        whole_field = ((1 << field_bits) - 1) << field_start
        for i in row.memory:
            by_node[i] |= whole_field
        for i, j in row.memory_edges:
            by_edge[i, j] = by_edge.get((i, j), 0) | whole_field
            by_edge[j, i] = by_edge[i, j]
        bias |= ((1 << field_bits) - row.denominator) << field_start
        guards |= 1 << guard_bit
        prices[guard_bit] = 2 * dual  # every row counts twice: see `Duals`
        denominators[guard_bit] = row.denominator << (field_start % limb_bits)

    # A cut remembers an edge if its node memory has both ends, or if its edge memory has the edge.
    remembered = [(by_node[i] & by_node[j]) | by_edge.get((i, j), 0) for i, j in edges] if cuts else []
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

        scale * its cost - 2 * (the `node_terms` of its customers and the depot)
                         - 2 * (dual * factor * the route's tally, over the rows)

    Duals count twice because a visit to a node, or to a set, uses two edges, and each edge is given one
    share. Since the rival satisfies every row and keeps to its cost limit,

        (the reduced costs of its routes) + 2 * depot_dual * (its number of routes)
                                          + (the penalties of the customers that it leaves out) <= budget

    Attributes:
        scale: What costs are multiplied by, so that the duals can be integers.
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
    """Combine the step's duals of the nodes and the stocks with these rows, whose duals are positive."""
    node_terms = list(step["nodes"])
    for row, dual in rows:
        raise_if_timed_out(alarm)
        for i, weight in row.weights:
            node_terms[i] += dual * weight

    # Each stock is a row: the sum of delivery / stock over the served customers is at most 1.
    stock_duals = step.get("stock", [0] * len(rival.problem.loads))
    scale = step["scale"]
    values = serving_values(rival.problem, scale, step["nodes"], stock_duals)
    least_value, penalties = least_value_served(rival, values)
    right_sides = 2 * sum(dual * row.right_side for row, dual in rows)
    dual_objective = scale * sum(rival.problem.prizes) + least_value + right_sides - sum(stock_duals)
    return Duals(
        scale=scale,
        node_terms=node_terms,
        rows=rows,
        depot_dual=step["nodes"][0],
        penalties=penalties,
        budget=scale * rival.cost_limit - dual_objective,
    )


def serving_values(problem: Problem, scale: int, node_duals: list[int], stock_duals: list[int]) -> list[int]:
    """The *value* of each node: what serving it adds to the bound.

    That is twice its dual, plus its share of each stock's dual, less the prize that is then not forgone.
    The shares are rounded down, so those of a plan's customers sum to at most the stock's dual.
    """
    values = [2 * dual - scale * prize for dual, prize in zip(node_duals, problem.prizes, strict=True)]
    for load, stock_dual in zip(problem.loads, stock_duals, strict=True):
        for i, delivery in enumerate(load.deliveries):
            values[i] += stock_dual * delivery // max(1, load.stock)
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


# The edges of some vehicle types, by the index of the type.
EdgesByType = dict[int, list[Edge]]

# For each of those types, a reduced cost for each of its edges, in their order.
CostsByType = dict[int, list[int]]


def edge_reduced_costs(
    workspace: Workspace, rival: Rival, edges: EdgesByType, duals: Duals, potentials: list[int]
) -> CostsByType:
    """A cost for each edge. Over a route they sum to at most its reduced cost without the rank-1 cuts.

    A route that enters a set also leaves it, so each edge across the set's border takes one share of the
    dual. A node's potential is added on leaving it and taken off on entering it, so on a route it cancels.
    A route's two edges at the depot each take half of its fixed cost, rounded down.
    """
    n = rival.problem.n
    require(len(potentials) == n, "a potential is missing or spare")
    set_rows = [(row, dual) for row, dual in duals.rows if not row.is_rank_1]
    costs = {}
    for vehicle_type, sets in pack_sets(workspace, n, set_rows, edges).items():
        network = rival.networks[vehicle_type]
        # Both lists are subtracted from an edge's cost below, so what is added has the opposite sign here.
        terms = list(duals.node_terms)
        terms[0] -= duals.scale * network.vehicle.fixed // 2
        on_leaving = [term - potential for term, potential in zip(terms, potentials, strict=True)]
        on_entering = [term + potential for term, potential in zip(terms, potentials, strict=True)]
        charges = crossing_charges(workspace, n, sets, edges[vehicle_type])
        scaled_rate = duals.scale * network.vehicle.rate
        distances = network.distances
        costs[vehicle_type] = [
            scaled_rate * distances[i][j] - on_leaving[i] - on_entering[j] - charge
            for (i, j), charge in zip(edges[vehicle_type], charges, strict=True)
        ]
    return costs


def clipped(rival: Rival, edges: EdgesByType, costs: CostsByType, duals: Duals) -> tuple[CostsByType, Duals]:
    """The edges' costs with the negative ones raised to 0, and the duals with a budget that allows for it.

    The budget grows by the most that one plan could have gained from the negative edges. A customer is on one
    route only, so all that a plan drives between two nodes is driven by one type.
    """
    gains: dict[Edge, int] = {}
    raised = {}
    for vehicle_type, its_costs in costs.items():
        for pair, gain in gains_of_type(rival.networks[vehicle_type], edges[vehicle_type], its_costs).items():
            gains[pair] = max(gain, gains.get(pair, 0))
        raised[vehicle_type] = [cost if cost > 0 else 0 for cost in its_costs]
    return raised, duals._replace(budget=duals.budget + sum(gains.values()))


def gains_of_type(network: Network, edges: list[Edge], costs: list[int]) -> dict[Edge, int]:
    """For each pair of nodes, the most that a route of one type can gain from negative edges between them."""
    gains: dict[Edge, int] = {}
    for (i, j), cost in zip(edges, costs, strict=True):
        if cost >= 0:
            continue
        pair = (i, j) if i > j else (j, i)
        if i != 0 and j != 0:  # a plan drives between two customers at most once, in one of the directions
            gains[pair] = max(-cost, gains.get(pair, 0))
        elif network.directed:  # a route with one stop drives both arcs
            gains[pair] = gains.get(pair, 0) - cost
        else:  # it drives its edge out and back
            gains[pair] = -2 * cost
    return gains


# ==== resources =====================================================================================
#
# The resources that a route uses up: loads, stops, time and distance.

# The kinds of resource. All but the first have one more rule, which `try_extend_others` applies.
ORDINARY = 0
DISTANCE = 1  # each arc adds twice its length
PEAK = 2  # the pickups of a load on board; the resource before it is that load's deliveries
LEAD = 3  # the second of a `shift_pair`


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
    path. For a directed type, vertex n + i is node i on a backward path. For an undirected type the
    two directions are alike, and share the vertices 0 to n - 1.

    Attributes:
        capacity: How much a route may use.
        weight: What a stop uses.
        floor: The least position at a stop. For time, this is how a vehicle waits for a window.
        driving: What a unit of driving time adds to the position: 2 for time, and otherwise 0.
        kind: One of the kinds above. The main resource is always ORDINARY.
        start: The position of the empty forward path, in a resource that is not the main one.
    """

    capacity: int
    weight: list[int]
    floor: list[int]
    driving: int = 0
    kind: int = ORDINARY
    start: int = 0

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


def additive_resource(network: Network, amounts: list[int], capacity: int) -> Resource:
    """A resource of which each stop uses its amount, in either direction."""
    by_vertex = amounts + amounts if network.directed else amounts
    return Resource(capacity, weight=by_vertex, floor=by_vertex)


def time_resource(clock: Clock) -> Resource:
    """Forwards, time counts from the earliest departure. Backwards, it counts down from the horizon."""
    forward_floor = []
    backward_floor = []
    for opens, closes, service in zip(clock.opens, clock.closes, clock.service, strict=True):
        forward_floor.append(2 * opens + service)
        latest_middle = 2 * closes + service
        # Backwards, a window's closing acts as its opening does forwards.
        backward_floor.append(max(service, 2 * clock.horizon - latest_middle))
    weight = clock.service + clock.service
    return Resource(clock.horizon, weight, forward_floor + backward_floor, driving=2)


def shift_pair(clock: Clock, shift: int) -> list[Resource]:
    """The two resources that keep a shift under a free departure, after Vidal et al. (2013).

    Take any timetable of a route that keeps the windows. It leaves at some time, and ends at most a shift
    later. At the middle of each stop, and before doubling:

    - A path's *duration* is at most the time since the departure. Backwards, it is at most the time to the
      end. So the two sum to at most the shift.
    - A path's *lead* is at most the time from the departure to the horizon. Backwards, it is at most the
      time of the end. So the two sum to at most the horizon plus the shift.

    `raise_duration_and_lead` raises both as far as the windows force them.
    """
    n = len(clock.service)
    time = time_resource(clock)
    duration = Resource(shift, weight=time.weight, floor=time.weight, driving=2)
    lead = Resource(
        capacity=clock.horizon + shift,
        weight=[0] * (2 * n),
        floor=time.floor[n:] + time.floor[:n],  # from the latest time at the stop to the horizon
        kind=LEAD,
        start=2 * (clock.horizon - clock.last_departure),
    )
    return [duration, lead]


# The limits of a vehicle type by their names, each with the one or two resources that keep a route to it.
Limits = dict[str, list[Resource]]


def limits_of(network: Network) -> Limits:
    """All that limits the type's routes, apart from their number of stops. Loads are numbered from 1."""
    problem = network.problem
    vehicle = network.vehicle
    limits: Limits = {}
    for number, (load, capacity) in enumerate(zip(problem.loads, vehicle.capacities, strict=True), start=1):
        deliveries = additive_resource(network, load.deliveries, capacity)
        pickups = additive_resource(network, load.pickups, capacity)
        limits[f"deliveries {number}"] = [deliveries]
        limits[f"pickups {number}"] = [pickups]
        if problem.on_board:
            limits[f"on-board {number}"] = [deliveries, pickups._replace(kind=PEAK)]

    clock = network.clock
    if clock is not None:
        limits["time"] = [time_resource(clock)]
        if clock.free_shift is not None:
            limits["shift"] = shift_pair(clock, clock.free_shift)
    if problem.times is not None and vehicle.max_distance is not None:  # otherwise the clock keeps it
        distance = additive_resource(network, [0] * problem.n, vehicle.max_distance)
        limits["distance"] = [distance._replace(kind=DISTANCE)]
    return limits


class Followed(NamedTuple):
    """The resources that the labels of one type follow.

    Attributes:
        main: The one by which labels are sorted.
        others: The rest.
        names: The limits that they keep.
    """

    main: Resource
    others: list[Resource]
    names: list[str]


def step_resources(network: Network, limits: Limits, tracking: Any, most_stops: int) -> Followed:
    """The resources that a "paths" step asks for, in its `tracking` for this type.

    Any choice among the type's limits is sound, since leaving one out only allows more routes.
    """
    load = tracking["load"]
    by_time = load == "none" or tracking["along"] == "time"
    names = [] if load in ("none", "stops") else [f"{load} 1"]
    if by_time or (network.clock is not None and tracking["along"] != "load alone"):
        names.append("time")
    names = list(dict.fromkeys(names + tracking["sides"]))
    require(limits.keys() >= set(names), "a step follows a limit that its vehicle type does not have")

    beside_main = {name: limits[name] for name in names}
    stops = additive_resource(network, [0] + [1] * (network.problem.n - 1), most_stops)
    if by_time:
        (main,) = beside_main.pop("time")
    elif load == "stops":
        main = stops
    elif load == "on-board":
        # Where two paths meet, the vehicle holds the forward one's pickups and the backward one's deliveries.
        first_load = network.problem.loads[0]
        by_vertex = first_load.pickups + first_load.deliveries
        main = Resource(network.vehicle.capacities[0], weight=by_vertex, floor=by_vertex)
    else:
        (main,) = beside_main.pop(f"{load} 1")

    others = [stops] if tracking["count"] or (by_time and load == "stops") else []
    others += chain.from_iterable(beside_main.values())
    if network.directed:
        main = main.meeting_at(tracking["middle"])
    return Followed(main, others, names)


def unfollowed_resources(limits: Limits, followed: Followed) -> list[Resource]:
    """Those that enumeration adds to the labels' resources, so that its routes keep every limit.

    It keeps the totals of the first load by itself.
    """
    kept = {"deliveries 1", "pickups 1", *followed.names}
    return [resource for name in limits if name not in kept for resource in limits[name]]


# ==== graph =========================================================================================
#
# The pricing graph of one vehicle type, laid out in buffers: its arcs, its ng-sets and its resources.

# ---- Arcs


class Arcs(NamedTuple):
    """The arcs that leave each vertex, which is a node with a direction: see `Resource`.

    An edge (i, j) gives two arcs: one from i to j for forward paths, and one from j to i for backward paths.

    Attributes:
        first: The arcs that leave vertex v are those from `first[v]` up to, but without, `first[v + 1]`.
        head: For each arc, the node (not the vertex) that it leads to.
        edge: For each arc, the index of its edge.
        cost: For each arc, its edge's reduced cost.
        duration: For each arc, its edge's duration, or 0 for a type without a clock.
    """

    first: Buffer
    head: Buffer
    edge: Buffer
    cost: Buffer
    duration: Buffer


def backward_offset(network: Network) -> int:
    """What is added to a node to get its vertex on a backward path."""
    return network.problem.n if network.directed else 0


def build_arcs(workspace: Workspace, network: Network, edges: list[Edge], costs: list[int]) -> Arcs:
    """The arcs of these edges, which have these reduced costs.

    Durations are not checked for overflow here. No usable edge takes longer than the horizon, which is
    checked with any resource that takes time. In the other resources they are multiplied by 0.
    """
    loops = workspace.loops
    loops.check_overflow(max(map(abs, costs), default=0))
    backward = backward_offset(network)
    vertices = network.problem.n + backward
    arcs = Arcs(
        first=loops.zeros(vertices + 1),
        head=loops.zeros(2 * len(edges)),
        edge=loops.zeros(2 * len(edges)),
        cost=loops.zeros(2 * len(edges)),
        duration=loops.zeros(2 * len(edges)),
    )
    clock = network.clock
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
        weight: `weight[vertex * number + k]` is that of resource k.
        floor: Laid out like `weight`.
        driving: By resource.
        capacity: By resource.
        kind: By resource.
        start: By resource.
        lengths: By edge, if some resource is the DISTANCE.
        arrival: By resource, the positions of the path that `try_extend_others` has last extended.
    """

    number: int
    weight: Buffer
    floor: Buffer
    driving: Buffer
    capacity: Buffer
    kind: Buffer
    start: Buffer
    lengths: Buffer
    arrival: Buffer


def check_resource_size(workspace: Workspace, resource: Resource) -> None:
    """No weight exceeds its floor, and no start exceeds twice the capacity."""
    workspace.loops.check_overflow(2 * resource.capacity, 2 * max(resource.floor))


def pack_others(
    workspace: Workspace, network: Network, edges: list[Edge], resources: list[Resource]
) -> OtherResources:
    loops = workspace.loops
    for resource in resources:
        check_resource_size(workspace, resource)
    has_distance = any(resource.kind == DISTANCE for resource in resources)
    lengths = [network.distances[i][j] for i, j in edges] if has_distance else []
    loops.check_overflow(2 * max(lengths, default=0))
    weights_by_vertex = zip(*(resource.weight for resource in resources), strict=True)
    floors_by_vertex = zip(*(resource.floor for resource in resources), strict=True)
    return OtherResources(
        number=len(resources),
        weight=loops.to_buffer(chain.from_iterable(weights_by_vertex)),
        floor=loops.to_buffer(chain.from_iterable(floors_by_vertex)),
        driving=loops.to_buffer(resource.driving for resource in resources),
        capacity=loops.to_buffer(resource.capacity for resource in resources),
        kind=loops.to_buffer(resource.kind for resource in resources),
        start=loops.to_buffer(resource.start for resource in resources),
        lengths=loops.to_buffer(lengths),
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
    network: Network,
    arcs: Arcs,
    cuts: PackedCuts,
    ng_sets: NgSets,
    main: Resource,
    others: OtherResources,
) -> Graph:
    loops = workspace.loops
    check_resource_size(workspace, main)
    # Positions run from 0 to twice the capacity. The offset puts a border between two buckets just after
    # the position `capacity`, where the two directions meet.
    bucket_shift = max(0, main.capacity.bit_length() - loops.BUCKET_BITS)
    half_of_buckets = (main.capacity >> bucket_shift) + 1
    return Graph(
        arcs=arcs,
        cuts=cuts,
        ng_sets=ng_sets,
        n=network.problem.n,
        backward=backward_offset(network),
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
    number, weight, floor, driving, capacity, kind, _, lengths, arrival = graph.others
    forwards = head < graph.n
    opposite = head + graph.backward if forwards else head - graph.backward
    at_tail = tail * number
    at_head = head * number
    at_opposite = opposite * number
    duration = graph.arcs.duration[arc]
    for k in range(number):
        used = weight[at_tail + k] + weight[at_head + k] + driving[k] * duration
        arrival[k] = max(records[start + k] + used, floor[at_head + k])
        if kind[k] == ORDINARY:
            continue
        if kind[k] == DISTANCE:
            arrival[k] += 2 * lengths[graph.arcs.edge[arc]]
        elif kind[k] == PEAK:
            raise_peak(graph.others, k, at_head, forwards)
        elif kind[k] == LEAD:
            raise_duration_and_lead(graph.others, k, at_head, at_opposite)

    # No way home has a position below the floor of the opposite vertex.
    for k in range(number):  # noqa: SIM110, since numba cannot compile `all` of a generator
        if arrival[k] + floor[at_opposite + k] > 2 * capacity[k]:
            return False
    return True


def raise_peak(others: OtherResources, pickups: int, at_head: int, forwards: bool) -> None:
    """Loop: make the arrival in a load's deliveries and pickups follow the load on board.

    Forwards, the resource "deliveries" holds the path's *peak*: the greatest load on board if the route had
    only this path's customers. The resource "pickups" holds their total. At a new stop,

        peak = max(peak + the stop's delivery, the total of the pickups with the stop's)

    since the delivery was on board all the way, and all the pickups are on board now. The arrival has the
    first term already. A position is twice the amount, less the last stop's weight, hence the weights below.
    Backwards, deliveries and pickups swap roles.
    """
    arrival = others.arrival
    weight = others.weight
    deliveries = pickups - 1
    peak = deliveries if forwards else pickups
    total = pickups if forwards else deliveries
    twice_the_total = arrival[total] + weight[at_head + total]
    arrival[peak] = max(arrival[peak], twice_the_total - weight[at_head + peak])


def raise_duration_and_lead(others: OtherResources, lead: int, at_head: int, at_opposite: int) -> None:
    """Loop: make the arrival in a `shift_pair` allow for the new stop's window. Backwards all is mirrored.

    The vehicle left at least its duration before it is at the stop, which is no later than the window
    allows. That may raise the lead. And it left at least its lead before the horizon, but is at the stop no
    earlier than the window allows. That may raise the duration.
    """
    arrival = others.arrival
    duration = lead - 1
    latest_to_horizon = others.floor[at_head + lead]
    arrival[lead] = max(arrival[lead], arrival[duration] + latest_to_horizon)

    earliest_at_stop = others.floor[at_opposite + lead]
    horizon = others.capacity[lead] - others.capacity[duration]
    latest_start = 2 * horizon - arrival[lead]
    arrival[duration] = max(arrival[duration], earliest_at_stop - latest_start)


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
        arriving: The states with which the path at hand arrives, as `carry_states` has written them.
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
    arriving: Buffer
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
        arriving=zeros(graph.cuts.limbs),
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


def carry_states(graph: Graph, labels: Labels, label: int, arc: int) -> None:
    """Loop: write to `labels.arriving` the label's states in the cuts that remember this arc, and else 0."""
    cuts = graph.cuts
    start = graph.arcs.edge[arc] * cuts.limbs
    for limb in range(cuts.limbs):
        labels.arriving[limb] = labels.records[label + STATES + limb] & cuts.remembered[start + limb]


def write_candidate(
    graph: Graph, labels: Labels, candidate: int, node: int, position: int, cost: int, memory: int
) -> None:
    """Loop: write the candidate of a path that arrives at a node.

    It has this position, cost and memory, `labels.arriving` and `graph.others.arrival`. What is left to do is
    the visit itself: the rank-1 cuts, and remembering the node.
    """
    candidates = labels.candidates
    cuts = graph.cuts
    if candidate + graph.label_width > len(candidates):
        raise BufferError
    if cuts.limbs > 0:
        for limb in range(cuts.limbs):
            candidates[candidate + STATES + limb] = labels.arriving[limb]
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
    room: int,
) -> int:
    """Loop: join a path to a way home, and return the cost of the first route found that fits the `room`.

    That need not be the cheapest route. If no route costs at most `room`, return `room + 1`.

    The path has just arrived at a node, with this position, cost, memory and states, and with
    `graph.others.arrival`. Its way home is a label of the `opposite` vertex, which is the same node in the
    other direction. That label accounts for the visit to the node.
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
                    both_states = states[limb] + records[home + STATES + limb]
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
# `label_routes` is the outline. Each vehicle type has its own graph and labels, and all share one room.
# Labels are made bucket by bucket, and are pulled into a vertex rather than pushed out of one:
#
#     fill_buckets          for each bucket and each vertex, until nothing is added
#     collect_candidates    describes that bucket of that vertex as a `Target`
#     extend_into           for each arc into the vertex, and each block of labels at the arc's tail
#     extend_block          for each label of the block


class Labelling(NamedTuple):
    """What the labelling of one vehicle type has found, if it leaves a place for the rival.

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
    workspace: Workspace, graphs: dict[int, Graph], duals: Duals, route_counts: range, is_clipped: bool
) -> dict[int, Labelling]:
    """Label each type's graph. Return nothing if every route is so dear that the slack is negative."""
    loops = workspace.loops
    affordable = duals.greatest_affordable_cost(route_counts)
    # If no edge is negative, no path gets cheaper. So a label above this cost can be dropped at once.
    clipped_room = duals.slack(route_counts, 0)
    loops.check_overflow(affordable, clipped_room)
    first_halves: dict[int, Labels] = {}

    def first_half(vehicle_type: int, cells: int) -> Labels:
        workspace.label_cells[vehicle_type] = cells
        graph = graphs[vehicle_type]
        labels = empty_labels(workspace, graph, cells)
        loops.fill_buckets(
            graph, labels, first=0, stop=graph.buckets // 2, prune=is_clipped, room=clipped_room
        )
        return labels

    def both_halves(room: int, vehicle_type: int, cells: int) -> Labels:
        """The first attempt goes on from the first half. If its cells run out, the next one starts anew."""
        graph = graphs[vehicle_type]
        labels = first_halves.pop(vehicle_type, None) or first_half(vehicle_type, cells)
        loops.fill_buckets(graph, labels, first=graph.buckets // 2, stop=graph.buckets, prune=True, room=room)
        return labels

    cells_used: dict[int, int] = {}

    def with_enough_cells(make_labels: Callable[[int, int], Labels], vehicle_type: int) -> Labels:
        cells = workspace.label_cells.get(vehicle_type, loops.FIRST_LABEL_CELLS)
        labels = workspace.retry_with_more_cells(partial(make_labels, vehicle_type), cells)
        cells_used[vehicle_type] = labels.records_end[0] * loops.CELL_SIZE
        workspace.raise_if_over_limits(sum(cells_used.values()))
        return labels

    # The first half of the buckets is enough to find the cheapest route of any type.
    least_cost = affordable + 1
    for vehicle_type, graph in graphs.items():
        first_halves[vehicle_type] = with_enough_cells(first_half, vehicle_type)
        least_cost = loops.least_route_cost(graph, first_halves[vehicle_type], least_cost - 1)
    if least_cost > affordable:
        return {}

    # To judge every edge, the second half is needed too.
    room = least_cost + duals.slack(route_counts, least_cost)
    loops.check_overflow(room)
    labellings = {}
    for vehicle_type, graph in graphs.items():
        labels = with_enough_cells(partial(both_halves, room), vehicle_type)
        edge_is_used = loops.zeros(len(graph.arcs.edge) // 2)
        loops.mark_used_edges(graph, labels, room, edge_is_used)
        labellings[vehicle_type] = Labelling(graph, room, labels, loops.to_list(edge_is_used))
    return labellings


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
            for k in range(graph.others.number):
                labels.candidates[graph.others_column + k] = graph.others.start[k] if depot == 0 else 0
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
    write_candidate(graph, labels, scratch, node, position, cost, empty_memory)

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
        if graph.cuts.limbs > 0:
            carry_states(graph, labels, label, arc)
        if target.must_join:
            opposite = target.opposite
            room = target.room
            if joined_cost(graph, labels, opposite, position, cost, memory, labels.arriving, room) > room:
                continue
        candidate = count * width
        write_candidate(graph, labels, candidate, node, position, cost, memory)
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
            if graph.cuts.limbs > 0:
                carry_states(graph, labels, label, arc)
            total = joined_cost(graph, labels, opposite, position, cost, memory, labels.arriving, room)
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
# Each vehicle type is enumerated alone. Paths grow from the depot, one stop at a time. The labels of the last
# labelling are their completion bounds.
#
# A route of an undirected type equals its reverse, so one direction is enough. At any stop, its forward and
# backward positions sum to at most 2C, where C is the main resource's capacity. So in at least one direction
# it reaches its farthest customer at a position of at most C. Above C, a path is therefore not extended to a
# customer that is farther from the depot than all its earlier ones.

# The columns of a path. It starts with COST and POSITION, as a label does.
TRUE_COST = 2  # the type's fixed cost, plus its rate times the path's length
DELIVERED = 3  # of the first load, as is PICKED_UP
PICKED_UP = 4
LAST_STOP = 5  # 0 once the path is home, and so a whole route
SERVED = 6  # the first limb of a vector with a bit for each customer that it serves

# A new table of paths has room for at least so many.
SPARE_PATHS = 256


class Paths(NamedTuple):
    """A table of paths, or of letters, which are the paths that have come home.

    A path's *entries* are how often it enters each watched set: see `Row`. One record may stand for several
    paths that have the same customers, last stop and entries. It then has no greater reduced cost, true cost
    or position than any of them.

    Attributes:
        width: The cells of a record.
        limbs: The length of the vector SERVED.
        entries_column: From here on, a record has how often the path enters each watched set.
        others_column: From here on, it has its positions in the other resources. A letter ends here.
    """

    records: Buffer
    width: int
    limbs: int
    entries_column: int
    others_column: int


# For each vehicle type that has any letters, those letters. All have the same width.
LettersByType = dict[int, Paths]


class RouteRules(NamedTuple):
    """What enumeration needs beside the graph.

    Attributes:
        room: The most that a route's reduced cost may be.
        order_matters: Whether two paths with the same customers and last stop can differ in how they may go
            on. They can with a clock, and with the load on board.
        capacity: Of the first load, as are the `deliveries` and `pickups`.
        fixed_cost: Of a route.
        edge_costs: By edge, its length times the type's rate.
        remoteness: See `remoteness_of_nodes`.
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
    fixed_cost: int
    edge_costs: Buffer
    remoteness: Buffer
    watched: int
    in_watched: Buffer
    states: Buffer


def build_route_rules(
    workspace: Workspace,
    network: Network,
    graph: Graph,
    edges: list[Edge],
    watched_sets: list[frozenset[int]],
    limits: RouteLimits,
    room: int,
) -> RouteRules:
    loops = workspace.loops
    problem = network.problem
    vehicle = network.vehicle
    loops.check_overflow(vehicle.fixed + problem.n * vehicle.rate * network.longest_edge, *vehicle.capacities)
    return RouteRules(
        limits=limits,
        room=room,
        order_matters=network.clock is not None or problem.on_board,
        capacity=vehicle.capacities[0],
        deliveries=loops.to_buffer(problem.loads[0].deliveries),
        pickups=loops.to_buffer(problem.loads[0].pickups),
        fixed_cost=vehicle.fixed,
        edge_costs=loops.to_buffer([vehicle.rate * network.distances[i][j] for i, j in edges]),
        remoteness=loops.to_buffer(remoteness_of_nodes(network)),
        watched=len(watched_sets),
        in_watched=loops.to_buffer([int(i in inside) for i in range(problem.n) for inside in watched_sets]),
        states=loops.zeros(graph.cuts.limbs),
    )


def remoteness_of_nodes(network: Network) -> list[int]:
    """By node, its distance from the depot, or the longest edge's length if it has no road from there.

    Any numbers would be sound, with 0 for the depot. With distances, the checker keeps the same direction as
    the engine, and so finds no cheaper letters. A directed type gets 0 everywhere, which keeps every path.
    """
    remoteness = [0] * network.problem.n
    if not network.directed:
        for i in network.customers:
            distance = network.distances[0][i]
            remoteness[i] = network.longest_edge if distance is None else distance
    return remoteness


def enumerate_letters(workspace: Workspace, graph: Graph, labels: Labels, rules: RouteRules) -> Paths:
    """All letters of one type. A *layer* holds the paths with the same number of stops."""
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
    empty_path[TRUE_COST] = rules.fixed_cost
    empty_path[others_column:] = graph.others.start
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
        whole_routes = letters_with_at_most(workspace, layer, LAST_STOP, 0)  # those that end at the depot
        letters.append(whole_routes.records)
        workspace.raise_if_over_limits(sum(len(records) for records in letters))
    return layer._replace(records=loops.concatenate(letters), width=others_column)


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
        farthest = farthest_served(rules, layer, path)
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
            if position > graph.capacity and rules.remoteness[j] > farthest:
                continue  # the other direction covers such a route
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
            if joined_cost(graph, labels, opposite, position, cost, memory, states, room) > room:
                continue

            # The new record is written after the last one. It stays only if `end` then moves past it.
            write_longer_path(graph, rules, layer, path, arc, position, cost, longer.records, end)
            may_mix = j == 0 or not rules.order_matters
            end = keep_or_merge(longer, slots, end, may_mix)
    return end


def farthest_served(rules: RouteRules, paths: Paths, path: int) -> int:
    """Loop: the greatest remoteness of the path's customers, or 0 if it has none."""
    farthest = 0
    for limb in range(paths.limbs):
        served = paths.records[path + SERVED + limb]
        while served:
            farthest = max(farthest, rules.remoteness[limb * LIMB_BITS + lowest_bit(served)])
            served &= served - 1
    return farthest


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
    records[new + TRUE_COST] = paths[path + TRUE_COST] + rules.edge_costs[graph.arcs.edge[arc]]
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
    always merge. The record gets the lesser reduced cost, position and true cost, even if these come from
    different paths. Lower figures can only keep more routes, so that is sound. Without `may_mix`, they merge
    only if one dominates the other, and the record becomes that one.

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
            # The columns up to TRUE_COST are COST, POSITION and TRUE_COST itself.
            merged_columns = TRUE_COST + 1 if may_mix else width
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


def letters_with_at_most(workspace: Workspace, paths: Paths, column: int, most: int) -> Paths:
    """A new table of the paths that have at most so much in this column, without their other resources."""
    workspace.loops.check_overflow(most)
    records = workspace.loops.zeros(len(paths.records))
    end = workspace.loops.copy_if_at_most(paths, column, most, records)
    return paths._replace(records=records[:end], width=paths.others_column)


def copy_if_at_most(paths: Paths, column: int, most: int, copies: Buffer) -> int:
    """Loop: write the records that `letters_with_at_most` returns. Return where they end."""
    records = paths.records
    letter_width = paths.others_column
    end = 0
    for path in range(0, len(records), paths.width):
        if records[path + column] <= most:
            for k in range(letter_width):
                copies[end + k] = records[path + k]
            end += letter_width
    return end


# ==== fixing ========================================================================================
#
# Pricing the letters under new duals, for reduced-cost fixing.


def reprice_letters(
    workspace: Workspace, rival: Rival, letters: LettersByType, duals: Duals, watched_duals: list[int]
) -> int:
    """Overwrite each letter's COST with its reduced cost under these duals, and return the least.

    There is at least one letter, and none costs more than the rival's cost limit. `watched_duals` has a dual
    for each watched set, in the order in which the letters count their entries. A letter has no entries into
    a set that is watched for another type.
    """
    loops = workspace.loops
    n = rival.problem.n
    # A watched row tallies a letter's entries, and a rank-1 cut its numerators. Every other row tallies 1
    # if the letter touches its set.
    touched_rows = [(row, dual) for row, dual in duals.rows if not row.watched and not row.is_rank_1]
    loops.check_overflow(
        duals.scale * (rival.cost_limit + 1),
        2 * sum(map(abs, duals.node_terms)),
        2 * n * sum(watched_duals),
    )
    cuts = pack_cuts(workspace, n, duals.rows, edges=[])
    least_costs: list[int] = [
        loops.write_letter_costs(
            letters[vehicle_type],
            duals.scale,
            loops.to_buffer(duals.node_terms),
            loops.to_buffer(watched_duals),
            sets,
            cuts,
            loops.zeros(sets.limbs),
            loops.zeros(cuts.limbs),
            workspace.alarm,
        )
        for vehicle_type, sets in pack_sets(workspace, n, touched_rows, letters).items()
    ]
    return min(least_costs)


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
        cost = overflow_checked(scale * records[letter + TRUE_COST] - 2 * earned + paid_to_cuts)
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
# Two amounts limit a word. Its letters' true costs and its forgone prizes must fit the rival's cost limit.
# And the slack of the duals must pay for each letter's *excess*, which is its reduced cost above the least of
# any letter, and for the penalty of each customer that is left out. A word must also fit every stock, and
# keep each vehicle type's range of routes.

# The search keeps a stack of frames. The frame at depth d is a partial word of d letters, with these columns.
CHOSEN = 0  # the customer whose letters are being tried, or NO_CUSTOMER
NEEDED = 1  # how many more customers the word must serve; negative once it has more than enough
SLACK = 2  # what is left of the slack, for the excess of further letters and for penalties
COST_LEFT = 3  # what is left of the rival's cost limit, for further letters and for forgone prizes
UNDECIDED = 4  # from here, a cell for each node: 1 if it is neither served nor left out yet
# After those n cells comes the vector of the *available* letters, which may still be added to the word.
# The frame ends with what is left of each stock, and with the word's number of letters of each type.

# Stands for "no customer is chosen". It is the depot's number, so looking for a letter with it finds none.
NO_CUSTOMER = 0

NO_LETTER = -1


class Alphabet(NamedTuple):
    """All letters, numbered by rising reduced cost. In a vector of letters, bit k stands for letter k.

    Attributes:
        letters: Those of each vehicle type in turn.
        type_ends: For each type, where its records in `letters` end.
        n: The number of nodes.
        stocks: The number of loads whose stock could run out.
        deliveries: `deliveries[i * stocks + k]` is what customer i takes from stock k.
        limbs: The length of a vector of letters.
        record: For each letter, where its record in `letters` starts.
        excess: For each letter, how much its reduced cost exceeds that of the first.
        size: For each letter, how many customers it serves.
        vehicle_type: For each letter.
        delivered: `delivered[letter * stocks + k]` is what the letter takes from stock k.
        serving: `serving[limb * n + i]` is a limb of the vector of the letters that serve customer i.
        of_size: `of_size[limb * n + s]` is a limb of the vector of the letters that serve s customers.
        of_type: `of_type[t * limbs + limb]` is a limb of the vector of the letters of type t.
        options: Scratch space: for each node, how many available letters serve it.
    """

    letters: Paths
    type_ends: Buffer
    n: int
    stocks: int
    deliveries: Buffer
    limbs: int
    record: Buffer
    excess: Buffer
    size: Buffer
    vehicle_type: Buffer
    delivered: Buffer
    serving: Buffer
    of_size: Buffer
    of_type: Buffer
    options: Buffer


class WordRules(NamedTuple):
    """What a word must be like to stand for the rival.

    Attributes:
        fewest_of_type: By type, the least number of its letters.
        most_of_type: The greatest.
        extra_customers: How many customers it may serve beyond those that it must.
        penalties: By node, what leaving it out takes from the SLACK.
        prizes: By node, what leaving it out takes from the COST_LEFT.
        stocks_column: Where a frame's stocks begin.
        types_column: Where its numbers of letters by type begin.
        frame_width: The cells of a frame.
    """

    fewest_letters: int
    most_letters: int
    fewest_of_type: Buffer
    most_of_type: Buffer
    extra_customers: int
    penalties: Buffer
    prizes: Buffer
    stocks_column: int
    types_column: int
    frame_width: int


def cheap_word_exists(
    workspace: Workspace, rival: Rival, route_counts: range, letters: LettersByType, duals: Duals
) -> bool:
    """Whether some word could be the rival. The letters' COST must be their reduced cost under the duals."""
    loops = workspace.loops
    problem = rival.problem
    scarce_loads = [load for load in problem.loads if load.stock < sum(load.deliveries)]
    stocks = [load.stock for load in scarce_loads]
    alphabet = empty_alphabet(workspace, problem, scarce_loads, letters)
    least_cost = loops.fill_alphabet(alphabet, workspace.alarm)
    slack = duals.slack(route_counts, least_cost)

    # Make it too dear for any word to leave out a required customer.
    penalties = list(duals.penalties)
    prizes = list(problem.prizes)
    for i in problem.required:
        penalties[i] = max(slack, 0) + 1
        prizes[i] = rival.cost_limit + 1
    loops.check_overflow(slack, sum(penalties), sum(prizes), *stocks)
    stocks_column = UNDECIDED + problem.n + alphabet.limbs
    types_column = stocks_column + len(stocks)
    rules = WordRules(
        fewest_letters=route_counts[0],
        most_letters=route_counts[-1],
        fewest_of_type=loops.to_buffer(vehicle.routes[0] for vehicle in problem.types),
        most_of_type=loops.to_buffer(vehicle.routes[1] for vehicle in problem.types),
        extra_customers=rival.most_served - rival.fewest_served,
        penalties=loops.to_buffer(penalties),
        prizes=loops.to_buffer(prizes),
        stocks_column=stocks_column,
        types_column=types_column,
        frame_width=types_column + len(problem.types),
    )

    frames = loops.zeros((rules.most_letters + 2) * rules.frame_width)
    always_forgone = sum(prize for i, prize in enumerate(prizes) if i not in problem.customers)
    frames[NEEDED] = rival.fewest_served
    frames[SLACK] = slack
    frames[COST_LEFT] = rival.cost_limit - always_forgone
    frames[stocks_column:types_column] = stocks
    for i in problem.customers:
        frames[UNDECIDED + i] = 1
    return bool(loops.search_words(alphabet, rules, frames, workspace.alarm))


def empty_alphabet(
    workspace: Workspace, problem: Problem, scarce_loads: list[Load], by_type: LettersByType
) -> Alphabet:
    loops = workspace.loops
    n = problem.n
    types = range(len(problem.types))
    tables = [by_type[vehicle_type] for vehicle_type in sorted(by_type)]
    letters = tables[0]._replace(records=loops.concatenate([table.records for table in tables]))
    cells_by_type = [len(by_type[t].records) if t in by_type else 0 for t in types]
    count = len(letters.records) // letters.width
    # `serving`, `of_size` and `of_type` take a bit a letter.
    workspace.raise_if_over_limits((2 * n + len(types)) * (count // 64))
    limbs = workspace.limbs_for(count)
    return Alphabet(
        letters=letters,
        type_ends=loops.to_buffer(accumulate(cells_by_type)),
        n=n,
        stocks=len(scarce_loads),
        deliveries=loops.to_buffer(load.deliveries[i] for i in range(n) for load in scarce_loads),
        limbs=limbs,
        record=loops.zeros(count),
        excess=loops.zeros(count),
        size=loops.zeros(count),
        vehicle_type=loops.zeros(count),
        delivered=loops.zeros(count * len(scarce_loads)),
        serving=loops.zeros(limbs * n),
        of_size=loops.zeros(limbs * n),
        of_type=loops.zeros(limbs * len(types)),
        options=loops.zeros(n),
    )


def fill_alphabet(alphabet: Alphabet, alarm: Alarm) -> int:
    """Loop: sort and index the letters, of which there is at least one. Return their least reduced cost."""
    records = alphabet.letters.records
    count = len(alphabet.record)
    stocks = alphabet.stocks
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
                for k in range(stocks):
                    alphabet.delivered[letter * stocks + k] += alphabet.deliveries[i * stocks + k]
                served &= served - 1
        alphabet.of_size[limb_start + alphabet.size[letter]] |= bit

        vehicle_type = 0
        while alphabet.type_ends[vehicle_type] <= alphabet.record[letter]:
            vehicle_type += 1
        alphabet.vehicle_type[letter] = vehicle_type
        alphabet.of_type[vehicle_type * alphabet.limbs + letter // LIMB_BITS] |= bit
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
    frame_width = rules.frame_width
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
        if records[alphabet.record[letter] + TRUE_COST] > frames[frame + COST_LEFT]:
            continue
        if not fits_stocks(alphabet, frames, frame + rules.stocks_column, letter):
            continue

        child = frame + frame_width
        write_child_frame(alphabet, rules, frames, frame, child, letter)
        # If the word could end here, it forgoes the prizes of all customers that are still undecided.
        if customers_missing <= 0 and letters_missing == 0 and letters_owed(rules, frames, child) == 0:
            forgone = 0
            for i in range(alphabet.n):
                if frames[child + UNDECIDED + i]:
                    forgone += rules.prizes[i]
            if forgone <= frames[child + COST_LEFT]:
                return True
        if letter_count < rules.most_letters and customers_allowed > 0:
            depth += 1
    return False


def fits_stocks(alphabet: Alphabet, frames: Buffer, stocks_left: int, letter: int) -> bool:
    """Loop: whether the stocks that begin at `frames[stocks_left]` are enough for the letter."""
    for k in range(alphabet.stocks):
        if alphabet.delivered[letter * alphabet.stocks + k] > frames[stocks_left + k]:
            return False
    return True


def letters_owed(rules: WordRules, frames: Buffer, frame: int) -> int:
    """Loop: how many more letters the word needs for each type to have its least number."""
    owed = 0
    for vehicle_type in range(len(rules.fewest_of_type)):
        owed += max(0, rules.fewest_of_type[vehicle_type] - frames[frame + rules.types_column + vehicle_type])
    return owed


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


def write_child_frame(
    alphabet: Alphabet, rules: WordRules, frames: Buffer, frame: int, child: int, letter: int
) -> None:
    """Loop: write the frame after this one, whose word has the letter as well."""
    n = alphabet.n
    records = alphabet.letters.records
    record = alphabet.record[letter]
    for column in range(child - frame):
        frames[child + column] = frames[frame + column]
    frames[child + CHOSEN] = NO_CUSTOMER
    frames[child + NEEDED] -= alphabet.size[letter]
    frames[child + SLACK] -= alphabet.excess[letter]
    frames[child + COST_LEFT] -= records[record + TRUE_COST]
    frames[child + rules.types_column + alphabet.vehicle_type[letter]] += 1
    for k in range(alphabet.stocks):
        frames[child + rules.stocks_column + k] -= alphabet.delivered[letter * alphabet.stocks + k]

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

    The word needs at least one more letter, enough to reach `fewest_letters`, and those that it owes its
    types. Return the slack that would remain if those were the cheapest available ones. It is negative if the
    word cannot be completed. Otherwise `alphabet.options` now counts this frame's available letters, for
    `choose_customer`.
    """
    n = alphabet.n
    available = frame + UNDECIDED + n
    owed = letters_owed(rules, frames, frame)
    # If the word has no place for any letter beyond those that it owes, no type can exceed its least number.
    most_of_type = rules.fewest_of_type if depth + owed >= rules.most_letters else rules.most_of_type
    for vehicle_type in range(len(most_of_type)):
        if frames[frame + rules.types_column + vehicle_type] >= most_of_type[vehicle_type]:
            for limb in range(alphabet.limbs):
                frames[available + limb] &= ~alphabet.of_type[vehicle_type * alphabet.limbs + limb]

    if depth + 1 == rules.most_letters:  # the last letter must bring the customers up to their number
        needed = frames[frame + NEEDED]
        for limb in range(alphabet.limbs):
            right_size = 0
            for size in range(max(1, needed), needed + rules.extra_customers + 1):
                right_size |= alphabet.of_size[limb * n + size]
            frames[available + limb] &= right_size

    letters_missing = max(1, rules.fewest_letters - depth, owed)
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
    """What a "paths" step leaves for the enumeration of one vehicle type.

    Attributes:
        edge_costs: The reduced cost of each edge that it kept.
        followed: The resources of its labels.
    """

    labelling: Labelling
    edge_costs: dict[Edge, int]
    followed: Followed


@dataclass
class Branch:
    """A node of the branching tree: what is known of the rival, if it lies in this node.

    Attributes:
        route_counts: It has one of these numbers of routes.
        edges: Its routes of each type drive only that type's edges. A type that is not here has no route.
        decisions: It satisfies these rows, from the branchings on the way from the root.
        letters: Once the routes are enumerated, each of its routes has a letter of its type here.
        duals: Those of the last "paths" or "thin" step. The letters' reduced costs are under these.
        pricing: The result of the last "paths" step, by type. It is too large to keep beyond a branching.
        pricing_input: The branch as that step found it, and the step, so that it can be taken again.
    """

    route_counts: range
    edges: EdgesByType
    decisions: tuple[Row, ...] = ()
    letters: LettersByType | None = None
    duals: Duals | None = None
    pricing: dict[int, Pricing] | None = None
    pricing_input: tuple["Branch", Any] | None = None

    def cells(self) -> int:
        """Roughly how much memory it takes."""
        if self.letters is None:
            return sum(len(edges) for edges in self.edges.values())
        return sum(len(letters.records) for letters in self.letters.values())


class Steps:
    """Takes a document's steps against one rival.

    The method of each step updates the branch, and returns whether the step has closed it.
    """

    def __init__(self, document: Any, rival: Rival, workspace: Workspace) -> None:
        self.document = document
        self.rival = rival
        self.problem = rival.problem
        self.workspace = workspace
        self.limits = [limits_of(network) for network in rival.networks]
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
        kept = {}
        for vehicle_type, edges in branch.edges.items():
            with_costs = zip(edges, costs[vehicle_type], strict=True)
            kept[vehicle_type] = [edge for edge, cost in with_costs if cost <= slack]
        branch.edges = kept
        return slack < 0

    def price_ng_routes(self, branch: Branch, step: Any) -> bool:
        """Bound a route's reduced cost by labelling, and keep only the edges of the routes that fit."""
        workspace = self.workspace
        branch.pricing = None  # frees the last step's labels
        branch_as_found = replace(branch, pricing_input=None)

        followed = self.read_tracking(branch, step)
        branch.edges = {vehicle_type: branch.edges[vehicle_type] for vehicle_type in followed}
        costs, duals = self.read_edge_costs(branch, step, step["clip"])
        ng_sets = self.cached_ng_sets(step["neighbours"])
        graphs = {}
        for vehicle_type, edges in branch.edges.items():
            network = self.rival.networks[vehicle_type]
            main, others, _ = followed[vehicle_type]
            arcs = build_arcs(workspace, network, edges, costs[vehicle_type])
            cuts = pack_cuts(workspace, self.problem.n, duals.rows, edges)
            packed_others = pack_others(workspace, network, edges, others)
            graphs[vehicle_type] = build_graph(workspace, network, arcs, cuts, ng_sets, main, packed_others)

        labellings = label_routes(workspace, graphs, duals, branch.route_counts, step["clip"])
        branch.pricing = {}
        for vehicle_type, labelling in labellings.items():
            with_costs = zip(branch.edges[vehicle_type], costs[vehicle_type], strict=True)
            kept = dict(compress(with_costs, labelling.edge_is_used))
            if kept:
                branch.pricing[vehicle_type] = Pricing(labelling, kept, followed[vehicle_type])
        branch.edges = {t: list(pricing.edge_costs) for t, pricing in branch.pricing.items()}
        branch.duals = duals
        branch.pricing_input = (branch_as_found, step)
        return not branch.edges

    def enumerate_routes(self, branch: Branch) -> bool:
        """Make a letter of every route that fits the room of the last "paths" step."""
        pricing = branch.pricing or self.price_again(branch)
        branch.pricing = None
        branch.letters = {}
        for vehicle_type in branch.edges:
            letters = self.letters_of_type(branch, vehicle_type, pricing.pop(vehicle_type))
            if len(letters.records) > 0:
                branch.letters[vehicle_type] = letters
            self.workspace.raise_if_over_limits(branch.cells())
        return not branch.letters

    def letters_of_type(self, branch: Branch, vehicle_type: int, pricing: Pricing) -> Paths:
        workspace = self.workspace
        network = self.rival.networks[vehicle_type]
        edges = branch.edges[vehicle_type]
        labelling, edge_costs, followed = pricing

        # The graph of the "paths" step is changed in two ways. It gets only the edges that the branch still
        # has. And the paths follow every limit of the type, even those that the labels did not. The labels
        # are still sound completion bounds, because they were made under fewer restrictions.
        others = followed.others + unfollowed_resources(self.limits[vehicle_type], followed)
        graph = labelling.graph._replace(
            arcs=build_arcs(workspace, network, edges, [edge_costs[edge] for edge in edges]),
            others=pack_others(workspace, network, edges, others),
        )
        watched_rows = [row for row in branch.decisions if row.watched]
        watched_sets = [
            row.inside if row.counts_routes_of(vehicle_type) else frozenset() for row in watched_rows
        ]
        limits = self.rival.route_limits(branch.route_counts, vehicle_type)
        rules = build_route_rules(workspace, network, graph, edges, watched_sets, limits, labelling.room)
        return enumerate_letters(workspace, graph, labelling.labels, rules)

    def price_again(self, branch: Branch) -> dict[int, Pricing]:
        """Take the last "paths" step again, on a copy of the branch as that step found it.

        A branching discards the labels to save memory. So a "list" step needs this if the last "paths" step
        was taken higher up in the tree.
        """
        if branch.pricing_input is None:
            raise Rejected('"list" has no "paths" step before it')
        branch_as_found, step = branch.pricing_input
        copy = replace(branch_as_found)
        self.price_ng_routes(copy, step)
        assert copy.pricing  # the step did not close the branch the first time either
        return copy.pricing

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs exceed the least one by no more than the slack."""
        assert branch.letters is not None
        duals = self.read_duals(branch, step)
        # This is a copy, so repricing it does not touch the letters that other branches share.
        letters = self.letters_up_to(branch.letters, TRUE_COST, self.rival.cost_limit)
        if not letters:
            return True

        decisions = zip(branch.decisions, step["decisions"], strict=True)
        watched_duals = [dual for row, dual in decisions if row.watched]
        least_cost = reprice_letters(self.workspace, self.rival, letters, duals, watched_duals)
        slack = duals.slack(branch.route_counts, least_cost)
        if slack < 0:
            return True
        branch.letters = self.letters_up_to(letters, COST, least_cost + slack)
        branch.duals = duals
        return False

    def letters_up_to(self, letters: LettersByType, column: int, most: int) -> LettersByType:
        """New tables of the letters that have at most so much in this column."""
        kept = {t: letters_with_at_most(self.workspace, table, column, most) for t, table in letters.items()}
        return {t: table for t, table in kept.items() if len(table.records) > 0}

    def search(self, branch: Branch) -> bool:
        """Try every word that fits the slack. This closes the branch, or else rejects the file.

        A word that is found need not be a plan, since a letter may have the figures of several routes.
        """
        assert branch.letters is not None
        assert branch.duals is not None
        found = cheap_word_exists(
            self.workspace, self.rival, branch.route_counts, branch.letters, branch.duals
        )
        require(not found, f"a search does not rule out {self.rival.name}")
        return True

    # ---- Reading a step

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """The step's duals, added up. All rows read as >=, so a negative dual of a row is rejected."""
        require(step["scale"] > 0, "a scale is not positive")
        stock_duals = step.get("stock", [0] * len(self.problem.loads))
        complete = (
            len(step["nodes"]) == self.problem.n
            and len(step["decisions"]) == len(branch.decisions)
            and len(step["prices"]) == len(step["cuts"])
            and len(stock_duals) == len(self.problem.loads)
        )
        require(complete, "a price is missing or spare")
        row_duals = step["decisions"] + step["prices"]
        require(min(stock_duals + row_duals) >= 0, "a row's price is negative")

        rows = [*branch.decisions, *map(self.cached_cut, step["cuts"])]
        priced_rows = [(row, dual) for row, dual in zip(rows, row_duals, strict=True) if dual != 0]
        return add_up_duals(self.rival, step, priced_rows, self.workspace.alarm)

    def read_edge_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[CostsByType, Duals]:
        """The reduced cost of each of the branch's edges, and the duals that go with them."""
        duals = self.read_duals(branch, step)
        potentials = step.get("potentials", [0] * self.problem.n)
        costs = edge_reduced_costs(self.workspace, self.rival, branch.edges, duals, potentials)
        if clip:
            return clipped(self.rival, branch.edges, costs, duals)
        return costs, duals

    def read_tracking(self, branch: Branch, step: Any) -> dict[int, Followed]:
        """What the labels of a "paths" step follow, for each type that can still leave the depot."""
        require(
            len(step["types"]) == len(self.problem.types), "a step lacks a vehicle type, or has a spare one"
        )
        followed = {}
        for vehicle_type, edges in branch.edges.items():
            network = self.rival.networks[vehicle_type]
            if not network.can_leave_depot(edges):
                continue
            tracking = step["types"][vehicle_type]
            require(tracking is not None, "a step leaves out a vehicle type that may still have a route")
            most_stops = self.rival.route_limits(branch.route_counts, vehicle_type).most_stops
            followed[vehicle_type] = step_resources(network, self.limits[vehicle_type], tracking, most_stops)
        return followed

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


def leaves_priorities_open(document: Any) -> bool:
    """Whether the claim is only a bound on the plans that rank at least as high as the file's plan."""
    return "priorities" in document["claim"]


def claims_its_rank(document: Any) -> bool:
    """Whether the claim includes that no plan ranks higher. A bound of 0 claims nothing at all."""
    claim = document["claim"]
    has_positive_bound = claim["bound"] is not None and claim["bound"] > 0
    return bool(claim["proves"] == "optimal" or has_positive_bound) and not leaves_priorities_open(document)


def claims_the_most(document: Any) -> bool:
    """Whether the claim includes that no plan serves more customers than the file's plan does."""
    return document["problem"].get("serve") == "most" and claims_its_rank(document)


def claims_the_fewest(document: Any) -> bool:
    """Whether the claim includes that no plan serves as many customers with fewer routes."""
    return "fewest" in document["problem"] and claims_its_rank(document)


def require_proof(document: Any, workspace: Workspace) -> None:
    """Return only if the document's claim is true. Raise Rejected if the document does not prove it."""
    document = in_version_3(document)
    problem = Problem(document["problem"])
    plan = Plan(document["plan"], document["plan_types"])
    bound = document["claim"]["bound"]
    require_true_of_plans(problem, plan, document["claim"])
    networks = build_networks(workspace, problem)

    def rule_out(key: str, name: str, served_counts: range, route_counts: range, bound: int | None) -> None:
        """Return only if the tree under this key shows that there is no such rival."""
        rival = Rival(name, problem, networks, served_counts, route_counts, bound)
        if document[key] is None:
            require(not rival.route_counts(), f"it lacks the tree that rules out {name}")
        else:
            require_closed_tree(document[key], Steps(document, rival, workspace))

    # A plan is better if it serves more, then if it has fewer routes, and then if it costs less. Each of
    # these that the problem asks for has its own rival, which equals the file's plan in those before it.
    served_counts = problem.served_counts
    route_counts = problem.route_counts
    served = sum(len(route) for route in plan.routes)
    if claims_the_most(document) or claims_the_fewest(document) or leaves_priorities_open(document):
        require(plan.routes, "it lacks a plan")
    if leaves_priorities_open(document):
        # The one rival is any plan that ranks at least as high. If it serves more, it may have more routes.
        if problem.serve == "most":
            served_counts = range(served, served_counts.stop)
        elif "fewest" in problem.stated:
            route_counts = range(route_counts.start, len(plan.routes) + 1)
    if claims_the_most(document):
        more_served = range(served + 1, served_counts.stop)
        rule_out("more", "a plan that serves more", more_served, route_counts, bound=None)
        served_counts = range(served, served + 1)
    if claims_the_fewest(document):
        routes = len(plan.routes)
        fewer_routes = range(route_counts.start, routes)
        rule_out("fewer", "a plan with fewer routes", served_counts, fewer_routes, bound=None)
        route_counts = range(routes, routes + 1)
    rule_out("branches", "a plan" if bound is None else "a cheaper plan", served_counts, route_counts, bound)


def require_true_of_plans(problem: Problem, plan: Plan, claim: Any) -> None:
    """Check the claim against the file's plan, and against the empty plan, which no tree is about."""
    proves = claim["proves"]
    bound = claim["bound"]
    states_empty_plan = problem.serve == "optional" and claim["cost"] is not None
    cost = None
    if plan.routes or plan.types or states_empty_plan:
        require_feasible(problem, plan)
        cost = plan_cost(problem, plan)
    require(claim["cost"] == cost, "the stated cost is not that of the plan")
    require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
    if proves == "optimal":
        require(bound == cost, "the bound of an optimum must be its plan's cost")

    may_serve_nobody = 0 in problem.route_counts and not problem.required  # only "optional" allows no route
    if may_serve_nobody:
        is_no_better = bound is not None and sum(problem.prizes) >= bound
        require(is_no_better, "the plan that serves nobody refutes the claim")


def require_closed_tree(tree: list[Any], steps: Steps) -> None:
    """Return only if the tree is whole and all its leaves are closed, so that the rival cannot exist.

    The tree lists its nodes in preorder, the lower child first. A file's tree has nothing else. But where a
    check is divided into pieces, an integer stands for a subtree of so many nodes that another piece has.
    """
    rival = steps.rival
    problem = steps.problem
    workspace = steps.workspace
    workspace.loops.check_overflow(rival.cost_limit)

    # The branches that are still to come, with the next one last. The file may split a branch that is
    # already closed. None stands for each branch below it, whose steps are skipped.
    all_edges = {vehicle_type: network.edges for vehicle_type, network in enumerate(rival.networks)}
    stack: list[Branch | None] = [Branch(rival.route_counts(), all_edges)]
    number = 0
    for entry in tree:
        workspace.raise_if_over_limits(sum(branch.cells() for branch in stack if branch is not None))
        raise_if_too_deep(len(stack))
        require(stack, "there are more branches than the splits call for")
        branch = stack.pop()
        if isinstance(entry, int):
            number += entry
            continue
        if branch is not None and take_steps(branch, entry["steps"], steps):
            branch = None

        if entry["split"] is None:
            require(branch is None, f"the steps of branch {number} leave room for {rival.name}")
        elif branch is None:
            stack += [None, None]
        else:
            stack += reversed(children(problem, branch, entry["split"]))
        number += 1
    require(not stack, "a branch is missing")


def take_steps(branch: Branch, stated_steps: list[Any], steps: Steps) -> bool:
    """Take the steps in turn until one closes the branch. Return whether it is closed."""
    if not branch.route_counts:
        return True
    return any(steps.take(branch, step) for step in stated_steps)


def children(problem: Problem, branch: Branch, split: Any) -> tuple[Branch, Branch]:
    """The lower child, in which some number is at most the split's "count", and the upper, where it is more.

    Without a set, that number is the number of routes. With a set, it is the set's tally, over the
    routes of the split's "type" or of all types: see `Row`.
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
    vehicle_type = split["type"]
    if vehicle_type is not None:
        problem.require_type(vehicle_type)
    # Before the enumeration, the branching is on how often the set is entered. Afterwards a row counts the
    # routes that touch its set, which may be fewer. "At most k entries" stays true of those routes, but
    # "more than k" does not. So the upper child's row is watched: it goes on counting entries.
    counts_entries = branch.letters is None
    at_most = Row(inside, factor=-1, right_side=-count, vehicle_type=vehicle_type)
    more_than = Row(inside, factor=1, right_side=count + 1, watched=counts_entries, vehicle_type=vehicle_type)
    lower.decisions += (at_most,)
    upper.decisions += (more_than,)
    if count == 0:
        lower.edges = edges_if_never_entered(branch.edges, at_most)
    if count + 1 == len(inside):
        upper.edges = edges_if_always_entered(branch.edges, more_than)
    return lower, upper


def edges_if_never_entered(edges: EdgesByType, row: Row) -> EdgesByType:
    """The edges that are left if the routes that the row counts never enter its set."""
    kept = dict(edges)
    for vehicle_type in filter(row.counts_routes_of, edges):
        kept[vehicle_type] = [edge for edge in edges[vehicle_type] if row.inside.isdisjoint(edge)]
    return kept


def edges_if_always_entered(edges: EdgesByType, row: Row) -> EdgesByType:
    """The edges that are left if the routes that the row counts enter its set anew for each of its customers.

    These routes then drive no edge inside the set, and leave none of its customers to any other route.
    """
    kept = {}
    for vehicle_type, its_edges in edges.items():
        if row.counts_routes_of(vehicle_type):
            kept[vehicle_type] = [edge for edge in its_edges if not row.inside.issuperset(edge)]
        else:
            kept[vehicle_type] = [edge for edge in its_edges if row.inside.isdisjoint(edge)]
    return kept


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
    stated = problem_in_version_3(stated)
    load = stated["loads"][0]
    capacity = largest_capacities(stated)[0]
    first_load = (tuple(load["deliveries"]), tuple(load["pickups"]), capacity, load["decimals"])
    pieces: list[Any] = [(first_load, *stated["routes"], stated["n0"], stated["decimals"])]
    pieces += stated["distances"]
    rules = {
        "required": stated.get("required"),
        "stock": load["stock"],
        "prizes": stated.get("prizes"),
        "serve": stated.get("serve"),
        "on-board": stated.get("on_board"),
    }
    pieces += [(name, figures) for name, figures in rules.items() if figures is not None]
    if "time" in stated:
        times = [stated["time"][key] for key in ("service", "opens", "closes", "shift", "decimals")]
        pieces.append(("time", *times))
        pieces += stated["time"]["durations"]
    pieces += [(rule.key, rule.figures) for rule in fleet_rules(stated)]
    text = "".join(repr(piece) for piece in pieces)
    return hashlib.sha256(text.encode()).hexdigest()


def largest_capacities(stated: Any) -> list[int]:
    """For each load, the largest capacity of any type."""
    by_load = zip(*(vehicle["capacities"] for vehicle in stated["types"]), strict=True)
    return [max(capacities) for capacities in by_load]


class FleetRule(NamedTuple):
    """A rule that came with version 3: its name and figures in the digest, and its name in a sentence."""

    key: str
    figures: Any
    phrase: str


def fleet_rules(stated: Any) -> list[FleetRule]:
    """Each way in which the problem is not that of one depot, one load and one plain type."""
    types = stated["types"]
    depots = stated["depots"]
    customers = range(depots, len(stated["distances"]))
    common_shift = stated["time"]["shift"] if "time" in stated else None

    def of_types(*keys: str) -> list[list[Any]]:
        return [[vehicle[key] for key in keys] for vehicle in types]

    def any_is_not(**plain: Any) -> bool:
        return any(vehicle[key] != figure for vehicle in types for key, figure in plain.items())

    rules = []
    if depots > 1:
        rules.append(FleetRule("depots", (depots, of_types("start", "end")), f"{depots} depots"))
    if len(types) > 1:
        capacities = [[tuple(vehicle["capacities"])] for vehicle in types]
        routes = [vehicle["routes"] for vehicle in types]
        rules.append(FleetRule("types", (capacities, routes), f"{len(types)} vehicle types"))
    if any_is_not(fixed=0, rate=1) or stated["distance_decimals"] != stated["decimals"]:
        costs = (stated["distance_decimals"], of_types("fixed", "rate"))
        rules.append(FleetRule("costs", costs, "fixed or running costs"))
    if [None] in of_types("end"):
        rules.append(FleetRule("open", of_types("end"), "open routes"))
    if any_is_not(max_distance=None):
        rules.append(FleetRule("max-distance", of_types("max_distance"), "a limit on distance"))
    if any_is_not(max_stops=None):
        rules.append(FleetRule("max-stops", of_types("max_stops"), "a limit on stops"))
    if any_is_not(allowed=None):
        allowed = [sorted(customers if nodes is None else set(nodes)) for (nodes,) in of_types("allowed")]
        rules.append(FleetRule("allowed", allowed, "allowed customers"))
    if any_is_not(opens=0, closes=None, shift=common_shift):
        rules.append(FleetRule("hours", of_types("opens", "closes", "shift"), "a vehicle type's own hours"))
    if len(stated["loads"]) > 1:
        rules.append(FleetRule("loads", further_loads(stated), f"{len(stated['loads'])} loads"))
    if "free_departure" in stated:
        rules.append(FleetRule("free-departure", True, "a free departure"))
    if "fewest" in stated:
        rules.append(FleetRule("fewest", True, "the fewest routes first"))
    if stated.get("serve") == "optional":
        rules.append(FleetRule("optional", True, "serving any number or nobody"))
    return rules


def further_loads(stated: Any) -> list[tuple[Any, ...]]:
    """The figures of each load but the first, as the digest takes them."""
    figures = []
    for kind, load in enumerate(stated["loads"]):
        capacities = [vehicle["capacities"][kind] for vehicle in stated["types"]]
        figures.append((load["deliveries"], load["pickups"], capacities, load["stock"], load["decimals"]))
    return figures[1:]


def describe(stated: Any) -> str:
    """Say which problem a certificate is about.

    Args:
        stated: The part "problem" of a document that `load` returned.

    Returns:
        Two or three lines, with the problem's size, its rules and its digest. The name in them is only
        what the file's author chose to call it.
    """
    stated = problem_in_version_3(stated)
    fewest_routes, most_routes = stated["routes"]
    routes = str(most_routes) if fewest_routes == most_routes else f"{fewest_routes} to {most_routes}"
    capacity = show_loads(stated, largest_capacities(stated))
    if len(stated["types"]) > 1:
        capacity = f"up to {capacity}"
    lines = [
        f"The problem, which the file calls {stated['name'][:80]!a}: {len(stated['distances'])} nodes, "
        f"n0 {stated['n0']}, routes {routes}, capacity {capacity}"
    ]
    rules = rule_names(stated)
    if rules:
        lines.append(f"Its rules: {', '.join(rules)}")
    lines.append(f"SHA-256 {digest(stated)}")
    return "\n".join(lines)


def show_loads(stated: Any, amounts: Sequence[int | None]) -> str:
    """An amount of each load, where None is no limit."""
    texts = []
    for amount, load in zip(amounts, stated["loads"], strict=True):
        texts.append("any" if amount is None else show(amount, load["decimals"]))
    return " / ".join(texts)


def rule_names(stated: Any) -> list[str]:
    stocks = [load["stock"] for load in stated["loads"]]
    has_rule = {
        "one-way distances": len(stated["distances"][0]) > 0,
        "missing roads": any(None in row for row in stated["distances"]),
        "required customers": "required" in stated,
        f"a stock of {show_loads(stated, stocks)}": any(stock is not None for stock in stocks),
        "prizes": "prizes" in stated,
        "serving any number": stated.get("serve") == "any",
        "serving the most": stated.get("serve") == "most",
        "the load on board": "on_board" in stated,
        "time windows or a shift": "time" in stated,
    }
    return [name for name, has in has_rule.items() if has] + [rule.phrase for rule in fleet_rules(stated)]


def claim_in_words(document: Any) -> str:
    claim = document["claim"]
    if claim["proves"] == "infeasible":
        return "the problem has no plan"
    bound = show(claim["bound"], document["problem"]["decimals"])
    most = claims_the_most(document)
    fewest = claims_the_fewest(document)
    if claim["proves"] == "optimal":
        optimal = f"the plan is optimal, at cost {bound}"
        if most and fewest:
            return f"no plan serves more, none that serves as many has fewer routes, and {optimal}"
        if most:
            return f"no plan serves more, and {optimal}"
        return f"no plan has fewer routes, and {optimal}" if fewest else optimal
    if leaves_priorities_open(document):
        return f"a better plan than the file's may exist, but none costs less than {bound}"
    if most and fewest:
        return (
            "no plan serves more than the file's, none that serves as many has fewer routes, "
            f"and none that equals it in both costs less than {bound}"
        )
    if most:
        return f"no plan serves more than the file's, and none that serves as many costs less than {bound}"
    if fewest:
        return f"no plan has fewer routes than the file's, and none with as many costs less than {bound}"
    return f"no plan costs less than {bound}"


# ==== plain_file ====================================================================================
#
# Reading a plain VRPLIB or Solomon file, so that nobody has to trust ctvrp's reading of it.
#
# A plain file has one depot, one capacity and a demand for each customer. It may have windows, service times
# and a limit on a route's duration. Any other key or section is refused, since it could state a rule.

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


# ==== comparison ====================================================================================
#
# Whether a certificate is about the problem of an instance file.
#
# A file leaves some things open, such as the number of vehicles. The same flags settle them as in ctvrp.

# The keys that a certificate's problem may have. Any other belongs to a rule that no plain file states.
KEYS_OF_A_PLAIN_PROBLEM = {
    *("name", "n0", "depots", "routes", "distances", "decimals", "distance_decimals"),
    *("loads", "types", "time", "fewest"),
}
PLAIN_VEHICLE = {
    **{"start": 0, "end": 0, "fixed": 0, "rate": 1, "opens": 0},
    **dict.fromkeys(("max_distance", "max_stops", "allowed", "closes")),
}
ROUNDING_IN_WORDS = {"euclidean": "rounded", "floor": "cut off", "ceiling": "rounded up"}


class Comparison(NamedTuple):
    """A sentence on how the file was read, and the first `difference` from the certificate, if any."""

    reading: str
    difference: str | None


def split_instance_flags(arguments: list[str]) -> tuple[Any, list[str]]:
    """The flags of the instance, or None if there are none; and the other arguments.

    Raises:
        ValueError: A flag has no proper value, or comes without --instance.
    """
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--instance")
    for flag in ("--vehicles", "--capacity", "--n0", "--first-customers"):
        parser.add_argument(flag, type=int)
    parser.add_argument("--decimals", type=int, choices=range(7))
    parser.add_argument("--metric", choices=ROUNDING_IN_WORDS)
    parser.add_argument("--fleet", choices=("exact", "at-most", "free"))
    parser.add_argument("--fewest-vehicles", action="store_true", default=None)
    try:
        flags, others = parser.parse_known_args(arguments)
    except argparse.ArgumentError as error:
        raise ValueError(str(error)) from None
    if flags.instance is None and any(value is not None for value in vars(flags).values()):
        raise ValueError("the flags of a problem need --instance")
    return None if flags.instance is None else flags, others


def compare_with_instance(stated: Any, flags: Any, alarm: Alarm) -> Comparison:
    """Read the file that the flags name, and compare the part "problem" of a certificate with it.

    Raises:
        NotPlain: The file cannot be opened, is not understood, or does not say enough.
    """
    instance = with_flags(read_plain_file(flags.instance), flags)
    difference = first_difference(problem_in_version_3(stated), instance, bool(flags.fewest_vehicles), alarm)
    return Comparison(reading_in_words(instance, bool(flags.fewest_vehicles)), difference)


def with_flags(instance: PlainFile, flags: Any) -> PlainFile:
    """The instance with nothing left open. A flag overrides the file."""

    def chosen(flag: Any, default: Any) -> Any:
        return default if flag is None else flag

    nodes = instance.nodes
    if flags.first_customers is not None:
        require_plain(0 < flags.first_customers < len(nodes), "it does not have so many customers")
        nodes = nodes[: 1 + flags.first_customers]

    usual_fleet = "exact"
    metric = instance.metric
    if instance.is_solomon:
        usual_fleet = "free" if flags.vehicles is None else "at-most"
        metric = "floor" if flags.decimals in (None, 1) else "euclidean"
    instance = instance._replace(
        nodes=nodes,
        capacity=chosen(flags.capacity, instance.capacity),
        vehicles=chosen(flags.vehicles, instance.vehicles),
        fleet=flags.fleet or instance.fleet or usual_fleet,
        n0=chosen(flags.n0, instance.n0 or len(nodes)),
        metric=flags.metric or metric,
        decimals=chosen(flags.decimals, instance.decimals),
    )
    has_fleet = instance.fleet == "free" or instance.vehicles is not None
    require_plain(has_fleet, "it does not state its vehicles; give --vehicles or --fleet free")
    has_distances = instance.weights is not None or instance.metric is not None
    require_plain(has_distances, "its EDGE_WEIGHT_TYPE is not Euclidean, and not EXPLICIT")
    return instance


def reading_in_words(instance: PlainFile, fewest: bool) -> str:
    fleets = {"exact": f"exactly {instance.vehicles}", "at-most": f"at most {instance.vehicles}"}
    parts = [
        f"{len(instance.nodes)} nodes, n0 {instance.n0}",
        f"{fleets.get(str(instance.fleet), 'any number of')} routes{', the fewest first' if fewest else ''}",
    ]
    if instance.weights is None:
        rounding = ROUNDING_IN_WORDS[str(instance.metric)]
        parts.append(f"Euclidean distances, {rounding} to multiples of {show(1, instance.decimals)}")
    else:
        parts.append("its own matrix")
    return f"The instance file, as it is read here: {'; '.join(parts)}"


def route_range(instance: PlainFile) -> list[int]:
    """The least and the greatest number of routes. No route is empty."""
    customers = (instance.n0 or 0) - 1
    if instance.fleet == "free" or instance.vehicles is None:
        return [1, customers]
    if instance.fleet == "exact":
        return [instance.vehicles, instance.vehicles]
    return [1, min(instance.vehicles, customers)]


def unscaled(numbers: list[Any], decimals: int) -> list[Any]:
    """What a certificate's integers stand for. None stays None."""
    return [None if number is None else Fraction(number, 10**decimals) for number in numbers]


def first_difference(stated: Any, instance: PlainFile, fewest: bool, alarm: Alarm) -> str | None:
    load = stated["loads"][0]
    vehicle = stated["types"][0]
    demands = [node.demand for node in instance.nodes]
    is_plain = (
        stated.keys() <= KEYS_OF_A_PLAIN_PROBLEM
        and stated["depots"] == len(stated["loads"]) == len(stated["types"]) == 1
        and stated["decimals"] == stated["distance_decimals"]
        and load["stock"] is None
        and all(vehicle[key] == figure for key, figure in PLAIN_VEHICLE.items())
    )
    agreements = {
        "a rule that no plain file has": is_plain,
        "the number of nodes (see --first-customers)": len(stated["distances"]) == len(instance.nodes),
        "the demands": unscaled(load["deliveries"], load["decimals"]) == demands,
        "the pickups": load["pickups"] == load["deliveries"],
        "the capacity": unscaled(vehicle["capacities"], load["decimals"]) == [instance.capacity],
        "n0 (see --n0)": stated["n0"] == instance.n0,
        "the fleet (see --vehicles and --fleet)": stated["routes"] == route_range(instance),
        "whether fewer routes come first (see --fewest-vehicles)": ("fewest" in stated) == fewest,
    }
    for part, agrees in agreements.items():
        if not agrees:
            return part
    return differing_distance(stated, instance, alarm) or differing_time(
        stated, instance.nodes, instance.shift
    )


def differing_distance(stated: Any, instance: PlainFile, alarm: Alarm) -> str | None:
    nodes = instance.nodes
    decimals = stated["distance_decimals"]
    if instance.weights is None and decimals != instance.decimals:
        return "the decimals of its distances (see --decimals)"
    steps = lcm(*(x.denominator for node in nodes for x in node.point))
    points = [[int(x * steps) * 10**decimals for x in node.point] for node in nodes]
    for i, row in enumerate(square(stated["distances"], len(nodes))):
        raise_if_timed_out(alarm)
        in_file: list[Any]
        if instance.weights is None:
            in_file = [rounded_length(points[i], other, steps, instance.metric) for other in points]
        else:
            in_file = [instance.weights[nodes[i].place][other.place] * 10**decimals for other in nodes]
        if row != in_file:
            j = next(j for j in range(len(nodes)) if row[j] != in_file[j])
            return f"the distance from node {i} to node {j}, where the depot is 0"
    return None


def rounded_length(start: list[int], end: list[int], steps: int, metric: str | None) -> int:
    """The distance between two points whose coordinates count in units of 1 / `steps`, as a whole number."""
    squared = (start[0] - end[0]) ** 2 + (start[1] - end[1]) ** 2
    if metric == "ceiling":
        return 0 if squared == 0 else isqrt((squared - 1) // steps**2) + 1
    if metric == "floor":
        return isqrt(squared // steps**2)
    return (isqrt(4 * squared // steps**2) + 1) // 2  # a half is rounded up


def differing_time(stated: Any, nodes: list[PlainNode], shift: Fraction | None) -> str | None:
    """The distances are known to be the file's. They are its durations too."""
    distances = square(stated["distances"], len(nodes))
    if "time" not in stated:
        # Files have placeholders for "no limit". No route ends later than this, so no higher limit binds.
        longest = Fraction(sum(map(max, distances)), 10 ** stated["distance_decimals"])
        latest = max(node.opens for node in nodes) + sum(node.service for node in nodes) + longest
        limits = [shift, *(node.closes for node in nodes)]
        can_bind = any(limit is not None and limit < latest for limit in limits)
        return "having time windows or a shift" if can_bind else None

    times = stated["time"]
    decimals = times["decimals"]
    more_decimals = decimals - stated["distance_decimals"]
    if not 0 <= more_decimals <= MAX_DIGITS:
        return "the decimals of its times"
    in_unit_of_time = [[distance * 10**more_decimals for distance in row] for row in distances]
    agreements = {
        "the durations": square(times["durations"], len(nodes)) == in_unit_of_time,
        "the service times": unscaled(times["service"], decimals) == [node.service for node in nodes],
        "the windows' openings": unscaled(times["opens"], decimals) == [node.opens for node in nodes],
        "the windows' closings": unscaled(times["closes"], decimals) == [node.closes for node in nodes],
        "the shift": unscaled([stated["types"][0]["shift"]], decimals) == [shift],
    }
    return next((part for part, agrees in agreements.items() if not agrees), None)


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
            With --instance and its flags, a certificate about any other problem is rejected.

    Returns:
        One of the EXIT_CODES. Wrong arguments, and a file that cannot be read, count as malformed.
    """
    try:
        flags, arguments = split_instance_flags(arguments)
    except ValueError as error:
        print(f"error: {error}.", file=sys.stderr)
        return EXIT_CODES["malformed"]
    limit = arguments[1] if len(arguments) == 2 else str(SECONDS)
    if len(arguments) not in (1, 2) or not limit.isdecimal() or len(limit) > 8:
        print("usage: python checker.py FILE [SECONDS] [--instance FILE [FLAGS]]", file=sys.stderr)
        return EXIT_CODES["malformed"]
    path = arguments[0]
    seconds = int(limit)
    deadline = time.monotonic() + seconds
    alarm = [0]

    def read() -> tuple[Any, str, Comparison | None]:
        document = load(path, alarm)
        comparison = None if flags is None else compare_with_instance(document["problem"], flags, alarm)
        return document, describe(document["problem"]), comparison

    try:
        document, description, comparison = run_within(seconds, alarm, read)
    except TimeoutError:
        verdict, reason = OUT_OF_TIME
    except NotPlain as error:
        print(f"{flags.instance} cannot be read as a plain VRPLIB or Solomon file: {error}.", file=sys.stderr)
        return EXIT_CODES["malformed"]
    except (Malformed, OSError) as error:
        print(f"{path} cannot be read as a certificate: {error}.", file=sys.stderr)
        return EXIT_CODES["malformed"]
    else:
        print(description)
        if comparison is not None:
            print(comparison.reading)
        if comparison is not None and comparison.difference is not None:
            verdict = "rejected"
            reason = f"it is about another problem, which differs in {comparison.difference}"
        else:
            verdict, reason = check(document, deadline - time.monotonic())
    print(f"{verdict}: {reason}")
    return EXIT_CODES[verdict]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
