"""`python -m benchmarks.engines`: run engines on a suite, a line for each result.

Exit code 1 means that results contradict each other, the verifier or a published optimum.
"""

import argparse
import math
import os
import threading
from collections.abc import Sequence
from multiprocessing.pool import ThreadPool
from pathlib import Path

from benchmarks import records
from benchmarks.meter import measure
from benchmarks.records import PEERS, Record
from benchmarks.suites import PAPER_CLAIMS, SUITES, Case, load
from ctvrp import InputError, console
from verify.engines import resolve

RACED = PEERS[1:]


def main(argv: Sequence[str] | None = None) -> int:
    return console.run(_main, argv)


def _parser() -> console.Parser:
    parser = console.Parser(
        prog="python -m benchmarks.engines", description="Time engines on a suite of cases."
    )
    add = parser.add_argument
    add("--suite", required=True, choices=SUITES)
    add("--engines", default="lexi", metavar="A,B", help="as for crosscheck (default: lexi)")
    add("--library", type=Path, default=os.getenv("CTVRP_LIBRARY"), metavar="DIR", help="the CVRPLIB files")
    add("--claims", type=Path, default=PAPER_CLAIMS, metavar="CSV", help="in place of the paper's rows")
    add("--only", default="", metavar="TEXT", help="the cases whose name holds TEXT, or one of A,B")
    add("--jobs", type=console.whole_number(1), default=1, metavar="N", help="cases at a time (default: 1)")
    add("--time-limit", type=console.positive_number, metavar="S", help="default: 60, and 300 for large")
    add("--output", type=Path, metavar="FILE", help="append results here, and skip those that it holds")
    add("--race", action="store_true", help="on fractional rows, stop cbc and cpsat once a peer was faster")
    return parser


def _main(argv: list[str]) -> int:
    args = _parser().parse_args(argv)
    run = _Run(args)
    cases = load(args.suite, args.library, args.claims)
    cases = [case for case in cases if any(text in case.name for text in args.only.split(","))]
    if not cases:
        raise InputError(f'No case of the suite {args.suite} has "{args.only}" in its name.')
    with ThreadPool(args.jobs) as pool:  # its threads, unlike an executor's, do not hold up Ctrl-C
        rows = list(pool.imap_unordered(run.case, cases))
    for engine in run.engines:
        mine = [row[engine.name] for row in rows]
        proved, seconds = sum(record.proved for record in mine), sum(record.cpu_seconds for record in mine)
        print(f"{engine.name}: {proved} of {len(rows)} proved, {seconds:.1f} s of CPU in all")
    conflicts = [conflict for row in rows for conflict in records.conflicts(row)]
    print(*(f"CONFLICT {conflict}" for conflict in conflicts) if conflicts else ["No conflicts."], sep="\n")
    return console.FAILS if conflicts else console.HOLDS


class _Run:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        # cpsat-circuit always runs to its end, so it goes first and sets the time to beat.
        self.engines = sorted(resolve(args.engines), key=lambda engine: engine.name in RACED)
        self.writing = threading.Lock()
        self.rows: records.Rows = {}
        if args.output is not None:
            args.output.parent.mkdir(parents=True, exist_ok=True)
            args.output.touch()
            self.rows = records.read([args.output])
            if args.output.read_bytes()[-1:] not in (b"", b"\n"):
                self.append("\n")

    def case(self, case: Case) -> dict[str, Record]:
        row = self.rows.get(case.name, {})
        time_limit = self.args.time_limit or case.time_limit
        for engine in self.engines:
            cutoff = math.inf
            if self.args.race and case.suite == "paper-fractional" and engine.name in RACED:
                cutoff = min(
                    (r.seconds for r in row.values() if r.engine in PEERS and r.proved), default=cutoff
                )
            if engine.name in row and _settled(row[engine.name], time_limit, cutoff):
                continue
            reading = measure(engine, case.problem, time_limit, cutoff)
            record = row[engine.name] = Record.of(case, engine.name, time_limit, reading)
            with self.writing:
                self.append(record.line())
                print(_describe(record), flush=True)
        return row

    def append(self, text: str) -> None:
        if self.args.output is not None:
            with self.args.output.open("a", encoding="utf-8") as file:
                file.write(text)


def _settled(record: Record, time_limit: float, cutoff: float) -> bool:
    """Whether a second run could tell nothing new."""
    if record.proved or record.fault or record.cpu_seconds >= cutoff:
        return True
    cut_short = record.starved or record.stopped == "race" or record.status == "error"
    return record.time_limit >= time_limit and not cut_short


def _describe(record: Record) -> str:
    remark = record.fault or (f"stopped: {record.stopped}" if record.stopped else record.detail)
    return console.plain(
        f"{record.case:<18} {record.engine:<14} {record.status:<10} {record.shown(record.cost):>11} "
        f">= {record.shown(record.bound):<11} {record.cpu_seconds:8.3f} s CPU "
        f"{record.wall_seconds:8.3f} s wall {record.peak_mb or 0:5.0f} MB  {remark}"
    ).rstrip()


if __name__ == "__main__":
    raise SystemExit(main())
