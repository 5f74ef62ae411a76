"""Users' text, tables and plans as plain text that is safe to show."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import as_decimal, show
from ctvrp.report.units import duration_text, length_text, time_text
from ctvrp.routes.journey import forgone, missing_road, timetable
from ctvrp.rules import Serve

_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]+")
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MOST_UNSERVED = 100


def plain(text: object) -> str:
    r"""`text` on one line, with control codes spelled out, so that it cannot steer a terminal.

    >>> print(plain("Red\x1b[31m\r\nHill"))
    Red\x1b[31m Hill
    """
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], _BREAKS.sub(" ", str(text)))


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "stop"), counted(1200, "stop")
    ('1 stop', '1,200 stops')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]], align: str = "") -> str:
    """Columns of plain text. `align` has "<" or ">" for each column; the default is "<".

    >>> print(format_table(["name", "km"], [["Ash", 5], ["Brook", 12]], "<>"))
    name   km
    Ash     5
    Brook  12
    """
    lines = [[plain(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(text_width, column)) for column in zip(*lines, strict=True)]

    def padded(cell: str, column: int) -> str:
        padding = " " * (widths[column] - text_width(cell))
        return padding + cell if align[column : column + 1] == ">" else cell + padding

    return "\n".join("  ".join(padded(cell, k) for k, cell in enumerate(line)).rstrip() for line in lines)


def text_width(text: str) -> int:
    """The number of terminal cells that `text` takes."""
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF" else 1
        for letter in text
        if unicodedata.category(letter) not in ("Mn", "Me", "Cf")
    )


def names(problem: Problem, nodes: Sequence[int], most: int) -> str:
    """The labels of `nodes`, cut off after `most` of them if that saves two or more."""
    most += len(nodes) == most + 1
    listed = ", ".join(plain(problem.labels[node]) for node in nodes[:most])
    return listed if len(nodes) <= most else f"{listed} and {len(nodes) - most:,} more"


def fleet_text(problem: Problem) -> str:
    """Such as "exactly 2 vehicles of capacity 160"."""
    vehicles = counted(problem.vehicles, "vehicle")
    count = {
        Fleet.EXACT: f"exactly {vehicles}",
        Fleet.AT_MOST: f"at most {vehicles}",
        Fleet.FREE: "any number of vehicles",
    }
    return f"{count[problem.fleet]} of capacity {show(problem.loads.capacity, problem.loads.decimals)}"


def served_text(problem: Problem) -> str:
    """What a plan is to serve, such as "16 of 20 customers" or "the most of 20 customers"."""
    wanted = problem.n0 - 1
    customers = counted(problem.n - 1, "customer")
    if problem.serve is Serve.EXACT:
        return f"{wanted:,} of {customers}"
    limit = f", up to {wanted:,}" if problem.n0 < problem.n else ""
    return f"{'any' if problem.serve is Serve.ANY else 'the most'} of {customers}{limit}"


def titled(problem: Problem, text: str) -> str:
    return f"{plain(problem.name)}: {text}" if problem.name else text


def route_length(problem: Problem, route: Sequence[int]) -> int:
    """The scaled distance from the depot, along `route` and back. A missing road raises `NoRoad`."""
    return sum(problem.distances.between(i, j) for i, j in pairwise((0, *route, 0)))


def amount_text(problem: Problem, amount: int) -> str:
    """A scaled load in a sentence."""
    return f"{as_decimal(amount, problem.loads.decimals):,f}"


def route_figures(problem: Problem, route: Sequence[int], brief: bool = False) -> str:
    """A route's load and length, and its pickups and its time where the problem has them."""
    loads = problem.loads
    load, picked_up = (sum(column[node] for node in route) for column in (loads.deliveries, loads.pickups))
    parts = [f"load {show(load, loads.decimals)} of {show(loads.capacity, loads.decimals)}"]
    if loads.pickups != loads.deliveries:
        parts.append(f"pickups {show(picked_up, loads.decimals)}")
    if leg := missing_road(problem, route):
        parts.append("no road from {} to {}".format(*(plain(problem.labels[node]) for node in leg)))
    else:
        parts.append(f"length {length_text(problem, route_length(problem, route), brief)}")
        if problem.times is not None:
            first, *_, last = timetable(problem.times, route)
            parts.append(f"time {duration_text(problem, last.arrives - first.leaves)}")
    return ", ".join(parts)


def _stops_text(problem: Problem, route: Sequence[int]) -> str:
    """The stops of a route by name, each with the time of arrival where that can be told."""
    nodes = range(problem.n)
    stops = [plain(problem.labels[node]) if node in nodes else "?" for node in (0, *route, 0)]
    if problem.times and all(node in nodes for node in route) and not missing_road(problem, route):
        arrivals = (time_text(problem, call.arrives) for call in timetable(problem.times, route))
        stops = [f"{stop} ({arrival})" for stop, arrival in zip(stops, arrivals, strict=True)]
    return " -> ".join(stops)


def describe_routes(problem: Problem, routes: Sequence[Sequence[int]]) -> str:
    """Each route by name with its load and length, then who is left unserved.

    `routes` hold positions. The plan need not be valid: a position outside the problem shows as "?".

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], 1, 9, n0=2, labels="DAB")
    >>> print(describe_routes(problem, [[1]]))
    Route 1 (load 4 of 9, length 4): D -> A -> D
    Unserved (1): B
    """
    lines = []
    nodes = range(problem.n)
    for number, route in enumerate(routes, start=1):
        figures = f" ({route_figures(problem, route)})" if all(node in nodes for node in route) else ""
        lines.append(f"Route {number}{figures}: {_stops_text(problem, route)}")
    served = {node for route in routes for node in route}
    unserved = [node for node in nodes[1:] if node not in served]
    if not unserved:
        lines.append("Unserved: none")
    else:
        lines.append(f"Unserved ({len(unserved):,}): {names(problem, unserved, _MOST_UNSERVED)}")
    return "\n".join(lines)


def describe_plan(problem: Problem, routes: Sequence[Sequence[int]]) -> str:
    """As `describe_routes`, and then the stock that is used and the prizes that are forgone."""
    lines = [describe_routes(problem, routes)]
    if problem.exact_stock is not None:
        deliveries, _, _, decimals = problem.loads
        used = sum(deliveries[node] for node in set().union(*routes) if 0 <= node < problem.n)
        lines.append(f"Stock used: {show(used, decimals)} of {show(problem.exact_stock, decimals)}")
    if any(problem.exact_prizes):
        lines.append(f"Prizes forgone: {length_text(problem, forgone(problem, routes))}")
    return "\n".join(lines)
