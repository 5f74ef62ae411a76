"""Step 2, first form: prices from the LP over edges, with cuts. It is quick, and often enough."""

import numpy as np

from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.coefficients import EDGES
from ctvrp.lexi.cutting import Cutter
from ctvrp.lexi.master import Master
from ctvrp.lexi.prices import Prices, clip
from ctvrp.lexi.proof import Step
from ctvrp.lexi.run import Case, Run

_NEAREST = 7
_ALL_EDGES = 300
"""An LP takes up to this many edges at once. Of more it takes the short ones, and prices the rest."""


def price_edges(run: Run, case: Case) -> tuple[Master, Prices]:
    """Raise the case's bound, and drop the edges that no better plan can use."""
    master = run.master(case.fleets, EDGES)
    master.add_rows(case.rows)
    try:
        _cut_and_price(run, case, master)
    except Stopped:  # the last duals still give a bound
        master.duals = master.duals.padded(master.rows.size)
        _record(run, case, run.prices(master), passing=True)
        raise
    prices = _record(run, case, run.prices(master), passing=False)
    case.edges = case.edges & (prices.arcs <= run.room(prices))
    return master, prices


def _record(run: Run, case: Case, exact: Prices, passing: bool) -> Prices:
    prices = clip(exact, case.edges)
    case.branch.record(Step("edges", prices), run.bound(prices, 0), passing)
    return prices


def _cut_and_price(run: Run, case: Case, master: Master) -> None:
    n, cutter = len(case.edges), Cutter(run, master)
    absent = case.edges & ~np.tri(n, dtype=np.bool_)
    entering = absent.copy()
    if np.count_nonzero(absent) > _ALL_EDGES:
        near = np.zeros((n, n), np.bool_)
        near[np.arange(n)[:, None], run.network.nearest[:, : _NEAREST + 1]] = near[0] = True
        entering &= near | near.T
    pricing, count = False, int(np.count_nonzero(entering))
    while True:
        if count:
            master.add_columns(np.argwhere(entering).astype(np.uint8, order="C"))
            absent &= ~entering
            pricing, count = bool(absent.any()), 0
        master.solve()
        if pricing:
            exact = run.prices(master)
            _record(run, case, exact, passing=True)
            if run.closed(case.branch):
                return
            entering = absent & (exact.arcs < -master.tolerance(exact))
            if (count := int(np.count_nonzero(entering))) > 2 * n:
                entering &= exact.arcs <= np.partition(exact.arcs[entering], 2 * n)[2 * n]
        if not cutter.tighten() and not count:
            return
