"""The search over routes against the exhaustive oracle, and against optima known by argument."""

import math
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from hypothesis import given

import ctvrp
from ctvrp import Problem
from ctvrp.generate import generate
from ctvrp.lexi import tuning
from ctvrp.lexi.engine import prove
from ctvrp.lexi.master.solver import Lp
from ctvrp.lexi.settings import Settings
from ctvrp.lexi.tree import visit
from verify import check_plan, exhaustive
from verify.strategies import problems

from .certifying import certified
from .shortcuts import SHORTCUTS


def assert_optimal(problem, result, cost):
    assert (result.status, result.exact_cost) == ("infeasible" if cost is None else "optimal", cost)
    if cost is not None:
        plan = check_plan(problem, result.routes)
        assert plan.valid and plan.exact_cost == result.exact_bound == cost


@pytest.mark.long
@pytest.mark.parametrize("shortcuts", SHORTCUTS.values(), ids=SHORTCUTS)
@given(problems(max_nodes=8))
def test_it_equals_the_oracle(shortcuts, problem):
    result = prove(problem, 600, settings=Settings(**shortcuts))[0]
    assert_optimal(problem, result, exhaustive.solve(problem).exact_cost)


@pytest.mark.long
def test_the_shortcuts_lead_to_every_kind_of_step_and_branching():
    seen = Counter()
    for seed, kind in enumerate(["paper", "uniform", "clustered"] * 2):
        problem = generate(kind, 10, vehicles=3, n0=10 - seed // 2, seed=seed)
        cost = exhaustive.solve(problem).exact_cost
        for shortcuts in SHORTCUTS.values():
            result, root = prove(problem, 600, settings=Settings(certify=True, **shortcuts))
            assert_optimal(problem, result, cost)
            waiting = [(root, False)]
            while waiting:
                branch, enumerated = waiting.pop()
                seen.update(step.action for step in branch.steps)
                enumerated = enumerated or any(step.action == "list" for step in branch.steps)
                seen["branching on letters" if enumerated else "branching on edges"] += len(branch.children)
                waiting += [(child, enumerated) for child in branch.children]
    assert set(+seen) == {
        "edges",
        "paths",
        "list",
        "thin",
        "search",
        "branching on letters",
        "branching on edges",
    }


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 3, 5, 14, 16, 22])
def test_a_whole_solution_over_routes_is_taken_or_cut_off(monkeypatch, seed):
    """No branching parts it, and an enumeration forced in its place overflows on a large problem."""
    problem = generate("clustered", 18, vehicles=4, seed=seed)
    if seed % 2:
        problem = problem.replace(pickups=[0, *problem.demands[:0:-1]])
    cost = ctvrp.solve(problem).exact_cost
    monkeypatch.delattr(visit, "enumerate_or_stop")
    assert_optimal(
        problem, prove(problem, 600, settings=Settings(heuristic=False, enumeration=False))[0], cost
    )


@pytest.mark.parametrize(
    ("keywords", "cost"),
    [({}, 211), ({"n0": 17}, 172), ({"n0": 17, "decimals": 4}, 173.0046)],
)
def test_the_papers_example(keywords, cost):
    assert ctvrp.solve(ctvrp.read("P-n21-k2", **keywords)).cost == cost


@pytest.mark.parametrize("shortcuts", ["all", "column generation", "reduced-cost fixing"])
def test_sets_of_several_words(shortcuts):
    """The example's customers stand at the end, behind 120 that are too far away to be served."""
    small, pad = ctvrp.read("E-n13-k4"), 120
    old = [0, *[None] * pad, *range(1, 13)]
    matrix = [
        [0 if i == j else 500 if None in (a, b) else small.distances.between(a, b) for j, b in enumerate(old)]
        for i, a in enumerate(old)
    ]
    problem = Problem(matrix, [0, *[1000] * pad, *small.demands[1:]], 4, small.capacity, n0=13)
    assert_optimal(problem, prove(problem, 600, settings=Settings(**SHORTCUTS[shortcuts]))[0], 247)


def test_one_long_route_through_256_nodes():
    """On a line, one route costs twice the way to the furthest customer."""
    problem = Problem([[abs(i - j) for j in range(256)] for i in range(256)], [0] * 256, 1, 0)
    assert_optimal(problem, ctvrp.solve(problem, 600), 2 * 255)


def test_loads_in_the_billions_that_differ_by_one():
    small = ctvrp.read("E-n13-k4")
    problem = small.replace(demands=[d * 10**7 for d in small.demands], capacity=6000 * 10**7)
    assert_optimal(problem, ctvrp.solve(problem), 247)
    tighter = problem.replace(capacity=5900 * 10**7 - 1)
    assert_optimal(tighter, ctvrp.solve(tighter), exhaustive.solve(small.replace(capacity=5899)).exact_cost)


def test_infeasibility_that_no_sum_shows():
    """21 loads of 34 weigh less than 8 vehicles of 100 carry, but a vehicle takes only two."""
    problem = generate("uniform", 22, vehicles=8).replace(demands=[0, *[34] * 21], capacity=100)
    assert_optimal(problem, ctvrp.solve(problem, 600), None)


@pytest.mark.parametrize(
    ("name", "keywords", "cost"),
    [
        ("near-equal.vrp", {"n0": 12, "fleet": "free"}, 11999999997822),
        ("false-memory.vrp", {"n0": 18, "vehicles": 2}, 18999999996632),
    ],
)
def test_large_costs_that_are_nearly_equal(name, keywords, cost):
    problem = ctvrp.read(Path(__file__).with_name(name), **keywords)
    assert_optimal(problem, ctvrp.solve(problem, 600), cost)


@pytest.mark.parametrize("fleet", ["exact", "at-most"])
@pytest.mark.parametrize(("depot", "odd", "even"), [(4, 4, 4), (9, 0, 0), (0, 4, 4), (2, 4, 1), (0, 0, 4)])
def test_a_large_toll_at_each_node_changes_nothing_else(depot, odd, even, fleet):
    """A toll that outweighs all distances decides only the number of routes and who is served."""
    small = generate("uniform", 24, vehicles=3, n0=20, seed=3).replace(fleet=fleet)

    def solved(unit):
        tolls = [unit * (depot if i == 0 else odd if i % 2 else even) for i in range(small.n)]
        matrix = small.distances.matrix()
        matrix = [[d + tolls[i] + tolls[j] for j, d in enumerate(row)] for i, row in enumerate(matrix)]
        problem = Problem(matrix, small.demands, 3, small.capacity, 20, fleet=fleet)
        result = ctvrp.solve(problem, 600)
        assert result.status == "optimal"
        return divmod(result.exact_cost, unit)

    assert solved(10**11) == solved(10**4)


def test_a_stop_for_lack_of_digits_does_not_blame_the_memory(monkeypatch):
    """An LP that sees no costs leaves a gap that nothing fractional explains."""
    solve = Lp.solve

    def blind(lp):
        solution = solve(lp)
        return solution._replace(reduced=0 * solution.reduced, duals=0 * solution.duals)

    monkeypatch.setattr(Lp, "solve", blind)
    problem = generate("uniform", 40, vehicles=1, seed=1)
    assert prove(problem, 600, memory_limit=1000)[0].stopped == "precision"


@pytest.mark.long
@pytest.mark.parametrize("seed", range(6))
def test_large_tolls_with_tight_pickups(seed):
    """Neither LP sees the pickups well, so this is for enumeration, which must not be given up for good."""
    random, small = Random(seed), generate("uniform", 13, vehicles=3, seed=seed)
    tolls = [random.randrange(4 * 10**11) for _ in range(13)]
    matrix = [
        [d + tolls[i] + tolls[j] for j, d in enumerate(row)] for i, row in enumerate(small.distances.matrix())
    ]
    loads = [[0, *(random.randint(1, top) for _ in range(12))] for top in (19, 20)]
    problem = Problem(matrix, loads[0], None, 47, 12, pickups=loads[1], fleet="free")
    assert_optimal(problem, ctvrp.solve(problem, 600), exhaustive.solve(problem).exact_cost)


@pytest.mark.long
@pytest.mark.parametrize(("seed", "cost"), [(28, 3061), (16, 2307)])
def test_pricing_goes_on_while_the_lp_rests_on_the_best_plan(monkeypatch, seed, cost):
    """One long tour makes the LP degenerate: its value stands still for many rounds, as the duals settle."""
    monkeypatch.setattr(tuning, "IDLE_ROUNDS", 5)
    random = Random(seed)
    towns = [(random.randint(0, 100), random.randint(0, 100)) for _ in range(3)]
    points = [(50, 50), *([x + random.randint(-8, 8) for x in random.choice(towns)] for _ in range(25))]
    matrix = [[round(10 * math.dist(a, b)) for b in points] for a in points]
    opening = [random.randint(1000, 25000) if random.random() < 0.25 else None for _ in range(25)]
    windows = [(0, 34000), *((0, 32000) if at is None else (at, at + 1600) for at in opening)]
    problem = Problem(matrix, [0] + [1] * 25, 1, 26, windows=windows, service_times=[0] + [900] * 25)
    assert_optimal(problem, certified(problem)[0], cost)


@pytest.mark.parametrize(
    ("constants", "settings"),
    [
        ({"IDLE_ROUNDS": 1, "ENTERING_POOL_ROUTES": 1}, {}),
        ({"CONVERGED": 0.9}, {"heuristic": False, "capacity_cuts": False}),
    ],
    ids=["it stalls", "it finds the plan"],
)
@pytest.mark.parametrize("seed", range(6))
def test_a_pools_lp_that_could_close_its_node_is_not_left_to_an_endless_search(
    monkeypatch, seed, constants, settings
):
    for name, value in (constants | {"FIRST_POOL_ROUTES": 1}).items():
        monkeypatch.setattr(tuning, name, value)
    search_words = visit.search_words

    def unless_it_could_close(context, node, *rest):
        assert node.master.value <= context.cutoff
        search_words(context, node, *rest)

    monkeypatch.setattr(visit, "search_words", unless_it_could_close)
    problem = generate("uniform", 24, capacity=150, seed=seed, fleet="free")
    assert certified(problem, early_search=False, **settings)[0].status == "optimal"
