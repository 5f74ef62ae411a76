"""A quick way to load the vehicles, which shows that a plan exists."""

import heapq
from collections.abc import Mapping


def pack(sizes: Mapping[int, int], vehicles: int) -> list[list[int]]:
    """The customers of each vehicle, if each customer, the largest first, goes to the emptiest."""
    loads = [(0, vehicle) for vehicle in range(min(vehicles, len(sizes)))]
    routes: list[list[int]] = [[] for _ in loads]
    for node in sorted(sizes, key=sizes.__getitem__, reverse=True):
        load, vehicle = loads[0]
        heapq.heapreplace(loads, (load + sizes[node], vehicle))
        routes[vehicle].append(node)
    return routes


def fullest(sizes: Mapping[int, int], vehicles: int) -> int:
    return max(sum(sizes[node] for node in route) for route in pack(sizes, vehicles))


def enough_vehicles(sizes: Mapping[int, int], capacity: int) -> int:
    """A small number of vehicles that carries the customers; one each if even that fails."""
    vehicles = -(-sum(sizes.values()) // max(capacity, 1))
    while vehicles < len(sizes) and fullest(sizes, vehicles) > capacity:
        vehicles += 1 + vehicles // 50
    return min(vehicles, len(sizes))
