"""The `ctvrp` command. Each subcommand is a module here, imported only when it is asked for."""

import argparse
from importlib import import_module

from ctvrp.console import HOLDS, Parser, command
from ctvrp.errors import InputError
from ctvrp.system.versions import version

COMMANDS = {
    "solve": "find a plan and prove it optimal",
    "info": "say how an instance was read",
    "sweep": "the optimum for each n0 in a range: what each further customer costs",
    "generate": "write a seeded random instance",
    "examples": "copy the files that the manual uses",
}


@command
def main(argv: list[str]) -> int:
    """Run a subcommand and return its exit code."""
    if argv and argv[0] in COMMANDS:
        code: int = import_module(f"{__name__}.{argv[0]}").main(argv[1:])
        return code
    if not argv or argv[0] not in ("-h", "--help", "--version"):
        trouble = f'There is no command "{argv[0]}"' if argv else "A command is missing"
        raise InputError(f'{trouble}; choose from {", ".join(COMMANDS)}, or see "ctvrp --help".')
    parser = Parser(
        prog="ctvrp",
        usage="ctvrp COMMAND [flags]",
        description="An exact solver for the capacitated truncated vehicle routing problem.\n\ncommands:\n"
        + "\n".join(f"  {name:10}{job}" for name, job in COMMANDS.items()),
        epilog='"ctvrp COMMAND --help" lists its flags. To check a plan, see "ctvrp-verify --help".\n'
        "Try: ctvrp solve --instance P-n21-k2 --n0 17",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    parser.parse_args(argv)
    print(f"ctvrp {version()}")
    return HOLDS
