"""Pricing, arc elimination and enumeration against a list of every path, under random duals and cuts."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ctvrp import Problem, VehicleType
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER, as_paths, as_routes, of_type
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.master.coefficients import LETTERS, ROUTES, write_rows
from ctvrp.lexi.network.building import networks_of
from ctvrp.lexi.network.network import route_limits
from ctvrp.lexi.pricing.graph import graph_of
from ctvrp.lexi.pricing.labeller import Labeller
from ctvrp.lexi.pricing.resources import resources_of
from ctvrp.lexi.pricing.tracking import FIRST_LOAD, exceedable, exceeding, for_enumeration, tracking_for
from ctvrp.lexi.proof import rows
from ctvrp.lexi.proof.duals import FloatDuals, round_duals
from ctvrp.lexi.words.alphabet import price_letters
from ctvrp.lexi.words.enumeration import enumerate_routes

N = 8
KINDS = ["plain", "plain", "one-way", "on-board", "time alone", "time, then load", "load, then time"]
FLEET_KINDS = ["plain", "on-board", "time alone", "time, then load", "load, then time"]
RELEASED_CASES = 105
SIDES = [
    "distance",
    "shift",
    *(f"{name} {k}" for name in ("deliveries", "pickups", "on-board") for k in (2, 3)),
]


def rules_of(kind, random):
    rules = {}
    if kind == "one-way":
        rules["distances"] = random.integers(0, 30, (N, N)).tolist()
    if kind == "on-board" or ("time" in kind and random.random() < 0.5):
        rules |= {"pickups": [0, *random.integers(1, 7, N - 1).tolist()], "load_rule": "on-board"}
    if "time" in kind:
        opens = random.integers(0, 30, N - 1).tolist()
        rules["windows"] = [(3, 60), *((start, start + int(random.integers(5, 40))) for start in opens)]
        rules["durations"] = random.integers(0, 16, (N, N)).tolist()
        rules["service_times"] = [0, *random.integers(0, 9, N - 1).tolist()]
    return rules


def with_side_resources(problem, random):
    """Two further loads; and with times, a limit on distance and a free departure."""
    further = [[0, *random.integers(0, 7, N - 1).tolist()] for _ in range(4)]
    vehicle = VehicleType(1, (13, 12, 14), fixed_cost=int(random.integers(0, 4)))
    if problem.times:
        vehicle = replace(
            vehicle, max_distance=int(random.integers(50, 80)), shift=int(random.integers(28, 50))
        )
    return problem.replace(
        demands=list(zip(problem.demands, *further[:2], strict=True)),
        pickups=list(zip(problem.pickups, *further[2:], strict=True)),
        vehicle_types=[vehicle],
        departure="free",
    )


class Case:
    """Up to 60 cuts, so that remainders take several words. Every third case has weightless customers.

    In half of the cases the cuts remember only some edges, and in half the labels ignore some side resources.
    """

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        upper = np.triu(random.integers(0, 30, (N, N)), 1)
        demands = [0, *random.integers(0 if seed % 3 == 0 else 2, 7, N - 1).tolist()]
        kinds = KINDS if seed < RELEASED_CASES else FLEET_KINDS
        kind = kinds[seed % len(kinds)]
        problem = Problem((upper + upper.T).tolist(), demands, 1, 13, n0=6)
        self.problem = problem.replace(**rules_of(kind, random))
        if kinds is FLEET_KINDS:
            self.problem = with_side_resources(self.problem, random)
        self.networks = networks_of(self.problem)
        self.network = self.networks.relaxed
        edges = np.triu(random.random((N, N)) < 0.85, 1)
        self.edges, ng_sets = edges | edges.T, (random.random((N, N)) < 0.4) | np.eye(N, dtype=bool)
        ng_sets[0] = ng_sets[:, 0] = False
        self.ng_sets = ng_sets
        if self.network.directed:
            self.edges = (random.random((N, N)) < 0.85) & self.network.arcs
        divisor = random.integers(2, 6, random.choice([0, 3, 60]))
        marks = (random.random((len(divisor), N)) < 0.5).astype(np.int8)
        for cut, denominator in zip(marks, divisor, strict=True):
            members = random.choice(np.arange(1, N), random.integers(1, 4), replace=False)
            cut[0], cut[members] = rows.OUTSIDE, rows.INSIDE + random.integers(1, denominator, len(members))
        self.rows, self.fleets = rows.rank_1_cuts(marks, divisor), range(1, 6)
        if seed % 4 < 2:
            links = random.integers(0, rows.ALL_LINKS, (2, *marks.shape), np.int16)
            self.rows = self.rows._replace(links=self.rows.links & (links[0] | links[1]))
        prices = random.random(len(divisor)) * 20 / (3 + len(divisor))
        self.floats = FloatDuals(
            random.random(N) * 14, prices, np.zeros(1), random.random(N) * 9 * (kind == "one-way")
        )
        self.duals = round_duals(self.networks, self.fleets, self.rows, self.floats, 1000)
        (self.limits,) = route_limits(self.networks, self.fleets)
        needed = [side for side in SIDES if seed % 2 or random.random() < 0.5]
        needed += [] if kind == "time alone" else [FIRST_LOAD]
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(tuning, "TIME_FIRST", -1 if kind == "load, then time" else 1e9)
            self.tracking = tracking_for(self.network, self.limits, needed, may_circle=True)
        self.balance = random.choice([0, 0.3, 0.5, 0.7, 1])
        self.graph, self.layout = self.graph_for(self.tracking)
        self.budget = Budget(math.inf, math.inf, bool)
        self.labeller = Labeller(self.budget, N)
        self.labeller.label(self.graph, math.inf)

    def graph_for(self, tracking):
        resources = resources_of(self.network, self.limits, tracking, self.balance)
        costs, budget = self.duals.arcs[0], Budget(math.inf, math.inf)
        return graph_of(self.network, resources, self.ng_sets, self.edges, costs, self.duals, budget)

    def walks(self, path=(), remembered=frozenset()):
        """Every ng-route, or only every route where the memory is None."""
        last, most = path[-1] if path else 0, self.limits.most_stops
        if self.edges[last, 0] and self.punctual((*path, 0)) and self.keeps_sides(path, remembered is None):
            yield path
        for node in np.flatnonzero(self.edges[last, 1:]) + 1:
            longer = (*path, int(node))
            if not self.punctual(longer):
                continue
            if remembered is None:
                load = "on-board" if self.network.on_board else "deliveries"
                if node not in path and len(longer) <= most and self.fits(longer, load):
                    yield from self.walks(longer, None)
            elif node not in remembered and self.fits(longer, self.tracking.load):
                kept = {other for other in (*remembered, node) if self.ng_sets[node, other]}
                if self.tracking.counted * len(longer) <= most:
                    yield from self.walks(longer, kept)

    def fits(self, path, load):
        if load in ("none", "stops"):
            return load == "none" or len(path) <= self.limits.most_stops
        deliveries, pickups = self.network.deliveries[list(path)], self.network.pickups[list(path)]
        legs = range(len(path) + 1 if load == "on-board" else 1)
        return all(pickups[:leg].sum() + deliveries[leg:].sum() <= self.network.capacity for leg in legs)

    def punctual(self, path):
        return self.end(path, 3) is not None

    def end(self, path, clock):
        times = self.problem.times
        for i, j in pairwise((0, *path) if times else ()):
            clock = max(clock + times.service[i] + times.durations.between(i, j), times.opens[j])
            if clock > times.closes[j]:
                return None
        return clock

    def keeps_sides(self, path, every_side):
        """Labels heed only the sides that they track. Every departure is tried."""
        problem, (vehicle,) = self.problem, self.problem.exact_types
        if len(problem.load_kinds) == 1:
            return True
        for number, kind in enumerate(problem.load_kinds[1:], start=2):
            legs = {"deliveries": [0], "pickups": [len(path)]}
            if self.network.on_board:
                legs = {"on-board": range(len(path) + 1)}
            for name, weighed in legs.items():
                if every_side or f"{name} {number}" in self.tracking.sides:
                    for leg in weighed:
                        picked = sum(kind.pickups[i] for i in path[:leg])
                        if picked + sum(kind.deliveries[i] for i in path[leg:]) > kind.capacities[0]:
                            return False
        if not problem.times:
            return True
        length = sum(problem.distances.between(*arc) for arc in pairwise((0, *path, 0)))
        if length > vehicle.max_distance and (every_side or "distance" in self.tracking.sides):
            return False
        if not every_side and "shift" not in self.tracking.sides:
            return True
        ends = ((start, self.end((*path, 0), start)) for start in range(3, 61))
        return any(end is not None and end - start <= vehicle.shift for start, end in ends)

    def tallies(self, path, forgetful):
        tallies, remainders = np.zeros((2, self.rows.size), int)
        for last, node in pairwise((0, *path)):
            is_remembered = self.rows.links[:, last] >> node & self.rows.links[:, node] >> last & 1
            gains = np.maximum(self.rows.marks[:, node] - rows.INSIDE, 0)
            remainders = remainders * (is_remembered | (not forgetful)) + gains
            tallies, remainders = tallies + remainders // self.rows.divisor, remainders % self.rows.divisor
        return tallies

    def cost(self, path, forgetful=True):
        arcs = sum(self.duals.arcs[0][arc] for arc in pairwise((0, *path, 0)))
        return int(arcs + 2 * self.tallies(path, forgetful) @ self.duals.row_duals)

    def length(self, path):
        return sum(self.network.costs[arc] for arc in pairwise((0, *path, 0)))


@pytest.fixture(params=range(RELEASED_CASES + 60))
def case(request, monkeypatch):
    """Labels outgrow their room, and kernels pause, many times."""
    monkeypatch.setattr(tuning, "FIRST_LABELS", 16)
    monkeypatch.setattr(tuning, "LABEL_STEPS", 50)
    monkeypatch.setattr(tuning, "SLOWING", 0)
    monkeypatch.setattr(tuning, "BUCKETS", [1, 4, 24][request.param // 35 % 3])
    return Case(request.param)


@pytest.mark.long
def test_the_least_cost_and_the_usable_edges(case):
    costs = {path: case.cost(path) for path in case.walks()}
    paths, least = case.labeller.routes(NEVER // 4, 20)
    found = [costs[tuple(route)] for route in as_routes(paths)]
    assert least == found[0] == min(costs.values()) and found == sorted(found)

    room = sorted(costs.values())[len(costs) // 40]
    usable = {arc for path in costs if costs[path] <= room for arc in pairwise((0, *path, 0))}
    assert set(map(tuple, np.argwhere(case.labeller.usable_edges(room, math.inf)).tolist())) == usable


@pytest.mark.long
def test_every_route_in_the_room_has_a_letter(case):
    costs = {path: case.cost(path, forgetful=False) for path in case.walks(remembered=None)}
    room, labeller = sorted(costs.values())[len(costs) // 5], case.labeller
    edges = labeller.usable_edges(room, math.inf)
    graph, _ = case.graph_for(for_enumeration(case.network, case.limits, case.tracking))
    alphabet, _ = enumerate_routes(
        case.network,
        0,
        case.limits,
        graph,
        case.layout,
        labeller.labels,
        edges,
        case.rows,
        room,
        10**5,
        case.budget,
    )
    routes = as_routes(alphabet.routes.paths)
    letters = {
        frozenset(route): (cost, case.length(route))
        for route, cost in zip(routes, alphabet.reduced, strict=True)
    }
    fitting = [path for path in costs if costs[path] <= room]
    assert len(letters) == alphabet.size and letters.keys() == set(map(frozenset, fitting))
    for customers, (cost, length) in letters.items():
        orders = [path for path in fitting if set(path) == customers]
        assert cost == min(map(costs.get, orders)) and length <= min(map(case.length, orders))


@pytest.mark.long
def test_the_lp_and_the_pool_count_cuts_as_pricing_does(case):
    routes = list(case.walks(remembered=None))[::7]
    for form in (ROUTES, LETTERS):
        block = np.zeros((len(routes), case.rows.size), np.float32)
        write_rows(case.rows, of_type(as_paths(routes)), form, block, 0, block[:0])
        assert (-block).tolist() == [case.tallies(route, form == ROUTES).tolist() for route in routes]
    duals = round_duals(case.networks, case.fleets, case.rows, case.floats, 1000, enumerated=True)
    assert price_letters(of_type(as_paths(routes)), duals, case.budget).reduced.tolist() == [
        case.cost(route, False) for route in routes
    ]


@pytest.mark.long
def test_a_route_that_labels_make_is_drivable_unless_it_exceeds_an_ignored_resource(case):
    routes = [path for path in case.walks() if len(set(path)) == len(path) <= case.limits.most_stops]
    exceeds = np.zeros(len(routes), bool)
    for resource in exceedable(case.network, case.limits, case.tracking):
        exceeds |= exceeding(case.network, resource, as_paths(routes))
    drivable = set(case.walks(remembered=None))
    assert (~exceeds).tolist() == [route in drivable for route in routes]


@pytest.mark.parametrize(
    ("demand", "capacity", "has_fixed_costs", "along"),
    [(5, 10, False, "time"), (5, 10, True, "load"), ((5, 6), (10, 10), False, "load"), (1, 11, True, "time")],
)
def test_where_loads_bind_they_are_the_main_resource_despite_tight_windows(
    demand, capacity, has_fixed_costs, along
):
    """The last vehicle cannot be filled in a day."""
    n = 14
    nothing = (0, 0) if isinstance(demand, tuple) else 0
    problem = Problem(
        [[10 * (i != j) for j in range(n)] for i in range(n)],
        [nothing, *[demand] * (n - 1)],
        vehicle_types=[VehicleType(count=n - 1, capacity=capacity)],
        windows=[(0, 100), *((5 * i, 5 * i + 10) for i in range(1, n))],
    )
    networks = networks_of(problem)
    (limits,) = route_limits(networks, problem.route_counts)
    assert tracking_for(networks.by_type[0], limits, [], True, has_fixed_costs).along == along
