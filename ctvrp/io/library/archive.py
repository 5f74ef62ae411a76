"""The public archive of classic instances: fetched once, checked by its hash, and cached."""

import contextlib
import functools
import os
import re
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from ctvrp.errors import InputError
from ctvrp.io.text.messages import printable

ORIGIN = "https://raw.githubusercontent.com/coin-or/Dip/7aee800e02b6833cf8a11d65b35645e1762ad3d5/Dip/data/VRP"
FILE_NAME = "vrplib.tgz"
SHA256 = "cd6aa1606926ae9477c8acf77a7072cad313329c502d97c769c8fa99819e85ff"

SILENCE_SECONDS = 4.0
"""How long a server may say nothing."""
TOTAL_SECONDS = 9.0
"""How long the whole download may take, with the look-up of the host."""
RETRY_SECONDS = 60.0
"""For this long after a failure, the same download fails at once."""

_MOST_BYTES = 2**22
_failures: dict[tuple[str, Path], tuple[float, str]] = {}


class DownloadError(InputError):
    """The archive is out of reach. The message is the same for every instance, so say it once."""


@functools.cache
def names() -> tuple[str, ...]:
    """The instances in the archive. The list ships with the package, so a typo costs no download."""
    from importlib import resources

    return tuple(resources.files(__package__).joinpath("archive_names.txt").read_text("utf-8").split())


def read_member(name: str) -> bytes:
    """The instance file of one of `names()`. Nothing is unpacked to disk."""
    import tarfile

    with tarfile.open(_fetch()) as archive:
        member = archive.extractfile(f"vrplib/{name}.vrp")
        assert member is not None
        return member.read()


def _fetch() -> Path:
    import platformdirs

    base = os.environ.get("CTVRP_MIRROR") or ORIGIN
    url = base if base.endswith(".tgz") else f"{base.rstrip('/')}/{FILE_NAME}"
    cache = Path(os.environ.get("CTVRP_CACHE") or platformdirs.user_cache_path("ctvrp")).expanduser()
    failed_at, message = _failures.get((url, cache), (None, ""))
    if failed_at is None or time.monotonic() - failed_at > RETRY_SECONDS:
        try:
            return _retrieve(url, cache)
        except (OSError, ValueError) as error:
            shown = printable(re.sub("//[^/]*@", "//", url))  # Without a mirror's password.
            message = (
                f"The benchmark archive could not be downloaded from {shown} ({_cause(error)}); "
                "give --library DIR, or set CTVRP_LIBRARY, to use a folder of instance files instead."
            )
            _failures[url, cache] = time.monotonic(), message
    raise DownloadError(message)


def _retrieve(url: str, cache: Path) -> Path:
    """Pooch keeps a file only if its hash is right. The thread is there to bound the wait."""
    from concurrent.futures import Future

    import pooch

    outcome: Future[str] = Future()
    deadline = time.monotonic() + TOTAL_SECONDS

    def download(url: str, path: str, owner: Any) -> None:
        with open(path, "wb") as file:
            pooch.HTTPDownloader(timeout=SILENCE_SECONDS)(url, _Bounded(file, deadline), owner)

    def run() -> None:
        try:
            outcome.set_result(pooch.retrieve(url, f"sha256:{SHA256}", FILE_NAME, cache, downloader=download))
        except Exception as error:
            outcome.set_exception(error)

    with _silenced(pooch.get_logger()):
        threading.Thread(target=run, daemon=True).start()
        return Path(outcome.result(TOTAL_SECONDS))


class _Bounded:
    """A file that stops a download which is far too large or has outlived its time."""

    def __init__(self, file: BinaryIO, deadline: float) -> None:
        self._file, self._deadline, self.flush = file, deadline, file.flush

    def write(self, chunk: bytes) -> None:
        if time.monotonic() > self._deadline:
            raise TimeoutError
        if self._file.tell() > _MOST_BYTES:
            raise ValueError("too large")
        self._file.write(chunk)


@contextlib.contextmanager
def _silenced(logger: Any) -> Iterator[None]:
    was, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was


def _cause(error: Exception) -> str:
    import requests

    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, TimeoutError | requests.Timeout):
        return "no answer in time"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer was cut off"
    if isinstance(error, requests.RequestException):
        return "that is no web address" if isinstance(error, ValueError) else "no connection"
    if isinstance(error, OSError):
        return "the cache folder cannot be written, and CTVRP_CACHE can name another"
    return "what arrived does not have the right SHA-256"
