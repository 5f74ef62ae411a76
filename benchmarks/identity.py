"""Whether two versions of the primary engine search alike: the same certificates, byte for byte.

It solves a fixed set of problems with every rule, many with shortcuts off or a part forced on. Each run
is stopped at a cap on its counted work, which falls at the same place however fast the machine is.
Floating point differs between processors, so compare only runs on one machine.

The solving is done by this file in a process that imports the chosen checkout. So it names only what older
checkouts have too: `engine.prove`, the settings, and the constants in `MODES`.
"""

import argparse
import hashlib
import importlib
import json
import math
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from ctvrp import Problem
from ctvrp.generate import generate

Record = dict[str, Any]

RULES: dict[str, dict[str, Any]] = {
    "plain": {},
    "truncated": {"share": 0.75},
    "at-most": {"share": 0.85, "fleet": "at-most"},
    "free": {"fleet": "free"},
    "pickups": {"max_pickup": 30},
    "one-way": {"one_way": True, "missing_roads": 0.2, "share": 0.8, "required": [2]},
    "on-board": {"load_rule": "on-board", "fleet": "free"},
    "windows": {"window_width": 900, "service_time": 30, "fleet": "free"},
    "shift": {"shift": 2400, "service_time": 40, "fleet": "free"},
    "most": {"shift": 1900, "service_time": 50, "load_rule": "on-board", "one_way": True, "serve": "most"},
    "prizes": {"max_prize": 600, "serve": "any", "stock": 150, "fleet": "free"},
    "stock": {"stock": 130, "serve": "most", "fleet": "at-most"},
    "long routes": {"vehicles": 2, "share": 0.9},
}
"""Keywords of `generate`. A `share` of the nodes is served."""


class Mode(NamedTuple):
    """A size of problem, the cap on its work, and the engine's settings and tuning constants."""

    nodes: int
    cap: float
    settings: dict[str, Any]
    constants: dict[str, float]


_PRICING = {"capacity_cuts": False, "early_enumeration": False, "neighbours": 1}
_FEW_PATHS = {"PATHS": 0.1, "PATHS_PER_WORK": 0}
_NO_HEURISTIC = {"heuristic": False}
MODES = {
    "default": Mode(26, 4e5, {}, {}),
    "medium": Mode(55, 6e5, {}, {}),
    "no heuristic": Mode(22, 2e5, _NO_HEURISTIC, {}),
    "pool": Mode(20, 2e5, {"heuristic": False, "cuts": False, "early_search": False}, {}),
    "edges": Mode(14, 2e5, {"heuristic": False, "enumeration": False, "column_generation": False}, {}),
    "branch and price": Mode(16, 2e5, {"heuristic": False, "cuts": False, "enumeration": False}, {}),
    "rank-1": Mode(24, 2e5, {"capacity_cuts": False, "neighbours": 0, "enumeration": False}, {}),
    "late enumeration": Mode(26, 2e5, _PRICING, {"PATHS": 3, "PATHS_PER_WORK": 0}),
    "trials": Mode(
        24, 2e5, _PRICING | _NO_HEURISTIC, _FEW_PATHS | {"LEAST_TRIAL_WORK": 0, "TRIAL_SHARE": 50}
    ),
    "cuts taken back": Mode(16, 2e5, _PRICING, _FEW_PATHS | {"HOPELESS_PRICING": 90, "LABEL_STEPS": 100}),
    "sifting": Mode(26, 2e5, _PRICING, {"SHORTLIST": 1, "FIRST_POOL_ROUTES": 1, "SEARCH_STEPS": 100}),
    "race": Mode(22, 2e5, _PRICING, _FEW_PATHS | {"SHORT_ROUTE": 1, "ROUTE_WORK": 0.02, "LOSER_SHARE": 0.5}),
    "resting": Mode(22, 2e5, _PRICING, _FEW_PATHS | {"AWAKE_NODES": -1, "RANK_1_CUTS": 0.05}),
    "depth first": Mode(22, 2e5, _PRICING, _FEW_PATHS | {"NODE_MEMORY": -1, "RANK_1_CUTS": 0.05}),
    "edge memories": Mode(22, 2e5, _PRICING, _FEW_PATHS | {"EDGE_MEMORY_STOPS": 0}),
    "forecasts": Mode(26, 2e5, _PRICING, {"UNFORESEEN_PATHS": 0, "PROBE_SHARE": 1}),
    "as large": Mode(30, 2e5, {"large": True}, {"NARROW_EDGE_GAP": -1, "PLAN_TURN": 2000}),
}
LARGE = Mode(270, 6e5, {}, {})
LARGE_RULES = ("truncated", "free", "windows", "prizes", "long routes")
KINDS = ("uniform", "clustered", "uniform", "paper")


class Case(NamedTuple):
    name: str
    problem: Problem
    mode: Mode


def fixed_cases() -> Iterator[Case]:
    """Every set of rules in every mode, and five large problems."""
    pairs = [(rules, name, mode) for name, mode in MODES.items() for rules in RULES]
    pairs += [(rules, "large", LARGE) for rules in LARGE_RULES]
    for seed, (rules, name, mode) in enumerate(pairs):
        keywords = {"vehicles": 2 + mode.nodes // 9, **RULES[rules]}
        keywords["n0"] = round(keywords.pop("share", 1) * mode.nodes)
        kind = KINDS[seed % len(KINDS)]
        if kind == "paper":
            keywords |= {"span": 700, "max_demand": 20}
        yield Case(f"{name}/{rules}", generate(kind, mode.nodes, seed=seed, **keywords), mode)


def _suite_cases(flags: argparse.Namespace) -> Iterator[Case]:
    from benchmarks.suites import load

    for suite in flags.suite:
        for case in load(suite, flags.library, data=flags.data)[:: flags.every]:
            yield Case(f"{suite}/{case.name}", case.problem, Mode(case.problem.n, flags.cap, {}, {}))


def _solve(case: Case, check: bool) -> Record:
    """The digest of the case's certificate, its counted work, and what the proof is made of."""
    from ctvrp import solving

    engine: Any = importlib.import_module("ctvrp.lexi.engine")
    tuning = importlib.import_module("ctvrp.lexi.tuning")
    unlimited_check = engine.Budget.check
    prove = engine.prove
    budgets = set()

    def capped_check(budget: Any) -> None:
        budgets.add(budget)
        if budget.work > case.mode.cap:
            raise engine.Stopped("time")
        unlimited_check(budget)

    def prove_in_mode(*arguments: Any, **keywords: Any) -> Any:
        return prove(case.problem, math.inf, settings=engine.Settings(certify=True, **case.mode.settings))

    for name in case.mode.constants:
        getattr(tuning, name)  # a renamed constant must not be passed over in silence
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(engine.Budget, "check", capped_check),
        patch.object(engine, "prove", prove_in_mode),
        patch.dict(vars(tuning), case.mode.constants),
    ):
        path = Path(folder) / "proof.json"
        result = solving.search_routes(case.problem, math.inf, certificate=path)
        text = path.read_bytes()
        if check and not importlib.import_module("verify.certificate").check_file(path, case.problem, 600):
            raise SystemExit(f"The certificate of {case.name} does not verify.")
    return {
        "name": case.name,
        "sha256": hashlib.sha256(text).hexdigest(),
        "work": sum(budget.work for budget in budgets),
        "status": str(result.status),
        "cost": result.exact_cost,
        "parts": sorted(_parts(json.loads(text))),
    }


def _parts(certificate: Record) -> set[str]:
    parts = {f"{cut['kind']} cuts" for cut in certificate["cuts"]}
    for branch in certificate["branches"] + (certificate.get("more") or []):
        parts.update(f"{step['do']} steps" for step in branch["steps"])
        if branch["split"]:
            parts.add("branchings")
    return parts


def _records(source: Path, argv: list[str]) -> list[Record]:
    """Those in a saved file, or those of a checkout, which solves the cases in a process of its own."""
    if source.is_file():
        lines = source.read_text()
    elif (source / "ctvrp").is_dir():
        command = [sys.executable, "-P", __file__, *argv, "--worker"]
        environment = os.environ | {"PYTHONPATH": str(source.resolve())}
        lines = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
    else:
        raise SystemExit(f"{source} is neither a checkout nor a file that --save wrote.")
    return [json.loads(line) for line in lines.splitlines()]


def _describe(records: list[Record]) -> None:
    statuses = Counter(record["status"] for record in records)
    parts = Counter(part for record in records for part in record["parts"])
    digest = hashlib.sha256("".join(record["sha256"] for record in records).encode()).hexdigest()
    print(f"{len(records)} cases:", ", ".join(f"{count} {status}" for status, count in statuses.items()))
    print("Certificates with", ", ".join(f"{part}: {count}" for part, count in sorted(parts.items())))
    print(f"Counted work {sum(record['work'] for record in records):,.0f}; digest of all {digest[:16]}")


def _compare(records: list[Record], others: list[Record]) -> bool:
    if [record["name"] for record in records] != [other["name"] for other in others]:
        raise SystemExit("The two runs are not of the same cases.")
    identical = 0
    for record, other in zip(records, others, strict=True):
        same = record["sha256"] == other["sha256"]
        identical += same
        if not same or record["work"] != other["work"]:
            print(
                f"{record['name']}: {'the same' if same else 'another'} certificate,",
                f"work {record['work']:,.0f} against {other['work']:,.0f},",
                f"cost {record['cost']} against {other['cost']}",
            )
    ratio = sum(record["work"] for record in records) / sum(other["work"] for other in others)
    print(f"{identical} of {len(records)} certificates are identical, for {ratio:.4f} times the work.")
    return identical == len(records)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.identity", description=__doc__)
    parser.add_argument("--checkout", type=Path, default=Path(__file__).parents[1], help="default: this one")
    parser.add_argument("--against", type=Path, help="another checkout, or a file that --save wrote")
    parser.add_argument("--save", type=Path, help="a file for the checkout's records")
    parser.add_argument("--check", action="store_true", help="also verify each certificate")
    parser.add_argument("--suite", nargs="+", help="suites of benchmarks.engines, in place of the fixed set")
    parser.add_argument("--library", type=Path, help="for suites: the folder of CVRPLIB's instances")
    parser.add_argument("--data", type=Path, help="for suites with rules: their folder")
    parser.add_argument("--every", type=int, default=1, help="for suites: take one case in this many")
    parser.add_argument("--cap", type=float, default=5e6, help="for suites: the most work for a case")
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    flags = parser.parse_args(argv)
    if flags.worker:
        for case in _suite_cases(flags) if flags.suite else fixed_cases():
            print(json.dumps(_solve(case, flags.check)))
        return 0
    records = _records(flags.checkout, argv)
    _describe(records)
    if flags.save:
        flags.save.write_text("".join(json.dumps(record) + "\n" for record in records))
    if flags.against and not _compare(records, _records(flags.against, argv)):
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
