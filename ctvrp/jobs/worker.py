"""A local worker: runs the calls that arrive on standard input, and ends when that pipe closes.

The system closes the pipe however the parent ends, so a parent that is killed outright leaves no
worker behind.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from typing import IO

GRACE_SECONDS = 1.0


def serve() -> None:
    """Answer requests until the parent hangs up. What a job prints goes to standard error."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    busy = threading.Event()
    threading.Thread(target=_listen, args=(requests, inbox, busy), daemon=True).start()
    while (request := inbox.get()) is not None:
        busy.set()
        reply = _answer(request)
        busy.clear()
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except OSError:
            _die()


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[bytes | None]", busy: threading.Event) -> None:
    """Pass on requests. Once they end, an idle worker may tidy up; a busy one dies at once."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    except (EOFError, OSError, pickle.UnpicklingError):
        inbox.put(None)
        if not busy.is_set():
            time.sleep(GRACE_SECONDS)
        _die()


def _die() -> None:
    """End this process and the programs that its job started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def _answer(request: bytes) -> bytes:
    try:
        function, args = pickle.loads(request)
        return pickle.dumps((True, function(*args)))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        try:
            reply = pickle.dumps((False, error))
            pickle.loads(reply)
        except Exception:  # not every exception can travel
            reply = pickle.dumps((False, RuntimeError(f"{type(error).__name__}: {error}")))
        return reply
