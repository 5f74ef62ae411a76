"""The edge bound: duals from the LP over edges, with cuts. It is quick, and often enough."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Flags, Paths
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.master.coefficients import EDGES, HEAD, TAIL
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.network.network import unavoidable_cost
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.node.cutting import Cutter
from ctvrp.lexi.proof.duals import Duals, clip
from ctvrp.lexi.proof.rows import RANK_1


def bound_by_edges(run: Run, node: Node, effort: tuple[int, float, int]) -> Duals:
    """Raise the node's bound, and drop the edges that no better plan can use. Its LP is then over edges."""
    old = node.master
    seen = run.target - unavoidable_cost(run.network, old.fleets)
    if old.form != EDGES or old.ceiling > tuning.RESCALING * seen:
        node.master = run.master(old.fleets, EDGES)
        node.master.add_rows(old.rows.take(np.flatnonzero(old.rows.kind != RANK_1)))
    try:
        exact = _cut_and_price(run, node, effort)
    except Stopped:  # the last duals still give a bound
        record_edges(run, node, node.master.exact_duals(), passing=True)
        raise
    duals = record_edges(run, node, exact, passing=False)
    if not run.closed(node.branch):
        node.edges = node.edges & (duals.arcs <= run.room(duals, 0))
    return duals


def prune_edges(node: Node) -> None:
    """Keep of the LP only what its children are likely to need."""
    node.master.ban_other_edges(node.edges)
    node.master.prune(tuning.KEPT_EDGES * len(node.edges), slack=tuning.IDLE_SLACK)


def record_edges(run: Run, node: Node, exact: Duals, passing: bool) -> Duals:
    duals = clip(exact, node.edges, run.network.one_way)
    node.branch.record("edges", run.bound(duals, 0), duals, passing=passing)
    return duals


def column_edges(run: Run, node: Node) -> Flags:
    """The node's edges as an LP has them: each once, unless distances are one-way."""
    return node.edges if run.network.one_way else np.triu(node.edges | node.edges.T)


def first_edges(run: Run, edges: Flags) -> Paths:
    """The columns that start an LP: all edges if they are few, else the short ones and the depot's."""
    n = len(edges)
    if np.count_nonzero(edges) > tuning.ALL_EDGES:
        near = np.zeros((n, n), np.bool_)
        near[np.arange(n)[:, None], run.network.nearest[:, : tuning.NEAREST_EDGES + 1]] = True
        near[0] = True
        edges = edges & (near | near.T)
    return np.argwhere(edges).astype(np.uint16, order="C")


def absent_edges(edges: Flags, master: Master) -> Flags:
    absent = edges.copy()
    columns = master.columns
    absent[columns[:, TAIL], columns[:, HEAD]] = False
    return absent


def entering_edges(master: Master, absent: Flags, duals: Duals) -> Paths:
    """The absent edges of most negative reduced cost, a few for each node."""
    most = tuning.ENTERING_EDGES * len(absent)
    entering = absent & (duals.arcs < -master.tolerance(duals))
    if np.count_nonzero(entering) > most:
        threshold = np.partition(duals.arcs[entering], most)[most]
        tied = entering & (duals.arcs == threshold)
        entering &= duals.arcs < threshold
        entering |= _spread(tied, most + 1 - int(entering.sum()))
    return np.argwhere(entering).astype(np.uint16, order="C")


def _spread(edges: Flags, most: int) -> Flags:
    """At most this many of the edges. Those between near numbers come first, so all nodes get some."""
    n = len(edges)
    if np.count_nonzero(edges) <= most:
        return edges
    chosen = np.zeros_like(edges)
    for offset in range(1, n):
        heads = (np.arange(n) + offset) % n
        tails = np.flatnonzero(edges[np.arange(n), heads])[:most]
        chosen[tails, heads[tails]] = True
        most -= len(tails)
        if not most:
            break
    return chosen


def _cut_and_price(run: Run, node: Node, effort: tuple[int, float, int]) -> Duals:
    master = node.master
    cutter = Cutter(run, node.master, effort)
    edges = column_edges(run, node)
    if not len(master.columns):
        master.add_columns(first_edges(run, edges))
    while True:
        master.solve()
        absent = absent_edges(edges, master)
        exact = None
        entering = master.columns[:0]
        if absent.any():
            exact = master.exact_duals()
            record_edges(run, node, exact, passing=True)
            if run.closed(node.branch):
                return exact
            entering = entering_edges(master, absent, exact)
        if not cutter.tighten() and not len(entering):
            return exact or master.exact_duals()
        master.add_columns(entering)
