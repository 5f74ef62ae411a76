"""The vehicles of a VRPLIB file: a number and a capacity, or PyVRP's sections with a line for each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple
from urllib.parse import unquote

from ctvrp.errors import InputError
from ctvrp.io.drafts.capacity import may_be_two, parse_capacity, settle_capacity
from ctvrp.io.drafts.depot import find_named
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options, choose
from ctvrp.io.text.account import used
from ctvrp.io.text.limits import check_nodes
from ctvrp.io.text.messages import listed, printable, quoted
from ctvrp.io.text.notation import parse_amount, parse_whole
from ctvrp.io.tsplib.document import Document
from ctvrp.io.tsplib.nodes import decimal_mark
from ctvrp.io.tsplib.portable import restore_fleet
from ctvrp.io.tsplib.scope import (
    LIMIT_KEYS,
    OPEN_TYPES,
    TOUR_TYPES,
    TYPES_SECTION,
    VEHICLE_PARTS,
    parts_of,
)
from ctvrp.problem import Fleet
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure


class _Cell(NamedTuple):
    """What a key or a section says of one vehicle. `what` opens any message."""

    what: str
    fields: list[str]

    def sized(self, count: int) -> list[str]:
        if len(self.fields) != count:
            given = quoted(" ".join(self.fields)) if self.fields else "empty"
            raise InputError(
                f"{self.what} is {given}, but it needs {'one number' if count == 1 else f'{count} numbers'}."
            )
        return self.fields

    def amounts(self, count: int) -> list[Decimal]:
        return [parse_amount(text, self.what, decimal_mark(self.fields)) for text in self.sized(count)]

    def limit(self, k: int = 0, of: int = 1) -> Decimal:
        """The k-th of so many numbers, which may be inf."""
        text = self.sized(of)[k]
        if text.lower() == "inf":
            return Decimal("inf")
        return parse_amount(text, self.what, decimal_mark(self.fields))


def add_vehicles(draft: Draft, document: Document, options: Options) -> None:
    """Fill in the draft's fleet. Its depots are settled already."""
    draft.vehicles = document.whole("VEHICLES", least=1)
    if "FLEET" in document.keys:
        draft.fleet = choose(document.value("FLEET"), list(Fleet), f"{document.where('FLEET')}: FLEET")
    restore_fleet(draft, document)
    if draft.vehicles and not (draft.fleet or options.vehicles):
        taken = f"exactly {draft.vehicles} routes, though PyVRP takes VEHICLES as a greatest number"
        used("fleet", f"{taken}; for that, give --fleet at-most", guessed=True)
    if "DEPARTURE" in document.keys:
        what = f"{document.where('DEPARTURE')}: DEPARTURE"
        draft.departure = choose(document.value("DEPARTURE"), list(Departure), what)
    if "FEWEST_VEHICLES" in document.keys:
        what = f"{document.where('FEWEST_VEHICLES')}: FEWEST_VEHICLES"
        draft.fewest_vehicles = choose(document.value("FEWEST_VEHICLES"), ["yes", "no"], what) == "yes"
    if "CAPACITY" in document.keys and not draft.other_loads:
        _add_capacity(draft, document, options)
    kind = document.word("TYPE")
    if kind in TOUR_TYPES and not draft.needs_capacity:
        draft.vehicles = draft.vehicles or 1
        draft.fleet = draft.fleet or Fleet.EXACT
        used("fleet", f"exactly {draft.vehicles}, and nothing is carried, as the TYPE is {kind}")
    usual = VehicleType(start=_usual_depot(draft, document, options), open=bool(OPEN_TYPES.fullmatch(kind)))
    if usual.open:
        draft.usual_fleet = Fleet.AT_MOST
        draft.vehicle_types = [usual]
        used("open", f"routes end at their last customer, as the TYPE is {kind}")
    columns = _columns(draft, document)
    only_in_pyvrp = draft.other_depots or (not draft.needs_capacity and kind not in TOUR_TYPES)
    if columns or only_in_pyvrp or TYPES_SECTION in document.sections:
        _add_types(draft, document, usual, columns)
        draft.let_vehicles_idle()


def _add_capacity(draft: Draft, document: Document, options: Options) -> None:
    text = document.value("CAPACITY")
    what = f"{document.where('CAPACITY')}: CAPACITY"
    draft.capacity = parse_capacity(text, what)
    if re.match(r"[\d.]+ \d", text):
        raise InputError(f"{what} {quoted(text)} may be several numbers; give one, without spaces.")
    commas = may_be_two(text) and any("," in section.text for section in document.sections.values())
    if options.capacity is None and not commas:  # Decimal commas elsewhere settle it.
        settle_capacity(text, what, [*draft.deliveries, *(draft.pickups or ())])


def _usual_depot(draft: Draft, document: Document, options: Options) -> int:
    """That of the vehicles for which the file names none."""
    if not draft.other_depots:
        return draft.depot
    where = document.where("DEPOT_SECTION")
    depots = listed(draft.ids[depot] for depot in draft.depots)
    if "VEHICLES_DEPOT" in parts_of(document):
        if options.depot is not None:
            raise InputError(f"{where}: the file gives each vehicle its depot; leave out --depot.")
        return draft.depot
    chosen = None if options.depot is None else find_named(options.depot, draft)
    if chosen is None or chosen not in draft.depots:
        raise InputError(
            f"{where}: there are multiple depots ({depots}), but the file does not say whose the vehicles "
            "are; add a VEHICLES_DEPOT_SECTION, or give --depot with the one that has them all."
        )
    return chosen


def _columns(draft: Draft, document: Document) -> dict[str, list[_Cell]]:
    """For each part, a cell for each vehicle, or one for them all. `RouteLimit`s are read elsewhere."""
    columns = {}
    for part in ("CAPACITY", *VEHICLE_PARTS):
        section = f"{part}_SECTION"
        if section in document.sections:
            if part in document.keys:
                raise InputError(
                    f"{document.where(section)}: the file has both {part} and {section}; keep one."
                )
            columns[part] = _lines(draft, document, section)
        elif part in document.keys and part not in LIMIT_KEYS and (part != "CAPACITY" or draft.other_loads):
            columns[part] = [_Cell(f"{document.where(part)}: {part}", document.value(part).split())]
    if draft.other_loads and "CAPACITY" not in columns:
        raise InputError(
            f"{document.source}: each demand has {1 + len(draft.other_loads)} amounts, but there is no "
            "CAPACITY_SECTION with a capacity for each kind of load."
        )
    return columns


def _lines(draft: Draft, document: Document, name: str) -> list[_Cell]:
    """In the order of the vehicles' numbers. Without VEHICLES, the first such section counts them."""
    cells: dict[int, _Cell] = {}
    for line, (first, *fields) in document.sections[name].rows():
        if first != "-1" or fields:
            number = parse_whole(first, f"{document.at(line)}: the vehicle's number")
            if number in cells:
                raise InputError(f"{document.at(line)}: vehicle {number} is listed twice in {name}.")
            cells[number] = _Cell(f"{document.at(line)}: vehicle {number}'s entry in {name}", fields)
    draft.vehicles = draft.vehicles or max(1, len(cells))
    if len(cells) != draft.vehicles or max(cells) - min(cells) >= len(cells):
        raise InputError(
            f"{document.where(name)}: {name} has {len(cells)} lines, but it needs one for each of the "
            f"{draft.vehicles} vehicles, numbered without gaps."
        )
    return [cells[number] for number in sorted(cells)]


def _add_types(draft: Draft, document: Document, usual: VehicleType, columns: dict[str, list[_Cell]]) -> None:
    """As in PyVRP, vehicles that are alike are one type, in the order in which they first appear."""
    indexes = {node: k for k, node in enumerate(draft.ids)}
    lines = max(map(len, columns.values()), default=1)
    vehicles = [usual] * lines
    for part, cells in columns.items():
        fields = [_fields(part, cell, draft, indexes) for cell in cells]
        vehicles = [replace(vehicle, **fields[k % len(cells)]) for k, vehicle in enumerate(vehicles)]
    if TYPES_SECTION in document.sections:
        _add_listed_types(draft, document, vehicles)
    elif lines == 1:
        draft.vehicle_types = vehicles
    else:
        numbers: dict[VehicleType, int] = {}
        draft.vehicle_lines = [numbers.setdefault(vehicle, len(numbers)) for vehicle in vehicles]
        counts = Counter(vehicles)
        draft.vehicle_types = [replace(vehicle, count=counts[vehicle]) for vehicle in numbers]


def _fields(part: str, cell: _Cell, draft: Draft, indexes: dict[Any, int]) -> dict[str, Any]:
    """The fields of `VehicleType` that one cell gives."""
    match part:
        case "CAPACITY":
            capacities = cell.amounts(1 + len(draft.other_loads))
            return {"capacity": capacities if draft.other_loads else capacities[0]}
        case "VEHICLES_DEPOT":
            return {"start": _depot(cell, draft, indexes)}
        case "VEHICLES_END_DEPOT" if cell.sized(1)[0].lower() == "open":
            return {"open": True}
        case "VEHICLES_END_DEPOT":
            return {"open": False, "end": _depot(cell, draft, indexes)}
        case "VEHICLES_ALLOWED_CLIENTS":
            return {"allowed": sorted(set(_nodes(cell, indexes)) - set(draft.depots))}
        case "VEHICLES_FIXED_COST":
            return {"fixed_cost": cell.amounts(1)[0]}
        case "VEHICLES_UNIT_DISTANCE_COST":
            return {"cost_per_distance": cell.amounts(1)[0]}
        case "VEHICLES_MAX_DISTANCE":
            return {"max_distance": cell.limit()}
        case "VEHICLES_MAX_DURATION":
            return {"shift": cell.limit()}
        case "VEHICLES_MAX_STOPS":
            return {
                "max_stops": None if cell.limit().is_infinite() else parse_whole(cell.fields[0], cell.what)
            }
    assert part == "VEHICLES_TIME_WINDOW"
    return {"window": (cell.limit(0, of=2), cell.limit(1, of=2))}


def _nodes(cell: _Cell, indexes: dict[Any, int]) -> list[int]:
    nodes = [parse_whole(text, cell.what) for text in cell.fields if text != "-1"]
    if strangers := [node for node in nodes if node not in indexes]:
        raise InputError(f"{cell.what} names node {strangers[0]}, which the instance does not have.")
    return [indexes[node] for node in nodes]


def _depot(cell: _Cell, draft: Draft, indexes: dict[Any, int]) -> int:
    node = parse_whole(cell.sized(1)[0], cell.what)
    if indexes.get(node) not in draft.depots:
        depots = listed((draft.ids[depot] for depot in draft.depots), "or")
        raise InputError(f"{cell.what} is node {node}, which is no depot; give {depots}.")
    return indexes[node]


def _add_listed_types(draft: Draft, document: Document, vehicles: Sequence[VehicleType]) -> None:
    """Our own section has a row for each type: its number, its lines, its count or inf, and any name."""
    where = document.where(TYPES_SECTION)
    rows = [
        _Cell(f"{document.at(line)}: the row of {TYPES_SECTION}", fields)
        for line, fields in document.sections[TYPES_SECTION].rows()
    ]
    spans = [parse_whole(row._replace(fields=row.fields[:3]).sized(3)[1], row.what, least=1) for row in rows]
    if sum(spans) != draft.vehicles:
        raise InputError(f"{where}: the types' lines add up to {sum(spans)}, which must equal VEHICLES.")
    check_nodes(sum(spans), where)
    draft.vehicles = None
    draft.fleet = draft.fleet or Fleet.AT_MOST
    draft.vehicle_types = []
    for position, (row, span) in enumerate(zip(rows, spans, strict=True)):
        first = len(draft.vehicle_lines)
        alike = set(vehicles[first : first + span] if len(vehicles) > 1 else vehicles)
        if len(alike) > 1:
            raise InputError(f"{row.what} has vehicles that differ; make them alike, or remove the section.")
        count = None if row.fields[2].lower() == "inf" else parse_whole(row.fields[2], row.what)
        name = printable(unquote(" ".join(row.fields[3:])))
        draft.vehicle_types.append(replace(alike.pop(), count=count, name=name))
        draft.vehicle_lines += [position] * span
