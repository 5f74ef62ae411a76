"""Column generation over all types, and the list of all routes that a good plan can hold."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress

import numpy as np

from formulations.lazy.findings import ArcBound
from formulations.model.scope import Route, Scope
from formulations.routes.cuts import FleetLimit, Mix
from formulations.routes.graph import Graph
from formulations.routes.kernels.extension import FORBIDDEN, Tariff
from formulations.routes.master import MAX_COLUMNS, PENALTY, TOLERANCE, Master, Prices
from formulations.routes.network import RouteTable
from formulations.routes.tables import as_table, joined
from formulations.routes.tariffs import reduced_costs, tariffs_of
from formulations.solvers.relaxation import PRECISION

NEIGHBOURS = 6
"""A path at a customer first remembers its visits to this many of the nearest (Baldacci et al., 2011)."""
MAX_NEIGHBOURS = 24
HEURISTICS = ((0.2, 6, 2), (0.5, 6, 2), (1, 12, 10))
"""Quick labellings: the step from the centre to the duals, the arcs out of a customer, and the patience."""


class Pricer:
    """Finds the routes with a low reduced cost, in the graph of each type."""

    def __init__(self, scope: Scope, deadline: float) -> None:
        self.deadline = deadline
        self.graphs = [Graph(scope, vehicle, deadline) for vehicle in scope.vehicles]
        one_way = np.min([np.where(each.usable, each.network.lengths, FORBIDDEN) for each in self.graphs], 0)
        self.apart = np.minimum(one_way, one_way.T)
        """The shortest usable road between two nodes, in either direction and for any type."""
        self.ng_sets = np.eye(scope.nodes, dtype=np.bool_)
        nearest = 1 + np.argsort(self.apart[:, 1:], axis=1, kind="stable")[:, :NEIGHBOURS]
        np.put_along_axis(self.ng_sets, nearest, True, axis=1)

    def start_from(self, arc_bound: ArcBound, target: int, scale: Fraction) -> None:
        """Drop the arcs that no plan of at most `target` drives, and centre on the others' reduced costs."""
        (graph,) = self.graphs
        for arc, reduced in arc_bound.reduced.items():
            graph.usable[arc] &= arc_bound.floor + reduced <= target * PRECISION
            graph.centre[arc] = min(reduced * float(scale) / PRECISION, PENALTY)

    def drop_types(self, limit: FleetLimit) -> None:
        """Drop the types of which one route would pass a limit."""
        for graph, weight in zip(self.graphs, limit.weights, strict=True):
            if min(limit.weights) >= 0 and weight > limit.limit:
                graph.usable[:] = False

    def tariffs(self, prices: Prices) -> list[Tariff]:
        arcs = np.where([graph.usable for graph in self.graphs], prices.arcs, FORBIDDEN)
        return tariffs_of(arcs, prices.penalties, self.ng_sets)

    def generate(self, master: Master) -> Prices:
        """Add routes to the relaxation until the heuristics find none that pays. That gives no bound."""
        while True:
            prices = master.solve(self.deadline)
            if not self._add_by_heuristic(master, self.tariffs(prices)):
                return prices

    def bound(self, master: Master, target: int) -> Iterator[Prices]:
        """Add routes until more would close little of the gap to `target`. Gives the prices of each bound."""
        while True:
            prices = self.generate(master)
            tariffs = self.tariffs(prices)
            gap = min(target * prices.scale - prices.floor, Fraction(prices.floor, 50))
            negligible = gap / (20 * prices.most_routes)
            found = self._label_or_add(master, tariffs, negligible)
            if found is None:
                continue
            prices = prices._replace(least=min(found.values(), default=-TOLERANCE))
            yield prices
            near_enough = prices.bound > target or -prices.least < negligible
            if near_enough or not self._add(master, tariffs, list(found)):
                return

    def _label_or_add(
        self, master: Master, tariffs: list[Tariff], negligible: Fraction
    ) -> dict[Route, int] | None:
        """Label each type exactly, the quickest first, and return its cheapest routes and reduced costs.

        If some types give routes that save more than is `negligible`, add those to the relaxation instead,
        and return None. So the types that are slow to label wait until the others have no more to add.
        """
        found: dict[Route, int] = {}
        for graph in sorted(self.graphs, key=lambda graph: graph.backward_labels):
            saving = -min(found.values(), default=-TOLERANCE)
            if saving >= negligible and self._add(master, tariffs, list(found)):
                return None
            found |= graph.cheapest_routes(tariffs[graph.vehicle], -TOLERANCE)
        return found

    def _add_by_heuristic(self, master: Master, tariffs: list[Tariff]) -> bool:
        """Price at points ever nearer to the duals, from a centre (Ben-Ameur and Neto, 2007).

        The duals themselves swing widely, and the routes that they suggest are mostly of no lasting use.
        """
        for step, arcs, patience in HEURISTICS:
            found: list[Route] = []
            points = []
            for graph, tariff in zip(self.graphs, tariffs, strict=True):
                between = graph.centre + step * (np.where(graph.usable, tariff.arcs, 0) - graph.centre)
                costs = np.where(graph.usable, between.astype(np.int64), FORBIDDEN)
                found += graph.some_routes(tariff._replace(arcs=costs), -TOLERANCE, arcs, patience)
                points.append(between)
            if self._add(master, tariffs, found):
                return True
            for graph, between in zip(self.graphs, points, strict=True):
                graph.centre = between
        return False

    def _add(self, master: Master, tariffs: list[Tariff], routes: Sequence[Route]) -> bool:
        """Add those with a negative reduced cost, and say whether any was new. Drop the worst of too many."""
        costs = reduced_costs(tariffs, as_table(routes))
        if not master.add_routes(compress(routes, costs < 0)):
            return False
        if len(master.routes) > MAX_COLUMNS:
            costs = reduced_costs(tariffs, as_table(master.routes))
            master.drop_routes(costs > max(np.median(costs), TOLERANCE))
        return True

    def forbid_cycles(self, mix: Mix) -> bool:
        """Grow the ng-sets against the cycles of these routes, and say whether any grew."""
        before = self.ng_sets.sum()
        for _, stops in mix:
            for place, i in enumerate(stops):
                if i in stops[place + 1 :]:
                    between = list(stops[place + 1 : stops.index(i, place + 1)])
                    if self.ng_sets[between].sum(axis=1).max() < MAX_NEIGHBOURS:
                        self.ng_sets[between, i] = True
        return bool(self.ng_sets.sum() > before)

    def drop_forbidden(self, master: Master, prices: Prices) -> None:
        """Take the routes out of the relaxation that labelling can no longer find."""
        master.drop_routes(reduced_costs(self.tariffs(prices), as_table(master.routes)) == FORBIDDEN)

    def list_routes(self, prices: Prices, target: int, most_paths: int, final: bool) -> RouteTable | None:
        """Routes among which is a best plan, if any costs at most `target`. None if they are too many.

        If no later target will be higher, `final` drops for good the arcs that none of them drives.
        """
        room = prices.room(target)
        elementary = tariffs_of(prices.arcs, prices.penalties)
        lists = []
        for graph, tariff, in_full in zip(self.graphs, self.tariffs(prices), elementary, strict=True):
            routes = graph.list_routes(tariff, in_full, room, most_paths, final)
            if routes is None:
                return None
            lists.append(routes)
        return joined(lists)


def load_kernels(scope: Scope) -> None:
    """Load or compile each kernel, by listing and pricing the routes of a tiny problem."""
    pricer = Pricer(scope, math.inf)
    arcs = np.zeros((1, scope.nodes, scope.nodes), dtype=np.int64)
    prices = Prices(arcs, {}, floor=0, scale=Fraction(1), most_routes=1, least=0)
    pricer.list_routes(prices, target=0, most_paths=100, final=False)
    tariffs = pricer.tariffs(prices)
    reduced_costs(tariffs, as_table(list(pricer.graphs[0].cheapest_routes(tariffs[0], room=0))))
