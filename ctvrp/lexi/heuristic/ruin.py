"""The first half of a move: take strings of customers out, after Christiaens and Vanden Berghe (2020)."""

from typing import NamedTuple

from ctvrp.jit import helper
from ctvrp.lexi.arrays import Floats, Ints, draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, random_below, take
from ctvrp.lexi.heuristic.tails import swap_tails
from ctvrp.lexi.network.network import Network


class Queue(NamedTuple):
    """The customers that wait for a place, with the keys that sort them."""

    customers: Ints
    keys: Floats
    focus: Ints
    """The customers with which the run began. Ruins start at them, or near those now unserved."""
    random: Ints


@helper
def ruin(network: Network, plan: Plan, queue: Queue, move: int) -> int:
    """Fill the queue, and return its length. A swap of tails may come first."""
    totals = plan.totals[0]
    centre = choose_centre(network, plan, queue, move)
    stops = totals.served / totals.driving
    swaps = tuning.TAIL_SWAPS * min(1, tuning.LONG_TAILS / stops)
    if draw(queue.random) < swaps:
        swap_tails(network, plan, queue.random, centre)
    return fill_queue(network, plan, queue, centre, move, int64(tuning.EXTRA_CUSTOMERS))


@helper
def fill_queue(network: Network, plan: Plan, queue: Queue, centre: int, move: int, extra: int) -> int:
    """Queue strings from around `centre`, and fewer than `extra` customers more. Return the length."""
    count = _remove_strings(network, plan, queue, centre, move)
    if plan.totals[0].served + count < len(network.costs) - 1:
        count = _invite_unserved(network, plan, queue, count, centre, extra)
    _sort(network, queue, count)
    return count


@helper
def choose_centre(network: Network, plan: Plan, queue: Queue, move: int) -> int:
    """The customer around whom to ruin: a random one of the focus, or the nearest to it that is served.

    While a route is overloaded, it often draws several times to find a customer on such a route. In a large
    focus, the first draw is from a window that moves slowly along it, which spares the processor's cache.
    """
    centre = int64(0)
    seeking = plan.totals[0].overloaded > 0 and draw(queue.random) < tuning.MENDING
    size = len(queue.focus)
    first = move // tuning.SWEEP_MOVES if size > tuning.SWEPT else 0
    window = tuning.WINDOW if size > tuning.SWEPT else size
    for trial in range(tuning.MENDING_TRIALS):
        near = queue.focus[(first + random_below(queue.random, size if trial else window)) % size]
        at = 0
        served = near
        while not plan.stops[served].served:
            at += 1
            served = network.nearest[near, at]
        plan.totals[0].steps += 1 + at // 4
        if not seeking or plan.routes[plan.stops[served].route].overloaded:
            return int64(served)
        centre = centre or served
    return centre


@helper
def _remove_strings(network: Network, plan: Plan, queue: Queue, centre: int, move: int) -> int:
    """Queue a string from each of a few routes near `centre`. Return the length of the queue."""
    random = queue.random
    totals = plan.totals[0]
    skew = draw(random) ** 2  # mostly short strings from many routes, at times long ones from few
    longest = min(2 + skew * (tuning.LONGEST_STRING - 2), totals.served / totals.driving)
    removed = min(tuning.MEAN_REMOVED, 2 + network.selection.most * tuning.REMOVED_SHARE)
    strings = 1 + random_below(random, max(tuning.FEWEST_STRINGS, 4 * removed / (1 + longest) - 1))
    again = strings > totals.driving  # then a route may lose several strings
    count = int64(0)
    for at in range(min(len(network.costs) - 1, tuning.RUIN_REACH)):
        customer = network.nearest[centre, at]
        route = plan.routes[plan.stops[customer].route]
        if plan.stops[customer].served and (again or route.ruined != move):
            route.ruined = move
            size = 1 + random_below(random, min(route.size, longest))
            spared = 0
            if size > 1 and draw(random) < tuning.SPLIT_STRINGS:
                spared = random_below(random, min(route.size - size, tuning.LONGEST_STRING) + 1)
            count = _remove_string(network, plan, queue, count, customer, size, spared)
            strings -= 1
            if strings == 0:
                break
    return count


@helper
def _remove_string(
    network: Network, plan: Plan, queue: Queue, count: int, stop: int, size: int, spared: int
) -> int:
    """Queue `size` customers from around this stop, and spare a stretch in their midst.

    A string that meets the depot goes on at the route's other end.
    """
    for _ in range(random_below(queue.random, size + spared)):
        stop = plan.stops[stop].previous
    split = 1 + random_below(queue.random, size - 1)
    for at in range(size + spared):
        if stop >= len(network.costs):
            stop = plan.stops[stop].next
        following = plan.stops[stop].next
        if not split <= at < split + spared:
            take(network, plan, stop)
            queue.customers[count] = stop
            count += 1
        stop = following
    return count


@helper
def _invite_unserved(network: Network, plan: Plan, queue: Queue, count: int, centre: int, extra: int) -> int:
    """Add some unserved customers to the queue, and return its new length.

    At times some of them replace customers that were just removed, who then stay unserved.
    """
    n = len(network.costs)
    random = queue.random
    customers = queue.customers
    spare = n - 1 - plan.totals[0].served - count
    invited = min(spare, random_below(random, extra))
    replaced = min(spare - invited, random_below(random, count + 1)) if draw(random) < tuning.REPLACING else 0
    if draw(random) > tuning.NEAR_RUIN:
        centre = random_below(random, n)
    for at in range(count):  # marked, so that none is queued twice
        plan.stops[customers[at]].served = True
    end = count
    at = 0
    while end < count + invited + replaced:
        customer = network.nearest[centre, at]
        if not plan.stops[customer].served:
            customers[end] = customer
            end += 1
        at += 1
    plan.totals[0].steps += at
    for at in range(count):
        plan.stops[customers[at]].served = False
    for at in range(replaced):
        if not network.selection.required[customers[at]]:
            end -= 1
            customers[at] = customers[end]
    return end


@helper
def _sort(network: Network, queue: Queue, count: int) -> None:
    """Sort at random, or the heavy or the far first."""
    customers = queue.customers
    keys = queue.keys
    order = draw(queue.random)
    for at in range(count):
        customer = customers[at]
        key = draw(queue.random)
        if order > tuning.FAR_FIRST:
            key -= network.costs[0, customer]
        elif order > tuning.BY_LOAD:
            key -= max(network.deliveries[customer], network.pickups[customer])
        while at > 0 and keys[at - 1] > key:
            customers[at] = customers[at - 1]
            keys[at] = keys[at - 1]
            at -= 1
        customers[at] = customer
        keys[at] = key
