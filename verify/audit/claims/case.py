"""All that a worker needs to judge one claim. It holds contents, never paths."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from ctvrp.io.plans.submission import Submission
from ctvrp.jobs import job_key
from ctvrp.problem import Problem
from ctvrp.problem.digest import rule_figures
from ctvrp.quantities.distances.bounds import Bound
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.routes.leeway import loosened
from ctvrp.rules import FIRST_RULES, Rule
from ctvrp.solving import ONE_PROCESS, Means
from verify.engines import NamedEngine
from verify.plan.roundings import unrounded, with_durations_of
from verify.rounding import may_be_summed

DEFAULT_ENGINES = ("lexi", "cbc", "cpsat-circuit")


@dataclass(frozen=True)
class Settings:
    """How to seek evidence. With no `engines`, plans are checked and nothing is solved."""

    engines: tuple[NamedEngine, ...]
    time_limit: float = 60.0
    use_certificates: bool = True
    keep_certificates: bool = False
    means: Means = ONE_PROCESS
    """What the Lexi-search and the checker may use on a lone claim."""

    def key(self) -> list[object]:
        """All that can change a verdict."""
        engines = [(each.name, _spelled(each.target), each.family, each.model) for each in self.engines]
        return [engines, float(self.time_limit), self.use_certificates]


class Doubt(NamedTuple):
    """Something in the input that was skipped or guessed, and that no search can settle.

    Each of the `verdicts` becomes "undecided", with the `sentence` as its reason.
    """

    sentence: str
    verdicts: tuple[str, ...] = ("confirmed", "refuted")


class Alternative(NamedTuple):
    """Another way to read the claim. A refutation stands only if it holds there too.

    `words` complete "With ...". The flags `allow` choose this reading, and `insist` rule it out.
    """

    case: Case
    words: str
    allow: str
    insist: str


@dataclass(frozen=True)
class Case:
    """The claim that `value`, or `plan`, or both, are optimal for `problem`, and the readings left open.

    A reading is one way to take what the user did not state, such as the fleet or the rounding. `problem` is
    the reading that is used. A refutation must also hold under each open one. `docs/readings.md` lists them.
    """

    problem: Problem
    value: Decimal | None = None
    plan: Submission | None = None
    vehicles_guessed: bool = False
    """The number of vehicles comes from the instance's name or comment."""
    fleet_open: bool = False
    """Any other number of vehicles may be meant."""
    unrounded: bool = False
    """The claim is about the real lengths, and `problem` has them as finely as an engine can."""
    if_unrounded: Problem | None = None
    """The problem with unrounded distances, if the claim may be about those as well as about the rounded."""
    looser_fleet_open: bool = False
    """At most the problem's vehicles may be meant, or any number."""
    fewer_vehicles_open: bool = False
    """A lower limit on the vehicles may be meant."""
    load_rule_open: bool = True
    """A plan that overloads a vehicle between stops counts against no claim."""
    routes_used: int | None = None
    """The number of vehicles that the claim says it uses."""
    scored: bool = False
    """The `value` is a score, the prizes that a plan collects. The plan's own figure is always a cost."""
    alternatives: tuple[Alternative, ...] = ()
    """The open readings that are whole cases, such as another unit, numbering, size or departure."""
    doubts: tuple[Doubt, ...] = ()
    notes: tuple[str, ...] = ()
    as_written: Case | None = None
    """The case before its figure got back the zeros of its column, as earlier journals know it."""

    @cached_property
    def solved(self) -> Problem:
        """What the engines are given: the problem with our own rounding taken in every plan's favour."""
        return loosened(self.problem)

    @cached_property
    def finer(self) -> Case | None:
        """The claim about unrounded distances, for when the problem's own are too coarse to decide it.

        The same plans are on time. A limit on distance is set against the finer distances.
        """
        problem = self.problem
        fine = unrounded(problem) if may_be_summed(problem) and not self.unrounded else None
        if fine is None:
            return None
        if problem.distances.error and fine.distances.error >= problem.distances.error:  # it is no finer
            return None
        return replace(self, problem=with_durations_of(problem, fine), unrounded=True, if_unrounded=None)

    def key(self, settings: Settings) -> str:
        """The journal's key, of version 3. It adds our own rounding and the doubts to that of version 2."""
        problem = self.problem
        rounding = [str(problem.distances.error), repr(sorted(problem.given.items()))]
        if problem.times is not None:
            rounding.append(str(problem.times.durations.error))
        alternatives = [
            [each.case.key(settings), each.words, each.allow, each.insist] for each in self.alternatives
        ]
        since_version_2: list[object] = [
            self.routes_used,
            problem.provenance.may_serve_nobody,
            alternatives,
            self.doubts,
        ]
        if self.scored:
            since_version_2.append("score")
        if self.plan is not None and len(problem.exact_types) > 1:
            since_version_2.append(self.plan.vehicle_types)
        if self.plan is not None and self.plan.subtours:
            since_version_2.append({"subtours": self.plan.subtours})
        return job_key("audit", 3, self.second_key(settings), rounding, since_version_2)

    def second_key(self, settings: Settings) -> str:
        """The key of version 2, which adds the readings to that of version 1."""
        other = self.if_unrounded and fingerprint(loosened(self.if_unrounded))
        readings = [self.fleet_open, self.unrounded, other]
        real_times = isinstance(self.solved.durations, Bound)
        later = [self.looser_fleet_open, self.fewer_vehicles_open, self.load_rule_open, real_times]
        if later != [False, False, True, False]:  # journals have the usual values under the shorter key
            readings += later
        return job_key("audit", 2, self.first_key(settings), *readings)

    def first_key(self, settings: Settings) -> str:
        """The key of version 1. Figures go in as text, since 784 claims less than 784.00 does."""
        problem = self.problem
        plan = self.plan
        return job_key(
            "audit",
            fingerprint(self.solved),
            [problem.vehicles, problem.fleet, self.vehicles_guessed, problem.ids, problem.labels],
            [str(self.value), plan and [plan.routes, str(plan.cost), plan.numbering]],
            settings.key(),
        )


def fingerprint(problem: Problem) -> str:
    """A hash of the problem's content. Unlike `Problem.digest`, it needs no matrix for coordinates.

    The first rules keep the layout that journals have stored. Any later rule follows them.
    """
    given = problem.distances.origin
    counts = problem.route_counts
    if not isinstance(given, Coordinates):
        return problem.digest()
    points = [[str(x) for x in point] for point in given.written]
    parts = [points, given.metric, given.decimals, problem.loads, counts[0], counts[-1], problem.n0]
    if problem.rules:
        parts += [sorted(problem.rules), problem.required, problem.exact_stock, problem.serve]
        parts += [problem.exact_prizes, problem.decimals]
    if problem.times and Rule.TIME in problem.rules:
        durations, *limits, _ = problem.times  # the last field follows from the types
        parts += [_described(durations.origin, given), limits]
    parts += [figures for rule, figures in rule_figures(problem).items() if rule not in FIRST_RULES]
    return job_key(*parts)


def _described(durations: Distances, points: Coordinates) -> object:
    """How the durations follow from the points, or else each of them."""
    if isinstance(durations, AtSpeed):
        return [str(durations.pace), _described(durations.roads, points)]
    if isinstance(durations, Bound):
        beneath = [] if durations.rounded == points else [_described(durations.rounded, points)]
        return [durations.upper, durations.decimals, *beneath]
    return None if durations == points else durations.matrix()


def _spelled(target: object) -> str:
    """An engine's function or command, as text that is the same in every run."""
    name = getattr(target, "__qualname__", None)
    return str(target) if name is None else f"{target.__module__}:{name}"
