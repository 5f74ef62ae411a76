"""What is said to be optimal, and how a plan or a bound stands to it."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.result import Result, Routes
from ctvrp.routes.leeway import cost_error
from ctvrp.rules import Serve
from verify.audit.judging.flaws import flaw, lighter_way
from verify.plan.roundings import cost_of
from verify.rounding import (
    Interval,
    Match,
    coordinates_of,
    match,
    matches_interval,
    pins_down,
    unrounded_cost,
)


@dataclass(frozen=True)
class Target:
    """A claim in the form that costs and bounds are compared with: a printed figure, or a valid plan.

    A figure stands for every cost that rounds to it, and a plan for its exact cost. Where we rounded the
    distances or prizes ourselves, a plan's real cost differs a little from its cost in `problem`. `under`
    and `beaten_by` take that difference in the claim's favour.
    """

    problem: Problem
    figure: Decimal
    """The claimed cost in the user's units."""
    exact_cost: int | None = None
    """The cost of the submitted plan in scaled units; None for a figure alone."""
    unrounded: bool = False
    """The claim is known to be about the real lengths."""
    load_rule_open: bool = True
    """A plan that overloads a vehicle between stops does not count against the claim."""
    routes: Routes = ()
    """The submitted plan; empty for a figure alone."""
    finest: bool = True
    """No finer distances can be had, so a figure is judged by the interval that these give."""

    @classmethod
    def of_plan(cls, problem: Problem, routes: Routes, unrounded: bool, load_rule_open: bool) -> "Target":
        cost = cost_of(problem, routes)
        return cls(problem, as_decimal(cost, problem.decimals), cost, unrounded, load_rule_open, routes)

    def met_by(self, cost: int, routes: Routes) -> Match | None:
        """How the claim fits the optimum, given the optimal plan and its cost; None if it does not fit."""
        problem = self.problem
        if self.exact_cost is not None:
            if cost != self.exact_cost:
                return None
            return "summed" if self.unrounded else "exact"
        as_held = match(problem, cost, self.figure)
        if as_held and not self.unrounded:
            return as_held
        optimum = self.real_optimum(cost, arcs_of(routes))
        # Our rounding puts the real optimum in an interval. Does all of it round to the figure, or a part?
        if all(match(problem, end, self.figure) for end in optimum):
            return "printed"
        if as_held or (self.finest and pins_down(problem, optimum, self.figure)):
            return "summed"
        # The interval is too wide to tell. The figure may still be the unrounded length of this very plan.
        points = coordinates_of(problem)
        if self.finest and points is not None and points.approximate:
            return (
                "summed"
                if matches_interval(problem, unrounded_cost(problem, points, routes), self.figure)
                else None
            )
        return None

    def real_optimum(self, cost: int, arcs: int) -> Interval:
        """The least and the most that the optimum is without our rounding.

        `cost` and `arcs` are those of the plan that is optimal with it. That plan gives the upper end.
        Another plan, with as many arcs as a plan can have, may give the lower.
        """
        least = cost - cost_error(self.problem, most_arcs(self.problem))
        return max(Fraction(0), least), cost + cost_error(self.problem, arcs)

    @property
    def slack(self) -> int:
        """The most by which our rounding can change the difference between two plans."""
        return math.ceil(2 * cost_error(self.problem, most_arcs(self.problem)))

    def beaten_by(self, cost: int, arcs: int) -> bool:
        """Whether such a plan is cheaper than claimed, beyond all that rounding can explain."""
        if self.exact_cost is not None:
            return cost + self.slack < self.exact_cost
        return self._is_below_figure(cost) and not matches_interval(
            self.problem, self.real_optimum(cost, arcs), self.figure
        )

    def under(self, bound: int) -> bool:
        """Whether the claim lies below a lower bound, by more than rounding can explain."""
        if self.exact_cost is not None:
            return self.exact_cost < bound
        return not self._is_below_figure(bound) and not matches_interval(
            self.problem, self.real_optimum(bound, 0), self.figure
        )

    def cutoff(self) -> int | None:
        """The greatest exact cost that the claim is not under; None if no plan's cost is near the figure."""
        if not 0 <= self.figure < 10**18:
            return None
        start = int(self.figure.scaleb(self.problem.decimals))
        # Double the step until the claim is under the cost, then bisect for the first cost that it is under.
        reach = 1
        while not self.under(start + reach):
            reach *= 2
        first_above = start + bisect_left(range(start, start + reach), True, key=self.under)
        return first_above - 1

    def missed_by(self, result: Result) -> bool:
        """Whether an engine's progress, taken at its word, shows that the optimum is something else."""
        cost = result.exact_cost
        bound = result.exact_bound
        problem = self.problem
        if problem.serve is Serve.MOST:  # only the optimum itself tells
            return False
        if bound is not None and self.under(bound):
            return True
        if cost is None or not self.beaten_by(cost, arcs_of(result.routes)):
            return False
        return not flaw(problem, lighter_way(problem, result.routes), self.load_rule_open)

    def _is_below_figure(self, cost: int) -> bool:
        return as_decimal(cost, self.problem.decimals) < self.figure


def arcs_of(routes: Routes) -> int:
    return sum(len(route) + 1 for route in routes)


def served_by(routes: Routes) -> int:
    return sum(map(len, routes))


def most_arcs(problem: Problem) -> int:
    """The most arcs that a plan can have: one into each customer, and one back for each route."""
    return problem.n0 - 1 + problem.route_counts[-1]
