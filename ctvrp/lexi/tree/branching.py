"""Strong branching on how often a plan enters a set of customers. Any set gives a valid branching."""

from collections.abc import Callable

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Flags, Floats, Ints
from ctvrp.lexi.master.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.proof.branch import Branching
from ctvrp.lexi.proof.rows import ALL_TYPES, OUTSIDE, decisions
from ctvrp.lexi.tree.candidates import candidates, promise_of

_EFFORTS = {EDGES: tuning.EDGE_BRANCHING, ROUTES: tuning.ROUTE_BRANCHING, LETTERS: tuning.POOL_BRANCHING}
_FRACTIONAL = 1e-3
"""A number of entries that is further than this from a whole number can be branched on."""


def choose_branching(
    context: Context, node: ActiveNode, estimate_value: Callable[[ActiveNode], float] | None = None
) -> Branching | None:
    """Of the sets that the LP enters fractionally, the one that raises both children's bounds most.

    This is strong branching in phases. Pseudo-costs select the candidates, a few pivots rank them, and
    `estimate_value`, if given, judges the children of the best few. None if nothing is fractional.
    """
    master = node.master
    effort = _EFFORTS[master.form]
    sets, types = candidates(master)
    entries = master.entries(sets, types)
    fractions = np.abs(entries - np.rint(entries))
    fractional = np.flatnonzero(fractions > _FRACTIONAL)
    if not len(fractional):
        return None
    counting_routes = fractional[sets[fractional, 1:].all(axis=1)]
    if context.networks.costliest_vehicle and len(counting_routes):  # fixed costs make most of the gap
        fractional = counting_routes
    shortlist = _shortlist(
        context, master.form, sets[fractional], types[fractional], fractions[fractional], effort.candidates
    )
    tried = fractional[shortlist]
    sets = sets[tried]
    types = types[tried]

    counts = np.floor(entries[tried].clip(0, node.n))
    gains = _gains(context, master, master.try_branchings(sets, types, counts, effort.pivots))
    keys = _keys(master.form, sets, types)
    for key, gain, fraction in zip(keys, gains.tolist(), fractions[tried], strict=True):
        context.pseudo_costs[key] = gain / fraction

    ranked = np.argsort(-gains, kind="stable")[: tuning.FINALISTS].tolist()
    finalists = [_branching_on(node, sets[at], int(counts[at]), int(types[at])) for at in ranked]
    if estimate_value is None:
        return finalists[0]
    values = [[estimate_value(child) for child in _children(node, branching)] for branching in finalists]
    return finalists[int(_gains(context, master, np.array(values)).argmax())]


def fleet_branching(node: ActiveNode) -> Branching:
    """Branch on the number of routes, at the LP's value rounded down. Neither child's range is empty."""
    most = np.clip(node.master.visits[0] + 1e-6, node.fleets[0], node.fleets[-2])
    return Branching(None, int(most))


def divide(node: ActiveNode, branching: Branching) -> list[ActiveNode]:
    """Enter the branching in the proof, and return the two children, the lower first."""
    children = _children(node, branching)
    for child, branch in zip(children, node.branch.divide(branching), strict=True):
        child.branch = branch
    return children


def _keys(form: int, sets: Flags, types: Ints) -> list[tuple[int, int, bytes]]:
    """Those under which the pseudo-costs are kept."""
    return [(form, vehicle, members.tobytes()) for members, vehicle in zip(sets, types.tolist(), strict=True)]


def _shortlist(
    context: Context, form: int, sets: Flags, types: Ints, fractions: Floats, most: int
) -> list[int]:
    """The indices of up to `most` different sets, for strong branching to try.

    Up to half are those with the best pseudo-costs. For the rest, untried sets are preferred, and
    `promise_of` ranks them. Both scores are weighted by how fractional the set's entries are.
    """
    keys = _keys(form, sets, types)
    pseudo_costs = np.array([context.pseudo_costs.get(key, -1.0) for key in keys])
    best_known = np.argsort(-pseudo_costs * fractions, kind="stable")[: most // 2].tolist()
    by_pseudo_cost = [at for at in best_known if pseudo_costs[at] > 0]
    promise = promise_of(context.network, sets)
    tried_before = (pseudo_costs >= 0) & (promise < np.inf)
    by_promise = np.lexsort((-(promise + 1e-9) * fractions, tried_before))[: 3 * most].tolist()
    distinct = {keys[at]: at for at in by_pseudo_cost + by_promise}
    return list(distinct.values())[:most]


def _gains(context: Context, master: Master, values: Floats) -> Floats:
    """The product rule: for each pair of children's values, the geometric mean of their two rises."""
    gap = max(context.upper_bound - master.value, 1e-6)
    rises = np.clip(values - master.value, tuning.LEAST_LIFT * gap, gap)
    return np.asarray(np.sqrt(rises.prod(axis=1)))


def _branching_on(node: ActiveNode, members: Flags, count: int, vehicle: int) -> Branching:
    """Each route enters the set of all customers once, so that set splits the numbers of routes."""
    if vehicle == ALL_TYPES and members[1:].all() and count in node.fleets[:-1]:
        return Branching(None, count)
    return Branching(members.view(np.int8), count, vehicle)


def _children(node: ActiveNode, branching: Branching) -> list[ActiveNode]:
    """The two children, each with an LP of its own. They are not yet part of the proof."""
    marks, most, vehicle = branching
    low = node.fork()
    high = node.fork()
    low.depth += 1
    high.depth += 1
    if marks is None:
        low.master.limit_fleet(range(node.fleets.start, most + 1))
        high.master.limit_fleet(range(most + 1, node.fleets.stop))
        return [low, high]
    enumerated = node.master.form == LETTERS
    at_most, at_least = decisions(marks[None], np.array([most]), enumerated, vehicle)
    low.master.add_rows(at_most)
    high.master.add_rows(at_least)
    if enumerated:
        return [low, high]
    inside = marks != OUTSIDE
    avoiding = np.outer(~inside, ~inside)
    counted = np.array([vehicle in (ALL_TYPES, other) for other in range(len(node.edges))])[:, None, None]
    if most == 0:  # the types that count serve no customer of the set
        low.keep_edges(avoiding | ~counted)
    if most + 1 == inside.sum():  # they serve them all, and enter each from outside the set
        high.keep_edges(np.where(counted, ~np.outer(inside, inside), avoiding))
    return [low, high]
