"""The flags that choose engines, for crosscheck and fuzz, and the way back from engines to flags."""

import argparse
import importlib.util
import os
import sys
from collections.abc import Sequence
from dataclasses import replace

from ctvrp.errors import InputError
from verify.engines.command import Command
from verify.engines.registry import ENGINES, MODELS, NamedEngine, resolve


def add_engine_flags(parser: argparse.ArgumentParser, default: str) -> None:
    """`default` says, for the help, which engines run when none is named."""
    group = parser.add_argument_group("engines")
    group.add_argument(
        "--engines",
        metavar="A,B",
        help=f"from {', '.join(ENGINES)}, or MODULE:FUNCTION for your own in Python (default: {default})",
    )
    group.add_argument(
        "--model",
        choices=MODELS,
        default="auto",
        help="the form of the 0-1 model for cbc and cpsat; a name such as cbc/two-index sets it for one",
    )
    group.add_argument(
        "--solver",
        action="append",
        default=[],
        metavar="'CMD {instance} {solution}'",
        help="also run this program, which reads a VRPLIB file and writes a .sol; may be repeated",
    )
    group.add_argument(
        "--heuristic",
        action="store_true",
        help="your solver claims no optimality: judge only its plan and stated cost, and report its gap",
    )


def chosen_engines(
    args: argparse.Namespace, default: Sequence[str], *, local: bool = True
) -> list[NamedEngine]:
    """The engines that the flags name. If they are to run here (`local`), they must be found here."""
    named = default if args.engines is None else args.engines
    commands = [
        Command(text, name="solver" if number == 1 else f"solver-{number}")
        for number, text in enumerate(args.solver, 1)
    ]
    engines = resolve([*(resolve(named, args.model) if named or not commands else ()), *commands])
    if args.heuristic and all(engine.built_in for engine in engines):
        raise InputError("--heuristic describes a solver of your own; name one with --solver.")
    for engine in engines if local else ():
        if isinstance(engine.target, Command):
            engine.target.locate()
        elif not engine.built_in:
            _locate_module(str(engine.target))
    return [e if e.built_in else replace(e, heuristic=args.heuristic) for e in engines]


def _locate_module(target: str) -> None:
    """Look in the current folder too, as `python -m` does and an installed command does not."""
    package = target.partition(":")[0].partition(".")[0]
    if package and importlib.util.find_spec(package) is None and os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    if not package or importlib.util.find_spec(package) is None:
        raise InputError(f'The engine "{target}" needs a module "{package}" in this folder or on PYTHONPATH.')


def engine_flags(engines: Sequence[NamedEngine]) -> list[str] | None:
    """Flags that choose these engines again; None if one is a function that no command could import."""
    names, solvers = [], []
    for engine in engines:
        if isinstance(engine.target, Command):
            solvers += ["--solver", str(engine.target)]
        elif engine.built_in:
            name = next(name for name, known in ENGINES.items() if known.target == engine.target)
            names.append(name if engine.model in (None, "auto") else f"{name}/{engine.model}")
        elif isinstance(engine.target, str):
            names.append(engine.target)
        else:
            module, name = engine.target.__module__, getattr(engine.target, "__name__", "")
            if module == "__main__" or getattr(sys.modules.get(module), name, None) is not engine.target:
                return None
            names.append(f"{module}:{name}")
    heuristic = ["--heuristic"] if any(engine.heuristic for engine in engines) else []
    return ["--engines", ",".join(dict.fromkeys(names)), *solvers, *heuristic]
