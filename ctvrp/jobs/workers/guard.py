"""The script that starts a worker, and then sees to it that nothing of the worker is left behind.

It forks. The child serves tasks; this process only watches, so an engine that is stuck in compiled
code cannot hold it up. When it is told to stop, or its parent or its child dies, it kills all that
the worker started and removes the worker's temporary files.
"""

import contextlib
import json
import os
import shutil
import signal
import sys
import tempfile
import threading
import time

_POLL_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36


def main(parent: int) -> int:
    """Return the worker's exit code, or 128 plus the signal that ended it."""
    if not hasattr(os, "fork"):
        threading.Thread(target=_follow_without_fork, args=(parent,), daemon=True).start()
        _serve()
        return 0
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})  # until there is a worker to stop
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # a parent that ignores it would leave nothing to wait for
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)  # orphans come here, even those that left their process group
    scratch = _new_scratch_folder()
    worker = os.fork()
    if worker == 0:
        os.setpgid(0, 0)
        _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
        if scratch is not None:
            tempfile.tempdir = os.environ["TMPDIR"] = os.environ["TMP"] = scratch
        _serve()
        os._exit(0)
    try:
        os.close(0)
        os.close(1)
        signal.signal(signal.SIGTERM, lambda *_: _kill_descendants())
        threading.Thread(target=_follow, args=(parent,), daemon=True).start()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
        while (ended := os.wait())[0] != worker:
            pass
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        with contextlib.suppress(OSError):
            os.killpg(worker, signal.SIGKILL)
        with contextlib.suppress(ChildProcessError):
            while True:
                if os.waitpid(-1, os.WNOHANG)[0] == 0:
                    _kill_descendants()
                    time.sleep(0.005)
    finally:
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
    code = os.waitstatus_to_exitcode(ended[1])
    return code if code >= 0 else 128 - code


def _new_scratch_folder() -> str | None:
    """None where the temporary folder is full or read-only. Work that needs no files can still be done."""
    try:
        return tempfile.mkdtemp(prefix="ctvrp-")
    except OSError:
        return None


def _serve() -> None:
    from ctvrp.jobs.workers.serving import serve

    serve()


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_POLL_SECONDS)
    os.kill(os.getpid(), signal.SIGTERM)


def _follow_without_fork(parent: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        psutil.Process(parent).wait()
    _kill_descendants()
    os._exit(1)


def _kill_descendants() -> None:
    import psutil

    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            process.kill()


def _prctl(option: int, value: int) -> None:
    """Linux only. Elsewhere the worker's process group has to do."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


if __name__ == "__main__":
    sys.path[:] = json.loads(sys.argv[2])
    os._exit(main(int(sys.argv[1])))
