from decimal import Decimal

import pytest

from ctvrp import Problem
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from tests.test_verify.toys import BEST, LINE
from verify import check_plan


def faults(problem, routes, cost=None):
    return [
        (violation.kind, violation.constraint) for violation in check_plan(problem, routes, cost).violations
    ]


def test_a_plan_that_fills_a_vehicle_is_valid():
    check = check_plan(LINE, BEST, 10)
    assert (check.valid, check.cost, check.warnings) == (True, 10, ())


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        ([[1], [2], [3]], [("route count", 3)]),
        ([[1], [], [2, 3]], [("empty route", 3)]),
        ([[1], [2]], [("served count", 2)]),
        ([[1, 2], [2, 3]], [("repeated", 4)]),
        ([[1, 1], [2, 3]], [("repeated", 4)]),
        ([[1], [2, 3, 2]], [("repeated", 4), ("subtour", 11)]),
        ([[1, 4], [2, 3]], [("unknown", 12)]),
        ([[1, -1], [2, 3]], [("unknown", 12)]),
        ([[1], [2, 0, 3]], [("depot", 3)]),
        ([[1, 2, 3]], [("route count", 3), ("deliveries", 8)]),
        ([], [("route count", 3), ("served count", 2)]),
    ],
)
def test_each_fault_has_the_papers_constraint(routes, expected):
    assert faults(LINE, routes) == expected


def test_a_repeat_that_hides_a_miss_names_both_as_the_instance_does():
    problem = LINE.replace(ids=[1, 2, 3, 4], labels=["Depot", "Ash", "3", "Cove"])
    assert list(map(str, check_plan(problem, [[1], [1, 3]]).violations)) == [
        "(4) Customer 1 (Ash) is visited 2 times, on routes 1, 2.",
        "(2) The plan serves 2 customers, and must serve 3: it misses customer 2 (node 3).",
    ]


def test_an_unknown_customer_leaves_the_cost_unknown():
    assert check_plan(LINE, [[1, 9], [2, 3]], 10).cost is None


def test_a_truncated_plan_serves_exactly_n0():
    problem = LINE.replace(n0=3)
    assert faults(problem, [[1], [3]]) == []
    assert faults(problem, BEST) == [("served count", 2)]


def test_pickups_are_bounded_apart_from_deliveries():
    assert faults(LINE.replace(pickups=[0, 0, 3, 4]), BEST) == [("pickups", 10)]


@pytest.mark.parametrize(("fleet", "allowed"), [("exact", [2]), ("at-most", [1, 2]), ("free", [1, 2, 3])])
def test_the_fleet_decides_the_route_count(fleet, allowed):
    problem = LINE.replace(capacity=9, fleet=fleet)
    plans = [[[1, 2, 3]], [[1], [2, 3]], [[1], [2], [3]]]
    assert [len(plan) for plan in plans if check_plan(problem, plan).valid] == allowed


def test_an_idle_vehicle_is_no_fault_unless_the_fleet_is_exact():
    assert faults(LINE.replace(fleet="at-most"), [[1], [], [2, 3]]) == []


@pytest.mark.parametrize(
    ("stated", "holds"),
    [
        ("2.828", True),
        ("2.83", True),
        ("3", True),
        ("2.8284", True),
        ("2.8287", False),
        ("2.80", False),
        ("NaN", False),
    ],
)
def test_a_stated_cost_holds_to_its_own_last_place(stated, holds):
    """There and back is 2 * 1.4142."""
    problem = Problem(Coordinates([(0, 0), (1, 1)], decimals=4), [0, 1], 1, 1)
    assert faults(problem, [[1]], Decimal(stated)) == ([] if holds else [("cost", 1)])


def test_summing_before_rounding_is_allowed_for_computed_distances_only():
    """Twice the root of 5 is 4.4721, and twice 2.2361 is 4.4722."""
    points = Coordinates([(0, 0), (1, 2)], decimals=4)
    check = check_plan(Problem(points, [0, 1], 1, 1), [[1]], Decimal("4.4721"))
    assert check.valid and "before rounding" in check.warnings[0]
    assert not check_plan(Problem([[0, 2.2361], [2.2361, 0]], [0, 1], 1, 1), [[1]], Decimal("4.4721")).valid


def test_float_noise_is_forgiven_but_a_unit_in_a_large_cost_is_not():
    assert check_plan(Problem([[0, 0.15], [0.15, 0]], [0, 1], 1, 1), [[1]], 0.1 + 0.2).valid
    assert not check_plan(Problem([[0, 10**14], [10**14, 0]], [0, 1], 1, 1), [[1]], 2 * 10**14 + 1).valid


def test_load_on_board_is_a_warning_that_names_the_leg():
    """Picking up 6 at customer 2 with customer 3's 3 still on board makes 9. The other way it fits."""
    problem = LINE.replace(pickups=[0, 0, 6, 0])
    check = check_plan(problem, BEST)
    assert check.valid and check.overloaded == ()
    assert "9 on board from customer 2 to customer 3" in check.warnings[0]
    assert check_plan(problem, [[1], [3, 2]]).warnings == ()


def test_a_route_may_overload_either_way():
    """Both ends pick up and the middle is delivered to, so the first leg from a customer carries 9."""
    problem = LINE.replace(demands=[0, 0, 6, 0], pickups=[0, 3, 0, 3], vehicles=1)
    check = check_plan(problem, [[1, 2, 3]])
    assert check.valid and check.overloaded == (0,)


def test_a_huge_plan_costs_one_distance_an_arc():
    class Counted(Distances):
        decimals, asked = 0, 0

        def __len__(self):
            return 30_001

        def reach(self):
            return 1

        def get(self, i, j):
            self.asked += 1
            return 1

    distances = Counted()
    problem = Problem(distances, [0] + [1] * 30_000, 30, 1000)
    check = check_plan(problem, [range(start, start + 1000) for start in range(1, 30_000, 1000)])
    assert (check.valid, check.cost, distances.asked) == (True, 30_030, 30_030)


def test_lateness_is_told_in_hours_and_minutes_where_the_unit_is_known():
    roads = Matrix(((0, 7200), (7200, 0)), unit="s")
    problem = Problem(roads, [0, 1], 1, 1, durations=roads, windows=[(28800, 42000), (0, 35100)], shift=10800)
    window, closing, shift = (found.message for found in check_plan(problem, [[1]]).violations)
    assert window.endswith("at 10:00, 15 min after it closes at 09:45.")
    assert closing.endswith("at 12:00, 20 min after the depot closes at 11:40.")
    assert shift.endswith("after 4 h, which is 1 h more than the shift of 3 h.")
