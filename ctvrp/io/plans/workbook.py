"""A plan as a workbook that is ready to print: the route sheet, a summary, and the customers left out."""

from collections.abc import Iterator, Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from ctvrp.infeasibility import unservable
from ctvrp.infeasibility.left_out import why_left
from ctvrp.io.plans import route_sheet
from ctvrp.io.plans.documents import version_for
from ctvrp.io.plans.printing import (
    BOLD,
    MANY_COLUMNS,
    SUMMARY_WIDTHS,
    Row,
    put_how_read,
    put_pairs,
    put_table,
    set_up_page,
)
from ctvrp.io.plans.route_sheet import (
    LOAD_HEADERS,
    NAME_HEADER,
    TYPE_HEADER,
    Value,
    of_load,
    span_unit,
    time_unit,
    time_value,
)
from ctvrp.io.tables.saving import workbook_bytes
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.report.display import plain
from ctvrp.report.particulars import details_of, load_unit, names_by_type, vehicle_names
from ctvrp.report.setting import setting_lines
from ctvrp.report.summary import Tally, objective_name, shows_score, standing, tally
from ctvrp.report.units import cost_figure, cost_unit, length_figure, length_unit
from ctvrp.report.wording import carried_kinds, has_own_pickups, shows_pickups, shows_route_costs, type_names
from ctvrp.result import Result
from ctvrp.routes.journey import (
    deliveries_to,
    earliest_departure,
    itinerary,
    loads_on_board,
    pickups_at,
    road_from_a_depot,
    route_cost,
)
from ctvrp.rules import Departure, Rule
from ctvrp.system.versions import version

VERSION = 2
"""Version 1 had the route sheet alone. A version may gain columns, after those that it has."""

_BLANK = ";;;"
"""The number format that shows nothing."""
_MOST_BREAKS = 1023
"""Excel opens no sheet with more page breaks."""


def as_workbook(problem: Problem, result: Result, command: str = "") -> bytes:
    """`command` is the command line that made the plan, if one did."""
    book = Workbook()
    totals = tally(problem, result.routes, result.vehicle_types)
    _add_stops(book.worksheets[0], problem, result)
    _add_summary(book.create_sheet("Summary"), problem, result, totals, command)
    _add_unserved(book.create_sheet("Unserved"), problem, result, totals)
    for sheet, heading in zip(book.worksheets, ("Route sheet", "Summary", "Unserved customers"), strict=True):
        set_up_page(sheet, ": ".join(filter(None, [plain(problem.name)[:80], heading])))
    return workbook_bytes(book)


def _add_stops(sheet: Worksheet, problem: Problem, result: Result) -> None:
    """Programs read the first columns, so those stay. Metres are hidden, as later columns give kilometres."""
    rows = route_sheet.rows(problem, result)
    unit = problem.distances.unit
    put_table(sheet, 1, rows or [dict.fromkeys(route_sheet.HEADER)], _units(problem, LOAD_HEADERS))
    if rows:
        _hide_for_drivers(sheet, problem, rows)
    for letter in "GH":  # "leg" and "running distance"
        sheet.column_dimensions[letter].hidden = unit == "m"
        if unit in ("km", "mi"):
            for cell in sheet[letter][1:]:
                cell.number_format = f'0.0 "{unit}"'
    starts = [line for line, row in enumerate(rows, start=2) if row["stop"] == 0]
    for line in starts:
        for cell in sheet[line]:
            cell.font = BOLD
    for line in starts[1:][:_MOST_BREAKS]:
        sheet.row_breaks.append(Break(id=line - 1))
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"


def _hide_for_drivers(sheet: Worksheet, problem: Problem, rows: Sequence[Row]) -> None:
    """The cells keep their values. Where nobody ordered a pickup, the load is shown only at the departure."""
    letters = {header: get_column_letter(column) for column, header in enumerate(rows[0], start=1)}
    hidden = [TYPE_HEADER] if NAME_HEADER in letters and TYPE_HEADER in letters else []
    at_departure = [NAME_HEADER] if NAME_HEADER in letters else []
    if not shows_pickups(problem):
        kinds = range(len(problem.load_kinds))
        hidden += [of_load("picked up", kind) for kind in kinds]
        if not has_own_pickups(problem):
            at_departure += [of_load("load on board", kind) for kind in kinds]
    if len(letters) - len(hidden) > MANY_COLUMNS:  # The summary has each route's length.
        hidden += [header for header in letters if header.startswith("running distance")]
    for header in hidden:
        sheet.column_dimensions[letters[header]].hidden = True
    for line, row in enumerate(rows, start=2):
        if row["stop"]:
            for header in at_departure:
                sheet[f"{letters[header]}{line}"].number_format = _BLANK


def _units(problem: Problem, headers: Sequence[str]) -> dict[str, str]:
    """Those of the columns of each kind of load."""
    kinds = range(len(problem.load_kinds))
    return {of_load(header, kind): load_unit(problem, kind) for header in headers for kind in kinds}


def _add_unserved(sheet: Worksheet, problem: Problem, result: Result, totals: Tally) -> None:
    causes = why_left(problem, result.routes, result.vehicle_types)
    reasons = unservable(problem) if totals.left else {}
    prizes = any(problem.exact_prizes)
    own_pickups = shows_pickups(problem)
    phones = any("phone" in details_of(problem, node) for node in totals.left)
    from_depot = "from the depot" if problem.depots == 1 else "from the nearest depot"
    rows = []
    for node in totals.left:
        row: dict[str, Value] = {"name": problem.labels[node]}
        row |= _amounts(problem, "demand", deliveries_to(problem, [node]))
        if own_pickups:
            row |= _amounts(problem, "pickup", pickups_at(problem, [node]))
        if prizes:
            row |= _cost(problem, "prize forgone", problem.exact_prizes[node])
        row |= _length(problem, from_depot, road_from_a_depot(problem, node))
        if reasons:
            row["no plan can serve it, as"] = reasons.get(node)
        row["why it was left"] = "no plan can serve it" if node in reasons else causes[node]
        if phones:
            row["phone"] = details_of(problem, node).get("phone")
        rows.append(row)
    put_table(sheet, 1, rows or [{"name": None, "demand": None}], _units(problem, ["demand", "pickup"]))
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"


def _add_summary(sheet: Worksheet, problem: Problem, result: Result, totals: Tally, command: str) -> None:
    settings: dict[str, Value] = dict(setting_lines(problem))
    if command:
        settings["Command"] = command
    settings["Written by"] = f"ctvrp {version()}, workbook version {VERSION}"
    units = _units(problem, ["Delivered", "Picked up", "Demand left", "Stock used", "Stock left"])
    line = put_pairs(sheet, 1, "Plan", dict(_figures(problem, result, totals)), units)
    driven = zip(
        result.routes, result.vehicle_types, vehicle_names(problem, result.vehicle_types), strict=True
    )
    vehicles = [_vehicle(problem, number, *each) for number, each in enumerate(driven, start=1)]
    if vehicles:
        line = _put_vehicles(sheet, line + 1, problem, vehicles)
    line = put_pairs(sheet, line + 1, "Settings", settings)
    if problem.provenance.readings:
        put_how_read(sheet, line + 1, problem)
    for column, width in enumerate(SUMMARY_WIDTHS, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for cell in sheet["A"]:
        cell.alignment = Alignment(horizontal="left", vertical="center")


def _put_vehicles(sheet: Worksheet, top: int, problem: Problem, vehicles: Sequence[Row]) -> int:
    """Without rules of fleets there is always a column of pickups. It is blank if nobody ordered any."""
    end = put_table(sheet, top, vehicles, _units(problem, ["delivered", "picked up"]))
    if "picked up" in vehicles[0] and not shows_pickups(problem):
        column = list(vehicles[0]).index("picked up") + 1
        for line in range(top, end):
            sheet.cell(line, column).number_format = _BLANK
    return end


def _figures(problem: Problem, result: Result, totals: Tally) -> Iterator[tuple[str, Value]]:
    yield "Status", standing(problem, result)
    yield "Customers served", len(totals.served)
    yield "Customers left", len(totals.left)
    yield from _amounts(problem, "Delivered", totals.delivered).items()
    if shows_pickups(problem):
        yield from _amounts(problem, "Picked up", totals.picked_up).items()
    yield from _amounts(problem, "Demand left", totals.wanted).items()
    for kind, (load, used) in enumerate(zip(problem.load_kinds, totals.delivered, strict=True)):
        if load.stock is not None:
            yield of_load("Stock used", kind), as_decimal(used, load.decimals)
            yield of_load("Stock left", kind), as_decimal(load.stock - used, load.decimals)
    yield "Vehicles used", len(result.routes)
    yield from _length(problem, "Length", totals.length).items()
    if shows_score(problem):
        yield from _cost(problem, "Score", totals.score).items()
    if any(problem.exact_prizes):
        yield from _cost(problem, "Prizes forgone", totals.forgone).items()
    if objective_name(problem) == "cost":
        yield from _cost(problem, "Cost", totals.cost).items()
    if not result.proved and result.exact_bound:
        yield from _cost(problem, "Lower bound", result.exact_bound).items()


def _vehicle(problem: Problem, number: int, route: Sequence[int], vehicle_type: int, name: str) -> Row:
    first, *_, last = itinerary(problem, route, vehicle_type)
    row: dict[str, Value] = {"vehicle": number}
    if names_by_type(problem):
        row[NAME_HEADER] = name
    row["stops"] = len(route)
    row |= _amounts(problem, "delivered", deliveries_to(problem, route))
    if shows_pickups(problem) or version_for(problem) == 1:
        row |= _amounts(problem, "picked up", pickups_at(problem, route))
    row |= _length(problem, "length", last.driven)
    if first.call and last.call:
        unit = time_unit(problem)
        row[("ends" if Rule.OPEN in problem.rules else "back") + unit] = time_value(problem, last.call.leaves)
        if _may_leave_later(problem):
            row["duration" + span_unit(problem)] = time_value(problem, last.call.leaves - first.call.leaves)
            row["leaves" + unit] = time_value(problem, first.call.leaves)
    if len(problem.exact_types) > 1:
        row[TYPE_HEADER] = type_names(problem)[vehicle_type]
    if shows_route_costs(problem):
        row |= _cost(problem, "cost", route_cost(problem, route, vehicle_type))
    for kind in carried_kinds(problem):
        capacity = problem.exact_types[vehicle_type].capacities[kind]
        row[of_load("fill", kind)] = (
            max(loads_on_board(problem, route, kind)) / capacity if capacity else None
        )
    return row


def _may_leave_later(problem: Problem) -> bool:
    """If every vehicle leaves at 0, a route's end is its duration too."""
    types = range(len(problem.exact_types))
    return problem.departure is Departure.FREE or any(earliest_departure(problem, k) for k in types)


def _amounts(problem: Problem, header: str, amounts: Sequence[int]) -> Row:
    by_kind = enumerate(zip(problem.load_kinds, amounts, strict=True))
    return {of_load(header, kind): as_decimal(amount, load.decimals) for kind, (load, amount) in by_kind}


def _cost(problem: Problem, header: str, cost: int) -> Row:
    unit = cost_unit(problem)
    return {f"{header} ({unit})" if unit else header: cost_figure(problem, cost)}


def _length(problem: Problem, header: str, length: int | None) -> Row:
    unit = length_unit(problem)
    value = None if length is None else length_figure(problem, length)
    return {f"{header} ({unit})" if unit else header: value}
