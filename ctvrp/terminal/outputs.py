"""The files that a command writes: checked before the work starts, and each written even if another fails."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ctvrp.console import explain, note
from ctvrp.errors import InputError
from ctvrp.io.text.atomic import check_writable
from ctvrp.system.interrupts import finishing


def output_path(text: str) -> Path:
    """An argparse type for a file or folder to write. A leading `~` is the user's home, and never a name."""
    expanded = os.path.expanduser(text)
    if Path(expanded).parts[:1] == ("~",):
        raise argparse.ArgumentTypeError(f'"{text}" is in a home folder, but this user has none')
    return Path(expanded)


def add_file_flag(parser: argparse.ArgumentParser, flag: str, what: str, suffixes: Sequence[str]) -> None:
    """Add a flag that can be repeated, and names a file with one of the `suffixes`."""
    listed = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"

    def file_name(text: str) -> Path:
        if Path(text).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f'the name "{text}" must end in {listed}')
        return output_path(text)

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


class Delivery:
    """Hands over the results of a command, each part by itself. `delivering` makes one.

    `complete` says that no part has failed.
    """

    def __init__(self) -> None:
        self.complete = True
        self.faults: list[Exception] = []

    @contextmanager
    def part(self) -> Iterator[None]:
        """A block that prints, or prepares something. Its fault is raised only after the other parts."""
        try:
            yield
            sys.stdout.flush()
        except Exception as fault:
            self.complete = False
            self.faults.append(fault)

    def write(self, paths: Iterable[Path], write: Callable[[Path], object]) -> None:
        """Try every path, and say how it went."""
        for path in paths:
            with self.part():
                try:
                    write(path)
                except (InputError, OSError, MemoryError) as error:
                    note(f"error: {_why_unwritten(path, error)}")
                    self.complete = False
                else:
                    note(f"Wrote {path}")


@contextmanager
def delivering() -> Iterator[Delivery]:
    """The block in which a command prints and writes what it has found.

    The first request to stop lets it finish. A crash or a failed screen is raised when it has.
    """
    delivery = Delivery()
    with finishing(_ask_for_patience):
        yield delivery
        if delivery.faults:
            crashes = [fault for fault in delivery.faults if not isinstance(fault, InputError | OSError)]
            raise (crashes or delivery.faults)[0]


def _ask_for_patience() -> None:
    with suppress(RuntimeError):  # the signal came in the middle of another note
        note("Finishing the output first; press Ctrl-C again to stop at once.")


def _why_unwritten(path: Path, error: InputError | OSError | MemoryError) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{path} cannot be written (the machine ran out of memory)."
    return f"{path} cannot be written ({explain(error).rstrip('.')})."


def leave_unwritten(paths: Iterable[Path], lacking: str) -> None:
    """Say that the files are not written, for lack of a plan or a certificate."""
    for path in paths:
        stale = "; the file of that name is from an earlier run" if path.exists() else ""
        note(f"There is no {lacking} to write to {path}{stale}.")
