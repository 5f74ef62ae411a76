"""`ctvrp sweep`: what each further customer costs."""

import argparse
import json
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.infeasibility import simple_reason
from ctvrp.io.tables.sheets import TABLE_SUFFIXES, Cell, write_table
from ctvrp.io.text.atomic import write_atomically
from ctvrp.jobs import add_job_flags
from ctvrp.plots import PICTURE_SUFFIXES, plot_sweep
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.report.display import counted, format_table
from ctvrp.report.summary import objective_name
from ctvrp.report.wording import fleet_text, names, titled
from ctvrp.result import Result, Status
from ctvrp.rules import Rule, Serve
from ctvrp.sweep import Step, Sweep, UnfinishedSweep, n0_range, smallest_n0, sweep
from ctvrp.terminal.flags import add_problem_flags, add_search_flags, read_and_show, table_files
from ctvrp.terminal.outputs import add_file_flag, check_outputs, delivering
from ctvrp.terminal.waiting import ProgressLine, compile_engine

_MOST_NAMES = 3


def _parser() -> console.Parser:
    parser = console.Parser(
        prog="ctvrp sweep",
        description="Prove the optimum for each n0 (the nodes served, with the depot) in a range, and show "
        "what each further customer costs, who joins and leaves, and the largest n0 within reach.",
        epilog="Exit codes: 0 every n0 is settled, 1 none has a plan, 2 bad input or a file not written, "
        "3 some n0 is not settled within the limits, 130 interrupted.",
    )
    add_problem_flags(parser)
    add = parser.add_argument
    n0 = console.whole_number(2)
    add("--from", dest="first", type=n0, metavar="N", help="the first n0 (default: one customer a vehicle)")
    add(
        "--to", dest="last", type=n0, metavar="N", help="the last n0 (default: --n0 if given, else all nodes)"
    )
    add_search_flags(parser)
    add_file_flag(parser, "--output", "the table", (*TABLE_SUFFIXES, ".json"))
    add_file_flag(parser, "--plot", "a chart", PICTURE_SUFFIXES)
    add_job_flags(parser)
    return parser


def main(argv: list[str]) -> int:
    args = _parser().parse_args(argv)
    problem = read_and_show(args)
    if args.n0 is not None or args.customers is not None:
        if args.last not in (None, problem.n0):
            raise InputError(
                f"The sweep cannot end at both n0 = {problem.n0} and {args.last}; give only --to."
            )
        args.last = problem.n0
    inputs = [problem.provenance.path, *table_files(args)]
    check_outputs([*args.output, *args.plot, args.journal], inputs)

    fault = None
    try:
        found = _sweep(problem, args)
    except UnfinishedSweep as unfinished:
        fault = unfinished
        found = unfinished.found
    with delivering() as delivery:
        in_lengths = problem.distances.unit and Rule.COSTS not in problem.rules
        unit = f", lengths in {problem.distances.unit}" if in_lengths else ""
        title = titled(problem, fleet_text(problem) + unit)
        with delivery.part():
            if args.json:
                console.print_json(found.as_json(problem))
            else:
                print(title, _table(problem, found), sep="\n")
        delivery.write(args.output, lambda path: _write(path, problem, found))
        delivery.write(args.plot, lambda path: plot_sweep(path, found, title))
        if not args.json:
            with delivery.part():
                print(_reach(problem, found))

    if fault is not None:
        raise fault
    if found.interrupted:
        return console.INTERRUPTED
    if not delivery.complete:
        return console.BAD_INPUT
    if not all(step.result.proved for step in found.steps):
        return console.UNSETTLED
    return console.HOLDS if found else console.FAILS


def _sweep(problem: Problem, args: argparse.Namespace) -> Sweep:
    total = len(n0_range(problem, args.first, args.last))
    finished = set()

    def report(n0: int, result: Result) -> None:
        finished.add(n0)
        line.text = f"{len(finished)} of {total} done; n0 = {n0} is {result.summary()}"

    if args.scheduler is None:  # once here, rather than in every worker
        compile_engine(problem, args.alphabet)
    options = ("time_limit", "memory_limit", "alphabet", "jobs", "scheduler", "journal")
    with ProgressLine(f"0 of {total} done") as line:
        return sweep(problem, args.first, args.last, progress=report, **{k: vars(args)[k] for k in options})


def _header(problem: Problem) -> tuple[str, ...]:
    return ("n0", "customers", "status", objective_name(problem), "bound", "marginal", "joins", "leaves")


def _row(problem: Problem, step: Step, most_names: int) -> list[Cell]:
    result = step.result
    figures = (result.exact_cost, result.exact_bound if result.status is not Status.INFEASIBLE else None)
    return [
        step.n0,
        step.n0 - problem.depots if step.served is None else step.served,
        str(result.status),
        *(None if x is None else as_decimal(x, problem.decimals) for x in (*figures, step.exact_marginal)),
        *(names(problem, nodes, most_names) for nodes in (step.joins, step.leaves)),
    ]


def _table(problem: Problem, found: Sweep) -> str:
    rows = [_header(problem), *_screen_rows(problem, found)]
    align = ">><>>><<"
    if all(step.result.proved for step in found.steps):  # every bound equals its length
        rows = [(*row[:4], *row[5:]) for row in rows]
        align = align[:4] + align[5:]
    return format_table(rows[0], rows[1:], align)


def _screen_rows(problem: Problem, found: Sweep) -> Iterator[tuple[str, ...]]:
    """A row for each step, but one for a run of steps with the same status and no figures."""
    rows = (_row(problem, step, _MOST_NAMES) for step in found.steps)
    for _, group in groupby(rows, key=lambda row: row[0] if row[3:5] != [None, None] else row[2]):
        first, *rest = group
        cells = [
            "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell) for cell in first
        ]
        if rest:
            cells[:2] = (f"{first[k]}-{rest[-1][k]}" for k in (0, 1))
        if cells[5] and not cells[5].startswith("-"):
            cells[5] = f"+{cells[5]}"
        yield tuple(cells)


def _write(path: Path, problem: Problem, found: Sweep) -> None:
    if path.suffix.lower() == ".json":
        write_atomically(
            path, json.dumps({"format": "ctvrp-sweep", "version": 1} | found.as_json(problem)) + "\n"
        )
    else:
        write_table(path, _header(problem), (_row(problem, step, problem.n) for step in found.steps))


def _reach(problem: Problem, found: Sweep) -> str:
    """The last line: the largest n0 that the fleet can serve, and why no more."""
    problem = problem.replace(serve=Serve.EXACT)
    if found.largest_n0 == problem.n:
        return f"largest n0: {problem.n} (the fleet can serve every customer)"
    if found.largest_n0 is not None:
        reason = simple_reason(problem.replace(n0=found.out_of_reach))
        more = f"; one more fails, as {reason}" if reason else ""
        customers = counted(found.largest_n0 - problem.depots, "customer")
        return f"largest n0: {found.largest_n0} ({customers}{more})"
    if found.out_of_reach <= smallest_n0(problem):
        reason = simple_reason(problem.replace(n0=min(smallest_n0(problem), problem.n)))
        return f"largest n0: none ({reason or 'no n0 has a plan'})"
    least = "" if found.reached is None else f"at least {found.reached}, "
    return f"largest n0: not settled ({least}at most {found.out_of_reach - 1})"
