"""The bound that a run gives while the most served, or the fewest routes, are not yet proved."""

import json

import pytest

import ctvrp
from ctvrp.cli.solve import _open_questions
from ctvrp.generate import generate
from ctvrp.lexi import priorities, tuning
from ctvrp.lexi.budget import Stopped
from verify import exhaustive
from verify.audit.judging.certifying import check
from verify.certificate import check_file, checker
from verify.engines.answers import tidy

PROBLEMS = {
    "most": [
        generate("uniform", 10, vehicles=2, capacity=999, shift=1100, serve="most", seed=s) for s in range(4)
    ],
    "fewest": [
        generate("uniform", 9, capacity=999, fleet="free", shift=1600, seed=s).replace(fewest_vehicles=True)
        for s in range(4)
    ],
}


@pytest.fixture(autouse=True)
def no_time_for_a_priority(monkeypatch):
    def stop(*_):
        raise Stopped("time")

    monkeypatch.setattr(tuning, "EARLY_BOUND_NODES", 0)
    monkeypatch.setattr(tuning, "EARLY_BOUND_WORK", 1e6)
    monkeypatch.setattr(priorities, "close_any_root", stop)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.json"


def solved(problem, path):
    a_route_each = [[customer] for customer in problem.customers] if problem.fewest_vehicles else None
    return ctvrp.solve(problem, certificate=path, initial=a_route_each)


@pytest.mark.parametrize("problems", PROBLEMS.values(), ids=PROBLEMS)
def test_it_is_certified_and_no_greater_than_the_optimum(problems, path):
    for problem in problems:
        result = solved(problem, path)
        assert result.status == "feasible" and result.priorities_open and _open_questions(problem, result)
        assert 0 < result.exact_bound <= exhaustive.solve(problem).exact_cost
        assert result.as_json(problem)["priorities_open"] is True
        outcome = check_file(path, problem)
        assert outcome and outcome.priorities_open and outcome.exact_bound == result.exact_bound
        assert "a better plan than the file's may exist" in outcome.reason


@pytest.mark.parametrize("problems", PROBLEMS.values(), ids=PROBLEMS)
def test_its_certificate_proves_neither_the_priority_nor_a_higher_bound(problems, path):
    solved(problems[0], path)
    document = checker.load(str(path))
    claim = document["claim"]
    with_priority = {key: value for key, value in claim.items() if key != "priorities"}
    for forged in (with_priority, claim | {"bound": claim["cost"] + 1}):
        assert checker.check(document | {"claim": forged}, 60)[0] == "rejected"
    with pytest.raises(checker.Malformed):
        checker.parse(json.dumps(document | {"claim": claim | {"proves": "optimal"}}).encode())


def test_no_judge_takes_it_for_a_proof_of_the_priority(path):
    problem = PROBLEMS["most"][0]
    assert ctvrp.solve(problem, explain=False).exact_bound == 0
    result = solved(problem, path)
    assert tidy(result, False, problem, 1).exact_bound == 0
    holds, *_ = check(path.read_text(), problem, only_bound=True, seconds=60)
    assert not holds
