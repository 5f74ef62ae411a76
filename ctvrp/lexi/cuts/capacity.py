"""Capacity cuts: sets that an LP solution serves with too few vehicles."""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import TINY, Flags, Floats, Ints, Marks, draw
from ctvrp.lexi.cuts.support import SupportGraph
from ctvrp.lexi.proof.rows import COUNTED, DENOMINATOR, INSIDE, OUTSIDE


class Walk(NamedTuple):
    """The set S of a tabu search, which changes by one customer at a time."""

    inside: Flags
    links: Floats
    """By node: the flow between it and S."""
    frozen: Ints
    """By node: the step before which it may not move again."""
    random: Ints


@kernel
def separate(
    support: SupportGraph,
    load: Ints,
    capacity: int,
    patience: int,
    walk: Walk,
    marks: Marks,
    violations: Floats,
) -> None:
    """Seek violated capacity cuts by tabu search, and write them to `marks` and `violations`.

    Each seed starts two walks. One grows S from the seed, and the other shrinks S from all the served
    customers but the seed.

    A set is likeliest to be violated when its load is just above a whole number of vehicle loads, which is
    called a level. So a walk that crosses a level turns back, up to `patience` times, before it goes on to
    the next. Each level fills at most one slot of the output, with its most violated set.
    """
    visits = support.visits
    slot = 0
    furthest = int(tuning.WALK_SHARE * len(support.served) + TINY) + tuning.WALK_EXTRA
    furthest = min(furthest, tuning.LONGEST_CUT_WALK)
    for start in range(2 * len(support.seeds)):
        growing = start % 2 == 0
        node = support.seeds[start // 2]
        entries, served_load, whole_load, total_load, size = _start_walk(support, load, walk, growing)
        level = 1 if growing else int(served_load / (capacity + TINY))
        chance = draw(walk.random)
        greed = chance * tuning.WALK_GREED / (capacity + 1) if patience else 0.0
        turns = 0
        step = 0
        while node:
            step += 1
            sign = -1 if walk.inside[node] else 1
            entries += sign * (visits[node] - walk.links[node])
            served_load += sign * load[node] * visits[node]
            total_load += sign * load[node]
            size += sign
            if visits[node] >= 1 - TINY:
                whole_load += sign * load[node]
            _move(support, walk, node, sign, step, patience)

            vehicles = (total_load - 1) // capacity + 1 if total_load > 0 else 0
            if total_load > 0 and size > 0 and vehicles > entries + tuning.LEAST_VIOLATION:
                _weigh(
                    support, load, capacity, walk.inside, whole_load, entries, marks[slot], violations[slot:]
                )

            past_level = (served_load > level * capacity + TINY) == growing
            if past_level and turns >= patience:
                level += 1 if growing else -1
                turns = 0
                past_level = False
                slot = _next_slot(violations, slot)
            if past_level:
                turns += 1
            node = _best_move(support, load, walk, growing != past_level, greed, step)
            changed = size if growing else len(support.served) - size
            if changed > furthest:
                break
        slot = _next_slot(violations, slot)


@helper
def _start_walk(
    support: SupportGraph, load: Ints, walk: Walk, empty: bool
) -> tuple[float, float, int, int, int]:
    """Make S empty, or else the set of all served customers.

    Returns the entries into S; its load, weighted by y; the load of its wholly served customers; its
    full load; and its size.
    """
    visits = support.visits
    for node in range(len(visits)):
        walk.inside[node] = False
        walk.links[node] = 0.0
        walk.frozen[node] = 0
    entries = 0.0
    served_load = 0.0
    whole_load = 0
    total_load = 0
    size = 0
    if not empty:
        for node in support.served:
            walk.inside[node] = True
            walk.links[node] = 2 * visits[node] - support.flows[0, node]
            entries += support.flows[0, node] / 2
            served_load += load[node] * visits[node]
            if visits[node] >= 1 - TINY:
                whole_load += load[node]
            total_load += load[node]
            size += 1
    return entries, served_load, whole_load, total_load, size


@helper
def _move(support: SupportGraph, walk: Walk, node: int, sign: int, step: int, patience: int) -> None:
    """Move a customer into S (`sign` 1) or out of it (-1). A patient walk then holds it there for a while."""
    walk.inside[node] = sign > 0
    walk.frozen[node] = step
    if patience:
        walk.frozen[node] += tuning.TABU_TENURE + int(tuning.TABU_SPREAD * draw(walk.random))
    for other in range(len(walk.links)):
        walk.links[other] += sign * support.flows[node, other]


@helper
def _next_slot(violations: Floats, slot: int) -> int:
    """The next slot if this one is filled. The last slot is shared by all that follow."""
    return slot + 1 if violations[slot] > 0 and slot + 1 < len(violations) else slot


@helper
def _best_move(support: SupportGraph, load: Ints, walk: Walk, adding: bool, greed: float, step: int) -> int:
    """The customer whose move leaves the fewest entries into S, with a bonus for load; 0 if none can move."""
    best = 0
    least = np.inf
    sign = 1.0 if adding else -1.0
    for node in support.served:
        score = sign * (1 - walk.links[node] / support.visits[node] - greed * load[node])
        # One branch, which is seldom taken, is far quicker than three.
        if (score < least) & (walk.inside[node] != adding) & (walk.frozen[node] <= step):
            best = node
            least = score
    return best


@helper
def _weigh(
    support: SupportGraph,
    load: Ints,
    capacity: int,
    inside: Flags,
    total: int,
    entries: float,
    marks: Marks,
    worst: Floats,
) -> None:
    """If S gives a cut that is more violated than `worst[0]`, write it to `marks` and `worst[0]`.

    The cut counts the load of a subset T. T takes the wholly served customers of S, whose load is `total`,
    and then the others one by one, the most served first.
    """
    partly = support.partly
    best = -1
    for count in range(len(partly) + 1):
        if count:
            if not inside[partly[count - 1]]:
                continue
            total += load[partly[count - 1]]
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
            best = count
            worst[0] = violation
    if best >= 0:
        for node in range(len(marks)):
            marks[node] = COUNTED if inside[node] else OUTSIDE
        for node in partly[best:]:
            marks[node] = min(marks[node], INSIDE)
