"""What becomes of the columns that a table of places leaves unused."""

import re

from ctvrp.io.drafts.draft import Draft
from ctvrp.io.places.meanings import holds_serials, known_meaning, meaning_of_cells
from ctvrp.io.places.names import unique_header
from ctvrp.io.places.other_positions import holds_positions, why_another_place
from ctvrp.io.tables.free_text import hints_at_rule
from ctvrp.io.tables.harmless import is_identifier, is_label, is_note, uncalculated, why_it_matters
from ctvrp.io.tables.headers import DEPOT_WORDS, LOAD_WORDS
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unit_columns import contradicts_a_header
from ctvrp.io.tables.unused import (
    Column,
    account_for_columns,
    column_of,
    source_of,
    unused_columns,
    warn_of_unused,
)
from ctvrp.io.text.account import harmless, used
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, quoted

_KIND_OF_ROW = re.compile(
    r"pick ?-?up|collect(?:ion)?|backhaul|return|required|mandatory|optional|must(?: serve)?|urgent"
    r"|cancell?ed|closed|skip|inactive|on hold|do not (?:serve|deliver)"
)


def account_for_places(table: Table, draft: Draft, by_road: bool) -> None:
    """`by_road` says that the distances come from another table."""
    places = {fold(str(name)) for name in (*draft.ids, *draft.names)}
    demands = column_of(table, "demand").cells if "demand" in table else None

    def why_unused(column: Column) -> str | None:
        if why := uncalculated(column):
            return why
        if contradicts_a_header(column, table):
            return "so no unit was converted, although a header states another"
        if column.cells == demands and column.says(LOAD_WORDS):
            return None
        if fold(column.header) == "demand" and column.holds_figures():  # Only --columns passes over it.
            return None
        if holds_serials(column) and (column.counts_rows() or all(len(cell) > 2 for cell in column.values)):
            return None
        if fold(column.header) in places and column.holds_figures():
            return None if by_road else "as road distances are read from the file that --distances names"
        if column.says(r"^z(?: coord\w*)?$") and column.holds_figures():
            return "as distances are in the plane" if "x" in table and not by_road else None
        if (why := why_another_place(column, table, draft)) or holds_positions(column):
            return why
        return _by_meaning(column, table, draft)

    if "depot" in table:
        _warn_of_kinds(table, column_of(table, "depot"))
        table.columns["depot's mark"] = table.columns.pop("depot")  # The field "depot" says which row it is.
    naming = {
        header: column
        for column in (unused_columns(table) if draft.other_names else ())
        if (header := unique_header(table, column)) in draft.other_names
    }
    account_for_columns(table, why_unused, but=[column.index for column in naming.values()])

    def account_for_other_names() -> None:
        matched = {roads.matched_by for roads in draft.road_tables.values()}
        for header, column in naming.items():
            if header in matched:
                used("name in the roads", source_of(table, [column.index]))
            elif why := why_unused(column):
                warn_of_unused(table, [column], why)
            else:
                harmless(source_of(table, [column.index]))

    draft.after_roads.append(account_for_other_names)


def _by_meaning(column: Column, table: Table, draft: Draft) -> str | None:
    """The general judgement, with better advice where the column's meaning can be told."""
    label = is_label(column) or is_note(column)
    if not label and (known := known_meaning(column, table, vehicles_listed=draft.needs is not None)):
        return known
    if kind := _kind_of_row(column):
        return f"so a row that says {quoted(kind)} counts like any other"
    if not label and column.values & set(DEPOT_WORDS) and len(column.values) > 1:
        for k, row in enumerate(table.rows):
            if fold(row.cell(column.index)) in DEPOT_WORDS and k not in draft.depots:
                return f"so {quoted(draft.names[k])} is a customer (if it is the depot, say so with --depot)"
    why = why_it_matters(column)
    if why is None or label or is_identifier(column):
        return why
    return meaning_of_cells(column, table) or why


def _kind_of_row(column: Column) -> str | None:
    return min(filter(_KIND_OF_ROW.fullmatch, column.values), default=None)


def _warn_of_kinds(table: Table, column: Column) -> None:
    """The column that marks the depot may say more: which rows are pickups, or which depot serves each."""
    said = f"{table.grid.source}: {column.title}"
    advice = f"to set the column aside, give {ignore_flag(table.header, [column.index])}"
    names_depots = header_key(column.header) == "depot" and not column.holds_marks()
    kind = _kind_of_row(column) or next(filter(hints_at_rule, column.values_in_order()), None)
    if kind:
        doubt(f"{said} only marks the depot, so a row that says {quoted(kind)} is like any other; {advice}.")
    elif names_depots and len(column.values - {"depot", "customer"}) > 1:
        doubt(
            f"{said} names several depots, which the vehicles do not have, so any serves any row; {advice}."
        )
