"""A grid with a header: find the header, match its columns to fields, and read their cells."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.tables.grid import Grid, Row, letters, texts_in, written
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.opening import read_grids
from ctvrp.io.text.decoding import FilePath, fold
from ctvrp.io.text.messages import doubt, listed, quoted, warn
from ctvrp.io.text.notation import Mark, marks_shown, parse_amount, parse_number

Fields = Mapping[str, Sequence[str]]
"""For each field, the headers that mean it besides its own name, the likeliest first."""

HEADER_ROWS = 50
"""The header is looked for in this many rows that are not empty."""


class MissingColumn(InputError):
    """No row of the file is a header with the fields that are needed."""


class Table:
    """The rows below a header, which column holds each field, and which the user has set aside."""

    def __init__(
        self, grid: Grid, header: Row, columns: Mapping[str, int], ignored: Collection[int] = ()
    ) -> None:
        self.grid = grid
        self.header = header
        self.columns = dict(columns)
        self.ignored = ignored
        self.guessed: set[str] = set()
        """The fields whose column was chosen for want of a better one."""
        self.rows = [row for row in grid.rows if row.number > header.number and not _is_remark(row)]
        self._marks: dict[int, Mark | None] = {}
        widths = Counter(len(row.cells) for row in self.rows)
        self._usual_width = max(widths, key=lambda width: (widths[width], -width), default=0)
        self._uneven_told = False

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def where(self, row: Row, field: str | None = None) -> str:
        """A row or cell, as a message names it."""
        return self.grid.where(row, self.columns.get(field or ""))

    def text(self, row: Row, field: str) -> str:
        """The cell of a field; empty also if the table has no such column."""
        return row.cell(self.columns[field]) if field in self.columns else ""

    def texts(self, field: str) -> list[str]:
        """The cells of a field that the table has."""
        return texts_in(self.rows, self.columns[field])

    def number(self, row: Row, field: str, negative: bool = False, small: bool = False) -> Decimal | None:
        """The number in a field's cell, with the decimals that it shows, or None if the cell is empty.

        `negative` allows a sign. `small` says that the field stays below 1000, so that 17,385 can only
        have a decimal comma. A row that has slipped out of its columns gives no numbers.
        """
        self.check_width(row)
        text = self.text(row, field)
        if not text:
            return None
        column = self.columns[field]
        own_mark: Mark = "," if "," in text else "."
        mark = own_mark if small else self.mark(row, field)
        if row.typed.get(column) and "e" not in text:  # A claim of 211.00 says more than one of 211.
            whole, _, part = text.partition(".")
            text = f"{whole}.{part.ljust(row.typed[column], '0')}"
        what = f"{self.where(row, field)}: {self.title(field)}"
        return parse_number(text, what, mark) if negative else parse_amount(text, what, mark)

    def title(self, field: str) -> str:
        """A field's name, with its header where that is another word."""
        header = self.text(self.header, field)
        return field if header_key(header) == header_key(field) else f"{field} (under {quoted(header)})"

    def check_width(self, row: Row) -> None:
        """Refuse a row of a text file that has slipped out of its columns, as an unquoted 1,200 makes it."""
        delimiter = self.grid.delimiter
        cells = row.cells
        width = len(self.header.cells)
        if delimiter is None or len(cells) == width == self._usual_width:
            return
        if any(cells[width:]) or len(cells) > max(width, self._usual_width) or delimiter == " ":
            culprit = {"\t": "tab", " ": "space"}.get(delimiter, quoted(delimiter))
            raise InputError(
                f"{self.grid.where(row, min(width, len(cells)))}: the row has {len(cells)} cells, but the "
                f"header has {width}; look for a {culprit} inside a name or number."
            )
        if len(cells) != self._usual_width:
            self._check_uneven(row)

    def check_widths(self) -> None:
        """The same for every row."""
        width = len(self.header.cells)
        for row in self.rows:
            if not len(row.cells) == width == self._usual_width:
                self.check_width(row)

    def _check_uneven(self, row: Row) -> None:
        """Where rows leave out their last cells, a number can slip into an ignored column, or out of it."""
        cells = row.cells
        used = self.columns.values()
        last = max(len(cells), self._usual_width) - 1
        longer = len(cells) > self._usual_width
        other = row if longer else next((other for other in self.rows[:100] if other.cell(last)), row)
        if last in used or not re.fullmatch(r"[\d.,]+", other.cell(last)):
            return
        if longer and self.grid.delimiter == ",":
            self._refuse_split_number(row)
        if not self._uneven_told:
            self._uneven_told = True
            doubt(
                f"{self.where(row)}: the row has {len(cells)} cells, unlike the usual {self._usual_width}; "
                "check that its numbers stand in the right columns."
            )

    def _refuse_split_number(self, row: Row) -> None:
        for column in self.columns.values():
            joined = ",".join(row.cells[column : column + 2])
            if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}(\.\d+)?", joined):
                raise InputError(
                    f"{self.grid.where(row, column)}: {quoted(joined)} may be one number or two cells, as "
                    "the row is longer than others; remove the comma, or give all rows the same length."
                )

    def mark(self, row: Row, field: str) -> Mark | None:
        """The decimal mark that settles 1,200 or 1.200 in this cell, if the table shows one."""
        column = self.columns[field]
        if column in row.typed:
            return "."
        if column not in self._marks:
            self._marks[column] = self.grid.decimal_mark(
                self.rows, [column], lambda: marks_shown(written(self.rows, self.columns.values()))
            )
        return self._marks[column]


def read_table(
    path: FilePath,
    fields: Fields,
    required: Collection[str],
    columns: str | Mapping[str, str] | None = None,
    ignore: Ignored | None = None,
) -> Table:
    """Read a CSV, TSV or xlsx file. See `find_table`."""
    return find_table(read_grids(path), fields, required, columns, ignore=ignore)


def find_table(
    grids: Iterable[Grid],
    fields: Fields,
    required: Collection[str],
    columns: str | Mapping[str, str] | None = None,
    lenient: Collection[str] = (),
    choosable: bool = True,
    ignore: Ignored | None = None,
    header: Row | None = None,
    may_hold: Callable[[Table, str], bool] | None = None,
) -> Table:
    """The first grid with a header that has the `required` fields.

    `columns` is the user's own choice of headers, as "field=Header,...". Two columns that may both
    hold a field are an error, except for the `lenient` fields, which take the likelier. That error
    points to --columns if the table is `choosable` by it. The columns to `ignore` hold no field.
    A caller who knows the `header` row of its one grid gives it. Among rival columns, `may_hold` tells
    whether a table that takes one of them for the field makes sense.
    """
    chosen = parse_columns(columns, fields)
    ignore = ignore or Ignored()
    ranks = {
        field: {header_key(name): rank for rank, name in reversed(list(enumerate([field, *names])))}
        for field, names in fields.items()
    }
    nearest: tuple[Grid, Row, dict[str, list[int]]] | None = None
    known = header and [header]
    for grid in ignore.without_sheets(grids):
        rows = known or grid.rows[:HEADER_ROWS]
        candidates = ((row, _matches(_without(row, ignore), ranks, chosen)) for row in rows)
        header, found = max(candidates, key=lambda item: (len(item[1]), sum(map(bool, item[0].cells)) > 1))
        if grid.delimiter == " " and nearest is not None and not _heads_words(grid, header, found):
            continue
        if not {*required, *chosen} <= found.keys():
            if nearest is None or len(found) > len(nearest[2]):
                nearest = grid, header, found
        else:
            found |= {field: found[field][:1] for field in lenient if field in found}
            for field, rivals in found.items():
                if may_hold is not None and len(rivals) > 1:
                    fitting = [k for k in rivals if may_hold(Table(grid, header, {field: k}), field)]
                    found[field] = fitting or rivals
            taken = {field: _one(grid, header, field, found[field], choosable) for field in found}
            return Table(grid, header, taken, ignore.apply(header))
    assert nearest is not None
    grid, header, found = nearest
    field = next(field for field in (*chosen, *required) if field not in found)
    if aside := _matches(header, ranks, chosen).get(field):
        raise MissingColumn(
            f"{grid.where(header, aside[0])}: --ignore sets {quoted(header.cells[aside[0]])} aside, but "
            f"the {field} is needed; keep the column, or name another with --columns {field}=HEADER."
        )
    raise MissingColumn(missing_column(grid, header, field, chosen.get(field)))


def missing_column(grid: Grid, header: Row, field: str, asked: str | None = None) -> str:
    """The message for a header that lacks a field, or the column that the user `asked` for."""
    if asked is None and all(re.fullmatch(r"[-+\d., ]*", cell) for cell in header.cells[1:] or header.cells):
        return f'{grid.where(header)}: there is no header; add a row that names the columns, one "{field}".'
    among = listed([quoted(cell) for cell in header.cells if cell], most=8)
    if asked is not None:
        return f"{grid.where(header)}: --columns names {quoted(asked)}, but the headers are {among}."
    return (
        f'{grid.where(header)}: there is no {field} column among {among}; head one "{field}", '
        f"or name it with --columns {field}=HEADER."
    )


def parse_columns(columns: str | Mapping[str, str] | None, fields: Fields) -> dict[str, str]:
    """The header of each field that the user names. A pair may be written either way round.

    >>> parse_columns("Demand=Refills, weekly,Hamlet=name", {"name": (), "demand": ()})
    {'demand': 'Refills, weekly', 'name': 'Hamlet'}
    """

    own = {header_key(field): field for field in fields}
    known = {header_key(name): field for field, names in fields.items() for name in names} | own
    chosen: dict[str, str] = {}
    for left, right in column_pairs(columns):
        only_right_is_a_field = header_key(right) in own and header_key(left) not in own
        only_right_is_known = header_key(right) in known and header_key(left) not in known
        if only_right_is_a_field or only_right_is_known:
            left, right = right, left
        if header_key(left) not in known or not right.strip():
            raise InputError(
                f"--columns has {quoted(f'{left}={right}'.strip('='))}; write FIELD=HEADER, "
                f"where FIELD is {listed(fields, 'or', most=30)}."
            )
        field = known[header_key(left)]
        header = right.strip()
        if fold(chosen.get(field, header)) != fold(header):
            warn(
                f"--columns gives the {field} twice; {quoted(header)} was used, not {quoted(chosen[field])}."
            )
        chosen[field] = header
    return chosen


def column_pairs(columns: str | Mapping[str, str] | None) -> list[tuple[str, str]]:
    """The two sides of each "=" in `--columns`. A comma parts two pairs only if another "=" follows."""
    if not isinstance(columns, str):
        return [(str(field), str(header)) for field, header in (columns or {}).items()]
    parts = (part.partition("=") for part in re.split("[,;](?=[^,;=]*=)", columns) if part.strip())
    return [(left, right) for left, _, right in parts]


def _without(row: Row, ignore: Ignored) -> Row:
    aside = ignore.columns(row)
    return row._replace(cells=["" if k in aside else cell for k, cell in enumerate(row.cells)])


def _matches(
    row: Row, ranks: Mapping[str, Mapping[str, int]], chosen: Mapping[str, str]
) -> dict[str, list[int]]:
    """For each field, the columns that may hold it if this row is the header, the likeliest first."""
    keys = [cell and header_key(cell) for cell in row.cells[:1000]]
    found = {}
    for field, header in chosen.items():
        exact = [k for k, cell in enumerate(row.cells) if fold(cell) == fold(header)]
        found[field] = exact or [k for k, key in enumerate(keys) if key and key == header_key(header)]
    taken = {column for columns in found.values() for column in columns}
    for field, rank in ranks.items():
        if field not in chosen:
            ranked = sorted((rank[key], k) for k, key in enumerate(keys) if key in rank and k not in taken)
            found[field] = [k for place, k in ranked if place == 0] or [k for _, k in ranked]
    return {field: columns for field, columns in found.items() if columns}


def _heads_words(grid: Grid, header: Row, found: Collection[str]) -> bool:
    """Whether a row split at spaces heads a table, and is no title or header with another delimiter."""
    below = next((row for row in grid.rows if row.number > header.number), header)
    return (
        len(found) > 1
        and len(below.cells) == len(header.cells)
        and not re.search("[,;|]", "".join(header.cells))
    )


def _one(grid: Grid, header: Row, field: str, columns: list[int], choosable: bool) -> int:
    if len(columns) > 1:
        rivals = listed(f"{letters(column)} ({quoted(header.cells[column])})" for column in sorted(columns))
        raise InputError(
            f"{grid.where(header)}: columns {rivals} could each be the {field}; "
            + (
                f"rename one, or choose with --columns {field}=HEADER."
                if choosable
                else "rename or remove one."
            )
        )
    return columns[0]


def _is_remark(row: Row) -> bool:
    """A `#` line, or the fence or the rule of a table in Markdown."""
    cells = row.cells
    if cells[0].startswith(("#", "```")):
        return not any(cells[1:])
    return len(cells) > 1 and "--" in cells[1] and not "".join(cells).strip("-:")
