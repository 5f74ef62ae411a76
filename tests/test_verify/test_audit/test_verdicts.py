"""What each kind of evidence does and does not decide. No engine runs here."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctvrp import Problem, Result, Status
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.numbers import as_decimal
from tests.test_verify.toys import BEST, LINE, WORSE
from verify import exhaustive, strategies
from verify.audit.judging.causes import Causes
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.verdict import Target, decide
from verify.engines import ENGINES

PROVED = Result(Status.OPTIMAL, BEST, 10, 10)
NO_PLAN = Result(Status.INFEASIBLE)


def known(problem=LINE, **results):
    evidence = Evidence(problem)
    for name, result in results.items():
        evidence.add_result(name, ENGINES[name].family, result)
    return evidence


def judged(figure, evidence):
    return decide(Target(evidence.problem, Decimal(figure)), evidence)


@pytest.mark.parametrize(
    ("figure", "provers", "verdict", "ground"),
    [
        (10, "lexi cbc", "confirmed", "engines"),
        (10, "lexi", "undecided", None),
        (10, "cbc cpsat", "undecided", None),
        (10, "cbc exhaustive", "undecided", None),
        (9, "lexi cbc", "refuted", "engines"),
        (9, "cbc exhaustive", "refuted", "engines"),
        (9, "cbc cpsat", "undecided", None),
        (9, "lexi", "undecided", None),
        (11, "cbc", "refuted", "witness"),
    ],
)
def test_who_must_prove_what(figure, provers, verdict, ground):
    finding = judged(figure, known(**dict.fromkeys(provers.split(), PROVED)))
    assert (finding.verdict, finding.evidence) == (verdict, ground)
    assert finding.exact_optimum == (10 if provers not in ("lexi", "cbc", "cbc cpsat") else None)


def test_an_unproved_plan_refutes_and_an_unproved_bound_does_not():
    evidence = known(cbc=Result(Status.FEASIBLE, WORSE, 12, 8))
    assert (judged(13, evidence).verdict, judged(13, evidence).routes) == ("refuted", WORSE)
    assert judged(7, evidence).verdict == "undecided"
    assert "the best plan costs 12, and the lower bound is 8" in judged(7, evidence).reason


def test_a_figure_for_an_infeasible_problem_takes_two_proofs_to_refute():
    problem = LINE.replace(capacity=3)
    assert judged(10, known(problem, lexi=NO_PLAN)).verdict == "undecided"
    finding = judged(10, known(problem, lexi=NO_PLAN, cbc=NO_PLAN))
    assert (finding.verdict, finding.exact_optimum) == ("refuted", None)
    assert "infeasible" in finding.reason


@pytest.mark.parametrize(
    "third",
    [
        NO_PLAN,
        Result(Status.OPTIMAL, WORSE, 12, 12),
        Result(Status.UNKNOWN, exact_bound=11),
        Result(Status.OPTIMAL, WORSE, 10, 10),
        Result(Status.OPTIMAL, ((1, 2, 3),), 8, 8),
        Result(Status.OPTIMAL),
    ],
)
def test_two_proofs_do_not_outvote_a_contradiction(third):
    finding = judged(10, known(lexi=PROVED, cbc=PROVED, exhaustive=third))
    assert (finding.verdict, finding.exact_optimum) == ("undecided", None)
    assert "CONTRADICT" in finding.reason


@pytest.mark.parametrize(("certified", "verdict"), [(10, "confirmed"), (9, "undecided"), (None, "undecided")])
def test_a_certificate_must_agree_with_the_search(certified, verdict):
    evidence = known(lexi=PROVED)
    evidence.add_certificate("{}", certified)
    assert judged(10, evidence).verdict == verdict


def test_a_cheaper_plan_that_overloads_either_way_refutes_nothing():
    """Round the square, pickup and delivery alternate so that 6 are on board whichever way it is driven."""
    square = Coordinates([(0, 0), (0, 10), (10, 10), (10, 0)])
    problem = Problem(square, [0, 0, 4, 0], 1, 4, pickups=[0, 2, 0, 2])
    result = Result(Status.OPTIMAL, ((1, 2, 3),), 40, 40)
    finding = judged(48, known(problem, lexi=result, cbc=result))
    assert finding.verdict == "undecided"
    assert "overloads" in finding.reason


@pytest.mark.parametrize(("figure", "fit"), [("2.8284", "exact"), ("2.83", "printed"), ("2.8285", None)])
def test_a_figure_holds_to_its_own_last_place_and_no_further(figure, fit):
    problem = Problem(Coordinates([(0, 0), (1, 1)], decimals=4), [0, 1], 1, 1)
    result = Result(Status.OPTIMAL, ((1,),), 28284, 28284, 4)
    finding = judged(figure, known(problem, lexi=result, cbc=result))
    assert (finding.verdict, finding.match) == ("confirmed" if fit else "refuted", fit)


def test_a_plan_gets_no_allowance():
    evidence = known(lexi=PROVED, cbc=PROVED)
    assert decide(Target(LINE, Decimal(10), exact_cost=11), evidence).verdict == "refuted"


@given(strategies.problems(), st.integers(-3, 3))
def test_only_the_optimum_is_confirmed(problem, offset):
    truth = exhaustive.solve(problem, time_limit=60)
    figure = as_decimal(max(0, (truth.exact_cost or 0) + 100 * offset), problem.decimals)
    finding = judged(figure, known(problem, lexi=truth, cbc=truth))
    true = truth.exact_cost is not None and figure == as_decimal(truth.exact_cost, problem.decimals)
    assert (finding.verdict == "confirmed") == true


POINTS = [(0, 0), (9, 2), (3, 8), (7, 7), (1, 5), (12, 6)]
SCATTER = Problem(Coordinates(POINTS), [0, 1, 1, 1, 1, 1], 2, 4, n0=5)


def oracle(problem, seconds=60):
    return exhaustive.solve(problem, time_limit=seconds)


def causes(problem, figure):
    best = oracle(problem)
    return Causes(Target(problem, Decimal(figure)), best.routes, best.exact_cost, (), oracle, 60).find()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"n0": 6}, "without the depot"),
        ({"vehicles": 3}, "--vehicles 3"),
        ({"vehicles": 1}, "--vehicles 1"),
        ({"distances": Coordinates(POINTS, "floor")}, "rounded down"),
    ],
)
def test_a_slip_is_named_when_it_gives_the_figure(change, named):
    figure = oracle(SCATTER.replace(**change)).cost
    assert figure != oracle(SCATTER).cost
    assert any(named in sentence for sentence in causes(SCATTER, figure))


def test_no_slip_is_named_for_a_figure_that_none_gives():
    assert causes(SCATTER, "1000") == causes(SCATTER, f"{oracle(SCATTER).cost}.37") == []


def test_the_rounded_plan_priced_again():
    """Rounded, both customers are 1 away, and either is optimal. The costlier costs 2 * 1.4 unrounded."""
    problem = Problem(Coordinates([(0, 0), (0.6, 0), (0, 1.4)], decimals=4), [0, 1, 1], 1, 1, n0=2)
    (sentence,) = causes(problem, "2.8000")
    assert "priced again" in sentence
