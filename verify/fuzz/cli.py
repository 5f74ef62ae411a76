"""`python -m verify.fuzz`."""

import argparse
import math
import os
import time
from dataclasses import asdict, replace
from typing import Any

from ctvrp import console
from ctvrp.generate import generate
from ctvrp.jobs import Job, add_job_flags, open_executor, open_journal, run_jobs
from ctvrp.jobs.executors import usable_cores
from ctvrp.problem import Fleet
from ctvrp.report.display import counted
from ctvrp.system.folders import cache_folders, can_fill
from verify import exhaustive
from verify.crosscheck.evidence import Saved, add_save_flag, save_evidence
from verify.crosscheck.live import note_compiling
from verify.crosscheck.verdict import listed
from verify.engines import ENGINES, Race, close_workers
from verify.engines.flags import add_engine_flags, chosen_engines
from verify.fuzz.campaign import run_campaign
from verify.fuzz.settings import MAX_NODES, MAX_NODES_BY_DEFAULT, Settings, features_for, within_oracle
from verify.fuzz.shrinking import shrink
from verify.fuzz.tally import Tally, culprits
from verify.fuzz.text import describe_failure, describe_tally, describe_verdict
from verify.rule_names import CHOICES, named_rules

_OWN = tuple(name for name in ENGINES if name not in ("exhaustive", "lexi-certified"))
_OWN_WITH_RULES = ("lexi-certified", "cbc", "cpsat", "cpsat-circuit")
_OWN_BEYOND_ORACLE = ("lexi-certified", "cbc", "cpsat")
_CODES = {"passed": console.HOLDS, "failed": console.FAILS, "undecided": console.UNSETTLED}
_HYPOTHESIS_FOLDER = "HYPOTHESIS_STORAGE_DIRECTORY"
"""Without this variable, Hypothesis leaves a .hypothesis folder wherever it runs."""
_LINE_SECONDS = 5.0
_WORTH_A_PROCESS = 100
"""Starting the engines in one more process costs about as much as this many examples."""
_SWITCHES = {
    "truncated": "n0 less than n",
    "pickups": "pickups unlike deliveries",
    "infeasible": "problems that have no plan",
    "oversize": "customers too big for a vehicle",
    "fractional": "decimals in distances and loads",
    "large": "numbers up to about 10^13",
    "zero_demands": "customers who want nothing",
    "zero_distances": "nodes at distance 0",
}


@console.command
def main(argv: list[str]) -> int:
    args = _parser().parse_args(argv)
    rules = named_rules(args.rules)
    own = _OWN_WITH_RULES if rules else _OWN
    if not within_oracle(args.max_nodes or args.min_nodes or MAX_NODES_BY_DEFAULT):
        own = _OWN_BEYOND_ORACLE
    own = tuple(name for name in own if set(rules) <= set(named_rules(ENGINES[name].rules)))
    engines = chosen_engines(args, () if args.solver else own, local=args.scheduler is None)
    chosen = {name: getattr(args, name) for name in (*_SWITCHES, "min_nodes", "max_nodes", "fleets")}
    features = features_for(
        engines,
        args.plain,
        non_metric=not args.metric_only,
        coordinates=args.coordinates,
        rules=rules,
        **{name: value for name, value in chosen.items() if value is not None},
    )
    settings = Settings(tuple(engines), features, args.time_limit, args.shrink_time)
    if _HYPOTHESIS_FOLDER not in os.environ:
        os.environ[_HYPOTHESIS_FOLDER] = _cache_folder()

    tally = Tally()
    start = time.monotonic()
    interrupted = False
    try:
        _search(settings, args, tally)
        _shrink(settings, args.scheduler, tally)
    except KeyboardInterrupt:
        interrupted = True
    seconds = time.monotonic() - start
    failure = tally.failure
    saved = None
    if failure is not None:
        saved = save_evidence(failure, tally.replaying, args.time_limit, args.save)
    if args.json:
        extra = {"seed": args.seed, "seconds": round(seconds, 2), "interrupted": interrupted}
        console.print_json(_as_json(tally, saved) | extra)
    else:
        if tally.examples:
            print(f"{describe_tally(tally)}\n")
        if failure is not None:
            print(f"{describe_failure(failure, tally)}\n")
        if saved is not None:
            print(saved)
        print(describe_verdict(tally) + (" (interrupted)" if interrupted else ""))
    return console.INTERRUPTED if interrupted else _CODES[tally.verdict]


def _cache_folder() -> str:
    """Where there is none, a name under which nothing can be written. Hypothesis then does without."""
    folders = (parent / "fuzz" for parent in cache_folders())
    return str(next(filter(can_fill, folders), os.devnull))


def _search(settings: Settings, args: argparse.Namespace, tally: Tally) -> None:
    jobs = args.jobs or min(usable_cores(), math.ceil(args.examples / _WORTH_A_PROCESS))
    nodes = settings.features.max_nodes
    names = listed([engine.name for engine in settings.engines])
    with open_journal(args.journal) as journal, open_executor(jobs, args.scheduler) as executor:
        if args.scheduler is None:
            _compile(settings)
        if jobs > 1:
            close_workers()  # each job process has its own
        console.note(f"Trying {names} on {counted(args.examples, 'problem')} of up to {nodes} nodes.")
        start = time.monotonic()
        told = start
        for batch in run_campaign(settings, args.examples, args.seed, executor, journal, args.max_time):
            tally.add(batch)
            now = time.monotonic()
            last = tally.examples == args.examples and tally.examples > tally.resumed
            if tally.failure is None and (last or now - told >= _LINE_SECONDS):
                told = now
                rate = (tally.examples - tally.resumed) / (now - start)
                console.note(f"{tally.examples:,} of {args.examples:,} examples, {rate:.1f} a second")


def _shrink(settings: Settings, scheduler: str | None, tally: Tally) -> None:
    if tally.failure is not None:
        console.note(f"Example {tally.examples:,} failed, on {tally.failure.problem.n} nodes; shrinking it.")
        with open_executor(1, scheduler) as executor:  # the solver may be installed only on the cluster
            (done,) = run_jobs([Job("shrink", shrink, (tally, settings))], executor)
        tally.failure = done.result().failure
        tally.traits = done.result().traits


def _compile(settings: Settings) -> None:
    """Compile here, once and aloud, rather than silently in every worker.

    An engine compiles what a problem needs before its clock starts. So it gets a large one, and no time.
    """
    engines = [
        replace(engine, model="routes") if engine.model == "auto" else engine
        for engine in settings.engines
        if engine.compiled or engine.model is not None
    ]
    if not engines:
        return
    with Race(generate("uniform", settings.features.max_nodes), engines, time_limit=0) as race:
        for update in race:
            if update.stage == "compiling":
                note_compiling(update.engine)


def _as_json(tally: Tally, saved: Saved | None) -> dict[str, Any]:
    failure = tally.failure
    return {
        "verdict": tally.verdict,
        "examples": tally.examples,
        "counterexample": saved and saved.instance,
        "replay": saved and saved.replay,
        "reason": describe_verdict(tally).partition(": ")[2],
        "failure": None
        if failure is None
        else failure.as_json() | {"nodes": failure.problem.n, "culprits": culprits(failure)},
        "traits": tally.traits,
        "different": len(tally.digests),
        "resumed": tally.resumed,
        "kinds": dict(tally.kinds),
        "sizes": dict(sorted(tally.sizes.items())),
        "engines": {
            name: asdict(score) | {"mean_gap": score.mean_gap} for name, score in tally.scores.items()
        },
    }


def _parser() -> console.Parser:
    parser = console.Parser(
        prog="ctvrp-verify fuzz",
        description="Search for a small instance on which a solver is wrong, and shrink it.",
        epilog="Exit code: 0 passed, 1 failed, 2 bad input, 3 nothing could be judged, 130 interrupted.",
    )
    add_engine_flags(
        parser,
        f"{','.join(_OWN)}; {','.join(_OWN_WITH_RULES)} with --rules, "
        "if they take them; "
        f"{','.join(_OWN_BEYOND_ORACLE)} beyond {exhaustive.MAX_NODES} nodes; none with --solver",
    )
    add = parser.add_argument
    whole = console.whole_number
    seconds = console.positive_number
    add("--examples", type=whole(1), default=200, metavar="N", help="problems to try (default: 200)")
    add("--seed", type=int, default=0, metavar="S", help="the same seed draws the same problems (default: 0)")
    add("--max-time", type=seconds, default=math.inf, metavar="S", help="start no example after S seconds")
    add("--shrink-time", type=seconds, default=60.0, metavar="S", help="shrink for S seconds (default: 60)")
    console.add_common_flags(parser)
    add_save_flag(parser)

    add = parser.add_argument_group(
        "the problems",
        "The project's engines get every feature but --rules. A solver of your own gets --plain. "
        "The other flags change either.",
    ).add_argument
    add("--min-nodes", type=whole(2), metavar="N", help="counting the depot (default: 2)")
    add(
        "--max-nodes",
        type=whole(2),
        metavar="N",
        help=f"at most {MAX_NODES}; beyond {exhaustive.MAX_NODES}, the Lexi-search and the 0-1 model "
        f"stand in for the oracle (default: {MAX_NODES_BY_DEFAULT})",
    )
    add(
        "--plain",
        action="store_true",
        default=None,
        help="plain CVRP only: all are served, a plan exists, small whole numbers, at most m routes",
    )
    add("--all-features", dest="plain", action="store_false", default=None, help="the opposite of --plain")
    add(
        "--fleet",
        dest="fleets",
        action="append",
        choices=[fleet.value for fleet in Fleet],
        help="only this kind of fleet; may be repeated",
    )
    add("--metric-only", action="store_true", help="distances keep the triangle inequality")
    add("--coordinates", action="store_true", help="EUC_2D points in place of a matrix")
    add(
        "--rules",
        nargs="?",
        const="all",
        metavar="A,B",
        help=f"each problem has a mix of these rules (default: all), from {CHOICES}",
    )
    for name, meaning in _SWITCHES.items():
        add(f"--{name.replace('_', '-')}", action=argparse.BooleanOptionalAction, help=meaning)
    add_job_flags(parser)
    return parser
