"""How far a claimed cost is from the optimum, as far as that is certain."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import percent, show
from ctvrp.report.display import counted
from ctvrp.routes.leeway import cost_error
from verify.audit.claims.case import Case
from verify.audit.judging.finding import Finding
from verify.audit.judging.target import most_arcs


class Gap(NamedTuple):
    """The least and the most that (claimed - optimum) / optimum can be; None where nothing limits it.

    Both are negative for a cost that no plan reaches, and for a score that some plan beats.
    The words round outwards, and so stay true.

    >>> [str(Gap(least, Fraction(1301, 100_000))) for least in (None, Fraction(599, 100_000))]
    ['at most 1.31% above', '0.59% to 1.31% above']
    >>> str(Gap(None, Fraction(-599, 100_000)))
    'at least 0.59% below'
    """

    least: Fraction | None = None
    most: Fraction | None = None

    def __str__(self) -> str:
        least, most = self
        if least is not None and least == most:
            return f"{percent(float(abs(least)))} {'below' if least < 0 else 'above'}" if least else "0%"
        if least is not None and least < 0 and (most is None or most < 0):
            nearest = "at most" if most is None else f"{_rounded(-most, math.floor)} to"
            return f"{nearest} {_rounded(-least, math.ceil)} below"
        if most is not None and most < 0:
            return f"at least {_rounded(-most, math.floor)} below"
        if least is None:
            return "-" if most is None else f"at most {_rounded(most, math.ceil)} above"
        if most is None:
            return f"at least {_rounded(least, math.floor)} above"
        return f"{_rounded(least, math.floor)} to {_rounded(most, math.ceil)} above"


def claimed_cost(case: Case, finding: Finding) -> Fraction | None:
    """In exact units: the cost of a valid plan, or else the figure's. None where cost does not rank it."""
    if finding.incomparable:
        return None
    if finding.outserved or finding.fewer_routes or finding.evidence == "plan check":  # a journal may lack it
        return None
    if case.problem.fewest_vehicles and case.routes_used not in (None, len(finding.routes)):
        return None
    if case.plan is not None:
        return None if finding.exact_plan_cost is None else Fraction(finding.exact_plan_cost)
    value = case.value
    if value is None or (value and abs(value.adjusted()) > 100):
        return None
    scaled = Fraction(value) * int(10**case.problem.decimals)
    return sum(case.problem.exact_prizes) - scaled if case.scored else scaled


def gap_to_bound(case: Case, finding: Finding) -> float | None:
    """(cost - bound) / bound for the claimed cost; None without both, or if it is under the bound.

    For a score it is (bound - score) / bound, with the upper bound on the score.
    """
    if finding.verdict == "confirmed":
        return 0.0
    cost = claimed_cost(case, finding)
    bound = finding.exact_bound
    if cost is None or bound is None or cost < bound:
        return None
    base = sum(case.problem.exact_prizes) - bound if case.scored else bound
    if base == 0:
        return 0.0 if cost == bound else None
    return float((cost - bound) / base)


def certain_gap(case: Case, finding: Finding) -> Gap:
    """What verified plans, a certificate or two proofs show. One engine's word counts for nothing."""
    if finding.verdict == "confirmed":
        return Gap(Fraction(0), Fraction(0))
    cost = claimed_cost(case, finding)
    bound = finding.exact_bound
    if cost is None:
        return Gap()
    if case.scored:
        return _gap_of_score(case, finding, cost)
    refuted = finding.verdict == "refuted"
    optimum = finding.exact_optimum
    if refuted and optimum:
        return Gap(cost / optimum - 1, cost / optimum - 1)
    # Our own rounding may move the cost of any plan, and so that of a submitted one, but not a figure.
    error = cost_error(case.problem, most_arcs(case.problem))
    claim_error = 0 if case.plan is None else error
    least = None
    most = None
    if finding.evidence == "witness" and finding.exact_cost and bound is not None:
        least = (cost - claim_error) / (finding.exact_cost + error) - 1
    if finding.bound_is_certain and bound is not None and bound > error:
        most = (cost + claim_error) / (bound - error) - 1
        if most < 0 and not refuted:  # under the bound, but another reading may be meant
            most = None
    return Gap(least, most)


def _gap_of_score(case: Case, finding: Finding, cost: Fraction) -> Gap:
    """The best score lies between a verified plan's and a certain upper bound. Rounded prizes give no gap."""
    prizes = sum(case.problem.exact_prizes)
    refuted = finding.verdict == "refuted"

    def against(other_cost: int | None) -> Fraction | None:
        if other_cost is None or other_cost >= prizes or case.problem.given.get("prizes"):
            return None
        return (prizes - cost) / (prizes - other_cost) - 1

    if refuted and finding.exact_optimum is not None:
        return Gap(against(finding.exact_optimum), against(finding.exact_optimum))
    least = against(finding.exact_bound) if finding.bound_is_certain else None
    if least is not None and least >= 0 and not refuted:  # another reading may be meant
        least = None
    return Gap(least, against(finding.exact_cost) if finding.evidence == "witness" else None)


def gap_sentence(case: Case, finding: Finding) -> str:
    """What is certain of a claim while the optimum is open; empty if that is nothing."""
    gap = certain_gap(case, finding)
    farthest = gap.least if case.scored else gap.most
    if finding.proof is not None or farthest is None:
        return ""
    is_on_worse_side = farthest < 0 if case.scored else farthest >= 0
    if not is_on_worse_side:
        return ""
    subject = "The claimed figure is" if case.plan is None else "This plan is valid, and"
    fleet_open = case.problem.fleet is Fleet.EXACT and (case.vehicles_guessed or case.looser_fleet_open)
    scope = f" for exactly {counted(case.problem.vehicles, 'vehicle')}" if fleet_open else ""
    limit = Gap(farthest, None) if case.scored else Gap(None, farthest)
    return f"{subject} {limit} the optimum{scope}."


def _rounded(share: Fraction, way: Callable[[Fraction], int]) -> str:
    """In per cent, with two decimals, or up to six where two would show none."""
    for places in range(2, 7):
        if digits := way(share * 100 * 10**places):
            return f"{show(digits, places)}%"
    return "0%"
