"""The header of a table of places, and columns that are taken by their words and cells together."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence

from ctvrp.errors import InputError
from ctvrp.io.places.meanings import holds_serials, says_serials
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.harmless import uncalculated
from ctvrp.io.tables.headers import LOAD_WORDS, NODE_FIELDS, UNITS
from ctvrp.io.tables.ignoring import Ignored, ignore_flag
from ctvrp.io.tables.keys import header_key, header_words
from ctvrp.io.tables.table import HEADER_ROWS, MissingColumn, Table, find_table
from ctvrp.io.tables.unused import Column, column_of, says_nothing
from ctvrp.io.text.messages import listed

_LENIENT = ("name", "id", "depot")
_KNOWN = {header_key(name) for field, names in NODE_FIELDS.items() for name in (field, *names)}
_UNITS = rf"{UNITS}|°|deg|degrees|hh:mm|mm:ss|pcs|units|yes/no|[$€£₹¥]"
_TELLING = rf"{LOAD_WORDS}|lat|latitude|lon|lng|long|longitude|coord\w*|gps|wkt|geom\w*|name|id"


def find_places(
    grids: Iterable[Grid], chosen: Mapping[str, str], ignore: Ignored, several_loads: bool = False
) -> Table:
    """The first table with a plainly headed demand. Else that whose header says most of places.

    Where there may be `several_loads`, two columns that could each be the demand are no fault.
    """
    lenient = (*_LENIENT, "demand", "pickup") if several_loads else _LENIENT
    fields = {**dict.fromkeys(chosen, ()), **NODE_FIELDS}
    grids, again = itertools.tee(ignore.without_sheets(grids))
    try:
        table = find_table(grids, fields, ["demand"], chosen, lenient, ignore=ignore, may_hold=_may_hold)
        if any(table.header.cells[1:]):
            return table
        failure = None  # A title such as "Orders".
    except MissingColumn as error:
        failure = error
    split = [grid for at, grid in enumerate(again) if grid.delimiter != " " or at < 2]
    rows = ((grid, row) for grid in split for row in grid.rows[:HEADER_ROWS])
    grid, header = max(rows, key=lambda item: _score(*item))
    aside = (header.cells[k] for k in ignore.columns(header) if k < len(header.cells))
    if failure and (not _score(grid, header)[0] or any(map(_is_demand, aside))):
        raise failure
    return find_table([grid], fields, [], chosen, lenient, ignore=ignore, may_hold=_may_hold, header=header)


def _may_hold(table: Table, field: str) -> bool:
    """Beside "Quantity", a column "Order" may number the orders, and "Delivery" may give their day."""
    if field not in ("demand", "pickup"):
        return True
    column = column_of(table, field)
    no_amounts = bool(column.values) and not column.holds_figures() and not uncalculated(column)
    return not (no_amounts or says_serials(column) or holds_serials(column))


def _is_demand(header: str) -> bool:
    return header_key(header) == "demand"


def _score(grid: Grid, row: Row) -> tuple[int, bool]:
    """Words split at spaces make a header only above a row of as many, for any title has words."""
    below = next((other for other in grid.rows if other.number > row.number), row)
    if grid.delimiter == " " and len(below.cells) != len(row.cells):
        return 0, False
    cells = [cell for cell in row.cells[:1000] if cell]
    known = (2 if header_key(cell) in _KNOWN else Column(0, cell, ()).says(_TELLING) for cell in cells)
    return sum(known), len(cells) > 1


def join_row_of_units(table: Table) -> None:
    """A first row that only gives units, as "kg" under "Demand", becomes part of the header."""
    cells = table.rows[0].cells if table.rows else []
    units = {k: cell.strip("()[] ") for k, cell in enumerate(cells) if not says_nothing(cell)}
    dashes = bool(cells) and not "".join(cells).strip("-–")  # No column has a unit.
    if dashes or (units and all(re.fullmatch(_UNITS, unit, re.IGNORECASE) for unit in units.values())):
        headers = (_with_unit(cell, units.get(k, "")) for k, cell in enumerate(table.header.cells))
        table.header = table.header._replace(cells=list(headers))
        del table.rows[0]


def _with_unit(header: str, unit: str) -> str:
    """A header that ends with the unit does not get it twice."""
    words = header_words(unit)
    is_stated = bool(words) and header_words(header)[-len(words) :] == words
    return f"{header} ({unit})" if unit and not is_stated else header


def adopt(table: Table, field: str, candidates: Sequence[Column]) -> bool:
    """Give the field its one candidate, unless it has a column. Several are a question."""
    if field in table or not candidates:
        return False
    if len(candidates) > 1:
        raise InputError(
            f"{table.where(table.header)}: {listed(column.title for column in candidates)} could each be the "
            f"{field}; choose with --columns {field}=HEADER, or set some aside, as with "
            f"{ignore_flag(table.header, (column.index for column in candidates[1:]))}."
        )
    table.columns[field] = candidates[0].index
    return True
