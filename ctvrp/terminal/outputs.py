"""The files that a command writes: checked before the work starts, and each written even if another fails."""

import argparse
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ctvrp.console import explain, note
from ctvrp.errors import InputError
from ctvrp.io.text.atomic import check_writable


def add_file_flag(parser: argparse.ArgumentParser, flag: str, what: str, suffixes: Sequence[str]) -> None:
    """Add a flag that can be repeated, and names a file with one of the `suffixes`."""
    listed = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"

    def file_name(text: str) -> Path:
        if Path(text).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f'the name "{text}" must end in {listed}')
        return Path(os.path.expanduser(text))

    hint = f"write {what}: {listed} (can be repeated)"
    parser.add_argument(flag, type=file_name, action="append", default=[], metavar="FILE", help=hint)


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Refuse a path that cannot be written, is named twice, or would replace one of the `inputs`."""
    taken = [(Path(path), "is an input of this command") for path in inputs if path is not None]
    for path in filter(None, outputs):
        check_writable(path)
        for other, trouble in taken:
            if _same_file(path, other):
                raise InputError(f"{path} {trouble} and would be overwritten; choose another name.")
        taken.append((path, "is named for two outputs"))


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def write_each(paths: Iterable[Path], write: Callable[[Path], None]) -> bool:
    """Try every path, and say how it went; return whether all were written."""
    complete = True
    for path in paths:
        try:
            write(path)
        except (InputError, OSError) as error:
            note(f"error: {explain(error)}")
            complete = False
        else:
            note(f"Wrote {path}")
    return complete


def leave_unwritten(paths: Iterable[Path]) -> None:
    for path in paths:
        stale = "; the file of that name is from an earlier run" if path.exists() else ""
        note(f"There is no plan to write to {path}{stale}.")
