"""Seeded instances."""

import statistics

import pytest

from ctvrp import InputError, Status
from ctvrp.generate import KINDS, TABLE_6, generate
from verify import exhaustive


@pytest.mark.parametrize("row", TABLE_6)
def test_the_paper_kind_follows_table_6(row):
    problem = generate("paper", row.nodes, seed=3)
    assert (problem.n, problem.n0, problem.vehicles, problem.capacity) == row[:4]
    assert problem.demands == (0,) + (1,) * (row.nodes - 1)
    entries = [problem.distances.between(i, j) for i in range(row.nodes) for j in range(i)]
    assert 1 <= min(entries) < row.span / 5 and row.span * 4 / 5 < max(entries) <= row.span
    assert problem.distances.matrix() == [list(x) for x in zip(*problem.distances.matrix(), strict=True)]


@pytest.mark.parametrize(
    ("kind", "digest"),
    [("paper", "5e7db3f872cd"), ("uniform", "3421b4822e0a"), ("clustered", "2970f831040c")],
)
def test_a_seed_keeps_its_instance_for_ever(kind, digest):
    """People cite seeds, so these digests must never change."""
    assert generate(kind, 25, seed=7).digest()[:12] == digest
    assert generate(kind, 25, seed=8).digest()[:12] != digest


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("given", [{}, {"vehicles": 3}, {"capacity": 30}, {"n0": 4}, {"max_demand": 9}])
def test_what_is_not_given_is_chosen_so_that_a_plan_exists(kind, given):
    for seed, nodes in enumerate((6, 7, 8, 10)):
        problem = generate(kind, nodes, seed=seed, **given)
        assert exhaustive.solve(problem, time_limit=60).status is Status.OPTIMAL


@pytest.mark.parametrize("kind", KINDS)
def test_the_fleet_changes_no_distance_or_demand(kind):
    usual, other = generate(kind, 20), generate(kind, 20, vehicles=7, capacity=99, n0=11, fleet="at-most")
    assert (other.vehicles, other.capacity, other.n0, other.fleet) == (7, 99, 11, "at-most")
    assert (other.distances, other.demands) == (usual.distances, usual.demands)


def test_clustered_customers_have_closer_neighbours():
    def spacing(problem):
        return statistics.median(sorted(row)[1] for row in problem.distances.matrix())

    assert spacing(generate("clustered", 80, clusters=3)) < spacing(generate("uniform", 80)) / 2


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"kind": "grid"}, "choose from paper, uniform, clustered"),
        ({"nodes": 1}, "from 2 to 2,000"),
        ({"nodes": 10**9}, "from 2 to 2,000"),
        ({"seed": -1}, "The seed is -1"),
        ({"n0": 11}, "only 10 nodes"),
        ({"vehicles": 0}, "at least 1"),
        ({"capacity": float("nan")}, "not a finite number"),
        ({"span": 2.5}, "whole number"),
        ({"clusters": 2}, "no clusters"),
    ],
)
def test_bad_arguments(arguments, said):
    with pytest.raises(InputError, match=said):
        generate(**{"kind": "paper", "nodes": 10} | arguments)


RULES = [
    {"one_way": True},
    {"missing_roads": 0.9},
    {"required": [1, 6]},
    {"max_prize": 500},
    {"load_rule": "on-board"},
    {"max_pickup": 60},
    {"window_width": 1, "service_time": 0.5},
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rules", [*RULES, {key: value for rule in RULES for key, value in rule.items()}])
def test_drawn_rules_leave_a_plan_and_the_demands(kind, rules):
    for seed, given in enumerate(({}, {"n0": 5, "vehicles": 2})):
        problem, usual = (generate(kind, 8, seed=seed, **given, **more) for more in (rules, {}))
        assert problem.digest() != usual.digest() and problem.demands == usual.demands
        assert exhaustive.solve(problem, time_limit=60).status is Status.OPTIMAL
