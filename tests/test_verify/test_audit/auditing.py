"""Running the audit in tests, and engines that misbehave on cue."""

import json
import os
import time
from dataclasses import replace
from pathlib import Path

from ctvrp import Result, Status
from ctvrp.io.tsplib.writer import format_vrplib
from verify import exhaustive
from verify.audit import main


def run_audit(capsys, *arguments):
    """The exit code, and the claims of the JSON document."""
    code = main([*map(str, arguments), "--json", "--jobs", "1"])
    return code, json.loads(capsys.readouterr().out)["claims"]


def save(path, problem):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(format_vrplib(problem), encoding="utf-8")
    return path


def denies(problem, *, time_limit):
    return Result(Status.INFEASIBLE)


def gives_up(problem, *, time_limit):
    return replace(exhaustive.solve(problem, time_limit=time_limit), status=Status.FEASIBLE, exact_bound=1)


def watched(problem, *, time_limit):
    """The oracle. It adds its process id to the file that the problem is named for.

    If there is a file of that name with ".stall" added, it removes that and hangs.
    """
    stall = Path(f"{problem.name}.stall")
    stalls = stall.exists()
    with open(problem.name, "a") as calls:
        print(os.getpid(), file=calls)
    if stalls:
        stall.unlink()
        time.sleep(600)
    return exhaustive.solve(problem, time_limit=time_limit)
