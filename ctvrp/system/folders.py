"""Where caches may be kept, also for a user who has no home."""

import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

_WORKERS_SCRATCH = re.compile(r"ctvrp-\w{8}")
"""A worker process gets such a folder as its TMPDIR, and it is deleted when the worker ends."""


def cache_folders() -> Iterator[Path]:
    """The user's cache folder, which may not exist yet; then a private one among the temporary files.

    The second is made only if the caller gets that far. Either is left out where there can be none.
    """
    if folder := users_cache():
        yield folder
    if folder := _private_temporary_folder():
        yield folder


def users_cache() -> Path | None:
    """`ctvrp` in the user's cache folder; None for a user who has no home."""
    import platformdirs

    try:
        folder = platformdirs.user_cache_path("ctvrp")
    except RuntimeError:
        return None
    return folder if folder.is_absolute() else None  # older versions answer "~/.cache/ctvrp"


def named_folder(name: str | None) -> Path | None:
    """The folder that a setting names. None if it is empty, or starts with a `~` that stands for nothing."""
    expanded = os.path.expanduser(name or "")
    if not expanded or expanded.startswith("~"):
        return None
    return Path(expanded)


def can_fill(folder: Path) -> bool:
    """Make the folder if it is missing, and say whether files can be written in it."""
    try:
        folder.mkdir(mode=0o755, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK | os.X_OK)


def is_guarded(status: os.stat_result, also_trusted: int = 0) -> bool:
    """Whether a file or folder can be written only by this user, by root and by the user `also_trusted`.

    On Windows the status does not tell, so the answer is yes.
    """
    if sys.platform == "win32":
        return True
    open_to_others = status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return status.st_uid in (os.geteuid(), 0, also_trusted) and not open_to_others


def _private_temporary_folder() -> Path | None:
    """`tempfile` is not asked where that is, since its last resort is the working folder."""
    if sys.platform == "win32":
        return None
    for parent in (Path(os.environ.get("TMPDIR", "")), Path("/tmp")):
        if not parent.is_absolute():
            continue
        while _WORKERS_SCRATCH.fullmatch(parent.name):
            parent = parent.parent
        folder = parent / f"ctvrp-cache-{os.geteuid()}"
        try:
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
        except OSError:
            continue
        return folder if stat.S_ISDIR(status.st_mode) and is_guarded(status) else None
    return None
