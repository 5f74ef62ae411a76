"""Write a file whole or not at all."""

import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ctvrp.errors import InputError
from ctvrp.io.text.decoding import FilePath
from ctvrp.io.text.messages import printable


def check_writable(path: FilePath) -> None:
    """Raise `InputError` now if `write_atomically` would fail later. It leaves nothing behind."""
    with _explained(path):
        if not _is_stream(path):
            target = _target(path)
            _refuse_if_open_elsewhere(path)
            with _file_beside(target):
                pass


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Replace the file by `data` (text as UTF-8) in one step, so that a failure leaves the old one.

    The file keeps its permissions, and a link is followed. A device or pipe is simply written to.
    """
    content = data.encode("utf-8", "replace") if isinstance(data, str) else data
    with _explained(path):
        if _is_stream(path):
            Path(path).write_bytes(content)
            return
        target = _target(path)
        with _file_beside(target) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
            file.close()
            if target.exists():
                shutil.copymode(target, file.name)
            os.replace(file.name, target)


def _is_stream(path: FilePath) -> bool:
    return Path(path).is_char_device() or Path(path).is_fifo()


def _target(path: FilePath) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise OSError("it is a folder")
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    return target


def _refuse_if_open_elsewhere(path: FilePath) -> None:
    """On Windows and its shared folders, a file that a spreadsheet program has open cannot be replaced."""
    if not os.path.isfile(path):
        return
    try:
        os.close(os.open(path, os.O_WRONLY))
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EBUSY):
            raise InputError(
                f"{printable(path)} cannot be written, as another program has it open or locked; "
                "close it there, or choose another path."
            ) from None


@contextlib.contextmanager
def _file_beside(target: Path) -> Iterator[BinaryIO]:
    temporary = target.with_name(f".ctvrp-{uuid.uuid4().hex}.tmp")
    try:
        with open(temporary, "xb") as file:
            yield file
    finally:
        temporary.unlink(missing_ok=True)


@contextlib.contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except (BrokenPipeError, InputError):
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{printable(path)} cannot be written ({cause}); choose another path.") from None
