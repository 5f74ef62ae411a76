"""The capacitated truncated VRP as one validated, frozen value: all that engines share."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from numbers import Real
from typing import Any, NamedTuple

from ctvrp.distances.matrix import Matrix
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.numbers import MAX_LOAD, Number, as_decimal, exact, scale_together, unscale

NodeId = int | str


class Fleet(StrEnum):
    """How the number of vehicles binds the number of routes."""

    EXACT = "exact"
    AT_MOST = "at-most"
    FREE = "free"


class Loads(NamedTuple):
    """Deliveries and pickups by node, and the capacity, as integers in units of 10 ** -decimals."""

    deliveries: tuple[int, ...]
    pickups: tuple[int, ...]
    capacity: int
    decimals: int


@dataclass(frozen=True, init=False)
class Problem:
    """Serve exactly `n0` nodes, counting the depot, with `vehicles` non-empty routes of least length.

    Node 0 is the depot. On each route the demands sum to at most `capacity`, and so do the
    pickups, which equal the demands unless given. `n0` defaults to all nodes: the classic CVRP.
    `ids` are what the instance file calls the nodes; `labels` and `name` are only for show.

    `demands`, `pickups` and `capacity` are in the user's units. Engines and checkers compute with
    the exact integers in `loads` and `distances`.

    >>> problem = Problem([[0, 2, 3.5], [2, 0, 1], [3.5, 1, 0]], [0, 4, 5], vehicles=1, capacity=9)
    >>> problem.n0, problem.distances.between(0, 2), problem.decimals
    (3, 35, 1)
    """

    distances: Distances = field(repr=False)
    loads: Loads = field(repr=False)
    vehicles: int
    n0: int
    fleet: Fleet
    name: str = field(compare=False)
    ids: tuple[NodeId, ...] = field(repr=False, compare=False)
    labels: tuple[str, ...] = field(repr=False, compare=False)

    def __init__(
        self,
        distances: Distances | Iterable[Iterable[Number]],
        demands: Iterable[Number],
        vehicles: int | None = None,
        capacity: Number | None = None,
        n0: int | None = None,
        *,
        pickups: Iterable[Number] | None = None,
        fleet: Fleet | str = Fleet.EXACT,
        name: str = "",
        ids: Sequence[NodeId] | None = None,
        labels: Sequence[str] | None = None,
    ) -> None:
        if not isinstance(distances, Distances):
            distances = Matrix.of(distances, ids)
        n = len(distances)
        if n < 2:
            raise InputError("A problem needs a depot and at least one customer.")
        ids = tuple(range(n) if ids is None else ids)
        labels = tuple(map(str, ids if labels is None else labels))
        if len(set(ids)) != n or len(ids) != n or len(labels) != n:
            raise InputError(f"The {n} nodes need {n} different ids and {n} labels.")
        n0 = n if n0 is None else _whole(n0, "n0", least=2)
        if n0 > n:
            raise InputError(f"n0 is {n0}, but the instance has only {n} nodes, counting the depot.")
        if fleet not in tuple(Fleet):
            raise InputError(f'The fleet is "{fleet}"; choose from {", ".join(Fleet)}.')
        if vehicles is None and fleet != Fleet.FREE:
            raise InputError("The number of vehicles is missing; give it, or make the fleet free.")
        values = {
            "distances": distances,
            "loads": _loads(demands, pickups, capacity, ids),
            "vehicles": n0 - 1 if vehicles is None else _whole(vehicles, "The number of vehicles", least=1),
            "n0": n0,
            "fleet": Fleet(fleet),
            "name": name,
            "ids": ids,
            "labels": labels,
        }
        for key, value in values.items():
            object.__setattr__(self, key, value)

    @property
    def n(self) -> int:
        """The number of nodes, counting the depot."""
        return len(self.ids)

    @property
    def decimals(self) -> int:
        """Exact costs are in units of 10 ** -decimals."""
        return self.distances.decimals

    @property
    def demands(self) -> tuple[int | float, ...]:
        return tuple(unscale(value, self.loads.decimals) for value in self.loads.deliveries)

    @property
    def pickups(self) -> tuple[int | float, ...]:
        return tuple(unscale(value, self.loads.decimals) for value in self.loads.pickups)

    @property
    def capacity(self) -> int | float:
        return unscale(self.loads.capacity, self.loads.decimals)

    @property
    def route_counts(self) -> range:
        """The numbers of routes that a plan may have."""
        if self.fleet is Fleet.EXACT:
            return range(self.vehicles, self.vehicles + 1)
        most = self.n0 - 1 if self.fleet is Fleet.FREE else min(self.vehicles, self.n0 - 1)
        return range(1, most + 1)

    def replace(self, **changes: Any) -> Problem:
        """A copy with some of the constructor's arguments changed.

        Pickups that equal the demands follow new demands.
        """
        loads = self.loads
        own_pickups = loads.pickups != loads.deliveries
        arguments: dict[str, Any] = {
            "distances": self.distances,
            "demands": [as_decimal(value, loads.decimals) for value in loads.deliveries],
            "pickups": [as_decimal(v, loads.decimals) for v in loads.pickups] if own_pickups else None,
            "capacity": as_decimal(loads.capacity, loads.decimals),
        }
        arguments |= {key: getattr(self, key) for key in ("vehicles", "n0", "fleet", "name", "ids", "labels")}
        return Problem(**(arguments | changes))

    def digest(self) -> str:
        """SHA-256 of all that decides the optimum, and of no name or id. It reads every distance."""
        counts = self.route_counts
        state = hashlib.sha256(
            repr((tuple(self.loads), counts[0], counts[-1], self.n0, self.decimals)).encode()
        )
        for i in range(self.n):
            state.update(repr([self.distances.between(i, j) for j in range(i)]).encode())
        return state.hexdigest()


def _whole(value: object, what: str, least: int) -> int:
    number = None if isinstance(value, Real) and value < least else exact(value, what)
    if number is None or number < least or number != int(number):
        raise InputError(f"{what} is {value}, but it must be a whole number of at least {least}.")
    return int(number)


def _loads(
    demands: Iterable[Number],
    pickups: Iterable[Number] | None,
    capacity: Number | None,
    ids: Sequence[NodeId],
) -> Loads:
    if capacity is None:
        raise InputError("The capacity of a vehicle is missing.")
    numbers = [exact(capacity, "The capacity")]
    for kind, given in (("demand", demands), ("pickup", pickups)):
        if kind == "pickup" and given is None:
            numbers += numbers[1:]
            continue
        amounts = list(given) if isinstance(given, Iterable) else []
        if len(amounts) != len(ids):
            raise InputError(
                f"There are {len(amounts)} {kind}s for {len(ids)} nodes; the depot's 0 comes first."
            )
        column = [
            exact(value, f"The {kind} of node {node}") for node, value in zip(ids, amounts, strict=True)
        ]
        if column[0] != 0:
            raise InputError(f"The depot (node {ids[0]}) has a {kind} of {column[0]}, but it must be 0.")
        numbers += column
    scaled, decimals = scale_together(numbers, "demands and capacity")
    if max(scaled) > MAX_LOAD:
        raise InputError(
            f"A demand or the capacity is beyond the limit of {MAX_LOAD:.0e} once scaled to a whole number; "
            "use a larger unit or fewer decimals."
        )
    return Loads(tuple(scaled[1 : len(ids) + 1]), tuple(scaled[len(ids) + 1 :]), scaled[0], decimals)
