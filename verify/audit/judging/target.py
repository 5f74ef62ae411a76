"""What is said to be optimal, and how a plan or a bound stands to it."""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal

from ctvrp.numbers import as_decimal
from ctvrp.problem import Problem
from ctvrp.result import Result, Routes
from ctvrp.rules import Serve
from verify.audit.claims.case import USUAL_CAUTION, Caution
from verify.audit.judging.flaws import flaw, lighter_way
from verify.plan.roundings import cost_of
from verify.rounding import Match, last_place, match


@dataclass(frozen=True)
class Target:
    """A printed `figure`, or the valid plan `routes`, whose `exact_cost` must be met.

    With `unrounded`, the claim is about the real lengths that the problem's distances only approach.
    Each arc is then off by up to half a unit, and so a plan by half a unit for each of its arcs.
    """

    problem: Problem
    figure: Decimal
    exact_cost: int | None = None
    unrounded: bool = False
    caution: Caution = USUAL_CAUTION
    routes: Routes = ()

    @classmethod
    def of_plan(cls, problem: Problem, routes: Routes, unrounded: bool, caution: Caution) -> "Target":
        cost = cost_of(problem, routes)
        return cls(problem, as_decimal(cost, problem.decimals), cost, unrounded, caution, routes)

    def met_by(self, cost: int, arcs: int) -> Match | None:
        """How the claim fits the optimum, if that is a plan of this cost and so many arcs."""
        if self.exact_cost is not None:
            return None if cost != self.exact_cost else "summed" if self.unrounded else "exact"
        if not self.unrounded:
            return match(self.problem, cost, self.figure, arcs)
        if all(match(self.problem, end, self.figure, 0) for end in self.real_optimum(cost, arcs)):
            return "printed"
        arcs = arcs if self._less(cost) else most_arcs(self.problem)
        return "summed" if match(self.problem, cost, self.figure, arcs) else None

    def real_optimum(self, cost: int, arcs: int) -> tuple[int, int]:
        """The least and the most that the unrounded optimum is. It may belong to another plan."""
        return max(0, cost - (self.slack + 1) // 2), cost + (arcs * last_place(self.problem) + 1) // 2

    @property
    def slack(self) -> int:
        """The most by which the rounding of the arcs can change the difference between two plans."""
        return most_arcs(self.problem) * last_place(self.problem)

    def beaten_by(self, cost: int, arcs: int) -> bool:
        """Whether such a plan is cheaper than claimed, beyond all that rounding can explain."""
        if self.exact_cost is not None:
            return cost + self.slack * self.unrounded < self.exact_cost
        return self._less(cost) and not self.met_by(cost, arcs)

    def under(self, bound: int) -> bool:
        """Whether the claim is less than any plan that costs at least `bound`."""
        return not self._less(bound) and not self.met_by(bound, most_arcs(self.problem))

    def cutoff(self) -> int | None:
        """The greatest exact cost that the claim is not under; None if no plan's cost is near the figure."""
        if not 0 <= self.figure < 10**18:
            return None
        start, reach = int(self.figure.scaleb(self.problem.decimals)), 1
        while not self.under(start + reach):
            reach *= 2
        return start - 1 + bisect_left(range(start, start + reach), True, key=self.under)

    def missed_by(self, result: Result) -> bool:
        """Whether an engine's progress, taken at its word, shows that the optimum is something else."""
        cost, bound, problem = result.exact_cost, result.exact_bound, self.problem
        if problem.serve is Serve.MOST:  # only the optimum itself tells
            return False
        if bound is not None and self.under(bound):
            return True
        if cost is None or not self.beaten_by(cost, arcs_of(result.routes)):
            return False
        return not flaw(problem, lighter_way(problem, result.routes), self.caution)

    def _less(self, cost: int) -> bool:
        return as_decimal(cost, self.problem.decimals) < self.figure


def arcs_of(routes: Routes) -> int:
    return sum(len(route) + 1 for route in routes)


def served_by(routes: Routes) -> int:
    return sum(map(len, routes))


def most_arcs(problem: Problem) -> int:
    return problem.n0 - 1 + problem.route_counts[-1]
