"""Gathering evidence, the cheapest first: the Lexi-search, its certificate, then the other engines."""

import tempfile
import uuid
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ctvrp.lexi import limits
from ctvrp.problem import Problem
from ctvrp.result import Result, Status
from ctvrp.solving import ONE_PROCESS, Means
from verify.audit.claims.case import Settings
from verify.audit.judging import certifying, searching
from verify.audit.judging.evidence import CERTIFICATE, LEXI_SEARCHES, Evidence
from verify.audit.judging.searching import AFRESH, Enough, Start
from verify.audit.judging.target import Target
from verify.engines import ENGINES, NamedEngine, Race, Update, run_isolated
from verify.rule_names import named_rules

COMPILE_SECONDS = 300
"""The checker keeps to its limit, but a first large check also compiles it, and that does not count."""
SECOND_ENGINE_NODES = 300
"""Beyond this the 0-1 engines cannot add to what the Lexi-search finds, and are spared their refusal."""


def gather(evidence: Evidence, settings: Settings, start: Start = AFRESH) -> None:
    """Add to `evidence` until the optimum is proved twice, or every engine has had its time."""
    waiting = _able(settings.engines, evidence.problem)
    means = _means_for(evidence.problem, settings.means)
    nodes = evidence.problem.n
    lexi = next(filter(_is_route_search, waiting), None)
    if lexi is not None and nodes > SECOND_ENGINE_NODES:
        waiting = [engine for engine in waiting if engine.compiled or not engine.built_in]
    if lexi is not None and nodes > limits.MAX_NODES:
        waiting.remove(lexi)
        evidence.notes.append(
            f"The Lexi-search takes at most {limits.MAX_NODES:,} nodes, and this instance has {nodes:,}."
        )
    elif lexi is not None and settings.use_certificates:
        waiting.remove(lexi)
        _certify(evidence, lexi, settings.time_limit, start, means=means)
    if waiting and evidence.proof is None:
        engines = [_in_own_worker(engine, start=start, means=means) for engine in waiting]
        _race(evidence, engines, settings.time_limit)


def _means_for(problem: Problem, means: Means) -> Means:
    """Each reading of a claim is a problem of its own, and so has its own file in the folder."""
    if means.checkpoint is None:
        return means
    return means._replace(checkpoint=Path(means.checkpoint, f"{problem.digest()[:16]}.checkpoint"))


def _able(engines: Sequence[NamedEngine], problem: Problem) -> list[NamedEngine]:
    """The circuit model takes no fleets, so CP-SAT is then given the 0-1 model in its place."""
    circuit = ENGINES["cpsat-circuit"]
    if circuit not in engines or problem.rules <= set(named_rules(circuit.rules)):
        return list(engines)
    others = [engine for engine in engines if engine != circuit]
    return others if any(engine.name == "cpsat" for engine in others) else [*others, ENGINES["cpsat"]]


def solve_once(problem: Problem, settings: Settings, time_limit: float) -> Result:
    """One engine's answer, for what explains a verdict and never decides one."""
    with Race(problem, _in_own_worker(first_engine(settings)), time_limit) as race:
        for _ in race:
            pass
    return next(iter(race.results.values()))


def probe(target: Target, settings: Settings, time_limit: float, certified: bool = False) -> Evidence:
    """One engine's word on whether the target is the optimum of its problem.

    If `certified`, its plans count, but its bound only with a certificate that is verified.
    """
    evidence = Evidence(target.problem, target.load_rule_open, target.scored)
    engine = first_engine(settings)
    if not certified:
        _race(evidence, [_in_own_worker(engine, enough=target.missed_by)], time_limit)
        return evidence
    _certify(evidence, engine, time_limit, AFRESH, target.missed_by)
    if evidence.proof is None:
        evidence.results.pop(engine.name, None)
    return evidence


def first_engine(settings: Settings) -> NamedEngine:
    return next(filter(_is_route_search, settings.engines), settings.engines[0])


def _is_route_search(engine: NamedEngine) -> bool:
    return engine.target == ENGINES["lexi"].target


def _in_own_worker(
    engine: NamedEngine,
    certificate: Path | None = None,
    enough: Enough | None = None,
    start: Start = AFRESH,
    means: Means = ONE_PROCESS,
) -> NamedEngine:
    """The engine as the audit runs it. The Lexi-search goes through `searching`, in one warm process."""
    if not _is_route_search(engine):
        return engine
    return replace(engine, target=partial(searching.solve, certificate, enough, start=start, means=means))


def _race(evidence: Evidence, engines: Sequence[NamedEngine], time_limit: float) -> None:
    """Run the engines side by side, and add their results to `evidence`. Stop once they make a proof."""
    running = {engine.name: engine.family for engine in engines}
    with Race(evidence.problem, engines, time_limit) as race:
        for update in race:
            evidence.add_result(update.engine, running[update.engine], update.result)
            if update.stage in ("refused", "crashed"):
                evidence.notes.append(f"{update.engine} gave no answer: {update.result.detail.rstrip('.')}.")
            if update.finished:
                if _failed(update):
                    evidence.mishaps.append(update.engine)
                del running[update.engine]
                if evidence.proof and (evidence.lexi_proved or running.keys().isdisjoint(LEXI_SEARCHES)):
                    break
    for name, family in running.items():
        evidence.add_result(name, family, race.results[name])


def _failed(last: Update) -> bool:
    """Whether an engine ended for a reason other than an answer or the time limit."""
    return last.stage != "returned" or last.result.status is Status.ERROR or last.result.stopped == "memory"


def _certify(
    evidence: Evidence,
    lexi: NamedEngine,
    time_limit: float,
    start: Start,
    enough: Enough | None = None,
    means: Means = ONE_PROCESS,
) -> None:
    """Run the search, and check its certificate, which is of a proof or else of a bound."""
    search = partial(_in_own_worker, lexi, enough=enough, start=start, means=means)
    text = _search_with_certificate(evidence, search, time_limit)
    if text is None:
        if evidence.provers:
            evidence.notes.append(
                f"The certificate of {lexi.name} was lost: the temporary folder has no room."
            )
            evidence.mishaps.append(CERTIFICATE)
        return
    only_bound = not evidence.provers
    try:
        holds, figure, why = run_isolated(
            certifying.check,
            text,
            evidence.problem,
            only_bound,
            time_limit,
            means.jobs,
            means.scheduler,
            time_limit=time_limit + COMPILE_SECONDS,
        )
    except Exception as error:  # however the check fails, nothing was verified
        holds = False
        figure = None
        why = str(error)
    if holds:
        evidence.add_certificate(text, figure, only_bound)
        return
    evidence.notes.append(f"The certificate of {lexi.name} was not used ({why.rstrip('.')}).")
    if not why.startswith("undecided"):  # which is the checker's word for running out of time
        evidence.mishaps.append(CERTIFICATE)


def _search_with_certificate(
    evidence: Evidence, search: Callable[[Path | None], NamedEngine], time_limit: float
) -> str | None:
    """Add the search's result to `evidence`, and return its certificate if that shows anything.

    `search` gives the engine that writes its certificate to a path.
    """
    try:
        # The file exists only for a moment, so that a run which is killed leaves no litter.
        path = Path(tempfile.gettempdir(), f"ctvrp-{uuid.uuid4().hex}.json")
    except FileNotFoundError:  # no temporary folder can be written
        _race(evidence, [search(None)], time_limit)
        return None
    try:
        _race(evidence, [search(path)], time_limit)
        shows_anything = evidence.provers or evidence.bound
        return path.read_text(encoding="utf-8") if shows_anything and path.exists() else None
    finally:
        path.unlink(missing_ok=True)
