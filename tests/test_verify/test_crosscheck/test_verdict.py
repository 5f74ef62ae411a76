"""The rules of agreement, on results written by hand. The optimum of LINE is 10."""

import pytest

from ctvrp import Result, Status
from tests.test_verify.toys import BEST, LINE, WORSE
from verify.crosscheck import judge

RIGHT = Result(Status.OPTIMAL, BEST, 10, 10)
NO_PLAN = Result(Status.INFEASIBLE)


def test_two_proofs_agree_whatever_the_unfinished_engines_hold():
    results = {"a": RIGHT, "b": RIGHT, "c": Result(Status.FEASIBLE, WORSE, 12, 10)}
    report = judge(LINE, results)
    assert (report.summary(), report.cost, report.bound) == ("agree: a and b prove 10", 10, 10)


def test_an_engine_that_failed_is_not_agreement_unless_it_declined():
    results = {"a": RIGHT, "b": RIGHT, "c": Result(Status.ERROR)}
    summary = "undecided: a and b prove 10; that is not agreement, since c failed"
    assert judge(LINE, results).summary() == summary
    assert judge(LINE, results | {"c": Result(Status.UNKNOWN)}, hung=["c"]).summary() == summary
    assert judge(LINE, results, declined=["c"]).verdict == "agree"


def test_a_lone_proof_comes_with_how_near_the_others_came():
    others = {"b": Result(Status.FEASIBLE, WORSE, 12, 9), "c": Result(Status.FEASIBLE, BEST)}
    assert judge(LINE, {"a": RIGHT, **others, "d": Result(Status.UNKNOWN)}).reason.split("; ") == [
        "only a proves 10, and agreement takes two",
        "b reached a plan of 12 (20.00% above) and a bound of 9 (10.00% below)",
        "c reached a plan of that cost",
        "d reached neither a plan nor a bound",
    ]
    assert judge(MOST, {"a": TWO, "b": ONE}).reason.endswith("b reached a plan that serves 1")
    unsolved = {"a": NO_PLAN, "b": Result(Status.UNKNOWN, exact_bound=3)}
    assert judge(LINE.replace(capacity=5), unsolved).reason.endswith("b found no plan either")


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


# One vehicle takes two customers, of whom the nearest two cost 4. The nearest alone costs 2.
MOST = LINE.replace(vehicles=1, serve="most")
TWO, ONE = Result(Status.OPTIMAL, ((1, 2),), 4, 4), Result(Status.FEASIBLE, ((1,),), 2, 0)


def test_a_cheaper_plan_that_serves_fewer_refutes_nothing():
    report = judge(MOST, {"a": TWO, "b": TWO, "c": ONE})
    assert report.summary() == "agree: a and b prove 4 with 2 customers served"
    assert (report.cost, report.gaps) == (4, {"a": 0, "b": 0})


def test_a_costlier_plan_that_serves_more_refutes_an_optimum():
    report = judge(
        MOST, {"a": Result(Status.OPTIMAL, ((1,),), 2, 2), "b": Result(Status.FEASIBLE, ((2, 3),))}
    )
    assert (report.convicted, report.cost) == (("a",), 8)
    assert "no plan serves more than 1 customer" in report.findings[0].message


def test_a_bound_is_refuted_only_by_a_plan_that_is_known_to_serve_the_most():
    bound = Result(Status.UNKNOWN, exact_bound=3)
    report = judge(MOST, {"a": bound, "b": ONE})
    assert report.verdict == "undecided" and "holds only if another serves more" in report.reason
    assert judge(MOST.replace(n0=2), {"a": bound, "b": ONE}).convicted == ("a",)
    assert judge(MOST, {"a": Result(Status.FEASIBLE, ((2, 3),), 8, 5), "b": TWO}).convicted == ("a",)


def test_a_cost_that_leaves_out_the_prizes_is_mispriced():
    problem = LINE.replace(vehicles=1, n0=3, prizes=[0, 0, 0, 3])
    report = judge(problem, {"a": TWO, "b": Result(Status.OPTIMAL, ((1, 2),))})
    assert (report.convicted, report.cost, report.engines["b"].length) == (("a",), 7, 4)
