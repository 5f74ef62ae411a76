"""A list with a row a leg: which of its columns hold the two ends."""

import itertools
import re
from collections.abc import Collection, Iterator

from ctvrp.io.roads.grids.layout import Figures, Layout, Run
from ctvrp.io.roads.grids.leg_columns import choose_columns, heads_figures
from ctvrp.io.roads.grids.unnamed import follows_order
from ctvrp.io.roads.measures import Kind
from ctvrp.io.roads.sites import Mismatch, Sites
from ctvrp.io.tables.grid import Grid, Row, texts_in
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.tables.keys import header_key, header_words
from ctvrp.io.tables.table import HEADER_ROWS, Table

_ENDS = {
    "from": r"from|origins?|orig|sources?|src|start|input|von|de|desde|origen|origine|van|dari|asal|^i$",
    "to": r"to|destinations?|dest|dst|targets?|end|nach|ziel|vers|hasta|destino|naar|ke|tujuan|^j$",
}
_JOINED = r"(?:id|no|name|code|node|place|point|location|site|stop|city|town|village|address|index)?"
_UNITS = ("unit", "units", "distanceunit")
_WIDEST = 100
_MOST_TRIED = 4
_RUN = 4096


def find_legs(
    grid: Grid, sites: Sites, ignore: Ignored, wanted: Collection[Kind], in_order: bool = False
) -> Layout:
    """Of several columns for an end, such as an id and a name, the one that names the places is taken.

    `in_order` takes the ends for the places' positions, counted from 0 or from 1.
    """
    failure = Mismatch("", share=-1)
    for header in grid.rows[:HEADER_ROWS]:
        aside = ignore.columns(header) if len(header.cells) <= _WIDEST else ()
        starts, ends = ([k for k in _heading(header, end) if k not in aside] for end in _ENDS)
        tables = [
            Table(grid, header, {"from": start, "to": end})
            for start, end in itertools.product(starts[:_MOST_TRIED], ends[:_MOST_TRIED])
            if start != end
        ]
        if tables:
            best = max(tables, key=lambda legs: _fit(legs, sites)) if len(tables) > 1 else tables[0]
            return _layout(best, sites, ignore, wanted, in_order)
        if starts != ends and any(header.cells[1:]) and any(map(heads_figures, header.cells[:_WIDEST])):
            failure = Mismatch(_lacking(grid, header, "to" if starts else "from"), share=0.02)
    raise failure


def find_plain_legs(grid: Grid, sites: Sites, ignore: Ignored, wanted: Collection[Kind]) -> Layout:
    """Under other headers, or none, a list is known by two columns side by side that name the places."""
    for start in (0, 1):
        for at, row in enumerate(grid.rows[:HEADER_ROWS]):
            if row.cell(start + 2)[:1].isdigit() and row.cell(start) and row.cell(start + 1):
                header = grid.rows[at - 1]
                if not at or not (header.cell(start) and header.cell(start + 1)):
                    header = Row(row.number - 1, [""] * len(row.cells))
                legs = Table(grid, header, {"from": start, "to": start + 1})
                if len(legs.rows) > len(sites) and min(_fit(legs, sites)) > 0.5:
                    return _layout(legs, sites, ignore, wanted)
                break
    raise Mismatch("", share=-1)


def _heading(header: Row, end: str) -> list[int]:
    def heads(cell: str) -> bool:
        joined = re.fullmatch(f"{_JOINED}(?:{_ENDS[end]}){_JOINED}", header_key(cell))
        words = header_words(cell)
        return bool(joined) or any(re.fullmatch(_ENDS[end], word) for word in (*words[:1], *words[-1:]))

    return [k for k, cell in enumerate(header.cells[:_WIDEST]) if any(map(str.isalpha, cell)) and heads(cell)]


def _fit(legs: Table, sites: Sites) -> tuple[float, float]:
    """The share of the places that both columns name together, and that which the poorer one names."""
    starts, ends = (set(legs.texts(end)) for end in _ENDS)
    return sites.share(starts | ends), min(sites.share(starts), sites.share(ends))


def _layout(
    legs: Table, sites: Sites, ignore: Ignored, wanted: Collection[Kind], in_order: bool = False
) -> Layout:
    grid = legs.grid
    origins, targets = map(legs.texts, _ENDS)
    labels = sorted({*origins, *targets})
    share = sites.share(labels)
    if in_order:
        found = _counted(labels, sites)
        labels = []
    elif name := sites.lacking(labels):
        raise Mismatch(f"{grid.source}: no row names {name}.", max(share, 0.03))
    else:
        found = {x: site for x, site in zip(labels, sites.find(labels), strict=True) if site is not None}
    legs.ignored = ignore.apply(legs.header)
    columns = choose_columns(legs, wanted)
    if not columns:
        raise Mismatch(_lacking(grid, legs.header, next(iter(wanted))), share)
    legs.columns.update((str(kind), column) for kind, column in columns.items())

    legs.check_widths()
    todays = [start in found and end in found for start, end in zip(origins, targets, strict=True)]
    starts, ends = ([found[x] for x in itertools.compress(texts, todays)] for texts in (origins, targets))
    rows = list(itertools.compress(legs.rows, todays))

    def figures(kind: Kind, column: int) -> Figures:
        def runs() -> Iterator[Run]:
            for part in (slice(at, at + _RUN) for at in range(0, len(rows), _RUN)):
                yield Run(starts[part], ends[part], rows[part], [column] * len(rows[part]))

        return Figures(kind, _heading_of(legs, kind), legs.rows, [column], runs)

    return Layout(grid, sites, labels, list(itertools.starmap(figures, columns.items())), legs)


def _counted(labels: list[str], sites: Sites) -> dict[str, int]:
    ordered = sorted(labels, key=lambda label: (len(label), label))
    if len(labels) != len(sites) or not follows_order(ordered, sites):
        raise Mismatch("", share=-1)
    return {label: site for site, label in enumerate(ordered)}


def _heading_of(legs: Table, kind: Kind) -> str:
    """A column "unit" may give all the distances one."""
    units = [k for k, header in enumerate(legs.header.cells) if header_key(header) in _UNITS]
    stated = {text for k in units if k not in legs.ignored for text in texts_in(legs.rows, k)} - {""}
    header = legs.text(legs.header, kind)
    return f"{header} ({stated.pop()})" if kind is Kind.DISTANCE and len(stated) == 1 else header


def _lacking(grid: Grid, header: Row, column: str) -> str:
    return (
        f'{grid.where(header)}: there is no "{column}" column; '
        'head a list of legs "from", "to" and "distance" or "duration".'
    )
