"""`Problem`: exact integers inside, and one sentence for each way to get it wrong."""

import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pytest

from ctvrp import InputError, InputWarning, Problem

TRIANGLE = [[0, 2, 3], [2, 0, 1], [3, 1, 0]]
NAN, INF = float("nan"), float("inf")


def make(**changes):
    return Problem(**{"distances": TRIANGLE, "demands": [0, 4, 5], "vehicles": 1, "capacity": 9} | changes)


def pair(there, back=None):
    return {"distances": [[0, there], [there if back is None else back, 0]], "demands": [0, 1]}


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"n0": 4}, "n0 is 4, but the instance has only 3 nodes, counting the depot."),
        ({"n0": 1}, "n0 is 1, but it must be a whole number of at least 2."),
        ({"n0": 2.5}, "n0 is 2.5, but it must be a whole number"),
        ({"n0": NAN}, "n0 is nan, which is not a finite number."),
        ({"vehicles": 0}, "The number of vehicles is 0, but it must be a whole number of at least 1."),
        ({"vehicles": True}, "The number of vehicles is True, which is not"),
        ({"vehicles": None}, "The number of vehicles is missing"),
        ({"capacity": None}, "The capacity of a vehicle is missing."),
        ({"capacity": -1}, "The capacity is -1, but it cannot be negative."),
        ({"capacity": INF}, "The capacity is inf, which is not a finite number."),
        ({"capacity": 10**16}, "The capacity is beyond the limit of 1e+15"),
        ({"capacity": 10**15, "demands": [0, 0.5, 1]}, "beyond the limit of 1e+15 once scaled"),
        ({"demands": [0, -4, 5]}, "The demand of node 1 is -4, but it cannot be negative."),
        ({"demands": [0, 4, NAN], "ids": "ABC"}, "The demand of node C is nan, which is not a finite"),
        ({"demands": [0, "4", 5]}, "The demand of node 1 is '4', which is not a finite number."),
        ({"demands": [4, 5]}, "There are 2 demands for 3 nodes; the depot's 0 comes first."),
        ({"demands": [1, 4, 5]}, "The depot (node 0) has a demand of 1, but it must be 0."),
        ({"pickups": [0, 1]}, "There are 2 pickups for 3 nodes"),
        ({"pickups": [0, 1, -0.5]}, "The pickup of node 2 is -0.5, but it cannot be negative."),
        ({"fleet": "some"}, 'The fleet is "some"; choose from exact, at-most, free.'),
        ({"ids": [1, 2, 2]}, "The 3 nodes need 3 different ids"),
        ({"distances": [[0]], "demands": [0]}, "A problem needs a depot and at least one customer."),
        ({"distances": [0, 1, 2]}, "The distances must be a square table"),
        ({"distances": [[0, 1, 2], [1, 0], [2, 1, 0]]}, "3 rows, but row 1 has 2 entries."),
        (pair(-2), "The distance from 0 to 1 is -2, but it cannot be negative."),
        (pair(2, NAN), "The distance from 1 to 0 is nan, which is not a finite number."),
        (pair(10**14 + 1), "beyond the limit of 1e+14"),
    ],
)
def test_a_bad_argument_gets_one_sentence(changes, sentence):
    with pytest.raises(InputError) as caught:
        make(**changes)
    message = str(caught.value)
    assert sentence in message and message.isprintable() and message.endswith(".")


def test_defaults_make_the_classic_cvrp():
    problem = make()
    assert (problem.n0, problem.pickups, problem.fleet, problem.ids) == (3, (0, 4, 5), "exact", (0, 1, 2))


def test_floats_count_as_they_print():
    """In floating point 0.1 + 0.2 exceeds 0.3, which would make this load an overload."""
    problem = make(demands=[0, 0.1, 0.2], capacity=0.3)
    assert problem.loads == ((0, 1, 2), (0, 1, 2), 3, 1)
    assert (problem.demands, problem.capacity) == ((0, 0.1, 0.2), 0.3)


def test_a_seventh_decimal_is_rounded_half_up_with_a_warning():
    with pytest.warns(InputWarning, match="rounded to 6 decimals"):
        problem = make(**pair(1.0000025))
    assert (problem.distances.between(0, 1), problem.decimals) == (1_000_003, 6)


def test_any_kind_of_number_gives_the_same_problem():
    other = make(distances=np.array(TRIANGLE, float), demands=np.array([0, 4, 5]), capacity=Fraction(18, 2))
    assert other == make() and hash(other) == hash(make())
    assert {type(value) for value in (*other.loads.deliveries, other.distances.between(0, 1))} == {int}


def test_the_diagonal_is_ignored():
    assert make(distances=[[9999, 2, 3], [2, INF, 1], [3, 1, -1]]) == make()


def test_nothing_changes_a_problem_once_it_is_made():
    rows = [list(row) for row in TRIANGLE]
    problem = make(distances=rows)
    rows[0][1] = problem.distances.matrix()[0][1] = 99
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.n0 = 2
    assert problem == make() == pickle.loads(pickle.dumps(problem))


@pytest.mark.parametrize(
    ("fleet", "vehicles", "counts"),
    [("exact", 5, [5]), ("at-most", 1, [1]), ("at-most", 5, [1, 2]), ("free", 1, [1, 2])],
)
def test_only_an_exact_fleet_may_ask_for_more_routes_than_customers(fleet, vehicles, counts):
    assert list(make(fleet=fleet, vehicles=vehicles).route_counts) == counts


def test_replace_validates_and_keeps_pickups_that_are_their_own():
    assert make().replace(demands=[0, 1, 2]).pickups == (0, 1, 2)
    assert make(pickups=[0, 0.5, 3]).replace(demands=[0, 1, 2]).pickups == (0, 0.5, 3)
    with pytest.raises(InputError, match="n0 is 9"):
        make().replace(n0=9)


def test_the_digest_follows_the_figures_and_not_the_names():
    assert make(name="other", ids="ABC").digest() == make().digest()
    changes = [
        {},
        {"n0": 2},
        {"vehicles": 2},
        {"vehicles": 2, "fleet": "at-most"},
        {"capacity": 10},
        {"demands": [0, 5, 4]},
        {"pickups": [0, 5, 4]},
        {"distances": [[0, 2, 3], [2, 0, 2], [3, 2, 0]]},
        {"distances": [[value / 10 for value in row] for row in TRIANGLE]},
    ]
    assert len({make(**change).digest() for change in changes}) == len(changes)
