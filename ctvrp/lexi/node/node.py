"""A node of the search tree: as plain data while it is open, and with a live LP while it is worked on."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ctvrp.lexi.arrays import Flags
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.master.master import Master, SavedMaster
from ctvrp.lexi.network.network import Networks
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.words.alphabet import Alphabet


class CutRounds(NamedTuple):
    """How far the rounds of cuts on an LP have come. The fields are those of `CutLoop`."""

    family: int
    last_family: int
    rounds: int
    values: list[float]


class Fallback(NamedTuple):
    """An LP and its ng-sets, as they were when exact pricing last succeeded."""

    master: SavedMaster
    ng_sets: Flags


class Pause(NamedTuple):
    """Where the work on a node stands between two rounds. Another process can go on from there."""

    cuts: CutRounds
    still_cutting: bool = True
    rounds_since_exact: int = 0
    gap_at_exact: float = math.inf
    """The rounds since the last exact pricing, and the gap that it left."""
    exact_work: float = 0.0
    """The work of that pricing."""
    fallback: Fallback | None = None


@dataclass
class ActiveNode:
    """A node that is being worked on. The steps change it in place.

    It stands for the plans on its `edges` that keep to the branching decisions among the rows of `master`.
    Its arrays are shared with other nodes, so a step replaces them and never writes into them.
    """

    branch: Branch
    """Its part of the proof, where the steps are recorded."""
    master: Master
    edges: Flags
    """By vehicle type."""
    ng_sets: Flags
    pool: Alphabet | None = None
    """Once its routes are enumerated: all that a better plan could use."""
    needed: list[tuple[int, str]] = field(default_factory=list)
    """Pairs of a type and a resource that its labels must track, because the LP has exceeded it."""
    depth: int = 0
    gap_at_elimination: float = math.inf
    """The gap when arcs were last eliminated by labelling."""
    pause: Pause | None = None
    """Where its visit begins, if an earlier one was broken off."""

    @property
    def n(self) -> int:
        """The number of nodes of the network."""
        return len(self.ng_sets)

    @property
    def fleets(self) -> range:
        """The numbers of routes that its plans may have."""
        return self.master.fleets

    def keep_edges(self, edges: Flags) -> None:
        """Drop all other edges, from the node and from its LP."""
        self.edges = self.edges & edges
        self.master.ban_other_edges(self.edges)

    def fork(self) -> "ActiveNode":
        """A copy with an LP of its own, whose steps join the proof only if its branch is adopted."""
        return replace(self, branch=self.branch.sequel(), master=self.master.copy(), pause=None)

    def save(self) -> "Node":
        """The node as plain data."""
        return Node(
            master=self.master.save(),
            edges=self.edges,
            ng_sets=self.ng_sets,
            pool=self.pool,
            needed=self.needed,
            depth=self.depth,
            gap_at_elimination=self.gap_at_elimination,
        )


class Node(NamedTuple):
    """An open node. With the problem's networks, it is all that the work on it needs.

    The fields are those of `ActiveNode`. Checkpoints hold them in this order, and so the fields of their
    types.
    """

    master: SavedMaster
    edges: Flags
    ng_sets: Flags
    pool: Alphabet | None
    needed: list[tuple[int, str]]
    depth: int
    gap_at_elimination: float
    pause: Pause | None = None
    rough_values: list[float] | None = None
    """If its LP is a large problem's rough one: that LP's value in each round so far."""

    def activate(self, branch: Branch, networks: Networks, budget: Budget, warm: Master | None) -> ActiveNode:
        """Make the node ready for work. `warm` is the LP that was saved, if it has been kept."""
        return ActiveNode(
            branch=branch,
            master=warm or Master.restore(self.master, networks, budget),
            edges=self.edges,
            ng_sets=self.ng_sets,
            pool=self.pool,
            needed=self.needed,
            depth=self.depth,
            gap_at_elimination=self.gap_at_elimination,
            pause=self.pause,
        )
