"""The figures in a road table's cells: plain numbers, gaps, missing roads, and amounts with a unit."""

import re
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import KILOMETRES
from ctvrp.io.drafts.time_cells import parse_time_cell, time_unit_in
from ctvrp.io.drafts.weights import NO_ROAD, UNREADABLE, Millionths, Weights
from ctvrp.io.roads.gaps import ABSENT, marks_gap, marks_no_road
from ctvrp.io.roads.grids.layout import Figures, Layout, Run
from ctvrp.io.roads.measures import Kind, length_unit_in
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.text.messages import quoted
from ctvrp.io.text.notation import parse_amount
from ctvrp.quantities.numbers import MAX_DECIMALS

_WITH_UNIT = re.compile(r"([\d.,' ]*\d) ?([^\W\d]+)\.?")


def read_figures(
    layout: Layout, figures: Figures, kind: Kind, unit: str | None
) -> tuple[Weights, str | None]:
    """By site, with `ABSENT` for a gap, and their unit: the user's, or else the heading's or the cells'."""
    grid = layout.grid
    names = layout.sites.names
    weights = [[ABSENT] * len(names) for _ in names]
    cells = _Cells(grid, figures, kind, unit)
    for run in figures.runs():
        for start, end, row, column, plain in zip(*run, cells.values(run), strict=True):
            if start == end:
                continue
            known = weights[start][end]
            value = cells.unusual(row, column) if plain == UNREADABLE else plain
            if known == ABSENT:
                weights[start][end] = value
            elif value not in (known, ABSENT):
                raise InputError(
                    f"{grid.where(row, column)}: this is a second, different {kind} from "
                    f"{quoted(names[start])} to {quoted(names[end])}; keep one."
                )
    cells.known.warn_if_rounded(grid.source, kind)
    return weights, cells.unit


class _Cells:
    """Their values in millionths of the `unit`. Without one in the heading, durations are in minutes."""

    def __init__(self, grid: Grid, figures: Figures, kind: Kind, unit: str | None) -> None:
        self._grid = grid
        self._figures = figures
        self._kind = kind
        self._time_unit = None
        if kind is Kind.DURATION:
            self._time_unit = Unit(unit) if unit else time_unit_in(figures.heading, grid.source)
        self.unit = self._time_unit if kind is Kind.DURATION else unit or length_unit_in(figures.heading)
        self.known = Millionths(grid.decimal_mark(figures.rows, figures.columns))
        self.known[""] = ABSENT

    def values(self, run: Run) -> list[int]:
        """`UNREADABLE` where a cell is no plain number."""
        texts = list(map(Row.cell if self._grid.delimiter else _unambiguous, run.rows, run.columns))
        return self.known.each(texts)

    def unusual(self, row: Row, column: int) -> int:
        """The value of such a cell, or a refusal."""
        text = row.cell(column)
        what = f"{self._grid.where(row, column)}: the {self._kind}"
        if marks_no_road(text) or marks_gap(text):
            value = NO_ROAD if marks_no_road(text) else ABSENT
        elif text == "-1" or not any(map(str.isdigit, text)):
            raise InputError(
                f"{what} {quoted(text)} is no figure; give one, or write inf for a missing road."
            )
        else:
            exact = self._duration(text, what) if self._kind is Kind.DURATION else self._length(text, what)
            self.known.rounded |= (exact * 10**MAX_DECIMALS).denominator > 1
            value = int(exact * 10**MAX_DECIMALS + Fraction(1, 2))
        self.known[text] = value
        return value

    def _duration(self, text: str, what: str) -> Fraction:
        time = parse_time_cell(text, what, self._figures.heading, self._time_unit, self.known.mark)
        unit = self._time_unit or Unit.MINUTES
        self.unit = unit if time.unit else self.unit
        return Fraction(time.amount) * (time.unit or unit).seconds / unit.seconds

    def _length(self, text: str, what: str) -> Fraction:
        """Maps give 850 m beside 1.2 km. A bare number among those would be in no known unit."""
        parts = _WITH_UNIT.fullmatch(text)
        own = parts and length_unit_in(parts[2])
        if not parts or not own or (self.unit is None and self._has_bare_numbers()):
            return Fraction(parse_amount(text, what, self.known.mark))
        self.unit = self.unit or ("mi" if own == "mi" else "km")
        return (
            Fraction(parse_amount(parts[1], what, self.known.mark)) * KILOMETRES[own] / KILOMETRES[self.unit]
        )

    def _has_bare_numbers(self) -> bool:
        return any(value > 0 for run in self._figures.runs() for value in self.values(run))


def _unambiguous(row: Row, column: int) -> str:
    """A workbook's true number 1.234 is no 1234, whatever the mark of the cells that hold text."""
    text = row.cell(column)
    return f"{text}0" if column in row.typed and text[-4:-3] == "." and "e" not in text else text
