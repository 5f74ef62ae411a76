"""Running the audit in tests, and engines that misbehave on cue."""

import json
import os
import time
from dataclasses import replace
from pathlib import Path

from ctvrp import Result, Status
from ctvrp.io.tsplib.writer import format_vrplib
from ctvrp.problem import remembering
from ctvrp.provenance import Provenance
from verify import exhaustive
from verify.audit import main

PLANTED = __name__


def run_audit(capsys, *arguments):
    """The exit code, and the claims of the JSON document."""
    code = main([*map(str, arguments), "--json", "--jobs", "1"])
    return code, json.loads(capsys.readouterr().out)["claims"]


def save(path, problem):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(format_vrplib(problem), encoding="utf-8")
    return path


def write_points(path, points, *keys, kind="EUC_2D"):
    """Each customer wants 1 of a capacity of 9. Unless `keys` state the fleet, it is guessed from `path`."""
    lines = [*keys, f"DIMENSION : {len(points)}", "CAPACITY : 9", f"EDGE_WEIGHT_TYPE : {kind}"]
    lines += ["NODE_COORD_SECTION", *(f"{k} {x} {y}" for k, (x, y) in enumerate(points, 1))]
    lines += ["DEMAND_SECTION", *(f"{k + 1} {min(k, 1)}" for k in range(len(points))), "EOF"]
    Path(path).write_text("\n".join(lines))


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


def only_two_routes(problem, *, time_limit):
    if problem.route_counts != range(2, 3):
        return Result(Status.UNKNOWN, stopped="time")
    return exhaustive.solve(problem, time_limit=time_limit)


def fragile(problem, *, time_limit):
    """The oracle, unless a file "fault" in the folder that the problem is named for says how to fail."""
    fault = Path(problem.name, "fault")
    kind = fault.read_text() if fault.exists() else None
    if kind == "raises" or (kind == "raises with other fleets" and problem.route_counts != range(2, 3)):
        raise RuntimeError("a planted fault")
    if kind == "dies":
        os._exit(1)
    wrong = {
        "errs": Result(Status.ERROR),
        "denies": Result(Status.INFEASIBLE),
        "lacks memory": Result(Status.UNKNOWN, stopped="memory"),
        "lacks time": Result(Status.UNKNOWN, stopped="time"),
    }
    return wrong[kind] if kind in wrong else exhaustive.solve(problem, time_limit=time_limit)


def as_from_a_file(problem, guessed=False):
    """The problem as if it were read with no flag, and with its vehicles guessed or else from VEHICLES."""
    return remembering(
        problem, Provenance(keywords=frozenset(), vehicles_guessed=guessed, fleet_stated=False)
    )
