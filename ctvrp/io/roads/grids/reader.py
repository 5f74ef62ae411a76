"""Roads from a CSV file or a workbook: find the tables that fit the places, and read the wanted ones."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.time_cells import time_unit_in
from ctvrp.io.roads.doubts import say_order, warn_of_other_depot
from ctvrp.io.roads.gaps import settle_gaps
from ctvrp.io.roads.grids.layout import Figures, Layout, read_figures
from ctvrp.io.roads.grids.leg_columns import warn_of_columns
from ctvrp.io.roads.grids.legs import find_legs, find_plain_legs
from ctvrp.io.roads.grids.square import find_square
from ctvrp.io.roads.grids.unnamed import find_one_sided, find_unnamed
from ctvrp.io.roads.measures import Kind, Measured, length_unit_in
from ctvrp.io.roads.sites import Mismatch, Sites, namings
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.unused import columns_note
from ctvrp.io.text.messages import quoted, warn


def read_tables(
    grids: Iterable[Grid], draft: Draft, options: Options, wanted: Sequence[Kind]
) -> dict[Kind, Measured]:
    """The first of the `wanted` is needed. Durations stand in for distances where there are none."""
    layouts = sorted(_layouts(grids, draft, options, wanted), key=lambda layout: not layout.labels)
    tables = [(layout, figures) for layout in layouts for figures in layout.figures]
    chosen: dict[Kind, tuple[Layout, Figures]] = {}
    for kind in (*wanted, Kind.DURATION):
        fitting = [table for table in tables if table[1].kind is kind]
        fitting += [table for table in tables if table[1].kind is None and kind is wanted[0]]
        if fitting and kind not in chosen and (kind in wanted or not chosen):
            chosen[kind] = fitting[0]
            for other, _ in fitting[1:]:
                used = fitting[0][0].grid.source
                warn(f"{other.grid.source} names every place too, but the {kind}s of {used} were used.")
    if not chosen:
        layout, figures = tables[0]
        raise InputError(
            f"{layout.grid.source}: {quoted(figures.heading)} says that these are distances; give them "
            "with --distances and --speed, or head them as durations."
        )
    measured = {kind: _read(*table, kind, draft, options) for kind, table in chosen.items()}
    for layout in layouts:
        if layout.legs and any(layout is used for used, _ in chosen.values()):
            draft.notes.append(columns_note(layout.legs, f" in {layout.grid.source}"))
            warn_of_columns(layout.legs)
    return measured


def _layouts(grids: Iterable[Grid], draft: Draft, options: Options, wanted: Sequence[Kind]) -> list[Layout]:
    """One for each sheet that fits the places. If none does, the nearest miss is raised."""
    ways, layouts = namings(draft), []
    failure = Mismatch("", share=-1)
    for grid in grids:
        for find in _readings(grid, ways, options, wanted):
            try:
                layouts.append(find())
                break
            except Mismatch as mismatch:
                if mismatch.share > failure.share and (grid.delimiter != " " or failure.share <= 0):
                    failure = mismatch
        if layouts and grid.delimiter:
            break
    if not layouts:
        raise InputError(str(failure))
    return layouts


def _readings(
    grid: Grid, ways: Sequence[Sites], options: Options, wanted: Sequence[Kind]
) -> Iterator[Callable[[], Layout]]:
    """From the reading that assumes least to that which assumes most."""
    yield from (partial(find_legs, grid, sites, options.ignore, wanted) for sites in ways)
    for find in (find_square, find_one_sided, find_unnamed):
        yield from (partial(find, grid, sites) for sites in ways)
    yield from (partial(find_plain_legs, grid, sites, options.ignore, wanted) for sites in ways)


def _read(layout: Layout, figures: Figures, kind: Kind, draft: Draft, options: Options) -> Measured:
    source, sites = layout.grid.source, layout.sites
    weights = read_figures(layout, figures, kind)
    settle_gaps(weights, sites.names, source, kind, symmetrize=options.symmetrize is not None)
    if not layout.labels:
        say_order(weights, sites, draft, source)
    elif layout.one_sided:
        draft.notes.append(f"{source} has names on one side, and the other was taken in the same order.")
    warn_of_other_depot(layout.labels, sites, draft, source)
    stated = (
        length_unit_in(figures.heading) if kind is Kind.DISTANCE else time_unit_in(figures.heading, source)
    )
    return Measured(weights, sites, stated, source)
