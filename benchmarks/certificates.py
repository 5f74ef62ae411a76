"""How long certificates take to write and to check, and how large they are. Prints a Markdown table."""

import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import ctvrp
from benchmarks.suites import SUITES, Case, load
from ctvrp import console
from ctvrp.solving import prepare
from verify.certificate import check_file


class Trial(NamedTuple):
    """`outcome` is "verified" only for a whole proof."""

    outcome: str
    solving: float
    checking: float
    kilobytes: float


def main(argv: list[str]) -> int:
    parser = console.Parser(prog="python -m benchmarks.certificates", description=__doc__)
    add = parser.add_argument
    add("--suite", nargs="+", choices=SUITES, default=["paper"])
    add("--library", type=Path, default=os.getenv("CTVRP_LIBRARY"), metavar="DIR", help="the CVRPLIB files")
    add("--time-limit", type=console.positive_number, default=60, metavar="S", help="to solve, and to check")
    args = parser.parse_args(argv)
    print(
        "| Cases | Verified | Solve: median, most (s) | Check: median, most (s) | Size: median, most (kB) |"
    )
    print("| --- " * 5 + "|")
    rejected = False
    for suite in args.suite:
        trials = [measure(case, args.time_limit) for case in load(suite, args.library)]
        outcomes, solving, checking, sizes = zip(*trials, strict=True)
        spreads = [
            f"{median(x):,.{d}f}, {max(x):,.{d}f}" for x, d in ((solving, 2), (checking, 2), (sizes, 0))
        ]
        print(f"| {SUITES[suite]} | {outcomes.count('verified')} of {len(trials)} | {' | '.join(spreads)} |")
        rejected |= "rejected" in outcomes
    return console.FAILS if rejected else console.HOLDS


def measure(case: Case, time_limit: float) -> Trial:
    prepare(case.problem)
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder, "certificate.json"), time.process_time()
        result = ctvrp.solve(case.problem, time_limit, certificate=path)
        solved = time.process_time()
        outcome = check_file(path, case.problem, time_limit)
        verdict = "a bound" if outcome.verdict == "verified" and not result.proved else outcome.verdict
        if verdict != "verified":
            console.note(f"{case.name}: {outcome.verdict}: {outcome.reason}")
        return Trial(verdict, solved - start, time.process_time() - solved, path.stat().st_size / 1000)


if __name__ == "__main__":
    sys.exit(console.run(main))
