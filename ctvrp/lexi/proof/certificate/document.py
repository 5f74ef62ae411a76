"""The whole file: the claim, the plan, the problem and the proof."""

import json
from typing import Any

from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.certificate.statement import statement_of
from ctvrp.lexi.proof.certificate.steps import StepWriter
from ctvrp.problem import Problem
from ctvrp.result import Result
from ctvrp.rules import Serve


def certificate_of(problem: Problem, result: Result, root: Branch) -> str:
    """JSON text, with a line for each part, each cut and each branch."""
    parts: dict[str, Any] = {
        "format": "ctvrp-certificate",
        "version": 2,
        "claim": {
            "proves": str(result.status) if result.proved else "bound",
            "cost": result.exact_cost,
            "bound": result.exact_bound,
        },
        "plan": result.routes,
        "problem": statement_of(problem),
    }
    writer = StepWriter(problem)
    if problem.serve is Serve.MOST and not (result.proved or result.exact_bound):  # nothing is proved yet
        root = Branch(0, [])
    branches = writer.branches(root, result.exact_bound)
    more = None if root.more is None else writer.branches(root.more, None)
    tables: dict[str, list[Any]] = {
        "cuts": writer.cuts(),
        "neighbourhoods": writer.neighbourhoods(),
        "branches": branches,
    }
    if more:
        tables["more"] = more
    elif problem.serve is Serve.MOST:
        parts["more"] = None
    lines = [f'"{key}":{_compact(value)}' for key, value in parts.items()]
    lines += [f'"{key}":[\n' + ",\n".join(map(_compact, table)) + "\n]" for key, table in tables.items()]
    return "{" + ",\n".join(lines) + "}\n"


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
