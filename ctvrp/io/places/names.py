"""What the rows are called. Two orders may go to one place, and the depot may have no row."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence, Set

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.road_table import names_a_location
from ctvrp.io.places.meanings import holds_serials
from ctvrp.io.tables.grid import Row, letters
from ctvrp.io.tables.harmless import is_identifier
from ctvrp.io.tables.headers import PLACE_WORDS
from ctvrp.io.tables.keys import header_key, name_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, column_of, says_nothing, unused_columns
from ctvrp.io.text.decoding import fold, tidy
from ctvrp.io.text.messages import printable, quoted, warn
from ctvrp.problem import NodeId

_INTEGER = re.compile(r"(0|[1-9][0-9]{0,14})(\.0+)?")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?")
_NO_ROW = 0


def adopt_first_column(table: Table) -> None:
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


def add_depot_row(table: Table, depot: str, position: Mapping[str, str] | None = None) -> bool:
    """Put a row with this name and these cells first, unless a row has either. Say whether that was done."""
    fields = [field for field in ("id", "name") if field in table]
    known = {name_key(text) for field in fields for text in table.texts(field)}
    if not (fields or position) or not table.rows or name_key(depot) in known or not tidy(depot):
        return False
    idle = [row for row in table.rows if says_nothing(table.text(row, "demand"))]
    if not position and depot.isdecimal() and _means_a_row(depot, known, bool(idle) and "demand" in table):
        return False
    if position and any(all(table.text(row, axis) == x for axis, x in position.items()) for row in idle):
        return False
    insert_row(table, {**dict.fromkeys(fields, tidy(depot)), **(position or {})})
    return True


def insert_row(table: Table, texts: Mapping[str, str]) -> None:
    """Put a row first that is not the file's, with these `texts` by field."""
    cells = {table.columns[field]: text for field, text in texts.items()}
    width = max(len(table.rows[0].cells), max(cells, default=0) + 1)
    table.rows.insert(0, Row(_NO_ROW, [cells.get(k, "") for k in range(width)]))


def _means_a_row(number: str, known: Set[str], has_idle_row: bool) -> bool:
    """Whether it is a padded id, or counts rows that go by names, of which one can be the depot."""
    numbers = {name.lstrip("0") for name in known if name.isdecimal()}
    return number.lstrip("0") in numbers or (has_idle_row and not numbers)


def adopt_id_of_namesakes(table: Table, position: Sequence[str]) -> None:
    """Where two places have one name, a column that numbers the orders tells them apart."""
    if "id" in table or "name" not in table:
        return
    places = {tuple(fold(table.text(row, field)) for field in ("name", *position)) for row in table.rows}
    if len({name for name, *_ in places}) < len(places):
        full = (column for column in unused_columns(table) if len(column.cells) >= len(table.rows) - 1)
        if column := next(filter(_numbers_orders, full), None):
            table.columns["id"] = column.index
            table.guessed.add("id")


def read_names(table: Table, draft: Draft, position: Sequence[str]) -> None:
    """The ids are the id column, else the names, else the numbers from 1. Integers if all are plainly that.

    `position` are the fields in which two orders for one place must agree.
    """
    rows = [row for row in table.rows if row.number != _NO_ROW]
    field = next((f for f in ("id", "name") if any(table.text(row, f) for row in rows)), None)
    if field is None:
        draft.ids = list(range(1 + len(rows) - len(table.rows), len(rows) + 1))
    else:
        texts = [printable(table.text(row, field) or _name_if_idle(table, row)) for row in table.rows]
        distinct = _distinct(table, field, texts, position)
        whole = all(map(_INTEGER.fullmatch, distinct[len(texts) - len(rows) :]))
        draft.ids = [_as_integer(text) if whole else text for text in distinct]
        if distinct != texts:
            draft.site_ids = texts
            draft.labels = texts
    if "name" in table:
        names = (printable(table.text(row, "name")) for row in table.rows)
        draft.labels = [name or str(node) for name, node in zip(names, draft.ids, strict=True)]


def _name_if_idle(table: Table, row: Row) -> str:
    """The depot has no order, and so may have no order's number."""
    return table.text(row, "name") if "demand" in table and says_nothing(table.text(row, "demand")) else ""


def list_other_names(table: Table, draft: Draft, match: str | None, depots: Draft | None = None) -> None:
    """A road table may know the places by another column, such as their addresses. `match` may name one.

    A depot without a row has its cell in the same column of the table of `depots`, or else its name.
    """
    of_depots = {
        header_key(header): dict(zip(draft.depots, texts, strict=False))
        for header, texts in (depots.other_names if depots else {}).items()
    }
    draft.name_headers = {
        field: table.text(table.header, field) or field for field in ("name", "id") if field in table
    }
    for column in unused_columns(table):
        header = unique_header(table, column)
        texts = [printable(row.cell(column.index)) for row in table.rows]
        for k in draft.depots:
            if table.rows[k].number == _NO_ROW:
                texts[k] = of_depots.get(header_key(header), {}).get(k) or draft.names[k]
        chosen = match is not None and header_key(header) == header_key(match)
        naming = is_identifier(column) or names_a_location(header) or not column.holds_figures()
        if all(texts) and (chosen or (naming and len(set(texts)) > 1)):
            draft.other_names[header] = texts
        if chosen:
            table.columns["name in the roads"] = column.index


def unique_header(table: Table, column: Column) -> str:
    """Its header, or its letter if it has none or shares it with another column."""
    is_unique = bool(column.header) and table.header.cells.count(column.header) == 1
    return column.header if is_unique else letters(column.index)


def forget_false_names(table: Table, chosen: Set[str]) -> None:
    """Times of day, or yes and no, name no places, whatever their header says."""
    if "name" in table and "name" not in chosen:
        column = column_of(table, "name")
        repeats = len(column.values) < len(column.cells)
        if column.mostly(_TIME_OF_DAY.fullmatch) or (repeats and column.holds_marks()):
            del table.columns["name"]


def forget_road_column(table: Table) -> None:
    """Where the distances stand beside the places, the column "Depot" is theirs, and marks nothing."""
    names = {fold(text) for field in ("id", "name") if field in table for text in table.texts(field)}
    if "depot" in table and sum(fold(header) in names for header in table.header.cells) > 2:
        del table.columns["depot"]


def _numbers_orders(column: Column) -> bool:
    all_differ = len(set(column.cells)) == len(column.cells) > 1
    return all_differ and (is_identifier(column) or holds_serials(column))


def _as_integer(text: str) -> NodeId:
    return int(text.partition(".")[0]) if _INTEGER.fullmatch(text) else text


def _distinct(table: Table, field: str, texts: Sequence[str], position: Sequence[str]) -> list[str]:
    """A later order for a place gets a number, as in "Brook (2)"."""
    of_places = field == "name" or header_key(table.text(table.header, field)).startswith(PLACE_WORDS)
    earlier: dict[str, list[Row]] = {}
    taken = Counter(map(name_key, texts))
    distinct = []
    for row, text in zip(table.rows, texts, strict=True):
        if not text:
            raise InputError(f"{table.where(row, field)}: the {field} is empty; give one, or remove the row.")
        orders = earlier.setdefault(name_key(text), [])
        orders.append(row)
        first = orders[0]
        numbered = f"{text} ({len(orders)})"
        distinct.append(text if first is row else numbered)
        if first is row:
            continue
        alike = all(fold(table.text(row, f)) == fold(table.text(first, f)) for f in ("name", *position))
        repeated = any(row.cells == other.cells for other in (first, orders[-2]))
        if not of_places or not alike or repeated or name_key(numbered) in taken:
            advice = (
                "remove a repeated row, or give each order its own id"
                if repeated
                else f"give each place its own {field}, or name a column of ids with --columns id=HEADER"
            )
            raise InputError(
                f"{table.where(row, field)}: the {field} {quoted(text)} is a duplicate of that in row "
                f"{first.number}; {advice}."
            )
    twice = next((orders for orders in earlier.values() if len(orders) > 1), None)
    if twice and not any(map(_numbers_orders, unused_columns(table))):
        first, second = twice[:2]
        warn(
            f"{table.where(second, field)}: {quoted(table.text(second, field))} is in row {first.number} "
            "too, and each such row counts as an order of its own; if that is meant, give each an id."
        )
    return distinct
