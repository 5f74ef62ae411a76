"""Whether one vehicle can drive a route. Every plan passes these tests before it becomes the incumbent."""

from itertools import pairwise

import numpy as np

from ctvrp.lexi.arrays import NEVER, Flags, Ints, Paths
from ctvrp.lexi.network.network import Network


def drivable(network: Network, route: list[int]) -> bool:
    """Whether one vehicle can serve these customers in this order."""
    stops = np.array([0, *route, 0])
    if len(route) > network.max_stops or not network.arcs[stops[:-1], stops[1:]].all():
        return False
    if network.lengths[stops[:-1], stops[1:]].sum() > network.max_distance:
        return False
    if any(overloaded(network, stops[None], kind)[0] for kind in range(len(network.loads))):
        return False
    return return_time(network, route) is not None and keeps_shift(network, route)


def route_cost(network: Network, route: list[int]) -> int:
    """What these customers cost in this order, with the fixed cost."""
    stops = np.array([0, *route, 0])
    return int(network.costs[stops[:-1], stops[1:]].sum()) + network.odd_cost


def overloaded(network: Network, paths: Ints | Paths, kind: int = 0) -> Flags:
    """Which of the routes, each a row that ends in the depot, break the load rule in this kind of load."""
    deliveries = network.loads[kind, 0][paths]
    pickups = network.loads[kind, 1][paths]
    gained = (pickups - deliveries).cumsum(axis=1)
    # Unless the load on board counts, a vehicle is weighed only as it leaves and as it returns.
    most_gained = gained.max(axis=1) if network.on_board else gained[:, -1]
    peak = deliveries.sum(axis=1) + np.maximum(0, most_gained)
    return np.asarray(peak > network.capacities[kind])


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


def keeps_shift(network: Network, route: list[int]) -> bool:
    """Whether a route that is on time fits the shift, if it leaves as late as its windows allow."""
    timing = network.timing
    if timing.shift == NEVER:
        return True
    departure = timing.horizon
    for i, j in reversed(list(pairwise([0, *route, 0]))):
        departure = min(departure - timing.duration[i, j] - timing.service[i], timing.closes[i])
    departure = min(departure, timing.last_departure)
    clock = departure
    for i, j in pairwise([0, *route, 0]):
        clock = max(clock + timing.service[i] + timing.duration[i, j], timing.opens[j])
    return bool(clock - departure <= timing.shift)
