"""Capacity cuts: sets that an LP solution serves with too few vehicles."""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.cuts.support import TINY, Support
from ctvrp.lexi.state.arrays import Flags, Floats, Ints, Marks, draw
from ctvrp.lexi.state.rows import COUNTED, DENOMINATOR, INSIDE, OUTSIDE


class Walk(NamedTuple):
    """A set S under change: `links[j]` is the flow between j and S; j may not move before `frozen[j]`."""

    inside: Flags
    links: Floats
    frozen: Ints
    random: Ints


@kernel
def separate(
    support: Support, load: Ints, capacity: int, patience: int, walk: Walk, marks: Marks, violations: Floats
) -> None:
    """From each seed grow a set, and shrink one from all the others, a customer at a time.

    A set is likeliest to be violated just above a whole number of loads, so the walk lingers there for
    `patience` turns back. Each such level reports its worst set.
    """
    visits, slot, (rest, spread) = support.visits, 0, tuning.WALK_TABU
    furthest = int(tuning.WALK_SHARE * len(support.served) + TINY) + tuning.WALK_EXTRA
    furthest = min(furthest, tuning.LONGEST_CUT_WALK)
    for start in range(2 * len(support.seeds)):
        growing, node = start % 2 == 0, support.seeds[start // 2]
        entries, mean, sure, total, size = 0.0, 0.0, 0, 0, 0
        for other in range(len(visits)):
            walk.inside[other], walk.links[other], walk.frozen[other] = False, 0.0, 0
        if not growing:
            for other in support.served:
                walk.inside[other], walk.links[other] = True, 2 * visits[other] - support.flows[0, other]
                entries, mean = entries + support.flows[0, other] / 2, mean + load[other] * visits[other]
                sure, total = sure + load[other] * (visits[other] >= 1 - TINY), total + load[other]
            size = len(support.served)
        level = 1 if growing else int(mean / (capacity + TINY))
        greed = draw(walk.random) * (patience > 0) * tuning.WALK_GREED / (capacity + 1)
        turns = step = 0
        while node:
            sign = -1 if walk.inside[node] else 1
            entries += sign * (visits[node] - walk.links[node])
            mean, total, size = (
                mean + sign * load[node] * visits[node],
                total + sign * load[node],
                size + sign,
            )
            sure += sign * load[node] * (visits[node] >= 1 - TINY)
            walk.inside[node], step = sign > 0, step + 1
            walk.frozen[node] = step + (rest + int(spread * draw(walk.random)) if patience else 0)
            for other in range(len(visits)):
                walk.links[other] += sign * support.flows[node, other]
            if total > 0 and size > 0 and (total - 1) // capacity + 1 > entries + tuning.LEAST_VIOLATION:
                _weigh(support, load, capacity, walk.inside, sure, entries, marks[slot], violations[slot:])
            beyond = (mean > level * capacity + TINY) == growing
            if beyond and turns >= patience:
                level, turns, beyond = level + (1 if growing else -1), 0, False
                slot += violations[slot] > 0 and slot + 1 < len(violations)
            turns += beyond
            node = _best_move(support, load, walk, growing != beyond, greed, step)
            if (size if growing else len(support.served) - size) > furthest:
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
        enough = max(worst[0] + TINY, tuning.LEAST_VIOLATION)
        if total == 0 or violation <= enough:
            continue
        share = DENOMINATOR / ((total - 1) % capacity + 1)
        for at in range(count - 1, -1, -1):  # the least served take off most
            node = partly[at]
            weight = min(1.0, np.ceil(load[node] * share) / DENOMINATOR) * inside[node]
            violation -= weight * (1 - support.visits[node])
            if violation <= enough:
                break
        else:
            best, worst[0] = count, violation
    if best >= 0:
        for node in range(len(marks)):
            marks[node] = COUNTED if inside[node] else OUTSIDE
        for node in partly[best:]:
            marks[node] = min(marks[node], INSIDE)
