"""Gathering evidence, the cheapest first: the Lexi-search, its certificate, then the other engines."""

import tempfile
import uuid
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ctvrp.problem import Problem
from ctvrp.result import Result
from verify.audit.claims.case import Settings
from verify.audit.judging import certifying, searching
from verify.audit.judging.evidence import LEXI_SEARCHES, Evidence
from verify.engines import ENGINES, Entrant, Race, run_isolated


def gather(evidence: Evidence, settings: Settings) -> None:
    """Add to `evidence` until the optimum is proved twice, or every engine has had its time."""
    waiting = list(settings.entrants)
    lexi = next(filter(_is_route_search, waiting), None)
    if lexi is not None and settings.use_certificates:
        waiting.remove(lexi)
        _certify(evidence, lexi, settings.time_limit)
    if waiting and evidence.proof is None:
        _race(evidence, [_in_own_worker(entrant) for entrant in waiting], settings.time_limit)


def solve_once(problem: Problem, settings: Settings, time_limit: float) -> Result:
    """One engine's answer, for what explains a verdict and never decides one."""
    with Race(problem, _in_own_worker(first_engine(settings)), time_limit) as race:
        for _ in race:
            pass
    return next(iter(race.results.values()))


def first_engine(settings: Settings) -> Entrant:
    return next(filter(_is_route_search, settings.entrants), settings.entrants[0])


def _is_route_search(entrant: Entrant) -> bool:
    return entrant.target == ENGINES["lexi"].target


def _in_own_worker(entrant: Entrant, certificate: Path | None = None) -> Entrant:
    """With or without a certificate, the route search then runs in the same warm process."""
    if not _is_route_search(entrant):
        return entrant
    return replace(entrant, target=partial(searching.solve, certificate))


def _race(evidence: Evidence, entrants: Sequence[Entrant], time_limit: float) -> None:
    running = {entrant.name: entrant.family for entrant in entrants}
    with Race(evidence.problem, entrants, time_limit) as race:
        for update in race:
            evidence.add_result(update.engine, running[update.engine], update.result)
            if update.stage in ("refused", "crashed"):
                evidence.notes.append(f"{update.engine} gave no answer: {update.result.detail.rstrip('.')}.")
            if update.finished:
                del running[update.engine]
                if evidence.proof and (evidence.lexi_proved or running.keys().isdisjoint(LEXI_SEARCHES)):
                    break
    for name, family in running.items():
        evidence.add_result(name, family, race.results[name])


def _certify(evidence: Evidence, lexi: Entrant, time_limit: float) -> None:
    # The file exists only for a moment, so that a run which is killed leaves no litter.
    path = Path(tempfile.gettempdir(), f"ctvrp-{uuid.uuid4().hex}.json")
    try:
        _race(evidence, [_in_own_worker(lexi, path)], time_limit)
        text = path.read_text(encoding="utf-8") if evidence.provers and path.exists() else None
    finally:
        path.unlink(missing_ok=True)
    if text is None:
        return
    try:
        holds, optimum, why = run_isolated(certifying.check, text, evidence.problem, time_limit=time_limit)
    except Exception as error:  # however the check fails, nothing was verified
        holds, optimum, why = False, None, str(error)
    if holds:
        evidence.add_certificate(text, optimum)
    else:
        evidence.notes.append(f"The certificate of {lexi.name} was not used ({why.rstrip('.')}).")
