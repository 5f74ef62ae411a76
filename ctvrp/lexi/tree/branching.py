"""Strong branching on how often a plan enters a set of customers. Any set gives a valid branching."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Flags, Floats
from ctvrp.lexi.master.coefficients import EDGES, LETTERS, ROUTES
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.proof import rows
from ctvrp.lexi.proof.branch import Branching
from ctvrp.lexi.proof.rows import OUTSIDE
from ctvrp.lexi.tree.candidates import candidate_sets, promise_of


def choose_branching(
    run: Run, node: Node, estimate: Callable[[Node], float] | None = None
) -> Branching | None:
    """Of the sets that the LP enters fractionally, the one that lifts both children most.

    This is strong branching in phases. Promise and past gains select the candidates, a few pivots rank
    them, and `estimate`, if given, judges the children of the best few.
    """
    master = node.master
    sets = candidate_sets(master)
    entries = master.entries(sets)
    share = np.abs(entries - np.rint(entries))
    sets = sets[share > 1e-3]
    entries = entries[share > 1e-3]
    share = share[share > 1e-3]
    if not len(sets):
        return None
    most, pivots = {
        EDGES: tuning.EDGE_BRANCHING,
        ROUTES: tuning.ROUTE_BRANCHING,
        LETTERS: tuning.POOL_BRANCHING,
    }[master.form]
    promise = promise_of(run.network, sets)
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
    low.depth = node.depth + 1
    high.depth = node.depth + 1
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
