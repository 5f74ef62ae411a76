"""The whole file: the claim, the plan, the problem and the proof."""

import json
from collections.abc import Iterable
from typing import Any

from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.certificate.statement import statement_of, version_for
from ctvrp.lexi.proof.certificate.steps import StepWriter
from ctvrp.problem import Problem
from ctvrp.result import Result
from ctvrp.rules import Serve


def certificate_of(problem: Problem, result: Result, root: Branch) -> str:
    """JSON text, with a line for each part, each cut and each branch."""
    needs_version_3 = root.rests_on_packing or root.priorities_open or _remembers_edges(root)
    version = 3 if needs_version_3 else version_for(problem)
    parts: dict[str, Any] = {
        "format": "ctvrp-certificate",
        "version": version,
        "claim": {
            "proves": str(result.status) if result.proved else "bound",
            "cost": result.exact_cost,
            "bound": result.exact_bound,
        },
        "plan": result.routes,
        "problem": statement_of(problem, version),
    }
    if root.priorities_open:
        parts["claim"]["priorities"] = "open"
    if version >= 3:
        parts["plan_types"] = result.vehicle_types
    has_priorities = problem.serve is Serve.MOST or problem.fewest_vehicles
    if has_priorities and not (result.proved or result.exact_bound):  # nothing is proved yet
        root = Branch(0, [])
    writer = StepWriter(problem, version)
    trees = {"branches": _table(writer.branches(root, result.exact_bound))}
    priorities = (
        ("more", problem.serve is Serve.MOST, root.more),
        ("fewer", problem.fewest_vehicles, root.fewer),
    )
    for key, is_asked, proof in priorities:
        if proof is not None:
            trees[key] = _table(writer.branches(proof, None))
        elif is_asked:
            parts[key] = None
    tables = {"cuts": _table(writer.cuts()), "neighbourhoods": _table(writer.neighbourhoods()), **trees}
    lines = [f'"{key}":{_compact(value)}' for key, value in parts.items()]
    lines += [f'"{key}":{table}' for key, table in tables.items()]
    return "{" + ",\n".join(lines) + "}\n"


def _remembers_edges(root: Branch) -> bool:
    """Whether any step has a rank-1 cut with a memory of edges, which version 2 cannot state."""
    trees = [tree for tree in (root, root.more, root.fewer) if tree is not None]
    steps = (step for tree in trees for branch in tree.subtree() for step in branch.loaded_steps())
    return any(links for step in steps if step.duals is not None for *_, links in step.duals.rows)


def _table(items: Iterable[object]) -> str:
    """A list with a line for each item. Each becomes text at once, which takes the least memory."""
    return "[\n" + ",\n".join(map(_compact, items)) + "\n]"


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
