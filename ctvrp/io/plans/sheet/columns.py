"""The columns of a plan's table that no header gives a field: which are of use, and which are harmless."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from ctvrp.errors import InputError
from ctvrp.io.plans.names import Names, loosely
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.harmless import why_it_matters
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, column_of, unused_columns
from ctvrp.io.text.account import harmless, left, used
from ctvrp.io.text.decoding import fold
from ctvrp.problem import Problem
from ctvrp.report.particulars import particulars_of
from ctvrp.report.wording import type_names

_FROM_THE_INSTANCE = (
    r"delivered|picked up|pickups?|load|demand|weight|kg|volume|quantity|qty|capacity|leg|distance|dist|km"
    r"|miles|length|cost|prize|duration|service|wait|waiting|travel|driving|opens|closes|window|ready|due"
    r"|earliest|latest|x|y|lat|latitude|lon|lng|long|longitude"
)
"""Headers of what is in the instance, or is worked out afresh from it."""
_MOMENT = r"arrival|arrives?|eta|departure|departs?|leaves?|start|time"
_TRIP = r"trips?|run|round|wave|journey|tour|route"
_CLOCK = re.compile(r"(\d{1,4}):(\d\d)(?::\d\d)?")


def adopt_places(table: Table, names: Names) -> None:
    """Give the table the column whose cells are the places' ids or names, whatever its header."""
    if "name" in table:
        rows = [row for row in table.rows if names.matches(table.text(row, "name"))]
        field = "id"
    else:
        rows = table.rows
        field = "name"
    if "id" in table or not rows:
        return
    for column in unused_columns(table):
        if all(_identifies(table, row, column, names) for row in rows):
            table.columns[field] = column.index
            table.guessed.add(field)
            return


def adopt_fleet(table: Table, problem: Problem, names: Names) -> None:
    """Give the table the columns whose cells are the names of vehicle types or of depots."""
    types = {fold(name) for name in type_names(problem)}
    for column in unused_columns(table):
        if "vehicle type" not in table and column.values <= types:
            table.columns["vehicle type"] = column.index
        elif (
            "vehicle type" not in table and column.says(_TRIP) and column_of(table, "vehicle").values <= types
        ):
            table.columns["vehicle type"] = table.columns["vehicle"]  # and this one tells the routes apart
            table.columns["vehicle"] = column.index
        elif "depot" not in table and problem.depots > 1 and _names_depots(column, names):
            table.columns["depot"] = column.index


def _names_depots(column: Column, names: Names) -> bool:
    cells = column.values
    return all(names.matches(cell) and not names.is_customer(cell) and not cell.isdecimal() for cell in cells)


def _identifies(table: Table, row: Row, column: Column, names: Names) -> bool:
    """Beside a name the cell must be the id of a place of that name. Alone, it must be no bare number."""
    cell = row.cell(column.index)
    found = names.matches(cell, by_id=True)
    if "name" not in table:
        return bool(found) and not cell.isdecimal()
    named = names.matches(table.text(row, "name"))
    return (len(found) == 1 and found[0] in named) or (not cell and len(named) == 1)


def account_for_plan_columns(table: Table, problem: Problem, routes: Sequence[Sequence[Row]]) -> None:
    """Say what became of every column. `routes` have the rows of their stops, in the order of driving."""
    source = table.grid.source
    for field, k in table.columns.items():
        title = Column(k, table.header.cell(k), (), 0).title
        used(f"plan: {field}", f"{source}, {title}", guessed=field in table.guessed)
    for column in unused_columns(table):
        by_route = [
            [fold(row.cell(column.index)) for row in rows if row.cell(column.index)] for rows in routes
        ]
        if column.says(_TRIP) and _has_trips(by_route):
            raise InputError(
                f"{source}: {column.title} parts a vehicle's stops, and several trips a vehicle are not "
                "supported; give each trip its own vehicle, or remove the column."
            )
        part = f"{source}, {column.title}"
        if not _repeats_details(column, problem) and (why := _why_it_matters(column, by_route)):
            left(part, f"{source}: {column.title} was ignored, {why}.")
        else:
            harmless(part)


def _repeats_details(column: Column, problem: Problem) -> bool:
    """Whether it holds only the instance's own addresses, notes or the like, which were judged there."""
    own = {loosely(details.get(column.words, "")) for details in particulars_of(problem).details.values()}
    return set(map(loosely, column.cells)) <= own


def _has_trips(by_route: list[list[str]]) -> bool:
    """A column such as "route km" has other cells than a few labels."""
    labels = all(re.fullmatch(r"\D*\d{0,2}", cell) for cells in by_route for cell in cells)
    return labels and any(len(set(cells)) > 1 for cells in by_route)


def _why_it_matters(column: Column, by_route: list[list[str]]) -> str | None:
    """How the warning goes on, or None for a harmless column."""
    reorder = 'but may give the order of the stops; head it "stop" if it does, and else remove it'
    if column.says(_FROM_THE_INSTANCE):
        return None
    figures = [list(map(_figure, cells)) for cells in by_route]
    if all(figure is not None for own in figures for figure in own):
        known = [[figure for figure in own if figure is not None] for own in figures]
        rising = all(before <= after for own in known for before, after in pairwise(own))
        counts = all(sorted(own) == [min(own) + k for k in range(len(own))] for own in known if own)
        if counts or column.says(_MOMENT):
            return None if rising else reorder
    if _is_about_vehicles(by_route) and not column.says("status|cancell?ed|skip|active"):
        return None
    why = why_it_matters(column)
    if why is None:
        return None
    return f"{why.replace('the plan may break it', 'it is not checked')}; remove it if it means nothing"


def _is_about_vehicles(by_route: list[list[str]]) -> bool:
    """Whether each route has one value throughout, such as its driver."""
    return all(len(set(cells)) == 1 for cells in by_route) and any(len(cells) > 1 for cells in by_route)


def _figure(cell: str) -> Decimal | None:
    """A number, or a time of day in minutes."""
    if clock := _CLOCK.fullmatch(cell):
        return Decimal(60 * int(clock[1]) + int(clock[2]))
    return Decimal(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{1,15}([.,][0-9]{1,15})?", cell) else None
