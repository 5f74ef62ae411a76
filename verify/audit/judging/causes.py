"""Why a refuted figure may have been printed: the likely causes, each named only if it reproduces it."""

import random
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.io.assembly.first_customers import keep_first_customers
from ctvrp.io.drafts.weights import SYMMETRIZE
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.numbers import MAX_DECIMALS, MAX_DISTANCE, as_decimal, show
from ctvrp.report.display import counted
from ctvrp.result import Result, Routes, Status
from ctvrp.routes.journey import forgone
from ctvrp.rules import LoadRule, Rule, Serve
from verify.audit.judging.target import Target, most_arcs, served_by
from verify.feasibility import check_plan
from verify.plan.roundings import cost_of, other_roundings, rerounded, too_coarse
from verify.rounding import computed, last_place, match, may_be_summed, pricing, within

Solver = Callable[[Problem, float], Result]

_TELLING_PLACES = 2
"""A figure with this many decimals is not reproduced by chance, so one explanation is enough."""
_PUBLISHED_SIZES = (25, 50)
_TIE_LEVELS = 1000
_RANDOM_TIE_BREAKS = 3
_BLIND_TO_DISTANCES = {Rule.REQUIRED, Rule.STOCK, Rule.SERVE, Rule.ON_BOARD}
"""The rules that mean the same whatever the distances are scaled by."""


class Causes:
    """The search for causes behind `target`, within `time_limit` seconds for all its solving.

    `best` and `bound` are what is known of the true optimum; `submitted` is the claimant's plan, if any.
    """

    def __init__(
        self, target: Target, best: Routes, bound: int, submitted: Routes, solver: Solver, time_limit: float
    ) -> None:
        self.problem = target.problem
        self.figure = target.figure
        self._best = best
        self._bound = bound
        self._submitted = submitted
        self._solver = solver
        self._time_limit = time_limit
        self._deadline = time.monotonic() + time_limit
        self._optima: dict[Problem, Routes | None] = {}
        self._telling = -int(self.figure.as_tuple().exponent) >= _TELLING_PLACES
        self.cut_short = False

    def find(self) -> list[str]:
        """A sentence for each kind of cause that gives the figure."""
        if self._submitted:  # it is valid, so it has the right fleet and keeps the rules
            return list(self._optimal_otherwise())[:1]
        found = []
        kinds = (self._first_customers, self._repriced, self._rounding, self._length, self._rule)
        for kind in (*kinds, self._count, self._fleet):
            if (sentence := next(kind(), None)) is not None:
                found.append(sentence)
                if self._telling:
                    break
        return found

    def _optimal_otherwise(self) -> Iterator[str]:
        for other, words in other_roundings(self.problem):
            rank = _rank(other, self._submitted)
            if (
                check_plan(other, self._submitted)
                and not (check_plan(other, self._best) and _rank(other, self._best) < rank)
                and (best := self._solve(other))
                and rank == _rank(other, best)
            ):
                yield f"The submitted plan is optimal with {words}."
                return

    def _first_customers(self) -> Iterator[str]:
        for count, other in published_sizes(self.problem):
            if cost := self._optimum_if_figure(other):
                yield (
                    f"The first {count} customers (--first-customers {count}) give the figure: "
                    f"their optimum is {cost}."
                )

    def _rounding(self) -> Iterator[str]:
        for other, words in other_roundings(self.problem):
            if self._within_reach(other) and (cost := self._optimum_if_figure(other)):
                yield f"Another rounding gives the figure: with {words} the optimum is {cost}."

    def _length(self) -> Iterator[str]:
        problem = self.problem
        best = self._best
        if best and (prizes := forgone(problem, best)):
            length = cost_of(problem, best) - prizes
            if match(problem, length, self.figure):
                shown = show(length, problem.decimals)
                yield f"The best plan's length without the prizes of the unserved, {shown}, gives the figure."

    def _rule(self) -> Iterator[str]:
        for other, words in _other_rules(self.problem):
            if cost := self._optimum_if_figure(other):
                yield f"Another reading of the rules gives the figure: {words} the optimum is {cost}."

    def _count(self) -> Iterator[str]:
        n0 = self.problem.n0
        if self.problem.serve is not Serve.EXACT:
            return
        for changed, words in ((n0 + 1, "n0 counted without the depot"), (n0 - 1, "one customer fewer")):
            if 2 <= changed <= self.problem.n and (
                cost := self._optimum_if_figure(self.problem.replace(n0=changed))
            ):
                served = counted(changed - 1, "customer")
                yield f"Taking {words} gives the figure: serving {served} (--n0 {changed}) costs {cost}."

    def _fleet(self) -> Iterator[str]:
        problem = self.problem
        used = len(self._best) or problem.vehicles
        for size in dict.fromkeys((problem.vehicles, used + 1, used - 1, used + 2)):
            if 1 <= size < problem.n0 and range(size, size + 1) != problem.route_counts:
                other = problem.replace(vehicles=size, fleet=Fleet.EXACT)
                if cost := self._optimum_if_figure(other):
                    flags = f"--vehicles {size}" + " --fleet exact" * (problem.fleet is not Fleet.EXACT)
                    fleet = f"exactly {counted(size, 'vehicle')} ({flags})"
                    yield f"A different fleet size gives the figure: with {fleet} the optimum is {cost}."
        if problem.fleet is not Fleet.FREE and (
            cost := self._optimum_if_figure(problem.replace(fleet=Fleet.FREE))
        ):
            yield f"A different fleet size gives the figure: with --fleet free the optimum is {cost}."

    def _repriced(self) -> Iterator[str]:
        """The plan that is best for whole-number distances, priced with finer ones."""
        points = computed(self.problem)
        if points is None or too_coarse(points, 0):
            return
        rounded = rerounded(self.problem, 0)
        places = dict.fromkeys(filter(None, (self.problem.decimals, MAX_DECIMALS, 4)))
        finer = [other for decimals in places if (other := rerounded(self.problem, decimals))]
        if rounded is None or not finer or not (best := self._solve(rounded)):
            return
        optimum = as_decimal(cost_of(rounded, best), rounded.decimals)
        if self._gives_figure(rounded, best) or abs(self.figure - optimum) > most_arcs(rounded) / 2 + 1:
            return
        for routes in self._tied(rounded, finer[0], best):
            for other in finer:
                if self._gives_figure(other, routes):
                    yield (
                        f"The optimal plan for rounded distances (cost {optimum}), priced again with "
                        f"unrounded ones, costs {show(cost_of(other, routes), other.decimals)}, "
                        "which gives the figure."
                    )

    def _tied(self, rounded: Problem, fine: Problem, best: Routes) -> Iterator[Routes]:
        """Optimal plans of `rounded`: `best`, the costliest and cheapest in `fine`, and some at random.

        The claimant may have had any. Each comes from adding to the distances less than decides a plan.
        """
        yield best
        if rounded.rules - _BLIND_TO_DISTANCES:
            return
        whole = rounded.distances.matrix(0)
        exact = fine.distances.matrix(0)
        unit = 10**fine.decimals
        scale = 2 * _TIE_LEVELS * most_arcs(rounded) + 1
        if not self._telling or (max(map(max, whole)) + 1) * scale > MAX_DISTANCE:
            return

        def excess(i: int, j: int) -> int:
            return max(
                -_TIE_LEVELS,
                min(_TIE_LEVELS, (exact[i][j] * _TIE_LEVELS) // unit - whole[i][j] * _TIE_LEVELS),
            )

        chance = random.Random(0)
        nudges: list[Callable[[int, int], int]] = [lambda i, j: -excess(i, j), excess]
        nudges += [lambda i, j: chance.randrange(_TIE_LEVELS)] * _RANDOM_TIE_BREAKS
        seen = {cost_of(fine, best)}
        for number, nudge in enumerate(nudges):
            if number == 2 and len(seen) == 1:  # the costliest and the cheapest cost the same
                return
            rows = [[0] * rounded.n for _ in whole]
            for i in range(rounded.n):
                for j in range(i):
                    rows[i][j] = rows[j][i] = max(0, whole[i][j] * scale + nudge(i, j))
            routes = self._solve(rounded.replace(distances=Matrix(tuple(map(tuple, rows)))))
            if routes and cost_of(rounded, routes) == cost_of(rounded, best):
                seen.add(cost_of(fine, routes))
                yield routes

    def _within_reach(self, other: Problem) -> bool:
        """Whether the optimum of a problem with slightly different distances can be the figure at all."""
        if not self._best:
            return False
        if self.problem.rules & {Rule.TIME, Rule.MISSING_ROADS}:  # other plans may be valid there
            return True
        own_unit, unit = (as_decimal(1, each.decimals) for each in (self.problem, other))
        pairs = zip(self.problem.distances.matrix(0), other.distances.matrix(0), strict=True)
        saving = max(a * own_unit - b * unit for rows in pairs for a, b in zip(*rows, strict=True))
        least = max(self._bound * own_unit - most_arcs(other) * saving, Decimal(0))
        nearest = min(max(self.figure, least) / unit, Decimal(cost_of(other, self._best)))
        error = Fraction(most_arcs(other) * last_place(other), 2) if may_be_summed(other) else Fraction(0)
        return within(other, (round(nearest) - error, round(nearest) + error), self.figure)

    def _optimum_if_figure(self, other: Problem) -> str | None:
        routes = self._solve(other)
        return (
            show(cost_of(other, routes), other.decimals)
            if routes and self._gives_figure(other, routes)
            else None
        )

    def _gives_figure(self, other: Problem, routes: Routes) -> bool:
        return pricing(other, routes, cost_of(other, routes), self.figure) is not None

    def _solve(self, other: Problem) -> Routes | None:
        """An optimal plan, if there is one and the time allows. No one variant may use up the time."""
        if other not in self._optima:
            left = min(self._deadline - time.monotonic(), self._time_limit / 3)
            result = self._solver(other, left) if left > 0 else Result(Status.UNKNOWN)
            self.cut_short |= not result.proved
            valid = result.status is Status.OPTIMAL and check_plan(other, result.routes).valid
            self._optima[other] = result.routes if valid else None
        return self._optima[other]


def published_sizes(problem: Problem) -> Iterator[tuple[int, Problem]]:
    """The smaller instances that are usually made from this one, each with its number of customers."""
    provenance = problem.provenance
    if provenance.cut_to_size and "first_customers" not in provenance.keywords and problem.n0 == problem.n:
        for count in _PUBLISHED_SIZES:
            if count < problem.n - 1:
                yield count, keep_first_customers(problem, count)


def _rank(problem: Problem, routes: Routes) -> tuple[int, int]:
    """The better plan has the lower."""
    return -served_by(routes) * (problem.serve is Serve.MOST), cost_of(problem, routes)


def _other_rules(problem: Problem) -> Iterator[tuple[Problem, str]]:
    """The problem with one rule dropped or read another way, and words that say so."""
    rules = problem.rules
    if problem.loads.pickups != problem.loads.deliveries:
        rule = LoadRule.TOTALS if Rule.ON_BOARD in rules else LoadRule.ON_BOARD
        yield problem.replace(load_rule=rule), f"with --load-rule {rule}"
    if Rule.TIME in rules:
        if problem.service_times:
            yield problem.replace(service_times=None), "with no service times"
        yield problem.replace(windows=None, shift=None), "with no limits on time"
    if Rule.REQUIRED in rules:
        yield problem.replace(required=None), "with no required customers"
    if Rule.STOCK in rules:
        yield problem.replace(stock=None), "with no limit on the stock"
    if Rule.ONE_WAY in rules and Rule.MISSING_ROADS not in rules:
        given = problem.distances.origin
        nodes = range(problem.n)
        fine = given.with_decimals(MAX_DECIMALS).between
        for name, join in SYMMETRIZE.items():
            rows = [[as_decimal(join(fine(i, j), fine(j, i)), MAX_DECIMALS) for j in nodes] for i in nodes]
            with suppress(InputError):  # a mean may have a decimal too many for such large distances
                yield problem.replace(distances=rows), f"with --symmetrize {name}"
