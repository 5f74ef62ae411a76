"""Writing a proof down as a certificate. `docs/certificates.md` specifies the format."""

import json
from typing import Any

import numpy as np

from ctvrp.distances.source import Distances
from ctvrp.lexi.state import rows
from ctvrp.lexi.state.arrays import NEVER
from ctvrp.lexi.state.network import network_of
from ctvrp.lexi.state.proof import Branch, KeptDuals, RowKey, Step, row_keys
from ctvrp.problem import Problem
from ctvrp.result import Result
from ctvrp.rules import Rule, Serve

_CUTS = {rows.CONNECT: "connect", rows.DELIVERY: "deliveries", rows.PICKUP: "pickups"}


def certificate_of(problem: Problem, result: Result, root: Branch) -> str:
    """JSON text, with a line for each part, each cut and each branch."""
    loads, counts = problem.loads, problem.route_counts
    parts: dict[str, Any] = {
        "format": "ctvrp-certificate",
        "version": 2,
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
            "distances": _table(problem.distances),
            **_rules(problem),
        },
    }
    writer = _Writer(problem)
    if problem.serve is Serve.MOST and not (result.proved or result.exact_bound):
        root = Branch(0, [])
    branches = writer.branches(root, result.exact_bound)
    more = root.more and writer.branches(root.more, None)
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


def _table(distances: Distances) -> list[list[int | None]]:
    rows = distances.matrix()
    return [row[:i] for i, row in enumerate(rows)] if distances.symmetric else rows


def _rules(problem: Problem) -> dict[str, Any]:
    """The keys of the rules in force."""
    keys: dict[Rule, tuple[str, Any]] = {
        Rule.REQUIRED: ("required", problem.required),
        Rule.STOCK: ("stock", problem.exact_stock),
        Rule.PRIZES: ("prizes", problem.exact_prizes),
        Rule.SERVE: ("serve", str(problem.serve)),
        Rule.ON_BOARD: ("on_board", True),
    }
    if (times := problem.times) and Rule.TIME in problem.rules:
        figures = {key: getattr(times, key) for key in ("service", "opens", "closes", "shift", "decimals")}
        keys[Rule.TIME] = "time", {"durations": _table(times.durations), **figures}
    return dict(entry for rule, entry in keys.items() if rule in problem.rules)


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class _Writer:
    """Numbers the cuts and neighbourhoods as steps name them.

    The engine's nodes leave out oversize customers, and are turned back into the problem's.
    """

    def __init__(self, problem: Problem) -> None:
        self._network = network_of(problem)
        self._n, self._positions = problem.n, self._network.positions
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
            if self._network.directed:
                entry |= {"along": step.memory.tracking.along, "middle": step.memory.middle}
        if self._network.one_way and step.action != "thin":
            entry["potentials"] = self._by_node(
                [x * step.duals.factor for x in step.duals.potentials.tolist()]
            )
        if self._network.choice.stock < NEVER:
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
