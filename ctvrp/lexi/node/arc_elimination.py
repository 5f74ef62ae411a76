"""From duals to labels, and from labels to fewer edges. Integers decide all that is discarded."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from ctvrp.lexi.arrays import NEVER, Flags, Ints, Routes, of_type
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.pricing.graph import graph_of
from ctvrp.lexi.pricing.labeller import EXACT, FARTHEST
from ctvrp.lexi.pricing.resources import TURN, resources_of
from ctvrp.lexi.proof.branch import LabellingSetup, Tracking
from ctvrp.lexi.proof.duals import Duals


class Labelled(NamedTuple):
    """The duals and the setup of the last labelling. The labels themselves stay in `Context.labellers`.

    They last only until the next labelling. If it was exact, no route has a reduced cost below `least`.
    """

    duals: Duals
    setup: LabellingSetup
    least: int = 0

    @property
    def value(self) -> float:
        """The Lagrangian bound, before it is rounded up."""
        return self.duals.total(self.least) / self.duals.scale

    def slack(self, cutoff: int) -> int:
        """How far above `least` a route's reduced cost can be, in a plan that costs at most `cutoff`."""
        return self.duals.slack(self.least, cutoff)


def label(
    context: Context,
    node: ActiveNode,
    duals: Duals,
    work: float,
    keep: int = EXACT,
    edges: Flags | None = None,
    tracking: list[Tracking] | None = None,
) -> Labelled:
    """Label each type's paths under these duals, or raise `TooManyLabels` after this much `work` on one.

    Pricing is heuristic if a bucket may `keep` only a few labels, or if only some `edges` are given.
    `tracking` overrides the resources that labels carry.
    """
    limits = context.route_limits(node.fleets)
    if edges is None:
        edges = node.edges
    if tracking is None:
        tracking = context.tracking_for(node.fleets, frozenset(node.needed), may_circle=not duals.clipped)
    ceiling = FARTHEST
    if duals.clipped:  # no arc is negative, so a path that has left the gap cannot come back into it
        ceiling = min(FARTHEST, context.room(duals, 0))
    middles = []
    for vehicle, network in enumerate(context.networks.by_type):
        labeller = context.labellers[vehicle]
        resources = resources_of(network, limits[vehicle], tracking[vehicle], labeller.balance)
        costs = duals.arcs[vehicle]
        graph, _ = graph_of(network, resources, node.ng_sets, edges[vehicle], costs, duals, context.budget)
        labeller.label(graph, work, keep, ceiling)
        middles.append(int(resources.vertices[0, TURN]))
    return Labelled(duals, LabellingSetup(node.ng_sets, tracking, middles))


def cheapest_routes(context: Context, below: int, most: int) -> tuple[Routes, int]:
    """After labelling: each type's cheapest routes that cost less than `below`, and the least cost of any.

    One type gives up to `most` routes. Several give up to twice that together.
    """
    each = 2 * most // (1 + len(context.labellers)) or 1
    priced = [labeller.routes(below, each) for labeller in context.labellers]
    by_type = (of_type(paths, vehicle) for vehicle, (paths, _) in enumerate(priced))
    return reduce(Routes.join, by_type), min(least for _, least in priced)


def cheapest_edges(node: ActiveNode, duals: Duals, degree: int) -> Flags:
    """By type: the edges at the depot or in use, and the `degree` cheapest at each customer; all if 0."""
    if not degree:
        return node.edges
    by_type = enumerate(duals.arcs)
    return np.stack([_cheapest_of_type(node, vehicle, costs, degree) for vehicle, costs in by_type])


def _cheapest_of_type(node: ActiveNode, vehicle: int, reduced: Ints, degree: int) -> Flags:
    edges: Flags = node.edges[vehicle]
    if np.count_nonzero(edges) < 1.5 * degree * len(edges):
        return edges
    costs = np.where(edges, reduced, NEVER)
    cheap = costs < np.partition(costs, degree)[:, degree, None]
    if node.master.networks.by_type[vehicle].directed:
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
    room = context.room(duals, labelled.least)
    usable = np.stack([labeller.usable_edges(room, work) for labeller in context.labellers])
    bound = context.lower_bound(duals, labelled.least) if usable.any() else context.upper_bound
    node.branch.record("paths", bound, duals, labelled.setup)
    node.edges = node.edges & usable
