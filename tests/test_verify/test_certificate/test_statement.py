"""From the points and the pace in a file, the checker derives exactly the problem's integers."""

import json
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

import ctvrp
from ctvrp import Problem
from ctvrp.lexi.proof.certificate.statement import statement_of
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates, Metric
from ctvrp.quantities.distances.speed import AtSpeed
from verify.certificate import check_file, checker

from .forging import forged, leaf, stated

PLANAR = [metric for metric in Metric if not metric.geographic]
SQUARE = Coordinates([(0, 0), (0, 3), (4, 3), (4, 0)])
UPHILL = Matrix.of([[0, 1, None], [2, 0, 40], [7, 3, 0]])


def problem_on(distances, **rules):
    return Problem(distances, [0] * len(distances), 1, 1, **rules)


def written(problem):
    """The statement, once it is shown to give the same figures and hash as the tables would."""
    statement = statement_of(problem)
    document = checker.parse(json.dumps(forged(problem, leaf()) | {"problem": statement}).encode())
    assert document["problem"] == stated(problem)
    assert checker.digest(document["problem"]) == problem.digest()
    return statement


@pytest.mark.parametrize("metric", PLANAR)
def test_points_give_the_same_distances(metric):
    """Points on a coarse grid have many distances that are exactly whole, or exactly a half."""
    for seed in range(40):
        random = Random(seed)
        grid, reach = Decimal(random.choice(["1", "0.5", "0.05", "1e2", "1e-7"])), random.choice([4, 10**5])
        points = [[grid * random.randint(-reach, reach) for _ in range(2 + seed % 2)] for _ in range(9)]
        prizes = [0, *[random.choice([0, 0.125])] * 8]
        problem = problem_on(Coordinates(points, metric, random.choice([0, 0, 1, 2])), prizes=prizes)
        assert "points" in written(problem)["distances"]


@pytest.mark.parametrize(
    "distances",
    [
        Coordinates([(50, 4), (51, 5)], "haversine"),
        Coordinates([(50, 4), (51, 5)], "geo"),
        Coordinates([(0, 0), (Decimal("0.4" + "9" * 29), 0)]),
        Coordinates([(0, 0), (Decimal("0.4" + "9" * 35), 0)]),
        UPHILL,
    ],
)
def test_other_distances_are_written_out(distances):
    assert type(written(problem_on(distances))["distances"]) is list


@pytest.mark.parametrize("distances", [SQUARE, UPHILL])
@pytest.mark.parametrize("speed", [None, Fraction(40), Fraction(7, 3)])
@pytest.mark.parametrize(("shift", "prize"), [(9, 0), (9.125, 0), (9, 0.5), (9.5, 0.125)])
def test_durations_follow_from_the_distances(distances, speed, shift, prize):
    durations, prizes = speed and AtSpeed.in_minutes(distances, speed), [0] + [prize] * (len(distances) - 1)
    problem = problem_on(distances, durations=durations, shift=shift, prizes=prizes)
    assert "multiplier" in written(problem)["time"]["durations"]


def test_other_durations_stand_alone():
    by_block = Coordinates(SQUARE.written, "manhattan")
    assert "points" in written(problem_on(SQUARE, durations=by_block, shift=9))["time"]["durations"]
    for distances, durations in [
        (SQUARE, by_block.matrix()),
        (SQUARE, AtSpeed.in_minutes(by_block, Fraction(40))),
        (steep := Matrix.of([[0, 1], [2, 0]]), AtSpeed.in_minutes(steep, Fraction(10**6))),
    ]:
        assert type(written(problem_on(distances, durations=durations, shift=9))["time"]["durations"]) is list


def test_a_proof_by_points_is_about_the_same_distances_in_any_form(tmp_path):
    problem, path = problem_on(SQUARE, shift=20), tmp_path / "proof.json"
    ctvrp.solve(problem, certificate=path)
    assert check_file(path, problem.replace(distances=SQUARE.matrix()))
    moved = problem.replace(distances=Coordinates([(0, 0), (0, 3), (4, 3), (5, 0)]))
    assert check_file(path, moved).reason.endswith("the distance between nodes 0 and 3")
    slower = problem.replace(durations=Coordinates(SQUARE.written, "manhattan"))
    assert check_file(path, slower).reason.endswith("the duration between nodes 0 and 2")
