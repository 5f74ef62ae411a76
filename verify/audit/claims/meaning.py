"""From a claim as it was written to the case that is judged: which reading is used, and which stay open."""

import math
from dataclasses import replace
from decimal import Decimal

from ctvrp.distances.metrics import Metric
from ctvrp.errors import InputError
from ctvrp.io.plans.numbering import positions
from ctvrp.io.plans.submission import Submission
from ctvrp.io.reading import Instance
from ctvrp.numbers import MAX_DECIMALS
from ctvrp.problem import Fleet, Problem
from ctvrp.rules import Rule
from verify.audit.claims.case import Case, Caution
from verify.audit.claims.reading import Claim
from verify.feasibility import check_plan
from verify.plan.real_times import bracketed, timed_by_distances
from verify.plan.review import fleet_may_be_looser
from verify.plan.roundings import rerounded
from verify.rounding import SUMMED_FROM, computed, last_place, match


def case_of(claim: Claim, instance: Instance, plan: Submission | None) -> Case:
    """`instance` and `plan` are what the claim names."""
    problem, value = instance.problem, claim.value
    if plan is not None and not plan.routes:  # a file with a cost alone claims a value
        if value is None and plan.cost is None:
            raise InputError(f"{claim.plan} holds neither routes nor a cost.")
        value, plan = plan.cost if value is None else value, None
    guessed = instance.vehicles_guessed
    # Any fleet that admits a plan admits the cheaper ones with as many routes, so it is open only for values.
    fleet_open = guessed and plan is None and problem.fleet is Fleet.EXACT and "fleet" not in claim.keywords
    rule_stated = instance.load_rule_stated and problem.loads.pickups != problem.loads.deliveries
    case = Case(
        problem,
        value,
        plan,
        guessed,
        fleet_open,
        looser_fleet_open=fleet_may_be_looser(instance),
        fewer_vehicles_open=_vehicles_may_come_first(claim, instance),
        caution=Caution(load_rule_open=not rule_stated),
    )
    return _with_real_times(_with_rounding(case)) if _rounding_is_open(claim, problem) else case


def _vehicles_may_come_first(claim: Claim, instance: Instance) -> bool:
    """Many results with time windows are the shortest plan among those with the fewest vehicles."""
    problem = instance.problem
    limited = problem.fleet is Fleet.AT_MOST and "vehicles" in claim.keywords
    exact = problem.fleet is Fleet.EXACT and not fleet_may_be_looser(instance)
    stated = limited or exact or "fleet" in claim.keywords
    return not stated and Rule.TIME in problem.rules and problem.windows is not None


def _rounding_is_open(claim: Claim, problem: Problem) -> bool:
    given = computed(problem)
    if given is None or "decimals" in claim.keywords:
        return False
    return not ("metric" in claim.keywords and given.metric in (Metric.FLOOR, Metric.CEILING))


def _with_rounding(case: Case) -> Case:
    """A figure that the problem's own distances cannot sum to is about unrounded ones.

    One such as 525.00 can be about either. The routes decide, if there are any and they can.
    """
    own, plan = case.problem, case.plan
    figures = [figure for figure in (case.value, plan.cost if plan else None) if figure is not None]
    decimals = own.distances.origin.decimals
    if all(_places(figure) <= decimals for figure in figures):
        return case
    fine, step = _unrounded(own), math.gcd(last_place(own), *own.exact_prizes)

    def readings(figure: Decimal) -> list[Problem]:
        if _places(figure) <= decimals:
            return [own]
        if not match(own, step * round(figure.scaleb(own.decimals) / step), figure, 0):
            return [fine]
        return [each for each in (own, fine) if plan is None or _costs(each, plan, figure)] or [own]

    used, *others = readings(figures[0])
    if plan is not None and len(figures) == 2:  # the file may state its cost with the other rounding
        stated = readings(figures[1])[0]
        if stated is not used and _costs(stated, plan, figures[1]):
            case = replace(case, plan=replace(plan, cost=None))
    return replace(case, problem=used, unrounded=used is fine, if_unrounded=fine if others else None)


def _with_real_times(case: Case) -> Case:
    """Where the distances are the durations, even the finest rounding can make a plan late, or on time.

    Four decimals or more stand for unrounded distances. Those cut to fewer are the custom for Solomon's
    instances, for which as many values are published unrounded.
    """
    problem, points = case.problem, computed(case.problem)
    if points is None or not timed_by_distances(problem):
        return case
    real = points.decimals >= SUMMED_FROM
    cut = points.metric is Metric.FLOOR and points.decimals > 0
    if not case.unrounded and (real or (cut and case.plan is None)):
        case = replace(case, if_unrounded=_unrounded(problem))
    return replace(case, caution=case.caution._replace(real_times=case.unrounded or (real and not cut)))


def _unrounded(problem: Problem) -> Problem:
    """The problem with as many decimals as an engine can take. No plan is late there through rounding."""
    for decimals in range(MAX_DECIMALS, SUMMED_FROM - 1, -1):
        if (fine := rerounded(problem, decimals)) is not None:
            return bracketed(fine, upper=False)
    raise InputError(
        "The figure has more decimals than the distances, but the points are too far apart to judge it "
        "with unrounded ones; state the rounding with --decimals."
    )


def _places(figure: Decimal) -> int:
    return -int(figure.as_tuple().exponent)


def _costs(problem: Problem, plan: Submission, figure: Decimal) -> bool:
    check = check_plan(problem, positions(problem, plan.routes, plan.numbering)[0], figure)
    return check.exact_cost is not None and all(fault.kind != "cost" for fault in check.violations)
