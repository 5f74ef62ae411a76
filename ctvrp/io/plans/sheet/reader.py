"""A table with a row a stop, as our route sheet is; or with a row, or a column, a vehicle."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.fleet import stated_type, type_called
from ctvrp.io.plans.listing import VEHICLE, places_in
from ctvrp.io.plans.names import Names, loosely
from ctvrp.io.plans.numbering import choose_reading, readings
from ctvrp.io.plans.sheet.columns import account_for_plan_columns, adopt_fleet, adopt_places
from ctvrp.io.plans.sheet.legs import TAILS, parse_legs
from ctvrp.io.plans.sheet.order import Call, calls_by_vehicle, with_open_ends
from ctvrp.io.plans.sol import warn_of_line
from ctvrp.io.plans.solvers.printout import Printout, printout_of
from ctvrp.io.plans.trips import Trip, trips_of
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.headers import NODE_FIELDS, TOTAL_WORDS
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import HEADER_ROWS, MissingColumn, Table, find_table
from ctvrp.io.text.account import harmless, left, used
from ctvrp.io.text.messages import quoted, warn
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import Problem
from ctvrp.report.particulars import names_by_type
from ctvrp.rules import Rule

_VEHICLES = ("vehicle", "truck", "van", "route", "tour", "driver")
_NUMBER = ("", "id", "no", "number")
_STOPS = ("stop", "stopno", "stopnumber", "sequence", "seq", "position", "order", "visit")
_MORE_STOPS = [
    word + ending
    for word in ("stop", "drop", "call", "visit", "sequence", "seq", "step")
    for ending in ("", "no", "nr", "number", "order", "sequence", "seq", "index")
]
_FIELDS = {
    "vehicle": [word + ending for word in _VEHICLES for ending in _NUMBER],
    "stop": (*_STOPS, *_MORE_STOPS),
    "name": [*(word for word in NODE_FIELDS["name"] if word not in _STOPS), "stops", "places"],
    "id": ("nodeid", "customerid", "placeid", "locationid", "stopid"),
    "leg": (),
    "running distance": (),
}
_FLEET_FIELDS = {"vehicle type": ("trucktype", "vantype"), "depot": ("startdepot", "depotname", "depotid")}
_NO_PLANS = ("Summary", "Unserved")
"""The other sheets of our workbook."""
_VEHICLE_CELL = re.compile(rf"{VEHICLE}|(?:{'|'.join(_VEHICLES)})[ _][a-z]", re.IGNORECASE)
_CELL = r"(?:^|[,;\t|])[ \"]{0,9}"
_HEADER = re.compile(
    rf"{_CELL}(?:(?:{'|'.join(_VEHICLES)})(?:[ _]?(?:id|no\.?|number|#))?|{_VEHICLE_CELL.pattern}"
    rf"|(?:{'|'.join(TAILS)})(?:[ _]?(?:node|id|name))?)"
    r'[ "]{0,9}(?:[,;\t|]|$)',
    re.IGNORECASE | re.MULTILINE,
)

_Cells = list[tuple[str, str]]
"""What each says, and where it is. The first is the vehicle's own."""


def looks_like_sheet(text: str) -> bool:
    return _HEADER.search(text[: 2**14]) is not None


def parse_sheet(grids: Iterable[Grid], problem: Problem, numbering: str | None = None) -> Printout:
    """Read the first grid that is a plan. Its `length` is what the sheet's own totals add up to.

    Loads and distances are worked out afresh, whatever it says.
    """
    sheets = list(grids)
    for grid in sheets:
        if grid.sheet not in _NO_PLANS and (plan := _of_grid(grid, problem, numbering)):
            for other in sheets:
                if other.sheet != grid.sheet:  # a text file has a grid for each delimiter
                    _account_for_sheet(other)
            return plan
    source = sheets[0].source if sheets else ""
    raise InputError(f'{source}: this table is no plan; give it a row a stop, under "vehicle" and "name".')


def _of_grid(grid: Grid, problem: Problem, numbering: str | None) -> Printout | None:
    names = Names(problem)
    table = _table_of_stops(grid, problem, names)
    if (table is None or table.guessed & {"name"}) and (plan := parse_legs(grid, problem, numbering)):
        return plan
    if table is not None:
        return _by_stop(table, problem, names, numbering)
    if walks := list(_cells_by_vehicle(grid)):
        return _by_vehicle(walks, problem, names, numbering, grid.source)
    return None


def _account_for_sheet(grid: Grid) -> None:
    if grid.sheet in _NO_PLANS or not grid.rows:
        harmless(grid.source)
    else:
        left(
            grid.source,
            f"{grid.source} was ignored, as a plan is read from one sheet; move any routes there.",
        )


def _table_of_stops(grid: Grid, problem: Problem, names: Names) -> Table | None:
    """Without a column of names or ids, that of the stops may hold names."""
    fields = _FIELDS | _FLEET_FIELDS if len(problem.exact_types) > 1 else _FIELDS
    if names_by_type(problem):
        fields = {**fields, "vehicle name": ()}
    try:
        table = find_table([grid], fields, ["vehicle"], lenient=fields, choosable=False)
    except MissingColumn:
        return None
    numbered = "stop" not in table or all(table.text(row, "stop").isdecimal() for row in table.rows[:1])
    if "name" not in table and "id" not in table and not numbered:
        table.columns["name"] = table.columns.pop("stop")
    if len(problem.exact_types) > 1:
        adopt_fleet(table, problem, names)
    adopt_places(table, names)
    return table if "name" in table or "id" in table else None


def _by_stop(table: Table, problem: Problem, names: Names, numbering: str | None) -> Printout:
    calls = _calls(table, problem, names, numbering)
    if all(call.at_depot for call in calls) and 0 not in problem.served_counts:
        raise InputError(f"{table.where(table.header)}: no stops follow the header.")
    shown = max((-int(call.running.as_tuple().exponent) for call in calls if call.running), default=0)
    slack = Decimal("1.5").scaleb(-shown) if shown < problem.distances.decimals else Decimal(0)
    length = _former_length(calls)
    ended = with_open_ends(calls) if Rule.OPEN in problem.rules else calls
    walks = calls_by_vehicle(ended, problem.distances, slack, table.text(table.header, "stop"))
    trips = [trip for walk in walks for trip in _trips(table, problem, names, walk)]
    rows_by_route = [[call.row for call in walk if not call.at_depot] for walk in walks]
    account_for_plan_columns(table, problem, rows_by_route)
    return printout_of(problem, trips)._replace(length=length)


def _calls(table: Table, problem: Problem, names: Names, numbering: str | None) -> list[Call]:
    rows = [row for row in table.rows if _is_stop(table, row, names)]
    ours = header_key(table.text(table.header, "name")) == "name"
    cells = [] if ours else [table.text(row, "name") for row in rows]
    numbers = _numbers(cells, problem, numbering, table.grid.source)
    calls = []
    for row in rows:
        table.check_width(row)
        name = table.text(row, "name") or table.text(row, "id")
        stop, leg, running = (_figure(table, row, field) for field in ("stop", "leg", "running distance"))
        vehicle = loosely(table.text(row, "vehicle"))
        nodes = [numbers[int(name)]] if numbers else _nodes(table, row, names)
        for node in nodes:
            at_depot = 0 <= node < problem.depots
            calls.append(Call(row, table.where(row), name, node, at_depot, vehicle, stop, leg, running))
    return calls


def _former_length(calls: list[Call]) -> Decimal | None:
    """What the rows of the returns add up to. None if a route has no such row, as an open one."""
    starts = sum(call.at_depot and call.running == 0 for call in calls)
    totals = [call.running for call in calls if call.at_depot and call.running]
    return sum(totals, Decimal(0)) if len(totals) >= max(starts, 1) else None


def _trips(table: Table, problem: Problem, names: Names, walk: list[Call]) -> list[Trip]:
    """The one trip of a vehicle, or none if it is idle."""
    trips = trips_of(problem, [call.node for call in walk], _vehicle_type(table, problem, walk))
    if len(trips) > 1:
        raise InputError(
            f"{walk[0].where}: vehicle {quoted(walk[0].vehicle)} calls at the depot between its stops, and "
            "several trips a vehicle are not supported; give the second another vehicle."
        )
    if trips and trips[0].start is None and (row := _telling_row(table, walk, "depot")):
        depot = names.position(table.text(row, "depot"), table.where(row, "depot"))
        return [trips[0]._replace(start=depot)]
    return trips


def _vehicle_type(table: Table, problem: Problem, walk: list[Call]) -> int | None:
    if len(problem.exact_types) == 1 or not walk:
        return None
    stated = {
        field: stated_type(problem, table.text(row, field), table.where(row, field))
        for field in ("vehicle name", "vehicle type")
        if (row := _telling_row(table, walk, field))
    }
    if len(set(stated.values())) > 1:
        warn(f"{walk[0].where}: the vehicle's name and its type disagree, and the name was followed.")
    if stated:
        return next(iter(stated.values()))
    return None if walk[0].vehicle.isdecimal() else type_called(problem, walk[0].vehicle)


def _telling_row(table: Table, walk: list[Call], field: str) -> Row | None:
    """The row that gives a field of the whole route. A stop that was moved brings its old vehicle's."""
    own = [call for call in walk if table.text(call.row, field)]
    telling = [call for call in own if call.at_depot] or own
    if len({loosely(table.text(call.row, field)) for call in telling}) > 1:
        raise InputError(
            f"{telling[-1].where}: the rows of vehicle {quoted(walk[0].vehicle)} differ in their {field}; "
            "make them alike."
        )
    return telling[0].row if telling else None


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
) -> Printout:
    numbers = _numbers([name for walk in walks for name, _ in walk[1:]], problem, numbering, source)
    trips = []
    for (vehicle, where), *stops in walks:
        nodes = [numbers[int(name)] if numbers else names.position(name, at) for name, at in stops]
        own = trips_of(problem, nodes, type_called(problem, vehicle))
        if len(own) > 1:
            raise InputError(f"{where}: several trips a vehicle are not supported; give each its own.")
        trips += own
    used("plan: routes", f"{source}, the cells beside or below each vehicle")
    return printout_of(problem, trips)


def _cells_by_vehicle(grid: Grid) -> Iterator[_Cells]:
    """Each cell such as "Truck 2", with those beside or below it."""

    def walk(cells: Iterable[tuple[Row, int]]) -> _Cells:
        return [(row.cell(k), grid.where(row, k)) for row, k in cells if row.cell(k)]

    def heads(row: Row) -> list[int]:
        return [k for k, cell in enumerate(row.cells) if _VEHICLE_CELL.fullmatch(cell)]

    for at, row in enumerate(grid.rows[:HEADER_ROWS]):
        if heads(row) == [0] and any(row.cells[1:]):
            for line in grid.rows[at:]:
                if heads(line) == [0]:
                    yield walk((line, k) for k in range(len(line.cells)))
                elif any(line.cells[1:]) and header_key(line.cells[0]) not in TOTAL_WORDS:
                    warn_of_line(" ".join(line.cells), grid.where(line))
            return
        if len(heads(row)) > 1:
            yield from (walk((below, k) for below in grid.rows[at:]) for k in heads(row))
            for k, header in enumerate(row.cells):
                if k and k not in heads(row) and any(below.cell(k) for below in grid.rows[at + 1 :]):
                    warn_of_line(header, grid.where(row, k))
            return
