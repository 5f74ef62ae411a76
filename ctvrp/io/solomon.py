"""Solomon's text format for time windows, which Gehring and Homberger's instances share."""

import re
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time
from ctvrp.io.drafts.depot import clear_depot, find_named
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.text.account import used
from ctvrp.io.text.limits import check_nodes
from ctvrp.io.text.messages import printable, quoted, warn
from ctvrp.io.text.notation import parse_amount, parse_number, parse_whole
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.distances.metrics import Coordinates, Metric
from ctvrp.quantities.numbers import as_decimal
from ctvrp.rules import Rule

_HEADER = re.compile(r"^[^\S\n]*CUST\.?[^\S\n]*NO\.?[^\S\n]+XCOORD.*", re.IGNORECASE | re.MULTILINE)
_COLUMNS = "CUST NO XCOORD YCOORD DEMAND READY TIME DUE DATE SERVICE TIME"
_MEANINGS = ("x", "y", "demand", "ready time", "due date", "service time")
_FLEET = re.compile(
    r"NUMBER(?:[\s:]+CAPACITY[\s:]+(\S+)\s+(\S+)|[\s:]+(\S+)\s+CAPACITY[\s:]+(\S+))", re.IGNORECASE
)


def looks_like_solomon(text: str) -> bool:
    """With tabs and nothing on the vehicles, the same columns are a table of places."""
    header = _HEADER.search(text[:2000])
    return header is not None and ("\t" not in header[0] or _FLEET.search(text[: header.start()]) is not None)


def parse_solomon(text: str, source: str, options: Options) -> Draft:
    """The published optima cut distances to one decimal, and free the fleet."""
    header = _HEADER.search(text)
    assert header is not None
    if options.columns:
        raise InputError(f"{source}: --columns is for tables, and this is a Solomon file.")
    line = text.count("\n", 0, header.start()) + 1
    if re.sub("[^A-Z]", "", header[0].upper()) != _COLUMNS.replace(" ", ""):
        raise InputError(f"{source}, line {line}: the columns of a Solomon file must be {_COLUMNS}.")
    rows = _rows(text[header.end() :], line, source)
    x, y, demands, opens, closes, services = zip(*rows.values(), strict=True)
    draft = Draft(
        source,
        list(rows),
        list(demands),
        points=list(zip(x, y, strict=True)),
        metric=Metric.FLOOR,
        decimals=1,
        usual_fleet=Fleet.FREE,
        service_times=list(map(Time, services)),
        opens=list(map(Time, opens)),
        closes=list(map(Time, closes)),
        cut_to_size=True,
    )
    used(
        "format", "Solomon's: positions, demands, windows and service times, and distances cut to one decimal"
    )
    _add_preamble(draft, text[: header.start()])
    _settle_depot(draft, options)
    if text == text.rstrip() and services[-1] != services[-2]:
        warn(f"{source} ends within a line; check that its last number is not cut short.")
    return draft


def _rows(body: str, first_line: int, source: str) -> dict[int, tuple[Decimal, ...]]:
    rows: dict[int, tuple[Decimal, ...]] = {}
    for line, text in enumerate(body.split("\n"), start=first_line):
        fields = text.partition("#")[0].split()
        where = f"{source}, line {line}"
        if fields in ([], ["EOF"]):
            continue
        if len(fields) != 1 + len(_MEANINGS):
            raise InputError(
                f"{where}: a row holds the customer's number and then {', '.join(_MEANINGS)}, "
                f"but this is {quoted(' '.join(fields))}."
            )
        node = parse_whole(fields[0], f"{where}: the customer's number")
        if node in rows:
            raise InputError(f"{where}: customer {node} is listed twice; keep one.")
        figures = []
        for meaning, field in zip(_MEANINGS, fields[1:], strict=True):
            parse = parse_number if meaning in ("x", "y") else parse_amount
            figures.append(parse(field, f"{where}: the {meaning}"))
        rows[node] = tuple(figures)
        check_nodes(len(rows), where)
    if len(rows) < 2:
        raise InputError(f"{source}: a depot and at least one customer must follow the header.")
    return rows


def _add_preamble(draft: Draft, preamble: str) -> None:
    title = re.split(r"(?im)^\s*(?:VEHICLE|NUMBER|CUSTOMER)\b", preamble)[0].strip()
    draft.name = printable(title.rpartition("\n")[2].strip())
    if fleet := _FLEET.search(preamble):
        number, capacity = filter(None, fleet.groups())
        draft.vehicles = parse_whole(number, f"{draft.source}: the NUMBER of vehicles", least=1)
        draft.capacity = parse_amount(capacity, f"{draft.source}: CAPACITY")
        used("vehicles", f"NUMBER {draft.vehicles}")
        used("capacity", f"CAPACITY {draft.capacity}")
        if re.search(r"\d", preamble[fleet.end() :]):
            raise InputError(
                f"{draft.source}: more figures follow NUMBER and CAPACITY, but Solomon's format has no mixed "
                "fleets; give one of each."
            )


def _settle_depot(draft: Draft, options: Options) -> None:
    draft.depot = draft.ids.index(min(draft.ids))
    reason = "the lowest number"
    if options.depot is not None:
        draft.depot = find_named(options.depot, draft)
        reason = "as --depot says"
        clear_depot(draft)
    node = draft.ids[draft.depot]
    if demand := draft.deliveries[draft.depot]:
        raise InputError(
            f"{draft.source}: the depot (node {node}, {reason}) has a demand of {demand}; "
            "make that 0, or name the right depot with --depot."
        )
    used("depot", f"node {node}, {reason}")


def lost_in_solomon(problem: Problem) -> list[str]:
    """What this format cannot say of a problem. It does not say how distances are rounded either."""
    points = problem.distances.origin
    times = problem.times
    is_planar = (
        isinstance(points, Coordinates)
        and len(points.written[0]) == 2
        and points.metric in (Metric.EUCLIDEAN, Metric.FLOOR)
    )
    lost = {
        **{rule.phrase: rule is not Rule.TIME for rule in Rule if rule in problem.rules},
        "the distances": not is_planar,
        "that every vehicle drives a route": problem.fleet is Fleet.EXACT,
        "the number to serve": problem.n0 < problem.n,
        "the pickups": problem.loads.pickups != problem.loads.deliveries,
        "a window that never closes": times is None or None in times.closes,
        "the durations": times is not None and times.own_durations,
        "the shift": times is not None and times.shift is not None,
    }
    return [what for what, is_lost in lost.items() if is_lost]


def format_solomon(problem: Problem) -> str:
    """The file of a problem of which nothing is lost. A free fleet gets a vehicle for each customer."""
    points = problem.distances.origin
    times = problem.times
    assert isinstance(points, Coordinates) and times is not None
    loads = problem.loads
    lines = [printable(problem.name) or "unnamed", "", "VEHICLE", "NUMBER     CAPACITY"]
    lines.append(f"{problem.route_counts[-1]:>4} {_spelled(loads.capacity, loads.decimals):>11}")
    lines += [
        "",
        "CUSTOMER",
        "CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME",
        "",
    ]
    for node, point in enumerate(points.written):
        hours = (times.opens[node], times.closes[node] or 0, times.service[node])
        cells = [f"{x:f}" for x in point] + [_spelled(loads.deliveries[node], loads.decimals)]
        cells += [_spelled(time, times.decimals) for time in hours]
        lines.append(f"{node:>5}" + "".join(f" {cell:>10}" for cell in cells))
    return "\n".join([*lines, ""])


def _spelled(exact: int, decimals: int) -> str:
    """A whole number has no point, as many readers of this format take nothing else."""
    return f"{as_decimal(exact, decimals).normalize():f}"
