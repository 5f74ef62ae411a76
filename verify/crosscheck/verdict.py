"""Weighing the engines' results. Only a verified plan proves one wrong; a majority never does."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import percent, show
from ctvrp.report.display import counted
from ctvrp.result import Result, Routes, Status
from ctvrp.rules import Rule, Serve, phrases
from verify.crosscheck.report import Finding, Report, Verdict, tier
from verify.engines import ENGINES, NamedEngine, Race
from verify.engines.answers import has_plan
from verify.feasibility import PlanCheck, check_plan


class _Witness(NamedTuple):
    """A verified plan at its true cost."""

    cost: int
    engine: str
    routes: Routes
    check: PlanCheck


def judge(
    problem: Problem,
    results: Mapping[str, Result],
    entrants: Iterable[NamedEngine] = (),
    *,
    declined: Sequence[str] = (),
    hung: Sequence[str] = (),
    on_proof: str = "",
) -> Report:
    """Verify the plans of engines that have run, and weigh their proofs.

    An engine with the status `error` has failed, and there is then no agreement. Two proofs that differ need
    no rule of their own: either the cheaper one's plan is faulty, or it beats what the other proved.

    Args:
        problem: The problem that they solved.
        results: Their results, by name.
        entrants: The engines, which tell who shares a model with whom. The project's own are known by name.
        declined: The names of those that refused the problem, as too large for instance. They have not
            failed.
        hung: The names of those that had to be killed. They have failed.
        on_proof: A clause to add to the reason if one proof stands alone.

    Returns:
        The verdict with its evidence.
    """
    checks = {
        name: check_plan(problem, result.routes, vehicle_types=result.vehicle_types)
        for name, result in results.items()
        if result.routes or result.status in (Status.OPTIMAL, Status.FEASIBLE)
    }
    results = {name: _priced(problem, result, checks.get(name)) for name, result in results.items()}
    witnesses = [
        _Witness(check.exact_cost, name, results[name].routes, check)
        for name, check in checks.items()
        if check.valid and check.exact_cost is not None
    ]
    best = min(witnesses, key=lambda witness: (tier(problem, witness.check), witness.cost), default=None)
    findings = tuple(
        Finding(name, message)
        for name, result in results.items()
        for message in _faults(problem, result, checks.get(name), best)
    )
    wrong = dict.fromkeys(finding.engine for finding in findings)
    standing = {name: result for name, result in results.items() if name not in wrong}
    provers = tuple(name for name, result in standing.items() if result.proved)
    bounds = [
        _bound(result)
        for name, result in standing.items()
        if best is None or not problem.fewest_vehicles or _is_bounded(problem, checks.get(name), best)
    ]
    bound = max((bound for bound in bounds if bound is not None), default=None)

    errors = [name for name, result in results.items() if result.status is Status.ERROR]
    failed = [name for name in results if name in hung or (name in errors and name not in declined)]

    claim = _claim_text(problem, best)
    verdict = Verdict.UNDECIDED
    if findings:
        verdict = Verdict.DISAGREE
        clauses = [f"the evidence proves {listed(list(wrong))} wrong"]
    elif best is not None and bound is not None and bound > best.cost:
        floor = show(bound, problem.decimals)
        clauses = [f"the best plan costs {claim}, and the bound {floor} holds only if another serves more"]
    elif len(provers) >= 2:
        if not failed:
            verdict = Verdict.AGREE
        shared = ", but they share one model" if _one_family(provers, entrants) else ""
        clauses = [f"{listed(provers)} prove {claim}{shared}"]
    elif provers:
        clauses = [f"only {provers[0]} proves {claim}, and agreement takes two", on_proof]
        for name, result in results.items():
            if name not in provers and name not in errors:
                clauses.append(f"{name} {_how_near(problem, result, best)}")
    else:
        plan = "no plan was found" if best is None else f"the best plan costs {claim}"
        floor = "there is no bound" if bound is None else f"the best bound is {show(bound, problem.decimals)}"
        clauses = ["no engine has a proof", f"{plan}, and {floor}"]
    if failed and len(provers) >= 2 and not findings:
        clauses.append(f"that is not agreement, since {listed(failed)} failed")
    elif failed:
        clauses.append(f"{listed(failed)} failed")
    if declined:
        clauses.append(f"{listed(declined)} cannot take this problem")
    reason = "; ".join(filter(None, clauses))
    report = Report(problem, verdict, reason, results, checks, findings, provers, (), None, bound)
    if best is None:
        return report
    return replace(report, routes=best.routes, exact_cost=best.cost, vehicle_types=best.check.vehicle_types)


def judge_race(race: Race, others: Mapping[str, Result] | None = None, on_proof: str = "") -> Report:
    """The verdict on a race that has ended, together with results from elsewhere. See `judge`."""
    failures = {
        name: update.log
        for name, update in race.finished.items()
        if update.stage in ("crashed", "overran")
        or (update.stage == "returned" and update.result.status is Status.ERROR)
    }
    ended = [race.finished[name] for name in race.results if name in race.finished]
    left_out = {update.engine: update.lacking for update in ended if update.lacking}
    refusals = [update for update in ended if update.stage == "refused"]
    declined = [update.engine for update in refusals if not update.lacking and not update.unavailable]
    hung = [update.engine for update in ended if update.stage == "overran"]
    results = {name: result for name, result in race.results.items() if name not in left_out}
    results = {**(others or {}), **results}
    report = judge(race.problem, results, race.engines, declined=declined, hung=hung, on_proof=on_proof)
    notes = [f"{name} is left out, as it lacks {phrases(rules)}" for name, rules in left_out.items()]
    return replace(report, reason="; ".join([report.reason, *notes]), failures=failures, left_out=left_out)


def _claim_text(problem: Problem, best: _Witness | None) -> str:
    """Words that complete "they prove": the best plan's cost, and whatever ranks before that."""
    if best is None:
        return "that there is no plan"
    text = show(best.cost, problem.decimals)
    if problem.serve is Serve.MOST:
        text += f" with {counted(best.check.served, 'customer')} served"
    if problem.fewest_vehicles:
        text += f" on {counted(best.check.driven, 'route')}"
    return text


def _one_family(names: Iterable[str], entrants: Iterable[NamedEngine]) -> bool:
    families = {name: engine.family for name, engine in ENGINES.items()}
    families |= {engine.name: engine.family for engine in entrants}
    return len({families.get(name, name) for name in names}) == 1


def _how_near(problem: Problem, result: Result, optimum: _Witness | None) -> str:
    """What an engine without a proof has reached, as a clause that follows its name."""
    if optimum is None:
        return "found no plan either"
    reached = []
    if has_plan(result) and result.exact_cost is not None:
        served = sum(map(len, result.routes))
        driven = sum(map(bool, result.routes))
        if problem.serve is Serve.MOST and served < optimum.check.served:
            reached.append(f"a plan that serves {served}")
        elif problem.fewest_vehicles and driven > optimum.check.driven:
            reached.append(f"a plan with {counted(driven, 'route')}")
        elif result.exact_cost == optimum.cost:
            reached.append("a plan of that cost")
        else:
            reached.append(f"a plan of {_beside(result.exact_cost, optimum.cost, problem.decimals)}")
    if result.exact_bound:
        reached.append(f"a bound of {_beside(result.exact_bound, optimum.cost, problem.decimals)}")
    return f"reached {listed(reached)}" if reached else "reached neither a plan nor a bound"


def _beside(figure: int, optimum: int, decimals: int) -> str:
    """A figure with its distance from the optimum.

    >>> _beside(190, 200, decimals=0)
    '190 (5.00% below)'
    """
    shown = show(figure, decimals)
    if optimum in (0, figure):
        return shown
    side = "below" if figure < optimum else "above"
    return f"{shown} ({percent(abs(figure - optimum) / optimum)} {side})"


def _priced(problem: Problem, result: Result, check: PlanCheck | None) -> Result:
    """An engine need not state the cost of its plan, nor how much of that is prizes, nor its length."""
    if check is not None and (result.routes or check.valid):
        cost = check.exact_cost if result.exact_cost is None else result.exact_cost
        length = check.exact_length if Rule.COSTS in problem.rules else None
        result = replace(result, exact_cost=cost, exact_forgone=check.exact_forgone, exact_length=length)
    return replace(result, exact_bound=_bound(result)) if result.status is Status.OPTIMAL else result


def _bound(result: Result) -> int | None:
    """What the engine says that no plan beats."""
    claims = (result.exact_bound, result.exact_cost if result.status is Status.OPTIMAL else None)
    return max((claim for claim in claims if claim is not None), default=None)


def _faults(
    problem: Problem, result: Result, check: PlanCheck | None, best: _Witness | None
) -> Iterator[str]:
    decimals = problem.decimals
    if check is not None and not check.valid:
        yield f"gave an invalid plan: {' '.join(map(str, check.violations))}".removesuffix(".")
    stated = result.exact_cost
    true = None if check is None else check.exact_cost
    if (result.routes or check) and stated is not None and true is not None and stated != true:
        yield f"mispriced its plan: it states {show(stated, decimals)} for routes of {show(true, decimals)}"
    if best is None:
        return
    evidence = f"the verified plan of {best.engine} costs {show(best.cost, decimals)}"
    if result.status is Status.INFEASIBLE:
        yield f"claims that there is no plan, but {evidence}"
    elif result.status is Status.OPTIMAL and check and tier(problem, check) > tier(problem, best.check):
        yield _outranked(problem, check, best)
    elif (bound := _bound(result)) is not None and best.cost < bound and _is_bounded(problem, check, best):
        kind = "optimum" if result.status is Status.OPTIMAL and bound == stated else "lower bound"
        yield f"claims the {kind} {show(bound, decimals)}, but {evidence}"


def _outranked(problem: Problem, check: PlanCheck, best: _Witness) -> str:
    """The clause on a plan that is called optimal, though another serves more or has fewer routes."""
    but = f"but the verified plan of {best.engine}"
    if problem.serve is Serve.MOST and check.served < best.check.served:
        most = counted(check.served, "customer")
        return f"claims that no plan serves more than {most}, {but} serves {best.check.served}"
    return f"claims that it takes {counted(check.driven, 'route')}, {but} has {best.check.driven}"


def _is_bounded(problem: Problem, check: PlanCheck | None, best: _Witness) -> bool:
    """Whether an engine's bound speaks of the best plan. `check` is that of the engine's own.

    Where the most are to be served, a bound is on the plans that serve the greatest number. An engine that
    states one says that its own plan is among them. Where the fewest routes come first, a bound is on the
    plans with as many routes as the engine's own.
    """
    serves_the_most = problem.serve is not Serve.MOST or best.check.served == problem.served_counts[-1]
    if serves_the_most and not problem.fewest_vehicles:
        return True
    return check is not None and check.valid and tier(problem, check) == tier(problem, best.check)


def listed(names: Sequence[str]) -> str:
    """Names in a sentence.

    >>> listed(["lexi", "cbc", "cpsat"])
    'lexi, cbc and cpsat'
    """
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
