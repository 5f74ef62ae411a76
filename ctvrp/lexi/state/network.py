"""The problem as arrays, without the customers that no vehicle can carry."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import NEVER, Flags, Ints
from ctvrp.lexi.state.timing import Timing, timely_arcs, timing_of
from ctvrp.problem import Problem
from ctvrp.rules import Rule, refuse_rules
from ctvrp.size import refuse_large


class Choice(NamedTuple):
    """Whom a plan may serve: from `least` to `most` customers, with the required, and within the stock."""

    least: int
    most: int
    required: Flags
    stock: int
    """`NEVER` if there is no limit."""
    prizes: Ints
    all_prizes: int
    """With those of customers that the network leaves out. A plan pays this, less those that it serves."""


class Network(NamedTuple):
    """Node 0 is the depot."""

    distance: Ints
    """From row to column. Where the road is missing it holds the longest distance."""
    arcs: Flags
    """Those that may be driven: there is a road, and it need not make a vehicle late."""
    deliveries: Ints
    pickups: Ints
    capacity: int
    on_board: bool
    one_way: bool
    timing: Timing
    choice: Choice
    nearest: Ints
    """Row i lists the customers by their distance from or to node i, a customer itself first."""
    positions: Ints
    """Where each node stands in the problem."""
    shares: Ints
    """What every edge costs at least at each of its two ends. A share may be negative."""
    surplus: Ints
    """What each edge costs beyond the shares. LPs see only this, so nearly equal costs keep their digits."""

    @property
    def timed(self) -> bool:
        return len(self.timing.service) > 0

    @property
    def ordered(self) -> bool:
        """Whether the order of its stops can break a route, even on roads that are there."""
        return self.on_board or self.timed

    @property
    def directed(self) -> bool:
        """Whether a route differs from its reverse."""
        return self.one_way or self.ordered


class Limits(NamedTuple):
    """What every route of a plan must keep to, given what the other routes can take."""

    least_stops: int
    most_stops: int
    least_delivery: int
    least_pickup: int


def network_of(problem: Problem) -> Network:
    refuse_rules(problem.rules, "The Lexi-search")
    refuse_large(problem)
    deliveries, pickups = np.array(problem.loads[:2], np.int64)
    capacity, rules = problem.loads.capacity, problem.rules
    stock = NEVER if problem.exact_stock is None else problem.exact_stock
    kept = np.flatnonzero((np.maximum(deliveries, pickups) <= capacity) & (deliveries <= stock))
    distance = np.array(problem.distances.matrix(-1), np.int64).take(kept, 0).take(kept, 1)
    same = np.eye(len(kept), dtype=np.bool_)
    arcs = (distance >= 0) & ~same
    distance[distance < 0] = distance.max()
    timing = timing_of(problem.times, kept, arcs)
    if Rule.TIME in rules:
        arcs &= timely_arcs(timing)
    shorter = np.minimum(distance, distance.T)
    nearest = 1 + np.argsort((shorter - same)[:, 1:], axis=1, kind="stable")
    shares = _shares(shorter, nearest) if len(kept) > 3 else np.zeros(len(kept), np.int64)
    surplus = distance - shares - shares[:, None]
    np.fill_diagonal(surplus, 0)
    required = np.zeros(problem.n, np.bool_)
    required[list(problem.required)] = True
    counts, prizes = problem.served_counts, np.array(problem.exact_prizes, np.int64)
    # A required customer that is left out leaves no number to serve.
    most = min(counts[-1], len(kept) - 1) if required[kept].sum() == len(problem.required) else 0
    choice = Choice(counts[0], most, required[kept], stock, prizes[kept], sum(problem.exact_prizes))
    return Network(
        distance=distance,
        arcs=arcs,
        deliveries=deliveries[kept],
        pickups=pickups[kept],
        capacity=capacity,
        on_board=Rule.ON_BOARD in rules,
        one_way=Rule.ONE_WAY in rules,
        timing=timing,
        choice=choice,
        nearest=nearest,
        positions=kept,
        shares=shares,
        surplus=surplus,
    )


def _shares(distance: Ints, nearest: Ints) -> Ints:
    """Half of each customer's shortest edge. Where costs are mostly a toll at each end, the tolls."""
    between, count = distance[1:, 1:], len(distance) - 1
    shares = distance[np.arange(1, count + 1), nearest[1:, 1]] // 2
    if between.max() > tuning.LARGE_COST:
        sums = between.sum(axis=1)
        tolls = (sums - sums.sum() // (2 * count - 2)) // (count - 2)
        for i in range(count):
            tolls[i] = np.delete(between[i] - tolls, i).min()
        shares = max(shares, tolls, key=np.sum)
    return np.append((distance[0, 1:] - shares).min(), shares)


def unavoidable(network: Network, fleets: range) -> int:
    """What the shares alone cost any plan with such a number of routes."""
    depot, *customers = network.shares.tolist()
    return int(
        2 * (min(depot * fleets[0], depot * fleets[-1]) + sum(sorted(customers)[: network.choice.most]))
    )


def load_kinds(network: Network) -> list[Ints]:
    """The deliveries, and the pickups too where they differ."""
    same = np.array_equal(network.deliveries, network.pickups)
    return [network.deliveries] if same else [network.deliveries, network.pickups]


def possible_fleets(network: Network, counts: range) -> range:
    """Those of the route counts that plain counting of customers and loads does not rule out."""
    if network.choice.most < network.choice.least:
        return range(0)
    lightest = max(int(np.sort(load[1:])[: network.choice.most].sum()) for load in load_kinds(network))
    needed = -(-lightest // network.capacity) if lightest else 1
    return range(max(counts.start, needed), min(counts.stop, network.choice.most + 1))


def route_limits(network: Network, fleets: range) -> Limits:
    """The limits on one route of a plan with such a number of them."""
    totals = [np.cumsum(np.sort(load[1:])) for load in (network.deliveries, network.pickups)]
    most = min(
        network.choice.most - fleets[0] + 1, *(int((total <= network.capacity).sum()) for total in totals)
    )
    others = fleets[-1] - 1
    least = [max(0, int(total[network.choice.most - 1]) - others * network.capacity) for total in totals]
    return Limits(network.choice.most - others * most, most, *least)
