"""The drivers' table: a row for leaving the depot, for each stop, and for the return."""

from collections.abc import Iterator
from decimal import Decimal

from ctvrp.io.tables.sheets import Cell
from ctvrp.journey import loads_on_board
from ctvrp.numbers import as_decimal
from ctvrp.problem import Problem
from ctvrp.result import Routes

HEADER = ("vehicle", "stop", "name", "delivered", "picked up", "load on board", "leg", "running distance")


def rows(problem: Problem, routes: Routes) -> Iterator[tuple[Cell, ...]]:
    """The load on board is that after the stop, and the leg is the one that leads to it."""
    loads = problem.loads

    def load(value: int) -> Decimal:
        return as_decimal(value, loads.decimals)

    for vehicle, route in enumerate(routes, start=1):
        on_board = loads_on_board(problem, route)
        previous = driven = 0
        for stop, node in enumerate((0, *route, 0)):
            leg = problem.distances.between(previous, node)
            previous, driven = node, driven + leg
            yield (
                vehicle,
                stop,
                problem.labels[node],
                load(loads.deliveries[node]),
                load(loads.pickups[node]),
                load(on_board[min(stop, len(route))]),
                as_decimal(leg, problem.decimals),
                as_decimal(driven, problem.decimals),
            )
