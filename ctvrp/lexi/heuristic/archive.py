"""The routes of the best plans met, in a table of fixed size: one order for a type and set of customers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import Ints, Routes, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Records, fields
from ctvrp.lexi.network.network import Network

_ENTRY = fields(
    key=np.int64,  # a hash of the type and the set of customers, and 0 in an empty slot
    vehicle=np.int64,
    length=np.int64,
    plan_cost=np.int64,  # of the cheapest plan that had this set
)
_PROBES = 4
"""The slots in which a set of customers may lie."""


class Archive(NamedTuple):
    """A hash table of routes. Each slot has an entry, and a row of `paths`."""

    entries: Records
    paths: NDArray[np.uint16]
    outward: Ints
    homeward: Ints
    """By type: the arcs from its start and to its end, which tell the better order of a set of customers."""


def new_archive(network: Network, tables: list[Ints]) -> Archive:
    """`network` is the relaxation, and `tables` are the types' own arcs, in the unit of the plan's."""
    n = len(network.costs)
    fitting = int(np.sort(network.deliveries).cumsum().searchsorted(network.capacity, "right"))
    # The depot is among those that fit, and stands for the zero that ends a path.
    width = min(fitting, network.selection.most + 1)
    slots = min(tuning.ARCHIVED_ROUTES * n * n, tuning.MOST_ARCHIVED_ROUTES, tuning.ARCHIVED_STOPS // width)
    slots = 1 << (slots.bit_length() - 1)
    outward = np.array([table[0] for table in tables])
    homeward = np.array([table[:, 0] for table in tables])
    return Archive(np.zeros(slots, _ENTRY), np.empty((slots, width), np.uint16), outward, homeward)


def best_routes(archive: Archive, most: int) -> Routes:
    """The routes of plans near the cheapest, those of the cheapest plans first."""
    costs = archive.entries["plan_cost"]
    slots = np.flatnonzero(archive.entries["key"])
    if len(slots):
        slots = slots[costs[slots] <= costs[slots].min() * (1 + tuning.NEAR_BEST)]
    slots = slots[costs[slots].argsort(kind="stable")[:most]]
    paths = archive.paths[slots]
    width = np.count_nonzero(paths.any(axis=0)) + 1
    return Routes(np.ascontiguousarray(paths[:, :width]), archive.entries["vehicle"][slots])


@kernel
def file_routes(network: Network, archive: Archive, tour: Ints, plan_cost: int) -> None:
    """Keep these routes of a plan. None may break a rule."""
    start = int64(0)
    key = int64(0)
    length = int64(0)
    last = int64(0)
    for end in range(len(tour)):
        node = tour[end]
        if node > 0:
            length += network.costs[last, node] if last else 0
            mixed = _wrapped_product(node, 0x2545F4914F6CDD1D)
            key += _wrapped_product(mixed ^ (mixed >> 29), 0x5851F42D4C957F2D) ^ (mixed >> 17)
        elif last:
            vehicle = -node
            length += archive.outward[vehicle, tour[start]] + archive.homeward[vehicle, last]
            key += _wrapped_product(vehicle, 0x369DEA0F31A53F85)
            _file(archive, tour[start:end], vehicle, int64(key) | 1, length, plan_cost)
            start = end + 1
            key = 0
            length = 0
        last = max(node, 0)


@helper
def _wrapped_product(first: int, second: int) -> int:
    """The low 64 bits. The compiler may assume that a signed product never overflows, so this is unsigned."""
    return int64(np.uint64(first) * np.uint64(second))


@helper
def _file(archive: Archive, route: Ints, vehicle: int, key: int, length: int, plan_cost: int) -> None:
    """Put a route into the archive. If its set of customers is there already, the shorter order stays.

    If all its slots are taken, it replaces the route of the costliest plan, provided its own plan is cheaper.
    """
    home = (key >> 32) & (len(archive.entries) - 1)
    slot = home
    for probe in range(_PROBES):
        entry = archive.entries[home ^ probe]
        if entry.key == key or entry.key == 0:
            slot = home ^ probe
            break
        if entry.plan_cost > archive.entries[slot].plan_cost:
            slot = home ^ probe
    entry = archive.entries[slot]
    if entry.key != key and (entry.key == 0 or plan_cost < entry.plan_cost):
        entry.key = key
        entry.length = length + 1
        entry.plan_cost = plan_cost
    if entry.key == key:
        entry.plan_cost = min(entry.plan_cost, plan_cost)
        if length < entry.length:
            entry.length = length
            entry.vehicle = vehicle
            for at in range(archive.paths.shape[1]):
                archive.paths[slot, at] = route[at] if at < len(route) else 0
