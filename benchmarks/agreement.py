"""`python -m benchmarks.agreement`: hold the three forms and the Lexi-search to the oracle.

The routes form runs a second time with corrupted duals. With `--fleets`, the problems have the rules of
fleets too, and the Lexi-search also runs with each part forced on in turn, and with corrupted duals.
Exit code 1 means that an answer was wrong.
"""

import json
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.forcing import forced, lying_lps
from ctvrp import InputError, Problem, console
from ctvrp.lexi import engine as lexi
from ctvrp.result import Result
from ctvrp.rules import FLEET_RULES
from formulations import cbc, cpsat
from formulations.model.scope import Plan, Route
from formulations.routes import graph, listing, pricing, search
from formulations.routes.master import Floats, Master
from formulations.rules_taken import TWO_INDEX_RULES
from formulations.start.planner import Planner
from verify import exhaustive
from verify.feasibility import check_plan
from verify.fuzz.draws import draws
from verify.strategies import Features

BATCH = 100
_WITH_FLEETS = "problems with fleets"


@contextmanager
def strained(seed: int) -> Iterator[None]:
    """Make the routes form treat a small problem as a large one, with a poor plan and lists that overflow."""
    draw = random.Random(seed)
    rounds = draw.choice([None, 0, 1, 3])

    def poor_plan(planner: Planner, start: Sequence[Route], deadline: float) -> Plan:
        return () if rounds is None else planner.plan(start, rounds, deadline)

    with (
        patch.object(Planner, "best_plan", poor_plan),
        patch.object(pricing, "NEIGHBOURS", draw.choice([1, 2, 8])),
        patch.object(graph, "FIRST_BACKWARD_LABELS", draw.choice([1, 5, 1000])),
        patch.multiple(search, SHORT_LIST=draw.choice([15, 40, 1000]), MANY_ROUTES=4),
        patch.multiple(search, SPLIT_SAVING=draw.choice([0.01, 0.2]), MOST_SPLITS=2),
        patch.object(listing, "FEW_ROUTES", 2),
    ):
        yield


@contextmanager
def corrupted(seed: int) -> Iterator[None]:
    """Shake, zero, negate or inflate some of the duals of the routes form, each time that they are read."""
    draw = np.random.default_rng(seed)
    multipliers = Master.multipliers
    share = draw.choice([0.05, 0.3, 1])

    def wrong_multipliers(master: Master, duals: Floats) -> list[int]:
        factors = draw.choice([0.9, 1.1, 0, -1, 1e9], len(duals), p=[0.35, 0.35, 0.14, 0.14, 0.02])
        wrong = factors * (duals + draw.normal(0, 5, len(duals)))
        return multipliers(master, np.where(draw.random(len(duals)) < share, wrong, duals))

    with patch.object(Master, "multipliers", wrong_multipliers):
        yield


def verdict(problem: Problem, result: Result, truth: Result) -> str:
    """One of "proved", "open" and "wrong"."""
    if result.status == "error":
        return "wrong"
    if result or result.routes:
        check = check_plan(problem, result.routes, vehicle_types=result.vehicle_types)
        if not check.valid or (check.exact_cost, check.length) != (result.exact_cost, result.length):
            return "wrong"
    ranks_alike = _rank(problem, result) == _rank(problem, truth)
    # Where the fewest routes come first, a bound is on the plans with as many routes as the one in hand.
    bounds_optimum = truth.exact_cost is not None and (ranks_alike or not problem.fewest_vehicles)
    if bounds_optimum and (result.exact_bound or 0) > (truth.exact_cost or 0):
        return "wrong"
    if not result.proved:
        return "open"
    same = result.status == truth.status and result.exact_cost == truth.exact_cost and ranks_alike
    return "proved" if same else "wrong"


def _rank(problem: Problem, result: Result) -> tuple[int, int]:
    """The customers served and the routes, each if it comes before the cost."""
    served = sum(map(len, result.routes)) if problem.serve == "most" else 0
    return served, len(result.routes) if problem.fewest_vehicles else 0


def answers(problem: Problem, number: int) -> Iterator[tuple[str, Result]]:
    """The back ends take turns, and the routes form is strained on every second turn of each."""
    name, backend = (("cbc", cbc), ("cpsat", cpsat))[number % 2]
    yield "lexi", lexi.solve(problem)
    if not problem.rules.isdisjoint(FLEET_RULES):
        yield "lexi, forced", forced(problem, number)
        with lying_lps(number):
            misled = forced(problem, number // 2)
        yield "lexi, corrupted", misled
    yield f"{name}/three-index", backend.solve(problem, model="three-index")
    if problem.rules.issubset(TWO_INDEX_RULES):
        yield f"{name}/two-index", backend.solve(problem, model="two-index")
    with ExitStack() as stack:
        if number % 4 >= 2:
            stack.enter_context(strained(number))
        yield f"{name}/routes", backend.solve(problem, model="routes")
    with strained(-number), corrupted(number):
        yield f"{name}/routes, corrupted", backend.solve(problem, model="routes")


def run_batch(index: int, size: int, fleets: bool = False) -> Counter[str]:
    """How often each engine had each verdict."""
    tally: Counter[str] = Counter()
    features = Features(3, 8, rules="all,fleets") if fleets else Features(rules=True)
    for number, draw in enumerate(islice(draws(features, f"agreement/{index}"), size), index * BATCH):
        truth = exhaustive.solve(draw.problem)
        tally["problems"] += 1
        if not draw.problem.rules.isdisjoint(FLEET_RULES):
            tally[_WITH_FLEETS] += 1
        for name, result in answers(draw.problem, number):
            if result.stopped == "interrupt":  # An engine takes Ctrl-C as a limit.
                raise KeyboardInterrupt
            found = verdict(draw.problem, result, truth)
            tally[f"{name}: {found}"] += 1
            if found == "wrong":
                print(
                    f"WRONG on problem {number}: {name} says {result} ({result.detail}) for {truth}",
                    flush=True,
                )
    return tally


def main(argv: Sequence[str] | None = None) -> int:
    return console.run(_main, argv)


def _main(argv: list[str]) -> int:
    parser = console.Parser(
        prog="python -m benchmarks.agreement", description="Hold every form to the oracle."
    )
    parser.add_argument("--problems", type=console.whole_number(1), default=20_000, metavar="N")
    parser.add_argument("--fleets", action="store_true", help="mix in the twelve rules of fleets")
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="a line for each batch; a second run resumes"
    )
    args = parser.parse_args(argv)
    lines = (
        args.output.read_text(encoding="utf-8").splitlines() if args.output and args.output.exists() else []
    )
    total: Counter[str] = sum((Counter(json.loads(line)) for line in lines), Counter())
    if lines and bool(total[_WITH_FLEETS]) != args.fleets:
        raise InputError(f"{args.output} is of a run {'without' if args.fleets else 'with'} --fleets.")
    index = len(lines)
    while total["problems"] < args.problems:
        tally = run_batch(index, min(BATCH, args.problems - total["problems"]), args.fleets)
        total += tally
        index += 1
        if args.output:
            with args.output.open("a", encoding="utf-8") as file:
                print(json.dumps(tally), file=file)
    for name, count in sorted(total.items()):
        print(f"{name}: {count:,}")
    return console.FAILS if any(name.endswith("wrong") for name in total) else console.HOLDS


if __name__ == "__main__":
    raise SystemExit(main())
