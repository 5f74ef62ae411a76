"""The answers of OSRM's table service, and of openrouteservice's matrix service, which is much alike."""

import math
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.services.answer import Answer, Waypoint, names_in, other_destinations
from ctvrp.io.roads.services.document import at, list_at
from ctvrp.io.text.messages import quoted, warn


def osrm_or_ors(document: Any, source: str) -> Answer | None:
    """Rows of metres and seconds, with null for no route. openrouteservice may be asked for km or miles."""
    tables = {kind: rows for kind in Kind if (rows := list_at(document, f"{kind}s"))}
    if not tables:
        return None
    sources, targets = (list(map(_waypoint, list_at(document, key))) for key in ("sources", "destinations"))
    if len(sources) == len(targets) and any(
        a and b and a[:2] != b[:2] for a, b in zip(sources, targets, strict=True)
    ):
        raise other_destinations(source)
    if estimated := list_at(document, "fallbackspeedcells"):
        warn(
            f"{source}: OSRM found no route for {len(estimated):,} of the pairs, and its straight-line "
            "estimates were used; to close those roads, ask without fallback_speed."
        )
    answer = Answer("OSRM", tables, names=names_in(document), waypoints=sources)
    if isinstance(query := at(document, "metadata", "query") or at(document, "info", "query"), dict):
        answer.service = "openrouteservice"
        unit = str(query.get("units", "m")).lower()
        if unit not in ("m", "km", "mi"):
            raise InputError(f"{source}: the unit {quoted(unit)} is none of m, km and mi.")
        answer.units[Kind.DISTANCE] = unit
        asked = [_waypoint({"location": point, "distance": "0"}) for point in list_at(query, "locations")]
        if asked and list_at(query, "sources") in ([], ["all"]):
            answer.waypoints = asked
    elif at(document, "code") is None:
        warn(f"{source} does not say which service it is from, and was read as OSRM's metres and seconds.")
    return answer


def _waypoint(point: Any) -> Waypoint | None:
    metres = at(point, "distance") or at(point, "snappeddistance")
    try:
        longitude, latitude, km = (
            float(x) for x in (at(point, "location", 0), at(point, "location", 1), metres or 0)
        )
    except (TypeError, ValueError):
        return None
    if not (abs(latitude) <= 90 and abs(longitude) <= 180 and math.isfinite(km)):
        return None
    return Waypoint(latitude, longitude, km / 1000 if metres else None)
