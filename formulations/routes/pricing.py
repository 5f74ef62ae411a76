"""Column generation by labelling ng-routes, and the list of all routes that a good plan can hold."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress

import numpy as np

from formulations.lazy.findings import ArcBound
from formulations.model.scope import Scope
from formulations.routes import paths
from formulations.routes.cuts import Mix
from formulations.routes.kernels import FORBIDDEN, Labels, Tariff
from formulations.routes.master import MAX_COLUMNS, PENALTY, TOLERANCE, Master, Prices
from formulations.routes.network import Ints, Route, RouteTable, as_table, network_of
from formulations.solvers.relaxation import PRECISION

NEIGHBOURS = 6
"""A path at a customer first remembers its visits to this many of the nearest (Baldacci et al., 2011)."""
MAX_NEIGHBOURS = 24
HEURISTICS = ((0.2, 6, 2), (0.5, 6, 2), (1, 12, 10))
"""Quick labellings: the step from the centre to the duals, the arcs out of a customer, and the patience."""
ROUTES_PER_NODE = 3
"""How many new routes of one labelling may end at the same customer."""
FIRST_HALF = 1000
"""How many backward labels the first exact labelling makes."""


class Pricer:
    """Finds the routes with a low reduced cost, among the arcs that are still `usable`."""

    def __init__(self, scope: Scope, deadline: float) -> None:
        nodes = scope.problem.n
        self.deadline = deadline
        self.network = network_of(scope)
        self.usable = np.zeros((nodes, nodes), dtype=np.bool_)
        for arc in scope.arcs:
            self.usable[arc] = True
        one_way = np.where(self.usable, self.network.lengths, FORBIDDEN)
        self.apart = np.minimum(one_way, one_way.T)
        self.ng_sets = np.eye(nodes, dtype=np.bool_)
        nearest = 1 + np.argsort(self.apart[:, 1:], axis=1, kind="stable")[:, :NEIGHBOURS]
        np.put_along_axis(self.ng_sets, nearest, True, axis=1)
        self.half = FIRST_HALF
        """How many labels to make in one direction, so that the other needs about as many."""
        self.centre = np.zeros((nodes, nodes))
        """Reduced costs of the arcs at which no route was found to pay."""

    def start_from(self, arc_bound: ArcBound, target: int, scale: Fraction) -> None:
        """Drop the arcs that no plan of at most `target` drives, and centre on the others' reduced costs."""
        for arc, reduced in arc_bound.reduced.items():
            self.usable[arc] &= arc_bound.floor + reduced <= target * PRECISION
            self.centre[arc] = min(reduced * float(scale) / PRECISION, PENALTY)

    def tariff(self, prices: Prices) -> Tariff:
        arcs = np.where(self.usable, prices.arcs, FORBIDDEN)
        return paths.tariff_of(arcs, prices.penalties, self.ng_sets)

    def generate(self, master: Master) -> Prices:
        """Add routes to the relaxation until the heuristics find none that pays. That gives no bound."""
        while True:
            prices = master.solve(self.deadline)
            if not self._add_by_heuristic(master, self.tariff(prices)):
                return prices

    def bound(self, master: Master, target: int) -> Iterator[Prices]:
        """Add routes until more would close little of the gap to `target`. Gives the prices of each bound."""
        while True:
            prices = self.generate(master)
            tariff = self.tariff(prices)
            labels = self.label_both_ways(tariff, -TOLERANCE)
            found = paths.cheapest_routes(self.network, tariff, labels, -TOLERANCE, ROUTES_PER_NODE)
            prices = prices._replace(least=min(found.values(), default=-TOLERANCE))
            yield prices
            gap = min(target * prices.scale - prices.floor, Fraction(prices.floor, 50))
            near_enough = prices.bound > target or -prices.least * prices.most_routes < gap / 20
            if near_enough or not self._add(master, tariff, list(found)):
                return

    def _add_by_heuristic(self, master: Master, tariff: Tariff) -> bool:
        """Price at points ever nearer to the duals, from a centre (Ben-Ameur and Neto, 2007).

        The duals themselves swing widely, and the routes that they suggest are mostly of no lasting use.
        """
        for step, arcs, patience in HEURISTICS:
            between = self.centre + step * (np.where(self.usable, tariff.arcs, 0) - self.centre)
            costs = np.where(self.usable, between.astype(np.int64), FORBIDDEN)
            kept = np.argsort(np.argsort(costs, axis=1), axis=1) < arcs
            kept[0] = kept[:, 0] = True
            sparse = tariff._replace(arcs=np.where(kept, costs, FORBIDDEN))
            labels = paths.label(self.network, sparse, self.deadline, patience=patience).labels
            found = paths.cheapest_routes(self.network, sparse, labels, -TOLERANCE, ROUTES_PER_NODE)
            if self._add(master, tariff, list(found)):
                return True
            self.centre = between
        return False

    def _add(self, master: Master, tariff: Tariff, routes: Sequence[Route]) -> bool:
        costs = paths.reduced_costs(tariff, as_table(routes))
        if not master.add_routes(compress(routes, costs < 0)):
            return False
        if len(master.routes) > MAX_COLUMNS:
            costs = paths.reduced_costs(tariff, as_table(master.routes))
            master.drop_routes(costs > max(np.median(costs), TOLERANCE))
        return True

    def label_both_ways(self, tariff: Tariff, room: int) -> Labels:
        """Forward labels for every route within `room`. Backward labels prune their second halves."""
        backward = self.network.mirror()
        ends = paths.label(backward, paths.mirrored(tariff), self.deadline, enough=self.half).labels
        labels = paths.label(self.network, tariff, self.deadline, ends, room).labels
        self.half = int(ends.counts.sum() + labels.counts.sum()) // 2
        return labels

    def forbid_cycles(self, mix: Mix) -> bool:
        """Grow the ng-sets against the cycles of these routes, and say whether any grew."""
        before = self.ng_sets.sum()
        for route in mix:
            for place, i in enumerate(route):
                if i in route[place + 1 :]:
                    between = list(route[place + 1 : route.index(i, place + 1)])
                    if self.ng_sets[between].sum(axis=1).max() < MAX_NEIGHBOURS:
                        self.ng_sets[between, i] = True
        return bool(self.ng_sets.sum() > before)

    def drop_forbidden(self, master: Master, prices: Prices) -> None:
        """Take the routes out of the relaxation that labelling can no longer find."""
        master.drop_routes(paths.reduced_costs(self.tariff(prices), as_table(master.routes)) == FORBIDDEN)

    def list_routes(self, prices: Prices, target: int, most_paths: int, final: bool) -> RouteTable | None:
        """Routes among which is a best plan, if any costs at most `target`. None if they are too many.

        If no later target will be higher, `final` drops for good the arcs that none of them drives.
        """
        room = prices.room(target)
        tariff = self.tariff(prices)
        beginnings = self.label_both_ways(tariff, room)
        backward = paths.label(self.network.mirror(), paths.mirrored(tariff), self.deadline, beginnings, room)
        driven = backward.driven.T.copy()
        driven[0] = self.usable[0]
        arcs: Ints = np.where(driven, prices.arcs, FORBIDDEN)
        if final:
            self.usable = driven
        elementary = paths.tariff_of(arcs, prices.penalties)
        return paths.list_routes(self.network, elementary, beginnings, room, most_paths, self.deadline)


def load_kernels(scope: Scope) -> None:
    """Load or compile each kernel, by listing and pricing the routes of a tiny problem."""
    pricer = Pricer(scope, math.inf)
    prices = Prices(pricer.network.lengths, {}, floor=0, scale=Fraction(1), most_routes=1, least=0)
    pricer.list_routes(prices, target=0, most_paths=100, final=False)
    paths.reduced_costs(pricer.tariff(prices), as_table([(1,)]))
