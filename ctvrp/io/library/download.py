"""A pinned file from the web: fetched once, checked by its hash, and cached."""

import contextlib
import os
import re
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from ctvrp.errors import InputError
from ctvrp.io.text.messages import printable
from ctvrp.system.folders import cache_folders, can_fill, named_folder

SILENCE_SECONDS = 4.0
"""How long a server may say nothing."""
TOTAL_SECONDS = 9.0
"""How long the whole download may take, with the look-up of the host."""
RETRY_SECONDS = 60.0
"""For this long after a failure, the same download fails at once."""

_MOST_BYTES = 2**22
_failures: dict[tuple[str, Path], tuple[float, str]] = {}


class DownloadError(InputError):
    """A file is out of reach. Others would fail in the same way, so say it once."""


def fetch(origin: str, path: str, sha256: str, what: str) -> Path:
    """The cached copy of the file at `path`, which is the same below `origin`, a mirror and the cache."""
    url = _url(os.environ.get("CTVRP_MIRROR") or origin, path)
    cache = _cache_for(path, what)
    failed_at, message = _failures.get((url, cache), (None, ""))
    if failed_at is None or time.monotonic() - failed_at > RETRY_SECONDS:
        try:
            return _retrieve(url, sha256, cache / path)
        except (OSError, ValueError) as error:
            shown = printable(re.sub("//[^/]*@", "//", url))  # Without a mirror's password.
            message = (
                f"{what} could not be downloaded from {shown} ({_cause(error)}); "
                "give --library DIR, or set CTVRP_LIBRARY, to use a folder of instance files instead."
            )
            _failures[url, cache] = time.monotonic(), message
    raise DownloadError(message)


def _cache_for(path: str, what: str) -> Path:
    """The folder that is named; else the first that has the file, or can take it."""
    if named := named_folder(os.environ.get("CTVRP_CACHE")):
        return named
    for folder in cache_folders():
        if os.path.isfile(folder / path) or can_fill(folder):
            return folder
    raise DownloadError(
        f"{what} cannot be downloaded, as no folder can hold it; set CTVRP_CACHE to one, "
        "or give --library DIR."
    )


def _url(base: str, path: str) -> str:
    """A mirror may name the archive itself, and then the other files are beside it."""
    if not base.endswith(".tgz"):
        return f"{base.rstrip('/')}/{path}"
    return base if path.endswith(".tgz") else f"{base.rpartition('/')[0]}/{path}"


def _retrieve(url: str, sha256: str, copy: Path) -> Path:
    """Pooch keeps a file only if its hash is right. The thread is there to bound the wait."""
    from concurrent.futures import Future, wait

    import pooch

    outcome: Future[str] = Future()
    deadline = time.monotonic() + TOTAL_SECONDS

    def download(url: str, path: str, owner: Any) -> None:
        with open(path, "wb") as file:
            pooch.HTTPDownloader(timeout=SILENCE_SECONDS)(url, _Bounded(file, deadline), owner)

    def run() -> None:
        try:
            outcome.set_result(
                pooch.retrieve(url, f"sha256:{sha256}", copy.name, copy.parent, downloader=download)
            )
        except Exception as error:
            outcome.set_exception(error)

    with _silenced(pooch.get_logger()):
        threading.Thread(target=run, daemon=True).start()
        while not outcome.done() and time.monotonic() < deadline:
            wait([outcome], timeout=0.05)  # on Windows, Ctrl-C takes effect only when a wait ends
        return Path(outcome.result(timeout=0))


class _Bounded:
    """A file that stops a download which is far too large or has outlived its time."""

    def __init__(self, file: BinaryIO, deadline: float) -> None:
        self._file = file
        self._deadline = deadline
        self.flush = file.flush

    def write(self, chunk: bytes) -> None:
        if time.monotonic() > self._deadline:
            raise TimeoutError
        if self._file.tell() > _MOST_BYTES:
            raise ValueError("too large")
        self._file.write(chunk)


@contextlib.contextmanager
def _silenced(logger: Any) -> Iterator[None]:
    was = logger.disabled
    logger.disabled = True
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
