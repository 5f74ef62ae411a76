"""Annealing that removes strings of stops and inserts them anew (Christiaens and Vanden Berghe, 2020).

A small problem runs this as plain Python, on lists, and need not wait for a compiler. Any other runs it
compiled, on arrays. So it creates no list, and indexes a table as `table[i][j]`.
"""

import math
from typing import Any, NamedTuple

Table = Any
"""A list or an array, of numbers or of rows."""

LONGEST_STRING = 10
MOST_STRINGS = 3
BLINK = 0.02
"""The chance that an insertion overlooks a place."""
EXCHANGE = 0.2
"""The chance that a round offers other customers in place of those that it removed."""
MODULUS = 2**31 - 1


class Setting(NamedTuple):
    """The problem. A missing road, and each broken rule, costs `fault`: more than any plan."""

    costs: Table
    prizes: Table
    fault: float
    nearest: Table
    """For each node, the servable customers by their distance from it."""
    required: Table
    deliveries: Table
    pickups: Table
    capacity: int
    stock: int
    on_board: bool
    timed: bool
    legs: Table
    earliest: Table
    latest: Table
    fewest_served: int
    most_served: int
    fewest_routes: int


class Draft(NamedTuple):
    """Routes that may break any rule. A row of `stops` is the depot, `sizes[k]` customers and the depot."""

    stops: Table
    sizes: Table
    delivered: Table
    picked_up: Table
    route_of: Table
    """For each customer, its route, or UNSERVED, or WAITING to be inserted."""


UNSERVED = -1
WAITING = -2


class Scratch(NamedTuple):
    """The state of the random numbers, and the waiting customers with the keys that order them."""

    seed: Table
    waiting: Table
    keys: Table


def uniform(scratch: Scratch) -> float:
    """A random number between 0 and 1, by Lehmer's generator."""
    scratch.seed[0] = scratch.seed[0] * 48271 % MODULUS
    share: float = scratch.seed[0] / MODULUS
    return share


def below(scratch: Scratch, limit: int) -> int:
    return int(uniform(scratch) * limit)


def total(numbers: Table) -> int:
    result = 0
    for number in numbers:
        result += number
    return result


def copy_draft(source: Draft, target: Draft) -> None:
    for k in range(len(source.sizes)):
        for place in range(source.sizes[k] + 2):
            target.stops[k][place] = source.stops[k][place]
        target.sizes[k] = source.sizes[k]
        target.delivered[k] = source.delivered[k]
        target.picked_up[k] = source.picked_up[k]
    for i in range(len(source.route_of)):
        target.route_of[i] = source.route_of[i]


def put(setting: Setting, draft: Draft, k: int, place: int, customer: int) -> None:
    stops = draft.stops[k]
    for later in range(draft.sizes[k] + 1, place - 1, -1):
        stops[later + 1] = stops[later]
    stops[place] = customer
    draft.sizes[k] += 1
    draft.delivered[k] += setting.deliveries[customer]
    draft.picked_up[k] += setting.pickups[customer]
    draft.route_of[customer] = k


def take(setting: Setting, draft: Draft, k: int, place: int) -> None:
    stops = draft.stops[k]
    customer = stops[place]
    for later in range(place, draft.sizes[k] + 1):
        stops[later] = stops[later + 1]
    draft.sizes[k] -= 1
    draft.delivered[k] -= setting.deliveries[customer]
    draft.picked_up[k] -= setting.pickups[customer]
    draft.route_of[customer] = UNSERVED


def in_order(setting: Setting, draft: Draft, k: int) -> bool:
    """Whether a route keeps the rules that depend on its order: time, and the load on board."""
    stops = draft.stops[k]
    time = setting.earliest[0]
    load = draft.delivered[k]
    for place in range(1, draft.sizes[k] + 2):
        j = stops[place]
        if setting.timed:
            time = max(time + setting.legs[stops[place - 1]][j], setting.earliest[j])
        load += setting.pickups[j] - setting.deliveries[j]
        if time > setting.latest[j] or (setting.on_board and load > setting.capacity):
            return False
    return True


def overload(setting: Setting, delivered: int, picked_up: int) -> int:
    return max(max(delivered, picked_up) - setting.capacity, 0)


def missing_routes(setting: Setting, draft: Draft) -> int:
    """How many more routes the fleet demands; negative if there are some to spare."""
    missing = setting.fewest_routes
    for size in draft.sizes:
        if size:
            missing -= 1
    return missing


def cost_of(setting: Setting, draft: Draft) -> float:
    """The cost with all faults but overloads."""
    faults = max(setting.fewest_served - total(draft.sizes), 0) + max(missing_routes(setting, draft), 0)
    faults += max(total(draft.sizes) - setting.most_served, 0)
    cost = 0.0
    for k in range(len(draft.sizes)):
        if draft.sizes[k]:
            stops = draft.stops[k]
            for place in range(draft.sizes[k] + 1):
                cost += setting.costs[stops[place]][stops[place + 1]]
            if (setting.timed or setting.on_board) and not in_order(setting, draft, k):
                faults += 1
    for i in range(1, len(draft.route_of)):
        if draft.route_of[i] == UNSERVED:
            cost += setting.prizes[i]
            faults += 2 * setting.required[i]
    return cost + faults * setting.fault


def ruin(setting: Setting, draft: Draft, scratch: Scratch, centre: int, offer_again: bool) -> None:
    """Remove a few strings of stops near a customer. In some rounds the strings have holes."""
    strings = 1 + below(scratch, MOST_STRINGS)
    holes = 0.3 * below(scratch, 2)
    for customer in setting.nearest[centre]:
        k = draft.route_of[customer]
        if k < 0:
            continue
        stops = draft.stops[k]
        length = 1 + below(scratch, min(draft.sizes[k], LONGEST_STRING))
        first = 1
        while stops[first] != customer:
            first += 1
        first = min(max(first - below(scratch, length), 1), draft.sizes[k] - length + 1)
        for place in range(first + length - 1, first - 1, -1):
            removed = stops[place]
            if uniform(scratch) >= holes:
                take(setting, draft, k, place)
                draft.route_of[removed] = WAITING if offer_again else UNSERVED
        strings -= 1
        if strings == 0:
            return


def offer_unserved(setting: Setting, draft: Draft, centre: int, surplus: int) -> None:
    """Let the required wait, and the unserved near a customer: as many as a plan lacks, and a surplus."""
    lacking = setting.fewest_served
    for i in setting.nearest[centre]:
        if draft.route_of[i] == UNSERVED and setting.required[i]:
            draft.route_of[i] = WAITING
        if draft.route_of[i] != UNSERVED:
            lacking -= 1
    wanted = max(lacking, 0) + surplus
    for i in setting.nearest[centre]:
        if wanted and draft.route_of[i] == UNSERVED:
            draft.route_of[i] = WAITING
            wanted -= 1


def line_up(setting: Setting, draft: Draft, scratch: Scratch) -> int:
    """Sort the waiting customers at random, by load or by distance, the required first. Returns how many."""
    order = uniform(scratch)
    count = 0
    for i in range(1, len(draft.route_of)):
        if draft.route_of[i] != WAITING:
            continue
        draft.route_of[i] = UNSERVED
        key = uniform(scratch)
        if order < 0.3:
            key = 1 / (1 + key + setting.deliveries[i])
        elif order < 0.5:
            key = 1 / (1 + key + setting.costs[0][i])
        elif order < 0.6:
            key = 1 - 1 / (1 + key + setting.costs[0][i])
        key -= setting.required[i]
        place = count
        while place and scratch.keys[place - 1] > key:
            scratch.keys[place] = scratch.keys[place - 1]
            scratch.waiting[place] = scratch.waiting[place - 1]
            place -= 1
        scratch.keys[place] = key
        scratch.waiting[place] = i
        count += 1
    return count


def insert(setting: Setting, draft: Draft, scratch: Scratch, customer: int, weight: float) -> None:
    """Put a customer where it adds least, if it can be in order anywhere. Missing routes are opened first."""
    costs = setting.costs
    opening = missing_routes(setting, draft) > 0
    least = math.inf
    best_route = UNSERVED
    best_place = 0
    empty_tried = False
    for k in range(len(draft.sizes)):
        if draft.sizes[k] == 0 and empty_tried:
            continue
        delivered = draft.delivered[k] + setting.deliveries[customer]
        picked_up = draft.picked_up[k] + setting.pickups[customer]
        before = overload(setting, draft.delivered[k], draft.picked_up[k])
        toll = weight * (overload(setting, delivered, picked_up) - before)
        if draft.sizes[k] == 0:
            empty_tried = True
            toll = -setting.fault if opening else 0.0
        if toll >= least:
            continue
        stops = draft.stops[k]
        for place in range(1, draft.sizes[k] + 2):
            i = stops[place - 1]
            j = stops[place]
            added = toll + costs[i][customer] + costs[customer][j] - costs[i][j]
            if added >= least or uniform(scratch) < BLINK:
                continue
            if setting.timed or setting.on_board:
                put(setting, draft, k, place, customer)
                allowed = in_order(setting, draft, k)
                take(setting, draft, k, place)
                if not allowed:
                    continue
            least = added
            best_route = k
            best_place = place
    if best_route != UNSERVED:
        put(setting, draft, best_route, best_place, customer)


def drop_costliest(setting: Setting, draft: Draft, weight: float, least_saving: float) -> bool:
    """Leave out the customer whose absence saves most, if that is more than `least_saving`."""
    costs = setting.costs
    keeps_routes = missing_routes(setting, draft) >= 0
    best_route = UNSERVED
    best_place = 0
    for k in range(len(draft.sizes)):
        if draft.sizes[k] == 1 and keeps_routes:
            continue
        stops = draft.stops[k]
        before = overload(setting, draft.delivered[k], draft.picked_up[k])
        for place in range(1, draft.sizes[k] + 1):
            i = stops[place - 1]
            customer = stops[place]
            j = stops[place + 1]
            delivered = draft.delivered[k] - setting.deliveries[customer]
            picked_up = draft.picked_up[k] - setting.pickups[customer]
            saving = costs[i][customer] + costs[customer][j] - costs[i][j] - setting.prizes[customer]
            saving += weight * (before - overload(setting, delivered, picked_up))
            if saving > least_saving and not setting.required[customer]:
                least_saving = saving
                best_route = k
                best_place = place
    if best_route != UNSERVED:
        take(setting, draft, best_route, best_place)
    return best_route != UNSERVED


def recreate(setting: Setting, draft: Draft, scratch: Scratch, weight: float) -> None:
    """Insert the waiting customers. Then drop those who are too many, or not worth their prize."""
    for turn in range(line_up(setting, draft, scratch)):
        customer = scratch.waiting[turn]
        if total(draft.delivered) + setting.deliveries[customer] <= setting.stock:
            insert(setting, draft, scratch, customer, weight)
    for served in range(total(draft.sizes), setting.fewest_served, -1):
        if not drop_costliest(setting, draft, weight, -math.inf if served > setting.most_served else 0.0):
            return


def anneal(
    setting: Setting,
    current: Draft,
    draft: Draft,
    best: Draft,
    scratch: Scratch,
    rounds: int,
    heat: float,
    weight: float,
    best_cost: float,
) -> tuple[float, float]:
    """Take rounds at one heat from `current`, and copy each plan that beats `best_cost` to `best`.

    A unit of overload costs `weight`, which rises while the current draft is overloaded and falls while it
    is not. Returns the new weight and best cost.
    """
    customers = setting.nearest[0]
    current_cost = math.inf
    current_overload = 0
    for turn in range(rounds):
        copy_draft(current, draft)
        if turn:
            centre = customers[below(scratch, len(customers))]
            ruin(setting, draft, scratch, centre, uniform(scratch) >= EXCHANGE)
            if uniform(scratch) < 0.5:
                centre = customers[below(scratch, len(customers))]
            offer_unserved(setting, draft, centre, int(LONGEST_STRING * uniform(scratch) ** 2))
            recreate(setting, draft, scratch, weight)
        cost = cost_of(setting, draft)
        excess = 0
        for k in range(len(draft.sizes)):
            excess += overload(setting, draft.delivered[k], draft.picked_up[k])
        if excess == 0 and cost < best_cost:
            best_cost = cost
            copy_draft(draft, best)
        if cost + weight * (excess - current_overload) <= current_cost - heat * math.log(uniform(scratch)):
            current_cost = cost
            current_overload = excess
            copy_draft(draft, current)
        weight *= 1.01 if current_overload else 0.995
        weight = min(max(weight, 1 / (1 + setting.capacity)), 4 * setting.fault)
    return weight, best_cost
