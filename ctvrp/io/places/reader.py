"""An instance from a table with a row a place."""

from collections.abc import Iterable, Set

from ctvrp.errors import InputError
from ctvrp.io.drafts.depot import clear_depot, find_in_table
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.fleet_facts import FleetFacts
from ctvrp.io.drafts.options import Options
from ctvrp.io.places.depot_rows import place_depots, take_over_depots
from ctvrp.io.places.details import read_details
from ctvrp.io.places.doubts import refuse_totals, warn_of_cells
from ctvrp.io.places.header import find_places, join_row_of_units
from ctvrp.io.places.load_kinds import adopt_loads, read_loads, refuse_empty_loads, says_what_is_carried
from ctvrp.io.places.loads import adopt_demand, check_loads, count_stops
from ctvrp.io.places.names import (
    add_depot_row,
    adopt_first_column,
    adopt_id_of_namesakes,
    forget_false_names,
    forget_road_column,
    list_other_names,
    read_names,
)
from ctvrp.io.places.needs import adopt_needs, read_needs
from ctvrp.io.places.other_positions import refuse_trips
from ctvrp.io.places.positions import Axes, add_depot_at, add_depot_from_columns, find_axes, read_points
from ctvrp.io.places.rules import adopt_rules, read_rules
from ctvrp.io.places.time_columns import adopt_times
from ctvrp.io.places.times import read_times
from ctvrp.io.places.unused import account_for_places
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.headers import PLACE_FIELDS
from ctvrp.io.tables.table import Table, parse_columns
from ctvrp.io.text.account import used
from ctvrp.io.text.limits import check_nodes
from ctvrp.io.text.messages import quoted
from ctvrp.quantities.distances.metrics import FINE_DECIMALS

_NO_FLEET = FleetFacts()


def parse_node_table(
    grids: Iterable[Grid], source: str, options: Options, fleet: FleetFacts = _NO_FLEET
) -> Draft:
    """Read the places, or name the row and column of what is missing, repeated or ambiguous."""
    chosen = parse_columns(options.columns, PLACE_FIELDS)
    table = find_places(grids, chosen, options.ignore, says_what_is_carried(fleet.capacities))
    join_row_of_units(table)
    check_nodes(len(table.rows), source)
    by_road = options.distances is not None
    if not table.rows:
        raise _too_few(table)
    draft = Draft(source, [], [], decimals=FINE_DECIMALS, decimals_are_ours=True)
    axes = _adopt_columns(table, draft, chosen.keys(), options, fleet)
    placed = None if fleet.depots else _add_depot(table, draft, axes, options)
    if len(table.rows) < 2 and not fleet.depots:
        raise _too_few(table)
    refuse_totals(table, [table.number(row, "demand") for row in table.rows], axes.fields)
    read_names(table, draft, axes.fields)
    depot_points = {}
    if fleet.depots:
        depot_points = place_depots(table, draft, fleet.depots, fleet.depots_only_named, axes, options)
    read_loads(table, draft)
    if not fleet.depots:
        _settle_depot(table, draft, options, placed)
    refuse_empty_loads(table, draft)
    if "id" not in table and "name" not in table:
        used("id", "the rows, numbered from 1", guessed=True)
    if axes.fields:
        read_points(table, draft, axes, options, depot_points)
    read_rules(table, draft)
    read_times(table, draft)
    read_needs(table, draft, fleet)
    read_details(table, draft)
    if fleet.depots:
        take_over_depots(table, draft, fleet.depots)
    carries_nothing = fleet.has_vehicles and not fleet.capacities and options.capacity is None
    if "demand" not in table and not carries_nothing:
        count_stops(table, draft)
    if by_road or options.durations is not None:
        list_other_names(table, draft, options.match, fleet.depots)
    account_for_places(table, draft, by_road)
    warn_of_cells(table)
    return draft


def _too_few(table: Table) -> InputError:
    return InputError(
        f"{table.where(table.header)}: a depot and at least one customer must follow the header."
    )


def _adopt_columns(table: Table, draft: Draft, chosen: Set[str], options: Options, fleet: FleetFacts) -> Axes:
    """Give the table the fields that are found by their headers and their cells together."""
    try:
        axes = find_axes(table, chosen, options)
    except InputError:
        refuse_trips(table)
        raise
    if "needs" in chosen and not fleet.has_vehicles:
        raise InputError(
            "--columns names the needs, but no table of vehicles has the skills; give --vehicles FILE."
        )
    forget_false_names(table, chosen)
    adopt_rules(table)
    adopt_times(table)
    adopt_needs(table, fleet)
    if "pickup" in table and not any(table.text(row, "pickup") for row in table.rows):
        del table.columns["pickup"]
    if says_what_is_carried(fleet.capacities):
        draft.capacity_columns = adopt_loads(table, fleet.capacities, chosen)
    else:
        adopt_demand(table)
        draft.capacity_columns = [0] if fleet.capacities else []
    check_loads(table, chosen)
    adopt_first_column(table)
    adopt_id_of_namesakes(table, axes.fields)
    forget_road_column(table)
    return axes


def _add_depot(table: Table, draft: Draft, axes: Axes, options: Options) -> str | None:
    """Give the first row to a depot that has none. If it is known by its position, say from where."""
    placed = None
    if add_depot_at(table, axes, options.depot or ""):
        placed = "whose position --depot gives"
    elif add_depot_from_columns(table, axes, options.depot):
        placed = "whose position the orders give"
    by_road = options.distances is not None
    draft.depot_apart = bool(placed) or (by_road and add_depot_row(table, options.depot or ""))
    return placed


def _settle_depot(table: Table, draft: Draft, options: Options, placed: str | None) -> None:
    draft.depot, reason = (0, placed) if placed else find_in_table(table, draft, options.depot)
    clear_depot(draft)
    where = "none of the rows" if draft.depot_apart else f"row {table.rows[draft.depot].number}"
    used("depot", f"{quoted(draft.names[draft.depot])} ({where}), {reason}", guessed=draft.depot_guessed)
