"""A crosscheck for people to read: the table, the evidence and the plan."""

from collections.abc import Iterator

from ctvrp.infeasibility import simple_reason
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import percent, show
from ctvrp.report.display import format_table, plain
from ctvrp.report.routes import describe_plan
from ctvrp.report.wording import fleet_text, served_text, titled
from ctvrp.result import Result, Status
from ctvrp.rules import Rule, Serve, phrases
from verify.crosscheck.report import Report, Verdict
from verify.feasibility import PlanCheck

COLUMNS = ("engine", "status", "cost", "bound", "time")
_LOG_LINES = 12


def describe_problem(problem: Problem) -> str:
    size = f"n0 = {problem.n0:,}" if problem.serve is Serve.EXACT else served_text(problem)
    rules = f", with {phrases(others)}" if (others := problem.rules - {Rule.SERVE}) else ""
    return titled(problem, f"{problem.n:,} nodes, {size}, {fleet_text(problem)}{rules}")


def describe_report(report: Report) -> str:
    """Everything but the verdict, which callers print last."""
    parts = [_table(report), "\n".join(_plan(report)), "\n".join(describe_evidence(report))]
    return "\n\n".join(filter(None, parts))


def describe_evidence(report: Report) -> Iterator[str]:
    """Lines on each engine that was proved wrong or failed."""
    for finding in report.findings:
        yield plain(f"{finding}.")
    for name, log in report.failures.items():
        yield plain(f"{name} failed: {report.engines[name].detail.rstrip('.') or 'it gave no reason'}.")
        yield from (f"  | {plain(line)}" for line in log.splitlines()[-_LOG_LINES:])


def describe_result(problem: Problem, result: Result) -> str:
    """An engine's plan, which need not be valid. Types that the problem lacks are left out."""
    known = all(0 <= position < len(problem.exact_types) for position in result.vehicle_types)
    return describe_plan(problem, result.routes, result.vehicle_types if known else None)


def figures(result: Result, decimals: int) -> list[str]:
    """The cost and the bound, as cells of a table."""
    return ["-" if x is None else show(x, decimals) for x in (result.exact_cost, result.exact_bound)]


def _table(report: Report) -> str:
    decimals = report.problem.decimals
    gaps = report.gaps
    rows = []
    for name, result in report.engines.items():
        verified = _verified(report.checks.get(name), result)
        notes = [] if name in report.failures else [result.detail]
        if result.stopped in ("time", "memory", "precision"):
            notes.append(f"{result.stopped} limit")
        if name in gaps and not result.proved:
            notes.append(f"gap {percent(gaps[name])} to the best bound")
        cost, bound = figures(result, decimals)
        note = "; ".join(filter(None, notes))
        rows.append([name, result.status, cost, bound, f"{result.seconds:.2f} s", verified, note])
    has_notes = any(row[-1] for row in rows)
    header = [*COLUMNS, "plan verified", "note" if has_notes else ""]
    return format_table(header, rows, "<<>>>") if rows else ""


def _verified(check: PlanCheck | None, result: Result) -> str:
    if check is None:
        return "-"
    if not check.valid:
        return "INVALID"
    return "yes" if check.exact_cost == result.exact_cost else "MISPRICED"


def _plan(report: Report) -> Iterator[str]:
    problem = report.problem
    if report.finder is not None:
        if report.verdict is not Verdict.AGREE:
            best = "best" if problem.serve is Serve.MOST or problem.fewest_vehicles else "cheapest"
            yield plain(f"The {best} verified plan, from {report.finder}:")
        yield describe_result(problem, report.engines[report.finder])
        return
    called_infeasible = any(result.status is Status.INFEASIBLE for result in report.engines.values())
    if called_infeasible and (reason := simple_reason(problem)):
        yield f"There is no plan: {reason}."
