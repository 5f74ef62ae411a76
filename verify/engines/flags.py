"""The flags that choose engines, for crosscheck and fuzz, and the way back from engines to flags."""

import argparse
import importlib.util
import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.machinery import PathFinder
from os.path import realpath

from ctvrp.errors import InputError, InputWarning
from verify.engines.command import Command
from verify.engines.registry import ENGINES, MODELS, NamedEngine, resolve
from verify.file_formats import FileFormat
from verify.rule_names import CHOICES, named_rules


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
        "--solver-rules",
        metavar="A,B",
        help=f"your solver knows these rules, and is given no other: {CHOICES}",
    )
    group.add_argument(
        "--solver-format",
        choices=list(map(str, FileFormat)),
        default=FileFormat.CTVRP,
        help="the format of {instance}: our extension of VRPLIB (the default), Solomon's, or PyVRP's dialect",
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
    rules = named_rules(args.solver_rules)
    commands = [
        Command(
            text,
            name="solver" if number == 1 else f"solver-{number}",
            rules=rules,
            file_format=args.solver_format,
        )
        for number, text in enumerate(args.solver, 1)
    ]
    only_commands = bool(commands) and not named
    by_name = [] if only_commands else resolve(named, args.model)
    engines = resolve([*by_name, *commands])
    if (args.heuristic or rules) and all(engine.built_in for engine in engines):
        flag = "--heuristic" if args.heuristic else "--solver-rules"
        raise InputError(f"{flag} describes a solver of your own; name one with --solver.")
    if args.solver_format != FileFormat.CTVRP and not commands:
        raise InputError("--solver-format describes a program; name one with --solver.")
    missing = search_current_folder(engines)
    if local and missing:
        target = str(missing[0].target)
        raise InputError(
            f'The engine "{target}" needs a module "{_package(target)}" in this folder or on PYTHONPATH.'
        )
    for engine in engines:
        if local and isinstance(engine.target, Command):
            engine.target.locate()
    return [e if e.built_in else replace(e, heuristic=args.heuristic, rules=rules) for e in engines]


def search_current_folder(engines: Sequence[NamedEngine]) -> list[NamedEngine]:
    """Let "module:function" be in the current folder, as `python -m` does; return those found nowhere.

    The folder goes last on `sys.path`, which workers inherit, so no file in it hides an installed module.
    """
    return [e for e in engines if isinstance(e.target, str) and not e.built_in and not _found(e.target)]


def _found(target: str) -> bool:
    folder = realpath(os.curdir)
    package = _package(target)
    if folder not in sys.path:
        sys.path.append(folder)
    try:
        used = importlib.util.find_spec(package)
    except ValueError:  # no name, or `__main__`
        return False
    here = PathFinder.find_spec(package, [folder])
    if used and used.origin and here and here.origin and realpath(used.origin) != realpath(here.origin):
        message = (
            f'The engine "{target}" is taken from the installed "{package}" ({used.origin}), '
            "not from the one in this folder; rename yours to use it."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return used is not None


def _package(target: str) -> str:
    return target.partition(":")[0].partition(".")[0]


def engine_flags(engines: Sequence[NamedEngine]) -> list[str] | None:
    """Flags that choose these engines again; None if one is a function that no command could import."""
    names = []
    solvers = []
    for engine in engines:
        if isinstance(engine.target, Command):
            solvers += ["--solver", str(engine.target)]
        elif engine.built_in:
            name = next(name for name, known in ENGINES.items() if known.target == engine.target)
            names.append(name if engine.model in (None, "auto") else f"{name}/{engine.model}")
        elif isinstance(engine.target, str):
            names.append(engine.target)
        else:
            module = engine.target.__module__
            name = getattr(engine.target, "__name__", "")
            if module == "__main__" or getattr(sys.modules.get(module), name, None) is not engine.target:
                return None
            names.append(f"{module}:{name}")
    heuristic = ["--heuristic"] if any(engine.heuristic for engine in engines) else []
    if (file_format := format_of(engines)) is not FileFormat.CTVRP:
        solvers += ["--solver-format", file_format]
    return ["--engines", ",".join(dict.fromkeys(names)), *solvers, *heuristic, *_rule_flag(engines)]


def format_of(engines: Iterable[NamedEngine]) -> FileFormat:
    """The format that the programs among these engines read."""
    formats = {engine.target.file_format for engine in engines if isinstance(engine.target, Command)}
    if len(formats) > 1:
        raise InputError("The solvers read different file formats; test them one at a time.")
    return formats.pop() if formats else FileFormat.CTVRP


def _rule_flag(engines: Sequence[NamedEngine]) -> list[str]:
    """A function brings its `supported_rules` with it, but the text of a command does not."""
    others = [engine for engine in engines if not engine.built_in]
    given = [rule for engine in others for rule in named_rules(engine.rules)]
    given += [
        rule for one in others if isinstance(one.target, Command) for rule in one.target.supported_rules
    ]
    return ["--solver-rules", ",".join(named_rules(given))] if given else []
