"""The proof as it grows: a tree of branches, each with the exact steps taken in it and its bound."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ctvrp.lexi.state.arrays import Flags, Ints, Marks
from ctvrp.lexi.state.duals import Duals
from ctvrp.lexi.state.rows import Rows

Action = Literal["edges", "paths", "list", "thin", "search"]
RowKey = tuple[int, int, int, bytes]
"""A row's kind, divisor, bound and marks."""


class Tracking(NamedTuple):
    """What labels kept track of: which load, whether stops were counted, and the main resource."""

    load: str
    counted: bool
    along: Literal["load", "time", "load alone"]
    """With "load alone", time is ignored."""


class Memory(NamedTuple):
    """How paths were labelled: whom each customer remembers, and the last position of a forward half."""

    remembers: Flags
    tracking: Tracking
    middle: int


class KeptDuals(NamedTuple):
    """As much of `Duals` as a certificate holds: no arcs, and no rows without a dual."""

    scale: int
    factor: int
    nodes: list[int]
    rows: list[RowKey]
    row_duals: Ints
    stock: int
    potentials: Ints
    clipped: bool


class Step(NamedTuple):
    """What a certificate's checker must repeat. `docs/certificates.md` defines the actions.

    A `passing` step gives its bound, and discards nothing that later steps count on.
    """

    action: Action
    bound: int
    passing: bool
    duals: KeptDuals | None
    memory: Memory | None


class Branching(NamedTuple):
    """Up to `most` entries into a set of customers, or more. With no set, it counts the routes."""

    marks: Marks | None
    most: int


@dataclass
class Branch:
    """No plan in this branch costs less than `bound`. `steps` is None unless a certificate is wanted."""

    bound: int
    steps: list[Step] | None
    branching: Branching | None = None
    children: list["Branch"] = field(default_factory=list)
    more: "Branch | None" = None
    """At the root, where the most are to be served: the proof that no plan serves more."""
    _rows: dict[RowKey, RowKey] = field(default_factory=dict)
    """One copy of each row, for the whole tree."""

    def record(
        self,
        action: Action,
        bound: int = 0,
        duals: Duals | None = None,
        memory: Memory | None = None,
        passing: bool = False,
    ) -> None:
        """Note a step and its bound. A `passing` one is kept only while that bound is the best."""
        if self.steps is not None and (bound > self.bound or not passing):
            if self.steps and self.steps[-1].passing and bound >= self.bound:
                self.steps.pop()
            self.steps.append(Step(action, bound, passing, duals and self._kept(duals), memory))
        self.bound = max(self.bound, bound)

    def sequel(self) -> "Branch":
        """A branch that starts where this one stands."""
        return Branch(self.bound, None if self.steps is None else [], _rows=self._rows)

    def divide(self, branching: Branching) -> list["Branch"]:
        self.branching, self.children = branching, [self.sequel(), self.sequel()]
        return self.children

    def adopt(self, sequel: "Branch") -> None:
        """Go on as a sequel did."""
        if self.steps is not None and sequel.steps is not None:
            self.steps += sequel.steps
        self.bound, self.branching, self.children = sequel.bound, sequel.branching, sequel.children

    def least(self) -> int:
        """The bound, as far as the branches below have raised it."""
        bounds, waiting = [], [self]
        while waiting:
            branch = waiting.pop()
            waiting += branch.children
            if not branch.children:
                bounds.append(branch.bound)
        return min(bounds)

    def _kept(self, duals: Duals) -> KeptDuals:
        binding = np.flatnonzero(duals.row_duals)
        keys = [self._rows.setdefault(key, key) for key in row_keys(duals.rows.take(binding))]
        prices = duals.row_duals[binding]
        return KeptDuals(
            duals.scale,
            duals.factor,
            duals.nodes,
            keys,
            prices,
            duals.stock,
            duals.potentials.copy(),
            duals.clipped,
        )


def row_keys(rows: Rows) -> list[RowKey]:
    marks = map(np.ndarray.tobytes, rows.marks)
    return list(zip(rows.kind.tolist(), rows.divisor.tolist(), rows.bound.tolist(), marks, strict=True))
