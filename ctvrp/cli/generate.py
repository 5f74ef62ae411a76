"""`ctvrp generate`: write a seeded random instance."""

from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.generate import KINDS, generate
from ctvrp.infeasibility import simple_reason
from ctvrp.io.text.atomic import write_atomically
from ctvrp.io.tsplib.writer import format_vrplib
from ctvrp.problem import Fleet
from ctvrp.terminal.outputs import check_outputs, write_each

_NOT_VRPLIB = (".csv", ".tsv", ".xlsx", ".json", ".sol")


def _parser() -> console.Parser:
    parser = console.Parser(
        prog="ctvrp generate",
        description="Write a random instance as a VRPLIB file. The same flags always give the same file.",
    )
    add, count = parser.add_argument, console.whole_number(1)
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
    add("--output", type=Path, metavar="FILE", help="(default: standard output)")
    console.add_json_flag(parser)
    return parser


def main(argv: list[str]) -> int:
    options = vars(_parser().parse_args(argv))
    output, as_json, customers = (options.pop(key) for key in ("output", "json", "customers"))
    if customers is not None:
        options["n0"] = customers + 1
    if output is not None and output.suffix.lower() in _NOT_VRPLIB:
        raise InputError(f"{output}: instances are written as VRPLIB; end the name in .vrp.")
    check_outputs([output], [])
    problem = generate(**options)
    if reason := simple_reason(problem):
        console.note(f"warning: The instance is infeasible: {reason}.")
    flags = (f"--{key.replace('_', '-')} {value}" for key, value in options.items() if value is not None)
    text = format_vrplib(problem, comment=f"ctvrp generate {' '.join(flags)}")
    written = write_each(filter(None, [output]), lambda path: write_atomically(path, text))
    if as_json:
        console.print_json({"name": problem.name, "path": output if written else None, "vrplib": text})
    elif output is None:
        print(text, end="")
    return console.HOLDS if written else console.BAD_INPUT
