"""A table with a row for each driven leg, under "from" and "to"."""

import re
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.models.variables import Family, plan_of_family
from ctvrp.io.plans.sheet.columns import account_for_plan_columns
from ctvrp.io.plans.solvers.printout import Printout
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.table import MissingColumn, Table, find_table
from ctvrp.io.text.messages import quoted
from ctvrp.problem import Problem

_ENDINGS = ("", "node", "id", "name")
TAILS = ("from", "i", "origin", "source", "tail")
_FIELDS = {
    "from": [word + ending for word in TAILS for ending in _ENDINGS],
    "to": [word + ending for word in ("to", "j", "destination", "target", "head") for ending in _ENDINGS],
    "vehicle": ("k", "route", "truck", "van", "tour"),
    "value": ("x", "val", "used", "selected", "active", "driven"),
}
_TRUTH = {"true": "1", "yes": "1", "false": "0", "no": "0", "": "0"}


def parse_legs(grid: Grid, problem: Problem, numbering: str | None) -> Printout | None:
    """None if the grid is no such table."""
    try:
        table = find_table([grid], _FIELDS, ["from", "to"], lenient=_FIELDS, choosable=False)
    except MissingColumn:
        return None
    family: Family = []
    for row in table.rows:
        table.check_width(row)
        ends = [_node(table.text(row, field)) for field in ("from", "to")]
        if any(end.strip("-") for end in ends):
            indexes = (*ends, table.text(row, "vehicle")) if "vehicle" in table else tuple(ends)
            family.append((indexes, _value(table, row)))
    if not family and 0 not in problem.served_counts:
        raise InputError(f"{table.where(table.header)}: no legs follow the header.")
    account_for_plan_columns(table, problem, [])
    return plan_of_family(problem, family, numbering, grid.source)


def _node(cell: str) -> str:
    """A column of floats writes 8 as 8.0, or as 8.000e+00."""
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,20})?([eE]\+?[01]?[0-9])?", cell):
        return cell
    number = Decimal(cell)
    return str(int(number)) if number == int(number) else cell


def _value(table: Table, row: Row) -> Decimal:
    if "value" not in table:
        return Decimal(1)
    cell = table.text(row, "value").lower()
    text = _TRUTH.get(cell, cell).replace(",", ".")
    if not re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]*)?(e[-+]?[0-9]{1,3})?", text):
        raise InputError(f"{table.where(row, 'value')}: {quoted(cell)} is no value of an arc; give 1 or 0.")
    return Decimal(text)
