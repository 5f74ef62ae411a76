"""Strong branching on how often a plan enters a set of customers. Any set gives a valid branching."""

from dataclasses import replace

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import LETTERS
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.state import rows
from ctvrp.lexi.state.arrays import Flags, Floats, Ints
from ctvrp.lexi.state.proof import Branching
from ctvrp.lexi.state.rows import OUTSIDE, SUBSET, Rows
from ctvrp.lexi.tree.run import Node, Run


def choose_branching(run: Run, master: Master) -> Branching | None:
    """Of a few sets that the LP enters fractionally often, the one that lifts both children most."""
    sets = _candidates(master)
    entries = master.entries(sets)
    share = np.abs(entries - np.rint(entries))
    sets, entries, share = sets[share > 1e-3], entries[share > 1e-3], share[share > 1e-3]
    if not len(sets):
        return None
    promise = np.zeros(len(sets))
    _remoteness(run.network.distance, sets, promise)
    keys = [members.tobytes() for members in sets]
    known = np.array([run.gains.get(key, -1.0) for key in keys])
    by_gain = np.argsort(-known * share, kind="stable").tolist()
    proven = [at for at in by_gain[: tuning.CANDIDATES // 2] if known[at] > 0]
    fresh = np.lexsort((-(promise + 1e-9) * share, known >= 0)).tolist()
    tried = list({keys[at]: at for at in proven + fresh[: tuning.FRESH_CANDIDATES]}.values())[
        : tuning.CANDIDATES
    ]

    counts = np.floor(entries[tried].clip(0, len(sets[0]))).astype(np.int64)
    below, above = rows.decisions(sets[tried].view(np.int8), counts, master.form == LETTERS)
    gap = max(run.target - master.value, 1e-6)
    lifts = np.clip(
        master.try_rows(below.join(above), tuning.CANDIDATE_PIVOTS) - master.value,
        tuning.LEAST_LIFT * gap,
        gap,
    )
    gains = np.sqrt(lifts[: len(tried)] * lifts[len(tried) :])
    run.gains.update(
        (keys[at], gain / max(share[at], tuning.LEAST_FRACTION))
        for at, gain in zip(tried, gains.tolist(), strict=True)
    )
    best = int(gains.argmax())
    return Branching(below.marks[best], int(counts[best]))


def children_of(node: Node, branching: Branching, inherited: Rows, enumerated: bool = False) -> list[Node]:
    """The two children of a branching, the lower first."""
    low, high = (
        replace(node, branch=b, rows=inherited, depth=node.depth + 1) for b in node.branch.divide(branching)
    )
    if branching.marks is None:
        low.fleets, high.fleets = (
            range(node.fleets.start, branching.most + 1),
            range(branching.most + 1, node.fleets.stop),
        )
        return [low, high]
    below, above = rows.decisions(branching.marks[None], np.array([branching.most]), enumerated)
    low.rows, high.rows = inherited.join(below), inherited.join(above)
    inside = branching.marks != OUTSIDE
    if branching.most == 0:
        low.edges = node.edges & np.outer(~inside, ~inside)
    if branching.most + 1 == inside.sum():
        high.edges = node.edges & ~np.outer(inside, inside)
    return [low, high]


def _candidates(master: Master) -> Flags:
    """Single customers, pairs that the LP joins, the sets of its cuts, and clusters by distance and flow."""
    flows, n = master.flows(), len(master.visits)
    alone = np.eye(n, dtype=np.bool_)[1:]
    first, second = np.nonzero(np.triu(flows[1:, 1:] > 1e-3))
    distance = master.network.distance / (1.0 + master.network.distance.max())
    clusters = np.zeros((2, n - 2, n), np.bool_)
    _merge(distance.copy(), np.eye(n, dtype=np.bool_), clusters[0], False)
    _merge(distance / tuning.DISTANCE_DIVISOR - flows, np.eye(n, dtype=np.bool_), clusters[1], True)
    cut = master.rows.marks[master.rows.kind != SUBSET] != OUTSIDE
    return np.concatenate((alone, alone[first] | alone[second], *clusters, cut))


@kernel
def _merge(apart: Floats, members: Flags, clusters: Flags, summing: bool) -> None:
    """Join the two closest groups of customers, again and again, and note each group so formed."""
    n = len(apart)
    for cluster in clusters:
        kept, gone, least = 0, 0, np.inf
        for i in range(1, n):
            for j in range(1, i if members[i, i] else 0):
                if members[j, j] and apart[i, j] < least:
                    kept, gone, least = i, j, apart[i, j]
        for node in range(n):
            first, second = apart[kept, node], apart[gone, node]
            apart[kept, node] = apart[node, kept] = first + second if summing else (first + second) / 2
            cluster[node] = members[kept, node] = members[kept, node] or members[gone, node]
        members[gone, gone] = False


@kernel
def _remoteness(distance: Ints, sets: Flags, promise: Floats) -> None:
    """A guess at what one entry more or less costs: the way out of the set, and a part of that home."""
    for row in range(len(sets)):
        to_depot = to_others = np.inf
        for i in range(1, len(distance)):
            if sets[row, i]:
                to_depot = min(to_depot, distance[0, i])
                for j in range(len(distance)):
                    to_others = to_others if sets[row, j] else min(to_others, distance[i, j])
        promise[row] = to_others + tuning.DEPOT_WEIGHT * to_depot
