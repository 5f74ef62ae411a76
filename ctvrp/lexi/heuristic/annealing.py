"""Ruin and recreate under simulated annealing. Finding no plan proves nothing.

The ruin removes strings of neighbouring customers, after Christiaens and Vanden Berghe (2020). The
recreation may put unserved customers in their place. Overload is allowed, at a penalty that adapts.

A plan is held as one tour, `0 a b 0 c 0 0`, with a stretch between zeros for each vehicle.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import Flags, Floats, Ints, draw, split_tour
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network

_BEST_LENGTH, _PENALTY = range(2)
"""The entries of `memory`: the length of the best plan, and the cost of overload."""


class Scratch(NamedTuple):
    """A plan under repair: its tour, and the loads of its vehicles."""

    tour: Ints
    delivered: Ints
    picked: Ints
    absent: Flags
    queue: Ints
    keys: Floats
    random: Ints


def improve(
    network: Network, counts: range, incumbent: Incumbent, moves: int, seed: int, budget: Budget
) -> None:
    """Anneal from nothing for about this many moves, and offer the incumbent the best plan met."""
    n, vehicles = len(network.distance), counts[-1]
    size = network.serve + vehicles + 1
    work = Scratch(
        np.zeros(n + vehicles + 1, np.int64),
        np.zeros(vehicles, np.int64),
        np.zeros(vehicles, np.int64),
        np.ones(n, np.bool_),
        np.zeros(n, np.int64),
        np.zeros(n),
        np.array([seed * 7919 + 1]),
    )
    current, best = np.zeros(size, np.int64), np.zeros(size, np.int64)
    memory = np.array([np.inf, float(network.distance.mean()) * tuning.FIRST_PENALTY + 1])
    cooling = (tuning.COLD / tuning.HOT) ** (1 / moves)
    chunk = 1 + tuning.STOPS_PER_CHECK // size
    for done in range(0, moves, chunk):
        heat = tuning.HOT * cooling**done
        _anneal(network, counts[0], work, current, best, memory, min(chunk, moves - done), heat, cooling)
        incumbent.offer(split_tour(best))
        budget.check()


@kernel
def _anneal(
    network: Network,
    least_routes: int,
    work: Scratch,
    current: Ints,
    best: Ints,
    memory: Floats,
    moves: int,
    heat: float,
    cooling: float,
) -> None:
    """Make `moves` moves from `current`. `memory` carries on from one call to the next."""
    size, tour = len(current), work.tour
    started = bool(current.any())
    length, overload = _measure(network, work, current, size) if started else (np.inf, 0.0)
    feasible = 0
    for move in range(moves):
        used, penalty = len(work.delivered) + 1, memory[_PENALTY]
        if started:
            used = _ruin(network, work, current)
        _recreate(network, work, used, penalty)
        _fill_fleet(network, tour, size, least_routes)
        new_length, new_overload = _measure(network, work, tour, size)
        if new_overload == 0 and new_length < memory[_BEST_LENGTH]:
            memory[_BEST_LENGTH] = new_length
            for at in range(size):
                best[at] = tour[at]
        allowance = (
            -heat * min(new_length, length) / (network.serve + least_routes) * np.log(1 - draw(work.random))
        )
        if new_length + penalty * new_overload <= length + penalty * overload + allowance:
            length, overload, started = new_length, new_overload, True
            for at in range(size):
                current[at] = tour[at]
        heat *= cooling
        feasible += overload == 0
        if (move + 1) % tuning.PENALTY_MOVES == 0:
            higher, lower = min(1e30, penalty * tuning.PENALTY_RISE), max(1e-3, penalty * tuning.PENALTY_FALL)
            memory[_PENALTY], feasible = higher if feasible < tuning.FEASIBLE_MOVES else lower, 0


@helper
def _excess(load: int, capacity: int) -> float:
    """Overload as a share of the capacity, plus a little."""
    return tuning.LEAST_OVERLOAD + (load - capacity) / (capacity + 1.0) if load > capacity else 0.0


@helper
def _measure(network: Network, work: Scratch, tour: Ints, used: int) -> tuple[float, float]:
    """Set the vehicles' loads from the tour; return its length and overload."""
    length = overload = 0.0
    vehicle = delivered = picked = 0
    for at in range(1, used):
        node = tour[at]
        length += network.distance[tour[at - 1], node]
        delivered += network.deliveries[node]
        picked += network.pickups[node]
        if node == 0:
            work.delivered[vehicle], work.picked[vehicle] = delivered, picked
            overload += _excess(max(delivered, picked), network.capacity)
            vehicle, delivered, picked = vehicle + 1, 0, 0
    return length, overload


@helper
def _ruin(network: Network, work: Scratch, current: Ints) -> int:
    """Copy `current` into the scratch tour without a few strings near one customer; return its new size.

    Afterwards `work.keys` is 1 for the customers just removed and 0 for the others.
    """
    size, place, random = len(current), work.queue, work.random
    for node in range(len(place)):
        work.absent[node], work.keys[node] = True, 0.0
    for at in range(size):
        place[current[at]], work.absent[current[at]] = at, False
    centre = 0
    while centre == 0:
        centre = current[int(draw(random) * size)]
    strings = 1 + int(draw(random) * tuning.MOST_STRINGS)
    for node in network.nearest[centre]:
        if work.absent[node]:
            continue
        wanted = 1 + int(
            draw(random) * min(tuning.LONGEST_STRING, 2 + network.serve // tuning.STRING_DIVISOR)
        )
        start = place[node]
        for _ in range(int(draw(random) * wanted)):
            start -= current[start - 1] != 0
        for at in range(start, start + wanted):
            if current[at] == 0:
                break
            work.absent[current[at]], work.keys[current[at]] = True, 1.0
        strings -= 1
        if strings == 0:
            break
    used = 0
    for node in current:
        if not work.absent[node]:
            work.tour[used] = node
            used += 1
    return used


@helper
def _choose(network: Network, work: Scratch, missing: int) -> int:
    """Queue at least `missing` absent customers: mostly those just removed, else some near each other."""
    n, random, queue = len(work.queue), work.random, work.queue
    spare = n - 1 - network.serve
    wanted = missing + min(spare, int(draw(random) * tuning.EXTRA_CUSTOMERS))
    loyalty = 2.0 * draw(random) if spare else 1.0
    count = 0
    for node in range(1, n):
        if work.keys[node] > 0 and draw(random) < loyalty:
            queue[count], work.absent[node] = node, False
            count += 1
    centre = queue[0] if count and draw(random) < tuning.NEAR_RUIN else int(draw(random) * n)
    for node in network.nearest[centre]:
        if count < wanted and work.absent[node]:
            queue[count] = node
            count += 1
    order = draw(random)
    for at in range(count):
        node = queue[at]
        key = draw(random)
        if order > tuning.BY_LOAD:
            key = -float(max(network.deliveries[node], network.pickups[node])) + key
        if order > tuning.FAR_FIRST:
            key = network.distance[0, node] * (-1.0 if order < tuning.NEAR_FIRST else 1.0)
        while at > 0 and work.keys[at - 1] > key:
            queue[at], work.keys[at] = queue[at - 1], work.keys[at - 1]
            at -= 1
        queue[at], work.keys[at] = node, key
    return count


@helper
def _recreate(network: Network, work: Scratch, used: int, penalty: float) -> None:
    """Insert queued customers where each is cheapest, then drop the costliest until n0 - 1 are left."""
    tour, distance, capacity = work.tour, network.distance, network.capacity
    delivered, picked = work.delivered, work.picked
    size = network.serve + len(delivered) + 1
    _measure(network, work, tour, used)
    for turn in range(_choose(network, work, size - used)):
        node = work.queue[turn]
        delivery, pickup = network.deliveries[node], network.pickups[node]
        blink = int(draw(work.random) * 2 * used)
        least, where, chosen, vehicle, surcharge = np.inf, 1, 0, -1, 0.0
        for at in range(1, used):
            before, after = tour[at - 1], tour[at]
            if before == 0:
                vehicle += 1
                load = max(delivered[vehicle] + delivery, picked[vehicle] + pickup)
                was = _excess(max(delivered[vehicle], picked[vehicle]), capacity)
                surcharge = penalty * (_excess(load, capacity) - was)
            cost = surcharge + (distance[node, before] + distance[node, after] - distance[before, after])
            if cost < least and at != blink:
                least, where, chosen = cost, at, vehicle
        for at in range(used, where, -1):
            tour[at] = tour[at - 1]
        tour[where] = node
        delivered[chosen] += delivery
        picked[chosen] += pickup
        used += 1
    while used > size:
        _drop_costliest(network, work, used, penalty)
        used -= 1
        _measure(network, work, tour, used)


@helper
def _drop_costliest(network: Network, work: Scratch, used: int, penalty: float) -> None:
    tour, distance = work.tour, network.distance
    most, where, vehicle = -np.inf, 0, 0
    for at in range(1, used - 1):
        before, node, after = tour[at - 1], tour[at], tour[at + 1]
        if node == 0:
            vehicle += 1
            continue
        delivered, picked = work.delivered[vehicle], work.picked[vehicle]
        lighter = max(delivered - network.deliveries[node], picked - network.pickups[node])
        relief = _excess(max(delivered, picked), network.capacity) - _excess(lighter, network.capacity)
        saving = penalty * relief + (distance[node, before] + distance[node, after] - distance[before, after])
        if saving > most:
            most, where = saving, at
    for at in range(where, used - 1):
        tour[at] = tour[at + 1]


@helper
def _fill_fleet(network: Network, tour: Ints, size: int, least_routes: int) -> None:
    """Give idle vehicles a customer each, as cheaply as can be, until enough of them drive."""
    distance = network.distance
    while True:
        driving, idle = 0, 0
        for at in range(1, size):
            if tour[at] == 0 and tour[at - 1] == 0:
                idle = at
            driving += tour[at] == 0 and tour[at - 1] != 0
        if driving >= least_routes:
            return
        least, where = np.inf, 0
        for at in range(1, size - 1):
            before, node, after = tour[at - 1], tour[at], tour[at + 1]
            cost = (
                2 * distance[0, node]
                + distance[before, after]
                - distance[node, before]
                - distance[node, after]
            )
            if node != 0 and before + after != 0 and cost < least:
                least, where = cost, at
        node, step = tour[where], 1 if where < idle else -1
        target = idle - 1 if where < idle else idle
        for at in range(where, target, step):
            tour[at] = tour[at + step]
        tour[target] = node
