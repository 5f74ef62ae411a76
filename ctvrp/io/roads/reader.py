"""Road distances from a table of their own, matched to the places by name or id."""

import contextlib
from collections.abc import Iterator, Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.weights import UNREADABLE, Millionths, Weights
from ctvrp.io.roads.gaps import ABSENT, fill_gaps, refuse_missing_road, warn_of_zeros
from ctvrp.io.roads.legs import find_legs, warn_of_columns
from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.headers import LEG_FIELDS
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.tables.opening import read_grids
from ctvrp.io.tables.table import HEADER_ROWS, MissingColumn, Table, find_table
from ctvrp.io.tables.unused import columns_note
from ctvrp.io.text.decoding import FilePath, fold
from ctvrp.io.text.limits import MAX_CELLS
from ctvrp.io.text.messages import printable, quoted, suggestion, warn
from ctvrp.io.text.notation import Mark, parse_amount

_Cell = tuple[int, int, Row, int]
"""From which node, to which node, and the row and column that say how far."""


class _Naming(dict[str, int]):
    """The nodes by their folded names, or by their ids."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__((fold(name), node) for node, name in enumerate(names))
        self.names = names


def read_road_matrix(path: FilePath, draft: Draft, ignore: Ignored) -> Weights:
    """Read a square table with names above and beside it, or a list of from, to and distance.

    The order is free, other places are ignored, and one direction of a pair is enough.
    It adds to `draft.notes`.
    """
    n = len(draft.ids)
    if n * n > MAX_CELLS:
        raise InputError(f"{printable(path)}: {n:,} places need more than {MAX_CELLS:,} distances.")
    namings = (_Naming(draft.names), _Naming([str(node) for node in draft.ids]))
    lookups = [naming for naming in namings if len(naming) == n]
    best: tuple[int, Grid, Row | Table, _Naming] | None = None
    for grid in read_grids(path):
        legs = find_legs(grid, ignore)
        layouts: Sequence[Row | Table] = grid.rows[:HEADER_ROWS] if legs is None else [legs]
        options = (
            (_matched(layout, lookup), grid, layout, lookup) for layout in layouts for lookup in lookups
        )
        option = max(options, key=lambda option: option[0])
        if best is None or (option[0] > best[0] and (grid.delimiter != " " or option[0] == n)):
            best = option
        elif option[0] == n:
            warn(f"{grid.source} names every place too, but the distances of {best[1].source} were used.")
        if best[0] == n and grid.delimiter:
            break
    assert best is not None
    matched, grid, layout, lookup = best
    if matched < n and not isinstance(layout, Table):
        _refuse_incomplete_list(grid, ignore)
    cells, mark = _listed(layout, lookup) if isinstance(layout, Table) else _square(grid, layout, lookup)
    weights = _fill(grid, cells, mark, draft.names)
    if isinstance(layout, Table):
        draft.notes.append(columns_note(layout, f" in {grid.source}"))
        warn_of_columns(layout)
    return weights


def _refuse_incomplete_list(grid: Grid, ignore: Ignored) -> None:
    """A header with two of a list's three columns is no matrix, so name the third."""
    for lacking in LEG_FIELDS:
        with contextlib.suppress(MissingColumn):
            legs = find_table(
                [grid], LEG_FIELDS, LEG_FIELDS.keys() - {lacking}, choosable=False, ignore=ignore
            )
            raise InputError(
                f'{legs.where(legs.header)}: there is no "{lacking}" column; '
                'head a list of distances "from", "to" and "distance".'
            )


def _ends(legs: Table) -> set[str]:
    return {legs.text(row, end) for row in legs.rows for end in ("from", "to")}


def _matched(layout: Row | Table, lookup: _Naming) -> int:
    """How many places a header row, or a list of legs, names."""
    names = _ends(layout) if isinstance(layout, Table) else layout.cells
    return len(lookup.keys() & set(map(fold, names)))


def _listed(legs: Table, lookup: _Naming) -> tuple[Iterator[_Cell], Mark | None]:
    column = legs.columns["distance"]
    nodes = {name: lookup.get(fold(name)) for name in sorted(_ends(legs))}
    for node in sorted(set(lookup.values()) - set(nodes.values()))[:1]:
        name, others = lookup.names[node], (name for name, node in nodes.items() if node is None)
        raise InputError(f"{legs.grid.source}: no row names {quoted(name)}{suggestion(name, others)}.")

    def cells() -> Iterator[_Cell]:
        for row in legs.rows:
            legs.check_width(row)
            start, end = nodes[legs.text(row, "from")], nodes[legs.text(row, "to")]
            if start is not None and end is not None:
                yield start, end, row, column

    return cells(), legs.grid.decimal_mark(legs.rows, [column])


def _square(grid: Grid, header: Row, lookup: _Naming) -> tuple[Iterator[_Cell], Mark | None]:
    def places_in(column: int) -> int:
        return len(lookup.keys() & {fold(row.cell(column)) for row in rows})

    rows = [row for row in grid.rows if row.number > header.number]
    heads = list(header.cells)
    if places_in(len(heads)) > places_in(0):
        heads.append("")  # The names are on the right, and a workbook stores no empty cell above them.
    elif rows and fold(heads[0]) in lookup and all(len(row.cells) == len(heads) + 1 for row in rows):
        heads.insert(0, "")  # The header leaves out the corner, as R writes it.
    sides = [k for k, cell in enumerate(heads) if fold(cell) not in lookup][:HEADER_ROWS] or [0]
    side = max(sides, key=places_in)
    above = [(grid.where(header, k), "" if k == side else cell) for k, cell in enumerate(heads)]
    columns = _positions(above, lookup, f"{grid.where(header)}: no column")
    beside = [(grid.where(row, side), row.cell(side)) for row in rows]
    starts = {start: rows[at] for start, at in _positions(beside, lookup, f"{grid.source}: no row").items()}
    table = Table(grid, header._replace(cells=heads), {str(k): k for k in range(len(heads))})
    for row in starts.values():
        table.check_width(row)
    cells = ((start, end, row, k) for start, row in starts.items() for end, k in columns.items())
    return cells, grid.decimal_mark(list(starts.values()), columns.values())


def _positions(names: Sequence[tuple[str, str]], lookup: _Naming, lacking: str) -> dict[int, int]:
    """For each node, where in `names` (each with its place in the file) it stands."""
    positions: dict[int, int] = {}
    for at, (where, name) in enumerate(names):
        node = lookup.get(fold(name))
        if node is not None and positions.setdefault(node, at) != at:
            raise InputError(f"{where}: {quoted(name)} appears a second time; keep one.")
    for name, node in lookup.items():
        if node not in positions:
            others = (other for _, other in names if fold(other) not in lookup)
            raise InputError(
                f"{lacking} is headed {quoted(lookup.names[node])}{suggestion(name, others)}; "
                "the distances need every place's name above and beside them."
            )
    return positions


def _fill(grid: Grid, cells: Iterator[_Cell], mark: Mark | None, names: Sequence[str]) -> Weights:
    n = len(names)
    weights = [[ABSENT] * n for _ in range(n)]
    typed, written = Millionths(), Millionths(mark)
    for start, end, row, column in cells:
        text = row.cell(column)
        if text and start != end:
            value = (typed if column in row.typed else written)[text]
            if value == UNREADABLE:
                refuse_missing_road(text, grid.where(row, column))
                parse_amount(text, f"{grid.where(row, column)}: the distance", written.mark)
            if weights[start][end] not in (ABSENT, value):
                raise InputError(
                    f"{grid.where(row, column)}: this is a second, different distance from "
                    f"{quoted(names[start])} to {quoted(names[end])}; keep one."
                )
            weights[start][end] = value
    fill_gaps(weights, names, grid.source)
    warn_of_zeros(weights, names, grid.source)
    (typed if typed.rounded else written).warn_if_rounded(grid.source)
    return weights
