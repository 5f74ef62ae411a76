"""The header of a table of vehicles, and the field of each of its columns."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.places.header import join_row_of_units
from ctvrp.io.places.time_columns import is_window
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.headers import AMOUNT_WORDS
from ctvrp.io.tables.ignoring import Ignored, ignore_flag
from ctvrp.io.tables.keys import header_key, header_words
from ctvrp.io.tables.load_measures import measure_of
from ctvrp.io.tables.table import HEADER_ROWS, Table, missing_column, parse_columns
from ctvrp.io.tables.unit_columns import holds_units, join_columns_of_units
from ctvrp.io.tables.unused import Column, unused_columns
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, listed
from ctvrp.quantities.loads import key_of_kind

_MONEY = re.compile(r"[$€£₹¥]|usd|eur|euros?|gbp|inr|rs|chf|cad|aud|brl|cop|mxn|idr|pln|rupees|dollars")
_VEHICLE = r"(?:vehicle|veh|truck|van|lorry|car|bus|fleet|fahrzeug|vehiculo|vehicule|veiculo)"
_OWN = f"{_VEHICLE}?"
_COST = r"(?:costs?|rate|price|charge|fee|kosten|cout|costo|coste|custo)"
_MOST = r"(?:max|maximum|maximal|maxi)"
_LENGTH = r"(?:kms?|kilomet(?:er|re)s?|mi|miles?|m|met(?:er|re)s?)"
_TIME = r"(?:(?:in)?(?:h|hrs?|hours?|mins?|minutes|s|secs?|seconds|hhmm))?"
_EACH = r"(?:per(?:day|route|trip|tour|use|vehicle|shift))"
_DEPOT = r"(?:depot|warehouse|hub|base|deposito|lager)"
_PLACE = rf"(?:{_DEPOT}|location|position|point|node|place)(?:id|name|code|no|index)?"
_START = r"(?:start|starting|home|origin|initial|from)"
_END = r"(?:end|ending|finish|final|return|destination|to)"
_WORK = r"(?:shift|work|working|duty|day|route|driver|tw|timewindow|window|avail(?:able|ability)?|operating)"
_AXES = {"latitude": "lat|latitude", "longitude": "lon|lng|long|longitude", "x": "x", "y": "y"}
_NO_LOAD = (
    r"fuel|tank|battery|engine|motor|cc|kwh|kw|gross|gvw|gvwr|kerb|curb|empty|tare|unladen|axle|towing|current"
    r"|used|remaining|min|minimum|per|cost|time|speed|utili[sz]ation|%"
)
_CAPACITY = r"capacity|capacities|cap|payload|\w*kapazitat|nutzlast|capacite|capacidade?|capacita|kapasitas"


def _any(column: Column) -> bool:
    return True


def _times(column: Column) -> bool:
    return (column.holds_times() or column.holds_figures()) and not _windows(column)


def _windows(column: Column) -> bool:
    return column.mostly(is_window)


def _places(column: Column) -> bool:
    return not column.holds_times() and not column.holds_figures() and not column.holds_marks()


def _all_zero(column: Column) -> bool:
    return not column.values and "0" in column.cells


def _marks(column: Column) -> bool:
    return column.holds_marks() or _all_zero(column)


def _figures(column: Column) -> bool:
    return column.holds_figures() or _all_zero(column)


class _Header(NamedTuple):
    """A column holds the field if its header, without spaces, is the pattern, and its cells pass the test."""

    field: str
    pattern: str
    test: Callable[[Column], bool] = _any


_FIXED = r"(?:fixed|fix|startup|start|setup|daily|base|dispatch|activation|usage|rental|hire|flat|day)"
_PER_LENGTH = rf"(?:per|pro|par|por)?(?:{_LENGTH}|(?:unit)?distance(?:unit)?)"
_OF_A_ROUTE = rf"(?:route|total|daily|driving|travel|tour|trip|{_VEHICLE})?"
_IN_LENGTH = rf"(?:(?:in)?{_LENGTH})?"
_STOPS = r"(?:stop|order|deliverie|customer|client|visit|drop|task|job)s?"

_HEADERS = (
    _Header("name", rf"{_OWN}(?:name|label|nom|nome)|{_VEHICLE}"),
    _Header("id", rf"{_OWN}(?:id|code|ref|index)|{_VEHICLE}(?:no|nr|number|#)|id{_VEHICLE}"),
    _Header("id", rf"{_OWN}(?:reg|registration|(?:licen[cs]e|number)?plate)(?:no|number)?|kennzeichen"),
    _Header("type", rf"{_OWN}(?:type|typ|tipo|class|category|kind|mode)(?:name|id)?"),
    _Header("count", rf"{_OWN}(?:count|quantity|qty|anzahl|cantidad|quantidade)|fleetsize|howmany"),
    _Header("count", rf"(?:number|num|no|n|nb|#|{_MOST}|total|available)(?:of)?{_VEHICLE}s"),
    _Header("available", r"(?:is)?(?:available|availability|active|inservice|enabled)", _marks),
    _Header("count", rf"(?:{_VEHICLE}s|number|num|count|units|qty)?available(?:count|units)?", _figures),
    _Header("fixed cost", rf"{_OWN}{_FIXED}{_OWN}{_COST}{_EACH}?|{_COST}(?:fixed|fixe|fijo|fixo|{_EACH})"),
    _Header("rate", rf"(?!\w*(?:co2|emission|consumption))\w*{_COST}{_PER_LENGTH}{_LENGTH}?"),
    _Header("rate", rf"per{_LENGTH}{_COST}?|(?:{_LENGTH}|mileage|(?:unit)?distance|variable|running){_COST}"),
    _Header("range", rf"{_MOST}?{_OF_A_ROUTE}(?:range|autonomy|autonomi[ae]|reichweite){_IN_LENGTH}"),
    _Header("range", rf"{_MOST}{_OF_A_ROUTE}(?:distance|dist|mileage|km|miles){_EACH}?{_IN_LENGTH}{_EACH}?"),
    _Header("range", rf"(?:{_MOST}routelength|distancelimit|distance{_MOST}){_IN_LENGTH}"),
    _Header("stops", rf"{_MOST}(?:(?:number|num|no)(?:of)?)?{_STOPS}(?:count)?{_EACH}?|stops?limit"),
    _Header("returns", rf"(?:must)?returns?(?:to)?(?:{_DEPOT}|start|home)?|roundtrip|closedroute", _marks),
    _Header("open", r"(?:is)?open(?:route|ended)?|oneway", _marks),
    _Header("start", rf"{_START}{_PLACE}|(?:assigned|{_VEHICLE})?{_DEPOT}(?:id|name|code|no|start)?"),
    _Header("end", rf"{_END}{_PLACE}|{_DEPOT}end"),
    _Header("start", r"start|starts|startsat|from|home|origin", _places),
    _Header("end", r"end|ends|endsat|to", _places),
    *(_Header(f"start {axis}", rf"{_START}?{_DEPOT}?(?:{words})") for axis, words in _AXES.items()),
    *(_Header(f"end {axis}", rf"{_END}{_DEPOT}?(?:{words})") for axis, words in _AXES.items()),
    _Header("skills", rf"{_OWN}(?:skills?|equipment|features|capabilit(?:y|ies)|tags|ausstattung)"),
    _Header("skills", r"specialt(?:y|ies)(?:names)?"),
    _Header("window", rf"(?:{_WORK}?(?:hours|times?|window)|shift|availability|tw){_TIME}", _windows),
    _Header("opens", rf"{_WORK}(?:start|begin|from|opens?|early)(?:time)?{_TIME}", _times),
    _Header("opens", rf"(?:earliest(?:start|departure)?|departure|leaves|opens)(?:time)?{_TIME}", _times),
    _Header("opens", rf"(?:start|ready)time{_TIME}", _times),
    _Header("opens", r"starts?|from", Column.holds_times),
    _Header("closes", rf"{_WORK}(?:end|finish|until|till|to|closes?|late)(?:time)?{_TIME}", _times),
    _Header("closes", rf"(?:latest(?:end|return|finish|arrival)?|closes)(?:time)?{_TIME}", _times),
    _Header("closes", rf"(?:end|finish|due|return|back)(?:time|by){_TIME}", _times),
    _Header("closes", r"ends?|finish|to|until", Column.holds_times),
    _Header("shift", rf"{_MOST}?(?:shift|work|working|duty)(?:length|duration|time)?{_TIME}{_EACH}?", _times),
    _Header("shift", rf"{_MOST}(?:route|total|daily|tour)?(?:duration|time|hours|minutes){_TIME}", _times),
)
"""The first that fits counts."""

FIELDS = dict.fromkeys(["capacity", *(header.field for header in _HEADERS)], ())
"""All that `--columns vehicles.FIELD=HEADER` may name."""
_LABELS = ("name", "id", "type")
_COUNT_OR_ID = re.compile(r"number|no|nr|#|n|vehicles|trucks")


def find_vehicles(grids: Iterable[Grid], columns: Mapping[str, str], ignore: Ignored) -> Table | None:
    """The table whose header has most fields. None if no row names a figure or a rule of vehicles."""
    chosen = parse_columns(columns, FIELDS)
    rows = [(grid, row) for grid in grids for row in grid.rows[:HEADER_ROWS] if _may_be_header(grid, row)]
    if not rows:
        return None
    grid, header = max(rows, key=lambda found: _score(found[1], chosen))
    if not _score(header, chosen)[0]:
        return None
    table = Table(grid, header, {}, ignore.apply(header))
    join_row_of_units(table)
    for field, name in chosen.items():
        found = [k for k, cell in enumerate(header.cells) if fold(cell) == fold(name)]
        found = found or [k for k, cell in enumerate(header.cells) if header_key(cell) == header_key(name)]
        if not found:
            raise InputError(missing_column(grid, header, field, name))
        table.columns[field] = found[0]
    _adopt_fields(table)
    _adopt_capacities(table)
    join_columns_of_units(table, [table.columns[field] for field in capacity_fields(table)])
    _adopt_number(table)
    return table


def _may_be_header(grid: Grid, row: Row) -> bool:
    """It stands above a row, which must have as many words if they are split at spaces."""
    below = next((other for other in grid.rows if other.number > row.number), None)
    if below is None:
        return False
    if grid.delimiter == " ":
        return len(below.cells) == len(row.cells) and not re.search("[,;|]", row.cells[0])
    return True


def _score(row: Row, chosen: Mapping[str, str]) -> tuple[int, int]:
    """How many headers give a figure or a rule, and how many only a label. Two labels count as one rule."""
    own = set(map(header_key, chosen.values()))
    telling = 0
    naming = 0
    for cell in filter(None, row.cells[:1000]):
        fields = {header.field for header in _HEADERS if re.fullmatch(header.pattern, _key(cell))}
        if fields.difference(_LABELS) or header_key(cell) in own or _says_capacity(Column(0, cell, ())):
            telling += 1
        elif fields or measure_of(cell).kind:
            naming += 1
    if naming > 1:
        telling += 1
    return telling, naming


def _key(header: str) -> str:
    """Its words without a currency, unless that is all that says what it is, as in "€/km"."""
    words = header_words(header)
    bare = "".join(word for word in words if not _MONEY.fullmatch(word))
    has_currency = bare != "".join(words)
    if has_currency and re.fullmatch(f"(?:per)?{_LENGTH}", bare):
        return f"cost{bare}"
    return bare


def _adopt_fields(table: Table) -> None:
    rivals = defaultdict(list)
    for column in _columns(table):
        fitting = (h for h in _HEADERS if re.fullmatch(h.pattern, _key(column.header)) and h.test(column))
        if (header := next(fitting, None)) and header.field not in table:
            rivals[header.field].append(column)
    for field, columns in rivals.items():
        if len(columns) > 1 and field not in _LABELS:
            raise InputError(
                f"{table.where(table.header)}: {listed(column.title for column in columns)} could each be "
                f"the vehicles' {field}; choose with --columns {_flag_field(field)}=HEADER, or set some "
                f"aside, as with {ignore_flag(table.header, (column.index for column in columns[1:]))}."
            )
        table.columns[field] = columns[0].index


def _flag_field(field: str) -> str:
    return f"vehicles.{field.replace(' ', '_')}"


def _columns(table: Table) -> list[Column]:
    """Those that are free and hold anything. A count, a cost or a mark may be 0 in every row."""
    settled = {*table.columns.values(), *table.ignored}
    columns = []
    for k, header in enumerate(table.header.cells):
        cells = [fold(row.cell(k)) for row in table.rows if row.cell(k)]
        if k not in settled and cells:
            columns.append(Column(k, header, cells, len(table.rows)))
    return columns


def _says_capacity(column: Column) -> bool:
    limit = column.says(_MOST) and (column.says(AMOUNT_WORDS) or measure_of(column.header).kind)
    return bool(column.says(_CAPACITY) or limit) and not column.says(_NO_LOAD)


def _adopt_capacities(table: Table) -> None:
    """A bare "Volume" or "Weight" is taken for a capacity unless another column states that one."""
    columns = _columns(table)
    stated = [column for column in columns if _says_capacity(column) and not holds_units(column)]
    own = [table.header.cell(table.columns["capacity"])] if "capacity" in table else []
    kinds = {measure_of(header).kind for header in (*own, *(column.header for column in stated))}
    bare = [column for column in columns if column not in stated and _may_be_capacity(column, kinds)]
    for kind, column in enumerate([*stated, *bare], start=len(own)):
        table.columns[key_of_kind("capacity", kind)] = column.index
        if column in bare:
            table.guessed.add(key_of_kind("capacity", kind))


def _may_be_capacity(column: Column, stated_kinds: set[str]) -> bool:
    """For a header that only names a load. Among the `stated_kinds`, "" is a plain "Capacity"."""
    measure = measure_of(column.header)
    if not column.holds_figures() or column.says(_NO_LOAD) or not measure.qualifiers <= {"cargo", "box"}:
        return False
    if not measure.kind:
        return column.says("load|size") and not stated_kinds
    if measure.kind == "weight" and "" in stated_kinds:  # It may be that of the vehicle itself.
        return False
    return measure.kind not in stated_kinds


def _adopt_number(table: Table) -> None:
    """A column "Number" may count the vehicles of a row, or name one."""
    columns = [
        c for c in unused_columns(table) if _COUNT_OR_ID.fullmatch(_key(c.header)) and c.holds_figures()
    ]
    if not columns or "count" in table:
        return
    column = columns[0]
    all_differ = len(set(column.cells)) == len(table.rows)
    serial = column.counts_rows() and (len(table.rows) != 2 or "type" not in table)
    if all_differ and (serial or min(map(len, column.cells)) > 2):
        table.columns.setdefault("id", column.index)
        table.guessed.add("id")
        return
    table.columns["count"] = column.index
    table.guessed.add("count")
    if all_differ:
        doubt(
            f"{table.grid.source}: {column.title} was read as how many vehicles each row stands for; settle "
            "it with --columns vehicles.count=HEADER or vehicles.id=HEADER."
        )


def capacity_fields(table: Table) -> list[str]:
    return [field for field in table.columns if field.startswith("capacity")]
