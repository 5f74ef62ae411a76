"""The edge bound: duals from the LP over edges, with cuts. It is quick, and often enough."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import EDGES, HEAD, TAIL
from ctvrp.lexi.state.budget import Stopped
from ctvrp.lexi.state.duals import Duals, clip
from ctvrp.lexi.state.network import unavoidable
from ctvrp.lexi.state.rows import RANK_1
from ctvrp.lexi.tree.cutting import Cutter
from ctvrp.lexi.tree.run import Node, Run


def bound_by_edges(run: Run, node: Node, effort: tuple[int, float, int]) -> Duals:
    """Raise the node's bound, and drop the edges that no better plan can use. Its LP is then over edges."""
    old = node.master
    seen = run.target - unavoidable(run.network, old.fleets)
    if old.form != EDGES or old.ceiling > tuning.RESCALING * seen:
        node.master = run.master(old.fleets, EDGES)
        node.master.add_rows(old.rows.take(np.flatnonzero(old.rows.kind != RANK_1)))
    try:
        exact = _cut_and_price(run, node, effort)
    except Stopped:  # the last duals still give a bound
        _record(run, node, node.master.exact_duals(), passing=True)
        raise
    duals = _record(run, node, exact, passing=False)
    if not run.closed(node.branch):
        node.edges = node.edges & (duals.arcs <= run.room(duals, 0))
    return duals


def prune_edges(node: Node) -> None:
    """Keep of the LP only what its children are likely to need."""
    node.master.ban_edges(node.edges)
    node.master.prune(tuning.KEPT_EDGES * len(node.edges), slack=tuning.IDLE_SLACK)


def _record(run: Run, node: Node, exact: Duals, passing: bool) -> Duals:
    duals = clip(exact, node.edges, run.network.one_way)
    node.branch.record("edges", run.bound(duals, 0), duals, passing=passing)
    return duals


def _cut_and_price(run: Run, node: Node, effort: tuple[int, float, int]) -> Duals:
    n, master = len(node.edges), node.master
    cutter, most = Cutter(run, master, effort), tuning.ENTERING_EDGES * n
    edges = node.edges if run.network.one_way else np.triu(node.edges | node.edges.T)
    if not len(master.columns):
        first = edges
        if np.count_nonzero(edges) > tuning.ALL_EDGES:
            near = np.zeros((n, n), np.bool_)
            near[np.arange(n)[:, None], run.network.nearest[:, : tuning.NEAREST_EDGES + 1]] = near[0] = True
            first = edges & (near | near.T)
        master.add_columns(np.argwhere(first).astype(np.uint16, order="C"))
    while True:
        master.solve()
        absent = edges.copy()
        absent[master.columns[:, TAIL], master.columns[:, HEAD]] = False
        exact, count = None, 0
        if absent.any():
            exact = master.exact_duals()
            _record(run, node, exact, passing=True)
            if run.closed(node.branch):
                return exact
            absent &= exact.arcs < -master.tolerance(exact)
            if (count := int(np.count_nonzero(absent))) > most:
                absent &= exact.arcs <= np.partition(exact.arcs[absent], most)[most]
        if not cutter.tighten() and not count:
            return exact or master.exact_duals()
        if count:
            master.add_columns(np.argwhere(absent).astype(np.uint16, order="C"))
