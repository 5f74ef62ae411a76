"""One question, put to one form after another. Each hands on its plan, its bounds and its cuts."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from ctvrp.result import Result, Status
from formulations.lazy.findings import Findings
from formulations.lazy.loop import Loop
from formulations.model.form import MAX_VARIABLES
from formulations.model.forms import ROUTES, form_named, is_small
from formulations.model.scope import served_by
from formulations.model.three_index import ThreeIndex
from formulations.model.two_index import TwoIndex
from formulations.routes.form import RouteForm
from formulations.solvers.backend import SolverFailure
from formulations.start.planner import Planner

PATIENCE = 3.0
"""On a small problem, `auto` gives the three-index form at most this many seconds at first."""
SECOND_TRY = 1 / 3
"""The two-index form then gets this share of `PATIENCE`. It seldom needs more where it succeeds at all."""
COMPILE_SECONDS = 40.0
"""A small problem goes on to the routes form only with this much time left, as it may have to compile."""
LONG_ROUTE = 14
"""From this many stops a route, labelling is slow, and the two-index form goes first if its gap is small."""
SMALL_GAP = 0.01
"""As a share of the best plan's cost."""
VERY_LONG_ROUTE = 30
"""From this many stops a route, the two-index form goes first whatever its gap."""


class Stage(NamedTuple):
    """A form, and the most that it may take: as a share of the time that is left, and in seconds."""

    form: str
    share: float = 1.0
    seconds: float = math.inf


class Stages:
    """Finds a first plan. Then takes the stages in turn, while they run out of their time or memory."""

    def __init__(self, findings: Findings, model: str, deadline: float) -> None:
        scope = findings.scope
        self.findings = findings
        self.model = model
        self.deadline = deadline
        first = RouteForm if model in ("auto", ROUTES) else form_named(scope, model)
        first.check(scope)
        findings.form_name = ThreeIndex.name if model == "auto" and is_small(scope) else first.name
        self.lazy_form = ThreeIndex.name if scope.mixed else TwoIndex.name
        """The smallest form with lazy rows that takes the problem."""
        self.has_lazy_form = form_named(scope, self.lazy_form).size(scope) <= MAX_VARIABLES
        self.planner = Planner(scope, compiled=not is_small(scope))

    def solve(self) -> Result:
        findings = self.findings
        try:
            findings.offer(())
            findings.offer(self.planner.best_plan((), self.after(1 / 5)))
            result = findings.result()
            if findings.answered:
                return result
            findings.report()
            for stage in self.stages():
                result = self.run(stage)
                if result.stopped not in ("time", "memory") or time.monotonic() >= self.deadline:
                    break
            return result
        except KeyboardInterrupt:
            return findings.result(stopped="interrupt")
        except SolverFailure as failure:
            seconds = time.monotonic() - findings.started
            decimals = findings.scope.problem.decimals
            return Result(Status.ERROR, decimals=decimals, seconds=seconds, detail=str(failure))

    def stages(self) -> Iterator[Stage]:
        """What to try next. The relaxation over arcs comes before the routes form, which starts from it."""
        if self.model not in ("auto", ROUTES):
            yield Stage(self.model)
            return
        mixed = self.findings.scope.mixed
        if self.model == "auto" and is_small(self.findings.scope):
            yield Stage(ThreeIndex.name, 1 / 2, PATIENCE)
            if self.deadline - time.monotonic() < COMPILE_SECONDS:
                yield Stage(self.lazy_form)
                return
            if not mixed:
                yield Stage(TwoIndex.name, 1 / 2, SECOND_TRY * PATIENCE)
        if self.has_lazy_form and not mixed:
            self.loop(TwoIndex.name).bound_arcs(self.after(1 / 5))
        if self.model == ROUTES or not self.has_lazy_form:
            yield Stage(ROUTES)
            return
        if mixed:
            yield Stage(ROUTES)
            yield Stage(ThreeIndex.name)
            return
        stops, gap = self.stops_and_gap()
        if stops >= VERY_LONG_ROUTE or (stops >= LONG_ROUTE and gap <= SMALL_GAP):
            yield Stage(TwoIndex.name, 1 / 2 if stops >= VERY_LONG_ROUTE else 1 / 6)
        yield Stage(ROUTES, 1 / 2 if stops >= VERY_LONG_ROUTE else 1)
        yield Stage(TwoIndex.name)

    def stops_and_gap(self) -> tuple[float, float]:
        """The mean number of stops on a route, and the share of the best plan's cost that is not bounded."""
        scope = self.findings.scope
        if (best := self.findings.best) is None:
            return scope.counts[0] / scope.route_counts[-1], 1
        stops = len(served_by(best.routes)) / max(len(best.routes), 1)
        return stops, 1 - self.findings.shown_bound / max(best.cost, 1)

    def run(self, stage: Stage) -> Result:
        self.findings.form_name = stage.form
        deadline = min(self.after(stage.share), time.monotonic() + stage.seconds)
        if stage.form != ROUTES:
            return self.loop(stage.form).run(deadline)
        from formulations.routes.search import RouteSearch  # which loads numba

        return RouteSearch(self.findings, self.planner, deadline).run()

    def loop(self, name: str) -> Loop:
        scope = self.findings.scope
        return Loop(self.findings, form_named(scope, name)(scope), self.planner)

    def after(self, share: float) -> float:
        """When this share of the remaining time will have passed."""
        now = time.monotonic()
        return now + share * (self.deadline - now)
