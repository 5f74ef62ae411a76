"""Warnings for the columns that a table of places leaves unused, where they could change the answer."""

import re
from collections import defaultdict

from ctvrp.io.drafts.draft import Draft
from ctvrp.io.places.meanings import LOAD_WORDS, is_label, why_unused
from ctvrp.io.tables.headers import DEPOT_WORDS
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, column_of, unused_columns, warn_of_unused
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, quoted

_TELLING_CELL = re.compile(
    r"pick ?-?up|collect(?:ion)?|backhaul|return|required|mandatory|optional|must(?: serve)?|urgent"
    r"|cancell?ed|closed|skip|inactive|on hold|do not (?:serve|deliver)"
)


def warn_of_columns(table: Table, draft: Draft, by_road: bool) -> None:
    """One warning for each meaning. `by_road` says that the distances come from another table."""
    demands = column_of(table, "demand").cells if "demand" in table else None
    places = {fold(str(name)) for name in (*draft.ids, *draft.names)}
    groups = defaultdict(list)
    for column in unused_columns(table):
        if column.cells == demands and column.says(LOAD_WORDS):
            continue
        if fold(column.header) in places and column.holds_figures():
            why = None if by_road else "as road distances are read from the file that --distances names"
        elif column.says(r"^z(?: coord\w*)?$") and column.holds_figures():
            why = "as distances are in the plane" if "x" in table and not by_road else None
        else:
            why = why_unused(column, table) or _by_cells(column, table, draft)
        if why:
            groups[why].append(column)
    for why, columns in groups.items():
        warn_of_unused(table, columns, why)
    if "depot" in table:
        _warn_of_kinds(table, column_of(table, "depot"))


def _by_cells(column: Column, table: Table, draft: Draft) -> str | None:
    """Under any header, a cell may say what kind of row this is."""
    if telling := _telling(column):
        return f"so a row that says {quoted(telling)} counts like any other"
    if not is_label(column) and column.values & set(DEPOT_WORDS) and len(column.values) > 1:
        for k, row in enumerate(table.rows):
            if fold(row.cell(column.index)) in DEPOT_WORDS and k != draft.depot:
                return f"so {quoted(draft.names[k])} is a customer (if it is the depot, say so with --depot)"
    return None


def _telling(column: Column) -> str | None:
    return min(filter(_TELLING_CELL.fullmatch, column.values), default=None)


def _warn_of_kinds(table: Table, column: Column) -> None:
    """The column that marks the depot may say more: which rows are pickups, or which depot serves each."""
    said = f"{table.grid.source}: {column.title}"
    advice = f"to set the column aside, give {ignore_flag(table.header, [column.index])}"
    names_depots = header_key(column.header) == "depot" and not column.holds_marks()
    if telling := _telling(column):
        doubt(
            f"{said} only marks the depot, so a row that says {quoted(telling)} is like any other; {advice}."
        )
    elif names_depots and len(column.values - {"depot", "customer"}) > 1:
        doubt(f"{said} names several depots, which are not supported, so one serves all rows; {advice}.")
