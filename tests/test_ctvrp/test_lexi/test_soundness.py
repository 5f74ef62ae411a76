"""Each part of the engine is forced on, and its LPs are made to lie. The oracle and the checker judge."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctvrp.generate import generate
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.master.solver import Lp
from verify import exhaustive
from verify.strategies import problems

from .certifying import certified
from .shortcuts import SHORTCUTS

PRICING = {"capacity_cuts": False, "early_enumeration": False, "neighbours": 1}
FORCED = {
    "late enumeration": {"PATHS": 0.4, "PATHS_PER_WORK": 0, "ELIMINATION_PAUSE": 0, "ELIMINATION_ROUNDS": 1},
    "trials": {"PATHS": 0.6, "PATHS_PER_WORK": 0, "LEAST_TRIAL_WORK": 0, "TRIAL_SHARE": 50},
    "cuts taken back": {"PATHS": 0.1, "PATHS_PER_WORK": 0, "HOPELESS_PRICING": 30, "LABEL_STEPS": 100},
    "sifting": {"SHORTLIST": 1, "FIRST_POOL_ROUTES": 1, "KEPT_COLUMNS": 1, "SEARCH_STEPS": 100},
    "a race": {"SHORT_ROUTE": 1, "ROUTE_WORK": 0.1, "LOSER_SHARE": 1, "PATHS": 0.1, "PATHS_PER_WORK": 0},
    "resting nodes": {"PATHS": 0.1, "PATHS_PER_WORK": 0, "AWAKE_NODES": -1, "RANK_1_CUTS": 0.1},
    "depth first": {"PATHS": 0.1, "PATHS_PER_WORK": 0, "NODE_MEMORY": -1, "RANK_1_CUTS": 0.1},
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
    return cases


@pytest.mark.parametrize("constants", FORCED.values(), ids=FORCED)
def test_each_part_forced_on(constants, solved, monkeypatch):
    for name, value in constants.items():
        monkeypatch.setattr(tuning, name, value)
    for number, (problem, cost) in enumerate(solved):
        result = certified(problem, heuristic=number % 2 == 0, **PRICING)[0]
        assert result.proved and result.exact_cost == cost


@pytest.mark.parametrize("shortcuts", SHORTCUTS.values(), ids=SHORTCUTS)
@given(problems(max_nodes=7, rules=True))
def test_every_rule_under_every_shortcut(shortcuts, problem):
    result = certified(problem, **shortcuts)[0]
    assert result.proved and result.exact_cost == exhaustive.solve(problem).exact_cost


def test_rank_1_cuts_reach_pricing_enumeration_and_the_pool(monkeypatch):
    """The path of a search differs by processor. About half of these problems reach each step."""
    for name, value in {**FORCED["late enumeration"], "PATHS": 3}.items():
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


@pytest.mark.parametrize("shortcuts", SHORTCUTS.values(), ids=SHORTCUTS)
@given(
    problems(max_nodes=7) | problems(max_nodes=7, rules=True),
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
