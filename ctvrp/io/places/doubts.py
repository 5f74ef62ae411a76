"""Signs that a table of places does not mean what it says."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.tables.free_text import has_date, states_rule
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.headers import TOTAL_WORDS
from ctvrp.io.tables.keys import header_key, word_keys
from ctvrp.io.tables.table import Table
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, listed, quoted

_TOTALS = set(map(header_key, TOTAL_WORDS))
_UNIT = re.compile(r"[\W_](kg|t|lb|l|m3|km|m|mi|ft)s?\W*$", re.IGNORECASE)
_RULE = re.compile(
    r"\W*(?:stock|shift length|service time|route limit"
    r"|max\w*\.? (?:route )?(?:distance|length|duration|stops))"
    r"(?: \(\w+\))?[ :=]+\d{1,9}(?:[.,:]\d+)?(?: ?[a-z]+)?$",
    re.IGNORECASE,
)


def refuse_totals(table: Table, demands: list[Decimal | None], axes: Sequence[str]) -> None:
    """A totals row says so, or it holds the sum of all other demands and is no place."""
    total = sum(filter(None, demands))
    fields = [field for field in ("name", "id") if field in table]
    for row, demand in zip(table.rows, demands, strict=True):
        names = [table.text(row, field) for field in fields]
        incomplete = (fields and not any(names)) or not all(table.text(row, axis) for axis in axes)
        sums_up = bool(demand) and 2 * (demand or 0) == total
        if incomplete or sums_up:
            says_so = any(_TOTALS & word_keys(cell) for cell in (*names, row.cells[0]))
        else:
            says_so = any(name[:1].isalpha() and header_key(name) in _TOTALS for name in names)
        if says_so or (sums_up and len(demands) > 3 and (incomplete or _sums_places(table, row, axes))):
            raise InputError(
                f"{table.where(row, 'demand')}: this looks like a totals row, which would be served as a "
                "customer; remove the row, or rename it if it is a place."
            )


def refuse_row_called_total(table: Table, row: Row, what: str) -> None:
    """Without demands, only its name shows a totals row. `what` is that for which the other rows stand."""
    names = (row.cells[0], *(table.text(row, field) for field in ("name", "id", "type")))
    if any(header_key(name) in _TOTALS for name in names):
        raise InputError(
            f"{table.where(row)}: this looks like a totals row, which would count as {what}; remove it."
        )


def _sums_places(table: Table, row: Row, axes: Sequence[str]) -> bool:
    """Whether the last row's coordinates are sums as well, as when a formula is dragged across."""
    if row is not table.rows[-1] or len(axes) < 2:
        return False
    try:
        columns = [[table.number(each, axis, negative=True) or 0 for each in table.rows] for axis in axes]
    except InputError:
        return False
    return all(last and math.isclose(sum(others), last, rel_tol=1e-6) for *others, last in columns)


def warn_of_cells(table: Table) -> None:
    """Warn of units that do not match, of a remark that was read as a place, and of rules in words."""
    source = table.grid.source
    for pair in (("demand", "pickup"), ("x", "y")):
        titles = [table.text(table.header, field) for field in pair]
        if len({unit[1].lower() for unit in map(_UNIT.search, titles) if unit}) > 1:
            doubt(f"{source}: {listed(map(quoted, titles))} are in different units, and were not converted.")
    remarks = [row for row in table.rows if row.cells[0].startswith("#")]
    if 0 < 2 * len(remarks) < len(table.rows):
        doubt(f"{table.where(remarks[0])}: the row begins with #, but was read as a place; delete it if not.")
    _warn_of_rules_in_words(table)


def _warn_of_rules_in_words(table: Table) -> None:
    """Above the header, in a line that begins with #, or in brackets after a name, nothing is read."""
    places = {row.number for row in (table.header, *table.rows)}
    lines = [(row, " ".join(filter(None, row.cells))) for row in table.grid.rows if row.number not in places]
    names = ((row, table.text(row, "name")) for row in table.rows)
    lines += [(row, name[name.index("(") :]) for row, name in names if "(" in name]
    for row, line in lines:
        if _RULE.match(line.replace("_", " ")) or (states_rule(fold(line[:500])) and not has_date(line)):
            doubt(
                f"{table.where(row)}: {quoted(line)} had no effect, as rules are read only from columns and "
                "flags, such as --stock, --shift or --service-time."
            )
            return
