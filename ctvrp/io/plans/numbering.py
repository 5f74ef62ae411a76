"""The ways in which plan files number their stops."""

import argparse
from collections.abc import Iterable, Sequence
from itertools import groupby

from ctvrp.problem import NodeId, Problem
from ctvrp.result import Routes

STANDARD = "sol"
NUMBERINGS = {
    STANDARD: "customers counted from 1 in file order",
    "with-depot": "customers counted from 1, with the depot included as 0",
    "from-0": "customers counted from 0",
    "ids": "the node ids of the instance file",
    "nodes-from-1": "nodes counted from 1, the depot being 1",
}


def add_numbering_flag(parser: argparse.ArgumentParser) -> None:
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in NUMBERINGS.items())
    parser.add_argument(
        "--numbering",
        choices=list(NUMBERINGS),
        metavar="NAME",
        help=f"how a plan numbers its stops (default: {STANDARD}). {meanings}",
    )


def positions(
    problem: Problem, routes: Iterable[Sequence[NodeId]], numbering: str
) -> tuple[Routes, list[NodeId]]:
    """The routes as positions in the problem, and the ids among the stops that it does not have.

    Where the numbering has a number for the depot, a route ends at each visit to it.

    >>> problem = Problem([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 1, 1], 2, 1, ids=[7, 8, 9])
    >>> positions(problem, [[7, 9, 7, 8, 5, 7]], "ids")
    (((2,), (1,)), [5])
    """
    strangers: list[NodeId] = []
    if numbering == "ids":
        known = {str(node): position for position, node in enumerate(problem.ids)}
        routes = list(routes)
        strangers = list(dict.fromkeys(stop for route in routes for stop in route if str(stop) not in known))
        plan = [tuple(known[str(stop)] for stop in route if str(stop) in known) for route in routes]
    else:
        shift = {"from-0": 1, "nodes-from-1": -1}.get(numbering, 0)
        plan = [tuple(int(stop) + shift for stop in route) for route in routes]
    if numbering != STANDARD:
        plan = [tuple(stops) for route in plan for away, stops in groupby(route, key=bool) if away]
    return tuple(plan), strangers
