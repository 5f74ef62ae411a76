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
from verify.rounding import Interval, Match, computed, match, pins_down, unrounded_cost, within


@dataclass(frozen=True)
class Target:
    """A printed `figure`, or the valid plan `routes`, whose `exact_cost` must be met.

    Where we rounded the problem's distances or prizes, each plan's real cost is a little off its own.
    """

    problem: Problem
    figure: Decimal
    exact_cost: int | None = None
    unrounded: bool = False
    """The claim is known to be about the real lengths."""
    load_rule_open: bool = True
    routes: Routes = ()
    finest: bool = True
    """No finer distances can be had, so a figure is judged by the interval that these give."""

    @classmethod
    def of_plan(cls, problem: Problem, routes: Routes, unrounded: bool, load_rule_open: bool) -> "Target":
        cost = cost_of(problem, routes)
        return cls(problem, as_decimal(cost, problem.decimals), cost, unrounded, load_rule_open, routes)

    def met_by(self, cost: int, routes: Routes) -> Match | None:
        """How the claim fits the optimum, if that is this plan with this cost."""
        problem = self.problem
        if self.exact_cost is not None:
            if cost != self.exact_cost:
                return None
            return "summed" if self.unrounded else "exact"
        as_held = match(problem, cost, self.figure)
        if as_held and not self.unrounded:
            return as_held
        optimum = self.real_optimum(cost, arcs_of(routes))
        if all(match(problem, end, self.figure) for end in optimum):
            return "printed"
        if as_held or (self.finest and pins_down(problem, optimum, self.figure)):
            return "summed"
        points = computed(problem)
        if self.finest and points is not None and points.approximate:
            return "summed" if within(problem, unrounded_cost(problem, points, routes), self.figure) else None
        return None

    def real_optimum(self, cost: int, arcs: int) -> Interval:
        """The least and the most that the optimum is without our rounding. It may belong to another plan."""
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
        return self._less(cost) and not within(self.problem, self.real_optimum(cost, arcs), self.figure)

    def under(self, bound: int) -> bool:
        """Whether the claim is less than any plan that costs at least `bound`."""
        if self.exact_cost is not None:
            return self.exact_cost < bound
        return not self._less(bound) and not within(self.problem, self.real_optimum(bound, 0), self.figure)

    def cutoff(self) -> int | None:
        """The greatest exact cost that the claim is not under; None if no plan's cost is near the figure."""
        if not 0 <= self.figure < 10**18:
            return None
        start = int(self.figure.scaleb(self.problem.decimals))
        reach = 1
        while not self.under(start + reach):
            reach *= 2
        return start - 1 + bisect_left(range(start, start + reach), True, key=self.under)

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

    def _less(self, cost: int) -> bool:
        return as_decimal(cost, self.problem.decimals) < self.figure


def arcs_of(routes: Routes) -> int:
    return sum(len(route) + 1 for route in routes)


def served_by(routes: Routes) -> int:
    return sum(map(len, routes))


def most_arcs(problem: Problem) -> int:
    return problem.n0 - 1 + problem.route_counts[-1]
