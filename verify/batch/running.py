"""The two passes over a batch. The first checks every plan, here. The second proves, where the jobs run."""

import os
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from ctvrp.errors import InputError, warn
from ctvrp.io.batches.batch import Batch
from ctvrp.io.batches.instance import Instance
from ctvrp.io.batches.plans import Plans
from ctvrp.jobs import Done, Job, Journal, job_key, open_executor, open_journal, run_jobs
from ctvrp.lexi.limits import MAX_NODES
from verify.batch.checking import Checker
from verify.batch.entry import Entry
from verify.batch.ledger import Ledger
from verify.batch.mismatch import Signs, check_count
from verify.batch.proving import Bounds, first_bounds, prove
from verify.batch.scaling import FLOAT64_NOISE
from verify.batch.summary import AuditedBatch
from verify.job_failures import failure_reason

_KEY_VERSION = 1


class Audit:
    """An audit under way. Once `check_plans` is through, `so_far` holds for the whole batch."""

    def __init__(self, batch: Batch, plans: Plans | None = None, ledger: Ledger | None = None) -> None:
        if plans is not None:
            check_count(batch, plans)
        self.batch = batch
        self.plans = plans
        self.ledger = ledger
        self._entries: list[Entry] = []

    def so_far(self) -> AuditedBatch:
        return AuditedBatch(self._entries)

    def check_plans(self, on_each: Callable[[int], None] = lambda index: None) -> None:
        """Check and price each plan, and give each instance the bounds that need no search."""
        signs = Signs(self.plans.name if self.plans else "")
        for index, instance in enumerate(self.batch):
            if instance.customers >= MAX_NODES:
                raise InputError(
                    f"{self.batch.name}, instance {index} has {instance.customers + 1:,} nodes, and the "
                    f"Lexi-search takes at most {MAX_NODES:,}."
                )
            checker = Checker(instance)
            entry = self._check_plan(index, checker, signs)
            self._entries.append(self._with_ledger(entry, checker))
            on_each(index)
        if self.batch.unknown:  # in a list of mappings, an array that is not understood may come late
            self._entries = [replace(entry, understood=False) for entry in self._entries]
        signs.raise_or_warn()

    def _check_plan(self, index: int, checker: Checker, signs: Signs) -> Entry:
        """The instance's entry before any search. Its plan is also counted in `signs`."""
        variant = checker.instance.variant
        if self.plans is None:
            return Entry(index, variant, first_bounds(checker, None))
        routes, stated_cost = self.plans[index]
        checked = checker.check(routes)
        signs.add(checker.instance, routes, checked, stated_cost)
        bounds = first_bounds(checker, routes if checked.surely_valid else None)
        fault = "" if checked.valid else checker.fault_sentence(routes, checked.causes[0])
        return Entry(index, variant, bounds, checked, stated_cost, fault)

    def _with_ledger(self, entry: Entry, checker: Checker) -> Entry:
        if self.ledger is None or (recorded := self.ledger.bounds(checker)) is None:
            return entry
        if _contradicted(recorded, entry):
            raise self.ledger.damaged(checker.instance, "a valid plan is shorter than its bound")
        if not recorded.settled:
            return entry
        return replace(entry, bounds=recorded.with_those_of(entry.bounds), from_ledger=True)

    def prove_optima(
        self,
        time_limit: float,
        jobs: int | None,
        scheduler: str | None,
        journal_path: str | os.PathLike[str] | None,
        on_each: Callable[[], None],
    ) -> None:
        """Search each open instance, and call `on_each` after it. One that fails stops no other."""
        if jobs is None and len(self._entries) == 1:
            jobs = 1
        with open_journal(journal_path) as journal, open_executor(jobs, scheduler) as executor:
            unsettled = (entry for entry in self._entries if not entry.bounds.settled)
            searches = (self._job(entry, time_limit, journal) for entry in unsettled)
            for done in run_jobs(searches, executor, journal, decode=Bounds.decode, keep=_lasting):
                self._take(done)
                on_each()

    def _take(self, done: Done) -> None:
        entry: Entry = done.job.tag
        found = done.value if done.error is None else _left_open(done.error)
        if _contradicted(found, entry):
            found = _left_open(RuntimeError("a valid plan is shorter than the certified bound"))
        bounds = found.with_those_of(entry.bounds)
        self._entries[entry.index] = replace(entry, bounds=bounds, resumed=done.resumed)

    def _job(self, entry: Entry, time_limit: float, journal: Journal | None) -> Job:
        instance = self.batch[entry.index]
        start = self.plans[entry.index][0] if self.plans and entry.valid_cost is not None else ()
        return Job(_key(instance, time_limit, journal), prove, (instance, start, time_limit), entry)


def _key(instance: Instance, time_limit: float, journal: Journal | None) -> str:
    """The key of the first attempt that is new, settled the optimum, or had as much time.

    No plan is in the key, so one journal serves the plans of every method.
    """
    digest = instance.digest()
    keys = (job_key("batch", _KEY_VERSION, digest, attempt) for attempt in count())

    def will_do(key: str) -> bool:
        if journal is None or key not in journal:
            return True
        recorded = Bounds.decode(journal[key])
        return recorded.settled or recorded.time_limit >= time_limit

    return next(filter(will_do, keys))


def _lasting(bounds: Bounds) -> bool:
    """Whether the journal keeps them. Another try with the same time would end the same way."""
    return bounds.time_limit > 0


def _contradicted(bounds: Bounds, entry: Entry) -> bool:
    """Whether the entry's plan shows these bounds to be false."""
    cost = entry.valid_cost
    if cost is None:
        return False
    return bounds.status == "infeasible" or cost * (1 + FLOAT64_NOISE) < bounds.bound


def _left_open(error: BaseException) -> Bounds:
    """Warn of a search that failed, and give the bounds that say nothing."""
    remark = failure_reason(error, "A proof failed")
    warn(f"An optimum is left open. {remark}")
    return Bounds("open", 0.0, remark=remark)
