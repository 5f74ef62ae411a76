"""Tables and labelled values on a worksheet, laid out to be printed."""

import math
from collections.abc import Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from types import MappingProxyType

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ctvrp.io.plans.route_sheet import Value
from ctvrp.io.tables.sheets import fit_to_page, put_cell
from ctvrp.problem import Problem
from ctvrp.report import how_read
from ctvrp.report.display import plain, text_width

Row = Mapping[str, Value]
Units = Mapping[str, str]
"""By header, what is shown after the figures under it."""

_NO_UNITS: Units = MappingProxyType({})
BOLD = Font(name="Calibri", size=11, bold=True)
_SHADE = PatternFill("solid", fgColor="E8EDF2")
_RULE = Border(bottom=Side("thin", color="BBBBBB"))
_LINE = 15
"""The height of a line of text, in points. Widths are in letters."""
_NARROWEST = 9
_WIDEST = 44
MANY_COLUMNS = 14
_WIDEST_IF_TIGHT = 24
_PORTRAIT = 100
SUMMARY_WIDTHS = (20, *[13] * 6)


def put_pairs(sheet: Worksheet, top: int, heading: str, pairs: Row, units: Units = _NO_UNITS) -> int:
    """A heading, and under it each label with its value beside it. Returns the first free line."""
    last = len(SUMMARY_WIDTHS)
    room = sum(SUMMARY_WIDTHS[1:])
    put_cell(sheet, top, 1, heading).font = BOLD
    for column in range(1, last + 1):
        sheet.cell(top, column).fill = _SHADE
    for line, (label, value) in enumerate(pairs.items(), start=top + 1):
        put_cell(sheet, line, 1, label)
        _put(sheet, line, 2, label, value, units).alignment = Alignment("left", "center", wrap_text=True)
        sheet.merge_cells(start_row=line, end_row=line, start_column=2, end_column=last)
        sheet.row_dimensions[line].height = _height(value, room)
    return top + 1 + len(pairs)


def put_how_read(sheet: Worksheet, top: int, problem: Problem) -> None:
    """Under its title and its headers, a line for each row. The source takes up the rest of the width."""
    last = len(SUMMARY_WIDTHS)
    source_column = len(how_read.HEADER)
    room = sum(SUMMARY_WIDTHS[source_column - 1 :])
    put_pairs(sheet, top, how_read.TITLE, {})
    rows = [how_read.HEADER, *how_read.how_read_rows(problem.provenance.readings)]
    for line, row in enumerate(rows, start=top + 1):
        for column, text in enumerate(row, start=1):
            cell = put_cell(sheet, line, column, text or None)
            cell.alignment = Alignment("left", "center", wrap_text=True)
        sheet.merge_cells(start_row=line, end_row=line, start_column=source_column, end_column=last)
        sheet.row_dimensions[line].height = max(_height(row[-1], room), _height(row[1], SUMMARY_WIDTHS[1]))
    for header in sheet[top + 1]:
        header.font = BOLD


def put_table(sheet: Worksheet, top: int, rows: Sequence[Row], units: Units = _NO_UNITS) -> int:
    """Headers and rows, with text to the left and figures to the right. Returns the first free line.

    A table of many columns is set tightly, since it is shrunk to the width of the page.
    """
    tight = len(rows[0]) > MANY_COLUMNS
    heights = [0.0] * (len(rows) + 1)
    for column, header in enumerate(rows[0], start=1):
        values = [row[header] for row in rows]
        textual = any(isinstance(value, str) for value in values)
        unit = units.get(header)
        shown = [f"{_shown(header, value)} {unit or ''}".rstrip() for value in values]
        longest = max(map(text_width, (*header.split(), *shown)))
        if tight:
            width = min(longest + (3 if textual else 2), _WIDEST_IF_TIGHT)
        else:
            width = min(max(longest + 4, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(column)].width = width
        # LibreOffice prints an indent from the right in some cells and not in others.
        alignment = Alignment("left" if textual else "right", "center", wrap_text=True, indent=int(textual))
        for k, value in enumerate((header, *values)):
            cell = _put(sheet, top + k, column, header, value, units)
            cell.alignment = alignment
            cell.border = _RULE
            heights[k] = max(heights[k], _height(value, width - 2))
            if k == 0:
                cell.font = BOLD
                cell.fill = _SHADE
    for line, height in enumerate(heights, start=top):
        sheet.row_dimensions[line].height = height
    return top + len(heights)


def _put(sheet: Worksheet, line: int, column: int, header: str, value: Value, units: Units) -> Cell:
    cell = put_cell(sheet, line, column, value)
    if isinstance(value, timedelta):
        cell.number_format = "[hh]:mm"
    elif _in_one_decimal(header, value):
        cell.number_format = "0.0"
    elif header.startswith("fill") and isinstance(value, float):
        cell.number_format = "0%"
    elif _in_cents(header, value):
        cell.number_format = "0.00"
    elif units.get(header) and isinstance(value, Decimal):
        cell.number_format = f'{cell.number_format.replace("General", "0")} "{units[header]}"'
    return cell


def _in_one_decimal(header: str, value: Value) -> bool:
    return isinstance(value, Decimal) and header.endswith(("(km)", "(mi)"))


def _in_cents(header: str, value: Value) -> bool:
    """A cost per distance gives money more decimals than anyone pays."""
    is_money = header in ("cost", "Cost", "Lower bound")
    return is_money and isinstance(value, Decimal) and int(value.as_tuple().exponent) < -2


def _shown(header: str, value: Value) -> str:
    if isinstance(value, timedelta):
        return f"{value // timedelta(hours=1):02}:00"
    if isinstance(value, float):
        return f"{value:.0%}"
    if _in_cents(header, value):
        return f"{value:.2f}"
    return f"{value:.1f}" if _in_one_decimal(header, value) else plain("" if value is None else value)


def _height(value: Value, width: int) -> float:
    """Of a row that shows all of `value`. A spreadsheet works out none for a file that it did not write."""
    lines = _wrapped_lines(plain(value), width) if isinstance(value, str) else 1
    return min(_LINE * lines + 4, 400)


def _wrapped_lines(text: str, width: int) -> int:
    lines = 1
    taken = 0  # Of the last line, with a space after each word.
    for word in text.split():
        size = text_width(word)
        if taken and taken + size > width:
            lines += 1
            taken = 0
        if size > width:
            lines += math.ceil(size / width) - 1
            size %= width
        taken += size + 1
    return lines


def set_up_page(sheet: Worksheet, heading: str) -> None:
    fit_to_page(sheet)
    width = sum(column.width for column in sheet.column_dimensions.values() if not column.hidden)
    sheet.page_setup.orientation = "portrait" if width <= _PORTRAIT else "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    assert sheet.oddHeader is not None and sheet.oddFooter is not None
    sheet.oddHeader.left.text = heading.replace("&", "&&")  # a single one starts a code
    sheet.oddFooter.right.text = "Page &P of &N"
