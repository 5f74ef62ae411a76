"""A table of depots."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.places.details import read_details
from ctvrp.io.places.doubts import refuse_row_called_total
from ctvrp.io.places.header import join_row_of_units
from ctvrp.io.places.names import adopt_first_column, list_other_names, read_names
from ctvrp.io.places.positions import Axes, find_axes, read_points
from ctvrp.io.places.time_columns import adopt_times
from ctvrp.io.places.times import read_times
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.harmless import why_it_matters
from ctvrp.io.tables.headers import DEPOT_WORDS, NODE_FIELDS
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import name_key
from ctvrp.io.tables.table import Table, find_table
from ctvrp.io.tables.unused import Column, account_for_columns
from ctvrp.io.text.messages import quoted
from ctvrp.io.text.notation import parse_whole

AXES = ("latitude", "longitude", "x", "y")
_DEPOTS = (*DEPOT_WORDS, "base", "yard", "dc", "facility")
_FIELDS = {
    "name": (*(f"{word}name" for word in _DEPOTS), *_DEPOTS, *NODE_FIELDS["name"]),
    "id": (*(word + ending for word in _DEPOTS for ending in ("id", "code", "no")), *NODE_FIELDS["id"]),
    **{axis: NODE_FIELDS[axis] for axis in AXES},
    "vehicles": ("trucks", "vans", "numvehicles", "numberofvehicles", "vehiclecount", "fleetsize"),
    **dict.fromkeys(("opens", "closes", "window", "latlon", "lonlat", "xy"), ()),
}


class Depots(NamedTuple):
    """Each node of the `draft` is a depot. Their table may say how many vehicles each has."""

    draft: Draft
    counts: list[int] | None = None


def read_depots(
    grids: Iterable[Grid], columns: Mapping[str, str], options: Options, counts_wanted: bool
) -> Depots | None:
    """A table with a row for each, or None if there is no such table.

    It needs no coordinates if the orders or a road table have the depots.
    """
    table = find_table(grids, _FIELDS, [], columns, lenient=("name", "id"), ignore=options.ignore)
    join_row_of_units(table)
    if not table.columns or not table.rows:
        return None
    table.check_widths()
    for row in table.rows:
        refuse_row_called_total(table, row, "a depot")
    if not counts_wanted:
        table.columns.pop("vehicles", None)
    draft = depots_in(table, options)
    adopt_times(table)
    for field in ("service", "setup", "finish by"):
        table.columns.pop(field, None)
    read_times(table, draft)
    read_details(table, draft)
    list_other_names(table, draft, match=None)
    account_for_columns(table, lambda column: _why_unused(table, column), of="depots' ")
    if "vehicles" not in table:
        return Depots(draft)
    cells = ((table.text(row, "vehicles") or "0", table.where(row, "vehicles")) for row in table.rows)
    return Depots(draft, [parse_whole(text, f"{where}: the vehicles") for text, where in cells])


def depots_in(table: Table, options: Options) -> Draft:
    """The names of a table's depots, and their positions if it has any."""
    options = replace(options, distances=None)  # Beside a road table, incomplete positions would be dropped.
    try:
        axes = find_axes(table, table.columns.keys() & {"latlon", "lonlat", "xy"}, options)
    except InputError:
        if any(axis in table for axis in AXES):
            raise
        axes = Axes()
    adopt_first_column(table)
    draft = Draft(table.grid.source, [], [0] * len(table.rows))
    _refuse_namesakes(table)
    read_names(table, draft, axes.fields)
    if "name" not in table and "id" not in table and len(table.rows) == 1:
        draft.labels = ["Depot"]
    if axes.fields:
        read_points(table, draft, axes, options, {})
    return draft


def _refuse_namesakes(table: Table) -> None:
    field = "id" if "id" in table else "name"
    seen: dict[str, Row] = {}
    for row in table.rows:
        name = table.text(row, field)
        if name and seen.setdefault(name_key(name), row) is not row:
            raise InputError(
                f"{table.where(row, field)}: the depot {quoted(name)} is in row "
                f"{seen[name_key(name)].number} too; remove one, or name them apart."
            )


def _why_unused(table: Table, column: Column) -> str | None:
    if column.says("capacity|capacities|cap|throughput|stock|inventory|supply") and column.holds_figures():
        raise InputError(
            f"{table.grid.where(table.header, column.index)}: {column.title} limits what a depot sends out, "
            "and a capacity of a depot is not supported; --stock limits all of them together, and "
            f"{ignore_flag(table.header, [column.index])} sets the column aside."
        )
    return why_it_matters(column)
