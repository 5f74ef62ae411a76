"""From evidence to a verdict. Nothing here runs an engine."""

from dataclasses import replace
from itertools import accumulate

from ctvrp.io.text.messages import listed
from ctvrp.numbers import show
from ctvrp.problem import Problem
from ctvrp.result import Routes
from verify.audit.judging.evidence import CERTIFICATE, Evidence, Plan
from verify.audit.judging.finding import Finding, Ground, Verdict
from verify.audit.judging.target import Target, most_arcs


def decide(target: Target, evidence: Evidence) -> Finding:
    """The verdict on a value, or on a plan that is valid."""
    cheaper = [plan for plan in evidence.plans if target.beaten_by(plan.cost, plan.arcs)]
    witness = next((plan for plan in cheaper if not plan.overloads), None)
    if witness is not None:
        cost = show(witness.cost, target.problem.decimals)
        reason = (
            f"A verified plan costs {cost}, less than the claimed {target.figure:f}. {standing(evidence)}"
        )
        return conclude("refuted", "witness", reason, evidence, witness)
    if cheaper and not evidence.contradictions:
        reason = (
            f"A plan of {show(cheaper[0].cost, target.problem.decimals)} keeps the paper's constraints, "
            "but one of its routes overloads the vehicle between stops, driven either way, so it refutes no "
            "claim that bounds the load on board."
        )
        return conclude("undecided", None, f"{reason} {standing(evidence)}", evidence)
    finding = conclude(*_without_witness(target, evidence), evidence)
    if finding.verdict != "confirmed":
        return finding
    return replace(finding, match=target.met_by(evidence.plans[0].cost, evidence.plans[0].arcs))


def _without_witness(target: Target, evidence: Evidence) -> tuple[Verdict, Ground | None, str]:
    proof, known = evidence.proof, standing(evidence)
    too_low = f"No plan costs as little as the claimed {target.figure:f}."
    if proof is None:
        if (bound := evidence.certified_bound) is None or not target.under(bound):
            return "undecided", None, known
        least = show(bound, target.problem.decimals)
        shown = f"A verified certificate shows that every plan costs at least {least}."
        return "refuted", "certificate", f"{too_low} {shown} {known}"
    best = next(iter(evidence.plans), None)
    if best is None or not target.met_by(best.cost, best.arcs):
        if best is None or target.under(best.cost):
            return "refuted", proof, f"{too_low} {known}"
        close = f"The submitted plan costs {target.figure:f}, which is too near for the decimals to tell."
        return "undecided", None, f"{known} {close}"
    if not evidence.lexi_proved:
        return "undecided", None, f"{known} That matches, but to confirm it takes the Lexi-search too."
    sentences = [known, _fit(target, best)]
    if best.overloads:
        sentences.append("The plan found overloads a vehicle between stops, which the paper's model allows.")
    return "confirmed", proof, " ".join(filter(None, sentences))


def _fit(target: Target, best: Plan) -> str:
    """A sentence on how the claim fits the optimum, unless it does so exactly."""
    met, claimed = target.met_by(best.cost, best.arcs), f"claimed {target.figure:f}"
    decimals = target.problem.decimals
    if target.unrounded and target.exact_cost is not None:
        slack = show(most_arcs(target.problem), decimals)
        return f"With unrounded distances, no plan is shorter than the submitted one by more than {slack}."
    if target.unrounded:
        least, most = (show(end, decimals) for end in target.real_optimum(best.cost, best.arcs))
        fit = "rounds to" if met == "printed" else "is within the rounding allowance of"
        return f"With unrounded distances it lies between {least} and {most}, and so {fit} the {claimed}."
    if met == "summed":
        return (
            f"The {claimed} matches only within the rounding allowance, "
            "as when distances are added before they are rounded."
        )
    return f"It rounds to the {claimed}." if met == "printed" else ""


def standing(evidence: Evidence) -> str:
    """In a sentence, what is known of the optimum and on whose word."""
    if contradictions := evidence.contradictions:
        return f"THE ENGINES CONTRADICT EACH OTHER: {'; '.join(contradictions)}."
    decimals, plans = evidence.problem.decimals, evidence.plans
    engines = [engine for engine in evidence.provers if engine != CERTIFICATE]
    if engines:
        fact = f"The optimum is {show(plans[0].cost, decimals)}" if plans else "The problem is infeasible"
        if evidence.proof == "certificate":
            return f"{fact}, proved by {listed(engines)} and by a verified certificate."
        if evidence.proof == "engines":
            return f"{fact}, proved by {listed(engines)}."
        alone = "alone" if len(engines) == 1 else "(which count as one)"
        return f"{fact} according to {listed(engines)} {alone}, with no independent second proof."
    cost = show(plans[0].cost, decimals) if plans else None
    if not evidence.results:
        return "The plan is valid; no engine was run." if plans else "No engine was run."
    upper = f"the best plan costs {cost}" if plans else "no plan was found"
    bound = evidence.bound
    lower = "no lower bound is known" if bound is None else f"the lower bound is {show(bound, decimals)}"
    return f"No engine proved the optimum: {upper}, and {lower}."


def conclude(
    verdict: Verdict, ground: Ground | None, reason: str, evidence: Evidence, witness: Plan | None = None
) -> Finding:
    """A finding that carries all that is known."""
    best = next(iter(evidence.plans), None)
    finding = Finding(
        verdict,
        reason,
        ground,
        exact_optimum=best.cost if best and evidence.proof else None,
        exact_bound=None if evidence.contradictions else evidence.bound,
        proof=evidence.proof,
        proved_by=tuple(evidence.provers),
        notes=tuple(evidence.notes),
        contradictions=tuple(evidence.contradictions),
        mishaps=tuple(evidence.mishaps),
        engines={engine: result.summary() for engine, result in evidence.results.items()},
    )
    if (shown := witness or best) is None:
        return finding
    return replace(finding, routes=_lighter_way(evidence.problem, shown.routes), exact_cost=shown.cost)


def _lighter_way(problem: Problem, routes: Routes) -> Routes:
    """Each route in the direction that has less on board at its fullest."""
    deliveries, pickups, _, _ = problem.loads

    def peak(route: tuple[int, ...]) -> int:
        return max(accumulate((pickups[node] - deliveries[node] for node in route), initial=0))

    return tuple(min(route, route[::-1], key=peak) for route in routes)
