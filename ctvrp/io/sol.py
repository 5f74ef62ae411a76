"""CVRPLIB solution files: a line a route, with customers counted from 1 in file order, and a cost."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.messages import printable, quoted, warn
from ctvrp.io.notation import parse_amount, parse_whole
from ctvrp.io.text import FilePath, read_text, tidy

# Two published files begin with "oute", and one lacks a colon.
_ROUTE = re.compile(r"(?:r?oute|tour|vehicle|truck)[ _]?(?:#? ?\d* ?[:=]|# ?\d+\b)(.*)", re.IGNORECASE)
_COST = re.compile(
    r"(?:(?:total|optimal|best|solution)[ _])?(cost|objective|distance|length)(?:[ _]value)?"
    r"(?: ?[:=] ?| (?=\S+$|[\d ]+(?:[.,]\d+)?$)|(?=\d)|$)(.*)",
    re.IGNORECASE,
)
_NEXT_SOLUTION = re.compile(r"solution ?#? ?\d* ?:?", re.IGNORECASE)
_LIKE_A_ROUTE = re.compile(r"[\d\s,;>-]*\d[\d\s,;>-]*|r?oute\b.*\d.*|[^:]*\d ?:(?: \d+)+", re.IGNORECASE)
_BETWEEN_STOPS = re.compile(r"->|→|(?<=\d)-(?=\d)| - |[\s,;\[\]()]")


@dataclass(frozen=True)
class Solution:
    """The routes, numbered as written, and the cost with the decimals that it shows.

    A route line without customers is an unused vehicle: it only counts in `empty_routes`.
    """

    routes: tuple[tuple[int, ...], ...]
    cost: Decimal | None = None
    empty_routes: int = 0


def read_sol(path: FilePath) -> Solution:
    """Read a `.sol` or `.opt` file."""
    return parse_sol(read_text(path), printable(path))


def parse_sol(text: str, source: str = "The solution") -> Solution:
    r"""Read the route and cost lines, and skip remarks. What may be part of a route is never skipped.

    >>> parse_sol("Authors: A and B\nRoute #1: 3 1\nroute 2 : 2\nCost: 40.50")
    Solution(routes=((3, 1), (2,)), cost=Decimal('40.50'), empty_routes=0)
    """
    routes: list[tuple[int, ...]] = []
    costs: dict[str, Decimal] = {}
    in_first_solution = True
    for number, line in enumerate(map(tidy, text.splitlines()), start=1):
        where, line = f"{source}, line {number}", line.rstrip(",; ")
        if route := _ROUTE.match(line):
            if in_first_solution:
                stops = filter(None, _BETWEEN_STOPS.split(route[1].partition(" #")[0]))
                routes.append(tuple(parse_whole(stop, f"{where}: the customer") for stop in stops))
        elif stated := _COST.match(line):
            kind = stated[1].lower()
            cost = parse_amount(stated[2].partition(" #")[0], f"{where}: the {kind}")
            if costs.setdefault(kind, cost) != cost and in_first_solution:
                raise InputError(f"{where}: the {kind} is given as {costs[kind]} and as {cost}; keep one.")
        elif routes and in_first_solution and _NEXT_SOLUTION.fullmatch(line):
            warn(f"{where}: another solution begins here, and only the first was read.")
            in_first_solution = False
        elif _LIKE_A_ROUTE.fullmatch(line[:200]):
            raise InputError(
                f'{where}: {quoted(line)} is not understood; write a route as "Route #1: 4 2 7".'
            )
    if not routes and not costs:
        raise InputError(f'{source}: there are no routes; write each on a line, as "Route #1: 4 2 7".')
    best = next((costs[kind] for kind in ("cost", "objective", "distance", "length") if kind in costs), None)
    return Solution(tuple(filter(None, routes)), best, routes.count(()))


def format_sol(routes: Iterable[Iterable[int]], cost: str | None = None) -> str:
    r"""The text of a `.sol` file. Positions in a problem are already its customer numbers.

    >>> format_sol([(3, 1), (2,)], "40.5")
    'Route #1: 3 1\nRoute #2: 2\nCost 40.5\n'
    """
    lines = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(routes, start=1)]
    return "".join(lines) + ("" if cost is None else f"Cost {cost}\n")
