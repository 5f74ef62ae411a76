"""Which row of a service's answer is which place: by its position on the globe, its name, or its order."""

import bisect
import math
from collections.abc import Sequence
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.road_table import ROW_ORDER, Offset
from ctvrp.io.roads.services.addresses import Found, find_addresses
from ctvrp.io.roads.services.answer import Answer, Waypoint
from ctvrp.io.roads.sites import Sites, match_flag, namings, other_namings
from ctvrp.io.text.messages import doubt, quoted
from ctvrp.quantities.distances.metrics import EARTH_RADIUS

_SAME = 0.05
"""Within this many km, a waypoint is that of a place, whatever else is near."""
_NEAR = 1.0
"""Beyond this many km, and the distance to the road that the service reports, it is not."""


class Match(NamedTuple):
    """The answer's row for each site, and by what they were matched, as in `RoadTable`."""

    sites: Sites
    rows: Sequence[int]
    by: str


def match_places(answer: Answer, size: int, draft: Draft, source: str, match: str | None) -> Match:
    ways = namings(draft, match)
    if (
        match is None
        and len(answer.waypoints) == size
        and any(answer.waypoints)
        and any(draft.on_globe or ())
    ):
        each_node = next(sites for sites in ways if len(sites) == len(draft.ids))
        if rows := _by_position(answer.waypoints, draft, source):
            return Match(each_node, rows, "")
    if len(answer.names) == size and match != ROW_ORDER:
        by_names = any(sites.share(answer.names) > 0.5 for sites in ways)
        named = ways if by_names else [*ways, *other_namings(draft, match)]
        found = _by_name(answer.names, named) or _by_address(answer.names, named, draft, source, match)
        if found:
            return found
    for sites in ways:
        if rows := sites.rows_among(size):
            return Match(sites, rows, sites.column if sites.numbers else ROW_ORDER)
    raise InputError(
        f"{source}: the answer is for {size:,} places, but {ways[0].counted()}; "
        "ask for just those, in their order"
        + (", or give them latitudes and longitudes." if any(answer.waypoints) else ".")
    )


def _by_name(labels: Sequence[str], ways: Sequence[Sites]) -> Match | None:
    for sites in ways:
        found = sites.find(labels)
        if sites.share(labels) == 1 and len(found) - found.count(None) == len(sites):
            return Match(sites, [found.index(site) for site in range(len(sites))], sites.column)
    return None


def _by_address(
    addresses: Sequence[str], ways: Sequence[Sites], draft: Draft, source: str, match: str | None
) -> Match | None:
    """By the column that finds most places. If just one place and one address are left, they are a pair."""
    tried = [(sites, find_addresses(sites.names, addresses)) for sites in ways]
    sites, found = max(tried, key=lambda each: _share_found(each[1]))
    taken = {each.position for each in found if each}
    spare = [row for row in range(len(addresses)) if row not in taken]
    if len(spare) == found.count(None) == 1 and len(taken) > 1:
        found[found.index(None)] = Found(spare[0], sure=True)
    rows = [each.position for each in found if each]
    if len(rows) < len(sites):
        _refuse_other_order(addresses, sites, found, draft, source, match)
        return None
    unsure = [site for site, each in enumerate(found) if each and not each.sure]
    if unsure and match is None and rows != list(range(len(addresses))):
        doubt(
            f"{source} spells the places otherwise, so {quoted(addresses[rows[unsure[0]]], 60)} was taken "
            f"for {quoted(sites.names[unsure[0]], 60)}; if that is right, give {match_flag(sites.column)}."
        )
    return Match(sites, rows, sites.column)


def _share_found(found: Sequence[Found | None]) -> tuple[float, int]:
    return 1 - found.count(None) / len(found), len(found)


def _refuse_other_order(
    addresses: Sequence[str],
    sites: Sites,
    found: Sequence[Found | None],
    draft: Draft,
    source: str,
    match: str | None,
) -> None:
    """Some places were not found. The order of the rows cannot stand in if the others contradict it."""
    if sites.numbers:
        return
    lacking = f"no address in it is clearly {quoted(sites.names[found.index(None)], 60)}"
    most_found = 2 * found.count(None) <= len(found)
    if match or (most_found and len(sites) != len(addresses)):
        raise InputError(f"{source}: {lacking}; spell the place as the service does.")
    for site, each in enumerate(found if most_found else ()):
        if each and each.sure and each.position != site:
            raise InputError(
                f"{source}: {quoted(addresses[each.position], 60)} is number {each.position + 1} here, "
                f"but not in {draft.source}, and {lacking}; spell the places as the service does."
            )


def offsets(answer: Answer, rows: Sequence[int], draft: Draft) -> dict[int, Offset]:
    """`rows` are the answer's, for each of the draft's."""
    found = {}
    for node, row in enumerate(rows):
        place = draft.on_globe[node] if draft.on_globe else None
        point = answer.waypoints[row] if row < len(answer.waypoints) else None
        reported = answer.snapped[row] if row < len(answer.snapped) else None
        found[node] = Offset(_km(place, point) if place and point else None, reported)
    return found


def _by_position(waypoints: Sequence[Waypoint | None], draft: Draft, source: str) -> list[int] | None:
    """Each node's row in the answer.

    None if it has a row for each node, and the waypoints neither confirm nor contradict the nodes' order.
    """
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
        if _is_near(place, waypoints[row]):
            rows.append(row)
        else:
            rows.append(None)
            strays.append(node)
    moved = any(row not in (None, node) for node, row in enumerate(rows))
    if as_many and not moved:
        pairs = zip(places, waypoints, strict=True)
        all_there = all(place and point and _miss(place, point) <= _SAME for place, point in pairs)
        return list(range(len(places))) if all_there else None
    spare = sorted(set(range(len(waypoints))).difference(rows))
    if rows.count(None) == 1 == len(spare) and not strays:  # As a depot that is not among the orders.
        rows[rows.index(None)] = spare[0]
    unmatched = _first_unmatched(rows, places, draft.names)
    if unmatched is None:
        return [row for row in rows if row is not None]
    if as_many and not strays and all(map(_is_near, places, waypoints)):
        return None
    raise InputError(
        f"{source}: no waypoint is clearly that of {quoted(draft.names[unmatched])}; ask the service for "
        f"just the places of {draft.source}, in their order."
    )


def _first_unmatched(
    rows: Sequence[int | None], places: Sequence[tuple[float, float] | None], names: Sequence[str]
) -> int | None:
    """A node that has no row, or shares one with a node of another position and another name."""
    owners: dict[int, int] = {}
    for node, row in enumerate(rows):
        if row is None:
            return node
        owner = owners.setdefault(row, node)
        if places[owner] != places[node] and names[owner] != names[node]:
            return node
    return None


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


def _miss(place: tuple[float, float], point: Waypoint) -> float:
    """How far the waypoint is from where it would be, were it that of the place."""
    return abs(_km(place, point) - (point.snapped or 0))


def _is_near(place: tuple[float, float] | None, point: Waypoint | None) -> bool:
    return place is None or point is None or _km(place, point) <= _NEAR + (point.snapped or 0)


def _km(place: tuple[float, float], point: Waypoint) -> float:
    """On a flat map, which will do for points that are near."""
    east = ((place[1] - point.longitude + 180) % 360 - 180) * math.cos(math.radians(place[0]))
    return float(EARTH_RADIUS) * math.radians(math.hypot(place[0] - point.latitude, east))
