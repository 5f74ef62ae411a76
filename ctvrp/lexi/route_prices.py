"""Step 2: prices from the LP over routes, by column generation."""

import numpy as np

from ctvrp.lexi.arrays import Flags, Paths, as_paths
from ctvrp.lexi.cutting import Cutter
from ctvrp.lexi.labels import cheap_routes, label, least_cost
from ctvrp.lexi.master import ROUTES, Master
from ctvrp.lexi.narrowing import Labelled, graph_for, most_labels
from ctvrp.lexi.proof import Step
from ctvrp.lexi.run import Case, Run


def price_routes(run: Run, case: Case) -> tuple[Master, Labelled] | None:
    """Raise the case's bound. None if the routes are too many to price."""
    assert case.remembers is not None
    n, routes = len(case.edges), case.fleets[0]
    graph, memory = graph_for(run, case, case.remembers, may_circle=True)
    master, cutter = run.master(case.fleets, ROUTES), Cutter(run, case)
    master.add_rows(case.rows)
    for columns in (case.columns, as_paths(run.incumbent.routes)):
        master.add_columns(on_edges(columns, case.edges))
    while True:
        master.solve()
        if len(master.columns) > 12 * n:
            master.drop_columns(master.reduced > max(1e-6, np.partition(master.reduced, 6 * n)[6 * n]))
        prices = run.prices(master)
        for exact in (False, True):
            labels = label(graph, prices.arcs, most_labels(run), exact=exact)
            if labels is None:
                return None
            columns = cheap_routes(labels, prices.arcs, case.edges, -master.tolerance(prices), 2 * n)
            if len(columns) > n // 4 and not exact:
                break
        else:
            least = least_cost(labels, prices.arcs, case.edges)
            bound = run.bound(prices, routes * least)
            case.branch.record(Step("paths", prices, memory), bound, passing=True)
            if run.closed(case.branch):
                return master, Labelled(prices, graph, memory, labels, least)
            lacking = -routes * least / 2.0**prices.shift
            if not len(columns) or lacking < 0.01 * min(run.dearest - master.value, 0.02 * master.value):
                if not cutter.tighten(master) and not (len(columns) and master.value > run.dearest):
                    return master, Labelled(prices, graph, memory, labels, least)
        master.add_columns(columns)


def on_edges(paths: Paths, edges: Flags) -> Paths:
    """The paths that use only these edges."""
    allowed = edges.copy()
    allowed[0, 0] = True
    return paths[allowed[0, paths[:, 0]] & allowed[paths[:, :-1], paths[:, 1:]].all(axis=1)]
