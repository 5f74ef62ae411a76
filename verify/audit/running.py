"""From claims to findings: read here, judged wherever the executor works."""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ctvrp.console import explain
from ctvrp.errors import InputError
from ctvrp.io.library.archive import DownloadError
from ctvrp.io.library.examples import EXAMPLES
from ctvrp.io.library.finding import locate
from ctvrp.io.reading import Instance, load
from ctvrp.jobs import Executor, Job, Journal, WorkerLost, run_jobs
from verify.audit.claims.case import Case, Settings
from verify.audit.claims.reading import Claim
from verify.audit.entry import Entry
from verify.audit.judging.finding import Finding
from verify.audit.judging.job import Interrupted, judge
from verify.plan.submission import read_submission

_REMEMBERED = 256


def audit(
    entries: Sequence[Entry],
    settings: Settings,
    executor: Executor,
    journal: Journal | None = None,
    numbering: str | None = None,
) -> Iterator[Entry]:
    """Give each entry its finding, and yield it then. A claim that fails stops no other."""
    reader, latest = _Reader(numbering), entries[0]
    unread: list[Entry] = []
    fresh: set[str] = set()  # the journal also answers a claim that comes twice in this run

    def jobs() -> Iterator[Job]:
        nonlocal latest
        for latest in entries:
            try:
                latest.case = reader.case(latest.claim)
            except (InputError, OSError) as error:
                latest.finding = _failure(latest.claim, error)
                unread.append(latest)
            else:
                yield Job(latest.case.key(settings), judge, (latest.case, settings), latest)

    try:
        for done in run_jobs(jobs(), executor, journal, encode=Finding.encode, decode=Finding.decode):
            entry: Entry = done.job.tag
            entry.finding = done.value if done.error is None else _failure(entry.claim, done.error)
            entry.resumed = done.resumed and done.job.key not in fresh
            if not done.resumed:
                fresh.add(done.job.key)
            yield entry
            yield from unread
            unread.clear()
    except Interrupted as stop:  # only a job that runs in this process raises it, so it is the latest
        latest.finding = stop.finding
        yield latest
        raise
    yield from unread


def _failure(claim: Claim, error: BaseException) -> Finding:
    if isinstance(error, WorkerLost | MemoryError):
        return Finding("undecided", str(error) or "The machine ran out of memory.")
    if not isinstance(error, InputError | OSError):
        return Finding("error", f"The audit failed on this claim, which is a bug in ctvrp: {error!r}.")
    where = f"{claim.where}: " if claim.where and not isinstance(error, DownloadError) else ""
    return Finding("error", where + explain(error))


class _Reader:
    """Reads an instance once for neighbouring claims, and tries a download that fails only once."""

    def __init__(self, numbering: str | None) -> None:
        self._numbering = numbering
        self._offline: str | None = None
        self._locate = functools.cache(locate)
        self._load = functools.lru_cache(_REMEMBERED)(self._read)

    def case(self, claim: Claim) -> Case:
        if claim.error is not None:
            raise InputError(claim.error)
        keywords = dict(claim.keywords)
        found = self._locate(claim.instance, keywords.get("library"))
        if isinstance(keywords.get("columns"), dict):
            keywords["columns"] = ",".join(map("=".join, keywords["columns"].items()))
        instance = self._load(found, **keywords)
        plan = None if claim.plan is None else read_submission(claim.plan, self._numbering)
        if plan is not None and not plan.routes:  # a file with a cost alone claims a value
            if claim.value is None and plan.cost is None:
                raise InputError(f"{claim.plan} holds neither routes nor a cost.")
            value = plan.cost if claim.value is None else claim.value
            return Case(instance.problem, value, None, instance.vehicles_guessed)
        return Case(instance.problem, claim.value, plan, instance.vehicles_guessed)

    def _read(self, found: Path | str, **keywords: Any) -> Instance:
        if self._offline and isinstance(found, str) and found not in EXAMPLES:
            raise DownloadError(self._offline)
        try:
            return load(found, **keywords)
        except DownloadError as error:
            self._offline = str(error)
            raise
