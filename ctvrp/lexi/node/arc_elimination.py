"""From duals to labels, and from labels to fewer edges. Integers decide all that is discarded."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi.arrays import NEVER, Flags
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.pricing.graph import Layout, graph_of
from ctvrp.lexi.pricing.labeller import EXACT, FARTHEST
from ctvrp.lexi.pricing.resources import TURN, resources_of
from ctvrp.lexi.proof.branch import LabellingSetup, Tracking
from ctvrp.lexi.proof.duals import Duals


class Labelled(NamedTuple):
    """The duals and the setup of the last labelling. The labels themselves stay in `Context.labeller`.

    They last only until the next labelling. If it was exact, no route has a reduced cost below `least`.
    """

    duals: Duals
    setup: LabellingSetup
    layout: Layout
    least: int = 0

    @property
    def value(self) -> float:
        """The Lagrangian bound, before it is rounded up."""
        return self.duals.total(self.least) / self.duals.scale


def label(
    context: Context,
    node: ActiveNode,
    duals: Duals,
    work: float,
    keep: int = EXACT,
    edges: Flags | None = None,
    tracking: Tracking | None = None,
) -> Labelled:
    """Label the node's paths under these duals, or raise `TooManyLabels` after this much `work`.

    Pricing is heuristic if a bucket may `keep` only a few labels, or if only some `edges` are given.
    `tracking` overrides the resources that labels carry. If it leaves out one that limits the routes, the
    labels still give a bound, but enumeration cannot use them.
    """
    network = context.network
    limits = context.route_limits(node.fleets)
    if edges is None:
        edges = node.edges
    if tracking is None:
        tracking = context.tracking_for(limits, node.needs_load, may_circle=not duals.clipped)
    resources = resources_of(network, limits, tracking, context.labeller.balance)
    graph, layout = graph_of(network, resources, node.ng_sets, edges, duals, context.budget)
    ceiling = FARTHEST
    if duals.clipped:  # no arc is negative, so a path that has left the gap cannot come back into it
        ceiling = min(FARTHEST, context.room(duals, 0))
    context.labeller.label(graph, work, keep, ceiling)
    setup = LabellingSetup(node.ng_sets, tracking, middle=int(resources.vertices[0, TURN]))
    return Labelled(duals, setup, layout)


def cheapest_edges(node: ActiveNode, duals: Duals, degree: int) -> Flags:
    """The edges at the depot or in use, and the `degree` cheapest at each customer; all if that is 0."""
    edges = node.edges
    if not degree or np.count_nonzero(edges) < 1.5 * degree * len(edges):
        return edges
    costs = np.where(edges, duals.arcs, NEVER)
    cheap = costs < np.partition(costs, degree)[:, degree, None]
    if node.master.network.directed:
        cheap |= costs < np.partition(costs, degree, axis=0)[degree]
    else:
        cheap |= cheap.T
    cheap[0] = True
    cheap[:, 0] = True
    if len(node.master.amounts):
        cheap |= node.master.flows() > 0
    return np.asarray(edges & cheap)


def eliminate_arcs(context: Context, node: ActiveNode, labelled: Labelled, work: float) -> None:
    """After exact labelling, drop the edges that lie on no route of a better plan."""
    duals = labelled.duals
    usable = context.labeller.usable_edges(context.room(duals, labelled.least), work)
    bound = context.lower_bound(duals, labelled.least) if usable.any() else context.upper_bound
    node.branch.record("paths", bound, duals, labelled.setup)
    node.edges = node.edges & usable
