"""Whether `memory_limit` holds: the peak resident size of one process for each case and limit."""

import argparse
import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import ctvrp
from ctvrp import Problem, console, solving
from ctvrp.generate import generate

TOLERANCE = 1.1
"""A peak may be this many times the limit."""


def _one_address() -> Problem:
    """All edges between customers tie."""
    demands = [0, *(1 + 7 * customer % 13 for customer in range(999))]
    return Problem.from_coordinates([(0, 0), *[(30, 40)] * 999], demands, capacity=100, fleet="free")


CASES: dict[str, tuple[Callable[[], Problem], solving.Alphabet]] = {
    "one-address": (_one_address, "routes"),
    "clustered-180": (partial(generate, "clustered", 180, vehicles=14, seed=1), "routes"),
    "uniform-130": (partial(generate, "uniform", 130, vehicles=9, seed=2), "routes"),
    "uniform-1000": (partial(generate, "uniform", 1000), "routes"),
    "uniform-2000": (partial(generate, "uniform", 2000, n0=1401), "routes"),
    "windows-1000": (partial(generate, "uniform", 1000, window_width=400, fleet="free"), "routes"),
    "edges-2000": (partial(generate, "uniform", 2000, fleet="free"), "edges"),
}


def _measure(name: str, limit: float, seconds: float) -> tuple[float, str]:
    """The peak in GB, and how the search ended. It reads the peak as Linux reports it."""
    make, alphabet = CASES[name]
    result = ctvrp.solve(make(), seconds, alphabet=alphabet, memory_limit=limit)
    status = Path("/proc/self/status").read_text()
    kilobytes = int(status.partition("VmHWM:")[2].split()[0])
    return kilobytes * 1024 / 1e9, f"{result.summary()}; stopped: {result.stopped}"


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.memory", description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--limits", nargs="+", type=float, default=[0.3, 0.5], metavar="GB")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    flags = parser.parse_args(argv)
    holds = True
    for name in flags.cases:
        make, alphabet = CASES[name]
        solving.prepare(make(), alphabet)  # so that no measured process compiles
        for limit in flags.limits:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                peak, summary = fresh.submit(_measure, name, limit, flags.time_limit).result()
            print(f"{name:14} limit {limit:.2f} GB, peak {peak:.3f} GB; {summary}", flush=True)
            holds = holds and peak <= TOLERANCE * limit
    return console.HOLDS if holds else console.FAILS


if __name__ == "__main__":
    sys.exit(console.run(main))
