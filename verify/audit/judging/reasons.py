"""The sentences that give the reason for a verdict."""

import math

from ctvrp.io.text.messages import listed
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted
from ctvrp.routes.leeway import rounded_limits
from ctvrp.rules import Serve
from verify.audit.judging.evidence import CERTIFICATE, Evidence, Plan
from verify.audit.judging.target import Target, served_by
from verify.plan.roundings import timed_by_distances
from verify.rounding import coordinates_of, match


def what_is_known(evidence: Evidence) -> str:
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
        lower = f"the lower bound is {show(bound, decimals)}"
        if bound > 0:
            lower += ", which is not certified"
    return f"No engine proved the optimum: {upper}, and {lower}."


def _certified(evidence: Evidence) -> str:
    least = show(evidence.certified_bound or 0, evidence.problem.decimals)
    plans = "plan that serves the most" if evidence.problem.serve is Serve.MOST else "plan"
    return f"verified certificate shows that every {plans} costs at least {least}"


def beaten_sentence(target: Target, witness: Plan) -> str:
    """How the witness beats the claim: it serves more, or it costs less."""
    problem = target.problem
    served = served_by(target.routes)
    if problem.serve is Serve.MOST and 0 < served < witness.served:
        return f"A verified plan serves {witness.served:,} customers, more than the submitted {served:,}."
    return f"A verified plan costs {_priced(problem, witness)}, less than the claimed {target.figure:f}."


def flaw_sentence(target: Target, plan: Plan) -> str:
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
    """The flag that makes our own rounding part of the problem."""
    only_distances = timed_by_distances(problem) and coordinates_of(problem) and not problem.given
    return f"--decimals {problem.distances.origin.decimals}" if only_distances else "--as-read"


def too_near_sentence(target: Target) -> str:
    """Why a claim within our own rounding of the optimum is neither confirmed nor refuted."""
    problem = target.problem
    claim = "The claim is" if target.exact_cost is None else "The submitted plan costs"
    flag = f"--decimals {problem.distances.origin.decimals}" if coordinates_of(problem) else "--as-read"
    return (
        f"{claim} {target.figure:f}, which is too near for the decimals to tell; "
        f"{flag} makes our rounding part of the problem."
    )


def fit_sentence(target: Target, best: Plan) -> str:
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


def _priced(problem: Problem, plan: Plan) -> str:
    """A plan's cost, and under `most` how many it serves."""
    served = f" for {counted(plan.served, 'customer')}" if problem.serve is Serve.MOST else ""
    return show(plan.cost, problem.decimals) + served
