"""The flags that describe a problem and its search, the same in every command."""

import argparse
import os
from collections.abc import Mapping, Set
from decimal import Decimal
from typing import Any

from ctvrp.console import add_common_flags, note, positive_number
from ctvrp.distances.metrics import Metric
from ctvrp.errors import InputError
from ctvrp.io.drafts.capacity import may_be_two, parse_capacity
from ctvrp.io.drafts.weights import SYMMETRIZE
from ctvrp.io.reading import Instance, load
from ctvrp.problem import Fleet
from ctvrp.rules import LoadRule, Serve

KEYWORDS = (
    "library",
    "vehicles",
    "capacity",
    "n0",
    "customers",
    "first_customers",
    "decimals",
    "metric",
    "fleet",
    "depot",
    "columns",
    "distances",
    "symmetrize",
    "ignore",
    "must_serve",
    "stock",
    "serve",
    "load_rule",
    "durations",
    "speed",
    "service_time",
    "shift",
)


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
    group = parser.add_argument_group("the problem")
    add = group.add_argument
    add(
        "--instance",
        metavar="NAME|PATH",
        required=required,
        help="a VRPLIB, CSV, TSV or xlsx file, or a name such as E-n13-k4",
    )
    add("--library", metavar="DIR", help="a folder in which to look names up (default: $CTVRP_LIBRARY)")
    add(
        "--vehicles",
        metavar="M",
        type=int,
        help="the number of vehicles (default: from the file or its name)",
    )
    add("--capacity", metavar="CV", type=_capacity, help="what one vehicle carries (default: from the file)")
    served = group.add_mutually_exclusive_group().add_argument
    served("--n0", metavar="N", type=int, help="nodes to serve, counting the depot (default: N0, else all)")
    served("--customers", metavar="K", type=int, help="customers to serve: the same as --n0 K+1")
    add(
        "--first-customers",
        metavar="N",
        type=int,
        help="keep only the depot and the first N customers; the name R101.25 says the same",
    )
    add(
        "--decimals",
        metavar="K",
        type=int,
        help="round computed distances to K decimals (default: the file's own rule; 4 for tables)",
    )
    add(
        "--metric",
        metavar="NAME",
        help=f"compute distances from the coordinates this way: {', '.join(Metric)}",
    )
    add(
        "--fleet",
        type=str.lower,
        choices=[fleet.value for fleet in Fleet],
        help="exactly M routes, at most M, or any number (default: FLEET, else exact)",
    )
    add = parser.add_argument_group("tables and road distances").add_argument
    add("--depot", metavar="NAME", help="the name or id of the depot")
    add(
        "--columns",
        metavar="FIELD=HEADER",
        nargs="+",
        action="extend",
        help="headers that are not recognised, as in name=Hamlet,demand=Refills",
    )
    add("--distances", metavar="FILE", help="a table of road distances, matched by name")
    add("--symmetrize", choices=list(SYMMETRIZE), help="how to join the two directions of a distance")
    add(
        "--ignore",
        metavar="COLUMN,...",
        action="append",
        help="columns to set aside: they are not read, and get no warning",
    )
    _add_rule_flags(parser)


def _add_rule_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the depot's rules")
    add = group.add_argument
    add("--must-serve", metavar="NAME,...", action="append", help="customers that every plan serves")
    add("--stock", metavar="N", help="the most that all routes together deliver")
    add(
        "--serve",
        type=str.lower,
        choices=[serve.value for serve in Serve],
        help="exactly n0 nodes (the default), any number up to that, or as many of them as can be",
    )
    add(
        "--load-rule",
        type=str.lower,
        choices=[rule.value for rule in LoadRule],
        help="what must fit a vehicle: deliveries and pickups each alone, or their mix after every stop "
        "(default: the file's rule, else totals)",
    )
    driving = group.add_mutually_exclusive_group().add_argument
    driving(
        "--durations", metavar="FILE", help="a table of driving times, in minutes unless it says otherwise"
    )
    driving("--speed", metavar="KM_AN_HOUR", help="work out the driving times from the distances")
    add("--service-time", metavar="T", help="the time spent at each customer, such as 10min or 90s")
    add("--shift", metavar="T", help="how long after the depot opens every vehicle is back, such as 8h")


def problem_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, apart from `--instance`, as keywords for `ctvrp.read`."""
    keywords = {key: value for key in KEYWORDS if (value := getattr(args, key, None)) is not None}
    for key in keywords.keys() & {"columns", "ignore", "must_serve"}:
        keywords[key] = ",".join(keywords[key])
    return keywords


def load_with_notes(args: argparse.Namespace) -> Instance:
    """Read the instance, and say on standard error what was decided in reading it."""
    instance = load(args.instance, **problem_keywords(args))
    for remark in instance.notes:
        note(f"note: {remark}")
    return instance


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
        if value is not None:
            flag = f"--{key.replace('_', '-')}"
            flags += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return flags


def _capacity(text: str) -> int | Decimal | str:
    """Only the demands can tell whether 19,2 is one number or two, so that stays text."""
    try:
        return text if may_be_two(text) else parse_capacity(text, "the capacity")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None
