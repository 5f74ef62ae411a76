from collections import Counter

import pytest
from hypothesis import given, seed, settings

from ctvrp import InputError
from ctvrp.distances.metrics import Coordinates
from verify import exhaustive
from verify.fuzz.coverage import kinds
from verify.fuzz.settings import PLAIN
from verify.strategies import problems


def drawn(count, **features):
    found = []

    @seed(1)
    @settings(max_examples=count, derandomize=False)
    @given(problems(**features))
    def collect(problem):
        found.append(problem)

    collect()
    return found


def kinds_among(found):
    counts = Counter()
    for problem in found:
        counts.update({kind: int(holds) for kind, holds in kinds(problem, exhaustive.solve(problem)).items()})
    return counts


def test_every_kind_of_problem_is_drawn():
    assert [kind for kind, count in kinds_among(drawn(250, max_nodes=6)).items() if count < 2] == []


@pytest.mark.parametrize("coordinates", [False, True])
def test_features_that_are_off_never_appear(coordinates):
    off = {"zero_demands": False, "zero_distances": False, "non_metric": False}
    found = drawn(80, min_nodes=3, max_nodes=6, coordinates=coordinates, **PLAIN, **off)
    assert {problem.n for problem in found} <= {3, 4, 5, 6}
    assert all(isinstance(problem.distances, Coordinates) == coordinates for problem in found)
    common = {"fleet of at most m", "several routes", "one-stop route", "full vehicle", "tied distances"}
    assert set(+kinds_among(found)) == common


def test_feasible_problems_can_be_asked_for_with_every_other_feature():
    counts = kinds_among(drawn(120, max_nodes=6, infeasible=False))
    assert counts["infeasible"] == 0 < counts["oversize customer"]


@pytest.mark.parametrize("features", [{"max_nodes": 1}, {"fleets": []}, {"fleets": ["some"]}])
def test_impossible_wishes_are_refused(features):
    with pytest.raises(InputError):
        problems(**features)
