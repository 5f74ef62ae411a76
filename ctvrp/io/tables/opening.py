"""From a file to its grids, be it delimited text or a workbook."""

from collections.abc import Iterator

from ctvrp.errors import InputError
from ctvrp.io.tables import delimited, workbook
from ctvrp.io.tables.grid import Grid
from ctvrp.io.text.decoding import FilePath, decode, read_bytes
from ctvrp.io.text.limits import MAX_FILE_BYTES, MAX_ROWS
from ctvrp.io.text.messages import printable


def read_grids(path: FilePath) -> Iterator[Grid]:
    """Every way to see the file as a grid: each visible sheet, or each delimiter, the likeliest first."""
    return grids_in(read_content(path), printable(path))


def read_content(path: FilePath, most_bytes: int = MAX_FILE_BYTES) -> str | bytes:
    """The bytes of a workbook, or the text of any other file."""
    data = read_bytes(path, most_bytes)
    return data if is_workbook(data) else decode(data, printable(path))


def grids_in(content: str | bytes, source: str, most_rows: int = MAX_ROWS) -> Iterator[Grid]:
    """As `read_grids`, for decoded text or the bytes of a workbook. There is at least one grid.

    A workbook is refused if a sheet has values in more than `most_rows` rows.
    """
    if isinstance(content, str):
        grids = delimited.grids(content, source)
    else:
        grids = workbook.grids(content, source, most_rows)
    empty = True
    for grid in grids:
        if grid.rows:
            empty = False
            yield grid
    if empty:
        raise InputError(f"{source}: the file is empty.")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")
