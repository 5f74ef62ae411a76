"""A problem holds a depot's rules exactly, and its digest covers those in force."""

import math
import pickle

import pytest

from ctvrp import InputError, Problem
from ctvrp.quantities.distances.source import NoRoad

PLAIN = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], 1, 9, pickups=[0, 5, 4])
RULES = [
    ("one-way", {"distances": [[0, 2, 3], [2, 0, 1], [4, 1, 0]]}),
    ("missing-roads", {"distances": [[0, 2, None], [2, 0, 1], [math.inf, 1, 0]]}),
    ("required", {"required": [2]}),
    ("stock", {"stock": 8.5}),
    ("stock", {"stock": 0}),
    ("prizes", {"prizes": [0, 0.25, 1]}),
    ("serve", {"serve": "any"}),
    ("serve", {"serve": "most"}),
    ("on-board", {"load_rule": "on-board"}),
    ("time", {"shift": 0}),
    ("time", {"shift": 6}),
    ("time", {"shift": 6, "service_times": 0.5}),
    ("time", {"shift": 6, "durations": [[0, 1, 1], [2, 0, 1], [1, 1, 0]]}),
    ("time", {"windows": [(0, 6), None, (1, math.inf)]}),
]


@pytest.mark.parametrize(("rule", "keywords"), RULES)
def test_a_rule_is_named_and_survives_a_copy(rule, keywords):
    problem = PLAIN.replace(**keywords)
    assert problem.rules == {rule}
    assert problem == problem.replace() == pickle.loads(pickle.dumps(problem)) != PLAIN


def test_each_rule_changes_the_digest():
    assert (
        len({PLAIN.digest(), *(PLAIN.replace(**keywords).digest() for _, keywords in RULES)})
        == len(RULES) + 1
    )


def test_what_cannot_bind_is_no_rule():
    idle = PLAIN.replace(prizes=[0, 0, 0], required=[], service_times=3, windows=[(5, None)] * 3)
    assert not idle.rules and idle.digest() == PLAIN.digest()
    assert not PLAIN.replace(pickups=None, load_rule="on-board").rules


def test_prizes_and_times_keep_their_decimals_beside_whole_distances():
    problem = PLAIN.replace(prizes=[0, 0.25, 1], service_times=0.5, shift=7)
    assert (problem.decimals, problem.distances.between(0, 2), problem.exact_prizes) == (2, 300, (0, 25, 100))
    assert (problem.times.durations.between(0, 2), problem.times.service, problem.times.shift) == (
        30,
        (0, 5, 5),
        70,
    )
    assert (problem.prizes, problem.service_times, problem.shift) == ((0, 0.25, 1), (0, 0.5, 0.5), 7)
    assert problem.replace(prizes=None, service_times=None, shift=None) == PLAIN


def test_a_road_without_a_duration_is_missing():
    roads = PLAIN.replace(durations=[[0, 1, None], [1, 0, 1], [1, 1, 0]]).distances
    assert roads.matrix() == [[0, 2, None], [2, 0, 1], [3, 1, 0]]
    with pytest.raises(NoRoad):
        roads.between(0, 2)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"required": [0]}, "Customer 0 is required, but customers count from 1 to 2"),
        ({"required": [False, True, True]}, "a list of positions"),
        ({"required": "Ash"}, "a list of positions"),
        ({"stock": -1}, "The stock is -1"),
        ({"prizes": [1, 1]}, "2 prizes for 3 nodes"),
        ({"prizes": [0, 1e14, 0.5]}, "A prize or a distance is beyond the limit"),
        ({"serve": "all"}, "choose from exact, any, most"),
        ({"load_rule": "peak"}, "choose from totals, on-board"),
        ({"durations": [[0, 1], [1, 0]]}, "2 rows for 3 nodes"),
        ({"durations": [[0, math.nan, 1]] * 3}, "The duration from 0 to 1 is nan"),
        ({"service_times": [1, 1, 1]}, "has a service time of 1"),
        ({"windows": [0, 1, 2]}, "pair for each node"),
        ({"windows": [(0, 9), (5, 4), None]}, "Node 1 closes at 4, before it opens at 5"),
    ],
)
def test_bad_rules_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        PLAIN.replace(**keywords)
