"""Route length limits and time windows: ignored when they provably cannot bind, else refused."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ctvrp.distances.metrics import Coordinates
from ctvrp.errors import InputError
from ctvrp.problem import Problem

PLACEHOLDER = 999_999
"""From this size on, a limit is usually a way of writing "none"."""


@dataclass(frozen=True)
class RouteLimit:
    """No route breaks the limit if its length and service times come to at most `allowance`."""

    where: str
    what: str
    allowance: Decimal


@dataclass(frozen=True)
class RouteLimits:
    limits: Sequence[RouteLimit]
    longest_service: Decimal

    def dismiss(self, problem: Problem) -> list[str]:
        """A note for each limit on why it does not matter; `InputError` for one that might.

        The proofs hold for every n0 and every fleet.
        """
        stops = _most_stops(problem)
        service = (stops + 1) * Fraction(self.longest_service)
        any_route = _longest_route(problem, stops)
        notes = []
        for limit in self.limits:
            room = (Fraction(limit.allowance) - service) * 10**problem.decimals
            if any_route <= room:
                notes.append(f"Ignored {limit.what}, which no route can break.")
            elif limit.allowance >= PLACEHOLDER and _best_order_fits(problem, stops, room):
                notes.append(f"Ignored {limit.what}, which no route of an optimal plan can break.")
            else:
                raise InputError(
                    f"{limit.where}: the file has {limit.what}, which may bind and cannot be modelled; "
                    "remove that to solve the problem without."
                )
        return notes


def _most_stops(problem: Problem) -> int:
    loads = problem.loads
    return min(
        sum(total <= loads.capacity for total in itertools.accumulate(sorted(amounts[1:])))
        for amounts in (loads.deliveries, loads.pickups)
    )


def _longest_route(problem: Problem, stops: int) -> int:
    """A route leaves the depot and each stop once, at worst by the longest edge there."""
    if isinstance(problem.distances, Coordinates):
        return (stops + 1) * problem.distances.reach()
    from_depot, *from_customers = map(max, problem.distances.matrix(0))
    return from_depot + sum(sorted(from_customers, reverse=True)[:stops])


def _best_order_fits(problem: Problem, stops: int, room: Fraction) -> bool:
    """Whether every set of stops has an order that fits in `room`.

    An optimal plan drives each of its sets in the best order, which is no longer than the order of
    one tour through all nodes. Cutting that tour short lengthens a leg by at most `excess`, which
    is 0 under the triangle inequality. It looks at all pairs, so it is only tried on a matrix.
    """
    if isinstance(problem.distances, Coordinates):
        return False
    rows = problem.distances.matrix(0)
    tour, left = [0], set(range(1, problem.n))
    while left:
        tour.append(min(left, key=rows[tour[-1]].__getitem__))
        left.remove(tour[-1])
    tour.append(0)
    driven = [0, *itertools.accumulate(rows[a][b] for a, b in itertools.pairwise(tour))]
    excess = max(
        rows[tour[i]][tour[j]] - (driven[j] - driven[i])
        for i, j in itertools.combinations(range(len(tour)), 2)
    )
    return driven[-1] + (stops + 1) * excess <= room
