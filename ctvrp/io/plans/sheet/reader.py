"""A table with a row a stop, as our route sheet is; or with a row, or a column, a vehicle."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.listing import VEHICLE, places_in
from ctvrp.io.plans.names import Names, between_depots, loosely
from ctvrp.io.plans.numbering import choose_reading, readings
from ctvrp.io.plans.sheet.order import Call, routes_of
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.headers import NODE_FIELDS, TOTAL_WORDS
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import HEADER_ROWS, MissingColumn, Table, find_table
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import Problem
from ctvrp.result import Routes

_VEHICLES = ("vehicle", "truck", "van", "route", "tour", "driver")
_NUMBER = ("", "id", "no", "number")
_STOPS = ("stop", "stopno", "stopnumber", "sequence", "seq", "position", "order", "visit")
_FIELDS = {
    "vehicle": [word + ending for word in _VEHICLES for ending in _NUMBER],
    "stop": _STOPS,
    "name": [*(word for word in NODE_FIELDS["name"] if word not in _STOPS), "stops", "places"],
    "id": ("nodeid", "customerid", "placeid", "locationid", "stopid"),
    "leg": (),
    "running distance": (),
}
_NO_PLANS = ("Summary", "Unserved")
"""The other sheets of our workbook."""
_CELL = r"(?:^|[,;\t|])[ \"]{0,9}"
_HEADER = re.compile(
    rf"{_CELL}(?:(?:{'|'.join(_VEHICLES)})(?:[ _]?(?:id|no\.?|number|#))?|{VEHICLE})"
    r'[ "]{0,9}(?:[,;\t|]|$)',
    re.IGNORECASE | re.MULTILINE,
)

_Cells = list[tuple[str, str]]
"""What each says, and where it is."""


class Sheet(NamedTuple):
    """Routes of positions, and the length that the sheet's own totals add up to."""

    routes: Routes
    length: Decimal | None = None


def looks_like_sheet(text: str) -> bool:
    return _HEADER.search(text[: 2**14]) is not None


def parse_sheet(grids: Iterable[Grid], problem: Problem, numbering: str | None = None) -> Sheet:
    """Read the first grid that is a plan. Loads and distances are worked out afresh, whatever it says."""
    names = Names(problem)
    source = ""
    for grid in grids:
        source = source or grid.source
        if grid.sheet in _NO_PLANS:
            continue
        if table := _table_of_stops(grid):
            return _by_stop(table, problem, names, numbering)
        if walks := list(_cells_by_vehicle(grid)):
            return _by_vehicle(walks, problem, names, numbering, grid.source)
    raise InputError(f'{source}: this table is no plan; give it a row a stop, under "vehicle" and "name".')


def _table_of_stops(grid: Grid) -> Table | None:
    """Without a column of names or ids, that of the stops may hold names."""
    try:
        table = find_table([grid], _FIELDS, ["vehicle"], lenient=_FIELDS, choosable=False)
    except MissingColumn:
        return None
    if "name" not in table and "id" not in table:
        if "stop" not in table or all(table.text(row, "stop").isdecimal() for row in table.rows[:1]):
            return None
        table.columns["name"] = table.columns.pop("stop")
    return table


def _by_stop(table: Table, problem: Problem, names: Names, numbering: str | None) -> Sheet:
    rows = [row for row in table.rows if _is_stop(table, row, names)]
    ours = header_key(table.text(table.header, "name")) == "name"
    cells = [] if ours else [table.text(row, "name") for row in rows]
    numbers = _numbers(cells, problem, numbering, table.grid.source)
    calls = []
    for row in rows:
        table.check_width(row)
        name = table.text(row, "name") or table.text(row, "id")
        nodes = [numbers[int(name)]] if numbers else _nodes(table, row, names)
        stop, leg, running = (_figure(table, row, field) for field in ("stop", "leg", "running distance"))
        vehicle = loosely(table.text(row, "vehicle"))
        calls += [Call(table.where(row), name, node, vehicle, stop, leg, running) for node in nodes]
    if not any(call.node for call in calls):
        raise InputError(f"{table.where(table.header)}: no stops follow the header.")
    shown = max((-int(call.running.as_tuple().exponent) for call in calls if call.running), default=0)
    slack = Decimal("1.5").scaleb(-shown) if shown < problem.decimals else Decimal(0)
    starts = sum(call.node == 0 and call.running == 0 for call in calls)
    totals = [call.running for call in calls if call.node == 0 and call.running]
    length = sum(totals, Decimal(0)) if len(totals) >= max(starts, 1) else None
    return Sheet(routes_of(calls, problem.distances, slack), length)


def _is_stop(table: Table, row: Row, names: Names) -> bool:
    """Not a row whose place was cleared, a total, or the header again."""
    field = "name" if table.text(row, "name") else "id"
    name = table.text(row, field)
    if not name or names.matches(name):
        return bool(name)
    return header_key(name) not in TOTAL_WORDS and name != table.text(table.header, field)


def _numbers(cells: list[str], problem: Problem, numbering: str | None, source: str) -> dict[int, int]:
    """Bare numbers may be positions as well as ids. It is empty for other cells."""
    if not cells or not all(re.fullmatch("[0-9]{1,15}", cell) for cell in cells):
        return {}
    options = readings(problem, set(map(int, cells)))
    return options.get(numbering or "") or choose_reading(problem, options, f"{source}: the stops")


def _nodes(table: Table, row: Row, names: Names) -> list[int]:
    """The name counts, and the id chooses among equal names. A cell may list a whole route."""
    name = table.text(row, "name")
    code = table.text(row, "id")
    if not name:
        return [names.position(code, table.where(row, "id"), by_id=True)]
    found = names.matches(name)
    where = table.where(row, "name")
    if len(found) > 1 and len(chosen := set(found) & set(names.matches(code, by_id=True))) == 1:
        return list(chosen)
    if found or not re.search("[>→,;]", name) or "leg" in table:
        return [names.position(name, where)]
    return places_in(name, where, names)


def _figure(table: Table, row: Row, field: str) -> Decimal | None:
    """These only help to tell what a planner did, so one that cannot be read is no fault."""
    text = table.text(row, field)
    comma = "," in text and "." not in text and (table.grid.delimiter == ";" or text[-4:-3] != ",")
    try:
        return parse_amount(text, field, "," if comma else ".") if text else None
    except InputError:
        return None


def _by_vehicle(
    walks: list[_Cells], problem: Problem, names: Names, numbering: str | None, source: str
) -> Sheet:
    numbers = _numbers([name for walk in walks for name, _ in walk], problem, numbering, source)
    routes: list[tuple[int, ...]] = []
    for walk in walks:
        trips = between_depots(
            [[numbers[int(name)] if numbers else names.position(name, at) for name, at in walk]]
        )
        if len(trips) > 1:
            raise InputError(f"{walk[0][1]}: several trips a vehicle are not supported; give each its own.")
        routes += trips
    return Sheet(tuple(routes))


def _cells_by_vehicle(grid: Grid) -> Iterator[_Cells]:
    """Those beside, or below, each cell such as "Truck 2"."""

    def walk(cells: Iterable[tuple[Row, int]]) -> _Cells:
        return [(row.cell(k), grid.where(row, k)) for row, k in cells if row.cell(k)]

    def heads(row: Row) -> list[int]:
        return [k for k, cell in enumerate(row.cells) if re.fullmatch(VEHICLE, cell, re.IGNORECASE)]

    for at, row in enumerate(grid.rows[:HEADER_ROWS]):
        if heads(row) == [0] and any(row.cells[1:]):
            lines = (line for line in grid.rows[at:] if heads(line) == [0])
            yield from (walk((line, k) for k in range(1, len(line.cells))) for line in lines)
            return
        if len(heads(row)) > 1:
            yield from (walk((below, k) for below in grid.rows[at + 1 :]) for k in heads(row))
            return
