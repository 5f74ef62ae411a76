"""Which row of a service's answer is which place: by its position on the globe, its name, or its order."""

import bisect
import math
from collections.abc import Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.roads.services.answer import Answer, Waypoint
from ctvrp.io.roads.sites import Sites, namings, other_namings
from ctvrp.io.text.messages import doubt, quoted
from ctvrp.quantities.distances.metrics import EARTH_RADIUS

_SAME = 0.05
"""Within this many km, a waypoint is that of a place, whatever else is near."""
_NEAR = 1.0
"""Beyond this many km, and the distance to the road that the service reports, it is not."""

Match = tuple[Sites, list[int] | None]
"""The row of each site, or None where nothing but their order speaks for it."""


def match_places(answer: Answer, size: int, draft: Draft, source: str) -> Match:
    ways = namings(draft)
    if len(answer.waypoints) == size and any(answer.waypoints) and any(draft.on_globe or ()):
        each_node = next(sites for sites in ways if len(sites) == len(draft.ids))
        if rows := _by_position(answer.waypoints, draft, source):
            return each_node, rows
    in_order = next((sites for sites in ways if len(sites) == size), None)
    by_names = any(sites.share(answer.names) > 0.5 for sites in ways)
    named = ways if by_names else [*ways, *other_namings(draft)]
    if len(answer.names) == size and (match := _by_name(answer.names, named, in_order, draft, source)):
        return match
    if in_order is None:
        raise InputError(
            f"{source}: the answer is for {size:,} places, but {ways[0].counted()}; "
            "ask for just those, in their order"
            + (", or give them latitudes and longitudes." if any(answer.waypoints) else ".")
        )
    return in_order, None


def _by_name(
    addresses: Sequence[str], ways: Sequence[Sites], in_order: Sites | None, draft: Draft, source: str
) -> Match | None:
    """Google gives addresses, of which the first part may be the name."""
    for labels in (addresses, [address.partition(",")[0] for address in addresses]):
        for sites in ways:
            found = sites.find(labels)
            if sites.share(labels) == 1 and len(found) - found.count(None) == len(sites):
                return sites, [found.index(site) for site in range(len(sites))]
    if in_order and len(set(labels)) == len(labels):
        for row, site in enumerate(in_order.find(labels)):
            if site not in (None, row) and not labels[row].isdecimal():
                raise InputError(
                    f"{source}: {quoted(labels[row])} is number {row + 1} here, but not in {draft.source}; "
                    "put the places in one order, or name each by its address."
                )
    return None


def _by_position(waypoints: Sequence[Waypoint | None], draft: Draft, source: str) -> list[int] | None:
    """Each node's row. None where the answer has the size of the places and suggests no other order."""
    places = draft.on_globe or []
    as_many = len(waypoints) == len(places)
    rows: list[int | None] = []
    strays = []
    index = _Index(waypoints)
    for node, place in enumerate(places):
        own = waypoints[node] if as_many else None
        if place is None or (as_many and (own is None or _miss(place, own) <= _SAME)):
            rows.append(None if place is None else node)
            continue
        miss, row = index.likeliest(place)
        if own and _miss(place, own) <= miss + _SAME:
            row = node
        rows.append(row if _is_near(place, waypoints[row]) else None)
        strays += [node] * (rows[-1] is None)
    moved = any(row not in (None, node) for node, row in enumerate(rows))
    if as_many and strays and not moved:
        name = quoted(draft.names[strays[0]])
        doubt(
            f"{source}: waypoint {strays[0] + 1} lies over {_NEAR:g} km from {name}; "
            "check that the service was asked for today's places, each with its longitude first."
        )
    if as_many and not moved:
        return None
    spare = sorted(set(range(len(waypoints))).difference(rows))
    if rows.count(None) == 1 == len(spare) and not strays:  # As a depot that is not among the orders.
        rows[rows.index(None)] = spare[0]
    first: dict[int | None, int] = {}
    for node, at in enumerate(rows):
        if at is None or (
            places[first.setdefault(at, node)] != places[node] and not _shared(node, first[at], draft)
        ):
            if as_many and not strays and all(map(_is_near, places, waypoints)):
                return None
            raise InputError(
                f"{source}: no waypoint is clearly that of {quoted(draft.names[node])}; ask the service for "
                f"just the places of {draft.source}, in their order."
            )
    found = [row for row in rows if row is not None]
    _say_positions(found, waypoints, draft, source)
    return found


class _Index:
    """The waypoints by latitude, so that a place is compared with few."""

    def __init__(self, waypoints: Sequence[Waypoint | None]) -> None:
        self._points = sorted((point.latitude, k, point) for k, point in enumerate(waypoints) if point)
        km = _NEAR + max(point.snapped or 0 for _, _, point in self._points)
        self._reach = math.degrees(km / float(EARTH_RADIUS))

    def likeliest(self, place: tuple[float, float]) -> tuple[float, int]:
        """The least miss and its row, among all that may be near and their two neighbours."""
        low, high = (bisect.bisect(self._points, (place[0] + side * self._reach,)) for side in (-1, 1))
        return min((_miss(place, point), k) for _, k, point in self._points[max(low - 1, 0) : high + 1])


def _shared(node: int, other: int, draft: Draft) -> bool:
    return draft.names[node] == draft.names[other]


def _say_positions(
    rows: Sequence[int], waypoints: Sequence[Waypoint | None], draft: Draft, source: str
) -> None:
    pairs = zip(draft.on_globe or (), (waypoints[row] for row in rows), draft.names, strict=True)
    miss, name = max((_miss(place, point), name) for place, point, name in pairs if place and point)
    said = f"The places were found among the {len(waypoints):,} waypoints of {source} by their coordinates"
    if miss > 4 * _SAME:
        doubt(
            f"{said}, but that of {quoted(name)} is {1000 * miss:.0f} m off; check that it is the same place."
        )
    else:
        draft.notes.append(f"{said}.")


def _miss(place: tuple[float, float], point: Waypoint) -> float:
    """How far the waypoint is from where it would be, were it that of the place."""
    return abs(_km(place, point) - (point.snapped or 0))


def _is_near(place: tuple[float, float] | None, point: Waypoint | None) -> bool:
    return place is None or point is None or _km(place, point) <= _NEAR + (point.snapped or 0)


def _km(place: tuple[float, float], point: Waypoint) -> float:
    """On a flat map, which will do for points that are near."""
    east = ((place[1] - point.longitude + 180) % 360 - 180) * math.cos(math.radians(place[0]))
    return float(EARTH_RADIUS) * math.radians(math.hypot(place[0] - point.latitude, east))
