"""A plan's totals and how good it is, in plain words, for the terminal, the workbook and the map."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.report.display import counted
from ctvrp.report.units import cost_text, length_text
from ctvrp.report.wording import (
    amount_text,
    amounts_text,
    carried_kinds,
    driving_is_free,
    of_kind,
    shows_route_costs,
    unit_after,
)
from ctvrp.result import Result, Status
from ctvrp.routes.assignment import types_or_cheapest
from ctvrp.routes.journey import Route, deliveries_to, forgone, pickups_at, plan_cost, plan_length
from ctvrp.rules import FLEET_RULES, Rule, Serve


class Tally(NamedTuple):
    """What a plan serves and leaves, scaled. Amounts have a figure for each kind of load."""

    served: tuple[int, ...]
    left: tuple[int, ...]
    delivered: tuple[int, ...]
    picked_up: tuple[int, ...]
    wanted: tuple[int, ...]
    """The demand of those that are left."""
    length: int
    forgone: int
    score: int
    """The prizes that are collected."""
    cost: int
    """With the prizes that are forgone."""


def tally(problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int] | None = None) -> Tally:
    types = types_or_cheapest(problem, routes, vehicle_types)
    served = tuple(node for route in routes for node in route)
    left = tuple(sorted(set(problem.customers).difference(served)))
    prizes_forgone = forgone(problem, routes)
    return Tally(
        served,
        left,
        delivered=deliveries_to(problem, served),
        picked_up=pickups_at(problem, served),
        wanted=deliveries_to(problem, left),
        length=plan_length(problem, routes, types),
        forgone=prizes_forgone,
        score=sum(problem.exact_prizes) - prizes_forgone,
        cost=plan_cost(problem, routes, types),
    )


def shows_score(problem: Problem) -> bool:
    """Whether a plan's totals name the prizes that it collects, beside those that it forgoes."""
    return Rule.PRIZES in problem.rules and not problem.rules.isdisjoint(FLEET_RULES)


def tally_lines(
    problem: Problem, routes: Sequence[Route], brief: bool = False, vehicle_types: Sequence[int] | None = None
) -> list[str]:
    """What was served and what was left, against the stock.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], 1, 9, n0=2, stock=6)
    >>> print(*tally_lines(problem, [[1]]), sep="\\n")
    Served: 1 of 2 customers, delivering 4 of the stock of 6, length 4
    Left: 1 customer with a demand of 5, and 2 of the stock
    """
    totals = tally(problem, routes, vehicle_types)
    return [f"Served: {_served_text(problem, totals, brief)}", f"Left: {_left_text(problem, totals, brief)}"]


def _served_text(problem: Problem, totals: Tally, brief: bool) -> str:
    parts = [f"{len(totals.served):,} of {counted(len(problem.customers), 'customer')}"]
    if carried_kinds(problem):
        amounts = []
        for kind, load in enumerate(problem.load_kinds):
            amount = amount_text(problem, totals.delivered[kind], kind) + unit_after(problem, kind)
            if load.stock is not None:
                amount += f" of the stock of {amount_text(problem, load.stock, kind)}"
            amounts.append(amount)
        parts.append(f"delivering {' / '.join(amounts)}")
    parts.append(f"length {length_text(problem, totals.length, brief)}")
    if shows_route_costs(problem):
        parts.append(f"at a cost of {cost_text(problem, totals.cost - totals.forgone, brief)}")
    if shows_score(problem):
        parts.append(f"score {cost_text(problem, totals.score, brief)}")
    return ", ".join(parts)


def _left_text(problem: Problem, totals: Tally, brief: bool) -> str:
    theirs = []
    if totals.left and carried_kinds(problem):
        theirs.append(f"a demand of {amounts_text(problem, totals.wanted)}")
    if totals.forgone:
        theirs.append(f"prizes of {cost_text(problem, totals.forgone, brief)}")
    text = counted(len(totals.left), "customer") if totals.left else "no customer"
    if theirs:
        text += f" with {' and '.join(theirs)}"
    for kind, (load, amount) in enumerate(zip(problem.load_kinds, totals.delivered, strict=True)):
        if load.stock is not None:
            rest = amount_text(problem, load.stock - amount, kind)
            text += f", and {rest} of the stock{of_kind(problem, kind)}"
    return text


def objective_name(problem: Problem) -> str:
    """What a plan's figure is called."""
    return "length" if problem.rules.isdisjoint({Rule.PRIZES, Rule.COSTS}) else "cost"


def standing(problem: Problem, result: Result) -> str:
    """How good the plan of `result` is known to be, in a sentence."""
    objective = objective_name(problem)
    if driving_is_free(problem) and Rule.PRIZES in problem.rules:
        cheaper = "has a higher score"
    else:
        cheaper = "is shorter" if objective == "length" else "costs less"
    ways = []  # in which a plan can be better, the foremost first
    ties = []  # for each of those but the last, the words for being as good in it
    if problem.serve is Serve.MOST:
        ways.append("serves more customers")
        ties.append("serves as many")
    if problem.fewest_vehicles:
        ways.append("has fewer routes")
        ties.append("has as many routes")
    ways.append(cheaper)
    if result.status is Status.OPTIMAL:
        claims = [f"no plan {ways[0]}"]
        claims += [f"none that {' and '.join(ties[:k])} {ways[k]}" for k in range(1, len(ways))]
        return f"Proved optimal: {', and '.join(claims)}."
    if not result.exact_bound or result.gap is None:
        return f"Not proved optimal: there may be a plan that {', or '.join(ways)}."
    percentage = math.ceil(round(10_000 * result.gap, 6)) / 100 or 0.01  # never understated
    if result.priorities_open:
        higher = ", or ".join(ways[:-1])
        saving = f"no better plan saves more than {percentage:g}% of the {objective}"
        return f"Not proved optimal: there may be a plan that {higher}, but {saving}."
    alike = f" that {' and '.join(ties)}" if ties else ""
    return f"Not proved optimal: a better plan{alike} could save at most {percentage:g}% of the {objective}."
