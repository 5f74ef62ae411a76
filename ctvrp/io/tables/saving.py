"""A workbook's bytes, made in memory, so that a full temporary folder does not cost the file."""

import io
import zipfile
from typing import Any

from openpyxl import Workbook


def workbook_bytes(book: Workbook) -> bytes:
    """The content of the xlsx file."""
    try:
        return _saved_in_memory(book)
    except (ImportError, AttributeError, TypeError):  # the names that openpyxl does not document have changed
        buffer = io.BytesIO()
        book.save(buffer)
        return buffer.getvalue()


def _saved_in_memory(book: Workbook) -> bytes:
    """As `book.save`, which sends each sheet through a temporary file. Ours have no drawings."""
    from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
    from openpyxl.worksheet._writer import WorksheetWriter
    from openpyxl.writer.excel import ExcelWriter

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:

        class Writer(ExcelWriter):
            def write_worksheet(self, sheet: Any) -> None:
                sheet._drawing = SpreadsheetDrawing()
                xml: Any = WorksheetWriter(sheet, io.BytesIO())
                xml.write()
                sheet._rels = xml._rels
                archive.writestr(sheet.path.removeprefix("/"), xml.read())
                self.manifest.append(sheet)

        Writer(book, archive).save()
    return buffer.getvalue()
