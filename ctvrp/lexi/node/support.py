"""What a search may have beside its own process: a record on disk, and other workers.

The classes here are those of a search that has neither. `records/checkpoint.py` and `crew/crew.py` have the
others.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field

from ctvrp.lexi.node.frontier import Frontier, OpenNode
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent


class Recorder:
    """Is told how the proof grows, and knows how far an earlier run had come."""

    def has_proof(self, name: str, incumbent: Incumbent) -> bool:
        """Whether an earlier run began the proof of this name, for the plans that the incumbent takes."""
        return False

    def begin(self, name: str, incumbent: Incumbent, root: Branch) -> None:
        """What is noted from now on belongs to that proof. The empty `root` gets what is known of it."""

    def open_nodes(self, branch: Branch) -> list[OpenNode]:
        """The nodes that an earlier run left open in this branch, outside its rivals."""
        return []

    def note(self, branch: Branch, node: OpenNode | None = None) -> None:
        """The branch has changed. While it is open, work on it can go on from this node."""

    def note_round(self, node: ActiveNode) -> None:
        """A round of cuts has ended, in a visit that cannot pause. A later run can go on from here."""


class Crew:
    """The other processes that work on a search."""

    size = 0
    """How many there are."""
    busy = 0
    """How many of them have a task."""
    is_client_waiting = False
    """Whether this process is in `wait`."""
    frontier: Frontier | None = None
    """That of the tree whose turn it is. They take their nodes from it."""

    @property
    def lacks_nodes(self) -> bool:
        """Whether they outnumber the open nodes that this process is not working on."""
        return self.frontier is not None and self.size > len(self.frontier) + self.frontier.lent

    def working_for(
        self, incumbent: Incumbent, credit: Callable[[float], None]
    ) -> AbstractContextManager[None]:
        """During the block, they seek the plans that this incumbent takes.

        `credit` is told the work that they give to the primal heuristic.
        """
        return nullcontext()

    def wait(self) -> None:
        """They hold all the open nodes. Wait a moment for one to come back."""


@dataclass
class Support:
    recorder: Recorder = field(default_factory=Recorder)
    crew: Crew = field(default_factory=Crew)
