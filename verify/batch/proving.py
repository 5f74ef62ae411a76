"""The job of a batch: bound one instance's optimum, by a verified certificate and a verified plan."""

import tempfile
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from ctvrp import solving
from ctvrp.io.batches.instance import Instance
from ctvrp.io.batches.plans import row_of
from ctvrp.problem import Problem
from ctvrp.result import Result, Routes
from verify.batch.checking import Checker
from verify.batch.scaling import FLOAT32_NOISE
from verify.certificate import Outcome, check_file

_LEAST_CHECKING_SECONDS = 30
"""A certificate has as long as its search had, and at least this, so that a short search keeps its bound."""


class Bounds(NamedTuple):
    """What is certain of an instance's optimum.

    Attributes:
        status: Under "optimal", only the rounding of the distances lies between `bound` and `best`.
        bound: No plan is shorter.
        best: The length of `plan`, or None.
        plan: The shortest known plan that is surely valid, as a row of nodes. It is empty if there is none.
        remark: Why the optimum is open, unless it is for want of time.
        time_limit: That of the search. It is 0 if there was none, or if it failed or ran out of memory.
    """

    status: Literal["optimal", "infeasible", "open"]
    bound: float
    best: float | None = None
    plan: tuple[int, ...] = ()
    remark: str = ""
    time_limit: float = 0

    @property
    def settled(self) -> bool:
        return self.status != "open"

    @classmethod
    def decode(cls, data: list[Any]) -> "Bounds":
        """From a journal's JSON."""
        bounds = cls(*data)
        return bounds._replace(plan=tuple(bounds.plan))

    def with_those_of(self, other: "Bounds") -> "Bounds":
        """With the greater bound of the two, and the shorter plan."""
        joined = self._replace(bound=max(self.bound, other.bound))
        if other.best is not None and (self.best is None or other.best < self.best):
            return joined._replace(best=other.best, plan=other.plan)
        return joined


def first_bounds(checker: Checker, routes: Routes | None) -> Bounds:
    """Those that need no search. `routes` are surely valid; without them, each customer gets a route."""
    instance = checker.instance
    bound = _elementary_bound(instance)
    if routes is None:
        routes = tuple((customer,) for customer in range(1, instance.customers + 1))
        if not checker.check(routes).surely_valid:
            return Bounds("open", bound)
    return Bounds("open", bound, instance.length(routes), row_of(routes))


def _elementary_bound(instance: Instance) -> float:
    """Each customer is reached from some node; and each load rides at least its distance from the depot."""
    distances = instance.distances()
    from_depot = distances[0].copy()
    np.fill_diagonal(distances, np.inf)
    arrivals = distances[1:].min(axis=1).sum()
    carried = max(from_depot @ instance.deliveries, from_depot @ instance.pickups) / instance.capacity
    outward = max(carried, from_depot.max())
    return float(max(arrivals, outward if instance.open else 2 * outward)) * (1 - 2 * FLOAT32_NOISE)


def prove(instance: Instance, start: Routes, time_limit: float) -> Bounds:
    """Search the lenient problem, from `start` if that has routes. The engine's word counts for nothing."""
    checker = Checker(instance)
    problem, scale = checker.lenient
    certificate = solving.PendingCertificate()
    result = _search(problem, time_limit, start, certificate)
    outcome = _check(certificate, problem, max(time_limit, _LEAST_CHECKING_SECONDS))
    if outcome.verdict == "rejected":
        raise RuntimeError(f"the certificate is rejected: {outcome.reason}")
    if outcome and outcome.proves == "infeasible":
        return Bounds("infeasible", 0.0, time_limit=time_limit)

    bounds = Bounds("open", 0.0, time_limit=time_limit)
    if not outcome:
        bounds = bounds._replace(remark=f"The certificate was not verified: {outcome.reason}.")
    elif outcome.exact_bound is not None:
        bounds = bounds._replace(bound=outcome.exact_bound / scale)
    if result.stopped == "memory":
        bounds = bounds._replace(remark="The search ran out of memory.", time_limit=0)
    if not result:
        return bounds

    routes = result.routes
    checked = checker.check(routes)
    if checked.borderline:
        remark = "The shortest plan passes a limit by less than the noise of float32, so it may not count."
        bounds = bounds._replace(remark=remark)
        routes = _search(checker.strict.problem, time_limit).routes
        checked = checker.check(routes)
    if checked.cost is None or not checked.surely_valid:
        return bounds
    bounds = bounds._replace(best=checked.cost, plan=row_of(routes))
    # Each leg lost less than a unit when it was rounded down, and one more unit allows for the floats here.
    rounding = (instance.customers + len(routes) + 1) / scale
    if outcome and outcome.proves == "optimal" and checked.cost <= bounds.bound + rounding:
        return bounds._replace(status="optimal", remark="")
    return bounds


def _search(
    problem: Problem,
    time_limit: float,
    start: Routes = (),
    certificate: solving.PendingCertificate | None = None,
) -> Result:
    result = solving.solve(problem, time_limit, certificate=certificate, initial=start or None, explain=False)
    if result.stopped == "interrupt":
        raise KeyboardInterrupt
    return result


def _check(certificate: solving.PendingCertificate, problem: Problem, seconds: float) -> Outcome:
    assert certificate.make is not None
    with tempfile.TemporaryDirectory(prefix="ctvrp-") as folder:
        path = Path(folder, "certificate.json")
        path.write_text(certificate.make(), encoding="utf-8")
        return check_file(path, problem, seconds, one_of_many=True)
