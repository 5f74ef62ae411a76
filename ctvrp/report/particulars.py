"""What the input says for people alone, such as addresses and the vehicles' names. No engine reads it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

from ctvrp.problem import NodeId, Problem
from ctvrp.provenance import Provenance

DETAILS = ("finish by", "address", "phone", "notes")
"""What a driver is told of a place, in the order of the route sheet's columns."""


@dataclass(frozen=True)
class Particulars(Provenance):
    """The provenance of a problem that was read, with the words that its sheets and maps repeat."""

    details: Mapping[NodeId, Mapping[str, str]] = field(default_factory=dict, hash=False)
    """For each place that has any, its `DETAILS`."""
    vehicle_names: tuple[tuple[str, ...], ...] = ()
    """By type. A type has no more names than a plan could use."""
    vehicle_ids: Mapping[int, int] = field(default_factory=dict, hash=False)
    """In VROOM's problem, the type of each vehicle by its id."""
    load_units: tuple[str, ...] = ()
    """For each kind of load, such as "kg" or "pallets". It is empty where the header names none."""

    def after(self, changed: Set[str]) -> Provenance:
        known = super().after(changed)
        assert isinstance(known, Particulars)
        if not changed.isdisjoint({"vehicle_types", "vehicles"}):
            known = replace(known, vehicle_names=(), vehicle_ids={})
        if "demands" in changed:
            known = replace(known, load_units=())
        if "ids" in changed:
            known = replace(known, details={})
        return known


def particulars_of(problem: Problem) -> Particulars:
    """They are empty for a problem that was made in Python."""
    return problem.provenance if isinstance(problem.provenance, Particulars) else Particulars()


def details_of(problem: Problem, node: int) -> Mapping[str, str]:
    return particulars_of(problem).details.get(problem.ids[node], {})


def load_unit(problem: Problem, kind: int) -> str:
    units = particulars_of(problem).load_units
    return units[kind] if kind < len(units) else ""


def names_by_type(problem: Problem) -> tuple[tuple[str, ...], ...]:
    """Empty if the vehicles have no names."""
    names = particulars_of(problem).vehicle_names
    return names if len(names) == len(problem.exact_types) else ()


def vehicle_names(problem: Problem, vehicle_types: Sequence[int]) -> list[str]:
    """Who drives each route: the routes of a type take its names in turn. "" where there is no name."""
    names = names_by_type(problem)
    taken: Counter[int] = Counter()
    drivers = []
    for vehicle_type in vehicle_types:
        of_type = names[vehicle_type] if names else ()
        turn = taken[vehicle_type]
        drivers.append(of_type[turn] if turn < len(of_type) else "")
        taken[vehicle_type] += 1
    return drivers
