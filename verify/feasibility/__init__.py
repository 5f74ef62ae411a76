"""Is this a plan, and what does it cost? Checked on a graph of the plan's arcs.

Nothing here comes from an engine, and only the distances that the plan drives are ever computed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

import networkx as nx

from ctvrp.errors import strictly
from ctvrp.io.plans.objects import Plan, unpack
from ctvrp.io.reading import as_problem
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import Number, exact, show, unscale
from ctvrp.routes.leeway import loosened, rounded_limits, surely_fits
from verify.feasibility.assignment import assign, named_types, vehicles_fit
from verify.feasibility.overloading import allowed_overloads
from verify.feasibility.paper import broken_constraints, loose_subtours
from verify.feasibility.rules import broken_rules
from verify.feasibility.tours import Tour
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
        vehicle_types: For each route, its type's position in the problem: as named, or else as assigned.
        exact_length: The distance driven, in the unit of `exact_cost`. It is None where that is.
        driven: How many routes serve someone.
    """

    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    exact_cost: int | None
    decimals: int
    overloaded: tuple[int, ...] = ()
    exact_forgone: int = 0
    served: int = 0
    vehicle_types: tuple[int, ...] = ()
    exact_length: int | None = None
    driven: int = 0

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
        """`exact_length` in the user's units."""
        return None if self.exact_length is None else unscale(self.exact_length, self.decimals)


def check_plan(
    problem: Problem | Any,
    routes: Plan,
    stated_cost: Number | None = None,
    *,
    vehicle_types: Iterable[int | str | None] | None = None,
    strict: bool = False,
) -> PlanCheck:
    """Check that a plan is valid, and costs what is stated.

    Args:
        problem: A `Problem`, or anything that `ctvrp.read` takes.
        routes: The plan. It is routes of positions without the depots, or of names; a `Result`; PyVRP's
            `Solution` or `Result`; the dict of `vrplib.read_solution`; a route sheet as a DataFrame; or a
            networkx graph of the driven legs.
        stated_cost: A cost in the user's units, which holds to its own last place. The default is the one
            that a `Result` or a dict states.
        vehicle_types: For each route, its type's position in `problem.vehicle_types`, or its name. The
            default is what the plan itself says. Routes with None get the cheapest valid assignment of
            types, so a plan that names no vehicles is invalid only if there is none.
        strict: Make every warning about the problem or the plan an error.

    Returns:
        The plan's faults and its cost. It is true only if the plan is valid.

    Raises:
        ctvrp.InputError: The problem cannot be read, `routes` is in none of those forms, or
            `vehicle_types` does not have one entry for each route.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=1, capacity=8)
    >>> for violation in check_plan(problem, [[1, 2]], stated_cost=5).violations:
    ...     print(violation)
    (8) Route 1 delivers 9, and a vehicle carries 8.
    (1) The stated cost is 5, but the routes cost 6.
    """
    problem = as_problem(problem, strict)
    with strictly(problem.provenance.strict):
        unpacked = unpack(problem, routes)
    plan = list(map(list, unpacked.routes))
    stated_cost = unpacked.cost if stated_cost is None else stated_cost
    vehicle_types = unpacked.vehicle_types if vehicle_types is None else vehicle_types
    named, violations = named_types(problem, vehicle_types, len(plan))
    # A node or a type that the problem lacks is one violation. The other checks go on without it.
    known = [[node for node in route if 0 <= node < problem.n] for route in plan]
    priceable = known == plan and not violations
    graph = _graph_of(problem, known)
    tours = assign(problem, known, named)
    driven = [tour for tour in tours if tour.stops]
    assigned = len(problem.exact_types) > 1 and any(named[tour.number - 1] is None for tour in driven)

    violations += [*broken_constraints(problem, plan, tours, graph), *broken_rules(problem, tours, graph)]
    warnings, overloaded = allowed_overloads(problem, tours)
    if assigned and violations and not vehicles_fit(problem, driven):
        warnings.append("No choice of vehicles can drive these routes. The faults are those of the nearest.")
    forgone = sum(prize for node, prize in enumerate(problem.exact_prizes) if node not in graph)
    length, cost = _length_and_cost(problem, driven, forgone) if priceable else (None, None)
    if cost is not None and stated_cost is not None:
        stated = stated_cost if isinstance(stated_cost, Decimal) else exact(stated_cost, "The stated cost")
        stops = [tour.stops for tour in driven]
        found = match_routes(problem, stops, cost, Decimal(stated), [tour.type for tour in driven])
        difference = _cost_difference(problem, stated, cost, forgone, assigned)
        if found is None:
            violations.append(Violation("cost", 1, f"{difference}."))
        elif found in ("summed", "near"):
            warnings.append(f"{difference}; adding the distances before rounding them can explain that.")
    if cost is not None:
        warnings += _decided_by_rounding(problem, driven, named, violations)
    check = PlanCheck(
        tuple(violations),
        tuple(warnings),
        cost,
        problem.decimals,
        overloaded,
        forgone,
        served=len(graph) - 1,
        vehicle_types=tuple(tour.type for tour in tours),
        exact_length=length,
        driven=len(driven),
    )
    return with_subtours(problem, check, unpacked.subtours)


def with_subtours(problem: Problem, check: PlanCheck, subtours: Sequence[Sequence[int]]) -> PlanCheck:
    """The check of some routes, for a plan that also has cycles without a depot. It has no cost.

    A model counts their customers as served, so (11) is what it lacks, and not (2).
    """
    if not subtours:
        return check
    explained = {"cost"}
    if check.served + sum(map(len, subtours)) in problem.served_counts:
        explained.add("served count")
    violations = [*loose_subtours(problem, subtours)]
    violations += (violation for violation in check.violations if violation.kind not in explained)
    return replace(check, violations=tuple(violations), exact_cost=None, exact_length=None)


def _cost_difference(problem: Problem, stated: Decimal | int, cost: int, forgone: int, assigned: bool) -> str:
    """A sentence without its full stop. `assigned` says that we chose some of the plan's vehicles."""
    sentence = f"The stated cost is {stated}, but the routes cost {show(cost, problem.decimals)}"
    if assigned:
        sentence += " with the cheapest choice of vehicles"
    if forgone:
        sentence += f", of which {show(forgone, problem.decimals)} are the prizes of the unserved"
    return sentence


def _length_and_cost(problem: Problem, driven: list[Tour], forgone: int) -> tuple[int | None, int | None]:
    """Both in the unit of costs; None if a road is missing."""
    total = 0
    cost = forgone
    for tour in driven:
        if (length := tour.length()) is None:
            return None, None
        total += length
        cost += tour.cost(length)
    return total * 10 ** (problem.decimals - problem.distances.decimals), cost


def _decided_by_rounding(
    problem: Problem, driven: list[Tour], named: list[int | None], violations: list[Violation]
) -> Iterator[str]:
    """A warning if the plan may lie on the other side of a limit, but for rounding that nobody chose."""
    kinds = " and ".join(rounded_limits(problem))
    faults = {violation.kind for violation in violations} - {"cost"}
    routes = [tour.stops for tour in driven]
    if kinds and not faults and not surely_fits(problem, routes, [tour.type for tour in driven]):
        yield f"The plan may keep its limits only because the {kinds} were rounded."
    if kinds and faults and _keeps_rules(loosened(problem), routes, [named[t.number - 1] for t in driven]):
        yield f"The plan may break its limits only because the {kinds} were rounded."


def _keeps_rules(problem: Problem, plan: list[list[int]], named: list[int | None]) -> bool:
    graph = _graph_of(problem, plan)
    tours = assign(problem, plan, named)
    return not [*broken_constraints(problem, plan, tours, graph), *broken_rules(problem, tours, graph)]


def _graph_of(problem: Problem, plan: list[list[int]]) -> nx.MultiDiGraph[int]:
    """The arcs, each with the number of its route. All depots are one node, at which open routes end too."""
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_node(DEPOT)
    for number, route in enumerate(plan, 1):
        if route:
            nodes = [DEPOT if node < problem.depots else node for node in route]
            graph.add_edges_from(pairwise([DEPOT, *nodes, DEPOT]), route=number)
    return graph
