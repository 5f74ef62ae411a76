"""Jobs give the same answers wherever they run, and leave no process behind."""

import functools
import itertools
import json
import math
import os
import socket
import subprocess
import sys
import time

import psutil
import pytest

from ctvrp import InputError, InputWarning
from ctvrp.jobs import Job, WorkerLost, job_key, open_executor, open_journal, run_jobs
from tests.processes import ENVIRONMENT, dask_cluster, is_alive, journal_keys, wait_until


def roots(numbers):
    return (Job(job_key("root", n), math.isqrt, (n,), tag=n) for n in numbers)


@pytest.mark.parametrize("jobs", [1, 2])
def test_values_are_recorded_and_resumed_but_errors_are_not(tmp_path, jobs):
    for resumed in (False, True):
        with open_executor(jobs) as executor, open_journal(tmp_path / "journal") as journal:
            done = {each.job.tag: each for each in run_jobs(roots([4, -1, 9]), executor, journal)}
        assert [(done[n].result(), done[n].resumed) for n in (4, 9)] == [(2, resumed), (3, resumed)]
        assert not done[-1].resumed
        with pytest.raises(ValueError, match="nonnegative"):
            done[-1].result()
    assert len(journal_keys(tmp_path / "journal")) == 2


def test_a_value_is_on_disk_before_it_is_yielded_unless_turned_down(tmp_path):
    path = tmp_path / "journal"
    with open_executor(1) as executor, open_journal(path) as journal:
        for done in run_jobs(roots([4, 9]), executor, journal, keep=lambda root: root == 2):
            assert (done.job.key in journal_keys(path)) == (done.value == 2)


def test_jobs_are_drawn_lazily_and_workers_stay_warm():
    numbers = itertools.count()
    with open_executor(2) as executor:
        endless = run_jobs((Job(str(n), os.getpid) for n in numbers), executor)
        pids = {done.result() for done in itertools.islice(endless, 30)}
    assert next(numbers) < 40
    assert 1 <= len(pids) <= 2
    assert not any(map(psutil.pid_exists, pids))


def test_a_job_that_kills_its_worker_fails_alone():
    jobs = [Job("fatal", os._exit, (9,)), Job("noisy", print, ("not a reply",)), *roots([16])]
    with open_executor(2) as executor:
        fatal, noisy, root = sorted(run_jobs(jobs, executor), key=lambda done: jobs.index(done.job))
    assert isinstance(fatal.error, WorkerLost)
    assert (noisy.result(), root.result()) == (None, 4)


def test_what_a_job_prints_goes_to_standard_error(capfd):
    with open_executor(2) as executor:
        executor.submit(functools.partial(print, end=""), "half a line").result()
    assert tuple(capfd.readouterr()) == ("", "half a line")


def test_a_job_raises_the_exceptions_of_any_module():
    with open_executor(2) as executor:
        error = executor.submit(json.loads, "{").exception()
    assert isinstance(error, json.JSONDecodeError)


def test_closing_stops_a_running_job():
    with open_executor(2) as executor:
        sleeping = executor.submit(time.sleep, 3600)
        wait_until(sleeping.running)
    assert isinstance(sleeping.exception(), WorkerLost)


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_script_without_a_main_guard_is_killed_and_leaves_nothing(tmp_path):
    """Each job starts a program of its own, as an engine would; those must go too."""
    (tmp_path / "script.py").write_text(
        "import subprocess\nfrom ctvrp.jobs import *\nprint('ran', flush=True)\n"
        "jobs = [Job(key, subprocess.run, (['sleep', '600'],)) for key in 'ab']\n"
        "list(run_jobs(jobs, open_executor(2)))\n"
    )
    with psutil.Popen(
        [sys.executable, tmp_path / "script.py"], env=ENVIRONMENT, stdout=subprocess.PIPE
    ) as run:
        try:
            wait_until(lambda: len(run.children(recursive=True)) == 6)  # two each: guard, worker, program
            family = run.children(recursive=True)
        finally:
            run.kill()
        assert run.stdout.read() == b"ran\n"
    wait_until(lambda: not any(map(is_alive, family)), seconds=20)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_jobs_run_with_standard_error_closed():
    script = "from ctvrp.jobs import *; print(open_executor(2).submit(abs, -3).result())"
    command = ["sh", "-c", '"$@" 2>&-', "sh", sys.executable, "-c", script]
    assert subprocess.check_output(command, env=ENVIRONMENT) == b"3\n"


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"ctvrp\[cluster\]"):
        open_executor(scheduler="tcp://127.0.0.1:1")


def test_an_address_without_a_scheduler_is_one_sentence(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("ctvrp.jobs.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            open_executor(scheduler=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")


def test_an_empty_cluster_is_announced_and_a_lost_one_ends_the_run(tmp_path):
    pytest.importorskip("distributed")
    with dask_cluster(tmp_path, workers=0) as (address, scheduler, _):
        with pytest.warns(InputWarning, match="no workers"):
            executor = open_executor(scheduler=address)

        def one_job_then_a_crash():
            yield from roots([4])
            scheduler.kill()

        executor._client._timeout = 0.2  # how long Dask tries to reconnect
        with executor, pytest.raises(InputError, match="is gone"):
            list(run_jobs(one_job_then_a_crash(), executor))
