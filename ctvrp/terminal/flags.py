"""The flags that describe a problem and its search, the same in every command."""

import argparse
import os
from collections.abc import Mapping, Sequence, Set
from typing import Any

from ctvrp.console import add_common_flags, note, positive_number
from ctvrp.errors import InputError
from ctvrp.io.fleets.sources import tables_among
from ctvrp.io.keywords import OPTIONS, Group, Option
from ctvrp.io.reading import read
from ctvrp.problem import Problem
from ctvrp.provenance import Reading
from ctvrp.report.how_read import how_read_text

KEYWORDS = tuple(option.keyword for option in OPTIONS)
_UNDOABLE = {option.keyword for option in OPTIONS if option.switch and option.group is Group.FLEETS}
"""A file may turn these switches on, so --no-... turns them off."""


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


def add_problem_flags(parser: argparse.ArgumentParser, required: bool = True) -> None:
    """Add `--instance` and a flag for each keyword of `ctvrp.read`. All default to None."""
    groups = {title: parser.add_argument_group(title) for title in Group}
    groups[Group.PROBLEM].add_argument(
        "--instance",
        metavar="NAME|PATH",
        required=required,
        help="a VRPLIB, CSV, TSV or xlsx file, or a name such as E-n13-k4",
    )
    pairs = {}
    for option in OPTIONS:
        if option.excludes is not None:
            pair = groups[option.group].add_mutually_exclusive_group()
            pairs[option.keyword] = pair
            pairs[option.excludes] = pair
    for option in OPTIONS:
        pairs.get(option.keyword, groups[option.group]).add_argument(option.flag, **_flag_settings(option))


def _flag_settings(option: Option) -> dict[str, Any]:
    def convert(text: str) -> Any:
        try:
            return option.from_flag(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None

    if option.switch:
        action = argparse.BooleanOptionalAction if option.keyword in _UNDOABLE else "store_true"
        return {"action": action, "default": None, "help": option.help}
    settings: dict[str, Any] = {"metavar": option.metavar, "help": option.help, "choices": option.choices}
    settings["type"] = int if option.from_flag is int else convert  # argparse names the type in its error
    if option.repeats is not None:
        settings["action"] = option.repeats
    if option.repeats == "extend":
        settings["nargs"] = "+"
    return settings


def problem_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, apart from `--instance`, as keywords for `ctvrp.read`."""
    keywords = {}
    for option in OPTIONS:
        value = getattr(args, option.keyword, None)
        if value is not None:
            keywords[option.keyword] = ",".join(value) if option.repeats else value
    return keywords


def table_files(args: argparse.Namespace) -> list[str]:
    """The files of roads, vehicles and depots that the flags name. No output may replace one."""
    return list(filter(None, [args.distances, args.durations, *tables_among(vars(args)).values()]))


def read_and_show(args: argparse.Namespace) -> Problem:
    """Read the instance, and say on standard error how it was read."""
    problem = read(args.instance, **problem_keywords(args))
    show_how_read(problem)
    return problem


def show_how_read(problem: Problem, plan: Sequence[Reading] = (), notes: Sequence[str] = ()) -> None:
    """Print the table on standard error, with the readings and `notes` of a `plan` too."""
    for line in how_read_text(problem.provenance, plan, notes).splitlines():
        note(line)


def as_flags(instance: str | os.PathLike[str], keywords: Mapping[str, Any]) -> list[str]:
    """The arguments that describe this problem again. Pass them through `shlex.join` to show them.

    >>> as_flags("P-n21-k2", {"n0": 17, "fleet": None, "depot": "-x"})
    ['--instance', 'P-n21-k2', '--n0', '17', '--depot=-x']
    """
    flags = []
    for key, value in [("instance", instance), *((key, keywords.get(key)) for key in KEYWORDS)]:
        if isinstance(value, Mapping):
            value = ",".join(f"{field}={header}" for field, header in value.items()) or None
        elif isinstance(value, list | tuple | Set):
            value = ",".join(map(str, value)) or None
        flag = f"--{key.replace('_', '-')}"
        if value is False and key in _UNDOABLE:
            flags.append(f"--no-{flag.removeprefix('--')}")
        elif value is True:
            flags.append(flag)
        elif value is not None and value is not False:
            flags += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return flags
