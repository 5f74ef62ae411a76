"""A networkx graph. Its nodes are read as the rows of a table of places, and its edges are the roads."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.places.reader import parse_node_table
from ctvrp.io.tables.frames import grid_from
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.text.messages import listed, printable, quoted, warn
from ctvrp.quantities.numbers import exact

_SOURCE = "The graph"
_LENGTHS = ("weight", "cost", "distance", "length")
_DURATIONS = ("time", "duration", "travel_time")
_POINTS = ("pos", "coord", "coords", "coordinates", "position")
_WINDOWS = ("time_window", "window", "tw")
_FOR_SHOW = {"name", "label", "color", "colour", "width", "style", "display", "dimension"}
_OWN = ("capacity", "vehicles", "n0", "stock", "depot")

# VRPy's words. It splits the depot into a Source and a Sink.
_START = "Source"
_END = "Sink"
_RENAMED = {"lower": "opens", "upper": "closes", "collect": "pickup"}
_LACKING = {"request": "shipments between customers", "frequency": "several visits a customer"}


def parse_graph(graph: Any, options: Options) -> tuple[Draft, Options]:
    """The draft, and the options with the graph's own figures and roads where the user gives none."""
    split = _START in graph and _END in graph
    _refuse_unknown(
        "a figure", [key for key, value in graph.graph.items() if _is_figure(value)], _OWN, options
    )
    own = {key: graph.graph.get(key, _START if split and key == "depot" else None) for key in _OWN}
    if options.depot is None and own["depot"] is not None:
        options = replace(options, depot=str(own["depot"]))
    nodes = {node: _columns(node, attributes) for node, attributes in graph.nodes(data=True)}
    if split:
        nodes[_START] |= {key: value for key, value in nodes.pop(_END).items() if key == "closes"}
    legs = [
        (start, _START if split and end == _END else end, data) for start, end, data in graph.edges(data=True)
    ]
    options = _with_roads(graph, list(nodes), [leg for leg in legs if leg[0] != leg[1]], options)
    header = list(dict.fromkeys(key for columns in nodes.values() for key in columns))
    rows = ([str(node), *map(columns.get, header)] for node, columns in nodes.items())
    draft = parse_node_table([grid_from(["id", *header], rows, _SOURCE)], _SOURCE, options)
    draft.name = printable(graph.name)
    draft.vehicles = own["vehicles"]
    draft.n0 = own["n0"]
    draft.capacity, draft.stock = (
        None if own[key] is None else exact(own[key], f"{_SOURCE}'s {key}") for key in ("capacity", "stock")
    )
    return draft, options


def _is_figure(value: object) -> bool:
    """A number other than 0, or a list with one. Text is taken for a description."""
    return (
        any(map(_is_figure, value))
        if isinstance(value, list | tuple)
        else isinstance(value, Real) and bool(value)
    )


def _kept(keys: Iterable[Hashable], options: Options) -> list[Hashable]:
    """Those that `ignore` does not set aside."""
    every = list(dict.fromkeys(keys))
    aside = options.ignore.apply(Row(0, list(map(str, every))))
    return [key for k, key in enumerate(every) if k not in aside]


def _refuse_unknown(what: str, keys: Iterable[Hashable], known: Iterable[str], options: Options) -> None:
    for key in _kept(keys, options):
        if key not in {*known, *_FOR_SHOW}:
            raise InputError(
                f"{_SOURCE} has {what} {quoted(key)}, which is not supported; if it is no rule, "
                f"set it aside with ignore={quoted(key)}."
            )


def _columns(node: Hashable, attributes: dict[Any, Any]) -> dict[str, Any]:
    """A node's attributes under the headers of a table."""
    columns: dict[str, Any] = {}
    for key, value in attributes.items():
        several = isinstance(value, Iterable) and not isinstance(value, str)
        if key in _LACKING and value is not None and (key, value) != ("frequency", 1):
            raise InputError(f"{_SOURCE}: {quoted(key)} means {_LACKING[key]}, which is not supported.")
        if key in (*_POINTS, *_WINDOWS) and several:
            if len(pair := list(value)) != 2:
                raise InputError(f"{_SOURCE}: the {key} of node {quoted(node)} must be two numbers.")
            columns |= zip(("x", "y") if key in _POINTS else ("opens", "closes"), pair, strict=True)
        elif key not in _LACKING and key != "display":
            columns[_RENAMED.get(key, str(key))] = value
    return columns


def _with_roads(graph: Any, nodes: list[Any], legs: list[Any], options: Options) -> Options:
    """Without lengths on its edges, only a graph with all edges or none leaves the distances to its nodes."""
    figures = [key for *_, data in legs for key, value in data.items() if _is_figure(value)]
    _refuse_unknown("edges with", figures, (*_LENGTHS, *_DURATIONS), options)
    keys = _kept((key for *_, data in legs for key in data), options)
    length, duration = (
        _one_key(legs, [key for key in kind if key in keys]) for kind in (_LENGTHS, _DURATIONS)
    )
    if not graph.is_directed():
        legs = [*legs, *((end, start, data) for start, end, data in legs)]
    pairs = {(start, end) for start, end, _ in legs}
    absent = len(nodes) * (len(nodes) - 1) - len(pairs) if legs else 0
    if duration and len(pairs) < len(legs):
        raise InputError(
            f"{_SOURCE} has parallel edges with times, which is not supported; keep one of each."
        )
    if options.distances is None and (length or (duration and absent)):
        options = replace(options, distances=_square(nodes, legs, length or duration or ""))
        if absent:
            warn(
                f"{_SOURCE} lacks {absent:,} of the legs between its nodes, and no plan may drive those; "
                "to let vehicles pass through nodes, give it the lengths of its shortest paths."
            )
    elif options.distances is None and absent:
        raise InputError(f'{_SOURCE} has edges without lengths; give each a "weight", or remove them all.')
    if duration and options.durations is None and options.speed is None:
        options = replace(options, durations=_square(nodes, legs, duration))
    return options


def _one_key(legs: list[Any], keys: list[str]) -> str | None:
    if any(data.get(key) != data.get(keys[0]) for *_, data in legs for key in keys[1:]):
        raise InputError(
            f"{_SOURCE}'s edges have {listed(map(quoted, keys))}, which differ; keep one, and set the rest "
            f"aside, as with ignore={quoted(keys[-1])}."
        )
    return keys[0] if keys else None


def _square(nodes: list[Any], legs: list[Any], key: str) -> Grid:
    """Of parallel edges, the shortest counts."""
    table: dict[Any, dict[Any, Any]] = {start: dict.fromkeys(nodes, math.inf) | {start: 0} for start in nodes}
    for start, end, data in legs:
        where = f"{_SOURCE}: the {key} of the edge from {quoted(start)} to {quoted(end)}"
        if isinstance(data.get(key), list | tuple):
            raise InputError(f"{where} is a list, and mixed fleets are not supported.")
        if start not in table:
            raise InputError(f"{where} is of no route, as each ends at {_END}; remove the edge.")
        if data.get(key) != math.inf:
            table[start][end] = min(table[start][end], exact(data.get(key), where))
    rows = ([str(start), *row.values()] for start, row in table.items())
    return grid_from([None, *map(str, nodes)], rows, f"{_SOURCE}'s edges")
