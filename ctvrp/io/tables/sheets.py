"""Writing a table as CSV or xlsx, so that a spreadsheet program takes no text for a formula."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from ctvrp.errors import InputError
from ctvrp.io.text.atomic import write_atomically
from ctvrp.report.display import plain

if TYPE_CHECKING:
    import openpyxl
    from openpyxl.worksheet.worksheet import Worksheet

Cell = str | int | float | Decimal | None

TABLE_SUFFIXES = (".csv", ".xlsx")

# Where the list separator is a semicolon, a spreadsheet starts a new cell after one, quoted or not.
_FORMULA_START = re.compile(r'(^(?=[\s"]*[=+\-@＝＋－＠])|;(?="*[=+\-@＝＋－＠]))')
_WIDEST_COLUMN = 60


def write_table(path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write a table in the format that the file's extension names.

    Args:
        path: A .csv or .xlsx file. One that exists is replaced only once the new one is whole.
        header: The names of the columns.
        rows: The cells of each row. None is an empty cell, and text never becomes a formula.

    Raises:
        ctvrp.InputError: The extension is another, or the file cannot be written.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise InputError(f"{path}: a table's name must end in {' or '.join(TABLE_SUFFIXES)}.")
    write_atomically(Path(path), (format_csv if suffix == ".csv" else format_xlsx)(header, rows))


def format_csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    r"""UTF-8, with the byte-order mark that Excel needs unless all is ASCII.

    Text that starts like a formula gets a leading apostrophe.

    >>> format_csv(["name", "km"], [["=1+1", -2], ["Ash", None]])
    b"name,km\r\n'=1+1,-2\r\nAsh,\r\n"
    """
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_csv_field, row) for row in (header, *rows))
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_field(cell: Cell) -> object:
    if isinstance(cell, str):
        return _FORMULA_START.sub(r"\1'", plain(cell))
    return f"{cell:f}" if isinstance(cell, Decimal) else cell


def format_xlsx(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """A workbook of one sheet, ready to print."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    from ctvrp.io.tables.saving import workbook_bytes

    book = Workbook()
    sheet = book.worksheets[0]
    widths: dict[int, int] = {}
    for row, cells in enumerate((header, *rows), start=1):
        for column, value in enumerate(cells, start=1):
            if value is None:
                continue
            cell = put_cell(sheet, row, column, value)
            if row == 1:
                cell.font = Font(bold=True)
            widths[column] = max(widths.get(column, 0), len(str(value)))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 3, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    fit_to_page(sheet)
    return workbook_bytes(book)


def put_cell(sheet: "Worksheet", row: int, column: int, value: Cell | timedelta) -> "openpyxl.cell.Cell":
    """Text is stored as text, and a Decimal shows all its places."""
    cell = sheet.cell(row, column, plain(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = bool(_FORMULA_START.match(value))  # stays text when edited, too
    elif isinstance(value, Decimal) and (places := len(f"{value:f}".partition(".")[2])):
        cell.number_format = "0." + "0" * places
    return cell


def fit_to_page(sheet: "Worksheet") -> None:
    """Print all columns on one page's width, and the rows on as many pages as they take."""
    from openpyxl.worksheet.properties import PageSetupProperties

    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
