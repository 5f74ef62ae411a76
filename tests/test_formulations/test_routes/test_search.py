"""The routes form as a whole, held to the oracle: with a poor plan, with corrupted duals, and with faults."""

import math
from contextlib import nullcontext
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

import ctvrp
from benchmarks.agreement import corrupted, strained, verdict
from ctvrp.generate import generate
from ctvrp.rules import Rule
from formulations import cbc, cpsat
from formulations.lazy.cuts import cuts_on
from formulations.lazy.findings import Findings
from formulations.lazy.loop import Loop
from formulations.model.linear import Model
from formulations.model.scope import Scope
from formulations.routes import closing, fleets, listing, paths, search
from formulations.routes.clusters import Split
from formulations.routes.cuts import SubsetRow, project
from formulations.routes.form import RouteForm
from formulations.routes.graph import Graph
from formulations.routes.master import Master, Prices
from formulations.routes.pricing import Pricer
from formulations.routes.resources import network_of
from formulations.routes.search import RouteSearch
from formulations.routes.tables import as_table
from formulations.routes.tariffs import reduced_costs, tariffs_of
from formulations.start.planner import Planner
from tests.oracle import assert_sound, on_a_line, scattered
from tests.test_formulations.ruled import fleet, mixed, of_one_type
from tests.test_formulations.test_routes.planting import plant
from verify import exhaustive

FLEETS = 10_000
"""From this seed on, the problems have fleets."""


@cache
def case(seed):
    """A problem in which many plans cost nearly the same, and its optimum."""
    if 2 * seed >= FLEETS:
        problem = fleet(seed, {Rule.TYPES, Rule.COSTS, Rule.DEPOTS} if seed % 2 else None, customers=7)
        return problem, exhaustive.solve(problem)
    problem = mixed(seed, nodes=7) if seed % 4 == 0 else scattered(seed, 9, n0=9 - seed % 3, capacity=14)
    rows = [[road and road // 3 for road in row] for row in problem.distances.matrix()]
    problem = problem.replace(distances=rows)
    return problem, exhaustive.solve(problem)


def judged(seed, backend=cpsat):
    """The verdict on one problem. The duals are corrupted for every second."""
    problem, truth = case(seed // 2)
    with strained(seed), corrupted(seed) if seed % 2 else nullcontext():
        return verdict(problem, backend.solve(problem, model="routes"), truth)


@pytest.mark.long
@pytest.mark.parametrize("backend", [cbc, cpsat])
def test_a_poor_plan_and_wrong_duals_cost_only_time(backend):
    assert {judged(seed, backend) for seed in (*range(30), *range(FLEETS, FLEETS + 20))} == {"proved"}


# For each: a seed that shows it, the function, its sound text and the faulty one.
FAULTS = {
    "the room is one short": (2, Prices, "room", "target * self.scale", "(target - 1) * self.scale"),
    "the room forgets the other routes": (67, Prices, "room", "(self.most_routes - 1) * self.least", "0"),
    "the bound forgets the routes": (31, Prices, "bound", "self.most_routes * self.least", "0"),
    "variables take their costlier end": (2, Master, "prices", "sum(min(", "sum(max("),
    "an arc is dropped too soon": (48, Pricer, "start_from", "<= target *", "<= (target - 1) *"),
    "arcs stay dropped for a wider gap": (31, Graph, "list_routes", "if final:", "if True:"),
    "a list that overflows counts as whole": (2, paths, "list_routes", "return None", "break"),
    "a subset row is too tight": (2, RouteForm, "cut_row", "// 2", "// 2 - 1"),
    "the list's duals are trusted": (31, listing, "shorten", "int(costs.min(initial=0))", "0"),
    "the list is cut to half the room": (19, listing, "shorten", "costs <= room", "costs <= room // 2"),
    "a case is forgotten": (38, RouteSearch, "search_cases", "in cases:", "in cases[1:]:"),
    "the back end is asked for too little": (2, closing, "close", "max(target, 0)", "max(target - 1, 0)"),
    "only the last type sets the least": (10_063, Pricer, "_label_or_add", "found |= graph", "found = graph"),
    "a type's list is lost": (10_004, Pricer, "list_routes", "joined(lists)", "joined(lists[:1])"),
    "all types get the first one's dual": (10_010, Master, "prices", "[[of_type, ", "[[multipliers[0], "),
    "a fleet lies between the cases": (10_019, fleets, "cases_of", "-routes - 1", "-routes - 2"),
    "a type is dropped at its limit": (10_018, Pricer, "drop_types", "> limit.limit", ">= limit.limit"),
    "a least fleet drops types": (10_019, Pricer, "drop_types", "min(limit.weights) >= 0 and ", ""),
}


@pytest.mark.long
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_pruning_rule_of_the_search_is_caught(fault, monkeypatch):
    """The seeds after the first are for a HiGHS that finds other duals."""
    first, *change = FAULTS[fault]
    plant(monkeypatch, *change)
    monkeypatch.setattr(search, "shorten", listing.shorten)
    monkeypatch.setattr(search, "close", closing.close)
    seed = next(seed for seed in range(first, first + 2000) if judged(seed) == "wrong")
    monkeypatch.undo()
    assert judged(seed) == "proved"


def test_ruling_out_a_near_tie_loses_no_other_plan(monkeypatch):
    """The back end sees every cost as 0, and first answers with one route. The best plan has a second."""

    def fewest_routes_first(task):
        variables = [v._replace(cost=int(v.name == "m")) for v in task.model.variables]
        answer = cpsat.solve_task(task._replace(model=Model(variables, task.model.rows), ceiling=None))
        return answer._replace(solutions=answer.solutions[-1:], bound=0)

    def best_cost():
        scope = Scope(on_a_line((0, 1, -1), [0, 1, 1], 2, 1, fleet="at-most", serve="any", prizes=[0, 3, 4]))
        backend = cpsat.BACKEND._replace(solve=fewest_routes_first, largest_cost=1)
        findings = Findings(scope, backend, 0, None)
        assert closing.close(findings, RouteForm(scope), list(of_one_type([(1,), (2,)])), [], 7, math.inf)
        return findings.best.cost

    assert best_cost() == 4
    plant(monkeypatch, closing, "close", "total(chosen, 2) | {form.routes: -1}", "total(chosen)")
    assert best_cost() > 4


def check_prices(seed):
    """At any duals, the best plan costs at least the floor plus the reduced costs of its routes."""
    problem, truth = case(seed)
    if not truth.routes:
        return
    scope = Scope(problem)
    draw = np.random.default_rng(seed)
    master = Master(RouteForm(scope), network_of(scope, scope.vehicles[0]).lengths[None], Fraction(2**20, 3))
    for size in (3, 5):
        customers = tuple(draw.permutation(range(1, problem.n))[:size].tolist())
        master.add_cuts([SubsetRow(customers, frozenset(customers))])
    master.add_cuts(cuts_on(scope.servable[:4], scope, project(dict.fromkeys(of_one_type(truth.routes), 1))))
    duals = draw.normal(0, 1, len(master.rows)) * (draw.random(len(master.rows)) < 0.3)
    prices = master.prices(master.multipliers(duals))
    ng_sets = np.ones((problem.n, problem.n), dtype=bool)
    reduced = reduced_costs(
        tariffs_of(prices.arcs, prices.penalties, ng_sets), as_table(of_one_type(truth.routes))
    )
    assert prices.scale * truth.exact_cost >= prices.floor + sum(reduced.tolist())


def test_any_duals_give_a_valid_bound_once_their_signs_are_mended(monkeypatch):
    for seed in range(30):
        check_prices(seed)
    plant(monkeypatch, Master, "multipliers", "limits, 0)", "limits, limits)")
    with pytest.raises(AssertionError):
        for seed in range(30):
            check_prices(seed)


def check_splits(seed):
    """The best plan keeps the cut of its own case, of any split."""
    problem, truth = case(seed)
    point = project(dict.fromkeys(of_one_type(truth.routes), 1))
    for customers, routes in product(combinations(range(1, problem.n), 4), range(3)):
        split = Split(0, customers, routes)
        if sum(not set(route).isdisjoint(customers) for route in truth.routes) > routes:
            assert split.if_more().violation(point) <= 0
        else:
            _, amounts, limit = split.if_at_most(Scope(problem).loads[0])
            assert (
                sum(amount for i, amount in zip(customers, amounts, strict=True) if i in point.served)
                <= limit
            )


@pytest.mark.parametrize(
    "fault",
    [
        ("if_more", "self.routes + 1", "self.routes + 2"),
        ("if_at_most", "load.capacity", "load.capacity - 1"),
    ],
)
def test_a_split_loses_no_plan(fault, monkeypatch):
    for seed in range(12):
        check_splits(seed)
    plant(monkeypatch, Split, *fault)
    with pytest.raises(AssertionError):
        for seed in range(12):
            check_splits(seed)


@pytest.fixture
def without_a_start(monkeypatch):
    monkeypatch.setattr(Planner, "plan", lambda *_: ())
    monkeypatch.setattr(Loop, "bound_arcs", lambda *_: None)


@pytest.mark.parametrize(
    ("owner", "limits"),
    [
        (search, {"SHORT_LIST": 14, "LONG_LIST": 14}),
        (search, {"MAX_ROUTES": 0}),
        (paths, {"MAX_NUMBERS": 200}),
    ],
)
def test_a_list_that_overflows_gives_a_bound_and_no_proof(owner, limits, without_a_start, monkeypatch):
    cpsat.warm_up(model="routes")
    monkeypatch.setattr("formulations.engine.solving.warm_up", lambda *_: None)
    for name, limit in limits.items():
        monkeypatch.setattr(owner, name, limit)
    problem = ctvrp.read("E-n13-k4")
    result = cpsat.solve(problem, model="routes")
    assert not result.proved and result.stopped == "memory" and "too many to list" in result.detail
    assert_sound(problem, result, 247)


def test_auto_goes_on_with_the_two_index_form_and_keeps_its_plan_and_bound(monkeypatch):
    monkeypatch.setattr(RouteSearch, "attempt", lambda *_: False)
    reports = []
    result = cpsat.solve(ctvrp.read("P-n21-k2", n0=17), progress=reports.append)
    assert (result.summary(), result.detail) == ("optimal: cost 172", "two-index model")
    assert "routes model" in [report.detail for report in reports]
    bounds = [report.bound for report in reports]
    costs = [report.cost for report in reports]
    assert bounds == sorted(bounds) and costs == sorted(costs, reverse=True)


def test_auto_gives_one_long_route_to_the_two_index_form():
    result = cpsat.solve(generate("uniform", 32).replace(vehicles=1, capacity=10**6, n0=32))
    assert (result.status, result.detail) == ("optimal", "two-index model")
