"""Each part of the engine is forced on, and its LPs are made to lie. The oracle and the checker judge."""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctvrp.generate import generate
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.master.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.master.solver import Lp
from ctvrp.lexi.node import enumeration, pool, route_bound
from ctvrp.lexi.node.column_generation import ColumnGeneration
from ctvrp.lexi.node.forecast import Forecast
from ctvrp.lexi.node.frontier import Frontier
from ctvrp.lexi.node.node import Node
from ctvrp.lexi.node.trials import Trials
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.proof.certificate.steps import StepWriter
from ctvrp.lexi.records.packing import pack, unpack
from ctvrp.lexi.tree.race import Race
from tests import fleets
from verify import exhaustive
from verify.strategies import problems

from .certifying import certified
from .shortcuts import SHORTCUTS

PRICING = {"capacity_cuts": False, "early_enumeration": False, "neighbours": 1}
FEW_PATHS = {"PATHS": 0.1, "PATHS_PER_WORK": 0}


class Part(NamedTuple):
    """The constants that force a part on. It ran if the function `name` was called with such arguments."""

    constants: dict
    owner: object
    name: str
    shows_it: Callable = lambda *_: True
    force: Callable = lambda monkeypatch: None


def give_up_pricing_after_cuts(monkeypatch):
    """On problems this small, no limit on the work lies safely between pricing with cuts and without."""
    converge = ColumnGeneration.converge

    def giving_up(columns, share, exactly):
        if columns.exact_work and not exactly:
            raise TooManyLabels
        return converge(columns, share, exactly)

    monkeypatch.setattr(ColumnGeneration, "converge", giving_up)


FORCED = {
    "late enumeration": Part(
        {"PATHS": 1, "PATHS_PER_WORK": 0, "ELIMINATION_ROUNDS": 1},
        enumeration,
        "switch_to_pool",
        lambda context, node, *_: node.master.form == ROUTES,
    ),
    "trials": Part(
        {"PATHS": 0.6, "PATHS_PER_WORK": 0, "LEAST_TRIAL_WORK": 0, "TRIAL_SHARE": 50}, Trials, "run"
    ),
    "memories of edges": Part(
        FEW_PATHS | {"EDGE_MEMORY_STOPS": 0}, StepWriter, "_cut", lambda writer, key: bool(key[-1])
    ),
    "forecasts": Part({"UNFORESEEN_PATHS": 0, "PROBE_SHARE": 1}, Forecast, "paths_within"),
    "cuts taken back": Part(FEW_PATHS, route_bound, "_take_back_cuts", force=give_up_pricing_after_cuts),
    "sifting": Part(
        {"SHORTLIST": 1, "FIRST_POOL_ROUTES": 1, "KEPT_COLUMNS": 1, "SEARCH_STEPS": 100},
        pool,
        "_solve_on_shortlist",
        lambda context, master, routes: routes.size > 3 * len(master.network.costs),
    ),
    "a race": Part(
        FEW_PATHS | {"SHORT_ROUTE": 1, "ROUTE_WORK": 0.1, "LOSER_SHARE": 1},
        Race,
        "_is_turn_of_edges",
        lambda race: race._by_routes and race._by_routes.frontier.work and race._by_edges.frontier.work,
    ),
    "nodes without a warm LP": Part(FEW_PATHS | {"AWAKE_NODES": -1, "RANK_1_CUTS": 0.1}, Master, "restore"),
    "depth first": Part(
        FEW_PATHS | {"NODE_MEMORY": -1, "RANK_1_CUTS": 0.1},
        Frontier,
        "pop",
        lambda frontier: any(node.depth and not node.has_pool for node in frontier._stack),
    ),
}

RULES = [
    {"one_way": True, "missing_roads": 0.2, "n0": 8, "required": [2]},
    {"load_rule": "on-board"},
    {"window_width": 900, "service_time": 30},
    {"shift": 1700, "service_time": 50, "load_rule": "on-board", "one_way": True, "serve": "most"},
    {"max_prize": 900, "serve": "any", "stock": 90},
]


@pytest.fixture(scope="module")
def solved():
    cases = []
    for seed, kind in enumerate(["paper", "uniform", "clustered"] * 3):
        problem = generate(kind, 12, vehicles=4, n0=12 - seed // 3, seed=seed)
        problem = problem.replace(fleet=["exact", "at-most"][seed % 2])
        cases.append((problem, exhaustive.solve(problem).exact_cost))
    for seed, rules in enumerate(RULES):
        problem = generate("uniform", 9, capacity=55, fleet="free", seed=seed, **rules)
        cases.append((problem, exhaustive.solve(problem).exact_cost))
    for problem, answer in fleets.CASES[::3]:
        cases.append((problem, answer and round(answer["cost"] * 10**problem.decimals)))
    return cases


@pytest.mark.long
@pytest.mark.parametrize("part", FORCED.values(), ids=FORCED)
def test_each_part_forced_on(part, solved, monkeypatch):
    function = getattr(part.owner, part.name)
    ran = []

    def watched(*arguments):
        ran.append(part.shows_it(*arguments))
        return function(*arguments)

    monkeypatch.setattr(part.owner, part.name, watched)
    part.force(monkeypatch)
    for name, value in part.constants.items():
        monkeypatch.setattr(tuning, name, value)
    for number, (problem, cost) in enumerate(solved):
        result = certified(problem, heuristic=number % 2 == 0, **PRICING)[0]
        assert result.proved and result.exact_cost == cost
    assert any(ran)


@pytest.mark.long
@pytest.mark.parametrize(
    ("shortcuts", "form"),
    [("branching", EDGES), ("branch and price", ROUTES), ("branching in the pool", LETTERS)],
)
def test_a_packed_node_needs_no_warm_lp(shortcuts, form, solved, monkeypatch):
    activate = Node.activate
    forms = set()

    def from_bytes(node, branch, networks, budget, warm):
        if node.depth:
            forms.add(node.master.form)
        return activate(unpack(pack(node), Node), branch, networks, budget, None)

    monkeypatch.setattr(Node, "activate", from_bytes)
    for problem, cost in solved:
        result = certified(problem, **SHORTCUTS[shortcuts])[0]
        assert result.proved and result.exact_cost == cost
    assert form in forms


@pytest.mark.long
@pytest.mark.parametrize("shortcuts", SHORTCUTS.values(), ids=SHORTCUTS)
@given(problems(max_nodes=7, rules=True) | problems(max_nodes=7, rules="all,fleets"))
def test_every_rule_under_every_shortcut(shortcuts, problem):
    result = certified(problem, **shortcuts)[0]
    assert result.proved and result.exact_cost == exhaustive.solve(problem).exact_cost


@pytest.mark.long
def test_rank_1_cuts_reach_pricing_enumeration_and_the_pool(monkeypatch):
    """The path of a search differs by processor. About half of these problems reach each step."""
    for name, value in {**FORCED["late enumeration"].constants, "PATHS": 3}.items():
        monkeypatch.setattr(tuning, name, value)
    seen = Counter()
    for seed, kind in enumerate(["paper", "uniform", "clustered"] * 4):
        problem = generate(kind, 24, vehicles=4, seed=seed)
        result, document = certified(problem, early_search=False, **PRICING)
        assert result.proved
        for branch in document["branches"]:
            priced = False
            for step in branch["steps"]:
                kinds = [document["cuts"][cut]["kind"] for cut in step.get("cuts", [])]
                priced = "rank-1" in kinds if "cuts" in step else priced
                seen[step["do"]] += priced
    assert seen["paths"] and seen["list"] and seen["thin"]


@pytest.mark.long
@pytest.mark.parametrize("shortcuts", SHORTCUTS.values(), ids=SHORTCUTS)
@given(
    problems(max_nodes=7) | problems(max_nodes=7, rules=True) | problems(max_nodes=7, rules="all,fleets"),
    st.integers(0, 99),
    st.sampled_from([1e-3, 0.3, 1e6]),
)
def test_corrupted_duals_cost_only_time(shortcuts, problem, seed, size):
    random, solve, check, checks = np.random.default_rng(seed), Lp.solve, Budget.check, []

    def corrupt(values):
        return values + size * random.normal(size=len(values)) * (random.random(len(values)) < 0.3)

    def lying(lp):
        solution = solve(lp)
        if random.random() < 0.3:
            return solution
        return solution._replace(reduced=corrupt(solution.reduced), duals=corrupt(solution.duals))

    def impatient(budget):
        checks.append(check(budget))
        if len(checks) > 300:
            raise Stopped("time")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Lp, "solve", lying)
        patch.setattr(Budget, "check", impatient)
        result = certified(problem, **shortcuts)[0]
    cost = exhaustive.solve(problem).exact_cost
    if result.proved:
        assert result.exact_cost == cost
    elif cost is not None:
        assert result.exact_bound <= cost <= (math.inf if result.exact_cost is None else result.exact_cost)
