"""Labelling and listing at arbitrary prices, against trying every order of every set of customers."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations

import numpy as np
import pytest

from ctvrp import Problem
from formulations.model.scope import Scope, route_length
from formulations.routes import kernels, paths, pricing
from formulations.routes.cuts import SubsetRow
from formulations.routes.master import Prices
from formulations.routes.network import as_routes, network_of
from formulations.routes.pricing import Pricer
from tests.test_formulations.ruled import mixed
from tests.test_formulations.test_routes.planting import interpret_kernels, plant


@cache
def case(seed):
    """A problem with any mix of rules, and the shortest length of each set that a route can serve."""
    problem = mixed(seed, nodes=7).replace(capacity=(7, 10, 14)[seed % 3], vehicles=2 + seed % 2)
    scope = Scope(problem)
    shortest = {}
    for stops in range(1, problem.n0 - problem.route_counts[0] + 1):
        for route in permutations(range(1, problem.n), stops):
            path = (0, *route, 0)
            if all(scope.roads[i][j] is not None for i, j in pairwise(path)) and scope.allows(path):
                known = shortest.get(frozenset(route), math.inf)
                shortest[frozenset(route)] = min(known, route_length(problem, route))
    return scope, shortest


def check(seed):
    """No route is cheaper than labelling says, and the list has just the sets within the room."""
    scope, shortest = case(seed)
    draw = random.Random(seed)
    customers = range(1, scope.problem.n)
    duals = [0, *(draw.randrange(25) for _ in customers)]
    triples = [tuple(draw.sample(customers, 3)) for _ in range(draw.randrange(4))]
    penalties = {
        SubsetRow(t, frozenset([*t, *draw.sample(customers, 3)])): draw.randrange(12) for t in triples
    }
    reduced = {
        served: length
        - sum(duals[i] for i in served)
        + sum(penalty for cut, penalty in penalties.items() if len(served.intersection(cut.customers)) > 1)
        for served, length in shortest.items()
    }
    pricer = Pricer(scope, math.inf)
    pricer.ng_sets &= np.array([[i == j or draw.random() < 0.7 for i in range(7)] for j in range(7)])
    pricer.half = draw.choice([1, 8, 1000])
    prices = Prices(pricer.network.lengths - duals, penalties, 0, Fraction(1), most_routes=1, least=0)
    tariff = pricer.tariff(prices)

    costs = sorted(reduced.values()) or [0]
    labels = pricer.label_both_ways(tariff, costs[0])
    found = paths.cheapest_routes(pricer.network, tariff, labels, costs[0], per_node=1)
    assert found or not reduced, "labelling missed the cheapest route"
    for room in (costs[len(costs) // 4], costs[-1]):
        listed = as_routes(pricer.list_routes(prices, room, 10_000, final=False))
        assert all(scope.allows((0, *route, 0)) for route in listed), "a listed route breaks a rule"
        lengths = {frozenset(route): route_length(scope.problem, route) for route in listed}
        assert lengths == {served: shortest[served] for served in shortest if reduced[served] <= room}
        assert len(listed) == len(lengths)


def test_labelling_and_listing_miss_nothing():
    for seed in range(150):
        check(seed)


def test_no_kernel_reads_outside_its_arrays(monkeypatch):
    interpret_kernels(monkeypatch)
    for seed in range(6):
        check(seed)


# For each: a seed that shows it, the function, its sound text and the faulty one.
FAULTS = {
    "on time counts as late": (1, "extend", "[CLOCK] > network", "[CLOCK] >= network"),
    "a full load is too much": (1, "extend", "> network.capacity", ">= network.capacity"),
    "one stop too few": (1, "extend", "> network.most_stops", ">= network.most_stops"),
    "the load on board is not weighed": (3, "extend", "if network.on_board", "if False"),
    "a cut is paid at each visit": (
        1,
        "pay_marks",
        "due = path[MARKS + word] &",
        "due = (path[MARKS + word] | -128) &",
    ),
    "a later label dominates": (1, "sooner", "path[CLOCK] < other[CLOCK] or", "path[COST] < other[COST] or"),
    "a costlier label dominates": (12, "dominated", "other[COST] > path[COST] or ", ""),
    "a label with more stops dominates": (15, "dominated", " or other[STOPS] > path[STOPS]", ""),
    "a heavier label dominates": (5, "dominated", "other[LOAD] <= path[LOAD] and ", ""),
    "a label with more pickups dominates": (42, "dominated", " and other[PICKED_UP] <= path[PICKED_UP]", ""),
    "a label with more marks dominates": (1, "dominated", "patience == 0 or", "True or"),
    "the least cost is the last": (1, "settle_labels", "if rank else", "if False else"),
    "labels end at the horizon": (1, "completes", "mirrored_clock > ends.horizon", "False"),
    "a completion must leave room": (1, "completes", "allowance = room -", "allowance = room - 1 -"),
    "a completion must leave time": (1, "completes", "<= mirrored_clock", "< mirrored_clock"),
    "a completion must leave capacity": (1, "completes", "<= network.capacity", "< network.capacity"),
    "a completion must leave a stop": (2, "completes", "> network.most_stops", ">= network.most_stops"),
    "a completion pays the wrong marks": (1, "completes", "end, True,", "end, False,"),
    "a route must leave room": (1, "extend_paths", "[COST] <= room", "[COST] < room"),
    "a longer order replaces": (1, "no_worse", "path[LENGTH] > other[LENGTH]", "False"),
    "a later order replaces": (2, "no_worse", "path[CLOCK] <= other[CLOCK] and ", ""),
    "a heavier order replaces": (43, "no_worse", " and path[LOAD] <= other[LOAD]", ""),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_pruning_rule_of_the_kernels_is_caught(fault, monkeypatch):
    seed, *change = FAULTS[fault]
    check(seed)
    interpret_kernels(monkeypatch)
    plant(monkeypatch, kernels, *change)
    with pytest.raises(AssertionError):
        check(seed)


def test_paths_that_circle_in_no_time_and_without_load_come_to_an_end(monkeypatch):
    monkeypatch.setattr(pricing, "NEIGHBOURS", 1)
    together = [[0] * 5] * 5
    pricer = Pricer(Scope(Problem(together, [0] * 5, 1, 0, durations=together, shift=0)), math.inf)
    prices = Prices(pricer.network.lengths - 1, {}, 0, Fraction(1), most_routes=1, least=0)
    assert [sorted(route) for route in as_routes(pricer.list_routes(prices, -5, 1000, False))] == [
        [1, 2, 3, 4]
    ]


def test_labels_that_outgrow_their_memory_say_so(monkeypatch):
    scope, _ = case(1)
    network = network_of(scope)
    tariff = paths.tariff_of(network.lengths - 30, {})
    monkeypatch.setattr(paths, "STEPS", 1)
    monkeypatch.setattr(paths, "MAX_LABELS", 2)
    with pytest.raises(paths.TooManyLabels):
        paths.label(network, tariff, math.inf)
