"""The tree of a proof and its steps, with the cuts and neighbourhoods that they name."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ctvrp.lexi.network.building import is_one_way, servable_nodes
from ctvrp.lexi.proof import rows
from ctvrp.lexi.proof.branch import Branch, KeptDuals, LabellingSetup, RowKey, Step, row_keys
from ctvrp.problem import Problem
from ctvrp.rules import Rule

_CUTS = {rows.CONNECT: "connect", rows.DELIVERY: "deliveries", rows.PICKUP: "pickups"}
_TYPE_LIMITS = {rows.MOST_ROUTES: "most-routes", rows.LEAST_ROUTES: "least-routes"}


class StepWriter:
    """Turns branches into JSON data, and numbers the cuts and ng-sets in the order that steps name them.

    The engine's nodes leave out oversize customers. They are turned back into the problem's nodes here.
    """

    def __init__(self, problem: Problem, version: int) -> None:
        self._problem = problem
        self._has_types = version >= 3
        self._n = problem.n
        self._positions = servable_nodes(problem)
        self._one_way = is_one_way(problem)
        self._cuts: dict[RowKey, int] = {}
        self._neighbourhoods: dict[bytes, int] = {}

    def branches(self, root: Branch, bound: int | None) -> Iterator[dict[str, Any]]:
        """The branches in preorder, without the work that the final `bound` has made needless."""
        # Each branch waits with the decisions above it, and whether its routes are enumerated.
        waiting: list[tuple[Branch, list[RowKey], bool]] = [(root, [], False)]
        while waiting:
            branch, decided, enumerated = waiting.pop()
            closed = bound is not None and branch.bound >= bound
            branching = None if closed else branch.branching
            steps = _needed_steps(branch.loaded_steps(), bound if closed else None, is_leaf=branching is None)
            entry: dict[str, Any] = {"steps": [self._step(step, decided) for step in steps], "split": None}
            if branching is None:
                yield entry
                continue
            marks, count, vehicle = branching
            entry["split"] = {"set": None if marks is None else self._nodes(marks), "count": count}
            if self._has_types:
                entry["split"]["type"] = None if vehicle == rows.ALL_TYPES else vehicle
            yield entry
            enumerated = enumerated or any(step.action == "list" for step in steps)
            below = decided
            above = decided
            if marks is not None:
                at_most, at_least = rows.decisions(marks[None], np.array([count]), enumerated, vehicle)
                below = decided + row_keys(at_most)
                above = decided + row_keys(at_least)
            lower, upper = branch.children
            waiting.append((upper, above, enumerated))
            waiting.append((lower, below, enumerated))

    def cuts(self) -> Iterator[dict[str, Any]]:
        """The cuts that the steps written so far name."""
        return map(self._cut, self._cuts)

    def neighbourhoods(self) -> Iterator[list[list[int]]]:
        """The tables of ng-sets that the steps written so far name."""
        size = len(self._positions)
        for key in self._neighbourhoods:
            others = np.frombuffer(key, np.bool_).reshape(size, size) & ~np.eye(size, dtype=np.bool_)
            by_node = dict(zip(self._positions.tolist(), map(self._nodes, others), strict=True))
            yield [by_node.get(node, []) for node in range(self._n)]

    def _nodes(self, chosen: np.ndarray) -> list[int]:
        return list(self._positions[np.flatnonzero(chosen)].tolist())

    def _by_node(self, values: list[int]) -> list[int]:
        known = dict(zip(self._positions.tolist(), values, strict=True))
        return [known.get(node, 0) for node in range(self._n)]

    def _cut(self, key: RowKey) -> dict[str, Any]:
        kind, divisor, _, vehicle, packed, links = key
        marks = np.frombuffer(packed, np.int8)
        if kind in _TYPE_LIMITS:
            return {"kind": _TYPE_LIMITS[kind], "type": vehicle}
        if kind != rows.RANK_1:
            return {
                "kind": _CUTS[kind],
                "set": self._nodes(marks),
                "counted": self._nodes(marks == rows.COUNTED),
            }
        cut = {
            "kind": "rank-1",
            "set": self._nodes(marks > rows.INSIDE),
            "numerators": (marks[marks > rows.INSIDE] - rows.INSIDE).tolist(),
            "denominator": divisor,
        }
        if not links:
            return cut | {"memory": self._nodes(marks == rows.INSIDE)}
        edges = rows.linked_pairs(np.frombuffer(links, np.int16))
        return cut | {"memory_edges": self._positions[edges].tolist()}

    def _step(self, step: Step, decided: list[RowKey]) -> dict[str, Any]:
        entry: dict[str, Any] = {"do": step.action}
        duals = step.duals
        if duals is None:
            return entry
        if step.labelling is not None:
            entry["clip"] = duals.clipped
            entry |= self._labelling(step.labelling)
        if self._one_way and step.action != "thin":
            entry["potentials"] = self._by_node([x * duals.factor for x in duals.potentials.tolist()])
        if Rule.STOCK in self._problem.rules:
            entry["stock"] = duals.stocks if self._has_types else duals.stocks[0]
        return entry | self._duals(duals, decided)

    def _labelling(self, setup: LabellingSetup) -> dict[str, Any]:
        neighbours = _number(self._neighbourhoods, setup.ng_sets.tobytes())
        by_type = [
            {"load": load, "count": counted, "along": along, "middle": middle, "sides": sides}
            for (load, counted, along, sides), middle in zip(setup.tracking, setup.middle, strict=True)
        ]
        if self._has_types:
            return {"neighbours": neighbours, "types": by_type}
        only = by_type[0]
        entry = {"load": only["load"], "count": only["count"], "neighbours": neighbours}
        if not self._problem.rules.isdisjoint((Rule.ONE_WAY, Rule.ON_BOARD, Rule.TIME)):
            entry |= {"along": only["along"], "middle": only["middle"]}
        return entry

    def _duals(self, duals: KeptDuals, decided: list[RowKey]) -> dict[str, Any]:
        decisions = [0] * len(decided)
        cuts = []
        prices = []
        for key, dual in zip(duals.rows, duals.row_duals.tolist(), strict=True):
            if key in decided:
                decisions[decided.index(key)] += dual * duals.factor
            else:
                cuts.append(_number(self._cuts, key))
                prices.append(dual * duals.factor)
        return {
            "scale": duals.scale,
            "nodes": self._by_node(duals.nodes),
            "decisions": decisions,
            "cuts": cuts,
            "prices": prices,
        }


def _needed_steps(steps: list[Step], closing_bound: int | None, is_leaf: bool) -> list[Step]:
    """The steps up to the first that reaches the `closing_bound`. Only a leaf's last step may be passing."""
    needed = []
    for step in steps:
        needed.append(step)
        if closing_bound is not None and step.bound >= closing_bound:
            break
    return [step for step in needed if not step.passing or (is_leaf and step is needed[-1])]


def _number(numbers: dict[Any, int], key: object) -> int:
    """The key's number. A new key gets the next one."""
    return numbers.setdefault(key, len(numbers))
