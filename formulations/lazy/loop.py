"""Lazy rows as a loop: solve, find the violated cuts, add them, and solve again.

Every round solves a relaxation of the problem, so its bound holds for all plans. A plan is optimal
once such a bound, proved by the back end, reaches its cost.
"""

import time
from collections.abc import Iterable

from ctvrp.result import Limit, Progress, Result, Routes, Status
from formulations.lazy.cuts import LazyRow
from formulations.lazy.heuristic import Planner
from formulations.lazy.separation import Separator
from formulations.lazy.tours import broken_cuts, forgone_prizes, plan_cost, read_tours
from formulations.model.forms import write_form
from formulations.model.linear import Model, Row
from formulations.model.scope import Scope
from formulations.model.three_index import ThreeIndex
from formulations.model.two_index import TwoIndex
from formulations.solvers.backend import Answer, Backend, SolverFailure, Task, digest
from formulations.solvers.relaxation import Duals, Relaxation

PATIENCE = 5.0
"""`auto` gives the three-index form at most this many seconds, and at most half of the time limit."""
CUTS_PER_ROUND = 30
TERMS_PER_ROUND = 400_000
"""A large model takes fewer cuts at a time, since each may hold most of its variables."""
LOOSE = 0.2
"""A cut with more slack than this, in entries, is not passed on from the relaxation."""


class Loop:
    """The cuts, the best plan and the bounds so far. All of them outlast a change of form.

    Only a search that the back end completed raises `proved_bound`, on which "optimal" rests. The
    relaxation and searches that were cut short raise `shown_bound`, which is only reported.
    """

    def __init__(
        self, scope: Scope, backend: Backend, model: str, started: float, progress: Progress | None
    ) -> None:
        self.scope, self.problem = scope, scope.problem
        self.backend, self.started, self.progress = backend, started, progress
        self.form = write_form(scope, model)
        self.try_small = model == "auto" and isinstance(self.form, ThreeIndex)
        self.planner, self.separator = Planner(scope), Separator(scope)
        self.cuts: dict[LazyRow, None] = {}
        self.rows: dict[LazyRow, Row] = {}
        self.best: tuple[int, Routes] | None = None
        self.proved_bound = self.shown_bound = 0

    @property
    def batch(self) -> int:
        """How many cuts to look for at a time."""
        return min(CUTS_PER_ROUND, TERMS_PER_ROUND // len(self.form.model.variables))

    def solve(self, deadline: float, until_plan: bool = False) -> Result:
        """Solve until a proof or the deadline, or with `until_plan` only until there is a plan."""
        now, rounds = time.monotonic(), min(self.problem.n**3 // 12, 30_000)
        try:
            self.offer(self.planner.plan((), rounds, now + (deadline - now) / 5))
            if self.try_small:
                result = self.run(now + min(PATIENCE, (deadline - now) / 2), until_plan)
                if result.stopped != "time":
                    return result
                self.form = write_form(self.scope, TwoIndex.name)
            return self.run(deadline, until_plan)
        except KeyboardInterrupt:
            return self.result(stopped="interrupt")
        except SolverFailure as failure:
            seconds = time.monotonic() - self.started
            return Result(Status.ERROR, decimals=self.problem.decimals, seconds=seconds, detail=str(failure))

    def run(self, deadline: float, until_plan: bool) -> Result:
        """Solve the present form."""
        if until_plan and self.best is not None:
            return self.result()
        self.rows = {}
        duals = self.collect_cuts(time.monotonic() + (deadline - time.monotonic()) / 3)
        while time.monotonic() < deadline:
            before = len(self.cuts), self.best
            answer, exact = self.solve_round(duals, deadline)
            if answer.stopped is not None:
                return self.result(stopped=answer.stopped)
            if self.best is None and not answer.solutions:
                return self.result(Status.INFEASIBLE)
            if until_plan and self.best is not None:
                return self.result()
            if self.best is not None and self.proved_bound >= self.best[0]:
                return self.result(Status.OPTIMAL)
            if time.monotonic() < deadline and before == (len(self.cuts), self.best):
                if exact:
                    raise SolverFailure(
                        f"{self.backend.name} called a solution optimal but did not prove it."
                    )
                remark = f"; the costs have too many digits for {self.backend.name} to tell plans apart"
                return self.result(Status.UNKNOWN, remark=remark)
            self.report()
        return self.result(stopped="time")

    def collect_cuts(self, deadline: float) -> Duals | None:
        """Cut the linear relaxation until that stops paying, which saves most of the integer solves."""
        relaxation = Relaxation(self.model())
        duals, last, bounds = None, None, []
        while (values := relaxation.solve(deadline - time.monotonic())) is not None:
            duals, last = relaxation.duals(), self.form.project(values)
            self.shown_bound = max(self.shown_bound, duals.bound)
            self.report()
            bounds.append(duals.floor)
            stalled = len(bounds) > 12 and (bounds[-1] - bounds[-12]) * 10_000 <= bounds[-1]
            if stalled or time.monotonic() >= deadline:
                break
            found = [cut for cut in self.separator.separate(last, self.batch) if cut not in self.cuts]
            if not found:
                break
            self.add(found)
            relaxation.add([self.row(cut) for cut in found])
        if values is not None and last is not None:
            self.cuts = {cut: None for cut in self.cuts if cut.violation(last) > -LOOSE}
        return duals

    def solve_round(self, duals: Duals | None, deadline: float) -> tuple[Answer, bool]:
        """One integer solve. Also says whether the back end saw the exact costs."""
        model = self.model(duals)
        arcs = self.problem.n0 - 1 + model.variables[self.form.routes].upper
        small = digest(model, self.backend, arcs + len(self.form.forgone))
        if time.monotonic() >= deadline:
            return Answer(stopped="time"), small.exact
        hint = None if self.best is None else small.shrink(self.form.encode(self.best[1]))
        if hint is not None and not small.model.admits(hint):
            raise SolverFailure("The model rules out its own best plan.")
        floor = -(-self.proved_bound // small.unit) if small.exact else 0
        answer = self.backend.solve(Task(small.model, deadline - time.monotonic(), hint, floor))
        if not all(map(small.model.admits, answer.solutions)):
            raise SolverFailure(f"{self.backend.name} returned a solution that breaks the model.")
        if hint is not None and answer.stopped is None and not answer.solutions:
            raise SolverFailure(f"{self.backend.name} called a model infeasible that has a solution.")
        for values in answer.solutions:
            self.learn(small.expand(values, len(model.variables)), deadline)
        if self.best is not None and answer.bound * small.unit > self.best[0]:
            raise SolverFailure(f"{self.backend.name} proved a bound above the cost of a plan.")
        self.shown_bound = max(self.shown_bound, answer.bound * small.unit)
        if answer.stopped is None:
            self.proved_bound = max(self.proved_bound, answer.bound * small.unit)
        return answer, small.exact

    def learn(self, values: list[int], deadline: float) -> None:
        """Take a solution as a plan, or else cut it off and mend it into one."""
        point = self.form.project(values)
        tours = read_tours(point)
        cuts = broken_cuts(self.scope, point, tours)
        if not cuts:
            self.offer(tours.routes)
        elif time.monotonic() < deadline:
            self.add(cuts + self.separator.separate(point, self.batch // 2))
            self.offer(self.planner.plan(tours.routes, min(self.problem.n**2 // 5, 300), deadline))

    def model(self, duals: Duals | None = None) -> Model:
        """The form and its cuts, without the edges that only plans costlier than the best can use."""
        model = Model(list(self.form.model.variables), self.form.model.rows + list(map(self.row, self.cuts)))
        if self.best is not None:
            cost = self.best[0]
            model.forbid([index for index, variable in enumerate(model.variables) if variable.cost > cost])
            if duals is not None:
                model.forbid([index for index in duals.too_costly(cost) if not model.variables[index].lower])
        return model

    def row(self, cut: LazyRow) -> Row:
        if cut not in self.rows:
            self.rows[cut] = cut.row(self.form, f"cut_{len(self.rows)}")
        return self.rows[cut]

    def add(self, cuts: Iterable[LazyRow]) -> None:
        self.cuts.update(dict.fromkeys(cuts))

    def offer(self, routes: Routes) -> None:
        cost = plan_cost(self.problem, routes)
        if routes and (self.best is None or cost < self.best[0]):
            self.best = cost, routes

    def report(self) -> None:
        if self.progress is not None:
            self.progress(self.result())

    def result(self, status: Status | None = None, stopped: Limit | None = None, remark: str = "") -> Result:
        cost, routes = self.best or (None, ())
        return Result(
            status or (Status.FEASIBLE if routes else Status.UNKNOWN),
            routes,
            exact_cost=cost,
            exact_bound=None if status is Status.INFEASIBLE else self.shown_bound,
            decimals=self.problem.decimals,
            seconds=time.monotonic() - self.started,
            detail=f"{self.form.name} model{remark}",
            stopped=stopped,
            exact_forgone=forgone_prizes(self.problem, routes) if routes else 0,
        )
