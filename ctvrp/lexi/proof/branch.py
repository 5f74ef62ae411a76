"""The proof as it grows: a tree of branches, each with the exact steps taken in it and its bound."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from ctvrp.lexi.arrays import Flags, Ints, Marks
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.proof.rows import ALL_TYPES, Rows, remembers_edges

Action = Literal["edges", "paths", "list", "thin", "search"]
"""The kinds of step, by their names in a certificate.

- "edges": the bound over edges, and the edges that it drops.
- "paths": exact pricing, and arc elimination.
- "list": route enumeration.
- "thin": reduced-cost fixing of the pool.
- "search": a complete Lexi-search.
"""
RowKey = tuple[int, int, int, int, bytes, bytes]
"""A row's kind, divisor, bound, vehicle type, marks and links. Only a memory of edges has links here."""


Value_co = TypeVar("Value_co", covariant=True)


class Stored(Protocol[Value_co]):
    """A value that is kept out of memory, as `records/shelf.py` does it."""

    def load(self) -> Value_co:
        """A copy of the value."""

    def packed(self) -> bytes:
        """The value as `records/packing.py` writes it."""


MainResource = Literal["load", "time", "load alone"]


class Tracking(NamedTuple):
    """The resources that labels keep track of."""

    load: str
    """Which load: "deliveries", "pickups", "on-board", "stops" (each counts as 1) or "none"."""
    counted: bool
    """Whether the stops are counted too."""
    along: MainResource
    """The main resource. With "load alone", time is ignored."""
    sides: tuple[str, ...] = ()
    """Further resources: "distance", "shift", and loads by their kind, such as "deliveries 2"."""


class LabellingSetup(NamedTuple):
    """How paths were labelled, so that a checker can do the same."""

    ng_sets: Flags
    tracking: list[Tracking]
    middle: list[int]
    """The last position of a forward half. Both lists go by vehicle type."""


class KeptDuals(NamedTuple):
    """As much of `Duals` as a certificate holds: no arcs, and no rows without a dual."""

    scale: int
    factor: int
    nodes: list[int]
    rows: list[RowKey]
    row_duals: Ints
    stocks: list[int]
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
    labelling: LabellingSetup | None


class Branching(NamedTuple):
    """A plan enters the set of customers in `marks` at most `most` times, or more often.

    With no set, the plan has at most `most` routes, or more.
    """

    marks: Marks | None
    most: int
    vehicle: int = ALL_TYPES
    """The type whose routes count. It needs a set."""


@dataclass
class Branch:
    """A set of plans, with the proof that none of them costs less than `bound`.

    `steps` is None unless a certificate is wanted. Some may be stored, a list at a time. Once a branch is
    divided, its `children` go on.
    """

    bound: int
    steps: list[Step | Stored[list[Step]]] | None
    branching: Branching | None = None
    children: list["Branch"] = field(default_factory=list)
    more: "Branch | None" = None
    """At the root, where the most are to be served: the proof that no plan serves more."""
    fewer: "Branch | None" = None
    """At the root, where the fewest routes come first: the proof that no plan has fewer."""
    rests_on_packing: bool = False
    """At the root: whether `routes_to_pack` has ruled out a number of routes, which older checkers cannot."""
    priorities_open: bool = False
    """At the root: whether this is the tree of an `EarlyBound`."""
    rivals: list["Branch"] = field(default_factory=list)
    """The sequels of competing trees, each for all of the branch's plans. The best will be adopted."""
    work: float = 0.0
    """The work of its visit."""
    number: int | None = None
    """Its key in a checkpoint."""
    _rows: dict[RowKey, RowKey] = field(default_factory=dict)
    """One copy of each row, for the whole tree."""

    def record(
        self,
        action: Action,
        bound: int = 0,
        duals: Duals | None = None,
        labelling: LabellingSetup | None = None,
        passing: bool = False,
    ) -> None:
        """Note a step and its bound. A `passing` step is kept only while its bound is the best."""
        if self.steps is not None and (bound > self.bound or not passing):
            last = self.steps[-1] if self.steps else None
            if isinstance(last, Step) and last.passing and bound >= self.bound:
                self.steps.pop()
            kept = None if duals is None else self._kept(duals)
            self.steps.append(Step(action, bound, passing, kept, labelling))
        self.bound = max(self.bound, bound)

    def loaded_steps(self) -> list[Step]:
        """All its steps, the stored ones too."""
        steps: list[Step] = []
        for step in self.steps or []:
            steps += [step] if isinstance(step, Step) else step.load()
        return steps

    def store_steps(self, count: int, stored: list[Step | Stored[list[Step]]]) -> None:
        """Let go of the first `count` steps, which are now `stored`."""
        if self.steps is not None:
            self.steps[:count] = stored
        self._rows.clear()

    def sequel(self) -> "Branch":
        """A tentative continuation of this branch: it has the same bound, and no steps yet.

        Its steps join the proof only if this branch adopts it, or takes it as a child.
        """
        return Branch(self.bound, None if self.steps is None else [], _rows=self._rows)

    def divide(self, branching: Branching) -> list["Branch"]:
        """Split the branch, and return its two children, the lower first."""
        self.branching = branching
        self.children = [self.sequel(), self.sequel()]
        return self.children

    def adopt(self, sequel: "Branch") -> None:
        """Take over a sequel's steps, bound and children."""
        if self.steps is not None and sequel.steps is not None:
            self.steps += sequel.steps
        self.bound = sequel.bound
        self.branching = sequel.branching
        self.children = sequel.children

    def adopt_best_rivals(self) -> None:
        """Each leaf with rivals adopts the one that has the best bound, and drops the others."""
        for leaf in list(self.leaves()):
            if leaf.rivals:
                leaf.adopt(max(leaf.rivals, key=Branch.least))
                leaf.rivals = []

    def least(self) -> int:
        """The bound, as far as the branches below have raised it."""
        return min(max([leaf.bound, *map(Branch.least, leaf.rivals)]) for leaf in self.leaves())

    def leaves(self) -> Iterator["Branch"]:
        """The branches from this one down that have no children."""
        return (branch for branch in self.subtree() if not branch.children)

    def subtree(self) -> Iterator["Branch"]:
        """This branch and all below it, without their rivals."""
        waiting = [self]
        while waiting:
            branch = waiting.pop()
            waiting += branch.children
            yield branch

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
            duals.stocks,
            duals.potentials.copy(),
            duals.clipped,
        )


def row_keys(rows: Rows) -> list[RowKey]:
    """The rows in a form that can be compared and hashed."""
    marks = map(np.ndarray.tobytes, rows.marks)
    figures = (column.tolist() for column in (rows.kind, rows.divisor, rows.bound, rows.vehicle))
    by_edges = remembers_edges(rows).tolist()
    links = [own.tobytes() if is_needed else b"" for own, is_needed in zip(rows.links, by_edges, strict=True)]
    return list(zip(*figures, marks, links, strict=True))
