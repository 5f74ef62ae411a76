"""Seeded random instances: the recipe of the paper's Table 6, and uniform or clustered points."""

from collections.abc import Iterable
from functools import partial
from random import Random
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.generate.draws import between, random_matrix, random_points
from ctvrp.generate.packing import enough_vehicles, fullest, pack
from ctvrp.generate.roads import by_direction, windows_around, with_gaps
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.numbers import MAX_DISTANCE, MAX_LOAD, Number
from ctvrp.rules import LoadRule, Serve

__all__ = ["KINDS", "TABLE_6", "Setting", "generate"]

KINDS = ("paper", "uniform", "clustered")
_MOST_NODES = {"paper": 2_000, "uniform": 100_000, "clustered": 100_000}
_STOPS_PER_ROUTE = 8


class Setting(NamedTuple):
    """A row of the paper's Table 6. Its distances are drawn from 1 to `span`."""

    nodes: int
    n0: int
    vehicles: int
    capacity: int
    span: int


TABLE_6 = (
    Setting(10, 8, 2, 4, 50),
    Setting(15, 10, 2, 5, 50),
    Setting(20, 14, 3, 5, 50),
    Setting(25, 18, 3, 6, 100),
    Setting(30, 24, 4, 7, 100),
    Setting(35, 28, 5, 6, 100),
    Setting(40, 30, 5, 7, 200),
    Setting(50, 40, 6, 7, 200),
)
"""From Singamsetty and Thenepalle (2021), section 5.3."""


def generate(
    kind: str,
    nodes: int,
    *,
    seed: int = 0,
    vehicles: int | None = None,
    capacity: Number | None = None,
    n0: int | None = None,
    fleet: Fleet | str = Fleet.EXACT,
    span: int | None = None,
    max_demand: int | None = None,
    clusters: int | None = None,
    required: Iterable[int] | None = None,
    stock: Number | None = None,
    serve: Serve | str = Serve.EXACT,
    load_rule: LoadRule | str = LoadRule.TOTALS,
    service_time: Number | None = None,
    shift: Number | None = None,
    one_way: bool = False,
    missing_roads: float | None = None,
    max_prize: int | None = None,
    max_pickup: int | None = None,
    window_width: int | None = None,
) -> Problem:
    """A random problem. The same arguments always give the same one.

    Where `vehicles` or `capacity` is missing, it is chosen so that a plan exists. Of the rules, only the
    stock and the shift can then leave no plan. The fleet and `n0` change no distance or demand. Each rule
    that is drawn has a stream of random numbers of its own.

    Args:
        kind: "paper" is a symmetric matrix of random whole numbers. At a size of `TABLE_6`, that row gives
            the defaults. "uniform" and "clustered" are points in a square around the depot.
        nodes: How many, counting the depot: up to 2,000 for "paper" and with one-way or missing roads,
            and otherwise up to 100,000.
        seed: A whole number from 0 to 2 ** 64.
        vehicles: The number of vehicles.
        capacity: What one vehicle carries.
        n0: The nodes to serve, counting the depot. The default is all, and for "paper" about 80%.
        fleet: "exact", "at-most" or "free", as in `Problem`.
        span: For "paper", the largest distance, by default that of `TABLE_6`. For points, the side of the
            square, by default 1,000.
        max_demand: Demands run from 1 to this. The default is 30, and for "paper" 1.
        clusters: How many clusters a "clustered" problem has. The default grows with the nodes.
        required: The positions of the customers that every plan serves.
        stock: The most that all vehicles deliver together.
        serve: "exact", "any" or "most", as in `Problem`.
        load_rule: "totals" or "on-board", as in `Problem`. With "on-board", pickups are drawn too.
        service_time: The time at each customer, in the unit of the distances.
        shift: The longest that a route may take.
        one_way: Make each direction of a road longer by a random share of up to a half.
        missing_roads: The share of the roads to leave out, from 0 to 1.
        max_prize: Draw prizes from 0 to this.
        max_pickup: Draw pickups from 0 to this. Without it they equal the demands.
        window_width: Give each customer a time window this long.

    Returns:
        The problem, with ids from 1 and a name that tells its kind, size and seed.

    Raises:
        ctvrp.InputError: The kind is unknown, a figure is out of its range, or `Problem` refuses the rules.

    >>> problem = generate("paper", 50, seed=1)
    >>> problem.name, problem.n0, problem.vehicles, problem.capacity
    ('paper-n50-k6-s1', 40, 6, 7)
    """
    if kind not in KINDS:
        raise InputError(f'The kind is "{kind}"; choose from {", ".join(KINDS)}.')
    _check(f"The number of nodes of a {kind} instance", nodes, 2, _MOST_NODES[kind])
    _check("The seed", seed, 0, 2**64)
    _check("The span", span, 1, MAX_DISTANCE // 2)
    _check("The largest demand", max_demand, 1, MAX_LOAD // (2 * nodes))
    _check("The number of clusters", clusters, 1, nodes - 1)
    _check("The largest prize", max_prize, 1, MAX_DISTANCE)
    _check("The largest pickup", max_pickup, 1, MAX_LOAD // (2 * nodes))
    _check("The width of a window", window_width, 1, MAX_DISTANCE // 2)
    if missing_roads is not None and not 0 <= missing_roads <= 1:
        raise InputError(f"The share of missing roads is {missing_roads}, but it must be from 0 to 1.")
    if one_way or missing_roads:
        _check("The number of nodes with one-way or missing roads", nodes, 2, _MOST_NODES["paper"])
    if clusters is not None and kind != "clustered":
        raise InputError(f'A {kind} instance has no clusters; choose the kind "clustered".')

    streams = (Random(stream * 2**90 + int(seed) * 2**20 + int(nodes)) for stream in range(6))
    random, for_ways, for_gaps, for_prizes, for_pickups, for_windows = streams  # sizes share no draws either
    distances: Distances
    if kind == "paper":
        row = next((row for row in TABLE_6 if row.nodes >= nodes), TABLE_6[-1])
        distances = random_matrix(random, nodes, span or row.span)
        if n0 is None:
            n0 = row.n0 if row.nodes == nodes else max(2, round(0.8 * nodes))
        given = (nodes, n0, vehicles, capacity, max_demand, max_pickup)
        if all(value in (None, usual) for value, usual in zip(given, (*row[:4], 1, 1), strict=True)):
            vehicles = row.vehicles
            capacity = row.capacity
    else:
        groups = 0
        if kind == "clustered":
            groups = clusters or max(2, round(nodes**0.5 / 1.5))
        distances = Coordinates(random_points(random, nodes, span or 1000, groups))
    largest = max_demand or (1 if kind == "paper" else 30)
    demands = [0, *(between(random, 1, largest) for _ in range(nodes - 1))]
    max_pickup = max_pickup or (largest if load_rule == LoadRule.ON_BOARD else None)

    def amounts(stream: Random, most: int | None) -> list[int] | None:
        return None if most is None else [0, *(between(stream, 0, most) for _ in range(nodes - 1))]

    draft = Problem(  # validates what was given, before the rest is derived from it
        by_direction(for_ways, distances) if one_way else distances,
        demands,
        1 if vehicles is None else vehicles,
        1 if capacity is None else capacity,
        n0,
        fleet=fleet,
        ids=range(1, nodes + 1),
        pickups=amounts(for_pickups, max_pickup),
        prizes=amounts(for_prizes, max_prize),
        required=required,
        stock=stock,
        serve=serve,
        load_rule=load_rule,
        service_times=0 if window_width and service_time is None else service_time,
        shift=shift,
    )
    problem, plan = _with_fleet(draft, vehicles is None, capacity is None, max(largest, max_pickup or 0))
    if missing_roads:
        problem = problem.replace(distances=with_gaps(for_gaps, problem.distances, missing_roads, plan))
    if window_width and problem.times:
        problem = problem.replace(windows=windows_around(for_windows, problem, window_width, plan))
    return problem.replace(name=f"{kind}-n{nodes}-k{problem.vehicles}-s{seed}")


def _with_fleet(
    draft: Problem, choose_vehicles: bool, choose_capacity: bool, largest: int
) -> tuple[Problem, list[list[int]]]:
    """The problem with a fleet that can serve its required and its smallest customers, and such a plan."""
    sizes = [int(max(pair)) for pair in zip(draft.demands, draft.pickups, strict=True)]
    required = set(draft.required)
    chosen = sorted(range(1, draft.n), key=lambda node: (node not in required, sizes[node]))[: draft.n0 - 1]
    served = {node: sizes[node] for node in chosen}
    vehicles = draft.vehicles
    capacity = {}
    if choose_vehicles and choose_capacity:
        vehicles = -(-len(served) // _STOPS_PER_ROUTE)
    elif choose_vehicles:
        vehicles = enough_vehicles(served, int(draft.capacity))
    if choose_capacity:
        average_load = sum(sizes) * len(served) / (draft.n - 1) / vehicles
        roomy = 0 if largest == 1 else round(1.1 * average_load)
        capacity = {"capacity": max(fullest(served, vehicles), largest, roomy)}
    plan = [sorted(route, key=partial(draft.distances.between, 0)) for route in pack(served, vehicles)]
    return draft.replace(vehicles=vehicles, **capacity), plan


def _check(what: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not (hasattr(value, "__index__") and least <= value <= most):
        raise InputError(f"{what} is {value}, but it must be a whole number from {least} to {most:,}.")
