"""The rules of agreement, on results written by hand. The optimum of LINE is 10."""

import pytest

from ctvrp import Result, Status
from tests.test_verify.toys import BEST, LINE, WORSE
from verify.crosscheck import judge

RIGHT = Result(Status.OPTIMAL, BEST, 10, 10)
NO_PLAN = Result(Status.INFEASIBLE)


def test_two_proofs_agree_whatever_the_unfinished_engines_hold():
    results = {"a": RIGHT, "b": RIGHT, "c": Result(Status.FEASIBLE, WORSE, 12, 10), "d": Result(Status.ERROR)}
    report = judge(LINE, results)
    assert (report.summary(), report.cost, report.bound) == ("agree: a and b prove 10; d failed", 10, 10)


def test_a_shared_model_is_mentioned_only_when_it_is_all_there_is():
    assert "share one model" in judge(LINE, {"cbc": RIGHT, "cpsat": RIGHT}).reason
    assert "share" not in judge(LINE, {"cbc": RIGHT, "cpsat": RIGHT, "lexi": RIGHT}).reason


def test_infeasibility_is_agreed_on_without_a_cost():
    report = judge(LINE.replace(capacity=5), {"a": NO_PLAN, "b": NO_PLAN})
    assert (report.verdict, report.cost) == ("agree", None)


def test_one_proof_is_not_enough_even_with_the_same_plan_from_another():
    assert judge(LINE, {"a": RIGHT, "b": Result(Status.FEASIBLE, BEST, 10)}).verdict == "undecided"


def test_undecided_gives_the_best_bounds():
    report = judge(
        LINE, {"a": Result(Status.FEASIBLE, WORSE, 12, 4), "b": Result(Status.UNKNOWN, exact_bound=9)}
    )
    assert (report.verdict, report.cost, report.bound) == ("undecided", 12, 9)


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        (Result(Status.OPTIMAL, WORSE, 12, 12), "claims the optimum 12"),
        (Result(Status.OPTIMAL, WORSE, 12, 3), "claims the optimum 12"),
        (Result(Status.OPTIMAL, WORSE, 10, 10), "mispriced"),
        (Result(Status.OPTIMAL, ((1, 2, 3),), 8, 8), "invalid plan"),
        (Result(Status.OPTIMAL, (), 10, 10), "invalid plan"),
        (Result(Status.UNKNOWN, exact_bound=11), "lower bound 11"),
        (Result(Status.ERROR, exact_bound=11), "lower bound 11"),
        (NO_PLAN, "no plan"),
    ],
)
def test_the_evidence_convicts_even_a_majority(wrong, said):
    report = judge(LINE, {"a": wrong, "b": wrong, "c": wrong, "d": RIGHT})
    assert (report.verdict, report.convicted, report.provers) == ("disagree", ("a", "b", "c"), ("d",))
    assert said in report.findings[0].message and (report.cost, report.bound) == (10, 10)


def test_a_plan_without_a_proof_convicts_two_proofs():
    wrong = Result(Status.OPTIMAL, WORSE, 12, 12)
    assert judge(LINE, {"a": wrong, "b": wrong, "c": Result(Status.FEASIBLE, BEST, 10)}).convicted == (
        "a",
        "b",
    )


def test_an_engines_own_plan_can_convict_it():
    assert judge(LINE, {"a": Result(Status.FEASIBLE, BEST, 10, 11)}).convicted == ("a",)
