"""Whether one vehicle can drive a route. Every plan passes these tests before it becomes the incumbent."""

from itertools import pairwise

import numpy as np

from ctvrp.lexi.arrays import Flags, Ints, Paths
from ctvrp.lexi.network.network import Network


def drivable(network: Network, route: list[int]) -> bool:
    """Whether one vehicle can serve these customers in this order."""
    stops = np.array([0, *route, 0])
    if not network.arcs[stops[:-1], stops[1:]].all():
        return False
    if overloaded(network, stops[None])[0]:
        return False
    return return_time(network, route) is not None


def overloaded(network: Network, paths: Ints | Paths) -> Flags:
    """Which of the routes, each a row that ends in the depot, break the load rule."""
    deliveries = network.deliveries[paths]
    pickups = network.pickups[paths]
    gained = (pickups - deliveries).cumsum(axis=1)
    # Unless the load on board counts, a vehicle is weighed only as it leaves and as it returns.
    most_gained = gained.max(axis=1) if network.on_board else gained[:, -1]
    peak = deliveries.sum(axis=1) + np.maximum(0, most_gained)
    return np.asarray(peak > network.capacity)


def return_time(network: Network, route: list[int]) -> int | None:
    """When the vehicle is back; None if it is late anywhere, and 0 if the problem has no times."""
    if not network.timed:
        return 0
    timing = network.timing
    clock = 0
    for i, j in pairwise([0, *route, 0]):
        clock = max(clock + timing.service[i] + timing.duration[i, j], timing.opens[j])
        if clock > timing.closes[j]:
            return None
    return int(clock)
