"""What adds up along a route of a varied fleet: its length, stops, further loads and barred customers.

Each stop knows the sums up to it and from it on, without the depot. So they hold for any vehicle type.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper
from ctvrp.lexi.arrays import Flags, Ints, int64
from ctvrp.lexi.heuristic.plan import Plan, Records, fields
from ctvrp.lexi.heuristic.ruled.splices import Splice
from ctvrp.lexi.network.network import Network

_PART = fields(
    length=np.int64,  # between its customers
    stops=np.int32,
    end=np.uint16,  # its customer next to the depot; 0 if it has none
)


class Tallies(NamedTuple):
    """The sums of each stop's head and tail, which both include it. Those of a depot are 0."""

    heads: Records
    tails: Records
    amounts: Ints
    """By customer: the delivery and pickup of each further load. Then, if any type bars a customer, a
    column for each type, which is 1 where it does."""
    before: Ints
    after: Ints
    """By stop: the sums of those columns."""
    stocked: Ints
    """By route and kind of load: what it delivered when last weighed. The first kind is not kept here."""
    delivered: Ints
    """The same for the whole plan."""


def new_tallies(network: Network, routes: int, barred: Flags) -> Tallies:
    kinds, _, n = network.loads.shape
    further = network.loads[1:].reshape(-1, n)
    amounts = np.ascontiguousarray(np.vstack((further, barred if barred.any() else barred[:0])).T, np.int64)
    return Tallies(
        heads=np.zeros(n + routes, _PART),
        tails=np.zeros(n + routes, _PART),
        amounts=amounts,
        before=np.zeros((n + routes, amounts.shape[1]), np.int64),
        after=np.zeros((n + routes, amounts.shape[1]), np.int64),
        stocked=np.zeros((routes, kinds), np.int64),
        delivered=np.zeros(kinds, np.int64),
    )


@helper
def retally(tallies: Tallies, plan: Plan, head: int, tail: int) -> None:
    """Update the sums of a changed route: forwards after `head`, and backwards before `tail`."""
    n, columns = tallies.amounts.shape
    last = np.uint16(head)
    at = plan.stops[last].next
    steps = 0
    while at < n:
        _extend(tallies.heads, last, at, plan.stops[at].behind)
        for column in range(columns):
            tallies.before[at, column] = tallies.before[last, column] + tallies.amounts[at, column]
        last = at
        at = plan.stops[at].next
        steps += 1
    last = np.uint16(tail)
    at = plan.stops[last].previous
    while at < n:
        _extend(tallies.tails, last, at, plan.stops[at].ahead)
        for column in range(columns):
            tallies.after[at, column] = tallies.after[last, column] + tallies.amounts[at, column]
        last = at
        at = plan.stops[at].previous
        steps += 1
    plan.totals[0].steps += steps * (3 + columns) // 8


@helper
def _extend(parts: Records, last: np.uint16, at: np.uint16, arc: int) -> None:
    shorter = parts[last]
    parts[at].length = shorter.length + arc if shorter.end else 0
    parts[at].stops = shorter.stops + 1
    parts[at].end = shorter.end if shorter.end else at


@helper
def total(tallies: Tallies, column: int, splice: Splice) -> int:
    """The sum of a column of `amounts` over a splice."""
    (head, customer, tail) = splice
    return int64(
        tallies.before[head, column] + tallies.amounts[customer, column] + tallies.after[tail, column]
    )


@helper
def stops_of(tallies: Tallies, splice: Splice) -> int:
    (head, customer, tail) = splice
    return int64(tallies.heads[np.uint16(head)].stops + (customer > 0) + tallies.tails[np.uint16(tail)].stops)
