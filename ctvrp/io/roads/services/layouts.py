"""Which service a JSON document is from, or that it reports a failure."""

from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.services.answer import Answer, names_in
from ctvrp.io.roads.services.document import at, list_at
from ctvrp.io.roads.services.google import google_distance_matrix, google_routes
from ctvrp.io.roads.services.osrm import osrm_or_ors
from ctvrp.io.text.messages import quoted

_FINE = ("ok", "200", "success")
_WRAPPERS = ("data", "result", "response", "body")
_PLAIN_KEYS = {Kind.DISTANCE: ("distancematrix",), Kind.DURATION: ("durationmatrix", "timematrix")}


def recognise(document: Any, source: str, needed: Kind) -> Answer:
    """Mere lists of numbers are taken for what is `needed`, in no known unit."""
    document = next(filter(None, (at(document, key) for key in _WRAPPERS)), document)
    if isinstance(at(document, 0, 0), dict):
        document = [element for part in document for element in list_at(part)]
    parts = document if isinstance(document, list) else [document]
    for part in parts:
        _refuse_failure(part, source)
    if isinstance(at(parts, 0), list):
        return Answer("", {needed: document}, units={})
    if at(parts, 0, "rows", 0, "elements") is not None:
        answer = google_distance_matrix(parts, source)
    elif len(parts) == 1:
        answer = osrm_or_ors(parts[0], source) or _plain_tables(parts[0], needed)
    elif any(at(parts, 0, f"{kind}s") for kind in Kind):
        raise InputError(f"{source} holds several answers; save one for all the places.")
    else:
        answer = google_routes([part for part in parts if isinstance(part, dict)], source)
    if not answer.tables and list_at(document, "routes"):
        raise InputError(f"{source} is the answer of a route service; ask the table or matrix service.")
    if not answer.tables:
        raise InputError(
            f"{source}: the JSON holds no table of distances or durations as OSRM, openrouteservice and "
            "Google's Routes and Distance Matrix APIs give them; save one of those, or a table as CSV."
        )
    return answer


def _refuse_failure(part: Any, source: str) -> None:
    """OSRM has a `code`, the Distance Matrix API a `status`, and the other two an `error`."""
    states = (at(part, "code"), at(part, "status"))
    failed = [state for state in states if isinstance(state, str) and state.lower() not in _FINE]
    error = at(part, "error")
    if failed or error:
        said = (*failed, error, at(error, "message"), at(part, "message"), at(part, "errormessage"))
        words = ": ".join(each for each in said if isinstance(each, str))
        raise InputError(f"{source}: the service answered with an error, {quoted(words, 160)}; ask it again.")


def _plain_tables(document: Any, needed: Kind) -> Answer:
    """As people's own scripts save them, in no known unit."""
    keys = {kind: (*keys, *["matrix"] * (kind is needed)) for kind, keys in _PLAIN_KEYS.items()}
    found = {kind: next(filter(None, (list_at(document, key) for key in keys[kind])), []) for kind in Kind}
    return Answer("", {kind: rows for kind, rows in found.items() if rows}, {}, names_in(document))
