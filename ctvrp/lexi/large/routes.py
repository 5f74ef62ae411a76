"""A bound over routes long before column generation would end.

Any duals give a bound after one exact pricing. So routes are priced on a few edges, with neighbourhoods
that start small. Now and then the duals are lowered until no known route has a negative reduced cost,
and are priced exactly on all edges.
"""

from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats, Paths, as_paths, on_edges, stack
from ctvrp.lexi.large.ascent import Ascent, near_lengths
from ctvrp.lexi.master.coefficients import ROUTES
from ctvrp.lexi.network.feasibility import return_time
from ctvrp.lexi.node.arc_elimination import cheapest_edges, label
from ctvrp.lexi.node.column_generation import grow_ng_sets
from ctvrp.lexi.node.context import Run
from ctvrp.lexi.pricing.labeller import EXACT
from ctvrp.lexi.pricing.resources import one_resource
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.duals import Duals, FloatDuals


class RouteAscent(Ascent):
    """It raises `TooManyLabels` if the routes are too long or too varied."""

    def __init__(self, run: Run, root: Branch) -> None:
        super().__init__(run, root, ROUTES, _first_duals(run), tuning.ROUTE_PULL)
        self.node.relaxed = one_resource(run.network, run.limits(run.counts), _time_binds(run))
        self._known = np.zeros_like(self.node.edges)
        """The arcs of all routes so far."""
        self._start = run.budget.work
        self._bounding = 0.0
        """The work before it began; and that of its exact bounds."""
        self._pricings = 0
        self._add_met()

    def bound(self) -> None:
        """Lower a copy of the duals against ever more thorough pricing, until an exact one loses little."""
        run = self._run
        before = self._run.budget.work
        floats = self._lowered(self.node.master.duals, tuning.WIDE_LABELS, tuning.WIDE_EDGES)[0]
        for _ in range(tuning.EXACT_ATTEMPTS):
            for _ in range(tuning.LOWERINGS):
                floats, loss = self._lowered(floats, EXACT - 1, tuning.ROUGH_EDGES)
                if not loss:
                    break
            floats, loss = self._lowered(floats, EXACT, 0)
            if loss <= tuning.EXACT_LOSS * (run.target - self.node.branch.bound):
                break
        self._bounding += run.budget.work - before

    def _bound_if_due(self) -> None:
        allowed = tuning.EXACT_SHARE * (self._run.budget.work - self._start)
        if self._bounding <= allowed:
            self.bound()
            self._solve()

    def _price(self) -> None:
        """On many edges, coarsely, to learn of the long ones; and on the few, more finely each round."""
        duals = self.node.master.exact_duals()
        if self._pricings % tuning.PRICINGS_PER_ROUND == 0:
            self._routes(duals, min(1 + self.rounds // 2, tuning.WIDE_LABELS), tuning.WIDE_EDGES)
        self._routes(
            duals, min(tuning.ROUGH_LABELS * (1 + self.rounds), tuning.MOST_ROUGH_LABELS), tuning.ROUGH_EDGES
        )
        self._pricings += 1

    def _tighten(self) -> None:
        super()._tighten()
        grow_ng_sets(self.node, tuning.MOST_ROUGH_NEIGHBOURS)
        self._add_met()

    def _routes(self, duals: Duals, keep: int, degree: int) -> tuple[Paths, int]:
        """Price, with so many labels a bucket. Returns the new routes, and their least reduced cost."""
        run = self._run
        node = self.node
        edges = cheapest_edges(node, duals, degree) | self._known
        labelled = label(run, replace(node, edges=edges), duals, tuning.HOPELESS_ROUGH_PRICING, keep)
        paths, least = run.labeller.routes(0, len(edges))
        run.budget.work += tuning.PAIR_WORK * edges.size
        if keep == EXACT:
            node.branch.record("paths", run.bound(duals, least), duals, labelled.memory, passing=True)
        self._add(paths)
        return paths, least

    def _add_met(self) -> None:
        """The incumbent's routes, and the best others that the primal heuristic has met."""
        run = self._run
        edges = self.node.edges
        met = stack(as_paths(run.incumbent.routes), run.met_routes(len(edges)))
        self._add(met[on_edges(met, edges)])

    def _add(self, paths: Paths) -> None:
        self.node.master.add_columns(paths)
        self._known[paths[:, :-1], paths[:, 1:]] = True
        if not self._run.network.directed:
            self._known |= self._known.T
        self._known &= self.node.edges

    def _lowered(self, floats: FloatDuals, keep: int, degree: int) -> tuple[FloatDuals, float]:
        """Duals under which the routes of one pricing are not negative; and what those took from the bound.

        A route's customers make it good in equal parts.
        """
        duals = self.node.master.exact_duals(floats)
        paths, least = self._routes(duals, keep, degree)
        arcs = duals.arcs[paths[:, :-1], paths[:, 1:]] * (paths[:, :-1] > 0)
        reduced = (duals.arcs[0, paths[:, 0]] + arcs.sum(axis=1)) * (duals.factor / duals.scale)
        parts = np.zeros(len(floats.nodes))
        np.minimum.at(parts, paths, (reduced / np.count_nonzero(paths, axis=1))[:, None])
        nodes = floats.nodes + tuning.OVERSHOOT * parts / 2
        nodes[0] = floats.nodes[0]
        return floats._replace(nodes=nodes), (duals.total(0) - duals.total(least)) / duals.scale


def _time_binds(run: Run) -> bool:
    """Whether the incumbent's routes use more of their time than of their capacity. Waiting counts."""
    network = run.network
    routes = run.incumbent.routes
    if not network.timed or not routes:
        return network.timed
    load = np.maximum(network.deliveries, network.pickups)
    loads = sum(int(load[route].sum()) for route in routes) / max(1, network.capacity)
    return sum(return_time(network, route) or 0 for route in routes) > loads * network.timing.horizon


def _first_duals(run: Run) -> Floats:
    """A customer pays for its part of a full vehicle's way out and back, and for its nearest edges."""
    network = run.network
    served = [node for route in run.incumbent.routes for node in route]
    load = np.maximum(network.deliveries, network.pickups) / max(1, network.capacity)
    radial = (network.distance[0] + network.distance[:, 0]) * load
    near = near_lengths(run)
    left = tuning.FIRST_DUALS * run.target - radial[served].sum()
    return np.asarray((radial + near * min(max(left / (1 + near[served].sum()), 0), 1)) / 2)
