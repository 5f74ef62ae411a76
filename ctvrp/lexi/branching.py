"""Splitting a case in two, on how often a plan enters a set of customers. Any set gives a valid split."""

from dataclasses import replace

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import rows
from ctvrp.lexi.arrays import Flags, Floats, Ints
from ctvrp.lexi.coefficients import LETTERS
from ctvrp.lexi.master import Master
from ctvrp.lexi.proof import Split
from ctvrp.lexi.rows import OUTSIDE, SUBSET, Rows
from ctvrp.lexi.run import Case, Run

_TRIED = 12
_PIVOTS = 60


def choose_split(run: Run, master: Master) -> Split | None:
    """Of a few sets that the LP enters a fractional number of times, the one that lifts both sides most."""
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
    proven = [at for at in np.argsort(-known * share, kind="stable")[: _TRIED // 2].tolist() if known[at] > 0]
    fresh = np.lexsort((-(promise + 1e-9) * share, known >= 0)).tolist()
    tried = list({keys[at]: at for at in proven + fresh[: 3 * _TRIED]}.values())[:_TRIED]

    counts = np.floor(entries[tried].clip(0, len(sets[0]))).astype(np.int64)
    below, above = rows.decisions(sets[tried].view(np.int8), counts, master.form == LETTERS)
    gap = max(run.target - master.value, 1e-6)
    lifts = np.clip(master.try_rows(below.join(above), _PIVOTS) - master.value, 1e-3 * gap, gap)
    gains = np.sqrt(lifts[: len(tried)] * lifts[len(tried) :])
    run.gains.update(
        (keys[at], gain / max(share[at], 0.1)) for at, gain in zip(tried, gains.tolist(), strict=True)
    )
    best = int(gains.argmax())
    return Split(below.marks[best], int(counts[best]))


def decided(case: Case, split: Split, inherited: Rows, listed: bool = False) -> list[Case]:
    """The two sides of a split, the lower first."""
    low, high = (
        replace(case, branch=b, rows=inherited, depth=case.depth + 1) for b in case.branch.divide(split)
    )
    if split.marks is None:
        low.fleets, high.fleets = (
            range(case.fleets.start, split.most + 1),
            range(split.most + 1, case.fleets.stop),
        )
        return [low, high]
    below, above = rows.decisions(split.marks[None], np.array([split.most]), listed)
    low.rows, high.rows = inherited.join(below), inherited.join(above)
    inside = split.marks != OUTSIDE
    if split.most == 0:
        low.edges = case.edges & np.outer(~inside, ~inside)
    if split.most + 1 == inside.sum():
        high.edges = case.edges & ~np.outer(inside, inside)
    return [low, high]


def _candidates(master: Master) -> Flags:
    """Single customers, pairs that the LP joins, the sets of its cuts, and clusters by distance and flow."""
    flows, n = master.flows(), len(master.visits)
    alone = np.eye(n, dtype=np.bool_)[1:]
    first, second = np.nonzero(np.triu(flows[1:, 1:] > 1e-3))
    distance = master.network.distance / (1.0 + master.network.distance.max())
    clusters = np.zeros((2, n - 2, n), np.bool_)
    _merge(distance.copy(), np.eye(n, dtype=np.bool_), clusters[0], False)
    _merge(distance / 100 - flows, np.eye(n, dtype=np.bool_), clusters[1], True)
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
        promise[row] = to_others + 0.1 * to_depot
