"""LKH-3's TOUR_FILE, which is a TSPLIB tour, and its MTSP_SOLUTION_FILE.

Both have the instance's node numbers. In a tour, each number above its DIMENSION is the depot again.
"""

import re
from decimal import Decimal
from itertools import groupby

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import figures_in_text
from ctvrp.io.plans.solvers.printout import FIGURE, Printout, node_number
from ctvrp.io.plans.trips import trips_of
from ctvrp.io.text.account import used
from ctvrp.problem import Problem
from ctvrp.rules import Rule

_TOUR = re.compile(r"^[^\S\n]*TOUR[_ ]SECTION\b[^\S\n]*:?", re.IGNORECASE | re.MULTILINE)
_SALESMEN = re.compile(
    r"^[^\S\n]*The tours traveled by the (\d{1,9}) salesmen.*", re.IGNORECASE | re.MULTILINE
)
_LENGTH = re.compile(rf"\b(?:Length ?= ?|Cost ?[=:] ?-?\d+_){FIGURE}", re.IGNORECASE)
"""A cost is the penalty for broken constraints, an underscore and the length."""
_DIMENSION = re.compile(r"\bDIMENSION\s*:?\s*(\d{1,9})", re.IGNORECASE)


def parse_lkh(text: str, source: str, problem: Problem) -> Printout | None:
    """None if the text is neither of the two."""
    start = _TOUR.search(text) or _SALESMEN.search(text)
    if start is None:
        return None
    head = text[: start.start()]
    body = text[start.end() :]
    lines = list(enumerate(body.split("\n"), start=head.count("\n") + 1))
    if start.re is _TOUR:
        walks = [_from_depot(problem, tour, source) for tour in _tours(head, lines, source)]
    else:
        walks = _salesmen(problem, lines, int(start[1]), source)
    routes = tuple(trip.stops for walk in walks for trip in trips_of(problem, walk))
    used("plan: routes", f"{source}, as LKH writes them")
    length = _LENGTH.search(head)
    if length is None:
        return Printout(routes, figures=figures_in_text(head, source))
    return Printout(routes, Decimal(length[1]))


def _tours(head: str, lines: list[tuple[int, str]], source: str) -> list[list[int]]:
    """TSPLIB lets a file hold several tours, each of which ends in -1."""
    numbers = [
        -1 if word == "-1" else node_number(word, f"{source}, line {number}")
        for number, line in lines
        if line.strip().upper() != "EOF"
        for word in line.partition("#")[0].split()
    ]
    dimension = _DIMENSION.search(head)
    if not numbers or (numbers[-1] != -1 and dimension and len(numbers) < int(dimension[1])):
        raise InputError(f"{source}: the tour ends early, without its -1; is the file cut short?")
    return [list(tour) for ended, tour in groupby(numbers, key=(-1).__eq__) if not ended]


def _from_depot(problem: Problem, tour: list[int], source: str) -> list[int]:
    """A tour is a cycle, and may be written from any of its nodes."""
    walk = _positions(problem, tour, source)
    if 0 not in walk:
        raise InputError(f"{source}: the tour never visits the depot; is it one of this instance?")
    return walk[walk.index(0) :] + walk[: walk.index(0)]


def _salesmen(problem: Problem, lines: list[tuple[int, str]], count: int, source: str) -> list[list[int]]:
    """A line is the depot, the customers, the depot, and then "(#3)  Cost: 57"."""
    walks = []
    for number, line in lines:
        where = f"{source}, line {number}"
        if words := line.partition("(")[0].split():
            walks.append(_positions(problem, [node_number(word, where) for word in words], source))
            if walks[-1][0] or (walks[-1][-1] and Rule.OPEN not in problem.rules):
                raise InputError(f"{where}: the tour is not from the depot and back; is it cut short?")
    if len(walks) < count:
        raise InputError(f"{source}: there are {len(walks)} tours for {count} salesmen; is it cut short?")
    return walks


def _positions(problem: Problem, numbers: list[int], source: str) -> list[int]:
    """An instance with other ids than 1 to n was given to LKH in its own order, the depot first."""
    if 0 in numbers:
        raise InputError(f"{source}: the tour has a node 0, but LKH counts them from 1; add 1 to each.")
    nodes = range(1, problem.n + 1)
    order = problem.ids if set(problem.ids) == set(nodes) else nodes
    positions = {node: position for position, node in enumerate(order)}
    return [positions.get(node, 0) for node in numbers]  # A number above n is the depot again.
