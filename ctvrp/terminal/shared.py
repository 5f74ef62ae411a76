"""The flags and wording that several subcommands have in common."""

import argparse

from ctvrp.console import add_common_flags, note, positive_number
from ctvrp.display import counted, plain
from ctvrp.io.reading import Instance, load
from ctvrp.numbers import show
from ctvrp.problem import Fleet, Problem
from ctvrp.terminal.flags import problem_keywords


def add_search_flags(parser: argparse.ArgumentParser) -> None:
    add_common_flags(parser)
    parser.add_argument(
        "--memory-limit",
        type=positive_number,
        default=4.0,
        metavar="GB",
        help="stop with the best plan and bound rather than use more memory (default: %(default)g)",
    )
    parser.add_argument(
        "--alphabet",
        choices=("routes", "edges"),
        default="routes",
        help="search over priced routes (the default), or over edges as in the paper (up to about 20 nodes)",
    )


def load_with_notes(args: argparse.Namespace) -> Instance:
    """Read the instance, and say on standard error what was decided in reading it."""
    instance = load(args.instance, **problem_keywords(args))
    for remark in instance.notes:
        note(f"note: {remark}")
    return instance


def fleet_text(problem: Problem) -> str:
    """Such as "exactly 2 vehicles of capacity 160"."""
    vehicles = counted(problem.vehicles, "vehicle")
    count = {
        Fleet.EXACT: f"exactly {vehicles}",
        Fleet.AT_MOST: f"at most {vehicles}",
        Fleet.FREE: "any number of vehicles",
    }
    return f"{count[problem.fleet]} of capacity {show(problem.loads.capacity, problem.loads.decimals)}"


def served_text(problem: Problem) -> str:
    """Such as "16 of 20 customers"."""
    return f"{problem.n0 - 1:,} of {counted(problem.n - 1, 'customer')}"


def titled(problem: Problem, text: str) -> str:
    return f"{plain(problem.name)}: {text}" if problem.name else text
