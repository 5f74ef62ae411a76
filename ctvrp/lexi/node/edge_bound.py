"""The edge bound: duals from the LP over edges, with cuts. It is quick, and often enough."""

from functools import reduce

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Flags, Routes, of_type
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.master.coefficients import EDGES, HEAD, TAIL
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.network.network import Network, unavoidable_cost
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.cutting import CutLoop
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.proof.duals import Duals, clip
from ctvrp.lexi.proof.rows import RANK_1


def bound_by_edges(context: Context, node: ActiveNode, effort: tuning.CutEffort) -> Duals:
    """Raise the node's bound, and drop the edges that no better plan can use. Its LP is then over edges.

    Returns the duals of that bound, under which no edge has a negative reduced cost.
    """
    old = node.master
    # The LP is also built anew if the incumbent has fallen far below the cost for which it was scaled.
    needed_ceiling = context.upper_bound - unavoidable_cost(context.network, old.fleets)
    if old.form != EDGES or old.ceiling > tuning.RESCALING * needed_ceiling:
        node.master = context.new_master(old.fleets, EDGES)
        node.master.add_rows(old.rows.take(np.flatnonzero(old.rows.kind != RANK_1)))
    try:
        exact = _cut_and_price(context, node, effort)
    except Stopped:  # the last duals still give a bound
        record_edge_bound(context, node, node.master.exact_duals(), passing=True)
        raise
    duals = record_edge_bound(context, node, exact, passing=False)
    if not context.is_closed(node.branch):
        node.edges = node.edges & (duals.arcs <= context.room(duals, 0))
    return duals


def prune_edge_lp(node: ActiveNode) -> None:
    """Keep of the LP only what the node's children are likely to need."""
    node.master.ban_other_edges(node.edges)
    node.master.prune(tuning.KEPT_EDGES * node.n, cuts=True)


def record_edge_bound(context: Context, node: ActiveNode, exact: Duals, passing: bool) -> Duals:
    """Record the bound that any duals give over edges. Returns them as `clip` leaves them.

    Pass `passing` if no edges will be dropped on the strength of these duals.
    """
    duals = clip(exact, node.edges, context.network.one_way)
    node.branch.record("edges", context.lower_bound(duals, 0), duals, passing=passing)
    return duals


def column_edges(network: Network, edges: Flags) -> Flags:
    """The edges of all types as an LP has them: each once, unless distances are one-way."""
    driven = edges.any(axis=0)
    return np.asarray(driven if network.one_way else np.triu(driven | driven.T))


def first_edges(network: Network, edges: Flags) -> Routes:
    """The columns that start an LP: all edges if they are few, else the short ones and the depot's."""
    n = len(edges)
    if np.count_nonzero(edges) > tuning.ALL_EDGES:
        near = np.zeros((n, n), np.bool_)
        near[np.arange(n)[:, None], network.nearest[:, : tuning.NEAREST_EDGES + 1]] = True
        near[0] = True
        edges = edges & (near | near.T)
    return _as_columns(edges)


def absent_edges(edges: Flags, master: Master) -> Flags:
    """Those of the edges that are not columns of the LP."""
    absent = edges.copy()
    absent[master.columns.paths[:, TAIL], master.columns.paths[:, HEAD]] = False
    return absent


def entering_edges(master: Master, absent: Flags, duals: Duals) -> Routes:
    """The absent edges of most negative reduced cost, a few for each node, however many tie."""
    most = tuning.ENTERING_EDGES * len(absent)
    reduced = reduce(np.minimum, duals.arcs)
    entering = absent & (reduced < -master.tolerance(duals))
    if np.count_nonzero(entering) > most:
        threshold = np.partition(reduced[entering], most)[most]
        tied = entering & (reduced == threshold)
        entering &= reduced < threshold
        entering |= _spread(tied, most + 1 - int(entering.sum()))
    return _as_columns(entering)


def _as_columns(edges: Flags) -> Routes:
    return of_type(np.argwhere(edges).astype(np.uint16, order="C"))


def _spread(edges: Flags, most: int) -> Flags:
    """At most this many of the edges, spread evenly over the nodes.

    It takes the edges (i, i + 1) for all i, then (i, i + 2), and so on.
    """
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


def _cut_and_price(context: Context, node: ActiveNode, effort: tuning.CutEffort) -> Duals:
    """Add cuts and absent edges until neither pays, or the node is closed. Returns the last duals."""
    master = node.master
    cuts = CutLoop(context, master, effort)
    edges = column_edges(context.network, node.edges)
    if not master.columns.size:
        master.add_columns(first_edges(context.network, edges))
    while True:
        master.solve()
        absent = absent_edges(edges, master)
        exact = None
        entering = master.columns.take(slice(0))
        if absent.any():
            exact = master.exact_duals()
            record_edge_bound(context, node, exact, passing=True)
            if context.is_closed(node.branch):
                return exact
            entering = entering_edges(master, absent, exact)
        changed = cuts.next_round()
        if not changed and not entering.size:
            return exact or master.exact_duals()
        master.add_columns(entering)
        context.support.recorder.note_round(node)
