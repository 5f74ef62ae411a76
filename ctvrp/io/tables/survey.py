"""A quick pass over a workbook's XML, which finds what is too large before any cell is made."""

import contextlib
import zipfile
from xml.parsers import expat

from ctvrp.errors import InputError
from ctvrp.io.tables.grid import too_large, too_wide, warn_of_hidden_rows
from ctvrp.io.text.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES

_ROW = "http://schemas.openxmlformats.org/spreadsheetml/2006/main row"


def check_size(archive: zipfile.ZipFile, source: str) -> None:
    """The sizes that a zip file declares can be trusted: `zipfile` unpacks no more than that."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source}: the workbook is beyond the limit of {MAX_UNPACKED_BYTES // 2**20} MB once "
            "unpacked; save the one sheet as CSV."
        )


def check_xlsx(archive: zipfile.ZipFile, source: str) -> None:
    hidden = False
    for member in archive.infolist():  # A sheet may have any name, and a picture is no XML.
        sheet = _Sheet(source)
        with archive.open(member) as part, contextlib.suppress(expat.ExpatError):
            sheet.parser.ParseFile(part)
        hidden |= sheet.hides_rows
    if hidden:
        warn_of_hidden_rows(source)


class _Sheet:
    """Counts rows and cells as its `parser` meets them, the empty cells between the others too."""

    def __init__(self, source: str) -> None:
        from openpyxl.utils import column_index_from_string

        self._source, self._column = source, column_index_from_string
        self._depth = 0
        """1 in a row, 2 in a cell, and 0 outside."""
        self._row = self._width = self._count = self._cells = 0
        self.hides_rows = False
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._depth == 1:
            letters = attributes.get("r", "").rstrip("0123456789").strip("$")
            self._width = self._column(letters) if letters else self._width + 1
            self._count += 1
            if self._width > MAX_COLUMNS or self._count > MAX_COLUMNS:
                raise InputError(too_wide(self._source, self._row))
        elif not self._depth:
            if name != _ROW:
                return
            self._row = int(float(attributes.get("r", self._row + 1)))
            self._cells += self._width
            self._width = self._count = 0
            self.hides_rows |= attributes.get("hidden") in ("1", "true")
            if self._row > MAX_ROWS or self._cells > MAX_CELLS:
                raise InputError(too_large(self._source))
        self._depth += 1

    def _end(self, name: str) -> None:
        if self._depth:
            self._depth -= 1
