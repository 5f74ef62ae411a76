"""All that a worker needs to judge one claim. It holds contents, never paths."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ctvrp.distances.metrics import Coordinates
from ctvrp.distances.source import Distances
from ctvrp.io.assembly.speed import AtSpeed
from ctvrp.io.plans.submission import Submission
from ctvrp.jobs import job_key
from ctvrp.problem import Problem
from ctvrp.rules import Rule
from verify.engines import NamedEngine
from verify.plan.real_times import Bracket

DEFAULT_ENGINES = ("lexi", "cbc", "cpsat-circuit")


@dataclass(frozen=True)
class Settings:
    """How to seek evidence. With no `engines`, plans are checked and nothing is solved."""

    engines: tuple[NamedEngine, ...]
    time_limit: float = 60.0
    use_certificates: bool = True
    keep_certificates: bool = False

    def key(self) -> list[object]:
        """All that can change a verdict."""
        engines = [(each.name, _spelled(each.target), each.family, each.model) for each in self.engines]
        return [engines, float(self.time_limit), self.use_certificates]


class Caution(NamedTuple):
    """What a valid plan must also do to count against a claim.

    With `load_rule_open` it must not overload between stops. With `real_times` it must be on time with
    unrounded distances.
    """

    load_rule_open: bool = True
    real_times: bool = False


USUAL_CAUTION = Caution()


@dataclass(frozen=True)
class Case:
    """The claim that `value`, or `plan`, or both, are optimal for `problem`.

    `unrounded` says that it is about the real lengths, which the problem's distances only approach.
    Other readings may be open: any other fleet, if `fleet_open`; at most its vehicles or any number, if
    `looser_fleet_open`; a lower limit on them, if `fewer_vehicles_open`; and the problem `if_unrounded`.
    """

    problem: Problem
    value: Decimal | None = None
    plan: Submission | None = None
    vehicles_guessed: bool = False
    fleet_open: bool = False
    unrounded: bool = False
    if_unrounded: Problem | None = None
    looser_fleet_open: bool = False
    fewer_vehicles_open: bool = False
    caution: Caution = USUAL_CAUTION

    def key(self, settings: Settings) -> str:
        """The journal's key, of version 2, which adds the readings to that of version 1."""
        other = self.if_unrounded and fingerprint(self.if_unrounded)
        readings = [self.fleet_open, self.unrounded, other]
        if self.looser_fleet_open or self.fewer_vehicles_open or self.caution != USUAL_CAUTION:
            readings += [self.looser_fleet_open, self.fewer_vehicles_open, *self.caution]
        return job_key("audit", 2, self.first_key(settings), *readings)

    def first_key(self, settings: Settings) -> str:
        """The key of version 1. Figures go in as text, since 784 claims less than 784.00 does."""
        problem, plan = self.problem, self.plan
        return job_key(
            "audit",
            fingerprint(problem),
            [problem.vehicles, problem.fleet, self.vehicles_guessed, problem.ids, problem.labels],
            [str(self.value), plan and [plan.routes, str(plan.cost), plan.numbering]],
            settings.key(),
        )


def fingerprint(problem: Problem) -> str:
    """A hash of the problem's content. Unlike `Problem.digest`, it needs no matrix for coordinates."""
    given, counts = problem.distances.origin, problem.route_counts
    if not isinstance(given, Coordinates):
        return problem.digest()
    points = [[str(x) for x in point] for point in given.written]
    parts = [points, given.metric, given.decimals, problem.loads, counts[0], counts[-1], problem.n0]
    if problem.rules:
        parts += [sorted(problem.rules), problem.required, problem.exact_stock, problem.serve]
        parts += [problem.exact_prizes, problem.decimals]
    if problem.times and Rule.TIME in problem.rules:
        durations, *limits = problem.times
        parts += [_described(durations.origin, given), limits]
    return job_key(*parts)


def _described(durations: Distances, points: Coordinates) -> object:
    """How the durations follow from the points, or else each of them."""
    if isinstance(durations, AtSpeed):
        return [str(durations.pace), _described(durations.roads, points)]
    if isinstance(durations, Bracket):
        return [durations.upper, durations.decimals]
    return None if durations == points else durations.matrix()


def _spelled(target: object) -> str:
    name = getattr(target, "__qualname__", None)
    return str(target) if name is None else f"{target.__module__}:{name}"
