"""What is known about one problem: plans that were verified, and what each engine says it proved."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.result import Result, Routes, Status
from ctvrp.rules import Serve
from verify.audit.judging.finding import Proof
from verify.audit.judging.flaws import Flaw, flaw, lighter_way
from verify.audit.judging.target import Target, arcs_of, served_by
from verify.feasibility import check_plan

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
    prover. `mishaps` name the engines that failed, rather than ran out of time.
    """

    def __init__(self, problem: Problem, load_rule_open: bool = True) -> None:
        self.problem = problem
        self._load_rule_open = load_rule_open
        self._more_is_better = problem.serve is Serve.MOST
        self.results: dict[str, Result] = {}
        self.notes: list[str] = []
        self.mishaps: list[str] = []
        self.certificate: str | None = None
        self._families: dict[str, str] = {}
        self._plans: dict[Routes, Plan] = {}
        self._false_plans: dict[str, str] = {}

    def add_plan(self, source: str, routes: Routes, cost: int | None) -> None:
        """Verify a plan that `source` says has this exact cost."""
        if routes in self._plans and self._plans[routes].cost == cost:
            return
        check = check_plan(self.problem, routes)
        if not check.valid or check.exact_cost is None:
            self._false_plans[source] = f"{source} gave an invalid plan: {check.violations[0].message[:-1]}"
            return
        driven = lighter_way(self.problem, routes)
        plan = Plan(check.exact_cost, driven, flaw(self.problem, driven, self._load_rule_open), source)
        self._plans.setdefault(routes, plan)
        if cost != check.exact_cost:
            true = self._shown(check.exact_cost)
            said = "nothing" if cost is None else self._shown(cost)
            self._false_plans[source] = f"{source} priced a plan of {true} at {said}"

    def add_result(self, engine: str, family: str, result: Result) -> None:
        """Take an engine's latest word, in place of any earlier one."""
        self.results[engine] = result
        self._families[engine] = family
        if result.routes or result.status is Status.OPTIMAL:
            self.add_plan(engine, result.routes, result.exact_cost)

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

    def _rank(self, plan: Plan) -> tuple[int, int, Flaw]:
        served = plan.served if self._more_is_better else 0
        return -served, plan.cost, plan.flaw

    def better_than(self, target: Target, twice: bool = True) -> list[Plan]:
        """The plans that beat the claim, whatever their flaws.

        Under `most`, a plan that serves more beats a submitted one at any cost. A figure does not say how
        many it serves, so a cheaper plan beats it only if that is known to serve the most. It is if it serves
        all, or if the optimum is proved: by two families if `twice`, and else by one engine.
        """
        plans = self.plans
        cheaper = [plan for plan in plans if target.beaten_by(plan.cost, plan.arcs)]
        if not self._more_is_better:
            return cheaper
        if target.routes:
            served = served_by(target.routes)
            more = [plan for plan in plans if plan.served > served]
            return more + [plan for plan in cheaper if plan.served == served]
        proved_once = bool(self.provers) and not self.contradictions
        proved = self.proof is not None if twice else proved_once
        most = plans[0].served if proved and plans else self.problem.n0 - 1
        return [plan for plan in cheaper if plan.served == most]

    @property
    def bounds_the_optimum(self) -> bool:
        """Whether the optimum costs no more than the best plan. Under `most`, serving more may cost more."""
        serves_all = any(plan.served == self.problem.n0 - 1 for plan in self._plans.values())
        return not self._more_is_better or serves_all or bool(self.provers)

    @property
    def bound(self) -> int | None:
        """The best lower bound that any one engine gives."""
        bounds = [each.exact_bound for each in self.results.values() if each.status is not Status.INFEASIBLE]
        return max((bound for bound in bounds if bound is not None), default=None)

    @property
    def certified_bound(self) -> int | None:
        """The lower bound of a verified certificate, unless anything known is contradicted."""
        certified = self.results.get(CERTIFICATE)
        return None if certified is None or self.contradictions else certified.exact_bound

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
        return [*self._false_plans.values(), *self._false_bounds(), *self._false_served_counts()]

    def _false_bounds(self) -> Iterator[str]:
        """Lower bounds above a cost that is known to be reached."""
        reached = [(plan.cost, plan.source) for plan in self.plans[:1]]
        certified = self.results.get(CERTIFICATE)
        if certified is not None and certified.exact_cost is not None:
            reached.append((certified.exact_cost, "the certificate"))
        if not reached:
            return
        cost, source = min(reached)
        for engine, result in self.results.items():
            floor = _floor(result)
            if floor == math.inf:
                denied = "exists"
            elif floor > cost and self.bounds_the_optimum:
                denied = f"costs less than {self._shown(int(floor))}"
            else:
                continue
            yield f"{engine} says that no plan {denied}, but {source} has one of {self._shown(cost)}"

    def _false_served_counts(self) -> Iterator[str]:
        """Under `most`, "optimal" plans that serve fewer than a known plan."""
        if not self._more_is_better or not self._plans:
            return
        best = self.plans[0]
        for engine, result in self.results.items():
            most = served_by(result.routes)
            if result.status is Status.OPTIMAL and 0 < most < best.served:
                yield (
                    f"{engine} says that no plan serves more than {most}, "
                    f"but {best.source} has one that serves {best.served}"
                )

    def _shown(self, cost: int) -> str:
        return show(cost, self.problem.decimals)


def _floor(result: Result) -> float:
    """The cost below which the result says that there is no plan."""
    if result.status is Status.INFEASIBLE:
        return math.inf
    return max(result.exact_bound or 0, (result.exact_cost or 0) if result.proved else 0)
