"""What comes before the cost: first the most served, and then the fewest routes."""

import time
from collections.abc import Callable
from dataclasses import replace

from ctvrp.result import Limit, Progress, Result, Status
from ctvrp.rules import Serve
from formulations.engine.stages import Stages
from formulations.lazy.findings import Findings
from formulations.model.scope import Plan, Scope, served_by
from formulations.solvers.backend import Backend


class Priorities:
    """Asks for a plan that ranks above the best one, until the back end proves that there is none.

    Each question covers all better numbers at once: there may be a plan for 7 customers, and none for 6.
    Until the last is answered, no bound on a cost says anything of the optimum, and none is reported.
    """

    def __init__(self, scope: Scope, backend: Backend, model: str, progress: Progress | None) -> None:
        self.scope = scope
        """The plans that may still be optimal."""
        self.backend = backend
        self.model = model
        self.progress = progress
        self.started = time.monotonic()
        self.plan: Plan = ()
        self.best = Result(Status.UNKNOWN, exact_bound=0, decimals=scope.problem.decimals)
        """The result that shows `plan`."""

    def solve(self, deadline: float) -> Result:
        problem = self.scope.problem
        try:
            if problem.serve is Serve.MOST:
                if (ending := self.exhaust(self.serving_more, deadline)) is not None:
                    return ending
                served = len(served_by(self.plan))
                self.scope = self.scope.serving(range(served, served + 1))
            if problem.fewest_vehicles:
                if (ending := self.exhaust(self.with_fewer_routes, deadline)) is not None:
                    return ending
                self.scope = self.scope.driving(range(len(self.plan), len(self.plan) + 1))
            findings = Findings(self.scope, self.backend, self.started, self.progress)
            findings.offer(self.plan)
            stages = Stages(findings, self.model, deadline)
        except KeyboardInterrupt:
            return self.result("interrupt")
        return stages.solve()

    def serving_more(self) -> Scope | None:
        more = range(len(served_by(self.plan)) + 1, self.scope.counts.stop)
        return self.scope.serving(more) if more else None

    def with_fewer_routes(self) -> Scope | None:
        counts = self.scope.route_counts
        fewer = range(counts.start, len(self.plan)) if self.plan else counts
        return self.scope.driving(fewer) if fewer else None

    def exhaust(self, better_plans: Callable[[], Scope | None], deadline: float) -> Result | None:
        """Take better plans until there is none, and return None.

        If the run must end here, return its result: at a limit, after an error, or if there is no plan.
        """
        while (scope := better_plans()) is not None:
            result = self.ask_for_any_plan(scope, deadline)
            if result.status is Status.ERROR or (result.status is Status.INFEASIBLE and not self.plan):
                return result
            if result.status is Status.INFEASIBLE:
                break
            if result.stopped is not None or not result:
                return self.result(result.stopped)
        return None

    def ask_for_any_plan(self, scope: Scope, deadline: float) -> Result:
        """Search the scope. Any plan that is found becomes `plan` at once, so that Ctrl-C keeps it."""

        def take_and_report(result: Result) -> None:
            if findings.best is not None:
                self.plan = findings.best.routes
                self.best = replace(findings.result(), exact_bound=0)
            elif not self.plan:
                self.best = replace(self.best, detail=result.detail)
            if self.progress is not None:
                self.progress(self.result())

        findings = Findings(scope, self.backend, self.started, take_and_report, any_plan=True)
        result = Stages(findings, self.model, deadline).solve()
        if result.status not in (Status.ERROR, Status.INFEASIBLE):
            take_and_report(result)
        return result

    def result(self, stopped: Limit | None = None) -> Result:
        return replace(self.best, seconds=time.monotonic() - self.started, stopped=stopped)
