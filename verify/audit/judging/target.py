"""What is said to be optimal, and how a plan or a bound stands to it."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.result import Result, Routes
from ctvrp.routes.leeway import Types, cost_error
from ctvrp.rules import Serve
from verify.audit.judging.flaws import flaw, lighter_way
from verify.plan.pricing import as_score, cost_of, score_error, types_for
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

    All that is compared with it is a cost. If the figure is a score, a cost is turned into one first.
    """

    problem: Problem
    figure: Decimal
    """The claimed cost, or score, in the user's units."""
    exact_cost: int | None = None
    """The cost of the submitted plan in scaled units; None for a figure alone."""
    unrounded: bool = False
    """The claim is known to be about the real lengths."""
    load_rule_open: bool = True
    """A plan that overloads a vehicle between stops does not count against the claim."""
    routes: Routes = ()
    """Those of the submitted plan."""
    finest: bool = True
    """No finer distances can be had, so a figure is judged by the interval that these give."""
    types: Types = None
    """Those of the submitted plan."""
    scored: bool = False
    """The figure is a score: all the prizes less the cost."""
    routes_used: int | None = None
    """Where the fewest routes come first, their number, if the figure goes with one."""

    def with_plan(self, routes: Routes, types: Types) -> "Target":
        """The claim that this valid plan is optimal."""
        problem = self.problem
        types = types_for(problem, routes, types)
        cost = cost_of(problem, routes, types)
        figure = as_score(problem, cost) if self.scored else as_decimal(cost, problem.decimals)
        return replace(self, figure=figure, exact_cost=cost, routes=routes, types=types, routes_used=None)

    @property
    def is_plan(self) -> bool:
        """Whether the claim is a plan, and not a figure alone. A plan may have no routes."""
        return self.exact_cost is not None

    def met_by(self, cost: int, routes: Routes, types: Types = None) -> Match | None:
        """How the claim fits the optimum, given the optimal plan and its cost; None if it does not fit."""
        problem = self.problem
        if self.exact_cost is not None:
            if cost != self.exact_cost or tier(problem, routes) != tier(problem, self.routes or routes):
                return None
            return "summed" if self.unrounded else "exact"
        if self.routes_used not in (None, len(routes)):
            return None
        as_held = match(problem, self.in_own_terms(cost), self.figure)
        if as_held and (self.scored or not self.unrounded):
            return as_held
        optimum = self.real_optimum(cost, arcs_of(routes))
        # Our rounding puts the real optimum in an interval. Does all of it round to the figure, or a part?
        if all(match(problem, end, self.figure) for end in optimum):
            return "printed"
        if as_held or (self.finest and pins_down(problem, optimum, self.figure)):
            return "summed"
        # The interval is too wide to tell. The figure may still be the unrounded length of this very plan.
        points = coordinates_of(problem)
        if self.finest and points is not None and points.approximate and not self.scored:
            costs = unrounded_cost(problem, points, routes, types_for(problem, routes, types))
            return "summed" if matches_interval(problem, costs, self.figure) else None
        return None

    def in_own_terms(self, cost: int) -> int:
        """A cost as the figure counts: as it is, or as a score."""
        return sum(self.problem.exact_prizes) - cost if self.scored else cost

    def real_optimum(self, cost: int, arcs: int) -> Interval:
        """The least and the most that the optimum is without our rounding, as the figure counts.

        `cost` and `arcs` are those of the plan that is optimal with it. That plan gives the upper end.
        Another plan, with as many arcs as a plan can have, may give the lower.
        """
        if self.scored:
            error = score_error(self.problem) + cost_error(self.problem, most_arcs(self.problem))
            return self.in_own_terms(cost) - error, self.in_own_terms(cost) + error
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
        may_be_figure = matches_interval(self.problem, self.real_optimum(cost, arcs), self.figure)
        return self._is_below_figure(cost) and not may_be_figure

    def under(self, bound: int) -> bool:
        """Whether the claim lies below a lower bound, by more than rounding can explain."""
        if self.exact_cost is not None:
            return self.exact_cost < bound
        may_be_figure = matches_interval(self.problem, self.real_optimum(bound, 0), self.figure)
        return not self._is_below_figure(bound) and not may_be_figure

    def beyond_optimum(self, cost: int, routes: Routes) -> bool:
        """Whether the claim is better than the optimal plan: it has fewer routes, or as many for less."""
        if self.routes_used is not None and self.routes_used != len(routes):
            return self.routes_used < len(routes)
        return self.under(cost)

    def cutoff(self) -> int | None:
        """The greatest exact cost that the claim is not under; None if no plan's cost is near the figure."""
        if not 0 <= self.figure < 10**18:
            return None
        scaled = self.figure.scaleb(self.problem.decimals)
        start = self.in_own_terms(math.ceil(scaled)) if self.scored else int(scaled)
        if start < 0:
            return None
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
        if is_ranked(problem):  # only the optimum itself tells
            return False
        if bound is not None and self.under(bound):
            return True
        if cost is None or not self.beaten_by(cost, arcs_of(result.routes)):
            return False
        types = result.vehicle_types
        return not flaw(problem, lighter_way(problem, result.routes, types), self.load_rule_open, types)

    def _is_below_figure(self, cost: int) -> bool:
        """Whether the cost is less than is claimed, or its score more."""
        own = as_decimal(self.in_own_terms(cost), self.problem.decimals)
        return own > self.figure if self.scored else own < self.figure


def is_ranked(problem: Problem) -> bool:
    """Whether anything comes before the cost. A cheaper plan may then be worse, and a bound says little."""
    return problem.serve is Serve.MOST or problem.fewest_vehicles


class Tier(NamedTuple):
    """What ranks a plan before its cost does. Less is better. A field is 0 unless the problem ranks by it."""

    minus_served: int
    routes: int


def tier(problem: Problem, routes: Routes) -> Tier:
    served = served_by(routes) if problem.serve is Serve.MOST else 0
    driven = sum(map(bool, routes)) if problem.fewest_vehicles else 0
    return Tier(-served, driven)


def arcs_of(routes: Routes) -> int:
    """With one back for each route, though an open route has none."""
    return sum(len(route) + 1 for route in routes)


def served_by(routes: Routes) -> int:
    return sum(map(len, routes))


def most_arcs(problem: Problem) -> int:
    """The most arcs that a plan can have: one into each customer, and one back for each route."""
    return problem.served_counts[-1] + problem.route_counts[-1]
