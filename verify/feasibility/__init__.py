"""Is this a plan, and what does it cost? Checked on a graph of the plan's arcs.

Nothing here comes from an engine, and only the distances that the plan drives are ever computed.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

import networkx as nx

from ctvrp.io.plans.objects import Plan, unpack
from ctvrp.io.reading import read
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import Number, exact, show, unscale
from ctvrp.routes.leeway import loosened, rounded_limits, surely_fits
from ctvrp.rules import LoadRule
from verify.feasibility.paper import broken_constraints
from verify.feasibility.rules import broken_on_the_road, broken_rules, overload, overload_words
from verify.feasibility.violations import DEPOT, Kind, Violation, count
from verify.rounding import match_routes

__all__ = ["Kind", "PlanCheck", "Violation", "check_plan"]


@dataclass(frozen=True)
class PlanCheck:
    """All that is wrong with a plan, and its cost. A check is true only if the plan is valid.

    Attributes:
        violations: Each equation or rule that the plan breaks.
        warnings: Sentences on what is allowed but may not be meant.
        exact_cost: The cost in the problem's integers. It is None with an unknown node or a missing road.
        decimals: How many digits of the exact figures are decimals.
        overloaded: The routes, counted from 0, that keep (8) and (10) and yet carry more than the capacity
            on some leg, whichever way they can be driven at no greater cost. The load rule `totals` allows
            them, with a warning.
        exact_forgone: The part of the cost that is prizes of the unserved.
        served: How many customers the plan serves.
    """

    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    exact_cost: int | None
    decimals: int
    overloaded: tuple[int, ...] = ()
    exact_forgone: int = 0
    served: int = 0

    def __repr__(self) -> str:
        return f"<PlanCheck {self._headline()}>"

    def __str__(self) -> str:
        return "\n".join([self._headline(), *map(str, self.violations), *self.warnings])

    def _headline(self) -> str:
        facts = [] if self.exact_cost is None else [f"cost {show(self.exact_cost, self.decimals)}"]
        if self.violations:
            facts.append(count(len(self.violations), "violation"))
        return f"{'valid' if self.valid else 'invalid'}: {', '.join(facts)}"

    def __bool__(self) -> bool:
        return self.valid

    @property
    def valid(self) -> bool:
        """Whether there is no violation."""
        return not self.violations

    @property
    def cost(self) -> int | float | None:
        """`exact_cost` in the user's units."""
        return None if self.exact_cost is None else unscale(self.exact_cost, self.decimals)

    @property
    def length(self) -> int | float | None:
        """The distance driven, which is the cost without the forgone prizes."""
        cost = self.exact_cost
        return None if cost is None else unscale(cost - self.exact_forgone, self.decimals)


def check_plan(problem: Problem | Any, routes: Plan, stated_cost: Number | None = None) -> PlanCheck:
    """Check that a plan is valid, and costs what is stated.

    Args:
        problem: A `Problem`, or anything that `ctvrp.read` takes.
        routes: The plan. It is routes of positions without the depot, or of names; a `Result`; PyVRP's
            `Solution` or `Result`; the dict of `vrplib.read_solution`; a route sheet as a DataFrame; or a
            networkx graph of the driven legs.
        stated_cost: A cost in the user's units, which holds to its own last place. The default is the one
            that a `Result` or a dict states.

    Returns:
        The plan's faults and its cost. It is true only if the plan is valid.

    Raises:
        ctvrp.InputError: The problem cannot be read, or `routes` is in none of those forms.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=1, capacity=8)
    >>> for violation in check_plan(problem, [[1, 2]], stated_cost=5).violations:
    ...     print(violation)
    (8) Route 1 delivers 9, and a vehicle carries 8.
    (1) The stated cost is 5, but the routes cost 6.
    """
    problem = problem if isinstance(problem, Problem) else read(problem)
    unpacked, own_cost = unpack(problem, routes)
    plan = list(map(list, unpacked))
    stated_cost = own_cost if stated_cost is None else stated_cost
    # A node that the problem lacks is one violation. The other checks go on without it.
    known = [[node for node in route if 0 <= node < problem.n] for route in plan]
    graph = _graph_of(known)

    violations = [*broken_constraints(problem, plan, known, graph), *broken_rules(problem, known, graph)]
    warnings, overloaded = _overloads(problem, known)
    forgone = sum(prize for node, prize in enumerate(problem.exact_prizes) if node not in graph)
    length = _length(problem, graph.edges()) if known == plan else None
    cost = None if length is None else length + forgone
    if cost is not None and stated_cost is not None:
        stated = stated_cost if isinstance(stated_cost, Decimal) else exact(stated_cost, "The stated cost")
        found = match_routes(problem, [route for route in plan if route], cost, Decimal(stated))
        sentence = f"The stated cost is {stated}, but the routes cost {show(cost, problem.decimals)}"
        if forgone:
            sentence += f", of which {show(forgone, problem.decimals)} are the prizes of the unserved"
        if found is None:
            violations.append(Violation("cost", 1, f"{sentence}."))
        elif found in ("summed", "near"):
            warnings.append(f"{sentence}; adding the distances before rounding them can explain that.")
    if cost is not None:
        warnings += _decided_by_rounding(problem, known, violations)
    served = len(graph) - 1
    return PlanCheck(tuple(violations), tuple(warnings), cost, problem.decimals, overloaded, forgone, served)


def _decided_by_rounding(problem: Problem, plan: list[list[int]], violations: list[Violation]) -> list[str]:
    """A warning if the plan may lie on the other side of a limit, but for rounding that nobody chose."""
    kinds = " and ".join(rounded_limits(problem))
    faults = {violation.kind for violation in violations} - {"cost"}
    routes = [route for route in plan if route]
    if kinds and not faults and not surely_fits(problem, routes):
        return [f"The plan may keep its limits only because the {kinds} were rounded."]
    if kinds and faults and _keeps_rules(loosened(problem), routes):
        return [f"The plan may break its limits only because the {kinds} were rounded."]
    return []


def _keeps_rules(problem: Problem, plan: list[list[int]]) -> bool:
    graph = _graph_of(plan)
    return not [*broken_constraints(problem, plan, plan, graph), *broken_rules(problem, plan, graph)]


def _graph_of(plan: list[list[int]]) -> nx.MultiDiGraph[int]:
    """The driven arcs, each with the number of its route."""
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_node(DEPOT)
    for number, route in enumerate(plan, 1):
        if route:
            graph.add_edges_from(pairwise([DEPOT, *route, DEPOT]), route=number)
    return graph


def _length(problem: Problem, arcs: Iterable[tuple[int, int]]) -> int | None:
    """The sum of the arcs' distances; None if one of them has no road."""
    lengths = [problem.distances.get(i, j) for i, j in arcs]
    return None if None in lengths else sum(filter(None, lengths))


def _overloads(problem: Problem, plan: list[list[int]]) -> tuple[list[str], tuple[int, ...]]:
    """The routes that fit when they leave and return, but not in between: warnings, and `overloaded`."""
    if problem.load_rule is not LoadRule.TOTALS:  # such a route is then a violation
        return [], ()
    warnings = []
    overloaded = []
    for index, route in enumerate(plan):
        if leg := overload(problem, route):
            objection = _against_turning(problem, route)
            if objection:
                overloaded.append(index)
            warnings.append(
                f"{overload_words(problem, index + 1, leg)}; driven the other way it {objection or 'fits'}. "
                "--load-rule on-board forbids such a leg."
            )
    return warnings, tuple(overloaded)


def _against_turning(problem: Problem, route: list[int]) -> str | None:
    """Why driving the route the other way is no cure for its overload; None if it is one."""
    turned = route[::-1]
    if overload(problem, turned):
        return "overloads too"
    if fault := next(broken_on_the_road(problem, 0, turned), None):
        return "lacks a road" if fault.kind == "missing road" else "is late"
    forth = _length(problem, pairwise([DEPOT, *route, DEPOT]))
    back = _length(problem, pairwise([DEPOT, *turned, DEPOT]))
    return "is longer" if forth is not None and back is not None and back > forth else None
