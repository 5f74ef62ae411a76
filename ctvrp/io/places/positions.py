"""Where the places lie: in two columns, or in one cell as a pair or a WKT point."""

import re
from collections.abc import Mapping, Set
from decimal import Decimal
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft, Point
from ctvrp.io.drafts.options import Options
from ctvrp.io.places.angles import parse_angle
from ctvrp.io.places.header import adopt
from ctvrp.io.places.meanings import LATITUDE_WORDS, LONGITUDE_WORDS, places_the_depot
from ctvrp.io.places.names import add_depot_row
from ctvrp.io.places.pairs import PAIR_FIELDS, adopt_pairs, split_pair
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import name_key
from ctvrp.io.tables.table import Table, missing_column
from ctvrp.io.tables.unused import column_of, unused_columns
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import doubt, listed, quoted
from ctvrp.io.text.notation import parse_number
from ctvrp.quantities.distances.metrics import Metric, check_on_earth

_PLANE = ("x", "y")
_EARTH = ("longitude", "latitude")
_WORDS = {"longitude": LONGITUDE_WORDS, "latitude": LATITUDE_WORDS, "x": "x", "y": "y"}


class Axes(NamedTuple):
    """The fields that hold the coordinates, none, one or two, and whether those are degrees."""

    fields: tuple[str, ...] = ()
    degrees: bool = False


def find_axes(table: Table, chosen: Set[str], options: Options) -> Axes:
    """With road distances there need be none."""
    if _pairs_of(table) == [_PLANE] and not chosen & set(_PLANE):
        _take_for_degrees(table)
    if not _pairs_of(table) and not chosen & set(PAIR_FIELDS):
        _adopt_worded(table, must=options.distances is None)
    if not _pairs_of(table) and not chosen & set(PAIR_FIELDS):
        adopt_pairs(table, chosen, options)
    pairs: list[tuple[str, ...]] = [(field,) for field in PAIR_FIELDS if field in table]
    pairs = pairs[:1] or _pairs_of(table)
    if len(pairs) == 2:
        planar = options.metric is not None and not options.metric.geographic
        if chosen & set(_PLANE) or (planar and not chosen & set(_EARTH)):
            pairs.reverse()
        elif options.metric is None and not chosen & set(_EARTH):
            doubt(f"{table.grid.source}: latitude and longitude were used; --metric euclidean takes x and y.")
    if not pairs and options.distances is None:
        if not any(field in table for field in (*_PLANE, *_EARTH)):
            raise InputError(_no_positions(table))
        pair = _EARTH if any(field in table for field in _EARTH) else _PLANE
        absent = next(field for field in pair if field not in table)
        message = missing_column(table.grid, table.header, absent).rstrip(".")
        raise InputError(f"{message} (a table needs x and y, or latitude and longitude, or --distances).")
    fields = pairs[0] if pairs else ()
    for field in {*_PLANE, *_EARTH, *PAIR_FIELDS} - set(fields):
        table.columns.pop(field, None)
    return Axes(fields, degrees=fields not in ((), _PLANE, ("xy",)))


def _no_positions(table: Table) -> str:
    headers = listed([quoted(cell) for cell in table.header.cells if cell], most=8)
    has_addresses = any(column.says("address|street|postcode|zip") for column in unused_columns(table))
    addresses = ", and addresses are not looked up" if has_addresses else ""
    return (
        f"{table.where(table.header)}: there are no coordinates among {headers}{addresses}; give "
        "--distances, or x and y, or latitude and longitude, as with --columns x=HEADER,y=HEADER."
    )


def _pairs_of(table: Table) -> list[tuple[str, ...]]:
    return [pair for pair in (_EARTH, _PLANE) if all(field in table for field in pair)]


def _take_for_degrees(table: Table) -> None:
    """Where the headers say so, as in "Y (lat)"."""
    found = {axis: [f for f in _PLANE if column_of(table, f).says(_WORDS[axis])] for axis in _EARTH}
    if sorted(found.values()) == [["x"], ["y"]]:
        for axis, (field,) in found.items():
            table.columns[axis] = table.columns.pop(field)


def _adopt_worded(table: Table, must: bool) -> None:
    """Headers such as customer_lat. Two for one axis are a question only where the distances hang on it."""
    columns = [column for column in unused_columns(table) if column.holds_figures() or column.says("lat|lon")]
    columns = [column for column in columns if not places_the_depot(column)]
    for pair in (_EARTH, _PLANE):
        found = {
            axis: [c for c in columns if c.says(_WORDS[axis]) and not c.says(_WORDS[other])]
            for axis, other in (pair, pair[::-1])
            if axis not in table
        }
        if all(len(each) == 1 or (must and each) for each in found.values()):
            for axis, candidates in found.items():
                adopt(table, axis, candidates)
            return


def add_depot_from_columns(table: Table, axes: Axes, name: str | None) -> bool:
    """Give a row to a depot whose position every order repeats, as under depot_lat. Say if that was done."""
    columns = [column for column in unused_columns(table) if places_the_depot(column)]
    found = {axis: [c for c in columns if c.says(_WORDS[axis])] for axis in axes.fields if axis in _WORDS}
    if not found or any(len(each) != 1 for each in found.values()):
        return False
    if any(len(column.values) > 1 for (column,) in found.values()):
        aside = ignore_flag(table.header, (column.index for (column,) in found.values()))
        titles = listed(column.title for (column,) in found.values())
        raise InputError(
            f"{table.where(table.header)}: {titles} place several depots; keep the rows of one, "
            f"or list them in a table of depots and give {aside}."
        )
    position = {axis: min(column.values) for axis, (column,) in found.items()}
    if not add_depot_row(table, name or "Depot", position):
        return False
    table.columns |= {f"depot's {axis}": column.index for axis, (column,) in found.items()}
    return True


def add_depot_at(table: Table, axes: Axes, position: str) -> bool:
    """Give a row to a depot that the user gives as "LAT,LON" or "X,Y". Say if that was done."""
    parts = split_pair(position)
    names = {name_key(text) for field in ("id", "name") if field in table for text in table.texts(field)}
    if parts is None or not axes.fields or name_key(position) in names:
        return False
    if len(axes.fields) == 2:
        cells = dict(zip(_EARTH[::-1] if axes.degrees else _PLANE, parts, strict=True))
    else:
        cells = {axes.fields[0]: "; ".join(parts[::-1] if axes.fields == ("lonlat",) else parts)}
    if not add_depot_row(table, "Depot", cells):
        raise InputError(
            f"{table.grid.source} has a row for the depot, and --depot gives a position too; keep one."
        )
    return True


def metric_of(axes: Axes, options: Options) -> Metric:
    return options.metric or (Metric.HAVERSINE if axes.degrees else Metric.EUCLIDEAN)


def point_in(table: Table, row: Row, axes: Axes, options: Options) -> Point:
    """As on a map, x is the longitude and y the latitude when a metric asks for the other kind."""
    on_earth = metric_of(axes, options).geographic
    x, y = _position(table, row, axes, small=on_earth or axes.degrees)
    if not on_earth:
        return x, y
    check_on_earth(y, x, f"{table.where(row, axes.fields[-1])}: the place")
    return y, x


def read_points(table: Table, draft: Draft, axes: Axes, options: Options, known: Mapping[int, Point]) -> None:
    """The points that are `known`, by their index, come from another table."""
    rows = list(enumerate(table.rows))
    on_earth = metric_of(axes, options).geographic
    given = [k in known or all(table.text(row, field) for field in axes.fields) for k, row in rows]
    if options.distances is not None and not all(given):
        if axes.degrees:
            draft.on_globe = [_degrees_if_any(table, row, axes) for row in table.rows]
            if on_earth:
                for k, point in known.items():
                    draft.on_globe[k] = (float(point[0]), float(point[1]))
        return
    draft.metric = metric_of(axes, options)
    points = [known.get(k) or point_in(table, row, axes, options) for k, row in rows]
    draft.points = points
    if on_earth and (options.distances or options.durations):
        draft.on_globe = [(float(latitude), float(longitude)) for latitude, longitude in points]
    draft.axes_on_globe = "takes x for the longitude (else name both, as in --columns latitude=x,longitude=y)"
    if on_earth != axes.degrees:
        used("axes", "x for the longitude and y for the latitude", guessed=True)


def _degrees_if_any(table: Table, row: Row, axes: Axes) -> tuple[float, float] | None:
    try:
        longitude, latitude = _position(table, row, axes, small=True)
    except InputError:
        return None
    return float(latitude), float(longitude)


def _position(table: Table, row: Row, axes: Axes, small: bool) -> tuple[Decimal, Decimal]:
    """x and y, or the longitude and the latitude."""
    if len(axes.fields) == 2:
        return _coordinate(table, row, axes.fields[0], small), _coordinate(table, row, axes.fields[1], small)
    (field,) = axes.fields
    text = table.text(row, field)
    where = table.where(row, field)
    table.check_width(row)
    parts = split_pair(text)
    if parts is None:
        raise InputError(f"{where}: {quoted(text)} is no position; give two coordinates, as in 14.62, 78.41.")

    def value(part: str, axis: str) -> Decimal:
        angle = _angle(part, axis, f"{where}: {axis}")
        return parse_number(part, f"{where}: {axis}", "," if "," in part else ".") if angle is None else angle

    x, y = map(value, parts[::-1] if field == "latlon" else parts, _EARTH if axes.degrees else _PLANE)
    return x, y


def _angle(text: str, axis: str, what: str) -> Decimal | None:
    plain = re.fullmatch(r"[-+.,\d]*(?:[eE][-+]?\d+)?", text)
    return None if plain or axis not in _EARTH else parse_angle(text, axis, what)


def _coordinate(table: Table, row: Row, field: str, small: bool) -> Decimal:
    angle = _angle(table.text(row, field), field, f"{table.where(row, field)}: {table.title(field)}")
    value = table.number(row, field, negative=True, small=small) if angle is None else angle
    if value is None:
        raise InputError(f"{table.where(row, field)}: the {field} is empty; fill it in, or remove the row.")
    return value
