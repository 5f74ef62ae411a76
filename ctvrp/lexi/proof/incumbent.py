"""The best plan so far: the paper's trial value VT."""

import math

import numpy as np

from ctvrp.lexi.network.feasibility import drivable
from ctvrp.lexi.network.network import Network


class Incumbent:
    """Takes a plan from any part of the engine, after checking and costing it afresh.

    `counts` are the numbers of routes that a plan may have.
    """

    def __init__(self, network: Network, counts: range) -> None:
        self.network = network
        self.counts = counts
        self.routes: list[list[int]] = []
        self.step = _cost_step(network)
        """The cost of every plan is a multiple of this."""
        most_arcs = network.selection.most + counts[-1]
        self.cost = most_arcs * int(network.distance.max()) + network.selection.all_prizes + self.step
        """It starts above the cost of any conceivable plan. So a proof that nothing is cheaper, with no
        plan in hand, is a proof of infeasibility."""

    @property
    def cutoff(self) -> int:
        """The greatest cost of a plan that is still sought."""
        return self.cost - self.step

    def offer(self, routes: list[list[int]]) -> bool:
        """Keep the routes if they are a plan, and a cheaper one. Says whether they were kept."""
        served = [node for route in routes for node in route]
        selection = self.network.selection
        if not selection.least <= len(served) <= selection.most:
            return False
        forgone = selection.all_prizes - sum(selection.prizes[served].tolist())
        cost = self._length(routes) + forgone
        if cost >= self.cost or not self._is_feasible(routes, served):
            return False
        self.routes = routes
        self.cost = cost
        return True

    def offer_either_way(self, routes: list[list[int]]) -> bool:
        """The same, with each route in its better direction."""

        def faults(route: list[int]) -> tuple[bool, int]:
            return not drivable(self.network, route), self._length([route])

        if self.network.directed:
            routes = [min(route, route[::-1], key=faults) for route in routes]
        return self.offer(routes)

    def _is_feasible(self, routes: list[list[int]], served: list[int]) -> bool:
        selection = self.network.selection
        return bool(
            len(routes) in self.counts
            and all(routes)
            and len(served) == len(set(served) - {0})
            and selection.required[served].sum() == selection.required.sum()
            and self.network.deliveries[served].sum() <= selection.stock
            and all(drivable(self.network, route) for route in routes)
        )

    def _length(self, routes: list[list[int]]) -> int:
        tour = np.array([0, *(node for route in routes for node in (*route, 0))])
        return int(self.network.distance[tour[:-1], tour[1:]].sum())


def _cost_step(network: Network) -> int:
    """The greatest common divisor of all distances and prizes."""
    selection = network.selection
    step = math.gcd(*network.distance[0].tolist(), *selection.prizes.tolist(), selection.all_prizes)
    if step == 1:  # the depot's row mostly decides, which spares a pass over the whole matrix
        return 1
    return math.gcd(step, int(np.gcd.reduce(network.distance, axis=None))) or 1
