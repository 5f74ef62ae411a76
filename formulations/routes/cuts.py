"""Cuts on the variables of routes: the model's own cuts on entries, and subset-row cuts."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from formulations.lazy.cuts import Cut
from formulations.model.form import Point
from formulations.model.scope import Route
from formulations.routes.network import Flags, Ints, RouteTable

Mix = dict[Route, float]
"""A solution of the relaxation: how much of each route is driven."""

WORTHWHILE = 0.03
"""The least violation for which a subset-row cut is added."""
NEARLY_TIGHT = 0.2
"""Three customers whose cut has less slack than this may grow to five."""
SETS_PER_SEED = 12
CUTS_PER_CUSTOMER = 4
"""How many of one round's subset-row cuts may share a customer."""


class SubsetRow(NamedTuple):
    """Of 2k + 1 customers, the routes serve at most k pairs (Jepsen et al., 2008).

    Two visits count as a pair only if all stops between them are in `memory` (Pecin et al., 2017).
    Counting fewer pairs weakens the cut, and makes labelling quicker.
    """

    customers: tuple[int, ...]
    memory: frozenset[int]


class LoadLimit(NamedTuple):
    """The `amounts` of those of these customers who are served sum to at most `limit`."""

    customers: tuple[int, ...]
    amounts: tuple[int, ...]
    limit: int


class FleetLimit(NamedTuple):
    """The routes, each with the weight of its type, sum to at most `limit`."""

    weights: tuple[int, ...]
    limit: int
    customers: tuple[int, ...] = ()
    """Always empty. Every kind of cut has this field."""


RouteCut = Cut | SubsetRow | LoadLimit | FleetLimit


def membership(sets: Sequence[Iterable[int]], nodes: int) -> Flags:
    """Whether each node is in each set, with a column for each set."""
    table = np.zeros((nodes, len(sets)), dtype=np.bool_)
    for column, members in enumerate(sets):
        table[list(members), column] = True
    return table


def visits(routes: RouteTable, nodes: int) -> Ints:
    """How often each route reaches each customer, with a column for each."""
    counts = np.zeros((len(routes), nodes), dtype=np.int64)
    for stops in routes.T[1:]:
        counts[np.arange(len(routes)), stops] += 1
    return counts[:, 1:]


def coefficients(routes: RouteTable, cuts: Sequence[RouteCut], nodes: int) -> Ints:
    """The weight of each route in each cut, written as a row with the sense <=."""
    inside = membership([cut.customers for cut in cuts], nodes)
    remembered = membership([cut.memory if isinstance(cut, SubsetRow) else () for cut in cuts], nodes)
    entries = np.zeros((len(routes), len(cuts)), dtype=np.int16)
    pairs = np.zeros_like(entries)
    was_inside = np.zeros(entries.shape, dtype=np.bool_)
    unpaired = np.zeros_like(was_inside)
    for stops in routes.T[1:]:
        is_inside = inside[stops]
        entries += is_inside & ~was_inside
        pairs += is_inside & unpaired
        unpaired = (unpaired & remembered[stops]) ^ is_inside
        was_inside = is_inside
    denominators = np.array([cut.denominator if isinstance(cut, Cut) else 0 for cut in cuts], dtype=np.int64)
    counts_pairs = np.array([isinstance(cut, SubsetRow) for cut in cuts], dtype=np.bool_)
    return np.where(counts_pairs, pairs, -denominators * entries)


def project(mix: Mix) -> Point:
    """The same solution in the two-index form's variables."""
    driven: dict[tuple[int, int], float] = defaultdict(float)
    served: dict[int, float] = defaultdict(float)
    for (_, stops), share in mix.items():
        for i, j in pairwise((0, *stops, 0)):
            driven[min(i, j), max(i, j)] += share
        for i in stops:
            served[i] += share
    return Point(dict(driven), dict(served))


def violated_sets(mix: Mix, nodes: int, most: int, fives: bool = False) -> list[tuple[int, ...]]:
    """Up to `most` sets of three customers, and with `fives` of five, whose subset-row cut is violated."""
    fractional = {route: share for route, share in mix.items() if share < 1 - 1e-6}
    serves = membership([route.stops for route in fractional], nodes).astype(float)
    shares = np.array(list(fractional.values()))

    def grown(customers: tuple[int, ...], least: float) -> dict[tuple[int, ...], float]:
        """The few most violated sets with two more customers, and their violations above `least`."""
        pairs, unpaired = np.divmod(serves[list(customers)].sum(axis=0), 2)
        # A route gains a pair from either newcomer if it has an unpaired visit, and otherwise from both.
        either = serves @ (shares * unpaired)
        both = (serves * shares * (1 - 2 * unpaired)) @ serves.T
        violations = shares @ pairs + either[:, None] + either + both - (len(customers) + 1) // 2
        violations[np.tril_indices(nodes)] = -1
        violations[[0, *customers]] = violations[:, customers] = -1
        above = np.argwhere(violations > least)
        best = above[np.argsort(-violations[violations > least])[:SETS_PER_SEED]].tolist()
        return {tuple(sorted((*customers, j, k))): violations[j, k] for j, k in best}

    found: dict[tuple[int, ...], float] = {}
    for i in range(1, nodes):
        found |= grown((i,), -NEARLY_TIGHT)
    if fives:
        for triple in sorted(found, key=found.__getitem__)[-2 * nodes :]:
            found |= grown(triple, WORTHWHILE)
    chosen: list[tuple[int, ...]] = []
    uses: Counter[int] = Counter()
    for customers in sorted(found, key=lambda customers: -found[customers] / len(customers)):
        has_room = len(chosen) < most and all(uses[i] < CUTS_PER_CUSTOMER for i in customers)
        if has_room and found[customers] > WORTHWHILE:
            chosen.append(customers)
            uses.update(customers)
    return chosen


def least_memory(triple: Collection[int], mix: Mix) -> frozenset[int]:
    """The stops that a cut must remember to count every pair in these routes."""
    memory = set(triple)
    for _, stops in mix:
        places = [place for place, i in enumerate(stops) if i in triple]
        for first, second in zip(places[::2], places[1::2], strict=False):
            memory.update(stops[first:second])
    return frozenset(memory)
