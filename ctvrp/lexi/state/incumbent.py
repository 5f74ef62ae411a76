"""The best plan so far: the paper's trial value VT."""

import math
from itertools import pairwise

import numpy as np

from ctvrp.lexi.state.arrays import Flags, Ints, Paths
from ctvrp.lexi.state.network import Network


class Incumbent:
    """Takes a plan from any part of the engine, after checking and costing it afresh.

    `cost` starts above the costliest conceivable plan, so that proving "nothing is cheaper" with no
    plan in hand proves infeasibility. All plan costs are multiples of `step`.
    """

    def __init__(self, network: Network, counts: range) -> None:
        choice = network.choice
        self.step = math.gcd(*network.distance[0].tolist(), *choice.prizes.tolist(), choice.all_prizes)
        if self.step != 1:
            self.step = math.gcd(self.step, int(np.gcd.reduce(network.distance, axis=None))) or 1
        self.cost = (choice.most + counts[-1]) * int(network.distance.max()) + choice.all_prizes + self.step
        self.routes: list[list[int]] = []
        self.network, self.counts = network, counts

    @property
    def cutoff(self) -> int:
        """The greatest cost of a plan that is still sought."""
        return self.cost - self.step

    def offer(self, routes: list[list[int]]) -> bool:
        """Keep the routes if they are a plan, and a cheaper one."""
        served = [node for route in routes for node in route]
        choice = self.network.choice
        if not choice.least <= len(served) <= choice.most:
            return False
        cost = self._length(routes) + choice.all_prizes - sum(choice.prizes[served].tolist())
        better = (
            cost < self.cost
            and len(routes) in self.counts
            and all(routes)
            and len(served) == len(set(served) - {0})
            and choice.required[served].sum() == choice.required.sum()
            and self.network.deliveries[served].sum() <= choice.stock
            and all(drivable(self.network, route) for route in routes)
        )
        if better:
            self.routes, self.cost = routes, cost
        return bool(better)

    def offer_either_way(self, routes: list[list[int]]) -> bool:
        """The same, with each route in its better direction."""

        def faults(route: list[int]) -> tuple[bool, int]:
            return not drivable(self.network, route), self._length([route])

        return self.offer([min(r, r[::-1], key=faults) for r in routes] if self.network.directed else routes)

    def _length(self, routes: list[list[int]]) -> int:
        tour = np.array([0, *(node for route in routes for node in (*route, 0))])
        return int(self.network.distance[tour[:-1], tour[1:]].sum())


def drivable(network: Network, route: list[int]) -> bool:
    """Whether one vehicle can serve these customers in this order."""
    stops = np.array([0, *route, 0])
    on_roads = network.arcs[stops[:-1], stops[1:]].all()
    return bool(
        on_roads and not overloaded(network, stops[None])[0] and return_time(network, route) is not None
    )


def overloaded(network: Network, paths: Ints | Paths) -> Flags:
    """Which of the routes, each a row that ends in the depot, break the load rule."""
    deliveries, pickups = network.deliveries[paths], network.pickups[paths]
    gained = (pickups - deliveries).cumsum(axis=1)
    peak = deliveries.sum(axis=1) + np.maximum(0, gained.max(axis=1) if network.on_board else gained[:, -1])
    return np.asarray(peak > network.capacity)


def return_time(network: Network, route: list[int]) -> int | None:
    """When the vehicle is back; None if it is late anywhere."""
    duration, service, opens, closes, _ = network.timing
    clock = 0
    for i, j in pairwise([0, *route, 0] if network.timed else ()):
        clock = max(clock + service[i] + duration[i, j], opens[j])
        if clock > closes[j]:
            return None
    return int(clock)
