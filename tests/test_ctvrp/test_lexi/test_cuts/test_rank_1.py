"""Separation finds rank-1 cuts that are violated, also with the memory that it gives them."""

from itertools import combinations

import numpy as np
import pytest

from ctvrp.lexi.arrays import as_paths, of_type
from ctvrp.lexi.cuts.memory import Memories
from ctvrp.lexi.cuts.rank_1 import separate
from ctvrp.lexi.master.coefficients import LETTERS, ROUTES, write_rows
from ctvrp.lexi.proof.rows import INSIDE, linked_pairs


def violations(cuts, paths, amounts, form):
    block = np.zeros((len(paths), cuts.size), np.float32)
    write_rows(cuts, of_type(paths), form, block, 0, block[:0])
    return cuts.bound / 2 - amounts @ block


def test_a_memory_holds_only_what_lies_between_the_customers():
    paths, amounts = as_paths([[7, 1, 4, 2], [2, 3, 5], [6, 3, 1]]), np.full(3, 0.5)
    cuts = separate(8, paths, amounts, 10, 0, Memories(by_edges=False), 0)
    assert cuts.marks.tolist() == [[0, 2, 2, 2, 1, 0, 0, 0]]
    assert violations(cuts, paths, amounts, ROUTES) == [0.5]


def test_a_memory_of_edges_grows_when_its_cut_is_found_again():
    memories, amounts = Memories(by_edges=True), np.full(3, 0.5)
    among_customers = [[1, 2], [1, 3], [2, 3]]
    cuts = separate(8, as_paths([[7, 1, 4, 2], [2, 3, 5], [6, 3, 1]]), amounts, 10, 0, memories, 0)
    assert linked_pairs(cuts.links[0]).tolist() == sorted([*among_customers, [1, 4], [2, 4]])

    evading = as_paths([[1, 2], [2, 4, 3], [3, 1]])
    assert violations(cuts, evading, amounts, ROUTES) == [0]
    cuts = separate(8, evading, amounts, 10, 0, memories, 0)
    assert linked_pairs(cuts.links[0]).tolist() == sorted([*among_customers, [1, 4], [2, 4], [3, 4]])


def test_a_cut_on_five_that_no_triple_shows():
    """A ring of five pairs, each half used, would take two and a half of two possible routes."""
    paths, amounts = as_paths([[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]]), np.full(5, 0.5)
    assert separate(6, paths, amounts, 10, 0, None, 0).size == 0
    cuts = separate(6, paths, amounts, 10, 20, None, 0)
    assert ([0, 2, 2, 2, 2, 2], 2) in zip(cuts.marks.tolist(), cuts.divisor.tolist(), strict=True)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("by_edges", [False, True])
def test_limited_memory_loses_none_of_a_violation(seed, by_edges):
    """Three random partitions of the customers, each used by a third, and some routes with a repeat."""
    random = np.random.default_rng(seed)
    routes = [part.tolist() for _ in range(3) for part in np.array_split(random.permutation(20) + 1, 4)]
    routes += [[*pair, pair[0]] for pair in combinations(range(1, 4), 2)]
    paths, amounts = as_paths(routes), np.full(len(routes), 0.45)
    cuts = separate(21, paths, amounts, 40, 3, Memories(by_edges), seed)
    limited = violations(cuts, paths, amounts, ROUTES)
    assert (
        cuts.size
        and limited.min() > 0
        and limited == pytest.approx(violations(cuts, paths, amounts, LETTERS))
    )
    assert (np.maximum(cuts.marks - INSIDE, 0).sum(axis=1) < 3 * cuts.divisor).all()  # the pool counts to two
