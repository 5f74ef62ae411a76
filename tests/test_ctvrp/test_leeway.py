"""What a problem knows of its own rounding, and what `solve` says of it."""

import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import ctvrp
from ctvrp import InputError, InputWarning, Problem
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.routes.leeway import as_held, cost_error, loosened, rounded_limits, surely_fits, tightened
from verify import check_plan
from verify.certificate import check_file

ONES = [[0, 1, 1, 1], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]]
RING = Matrix.of([[0, 5, 5], [5, 0, 5], [5, 5, 0]])
"""At 45 km/h the way round takes 20 minutes, and each leg is rounded up."""


def at_speed(speed, shift, **keywords):
    durations = AtSpeed.in_minutes(RING, Fraction(speed))
    return Problem(RING, [0, 1, 1], capacity=2, durations=durations, shift=shift, **keywords)


def quietly(*arguments, **keywords):
    with pytest.warns(InputWarning, match="rounded to 6 decimals"):
        return Problem(*arguments, **keywords)


@pytest.mark.parametrize(
    "written",
    [
        lambda x: x,
        float,
        np.float32,
        lambda x: float(np.float32(x)),
        lambda x: Decimal(f"{float(x):.15g}"),
    ],
)
def test_loads_that_are_fractions_are_those_fractions(written):
    demands = [written(Fraction(k, 30)) for k in (0, 2, 2, 26)]
    problem = Problem(ONES, demands, 1, 1)
    assert problem.demands == (0, 2 / 30, 2 / 30, 26 / 30) and not rounded_limits(problem)
    assert ctvrp.solve(problem).cost == 4
    assert ctvrp.solve(problem.replace(capacity=Fraction(29, 30))).status == "infeasible"


def test_fractions_that_are_too_many_to_tell_apart_are_only_rounded():
    """Cut to six decimals, 1,200 of them would lose more than the 1/999 by which they are too much."""
    points = [(0, 0)] * 1201
    with pytest.warns(InputWarning, match="rounded"):
        problem = Problem.from_coordinates(points, [0] + [998 / 999] * 1200, 1, 1199)
    assert rounded_limits(problem) == ["loads"]


@pytest.mark.parametrize("load", [0.3333334, 1 / 1001, 0.33333333333])
def test_other_loads_are_rounded(load):
    assert rounded_limits(quietly(ONES, [0, load, 0, 0], 1, 1)) == ["loads"]


def test_a_certificate_of_rounded_fractions_is_told_from_the_corrected_problem(tmp_path):
    ctvrp.solve(Problem(ONES, [0, 0.066667, 0.066667, 0.866667], 1, 1), certificate=tmp_path / "old.json")
    assert check_file(tmp_path / "old.json").proves == "infeasible" and check_file(tmp_path / "old.json")
    assert not check_file(tmp_path / "old.json", Problem(ONES, [0, 2 / 30, 2 / 30, 26 / 30], 1, 1))


def test_a_copy_knows_what_was_rounded_in_what_it_keeps():
    problem = quietly(ONES, [0, 0.1234567, 0, 0], 1, 1, windows=[None, (0, 5.1234567), None, None])
    assert rounded_limits(pickle.loads(pickle.dumps(problem.replace(n0=3)))) == ["loads", "times"]
    assert rounded_limits(problem.replace(demands=[0, 1, 0, 0])) == ["times"]
    assert rounded_limits(problem.replace(windows=None, shift=9)) == ["loads"]
    assert not rounded_limits(as_held(problem)) and as_held(problem) == problem


def test_only_rounding_that_nobody_chose_counts(tmp_path):
    points = [(0, 0), (1, 1)]
    assert cost_error(Problem.from_coordinates(points, [0, 1], 1, 1), arcs=2) == 1
    assert cost_error(Problem.from_coordinates(points, [0, 1], 1, 1, decimals=4), arcs=2) == 0
    (tmp_path / "a.csv").write_text("x,y,demand\n0,0,0\n1,1,1\n")
    choices = ({}, {"decimals": 4}, {"metric": "floor"})
    errors = [
        ctvrp.read(tmp_path / "a.csv", vehicles=1, capacity=1, **each).distances.error for each in choices
    ]
    assert errors == [Fraction(1, 20_000), 0, 0]
    assert not rounded_limits(at_speed(60, 15, vehicles=1))


def test_the_given_figures_lie_between_the_loosened_and_the_tightened():
    problem = at_speed(45, 20, vehicles=1)
    assert [
        check_plan(each, [[1, 2]]).valid for each in (problem, loosened(problem), tightened(problem))
    ] == [*(False, True, False)]
    assert surely_fits(problem, [[1, 2]]) and not surely_fits(at_speed(45, 19.999999, vehicles=1), [[1, 2]])


@pytest.mark.parametrize(
    ("problem", "status", "words"),
    [
        (at_speed(45, 20, vehicles=1), "infeasible", "depends on our rounding of the times"),
        (at_speed(45, 20, fleet="free"), "optimal", "a better plan of cost 15 keeps every limit"),
        (at_speed(90, 9.995, vehicles=1), "optimal", "this plan breaks a limit"),
    ],
)
def test_solve_says_when_its_answer_depends_on_our_rounding(problem, status, words):
    with pytest.warns(InputWarning, match=words):
        result = ctvrp.solve(problem)
    assert result.status == status and words in result.detail


def test_solve_says_when_finer_distances_give_another_plan():
    """The way round the right two is 0.30008, and its legs round to 0.3000. On the left it is 0.30004."""
    points = [(0, 0), (0.10004, 0), (0.15004, 0), (-0.07506, 0), (-0.15002, 0)]
    problem = Problem.from_coordinates(points, [0] * 5, 1, 1, 3)
    with pytest.warns(InputWarning, match="--decimals 6"):
        assert ctvrp.solve(problem).cost == 0.3


def test_solve_is_quiet_where_the_rounding_decides_nothing():
    with warnings.catch_warnings(action="error"):
        for shift in (19, 21):
            assert "rounding" not in ctvrp.solve(at_speed(45, shift, vehicles=1)).detail


def test_the_first_customers_keep_all_their_rules(tmp_path):
    rows = ["name,x,y,demand,prize,required,closes", "Depot,0,0,0,0,no,600"]
    rows += [f"{name},{k},1,{k},{k},{'yes' if k % 2 else 'no'},{100 * k}" for k, name in enumerate("ABCD", 1)]
    (tmp_path / "day.csv").write_text("\n".join(rows))
    (tmp_path / "half.csv").write_text("\n".join(rows[:4]))
    keywords = {"vehicles": 1, "capacity": 9, "speed": 45}
    half = ctvrp.read(tmp_path / "half.csv", **keywords)
    for cut in (
        ctvrp.read(tmp_path / "day.csv", first_customers=2, **keywords),
        ctvrp.read(tmp_path / "day.2", **keywords),
    ):
        assert (cut.digest(), cut.labels, rounded_limits(cut)) == (half.digest(), half.labels, ["times"])
    assert ctvrp.read("E-n13-k4_005").n == 6


@pytest.mark.parametrize(
    ("name", "keywords", "words"),
    [
        ("E-n13-k4.13", {}, "from 1 to 12"),
        ("E-n13-k4", {"first_customers": 0}, "from 1 to 12"),
        ("E-n13-k4.5", {"first_customers": 6}, "keep one"),
        ("E-n13-k4.5", {"customers": 6}, "only the first 5"),
        ("E-n13-k4_5", {}, "no file or instance"),
    ],
)
def test_first_customers_that_cannot_be_kept(name, keywords, words):
    with pytest.raises(InputError, match=words):
        ctvrp.read(name, **keywords)
