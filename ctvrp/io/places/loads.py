"""Which column holds the demand where no header says just that, and whether a column holds a load at all."""

from collections.abc import Collection

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.places.header import adopt
from ctvrp.io.places.meanings import EVENT_WORDS, PICKUP_WORDS, holds_serials, may_be_load, says_serials
from ctvrp.io.tables.headers import LOAD_WORDS
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.load_measures import measure_of
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, column_of, unused_columns
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import doubt, listed, quoted

_MONEY = r"[$€£₹¥]|usd|eur|gbp|inr|rs|rupees|dollars|euros?"
_TIME = r"min|mins|minutes|h|hrs?|hours|hh mm|days?|date|time"
_DEMAND = r"demands?|qty|quantity|requirements?|needs?|demande|demanda|\w*bedarf|\w*menge|cantidad|permintaan"
_NO_LOAD = rf"{_MONEY}|%|price|cost|rate|fee|paid|due|type|level|class|rank|max\w*|limit|last|previous"


def adopt_demand(table: Table) -> None:
    """A header that has the word goes before one that names a load. Other figures are a question."""
    if "demand" in table:
        return
    columns = unused_columns(table)
    figures = [column for column in columns if _may_be_demand(column)]
    loads = [c for c in figures if not c.says(_NO_LOAD) and not PICKUP_WORDS.search(header_key(c.header))]
    worded = [column for column in loads if column.says(_DEMAND)]
    if adopt(table, "demand", worded or [column for column in loads if column.says(LOAD_WORDS)]):
        table.guessed.add("demand")
        return
    rivals = [*figures, *(column for column in columns if column.says(_DEMAND) and column not in figures)]
    if "pickup" in table:
        rivals.append(column_of(table, "pickup"))
    if rivals:
        aside = ignore_flag(table.header, (column.index for column in rivals[:40]))
        raise InputError(
            f"{table.where(table.header)}: there is no demand column, unless it is "
            f"{listed((column.title for column in rivals), 'or')}; choose with --columns demand=HEADER, "
            f"or to count each stop as 1, give {aside}."
        )


def load_columns(table: Table) -> list[Column]:
    """The unused columns of figures whose headers name a delivery, or a unit of loads."""
    return [
        column
        for column in unused_columns(table)
        if (column.says(f"{_DEMAND}|{LOAD_WORDS}") or measure_of(column.header).kind)
        and (_may_be_demand(column) or column.values == {"1"})
        and not (column.says(_NO_LOAD) or PICKUP_WORDS.search(header_key(column.header)))
        and not (_stated(column) or holds_serials(column))
    ]


def _may_be_demand(column: Column) -> bool:
    """Loads that are all 1 look like yes and no."""
    ones = column.values == {"1"} and column.says(LOAD_WORDS)
    return (
        may_be_load(column)
        or ones
        or (column.says(_DEMAND) and column.holds_figures() and column.says("days?"))
    )


def count_stops(table: Table, draft: Draft) -> None:
    """Without a demand column, the capacity is a number of stops."""
    draft.deliveries = [int(k not in draft.depots) for k in range(len(draft.ids))]
    used("demand", "1 for each stop", "stops", guessed=True)
    depot = f", and {quoted(draft.names[draft.depot])} is the depot" if draft.depot_guessed else ""
    doubt(
        f"{table.grid.source}: there is no demand column, so each stop counts as 1{depot}; "
        "if there is one, name it with --columns demand=HEADER."
    )


def check_loads(table: Table, chosen: Collection[str]) -> None:
    """Ask where a header speaks against its column and another could be meant. Warn of a lesser doubt.

    The fields that the user has `chosen` are beyond doubt.
    """
    for field in ("demand", "pickup"):
        if field not in table or field in chosen:
            continue
        column = column_of(table, field)
        stated = _stated(column)
        other = stated or ("serial numbers" if field == "demand" and holds_serials(column) else None)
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
        doubt(
            f"{said} was read as the {field}, but may hold {other}; "
            f"settle it with --columns {field}=HEADER{aside}."
        )


def _stated(column: Column) -> str | None:
    """What the header says in the signs and brackets that matching leaves out."""
    if says_serials(column):
        return "serial numbers"
    if column.says(f"(?:{_MONEY})$"):
        return "money"
    if column.says(f"{EVENT_WORDS} (?:{_TIME})$"):
        return "times"
    return "percentages" if column.says("%") else None
