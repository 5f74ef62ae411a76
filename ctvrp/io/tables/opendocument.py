"""The sheets of an OpenDocument spreadsheet (.ods) as grids.

One element may stand for a million rows or columns, so they are counted before any is made.
"""

import functools
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ctvrp.errors import InputError
from ctvrp.io.tables.formulas import without_placeholders
from ctvrp.io.tables.grid import (
    Grid,
    Row,
    clock_text,
    letters,
    sheet_source,
    too_large,
    too_wide,
    warn_of_comment,
    warn_of_hidden_rows,
)
from ctvrp.io.tables.merging import Merge, unmerged
from ctvrp.io.tables.survey import Census
from ctvrp.io.text.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break")
_SPAN = re.compile(r"PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")
_NAMESPACE = re.compile(r"^urn:oasis:names:tc:opendocument:xmlns:(\w+):1\.0 ")


@dataclass
class _Sheet:
    """Each row that holds something, and how often it is repeated."""

    name: str
    visible: bool
    rows: list[tuple[Row, int]] = field(default_factory=list)
    hides_rows: bool = False
    merges: list[Merge] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)


def grids(archive: zipfile.ZipFile, source: str, census: Census) -> Iterator[Grid]:
    """Each sheet. A formula counts as the value that was saved with it."""
    content = _Content(source, census)
    with archive.open("content.xml") as part:
        content.parser.ParseFile(part)
    visible = [sheet for sheet in content.sheets if sheet.visible]
    if any(sheet.hides_rows for sheet in visible):
        warn_of_hidden_rows(source)
    for sheet in content.sheets:
        name = sheet_source(source, sheet.name, len(visible), not sheet.visible)
        repeated = (row._replace(number=row.number + k) for row, times in sheet.rows for k in range(times))
        rows = without_placeholders(Grid.of(name, repeated).rows, sheet.formulas, calculates_on_load=False)
        yield Grid(name, unmerged(rows, sheet.merges, name), sheet=sheet.name, hidden=not sheet.visible)


class _Content:
    """Collects the `sheets` as its `parser` meets their rows and cells."""

    def __init__(self, source: str, census: Census) -> None:
        self.sheets: list[_Sheet] = []
        self._source = source
        self._census = census
        self._open: list[tuple[str, dict[str, str]]] = []
        self._hiding_styles: set[str] = set()
        self._cell_depth = 0
        """How many elements are open where a cell is, and 0 outside one."""
        self._text: list[str] = []
        self._comment: list[str] = []
        self._cells: list[str] = []
        self._typed: dict[int, int] = {}
        self._written = 0
        """How many values of the row the file has written out."""
        self._row = 0
        self._column = 0
        self._cell_count = 0
        self._size = 0
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.StartDoctypeDeclHandler = _refuse_entities

    def _start(self, name: str, given: dict[str, str]) -> None:
        name = _short(name)
        attributes = {_short(key): value for key, value in given.items()}
        self._open.append((name, attributes))
        if len(self._open) > 100:
            raise ValueError("The elements are nested too deeply.")
        if self._cell_depth:
            if name in _SPACES or name == "text:p":
                self._characters(" ")
        elif name in _CELLS:
            self._cell_depth = len(self._open)
            self._text = []
            self._comment = []
        elif name == "table:table":
            hidden = attributes.get("table:style-name") in self._hiding_styles
            self.sheets.append(_Sheet(attributes.get("table:name", ""), not hidden))
            self._row = 0
            self._census.start_sheet()
        elif name == "style:table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._open[-2][1].get("style:name", ""))

    def _characters(self, text: str) -> None:
        """Those of a cell's own paragraphs, and apart from them those of its comment, without its date."""
        inside = [name for name, _ in self._open[self._cell_depth :]] if self._cell_depth else []
        if inside[:1] == ["text:p"]:
            self._text.append(text)
        elif inside[:2] == ["office:annotation", "text:p"]:
            self._comment.append(text)

    def _end(self, _: str) -> None:
        name, attributes = self._open.pop()
        if self._cell_depth > len(self._open):
            self._cell_depth = 0
            self._end_cell(attributes)
        elif name == "table:table-row" and not self._cell_depth:
            self._end_row(attributes)

    def _end_cell(self, attributes: dict[str, str]) -> None:
        text, decimals = _value(attributes, "".join(self._text).strip())
        start = self._column
        self._column = self._column + _repeats(attributes, "columns")
        if self._column > MAX_COLUMNS and (text or start > MAX_COLUMNS):
            raise InputError(too_wide(self._source, self._row + 1))
        if self._comment:
            warn_of_comment(f"{self._source}, cell {letters(start)}{self._row + 1}", "".join(self._comment))
        if text:
            self._written += 1
            self._cells += [""] * (start - len(self._cells)) + [text] * (self._column - start)
            if decimals is not None:
                self._typed.update(dict.fromkeys(range(start, self._column), decimals))
            self._note_cell(attributes, self._row + 1, start)

    def _note_cell(self, attributes: dict[str, str], row: int, column: int) -> None:
        """Keep its formula, written as in xlsx, and the range that it is merged over."""
        sheet = self.sheets[-1]
        if formula := attributes.get("table:formula"):
            sheet.formulas[row, column] = "=" + re.sub(r"\[\.|]", "", formula.partition("=")[2])
        down = int(attributes.get("table:number-rows-spanned", 1))
        across = int(attributes.get("table:number-columns-spanned", 1))
        if down > 1 or across > 1:
            sheet.merges.append(Merge(range(row, row + down), range(column, column + across)))

    def _end_row(self, attributes: dict[str, str]) -> None:
        times = _repeats(attributes, "rows")
        if self._cells:
            self._cell_count += times * len(self._cells)
            self._size += times * sum(map(len, self._cells))
            if (
                self._row + times > MAX_ROWS
                or self._cell_count > MAX_CELLS
                or self._size > MAX_UNPACKED_BYTES
            ):
                raise InputError(too_large(self._source))
            self._census.add_row(len(self._cells), self._written, times)
            self.sheets[-1].rows.append((Row(self._row + 1, self._cells, self._typed), times))
            self.sheets[-1].hides_rows |= attributes.get("table:visibility", "visible") != "visible"
        self._row += times
        self._cells = []
        self._typed = {}
        self._column = self._written = 0


def _value(attributes: dict[str, str], shown: str) -> tuple[str, int | None]:
    """A cell as that of an xlsx workbook is read and, for a true number, the decimals that it shows."""
    kind = attributes.get("office:value-type")
    if kind in ("float", "currency", "percentage") and not shown.startswith(("#", "Err:")):
        places = re.fullmatch(r"-?\d+[.,](\d{1,15})", shown)
        number = float(attributes["office:value"])
        fixed = places and abs(float(shown.replace(",", ".")) - number) < 1
        return f"{number:.15g}", len(places[1]) if places and fixed else 0
    if kind == "time" and (span := _SPAN.fullmatch(attributes["office:time-value"])):
        return clock_text(3600 * int(span[1]) + 60 * int(span[2]) + float(span[3])), None
    if kind == "date":
        return attributes["office:date-value"].replace("T", " "), None
    if kind == "boolean":
        return attributes["office:boolean-value"], None
    text = attributes.get("office:string-value") or shown
    if not text and kind is None and "table:formula" in attributes:
        return "=", None  # A formula whose value was not saved.
    return text, None


def _repeats(attributes: dict[str, str], what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}-repeated", 1)))


@functools.lru_cache(maxsize=256)
def _short(name: str) -> str:
    return _NAMESPACE.sub(r"\1:", name)


def _refuse_entities(*_: object) -> None:
    raise ValueError("A spreadsheet declares no document type.")
