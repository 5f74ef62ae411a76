"""A line a route, with places by name or under a label of its own, or as `ctvrp solve` prints them."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import figures_in_line, is_known_label
from ctvrp.io.plans.fleet import type_called
from ctvrp.io.plans.names import Names
from ctvrp.io.plans.route_lines import ARROW, parse_stops, whole_lines, without_figures
from ctvrp.io.plans.sol import has_routes, warn_of_line
from ctvrp.io.plans.trips import Trip, trips_of, types_of
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import suggestion
from ctvrp.problem import Problem
from ctvrp.report.particulars import names_by_type
from ctvrp.report.wording import type_names

VEHICLE = r"(?:route|tour|vehicle|truck|van|driver)[ _]?#? ?\d{1,9}"
_LINE = re.compile(r'"?(?P<label>\w[^:=;|]{0,59}?)(?P<figures> ?[(\[][^\n]{1,400}?[)\]])? ?[:=](?P<stops>.*)')
_OUR_FIGURES = re.compile(r" \(.*\b(?:length|no road from) .*\)")
_OUR_OTHER_LINES = re.compile(r"(?:Vehicles|Rules|Served|Left|Unserved|Depots?|Instance|Name)", re.IGNORECASE)
_BETWEEN = re.compile(rf"( ?(?:{ARROW}|[,;|]) ?| [-–] | )")
_ROUTE_WORD = re.compile(
    r"(?:route|tour|trip|vehicle|truck|van|driver|salesman|day|run|k)(?:[ _#-]+|(?=\d))(\w{1,20})",
    re.IGNORECASE,
)
_MOST_WORDS = 16
"""In one name."""
_MOST_COMPARED = 300
"""Of the lines, and of the names, among which misspellings are sought."""


class Listing(NamedTuple):
    """The same text with the lines of a `.sol` file for its routes."""

    text: str
    by_name: bool
    """If not, its numbers are as they were written, in whatever numbering."""
    vehicle_types: tuple[int, ...] | None


def routes_by_name(text: str, source: str, problem: Problem) -> Listing | None:
    """Those under labels such as "Route 1". None if these list no names."""
    names = Names(problem)
    lines = whole_lines(text)
    labelled = _labelled(lines)
    routes = {k: line for k, line in labelled.items() if re.fullmatch(VEHICLE, line["label"], re.IGNORECASE)}
    if not any(_is_ours(line) or _has_names(line["stops"], names) for line in routes.values()):
        return None
    others = {k: line for k, line in labelled.items() if k not in routes and _may_be_a_route(problem, line)}
    _warn_of_others(problem, others, source)
    if any(map(_is_ours, routes.values())):  # its other lines hold many figures, and only the last a claim
        lines = [line if k in routes or not _is_our_remark(line) else "" for k, line in enumerate(lines)]
    used("plan: routes", f"{source}, a line for each, by name")
    numbers = [int(re.findall(r"\d+", route["label"])[0]) for route in routes.values()]
    return _by_name(problem, lines, routes, numbers, source)


def routes_under_own_labels(text: str, source: str, problem: Problem) -> Listing | None:
    """Such as "North: 4 2 7" or "Monday: Ashby". None if there are none, or any under the usual labels."""
    if has_routes(text):
        return None
    names = Names(problem)
    lines = _with_colons(whole_lines(text), names)
    candidates = {k: line for k, line in _labelled(lines).items() if _may_be_a_route(problem, line)}
    if named := {k: line for k, line in candidates.items() if _lists_names(line["stops"], names)}:
        _warn_of_others(problem, {k: line for k, line in candidates.items() if k not in named}, source)
        listing: Listing | None = _by_name(problem, lines, named, range(1, len(named) + 1), source)
    else:
        listing = _by_number(problem, lines, candidates)
    if listing is not None:
        used("plan: routes", f"{source}, the lines that list stops after a label", guessed=True)
    return listing


def _labelled(lines: list[str]) -> dict[int, re.Match[str]]:
    return {k: line for k, text in enumerate(lines) if (line := _LINE.fullmatch(text))}


def _with_colons(lines: list[str], names: Names) -> list[str]:
    """Rows of a table such as "North,Ashby,Carrow" get the colon that follows a label."""
    rows = {}
    for k, line in enumerate(lines):
        label, *stops = (cell.strip(' "') for cell in re.split("[,;]", line.rstrip(",; ")))
        lettered = (stop for stop in stops if any(map(str.isalpha, stop)))
        if ":" not in label and not names.matches(label) and any(map(names.is_customer, lettered)):
            rows[k] = (label, stops)
    labels = {label for label, _ in rows.values()}
    if len(labels) < len(rows) or all(len(stops) == 1 for _, stops in rows.values()):  # a row a stop
        return lines
    return [f"{rows[k][0]}: {', '.join(rows[k][1])}" if k in rows else line for k, line in enumerate(lines)]


def _warn_of_others(problem: Problem, lines: dict[int, re.Match[str]], source: str) -> None:
    """Those that are not read as routes, but list places or what may be their misspelt names."""
    names = Names(problem)
    for k, line in islice(lines.items(), _MOST_COMPARED):
        first = "".join(_pieces(line["stops"], names)[:1])
        misspelt = any(map(str.isalpha, first)) and suggestion(first, problem.labels[:_MOST_COMPARED])
        if misspelt or _lists_names(line["stops"], names):
            warn_of_line(line[0], f"{source}, line {k + 1}")


def _is_ours(line: re.Match[str]) -> bool:
    return bool(_OUR_FIGURES.fullmatch(line["figures"] or "")) and "->" in line["stops"]


def _may_be_a_route(problem: Problem, line: re.Match[str]) -> bool:
    label = line["label"]
    if "," in label or _OUR_OTHER_LINES.fullmatch(label):
        return False
    if vehicle := _ROUTE_WORD.fullmatch(label):  # "Van K" is one, and "Route loads" is not
        return not is_known_label(vehicle[1])
    return not is_known_label(label) or _type_of(problem, line) is not None


def _by_name(
    problem: Problem, lines: list[str], routes: dict[int, re.Match[str]], numbers: Sequence[int], source: str
) -> Listing:
    """`routes` go by their lines, and get these `numbers`."""
    names = Names(problem)
    trips: list[Trip] = []
    for number, (k, route) in zip(numbers, routes.items(), strict=True):
        where = f"{source}, line {k + 1}"
        stops, figures = _stops_and_figures(route["stops"], names)
        own = trips_of(problem, places_in(stops, where, names), _type_of(problem, route))
        if len(own) > 1:
            raise InputError(f"{where}: several trips a vehicle are not supported; give each its own line.")
        trips += own
        lines[k] = f"Route #{number}: {' '.join(str(node) for trip in own for node in trip.stops)} {figures}"
    return Listing("\n".join(lines), True, types_of(problem, trips))


def _is_our_remark(line: str) -> bool:
    return line.startswith(("Vehicles: ", "Vehicles, ")) or ", at a cost of " in line or ", score " in line


def _by_number(problem: Problem, lines: list[str], candidates: dict[int, re.Match[str]]) -> Listing | None:
    """A lone number under a label is a route only if it could be a customer whom no other route serves."""
    walks = {}
    for k, line in candidates.items():
        try:
            walks[k] = parse_stops(line["stops"], "").numbers
        except InputError:
            if re.match(rf"\W*\d+ ?(?:{ARROW}|[ ,]) ?\d+\b", line["stops"]):  # `parse_sol` will refuse it
                walks[k] = (-1, -1)
    visited = {node for walk in walks.values() if len(walk) > 1 for node in walk}
    if not visited:
        return None
    ids = set(problem.ids)

    def is_route(k: int) -> bool:
        if len(walks[k]) != 1:
            return bool(walks[k])
        (stop,) = walks[k]
        return stop not in visited and (stop <= problem.n or stop in ids) and not _is_a_count(candidates[k])

    routes = list(filter(is_route, walks))
    for number, k in enumerate(routes, start=1):
        lines[k] = f"Route #{number}: {candidates[k]['stops']}"
    types = [_type_of(problem, candidates[k]) for k in routes]
    stated = tuple(vehicle_type for vehicle_type in types if vehicle_type is not None)
    return Listing("\n".join(lines), False, stated if len(stated) == len(routes) else None)


def _is_a_count(line: re.Match[str]) -> bool:
    """Such as "Vehicles: 2" or "Number of routes: 2"."""
    return not _ROUTE_WORD.fullmatch(line["label"]) and not any(figures_in_line(line[0], ""))


def _type_of(problem: Problem, route: re.Match[str]) -> int | None:
    """As `ctvrp solve` prints it in the bracket, or as the line's label names it."""
    if len(problem.exact_types) == 1:
        return None
    if _is_ours(route):
        called = [(name, k) for k, name in enumerate(type_names(problem))]
        called += [(name, k) for k, names in enumerate(names_by_type(problem)) for name in names]
        printed = [(len(name), k) for name, k in called if route["figures"].startswith(f" ({name}, ")]
        return max(printed)[1] if printed else None
    in_bracket = type_called(problem, (route["figures"] or "").strip(" ()[]"))
    return type_called(problem, route["label"]) if in_bracket is None else in_bracket


def _stops_and_figures(text: str, names: Names) -> tuple[str, str]:
    """Figures may end the line, unless they are a place's name."""
    stops, figures = without_figures(text)
    return (text, "") if figures and all(map(names.matches, _pieces(text, names))) else (stops, figures)


def _has_names(stops: str, names: Names) -> bool:
    """The word "depot" among numbers does not make those ids."""
    text = stops.partition(" #")[0]
    return any(map(str.isalpha, text)) and any(
        any(map(str.isalpha, name)) and names.is_customer(name) for name in _pieces(text, names)
    )


def _lists_names(stops: str, names: Names) -> bool:
    """Whether at least half of what follows a label are places, so that it is no sentence about one."""
    if not _has_names(stops, names):
        return False
    pieces = _pieces(_stops_and_figures(stops, names)[0], names)
    return 2 * sum(bool(names.matches(piece)) for piece in pieces) >= len(pieces)


def places_in(stops: str, where: str, names: Names) -> list[int]:
    """The positions of a list of names, which may hold the very signs that part them."""
    return [names.position(name, where) for name in _pieces(stops, names)]


def _pieces(stops: str, names: Names) -> list[str]:
    """The longest names first. A bracket after a name is a remark."""
    parts = _BETWEEN.split(stops.strip(' ",;[]'))
    pieces = []
    start = 0
    while start < len(parts):
        name, end = _name_at(parts, start, names)
        if name:
            pieces.append(name)
        start = end + 1
    return pieces


def _name_at(parts: list[str], start: int, names: Names) -> tuple[str, int]:
    """The name that begins at `start`, and where it ends. Words and the signs between them alternate.

    One that the instance lacks runs up to the next sign that is no space.
    """
    for end in range(min(start + 2 * _MOST_WORDS - 1, len(parts)), start, -2):
        for name in _spellings("".join(parts[start:end])):
            if names.matches(name):
                return name, end
    end = next((k for k in range(start + 1, len(parts), 2) if parts[k] != " "), len(parts))
    return "".join(parts[start:end]), end


def _spellings(run: str) -> list[str]:
    return list(dict.fromkeys(filter(None, (run, run.strip("'\""), re.sub(r" \([^()]*\)$", "", run)))))
