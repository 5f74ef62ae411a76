"""The routes of one vehicle type at given prices: the cheapest by labelling ng-routes, and all by listing."""

import numpy as np

from formulations.model.scope import Route, Scope
from formulations.model.vehicle import Vehicle
from formulations.routes import paths
from formulations.routes.kernels.extension import FORBIDDEN, Tariff
from formulations.routes.kernels.labelling import Labels
from formulations.routes.network import RouteTable
from formulations.routes.resources import network_of
from formulations.routes.tariffs import mirrored

ROUTES_PER_NODE = 3
"""How many new routes of one labelling may end at the same customer."""
FIRST_BACKWARD_LABELS = 1000
"""How many backward labels the first exact labelling makes."""


class Graph:
    """A type's network, with the arcs that are not yet eliminated."""

    def __init__(self, scope: Scope, vehicle: Vehicle, deadline: float) -> None:
        self.vehicle = vehicle.index
        self.has_fixed_cost = vehicle.fixed_cost > 0
        self.deadline = deadline
        self.network = network_of(scope, vehicle)
        self.usable = np.zeros((scope.nodes, scope.nodes), dtype=np.bool_)
        """The arcs that a plan may drive that beats the best one."""
        if scope.type_counts[vehicle.index][-1]:
            for arc in vehicle.arcs:
                self.usable[arc] = True
        self.backward_labels = FIRST_BACKWARD_LABELS
        """How many to make, so that the forward labelling needs about as many."""
        self.centre = np.zeros(self.usable.shape)
        """The centre of dual smoothing: the arcs' last reduced costs at which no route was negative."""

    def some_routes(self, tariff: Tariff, room: int, arcs: int, patience: int) -> dict[Route, int]:
        """Routes within `room` from a heuristic labelling, over the cheapest few `arcs` of each customer."""
        merits = tariff.arcs
        if self.has_fixed_cost:
            # The arc back to the depot carries the fixed cost. To rank the arcs, spread that over the clock.
            # Otherwise the heaviest stop, which has the greatest dual, always looks best.
            returning = int(np.min(tariff.arcs[:, 0], where=self.usable[:, 0], initial=FORBIDDEN // 4))
            per_tick = max(returning, 0) / max(int(self.network.latest[0]), 1)
            merits = merits + self.network.legs * per_tick
        kept = np.argsort(np.argsort(merits, axis=1), axis=1) < arcs
        kept[0] = True
        kept[:, 0] = True
        sparse = tariff._replace(arcs=np.where(kept, tariff.arcs, FORBIDDEN))
        labels = paths.label(self.network, sparse, self.deadline, patience=patience).labels
        return self._routes(sparse, labels, room)

    def cheapest_routes(self, tariff: Tariff, room: int) -> dict[Route, int]:
        """Routes within `room`, with their reduced costs. If there is any, the cheapest is among them."""
        return self._routes(tariff, self._label_both_ways(tariff, room), room)

    def list_routes(
        self, tariff: Tariff, elementary: Tariff, room: int, most_paths: int, final: bool
    ) -> RouteTable | None:
        """The routes within `room` at the `elementary` prices, which `tariff` relaxes. None if too many.

        `final` says that no later list will be for a higher target. The arcs that no route within the room
        drives are then eliminated.
        """
        beginnings = self._label_both_ways(tariff, room)
        backward = paths.label(self.network.mirror(), mirrored(tariff), self.deadline, beginnings, room)
        driven = backward.driven.T.copy()
        driven[0] = self.usable[0]
        if final:
            self.usable = driven
        elementary = elementary._replace(arcs=np.where(driven, elementary.arcs, FORBIDDEN))
        routes = paths.list_routes(self.network, elementary, beginnings, room, most_paths, self.deadline)
        if routes is not None:
            routes[:, 0] = self.vehicle
        return routes

    def _label_both_ways(self, tariff: Tariff, room: int) -> Labels:
        """Forward labels for every route within `room`. Backward labels prune their second halves."""
        backward = self.network.mirror()
        ends = paths.label(backward, mirrored(tariff), self.deadline, enough=self.backward_labels).labels
        labels = paths.label(self.network, tariff, self.deadline, ends, room).labels
        self.backward_labels = int(ends.counts.sum() + labels.counts.sum()) // 2
        return labels

    def _routes(self, tariff: Tariff, labels: Labels, room: int) -> dict[Route, int]:
        found = paths.cheapest_routes(self.network, tariff, labels, room, ROUTES_PER_NODE)
        return {Route(self.vehicle, stops): cost for stops, cost in found.items()}
