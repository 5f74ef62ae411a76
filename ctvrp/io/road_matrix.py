"""Road distances from a table of their own, matched to the places by name or id."""

from collections.abc import Iterator, Sequence

from ctvrp.errors import InputError
from ctvrp.io.draft import Draft
from ctvrp.io.grid import Grid, Row, read_grids
from ctvrp.io.headers import LEG_FIELDS
from ctvrp.io.limits import MAX_CELLS
from ctvrp.io.messages import printable, quoted, suggestion
from ctvrp.io.notation import Mark, mark_shown, parse_amount
from ctvrp.io.table import HEADER_ROWS, Table, find_table
from ctvrp.io.text import FilePath, fold
from ctvrp.io.weights import UNREADABLE, Millionths, Weights

_ABSENT = -2
_Cell = tuple[int, int, Row, int]
"""From which node, to which node, and the row and column that say how far."""


class _Naming(dict[str, int]):
    """The nodes by their folded names, or by their ids."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__((fold(name), node) for node, name in enumerate(names))
        self.names = names


def read_road_matrix(path: FilePath, draft: Draft) -> Weights:
    """Read a square table with names above and beside it, or a list of from, to and distance.

    The order is free, other places are ignored, and one direction of a pair is enough.
    """
    if len(draft.ids) ** 2 > MAX_CELLS:
        raise InputError(
            f"{printable(path)}: {len(draft.ids):,} places need more than {MAX_CELLS:,} distances."
        )
    namings = (_Naming(draft.names), _Naming([str(node) for node in draft.ids]))
    lookups = [naming for naming in namings if len(naming) == len(draft.ids)]
    best: tuple[int, Grid, Row, _Naming] | None = None
    for grid in read_grids(path):
        if (legs := _as_list(grid)) is not None:
            return _fill(grid, _listed_cells(legs, lookups), draft)
        for row in grid.rows[:HEADER_ROWS]:
            for lookup in lookups:
                matched = len(lookup.keys() & set(map(fold, row.cells)))
                if best is None or matched > best[0]:
                    best = matched, grid, row, lookup
        if best and best[0] == len(draft.ids):
            break
    assert best is not None
    _, grid, header, lookup = best
    return _fill(grid, _square_cells(grid, header, lookup), draft)


def _as_list(grid: Grid) -> Table | None:
    try:
        return find_table([grid], LEG_FIELDS, required=LEG_FIELDS)
    except InputError:
        return None


def _listed_cells(table: Table, lookups: Sequence[_Naming]) -> Iterator[_Cell]:
    ends = [(fold(table.text(row, "from")), fold(table.text(row, "to"))) for row in table.rows]
    lookup = max(lookups, key=lambda lookup: sum(a in lookup and b in lookup for a, b in ends))
    for row, (start, end) in zip(table.rows, ends, strict=True):
        table.check_width(row)
        if start in lookup and end in lookup:
            yield lookup[start], lookup[end], row, table.columns["distance"]


def _square_cells(grid: Grid, header: Row, lookup: _Naming) -> Iterator[_Cell]:
    rows = [row for row in grid.rows if row.number > header.number]
    heads = list(header.cells)
    if rows and fold(heads[0]) in lookup and all(len(row.cells) == len(heads) + 1 for row in rows):
        heads.insert(0, "")  # The header leaves out the corner, as R writes it.
    first = next((k for k, cell in enumerate(heads) if k and fold(cell) in lookup), 1)
    side = max(range(first), key=lambda k: len(lookup.keys() & {fold(row.cell(k)) for row in rows}))
    table = Table(grid, header._replace(cells=heads), {})
    above = [(grid.where(header, k), cell if k > side else "") for k, cell in enumerate(heads)]
    columns = _positions(above, lookup, f"{grid.where(header)}: no column")
    beside = [(grid.where(row, side), row.cell(side)) for row in rows]
    for start, at in _positions(beside, lookup, f"{grid.source}: no row").items():
        table.check_width(rows[at])
        for end, column in columns.items():
            yield start, end, rows[at], column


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


def _fill(grid: Grid, cells: Iterator[_Cell], draft: Draft) -> Weights:
    n, names = len(draft.ids), draft.names
    weights = [[_ABSENT] * n for _ in range(n)]
    typed, written = Millionths(), Millionths(_decimal_mark(grid))
    for start, end, row, column in cells:
        text = row.cell(column)
        if text and start != end:
            value = (typed if column in row.typed else written)[text]
            if value == UNREADABLE:
                parse_amount(text, f"{grid.where(row, column)}: the distance", written.mark)
            if weights[start][end] not in (_ABSENT, value):
                raise InputError(
                    f"{grid.where(row, column)}: this is a second, different distance from "
                    f"{quoted(names[start])} to {quoted(names[end])}; keep one."
                )
            weights[start][end] = value
    for i, distances in enumerate(weights):
        distances[i] = 0
        for j in (j for j, value in enumerate(distances) if value == _ABSENT):
            if weights[j][i] == _ABSENT:
                raise InputError(
                    f"{grid.source}: there is no distance between {quoted(names[i])} and {quoted(names[j])}."
                )
            distances[j] = weights[j][i]
    (typed if typed.rounded else written).warn_if_rounded(grid.source)
    return weights


def _decimal_mark(grid: Grid) -> Mark | None:
    """The mark that the cells prove, else a point, unless semicolons cast doubt on that."""
    texts = {text for row in grid.rows[:200] for k, text in enumerate(row.cells) if k not in row.typed}
    shown = {mark for mark in map(mark_shown, texts) if mark}
    if shown:
        return shown.pop() if len(shown) == 1 else None
    return None if grid.delimiter == ";" else "."
