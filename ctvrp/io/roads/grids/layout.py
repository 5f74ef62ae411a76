"""Where in a grid the figures of the roads stand, what they measure, and how they are read."""

import functools
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.time_cells import parse_time_cell, time_unit_in
from ctvrp.io.drafts.weights import NO_ROAD, UNREADABLE, Millionths, Weights
from ctvrp.io.roads.gaps import ABSENT, marks_no_road
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.sites import Sites
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.table import Table
from ctvrp.io.text.messages import quoted
from ctvrp.io.text.notation import Mark, parse_amount
from ctvrp.numbers import MAX_DECIMALS

Cell = tuple[int, int, Row, int]
"""From which site, to which site, and the row and column that say how far."""


class Figures(NamedTuple):
    """The `cells` lie in these `rows` and `columns`. Their `heading` may state their `kind` and unit."""

    kind: Kind | None
    heading: str
    rows: list[Row]
    columns: Collection[int]
    cells: Callable[[], Iterator[Cell]]


class Layout(NamedTuple):
    """`labels` are all the places that the table names, and none if it follows the order of the places."""

    grid: Grid
    sites: Sites
    labels: Sequence[str]
    figures: list[Figures]
    legs: Table | None = None
    one_sided: bool = False


def read_figures(layout: Layout, figures: Figures, kind: Kind) -> Weights:
    """By site, with `ABSENT` for an empty cell. Durations are in the unit of their heading, or in minutes."""
    grid, names = layout.grid, layout.sites.names
    weights = [[ABSENT] * len(names) for _ in names]
    typed, written = Millionths(), Millionths(grid.decimal_mark(figures.rows, figures.columns))

    @functools.cache
    def stated_unit() -> Unit | None:
        return time_unit_in(figures.heading, grid.source)

    def unusual(text: str, what: str, mark: Mark | None) -> int:
        if marks_no_road(text):
            return NO_ROAD
        if kind is Kind.DISTANCE:
            return _refuse(text, what, mark)
        time = parse_time_cell(text, what, figures.heading, stated_unit(), mark)
        unit = stated_unit() or Unit.MINUTES
        scaled = Fraction(time.amount) * (time.unit or unit).seconds * 10**MAX_DECIMALS / unit.seconds
        written.rounded |= scaled.denominator > 1
        return int(scaled + Fraction(1, 2))

    for start, end, row, column in figures.cells():
        text = row.cell(column)
        if text and start != end:
            known = typed if column in row.typed else written
            value = known[text]
            if value == UNREADABLE:
                value = known[text] = unusual(text, f"{grid.where(row, column)}: the {kind}", known.mark)
            if weights[start][end] not in (ABSENT, value):
                raise InputError(
                    f"{grid.where(row, column)}: this is a second, different {kind} from "
                    f"{quoted(names[start])} to {quoted(names[end])}; keep one."
                )
            weights[start][end] = value
    (typed if typed.rounded else written).warn_if_rounded(grid.source, kind)
    return weights


def _refuse(text: str, what: str, mark: Mark | None) -> int:
    if text == "-1" or not any(map(str.isdigit, text)):
        raise InputError(f"{what} {quoted(text)} is not a length; give one, or write inf for a missing road.")
    parse_amount(text, what, mark)
    raise AssertionError(f"{text} was unreadable before.")
