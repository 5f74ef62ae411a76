"""The problem as arrays, without the customers that no vehicle can carry."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import Ints
from ctvrp.problem import Problem
from ctvrp.size import refuse_large


class Network(NamedTuple):
    """Node 0 is the depot, and `serve` customers (n0 - 1) are to be served."""

    distance: Ints
    deliveries: Ints
    pickups: Ints
    capacity: int
    serve: int
    nearest: Ints
    """Row i lists the customers by their distance from node i, a customer itself first."""
    positions: Ints
    """Where each node stands in the problem."""
    shares: Ints
    """What every edge costs at least at each of its two ends. A share may be negative."""
    surplus: Ints
    """What each edge costs beyond the shares. LPs see only this, so nearly equal costs keep their digits."""


class Limits(NamedTuple):
    """What every route of a plan must keep to, given what the other routes can take."""

    least_stops: int
    most_stops: int
    least_delivery: int
    least_pickup: int


def network_of(problem: Problem) -> Network:
    refuse_large(problem)
    deliveries, pickups = np.array(problem.loads[:2], np.int64)
    capacity = problem.loads.capacity
    kept = np.flatnonzero(np.maximum(deliveries, pickups) <= capacity)
    distance = np.array(problem.distances.matrix(), np.int64).take(kept, 0).take(kept, 1)
    nearest = 1 + np.argsort((distance - np.eye(len(kept), dtype=np.int64))[:, 1:], axis=1, kind="stable")
    shares = _shares(distance, nearest) if len(kept) > 3 else np.zeros(len(kept), np.int64)
    surplus = distance - shares - shares[:, None]
    np.fill_diagonal(surplus, 0)
    serve = problem.n0 - 1
    return Network(distance, deliveries[kept], pickups[kept], capacity, serve, nearest, kept, shares, surplus)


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
    return int(2 * (min(depot * fleets[0], depot * fleets[-1]) + sum(sorted(customers)[: network.serve])))


def load_kinds(network: Network) -> list[Ints]:
    """The deliveries, and the pickups too where they differ."""
    same = np.array_equal(network.deliveries, network.pickups)
    return [network.deliveries] if same else [network.deliveries, network.pickups]


def possible_fleets(network: Network, counts: range) -> range:
    """Those of the route counts that plain counting of customers and loads does not rule out."""
    if len(network.distance) - 1 < network.serve:
        return range(0)
    lightest = max(int(np.sort(load[1:])[: network.serve].sum()) for load in load_kinds(network))
    needed = -(-lightest // network.capacity) if lightest else 1
    return range(max(counts.start, needed), min(counts.stop, network.serve + 1))


def route_limits(network: Network, fleets: range) -> Limits:
    """The limits on one route of a plan with such a number of them."""
    totals = [np.cumsum(np.sort(load[1:])) for load in (network.deliveries, network.pickups)]
    most = min(network.serve - fleets[0] + 1, *(int((total <= network.capacity).sum()) for total in totals))
    others = fleets[-1] - 1
    least = [max(0, int(total[network.serve - 1]) - others * network.capacity) for total in totals]
    return Limits(network.serve - others * most, most, *least)
