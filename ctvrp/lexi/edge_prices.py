"""Step 2, first form: prices from the LP over edges, with cuts. It is quick, and often enough."""

import numpy as np

from ctvrp.lexi.coefficients import EDGES
from ctvrp.lexi.cutting import Cutter
from ctvrp.lexi.master import Master
from ctvrp.lexi.prices import Prices, clip
from ctvrp.lexi.proof import Step
from ctvrp.lexi.run import Case, Run

_NEAREST = 7


def price_edges(run: Run, case: Case) -> tuple[Master, Prices]:
    """Raise the case's bound, and drop the edges that no better plan can use."""
    network, n = run.network, len(case.edges)
    master, cutter = run.master(case.fleets, EDGES), Cutter(run, case)
    absent = np.triu(case.edges)
    entering = np.zeros((n, n), np.bool_)
    entering[np.arange(n)[:, None], network.nearest[:, : _NEAREST + 1]] = entering[0] = True
    entering = absent & (entering | entering.T | (np.count_nonzero(absent) <= _NEAREST * n))
    master.add_rows(case.rows)
    while True:
        if entering.any():
            master.add_columns(np.argwhere(entering).astype(np.uint8, order="C"))
            absent &= ~entering
        master.solve()
        exact = run.prices(master)
        prices = clip(exact, case.edges)
        case.branch.record(Step("edges", prices), run.bound(prices, 0), passing=True)
        if run.closed(case.branch):
            break
        entering = absent & (exact.arcs < -master.tolerance(exact))
        if np.count_nonzero(entering) > 2 * n:
            entering &= exact.arcs <= np.partition(exact.arcs[entering], 2 * n)[2 * n]
        if not cutter.tighten(master) and not entering.any():
            break
    case.branch.record(Step("edges", prices), run.bound(prices, 0))
    case.edges = case.edges & (prices.arcs <= run.room(prices))
    return master, prices
