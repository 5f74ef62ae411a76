"""Lazy rows as a loop: solve, find the violated cuts, add them, and solve again.

Every round solves a relaxation of the problem, so its bound holds for all plans. A plan is optimal
once such a bound, proved by the back end, reaches its cost.
"""

import time
from collections.abc import Iterable
from itertools import compress

from ctvrp.result import Result, Status
from formulations.lazy.cuts import LazyRow
from formulations.lazy.findings import ArcBound, Findings
from formulations.lazy.separation import Separator
from formulations.lazy.tours import broken_cuts, read_tours
from formulations.model.form import Form
from formulations.model.linear import Model, Row
from formulations.solvers.backend import Answer, SolverFailure, Task, digest
from formulations.solvers.relaxation import PRECISION, Duals, Relaxation
from formulations.start.planner import Planner

CUTS_PER_ROUND = 30
TERMS_PER_ROUND = 400_000
"""A large model takes fewer cuts at a time, since each may hold most of its variables."""
LOOSE = 0.2
"""A cut with more slack than this, in entries, is not passed on from the relaxation."""


class Loop:
    """Solves the three-index or the two-index form, from what is known and into it."""

    def __init__(self, findings: Findings, form: Form, planner: Planner) -> None:
        self.findings = findings
        self.form = form
        self.scope = findings.scope
        self.planner = planner
        self.separator = Separator(self.scope)
        self.binding: list[LazyRow] = []
        """The cuts on which the bound of the last relaxation rests."""
        self.rows: dict[LazyRow, Row] = {}

    @property
    def batch(self) -> int:
        """How many cuts to look for at a time."""
        return min(CUTS_PER_ROUND, TERMS_PER_ROUND // len(self.form.model.variables))

    def run(self, deadline: float) -> Result:
        """Solve until the question is answered, or until the deadline."""
        findings = self.findings
        duals = self.collect_cuts(time.monotonic() + (deadline - time.monotonic()) / 3)
        while time.monotonic() < deadline:
            if findings.best is not None and findings.best.cost == 0:
                # No plan costs less, and reduced-cost fixing might leave the model without a variable.
                return findings.result(Status.OPTIMAL)
            before = len(findings.cuts), findings.best
            answer, exact = self.solve_round(duals, deadline)
            if answer.stopped is not None:
                return findings.result(stopped=answer.stopped)
            if findings.best is None and not answer.solutions:
                return findings.result(Status.INFEASIBLE)
            if findings.answered:
                return findings.result()
            if findings.best is not None and findings.proved_bound >= findings.best.cost:
                return findings.result(Status.OPTIMAL)
            if time.monotonic() < deadline and before == (len(findings.cuts), findings.best):
                if exact:
                    name = findings.backend.name
                    raise SolverFailure(f"{name} called a solution optimal but did not prove it.")
                return findings.too_many_digits()
            findings.report()
        return findings.result(stopped="time")

    def bound_arcs(self, deadline: float) -> None:
        """Solve only the relaxation of the two-index form, in haste, and keep what it says of each arc."""
        if (duals := self.collect_cuts(deadline, hasty=True)) is None:
            return
        reduced = {}
        (arcs,) = self.form.arcs
        for i, j in self.scope.vehicles[0].arcs:
            indices = arcs[i, j] if self.scope.directed else self.form.edges[min(i, j), max(i, j)]
            reduced[i, j] = max(min(duals.reduced[index] for index in indices), 0)
        self.findings.arc_bound = ArcBound(duals.floor, reduced, self.binding)

    def collect_cuts(self, deadline: float, hasty: bool = False) -> Duals | None:
        """Cut the linear relaxation until that stops paying, which saves most of the integer solves."""
        findings = self.findings
        relaxation = Relaxation(self.model())
        duals = None
        last = None
        bounds = []
        while (values := relaxation.solve(deadline - time.monotonic())) is not None:
            duals = relaxation.duals()
            last = self.form.project(values)
            self.binding = list(compress(findings.cuts, duals.multipliers[len(self.form.model.rows) :]))
            findings.show(duals.bound)
            bounds.append(duals.floor)
            if self.stalled(bounds, hasty) or time.monotonic() >= deadline:
                break
            found = [cut for cut in self.separator.separate(last, self.batch) if cut not in findings.cuts]
            if not found:
                break
            self.add(found)
            relaxation.add([self.row(cut) for cut in dict.fromkeys(found)])
        if values is not None and last is not None:
            findings.cuts = {cut: None for cut in findings.cuts if cut.violation(last) > -LOOSE}
        return duals

    def stalled(self, bounds: list[int], hasty: bool) -> bool:
        """Whether the bounds have stopped rising or, if `hasty`, close little of the gap to the best plan."""
        if len(bounds) > 12 and (bounds[-1] - bounds[-12]) * 10_000 <= bounds[-1]:
            return True
        if not hasty or len(bounds) <= 4:
            return False
        best = self.findings.best
        gap = bounds[-1] // 20 if best is None else best.cost * PRECISION - bounds[-1]
        return gap < PRECISION or 5 * (bounds[-1] - bounds[-4]) < gap

    def solve_round(self, duals: Duals | None, deadline: float) -> tuple[Answer, bool]:
        """One integer solve. Also says whether the back end saw the exact costs."""
        findings = self.findings
        model = self.model(duals)
        arcs = self.scope.counts[-1] + self.scope.route_counts[-1]
        small = digest(model, findings.backend, arcs + self.form.other_costs)
        if time.monotonic() >= deadline:
            return Answer(stopped="time"), small.exact
        hint = None if findings.best is None else small.shrink(self.form.encode(findings.best.routes))
        floor = -(-findings.proved_bound // small.unit) if small.exact else 0
        answer = findings.ask(Task(small.model, deadline - time.monotonic(), hint, floor))
        for values in answer.solutions:
            self.learn(small.expand(values, len(model.variables)), deadline)
        findings.learn_bound(answer.bound * small.unit, proved=answer.stopped is None)
        return answer, small.exact

    def learn(self, values: list[int], deadline: float) -> None:
        """Take a solution as a plan, or else cut it off and mend it into one."""
        point = self.form.project(values)
        tours = read_tours(point)
        cuts = broken_cuts(self.scope, point, tours)
        if not cuts:
            self.findings.offer(tours.routes)
        elif time.monotonic() < deadline:
            self.add(cuts + self.separator.separate(point, self.batch // 2))
            rounds = min(self.scope.nodes**2 // 5, 300)
            self.findings.offer(self.planner.plan(tours.routes, rounds, deadline))

    def model(self, duals: Duals | None = None) -> Model:
        """The form and its cuts, without the edges that only plans costlier than the best can use."""
        cuts = list(map(self.row, self.findings.cuts))
        model = Model(list(self.form.model.variables), self.form.model.rows + cuts)
        if self.findings.best is not None:
            cost = self.findings.best.cost
            model.forbid([index for index, variable in enumerate(model.variables) if variable.cost > cost])
            if duals is not None:
                model.forbid([index for index in duals.too_costly(cost) if not model.variables[index].lower])
        return model

    def row(self, cut: LazyRow) -> Row:
        if cut not in self.rows:
            self.rows[cut] = cut.row(self.form, f"cut_{len(self.rows)}")
        return self.rows[cut]

    def add(self, cuts: Iterable[LazyRow]) -> None:
        self.findings.cuts.update(dict.fromkeys(cuts))
