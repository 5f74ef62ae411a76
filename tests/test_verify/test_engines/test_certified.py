"""`lexi-certified` claims a proof only where the checker has verified it."""

from dataclasses import replace

import pytest

from ctvrp import solving
from tests.test_verify.toys import LINE
from verify.engines import certified
from verify.engines.answers import EngineFailure

STOCKED = LINE.replace(vehicles=1, serve="most", stock=3)


@pytest.fixture
def search_is(monkeypatch):
    sound = solving.solve
    return lambda faulty: monkeypatch.setattr(solving, "solve", lambda *a, **k: faulty(sound, *a, **k))


def test_a_proof_of_the_problem_without_its_rule_is_a_failure(search_is):
    assert certified.solve(STOCKED).detail == "certificate verified"
    search_is(lambda solve, problem, *a, **k: solve(problem.replace(stock=None), *a, **k))
    with pytest.raises(EngineFailure, match="rejected: it is about another problem"):
        certified.solve(STOCKED)


def test_so_is_a_result_that_the_certificate_does_not_prove(search_is):
    search_is(lambda solve, *a, **k: replace(solve(*a, **k), exact_cost=1))
    with pytest.raises(EngineFailure, match="proves something other than"):
        certified.solve(STOCKED)


def test_so_is_a_file_that_is_no_certificate(search_is):
    def garbled(solve, *arguments, **keywords):
        result = solve(*arguments, **keywords)
        keywords["certificate"].write_text("{}")
        return result

    search_is(garbled)
    with pytest.raises(EngineFailure, match="malformed"):
        certified.solve(STOCKED)


def test_a_check_that_has_no_time_left_proves_nothing(search_is):
    search_is(lambda solve, *a, **k: replace(solve(*a, **k), seconds=60))
    result = certified.solve(LINE, time_limit=60)
    assert (result.status, result.cost, result.bound) == ("feasible", 10, None)
