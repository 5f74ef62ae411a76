"""A line a route, with places by name: "Route 1: Ashby, Carrow", or as `ctvrp solve` prints them."""

import re

from ctvrp.errors import InputError
from ctvrp.io.plans.names import Names, between_depots
from ctvrp.io.text.decoding import tidy

VEHICLE = r"(?:route|tour|vehicle|truck|van|driver)[ _]?#? ?\d{1,9}"
_ROUTE = re.compile(rf'"?{VEHICLE}(?P<figures> \(load [^\n]{{1,300}}?\))? ?[:=](?P<stops>.*)', re.IGNORECASE)
_BETWEEN = re.compile(r"( ?(?:-+>|=>|[→>,;|]) ?| [-–] | )")
_MOST_WORDS = 16
"""In one name."""


def numbered(text: str, source: str, names: Names) -> str | None:
    """The same text with the numbers of a `.sol` file for the names, or None if it lists no names."""
    lines = [tidy(line) for line in text.split("\n")]
    routes = {k: route for k, line in enumerate(lines) if (route := _ROUTE.fullmatch(line))}
    if not any(route["figures"] or _has_names(route["stops"], names) for route in routes.values()):
        return None
    for k, route in routes.items():
        where = f"{source}, line {k + 1}"
        trips = between_depots([places_in(route["stops"], where, names)])
        if len(trips) > 1:
            raise InputError(f"{where}: several trips a vehicle are not supported; give each its own line.")
        label = re.findall(r"\d+", route[0])[0]
        lines[k] = f"Route #{label}: {' '.join(str(node) for trip in trips for node in trip)}"
    return "\n".join(lines)


def _has_names(stops: str, names: Names) -> bool:
    """The word "depot" among numbers does not make those ids."""
    text = stops.partition(" #")[0]
    return any(map(str.isalpha, text)) and any(
        any(map(str.isalpha, name)) and any(names.matches(name)) for name in _pieces(text, names)
    )


def places_in(stops: str, where: str, names: Names) -> list[int]:
    """The positions of a list of names, which may hold the very signs that part them."""
    return [names.position(name, where) for name in _pieces(stops, names)]


def _pieces(stops: str, names: Names) -> list[str]:
    """The longest names first. A bracket after a name is a remark."""
    parts = _BETWEEN.split(stops.strip(' ",;[]'))
    pieces = []
    start = 0
    while start < len(parts):
        ends = range(min(start + 2 * _MOST_WORDS - 1, len(parts)), start, -2)
        runs = ((end, "".join(parts[start:end])) for end in ends)
        known = next(
            ((end, name) for end, run in runs for name in _spellings(run) if names.matches(name)), None
        )
        end = (
            known[0]
            if known
            else next((k for k in range(start + 1, len(parts), 2) if parts[k] != " "), len(parts))
        )
        if name := known[1] if known else "".join(parts[start:end]):
            pieces.append(name)
        start = end + 1
    return pieces


def _spellings(run: str) -> list[str]:
    return list(dict.fromkeys(filter(None, (run, run.strip("'\""), re.sub(r" \([^()]*\)$", "", run)))))
