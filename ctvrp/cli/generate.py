"""`ctvrp generate`: write a seeded random instance."""

from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.generate import KINDS, generate
from ctvrp.infeasibility import simple_reason
from ctvrp.io.text.atomic import write_atomically
from ctvrp.io.text.messages import quoted
from ctvrp.io.tsplib.writer import format_vrplib
from ctvrp.problem import Fleet
from ctvrp.rules import LoadRule, Serve
from ctvrp.terminal.outputs import check_outputs, delivering

_NOT_VRPLIB = (".csv", ".tsv", ".xlsx", ".json", ".sol")


def _parser() -> console.Parser:
    parser = console.Parser(
        prog="ctvrp generate",
        description="Write a random instance as a VRPLIB file. The same flags always give the same file.",
    )
    add = parser.add_argument
    count = console.whole_number(1)
    add(
        "--kind",
        choices=KINDS,
        default="paper",
        help="the paper's recipe for its Table 6, a random matrix with unit demands (the default), "
        "or uniform or clustered points",
    )
    add("--nodes", type=console.whole_number(2), default=20, metavar="N", help="with the depot (default: 20)")
    add("--seed", type=console.whole_number(0), default=0, metavar="S", help="(default: 0)")
    add("--vehicles", type=count, metavar="M", help="(default: Table 6's, or enough for a plan to exist)")
    add("--capacity", type=count, metavar="CV", help="(default: likewise)")
    served = parser.add_mutually_exclusive_group()
    served.add_argument(
        "--n0", type=int, metavar="N", help="nodes to serve, with the depot (default: all; paper: about 80%%)"
    )
    served.add_argument("--customers", type=count, metavar="K", help="the same without the depot: K = N - 1")
    add("--fleet", choices=list(map(str, Fleet)), default="exact", help="(default: exact)")
    add(
        "--span",
        type=count,
        metavar="R",
        help="the largest distance (default: Table 6's) or, for points, the side of the square (1000)",
    )
    add("--max-demand", type=count, metavar="D", help="demands run from 1 to this (default: 30; paper: 1)")
    add("--clusters", type=count, metavar="C", help="for clustered points (default: grows with the nodes)")
    _add_rule_flags(parser)
    add("--output", type=Path, metavar="FILE", help="(default: standard output)")
    console.add_json_flag(parser)
    return parser


def _add_rule_flags(parser: console.Parser) -> None:
    add = parser.add_argument_group("a depot's rules").add_argument
    count = console.whole_number(1)
    amount = console.whole_number(0)
    add("--one-way", action="store_const", const=True, help="make each direction longer by up to a half")
    add("--missing-roads", type=float, metavar="SHARE", help="leave out this share of the roads, such as 0.2")
    add("--must-serve", metavar="ID,...", help="customers that every plan serves; their ids run from 2")
    add("--stock", type=amount, metavar="N", help="the most that all vehicles deliver together")
    add("--max-prize", type=count, metavar="P", help="prizes run from 0 to this")
    add("--serve", choices=list(map(str, Serve)), help="(default: exact)")
    add("--max-pickup", type=count, metavar="P", help="pickups run from 0 to this (default: the demands)")
    add("--load-rule", choices=list(map(str, LoadRule)), help="on-board draws pickups too (default: totals)")
    add("--service-time", type=amount, metavar="T", help="at each customer, in the unit of the distances")
    add("--window-width", type=count, metavar="T", help="give each customer a time window this long")
    add("--shift", type=amount, metavar="T", help="the longest that a route may take")


def _positions(ids: str, nodes: int) -> list[int]:
    named = [name.strip() for name in ids.split(",")]
    for name in named:
        if not (name.isdecimal() and len(name) < 10 and 2 <= int(name) <= nodes):
            raise InputError(f"--must-serve names {quoted(name)}, but customers' ids run from 2 to {nodes}.")
    return [int(name) - 1 for name in named]


def main(argv: list[str]) -> int:
    options = vars(_parser().parse_args(argv))
    output, as_json, customers = (options.pop(key) for key in ("output", "json", "customers"))
    if customers is not None:
        options["n0"] = customers + 1
    if output is not None and output.suffix.lower() in _NOT_VRPLIB:
        raise InputError(f"{output}: instances are written as VRPLIB; end the name in .vrp.")
    check_outputs([output], [])
    given = {key: value for key, value in options.items() if value is not None}
    keywords = dict(given)
    if "must_serve" in keywords:
        keywords["required"] = _positions(keywords.pop("must_serve"), given["nodes"])
    problem = generate(**keywords)
    if reason := simple_reason(problem):
        console.note(f"warning: The instance is infeasible: {reason}.")
    flags = []
    for key, value in given.items():
        flag = f"--{key.replace('_', '-')}"
        flags.append(flag if value is True else f"{flag} {value}")
    text = format_vrplib(problem, comment=f"ctvrp generate {' '.join(flags)}", portable=False)
    with delivering() as delivery:
        delivery.write(filter(None, [output]), lambda path: write_atomically(path, text))
    written = delivery.complete
    if as_json:
        console.print_json({"name": problem.name, "path": output if written else None, "vrplib": text})
    elif output is None:
        print(text, end="")
    return console.HOLDS if written else console.BAD_INPUT
