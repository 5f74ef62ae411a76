"""Columns that give the unit of another, as "Weight unit" does with "kg" in every row."""

import re
from collections.abc import Sequence

from ctvrp.io.tables.headers import UNITS
from ctvrp.io.tables.load_measures import Measure, measure_of
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, unused_columns

_UNIT_WORDS = r"unit of measure(?:ment)?|units?|uom"


def holds_units(column: Column) -> bool:
    return column.says(_UNIT_WORDS) and not column.holds_figures() and column.mostly(_is_unit)


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(UNITS, cell) or measure_of(cell).unit)


def contradicts_a_header(column: Column, table: Table) -> bool:
    """Whether it holds a unit, such as t, where the headers that were read measure the same in another."""
    if not holds_units(column):
        return False
    read = [measure_of(table.header.cell(index)) for index in table.columns.values()]
    for given in map(measure_of, column.values):
        stated = {measure.unit for measure in read if measure.unit and measure.kind == given.kind}
        if given.unit and stated and given.unit not in stated:
            return True
    return False


def join_columns_of_units(table: Table, loads: Sequence[int]) -> None:
    """A unit that is the same in every row becomes part of the headers of those `loads` that it is for."""
    headers = list(table.header.cells)
    for column in filter(holds_units, unused_columns(table)):
        measures = set(map(measure_of, column.values))
        given = measures.pop()
        if measures or not given.unit or given.qualifiers:
            continue
        subject = measure_of(re.sub(rf"\b(?:{_UNIT_WORDS})\b", "", column.words))
        owners = _owners({k: measure_of(headers[k]) for k in loads}, subject, given)
        for k in owners:
            if not measure_of(headers[k]).unit:
                headers[k] = f"{headers[k]} ({given.unit})"
        if owners:
            table.columns[f"unit of {table.header.cell(owners[0])}"] = column.index
    table.header = table.header._replace(cells=headers)


def _owners(loads: dict[int, Measure], subject: Measure, given: Measure) -> list[int]:
    """Those that measure what the unit does, or else the plain ones. `subject` is what its header names."""
    named = {k: load for k, load in loads.items() if subject.qualifiers <= load.qualifiers}
    kind = given.kind if any(load.kind == given.kind for load in named.values()) else ""
    return [k for k, load in named.items() if load.kind == kind and load.unit in ("", given.unit)]
