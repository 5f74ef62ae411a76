"""An instance from a table with a row a place."""

import re
from collections.abc import Iterable, Set
from decimal import Decimal

from ctvrp.distances.metrics import Metric, check_on_earth
from ctvrp.errors import InputError
from ctvrp.io.drafts.depot import clear_depot, find_in_table
from ctvrp.io.drafts.draft import Draft, Point
from ctvrp.io.drafts.edge_types import FINE_DECIMALS
from ctvrp.io.drafts.options import Options
from ctvrp.io.places.angles import parse_angle
from ctvrp.io.places.doubts import refuse_totals, warn_of_cells, warn_of_outlier
from ctvrp.io.places.loads import check_loads
from ctvrp.io.places.other_sheets import keeping_tops, warn_of_sheets
from ctvrp.io.places.unused import warn_of_columns
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.headers import NODE_FIELDS
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table, find_table, missing_column, parse_columns
from ctvrp.io.tables.unused import columns_note
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.limits import check_nodes
from ctvrp.io.text.messages import printable, quoted, warn
from ctvrp.problem import NodeId

_PLANE, _EARTH = ("x", "y"), ("longitude", "latitude")


def parse_node_table(grids: Iterable[Grid], source: str, options: Options) -> Draft:
    """Read the places, or name the row and column of what is missing, repeated or ambiguous."""
    chosen = parse_columns(options.columns, NODE_FIELDS)
    sheets: list[Grid] = []
    grids = keeping_tops(grids, sheets)
    table = find_table(grids, NODE_FIELDS, ["demand"], chosen, ("name", "id", "depot"), ignore=options.ignore)
    check_nodes(len(table.rows), source)
    if len(table.rows) < 2:
        raise InputError(
            f"{table.where(table.header)}: a depot and at least one customer must follow the header."
        )
    axes = _axes(table, chosen.keys(), options)
    if "pickup" in table and not any(table.text(row, "pickup") for row in table.rows):
        del table.columns["pickup"]
    check_loads(table, chosen)
    demands = [table.number(row, "demand") for row in table.rows]
    _adopt_first_column(table)
    refuse_totals(table, demands, axes)
    ids = _ids(table)
    draft = Draft(source, ids, [demand or 0 for demand in demands], decimals=FINE_DECIMALS)
    if "name" in table:
        names = (printable(table.text(row, "name")) for row in table.rows)
        draft.labels = [name or str(node) for name, node in zip(names, ids, strict=True)]
    if "pickup" in table:
        draft.pickups = [table.number(row, "pickup") or 0 for row in table.rows]
    draft.depot, reason = find_in_table(table, draft, options.depot)
    for k, row in enumerate(table.rows):
        for field in ("demand", "pickup"):
            if k != draft.depot and field in table and not table.text(row, field):
                raise InputError(
                    f"{table.where(row, field)}: the {field} of {quoted(draft.names[k])} is empty; "
                    "write 0 if it has none, or remove the row."
                )
    clear_depot(draft)
    draft.notes.append(
        f"The depot is {quoted(draft.names[draft.depot])} (row {table.rows[draft.depot].number}), {reason}."
    )
    draft.notes.append(columns_note(table))
    if "id" not in table and "name" not in table:
        draft.notes.append("No column gives a name or an id, so the places are numbered from 1.")
    if axes:
        _add_points(table, draft, axes, options)
    warn_of_columns(table, draft, by_road=options.distances is not None)
    warn_of_cells(table)
    warn_of_sheets((grid for grid in sheets if grid.sheet != table.grid.sheet), draft, options)
    if options.distances is None and draft.metric.geographic:
        warn_of_outlier(table, draft)
    return draft


def _axes(table: Table, chosen: Set[str], options: Options) -> tuple[str, ...]:
    """The fields of the coordinates. With road distances there need be none."""
    pairs = [pair for pair in (_EARTH, _PLANE) if all(field in table for field in pair)]
    if len(pairs) == 2:
        planar = options.metric is not None and not options.metric.geographic
        if chosen & set(_PLANE) or (planar and not chosen & set(_EARTH)):
            pairs.reverse()
        elif options.metric is None and not chosen & set(_EARTH):
            warn(f"{table.grid.source}: latitude and longitude were used; --metric euclidean takes x and y.")
    if not pairs and options.distances is None:
        pair = _EARTH if any(field in table for field in _EARTH) else _PLANE
        absent = next(field for field in pair if field not in table)
        message = missing_column(table.grid, table.header, absent).rstrip(".")
        raise InputError(f"{message} (a table needs x and y, or latitude and longitude, or --distances).")
    axes = pairs[0] if pairs else ()
    for field in {*_PLANE, *_EARTH} - set(axes):
        table.columns.pop(field, None)
    return axes


def _adopt_first_column(table: Table) -> None:
    """With no name or id, a first column of different words, or of untitled numbers, serves as one."""
    texts = {fold(row.cells[0]) for row in table.rows} - {""}
    if (
        "id" in table
        or "name" in table
        or 0 in (*table.columns.values(), *table.ignored)
        or len(texts) < len(table.rows)
    ):
        return
    if not header_key(table.header.cells[0]) or all(any(map(str.isalpha, text)) for text in texts):
        table.columns["id"] = 0


def _ids(table: Table) -> list[NodeId]:
    """The id column, else the names, else the numbers from 1. Integers if all are plainly that."""
    field = next((f for f in ("id", "name") if any(table.text(row, f) for row in table.rows)), None)
    if field is None:
        return list(range(1, len(table.rows) + 1))
    first_rows: dict[str, Row] = {}
    texts = [printable(table.text(row, field)) for row in table.rows]
    for row, text in zip(table.rows, texts, strict=True):
        if not text:
            raise InputError(f"{table.where(row, field)}: the {field} is empty; give one, or remove the row.")
        first = first_rows.setdefault(re.sub(r"^(\d+)\.0+$", r"\1", fold(text)), row)
        if first is not row:
            raise InputError(
                f"{table.where(row, field)}: the {field} {quoted(text)} is a duplicate of that in row "
                f"{first.number}; give each place its own {field}."
            )
    if all(re.fullmatch(r"(0|[1-9][0-9]{0,14})(\.0+)?", text) for text in texts):
        return [int(text.partition(".")[0]) for text in texts]
    return list(texts)


def _add_points(table: Table, draft: Draft, axes: tuple[str, ...], options: Options) -> None:
    """As on a map, x is the longitude and y the latitude when a metric asks for the other kind."""
    if options.distances is not None and not all(
        table.text(row, axis) for row in table.rows for axis in axes
    ):
        return
    draft.metric = options.metric or (Metric.HAVERSINE if axes == _EARTH else Metric.EUCLIDEAN)
    on_earth = draft.metric.geographic
    points: list[Point] = []
    for row in table.rows:
        x, y = (_coordinate(table, row, axis, small=on_earth or axes == _EARTH) for axis in axes)
        if on_earth:
            check_on_earth(y, x, f"{table.where(row, axes[1])}: the place")
        points.append((y, x) if on_earth else (x, y))
    draft.points = points
    draft.axes_on_globe = "takes x for the longitude (else name both, as in --columns latitude=x,longitude=y)"
    if on_earth != (axes == _EARTH):
        draft.notes.append("Took x for the longitude and y for the latitude.")


def _coordinate(table: Table, row: Row, field: str, small: bool) -> Decimal:
    text = table.text(row, field)
    if field in _EARTH and text and not re.fullmatch(r"[-+.,\d]+(?:[eE][-+]?\d+)?", text):
        angle = parse_angle(text, field, f"{table.where(row, field)}: {table.title(field)}")
        if angle is not None:
            return angle
    value = table.number(row, field, negative=True, small=small)
    if value is None:
        raise InputError(f"{table.where(row, field)}: the {field} is empty; fill it in, or remove the row.")
    return value
