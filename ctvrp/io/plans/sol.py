"""CVRPLIB solution files: a line a route, with customers counted from 1 in file order, and a cost."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import Figure, figures_in_line
from ctvrp.io.text.decoding import FilePath, read_text, tidy
from ctvrp.io.text.messages import doubt, printable, quoted
from ctvrp.io.text.notation import parse_amount, parse_whole

# Two published files begin with "oute", and one lacks a colon.
_ROUTE = re.compile(
    r"(?:r?oute|tour|(?:vehicle|truck)(?=[ _]?#? ?\d))[ _]?(?:#? ?\d* ?[:=]|# ?\d+\b)(.*)", re.IGNORECASE
)
_COST = re.compile(
    r"(?P<kind>(?:(?:total|optimal|best|solution)[ _])?"
    r"(?:costs?|obj(?:ective)?|dist(?:ance)?|length)(?:[ _]value)?)"
    r"(?: ?(?:[:=,;]|is\b) ?| (?=[-+.\d]|\S+$)|(?=\d)|$)(?P<figure>[^#(]*)(?:[#(].*)?",
    re.IGNORECASE,
)
_KINDS = ("total.cost", "cost", "obj", "total", "dist|length")
"""Of the lines that state a figure, the earliest kind is the plan's cost."""
_NEXT_SOLUTION = re.compile(r"solution ?#? ?\d* ?:?", re.IGNORECASE)
_LIKE_A_ROUTE = re.compile(
    r"[\d\s,;>()\[\]-]*\d[\d\s,;>()\[\]-]*|r?oute\b.*\d.*|[^:]*\d ?:(?: \d+)+|.*\broute ?#? ?\d+ ?:.*",
    re.IGNORECASE,
)
_BETWEEN_STOPS = re.compile(r"->|→|(?<=\d)-(?=\d)| - |[\s,;\[\]()]")


@dataclass(frozen=True)
class Solution:
    """The routes, numbered as written, and the cost with the decimals that it shows.

    A route line without customers is an unused vehicle: it only counts in `empty_routes`. `figures` are
    those of the other lines that could be the cost too. `restart` names the first line whose route has the
    number of an earlier one.
    """

    routes: tuple[tuple[int, ...], ...]
    cost: Decimal | None = None
    empty_routes: int = 0
    figures: tuple[Figure, ...] = field(default=(), repr=False, compare=False)
    restart: str | None = field(default=None, repr=False, compare=False)


class _CostLine(NamedTuple):
    """A line that may state the cost."""

    where: str
    kind: str
    text: str
    routes_before: int


def read_sol(path: FilePath) -> Solution:
    """Read a `.sol` or `.opt` file."""
    return parse_sol(read_text(path), printable(path))


def has_routes(text: str) -> bool:
    """Whether a line near the top is a route of numbers."""
    routes = (_ROUTE.match(tidy(line).strip('"')) for line in text[: 2**16].split("\n"))
    return any(route and re.fullmatch(r"\W*\d[\W\d]*", route[1].partition(" #")[0]) for route in routes)


def parse_sol(text: str, source: str = "The solution") -> Solution:
    r"""Read the route and cost lines, and skip remarks. What may be part of a route is never skipped.

    >>> parse_sol("Authors: A and B\nRoute #1: 3 1\nroute 2 : 2\nCost: 40.50")
    Solution(routes=((3, 1), (2,)), cost=Decimal('40.50'), empty_routes=0)
    """
    routes: list[tuple[int, ...]] = []
    costs: list[_CostLine] = []
    figures: list[Figure] = []
    labels: set[str] = set()
    restart = None
    in_first_solution = True
    for number, written in enumerate(map(tidy, text.split("\n")), start=1):
        where = f"{source}, line {number}"
        line = written.rstrip(",; ").strip('"')
        if route := _ROUTE.match(line):
            if not in_first_solution:
                continue
            stops = filter(None, _BETWEEN_STOPS.split(route[1].partition(" #")[0]))
            routes.append(tuple(parse_whole(stop, f"{where}: the customer") for stop in stops))
            label = re.sub(r"\D", "", line[: route.start(1)])
            if label and label in labels:
                restart = restart or where
            labels.add(label)
        elif stated := _COST.fullmatch(line[:200]):
            if in_first_solution or not costs:  # Solutions of equal cost may share one last line.
                costs.append(_CostLine(where, stated["kind"].lower(), stated["figure"], len(routes)))
        elif routes and in_first_solution and _NEXT_SOLUTION.fullmatch(line):
            doubt(f"{where}: another solution begins here, and only the first was read.")
            in_first_solution = False
        elif not line.startswith("#") and _LIKE_A_ROUTE.fullmatch(line[:200]):
            raise InputError(
                f'{where}: {quoted(line)} is not understood; write a route as "Route #1: 4 2 7".'
            )
        elif in_first_solution:
            figures += figures_in_line(line, where)
    if not routes and not costs:
        raise InputError(f'{source}: there are no routes; write each on a line, as "Route #1: 4 2 7".')
    cost = _cost(costs, len(routes), restart)
    return Solution(tuple(filter(None, routes)), cost, routes.count(()), tuple(figures), restart)


def another_plan(where: str) -> InputError:
    return InputError(f"{where}: another plan seems to begin here; keep one plan in the file.")


def _cost(figures: list[_CostLine], routes: int, restart: str | None) -> Decimal | None:
    """A kind of figure that recurs between the routes is about one route, or the file has several plans."""
    recurring = None
    for kind in _KINDS:
        same = [figure for figure in figures if re.search(kind, figure.kind)]
        figures = [figure for figure in figures if not re.search(kind, figure.kind)]
        between = [figure for figure in same if 0 < figure.routes_before < routes]
        if between and len(same) > 1:
            recurring = recurring or between[0]
        elif same:
            first, *others = (parse_amount(f.text.strip(), f"{f.where}: the {f.kind}") for f in same)
            for figure, cost in zip(same[1:], others, strict=True):
                if cost != first:
                    raise InputError(
                        f"{figure.where}: the {figure.kind} is given as {first} and as {cost}; keep one."
                    )
            return first
    if recurring is not None and restart is not None:
        raise another_plan(restart)
    if recurring is not None:
        raise InputError(
            f"{recurring.where}: the {recurring.kind} is given more than once, between the routes; "
            'keep one plan, and give its whole cost as "Total cost 784".'
        )
    return None


def format_sol(routes: Iterable[Iterable[int]], cost: str | None = None) -> str:
    r"""The text of a `.sol` file. Positions in a problem are already its customer numbers.

    >>> format_sol([(3, 1), (2,)], "40.5")
    'Route #1: 3 1\nRoute #2: 2\nCost 40.5\n'
    """
    lines = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(routes, start=1)]
    return "".join(lines) + ("" if cost is None else f"Cost {cost}\n")
