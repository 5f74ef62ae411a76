"""A refutation must hold under every reading that the user left open. This tries the others."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ctvrp.display import counted, route_length
from ctvrp.numbers import as_decimal, show
from ctvrp.problem import Fleet
from ctvrp.result import Routes, Status
from verify.audit.claims.case import Case
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.fleets import other_fleets
from verify.audit.judging.target import Target

Probe = Callable[[Target, float], Evidence]
"""One engine's word on the target's problem, within so many seconds."""


class _Doubt(NamedTuple):
    target: Target
    evidence: Evidence


def guessed_fleet(case: Case) -> str:
    """A clause that says what was guessed."""
    return f"the fleet of {case.problem.vehicles} was only guessed from the instance's name or comment"


class Doubts:
    """The other readings of `case`, whose claim is `target`. `submitted` is its plan, if it has one.

    An open load rule needs no search: under any reading, only a plan that never overloads counts
    against a claim, and a bound for the looser rule holds for the stricter.
    """

    def __init__(self, case: Case, target: Target, submitted: Routes, probe: Probe, seconds: float) -> None:
        self._case, self._target, self._submitted, self._probe = case, target, submitted, probe
        self._deadline = time.monotonic() + seconds

    def weigh(self, refuted: Finding) -> Finding:
        """The refutation if no open reading can make the claim true; else an undecided finding."""
        doubt = next(self._find(too_low=refuted.evidence != "witness"), None)
        if doubt is None:
            return refuted
        return replace(
            refuted,
            verdict="undecided",
            evidence=None,
            reason=f"{self._explain(doubt)} Under the reading that was used: {refuted.reason}",
            notes=(*refuted.notes, *doubt.evidence.notes),
            mishaps=(*refuted.mishaps, *doubt.evidence.mishaps),
            contradictions=(*refuted.contradictions, *doubt.evidence.contradictions),
        )

    def _find(self, too_low: bool) -> Iterator[_Doubt]:
        targets = [self._target]
        if (fine := self._case.if_unrounded) is not None:
            target = Target(fine, self._target.figure, unrounded=True)
            if self._submitted:
                cost = sum(route_length(fine, route) for route in self._submitted)
                target = Target(fine, as_decimal(cost, fine.decimals), cost, unrounded=True)
            targets.append(target)
            if not _rules_out(doubt := self._ask(target)):
                yield doubt
        for target in targets if self._case.fleet_open else ():
            yield from self._fleets(target, too_low)

    def _fleets(self, target: Target, too_low: bool) -> Iterator[_Doubt]:
        sizes = other_fleets(target)
        if sizes and too_low:  # one bound for a free fleet may settle them all
            free = self._ask(replace(target, problem=target.problem.replace(fleet=Fleet.FREE)))
            if _out_of_reach(free):
                return
            if _holds(free):
                yield free
        for size in sizes:
            doubt = self._ask(replace(target, problem=target.problem.replace(vehicles=size)))
            if not _rules_out(doubt):
                yield doubt

    def _ask(self, target: Target) -> _Doubt:
        left = self._deadline - time.monotonic()
        return _Doubt(target, self._probe(target, left) if left > 0 else Evidence(target.problem))

    def _explain(self, doubt: _Doubt) -> str:
        own, other, plans = self._case.problem, doubt.target.problem, doubt.evidence.plans
        ways, causes, allow, insist = [], [], [], []
        if other.distances != own.distances:
            ways.append("unrounded distances")
            causes.append("no rounding was stated")
            allow.append(f"--decimals {other.decimals}")
            insist.append(f"--decimals {own.decimals}")
        if (other.vehicles, other.fleet) != (own.vehicles, own.fleet):
            free = other.fleet is Fleet.FREE
            size = len(plans[0].routes) if free else other.vehicles
            ways.append(counted(size, "vehicle"))
            causes.append(guessed_fleet(self._case))
            allow.append(f"--vehicles {size}" + " (or --fleet free)" * free)
            insist.append(f"--vehicles {own.vehicles}")
        if _holds(doubt):
            fact = f"the optimum is {show(plans[0].cost, other.decimals)}, which fits the claim"
        elif any(doubt.target.beaten_by(plan.cost, plan.arcs) and plan.overloads for plan in plans):
            fact = "the claim may hold, as every cheaper plan that was found overloads between stops"
        elif doubt.evidence.mishaps or doubt.evidence.contradictions:
            fact = "the claim could not be ruled out, as the engine failed"
        else:
            fact = "the claim could not be ruled out in the time"
        return (
            f"With {' and '.join(ways)} {fact}, and {' and '.join(causes)}; give {' '.join(allow)} "
            f"if that is meant, or {' '.join(insist)} to insist."
        )


def _holds(doubt: _Doubt) -> bool:
    target, evidence = doubt
    proved = evidence.provers and not evidence.contradictions
    return any(proved and target.met_by(best.cost, best.arcs) for best in evidence.plans[:1])


def _out_of_reach(doubt: _Doubt) -> bool:
    """Whether no plan costs as little as is claimed."""
    target, evidence = doubt
    if evidence.contradictions:
        return False
    if any(result.status is Status.INFEASIBLE for result in evidence.results.values()):
        return True
    bound = evidence.plans[0].cost if evidence.provers else evidence.bound
    return bound is not None and target.under(bound)


def _rules_out(doubt: _Doubt) -> bool:
    target, evidence = doubt
    return _out_of_reach(doubt) or any(
        target.beaten_by(plan.cost, plan.arcs) and not plan.overloads for plan in evidence.plans
    )
