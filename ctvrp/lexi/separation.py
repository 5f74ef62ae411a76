"""Step 3: finding the capacity and connectivity cuts that an LP solution violates.

This only proposes sets. `rows` derives the inequalities, which hold whatever the sets are.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import rows
from ctvrp.lexi.arrays import Flags, Floats, Ints, Marks, draw
from ctvrp.lexi.network import Network, load_kinds
from ctvrp.lexi.rows import COUNTED, DELIVERY, DENOMINATOR, INSIDE, OUTSIDE, Rows

_TINY = 1e-6
_WORTH_ADDING = 0.02


class Support(NamedTuple):
    """An LP solution: `served` lists the customers with y > 0, `partly` those with y < 1, by falling y."""

    flows: Floats
    visits: Floats
    served: Ints
    partly: Ints


class Walk(NamedTuple):
    """A set S under change: `links[j]` is the flow between j and S; j may not move before `frozen[j]`."""

    inside: Flags
    links: Floats
    frozen: Ints
    random: Ints


def violated_cuts(
    network: Network, flows: Floats, visits: Floats, most: int, patience: int, seed: int
) -> Rows:
    """About `most` of the worst violations. More `patience` searches longer around each promising set."""
    n = len(visits)
    served = 1 + np.argsort(-visits[1:], kind="stable")[: np.count_nonzero(visits[1:] > _TINY)]
    support = Support(flows, visits, served, served[visits[served] < 1 - _TINY])
    walk = Walk(np.empty(n, np.bool_), np.empty(n), np.empty(n, np.int64), np.array([seed]))
    cuts = rows.no_rows(n)
    for kind, load in enumerate(load_kinds(network), start=DELIVERY):
        marks, violations = np.zeros((8 * n, n), np.int8), np.zeros(8 * n)
        _find_overloads(support, load, network.capacity, patience, walk, marks, violations)
        chosen = _choose(network, visits, marks, violations, most)
        if len(chosen):
            cuts = cuts.join(rows.capacity(network, kind, chosen))
    if len(support.partly) or cuts.size < most // 4:
        marks, violations = np.zeros((2 * n, n), np.int8), np.zeros(2 * n)
        _find_islands(support, np.empty((n, n)), np.empty((n + 2, n), np.int64), marks, violations)
        cuts = cuts.join(rows.connectivity(_choose(network, visits, marks, violations, most)))
    return cuts


def _choose(network: Network, visits: Floats, marks: Marks, violations: Floats, most: int) -> Marks:
    order = np.argsort(-violations, kind="stable")[: np.count_nonzero(violations)]
    marks = marks[order]
    return marks[: _keep_unlike(network.nearest, network.distance, visits, marks, most)]


@kernel
def _keep_unlike(nearest: Ints, distance: Ints, visits: Floats, marks: Marks, most: int) -> int:
    """Move sets that differ enough from all before them to the front, and return their number.

    An unserved customer joins the side of its nearest served one, or the LP would slip out through it.
    """
    n, kept = len(visits), 0
    for row in range(len(marks)):
        size = 0
        for node in range(1, n):
            if visits[node] <= _TINY:
                for other in nearest[node]:
                    if visits[other] > _TINY:
                        joins = marks[row, other] != OUTSIDE and distance[node, other] < distance[node, 0]
                        marks[row, node] = INSIDE if joins else OUTSIDE
                        break
            size += marks[row, node] != OUTSIDE
        unlike = True
        for earlier in range(kept):
            differences = 0
            for node in range(n):
                differences += marks[row, node] != marks[earlier, node]
            if differences <= min(size, n - size) // 5:
                unlike = False
                break
        if unlike:
            for node in range(n):
                marks[kept, node] = marks[row, node]
            kept += 1
            if kept == most:
                break
    return kept


@kernel
def _find_overloads(
    support: Support, load: Ints, capacity: int, patience: int, walk: Walk, marks: Marks, violations: Floats
) -> None:
    """From each customer grow a set, and shrink one from all the others, a customer at a time.

    A set is likeliest to be violated just above a whole number of loads, so the walk lingers there for
    `patience` turns back. Each such level reports its worst set.
    """
    visits, slot = support.visits, 0
    for start in range(2 * len(support.served)):
        growing, node = start % 2 == 0, support.served[start // 2]
        entries, mean, sure, total, size = 0.0, 0.0, 0, 0, 0
        for other in range(len(visits)):
            walk.inside[other], walk.links[other], walk.frozen[other] = False, 0.0, 0
        if not growing:
            for other in support.served:
                walk.inside[other], walk.links[other] = True, 2 * visits[other] - support.flows[0, other]
                entries, mean = entries + support.flows[0, other] / 2, mean + load[other] * visits[other]
                sure, total = sure + load[other] * (visits[other] >= 1 - _TINY), total + load[other]
            size = len(support.served)
        level = 1 if growing else int(mean / (capacity + _TINY))
        greed = draw(walk.random) * (patience > 0) * 0.8 / (capacity + 1)
        turns = step = 0
        while node:
            sign = -1 if walk.inside[node] else 1
            entries += sign * (visits[node] - walk.links[node])
            mean, total, size = (
                mean + sign * load[node] * visits[node],
                total + sign * load[node],
                size + sign,
            )
            sure += sign * load[node] * (visits[node] >= 1 - _TINY)
            walk.inside[node], step = sign > 0, step + 1
            walk.frozen[node] = step + (2 + int(3 * draw(walk.random)) if patience else 0)
            for other in range(len(visits)):
                walk.links[other] += sign * support.flows[node, other]
            if total > 0 and size > 1 and (total - 1) // capacity + 1 > entries + _WORTH_ADDING:
                _weigh(support, load, capacity, walk.inside, sure, entries, marks[slot], violations[slot:])
            beyond = (mean > level * capacity + _TINY) == growing
            if beyond and turns >= patience:
                level, turns, beyond = level + (1 if growing else -1), 0, False
                slot += violations[slot] > 0 and slot + 1 < len(violations)
            turns += beyond
            node = _best_move(support, load, walk, growing != beyond, greed, step)
            if 5 * (size if growing else len(support.served) - size) > 3 * len(support.served) + 30:
                break
        slot += violations[slot] > 0 and slot + 1 < len(violations)


@helper
def _best_move(support: Support, load: Ints, walk: Walk, adding: bool, greed: float, step: int) -> int:
    """The customer whose move leaves the fewest entries into S, with a bonus for load; 0 if none can move."""
    best, least, sign = 0, np.inf, 1.0 if adding else -1.0
    for node in support.served:
        if walk.inside[node] != adding and walk.frozen[node] <= step:
            score = sign * (1 - walk.links[node] / support.visits[node] - greed * load[node])
            if score < least:
                best, least = node, score
    return best


@helper
def _weigh(
    support: Support,
    load: Ints,
    capacity: int,
    inside: Flags,
    total: int,
    entries: float,
    marks: Marks,
    worst: Floats,
) -> None:
    """Try for T the wholly served part of S, whose load is `total`, plus the most served of the rest."""
    partly, best = support.partly, -1
    for count in range(len(partly) + 1):
        if count and not inside[partly[count - 1]]:
            continue
        total += load[partly[count - 1]] if count else 0
        violation = (total - 1) // capacity + 1 - entries
        share = DENOMINATOR / ((total - 1) % capacity + 1)
        for node in partly[:count]:
            if inside[node]:
                violation -= min(1.0, np.ceil(load[node] * share) / DENOMINATOR) * (1 - support.visits[node])
        if total > 0 and violation > max(worst[0] + _TINY, _WORTH_ADDING):
            best, worst[0] = count, violation
    if best >= 0:
        for node in range(len(marks)):
            marks[node] = COUNTED if inside[node] else OUTSIDE
        for node in partly[best:]:
            marks[node] = min(marks[node], INSIDE)


@kernel
def _find_islands(support: Support, residual: Floats, lists: Ints, marks: Marks, violations: Floats) -> None:
    """For each customer i, a least cut from the depot that is below 2 y[i], and an edge above y[i].

    Row i of `lists` holds the number of i's neighbours, then the neighbours. The last two rows are scratch.
    """
    flows, visits, n = support.flows, support.visits, len(support.visits)
    came_from, queue = lists[n], lists[n + 1]
    for node in range(n):
        lists[node, 0] = 0
        for other in range(n):
            if flows[node, other] > _TINY and other != node:
                lists[node, 0] += 1
                lists[node, lists[node, 0]] = other
    for source in support.served:
        for node in range(n):
            for other in lists[node, 1 : lists[node, 0] + 1]:
                residual[node, other] = flows[node, other]
        for other in lists[source, 1 : lists[source, 0] + 1]:
            if other and flows[source, other] > visits[other] + _WORTH_ADDING:
                marks[n + other, :] = OUTSIDE
                marks[n + other, source], marks[n + other, other] = COUNTED, INSIDE
                violations[n + other] = flows[source, other] - visits[other]
        lacking = 2 * visits[source]
        while lacking > 2 * _WORTH_ADDING:
            came_from[:] = -1
            came_from[source], queue[0], head, tail = source, source, 0, 1
            while head < tail and came_from[0] < 0:
                node, head = queue[head], head + 1
                for other in lists[node, 1 : lists[node, 0] + 1]:
                    if came_from[other] < 0 and residual[node, other] > _TINY:
                        came_from[other], queue[tail], tail = node, other, tail + 1
            if came_from[0] < 0:
                for node in queue[:tail]:
                    marks[source, node] = INSIDE
                counted = source
                for node in support.served[::-1]:
                    counted = node if came_from[node] >= 0 else counted
                marks[source, counted], violations[source] = COUNTED, lacking / 2
                break
            push, node = lacking, 0
            while node != source:
                push, node = min(push, residual[came_from[node], node]), came_from[node]
            lacking, node = lacking - push, 0
            while node != source:
                residual[came_from[node], node] -= push
                residual[node, came_from[node]] += push
                node = came_from[node]
