"""Turning a route round, and the warning of an overload."""

import pytest

from ctvrp import Problem
from ctvrp.report.driving import drivable_direction, overloads

# Brod first adds 1 to the 9 on board; Ash first takes off 3.
TIGHT = Problem(
    [[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], 1, 9, pickups=[0, 1, 6], labels=["Depot", "Ash", "Брод"]
)


def test_a_route_is_turned_round_only_to_lessen_an_overload():
    assert drivable_direction(TIGHT.replace(capacity=10), ((2, 1),)) == ((2, 1),)
    assert drivable_direction(TIGHT, ((2, 1),)) == ((1, 2),)
    assert overloads(TIGHT, ((1, 2),)) == []
    [warning] = overloads(TIGHT, ((2, 1),))
    assert warning.startswith(
        "Route 1 has 10 on board after Брод, above the capacity of 9, on the leg to Ash"
    )
    assert warning.endswith("--load-rule on-board.")


@pytest.mark.parametrize(
    "rule",
    [
        {"distances": [[0, 2, 3], [2, 0, 9], [3, 1, 0]]},
        {"distances": [[0, 2, 3], [2, 0, None], [3, 1, 0]]},
        {"windows": [None, (5, 9), (0, 3)]},
        {"durations": [[0, 2, 3], [2, 0, 9], [3, 1, 0]], "shift": 6},
    ],
)
def test_a_route_whose_direction_matters_stays(rule):
    assert drivable_direction(TIGHT.replace(**rule), ((2, 1),)) == ((2, 1),)
