"""The worker's side: prepare a task, wait for the word to go, run it, and answer."""

import contextlib
import faulthandler
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from typing import IO, NamedTuple

from ctvrp.jobs.workers import wire

Tell = Callable[[str, object], None]
Prepare = Callable[[Tell], Callable[[], object]]
"""A task: it imports and compiles what it needs, and returns the work that is to be timed."""

_OWN_VARIABLES = ("TMPDIR", "TMP")


class Surroundings(NamedTuple):
    """What a new process would inherit. A warm one is told with each task."""

    folder: str | None
    path: list[str]
    environment: dict[str, str]

    @classmethod
    def here(cls) -> "Surroundings":
        try:
            folder = os.getcwd()
        except OSError:
            folder = None
        return cls(folder, [str(entry) for entry in sys.path], dict(os.environ))

    def adopt(self, earlier: "Surroundings | None") -> None:
        if self.folder is not None:
            with contextlib.suppress(OSError):
                os.chdir(self.folder)
        if earlier is None or self.path != earlier.path:
            sys.path[:] = self.path
        before = {} if earlier is None else earlier.environment
        for name in before.keys() | self.environment.keys():
            if name in _OWN_VARIABLES or before.get(name) == self.environment.get(name):
                continue
            if name in self.environment:
                os.environ[name] = self.environment[name]
            else:
                os.environ.pop(name, None)


class Failure(NamedTuple):
    """Why there is no answer: with a traceback or the end of what was printed, and any exception."""

    reason: str
    log: str = ""
    error: Exception | None = None


def serve() -> None:
    """Answer tasks until the parent hangs up."""
    requests, answers = _take_pipes()
    faulthandler.enable(2)  # by number: `sys.stderr` is None if the parent's was closed
    lock = threading.Lock()

    def tell(kind: str, value: object) -> None:
        with lock:  # a solver may report progress from its own threads
            wire.send(answers, kind, value)

    earlier = None
    work: Callable[[], object] = object
    while (message := wire.receive(requests)) is not None:
        try:
            if message[0] == "prepare":
                surroundings, parcel = message[1]
                surroundings.adopt(earlier)
                earlier = surroundings
                work = wire.unpack(parcel)(tell)
                tell("ready", None)
            else:
                tell("returned", work())
                work = object
        except (Exception, SystemExit) as error:
            tell("raised", _raised(error))


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Keep standard input and output for messages; the work reads nothing, and prints to the log."""
    requests = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    answers.write(b"\n" + wire.GREETING)
    answers.flush()
    return requests, answers


def _raised(error: BaseException) -> Failure:
    summary = f"{type(error).__name__}: {error}".removesuffix(": ")
    # Only exceptions that the parent can unpickle without importing an engine are passed on whole.
    known = type(error).__module__.partition(".")[0] in ("builtins", "ctvrp", "verify")
    copy = None
    if known and isinstance(error, Exception):
        with contextlib.suppress(Exception):
            copy = pickle.loads(pickle.dumps(error))
    return Failure(summary, "".join(traceback.format_exception(error)), copy)
