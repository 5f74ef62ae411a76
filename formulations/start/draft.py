"""Routes in the making, and what they cost.

A small problem runs this as plain Python, on lists, and need not wait for a compiler. Any other runs it
compiled, on arrays. So it creates no list, and indexes a table as `table[i][j]`.
"""

from typing import Any, NamedTuple

Table = Any
"""A list or an array, of numbers or of rows."""

UNSERVED = -1
WAITING = -2


class Clocks(NamedTuple):
    """The timetables of all types. Those of type t are from `first[t]` up to `first[t + 1]`."""

    first: Table
    legs: Table
    earliest: Table
    latest: Table
    last_departure: Table
    longest_day: Table


class Setting(NamedTuple):
    """The problem. A road that a type lacks, and each broken rule, costs `fault`: more than any plan."""

    costs: Table
    """By type and arc. The arcs from the depot include the fixed cost."""
    prizes: Table
    fault: float
    nearest: Table
    """For each node, the servable customers by their distance from it."""
    required: Table
    amounts: Table
    """By node and load."""
    capacities: Table
    """By type and load."""
    stocks: Table
    worth: Table
    """For each load, what a unit of it counts in an overload."""
    pickups_of: Table
    """For each load that must fit together with pickups, the load that those are. Otherwise 0."""
    ordered: bool
    clocks: Clocks
    fewest_served: int
    most_served: int
    fewest_routes: int
    fewest_of_type: Table
    most_of_type: Table


class Draft(NamedTuple):
    """Routes that may break any rule. A row of `stops` is the depot, `sizes[k]` customers and the depot."""

    stops: Table
    sizes: Table
    types: Table
    loads: Table
    """By route and load."""
    in_use: Table
    """For each type, how many routes with a stop it has."""
    route_of: Table
    """For each customer, its route, or UNSERVED, or WAITING to be inserted."""


def total(numbers: Table) -> int:
    result = 0
    for number in numbers:
        result += number
    return result


def copy_numbers(source: Table, target: Table, count: int) -> None:
    for place in range(count):
        target[place] = source[place]


def copy_draft(source: Draft, target: Draft) -> None:
    for k in range(len(source.sizes)):
        if source.sizes[k] or target.sizes[k]:
            copy_numbers(source.stops[k], target.stops[k], source.sizes[k] + 2)
            copy_numbers(source.loads[k], target.loads[k], len(source.loads[k]))
            target.sizes[k] = source.sizes[k]
            target.types[k] = source.types[k]
    copy_numbers(source.in_use, target.in_use, len(source.in_use))
    copy_numbers(source.route_of, target.route_of, len(source.route_of))


def put(setting: Setting, draft: Draft, k: int, place: int, customer: int) -> None:
    stops = draft.stops[k]
    for later in range(draft.sizes[k] + 1, place - 1, -1):
        stops[later + 1] = stops[later]
    stops[place] = customer
    if draft.sizes[k] == 0:
        draft.in_use[draft.types[k]] += 1
    draft.sizes[k] += 1
    for load in range(len(setting.stocks)):
        draft.loads[k][load] += setting.amounts[customer][load]
    draft.route_of[customer] = k


def take(setting: Setting, draft: Draft, k: int, place: int) -> None:
    stops = draft.stops[k]
    customer = stops[place]
    for later in range(place, draft.sizes[k] + 1):
        stops[later] = stops[later + 1]
    draft.sizes[k] -= 1
    if draft.sizes[k] == 0:
        draft.in_use[draft.types[k]] -= 1
    for load in range(len(setting.stocks)):
        draft.loads[k][load] -= setting.amounts[customer][load]
    draft.route_of[customer] = UNSERVED


def change_type(draft: Draft, k: int, vehicle: int) -> None:
    if draft.sizes[k]:
        draft.in_use[draft.types[k]] -= 1
        draft.in_use[vehicle] += 1
    draft.types[k] = vehicle


def in_time(clocks: Clocks, clock: int, stops: Table, size: int) -> bool:
    """Whether a route keeps one timetable."""
    time = 0
    busy = 0
    leave_by = clocks.last_departure[clock]
    for place in range(1, size + 2):
        j = stops[place]
        leg = clocks.legs[clock][stops[place - 1]][j]
        time = max(time + leg, clocks.earliest[clock][j])
        if time > clocks.latest[clock][j]:
            return False
        busy += leg
        leave_by = min(leave_by, clocks.latest[clock][j] - busy)
    return bool(max(busy, time - leave_by) <= clocks.longest_day[clock])


def in_order(setting: Setting, draft: Draft, k: int, vehicle: int) -> bool:
    """Whether a route keeps a type's rules that depend on its order: time, distance and the load on board."""
    stops = draft.stops[k]
    for clock in range(setting.clocks.first[vehicle], setting.clocks.first[vehicle + 1]):
        if not in_time(setting.clocks, clock, stops, draft.sizes[k]):
            return False
    for load in range(len(setting.stocks)):
        pickups = setting.pickups_of[load]
        if pickups:
            on_board = draft.loads[k][load]
            for place in range(1, draft.sizes[k] + 1):
                on_board += setting.amounts[stops[place]][pickups] - setting.amounts[stops[place]][load]
                if on_board > setting.capacities[vehicle][load]:
                    return False
    return True


def overload(setting: Setting, draft: Draft, k: int, vehicle: int, customer: int, times: int) -> float:
    """The worst excess of a route over a type's capacities, as a share of the largest capacity.

    `times` is 1 to add the customer first, -1 to take it out, and 0 for the route as it is.
    """
    worst = 0.0
    for load in range(len(setting.stocks)):
        carried = draft.loads[k][load] + times * setting.amounts[customer][load]
        worst = max(worst, (carried - setting.capacities[vehicle][load]) * setting.worth[load])
    return worst


def within_stock(setting: Setting, draft: Draft, customer: int) -> bool:
    """Whether the stocks are enough for one more customer."""
    for load in range(len(setting.stocks)):
        delivered = setting.amounts[customer][load]
        for k in range(len(draft.sizes)):
            delivered += draft.loads[k][load]
        if delivered > setting.stocks[load]:
            return False
    return True


def missing_routes(setting: Setting, draft: Draft) -> int:
    """How many more routes the fleet demands."""
    missing = 0
    for vehicle in range(len(draft.in_use)):
        missing += max(setting.fewest_of_type[vehicle] - draft.in_use[vehicle], 0)
    return max(missing, setting.fewest_routes - total(draft.in_use))


def route_cost(setting: Setting, draft: Draft, k: int, vehicle: int) -> float:
    """What a route with stops costs a type, with all faults but an overload."""
    stops = draft.stops[k]
    costs = setting.costs[vehicle]
    cost = 0.0
    for place in range(draft.sizes[k] + 1):
        cost += costs[stops[place]][stops[place + 1]]
    if setting.ordered and not in_order(setting, draft, k, vehicle):
        cost += setting.fault
    return cost


def cost_of(setting: Setting, draft: Draft) -> float:
    """The cost with all faults but overloads."""
    served = total(draft.sizes)
    faults = max(setting.fewest_served - served, 0) + max(served - setting.most_served, 0)
    faults += missing_routes(setting, draft)
    cost = 0.0
    for k in range(len(draft.sizes)):
        if draft.sizes[k]:
            cost += route_cost(setting, draft, k, draft.types[k])
    for i in range(1, len(draft.route_of)):
        if draft.route_of[i] == UNSERVED:
            cost += setting.prizes[i]
            faults += 2 * setting.required[i]
    return cost + faults * setting.fault
