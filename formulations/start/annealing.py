"""Annealing that removes strings of stops and inserts them anew (Christiaens and Vanden Berghe, 2020).

Like `formulations.start.draft`, this runs as plain Python, or compiled by `formulations.start.compiled`.
"""

import math
from typing import NamedTuple

from formulations.start.draft import (
    UNSERVED,
    WAITING,
    Draft,
    Setting,
    Table,
    change_type,
    copy_draft,
    cost_of,
    in_order,
    overload,
    put,
    route_cost,
    take,
    total,
    within_stock,
)

LONGEST_STRING = 10
MOST_STRINGS = 3
BLINK = 0.02
"""The chance that an insertion overlooks a place."""
EXCHANGE = 0.2
"""The chance that a round offers other customers in place of those that it removed."""
NEW_TYPE = 0.3
"""Where there are several types, the chance that a round forces another one on a route."""
LEAST_WEIGHT = 1.0
"""The least that an overload by a whole capacity costs."""
MOST_WEIGHT = 1e16
"""The most, as a multiple of `Setting.fault`. An overload may be only a tiny share of a capacity."""
MODULUS = 2**31 - 1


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


def force_type(setting: Setting, draft: Draft, scratch: Scratch, customer: int) -> None:
    """Give a customer's route any type, or else give the customer a route of its own with that type.

    If no vehicle of the type is idle, the route trades with one that has it.
    """
    vehicle = below(scratch, len(draft.in_use))
    is_idle = draft.in_use[vehicle] < setting.most_of_type[vehicle]
    k = draft.route_of[customer]
    offset = below(scratch, len(draft.sizes))
    for turn in range(len(draft.sizes)):
        other = (offset + turn) % len(draft.sizes)
        if k == WAITING and is_idle and draft.sizes[other] == 0:
            change_type(draft, other, vehicle)
            if within_stock(setting, draft, customer):
                put(setting, draft, other, 1, customer)
            return
        if k >= 0 and not is_idle and draft.sizes[other] and draft.types[other] == vehicle:
            change_type(draft, other, draft.types[k])
            change_type(draft, k, vehicle)
            unload(setting, draft, scratch, other)
            unload(setting, draft, scratch, k)
            return
    if k >= 0 and is_idle:
        change_type(draft, k, vehicle)
        unload(setting, draft, scratch, k)


def unload(setting: Setting, draft: Draft, scratch: Scratch, k: int) -> None:
    """Take stops out of a route, from a random place on, until the rest fit its type. They become WAITING."""
    place = 1 + below(scratch, draft.sizes[k])
    while overload(setting, draft, k, draft.types[k], 0, 0) > 0:
        place = min(place, draft.sizes[k])
        customer = draft.stops[k][place]
        take(setting, draft, k, place)
        draft.route_of[customer] = WAITING


def choose_types(setting: Setting, draft: Draft, weight: float) -> None:
    """Give each route the idle type that costs it least."""
    for k in range(len(draft.sizes)):
        present = draft.types[k]
        if draft.sizes[k] == 0 or draft.in_use[present] <= setting.fewest_of_type[present]:
            continue
        least = math.inf
        best = present
        for vehicle in range(len(draft.in_use)):
            if vehicle == present or draft.in_use[vehicle] < setting.most_of_type[vehicle]:
                cost = weight * overload(setting, draft, k, vehicle, 0, 0)
                if cost < least:
                    cost += route_cost(setting, draft, k, vehicle)
                if cost < least:
                    least = cost
                    best = vehicle
        change_type(draft, k, best)


def offer_unserved(setting: Setting, draft: Draft, centre: int, surplus: int) -> None:
    """Make some unserved customers WAITING, so that they are inserted.

    They are all the required, and the nearest to `centre`: as many as a plan lacks, and `surplus` more.
    """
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
            key = 1 / (1 + key + setting.amounts[i][0])
        elif order < 0.5:
            key = 1 / (1 + key + setting.costs[0][0][i])
        elif order < 0.6:
            key = 1 - 1 / (1 + key + setting.costs[0][0][i])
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


def cheapest_place(
    setting: Setting, draft: Draft, scratch: Scratch, k: int, customer: int, limit: float
) -> tuple[int, float]:
    """Where a customer adds least to a route that stays `in_order`, and how much.

    The place is 0 if none adds less than `limit`.
    """
    stops = draft.stops[k]
    costs = setting.costs[draft.types[k]]
    best_place = 0
    for place in range(1, draft.sizes[k] + 2):
        i = stops[place - 1]
        j = stops[place]
        added = costs[i][customer] + costs[customer][j] - costs[i][j]
        if added >= limit or uniform(scratch) < BLINK:
            continue
        if setting.ordered:
            put(setting, draft, k, place, customer)
            allowed = in_order(setting, draft, k, draft.types[k])
            take(setting, draft, k, place)
            if not allowed:
                continue
        limit = added
        best_place = place
    return best_place, limit


def insert(setting: Setting, draft: Draft, scratch: Scratch, customer: int, weight: float) -> None:
    """Put a customer where it adds least, if any route stays `in_order` with it.

    A type that has fewer routes than it must have gets a new one first.
    """
    least = math.inf
    best_route = UNSERVED
    best_place = 0
    best_type = 0
    empty = UNSERVED
    for k in range(len(draft.sizes)):
        if draft.sizes[k] == 0:
            empty = k
            continue
        vehicle = draft.types[k]
        before = overload(setting, draft, k, vehicle, customer, 0)
        toll = weight * (overload(setting, draft, k, vehicle, customer, 1) - before)
        if toll < least:
            place, added = cheapest_place(setting, draft, scratch, k, customer, least - toll)
            if place:
                least = toll + added
                best_route = k
                best_place = place
                best_type = vehicle
    for vehicle in range(len(draft.in_use)):
        if empty == UNSERVED or draft.in_use[vehicle] >= setting.most_of_type[vehicle]:
            continue
        toll = 0.0
        if draft.in_use[vehicle] < setting.fewest_of_type[vehicle]:
            toll = -setting.fault
        change_type(draft, empty, vehicle)
        place, added = cheapest_place(setting, draft, scratch, empty, customer, least - toll)
        if place:
            least = toll + added
            best_route = empty
            best_place = place
            best_type = vehicle
    if best_route != UNSERVED:
        change_type(draft, best_route, best_type)
        put(setting, draft, best_route, best_place, customer)


def drop_costliest(setting: Setting, draft: Draft, weight: float, least_saving: float) -> bool:
    """Leave out the customer whose absence saves most, if that is more than `least_saving`."""
    best_route = UNSERVED
    best_place = 0
    for k in range(len(draft.sizes)):
        vehicle = draft.types[k]
        if draft.sizes[k] == 1 and draft.in_use[vehicle] <= setting.fewest_of_type[vehicle]:
            continue
        stops = draft.stops[k]
        costs = setting.costs[vehicle]
        before = overload(setting, draft, k, vehicle, 0, 0)
        for place in range(1, draft.sizes[k] + 1):
            i = stops[place - 1]
            customer = stops[place]
            j = stops[place + 1]
            saving = costs[i][customer] + costs[customer][j] - costs[i][j] - setting.prizes[customer]
            if before > 0:
                saving += weight * (before - overload(setting, draft, k, vehicle, customer, -1))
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
        if within_stock(setting, draft, customer):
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

    An overload by the largest capacity costs `weight`, which rises while the current draft is overloaded and
    falls while it is not. Returns the new weight and best cost.
    """
    customers = setting.nearest[0]
    current_cost = math.inf
    current_overload = 0.0
    mixed = len(draft.in_use) > 1
    for turn in range(rounds):
        copy_draft(current, draft)
        if turn:
            centre = customers[below(scratch, len(customers))]
            ruin(setting, draft, scratch, centre, uniform(scratch) >= EXCHANGE)
            if mixed and uniform(scratch) < NEW_TYPE:
                neighbour = below(scratch, min(len(customers), LONGEST_STRING))
                force_type(setting, draft, scratch, setting.nearest[centre][neighbour])
            if uniform(scratch) < 0.5:
                centre = customers[below(scratch, len(customers))]
            offer_unserved(setting, draft, centre, int(LONGEST_STRING * uniform(scratch) ** 2))
            recreate(setting, draft, scratch, weight)
            if mixed:
                choose_types(setting, draft, weight)
        cost = cost_of(setting, draft)
        excess = 0.0
        for k in range(len(draft.sizes)):
            excess += overload(setting, draft, k, draft.types[k], 0, 0)
        if excess == 0 and cost < best_cost:
            best_cost = cost
            copy_draft(draft, best)
        if cost + weight * (excess - current_overload) <= current_cost - heat * math.log(uniform(scratch)):
            current_cost = cost
            current_overload = excess
            copy_draft(draft, current)
        weight *= 1.01 if current_overload else 0.995
        weight = min(max(weight, LEAST_WEIGHT), MOST_WEIGHT * setting.fault)
    return weight, best_cost
