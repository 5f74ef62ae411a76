"""Serving the most: first how many can be served, and then the least cost of serving that many."""

import time
from dataclasses import replace

from ctvrp.result import Limit, Progress, Result, Status
from formulations.engine.stages import Stages
from formulations.lazy.findings import Findings
from formulations.model.scope import Scope
from formulations.solvers.backend import Backend


class Climb:
    """Asks for a plan that serves more than the best one, until the back end proves that there is none.

    Each question covers all greater numbers at once, since having a plan is not monotone. Until the last
    is answered, no bound on a cost says anything of the optimum, and none is reported.
    """

    def __init__(self, scope: Scope, backend: Backend, model: str, progress: Progress | None) -> None:
        self.scope = scope
        self.backend = backend
        self.model = model
        self.progress = progress
        self.started = time.monotonic()
        self.best = Result(Status.UNKNOWN, exact_bound=0, decimals=scope.problem.decimals)

    def solve(self, deadline: float) -> Result:
        try:
            while more := range(_served(self.best) + 1, self.scope.counts.stop):
                findings = Findings(
                    self.scope.serving(more), self.backend, self.started, self.report, any_plan=True
                )
                result = Stages(findings, self.model, deadline).solve()
                if result.status is Status.ERROR or (result.status is Status.INFEASIBLE and not self.best):
                    return result
                if result.status is Status.INFEASIBLE:
                    break
                self.report(result)
                if result.stopped is not None:
                    return self.result(result.stopped)
            greatest = self.scope.serving(range(_served(self.best), _served(self.best) + 1))
            findings = Findings(greatest, self.backend, self.started, self.progress)
            findings.offer(self.best.routes)
            stages = Stages(findings, self.model, deadline)
        except KeyboardInterrupt:
            return self.result("interrupt")
        return stages.solve()

    def report(self, result: Result) -> None:
        """Keep the plan, unless it serves fewer than the best, and tell of the best."""
        if _served(result) >= _served(self.best):
            status = Status.FEASIBLE if result.routes else Status.UNKNOWN
            self.best = replace(result, status=status, exact_bound=0)
        if self.progress is not None:
            self.progress(self.result())

    def result(self, stopped: Limit | None = None) -> Result:
        return replace(self.best, seconds=time.monotonic() - self.started, stopped=stopped)


def _served(result: Result) -> int:
    return sum(map(len, result.routes))
