"""Checks and prices plans on an `instance_file.Instance`, with the standard library alone.

A plan is its routes, which leave out the depots, and for each the position of its vehicle's type.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

Route = Sequence[int]
Routes = Sequence[Route]

MOST_STATES = 200_000
"""The search for the cheapest types gives up when it has this many ways to use the counted ones."""


class TooManyChoices(Exception):
    """There are too many ways to give a plan its vehicles."""


def fault(instance: Any, routes: Routes, types: Sequence[int] | None = None) -> str | None:
    """The first rule that the plan breaks. Without `types`, any choice of them will do."""
    if found := _fault_of_choice(instance, routes):
        return found
    vehicles = instance.stated["types"]
    if types is None:
        types = cheapest_types(instance, routes)
    if types is None:
        return "cannot be driven by any choice of vehicles"
    if len(types) != len(routes) or not all(0 <= position < len(vehicles) for position in types):
        return "names a vehicle that the fleet lacks"
    driven = [(route, position) for route, position in zip(routes, types, strict=True) if route]
    in_use = [position for _, position in driven]
    if not _keeps_counts(vehicles, [in_use.count(k) for k in range(len(vehicles))]):
        return "has the wrong number of routes of a type"
    faults = (_fault_of_route(instance, route, vehicles[position]) for route, position in driven)
    return next(filter(None, faults), None)


def cost(instance: Any, routes: Routes, types: Sequence[int] | None = None) -> int:
    """Of a valid plan: what its routes cost, and the prizes of the unserved."""
    prizes = instance.stated.get("prizes", [0] * instance.n)
    total: int = sum(prizes) - sum(prizes[node] for route in routes for node in route)
    for route, vehicle in _with_vehicles(instance, routes, types):
        total += _route_cost(instance, route, vehicle)
    return total


def rated_legs(instance: Any, routes: Routes, types: Sequence[int] | None = None) -> int:
    """The legs of a valid plan, each counted as often as its vehicle's rate."""
    driven = _with_vehicles(instance, routes, types)
    return sum(len(_legs(route, vehicle)) * vehicle["rate"] for route, vehicle in driven)


def cheapest_types(instance: Any, routes: Routes) -> Sequence[int] | None:
    """The cheapest valid choice, or None if there is none. A lone type is the only choice, valid or not."""
    vehicles = instance.stated["types"]
    if len(vehicles) == 1:
        return [0] * len(routes)
    # By how many routes each type has so far: the least cost, and the types that give it.
    reached: dict[tuple[int, ...], tuple[int, tuple[int, ...]]] = {(0,) * len(vehicles): (0, ())}
    for route in routes:
        if not route:
            reached = {counts: (total, (*types, 0)) for counts, (total, types) in reached.items()}
            continue
        before = reached
        reached = {}
        for k, vehicle in enumerate(vehicles):
            if _fault_of_route(instance, route, vehicle):
                continue
            price = _route_cost(instance, route, vehicle)
            least, most = vehicle["routes"]
            counted = least > 0 or most < len(routes)  # else its count cannot matter, and more states merge
            for counts, (total, types) in before.items():
                after = (*counts[:k], counts[k] + 1, *counts[k + 1 :]) if counted else counts
                option = (total + price, (*types, k))
                if after[k] <= most:
                    reached[after] = min(option, reached.get(after, option))
        if len(reached) > MOST_STATES:
            raise TooManyChoices
    valid = [option for counts, option in reached.items() if _keeps_counts(vehicles, counts)]
    return min(valid)[1] if valid else None


def _with_vehicles(instance: Any, routes: Routes, types: Sequence[int] | None) -> list[tuple[Route, Any]]:
    """Each route of a valid plan that serves someone, with its type."""
    chosen = cheapest_types(instance, routes) if types is None else types
    vehicles = instance.stated["types"]
    return [
        (route, vehicles[position]) for route, position in zip(routes, chosen or (), strict=True) if route
    ]


def _keeps_counts(vehicles: list[Any], counts: Sequence[int]) -> bool:
    ranges = (vehicle["routes"] for vehicle in vehicles)
    return all(least <= count <= most for (least, most), count in zip(ranges, counts, strict=True))


def _fault_of_choice(instance: Any, routes: Routes) -> str | None:
    """A fault in who is served, or in the number of routes."""
    stated = instance.stated
    stops = [node for route in routes for node in route]
    most = stated["n0"] - stated["depots"]
    least = {"exact": most, "optional": 0}.get(stated.get("serve", "exact"), 1)
    if not all(stated["depots"] <= node < instance.n for node in stops):
        return "visits a node that is no customer"
    if len(set(stops)) < len(stops):
        return "serves a customer twice"
    if not stated["routes"][0] <= sum(map(bool, routes)) <= stated["routes"][1]:
        return "has the wrong number of routes"
    if not least <= len(stops) <= most:
        return "serves the wrong number of customers"
    if not set(stops).issuperset(stated.get("required", ())):
        return "leaves out a required customer"
    for load in stated["loads"]:
        if sum(load["deliveries"][node] for node in stops) > _limit(load["stock"]):
            return "delivers more than the stock"
    return None


def _fault_of_route(instance: Any, route: Route, vehicle: Any) -> str | None:
    stated = instance.stated
    if any(instance.distances.get(*leg) is None for leg in _legs(route, vehicle)):
        return "drives a missing road"
    if vehicle["allowed"] is not None and not set(route) <= set(vehicle["allowed"]):
        return "serves a customer with a vehicle that may not"
    if len(route) > _limit(vehicle["max_stops"]):
        return "has a route with too many stops"
    if _length(instance, route, vehicle) > _limit(vehicle["max_distance"]):
        return "has a route that is too long"
    for load, capacity in zip(stated["loads"], vehicle["capacities"], strict=True):
        changes = (load["pickups"][node] - load["deliveries"][node] for node in route)
        aboard = list(accumulate(changes, initial=sum(load["deliveries"][node] for node in route)))
        if max(aboard if "on_board" in stated else (aboard[0], aboard[-1])) > capacity:
            return "overloads a vehicle"
    return _fault_of_time(instance, route, vehicle) if "time" in stated else None


def _fault_of_time(instance: Any, route: Route, vehicle: Any) -> str | None:
    """Under a free departure it leaves as late as it can, which gives the shortest day."""
    time = instance.stated["time"]
    leaves = max(time["opens"][vehicle["start"]], vehicle["opens"])
    ended, slack = _drive(instance, route, vehicle, leaves)
    if slack < 0 or ended > _limit(vehicle["closes"]):
        return "misses a time window"
    if "free_departure" in instance.stated:
        leaves += int(min(slack, ended - leaves))
        ended, _ = _drive(instance, route, vehicle, leaves)
    return "overruns the shift" if ended - leaves > _limit(vehicle["shift"]) else None


def _drive(instance: Any, route: Route, vehicle: Any, leaves: int) -> tuple[int, float]:
    """When the route has ended, and how much later it could leave. That is -1 if it is late somewhere."""
    time = instance.stated["time"]
    factor = 10 ** (time["decimals"] - instance.durations.decimals)
    now = leaves
    waited = 0
    slack = _limit(time["closes"][vehicle["start"]]) - leaves
    for i, j in _legs(route, vehicle):
        now += instance.durations.get(i, j) * factor
        closes = _limit(time["closes"][j])
        slack = -1 if now > closes else min(slack, closes - now + waited)
        if j >= instance.stated["depots"]:
            waited += max(0, time["opens"][j] - now)
            now = max(now, time["opens"][j]) + time["service"][j]
    return now, slack


def _legs(route: Route, vehicle: Any) -> list[tuple[int, int]]:
    end = [] if vehicle["end"] is None else [vehicle["end"]]
    return list(pairwise([vehicle["start"], *route, *end]))


def _length(instance: Any, route: Route, vehicle: Any) -> int:
    return int(sum(instance.distances.get(*leg) for leg in _legs(route, vehicle)) * instance.last_place)


def _route_cost(instance: Any, route: Route, vehicle: Any) -> int:
    return int(vehicle["fixed"] + vehicle["rate"] * _length(instance, route, vehicle))


def _limit(figure: int | None) -> float:
    return math.inf if figure is None else figure
