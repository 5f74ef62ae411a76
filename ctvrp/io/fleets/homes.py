"""Where each vehicle starts and ends, by a depot's name or by a position."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.fleets.depots import AXES, depots_in
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.keys import name_key
from ctvrp.io.tables.table import Table
from ctvrp.io.text.messages import doubt, listed, quoted, suggestion


class Home(NamedTuple):
    """The names of a vehicle's depots. Each is empty where its row gives none."""

    start: str
    end: str


def read_homes(vehicles: Table, options: Options) -> tuple[list[Home], Draft | None]:
    """Those of each row, and the depots among them. A position without a name is called such as "Depot 2"."""
    axes = [axis for axis in AXES if f"start {axis}" in vehicles]
    places: dict[str, Row] = {}

    def place_of(row: Row, side: str, default: str = "") -> str:
        position = [vehicles.text(row, f"{side} {axis}") for axis in axes]
        name = vehicles.text(row, side) or (_name_for(position, places) if any(position) else default)
        if not name:
            return ""
        columns = (vehicles.columns.get(f"{side} {axis}") for axis in axes)
        typed = {k: 0 for k, column in enumerate(columns, start=1) if column in row.typed}
        known = places.setdefault(name_key(name), Row(row.number, [name, *position], typed))
        if any(position) and known.cells[1:] != position:
            raise InputError(
                f"{vehicles.where(row)}: the depot {quoted(name)} has another position in row "
                f"{known.number}; make them agree."
            )
        return name

    if not any(field.startswith(("start", "end")) for field in vehicles.columns):
        return [Home(options.depot or "", "")] * len(vehicles.rows), None
    starts = [place_of(row, "start", options.depot or "") for row in vehicles.rows]
    if not any(starts) or any(f"end {axis}" in vehicles for axis in AXES if axis not in axes):
        raise InputError(
            f"{vehicles.where(vehicles.header)}: the vehicles' ends are given, but not their starts in the "
            "same way; add a column for those."
        )
    if options.depot and options.depot not in starts:
        doubt(
            f"{vehicles.grid.source}: --depot had no effect, as each vehicle has its own; to start them all "
            "there, set that column aside with --ignore."
        )
    homes = [Home(start, place_of(row, "end")) for start, row in zip(starts, vehicles.rows, strict=True)]
    grid = replace(vehicles.grid, rows=[Row(0, ["name", *axes]), *places.values()])
    table = Table(grid, grid.rows[0], {field: k for k, field in enumerate(["name", *axes])})
    return homes, depots_in(table, options)


def _name_for(position: list[str], places: dict[str, Row]) -> str:
    known = (place.cells[0] for place in places.values() if place.cells[1:] == position)
    return next(known, f"Depot {len(places) + 1}")


def depot_called(name: str, depots: Draft, rows: Sequence[int], where: str, own: Draft | None = None) -> int:
    """Which of these `rows` of `depots` has this id or name.

    `own` are the depots as the vehicles give them. Where both have positions, those decide.
    """
    if own is not None and own.points and depots.points:
        point = own.points[list(map(name_key, own.names)).index(name_key(name))]
        there = [k for k in rows if depots.points[k] == point]
        if len(there) != 1:
            raise InputError(
                f"{where}: the vehicle's position is that of no single depot of {depots.source}; make them "
                "agree, or set the vehicles' coordinates aside with --ignore."
            )
        return there[0]
    for names in (list(map(str, depots.ids)), depots.names):
        found = [k for k in rows if name_key(names[k]) == name_key(name)]
        if len(found) == 1:
            return found[0]
    known = [depots.names[k] for k in rows]
    raise InputError(
        f"{where}: {depots.source} has no single depot called {quoted(name)}{suggestion(name, known)}; "
        f"give {listed(map(quoted, known), 'or')}."
    )
