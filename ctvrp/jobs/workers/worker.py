"""The parent's handle on one worker process."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO

import psutil

from ctvrp.jobs.workers import wire
from ctvrp.jobs.workers.tail import Tail

_GUARD = Path(__file__).with_name("guard.py")
_HOME = str(_GUARD.parents[3])
_STOP_SECONDS = 1.5


class Worker:
    """A Python process under a guard. Its messages arrive in `inbox`, and "gone" is the last.

    It has a session of its own, so Ctrl-C reaches only the parent, which decides what to stop.
    A `quiet` one, as engines have, prints to a log and has one BLAS thread: engines run side by side.
    """

    def __init__(self, key: str, *, quiet: bool = True) -> None:
        self.key = key
        self.inbox: queue.SimpleQueue[wire.Message] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[wire.Message | None] = queue.SimpleQueue()
        path = [str(entry) for entry in sys.path if entry]
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(_GUARD), str(os.getpid()), json.dumps([*path, _HOME])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE if quiet else None,
            start_new_session=True,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ} if quiet else None,
        )
        self._log = Tail(self._process.stderr)
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()
        threading.Thread(target=self._speak, args=(self._process.stdin,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, kind: str, value: object = None) -> None:
        """Never blocks, whatever state the worker is in."""
        self._outbox.put((kind, value))

    def take_log(self) -> str:
        """The end of what it has printed since the last call."""
        return self._log.take(patience=0 if self.alive else 0.2)

    def memory(self) -> int:
        """Resident bytes, of all its processes."""
        with contextlib.suppress(psutil.Error):
            return sum(process.memory_info().rss for process in self._family())
        return 0

    def ask_to_stop(self) -> None:
        if hasattr(os, "fork"):
            self._process.terminate()
        else:
            self._kill()

    def wait(self) -> str:
        """Wait for it to end, by force if it does not, and say how it ended."""
        try:
            self._process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._kill()
        code = self._process.wait()
        self._outbox.put(None)
        return describe_exit(128 - code if code > 128 else code)

    def stop(self) -> None:
        self.ask_to_stop()
        self.wait()

    def _family(self) -> list[psutil.Process]:
        guard = psutil.Process(self._process.pid)
        return [*guard.children(recursive=True), guard]

    def _kill(self) -> None:
        with contextlib.suppress(psutil.Error):
            for process in self._family() if self.alive else ():
                with contextlib.suppress(psutil.Error):
                    process.kill()

    def _speak(self, stream: IO[bytes]) -> None:
        with contextlib.suppress(OSError), stream:
            while (message := self._outbox.get()) is not None:
                wire.send(stream, *message)

    def _listen(self, stream: IO[bytes]) -> None:
        try:
            with stream:
                while stream.readline() not in (wire.GREETING, b""):
                    pass
                while (message := wire.receive(stream)) is not None:
                    self.inbox.put(message)
        except Exception as error:  # an answer that cannot be unpickled here
            self.inbox.put(("gone", f"its answer cannot be read ({error!r})"))
        else:
            self.inbox.put(("gone", None))


def describe_exit(code: int) -> str:
    """A process's end in words; a negative code is a signal.

    >>> describe_exit(3), describe_exit(-11)
    ('exit code 3', 'signal SIGSEGV')
    """
    with contextlib.suppress(ValueError):
        return f"signal {signal.Signals(-code).name}"
    return f"exit code {code}"
