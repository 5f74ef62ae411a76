"""A refutation must hold under every reading that the user left open. This tries the others."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import as_decimal, show
from ctvrp.report.display import counted
from ctvrp.result import Status
from ctvrp.routes.leeway import loosened
from ctvrp.rules import Serve
from verify.audit.claims.case import Case
from verify.audit.judging.evidence import Evidence, Plan
from verify.audit.judging.finding import Finding
from verify.audit.judging.fleets import other_fleets
from verify.audit.judging.target import Target
from verify.audit.judging.verdict import refuted_by, through_rounding
from verify.feasibility import check_plan
from verify.plan.figures import unit_factor
from verify.plan.roundings import rounding_flags

Probe = Callable[[Target, float], Evidence]
"""One engine's word on the target's problem, within so many seconds."""


class _Reading(NamedTuple):
    """The claim under one reading, and what is known there. One engine's word is enough to rule it out."""

    target: Target
    evidence: Evidence

    @property
    def better_plans(self) -> list[Plan]:
        return self.evidence.better_than(self.target, twice=False)

    @property
    def witnesses(self) -> list[Plan]:
        return [plan for plan in self.better_plans if not plan.flaw]

    @property
    def infeasible(self) -> bool:
        results = self.evidence.results.values()
        return not self.evidence.contradictions and any(each.status is Status.INFEASIBLE for each in results)

    @property
    def holds(self) -> bool:
        target, evidence = self
        proved = evidence.provers and not evidence.contradictions
        return any(proved and target.met_by(best.cost, best.routes) for best in evidence.plans[:1])

    @property
    def out_of_reach(self) -> bool:
        """Whether the optimum is above the claim. Under `most`, a stricter reading may have a lower one."""
        target, evidence = self
        if evidence.contradictions or self.infeasible:
            return self.infeasible
        if target.problem.serve is Serve.MOST and (not evidence.provers or evidence.plans[0].flaw):
            return False
        bound = evidence.plans[0].cost if evidence.provers else evidence.bound
        return bound is not None and target.under(bound)

    @property
    def ruled_out(self) -> bool:
        return self.out_of_reach or bool(self.witnesses)


def guessed_fleet(case: Case) -> str:
    """A clause that says what was guessed."""
    return f"the fleet of {case.problem.vehicles} was only guessed from the instance's name or comment"


def withdrawn(finding: Finding, doubt: str) -> Finding:
    """A verdict that holds only under the reading that was used."""
    reason = f"{doubt} Under the reading that was used: {finding.reason}"
    return replace(finding, verdict="undecided", evidence=None, match=None, reason=reason)


def other_unit(target: Target, evidence: Evidence) -> str | None:
    """A sentence if given distances cannot sum to the figure, and a plan costs 100 or more times as much."""
    problem = target.problem
    figure = target.figure
    known = as_decimal(evidence.plans[0].cost if evidence.plans else evidence.bound or 0, problem.decimals)
    factor = None if target.routes else unit_factor(problem, figure, known)
    if factor is None:
        return None
    return (
        f"The distances cannot sum to {figure:f}, and a plan costs about {factor:,} times as much; "
        f"if the figure is in another unit, give it in the instance's, which would be "
        f"{(figure * factor).normalize():f} but for its rounding."
    )


def serving_nobody(target: Target, refuted: Finding) -> str | None:
    """A sentence if the figure is the cost of no routes at all, which no witness beats and a tool allows."""
    problem = target.problem
    all_prizes = sum(problem.exact_prizes)
    if not problem.provenance.may_serve_nobody or target.routes or refuted.evidence == "witness":
        return None
    if target.under(all_prizes) or target.beaten_by(all_prizes, 0):
        return None
    return (
        f"Serving nobody costs {show(all_prizes, problem.decimals)}, which fits the claim, and the tool "
        "that the problem comes from allows that; give --serve any to insist on at least one customer."
    )


class Doubts:
    """The other readings of `case`, whose claim is `target`, with the `evidence` that refutes it.

    An open load rule needs no search: under any reading, only a plan that never overloads counts
    against a claim, and a bound for the looser rule holds for the stricter.
    """

    def __init__(self, case: Case, target: Target, evidence: Evidence, probe: Probe, seconds: float) -> None:
        self._case = case
        self._used = _Reading(target, evidence)
        self._probe = probe
        self._deadline = time.monotonic() + seconds

    def weigh(self, refuted: Finding) -> Finding:
        """The refutation if no open reading can make the claim true; else an undecided finding."""
        unrounded = self._unrounded()
        doubt = next(self._find(unrounded, too_low=refuted.evidence != "witness"), None)
        if doubt is None:
            return refuted if unrounded is None else self._with_lasting_witness(refuted, unrounded)
        return replace(
            withdrawn(refuted, self._explain(doubt)),
            notes=(*refuted.notes, *doubt.evidence.notes),
            mishaps=(*refuted.mishaps, *doubt.evidence.mishaps),
            contradictions=(*refuted.contradictions, *doubt.evidence.contradictions),
        )

    def _with_lasting_witness(self, refuted: Finding, unrounded: _Reading) -> Finding:
        """The refutation with a witness that holds with unrounded distances too, where one is known."""
        target, evidence = self._used
        if refuted.evidence != "witness":
            return refuted
        for plan in unrounded.witnesses:
            if check := check_plan(target.problem, plan.routes):
                evidence.add_plan(plan.source, plan.routes, check.exact_cost)
        lasting = {plan.routes for plan in unrounded.witnesses}
        witness = next((plan for plan in self._used.witnesses if plan.routes in lasting), None)
        if witness is None or witness.routes == refuted.routes or evidence.contradictions:
            return refuted
        return refuted_by(witness, target, evidence)

    def _find(self, unrounded: _Reading | None, too_low: bool) -> Iterator[_Reading]:
        readings = [self._used]
        if unrounded is not None:
            readings.append(unrounded)
            if not unrounded.ruled_out:
                yield unrounded
        for reading in readings:
            if self._case.fleet_open:
                yield from self._exact_fleets(reading.target, too_low)
            elif self._case.looser_fleet_open:
                yield from self._looser_fleets(reading)
            elif self._case.fewer_vehicles_open:
                yield from self._smaller_fleets(reading)

    def _unrounded(self) -> _Reading | None:
        """None if that reading is closed, or makes the submitted plan late."""
        if self._case.if_unrounded is None:
            return None
        fine = loosened(self._case.if_unrounded)
        used = self._used.target
        target = Target(fine, used.figure, unrounded=True, load_rule_open=used.load_rule_open)
        if used.routes:
            if not check_plan(fine, used.routes).valid:
                return None
            target = Target.of_plan(fine, used.routes, True, used.load_rule_open)
        known = _Reading(target, Evidence(fine, used.load_rule_open))
        for plan in self._used.witnesses:
            if check := check_plan(fine, plan.routes):
                known.evidence.add_plan(plan.source, plan.routes, check.exact_cost)
        return known if known.ruled_out else self._ask(target)

    def _exact_fleets(self, target: Target, too_low: bool) -> Iterator[_Reading]:
        sizes = other_fleets(target)
        problem = target.problem
        if sizes and too_low and problem.serve is not Serve.MOST:  # a free fleet's bound may settle them all
            free = self._ask(replace(target, problem=problem.replace(fleet=Fleet.FREE)))
            if free.out_of_reach:
                return
            if free.holds:
                yield free
        for size in sizes:
            doubt = self._ask(replace(target, problem=problem.replace(vehicles=size)))
            if not doubt.ruled_out:
                yield doubt

    def _looser_fleets(self, exact: _Reading) -> Iterator[_Reading]:
        """A witness holds under every looser fleet, and a free fleet's bound under every other.

        Neither goes for a figure under `most`, where another fleet may serve another number.
        """
        target = exact.target
        problem = exact.target.problem
        most = problem.serve is Serve.MOST and not target.routes
        loosest = exact
        if most or not exact.witnesses:
            loosest = self._ask(replace(target, problem=problem.replace(fleet=Fleet.FREE)))
            if loosest.out_of_reach and not most:
                return
            if most or all(len(plan.routes) > problem.vehicles for plan in loosest.witnesses):
                limited = self._ask(replace(target, problem=problem.replace(fleet=Fleet.AT_MOST)))
                yield from (each for each in (limited, loosest) if each.holds)
                yield from (each for each in (limited, loosest) if not each.ruled_out)
        if self._case.fewer_vehicles_open:
            yield from self._smaller_fleets(loosest)

    def _smaller_fleets(self, reading: _Reading) -> Iterator[_Reading]:
        while size := _fleet_left_open(reading):
            smaller = reading.target.problem.replace(vehicles=size, fleet=Fleet.AT_MOST)
            reading = self._ask(replace(reading.target, problem=smaller))
            if not reading.ruled_out:
                yield reading
                return

    def _ask(self, target: Target) -> _Reading:
        left = self._deadline - time.monotonic()
        return _Reading(target, self._probe(target, left) if left > 0 else Evidence(target.problem))

    def _explain(self, doubt: _Reading) -> str:
        own = self._case.problem
        other = doubt.target.problem
        plans = doubt.evidence.plans
        ways = []
        causes = []
        allow = []
        insist = []
        if other.distances != own.distances:
            ways.append("unrounded distances")
            causes.append("no rounding was stated")
            allow.append(rounding_flags(own, other))
            insist.append(rounding_flags(own, own))
        another_fleet = (other.vehicles, other.fleet) != (own.vehicles, own.fleet)
        if another_fleet and self._case.fleet_open:
            free = other.fleet is Fleet.FREE
            size = len(plans[0].routes) if free else other.vehicles
            ways.append(counted(size, "vehicle"))
            causes.append(guessed_fleet(self._case))
            allow.append(f"--vehicles {size}" + " (or --fleet free)" * free)
            insist.append(f"--vehicles {own.vehicles}")
        elif another_fleet:
            free = other.fleet is Fleet.FREE
            resized = other.vehicles != own.vehicles
            ways.append("a free fleet" if free else f"at most {counted(other.vehicles, 'vehicle')}")
            causes.append(
                "results with time windows often put the fewest vehicles first"
                if resized or own.fleet is not Fleet.EXACT
                else f"the instance does not say that its VEHICLES of {own.vehicles} is an exact fleet"
            )
            allow.append("--fleet free" if free else f"--vehicles {other.vehicles} --fleet at-most")
            insist.append(f"--fleet {own.fleet}")
        return (
            f"With {' and '.join(ways)} {_fact(doubt)}, and {' and '.join(causes)}; give {' '.join(allow)} "
            f"if that is meant, or {' '.join(insist)} to insist."
        )


def _fleet_left_open(refuted: _Reading) -> int:
    """The largest limit on the vehicles for which the refutation does not carry over; 0 if there is none.

    A witness holds for every limit that admits it, and a bound for all lower limits, except under `most`.
    """
    target, evidence = refuted
    most = target.problem.serve is Serve.MOST
    if refuted.infeasible or (refuted.out_of_reach and not most):
        return 0
    settled_from = min(len(plan.routes) for plan in refuted.witnesses or evidence.plans[:1])
    if target.routes:
        return len(target.routes) if len(target.routes) < settled_from else 0
    return settled_from - 1


def _fact(doubt: _Reading) -> str:
    evidence = doubt.evidence
    flaws = {plan.flaw for plan in doubt.better_plans}
    if doubt.holds:
        return (
            f"the optimum is {show(evidence.plans[0].cost, evidence.problem.decimals)}, which fits the claim"
        )
    if "rounding" in flaws:
        return f"the claim may hold, as a better plan that was found {through_rounding(evidence.problem)}"
    if flaws:
        return "the claim may hold, as every cheaper plan that was found overloads between stops"
    if evidence.mishaps or evidence.contradictions:
        return "the claim could not be ruled out, as the engine failed"
    return "the claim could not be ruled out" + " in the time" * (not evidence.provers)
