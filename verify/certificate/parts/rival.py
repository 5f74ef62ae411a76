"""The rival: a plan that would refute the claim, and what counting alone says about it."""

import math
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from verify.certificate.parts.basics import divide_up
from verify.certificate.parts.problem import Problem


class RouteLimits(NamedTuple):
    """What each single route of the rival must do, given how much the other routes can take."""

    most_stops: int
    fewest_stops: int
    least_delivered: int
    least_picked_up: int


class Rival:
    """What is known of any plan that serves one of `served_counts` customers for less than `bound`.

    Without a bound, the plan may cost anything.

    Attributes:
        edges: It drives no others.
        longest_edge: The greatest length among them.
        optional: The customers that it may leave out.
        fewest_served: It serves at least so many customers.
        most_served: It serves at most so many.
        most_routes: It has at most so many routes.
        least_delivered: All its routes together deliver at least so much.
        least_picked_up: They pick up at least so much.
        cost_limit: It costs at most so much.
    """

    def __init__(self, problem: Problem, served_counts: range, bound: int | None) -> None:
        self.problem = problem
        self.edges = problem.usable_edges()
        lengths: set[int] = {problem.distances[i][j] for i, j in self.edges}
        self.longest_edge = max(lengths, default=0)

        self.optional = problem.customers - problem.required
        self.fewest_served = max(served_counts.start, len(problem.required))
        self.most_served = min(served_counts.stop - 1, len(problem.customers))
        self.most_routes = min(problem.route_counts[-1], self.most_served)
        self.least_delivered = self.least_load(problem.deliveries)
        self.least_picked_up = self.least_load(problem.pickups)

        all_prizes = sum(problem.prizes)
        if bound is None:
            # A plan drives one edge into each of its customers, and one more for each route to get home.
            most_edges = self.most_served + self.most_routes
            self.cost_limit = most_edges * self.longest_edge + all_prizes
        else:
            # A cost is some lengths, plus all prizes, less those of some customers. So it is a multiple
            # of their greatest common divisor.
            prizes = [problem.prizes[i] for i in problem.customers]
            unit = math.gcd(*lengths, all_prizes, *prizes) or 1
            self.cost_limit = (bound - 1) // unit * unit

    def least_load(self, amounts: list[int]) -> int:
        """The load of the required customers, and of the lightest others that make up `fewest_served`."""
        required = [amounts[i] for i in self.problem.required]
        lightest_first = sorted(amounts[i] for i in self.optional)
        chosen = (required + lightest_first)[: self.fewest_served]
        return sum(chosen)

    def route_counts(self) -> range:
        """How many routes it may have. The range is empty if counting alone shows that it cannot exist."""
        problem = self.problem
        impossible = (
            self.cost_limit < 0
            or self.fewest_served > self.most_served
            or self.least_delivered > problem.stock
            or not problem.required <= problem.customers
        )
        if impossible:
            return range(0)
        load = max(self.least_delivered, self.least_picked_up)
        vehicles_needed = divide_up(load, max(1, problem.capacity))
        fewest_routes = max(problem.route_counts[0], vehicles_needed)
        return range(fewest_routes, self.most_routes + 1)

    def route_limits(self, route_counts: range) -> RouteLimits:
        """The limits on each of its routes, if it has one of `route_counts` routes."""
        problem = self.problem
        fewest_others = route_counts[0] - 1
        most_others = route_counts[-1] - 1
        most_stops = min(
            self.most_served - fewest_others,  # each other route has a stop
            self.most_that_fit(problem.deliveries),
            self.most_that_fit(problem.pickups),
        )
        others_carry = most_others * problem.capacity
        return RouteLimits(
            most_stops=most_stops,
            fewest_stops=self.fewest_served - most_others * most_stops,
            least_delivered=max(0, self.least_delivered - others_carry),
            least_picked_up=max(0, self.least_picked_up - others_carry),
        )

    def most_that_fit(self, amounts: list[int]) -> int:
        """How many of the lightest customers fit into one vehicle."""
        lightest_first = sorted(amounts[i] for i in self.problem.customers)
        running_totals = list(accumulate(lightest_first))
        return bisect_right(running_totals, self.problem.capacity)
