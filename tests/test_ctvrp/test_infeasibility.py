"""The simple reasons: their wording, and that none is ever given for a problem with a plan."""

from itertools import product

import pytest

from ctvrp import Fleet, Problem, Status
from ctvrp.infeasibility import simple_reason
from verify import exhaustive


def packing(demands, vehicles, capacity, n0=None, **more):
    n = len(demands) + 1
    return Problem([[0] * n] * n, [0, *demands], vehicles, capacity, n0, **more)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (
            packing([850] * 10 + [900, 3000], 2, 4000, n0=12),
            "the 11 smallest demands total 9,400; 2 vehicles carry 8,000",
        ),
        (packing([1, 1], 1, 4, pickups=[0, 2, 2.5]), "the 2 pickups total 4.5; 1 vehicle carries 4.0"),
        (packing([1, 1], 3, 4), "each of the 3 vehicles must serve a customer, but the plan serves only 2"),
        (packing([1, 5], 2, 4), "customer 2 has a demand of 5; a vehicle carries 4"),
        (
            packing([1, 5, 1], None, 4, n0=3, pickups=[0, 9, 0, 0], fleet="free"),
            "the plan must serve 2 customers, but only 1 can fit a vehicle of capacity 4 "
            "(customer 1 has a pickup of 9)",
        ),
        (
            packing([6, 6, 7, 0], 2, 10),
            "3 of the customers served have a demand of 6 or more, so with 2 vehicles one must take "
            "2 of them, at least 12; it carries 10",
        ),
        (packing([1, 5], 1, 4, n0=2), None),  # the oversize customer is left out
        (packing([1, 1], 3, 4, fleet="at-most"), None),
    ],
)
def test_wording(problem, reason):
    assert simple_reason(problem) == reason


def test_a_reason_is_given_only_where_the_oracle_finds_no_plan():
    """All multisets of four demands up to 4, for each small fleet."""
    explained = 0
    multisets = {tuple(sorted(demands)) for demands in product(range(5), repeat=4)}
    for demands, vehicles, capacity, n0, fleet in product(multisets, (1, 2, 3), (3, 5), (3, 4, 5), Fleet):
        problem = packing(demands, vehicles, capacity, n0, fleet=fleet)
        if simple_reason(problem):
            explained += 1
            assert exhaustive.solve(problem, time_limit=60).status is Status.INFEASIBLE
    assert explained > 500
