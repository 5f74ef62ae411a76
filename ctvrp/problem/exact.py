"""A problem as engines and checkers take it: exact integers, and the rules that are in force."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from ctvrp.provenance import Provenance
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.loads import LoadKind, Loads
from ctvrp.quantities.numbers import Given
from ctvrp.quantities.times import Times
from ctvrp.quantities.vehicles import ExactType, VehicleType
from ctvrp.rules import Departure, LoadRule, Rule, Serve

NodeId = int | str


class Fleet(StrEnum):
    """How the number of vehicles binds the number of routes."""

    EXACT = "exact"
    AT_MOST = "at-most"
    FREE = "free"


@dataclass(frozen=True, init=False)
class ExactProblem:
    """The value of a `Problem`, which adds its constructor and its figures in the user's units."""

    distances: Distances = field(repr=False)
    decimals: int = field(repr=False)
    """Exact costs are in units of 10 ** -decimals. So are lengths, unless a type's rate has decimals."""
    load_kinds: tuple[LoadKind, ...] = field(repr=False)
    exact_types: tuple[ExactType, ...] = field(repr=False)
    """There is at least one. Without `vehicle_types` it has the `vehicles` and the `capacity`."""
    vehicles: int
    """Of all types together. A type without a count has one for each customer that may be served."""
    n0: int
    fleet: Fleet
    depots: int = field(repr=False)
    departure: Departure = field(repr=False)
    fewest_vehicles: bool = field(repr=False)
    types_given: bool = field(repr=False, compare=False)
    """Whether the fleet was given as `vehicle_types`."""
    checked_types: tuple[VehicleType, ...] = field(repr=False, compare=False)
    """The types before scaling, which keep their names, and their counts under a free fleet."""
    name: str = field(compare=False)
    ids: tuple[NodeId, ...] = field(repr=False, compare=False)
    labels: tuple[str, ...] = field(repr=False, compare=False)
    required: tuple[int, ...] = field(repr=False)
    exact_prizes: tuple[int, ...] = field(repr=False)
    """By node, in the unit of costs; all 0 without prizes."""
    serve: Serve = field(repr=False)
    load_rule: LoadRule = field(repr=False)
    times: Times | None = field(repr=False)
    given: Given = field(repr=False, compare=False)
    """The loads, costs and times that were rounded to 6 decimals, as they were given."""
    provenance: Provenance = field(repr=False, compare=False)
    """What was stated, guessed and skipped in reading the problem."""

    @property
    def n(self) -> int:
        """The number of nodes, counting the depots."""
        return len(self.ids)

    @property
    def customers(self) -> range:
        """The positions of the customers."""
        return range(self.depots, self.n)

    @cached_property
    def loads(self) -> Loads:
        """The first kind of load, with the largest capacity of any type."""
        kind = self.load_kinds[0]
        return Loads(kind.deliveries, kind.pickups, max(kind.capacities), kind.decimals)

    @property
    def exact_stock(self) -> int | None:
        """That of the first kind of load, in the unit of `loads`."""
        return self.load_kinds[0].stock

    @property
    def load_denominator(self) -> int:
        """Above 1 where `loads` stand for fractions with this denominator, such as thirds."""
        return self.load_kinds[0].denominator

    @property
    def rules(self) -> frozenset[Rule]:
        """The rules in force. With none, this is the paper's problem."""
        types = self.exact_types
        kinds = self.load_kinds
        common_shift = None if self.times is None else self.times.shift
        unit_rate = 10 ** (self.decimals - self.distances.decimals)
        in_force = {
            Rule.ONE_WAY: not self.distances.symmetric,
            Rule.MISSING_ROADS: not self.distances.complete,
            Rule.REQUIRED: bool(self.required),
            Rule.STOCK: any(kind.stock is not None for kind in kinds),
            Rule.PRIZES: any(self.exact_prizes),
            Rule.SERVE: self.serve is not Serve.EXACT,
            Rule.ON_BOARD: self.load_rule is LoadRule.ON_BOARD
            and any(kind.pickups != kind.deliveries for kind in kinds),
            Rule.TIME: self.times is not None and self.times.limited,
            Rule.DEPOTS: self.depots > 1,
            Rule.TYPES: len(types) > 1,
            Rule.COSTS: any(vehicle.fixed_cost or vehicle.rate != unit_rate for vehicle in types),
            Rule.OPEN: any(vehicle.end is None for vehicle in types),
            Rule.MAX_DISTANCE: any(vehicle.max_distance is not None for vehicle in types),
            Rule.MAX_STOPS: any(vehicle.max_stops is not None for vehicle in types),
            Rule.ALLOWED: any(vehicle.allowed is not None for vehicle in types),
            Rule.HOURS: any(
                vehicle.opens or vehicle.closes is not None or vehicle.shift != common_shift
                for vehicle in types
            ),
            Rule.LOADS: len(kinds) > 1,
            Rule.FREE_DEPARTURE: self.departure is Departure.FREE
            and any(vehicle.shift is not None for vehicle in types),
            Rule.FEWEST: self.fewest_vehicles,
            Rule.OPTIONAL: self.serve is Serve.OPTIONAL,
        }
        return frozenset(rule for rule, holds in in_force.items() if holds)

    @property
    def served_counts(self) -> range:
        """The numbers of customers that a valid plan may serve. Under `most`, more beats cheaper."""
        most = self.n0 - self.depots
        if self.serve is Serve.EXACT:
            return range(most, most + 1)
        least = 0 if self.serve is Serve.OPTIONAL else 1
        return range(least, most + 1)

    @property
    def type_counts(self) -> tuple[range, ...]:
        """For each vehicle type, the numbers of routes that it may drive."""
        most_served = self.n0 - self.depots
        counts = []
        for vehicle in self.exact_types:
            if vehicle.count is None:
                counts.append(range(most_served + 1))
            elif self.fleet is Fleet.EXACT:
                counts.append(range(vehicle.count, vehicle.count + 1))
            else:
                counts.append(range(min(vehicle.count, most_served) + 1))
        return tuple(counts)

    @property
    def route_counts(self) -> range:
        """The numbers of routes that a plan may have, of all types together. It is never empty."""
        by_type = self.type_counts
        least = max(sum(counts[0] for counts in by_type), min(1, self.served_counts[0]))
        most = min(sum(counts[-1] for counts in by_type), self.n0 - self.depots)
        return range(least, max(least, most) + 1)
