"""What an engine knows so far: its best plan, its bounds and its cuts. All outlast a change of form."""

import time
from copy import copy
from typing import NamedTuple

from ctvrp.result import Limit, Progress, Result, Status
from ctvrp.rules import Rule
from formulations.lazy.cuts import LazyRow
from formulations.model.scope import Plan, Scope
from formulations.model.vehicle import Arc
from formulations.solvers.backend import Answer, Backend, SolverFailure, Task


class Incumbent(NamedTuple):
    cost: int
    routes: Plan


class ArcBound(NamedTuple):
    """A relaxation over arcs: a plan that drives an arc costs at least `floor` + `reduced[arc]`.

    Both are in units of 1 / PRECISION. `cuts` are those that the bound rests on.
    """

    floor: int
    reduced: dict[Arc, int]
    cuts: list[LazyRow]


class Findings:
    """The best plan and the bounds. With `any_plan`, the question is only whether there is a plan.

    Only a search that the back end completed raises `proved_bound`, on which "optimal" rests. A
    relaxation, or a search that was cut short, raises `shown_bound`, which is only reported.
    """

    def __init__(
        self,
        scope: Scope,
        backend: Backend,
        started: float,
        progress: Progress | None,
        any_plan: bool = False,
    ) -> None:
        self.scope = scope
        self.backend = backend
        self.started = started
        self.progress = progress
        self.any_plan = any_plan
        self.form_name = ""
        self.cuts: dict[LazyRow, None] = {}
        self.arc_bound: ArcBound | None = None
        self.best: Incumbent | None = None
        self.proved_bound = 0
        self.shown_bound = 0
        self.for_all_plans = True
        """False in one case of a split. Its bounds may then exceed the cost of the best plan."""

    @property
    def answered(self) -> bool:
        """Whether any plan would do, and there is one."""
        return self.any_plan and self.best is not None

    def offer(self, plan: Plan) -> None:
        """Keep a valid plan if it is the best so far. No routes are no plan, unless nobody need be served."""
        cost = self.scope.cost(plan)
        if (plan or self.scope.may_serve_nobody) and (self.best is None or cost < self.best.cost):
            self.best = Incumbent(cost, plan)

    def for_some_plans(self) -> "Findings":
        """For one case of a split. They keep their own bounds, and offer their plan here at each report."""

        def hand_on(_: Result) -> None:
            if part.best is not None:
                self.offer(part.best.routes)
            self.report()

        part = copy(self)
        part.progress = hand_on
        part.for_all_plans = False
        return part

    def show(self, bound: int) -> None:
        """Report the bound of a relaxation."""
        self.learn_bound(bound, proved=False)
        self.report()

    def learn_bound(self, bound: int, proved: bool) -> None:
        self.shown_bound = max(self.shown_bound, bound)
        if proved:
            self.proved_bound = max(self.proved_bound, bound)
        if self.for_all_plans and self.best is not None and self.shown_bound > self.best.cost:
            raise SolverFailure(f"The model on {self.backend.name} proved a bound above the cost of a plan.")

    def ask(self, task: Task) -> Answer:
        """Run the back end once, and check its answer in integers."""
        name = self.backend.name
        hint = task.hint
        if hint is not None and not task.model.admits(hint):
            raise SolverFailure("The model rules out its own best plan.")
        answer = self.backend.solve(task)
        if not all(map(task.model.admits, answer.solutions)):
            raise SolverFailure(f"{name} returned a solution that breaks the model.")
        if hint is not None and answer.stopped is None and not answer.solutions:
            raise SolverFailure(f"{name} called a model infeasible that has a solution.")
        if any(answer.bound > task.model.cost(values) for values in [*answer.solutions, hint] if values):
            raise SolverFailure(f"{name} proved a bound above the cost of a plan.")
        return answer

    def report(self) -> None:
        if self.progress is not None:
            self.progress(self.result())

    def too_many_digits(self) -> Result:
        remark = f"; the costs have too many digits for {self.backend.name} to tell plans apart"
        return self.result(Status.UNKNOWN, remark=remark)

    def result(self, status: Status | None = None, stopped: Limit | None = None, remark: str = "") -> Result:
        scope = self.scope
        cost, plan = self.best or (None, ())
        return Result(
            status or (Status.UNKNOWN if cost is None else Status.FEASIBLE),
            tuple(scope.positions(route.stops) for route in plan),
            exact_cost=cost,
            exact_bound=None if status is Status.INFEASIBLE else self.shown_bound,
            decimals=scope.problem.decimals,
            seconds=time.monotonic() - self.started,
            detail=f"{self.form_name} model{remark}",
            stopped=stopped,
            exact_forgone=0 if cost is None else scope.forgone_prizes(plan),
            vehicle_types=tuple(route.vehicle for route in plan),
            exact_length=self._length(),
        )

    def _length(self) -> int | None:
        """Of the best plan, in the unit of costs. None if vehicles have no costs of their own."""
        problem = self.scope.problem
        if self.best is None or Rule.COSTS not in problem.rules:
            return None
        length = sum(self.scope.vehicles[index].length(stops) for index, stops in self.best.routes)
        unit: int = 10 ** (problem.decimals - problem.distances.decimals)
        return length * unit
