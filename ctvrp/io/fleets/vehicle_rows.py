"""The cells of a table of vehicles. A row is one vehicle, or so many of one type."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.capacity import parse_capacity
from ctvrp.io.drafts.clock import Time
from ctvrp.io.drafts.fleet_facts import skill_in, tag, tags_in
from ctvrp.io.fleets.vehicle_headers import capacity_fields
from ctvrp.io.places.doubts import refuse_row_called_total
from ctvrp.io.places.rules import is_marked, says_yes
from ctvrp.io.places.times import read_spans, read_windows
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.keys import name_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, says_nothing, unused_columns
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import listed, printable, quoted
from ctvrp.io.text.notation import parse_amount, parse_whole

_ENDLESS = re.compile(r"inf|infinity|∞|unlimited|no limit|any")
_NO_LIMIT = re.compile(rf"{_ENDLESS.pattern}|[-–—]*|n/?a|none|null|nan")
_CURRENCY = re.compile(r"^(?:[$€£₹¥]|rs\.?) ?| ?[$€£₹¥]$", re.IGNORECASE)


class Hours(NamedTuple):
    """When a vehicle may leave, by when it has ended, and how long it may be out."""

    opens: Time | None
    closes: Time | None
    shift: Time | None


@dataclass(frozen=True)
class Vehicle:
    """None is no limit. Skills are held as `tag` spells them."""

    row: Row
    name: str
    type: str
    count: int | None
    capacities: tuple[Decimal, ...]
    fixed_cost: Decimal
    rate: Decimal
    range: Decimal | None
    stops: int | None
    open: bool
    skills: frozenset[str]
    hours: Hours


def read_vehicles(table: Table) -> list[Vehicle]:
    """Those that are there today: a row with a count of 0, or that is not available, is left out."""
    table.check_widths()
    _refuse_odd_rows(table)
    table.rows = [row for row in table.rows if _is_there(table, row)]
    if not table.rows:
        raise InputError(f"{table.where(table.header)}: no vehicle that is available follows the header.")
    opens, closes, _ = read_windows(table)
    shifts = read_spans(table, "shift") or [None] * len(table.rows)
    marks = columns_of_marks(table)
    return [
        Vehicle(
            row=row,
            name=printable(table.text(row, "name") or table.text(row, "id")),
            type=printable(table.text(row, "type")),
            count=_count(table, row),
            capacities=tuple(_capacity(table, row, field) for field in capacity_fields(table)),
            fixed_cost=_money(table, row, "fixed cost") or Decimal(0),
            rate=_rate(table, row),
            range=_limit(table, row, "range"),
            stops=_stops(table, row),
            open=_is_open(table, row),
            skills=_skills(table, row, marks),
            hours=hours,
        )
        for row, hours in zip(table.rows, map(Hours, opens, closes, shifts), strict=True)
    ]


def columns_of_marks(table: Table) -> list[Column]:
    """Unused columns of yes and no. Each is a skill, if an order asks for it."""
    return [column for column in unused_columns(table) if column.header and column.holds_marks()]


def _skills(table: Table, row: Row, marks: list[Column]) -> frozenset[str]:
    skills = set(tags_in(table.text(row, "skills")))
    if any(map(str.isalpha, table.text(row, "type"))):  # An order may need a lorry.
        skills.add(tag(table.text(row, "type")))
    for column in marks:
        if says_yes(row.cell(column.index)):
            skills.add(skill_in(column.header))
    return frozenset(skills)


def _refuse_odd_rows(table: Table) -> None:
    """A row of totals would be one more vehicle, and so would a vehicle that is listed twice."""
    seen: dict[tuple[str, ...], Row] = {}
    for row in table.rows:
        labels = [table.text(row, field) for field in ("name", "id", "type")]
        refuse_row_called_total(table, row, "a vehicle")
        own = tuple(map(name_key, labels))
        if "count" not in table and table.text(row, "id") and seen.setdefault(own, row) is not row:
            raise InputError(
                f"{table.where(row, 'id')}: the vehicle {quoted(table.text(row, 'id'))} is in row "
                f"{seen[own].number} too, and several trips or shifts of one vehicle are not supported; "
                "remove one row, or give it another id."
            )


def _is_there(table: Table, row: Row) -> bool:
    if "available" in table and not _answer(table, row, "available"):
        return False
    return _count(table, row) != 0


def _answer(table: Table, row: Row, field: str) -> bool:
    """Beside ticks, an empty cell is no. Beside a written "no" it could be either."""
    if not table.text(row, field):
        written = [other for other in table.rows if table.text(other, field)]
        if not all(is_marked(table, other, field) for other in written):
            raise _empty(table, row, field, "write yes or no")
    return is_marked(table, row, field)


def _empty(table: Table, row: Row, field: str, advice: str) -> InputError:
    header = table.text(table.header, field)
    return InputError(f"{table.where(row, field)}: the cell under {quoted(header)} is empty; {advice}.")


def _count(table: Table, row: Row) -> int | None:
    if "count" not in table:
        return 1
    text = table.text(row, "count")
    if not text:
        raise _empty(table, row, "count", 'write how many there are, or "any"')
    if _ENDLESS.fullmatch(fold(text)):
        return None
    return parse_whole(text, f"{table.where(row, 'count')}: {table.title('count')}")


def _capacity(table: Table, row: Row, field: str) -> Decimal:
    """A cell such as "150 200" lists two loads."""
    text = table.text(row, field)
    if re.fullmatch(r"[\d.]+(?:[ ,;/|] ?[\d.]+)+", text) and re.search("[ ;/|]", text):
        try:
            parse_capacity(text, "")
        except InputError:
            raise InputError(
                f"{table.where(row, field)}: {quoted(text)} may be several capacities; give each kind of "
                'load a column, as "Capacity (kg)" and "Capacity (m3)".'
            ) from None
    capacity = table.number(row, field)
    if capacity is None:
        raise _empty(table, row, field, "write what the vehicle carries, or 0 if it carries none of that")
    return capacity


def _money(table: Table, row: Row, field: str) -> Decimal | None:
    text = table.text(row, field)
    bare = _CURRENCY.sub("", text)
    if bare == text:
        return table.number(row, field)
    return parse_amount(bare, f"{table.where(row, field)}: {table.title(field)}", table.mark(row, field))


def _rate(table: Table, row: Row) -> Decimal:
    rate = _money(table, row, "rate") if "rate" in table else Decimal(1)
    if rate is None:
        raise _empty(table, row, "rate", "write what driving costs, or 0 if it is free")
    return rate


def _limit(table: Table, row: Row, field: str) -> Decimal | None:
    if _NO_LIMIT.fullmatch(fold(table.text(row, field))):
        return None
    limit = table.number(row, field)
    if not limit:
        raise InputError(
            f"{table.where(row, field)}: {table.title(field)} is 0, which some programs write for no limit; "
            "leave the cell empty if that is meant, and else remove the row."
        )
    return limit


def _stops(table: Table, row: Row) -> int | None:
    limit = _limit(table, row, "stops")
    return None if limit is None else parse_whole(f"{limit:f}", f"{table.where(row, 'stops')}: the stops")


def _is_open(table: Table, row: Row) -> bool:
    marked_open = is_marked(table, row, "open")
    if "returns" not in table:
        return marked_open
    returns = _answer(table, row, "returns")
    if table.text(row, "open") and marked_open == returns:
        headers = (quoted(table.text(table.header, field)) for field in ("returns", "open"))
        raise InputError(f"{table.where(row)}: {listed(headers)} contradict each other; keep one column.")
    return not returns


def tags_of(vehicle: Vehicle, table: Table) -> set[str]:
    """All by which an order may ask for it."""
    names = (vehicle.name, vehicle.type, table.text(vehicle.row, "id"))
    return {tag(name) for name in names if not says_nothing(name) or name == "0"}
