"""A result as the JSON document of `ctvrp solve`."""

from typing import Any

from ctvrp.infeasibility import simple_reason
from ctvrp.problem import Problem
from ctvrp.result import Result, Status


def plan_document(problem: Problem, result: Result) -> dict[str, Any]:
    """`Result.as_json`, with the routes by name, the limit that stopped the run, and why there is no plan."""
    return result.as_json(problem) | {
        "names": [[problem.labels[node] for node in route] for route in result.routes],
        "stopped": result.stopped,
        "reason": simple_reason(problem) if result.status is Status.INFEASIBLE else None,
    }
