"""The answers of Google's Distance Matrix API, and of computeRouteMatrix in its Routes API."""

from collections.abc import Sequence
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.services.answer import Answer, Rows, other_destinations
from ctvrp.io.roads.services.document import at, list_at
from ctvrp.io.text.messages import printable, quoted


def _elements(part: Any) -> tuple[list[str], list[str], Rows]:
    origins, targets = (list(map(str, list_at(part, f"{x}addresses"))) for x in ("origin", "destination"))
    return origins, targets, [list_at(row, "elements") for row in list_at(part, "rows")]


def _joined(parts: Sequence[Any], source: str) -> tuple[list[str], Rows]:
    """One request is for 100 elements at most, so a day takes several. Their addresses tell how they fit."""
    elements: dict[str, dict[str, Any]] = {}
    for origins, targets, rows in map(_elements, parts):
        apart = all(len({*addresses} - {""}) == len(addresses) for addresses in (origins, targets))
        if not apart or [len(row) for row in rows] != [len(targets)] * len(origins):
            raise InputError(f"{source}: the answers do not join; give each place an address of its own.")
        for origin, row in zip(origins, rows, strict=True):
            elements.setdefault(origin, {}).update(zip(targets, row, strict=True))
    for origin, known in elements.items():
        if target := next((x for x in elements if x != origin and x not in known), None):
            raise InputError(f"{source}: no answer is from {quoted(origin)} to {quoted(target)}; add it.")
    return list(elements), [list(map(known.get, elements)) for known in elements.values()]


def google_distance_matrix(parts: Sequence[Any], source: str) -> Answer:
    """Values are metres and seconds whatever the `units`. An element that is not OK has none."""
    origins, targets, rows = _elements(parts[0])
    if len(parts) > 1:
        origins, rows = _joined(parts, source)
    elif len(origins) == len(targets) and origins != targets:
        raise other_destinations(source)
    service = "Google's Distance Matrix API"
    keys = {Kind.DISTANCE: ["distance"], Kind.DURATION: ["duration"]}
    if any(at(element, "durationintraffic") for row in rows for element in row):
        service = f"{service}, with the durations in traffic"
        keys[Kind.DURATION] = ["durationintraffic", "duration"]

    def figure(element: Any, kind: Kind) -> Any:
        routed = str(at(element, "status") or "ok").lower() == "ok"
        return next(filter(None, (at(element, key, "value") for key in keys[kind] if routed)), None)

    tables = {kind: [[figure(element, kind) for element in row] for row in rows] for kind in Kind}
    tables = {kind: table for kind, table in tables.items() if any(map(any, table))}
    return Answer(service, tables, names=[printable(address) for address in origins])


def google_routes(elements: list[dict[str, Any]], source: str) -> Answer:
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
    if not exists or at(element, "status", "code") not in (None, "0"):
        return None
    value = element.get(key, "0")
    if isinstance(value, dict):
        return f"{value.get('seconds', 0)}.{str(value.get('nanos', 0)).zfill(9)}"
    return value.rstrip("sS") if isinstance(value, str) else value
