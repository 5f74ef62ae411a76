"""Whether the column that was taken for the demand or the pickup holds a load at all."""

from collections.abc import Collection

from ctvrp.errors import InputError
from ctvrp.io.places.meanings import LOAD_WORDS, may_be_load
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, column_of, unused_columns
from ctvrp.io.text.messages import listed, warn

_EVENT = r"^(?:order|delivery|load|pickup|collection|return)"
"""What has a number or a place in a sequence, as well as a size."""
_MONEY = r"[$€£₹¥]|usd|eur|gbp|inr|rs|rupees|dollars|euros?"
_TIME = r"min|mins|minutes|h|hrs?|hours|hh mm|days?|date|time"
_FEWEST_SERIALS = 4


def check_loads(table: Table, chosen: Collection[str]) -> None:
    """Ask where a header speaks against its column and another could be meant. Warn of a lesser doubt.

    The fields that the user has `chosen` are beyond doubt.
    """
    for field in ("demand", "pickup"):
        if field not in table or field in chosen:
            continue
        column = column_of(table, field)
        stated = _stated(column)
        other = stated or (_serial(column) if field == "demand" else None)
        if other is None:
            continue
        said = f"{table.grid.where(table.header, column.index)}: {column.title}"
        rivals = list(filter(may_be_load, unused_columns(table)))
        likely = [rival.title for rival in rivals if stated or rival.says(LOAD_WORDS)]
        if likely and field == "demand":
            raise InputError(
                f"{said} seems to hold {other}, so the demand may be {listed(likely, 'or')}; "
                "choose with --columns demand=HEADER."
            )
        aside = f", or {ignore_flag(table.header, [column.index])}" if field == "pickup" else ""
        warn(
            f"{said} was read as the {field}, but may hold {other}; "
            f"settle it with --columns {field}=HEADER{aside}."
        )


def _stated(column: Column) -> str | None:
    """What the header says in the signs and brackets that matching leaves out."""
    if column.says(rf"{_EVENT} (?:#|no|nr|number|id|ref|code|seq\w*)$"):
        return "serial numbers"
    if column.says(f"(?:{_MONEY})$"):
        return "money"
    if column.says(f"{_EVENT} (?:{_TIME})$"):
        return "times"
    return "percentages" if column.says("%") else None


def _serial(column: Column) -> str | None:
    """Different whole numbers that follow one another, or that are long and look like no quantities."""
    numbers = [int(cell) for cell in column.cells if cell.isdecimal() and len(cell) < 20 and int(cell)]
    if not column.says(f"{_EVENT}$") or not _FEWEST_SERIALS <= len(numbers) == len(column.values):
        return None
    low, high = min(numbers), max(numbers)
    unround = column.says("order") and 2 * sum(number % 5 > 0 for number in numbers) > len(numbers)
    long = low >= 1000 and (10 * (high - low) < low or (unround and len(str(low)) == len(str(high))))
    return "serial numbers" if long or high - low < len(numbers) else None
