"""What the figures in a plan's file say: in which numbering, unit and rounding they are its cost."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ctvrp.io.plans.figures import Figure
from ctvrp.io.plans.numbering import Placed
from ctvrp.io.plans.submission import Submission, renumbered
from ctvrp.io.reading import refuse_if_strict
from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import Metric
from ctvrp.quantities.numbers import MAX_DECIMALS, as_decimal, show
from ctvrp.routes.leeway import loosened
from ctvrp.rules import FLEET_RULES, Rule
from verify.plan.pricing import cost_of, drivable, is_cost, is_score, legs_in, length_of, types_for
from verify.plan.roundings import EUCLIDEAN, other_roundings, rerounded, unrounded
from verify.plan.vehicles import TooManyChoices, types_that_cost
from verify.rounding import (
    coordinates_of,
    decimals_shown,
    is_within_factor_of_two,
    match,
    match_routes,
    matches_interval,
)

_POWERS = range(1, MAX_DECIMALS + 1)
"""Solvers that need whole numbers are given the distances times ten to one of these."""
_WHOLE: tuple[Callable[[Fraction], int], ...] = (round, math.floor, math.ceil)
"""The ways in which such a multiplied distance is made whole."""


class Understood(NamedTuple):
    """A plan, once the figures in its file have been compared with its routes."""

    plan: Submission
    """Its `cost`, if it has one, is in the problem's unit."""
    unmatched: tuple[str, ...] = ()
    """A sentence for each figure that could be its cost, and is not."""
    priced_with: Problem | None = None
    """The problem with another rounding, if it takes that to give one of the figures."""


def understand(problem: Problem, plan: Submission) -> Understood:
    """Check each figure of the file against the routes. One that fits also settles their numbering."""
    plan = _in_numbering_of_its_cost(problem, plan)
    routes = _drivable(problem, plan)
    if routes is None or not routes.routes:
        return Understood(plan)
    plan = _in_own_unit(problem, _without_other_figure(problem, plan, routes), routes)
    if plan.cost is not None:
        plan = with_vehicles_of_cost(problem, plan, plan.cost)
        routes = _drivable(problem, plan) or routes
    cost = _cost(problem, routes)
    unmatched = []
    priced_with = None
    for figure, values in _by_label(plan):
        if not figure.likely and not _is_of_the_size(problem, cost, figure.value):
            continue
        other = next((each for value in values for each in _pricings(problem, routes, value)), None)
        matched = other is not None
        if other is None:
            # A unit that the instance does not state is a guess. It counts as a match only in a solver's own
            # output, since solvers multiply the distances to make them whole.
            guesses = (each for value in values for each in _multiplied_pricings(problem, routes, value))
            other = next(guesses, None)
            matched = other is not None and plan.from_solver
        if not matched:
            shown = show(cost, problem.decimals)
            unmatched.append(f"{figure.where} may state the plan's cost, but the routes cost {shown}.")
        if other is not None and other is not problem:
            priced_with = other
    refuse_if_strict(problem, unmatched)
    return Understood(plan, tuple(unmatched), priced_with)


def with_vehicles_of_cost(problem: Problem, plan: Submission, stated: Decimal) -> Submission:
    """A plan that names no vehicles and is said to cost more than it need, with vehicles that do cost that.

    Where there are too many choices to tell, the plan's own cost becomes a `Figure` that does not match.
    """
    placed = _drivable(problem, plan)
    if len(problem.exact_types) == 1 or plan.vehicle_types is not None or placed is None:
        return plan
    routes, types, _ = placed
    one_for_one = len(routes) == len(plan.routes) and all(routes)
    cheapest = as_decimal(_cost(problem, placed), problem.decimals)
    if not one_for_one or not cheapest < stated < 10**30 or is_cost(problem, routes, stated, types):
        return plan
    if any(is_cost(other, routes, stated, types) for other, _ in other_roundings(problem)):
        return plan  # a choice of vehicles that gave the same figure would be mere chance
    try:
        types = types_that_cost(loosened(problem), routes, stated)
    except TooManyChoices:
        if plan.cost is None:
            return plan
        figure = Figure("cost", plan.cost, likely=True, where=f"With costlier vehicles, {plan.cost}")
        return replace(plan, cost=None, figures=(*plan.figures, figure))
    if types is None:
        return plan
    note = (
        f"The plan names no vehicles, and was given some that cost {stated}; the cheapest cost {cheapest:f}."
    )
    return replace(plan, vehicle_types=types, notes=(*plan.notes, note))


def _drivable(problem: Problem, plan: Submission) -> Placed | None:
    """The plan as positions, with a type for each route; None with an unknown node or a missing road."""
    placed = plan.placed(problem)
    routes, types, strangers = placed
    if strangers or not drivable(problem, routes, types):
        return None
    return placed._replace(vehicle_types=tuple(types_for(problem, routes, types)))


def _cost(problem: Problem, placed: Placed) -> int:
    return cost_of(problem, placed.routes, placed.vehicle_types)


def _length(problem: Problem, placed: Placed) -> Decimal:
    return as_decimal(length_of(problem, placed.routes, placed.vehicle_types), problem.decimals)


def _fit(problem: Problem, placed: Placed, value: Decimal) -> str | None:
    """How the value fits the routes' cost, as `match_routes` says."""
    return match_routes(problem, placed.routes, _cost(problem, placed), value, placed.vehicle_types)


def _other_figure(problem: Problem, placed: Placed, value: Decimal) -> str | None:
    """Where vehicles have costs of their own, "length" or "score" if the value is that of the routes."""
    if Rule.COSTS not in problem.rules:
        return None
    routes, types, _ = placed
    if Rule.PRIZES in problem.rules and is_score(problem, routes, value):
        return "score"
    length = length_of(problem, routes, types)
    error = len(legs_in(problem, routes, types)) * problem.distances.error * int(10**problem.decimals)
    return "length" if matches_interval(problem, (length - error, length + error), value) else None


def _without_other_figure(problem: Problem, plan: Submission, routes: Placed) -> Submission:
    """Files call a length or a score their cost. Such a figure is true of the plan, and states no cost."""
    if plan.cost is None or _fit(problem, routes, plan.cost):
        return plan
    if what := _other_figure(problem, routes, plan.cost):
        note = f"The plan's figure of {plan.cost} was read as its {what}."
        return replace(plan, cost=None, notes=(*plan.notes, note))
    return plan


def _in_numbering_of_its_cost(problem: Problem, plan: Submission) -> Submission:
    """The plan in the first of its possible numberings in which it costs what its file says, if any."""
    if not plan.other_numberings:
        return plan
    values = [figure.value for figure in plan.figures if figure.likely] if plan.cost is None else [plan.cost]
    for numbering in (plan.numbering, *plan.other_numberings):
        routes = _drivable(problem, replace(plan, numbering=numbering))
        if routes is not None and any(_costs_in_own_rounding(problem, routes, value) for value in values):
            return renumbered(replace(plan, other_numberings=()), numbering)
    return plan


def _costs_in_own_rounding(problem: Problem, routes: Placed, value: Decimal) -> bool:
    """Whether `value` is the routes' cost, in the problem's unit or in that of the file's SCALE."""
    scaled_down = value.scaleb(-_power_of(problem.provenance.scale))
    fits = any(_fit(problem, routes, each) for each in (value, scaled_down))
    return fits or _other_figure(problem, routes, value) is not None


def _in_own_unit(problem: Problem, plan: Submission, routes: Placed) -> Submission:
    """A cost in the unit of the file's SCALE is converted. One that may be in another becomes a `Figure`."""
    stated = plan.cost
    if stated is None or _fit(problem, routes, stated):
        return plan
    cost = as_decimal(_cost(problem, routes), problem.decimals)
    scale = problem.provenance.scale
    # By ratio, such a figure is nearer to the scaled cost than to the cost itself.
    nearer_to_scaled = scale > 1 and stated > cost * Decimal(scale).sqrt()
    if nearer_to_scaled and _multiplier(problem, routes, stated) in (None, scale):
        note = f"The plan's cost of {stated} was read in the unit of the instance's SCALE, {scale:,}."
        return replace(plan, cost=stated.scaleb(-_power_of(scale)), notes=(*plan.notes, note))
    if factor := _multiplier(problem, routes, stated):
        note = f"The plan's cost of {stated} seems to be of distances times {factor:,}."
    elif factor := unit_factor(problem, stated, cost):
        note = f"The plan's cost of {stated} seems to be of distances divided by {factor:,}."
    else:
        return plan
    figure = Figure("cost", stated, likely=True, where=f"In another unit, {stated}")
    return replace(plan, cost=None, figures=(*plan.figures, figure), notes=(*plan.notes, note))


def _multiplier(problem: Problem, routes: Placed, stated: Decimal) -> int | None:
    """The power of ten by which `stated` is the routes' cost, but for the rounding of each leg; else None."""
    cost = as_decimal(_cost(problem, routes), problem.decimals)
    legs = len(legs_in(problem, routes.routes, routes.vehicle_types))
    decimals = problem.distances.decimals
    rate = as_decimal(max(vehicle.rate for vehicle in problem.exact_types), problem.decimals - decimals)
    for power in _POWERS:
        rounding = legs * rate.scaleb(-min(power, decimals))
        if abs(stated.scaleb(-power) - cost) <= min(rounding, cost / 4):
            return int(10**power)
    return None


def unit_factor(problem: Problem, figure: Decimal, cost: Decimal) -> int | None:
    """The factor of 100 or more by which `cost` exceeds a figure that the given distances cannot sum to.

    Benchmarks multiply their distances to make them whole, and papers print the costs divided again. Those
    with rates multiply the rates, so there any figure may be in another unit.
    """
    own_unit = coordinates_of(problem) or decimals_shown(figure) <= problem.decimals
    if own_unit and Rule.COSTS not in problem.rules:
        return None
    factors = (int(10**power) for power in range(2, 10))
    return next((factor for factor in factors if is_within_factor_of_two(figure * factor, cost)), None)


def _by_label(plan: Submission) -> Iterator[tuple[Figure, list[Decimal]]]:
    """For each label in the file, its last figure and the values of it that could be the plan's cost.

    Those are the last, as a log prints ever better costs, and the sum, as each route may have its own. If
    the file states a cost as such, only labels that suggest a cost count.
    """
    groups: dict[str, list[Figure]] = {}
    for figure in plan.figures:
        if figure.likely or plan.cost is None:
            groups.setdefault(figure.label, []).append(figure)
    for group in groups.values():
        total = sum((figure.value for figure in group), Decimal(0))
        yield group[-1], list(dict.fromkeys([group[-1].value, total]))


def _is_of_the_size(problem: Problem, exact_cost: int, value: Decimal) -> bool:
    """Whether `value` is between half and twice the cost, in the problem's unit or in the scaled one."""
    cost = as_decimal(exact_cost, problem.decimals)
    return any(is_within_factor_of_two(value, cost * unit) for unit in (1, problem.provenance.scale))


def _pricings(problem: Problem, routes: Placed, value: Decimal) -> Iterator[Problem]:
    """Each problem in which `value` is the routes' cost or length: this one, or it with finer distances.

    The likeliest comes first, and the caller takes only that.
    """
    cost = _cost(problem, routes)
    length = length_of(problem, routes.routes, routes.vehicle_types)
    scaled_down = value.scaleb(-_power_of(problem.provenance.scale))
    if _fit(problem, routes, value) not in (None, "near") or _other_figure(problem, routes, value):
        yield problem
    if any(match(problem, total, each) for total in (cost, length) for each in (value, scaled_down)):
        yield problem
    points = coordinates_of(problem)
    fine = unrounded(problem) if points and decimals_shown(value) > points.decimals else None
    if fine is not None and _fit(fine, routes, value) not in (None, "near"):
        yield fine


def _multiplied_pricings(problem: Problem, routes: Placed, value: Decimal) -> Iterator[Problem]:
    """The same for a length from distances that were multiplied by a power of ten, and made whole."""
    points = coordinates_of(problem)
    if not problem.rules.isdisjoint(FLEET_RULES):
        yield from _pricings_in_other_units(problem, routes, value)
    if any(_length(problem, routes) == value.scaleb(-power) for power in _POWERS):
        yield problem
    if points is None:
        if value in _multiplied_lengths(problem, routes):
            yield problem
        return
    for power in _POWERS:
        if 10**power <= problem.provenance.scale:  # the file says how those are rounded
            continue
        for metric in EUCLIDEAN if points.metric in EUCLIDEAN else (Metric(points.metric),):
            finer = rerounded(problem, power, metric)
            if finer is not None and _length(finer, routes) == value.scaleb(-power):
                yield finer


def _pricings_in_other_units(problem: Problem, routes: Placed, value: Decimal) -> Iterator[Problem]:
    """Each rounding with which a fleet's routes cost `value` times or divided by a power of ten."""
    cost = as_decimal(_cost(problem, routes), problem.decimals)
    converted = (value.scaleb(power * sign) for power in _POWERS for sign in (1, -1))
    figure = next((each for each in converted if is_within_factor_of_two(each, cost)), None)
    if figure is None:
        return
    for other in (problem, unrounded(problem), *(rerounded(problem, power) for power in _POWERS)):
        if other is not None and _fit(other, routes, figure):
            yield other


def _multiplied_lengths(problem: Problem, routes: Placed) -> set[int]:
    """What the routes measure once each given distance is multiplied by a power of ten and made whole."""
    arcs = legs_in(problem, routes.routes, routes.vehicle_types)
    legs = [Fraction(problem.distances.between(*arc), 10**problem.distances.decimals) for arc in arcs]
    return {sum(whole(leg * 10**power) for leg in legs) for power in _POWERS for whole in _WHOLE}


def _power_of(scale: int) -> int:
    """The exponent of a power of ten."""
    return len(str(scale)) - 1
