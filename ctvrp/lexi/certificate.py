"""Writing a proof down as a certificate. `docs/certificates.md` specifies the format."""

import json
from typing import Any

import numpy as np

from ctvrp.lexi.state import rows
from ctvrp.lexi.state.duals import Duals
from ctvrp.lexi.state.network import network_of
from ctvrp.lexi.state.proof import Branch, Step
from ctvrp.problem import Problem
from ctvrp.result import Result

_CUTS = {rows.CONNECT: "connect", rows.DELIVERY: "deliveries", rows.PICKUP: "pickups", rows.SUBSET: "pairs"}

Decided = tuple[tuple[int, bytes, int], ...]
"""The decisions on the way to a branch, each as the kind, the marks and the bound of its row."""


def certificate_of(problem: Problem, result: Result, root: Branch) -> str:
    """JSON text, with a line for each part and each branch."""
    loads, counts = problem.loads, problem.route_counts
    parts = {
        "format": "ctvrp-certificate",
        "version": 1,
        "claim": {
            "proves": str(result.status) if result.proved else "bound",
            "cost": result.exact_cost,
            "bound": result.exact_bound,
        },
        "plan": result.routes,
        "problem": {
            "name": problem.name,
            "n0": problem.n0,
            "routes": [counts[0], counts[-1]],
            "capacity": loads.capacity,
            "deliveries": loads.deliveries,
            "pickups": loads.pickups,
            "load_decimals": loads.decimals,
            "decimals": problem.decimals,
            "distances": [[problem.distances.between(i, j) for j in range(i)] for i in range(problem.n)],
        },
    }
    head = "".join(f'"{key}":{_compact(value)},\n' for key, value in parts.items())
    branches = ",\n".join(map(_compact, _Writer(problem).branches(root, result.exact_bound)))
    return f'{{{head}"branches":[\n{branches}\n]}}\n'


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class _Writer:
    """Turns the engine's nodes, which leave out oversize customers, back into the problem's."""

    def __init__(self, problem: Problem) -> None:
        self._n, self._positions = problem.n, network_of(problem).positions

    def branches(self, root: Branch, bound: int | None) -> list[dict[str, Any]]:
        """In preorder, without the work that the final bound has made needless."""
        entries: list[dict[str, Any]] = []
        waiting: list[tuple[Branch, Decided, bool]] = [(root, (), False)]
        while waiting:
            branch, decided, enumerated = waiting.pop()
            steps = branch.steps or []
            entries.append({"steps": [self._step(step, decided) for step in steps], "split": None})
            if branch.branching is None or (bound is not None and branch.bound >= bound):
                continue
            marks, count = branch.branching
            enumerated = enumerated or any(step.action == "list" for step in steps)
            entries[-1]["split"] = {"set": None if marks is None else self._nodes(marks), "count": count}
            children = [decided, decided]
            if marks is not None:
                both = rows.decisions(marks[None], np.array([count]), enumerated)
                children = [(*decided, _key(child, 0)) for child in both]
            waiting += [(branch.children[child], children[child], enumerated) for child in (1, 0)]
        return entries

    def _nodes(self, chosen: np.ndarray) -> list[int]:
        return list(self._positions[np.flatnonzero(chosen)].tolist())

    def _step(self, step: Step, decided: Decided) -> dict[str, Any]:
        entry: dict[str, Any] = {"do": step.action}
        if step.duals is None:
            return entry
        if step.memory is not None:
            neighbours = dict(zip(self._positions.tolist(), step.memory.remembers, strict=True))
            entry |= {"clip": step.duals.clipped, "load": step.memory.load, "count": step.memory.counted}
            entry["neighbours"] = [
                self._nodes(neighbours[i]) if i in neighbours else [] for i in range(self._n)
            ]
        return entry | self._duals(step.duals, decided)

    def _duals(self, duals: Duals, decided: Decided) -> dict[str, Any]:
        """A checker's integers cannot overflow, so a scale below 1 becomes a factor of the duals."""
        factor = 1 << max(0, -duals.shift)
        nodes = dict(zip(self._positions.tolist(), duals.nodes.tolist(), strict=True))
        decisions, cuts = [0] * len(decided), []
        for at, (kind, dual) in enumerate(
            zip(duals.rows.kind.tolist(), duals.row_duals.tolist(), strict=True)
        ):
            marks = duals.rows.marks[at]
            if kind not in _CUTS:
                decisions[decided.index(_key(duals.rows, at))] += dual * factor
            else:
                sets = {"set": self._nodes(marks), "counted": self._nodes(marks == rows.COUNTED)}
                cuts.append({"kind": _CUTS[kind], **sets, "price": dual * factor})
        return {
            "scale": 1 << max(0, duals.shift),
            "nodes": [nodes.get(i, 0) * factor for i in range(self._n)],
            "decisions": decisions,
            "cuts": cuts,
        }


def _key(table: rows.Rows, at: int) -> tuple[int, bytes, int]:
    return int(table.kind[at]), table.marks[at].tobytes(), int(table.bound[at])
