"""What a crosscheck established."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import unscale
from ctvrp.result import Result, Routes
from ctvrp.rules import Rule, Serve
from verify.feasibility import PlanCheck


def tier(problem: Problem, check: PlanCheck) -> tuple[int, int]:
    """What ranks a valid plan before its cost does, where less is better: those served, then the routes."""
    served = check.served if problem.serve is Serve.MOST else 0
    routes = check.driven if problem.fewest_vehicles else 0
    return -served, routes


class Verdict(StrEnum):
    AGREE = "agree"
    DISAGREE = "disagree"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Finding:
    """Evidence against one engine. `message` is a clause that follows its name."""

    engine: str
    message: str

    def __str__(self) -> str:
        return f"{self.engine} {self.message}"


@dataclass(frozen=True)
class Report:
    """A verdict with its evidence. A report is true only if the engines agree.

    Attributes:
        problem: The problem that was solved.
        verdict: "agree", "disagree" or "undecided".
        reason: Why, in a sentence.
        engines: By name, the result of each engine that got the problem.
        checks: By engine, what the verifier found in its plan.
        findings: The evidence that proves engines wrong.
        provers: The engines whose proof stands.
        routes: The best verified plan. It is a proved optimum only where the verdict is "agree".
        exact_cost: The cost of that plan in the problem's integers, or None without a plan.
        exact_bound: The best lower bound of any engine that is not proved wrong, likewise.
        failures: By engine that crashed or overran, the end of what it printed.
        left_out: By engine that did not get the problem, the rules of it that the engine lacks.
        certified: Whether the Lexi-search's certificate was verified, or None where that was not tried.
        vehicle_types: For each of `routes`, its type's position in the problem.
    """

    problem: Problem = field(repr=False)
    verdict: Verdict
    reason: str
    engines: Mapping[str, Result] = field(repr=False)
    checks: Mapping[str, PlanCheck] = field(repr=False)
    findings: tuple[Finding, ...]
    provers: tuple[str, ...]
    routes: Routes
    exact_cost: int | None
    exact_bound: int | None
    failures: Mapping[str, str] = field(default_factory=dict, repr=False)
    left_out: Mapping[str, tuple[Rule, ...]] = field(default_factory=dict, repr=False)
    certified: bool | None = None
    vehicle_types: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict is Verdict.AGREE

    @property
    def cost(self) -> int | float | None:
        """`exact_cost` in the user's units."""
        return None if self.exact_cost is None else unscale(self.exact_cost, self.problem.decimals)

    @property
    def bound(self) -> int | float | None:
        """`exact_bound` in the user's units."""
        return None if self.exact_bound is None else unscale(self.exact_bound, self.problem.decimals)

    @property
    def convicted(self) -> tuple[str, ...]:
        """The engines that are proved wrong."""
        return tuple(dict.fromkeys(finding.engine for finding in self.findings))

    @property
    def gaps(self) -> dict[str, float]:
        """By engine, how much costlier than `bound` its plan is: 0.05 for 5%.

        There is no entry for a plan above a bound of 0, nor for one that serves too few or, where the fewest
        routes come first, has too many.
        """
        bound = self.exact_bound
        tiers = {name: tier(self.problem, check) for name, check in self.checks.items() if check}
        costs = {name: self.checks[name].exact_cost for name in tiers if tiers[name] == min(tiers.values())}
        return {
            name: (cost - bound) / bound if bound else 0.0
            for name, cost in costs.items()
            if cost is not None and bound is not None and (bound > 0 or cost == 0)
        }

    @property
    def finder(self) -> str | None:
        """The first engine that gave the best verified plan; None if there is no such plan."""
        for name, check in self.checks.items():
            same_routes = self.engines[name].routes == self.routes
            if check and same_routes and check.vehicle_types == self.vehicle_types:
                return name
        return None

    def summary(self) -> str:
        """The verdict and its reason, in one line."""
        return f"{self.verdict}: {self.reason}"

    def as_json(self) -> dict[str, Any]:
        """The `crosscheck` document, with the ids of the instance file."""
        engines = {}
        gaps = self.gaps
        for name, result in self.engines.items():
            check = self.checks.get(name)
            engines[name] = result.as_json(self.problem) | {
                "verified": None if check is None else check.valid,
                "gap": gaps.get(name),
                "stderr": self.failures.get(name),
            }
        return {
            "verdict": str(self.verdict),
            "cost": self.cost,
            "bound": self.bound,
            "routes": [[self.problem.ids[node] for node in route] for route in self.routes],
            "vehicle_types": list(self.vehicle_types),
            "reason": self.reason,
            "certified": self.certified,
            "convicted": list(self.convicted),
            "findings": [str(finding) for finding in self.findings],
            "engines": engines,
            "left_out": {name: list(map(str, rules)) for name, rules in self.left_out.items()},
        }
