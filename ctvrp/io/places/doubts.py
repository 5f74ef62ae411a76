"""Signs that a table of places does not mean what it says."""

import math
import re
import statistics
from collections.abc import Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.headers import TIME_WORDS, TOTAL_WORDS
from ctvrp.io.tables.table import Table, header_key, word_keys
from ctvrp.io.text.messages import listed, quoted, warn

_TOTALS = set(map(header_key, TOTAL_WORDS))
_UNIT = re.compile(r"[\W_](kg|t|lb|l|km|m|mi|ft)s?\W*$", re.IGNORECASE)
_NUMBER = re.compile(r"-?[\d.,]*[1-9][\d.,]*")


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


def _sums_places(table: Table, row: Row, axes: Sequence[str]) -> bool:
    """Whether the last row's coordinates are sums as well, as when a formula is dragged across."""
    if row is not table.rows[-1] or not axes:
        return False
    try:
        columns = [[table.number(each, axis, negative=True) or 0 for each in table.rows] for axis in axes]
    except InputError:
        return False
    return all(last and math.isclose(sum(others), last, rel_tol=1e-6) for *others, last in columns)


def warn_of_columns(table: Table) -> None:
    """Warn of an ignored column that would change the problem, and of units that do not match."""
    source, heads = table.grid.source, table.header.cells
    ignored = {k: header_key(cell) for k, cell in enumerate(heads) if k not in table.columns.values()}
    if times := [quoted(heads[k]) for k, key in ignored.items() if key in TIME_WORDS]:
        warn(f"{source}: time windows are not supported, so {listed(times)} had no effect.")
    for k, key in ignored.items():
        pickups = "pickup" not in table and re.search("pickup|empties|returns|backhaul", key)
        field = "pickup" if pickups else "demand" if re.fullmatch("deliver(y|ies)|linehaul", key) else None
        if (field or (key == "z" and "x" in table)) and any(_NUMBER.fullmatch(r.cell(k)) for r in table.rows):
            advice = f"to use it, give --columns {field}=HEADER" if field else "distances are in the plane"
            warn(f"{table.grid.where(table.header, k)}: {quoted(heads[k])} was ignored; {advice}.")
    for pair in (("demand", "pickup"), ("x", "y")):
        titles = [table.text(table.header, field) for field in pair]
        if len({unit[1].lower() for unit in map(_UNIT.search, titles) if unit}) > 1:
            warn(f"{source}: {listed(map(quoted, titles))} are in different units, and were not converted.")
    remarks = [row for row in table.rows if row.cells[0].startswith("#")]
    if 0 < 2 * len(remarks) < len(table.rows):
        warn(f"{table.where(remarks[0])}: the row begins with #, but was read as a place; delete it if not.")


def warn_of_places(table: Table, draft: Draft, metric_given: bool) -> None:
    """Warn of a place that lies far from all others on the globe, and of degrees taken for x and y."""
    assert draft.points is not None
    points = [(float(a), float(b)) for a, b in draft.points]
    middle = [statistics.median_low(axis) for axis in zip(*points, strict=True)]
    if draft.metric.geographic:
        gaps = [math.hypot(a - middle[0], (b - middle[1] + 180) % 360 - 180) for a, b in points]
        far = max(range(len(gaps)), key=gaps.__getitem__)
        if len(gaps) > 3 and gaps[far] > max(5, 30 * statistics.median(gaps)):
            warn(
                f"{table.where(table.rows[far], 'latitude')}: {quoted(draft.names[far])} lies very far from "
                "the other places; look for a lost sign, a missing position or swapped coordinates."
            )
    elif not metric_given and 2 < math.hypot(*middle) < 200:
        close = all(math.dist(point, middle) < 1.5 for point in points)
        if close and any(round(x, 2) != x for point in points for x in point):
            warn(
                f"{table.grid.source}: x and y were taken as a plane, but look like degrees; if so, "
                "head them longitude and latitude, and if not, give --metric euclidean."
            )
