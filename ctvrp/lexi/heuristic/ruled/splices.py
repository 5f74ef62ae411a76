"""A splice is a route that a move may make. It is weighed in constant time, from what its two parts know."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import helper
from ctvrp.lexi.arrays import int64
from ctvrp.lexi.heuristic.plan import Plan
from ctvrp.lexi.network.network import Network

Splice = tuple[int, int, int]
"""The route made of the stops up to a head, a customer unless it is 0, and the stops from a tail on."""


@helper
def whole_route(network: Network, plan: Plan, index: int) -> Splice:
    """The route as it stands."""
    depot = len(network.costs) + index
    return int64(plan.stops[depot].previous), int64(0), depot


@helper
def node_at(n: int, stop: int, vehicle: int) -> np.uint16:
    """The node of a stop, in the tables in which node n + t is the depot of type t."""
    return np.uint16(stop if stop < n else n + vehicle)


def enter_table(shared: NDArray[Any], own: NDArray[Any], vehicle: int) -> None:
    """Copy a type's table of arcs into the `shared` one, in which node n + t is the depot of type t.

    The arcs between customers are the same for all types.
    """
    n = len(own)
    shared[1:n, 1:n] = own[1:, 1:]
    shared[n + vehicle, 1:n] = own[0, 1:]
    shared[1:n, n + vehicle] = own[1:, 0]
