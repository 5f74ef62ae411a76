"""Turning a verdict into "undecided", and the sentences that say why and which flag settles it."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import as_decimal, show
from ctvrp.report.display import counted
from ctvrp.rules import FLEET_RULES, Serve
from verify.audit.claims.case import Case
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.reading import Reading
from verify.audit.judging.reasons import through_rounding
from verify.audit.judging.target import Target
from verify.plan.figures import unit_factor
from verify.plan.roundings import rounding_flags
from verify.rounding import is_within_factor_of_two


def withdrawn(finding: Finding, doubt: str) -> Finding:
    """The finding as "undecided". Its reason opens with the sentence `doubt`, and keeps what it said."""
    reason = f"{doubt} Under the reading that was used: {finding.reason}"
    return replace(finding, verdict="undecided", evidence=None, match=None, reason=reason)


def guessed_fleet(case: Case) -> str:
    """A clause that says what was guessed."""
    return f"the fleet of {case.problem.vehicles} was only guessed from the instance's name or comment"


def other_unit(target: Target, evidence: Evidence) -> str | None:
    """A sentence if given distances cannot sum to the figure, and a plan costs 100 or more times as much."""
    if target.is_plan or target.scored:
        return None
    problem = target.problem
    figure = target.figure
    known_cost = evidence.plans[0].cost if evidence.plans else evidence.bound
    cost = as_decimal(known_cost or 0, problem.decimals)
    if not problem.rules.isdisjoint(FLEET_RULES):
        return _unit_of_a_fleet(figure, cost)
    if (factor := unit_factor(problem, figure, cost)) is None:
        return None
    return (
        f"The distances cannot sum to {figure:f}, and a plan costs about {factor:,} times as much; "
        f"if the figure is in another unit, give it in the instance's, which would be "
        f"{(figure * factor).normalize():f} but for its rounding."
    )


def _unit_of_a_fleet(figure: Decimal, cost: Decimal) -> str | None:
    """Benchmarks of fleets multiply their rates or distances, and results are printed in either unit."""
    if not 0 < figure < 10**30:
        return None
    for power in (*range(2, 10), *range(-2, -10, -1)):
        converted = figure.scaleb(power)
        if is_within_factor_of_two(converted, cost):
            ratio = f"{10**power:,} times as much" if power > 0 else f"1/{10**-power:,} of it"
            return (
                f"The figure is {figure:f}, and a plan costs about {ratio}; if it is in another "
                f"unit, give it in the instance's, which would be {converted:f} but for its rounding."
            )
    return None


class _Difference(NamedTuple):
    """One way in which another reading differs from the one that was used, as parts of a sentence."""

    words: str
    """They complete "With ..."."""
    why_open: str
    allow: str
    """The flags that choose the other reading."""
    insist: str
    """The flags that rule it out."""


def open_reading(case: Case, reading: Reading) -> str:
    """A sentence on a reading that was not ruled out: what it is, why it is open, and how to settle it."""
    own = case.problem
    other = reading.target.problem
    differences = []
    if other.distances != own.distances:
        differences.append(
            _Difference(
                "unrounded distances",
                "no rounding was stated",
                allow=rounding_flags(own, other),
                insist=rounding_flags(own, own),
            )
        )
    if other.vehicles != own.vehicles or other.fleet != own.fleet:
        if case.fleet_open:
            differences.append(_other_exact_fleet(case, reading))
        else:
            differences.append(_other_limit_on_fleet(own, other))
    words = " and ".join(each.words for each in differences)
    why_open = " and ".join(each.why_open for each in differences)
    allow = " ".join(each.allow for each in differences)
    insist = " ".join(each.insist for each in differences)
    return (
        f"With {words} {_fact(reading)}, and {why_open}; give {allow} "
        f"if that is meant, or {insist} to insist."
    )


def _other_exact_fleet(case: Case, reading: Reading) -> _Difference:
    other = reading.target.problem
    insist = f"--vehicles {case.problem.vehicles}"
    if other.fleet is Fleet.FREE:
        size = len(reading.evidence.plans[0].routes) if reading.holds else 0
        if not size:
            return _Difference("a free fleet", guessed_fleet(case), "--fleet free", insist)
        allow = f"--vehicles {size} (or --fleet free)"
    else:
        size = other.vehicles
        allow = f"--vehicles {size}"
    return _Difference(counted(size, "vehicle"), guessed_fleet(case), allow, insist)


def _other_limit_on_fleet(own: Problem, other: Problem) -> _Difference:
    if other.fleet is Fleet.FREE:
        words = "a free fleet"
        allow = "--fleet free"
    else:
        words = f"at most {counted(other.vehicles, 'vehicle')}"
        allow = f"--vehicles {other.vehicles} --fleet at-most"
        if len(other.exact_types) > 1:
            allow = "--fleet at-most"
    if other.vehicles != own.vehicles or own.fleet is not Fleet.EXACT:
        why_open = "results with time windows often put the fewest vehicles first"
    else:
        why_open = f"the instance does not say that its VEHICLES of {own.vehicles} is an exact fleet"
    return _Difference(words, why_open, allow, insist=f"--fleet {own.fleet}")


def serving_nobody(target: Target, refuted: Finding) -> str | None:
    """A sentence if the figure is the cost of serving nobody, and the problem's source allows that.

    Such a plan forgoes every prize. It does not save a claim that a cheaper plan refutes.
    """
    problem = target.problem
    all_prizes = sum(problem.exact_prizes)
    if not problem.provenance.may_serve_nobody or problem.serve is Serve.OPTIONAL:
        return None
    if target.is_plan or refuted.evidence == "witness":
        return None
    if target.under(all_prizes) or target.beaten_by(all_prizes, 0):
        return None
    return (
        f"Serving nobody costs {show(all_prizes, problem.decimals)}, which fits the claim, and the tool "
        "that the problem comes from allows that; give --serve optional if that is meant, or --serve any "
        "to insist on at least one customer."
    )


def _fact(reading: Reading) -> str:
    """A clause on what is known of the claim under this reading."""
    evidence = reading.evidence
    flaws = {plan.flaw for plan in reading.better_plans}
    if reading.holds:
        return f"the optimum is {evidence.figure(evidence.plans[0].cost)}, which fits the claim"
    if "rounding" in flaws:
        return f"the claim may hold, as a better plan that was found {through_rounding(evidence.problem)}"
    if flaws:
        return "the claim may hold, as every cheaper plan that was found overloads between stops"
    if evidence.mishaps or evidence.contradictions:
        return "the claim could not be ruled out, as the engine failed"
    if evidence.provers:
        return "the claim could not be ruled out"
    return "the claim could not be ruled out in the time"
