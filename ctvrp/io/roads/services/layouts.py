"""Which service a JSON document is from, or that it reports a failure."""

from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.services import google_matrix
from ctvrp.io.roads.services.answer import NAME_KEYS, Answer, names_in, square
from ctvrp.io.roads.services.document import at, list_at
from ctvrp.io.roads.services.google_routes import google_routes, is_route_element
from ctvrp.io.roads.services.osrm import osrm_and_alike
from ctvrp.io.roads.services.valhalla import valhalla
from ctvrp.io.text.messages import quoted

WRAPPERS = ("data", "result", "response", "body", "matrix", "matrices", "solution")

_FINE = ("", "ok", "200", "success", "finished", "completed")
_PLAIN_KEYS = {Kind.DISTANCE: ("distancematrix",), Kind.DURATION: ("durationmatrix", "timematrix")}


def unwrapped(document: Any, source: str) -> tuple[Any, list[str]]:
    """What lies within the keys that only wrap an answer, and those keys."""
    keys: list[str] = []
    while isinstance(document, dict):
        _refuse_failure(document, source)
        inner = [key for key in WRAPPERS if isinstance(document.get(key), dict | list) and document[key]]
        if keys[-1:] == ["matrices"] and len(document) == 1:  # VROOM has a table for each profile.
            inner = list(document)
        if not inner or (inner[0] == "matrix" and isinstance(document["matrix"], list)):
            break
        keys.append(inner[0])
        document = document[inner[0]]
    return document, keys


def recognise(document: Any, source: str, needed: Kind) -> Answer | None:
    """Mere numbers are taken for what is `needed`, in no known unit. None is a list of other records."""
    if isinstance(document, list):
        answer = _from_list(document, source, needed)
    else:
        answer = _from_object(document, source, needed)
    if answer is None or answer.tables:
        return answer
    if list_at(document, "routes"):
        raise InputError(f"{source} is the answer of a route service; ask the table or matrix service.")
    raise InputError(
        f"{source}: the JSON holds no table of distances or durations as OSRM, openrouteservice, Valhalla "
        "and Google's Routes and Distance Matrix APIs give them; save one of those, or a table as CSV."
    )


def _from_object(document: Any, source: str, needed: Kind) -> Answer:
    rows = list_at(document, "rows")
    if at(rows, 0, "elements") is not None:
        return google_matrix.whole_answers([document], source)
    return valhalla(document, source) or osrm_and_alike(document, source) or _plain_tables(document, needed)


def _from_list(items: list[Any], source: str, needed: Kind) -> Answer | None:
    first = at(items, 0)
    if any(map(google_matrix.is_element, (first, at(first, 0), at(first, "elements", 0)))):
        return google_matrix.bare_rows(items, source)
    if isinstance(at(first, 0), dict):  # Several answers, each a list.
        items = [element for part in items for element in list_at(part)]
        first = items[0]
    if not isinstance(first, dict):
        return Answer("", {needed: square(items)} if items else {}, units={})
    for item in items:
        _refuse_failure(item, source)
    if at(first, "rows", 0, "elements") is not None:
        return google_matrix.whole_answers(items, source)
    if any(map(is_route_element, items)):
        return google_routes([item for item in items if isinstance(item, dict)], source)
    answer = _from_object(first, source, needed)
    if answer.tables and len(items) > 1:
        raise InputError(f"{source} holds several answers; save one for all the places.")
    return answer if len(items) == 1 else None


def _refuse_failure(part: Any, source: str) -> None:
    """OSRM has a `code`, Google's matrix a `status`, GraphHopper `hints`, and the others an `error`."""
    states = (at(part, "code"), at(part, "status"))
    failed = [state for state in states if isinstance(state, str) and state.strip().lower() not in _FINE]
    error = at(part, "error")
    if at(part, "hints") is not None and not any(at(part, key) for key in ("distances", "times", "solution")):
        error = at(part, "hints", 0, "message") or error  # GraphHopper
    if failed or error:
        said = (*failed, error, at(error, "message"), at(part, "message"), at(part, "errormessage"))
        words = ": ".join(each for each in said if isinstance(each, str))
        raise InputError(f"{source}: the service answered with an error, {quoted(words, 160)}; ask it again.")


def _plain_tables(document: Any, needed: Kind) -> Answer:
    """As people's own scripts save them, in no known unit."""
    known = _PLAIN_KEYS | {needed: (*_PLAIN_KEYS[needed], "matrix")}
    keys = {kind: key for kind in Kind for key in reversed(known[kind]) if list_at(document, key)}
    tables = {kind: square(list_at(document, key)) for kind, key in keys.items()}
    return Answer("", tables, [*keys.values(), *NAME_KEYS], units={}, names=names_in(document))
