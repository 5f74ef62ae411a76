"""The layouts of the services' answers, with their units and their ways to say that a pair has no route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.roads.measures import Kind
from ctvrp.io.text.messages import printable, quoted, warn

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


def recognise(document: Any, source: str, needed: Kind) -> Answer:
    """Mere lists of numbers are taken for what is `needed`, in no known unit."""
    for part in document if isinstance(document, list) else [document]:
        _refuse_failure(part, source)
    if isinstance(document, list) and document and isinstance(document[0], list):
        return Answer("", {needed: document}, units={})
    if isinstance(document, list) and document and all(isinstance(part, dict) for part in document):
        answer = _google_routes(document, source)
    elif _at(document, "rows", 0, "elements") is not None:
        answer = _google_distance_matrix(document, source)
    else:
        answer = _osrm_or_ors(document, source)
    if not answer.tables:
        raise InputError(
            f"{source}: the JSON holds no table of distances or durations as OSRM, openrouteservice and "
            "Google's Routes and Distance Matrix APIs give them; save one of those, or a table as CSV."
        )
    return answer


def _at(value: Any, *path: str | int) -> Any:
    """What lies at this path, or None."""
    for step in path:
        if isinstance(step, int):
            value = value[step] if isinstance(value, list) and step < len(value) else None
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return value


def _list_at(value: Any, *path: str) -> list[Any]:
    found = _at(value, *path)
    return found if isinstance(found, list) else []


def _refuse_failure(part: Any, source: str) -> None:
    """OSRM has a `code`, the Distance Matrix API a `status`, and the other two an `error`."""
    states = (_at(part, "code"), _at(part, "status"))
    failed = [state for state in states if isinstance(state, str) and state.lower() != "ok"]
    error = _at(part, "error")
    if failed or error:
        said = (*failed, error, _at(error, "message"), _at(part, "message"), _at(part, "errormessage"))
        words = ": ".join(each for each in said if isinstance(each, str))
        raise InputError(f"{source}: the service answered with an error, {quoted(words, 160)}; ask it again.")


def _osrm_or_ors(document: Any, source: str) -> Answer:
    """Rows of metres and seconds, with null for no route. openrouteservice may be asked for km or miles."""
    tables = {kind: rows for kind in Kind if (rows := _list_at(document, f"{kind}s"))}
    sources, targets = (list(map(_waypoint, _list_at(document, key))) for key in ("sources", "destinations"))
    if len(sources) == len(targets) and any(
        a and b and a[:2] != b[:2] for a, b in zip(sources, targets, strict=True)
    ):
        raise _other_destinations(source)
    if estimated := _list_at(document, "fallbackspeedcells"):
        warn(
            f"{source}: OSRM found no route for {len(estimated):,} of the pairs, and its straight-line "
            "estimates were used; to close those roads, ask without fallback_speed."
        )
    names = [name for name in _list_at(document, "names") if isinstance(name, str)]
    answer = Answer("OSRM", tables, names=names, waypoints=sources)
    if isinstance(query := _at(document, "metadata", "query"), dict):
        answer.service, unit = "openrouteservice", str(query.get("units", "m")).lower()
        if unit not in ("m", "km", "mi"):
            raise InputError(f"{source}: the unit {quoted(unit)} is none of m, km and mi.")
        answer.units[Kind.DISTANCE] = unit
        asked = [_waypoint({"location": point, "distance": "0"}) for point in _list_at(query, "locations")]
        if asked and _list_at(query, "sources") in ([], ["all"]):
            answer.waypoints = asked
    elif tables and _at(document, "code") is None:
        warn(f"{source} does not say which service it is from, and was read as OSRM's metres and seconds.")
    return answer


def _waypoint(point: Any) -> Waypoint | None:
    metres = _at(point, "distance") or _at(point, "snappeddistance")
    try:
        longitude, latitude, km = (
            float(x) for x in (_at(point, "location", 0), _at(point, "location", 1), metres or 0)
        )
    except (TypeError, ValueError):
        return None
    if not (abs(latitude) <= 90 and abs(longitude) <= 180 and math.isfinite(km)):
        return None
    return Waypoint(latitude, longitude, km / 1000 if metres else None)


def _google_distance_matrix(document: Any, source: str) -> Answer:
    """Values are metres and seconds whatever the `units`. An element that is not OK has none."""
    origins, targets = (_list_at(document, f"{end}addresses") for end in ("origin", "destination"))
    if len(origins) == len(targets) and origins != targets:
        raise _other_destinations(source)
    rows = [_list_at(row, "elements") for row in _list_at(document, "rows")]
    service = "Google's Distance Matrix API"
    keys = {Kind.DISTANCE: ["distance"], Kind.DURATION: ["duration"]}
    if any(_at(element, "durationintraffic") for row in rows for element in row):
        service, keys[Kind.DURATION] = (
            f"{service}, with the durations in traffic",
            ["durationintraffic", "duration"],
        )

    def figure(element: Any, kind: Kind) -> Any:
        routed = str(_at(element, "status") or "ok").lower() == "ok"
        return next(filter(None, (_at(element, key, "value") for key in keys[kind] if routed)), None)

    tables = {kind: [[figure(element, kind) for element in row] for row in rows] for kind in Kind}
    tables = {kind: table for kind, table in tables.items() if any(map(any, table))}
    return Answer(service, tables, names=[printable(address) for address in origins])


def _google_routes(elements: list[dict[str, Any]], source: str) -> Answer:
    """The elements come in any order, and leave out each field that is 0, be it an index or a distance."""
    keys = {Kind.DISTANCE: ("distancemeters",), Kind.DURATION: ("duration", "staticduration")}
    fields = {
        kind: key for kind in Kind for key in reversed(keys[kind]) if any(key in each for each in elements)
    }
    if not fields or not any("originindex" in each or "condition" in each for each in elements):
        return Answer("", {})
    pairs: dict[tuple[int, int], dict[str, Any]] = {}
    for element in elements:
        start, end = (str(element.get(key, "0")) for key in ("originindex", "destinationindex"))
        if not all(index.isdecimal() and len(index) < 9 for index in (start, end)):
            raise InputError(
                f"{source}: an element goes from {quoted(start)} to {quoted(end)}, which are no indexes."
            )
        if pairs.setdefault((int(start), int(end)), element) != element:
            raise InputError(
                f"{source}: there are two elements from {start} to {end}; ask for originIndex and "
                "destinationIndex in the field mask, and renumber the elements of joined answers."
            )
    size = 1 + max(map(max, pairs))
    absent = ((i, j) for i in range(size) for j in range(size) if i != j and (i, j) not in pairs)
    if pair := next(absent, None):
        raise InputError(
            f"{source}: there is no element from origin {pair[0]} to destination {pair[1]}; "
            "ask with all the places as origins and as destinations, and save the whole answer."
        )
    tables = {
        kind: [[_routes_figure(pairs.get((i, j), {}), key, fields) for j in range(size)] for i in range(size)]
        for kind, key in fields.items()
    }
    return Answer("Google's Routes API", tables)


def _routes_figure(element: dict[str, Any], key: str, fields: dict[Kind, str]) -> Any:
    """Without a `condition` in the field mask, a route shows by its figures."""
    condition = str(element.get("condition", "")).upper()
    exists = condition in ("ROUTE_EXISTS", "1") if condition else any(x in element for x in fields.values())
    if not exists or _at(element, "status", "code") not in (None, "0"):
        return None
    value = element.get(key, "0")
    if isinstance(value, dict):
        return f"{value.get('seconds', 0)}.{str(value.get('nanos', 0)).zfill(9)}"
    return value.rstrip("sS") if isinstance(value, str) else value


def _other_destinations(source: str) -> InputError:
    return InputError(
        f"{source}: the origins are not the destinations; ask with the same places, in one order, for both."
    )
