"""One question, put to one form after another. Each hands on its plan, its bounds and its cuts."""

import time
from typing import NamedTuple

from ctvrp.problem import Problem
from ctvrp.result import Result, Status
from formulations.lazy.findings import Findings
from formulations.lazy.loop import Loop
from formulations.model.form import MAX_VARIABLES, Form
from formulations.model.forms import ROUTES, SMALL, write_form
from formulations.model.scope import Scope
from formulations.model.three_index import ThreeIndex
from formulations.model.two_index import DirectedTwoIndex, TwoIndex
from formulations.routes.form import RouteForm
from formulations.solvers.backend import SolverFailure
from formulations.start.planner import Planner

PATIENCE = 2.0
"""On a small problem, `auto` gives each form with lazy rows at most this many seconds at first."""


class Stage(NamedTuple):
    """A form, and the most that it may take: in seconds, and as a share of the time that is left."""

    form: str
    seconds: float = float("inf")
    share: float = 1.0


def is_small(problem: Problem) -> bool:
    """Whether the paper's own form suits the problem. Then nothing is compiled for it beforehand."""
    return ThreeIndex.size(problem) <= SMALL


def stages_of(scope: Scope, model: str) -> list[Stage]:
    if model != "auto":
        return [Stage(model)]
    if is_small(scope.problem):
        lazy = [Stage(form.name, PATIENCE, share=1 / 2) for form in (ThreeIndex, TwoIndex)]
        return [*lazy, Stage(ROUTES), Stage(TwoIndex.name)]
    if scope.directed and DirectedTwoIndex.size(scope.problem) > MAX_VARIABLES:
        return [Stage(ROUTES)]
    return [Stage(ROUTES), Stage(TwoIndex.name)]


def solve_in_stages(findings: Findings, model: str, deadline: float) -> Result:
    """Find a first plan. Then take the stages in turn, while they run out of their time or memory."""
    scope = findings.scope
    stages = stages_of(scope, model)
    try:
        form = _write(findings, stages[0])
        planner = Planner(scope, compiled=not is_small(scope.problem))
        findings.offer(planner.first_plan(time.monotonic() + (deadline - time.monotonic()) / 5))
        if findings.answered:
            return findings.result()
        findings.report()
        result = _run(findings, form, planner, stages[0], deadline)
        for stage in stages[1:]:
            if result.stopped not in ("time", "memory") or time.monotonic() >= deadline:
                break
            result = _run(findings, _write(findings, stage), planner, stage, deadline)
        return result
    except KeyboardInterrupt:
        return findings.result(stopped="interrupt")
    except SolverFailure as failure:
        seconds = time.monotonic() - findings.started
        return Result(Status.ERROR, decimals=scope.problem.decimals, seconds=seconds, detail=str(failure))


def _write(findings: Findings, stage: Stage) -> Form:
    findings.form_name = stage.form
    return RouteForm(findings.scope) if stage.form == ROUTES else write_form(findings.scope, stage.form)


def _run(findings: Findings, form: Form, planner: Planner, stage: Stage, deadline: float) -> Result:
    now = time.monotonic()
    deadline = now + min(stage.seconds, stage.share * (deadline - now))
    if not isinstance(form, RouteForm):
        return Loop(findings, form, planner).run(deadline)
    from formulations.routes.search import RouteSearch  # which loads numba

    return RouteSearch(findings, form, deadline).run()
