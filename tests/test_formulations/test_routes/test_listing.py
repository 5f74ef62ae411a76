"""Labelling and listing at arbitrary prices, against trying every order of every set of customers."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from ctvrp import Problem
from formulations.model.scope import Scope
from formulations.routes import paths, pricing, resources
from formulations.routes.cuts import SubsetRow
from formulations.routes.master import Prices
from formulations.routes.pricing import Pricer
from formulations.routes.resources import network_of
from formulations.routes.tables import as_routes
from formulations.routes.tariffs import tariffs_of
from tests.test_formulations.ruled import fleet, mixed
from tests.test_formulations.test_routes.planting import interpret_kernels, plant, plant_in_kernels

FLEETS = 1000
"""From this seed on, the problems have fleets."""


@cache
def case(seed):
    """A problem with any mix of rules, and the shortest length of each set that each type can serve."""
    if seed >= FLEETS:
        scope = Scope(fleet(seed, customers=6))
    else:
        scope = Scope(mixed(seed, nodes=7).replace(capacity=(7, 10, 14)[seed % 3], vehicles=2 + seed % 2))
    shortest = {}
    for size in range(1, scope.counts[-1] - max(scope.route_counts[0], 1) + 2):
        for stops, vehicle in product(permutations(scope.customers, size), scope.vehicles):
            if vehicle.can_drive(stops):
                key = vehicle.index, frozenset(stops)
                shortest[key] = min(shortest.get(key, math.inf), vehicle.length(stops))
    return scope, shortest


def lengths_of(pricer):
    return np.array([graph.network.lengths for graph in pricer.graphs])


def check(seed):
    """No route is cheaper than labelling says, and the list has just the sets within the room.

    A type's roads cost their length or nothing.
    """
    scope, shortest = case(seed)
    draw = random.Random(seed)
    customers = scope.customers
    rates = np.array([min(vehicle.rate, 1) for vehicle in scope.vehicles])
    duals = [0, *(draw.randrange(25) for _ in customers)]
    triples = [tuple(draw.sample(customers, 3)) for _ in range(draw.randrange(4))]
    penalties = {
        SubsetRow(t, frozenset([*t, *draw.sample(customers, 3)])): draw.randrange(12) for t in triples
    }
    reduced = {
        (index, served): int(rates[index]) * length
        - sum(duals[i] for i in served)
        + sum(penalty for cut, penalty in penalties.items() if len(served.intersection(cut.customers)) > 1)
        for (index, served), length in shortest.items()
    }
    pricer = Pricer(scope, math.inf)
    pricer.ng_sets &= np.array([[i == j or draw.random() < 0.7 for i in range(7)] for j in range(7)])
    backward_labels = draw.choice([1, 8, 1000])
    for graph in pricer.graphs:
        graph.backward_labels = backward_labels
    arcs = rates[:, None, None] * lengths_of(pricer) - duals
    prices = Prices(arcs, penalties, 0, Fraction(1), most_routes=1, least=0)

    for graph, tariff in zip(pricer.graphs, pricer.tariffs(prices), strict=True):
        if costs := [cost for (index, _), cost in reduced.items() if index == graph.vehicle]:
            assert graph.cheapest_routes(tariff, min(costs)), "labelling missed the cheapest route"
    costs = sorted(reduced.values()) or [0]
    for room in (costs[len(costs) // 4], costs[-1]):
        listed = as_routes(pricer.list_routes(prices, room, 10_000, final=False))
        assert all(scope.vehicles[t].can_drive(stops) for t, stops in listed), "a listed route breaks a rule"
        lengths = {(t, frozenset(stops)): scope.vehicles[t].length(stops) for t, stops in listed}
        assert lengths == {key: shortest[key] for key in shortest if reduced[key] <= room}
        assert len(listed) == len(lengths)


@pytest.mark.long
def test_labelling_and_listing_miss_nothing():
    for seed in (*range(150), *range(FLEETS, FLEETS + 150)):
        check(seed)


def test_no_kernel_reads_outside_its_arrays(monkeypatch):
    interpret_kernels(monkeypatch)
    for seed in (*range(6), *range(FLEETS, FLEETS + 6)):
        check(seed)


# For each: a seed that shows it, the function, its sound text and the faulty one.
FAULTS = {
    "on time counts as late": (1, "extend", "[CLOCK] > network", "[CLOCK] >= network"),
    "a full load is too much": (1, "add_loads", "> network.capacities", ">= network.capacities"),
    "one stop too few": (1, "extend", "> network.most_stops", ">= network.most_stops"),
    "the load on board is not weighed": (3, "add_loads", "if network.partners[load] < load", "if False"),
    "a cut is paid at each visit": (
        1,
        "pay_marks",
        "due = path[MARKS + word] &",
        "due = (path[MARKS + word] | -128) &",
    ),
    "a later label dominates": (1, "sooner", "path[CLOCK] < other[CLOCK] or", "path[COST] < other[COST] or"),
    "a costlier label dominates": (12, "dominated", "other[COST] > path[COST] or ", ""),
    "a label with more stops dominates": (15, "dominated", " or other[STOPS] > path[STOPS]", ""),
    "a heavier label dominates": (5, "dominated", "no_tighter(network, other, path)", "True"),
    "the last load is not compared": (42, "no_tighter", "len(path)):", "len(path) - 1):"),
    "a label with more marks dominates": (1, "dominated", "patience == 0 or", "True or"),
    "the least cost is the last": (1, "settle_labels", "if rank else", "if False else"),
    "labels end at the horizon": (1, "completes", "mirrored_clock > ends.horizon", "False"),
    "a completion must leave room": (1, "completes", "allowance = room -", "allowance = room - 1 -"),
    "a completion must leave time": (1, "completes", "<= mirrored_clock", "< mirrored_clock"),
    "a completion must leave capacity": (1, "fit_together", "> network.capacities", ">= network.capacities"),
    "a completion must leave a stop": (2, "completes", "> network.most_stops", ">= network.most_stops"),
    "a completion pays the wrong marks": (1, "completes", "end, True,", "end, False,"),
    "a route must leave room": (1, "extend_paths", "[COST] <= room", "[COST] < room"),
    "a longer order replaces": (1, "no_worse", "path[LENGTH] > other[LENGTH]", "False"),
    "a later order replaces": (2, "no_worse", "path[CLOCK] <= other[CLOCK] and ", ""),
    "a heavier order replaces": (43, "no_worse", " and no_tighter(network, path, other)", ""),
    "a completion meets the wrong load": (1005, "fit_together", "network.partners[load]", "load"),
    "the whole range is too far": (1002, "extend", "> network.max_length", ">= network.max_length"),
    "the range is not kept": (1015, "extend", "if network.limits_length", "if False"),
    "a longer label dominates": (1033, "no_tighter", "if network.limits_length", "if False"),
    "a completion must leave distance": (
        1002,
        "fit_together",
        "<= network.max_length",
        "< network.max_length",
    ),
    "the whole shift is too long": (1009, "keep_shift", "<= network.shift", "< network.shift"),
    "waiting is not in the shift": (1017, "keep_shift", "extended[CLOCK] - extended[LEAVE_BY]", "0"),
    "only waiting is in the shift": (1009, "keep_shift", "max(extended[BUSY], ", "max(0, "),
    "a busier label dominates": (1009, "no_tighter", "path[BUSY] <= other[BUSY] and ", ""),
    "a label that left sooner dominates": (1206, "no_tighter", " and path[LEAVE_BY] >= other[LEAVE_BY]", ""),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_pruning_rule_of_the_kernels_is_caught(fault, monkeypatch):
    seed, *change = FAULTS[fault]
    check(seed)
    interpret_kernels(monkeypatch)
    plant_in_kernels(monkeypatch, *change)
    with pytest.raises(AssertionError):
        check(seed)


NETWORK_FAULTS = {
    "a load that binds is dropped": (
        1003,
        "network_of",
        "< len(vehicle.servable)]",
        "< len(vehicle.servable) - 1]",
    ),
    "the other routes get a stop too many": (1001, "network_of", "route_counts[0] - 1", "route_counts[0]"),
    "the first type's capacity holds for all": (1012, "_most_that_fit", "[vehicle.index]", "[0]"),
}


@pytest.mark.parametrize("fault", NETWORK_FAULTS)
def test_a_fault_in_the_limits_that_paths_count_is_caught(fault, monkeypatch):
    seed, *change = NETWORK_FAULTS[fault]
    check(seed)
    plant(monkeypatch, resources, *change)
    monkeypatch.setattr("formulations.routes.graph.network_of", resources.network_of)
    with pytest.raises(AssertionError):
        check(seed)


def test_paths_that_circle_in_no_time_and_without_load_come_to_an_end(monkeypatch):
    monkeypatch.setattr(pricing, "NEIGHBOURS", 1)
    together = [[0] * 5] * 5
    pricer = Pricer(Scope(Problem(together, [0] * 5, 1, 0, durations=together, shift=0)), math.inf)
    prices = Prices(lengths_of(pricer) - 1, {}, 0, Fraction(1), most_routes=1, least=0)
    assert [sorted(route.stops) for route in as_routes(pricer.list_routes(prices, -5, 1000, False))] == [
        [1, 2, 3, 4]
    ]


def test_labels_that_outgrow_their_memory_say_so(monkeypatch):
    scope, _ = case(1)
    network = network_of(scope, scope.vehicles[0])
    (tariff,) = tariffs_of(network.lengths[None] - 30, {})
    monkeypatch.setattr(paths, "STEPS", 1)
    monkeypatch.setattr(paths, "MAX_LABELS", 2)
    with pytest.raises(paths.TooManyLabels):
        paths.label(network, tariff, math.inf)
