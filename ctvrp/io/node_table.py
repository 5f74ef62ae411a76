"""An instance from a table with a row a place."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.depot import clear_depot, find_named
from ctvrp.io.draft import Draft, Point
from ctvrp.io.grid import Grid, Row
from ctvrp.io.headers import DEPOT_WORDS, NODE_FIELDS, TIME_WORDS, TOTAL_WORDS, YES_WORDS
from ctvrp.io.limits import check_nodes
from ctvrp.io.messages import listed, printable, quoted, warn
from ctvrp.io.options import Options
from ctvrp.io.table import Table, find_table, header_key, missing_column, parse_columns
from ctvrp.io.text import fold
from ctvrp.io.tsplib.edge_types import FINE_DECIMALS
from ctvrp.metrics import Metric, check_on_earth
from ctvrp.problem import NodeId

_PLANE, _EARTH = ("x", "y"), ("longitude", "latitude")
_DEPOTS, _TOTALS = set(map(header_key, DEPOT_WORDS)), set(map(header_key, TOTAL_WORDS))


def parse_node_table(grids: Iterable[Grid], source: str, options: Options) -> Draft:
    """Read the places, or name the row and column of what is missing, repeated or ambiguous."""
    table = find_table(grids, NODE_FIELDS, ["demand"], options.columns, lenient=("name", "id", "depot"))
    check_nodes(len(table.rows), source)
    if len(table.rows) < 2:
        raise InputError(
            f"{table.where(table.header)}: a depot and at least one customer must follow the header."
        )
    axes = _axes(table, options)
    if "pickup" in table and not any(table.text(row, "pickup") for row in table.rows):
        del table.columns["pickup"]
    demands = [table.number(row, "demand") for row in table.rows]
    _refuse_totals(table, demands, axes)
    ids = _ids(table)
    draft = Draft(source, ids, [demand or 0 for demand in demands], decimals=FINE_DECIMALS)
    if "name" in table:
        names = (printable(table.text(row, "name")) for row in table.rows)
        draft.labels = [name or str(node) for name, node in zip(names, ids, strict=True)]
    if "pickup" in table:
        draft.pickups = [table.number(row, "pickup") or 0 for row in table.rows]
    draft.depot, reason = _depot(table, draft, options.depot)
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
    _describe_columns(table, draft)
    if axes:
        _add_points(table, draft, axes, options)
    return draft


def _axes(table: Table, options: Options) -> tuple[str, ...]:
    """The fields of the coordinates. With road distances there need be none."""
    pairs = [pair for pair in (_EARTH, _PLANE) if all(field in table for field in pair)]
    if len(pairs) == 2:
        chosen = parse_columns(options.columns, NODE_FIELDS).keys()
        planar = options.metric is not None and not options.metric.geographic
        if chosen & set(_PLANE) or (planar and not chosen & set(_EARTH)):
            pairs.reverse()
        elif options.metric is None and not chosen & set(_EARTH):
            warn(
                f"{table.grid.source}: latitude and longitude were used; for x and y, give --metric euclidean."
            )
    if not pairs and options.distances is None:
        pair = _EARTH if any(field in table for field in _EARTH) else _PLANE
        absent = next(field for field in pair if field not in table)
        message = missing_column(table.grid, table.header, absent).rstrip(".")
        raise InputError(f"{message} (a table needs x and y, or latitude and longitude, or --distances).")
    axes = pairs[0] if pairs else ()
    for field in {*_PLANE, *_EARTH} - set(axes):
        table.columns.pop(field, None)
    return axes


def _refuse_totals(table: Table, demands: list[Decimal | None], axes: tuple[str, ...]) -> None:
    """A totals row says so, or it lacks a name or a place and holds the sum of all other demands."""
    total = sum(filter(None, demands))
    fields = [field for field in ("name", "id") if field in table]
    for row, demand in zip(table.rows, demands, strict=True):
        names = [table.text(row, field) for field in fields]
        incomplete = (fields and not any(names)) or not all(table.text(row, axis) for axis in axes)
        sums_up = bool(demand) and 2 * (demand or 0) == total
        if incomplete or sums_up:
            says_so = any(_TOTALS & _keys_of_words(cell) for cell in (*names, row.cells[0]))
        else:
            says_so = any(name[:1].isalpha() and header_key(name) in _TOTALS for name in names)
        if says_so or (incomplete and sums_up and len(demands) > 3):
            raise InputError(
                f"{table.where(row, 'demand')}: this looks like a totals row, which would be served as a "
                "customer; remove the row, or rename it if it is a place."
            )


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
        first = first_rows.setdefault(fold(text), row)
        if first is not row:
            raise InputError(
                f"{table.where(row, field)}: the {field} {quoted(text)} is a duplicate of that in row "
                f"{first.number}; give each place its own {field}."
            )
    if all(re.fullmatch(r"(0|[1-9][0-9]{0,14})(\.0+)?", text) for text in texts):
        numbers: list[NodeId] = [int(text.partition(".")[0]) for text in texts]
        if len(set(numbers)) == len(numbers):
            return numbers
    return list(texts)


def _depot(table: Table, draft: Draft, wanted: str | None) -> tuple[int, str]:
    """The depot's index, and why it was taken."""
    if wanted is not None:
        return find_named(wanted, draft), "as --depot says"
    yes = (
        YES_WORDS
        if "depot" in table and header_key(table.text(table.header, "depot")).endswith("depot")
        else ()
    )
    marks = [table.text(row, "depot") for row in table.rows]
    marked = [
        k for k, mark in enumerate(marks) if mark and (fold(mark) in yes or header_key(mark) in _DEPOTS)
    ]
    if len(marked) == len(marks):  # The column says which depot serves each place.
        marked = []
    names = [f"{node} {name}" for node, name in zip(draft.ids, draft.names, strict=True)]
    unloaded = [k for k, demand in enumerate(draft.deliveries) if not demand]
    called = [k for k, name in enumerate(draft.names) if "p" in name.lower() and header_key(name) == "depot"]
    hinted = [k for k in unloaded if _DEPOTS & _keys_of_words(names[k])]
    for found, reason in ((marked, "marked"), (called, "named"), (hinted, "named")):
        if len(found) > 1:
            raise InputError(
                f"{table.where(table.rows[found[1]])}: multiple depots are {reason} "
                f"({listed(quoted(draft.names[k]) for k in found)}), and only one is supported; "
                "remove the others, or choose with --depot."
            )
        if found:
            return found[0], f"which is {reason} as the depot"
    if draft.deliveries[0]:
        raise InputError(
            f"{table.where(table.rows[0], 'demand')}: no row is marked as the depot, and the first has a "
            f"demand of {draft.deliveries[0]}; name the depot with --depot."
        )
    return 0, "the first row, which has no demand"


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
    if on_earth != (axes == _EARTH):
        draft.notes.append("Took x for the longitude and y for the latitude.")


def _coordinate(table: Table, row: Row, field: str, small: bool) -> Decimal:
    value = table.number(row, field, negative=True, small=small)
    if value is None:
        raise InputError(f"{table.where(row, field)}: the {field} is empty; fill it in, or remove the row.")
    return value


def _describe_columns(table: Table, draft: Draft) -> None:
    cells = table.header.cells
    used = ", ".join(f"{field} from {quoted(cells[k])}" for field, k in table.columns.items())
    unused = [cell for k, cell in enumerate(cells) if cell and k not in table.columns.values()]
    draft.notes.append(f"Read {used}" + (f"; ignored {listed(map(quoted, unused))}." if unused else "."))
    if "id" not in table and "name" not in table:
        draft.notes.append("No column gives a name or an id, so the places are numbered from 1.")
    if times := [quoted(cell) for cell in unused if header_key(cell) in TIME_WORDS]:
        warn(f"{table.grid.source}: time windows are not supported, so {listed(times)} had no effect.")


def _keys_of_words(text: str) -> set[str]:
    return {header_key(word) for word in re.split(r"[\s_:()\d-]+", text[:100])}
