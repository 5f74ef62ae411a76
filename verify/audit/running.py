"""From claims to findings: read here, judged wherever the executor works."""

from collections.abc import Iterator, Sequence

from ctvrp.console import explain
from ctvrp.errors import InputError
from ctvrp.io.library.download import DownloadError
from ctvrp.jobs import Executor, Job, Journal, WorkerLost, job_key, run_jobs
from verify.audit.claims.case import Settings, fingerprint
from verify.audit.claims.claim import Claim
from verify.audit.claims.instances import Reader
from verify.audit.entry import Entry
from verify.audit.judging.convention import Row, find_convention
from verify.audit.judging.finding import Finding
from verify.audit.judging.job import Interrupted, judge
from verify.audit.judging.resuming import journal_key, lasting

_SLOWER_VARIANTS = 3
"""The search for a convention may take this many times as long as the claims did, plus one time limit."""


def audit(
    entries: Sequence[Entry],
    settings: Settings,
    executor: Executor,
    journal: Journal | None = None,
    numbering: str | None = None,
    as_read: bool = False,
) -> Iterator[Entry]:
    """Give each entry its finding, and yield it then. A claim that fails stops no other."""
    reader = Reader(numbering, as_read)
    latest = entries[0]
    unread: list[Entry] = []
    fresh: set[str] = set()  # the journal also answers a claim that comes twice in this run

    def jobs() -> Iterator[Job]:
        nonlocal latest
        for latest in entries:
            try:
                latest.claim = reader.compared(latest.claim)
                latest.case = reader.case(latest.claim)
                latest.source = reader.source(latest.claim)
            except (InputError, OSError) as error:
                latest.finding = _failure(latest.claim, error)
                unread.append(latest)
            else:
                yield Job(journal_key(latest.case, settings, journal), judge, (latest.case, settings), latest)

    try:
        finished = run_jobs(
            jobs(), executor, journal, encode=Finding.encode, decode=Finding.decode, keep=lasting
        )
        for done in finished:
            entry: Entry = done.job.tag
            entry.take(done.value if done.error is None else _failure(entry.claim, done.error))
            entry.resumed = done.resumed and done.job.key not in fresh
            if not done.resumed:
                fresh.add(done.job.key)
            yield entry
            yield from unread
            unread.clear()
    except Interrupted as stop:  # only a job that runs in this process raises it, so it is the latest
        latest.take(stop.finding)
        yield latest
        raise
    yield from unread


def seek_convention(
    entries: Sequence[Entry], settings: Settings, executor: Executor, journal: Journal | None = None
) -> None:
    """Tell the entries of one convention that gives all their figures, if several were not confirmed."""
    judged = [entry for entry in entries if entry.finding.verdict != "error"]
    # The unconfirmed claims come first, the quickest of them first, as they drop a wrong convention soonest.
    judged.sort(key=lambda entry: (entry.finding.verdict == "confirmed", entry.finding.seconds))
    rows = [Row(each.case.problem, each.claimed) for each in judged if each.case and each.claimed is not None]
    unconfirmed = [entry for entry in judged if entry.finding.verdict != "confirmed"]
    solved = all(entry.finding.proved_by for entry in judged)
    if len(unconfirmed) < 2 or len(rows) < len(judged) or not solved:  # the variants would be no easier
        return
    seconds = settings.time_limit + _SLOWER_VARIANTS * sum(entry.finding.seconds for entry in judged)
    contents = sorted([fingerprint(row.problem), str(row.figure)] for row in rows)
    job = Job(job_key("convention", 1, contents, settings.key()), find_convention, (rows, settings, seconds))
    if journal is not None and job.key not in journal and all(entry.resumed for entry in judged):
        return  # the run that judged them found none
    for done in run_jobs([job], executor, journal, keep=bool):
        for entry in entries:
            entry.convention = done.value if done.error is None else ""


def _failure(claim: Claim, error: BaseException) -> Finding:
    if isinstance(error, WorkerLost | MemoryError):
        return Finding("undecided", str(error) or "The machine ran out of memory.")
    if not isinstance(error, InputError | OSError):
        return Finding("error", f"The audit failed on this claim, which is a bug in ctvrp: {error!r}.")
    where = f"{claim.where}: " if claim.where and not isinstance(error, DownloadError) else ""
    return Finding("error", where + explain(error))
