"""The columns of a table of claims, and whether it is clear which one holds the figures."""

import re
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.keywords import OPTIONS
from ctvrp.io.tables.grid import letters
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import listed, quoted, warn

NAMED_CLAIMS = ("claimed", "claim", "claimed optimum", "claimed value", "claimed cost")
"""These headers say outright that their column holds the claims, so no other column is a rival."""
_OTHER_HEADERS = {"vehicles": ("number of vehicles",), "capacity": ("vehicle capacity",)}
OPTION_COLUMNS = tuple(option for option in OPTIONS if option.cell is not None)
"""The options of a problem that a row can state."""
FIELDS: dict[str, tuple[str, ...]] = {
    "instance": ("instance name", "instance file", "problem"),
    "claimed": (*NAMED_CLAIMS, "optimum", "best known", "bks"),
    "plan": ("plan file", "solution file"),
    "id": (),
    **{option.keyword: _OTHER_HEADERS.get(option.keyword, ()) for option in OPTION_COLUMNS},
    "k": ("m", "veh", "trucks", "fleet size", "no of vehicles", "no of trucks"),
    "q": ("cv", "cap"),
    "routes_used": (
        *("nv", "vehicles used", "used vehicles", "routes", "number of routes", "no of routes", "num routes"),
        *("n routes", "tours", "trucks used", "nov", "vn"),
    ),
    "customers": (
        "number of customers",
        "no of customers",
        "num customers",
        "n customers",
        "clients",
        "cust",
    ),
    "size": ("n", "nodes", "dimension", "instance size", "problem size", "number of nodes", "no of nodes"),
}
"""The fields of a table, each with the other headers that name it.

`k` and `q` are the fleet and the capacity as papers print them, which may only repeat the instance's.
"""
_COUNTS = ("routes_used", "customers", "size")
"""Their headers have other meanings too, so they count only above numbers."""

RULES = re.compile(
    r"(?<![a-z])(max(imum)?[ _.]*(route[ _]*)?(dist(ance)?|length|duration|stops|load)|"
    r"(route|distance|length|duration)[ _]*limit|time[ _]*windows?|depots|rounding|variant|speed|"
    r"^open$|open[ _]*routes|fixed[ _]*cost|served)(?![a-z])"
)
"""Headers that may say which problem a row is about."""

NO_COSTS = re.compile(
    r"%|^[\W_]*(n|t|no|nr|nv|v)?[\W_]*(\(.*)?$|(?<![a-z])(gap|dev|deviation|error|rpd|ratio|percent|time|"
    r"runtime|cpu|sec|second|ms|minute|node|customer|size|dimension|route|vehicle|demand|iteration|iter|seed|"
    r"run|cut|date|year|page|table|row|index|unnamed|rank|case)s?(?![a-z])"
)
"""Headers of columns that hold numbers other than costs, such as a gap, a time or a size."""
_FIGURE = re.compile(r"[^\w-]*(\d[\d.,' ]*)(?![^(]*[^\W\d_]{4})")
"""A number as tables print it: perhaps in bold, or with a unit, a spread or a footnote, but with no word."""


def forget_counts_without_numbers(table: Table) -> None:
    """Unassign each column of `_COUNTS` that holds no number. "Routes" may head the routes themselves."""
    for field in _COUNTS:
        if field in table and not any(map(count_in, table.texts(field))):
            del table.columns[field]


def check_columns(table: Table, chosen: bool) -> list[int]:
    """Ask where several columns could hold the claims, and warn of those that are not used.

    `chosen` says that the user named the column of the claims. It returns the unused columns that may state
    a rule.
    """
    header = table.header
    known = {*table.columns.values(), *table.ignored}
    width = max(len(row.cells) for row in (header, *table.rows))
    unused = [column for column in range(width) if column not in known]
    named = header_key(table.text(header, "claimed")) in map(header_key, NAMED_CLAIMS)
    if "claimed" in table and not chosen and not named:
        rivals = [column for column in unused if _could_hold_claims(table, column)]
        if rivals:
            columns = sorted([table.columns["claimed"], *rivals])
            titles = listed(f"{letters(k)} ({quoted(header.cell(k))})" for k in columns)
            raise InputError(
                f"{table.grid.where(header)}: columns {titles} could each hold the claims; "
                'choose one with --columns claimed=HEADER, or head it "claimed"; or give --methods all.'
            )
    if ignored := [quoted(header.cell(column)) for column in unused if header.cell(column)]:
        warn(f"{table.grid.source}: these columns are ignored: {listed(ignored, most=12)}.")
    return [column for column in unused if RULES.search(fold(header.cell(column)))]


def count_in(cell: str) -> Decimal | None:
    """A number of vehicles or customers, as in 10, 10.0 or 10*. A mean over runs may have decimals."""
    number = re.fullmatch(r"\W*(\d{1,9}(?:[.,]\d{1,18})?)\W*", cell)
    return None if number is None else Decimal(number[1].replace(",", "."))


def _could_hold_claims(table: Table, column: int) -> bool:
    """It has figures, and either its header does not say that they are no costs, or they look like costs."""
    pairs = [
        (figure, _digits(table.text(row, "claimed")))
        for row in table.rows
        if (figure := _digits(row.cell(column))) is not None
    ]
    if not NO_COSTS.search(fold(table.header.cell(column))):
        return bool(pairs)
    # They look like costs if more than half of them are within a fifth of their row's claim.
    near = sum(claimed is not None and 4 * claimed <= 5 * figure <= 6 * claimed for figure, claimed in pairs)
    return 2 * near > len(pairs)


def _digits(cell: str) -> Decimal | None:
    """Roughly the number in a cell, which serves to compare two columns of one table."""
    found = _FIGURE.match(cell[:60])
    return None if found is None else whole_part(found[1])


def whole_part(number: str) -> Decimal:
    """Of a number as it is printed, whichever marks group its thousands.

    >>> [str(whole_part(number)) for number in ("1,650", "1.650,80", "524.61")]
    ['1650', '1650', '524']
    """
    ungrouped = re.sub(r"[' ]|[.,](?=\d{3}[.,])|,(?=\d{3}$)", "", number)
    return Decimal(re.split("[.,]", ungrouped)[0])
