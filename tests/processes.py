"""Helpers for tests that start, watch and kill processes."""

import contextlib
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = {
    **os.environ,
    "PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")])),
}


def wait_until(condition, seconds=120):
    """The first true value of `condition()`. The limit is only there to end a broken test."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def journal_keys(path):
    """The keys of a journal's complete entries, in order."""
    lines = path.read_bytes().split(b"\n")[1:-1] if path.exists() else []
    return [json.loads(line)["key"] for line in lines]


@contextlib.contextmanager
def dask_cluster(folder, workers, environment=ENVIRONMENT):
    """A real scheduler and one-thread workers on loopback; yields its address and all the processes.

    Each has its own working folder, and there is no nanny to bring a killed worker back.
    """
    import distributed

    started = []

    def start(name, *arguments):
        (folder / name).mkdir()
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        with (folder / f"{name}.log").open("wb") as log:
            started.append(
                subprocess.Popen(command, cwd=folder / name, env=environment, stdout=log, stderr=log)
            )

    def address_once_written():
        with contextlib.suppress(OSError, ValueError):
            return json.loads((folder / "scheduler.json").read_text())["address"]

    try:
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", str(folder / "scheduler.json"))
        address = wait_until(address_once_written)
        for number in range(workers):
            start(f"worker{number}", "worker", address, "--nthreads", "1", "--no-nanny")
        with distributed.Client(address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == workers)
        yield address, started[0], started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()
