"""A problem from points, and from the tables of pandas."""

import math
import tomllib

import numpy as np
import pandas as pd
import pytest

import ctvrp
from ctvrp import InputError, Problem, Result, Status
from tests.processes import ROOT

ROWS = [[0, 2, 3.5], [4, 0, 1], [5, 6, 0]]
NAMES = ["Hub", "Ash", "Brook"]
FRAME = pd.DataFrame(ROWS, index=NAMES, columns=NAMES)
PLAIN = Problem(ROWS, [0, 4, 5], 1, 9)
POINTS = [(0, 0), (3, 4), (1, 1)]


def test_the_version():
    assert ctvrp.__version__ == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert not hasattr(ctvrp, "version")


@pytest.mark.parametrize("points", [POINTS, np.array(POINTS), pd.DataFrame(POINTS, columns=["x", "y"])])
def test_points_give_what_a_table_of_them_gives(points, tmp_path):
    (tmp_path / "t.csv").write_text("x,y,demand\n0,0,0\n3,4,4\n1,1,5\n")
    assert Problem.from_coordinates(points, [0, 4, 5], 1, 9) == ctvrp.read(
        tmp_path / "t.csv", vehicles=1, capacity=9
    )


def test_points_take_a_metric_and_the_rules():
    problem = Problem.from_coordinates(POINTS, [0, 4, 5], 1, 9, 2, metric="manhattan", decimals=0, stock=4)
    assert (problem.distances.between(0, 1), problem.n0, problem.stock) == (7, 2, 4)
    with pytest.raises(InputError, match="pair for each node"):
        Problem.from_coordinates([1, 2, 3], [0, 4, 5], 1, 9)


@pytest.mark.parametrize(
    ("frame", "ids"),
    [
        (FRAME, NAMES),
        (FRAME[["Brook", "Hub", "Ash"]], NAMES),
        (FRAME.reset_index(drop=True), NAMES),
        (FRAME.mask(np.eye(3, dtype=bool)), NAMES),
        (FRAME.astype("Float64"), NAMES),
        (pd.DataFrame(ROWS, index=NAMES), NAMES),
        (pd.DataFrame(ROWS), [0, 1, 2]),
        (pd.DataFrame(ROWS)[[2, 0, 1]].rename(columns=str).loc[[0, 1, 2]], [0, 1, 2]),
        (pd.DataFrame(ROWS, index=[7, 9, 8], columns=["7", "9", "8"]), [7, 9, 8]),
    ],
)
def test_a_square_frame_serves_as_distances(frame, ids):
    problem = Problem(frame, [0, 4, 5], 1, 9)
    assert (problem, list(problem.ids)) == (PLAIN, ids)


def test_labels_are_matched_and_not_taken_in_order():
    backwards = FRAME.iloc[::-1, ::-1]
    demands = pd.Series({"Brook": 5, "Ash": 4, "Hub": 0})
    assert Problem(FRAME, demands, 1, 9) == Problem(FRAME, dict(demands), 1, 9) == PLAIN
    assert Problem(backwards, [0, 4, 5], 1, 9, ids=NAMES) == PLAIN
    assert Problem(FRAME, [0, 4, 5], 1, 9, durations=backwards) == PLAIN.replace(durations=ROWS)
    assert Problem(ROWS, {2: 5, 0: 0, 1: 4}, 1, 9) == PLAIN
    assert Problem(ROWS, pd.Series([0, 4, 5], index=[2, 0, 1]), 1, 9) == PLAIN
    assert not Problem(FRAME.replace(6, math.inf), [0, 4, 5], 1, 9).distances.complete


@pytest.mark.parametrize(
    ("frame", "more", "said"),
    [
        (FRAME.reset_index(), {}, "3 rows and 4 columns"),
        (FRAME.rename(columns={"Ash": "Elm"}), {}, "other names above"),
        (FRAME.rename(index={"Ash": "Hub"}), {}, "a place twice"),
        (FRAME.replace(6, math.nan), {}, "from Brook to Ash is empty"),
        (FRAME, {"prizes": pd.Series({"Hub": 0, "Ash": 1, "Elm": 2})}, "prizes are labelled otherwise"),
        (FRAME, {"durations": pd.DataFrame(ROWS, index=list("abc"))}, "other places"),
    ],
)
def test_a_frame_in_doubt_is_refused(frame, more, said):
    with pytest.raises(InputError, match=said):
        Problem(frame, [0, 4, 5], 1, 9, **more)


def test_a_result_prints_briefly():
    result = Result(Status.OPTIMAL, tuple((k,) for k in range(1, 200)), 65, 65, 1)
    assert (str(result), repr(result)) == ("optimal: cost 6.5", "<Result optimal: cost 6.5, 199 routes>")
