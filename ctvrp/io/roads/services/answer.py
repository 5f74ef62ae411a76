"""What a routing service has said, whatever its layout."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.services.document import list_at

_NAME_KEYS = ("names", "labels", "locations", "addresses", "ids")

Rows = list[list[Any]]
"""A square table. A figure is its text, and None is a pair without a route."""


class Waypoint(NamedTuple):
    """A point on a road, and how many km from the place that was asked for, where the service says so."""

    latitude: float
    longitude: float
    snapped: float | None = None


@dataclass
class Answer:
    """`names` and `waypoints` say which places the rows are for. Either may be empty."""

    service: str
    tables: dict[Kind, Rows]
    units: dict[Kind, str] = field(default_factory=lambda: {Kind.DISTANCE: "m", Kind.DURATION: "s"})
    names: Sequence[str] = ()
    waypoints: Sequence[Waypoint | None] = ()


def names_in(document: Any) -> list[str]:
    lists = (list_at(document, key) for key in _NAME_KEYS)
    return next((names for names in lists if names and all(isinstance(x, str) for x in names)), [])


def other_destinations(source: str) -> InputError:
    return InputError(
        f"{source}: the origins are not the destinations; ask with the same places, in one order, for both."
    )
