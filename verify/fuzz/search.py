"""One batch: problems are drawn and tried until enough have passed, or one fails."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ctvrp.problem import Problem
from verify import exhaustive
from verify.crosscheck.report import Report
from verify.crosscheck.verdict import judge_race
from verify.engines import NamedEngine, Race
from verify.fuzz.draws import Draw, draws
from verify.fuzz.settings import ORACLE, Settings
from verify.fuzz.tally import Lead, Tally, culprits
from verify.strategies import Features


def try_problem(problem: Problem, engines: Sequence[NamedEngine], time_limit: float) -> Report:
    """Hold engines to the oracle on one problem, whose nodes get the ids that a saved copy would have."""
    problem = problem.replace(name="fuzz", ids=range(1, problem.n + 1), labels=None)
    with Race(problem, engines, time_limit) as race:
        truth = exhaustive.solve(problem, time_limit=math.inf)
        for _ in race:
            pass
    return judge_race(race, {ORACLE: truth})


def run_batch(settings: Settings, seed: int, index: int, size: int, deadline: float = math.inf) -> Tally:
    """Try `size` problems, starting none after `deadline`, which is by `time.time()`."""
    tally = Tally()
    for number, draw in enumerate(islice(_problems(settings.features, seed, index), size)):
        if time.time() >= deadline:
            tally.cut_short = True
            break
        engines = [_in_turn(engine, index + number) for engine in settings.engines]
        report = try_problem(draw.problem, engines, settings.time_limit)
        tally.count(report)
        if guilty := culprits(report):
            tally.failure = report
            tally.lead = Lead(draw, [one for one in engines if one.name in guilty] or engines)
            break
    return tally


def _problems(features: Features, seed: int, index: int) -> Iterator[Draw]:
    """A campaign opens with a problem of the least size, so a solver that always hangs needs no shrinking."""
    if index == 0 and features.min_nodes < features.max_nodes:
        yield from islice(draws(replace(features, max_nodes=features.min_nodes), f"{seed}/first"), 1)
    yield from draws(features, f"{seed}/{index}")


def _in_turn(engine: NamedEngine, turn: int) -> NamedEngine:
    """On problems this small, `auto` would never reach the form that it takes for large ones."""
    return replace(engine, model="two-index") if engine.model == "auto" and turn % 2 else engine
