"""Strong branching on how often a plan enters a set of customers. Any set gives a valid branching."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.state import rows
from ctvrp.lexi.state.arrays import Flags, Floats, Ints
from ctvrp.lexi.state.proof import Branching
from ctvrp.lexi.state.rows import OUTSIDE, RANK_1
from ctvrp.lexi.tree.run import Node, Run


def choose_branching(
    run: Run, node: Node, estimate: Callable[[Node], float] | None = None
) -> Branching | None:
    """Of the sets that the LP enters fractionally, the one that lifts both children most.

    This is strong branching in phases. Promise and past gains select the candidates, a few pivots rank
    them, and `estimate`, if given, judges the children of the best few.
    """
    master = node.master
    sets = _candidates(master)
    entries = master.entries(sets)
    share = np.abs(entries - np.rint(entries))
    sets, entries, share = sets[share > 1e-3], entries[share > 1e-3], share[share > 1e-3]
    if not len(sets):
        return None
    most, pivots = {EDGES: tuning.EDGE_TRIALS, ROUTES: tuning.ROUTE_TRIALS, LETTERS: tuning.POOL_TRIALS}[
        master.form
    ]
    promise = np.zeros(len(sets))
    _remoteness(run.network.distance, run.network.nearest, sets, promise)
    promise[sets[:, 1:].all(axis=1)] = np.inf
    keys = [members.tobytes() for members in sets]
    known = np.array([run.gains.get((master.form, key), -1.0) for key in keys])
    proven = [at for at in np.argsort(-known * share, kind="stable")[: most // 2].tolist() if known[at] > 0]
    fresh = np.lexsort((-(promise + 1e-9) * share, (known >= 0) & (promise < np.inf))).tolist()
    tried = list({keys[at]: at for at in proven + fresh[: 3 * most]}.values())[:most]

    counts = np.floor(entries[tried].clip(0, len(sets[0])))
    gains = _gains(run, master, master.try_branchings(sets[tried], counts, pivots))
    for at, gain in zip(tried, gains.tolist(), strict=True):
        run.gains[master.form, keys[at]] = gain / max(share[at], tuning.LEAST_FRACTION)
    ranked = np.argsort(-gains, kind="stable")[: tuning.FINALISTS if estimate else 1].tolist()
    finalists = [_branching(node, sets[tried[at]], int(counts[at])) for at in ranked]
    if estimate is None:
        return finalists[0]
    values = np.array([[estimate(child) for child in _halves(node, branching)] for branching in finalists])
    return finalists[int(_gains(run, master, values).argmax())]


def on_fleet(node: Node) -> Branching:
    """Part the numbers of routes near the LP's."""
    return Branching(None, int(np.clip(node.master.visits[0] + 1e-6, node.fleets[0], node.fleets[-2])))


def children_of(node: Node, branching: Branching) -> list[Node]:
    """The two children of a branching, the lower first. Each has an LP of its own."""
    children = _halves(node, branching)
    for child, branch in zip(children, node.branch.divide(branching), strict=True):
        child.branch = branch
    return children


def _gains(run: Run, master: Master, values: Floats) -> Floats:
    gap = max(run.target - master.value, 1e-6)
    return np.asarray(np.sqrt(np.clip(values - master.value, tuning.LEAST_LIFT * gap, gap).prod(axis=1)))


def _branching(node: Node, members: Flags, count: int) -> Branching:
    """Each route enters the set of all customers once."""
    if members[1:].all() and count in node.fleets[:-1]:
        return Branching(None, count)
    return Branching(members.view(np.int8), count)


def _halves(node: Node, branching: Branching) -> list[Node]:
    marks, most = branching
    low, high = (replace(node, branch=node.branch.sequel(), master=node.master.copy()) for _ in range(2))
    low.depth = high.depth = node.depth + 1
    if marks is None:
        low.master.limit_fleet(range(node.fleets.start, most + 1))
        high.master.limit_fleet(range(most + 1, node.fleets.stop))
        return [low, high]
    below, above = rows.decisions(marks[None], np.array([most]), node.master.form == LETTERS)
    low.master.add_rows(below)
    high.master.add_rows(above)
    inside = marks != OUTSIDE
    if most == 0 and node.master.form != LETTERS:
        low.keep_edges(np.outer(~inside, ~inside))
    if most + 1 == inside.sum() and node.master.form != LETTERS:
        high.keep_edges(~np.outer(inside, inside))
    return [low, high]


def _candidates(master: Master) -> Flags:
    """Single customers, pairs that the LP joins, the sets of its cuts, and clusters by distance and flow."""
    flows, n = master.flows(), len(master.visits)
    alone = np.eye(n, dtype=np.bool_)[1:]
    first, second = np.nonzero(np.triu(flows[1:, 1:] > 1e-3))
    distance = master.network.distance / (1.0 + master.network.distance.max())
    clusters = np.zeros((2, n - 2, n), np.bool_)
    _merge(distance.copy(), np.eye(n, dtype=np.bool_), np.zeros(n, np.int64), clusters[0], False)
    _merge(
        distance / tuning.DISTANCE_DIVISOR - flows,
        np.eye(n, dtype=np.bool_),
        np.zeros(n, np.int64),
        clusters[1],
        True,
    )
    cut = master.rows.marks[master.rows.kind != RANK_1] != OUTSIDE
    return np.concatenate((alone, alone[first] | alone[second], *clusters, cut, np.arange(n)[None] > 0))


@kernel
def _merge(apart: Floats, members: Flags, closest: Ints, clusters: Flags, summing: bool) -> None:
    """Join the two closest groups of customers, again and again, and note each group so formed.

    `closest` holds each group's closest other one, or 0 where that is to be found.
    """
    n = len(apart)
    for cluster in clusters:
        kept = 0
        for i in range(1, n):
            for j in range(1, n if members[i, i] and not closest[i] else 0):
                if members[j, j] and j != i and (not closest[i] or apart[i, j] < apart[i, closest[i]]):
                    closest[i] = j
            if members[i, i] and (not kept or apart[i, closest[i]] < apart[kept, closest[kept]]):
                kept = i
        gone = closest[kept]
        for node in range(n):
            first, second = apart[kept, node], apart[gone, node]
            apart[kept, node] = apart[node, kept] = first + second if summing else (first + second) / 2
            cluster[node] = members[kept, node] = members[kept, node] or members[gone, node]
            if closest[node] == kept or closest[node] == gone:
                closest[node] = 0
        members[gone, gone] = False


@kernel
def _remoteness(distance: Ints, nearest: Ints, sets: Flags, promise: Floats) -> None:
    """A guess at what one entry more or less costs: the way out of the set, and a part of that home."""
    for row in range(len(sets)):
        to_depot = to_others = np.inf
        for i in range(1, len(distance)):
            if sets[row, i]:
                to_depot = min(to_depot, distance[0, i])
                for j in nearest[i]:
                    if not sets[row, j] or distance[i, j] >= to_others:
                        to_others = min(to_others, distance[i, j])
                        break
        promise[row] = min(to_others, to_depot) + tuning.DEPOT_WEIGHT * to_depot
