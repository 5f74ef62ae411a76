"""The tables of a fleet: found and read before the orders, and given to their draft afterwards."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.fleet_facts import FleetFacts, skill_in
from ctvrp.io.drafts.options import Options
from ctvrp.io.fleets.depots import Depots, read_depots
from ctvrp.io.fleets.homes import Home, depot_called, read_homes
from ctvrp.io.fleets.sources import grids_of, sheets_named, split_columns
from ctvrp.io.fleets.unused import account_for_vehicles, refuse_unsupported
from ctvrp.io.fleets.vehicle_headers import capacity_fields, find_vehicles
from ctvrp.io.fleets.vehicle_rows import Vehicle, columns_of_marks, read_vehicles, tags_of
from ctvrp.io.fleets.vehicle_types import Placed, give_types
from ctvrp.io.places.pairs import split_pair
from ctvrp.io.places.reader import parse_node_table
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.keys import header_key, name_key
from ctvrp.io.tables.table import HEADER_ROWS, Table
from ctvrp.io.text.messages import listed, quoted, warn
from ctvrp.problem import Fleet
from ctvrp.quantities.vehicles import VehicleType


class FleetTables:
    """Those of one problem. `given` has the tables that the keywords `vehicles` and `depot` hold."""

    def __init__(self, given: Mapping[str, Any], options: Options) -> None:
        self._given = given
        self._columns: dict[str, Any] = split_columns(options.columns)
        has_own = self._columns["vehicles"] or self._columns["depots"]
        self.options = replace(options, columns=self._columns["orders"] or None) if has_own else options
        """Without the headers that are named for the fleet's tables."""
        self._table: Table | None = None
        self._vehicles: list[Vehicle] = []
        self._homes: list[Home] = []
        self._named_depots: Draft | None = None
        self._depots: Depots | None = None
        self._in_orders = False

    def read_orders(self, grids: Iterable[Grid], source: str) -> Draft:
        """A table of places, with the vehicles and the depots, which may be sheets beside it."""
        remaining = iter(grids)
        first = next(remaining)
        # The grids of a text file are its delimiters, and are made only when they are needed.
        sheets = [first, *remaining] if first.sheet else []
        self._in_orders = True
        self._read_vehicles(sheets)
        self._read_depots(sheets)
        taken = [self._table.grid.source] if self._table else []
        taken += [self._depots.draft.source] if self._depots else []
        others = [grid for grid in sheets if grid.source not in taken] or chain([first], remaining)
        draft = parse_node_table(others, source, self.options, self._facts())
        self._give(draft)
        return draft

    def complete(self, draft: Draft) -> None:
        """Give the vehicles to an instance that is no table of places."""
        if self._in_orders:
            return
        if "depot" in self._given:
            raise InputError(f"{draft.source} has its own depots; a table of depots goes with one of orders.")
        self._read_vehicles([])
        if self._table and (draft.vehicle_types or draft.limits):
            raise InputError(
                f"{draft.source} has its own rules for the vehicles, which a table cannot replace; give "
                "--vehicles a number, or leave it out."
            )
        self._give(draft)

    def _beside_orders(self, sheets: Sequence[Grid], what: str) -> list[Grid]:
        """The first sheet named for `what`, if any. One with demands holds the places, whatever its name."""
        kept = list(self.options.ignore.without_sheets(sheets))
        named = sheets_named(kept, what) if len(kept) > 1 else []
        return [
            grid
            for grid in named
            if not any(header_key(cell) == "demand" for row in grid.rows[:HEADER_ROWS] for cell in row.cells)
        ][:1]

    def _read_vehicles(self, sheets: Sequence[Grid]) -> None:
        """A number of vehicles and a capacity together override a sheet."""
        options = self.options
        counted_by_flag = options.vehicles is not None or options.fleet is Fleet.FREE
        if "vehicles" in self._given:
            grids = grids_of(self._given["vehicles"], "vehicles")
        elif options.capacity is None or not counted_by_flag:
            grids = self._beside_orders(sheets, "vehicles")
        else:
            grids = []
        self._table = find_vehicles(grids, self._columns["vehicles"], options.ignore) if grids else None
        if self._table is None:
            if "vehicles" in self._given:
                raise InputError(
                    f"{grids[0].source}: there is no table of vehicles; give it a row for each "
                    'vehicle or type, under headers such as "name", "count" and "capacity".'
                )
            if self._columns["vehicles"]:
                warn("--columns names a header of the vehicles, but there is no table of them.")
            return
        refuse_unsupported(self._table)
        self._vehicles = read_vehicles(self._table)
        self._homes, self._named_depots = read_homes(self._table, options)

    def _read_depots(self, sheets: Sequence[Grid]) -> None:
        """A position for the depot overrides a sheet."""
        if "depot" in self._given:
            grids = grids_of(self._given["depot"], "depots")
        else:
            grids = [] if split_pair(self.options.depot or "") else self._beside_orders(sheets, "depots")
        if grids:
            counts_wanted = self._table is None and self.options.vehicles is None
            self._depots = read_depots(grids, self._columns["depots"], self.options, counts_wanted)
        if self._depots is None and "depot" in self._given:
            raise InputError(
                f'{grids[0].source}: there is no table of depots; give it a row for each, under "name", and '
                "any coordinates under the same headers as the orders'."
            )
        if self._depots is None and self._columns["depots"]:
            warn("--columns names a header of the depots, but there is no table of them.")

    def _facts(self) -> FleetFacts:
        depots = self._depots.draft if self._depots else self._named_depots
        table = self._table
        if table is None:
            return FleetFacts(depots=depots)
        marked = (skill_in(column.header) for column in columns_of_marks(table))
        return FleetFacts(
            has_vehicles=True,
            capacities=tuple(table.text(table.header, field) for field in capacity_fields(table)),
            skills=frozenset(marked).union(*(vehicle.skills for vehicle in self._vehicles)),
            vehicles=frozenset().union(*(tags_of(vehicle, table) for vehicle in self._vehicles)),
            depots=depots,
            depots_only_named=self._depots is None,
        )

    def _give(self, draft: Draft) -> None:
        table = self._table
        if table is None:
            if self._depots:
                self._give_plain_vehicles(draft, self._depots)
            return
        fleet = []
        for vehicle, home in zip(self._vehicles, self._homes, strict=True):
            where = table.where(vehicle.row)
            for start in self._starts(home.start, draft, where, is_counted=vehicle.count is not None):
                end = self._depot(home.end, draft, where) if home.end else start
                fleet.append(Placed(vehicle, start, end))
        give_types(draft, table, fleet)
        account_for_vehicles(table, draft, self.options)

    def _give_plain_vehicles(self, draft: Draft, depots: Depots) -> None:
        """Without a table of vehicles, all are alike but for their depot."""
        homes: list[tuple[int, int | None]]
        if depots.counts:
            homes = [(k, count) for k, count in zip(draft.depots, depots.counts, strict=False) if count]
            draft.usual_fleet = Fleet.AT_MOST
        else:
            starts = self._starts(self.options.depot or "", draft, depots.draft.source, is_counted=True)
            homes = [(k, None) for k in starts]
        if len(draft.depots) > 1 or depots.counts:
            draft.vehicle_types = [
                VehicleType(count, name=f"from {draft.names[k]}", start=k) for k, count in homes
            ]

    def _starts(self, name: str, draft: Draft, where: str, is_counted: bool) -> list[int]:
        """The depot that a row names. Without a name, only an unlimited type may start from all of them."""
        listed_apart = self._depots or self._named_depots
        if name and listed_apart:
            return [self._depot(name, draft, where)]
        if len(draft.depots) > 1 and is_counted and self.options.fleet is not Fleet.FREE:
            names = listed((quoted(draft.names[k]) for k in draft.depots), "or")
            raise InputError(
                f"{where}: nothing says from which depot a vehicle starts, {names}; give the table of "
                'vehicles a column "depot", or choose one for all with --depot NAME.'
            )
        return draft.depots

    def _depot(self, name: str, draft: Draft, where: str) -> int:
        """The draft's index of a depot that a vehicle names."""
        if not self._in_orders:
            return depot_called(name, draft, draft.depots, where, self._named_depots)
        if self._depots is None:
            assert self._named_depots is not None
            return draft.depots[list(map(name_key, self._named_depots.names)).index(name_key(name))]
        table = self._depots.draft
        return draft.depots[depot_called(name, table, range(len(table.ids)), where, self._named_depots)]
