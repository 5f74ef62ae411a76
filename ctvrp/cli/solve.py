"""`ctvrp solve`: prove a plan optimal, show it, and write it out."""

import argparse
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.infeasibility import simple_reason
from ctvrp.io.plans import PLAN_SUFFIXES, check_format, plan_document, write_plan
from ctvrp.io.plans.numbering import add_numbering_flag
from ctvrp.io.plans.submission import FORMATS, read_submission
from ctvrp.io.text.messages import listed, printable, quoted
from ctvrp.jobs.flags import add_checkpoint_flag, add_worker_flags
from ctvrp.plots import PAGE_SUFFIX, PICTURE_SUFFIXES, plot_plan
from ctvrp.plots.page.background import OPENSTREETMAP, background_for
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.reasons.initial import admit
from ctvrp.report.display import counted, plain
from ctvrp.report.driving import in_drivable_direction, overloads
from ctvrp.report.routes import describe_routes
from ctvrp.report.setting import rule_lines
from ctvrp.report.summary import shows_score, standing, tally, tally_lines
from ctvrp.report.units import cost_text, length_text
from ctvrp.report.vehicles import type_lines
from ctvrp.report.wording import driving_is_free, fleet_text, served_text, shows_route_costs, titled
from ctvrp.result import Result, Status
from ctvrp.rules import Serve, refuse_rules
from ctvrp.solving import PendingCertificate, solve
from ctvrp.terminal.flags import add_problem_flags, add_search_flags, read_and_show, table_files
from ctvrp.terminal.outputs import (
    Delivery,
    add_file_flag,
    check_outputs,
    delivering,
    leave_unwritten,
    output_path,
)
from ctvrp.terminal.waiting import ProgressLine, compile_engine, progress_text

_CODES = {Status.OPTIMAL: console.HOLDS, Status.INFEASIBLE: console.FAILS}
_NO_PACKING = "the customers cannot be packed into the vehicles"
_LIMITS = {
    "time": "the time ran out; raise --time-limit",
    "memory": "the memory ran out; raise --memory-limit",
    "interrupt": "interrupted",
    "precision": "the costs have more digits than the search can tell apart; round the distances",
}


def _parser() -> console.Parser:
    parser = console.Parser(
        prog="ctvrp solve",
        description="Find the cheapest plan and prove it optimal with the Lexi-search.",
        epilog="Exit codes: 0 optimal, 1 infeasible, 2 bad input or a file not written, "
        "3 not settled within the limits, 130 interrupted.",
    )
    add_problem_flags(parser)
    add_search_flags(parser)
    group = parser.add_argument_group("one long proof")
    add_worker_flags(group, "cores to search on (default: 1, so that runs repeat)", default=1)
    add_checkpoint_flag(group)
    parser.add_argument("--initial", metavar="PLAN", help=f"start from this plan: {FORMATS}")
    add_numbering_flag(parser)
    add_file_flag(parser, "--output", "the plan or route sheet", PLAN_SUFFIXES)
    add_file_flag(
        parser, "--plot", "a picture of the plan, or a map to zoom", (*PICTURE_SUFFIXES, PAGE_SUFFIX)
    )
    parser.add_argument(
        "--background-map",
        nargs="?",
        const=OPENSTREETMAP,
        metavar="URL",
        help="let the .html map fetch a background, from OpenStreetMap or from these {z}/{x}/{y} tiles",
    )
    parser.add_argument(
        "--map-credit",
        metavar="TEXT",
        help="the credit that those tiles need (default: their host, and OpenStreetMap's)",
    )
    parser.add_argument(
        "--certificate", type=output_path, metavar="FILE", help='write a proof for "ctvrp-verify certificate"'
    )
    parser.add_argument(
        "--trace",
        nargs="?",
        type=console.whole_number(1),
        const=60,
        metavar="STEPS",
        help="first print the paper's alphabet table and the first steps of its search (default: %(const)s)",
    )
    return parser


def main(argv: list[str]) -> int:
    args = _parser().parse_args(argv)
    problem = read_and_show(args)
    inputs = [problem.provenance.path, *table_files(args)]
    check_outputs([*args.output, *args.plot, args.certificate, args.checkpoint], inputs)
    _check_flags(problem, args)
    _check_background(problem, args)
    start = _start(problem, args)

    certificate = None if args.certificate is None else PendingCertificate()
    result = _search(problem, start, args, certificate)
    with delivering() as delivery:
        with delivery.part():
            result = in_drivable_direction(problem, result)
            for sentence in overloads(problem, result):
                console.note(f"warning: {sentence}")
        with delivery.part():
            _show(problem, result, args.json)
        _write_plan(delivery, problem, result, args.output, shlex.join(["ctvrp", "solve", *argv]))
        if certificate is not None and certificate.make is None:
            leave_unwritten([args.certificate], "certificate")
        elif certificate is not None:
            delivery.write([args.certificate], certificate.write)
        if result.exact_cost is None:
            leave_unwritten(args.plot, "plan")
        else:
            delivery.write(args.plot, lambda path: _plot(path, problem, result, args))
        if not args.json:
            with delivery.part():
                totals = _totals(problem, result)
                print(*totals, _verdict(problem, result), sep="\n")
    if result.stopped == "interrupt":
        return console.INTERRUPTED
    if not delivery.complete:
        return console.BAD_INPUT
    return _CODES.get(result.status, console.UNSETTLED)


def _check_flags(problem: Problem, args: argparse.Namespace) -> None:
    """Refuse before the search what would fail after it."""
    if args.certificate is not None and args.alphabet == "edges":
        raise InputError("The search over edges writes no certificate; leave out --alphabet edges.")
    if args.trace:
        refuse_rules(problem.rules, "The search over edges, which --trace shows,")
    for path in args.output:
        check_format(path, problem)


def _check_background(problem: Problem, args: argparse.Namespace) -> None:
    if args.background_map is None:
        if args.map_credit is not None:
            raise InputError("--map-credit is that of a background; add --background-map.")
        return
    if not any(path.suffix.lower() == PAGE_SUFFIX for path in args.plot):
        raise InputError("--background-map is that of an HTML map; add --plot map.html.")
    background_for(problem, args.background_map)  # refuses a bad address, or an instance without latitudes
    if args.background_map == OPENSTREETMAP:
        console.note(
            "note: OpenStreetMap may refuse its tiles to a page that is opened from a disk; "
            "put the map on a web server, or give --background-map the address of other tiles."
        )


def _start(problem: Problem, args: argparse.Namespace) -> Result:
    """What is known before the search. An initial plan is priced afresh, whatever cost its file states."""
    if args.initial is None:
        if args.numbering is not None:
            raise InputError("--numbering is that of a plan; give one with --initial.")
        return Result(Status.UNKNOWN, decimals=problem.decimals)
    if args.alphabet == "edges":
        raise InputError("The search over edges takes no --initial plan; leave out --alphabet edges.")
    check_outputs([*args.plot, args.certificate], [args.initial])  # --output may put a plan as good there
    plan = read_submission(args.initial, problem, args.numbering)
    source = f"The plan in {printable(args.initial)}"
    routes, vehicle_types, strangers = plan.placed(problem)
    if strangers:
        raise InputError(
            f"{source} is invalid: the instance has no node {listed(map(quoted, strangers), 'or')}."
        )
    return admit(problem, routes, source, vehicle_types, plan.subtours)


def _search(
    problem: Problem, start: Result, args: argparse.Namespace, certificate: PendingCertificate | None
) -> Result:
    latest = start

    def report(result: Result) -> None:
        nonlocal latest
        latest = result
        line.text = progress_text(result)

    try:
        compile_engine(problem, args.alphabet)
        if args.trace:
            _trace(problem, args)
        with ProgressLine(progress_text(latest)) as line:
            latest = solve(
                problem,
                args.time_limit,
                alphabet=args.alphabet,
                memory_limit=args.memory_limit,
                progress=report,
                certificate=certificate,
                initial=start or None,
                jobs=args.jobs,
                scheduler=args.scheduler,
                checkpoint=args.checkpoint,
            )
    except KeyboardInterrupt:  # while compiling, or pressed twice
        return replace(latest, stopped="interrupt")
    except MemoryError:
        return replace(latest, stopped="memory")
    return latest


def _trace(problem: Problem, args: argparse.Namespace) -> None:
    from ctvrp.edges.trace import trace

    compile_engine(problem, "edges")
    text = trace(problem, steps=args.trace)
    if args.alphabet != "edges":
        text += "\nThe plan comes from the faster search over routes; --alphabet edges finishes this one."
    print(text, end="\n\n", file=sys.stderr if args.json else sys.stdout, flush=True)


def _show(problem: Problem, result: Result, as_json: bool) -> None:
    if as_json:
        console.print_json(plan_document(problem, result))
    else:
        print(titled(problem, f"{served_text(problem)} (n0 = {problem.n0}), {fleet_text(problem)}"))
        for heading, text in type_lines(problem):
            print(f"{heading}: {text}")
        if rules := "; ".join(f"{rule.lower()}: {text}" for rule, text in rule_lines(problem)):
            print(f"Rules: {rules}")
        if result and not result.routes:
            print("No vehicle leaves: the plan serves nobody.")
        if result:
            print(describe_routes(problem, result.routes, result.vehicle_types))


def _totals(problem: Problem, result: Result) -> list[str]:
    return tally_lines(problem, result.routes, vehicle_types=result.vehicle_types) if result else []


def _write_plan(
    delivery: Delivery, problem: Problem, result: Result, paths: list[Path], command: str
) -> None:
    """Only JSON can record that there is no plan."""
    if result.exact_cost is None:
        records = [path for path in paths if path.suffix.lower() == ".json"]
        leave_unwritten([path for path in paths if path not in records], "plan")
        paths = records
    delivery.write(paths, lambda path: write_plan(path, problem, result, command=command))


def _plot(path: Path, problem: Problem, result: Result, args: argparse.Namespace) -> None:
    if path.suffix.lower() == PAGE_SUFFIX:  # it states the totals itself
        status = standing(problem, result)
        plot_plan(
            path,
            problem,
            result.routes,
            vehicle_types=result.vehicle_types,
            status=status,
            background_map=args.background_map,
            map_credit=args.map_credit,
        )
        return
    proof = "proved optimal" if result.proved else "not proved optimal"
    totals = tally(problem, result.routes, result.vehicle_types)
    figures = [
        f"{len(totals.served):,} of {counted(len(problem.customers), 'customer')}",
        f"length {length_text(problem, totals.length, brief=True)}",
    ]
    if shows_route_costs(problem):
        figures.append(f"cost {cost_text(problem, totals.cost, brief=True)}")
    if shows_score(problem):
        figures.append(f"score {cost_text(problem, totals.score, brief=True)}")
    title = titled(problem, ", ".join([*figures, proof]))
    plot_plan(path, problem, result.routes, title, vehicle_types=result.vehicle_types)


def _verdict(problem: Problem, result: Result) -> str:
    """The last line: the status first, then its figures or its reason."""
    if result.status is Status.INFEASIBLE:
        cause = "no plan keeps all the rules" if problem.rules else _NO_PACKING
        return f"infeasible: {plain(result.detail) or cause}"
    summary = result.summary() + _other_objectives(problem, result)
    if result.proved:
        return f"{summary} (proved in {result.seconds:.2f} s)"
    remark = "; ".join([*_open_questions(problem, result), f"not proved in {result.seconds:.1f} s"])
    why = _LIMITS[result.stopped] if result.stopped else plain(result.detail)
    line = f"{summary} ({remark}: {why})" if why else f"{summary} ({remark})"
    hint = None if result else simple_reason(problem)
    return f"{line}; but note that {hint}" if hint else line


def _open_questions(problem: Problem, result: Result) -> list[str]:
    """What counts before the cost and is not yet proved."""
    if result.exact_bound and not result.priorities_open:
        return []
    questions = []
    served = sum(map(len, result.routes))
    if problem.serve is Serve.MOST and 0 < served < problem.served_counts[-1]:
        questions.append("a plan may serve more")
    if problem.fewest_vehicles and len(result.routes) > problem.route_counts[0]:
        questions.append("a plan may have fewer routes")
    return questions


def _other_objectives(problem: Problem, result: Result) -> str:
    """What follows the cost where a plan is known by its number of routes, or by its score."""
    if result.exact_cost is None:
        return ""
    text = f", {counted(len(result.routes), 'route')}" if problem.fewest_vehicles else ""
    if shows_score(problem) and driving_is_free(problem):
        prizes = sum(problem.exact_prizes)
        ranked = problem.serve is Serve.MOST or problem.fewest_vehicles  # the bound is then not for all plans
        text += f", score {show(prizes - result.exact_cost, result.decimals)}"
        if not result.proved and result.exact_bound is not None and not ranked:
            text += f" of at most {show(prizes - result.exact_bound, result.decimals)}"
    return text
