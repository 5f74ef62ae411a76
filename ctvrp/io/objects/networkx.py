"""A networkx graph. Its nodes are read as the rows of a table of places, and its edges are the roads."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.objects.vrpy import END, START, WORKINGS, with_one_depot
from ctvrp.io.places.reader import parse_node_table
from ctvrp.io.tables.frames import grid_from
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.harmless import account_for_keys
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import doubt, listed, printable, quoted, warn
from ctvrp.quantities.numbers import exact
from ctvrp.rules import LoadRule

_SOURCE = "The graph"
_LENGTHS = ("weight", "cost", "distance", "length")
_DURATIONS = ("time", "duration", "travel_time")
_POINTS = ("pos", "coord", "coords", "coordinates", "position")
_WINDOWS = ("time_window", "window", "tw")
_FOR_SHOW = {"name", "label", "color", "colour", "width", "style", "display", "dimension"}
_OWN = ("capacity", "vehicles", "n0", "stock", "depot")

_OF_STREETS = (
    *("created_date", "created_with", "crs", "simplified", "consolidated"),
    *("street_count", "osmid", "highway"),
    *("oneway", "reversed", "lanes", "maxspeed", "speed_kph", "geometry", "ref", "junction", "bridge"),
    *("tunnel", "service", "access", "area", "landuse", "est_width", "railway", "bearing", "elevation"),
)
"""What OSMnx says of streets. All of it that bears on driving is in the edges and their figures."""
_DEGREES = {"x": "longitude", "y": "latitude"}

# VRPy's words.
_RENAMED = {"lower": "opens", "upper": "closes", "collect": "pickup"}
_LACKING = {"request": "shipments between customers", "frequency": "several visits a customer"}


def parse_graph(graph: Any, options: Options) -> tuple[Draft, Options]:
    """The draft, and the options with the graph's own figures and roads where the user gives none."""
    of_vrpy = START in graph and END in graph
    _account_for(graph, "a figure", [graph.graph], (*_OWN, *WORKINGS) if of_vrpy else _OWN, options)
    own = {key: graph.graph.get(key) for key in _OWN}
    if of_vrpy and "depot" not in graph.graph:
        own["depot"] = START
    if options.depot is None and own["depot"] is not None:
        options = replace(options, depot=str(own["depot"]))
    attributes = dict(graph.nodes(data=True))
    legs = list(graph.edges(data=True))
    if of_vrpy:
        attributes = with_one_depot(attributes, _SOURCE, options)
        legs = [(start, START if end == END else end, _without_workings(data)) for start, end, data in legs]
    nodes = {node: _columns(graph, node, each) for node, each in attributes.items()}
    options = _with_roads(graph, list(nodes), [leg for leg in legs if leg[0] != leg[1]], options)
    header = list(dict.fromkeys(key for columns in nodes.values() for key in columns))
    rows = ([str(node), *map(columns.get, header)] for node, columns in nodes.items())
    draft = parse_node_table([grid_from(["id", *header], rows, _SOURCE)], _SOURCE, options)
    draft.name = printable(graph.name)
    draft.vehicles = own["vehicles"]
    draft.n0 = own["n0"]
    if own["capacity"] is not None:
        draft.capacity = exact(own["capacity"], f"{_SOURCE}'s capacity")
    if own["stock"] is not None:
        draft.stock = exact(own["stock"], f"{_SOURCE}'s stock")
    if draft.pickups and any(each.get("collect") for each in attributes.values()):
        draft.load_rule = LoadRule.ON_BOARD
        used("load rule", f'{_SOURCE}: with "collect", VRPy limits the load on board')
    has_durations = options.durations is not None or options.speed is not None or options.duration_unit
    if of_vrpy and draft.closes and not has_durations:
        doubt(
            f'{_SOURCE} has windows, but its edges have no "time", so each takes as long as it costs, '
            'while VRPy takes 0; give each edge a "time".'
        )
    return draft, options


def _without_workings(edge: dict[Any, Any]) -> dict[Any, Any]:
    solved = isinstance(edge.get("cost"), list)
    return {key: value for key, value in edge.items() if not (solved and key in WORKINGS)}


def _is_from_osmnx(graph: Any) -> bool:
    return "crs" in graph.graph or str(graph.graph.get("created_with")).startswith("OSMnx")


def _is_figure(value: object) -> bool:
    """A number other than 0, or a list with one."""
    if isinstance(value, list | tuple):
        return any(map(_is_figure, value))
    return isinstance(value, Real) and bool(value)


def _kept(keys: Iterable[Hashable], options: Options) -> list[Hashable]:
    """Those that `ignore` does not set aside."""
    every = list(dict.fromkeys(keys))
    aside = options.ignore.apply(Row(0, list(map(str, every))))
    return [key for k, key in enumerate(every) if k not in aside]


def _account_for(
    graph: Any, what: str, records: list[dict[Any, Any]], known: Iterable[str], options: Options
) -> None:
    """An unknown attribute with a figure is refused. The others are judged as the columns of a table are."""
    known = {*known, *_FOR_SHOW, *(_OF_STREETS if _is_from_osmnx(graph) else ())}
    for key in _kept((key for each in records for key, value in each.items() if _is_figure(value)), options):
        if key not in known:
            raise InputError(
                f"{_SOURCE} has {what} {quoted(key)}, which is not supported; if it is no rule, "
                f"set it aside with ignore={quoted(key)}."
            )
    account_for_keys(_SOURCE, records, known, options.ignore)


def _columns(graph: Any, node: Hashable, attributes: dict[Any, Any]) -> dict[str, Any]:
    """A node's attributes under the headers of a table."""
    columns: dict[str, Any] = {}
    renamed = _RENAMED | (_DEGREES if str(graph.graph.get("crs")).lower() == "epsg:4326" else {})
    unread = ("display", *(_OF_STREETS if _is_from_osmnx(graph) else ()))
    for key, value in attributes.items():
        several = isinstance(value, Iterable) and not isinstance(value, str)
        if key in _LACKING and value is not None and (key, value) != ("frequency", 1):
            raise InputError(f"{_SOURCE}: {quoted(key)} means {_LACKING[key]}, which is not supported.")
        if key in (*_POINTS, *_WINDOWS) and several:
            if len(pair := list(value)) != 2:
                raise InputError(f"{_SOURCE}: the {key} of node {quoted(node)} must be two numbers.")
            columns |= zip(("x", "y") if key in _POINTS else ("opens", "closes"), pair, strict=True)
        elif key not in _LACKING and (key not in unread or key == "service"):
            columns[renamed.get(key, str(key))] = value
    return columns


def _with_roads(graph: Any, nodes: list[Any], legs: list[Any], options: Options) -> Options:
    """Without lengths on its edges, only a graph with all edges or none leaves the distances to its nodes."""
    _account_for(graph, "edges with", [data for *_, data in legs], (*_LENGTHS, *_DURATIONS), options)
    keys = _kept((key for *_, data in legs for key in data), options)
    length = _one_key(legs, [key for key in _LENGTHS if key in keys])
    duration = _one_key(legs, [key for key in _DURATIONS if key in keys])
    if not graph.is_directed():
        legs = [*legs, *((end, start, data) for start, end, data in legs)]
    pairs = {(start, end) for start, end, _ in legs}
    absent = len(nodes) * (len(nodes) - 1) - len(pairs) if legs else 0
    if duration and len(pairs) < len(legs):
        raise InputError(
            f"{_SOURCE} has parallel edges with times, which is not supported; keep one of each."
        )
    if options.distances is None and (length or (duration and absent)):
        corner = "length (m)" if length == "length" and _is_from_osmnx(graph) else None
        options = replace(options, distances=_square(nodes, legs, length or duration or "", corner))
        if absent:
            warn(
                f"{_SOURCE} lacks {absent:,} of the legs between its nodes, and no plan may drive those; "
                "to let vehicles pass through nodes, give it the lengths of its shortest paths."
            )
    elif options.distances is None and absent:
        raise InputError(f'{_SOURCE} has edges without lengths; give each a "weight", or remove them all.')
    if duration and options.durations is None and options.speed is None:
        corner = "travel time (s)" if duration == "travel_time" else None  # OSMnx's name and unit.
        options = replace(options, durations=_square(nodes, legs, duration, corner))
    return options


def _one_key(legs: list[Any], keys: list[str]) -> str | None:
    if any(data.get(key) != data.get(keys[0]) for *_, data in legs for key in keys[1:]):
        raise InputError(
            f"{_SOURCE}'s edges have {listed(map(quoted, keys))}, which differ; keep one, and set the rest "
            f"aside, as with ignore={quoted(keys[-1])}."
        )
    return keys[0] if keys else None


def _square(nodes: list[Any], legs: list[Any], key: str, corner: str | None) -> Grid:
    """Of parallel edges, the shortest counts. The `corner` states the unit."""
    table: dict[Any, dict[Any, Any]] = {start: dict.fromkeys(nodes, math.inf) | {start: 0} for start in nodes}
    for start, end, data in legs:
        where = f"{_SOURCE}: the {key} of the edge from {quoted(start)} to {quoted(end)}"
        figure = data.get(key)
        if isinstance(figure, list | tuple):  # VRPy has one for each vehicle type.
            if len(set(figure)) != 1:
                raise InputError(f"{where} differs by vehicle type, which is not supported in a graph.")
            figure = figure[0]
        if start not in table:
            raise InputError(f"{where} is of no route, as each ends at {END}; remove the edge.")
        if figure != math.inf:
            table[start][end] = min(table[start][end], exact(figure, where))
    rows = ([str(start), *row.values()] for start, row in table.items())
    return grid_from([corner, *map(str, nodes)], rows, f"{_SOURCE}'s edges")
