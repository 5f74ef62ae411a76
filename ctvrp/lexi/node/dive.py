"""A plan from the route LP, for loads so tight that the primal heuristic finds none."""

from dataclasses import replace

import numpy as np

from ctvrp.lexi.arrays import as_routes
from ctvrp.lexi.network.feasibility import drivable
from ctvrp.lexi.node.column_generation import Pricer
from ctvrp.lexi.node.context import Node, Run


def dive(run: Run, node: Node) -> None:
    """Fix the route that the LP uses most, price again without its customers, and so on."""
    node = replace(node, branch=node.branch.sequel(), master=node.master.copy())
    master = node.master
    pricer = Pricer(run, node)
    free = np.ones(len(node.edges), np.bool_)
    while pricer.estimate() <= run.cutoff and not run.offer(master.flows()):
        for column in np.argsort(-master.amounts, kind="stable")[: len(free)].tolist():
            (route,) = as_routes(master.columns[column : column + 1])
            if drivable(run.network, route) and len(set(route)) == len(route) and free[route].all():
                master.require(column)
                free[route] = False
                node.edges = node.edges & np.outer(free, free)
                break
        else:
            return
