"""The edge bound: duals from the LP over edges, with cuts. It is quick, and often enough."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import EDGES
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.state.budget import Stopped
from ctvrp.lexi.state.duals import Duals, clip
from ctvrp.lexi.state.proof import Step
from ctvrp.lexi.tree.cutting import Cutter
from ctvrp.lexi.tree.run import Node, Run


def bound_by_edges(run: Run, node: Node) -> tuple[Master, Duals]:
    """Raise the node's bound, and drop the edges that no better plan can use."""
    master = run.master(node.fleets, EDGES)
    master.add_rows(node.rows)
    try:
        _cut_and_price(run, node, master)
    except Stopped:  # the last duals still give a bound
        master.duals = master.duals.padded(master.rows.size)
        _record(run, node, run.exact_duals(master), passing=True)
        raise
    duals = _record(run, node, run.exact_duals(master), passing=False)
    node.edges = node.edges & (duals.arcs <= run.room(duals))
    return master, duals


def _record(run: Run, node: Node, exact: Duals, passing: bool) -> Duals:
    duals = clip(exact, node.edges)
    node.branch.record(Step("edges", duals), run.bound(duals, 0), passing)
    return duals


def _cut_and_price(run: Run, node: Node, master: Master) -> None:
    n, cutter = len(node.edges), Cutter(run, master)
    absent = node.edges & ~np.tri(n, dtype=np.bool_)
    entering = absent.copy()
    if np.count_nonzero(absent) > tuning.ALL_EDGES:
        near = np.zeros((n, n), np.bool_)
        near[np.arange(n)[:, None], run.network.nearest[:, : tuning.NEAREST_EDGES + 1]] = near[0] = True
        entering &= near | near.T
    pricing, count, most = False, int(np.count_nonzero(entering)), tuning.ENTERING_EDGES * n
    while True:
        if count:
            master.add_columns(np.argwhere(entering).astype(np.uint8, order="C"))
            absent &= ~entering
            pricing, count = bool(absent.any()), 0
        master.solve()
        if pricing:
            exact = run.exact_duals(master)
            _record(run, node, exact, passing=True)
            if run.closed(node.branch):
                return
            entering = absent & (exact.arcs < -master.tolerance(exact))
            if (count := int(np.count_nonzero(entering))) > most:
                entering &= exact.arcs <= np.partition(exact.arcs[entering], most)[most]
        if not cutter.tighten() and not count:
            return
