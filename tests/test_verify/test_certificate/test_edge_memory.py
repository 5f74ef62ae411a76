"""Rank-1 cuts that remember edges, which version 3 has."""

import pytest

from ctvrp import Problem
from ctvrp.generate import generate
from ctvrp.lexi import tuning
from tests.test_ctvrp.test_lexi.certifying import certified
from verify.certificate import checker

from .forging import forged, leaf, priced, verdict, weakened

TRIANGLE = Problem(
    [[0, 10, 10, 10], [10, 0, 2, 2], [10, 2, 0, 2], [10, 2, 2, 0]], [0, 1, 1, 1], 3, 2, fleet="at-most"
)
"""Its optimum is 42. Half of each pair costs 33, which the cut on all three forbids."""
ALL_EDGES = [[1, 2], [3, 1], [2, 3]]


def claiming(bound, edges, price=9):
    cut = {"kind": "rank-1", "set": [1, 2, 3], "numerators": [1, 1, 1], "denominator": 2}
    step = priced("paths", [0, 10, 10, 10], cut | {"memory_edges": edges, "price": price}, load="deliveries")
    return checker.in_version_3(forged(TRIANGLE, leaf(step), bound=bound))


def test_a_cut_counts_only_on_the_edges_that_it_remembers():
    assert verdict(claiming(42, ALL_EDGES)) == "verified"
    assert verdict(claiming(42, ALL_EDGES[:2])) == "rejected"


@pytest.mark.parametrize("price", range(30))
def test_no_price_proves_more_than_the_optimum(price):
    assert verdict(claiming(43, ALL_EDGES, price), LIMB_BITS=63) == "rejected"


def test_that_is_because_a_state_is_dropped_on_other_edges():
    forgetting = "labels.records[label + STATES + limb] & cuts.remembered[start + limb]"
    never_forgets = weakened(forgetting, "labels.records[label + STATES + limb]")
    assert verdict(claiming(42, []), never_forgets) == "verified"
    assert verdict(claiming(42, [])) == "rejected"


@pytest.mark.parametrize("edge", [[1], [1, 2, 3], [0, 1], [1, 4], [-1, 2]])
def test_an_edge_has_two_ends_that_are_customers(edge):
    assert verdict(claiming(42, [*ALL_EDGES, edge])) == "rejected"


def test_a_proof_with_such_cuts_is_in_version_3(monkeypatch):
    monkeypatch.setattr(tuning, "EDGE_MEMORY_STOPS", 0)
    settings = {"capacity_cuts": False, "enumeration": False}
    documents = [
        certified(generate("uniform", 20, vehicles=3, seed=seed), **settings)[1] for seed in range(4)
    ]
    remember_edges = [any("memory_edges" in cut for cut in document["cuts"]) for document in documents]
    assert any(remember_edges)
    assert all(
        document["version"] == 3 for document, does in zip(documents, remember_edges, strict=True) if does
    )
