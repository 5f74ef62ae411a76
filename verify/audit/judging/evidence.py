"""What is known about one problem: plans that were verified, and what each engine says it proved."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.result import Result, Routes, Status
from ctvrp.routes.leeway import Types
from ctvrp.rules import Serve
from verify.audit.judging.finding import Proof
from verify.audit.judging.flaws import Flaw, flaw, lighter_way
from verify.audit.judging.target import Target, Tier, arcs_of, is_ranked, served_by, tier
from verify.engines.answers import has_plan
from verify.feasibility import check_plan
from verify.plan.pricing import as_score

CERTIFICATE = "certificate"
"""The name under which a verified certificate is kept among the engines' results."""
LEXI_SEARCHES = ("lexi", "lexi-edges")
"""One of these must be among the provers before a claim is confirmed."""


class Plan(NamedTuple):
    """A plan that passed the feasibility check. With a `flaw` it counts against no claim."""

    cost: int
    routes: Routes
    flaw: Flaw
    source: str
    types: tuple[int, ...]

    @property
    def arcs(self) -> int:
        return arcs_of(self.routes)

    @property
    def served(self) -> int:
        return served_by(self.routes)


class Evidence:
    """The plans, bounds and proofs that are known for one problem.

    Every plan is checked here, whoever found it. Bounds and proofs are kept as each engine's word, and
    `contradictions` lists those that cannot be true. Engines of one family share a model, and count as one
    prover. `mishaps` name the engines that failed, rather than ran out of time. `scored` says that its
    figures are told as scores.
    """

    def __init__(self, problem: Problem, load_rule_open: bool = True, scored: bool = False) -> None:
        self.problem = problem
        self.scored = scored
        self._load_rule_open = load_rule_open
        self.results: dict[str, Result] = {}
        self.notes: list[str] = []
        self.mishaps: list[str] = []
        self.certificate: str | None = None
        self._families: dict[str, str] = {}
        self._plans: dict[tuple[Routes, tuple[int, ...]], Plan] = {}
        self._false_plans: dict[str, str] = {}

    def add_plan(self, source: str, routes: Routes, cost: int | None, types: Types = None) -> None:
        """Verify a plan that `source` says has this exact cost."""
        known = self._plans.get((routes, tuple(types or ())))
        if known is not None and known.cost == cost:
            return
        check = check_plan(self.problem, routes, vehicle_types=types)
        if not check.valid or check.exact_cost is None:
            self._false_plans[source] = f"{source} gave an invalid plan: {check.violations[0].message[:-1]}"
            return
        types = check.vehicle_types
        driven = lighter_way(self.problem, routes, types)
        its_flaw = flaw(self.problem, driven, self._load_rule_open, types)
        self._plans.setdefault((routes, types), Plan(check.exact_cost, driven, its_flaw, source, types))
        if cost != check.exact_cost:
            true = self._shown(check.exact_cost)
            said = "nothing" if cost is None else self._shown(cost)
            self._false_plans[source] = f"{source} priced a plan of {true} at {said}"

    def adopt(self, plan: Plan) -> None:
        """Take a plan of another reading's problem, if it is valid in this one."""
        if check := check_plan(self.problem, plan.routes, vehicle_types=plan.types):
            self.add_plan(plan.source, plan.routes, check.exact_cost, plan.types)

    def add_result(self, engine: str, family: str, result: Result) -> None:
        """Take an engine's latest word, in place of any earlier one."""
        self.results[engine] = result
        self._families[engine] = family
        if has_plan(result) or result.status is Status.OPTIMAL:
            self.add_plan(engine, result.routes, result.exact_cost, result.vehicle_types)

    def add_certificate(self, text: str, figure: int | None, only_bound: bool = False) -> None:
        """Take a certificate that was verified for this very problem, of this optimum or lower bound.

        An optimum of None is a proof of infeasibility.
        """
        if only_bound:
            status = Status.UNKNOWN
        elif figure is None:
            status = Status.INFEASIBLE
        else:
            status = Status.OPTIMAL
        cost = None if only_bound else figure
        self.results[CERTIFICATE] = Result(status, (), cost, figure, self.problem.decimals)
        self._families[CERTIFICATE] = CERTIFICATE
        self.certificate = text

    @property
    def plans(self) -> list[Plan]:
        """The verified plans, the best first. Among equals, one without a flaw comes first."""
        return sorted(self._plans.values(), key=self._rank)

    def _rank(self, plan: Plan) -> tuple[Tier, int, Flaw]:
        return self._tier(plan), plan.cost, plan.flaw

    def _tier(self, plan: Plan | Result) -> Tier:
        return tier(self.problem, plan.routes)

    @property
    def _top_tier(self) -> Tier:
        """That of a plan which serves all that it may, with the least routes that it may have."""
        problem = self.problem
        served = problem.served_counts[-1] if problem.serve is Serve.MOST else 0
        routes = problem.route_counts[0] if problem.fewest_vehicles else 0
        return Tier(-served, routes)

    def better_than(self, target: Target, twice: bool = True) -> list[Plan]:
        """The plans that beat the claim, whatever their flaws: those in a better tier, then the cheaper."""
        claimed = self._claimed_tier(target, twice)
        as_good = [plan for plan in self.plans if self._tier(plan) == claimed]
        cheaper = [plan for plan in as_good if target.beaten_by(plan.cost, plan.arcs)]
        return self.outranking(target, twice) + cheaper

    def outranking(self, target: Target, twice: bool = True) -> list[Plan]:
        """The plans that beat the claim at any cost, since they serve more or have fewer routes."""
        claimed = self._claimed_tier(target, twice)
        return [plan for plan in self.plans if self._tier(plan) < claimed]

    def _claimed_tier(self, target: Target, twice: bool) -> Tier:
        """A figure says nothing of its tier, or only its number of routes.

        For the rest it is taken to be in the optimum's. That is known if the optimum is proved: by two
        families if `twice`, and else by one engine. Until then, only a plan in the top tier is sure to be
        in it.
        """
        if target.is_plan or not is_ranked(self.problem):
            return tier(self.problem, target.routes)
        proved_once = bool(self.provers) and not self.contradictions
        proved = self.proof is not None if twice else proved_once
        of_optimum = self._tier(self.plans[0]) if proved and self._plans else self._top_tier
        return of_optimum if target.routes_used is None else of_optimum._replace(routes=target.routes_used)

    @property
    def bounds_the_optimum(self) -> bool:
        """Whether the optimum costs no more than the best plan. One in a better tier may cost more."""
        in_top_tier = any(self._tier(plan) == self._top_tier for plan in self._plans.values())
        return not is_ranked(self.problem) or in_top_tier or bool(self.provers)

    @property
    def bound(self) -> int | None:
        """The best lower bound that any one engine gives."""
        results = self._on_best_tier().values()
        bounds = [each.exact_bound for each in results if each.status is not Status.INFEASIBLE]
        return max((bound for bound in bounds if bound is not None), default=None)

    def _on_best_tier(self) -> dict[str, Result]:
        """Where the fewest routes come first, a bound is on plans with as many as the engine's own."""
        if not self.problem.fewest_vehicles or not self._plans:
            return self.results
        best = self._tier(self.plans[0])
        return {name: each for name, each in self.results.items() if each.proved or self._tier(each) == best}

    @property
    def certified_bound(self) -> int | None:
        """The lower bound of a verified certificate, unless anything known is contradicted."""
        certified = self._on_best_tier().get(CERTIFICATE)
        if certified is None or self.contradictions:
            return None
        return certified.exact_bound

    @property
    def provers(self) -> list[str]:
        """The engines, and the certificate, that say they proved the optimum or that no plan exists."""
        return [engine for engine, result in self.results.items() if result.proved]

    @property
    def proof(self) -> Proof | None:
        """How the optimum was proved twice, by two families. None if it was not, or if any contradict."""
        if len({self._families[engine] for engine in self.provers}) < 2 or self.contradictions:
            return None
        return "certificate" if CERTIFICATE in self.provers else "engines"

    @property
    def lexi_proved(self) -> bool:
        return any(engine in LEXI_SEARCHES for engine in self.provers)

    @property
    def contradictions(self) -> list[str]:
        """A clause for each statement of an engine that a verified plan or certificate shows to be false."""
        return [*self._false_plans.values(), *self._false_bounds(), *self._false_tiers()]

    def _false_bounds(self) -> Iterator[str]:
        """Lower bounds above a cost that is known to be reached."""
        reached = [(plan.cost, plan.source) for plan in self.plans[:1]]
        certified = self.results.get(CERTIFICATE)
        if certified is not None and certified.exact_cost is not None:
            reached.append((certified.exact_cost, "the certificate"))
        if not reached:
            return
        cost, source = min(reached)
        for engine, result in self._on_best_tier().items():
            floor = _floor(result)
            if floor == math.inf:
                denied = "exists"
            elif floor > cost and self.bounds_the_optimum:
                denied = f"costs less than {self._shown(int(floor))}"
            else:
                continue
            yield f"{engine} says that no plan {denied}, but {source} has one of {self._shown(cost)}"

    def _false_tiers(self) -> Iterator[str]:
        """Plans that are called optimal, and serve fewer than a known plan or have more routes."""
        if not is_ranked(self.problem) or not self._plans:
            return
        best = self.plans[0]
        for engine, result in self.results.items():
            if result.status is not Status.OPTIMAL or not result.routes:
                continue
            own = self._tier(result)
            if own.minus_served > self._tier(best).minus_served:
                yield (
                    f"{engine} says that no plan serves more than {served_by(result.routes)}, "
                    f"but {best.source} has one that serves {best.served}"
                )
            elif own.routes > self._tier(best).routes:
                yield f"{engine} says that it takes {own.routes} routes, but {best.source} has fewer"

    def figure(self, cost: int) -> str:
        """A cost for a sentence, as a score if that is the claim's figure."""
        return f"{as_score(self.problem, cost):f}" if self.scored else self._shown(cost)

    def _shown(self, cost: int) -> str:
        return show(cost, self.problem.decimals)


def _floor(result: Result) -> float:
    """The cost below which the result says that there is no plan."""
    if result.status is Status.INFEASIBLE:
        return math.inf
    return max(result.exact_bound or 0, (result.exact_cost or 0) if result.proved else 0)
