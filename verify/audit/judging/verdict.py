"""From evidence to a verdict. Nothing here runs an engine."""

import math
from dataclasses import replace

from ctvrp.io.text.messages import listed
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted
from ctvrp.routes.leeway import rounded_limits
from ctvrp.rules import Serve
from verify.audit.judging.evidence import CERTIFICATE, Evidence, Plan
from verify.audit.judging.finding import Finding, Ground, Verdict
from verify.audit.judging.flaws import flaw
from verify.audit.judging.target import Target, served_by
from verify.plan.roundings import timed_by_distances
from verify.rounding import computed, match


def decide(target: Target, evidence: Evidence) -> Finding:
    """The verdict on a value, or on a plan that is valid."""
    better = evidence.better_than(target)
    witness = next((plan for plan in better if not plan.flaw), None)
    if witness is not None:
        return refuted_by(witness, target, evidence)
    if better and not evidence.contradictions:
        return conclude("undecided", None, f"{_flawed(target, better[0])} {standing(evidence)}", evidence)
    finding = conclude(*_without_witness(target, evidence), evidence)
    if finding.verdict != "confirmed":
        return finding
    return replace(finding, match=target.met_by(evidence.plans[0].cost, evidence.plans[0].routes))


def refuted_by(witness: Plan, target: Target, evidence: Evidence) -> Finding:
    reason = f"{_beaten(target, witness)} {standing(evidence)}"
    return conclude("refuted", "witness", reason, evidence, witness)


def _beaten(target: Target, witness: Plan) -> str:
    problem = target.problem
    served = served_by(target.routes)
    if problem.serve is Serve.MOST and 0 < served < witness.served:
        return f"A verified plan serves {witness.served:,} customers, more than the submitted {served:,}."
    return f"A verified plan costs {_priced(problem, witness)}, less than the claimed {target.figure:f}."


def _flawed(target: Target, plan: Plan) -> str:
    """Why a valid plan settles nothing, and the flag with which it would."""
    problem = target.problem
    subject = f"A plan of {_priced(problem, plan)}"
    if plan.flaw == "rounding":
        return f"{subject} {through_rounding(problem)}; give {_accepting_flag(problem)} if that is meant."
    return (
        f"{subject} keeps the paper's constraints, but one of its routes overloads the vehicle between "
        "stops, so it refutes no claim that bounds the load on board; state the rule with --load-rule."
    )


def through_rounding(problem: Problem) -> str:
    """What is wrong with a plan that has the flaw "rounding"."""
    if timed_by_distances(problem) and problem.distances.error:
        return "may be on time only through the rounding of the distances, which was not stated"
    return f"may keep its limits only through our rounding of the {' and '.join(rounded_limits(problem))}"


def _accepting_flag(problem: Problem) -> str:
    only_distances = timed_by_distances(problem) and computed(problem) and not problem.given
    return f"--decimals {problem.distances.origin.decimals}" if only_distances else "--as-read"


def _priced(problem: Problem, plan: Plan) -> str:
    served = f" for {counted(plan.served, 'customer')}" if problem.serve is Serve.MOST else ""
    return show(plan.cost, problem.decimals) + served


def _without_witness(target: Target, evidence: Evidence) -> tuple[Verdict, Ground | None, str]:
    proof = evidence.proof
    known = standing(evidence)
    most = target.problem.serve is Serve.MOST
    too_low = f"No plan {'that serves the most ' * most}costs as little as the claimed {target.figure:f}."
    if proof is None:
        if most or (bound := evidence.certified_bound) is None or not target.under(bound):
            return "undecided", None, known
        return "refuted", "certificate", f"{too_low} {known}"
    best = next(iter(evidence.plans), None)
    if best is not None and most and best.flaw and target.under(best.cost):
        # Under the stricter reading fewer may be served, for less.
        return "undecided", None, f"{_flawed(target, best)} {known}"
    if best is None or target.under(best.cost):
        return "refuted", proof, f"{too_low} {known}"
    if not target.met_by(best.cost, best.routes):
        return "undecided", None, f"{known} {_too_near(target)}"
    if flaw(target.problem, target.routes or best.routes, target.load_rule_open) == "rounding":
        return "undecided", None, f"{_flawed(target, best._replace(flaw='rounding'))} {known}"
    if not evidence.lexi_proved:
        return "undecided", None, f"{known} That matches, but to confirm it takes the Lexi-search too."
    sentences = [known, _fit(target, best)]
    if best.flaw == "overloads":
        sentences.append("The plan found overloads a vehicle between stops, which the paper's model allows.")
    return "confirmed", proof, " ".join(filter(None, sentences))


def _too_near(target: Target) -> str:
    problem = target.problem
    claim = "The claim is" if target.exact_cost is None else "The submitted plan costs"
    flag = f"--decimals {problem.distances.origin.decimals}" if computed(problem) else "--as-read"
    return (
        f"{claim} {target.figure:f}, which is too near for the decimals to tell; "
        f"{flag} makes our rounding part of the problem."
    )


def _fit(target: Target, best: Plan) -> str:
    """A sentence on how the claim fits the optimum, unless it does so exactly."""
    met = target.met_by(best.cost, best.routes)
    claimed = f"claimed {target.figure:f}"
    decimals = target.problem.decimals
    if target.unrounded and target.exact_cost is not None:
        slack = show(target.slack, decimals)
        return f"With unrounded distances, no plan is shorter than the submitted one by more than {slack}."
    if target.unrounded or not match(target.problem, best.cost, target.figure):
        least, most = target.real_optimum(best.cost, best.arcs)
        interval = f"{show(math.floor(least), decimals)} and {show(math.ceil(most), decimals)}"
        figures = "distances" if target.problem.distances.error else "prizes"
        fit = "and so rounds to" if met == "printed" else "part of which rounds to"
        return f"With unrounded {figures} it lies between {interval}, {fit} the {claimed}."
    return f"It rounds to the {claimed}." if met == "printed" else ""


def standing(evidence: Evidence) -> str:
    """In a sentence, what is known of the optimum and on whose word."""
    if contradictions := evidence.contradictions:
        return f"THE ENGINES CONTRADICT EACH OTHER: {'; '.join(contradictions)}."
    decimals = evidence.problem.decimals
    plans = evidence.plans
    cost = _priced(evidence.problem, plans[0]) if plans else None
    engines = [engine for engine in evidence.provers if engine != CERTIFICATE]
    if engines:
        fact = f"The optimum is {cost}" if plans else "The problem is infeasible"
        if evidence.proof == "certificate":
            return f"{fact}, proved by {listed(engines)} and by a verified certificate."
        if evidence.proof == "engines":
            return f"{fact}, proved by {listed(engines)}."
        alone = "alone" if len(engines) == 1 else "(which count as one)"
        also = "" if evidence.certified_bound is None else f" A {_certified(evidence)}."
        return f"{fact} according to {listed(engines)} {alone}, with no independent second proof.{also}"
    if not evidence.results:
        return "The plan is valid; no engine was run." if plans else "No engine was run."
    upper = f"the best plan costs {cost}" if plans else "no plan was found"
    bound = evidence.bound
    if evidence.certified_bound is not None:
        lower = f"a {_certified(evidence)}"
    elif bound is None:
        lower = "no lower bound is known"
    else:
        lower = f"the lower bound is {show(bound, decimals)}" + ", which is not certified" * (bound > 0)
    return f"No engine proved the optimum: {upper}, and {lower}."


def _certified(evidence: Evidence) -> str:
    least = show(evidence.certified_bound or 0, evidence.problem.decimals)
    plans = "plan that serves the most" if evidence.problem.serve is Serve.MOST else "plan"
    return f"verified certificate shows that every {plans} costs at least {least}"


def conclude(
    verdict: Verdict, ground: Ground | None, reason: str, evidence: Evidence, witness: Plan | None = None
) -> Finding:
    """A finding that carries all that is known. A certified bound goes before a higher one that is not."""
    best = next(iter(evidence.plans), None)
    certified = evidence.certified_bound
    bound = evidence.bound if certified is None or evidence.proof else certified
    bounded = evidence.bounds_the_optimum and not evidence.contradictions
    finding = Finding(
        verdict,
        reason,
        ground,
        exact_optimum=best.cost if best and evidence.proof else None,
        exact_bound=bound if bounded else None,
        bound_certified=(bounded and certified is not None and bound == certified) or None,
        proof=evidence.proof,
        proved_by=tuple(evidence.provers),
        notes=tuple(evidence.notes),
        contradictions=tuple(evidence.contradictions),
        mishaps=tuple(evidence.mishaps),
        engines={engine: result.summary() for engine, result in evidence.results.items()},
    )
    if (shown := witness or best) is None:
        return finding
    return replace(finding, routes=shown.routes, exact_cost=shown.cost)
