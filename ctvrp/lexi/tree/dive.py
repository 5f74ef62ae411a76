"""A plan from the route LP, for loads so tight that the annealing finds none or a poor one."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import ROUTES
from ctvrp.lexi.pricing.labels import cheap_routes, label
from ctvrp.lexi.state.arrays import as_routes
from ctvrp.lexi.state.network import load_kinds
from ctvrp.lexi.tree.arc_elimination import graph_for, most_labels
from ctvrp.lexi.tree.run import Node, Run


def dive(run: Run, node: Node) -> None:
    """Fix the route that the LP uses most, price again without its customers, and so on."""
    assert node.remembers is not None
    n, loads = len(node.edges), load_kinds(run.network)
    master = run.master(node.fleets, ROUTES)
    master.add_columns(node.columns)
    graph = graph_for(run, node, node.remembers, may_circle=True)[0]
    taken = np.zeros(n, np.bool_)
    for _ in range(node.fleets[0]):
        for round_ in range(tuning.DIVE_ROUNDS + 1):
            master.solve()
            duals = run.exact_duals(master)
            duals.arcs[:, taken] = 1 << 50
            labels = label(graph, duals.arcs, most_labels(run), ceiling=1 << 49, exact=False)
            if labels is None or round_ == tuning.DIVE_ROUNDS:
                break
            columns = cheap_routes(labels, duals.arcs, node.edges, -master.tolerance(duals), n)
            if not len(columns):
                break
            master.add_columns(columns)
        if master.value > run.cutoff or run.offer(master.flows()):
            return
        for column in np.argsort(-master.amounts, kind="stable")[:n].tolist():
            (route,) = as_routes(master.columns[column : column + 1])
            fits = all(load[route].sum() <= run.network.capacity for load in loads)
            if fits and len(set(route)) == len(route) and not taken[route].any():
                master.require(column)
                taken[route] = True
                break
