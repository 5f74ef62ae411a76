"""A route that equals its reverse is enumerated in one direction, and in the one that the engine took."""

import pytest

from ctvrp import Problem
from ctvrp.generate import generate
from ctvrp.lexi.node import enumeration
from tests.test_ctvrp.test_lexi.certifying import certified
from verify.certificate import checker

from .forging import LIST, SEARCH, forged, leaf, priced, verdict, weakened

FULL_ROUND = Problem([[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]], [0, 1, 1, 1], 1, 3)
"""Its optimum of 14 goes round a rectangle. Either way, its position at the far corner is the capacity."""


def claiming(bound):
    labelling = priced("paths", [0, 0, 0, 0], load="deliveries")
    return forged(FULL_ROUND, leaf(labelling, LIST, SEARCH), bound=bound)


def test_the_farthest_customer_may_lie_exactly_halfway():
    assert verdict(claiming(14)) == "verified"
    assert verdict(claiming(15)) == "rejected"
    turns_early = weakened("position > graph.capacity and rules", "position >= graph.capacity and rules")
    assert verdict(claiming(15), turns_early) == "verified"


@pytest.mark.parametrize("seed", [3, 4, 9, 23])
def test_no_letter_is_cheaper_than_the_engine_found_it(seed, monkeypatch):
    """A cheaper one may get a negative reduced cost, which widens the slack and stalls the search."""
    problem = generate("uniform", 24, vehicles=4, seed=seed)
    engine_costs = {}
    checker_costs = {}

    def enumerate_routes(network, *arguments, original=enumeration.enumerate_routes, **keywords):
        alphabet, paths = original(network, *arguments, **keywords)
        for path in alphabet.routes.paths.tolist():
            served = sum(1 << node for node in path if node)
            engine_costs[served] = network.costs[[0, *path[:-1]], path].sum()
        return alphabet, paths

    def enumerate_letters(*arguments, original=checker.enumerate_letters):
        letters = original(*arguments)
        for record in range(0, len(letters.records), letters.width):
            served = letters.records[record + checker.SERVED]
            checker_costs[served] = letters.records[record + checker.TRUE_COST]
        return letters

    monkeypatch.setattr(enumeration, "enumerate_routes", enumerate_routes)
    document = certified(problem)[1]
    monkeypatch.setattr(checker, "enumerate_letters", enumerate_letters)
    assert verdict(document) == "verified"
    assert len(checker_costs) > 20
    assert all(cost >= engine_costs[served] for served, cost in checker_costs.items())
