"""A plan from the route LP, for loads so tight that the annealing finds none or a poor one."""

import numpy as np

from ctvrp.lexi.arrays import as_routes
from ctvrp.lexi.coefficients import ROUTES
from ctvrp.lexi.labels import cheap_routes, label
from ctvrp.lexi.narrowing import graph_for, most_labels
from ctvrp.lexi.network import load_kinds
from ctvrp.lexi.run import Case, Run

_ROUNDS_PER_ROUTE = 15


def dive(run: Run, case: Case) -> None:
    """Fix the route that the LP uses most, price again without its customers, and so on."""
    assert case.remembers is not None
    n, loads = len(case.edges), load_kinds(run.network)
    master = run.master(case.fleets, ROUTES)
    master.add_columns(case.columns)
    graph = graph_for(run, case, case.remembers, may_circle=True)[0]
    taken = np.zeros(n, np.bool_)
    for _ in range(case.fleets[0]):
        for round_ in range(_ROUNDS_PER_ROUTE + 1):
            master.solve()
            prices = run.prices(master)
            prices.arcs[:, taken] = 1 << 50
            labels = label(graph, prices.arcs, most_labels(run), ceiling=1 << 49, exact=False)
            if labels is None or round_ == _ROUNDS_PER_ROUTE:
                break
            columns = cheap_routes(labels, prices.arcs, case.edges, -master.tolerance(prices), n)
            if not len(columns):
                break
            master.add_columns(columns)
        if master.value > run.dearest or run.offer(master.flows()):
            return
        for column in np.argsort(-master.amounts, kind="stable")[:n].tolist():
            (route,) = as_routes(master.columns[column : column + 1])
            fits = all(load[route].sum() <= run.network.capacity for load in loads)
            if fits and len(set(route)) == len(route) and not taken[route].any():
                master.require(column)
                taken[route] = True
                break
