"""The capacitated truncated VRP as one validated, frozen value: all that engines share."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ctvrp.errors import InputError
from ctvrp.problem.arguments import (
    arguments_of,
    changed_arguments,
    durations_of,
    load_keywords,
    load_of,
    stock_of,
    time_keywords,
    types_of,
)
from ctvrp.problem.checking import Amount, Table, checked_choice, checked_fleet, checked_names, checked_roads
from ctvrp.problem.digest import digest_of
from ctvrp.problem.exact import ExactProblem
from ctvrp.problem.exact import Fleet as Fleet
from ctvrp.problem.exact import NodeId as NodeId
from ctvrp.provenance import Provenance
from ctvrp.quantities.costs import scale_costs
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import FINE_DECIMALS, Coordinates, Metric
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.fleet import exact_types
from ctvrp.quantities.foreign import by_label, is_a, labelled_otherwise, labels_of, square_rows
from ctvrp.quantities.loads import LoadKind, scale_loads
from ctvrp.quantities.numbers import Given, Number, by_node, customer_positions, unscale, whole
from ctvrp.quantities.times import Window, scale_times
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure, LoadRule, Serve

_GIVEN_BY_TYPE = frozenset(
    {"capacity", "fixed_cost", "cost_per_distance", "max_distance", "type_opens", "type_closes", "type_shift"}
)
"""The keys of `Problem.given` that hold figures of the vehicle types."""


@dataclass(frozen=True, init=False)
class Problem(ExactProblem):
    """Serve exactly `n0` nodes, counting the depot, with `vehicles` non-empty routes of least length.

    Node 0 is the depot, or the first of `depots`. Whatever goes by node has the depots' entries first. All
    times are plain numbers in one unit. The attributes that are named as the arguments are in the user's
    units. Engines and checkers compute with the exact integers in `distances`, `exact_types`, `load_kinds`,
    `exact_prizes` and `times`.

    Args:
        distances: A square table, in which `distances[i][j]` is from i to j. None or `math.inf` is a missing
            road. The labels of a DataFrame are the `ids`, and its first row is the depot's.
        demands: What is delivered to each node. A dict, or a Series beside a DataFrame, is matched by label.
            With several kinds of load, each demand and pickup, the capacity and the stock have a figure for
            each kind. None is nothing to deliver.
        vehicles: The number of vehicles. A free fleet needs none.
        capacity: The limit on a route's demands, and on its pickups.
        n0: The number of nodes to serve, counting the depots. The default is all: the classic CVRP.
        pickups: What is picked up at each node. They equal the demands unless they are given.
        fleet: "exact" for exactly `vehicles` routes, "at-most", or "free" for any number. The default is
            "exact", and with `vehicle_types` "at-most".
        name: The problem's name, which is only for show.
        ids: What the instance file calls the nodes. The default counts from 0.
        labels: The nodes' names, which are only for show.
        required: The positions of the customers that every plan serves.
        stock: The most that all routes together deliver.
        prizes: What it costs to leave each node out.
        serve: "exact" for exactly `n0` nodes, "any" for any number up to that, "most", or "optional", which
            is "any" with the choice of serving nobody.
        load_rule: "totals" limits a route's deliveries and its pickups. "on-board" limits their mix too.
        durations: Driving times, in the forms of `distances`. The default is the distances themselves.
        service_times: The time spent at each node, or one time for every customer.
        windows: An (opens, closes) pair for each node. None leaves a window, or one end of it, open.
        shift: How long after the depot opens every vehicle is back.
        depots: How many of the first nodes are depots.
        vehicle_types: A list of `VehicleType`, in place of `vehicles` and `capacity`.
        departure: "opening" if a vehicle leaves as soon as it may, or "free" if it may leave later. Its shift
            counts from when it leaves.
        fewest_vehicles: Whether fewer routes beat a lower cost.

    Raises:
        InputError: An argument is missing, malformed, negative or too large.

    Warns:
        InputWarning: Figures were rounded to 6 decimals.

    >>> problem = Problem([[0, 2, 3.5], [2, 0, 1], [3.5, 1, 0]], [0, 4, 5], vehicles=1, capacity=9)
    >>> problem.n0, problem.distances.between(0, 2), problem.decimals
    (3, 35, 1)
    """

    def __init__(
        self,
        distances: Distances | Table,
        demands: Iterable[Amount] | None = None,
        vehicles: int | None = None,
        capacity: Amount | None = None,
        n0: int | None = None,
        *,
        pickups: Iterable[Amount] | None = None,
        fleet: Fleet | str | None = None,
        name: str = "",
        ids: Sequence[NodeId] | None = None,
        labels: Sequence[str] | None = None,
        required: Iterable[int] | None = None,
        stock: Amount | None = None,
        prizes: Iterable[Number] | None = None,
        serve: Serve | str = Serve.EXACT,
        load_rule: LoadRule | str = LoadRule.TOTALS,
        durations: Distances | Table | None = None,
        service_times: Iterable[Number] | Number | None = None,
        windows: Iterable[Window] | None = None,
        shift: Number | None = None,
        depots: int = 1,
        vehicle_types: Iterable[VehicleType] | None = None,
        departure: Departure | str = Departure.OPENING,
        fewest_vehicles: bool = False,
    ) -> None:
        distance_labels = labels_of(distances)
        ids = distance_labels if ids is None else ids
        if not isinstance(distances, Distances):
            distances = Matrix.of(square_rows(distances, ids, "distance"), ids)
        n = len(distances)
        depots = whole(depots, "The number of depots", least=1)
        if n <= depots:
            needed = "a depot" if depots == 1 else f"its {depots} depots"
            raise InputError(f"A problem needs {needed} and at least one customer.")
        ids, labels = checked_names(ids, labels, n)
        n0 = n if n0 is None else whole(n0, "n0", least=depots + 1)
        if n0 > n:
            raise InputError(f"n0 is {n0}, but the instance has only {n} nodes, counting the depot.")
        types, fleet = checked_fleet(vehicle_types, vehicles, capacity, fleet, depots, n)
        serve = checked_choice(Serve, serve, "How many to serve")
        if fewest_vehicles and serve in (Serve.ANY, Serve.OPTIONAL):
            raise InputError(
                f'The fewest vehicles cannot be asked for when serving is "{serve}", as a plan could always '
                "serve fewer customers; serve exactly n0, or the most."
            )
        labelled = bool(distance_labels)
        demands = by_label(demands, ids, "demands", labelled)
        pickups = by_label(pickups, ids, "pickups", labelled)
        prizes = by_label(prizes, ids, "prizes", labelled)
        service_times = by_label(service_times, ids, "service times", labelled)
        windows = by_label(windows, ids, "windows", labelled)
        if labelled_otherwise(durations, distance_labels):
            raise InputError("The durations name other places than the distances; label them alike.")
        kinds, given_loads = scale_loads(demands, pickups, stock, types, ids, depots)
        distances, durations = checked_roads(distances.origin, durations, ids)
        checked_prizes = [] if prizes is None else by_node(prizes, "prize", ids, depots)
        costs = scale_costs(distances, checked_prizes, types)
        load_rule = checked_choice(LoadRule, load_rule, "The load rule")
        times, given_times = scale_times(
            costs.distances, durations, service_times, windows, shift, ids, depots, types
        )
        values = {
            "distances": costs.distances,
            "decimals": costs.decimals,
            "load_kinds": kinds,
            "exact_types": exact_types(types, kinds, costs, times, free=fleet is Fleet.FREE),
            "vehicles": sum(n0 - depots if vehicle.count is None else vehicle.count for vehicle in types),
            "n0": n0,
            "fleet": fleet,
            "depots": depots,
            "departure": checked_choice(Departure, departure, "The departure"),
            "fewest_vehicles": bool(fewest_vehicles),
            "types_given": vehicle_types is not None,
            "checked_types": tuple(types),
            "name": name,
            "ids": ids,
            "labels": labels,
            "required": customer_positions(required, "required", range(depots, n)),
            "exact_prizes": costs.prizes,
            "serve": serve,
            "load_rule": load_rule,
            "times": times,
            "given": {**given_loads, **costs.given, **given_times},
            "provenance": Provenance(load_rule_stated=load_rule is LoadRule.ON_BOARD),
        }
        for key, value in values.items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_coordinates(
        cls,
        coordinates: Iterable[Iterable[Number]],
        demands: Iterable[Amount] | None = None,
        vehicles: int | None = None,
        capacity: Amount | None = None,
        n0: int | None = None,
        *,
        metric: Metric | str = Metric.EUCLIDEAN,
        decimals: int | None = None,
        **keywords: Any,
    ) -> Problem:
        """A problem whose distances are computed from points.

        Args:
            coordinates: A point for each node, the depot's first.
            demands: As for the constructor.
            vehicles: As for the constructor.
            capacity: As for the constructor.
            n0: As for the constructor.
            metric: How two points give a distance. With "haversine" a point is (latitude, longitude), and
                distances are in km.
            decimals: Distances are rounded half up to so many. The benchmarks' EUC_2D is 0. By default they
                have 4, and an audit takes them to stand for unrounded ones.
            **keywords: The constructor's other arguments.

        Returns:
            The problem.

        Raises:
            InputError: An argument is missing, malformed or too large.

        >>> problem = Problem.from_coordinates([(0, 0), (3, 4), (1, 1)], [0, 4, 5], vehicles=1, capacity=9)
        >>> problem.distances.between(0, 2), problem.decimals
        (14142, 4)
        """
        frame: Any = coordinates
        rows = frame.to_numpy(dtype=object) if is_a(coordinates, "pandas.DataFrame") else coordinates
        try:
            points = [tuple(point) for point in rows]
        except TypeError:
            raise InputError("The coordinates must be a list with an (x, y) pair for each node.") from None
        if decimals is None:
            rounds_itself = metric in (Metric.FLOOR, Metric.CEILING)
            distances = Coordinates(points, metric, FINE_DECIMALS, approximate=not rounds_itself)
        else:
            distances = Coordinates(points, metric, decimals)
        return cls(distances, demands, vehicles, capacity, n0, **keywords)

    @property
    def demands(self) -> tuple[Any, ...]:
        return tuple(load_keywords(self, LoadKind.plainly)["demands"])

    @property
    def pickups(self) -> tuple[Any, ...]:
        return tuple(load_keywords(self, LoadKind.plainly)["pickups"])

    @property
    def capacity(self) -> Any:
        """The largest of any type."""
        return load_of(self, LoadKind.plainly, [max(kind.capacities) for kind in self.load_kinds])

    @property
    def stock(self) -> Any:
        return stock_of(self, LoadKind.plainly)

    @property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """There is always one: without any given, it has the `vehicles` and the `capacity`."""
        return types_of(self, LoadKind.plainly, unscale)

    @property
    def prizes(self) -> tuple[int | float, ...]:
        return tuple(unscale(value, self.decimals) for value in self.exact_prizes)

    @property
    def durations(self) -> Distances | None:
        """None where they are the distances."""
        return durations_of(self)

    @property
    def service_times(self) -> tuple[int | float, ...] | None:
        return time_keywords(self, unscale).get("service_times")

    @property
    def windows(self) -> tuple[tuple[int | float, int | float | None], ...] | None:
        return time_keywords(self, unscale).get("windows")

    @property
    def shift(self) -> int | float | None:
        return time_keywords(self, unscale).get("shift")

    def replace(self, **changes: Any) -> Problem:
        """A copy with some of the constructor's arguments changed.

        Pickups that equal the demands follow new demands. What was guessed or rounded in the other
        arguments stays known as such. Where there is one vehicle type, `vehicles` and `capacity` change it.

        Args:
            **changes: Arguments of the constructor.

        Returns:
            The changed problem.

        Raises:
            InputError: The changes give no valid problem.
        """
        arguments = arguments_of(self)
        changed = Problem(**changed_arguments(arguments, changes))
        outdated = set(changes)  # keys of `given`, without the number of a kind of load
        if "vehicle_types" in changes:
            outdated |= _GIVEN_BY_TYPE
        if "windows" in changes:
            outdated |= {"opens", "closes"}
        if "demands" in changes and arguments["pickups"] is None:
            outdated.add("pickups")
        still_given = {key: figures for key, figures in self.given.items() if key.split()[0] not in outdated}
        return remembering(changed, self.provenance.after(changes.keys()), {**still_given, **changed.given})

    def digest(self) -> str:
        """SHA-256 of all that decides the optimum, and of no name or id. It reads every distance."""
        return digest_of(self)


def remembering(problem: Problem, provenance: Provenance, given: Given | None = None) -> Problem:
    """An equal problem with another record of how it was read and, unless `given` is None, rounded."""
    known = copy.copy(problem)
    object.__setattr__(known, "provenance", provenance)
    if given is not None:
        object.__setattr__(known, "given", given)
    return known
