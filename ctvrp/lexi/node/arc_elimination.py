"""From duals to labels, and from labels to fewer edges. Integers decide all that is discarded."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi.arrays import NEVER, Flags
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.pricing.graph import Layout, graph_of
from ctvrp.lexi.pricing.labeller import EXACT, FARTHEST
from ctvrp.lexi.pricing.resources import TURN, resources_of
from ctvrp.lexi.proof.branch import LabellingSetup
from ctvrp.lexi.proof.duals import Duals


class Labelled(NamedTuple):
    """What the run's current labels stand for. If they are exact, no route costs less than `least`."""

    duals: Duals
    memory: LabellingSetup
    layout: Layout
    least: int = 0

    @property
    def value(self) -> float:
        """The bound before it is rounded up."""
        return self.duals.total(self.least) / self.duals.scale


def label(run: Run, node: Node, duals: Duals, work: float, keep: int = EXACT, degree: int = 0) -> Labelled:
    """Under the edge LP's duals no arc is negative, so a path is dropped once it leaves the gap."""
    limits = run.limits(node.fleets)
    tracking = node.relaxed or run.tracking(limits, node.loaded, may_circle=not duals.clipped)
    resources = resources_of(run.network, limits, tracking, run.labeller.balance)
    memory = LabellingSetup(node.ng_sets, tracking, int(resources.vertices[0, TURN]))
    graph, layout = graph_of(
        run.network, resources, node.ng_sets, cheapest_edges(node, duals, degree), duals, run.budget
    )
    run.labeller.label(graph, work, keep, min(FARTHEST, run.room(duals, 0)) if duals.clipped else FARTHEST)
    return Labelled(duals, memory, layout)


def cheapest_edges(node: Node, duals: Duals, degree: int) -> Flags:
    """Those at the depot or in use, and the `degree` cheapest at each customer; all if that is 0."""
    edges = node.edges
    if not degree or np.count_nonzero(edges) < 1.5 * degree * len(edges):
        return edges
    costs = np.where(edges, duals.arcs, NEVER)
    cheap = costs < np.partition(costs, degree)[:, degree, None]
    cheap |= costs < np.partition(costs, degree, axis=0)[degree] if node.master.network.directed else cheap.T
    cheap[0] = True
    cheap[:, 0] = True
    if len(node.master.amounts):
        cheap |= node.master.flows() > 0
    return np.asarray(edges & cheap)


def eliminate_arcs(run: Run, node: Node, labelled: Labelled, work: float) -> None:
    """Drop the edges that lie on no route of a better plan."""
    duals, memory, _, least = labelled
    usable = run.labeller.usable_edges(run.room(duals, least), work)
    node.branch.record("paths", run.bound(duals, least) if usable.any() else run.target, duals, memory)
    node.edges = node.edges & usable
