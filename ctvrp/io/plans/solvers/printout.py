"""What another solver's file says, and what its total is worth."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import Figure
from ctvrp.io.text.messages import doubt, quoted
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.result import Routes

FIGURE = r"(\d{1,18}(?:\.\d{1,18})?)"


class Printout(NamedTuple):
    """Routes of positions, their total length if the solver gives it, and else what could be that."""

    routes: Routes
    length: Decimal | None = None
    figures: tuple[Figure, ...] = ()


def length_of(problem: Problem, routes: Routes) -> Decimal | None:
    """None with an unknown node or a missing road."""
    if not all(0 < node < problem.n for route in routes for node in route):
        return None
    legs = [problem.distances.get(*leg) for route in routes for leg in pairwise((0, *route, 0))]
    return None if None in legs else as_decimal(sum(filter(None, legs)), problem.decimals)


def last_solution(vehicles: Sequence[object], source: str) -> int:
    """Where among the printed routes the last solution begins: each names a vehicle only once."""
    first = 0
    seen: set[object] = set()
    for k, vehicle in enumerate(vehicles):
        if vehicle in seen:
            first = k
            seen = set()
        seen.add(vehicle)
    if first:
        doubt(f"{source} holds several solutions, and only the last was read.")
    return first


def node_number(word: str, where: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", word):
        raise InputError(f"{where}: {quoted(word)} is not the number of a node.")
    return int(word)


def line_of(found: re.Match[str], source: str) -> str:
    """A place in the text, as a message names it."""
    return f"{source}, line {found.string.count(chr(10), 0, found.end()) + 1}"
