"""Plan files. This module writes the format that a file's extension names, and `submission` reads a plan."""

import json
import os
from pathlib import Path
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.plans import geojson, route_sheet
from ctvrp.io.plans.sol import format_sol
from ctvrp.io.tables.sheets import TABLE_SUFFIXES
from ctvrp.io.text.atomic import write_atomically
from ctvrp.numbers import show
from ctvrp.problem import Problem
from ctvrp.result import Result

__all__ = ["PLAN_SUFFIXES", "check_format", "plan_document", "write_plan"]

PLAN_SUFFIXES = (".sol", ".json", *TABLE_SUFFIXES, ".geojson")


def plan_document(problem: Problem, result: Result) -> dict[str, Any]:
    """What `ctvrp solve --json` prints: the result, its routes by name, and the limit that stopped it."""
    names = [[problem.labels[node] for node in route] for route in result.routes]
    return result.as_json(problem) | {"names": names, "stopped": result.stopped}


def check_format(path: str | os.PathLike[str], problem: Problem) -> None:
    """Refuse a format that is unknown, or cannot hold a plan of `problem`."""
    suffix = Path(path).suffix.lower()
    if suffix not in PLAN_SUFFIXES:
        raise InputError(f"{path}: a plan's name must end in one of {', '.join(PLAN_SUFFIXES)}.")
    if suffix == ".geojson":
        geojson.check_coordinates(path, problem)


def write_plan(path: str | os.PathLike[str], problem: Problem, result: Result, *, command: str = "") -> None:
    """Write the plan of `result` atomically. Only JSON can record a result that has no plan.

    A workbook shows `command`, the command line that made the plan, among its settings.
    """
    check_format(path, problem)
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix == ".json":
        document = {"format": "ctvrp-plan", "version": 1} | plan_document(problem, result)
        write_atomically(path, json.dumps(document) + "\n")
    elif result.exact_cost is None:
        raise InputError(f"{path} was not written, as there is no plan.")
    elif suffix == ".sol":
        write_atomically(path, format_sol(result.routes, show(result.exact_cost, result.decimals)))
    elif suffix == ".geojson":
        write_atomically(path, json.dumps(geojson.features(problem, result.routes)) + "\n")
    elif suffix == ".csv":
        write_atomically(path, route_sheet.as_csv(problem, result.routes))
    else:
        from ctvrp.io.plans.workbook import as_workbook  # openpyxl is slow to import

        write_atomically(path, as_workbook(problem, result, command))
