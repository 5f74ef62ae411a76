"""Results as lines of JSON, and the ways in which they can contradict each other."""

import fcntl
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from benchmarks.solvers.meter import Check, Reading, Trace
from benchmarks.suites import Case
from ctvrp import InputError
from ctvrp.quantities.numbers import show
from verify.feasibility import check_plan

VERSION = 1
PEERS = ("cpsat-circuit", "cbc", "cpsat")


@dataclass(frozen=True)
class Record:
    """One engine on one case. Costs are exact integers, and `fault` is what the verifier found wrong.

    `stopped` is "time", "memory", or "race" for a run that was ended once a peer had been faster.
    `certificate` is the checker's verdict, where one was written and checked.
    `published`, `leeway` and `best_known` are those of the `Case`.
    """

    suite: str
    case: str
    engine: str
    nodes: int
    decimals: int
    published: int | None
    time_limit: float
    status: str
    cost: int | None
    bound: int | None
    stopped: str | None
    wall_seconds: float
    cpu_seconds: float
    peak_mb: float | None
    detail: str = ""
    fault: str = ""
    certificate: str = ""
    check_seconds: float = 0.0
    check_peak_mb: float = 0.0
    kilobytes: float = 0.0
    leeway: int = 0
    best_known: bool = False
    trace: Trace = ()
    version: int = VERSION

    @classmethod
    def of(cls, case: Case, engine: str, time_limit: float, reading: Reading) -> Self:
        result, problem = reading.result, case.problem
        fault = ""
        if result.routes or result.status in ("optimal", "feasible"):
            check = check_plan(problem, result.routes)
            if not check.valid:
                fault = f"an invalid plan: {check.violations[0].message}"
            elif check.exact_cost != result.exact_cost:
                fault = f"a plan of {check.exact_cost} priced at {result.exact_cost}"
        checked = reading.check or Check("", "", 0, 0, 0)
        if checked.verdict == "rejected":
            fault = fault or f"a certificate that is rejected: {checked.reason}"
        return cls(
            case.suite,
            case.name,
            engine,
            problem.n,
            problem.decimals,
            case.published,
            time_limit,
            str(result.status),
            result.exact_cost,
            result.exact_bound,
            "race" if result.stopped == "interrupt" else result.stopped,
            round(result.seconds, 6),
            round(reading.cpu_seconds or 0, 6),
            None if reading.peak_bytes is None else round(reading.peak_bytes / 10**6, 1),
            result.detail,
            fault,
            checked.verdict,
            round(checked.cpu_seconds, 6),
            round(checked.peak_bytes / 10**6, 1),
            checked.file_bytes / 1000,
            case.leeway,
            case.best_known,
            reading.trace,
        )

    def gap_at(self, seconds: float) -> float:
        """(cost - bound) / cost after so long on the clock; 1 without a plan."""
        known = [(cost, bound) for when, cost, bound in self.trace if when <= seconds]
        over = seconds >= min(self.wall_seconds, self.time_limit)
        cost, bound = (self.cost, self.bound) if over else known[-1] if known else (None, None)
        return 1 - (bound or 0) / cost if cost else float(cost is None)

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible") and not self.fault

    @property
    def beats_published(self) -> bool:
        if self.fault or self.cost is None or self.published is None:
            return False
        return self.cost < self.published - self.leeway

    def proved_in(self, seconds: float) -> bool:
        return self.proved and self.cpu_seconds <= seconds

    def verified_in(self, seconds: float) -> bool:
        """With that time to solve, and as much again to check."""
        return self.proved_in(seconds) and self.certificate == "verified" and self.check_seconds <= seconds

    @property
    def starved(self) -> bool:
        """Whether it ran out of time on a machine too busy to give it a whole core."""
        return self.stopped == "time" and self.cpu_seconds < 0.9 * self.time_limit

    @property
    def seconds(self) -> float:
        """CPU time to the proof, or until it was stopped. A run that gave up is charged its limit."""
        return (
            max(self.cpu_seconds, 1e-6)
            if self.proved or self.stopped in ("time", "race")
            else self.time_limit
        )

    def shown(self, value: int | None) -> str:
        return "-" if value is None else show(value, self.decimals)

    def line(self) -> str:
        return json.dumps(asdict(self)) + "\n"


Rows = dict[str, dict[str, Record]]
"""Records by case, and then by engine."""


def read(paths: Iterable[Path], holding: str = "") -> Rows:
    """Of two records of one case and engine, the later counts. A line that was cut short is skipped."""
    rows: Rows = {}
    for path in paths:
        for number, line in enumerate(path.read_text(encoding="utf-8", errors="replace").splitlines(), 1):
            if (
                not line
                or holding not in line
                or ('{"suite"'.startswith(line[:8]) and not line.endswith("}"))
            ):
                continue
            try:
                record = Record(**json.loads(line))
            except (TypeError, ValueError):
                record = None
            if record is None or record.version != VERSION:
                raise InputError(f"{path}, line {number}: this is no benchmark result of version {VERSION}.")
            rows.setdefault(record.case, {})[record.engine] = record
    return rows


class Results:
    """A file of records that several runs may fill at once; with no path, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        if path is not None:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            read([path])
            self._locks = path.with_name(f"{path.name}.lock").open("ab")

    @contextmanager
    def claim(self, case: str) -> Iterator[dict[str, Record] | None]:
        """The records of a case, which no other process may then claim; None if one has."""
        if self._path is None:
            yield {}
            return
        byte = zlib.crc32(case.encode())
        try:
            fcntl.lockf(self._locks, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
        except (BlockingIOError, PermissionError):
            yield None
            return
        try:
            yield read([self._path], holding=json.dumps(case)).get(case, {})
        finally:
            fcntl.lockf(self._locks, fcntl.LOCK_UN, 1, byte)

    def append(self, record: Record) -> None:
        """In one write, and on a line of its own even if the last was cut short."""
        if self._path is not None:
            with self._path.open("a+b", buffering=0) as file:
                file.seek(max(0, file.tell() - 1))
                file.write(b"\n" * (file.read(1) not in (b"", b"\n")) + record.line().encode())


def conflicts(row: dict[str, Record]) -> Iterator[str]:
    """Faulty plans, proofs and bounds that a verified plan beats, and misses of the published optimum."""
    plans = [(r.cost, r.engine) for r in row.values() if r.cost is not None and not r.fault]
    for record in row.values():
        who, cost = f"{record.case}: {record.engine}", record.cost
        bound = cost if record.status == "optimal" else record.bound
        if record.fault:
            yield f"{who} gave {record.fault}"
            continue
        if plans and (record.status == "infeasible" or (bound or 0) > min(plans)[0]):
            cheapest, finder = min(plans)
            yield f"{who} rules out {record.shown(cheapest)}, the cost of {finder}'s verified plan"
        if record.published is None:
            continue
        published = record.shown(record.published)
        if record.status == "infeasible" or (bound or 0) > record.published + record.leeway:
            yield f"{who} rules out the published optimum, {published}"
        elif record.beats_published and not record.best_known:
            yield f"{who} beats the published optimum, {published}, with {record.shown(cost)}"


def improvement(row: dict[str, Record]) -> str | None:
    """A sentence on the cheapest verified plan, if it beats the best known value. That is no conflict."""
    better = [record for record in row.values() if record.best_known and record.beats_published]
    if not better:
        return None
    best = min(better, key=lambda record: record.cost or 0)
    found, published = best.shown(best.cost), best.shown(best.published)
    return f"{best.case}: {best.engine} has a verified plan of {found}, below the published {published}"
