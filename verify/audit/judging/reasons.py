"""The sentences that give the reason for a verdict."""

import math

from ctvrp.io.text.messages import listed
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted
from ctvrp.routes.leeway import rounded_limits
from ctvrp.rules import Rule, Serve
from verify.audit.judging.evidence import CERTIFICATE, Evidence, Plan
from verify.audit.judging.target import Target, served_by, tier
from verify.plan.pricing import as_score
from verify.plan.roundings import limited_by_distances, timed_by_distances
from verify.rounding import coordinates_of, match


def what_is_known(evidence: Evidence) -> str:
    """In a sentence, what is known of the optimum and on whose word."""
    if contradictions := evidence.contradictions:
        return f"THE ENGINES CONTRADICT EACH OTHER: {'; '.join(contradictions)}."
    plans = evidence.plans
    cost = _priced(evidence.problem, plans[0], evidence.scored) if plans else None
    engines = [engine for engine in evidence.provers if engine != CERTIFICATE]
    if engines:
        optimum = "best score" if evidence.scored else "optimum"
        fact = f"The {optimum} is {cost}" if plans else "The problem is infeasible"
        if evidence.proof == "certificate":
            return f"{fact}, proved by {listed(engines)} and by a verified certificate."
        if evidence.proof == "engines":
            return f"{fact}, proved by {listed(engines)}."
        alone = "alone" if len(engines) == 1 else "(which count as one)"
        also = "" if evidence.certified_bound is None else f" A {_certified(evidence)}."
        return f"{fact} according to {listed(engines)} {alone}, with no independent second proof.{also}"
    if not evidence.results:
        return "The plan is valid; no engine was run." if plans else "No engine was run."
    upper = f"the best plan {_costs(evidence.scored)} {cost}" if plans else "no plan was found"
    side = "upper" if evidence.scored else "lower"
    bound = evidence.bound
    if evidence.certified_bound is not None:
        lower = f"a {_certified(evidence)}"
    elif bound is None:
        lower = f"no {side} bound is known"
    else:
        lower = f"the {side} bound is {evidence.figure(bound)}"
        if bound > 0:
            lower += ", which is not certified"
    return f"No engine proved the optimum: {upper}, and {lower}."


def _certified(evidence: Evidence) -> str:
    limit = evidence.figure(evidence.certified_bound or 0)
    within = "scores at most" if evidence.scored else "costs at least"
    return f"verified certificate shows that every {_rival(evidence.problem)} {within} {limit}"


def _costs(scored: bool) -> str:
    return "scores" if scored else "costs"


def _rival(problem: Problem) -> str:
    """What to call a plan in the optimum's tier."""
    plan = "plan that serves the most" if problem.serve is Serve.MOST else "plan"
    return f"{plan} with the fewest routes" if problem.fewest_vehicles else plan


def has_fewer_routes(target: Target, witness: Plan) -> bool:
    """Whether the witness beats the claim by its number of routes."""
    if not target.is_plan:
        return target.routes_used is not None and len(witness.routes) < target.routes_used
    claimed = tier(target.problem, target.routes)
    own = tier(target.problem, witness.routes)
    return own.minus_served == claimed.minus_served and own.routes < claimed.routes


def beaten_sentence(target: Target, witness: Plan) -> str:
    """How the witness beats the claim: it serves more, it has fewer routes, or it costs less."""
    problem = target.problem
    served = served_by(target.routes)
    if problem.serve is Serve.MOST and 0 < served < witness.served:
        return f"A verified plan serves {witness.served:,} customers, more than the submitted {served:,}."
    if has_fewer_routes(target, witness):
        claimed = target.routes_used or sum(map(bool, target.routes))
        return (
            f"A verified plan has {counted(len(witness.routes), 'route')}, fewer than the claimed {claimed}."
        )
    figure = _priced(problem, witness, target.scored)
    better = "more" if target.scored else "less"
    return f"A verified plan {_costs(target.scored)} {figure}, {better} than the claimed {target.figure:f}."


def too_low_sentence(target: Target, evidence: Evidence) -> str:
    """That no plan is as good as the claim."""
    problem = target.problem
    used = target.routes_used
    if used is not None and evidence.plans and used < len(evidence.plans[0].routes):
        plan = "plan that serves the most" if problem.serve is Serve.MOST else "plan"
        return f"No {plan} has as few routes as the claimed {used}."
    as_good = "scores as much" if target.scored else "costs as little"
    return f"No {_rival(problem)} {as_good} as the claimed {target.figure:f}."


def flaw_sentence(target: Target, plan: Plan) -> str:
    """Why a valid plan settles nothing, and the flag with which it would."""
    problem = target.problem
    subject = f"A plan {'that scores' if target.scored else 'of'} {_priced(problem, plan, target.scored)}"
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
    only_distances = limited_by_distances(problem) and coordinates_of(problem) and not problem.given
    return f"--decimals {problem.distances.origin.decimals}" if only_distances else "--as-read"


def too_near_sentence(target: Target) -> str:
    """Why a claim within our own rounding of the optimum is neither confirmed nor refuted."""
    problem = target.problem
    claim = "The claim is" if target.exact_cost is None else f"The submitted plan {_costs(target.scored)}"
    flag = f"--decimals {problem.distances.origin.decimals}" if coordinates_of(problem) else "--as-read"
    return (
        f"{claim} {target.figure:f}, which is too near for the decimals to tell; "
        f"{flag} makes our rounding part of the problem."
    )


def fit_sentence(target: Target, best: Plan) -> str:
    """A sentence on how the claim fits the optimum, unless it does so exactly."""
    met = target.met_by(best.cost, best.routes, best.types)
    claimed = f"claimed {target.figure:f}"
    decimals = target.problem.decimals
    unrounded = target.unrounded and not target.scored
    if unrounded and target.exact_cost is not None:
        better = "cheaper" if Rule.COSTS in target.problem.rules else "shorter"
        slack = show(target.slack, decimals)
        return f"With unrounded distances, no plan is {better} than the submitted one by more than {slack}."
    if unrounded or not match(target.problem, target.in_own_terms(best.cost), target.figure):
        least, most = target.real_optimum(best.cost, best.arcs)
        interval = f"{show(math.floor(least), decimals)} and {show(math.ceil(most), decimals)}"
        figures = "distances" if target.problem.distances.error and not target.scored else "prizes"
        if figures == "prizes" and "prizes" not in target.problem.given:
            figures = "costs"
        fit = "and so rounds to" if met == "printed" else "part of which rounds to"
        return f"With unrounded {figures} it lies between {interval}, {fit} the {claimed}."
    return f"It rounds to the {claimed}." if met == "printed" else ""


def _priced(problem: Problem, plan: Plan, scored: bool) -> str:
    """A plan's cost or score, with how many it serves and its routes where those come first."""
    figure = f"{as_score(problem, plan.cost):f}" if scored else show(plan.cost, problem.decimals)
    served = f" for {counted(plan.served, 'customer')}" if problem.serve is Serve.MOST else ""
    routes = f" with {counted(len(plan.routes), 'route')}" if problem.fewest_vehicles else ""
    return figure + served + routes
