"""From evidence to a verdict. Nothing here runs an engine."""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import accumulate

from ctvrp.io.text.messages import listed
from ctvrp.numbers import as_decimal, show
from ctvrp.problem import Problem
from ctvrp.result import Routes
from verify.audit.judging.evidence import CERTIFICATE, Evidence, Plan
from verify.audit.judging.finding import Finding, Ground, Verdict
from verify.rounding import Match, match


@dataclass(frozen=True)
class Target:
    """What is said to be optimal: a printed `figure`, or a valid plan, whose `exact_cost` must be met."""

    problem: Problem
    figure: Decimal
    exact_cost: int | None = None

    def met_by(self, plan: Plan) -> Match | None:
        if self.exact_cost is not None:
            return "exact" if plan.cost == self.exact_cost else None
        return match(self.problem, plan.cost, self.figure, plan.arcs)

    def beaten_by(self, plan: Plan) -> bool:
        return not self.met_by(plan) and as_decimal(plan.cost, self.problem.decimals) < self.figure


def decide(target: Target, evidence: Evidence) -> Finding:
    """The verdict on a value, or on a plan that is valid."""
    cheaper = [plan for plan in evidence.plans if target.beaten_by(plan)]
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
    confirmed = finding.verdict == "confirmed"
    return replace(finding, match=target.met_by(evidence.plans[0])) if confirmed else finding


def _without_witness(target: Target, evidence: Evidence) -> tuple[Verdict, Ground | None, str]:
    proof, known = evidence.proof, standing(evidence)
    if proof is None:
        return "undecided", None, known
    met = target.met_by(evidence.plans[0]) if evidence.plans else None
    if met is None:
        return "refuted", proof, f"No plan costs as little as the claimed {target.figure:f}. {known}"
    if not evidence.lexi_proved:
        return "undecided", None, f"{known} That matches, but to confirm it takes the Lexi-search too."
    if met == "printed":
        known += f" It rounds to the claimed {target.figure:f}."
    elif met == "summed":
        known += (
            f" The claimed {target.figure:f} matches only within the rounding allowance, "
            "as when distances are added before they are rounded."
        )
    if evidence.plans[0].overloads:
        known += " The plan found overloads a vehicle between stops, which the paper's model allows."
    return "confirmed", proof, known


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
