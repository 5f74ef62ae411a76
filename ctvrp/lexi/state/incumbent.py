"""The best plan so far: the paper's trial value VT."""

from itertools import pairwise

import numpy as np

from ctvrp.lexi.state.network import Network


class Incumbent:
    """Takes a plan from any part of the engine, after checking and costing it afresh.

    `cost` starts above the costliest conceivable plan, so that proving "nothing is cheaper" with no
    plan in hand proves infeasibility. All plan costs are multiples of `step`.
    """

    def __init__(self, network: Network, counts: range) -> None:
        self.step = int(np.gcd.reduce(network.distance, axis=None)) or 1
        self.cost = (network.serve + counts[-1]) * int(network.distance.max()) + self.step
        self.routes: list[list[int]] = []
        self._network = network
        self._counts = counts
        self._distance = network.distance.tolist()
        self._loads = (network.deliveries.tolist(), network.pickups.tolist())

    @property
    def cutoff(self) -> int:
        """The greatest cost of a plan that is still sought."""
        return self.cost - self.step

    def offer(self, routes: list[list[int]]) -> bool:
        """Keep the routes if they are a plan, and a cheaper one."""
        served = [node for route in routes for node in route]
        if len(served) != self._network.serve:
            return False
        cost = sum([self._distance[i][j] for route in routes for i, j in pairwise([0, *route, 0])])
        better = (
            cost < self.cost
            and len(routes) in self._counts
            and all(routes)
            and len(served) == len(set(served) - {0})
            and all(
                sum(load[node] for node in route) <= self._network.capacity
                for load in self._loads
                for route in routes
            )
        )
        if better:
            self.routes, self.cost = routes, cost
        return better
