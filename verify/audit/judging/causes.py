"""Why a refuted figure may have been printed: the likely causes, each named only if it reproduces it."""

import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import MAX_DECIMALS, as_decimal, show
from ctvrp.report.display import counted
from ctvrp.result import Result, Routes, Status
from ctvrp.rules import FLEET_RULES, Rule, Serve
from verify.audit.judging.target import Target, Tier, most_arcs, tier
from verify.audit.judging.ties import tied_optima
from verify.audit.judging.variants import other_rules, published_sizes
from verify.feasibility import check_plan
from verify.plan.pricing import as_score, cost_of, is_cost, is_score, length_of
from verify.plan.roundings import other_roundings, rerounded, too_coarse
from verify.rounding import (
    coordinates_of,
    decimals_shown,
    last_place,
    match,
    matches_interval,
    may_be_summed,
)

Solver = Callable[[Problem, float], Result]
"""One engine's answer to a problem, within so many seconds."""
_FEWEST_VARIANTS = 3
"""The time must last for this many variants, so no search gets more than that share of it."""

_BEYOND_ESTIMATE = {Rule.TIME, Rule.MISSING_ROADS, *FLEET_RULES}
"""Under these rules, other distances may change which plans are valid, or cost more than their length."""

_TELLING_PLACES = 2
"""A figure with this many decimals is not reproduced by chance, so one explanation is enough."""


class Causes:
    """The search for a variant of the problem whose optimum is the refuted figure, such as another fleet.

    It explains a verdict and never changes one. `best` and `bound` are the best plan and the lower bound of
    the true problem, and `submitted` is the author's plan, if any. All its searches share `time_limit`
    seconds, and `cut_short` says afterwards that one of them proved nothing. Here a plan always has the
    cheapest vehicles that can drive it.
    """

    def __init__(
        self, target: Target, best: Routes, bound: int, submitted: Routes, solver: Solver, time_limit: float
    ) -> None:
        self.problem = target.problem
        self.figure = target.figure
        self._target = target
        self._best = best
        self._bound = bound
        self._submitted = submitted
        self._solver = solver
        self._time_limit = time_limit
        self._deadline = time.monotonic() + time_limit
        self._optima: dict[Problem, Routes | None] = {}
        self._telling = decimals_shown(self.figure) >= _TELLING_PLACES
        self.cut_short = False

    def find(self) -> list[str]:
        """Solve variants of the problem. A sentence for each kind of cause that gives the figure."""
        if self._submitted or self._target.is_plan:
            # The plan is valid, so it has the right fleet and keeps the rules.
            sentence = self._plan_optimal_with_other_rounding()
            return [] if sentence is None else [sentence]
        kinds = (
            self._first_customers,
            self._repriced,
            self._rounding,
            self._length,
            self._rule,
            self._count,
            self._fleet,
        )
        found = []
        for kind in kinds:
            sentence = next(kind(), None)  # the first of a kind is enough, and spares the other searches
            if sentence is not None:
                found.append(sentence)
                if self._telling:
                    break
        return found

    def _plan_optimal_with_other_rounding(self) -> str | None:
        for other, words in other_roundings(self.problem):
            check = check_plan(other, self._submitted, vehicle_types=self._target.types)
            if not check.valid:
                continue
            rank = (tier(other, self._submitted), check.exact_cost or 0)
            if check_plan(other, self._best).valid and _rank(other, self._best) < rank:
                continue  # the known plan beats it there too, so no search is needed
            best = self._solve(other)
            if best and _rank(other, best) == rank:
                return f"The submitted plan is optimal with {words}."
        return None

    def _first_customers(self) -> Iterator[str]:
        """Only the first customers of the instance were used."""
        for count, other in published_sizes(self.problem):
            if cost := self._optimum_if_figure(other):
                yield (
                    f"The first {count} customers (--first-customers {count}) give the figure: "
                    f"their optimum is {cost}."
                )

    def _rounding(self) -> Iterator[str]:
        """The distances were rounded another way."""
        for other, words in other_roundings(self.problem):
            if self._within_reach(other) and (cost := self._optimum_if_figure(other)):
                yield f"Another rounding gives the figure: with {words} the optimum is {cost}."

    def _length(self) -> Iterator[str]:
        """The figure is a part of the best plan's cost, or its score."""
        problem = self.problem
        best = self._best
        if not best or self._target.scored:
            return
        length = length_of(problem, best)
        if length != cost_of(problem, best) and match(problem, length, self.figure):
            shown = show(length, problem.decimals)
            rest = "its vehicles' costs" if Rule.COSTS in problem.rules else "the prizes of the unserved"
            yield f"The best plan's length without {rest}, {shown}, gives the figure."
        if Rule.PRIZES in problem.rules and is_score(problem, best, self.figure):
            yield "The best plan's score, the prizes that it collects, gives the figure."

    def _rule(self) -> Iterator[str]:
        """A rule was dropped, or read another way."""
        for other, words in other_rules(self.problem):
            if cost := self._optimum_if_figure(other):
                yield f"Another reading of the rules gives the figure: {words} the optimum is {cost}."

    def _count(self) -> Iterator[str]:
        """One customer more or fewer was served."""
        n0 = self.problem.n0
        if self.problem.serve is not Serve.EXACT:
            return
        for changed, words in ((n0 + 1, "n0 counted without the depot"), (n0 - 1, "one customer fewer")):
            if not self.problem.depots < changed <= self.problem.n:
                continue
            if cost := self._optimum_if_figure(self.problem.replace(n0=changed)):
                served = counted(changed - self.problem.depots, "customer")
                yield f"Taking {words} gives the figure: serving {served} (--n0 {changed}) costs {cost}."

    def _fleet(self) -> Iterator[str]:
        """An exact fleet near the problem's own was used, or a free one."""
        problem = self.problem
        used = len(self._best) or problem.vehicles
        sizes = (problem.vehicles, used + 1, used - 1, used + 2) if len(problem.exact_types) == 1 else ()
        for size in dict.fromkeys(sizes):
            is_own_fleet = problem.route_counts == range(size, size + 1)
            if is_own_fleet or not 1 <= size <= problem.served_counts[-1]:
                continue
            if cost := self._optimum_if_figure(problem.replace(vehicles=size, fleet=Fleet.EXACT)):
                flags = f"--vehicles {size}"
                if problem.fleet is not Fleet.EXACT:
                    flags += " --fleet exact"
                fleet = f"exactly {counted(size, 'vehicle')} ({flags})"
                yield f"A different fleet size gives the figure: with {fleet} the optimum is {cost}."
        if problem.fleet is Fleet.FREE:
            return
        if cost := self._optimum_if_figure(problem.replace(fleet=Fleet.FREE)):
            yield f"A different fleet size gives the figure: with --fleet free the optimum is {cost}."

    def _repriced(self) -> Iterator[str]:
        """The plan that is best for whole-number distances was priced again with finer ones."""
        points = coordinates_of(self.problem)
        if points is None or too_coarse(points, 0) or self._target.scored:
            return
        rounded = rerounded(self.problem, 0)
        finer = _with_finer_distances(self.problem)
        if rounded is None or not finer:
            return
        best = self._solve(rounded)
        if not best or self._gives_figure(rounded, best):
            return
        optimum = as_decimal(cost_of(rounded, best), rounded.decimals)
        moved = as_decimal(most_arcs(rounded) * last_place(rounded), rounded.decimals) / 2  # a half each arc
        if abs(self.figure - optimum) > moved + 1:
            return
        # Among many tied plans, one would give a figure with few decimals by chance.
        ties = tied_optima(rounded, finer[0], best, self._solve) if self._telling else ()
        for routes in chain([best], ties):
            for other in finer:
                if self._gives_figure(other, routes):
                    yield (
                        f"The optimal plan for rounded distances (cost {optimum}), priced again with "
                        f"unrounded ones, costs {show(cost_of(other, routes), other.decimals)}, "
                        "which gives the figure."
                    )

    def _within_reach(self, other: Problem) -> bool:
        """Whether the optimum of a problem with slightly different distances can be the figure at all.

        It is at most what the best known plan costs there. It is at least the known bound, less the most
        that the other distances save on each arc.
        """
        if not self._best:
            return False
        if self.problem.rules & _BEYOND_ESTIMATE:
            return True
        own_unit = as_decimal(1, self.problem.decimals)
        other_unit = as_decimal(1, other.decimals)
        row_pairs = zip(self.problem.distances.matrix(0), other.distances.matrix(0), strict=True)
        saving = max(
            own * own_unit - changed * other_unit
            for own_row, other_row in row_pairs
            for own, changed in zip(own_row, other_row, strict=True)
        )
        least = max(self._bound * own_unit - most_arcs(other) * saving, Decimal(0))
        most = Decimal(cost_of(other, self._best))
        nearest = round(min(max(self.figure, least) / other_unit, most))
        error = Fraction(most_arcs(other) * last_place(other), 2) if may_be_summed(other) else Fraction(0)
        return matches_interval(other, (nearest - error, nearest + error), self.figure)

    def _optimum_if_figure(self, other: Problem) -> str | None:
        """Solve `other`. Its optimum as text if that gives the figure; else None."""
        routes = self._solve(other)
        if not routes or not self._gives_figure(other, routes):
            return None
        cost = cost_of(other, routes)
        return f"{as_score(other, cost):f}" if self._target.scored else show(cost, other.decimals)

    def _gives_figure(self, other: Problem, routes: Routes) -> bool:
        if self._target.routes_used not in (None, len(routes)):
            return False
        if self._target.scored:
            return is_score(other, routes, self.figure)
        return is_cost(other, routes, self.figure)

    def _solve(self, other: Problem) -> Routes | None:
        """An optimal plan, if there is one and the time allows. No one variant may use up the time."""
        if other not in self._optima:
            left = min(self._deadline - time.monotonic(), self._time_limit / _FEWEST_VARIANTS)
            result = self._solver(other, left) if left > 0 else Result(Status.UNKNOWN)
            if not result.proved:
                self.cut_short = True
            valid = result.status is Status.OPTIMAL and check_plan(other, result.routes).valid
            self._optima[other] = result.routes if valid else None
        return self._optima[other]


def _rank(problem: Problem, routes: Routes) -> tuple[Tier, int]:
    """A key that sorts the better plan first."""
    return tier(problem, routes), cost_of(problem, routes)


def _with_finer_distances(problem: Problem) -> list[Problem]:
    """The problem with its own decimals if it has any, with the most that we hold, and with four."""
    finer = []
    for decimals in dict.fromkeys((problem.distances.decimals, MAX_DECIMALS, 4)):
        other = rerounded(problem, decimals) if decimals else None
        if other is not None:
            finer.append(other)
    return finer
