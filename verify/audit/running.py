"""From claims to findings: read here, judged wherever the executor works."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.library.download import DownloadError
from ctvrp.jobs import Executor, Job, Journal, job_key, run_jobs
from verify.audit.claims.case import Settings, fingerprint
from verify.audit.claims.claim import Claim
from verify.audit.claims.instances import Reader
from verify.audit.entry import Entry
from verify.audit.judging.convention import Row, find_convention
from verify.audit.judging.finding import Finding
from verify.audit.judging.job import Interrupted, judge, judge_together
from verify.audit.judging.resuming import journal_key, lasting
from verify.job_failures import failure_reason, is_fault_of_input, is_fault_of_machine

Outcome = Finding | list[Finding]
"""What a job gives: the finding on one claim, or those on several that were judged together."""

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
    latest: list[Entry] = []  # those of the job that was made last
    unread: list[Entry] = []  # those whose reading failed, until they are yielded
    fresh: set[str] = set()  # the journal also answers a claim that comes twice in this run

    def jobs() -> Iterator[Job]:
        """Each claim is read only when the executor has room for its job."""
        for group in _judged_together(entries):
            for entry in group:
                _read_case(entry, reader)
            unread.extend(entry for entry in group if entry.case is None)
            latest[:] = [entry for entry in group if entry.case is not None]
            if latest:
                yield _job(tuple(latest), settings, journal)

    def is_final(value: Outcome) -> bool:
        """Whether the journal keeps it. With a checkpoint, the next run may settle an undecided claim."""
        may_go_on = settings.means.checkpoint is not None and _findings(value)[0].verdict == "undecided"
        return _lasting(value) and not may_go_on

    try:
        for done in run_jobs(jobs(), executor, journal, encode=_encode, decode=_decode, keep=is_final):
            for position, entry in enumerate(done.job.tag):
                if done.error is None:
                    entry.take(_findings(done.value)[position])
                else:
                    entry.take(_finding_of_failure(entry.claim, done.error))
                entry.resumed = done.resumed and done.job.key not in fresh
                yield entry
            if not done.resumed:
                fresh.add(done.job.key)
            yield from unread
            unread.clear()
    except Interrupted as stop:  # only a job that runs in this process raises it, so it is the latest
        for entry, finding in zip(latest, stop.findings, strict=False):
            entry.take(finding)
            yield entry
        raise
    yield from unread


def _judged_together(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    """The figures of a table's methods for one instance make one job. Any other claim is alone."""

    def instance_of(entry: Entry) -> object:
        claim = entry.claim
        is_figure_of_method = claim.method is not None and claim.plan is None
        return (claim.instance, claim.keywords, claim.size) if is_figure_of_method else id(entry)

    for _, neighbours in groupby(entries, instance_of):
        group = sorted(neighbours, key=lambda entry: entry.claim.value or 0)
        # The search takes the first figure as its cutoff, and the median is the likeliest to be a good one.
        group.insert(0, group.pop((len(group) - 1) // 2))
        yield group


def _read_case(entry: Entry, reader: Reader) -> None:
    """Give the entry its case, or else a finding that says why there is none."""
    try:
        entry.claim = reader.compared(entry.claim)
        entry.source = reader.source(entry.claim)
        entry.case = reader.case(entry.claim)
    except (InputError, OSError) as error:
        entry.finding = _finding_of_failure(entry.claim, error)


def _job(entries: Sequence[Entry], settings: Settings, journal: Journal | None) -> Job:
    cases = [entry.case for entry in entries if entry.case is not None]
    if len(cases) == 1:
        return Job(journal_key(cases[0], settings, journal), judge, (cases[0], settings), entries)
    key = job_key("audit together", 1, [case.key(settings) for case in cases])
    return Job(key, judge_together, (cases, settings), entries)


def _findings(outcome: Outcome) -> list[Finding]:
    return [outcome] if isinstance(outcome, Finding) else outcome


def _lasting(outcome: Outcome) -> bool:
    return all(map(lasting, _findings(outcome)))


def _encode(outcome: Outcome) -> Any:
    return outcome.encode() if isinstance(outcome, Finding) else [finding.encode() for finding in outcome]


def _decode(stored: Any) -> Outcome:
    return list(map(Finding.decode, stored)) if isinstance(stored, list) else Finding.decode(stored)


def seek_convention(
    entries: Sequence[Entry], settings: Settings, executor: Executor, journal: Journal | None = None
) -> None:
    """Tell the entries of one convention that gives all their figures, if several were not confirmed."""
    if len({entry.claim.method for entry in entries}) > 1:  # methods are not all expected to be optimal
        return
    judged = [entry for entry in entries if entry.finding.verdict != "error"]
    # The unconfirmed claims come first, the quickest of them first, as they drop a wrong convention soonest.
    judged.sort(key=lambda entry: (entry.finding.verdict == "confirmed", entry.finding.seconds))
    rows = [Row(each.case.problem, each.claimed) for each in judged if each.case and each.claimed is not None]
    unconfirmed = [entry for entry in judged if entry.finding.verdict != "confirmed"]
    solved = all(entry.finding.proved_by for entry in judged)
    if len(unconfirmed) < 2 or len(rows) < len(judged):
        return
    if not solved:  # the variants would be no easier
        return
    seconds = settings.time_limit + _SLOWER_VARIANTS * sum(entry.finding.seconds for entry in judged)
    contents = sorted([fingerprint(row.problem), str(row.figure)] for row in rows)
    job = Job(job_key("convention", 1, contents, settings.key()), find_convention, (rows, settings, seconds))
    if journal is not None and job.key not in journal and all(entry.resumed for entry in judged):
        return  # the run that judged them found none
    for done in run_jobs([job], executor, journal, keep=bool):
        for entry in entries:
            entry.convention = done.value if done.error is None else ""


def _finding_of_failure(claim: Claim, error: BaseException) -> Finding:
    reason = failure_reason(error, "The audit failed on this claim")
    if is_fault_of_machine(error):
        return Finding("undecided", reason)
    if claim.where and is_fault_of_input(error) and not isinstance(error, DownloadError):
        reason = f"{claim.where}: {reason}"
    return Finding("error", reason)
