"""The tree of a proof and its steps, with the cuts and neighbourhoods that they name."""

from typing import Any

import numpy as np

from ctvrp.lexi.state import rows
from ctvrp.lexi.state.network import is_directed, servable_nodes
from ctvrp.lexi.state.proof import Branch, KeptDuals, RowKey, Step, row_keys
from ctvrp.problem import Problem
from ctvrp.rules import Rule

_CUTS = {rows.CONNECT: "connect", rows.DELIVERY: "deliveries", rows.PICKUP: "pickups"}


class StepWriter:
    """Numbers the cuts and neighbourhoods as steps name them.

    The engine's nodes leave out oversize customers, and are turned back into the problem's.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._n = problem, problem.n
        self._positions = servable_nodes(problem)
        self._one_way = Rule.ONE_WAY in problem.rules
        self._directed = is_directed(problem)
        self._cuts: dict[RowKey, int] = {}
        self._neighbourhoods: dict[bytes, int] = {}

    def branches(self, root: Branch, bound: int | None) -> list[dict[str, Any]]:
        """In preorder, without the work that the final bound has made needless."""
        entries: list[dict[str, Any]] = []
        waiting: list[tuple[Branch, list[RowKey], bool]] = [(root, [], False)]
        while waiting:
            branch, decided, enumerated = waiting.pop()
            steps, closed = branch.steps or [], bound is not None and branch.bound >= bound
            if closed:
                last = next((at for at, step in enumerate(steps) if step.bound >= (bound or 0)), len(steps))
                steps = steps[: last + 1]
            ends = closed or branch.branching is None
            steps = [step for step in steps if not step.passing or (ends and step is steps[-1])]
            entries.append({"steps": [self._step(step, decided) for step in steps], "split": None})
            if branch.branching is None or closed:
                continue
            marks, count = branch.branching
            enumerated = enumerated or any(step.action == "list" for step in steps)
            entries[-1]["split"] = {"set": None if marks is None else self._nodes(marks), "count": count}
            sides = [decided, decided]
            if marks is not None:
                sides = [
                    decided + row_keys(side)
                    for side in rows.decisions(marks[None], np.array([count]), enumerated)
                ]
            waiting += [(branch.children[side], sides[side], enumerated) for side in (1, 0)]
        return entries

    def cuts(self) -> list[dict[str, Any]]:
        return [
            self._cut(kind, divisor, np.frombuffer(marks, np.int8)) for kind, divisor, _, marks in self._cuts
        ]

    def neighbourhoods(self) -> list[list[list[int]]]:
        size, tables = len(self._positions), []
        for key in self._neighbourhoods:
            others = np.frombuffer(key, np.bool_).reshape(size, size) & ~np.eye(size, dtype=np.bool_)
            by_node = dict(zip(self._positions.tolist(), map(self._nodes, others), strict=True))
            tables.append([by_node.get(node, []) for node in range(self._n)])
        return tables

    def _nodes(self, chosen: np.ndarray) -> list[int]:
        return list(self._positions[np.flatnonzero(chosen)].tolist())

    def _by_node(self, values: list[int]) -> list[int]:
        known = dict(zip(self._positions.tolist(), values, strict=True))
        return [known.get(node, 0) for node in range(self._n)]

    def _cut(self, kind: int, divisor: int, marks: np.ndarray) -> dict[str, Any]:
        if kind != rows.RANK_1:
            return {
                "kind": _CUTS[kind],
                "set": self._nodes(marks),
                "counted": self._nodes(marks == rows.COUNTED),
            }
        return {
            "kind": "rank-1",
            "set": self._nodes(marks > rows.INSIDE),
            "numerators": (marks[marks > rows.INSIDE] - rows.INSIDE).tolist(),
            "denominator": divisor,
            "memory": self._nodes(marks == rows.INSIDE),
        }

    def _step(self, step: Step, decided: list[RowKey]) -> dict[str, Any]:
        entry: dict[str, Any] = {"do": step.action}
        if step.duals is None:
            return entry
        if step.memory is not None:
            number = self._neighbourhoods.setdefault(
                step.memory.remembers.tobytes(), len(self._neighbourhoods)
            )
            entry |= {
                "clip": step.duals.clipped,
                "load": step.memory.tracking.load,
                "count": step.memory.tracking.counted,
                "neighbours": number,
            }
            if self._directed:
                entry |= {"along": step.memory.tracking.along, "middle": step.memory.middle}
        if self._one_way and step.action != "thin":
            entry["potentials"] = self._by_node(
                [x * step.duals.factor for x in step.duals.potentials.tolist()]
            )
        if self._problem.exact_stock is not None:
            entry["stock"] = step.duals.stock
        return entry | self._duals(step.duals, decided)

    def _duals(self, duals: KeptDuals, decided: list[RowKey]) -> dict[str, Any]:
        decisions, cuts, prices = [0] * len(decided), [], []
        for key, dual in zip(duals.rows, duals.row_duals.tolist(), strict=True):
            if key in decided:
                decisions[decided.index(key)] += dual * duals.factor
            else:
                cuts.append(self._cuts.setdefault(key, len(self._cuts)))
                prices.append(dual * duals.factor)
        return {
            "scale": duals.scale,
            "nodes": self._by_node(duals.nodes),
            "decisions": decisions,
            "cuts": cuts,
            "prices": prices,
        }
