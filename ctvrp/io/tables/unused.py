"""The columns that no field takes: what they hold, and the warning that names them."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ctvrp.io.tables.grid import letters
from ctvrp.io.tables.headers import NO_WORDS, UNITS, YES_WORDS
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import header_words
from ctvrp.io.tables.opening import sheet_used
from ctvrp.io.tables.table import Table
from ctvrp.io.text.account import harmless, left, set_aside, used
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, listed, quoted

_FIGURE = re.compile(
    r"(?:[$€£₹¥]|rs\.?)? ?[-+−]?[.,]?\d[\d.,' ]*(?:[-–] ?\d{1,4} ?)?(?:e[-+]?\d+)? ?(?:[^\d\s]{1,12}[23]?)?"
)
_TIME = re.compile(r"(?<![\d:])(?!00:00:00)\d\d?(?::\d\d|h\d\d\b|(?:\.\d\d)? ?[ap]\.?m\b)")
_NOTHING = re.compile(r"[-–.,0]*|n/?a|none|null|nan", re.IGNORECASE)
_MOST_NAMED = 40
_SAMPLED = 500
_UNIT = re.compile(rf"[\W_]({UNITS})\W*$", re.IGNORECASE)
_IN_DEGREES = ("latitude", "longitude", "latlon", "lonlat")
_AMOUNTS = ("demand", "pickup", "prize", "service", "capacity", "count")


def says_nothing(cell: str) -> bool:
    """Whether it is empty, a zero, or another way to write that."""
    return _NOTHING.fullmatch(cell) is not None


@dataclass(frozen=True)
class Column:
    """A column's position, its header, and its cells that are not empty, folded and in order."""

    index: int
    header: str
    cells: Sequence[str]
    rows: int = 0
    """Of the table, where that is known."""

    @functools.cached_property
    def words(self) -> str:
        """Of the header, with a space between them."""
        return " ".join(header_words(self.header))

    @functools.cached_property
    def values(self) -> set[str]:
        """The different cells, but for zeros and other ways to write nothing."""
        return {cell[:100] for cell in set(self.cells) if not says_nothing(cell)}

    def values_in_order(self) -> list[str]:
        return [cell[:500] for cell in dict.fromkeys(self.cells) if not says_nothing(cell)]

    @property
    def title(self) -> str:
        return quoted(self.header) if self.header else f"column {letters(self.index)}"

    def says(self, pattern: str) -> bool:
        """Whether the pattern matches whole words of the header."""
        return re.search(rf"(?<!\S)(?:{pattern})(?!\S)", self.words) is not None

    def holds_figures(self) -> bool:
        """Numbers or ranges, with or without a unit."""
        return self.mostly(_FIGURE.fullmatch)

    def holds_times(self) -> bool:
        return self.mostly(_TIME.search)

    def holds_marks(self) -> bool:
        """Yes and no, and no number but 0 and 1."""
        others = self.values - {*YES_WORDS, *NO_WORDS}
        return self._mostly(len(self.values) - len(others)) and not any(map(_FIGURE.fullmatch, others))

    def counts_rows(self) -> bool:
        """Whether it runs 0, 1, 2 or 1, 2, 3, as an index does."""
        return any(all(cell == str(k) for k, cell in enumerate(self.cells, first)) for first in (0, 1))

    def same_throughout(self) -> bool:
        """Whether every row says the same, but perhaps for one, as the depot's."""
        return len(self.values) == 1 and len(self.cells) >= max(2, self.rows - 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether at least half of the different cells pass the test. Of very many, an even sample counts."""
        return 0 < len(self._sample) <= 2 * sum(bool(test(value)) for value in self._sample)

    @functools.cached_property
    def _sample(self) -> list[str]:
        return sorted(self.values)[:: 1 + len(self.values) // _SAMPLED]

    def _mostly(self, count: int) -> bool:
        return 0 < len(self.values) <= 2 * count


def column_of(table: Table, field: str) -> Column:
    cells = (table.text(row, field) for row in table.rows)
    return Column(table.columns[field], table.text(table.header, field), [fold(c) for c in cells if c])


def unused_columns(table: Table, but: Iterable[int] = ()) -> list[Column]:
    """Those that hold something, and are neither read nor set aside."""
    settled = {*table.columns.values(), *table.ignored, *but}
    cells = defaultdict(list)
    unsettled = set(range(max((len(row.cells) for row in table.rows), default=0))) - settled
    if not unsettled:
        return []
    for row in table.rows:
        for k, cell in enumerate(row.cells):
            if cell and k in unsettled:
                cells[k].append(fold(cell))
    columns = (Column(k, table.header.cell(k), cells[k], len(table.rows)) for k in sorted(cells))
    return [column for column in columns if column.values]


def warn_of_unused(table: Table, columns: Sequence[Column], why: str) -> None:
    """Name the columns, go on with `why`, and end with the flag that sets them aside."""
    titles = listed((column.title for column in columns), most=_MOST_NAMED)
    flag = ignore_flag(table.header, (column.index for column in columns[: _MOST_NAMED + 1]))
    verb, them = ("was", "it") if len(columns) == 1 else ("were", "them")
    warning = f"{table.grid.source}: {titles} {verb} ignored, {why}; to set {them} aside, give {flag}."
    left(source_of(table, [column.index for column in columns]), warning)


def account_for_columns(
    table: Table, why_unused: Callable[[Column], str | None], of: str = "", but: Iterable[int] = ()
) -> None:
    """Say what became of every column: it holds a field, is set aside, is harmless, or is warned of.

    `why_unused` gives the words that follow "was ignored," in the warning, or None for a harmless column.
    `of` goes before each field's name, as in "vehicles' ", where the table is not that of the places.
    The caller accounts for the columns in `but`.
    """
    sheet_used(table.grid)
    for field, k in table.columns.items():
        header = table.header.cell(k)
        unit = "degrees" if field in _IN_DEGREES else _unit_in(header)
        used(of + field, source_of(table, [k]), unit, guessed=field in table.guessed)
        _doubt_merged(table, field)
    for k in sorted(table.ignored):
        set_aside(source_of(table, [k]))
    filled = {column.index: column for column in unused_columns(table)}
    headed = {k for k, header in enumerate(table.header.cells) if header}
    groups = defaultdict(list)
    for k in sorted({*filled, *headed} - {*table.columns.values(), *table.ignored, *but}):
        if k in filled and (why := why_unused(filled[k])):
            groups[why].append(filled[k])
        else:
            harmless(source_of(table, [k]))
    for why, columns in groups.items():
        warn_of_unused(table, columns, why)


def source_of(table: Table, columns: Sequence[int]) -> str:
    """These columns, as the table "how it was read" names them."""
    headers = (quoted(table.header.cell(k)) if table.header.cell(k) else letters(k) for k in columns)
    return f"{table.grid.source}, column{'s' if len(columns) > 1 else ''} {listed(headers, most=_MOST_NAMED)}"


def _unit_in(header: str) -> str | None:
    """That which a header states, as in "Weight (kg)" or "service_min"."""
    unit = _UNIT.search(header)
    return unit[1].lower() if unit else None


def _doubt_merged(table: Table, field: str) -> None:
    """A time or a name holds for each row that it is merged over. An amount may as well be their total."""
    column = table.columns[field]
    for row in table.rows:
        if row.merged.get(column, column) != column:
            said = f"the {field} is merged with the cell to its left, and was read as empty"
        elif column in row.merged and field.startswith(_AMOUNTS):
            said = f"the {field} is merged with the cell above, and was counted in full for each row"
        else:
            continue
        doubt(f"{table.where(row, field)}: {said}; unmerge the cells, and give each its own value.")
        return
