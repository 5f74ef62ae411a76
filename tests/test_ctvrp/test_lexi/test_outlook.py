"""The estimates of the work that a tree still needs."""

import math

import pytest

from ctvrp.lexi.node.outlook import Outlook


def after(*visits):
    outlook = Outlook()
    for work, least_value, open_nodes in visits:
        outlook.note(work, least_value, open_nodes)
    return outlook


def test_a_bound_that_gains_as_much_with_each_doubling_is_extrapolated():
    outlook = after((100, 10, 5), (200, 11, 9), (400, 12, 20))
    assert outlook.by_bound(400, cutoff=15) == pytest.approx(3200 - 400)
    assert outlook.by_open_nodes(400) == math.inf


def test_a_tree_that_dwindles_has_an_estimate_although_its_bound_stands_still():
    outlook = after((100, 10, 40), (200, 10, 100), (300, 10, 80), (400, 10, 60))
    assert outlook.by_bound(400, cutoff=15) == math.inf
    assert outlook.by_open_nodes(400) == pytest.approx(300)


def test_a_brief_dip_in_the_open_nodes_is_no_ground():
    assert after((100, 10, 100), (101, 10, 97)).by_open_nodes(101) == math.inf
    assert after().by_open_nodes(0) == after().by_bound(0, cutoff=15) == math.inf
