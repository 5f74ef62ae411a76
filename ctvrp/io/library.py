"""Find what `--instance` means: a file, or a name in a library, among the examples or in the archive."""

import filecmp
import os
from pathlib import Path

from ctvrp.errors import InputError
from ctvrp.io import archive
from ctvrp.io.examples import EXAMPLES
from ctvrp.io.messages import printable, quoted, suggestion
from ctvrp.io.text import FilePath

ENDINGS = (".vrp", ".vrpspd", ".vrptw", ".tsp", ".csv", ".tsv", ".xlsx", ".txt", ".dat")
"""Of instance files. Among files of one name, the earlier ending wins."""


def locate(instance: FilePath, library: FilePath | None = None) -> Path | str:
    """The path of a file, or else the exact name of a built-in example or a member of the archive."""
    typed = os.fspath(instance)
    path = Path(os.path.expanduser(typed))
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    name = typed.strip()
    if not name:
        raise InputError("The instance is empty; give a file, or a name such as E-n13-k4.")
    folder = library or os.environ.get("CTVRP_LIBRARY")
    has_folder = os.path.basename(typed) != typed
    files = [] if not folder or has_folder else _files_in(Path(folder).expanduser())
    if found := _one_of(files, name):
        return found
    known = [*EXAMPLES, *archive.names()]
    for candidate in known:
        if candidate.casefold() == name.casefold():
            return candidate
    if os.path.isdir(path):
        raise InputError(f"{printable(typed)} is a folder; give an instance file in it.")
    if has_folder or path.suffix[1:].isalpha():
        near = [*_names_in(path.parent), *(file.name for file in files)]
        raise InputError(f"{printable(typed)}: there is no such file{suggestion(path.name, near)}.")
    near = [*known, *(file.stem for file in files), *_names_in(Path())]
    raise InputError(
        f"There is no file or instance called {quoted(name, 80)}{suggestion(name, near)}; "
        "give a path, or a folder to look in with --library."
    )


def _files_in(library: Path) -> list[Path]:
    if not os.path.isdir(library):
        raise InputError(
            f"The library {printable(library)} is not a folder; check --library or CTVRP_LIBRARY."
        )
    files, seen = [], set()
    for folder, subfolders, names in os.walk(library, followlinks=True):
        real = os.path.realpath(folder)
        subfolders[:] = [] if real in seen else [name for name in subfolders if not name.startswith(".")]
        if real not in seen:
            files += [Path(folder, name) for name in names if name.lower().endswith(ENDINGS)]
        seen.add(real)
    return sorted(filter(os.path.isfile, files))


def _one_of(files: list[Path], name: str) -> Path | None:
    """Files of one name in several subfolders may hold different problems, so they must be equal."""
    for ending in ("", *ENDINGS):
        matches = [file for file in files if file.name.casefold() == (name + ending).casefold()]
        matches = [file for file in matches if file.name.startswith(name)] or matches
        for other in matches[1:]:
            if not filecmp.cmp(matches[0], other, shallow=False):
                raise InputError(
                    f"The library has different files called {quoted(name)} ({printable(matches[0])} and "
                    f"{printable(other)}); give the path of one."
                )
        if matches:
            return matches[0]
    return None


def _names_in(folder: Path) -> list[str]:
    try:
        return [name for name in os.listdir(folder)[:5000] if name.lower().endswith(ENDINGS)]
    except (OSError, ValueError):
        return []
