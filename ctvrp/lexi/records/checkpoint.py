"""A checkpoint: the best plan, the proof so far and its open nodes, from which a later run goes on.

The log has an entry for each branch, under the branch's number. Under the key "search" it has the plan, and
for each proof its root and what it is about. There can be three proofs: of the most served, of the fewest
routes and of the least cost.
"""

import os
import time
import warnings
from base64 import b64decode, b64encode
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from ctvrp.errors import InputWarning
from ctvrp.lexi import tuning
from ctvrp.lexi.node.frontier import OpenNode, opened
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.node.support import Recorder
from ctvrp.lexi.proof.branch import Branch, Step, Stored
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.records.entries import Entry, graft, packed_node, packed_steps, shelved_steps
from ctvrp.lexi.records.log import Log
from ctvrp.lexi.records.packing import pack, unpack
from ctvrp.lexi.records.shelf import Shelf
from ctvrp.problem import Problem
from ctvrp.result import Result, Routes

_SEARCH = "search"


class _Change(NamedTuple):
    """A branch as it stood when it was noted. Its steps and node are packed only when they are written."""

    branch: Branch
    entry: Entry
    steps: list[Step | Stored[list[Step]]]
    open_node: OpenNode | None


class Checkpoint(Recorder):
    """Collects the changes of a search, and commits them every few seconds.

    Opening it raises `InputError` if the file cannot be used for this problem.
    """

    def __init__(self, path: str | os.PathLike[str], problem: Problem) -> None:
        self._log = Log(path, problem.digest())
        self._written = self._log.get(_SEARCH) or {}
        """What the log has under the key "search"."""
        self.routes: Routes = tuple(map(tuple, self._written.get("routes", ())))
        self.vehicle_types: tuple[int, ...] = tuple(self._written.get("vehicle_types", ()))
        """The best plan of the earlier runs."""
        self.earlier_work: float = self._written.get("work", 0.0)

        self._proofs: dict[str, dict[str, Any]] = dict(self._written.get("proofs", {}))
        self._in_progress: tuple[str, Incumbent] | None = None
        self._left_open: dict[int, OpenNode] = {}
        self._changes: dict[int, _Change] = {}
        taken = [int(key) for key in self._log.keys() if key != _SEARCH]  # noqa: SIM118
        self._numbers = count(max(taken, default=0) + 1)
        self._shelf = Shelf()
        self._is_recording = True
        self._next_commit = time.perf_counter() + tuning.COMMIT_EVERY

    def close(self) -> None:
        self._log.close()

    # ---- Going on from an earlier run

    def has_proof(self, name: str, incumbent: Incumbent) -> bool:
        """Whether the file has a proof of this name that the incumbent can go on with.

        A proof has dropped the edges and routes that no plan below its upper bound needs. So it is of no
        use to an incumbent that costs more than that bound.
        """
        proof = self._proofs.get(name)
        if proof is None:
            return False
        return bool(proof["about"] == incumbent.sought and incumbent.cost <= proof["upper_bound"])

    def begin(self, name: str, incumbent: Incumbent, root: Branch) -> None:
        self._note_upper_bound()
        self._left_open = {}
        if self.has_proof(name, incumbent):
            grafted = graft(root, self._proofs[name]["root"], self._entry, self._shelf)
            for number, branch, open_node in grafted:
                branch.number = number
                if open_node is not None:
                    self._left_open[number] = open_node
        else:
            self.note(root)
        self._proofs[name] = {"root": root.number, "about": incumbent.sought, "upper_bound": incumbent.cost}
        self._in_progress = (name, incumbent)

    def open_nodes(self, branch: Branch) -> list[OpenNode]:
        numbers = (leaf.number for leaf in branch.leaves())
        return [self._left_open.pop(number) for number in numbers if number in self._left_open]

    def _entry(self, number: int) -> Entry:
        entry: Entry = unpack(b64decode(self._log.get(str(number))), Entry)
        return entry

    # ---- Recording

    def note(self, branch: Branch, node: OpenNode | None = None) -> None:
        """Branches below it that were never noted are closed ones, as from a trial. They are noted too."""
        if not self._is_recording:
            return
        waiting = [(branch, None if node is None else node._replace(warm=None))]
        while waiting:
            branch, node = waiting.pop()
            waiting += [(below, None) for below in branch.children + branch.rivals if below.number is None]
            children = list(map(self._number, branch.children))
            rivals = list(map(self._number, branch.rivals))
            entry = Entry(branch.bound, branch.work, [], branch.branching, children, rivals, None)
            self._changes[self._number(branch)] = _Change(branch, entry, list(branch.steps or []), node)

    def note_round(self, node: ActiveNode) -> None:
        """A branch without a number is a tentative one, such as a trial's, and no part of the proof yet."""
        if node.branch.number is not None:
            self.note(node.branch, opened(node, node.master.value))

    @property
    def is_due(self) -> bool:
        return self._is_recording and time.perf_counter() >= self._next_commit

    def commit(self, best: Result, work: float) -> None:
        """Write the changes, with the best plan and the work of all runs. A fault ends only the recording."""
        if not self._is_recording:
            return
        began = time.perf_counter()
        self._note_upper_bound()
        search = self._written | {"proofs": dict(self._proofs)}
        if best.routes:
            search |= {"routes": list(map(list, best.routes)), "vehicle_types": list(best.vehicle_types)}
        try:
            if self._changes or search != self._written:
                self._log.commit(self._values(search | {"work": work}))
                self._written = search
        except OSError as error:
            self._stop_recording(error)
        self._changes = {}
        seconds = time.perf_counter() - began
        self._next_commit = began + max(tuning.COMMIT_EVERY, seconds / tuning.COMMIT_SHARE)
        self._log.drop_outdated_lines()

    def _number(self, branch: Branch) -> int:
        if branch.number is None:
            branch.number = next(self._numbers)
        return branch.number

    def _note_upper_bound(self) -> None:
        if self._in_progress is not None:
            name, incumbent = self._in_progress
            self._proofs[name] = self._proofs[name] | {"upper_bound": incumbent.cost}

    def _values(self, search: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        """The values of one commit. The steps of a finished branch leave the memory on the way."""
        for number, change in self._changes.items():
            branch = change.branch
            steps = packed_steps(change.steps)
            node = None if change.open_node is None else packed_node(change.open_node)
            is_finished = node is None and not change.entry.rivals
            if change.steps and is_finished:
                branch.store_steps(len(change.steps), shelved_steps(steps, self._shelf))
            entry = change.entry._replace(steps=steps, open_node=node)
            yield str(number), b64encode(pack(entry, compress=False)).decode()
        yield _SEARCH, search

    def _stop_recording(self, error: OSError) -> None:
        self._is_recording = False
        warnings.warn(
            f"The checkpoint {self._log.name} cannot grow ({error.strerror}). It keeps what it has, "
            "and the search goes on without it.",
            InputWarning,
            stacklevel=2,
        )
