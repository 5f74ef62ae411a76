"""The back end's search of a list of routes, on which every proof of the routes form ends."""

import time

from ctvrp.result import Limit
from formulations.lazy.findings import Findings
from formulations.lazy.stock import cover_cut
from formulations.model.linear import Model, total
from formulations.model.scope import Plan, Route, Scope, served_by
from formulations.routes.cuts import RouteCut
from formulations.routes.deadline import check_time
from formulations.routes.form import RouteForm
from formulations.solvers.backend import SolverFailure, Task, digest

NEAR_TIES = 8
"""How many plans are ruled out one by one, where the back end's rounded costs cannot tell them apart."""


class Stopped(Exception):
    """The back end met a limit."""

    def __init__(self, limit: Limit) -> None:
        self.limit = limit


def close(
    findings: Findings,
    form: RouteForm,
    routes: list[Route],
    cuts: list[RouteCut],
    target: int,
    deadline: float,
) -> bool:
    """Find the best plan of these routes, or prove that none costs at most `target`.

    A back end may be given costs that are rounded down. Each plan that it finds is then priced exactly and
    ruled out, until it proves that no other can be cheaper. False if there are too many such plans.
    Raises Stopped or OutOfTime.
    """
    scope = findings.scope
    check_time(deadline)
    model = form.with_routes(routes, cuts)
    first = len(form.model.variables)
    ties = 0
    while ties <= NEAR_TIES:
        check_time(deadline)
        small = digest(model, findings.backend, scope.route_counts[-1] + form.other_costs, scope.ceiling)
        check_time(deadline)
        ceiling = max(target, 0) // small.unit
        task = Task(small.model, deadline - time.monotonic(), None, 0, ceiling, partitioning=True)
        answer = findings.ask(task)
        chosen: list[int] = []
        short_of_stock = False
        for solution in answer.solutions:
            values = small.expand(solution, len(model.variables))
            chosen = [index for index in range(first, len(values)) if values[index]]
            plan = tuple(routes[index - first] for index in chosen)
            _require_drivable(scope, plan)
            short_of_stock = _cut_off_if_over_stock(form, model, plan)
            if not short_of_stock:
                findings.offer(plan)
        if findings.best is not None:
            target = min(target, findings.best.cost - 1)

        bound = target + 1
        if answer.solutions or answer.stopped is not None:
            bound = min(bound, answer.bound * small.unit)
        findings.learn_bound(bound, proved=answer.stopped is None)
        if answer.stopped is not None:
            raise Stopped(answer.stopped)
        if bound > target:
            return True
        if short_of_stock:
            continue
        if small.exact:
            raise SolverFailure(f"{findings.backend.name} called a solution optimal but did not prove it.")
        # Any other plan lacks one of these routes, or has a further one.
        model.require(f"other_plan_{ties}", total(chosen, 2) | {form.routes: -1}, "<=", len(chosen) - 1)
        ties += 1
    return False


def _require_drivable(scope: Scope, plan: Plan) -> None:
    if not all(scope.vehicles[index].can_drive(stops) for index, stops in plan):
        raise SolverFailure("A route was listed that breaks a rule.")


def _cut_off_if_over_stock(form: RouteForm, model: Model, plan: Plan) -> bool:
    """Rounded deliveries may let a solution exceed a stock. If so, add a row against it, and return True."""
    served = served_by(plan)
    short_goods = form.scope.short_goods(served)
    for goods in short_goods:
        model.rows.append(cover_cut(goods, served).row(form, f"cover_{len(model.rows)}"))
    return bool(short_goods)
