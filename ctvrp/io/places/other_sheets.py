"""The sheets of a workbook beside that of the places. One that could matter gets a warning."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import HEADER_ROWS
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, quoted

_RULE = re.compile(
    r"(?:vehicle|truck|max)?capacity|vehicles?(?:id|type)?|stock|shift(?:length)?|servicetime|timewindows?"
    r"|max(?:route)?(?:distance|length|duration)|opens|closes|required|mustserve|prize|penalty"
)


def keeping_tops(grids: Iterable[Grid], tops: list[Grid]) -> Iterator[Grid]:
    """The grids as they are. The first rows of each that is a sheet are added to `tops`."""
    for grid in grids:
        if grid.sheet:
            tops.append(replace(grid, rows=grid.rows[:HEADER_ROWS]))
        yield grid


def warn_of_sheets(others: Iterable[Grid], draft: Draft, options: Options) -> None:
    """`--ignore` sets a sheet aside by its name."""
    namings = [{fold(str(name)) for name in names} for names in (draft.names, draft.ids)]
    for grid in others:
        title = Row(0, [grid.sheet])
        if options.ignore.apply(title):
            continue
        cells = (cell for row in grid.rows for cell in row.cells if cell)
        if rule := next((cell for cell in cells if _RULE.fullmatch(header_key(cell))), None):
            why = f"so its {quoted(rule)} had no effect (rules come from the places' columns and from flags)"
        elif not (options.distances or options.durations) and any(
            _heads_roads(row, namings) for row in grid.rows
        ):
            why = "but seems to hold road distances (to use them, name the workbook in --distances too)"
        else:
            continue
        doubt(f"{grid.source} was not read, {why}; to set it aside, give {ignore_flag(title, [0])}.")


def _heads_roads(row: Row, namings: Iterable[set[str]]) -> bool:
    cells = set(map(fold, row.cells))
    return {"from", "to"} <= cells or any(names <= cells for names in namings)
