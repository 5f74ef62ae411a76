"""A campaign is a row of seeded batches, each a job that a journal can remember."""

import math
import time
from collections.abc import Iterator

from ctvrp.errors import InputError
from ctvrp.jobs import Done, Executor, Job, Journal, job_key, run_jobs
from verify.fuzz.fingerprint import fingerprint
from verify.fuzz.search import run_batch
from verify.fuzz.settings import Settings
from verify.fuzz.tally import Tally

BATCH_SIZE = 25


def run_campaign(
    settings: Settings,
    examples: int,
    seed: int,
    executor: Executor,
    journal: Journal | None = None,
    max_time: float = math.inf,
) -> Iterator[Tally]:
    """Yield the batches in order, up to the first that fails, so the outcome is the same on any executor.

    Only whole batches that passed go into the journal: a failure is always found afresh.
    """
    if not isinstance(examples, int) or examples < 1:
        raise InputError(
            f"The number of examples is {examples}, but it must be a whole number of at least 1."
        )
    deadline = time.time() + max_time
    identity = None if journal is None else fingerprint(settings)
    over = False

    def jobs() -> Iterator[Job]:
        for index, start in enumerate(range(0, examples, BATCH_SIZE)):
            if over:
                return
            size = min(BATCH_SIZE, examples - start)
            key = job_key("fuzz", identity, seed, index, size)
            yield Job(key, run_batch, (settings, seed, index, size, deadline), tag=index)

    turn = 0
    early: dict[int, Done] = {}
    for done in run_jobs(
        jobs(),
        executor,
        journal,
        encode=Tally.to_entry,
        decode=Tally.from_entry,
        keep=lambda batch: batch.verdict == "passed" and not batch.cut_short,
    ):
        early[done.job.tag] = done
        over = over or bool(done.error or done.value.failure or done.value.cut_short)
        while turn in early:
            batch: Tally = early.pop(turn).result()
            turn += 1
            yield batch
            if batch.failure is not None:
                return
