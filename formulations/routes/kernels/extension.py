"""A path from the depot, and what one more stop does to its resources and its reduced cost.

A path is a row of the columns below. Then come its marks, one bit each, and last its loads. The marks are its
ng-memory and its states in the subset-row cuts. A stop flips the marks that concern it, and pays the price of
each that was set. A customer's own mark is priced FORBIDDEN, which bars a second visit. The mark of a cut has
that cut's dual as its price. A path that forgets a mark pays less, so forgetting is a relaxation.
"""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ctvrp.jit import helper, kernel
from formulations.routes.network import Ints, Network, RouteTable

COST = 0
"""The reduced cost."""
LEAST = 1
"""Of a label: the least cost of this one and of all before it at its node."""
CLOCK = 2
BUSY = 3
"""Under a free departure: the sum of the legs. Otherwise 0."""
LEAVE_BY = 4
"""Under a free departure: the last that is in time at every stop. Otherwise 0."""
STOPS = 5
"""As the limit counts them: 0 in a network that does not."""
DEPTH = 6
"""The true number of stops."""
LENGTH = 7
NODE = 8
PARENT = 9
"""The node before, for a label. For a listed path, the row of the path before."""
PARENT_RANK = 10
"""Of a label: the place of its parent among the labels of that node."""
MARKS = 11

MARKS_PER_WORD = 62
FORBIDDEN = 2**61
"""Prices are clipped so that no path's reduced cost comes near this, in either sign."""


class Tariff(NamedTuple):
    """Reduced costs by arc, the marks that each node `flips` and `keeps`, and the price of each mark."""

    arcs: Ints
    flips: Ints
    keeps: Ints
    mark_prices: Ints


@helper
def copy_row(source: Ints, target: Ints) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@helper
def pay_marks(tariff: Tariff, path: Ints, j: int, extended: Ints) -> int:
    """Write the marks after a stop at j, and return what that stop pays, or FORBIDDEN."""
    paid = 0
    for word in range(tariff.flips.shape[1]):
        due = path[MARKS + word] & tariff.flips[j, word]
        extended[MARKS + word] = (path[MARKS + word] & tariff.keeps[j, word]) ^ tariff.flips[j, word]
        while due:
            paid += tariff.mark_prices[word * MARKS_PER_WORD + trailing_zeros(due)]
            if paid >= FORBIDDEN:
                return FORBIDDEN
            due &= due - 1
    return paid


@helper
def add_loads(network: Network, path: Ints, j: int, extended: Ints) -> bool:
    """Write the loads after a stop at j, and say whether they fit."""
    first = len(path) - len(network.capacities)
    for load in range(len(network.capacities)):
        carried = path[first + load] + network.amounts[j, load]
        if network.partners[load] < load:  # The leg after j carries all the pickups so far.
            carried = max(carried, extended[first + network.partners[load]])
        if carried > network.capacities[load]:
            return False
        extended[first + load] = carried
    return True


@helper
def keep_shift(network: Network, path: Ints, j: int, extended: Ints) -> bool:
    """Under a free departure, write what decides the least duration, and say whether that fits the shift."""
    if not network.leaves_freely:
        extended[BUSY] = 0
        extended[LEAVE_BY] = 0
        return True
    extended[BUSY] = path[BUSY] + network.legs[path[NODE], j]
    extended[LEAVE_BY] = min(path[LEAVE_BY], network.latest[j] - extended[BUSY])
    return bool(max(extended[BUSY], extended[CLOCK] - extended[LEAVE_BY]) <= network.shift)


@helper
def extend(network: Network, tariff: Tariff, path: Ints, j: int, extended: Ints) -> bool:
    """Write the path that goes on to j. False if that breaks a limit or repeats a remembered customer."""
    i = path[NODE]
    extended[CLOCK] = max(path[CLOCK] + network.legs[i, j], network.earliest[j])
    extended[STOPS] = path[STOPS] + 1 if j and network.counts_stops else path[STOPS]
    if extended[CLOCK] > network.latest[j] or extended[STOPS] > network.most_stops:
        return False
    extended[LENGTH] = path[LENGTH] + network.lengths[i, j]
    if network.limits_length and extended[LENGTH] > network.max_length:
        return False
    if not add_loads(network, path, j, extended) or not keep_shift(network, path, j, extended):
        return False
    paid = pay_marks(tariff, path, j, extended)
    extended[COST] = path[COST] + tariff.arcs[i, j] + paid
    extended[DEPTH] = path[DEPTH] + 1
    extended[NODE] = j
    return paid < FORBIDDEN


@helper
def no_tighter(network: Network, path: Ints, other: Ints) -> bool:
    """Whether a path is as far as the other from each limit on loads, on length and on the shift."""
    for column in range(len(path) - len(network.capacities), len(path)):
        if path[column] > other[column]:
            return False
    if network.limits_length and path[LENGTH] > other[LENGTH]:
        return False
    return not network.leaves_freely or bool(path[BUSY] <= other[BUSY] and path[LEAVE_BY] >= other[LEAVE_BY])


@kernel
def price_routes(tariff: Tariff, vehicle: int, routes: RouteTable, path: Ints, costs: Ints) -> None:
    """Write the reduced cost of each route of one type, or FORBIDDEN. `path` is scratch space."""
    for index in range(len(routes)):
        if routes[index, 0] != vehicle:
            continue
        for column in range(MARKS, MARKS + tariff.flips.shape[1]):
            path[column] = 0
        cost = 0
        i = 0
        for j in routes[index, 1:]:
            paid = pay_marks(tariff, path, j, path)
            if paid == FORBIDDEN or tariff.arcs[i, j] == FORBIDDEN:
                cost = FORBIDDEN
                break
            cost += tariff.arcs[i, j] + paid
            if j == 0:
                break
            i = j
        costs[index] = cost
