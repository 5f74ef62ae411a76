"""Results as lines of JSON, and the ways in which they can contradict each other."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from benchmarks.meter import Reading
from benchmarks.suites import Case
from ctvrp import InputError
from ctvrp.numbers import show
from verify.feasibility import check_plan

VERSION = 1
PEERS = ("cpsat-circuit", "cbc", "cpsat")


@dataclass(frozen=True)
class Record:
    """One engine on one case. Costs are exact integers, and `fault` is what the verifier found wrong.

    `stopped` is "time", "memory", or "race" for a run that was ended once a peer had been faster.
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
        )

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible") and not self.fault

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


def read(paths: Iterable[Path]) -> Rows:
    """Of two records of one case and engine, the later counts. A line that was cut short is skipped."""
    rows: Rows = {}
    for path in paths:
        for number, line in enumerate(path.read_text(encoding="utf-8", errors="replace").splitlines(), 1):
            if not line or ('{"suite"'.startswith(line[:8]) and not line.endswith("}")):
                continue
            try:
                record = Record(**json.loads(line))
            except (TypeError, ValueError):
                record = None
            if record is None or record.version != VERSION:
                raise InputError(f"{path}, line {number}: this is no benchmark result of version {VERSION}.")
            rows.setdefault(record.case, {})[record.engine] = record
    return rows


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
        if record.status == "infeasible" or (bound or 0) > record.published:
            yield f"{who} rules out the published optimum, {record.published}"
        elif cost is not None and cost < record.published:
            yield f"{who} beats the published optimum, {record.published}, with {cost}"
