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
from ctvrp.io.text.notation import parse_amount
from ctvrp.numbers import MAX_DECIMALS


class Run(NamedTuple):
    """Some cells, to be read at once. For each: from which site, to which site, its row and its column."""

    starts: Sequence[int]
    ends: Sequence[int]
    rows: Sequence[Row]
    columns: Sequence[int]


class Figures(NamedTuple):
    """The `runs` lie in these `rows` and `columns`. Their `heading` may state their `kind` and unit."""

    kind: Kind | None
    heading: str
    rows: list[Row]
    columns: Collection[int]
    runs: Callable[[], Iterator[Run]]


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
    cells = _Cells(grid, figures, kind)
    for run in figures.runs():
        for start, end, row, column, value in zip(*run, cells.values(run), strict=True):
            if start == end or value == ABSENT:
                continue
            known = weights[start][end]
            weights[start][end] = cells.unusual(row, column) if value == UNREADABLE else value
            if known != ABSENT and known != weights[start][end]:
                raise InputError(
                    f"{grid.where(row, column)}: this is a second, different {kind} from "
                    f"{quoted(names[start])} to {quoted(names[end])}; keep one."
                )
    cells.known.warn_if_rounded(grid.source, kind)
    return weights


class _Cells:
    """Their values in millionths."""

    def __init__(self, grid: Grid, figures: Figures, kind: Kind) -> None:
        self._grid, self._heading, self._kind = grid, figures.heading, kind
        self.known = Millionths(grid.decimal_mark(figures.rows, figures.columns))
        self.known[""] = ABSENT

    def values(self, run: Run) -> list[int]:
        """`UNREADABLE` where a cell is no plain number."""
        texts = list(map(Row.cell if self._grid.delimiter else _unambiguous, run.rows, run.columns))
        return self.known.each(texts)

    def unusual(self, row: Row, column: int) -> int:
        """A missing road, or a duration with its unit. Anything else is refused."""
        text, what = row.cell(column), f"{self._grid.where(row, column)}: the {self._kind}"
        if marks_no_road(text):
            self.known[text] = NO_ROAD
        elif self._kind is Kind.DURATION:
            self.known[text] = self._duration(text, what)
        else:
            if text != "-1" and any(map(str.isdigit, text)):
                parse_amount(text, what, self.known.mark)
            raise InputError(
                f"{what} {quoted(text)} is not a length; give one, or write inf for a missing road."
            )
        return self.known[text]

    def _duration(self, text: str, what: str) -> int:
        time = parse_time_cell(text, what, self._heading, self._stated_unit, self.known.mark)
        unit = self._stated_unit or Unit.MINUTES
        scaled = Fraction(time.amount) * (time.unit or unit).seconds * 10**MAX_DECIMALS / unit.seconds
        self.known.rounded |= scaled.denominator > 1
        return int(scaled + Fraction(1, 2))

    @functools.cached_property
    def _stated_unit(self) -> Unit | None:
        return time_unit_in(self._heading, self._grid.source)


def _unambiguous(row: Row, column: int) -> str:
    """A workbook's true number 1.234 is no 1234, whatever the mark of the cells that hold text."""
    text = row.cell(column)
    return f"{text}0" if column in row.typed and text[-4:-3] == "." and "e" not in text else text
