"""The open nodes of one tree, in the order in which they are taken."""

import heapq
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.node import ActiveNode, Node, Pause
from ctvrp.lexi.node.outlook import Outlook
from ctvrp.lexi.proof.branch import Branch, Stored


class OpenNode(NamedTuple):
    """A branch that is still to be closed, and the node from which the work on it goes on.

    The node may be stored out of memory. So `depth` and `has_pool` repeat what must be known without it.
    """

    branch: Branch
    node: Node | Stored[Node]
    value: float
    """The LP's value at its parent, or at its last pause."""
    depth: int
    has_pool: bool
    warm: Master | None = None
    """The node's LP, if that has been kept. It is only a cache."""

    def loaded(self) -> Node:
        return self.node if isinstance(self.node, Node) else self.node.load()


def opened(node: ActiveNode, value: float, pause: Pause | None = None) -> OpenNode:
    """The node as it stands, with its LP kept warm."""
    saved = node.save()._replace(pause=pause)
    return OpenNode(node.branch, saved, value, node.depth, node.pool is not None, node.master)


def is_below_root(node: OpenNode) -> bool:
    return node.depth > 0


class Frontier:
    """Gives out the node of least value first, which is best-first search.

    But it goes depth first below a node with a pool, so that few pools are held at a time, and also once
    `most_nodes` are open. The first `warm_nodes` keep their LPs. Those that are `lendable` may be worked on
    by other processes.
    """

    def __init__(self, most_nodes: float, warm_nodes: int, lendable: Callable[[OpenNode], bool]) -> None:
        self.work = 0.0
        """The work done in this tree, by all processes."""
        self.lent = 0
        """The nodes that other processes are working on."""
        self.outlook = Outlook()
        self._most_nodes = most_nodes
        self._warm_nodes = warm_nodes
        self._lendable = lendable
        self._heap: list[tuple[float, int, OpenNode]] = []
        self._stack: list[OpenNode] = []
        """The nodes to take depth first. They come before those of the heap."""
        self._serial = count()

    def __len__(self) -> int:
        """The number of nodes that wait here."""
        return len(self._stack) + len(self._heap)

    @property
    def is_in_pool(self) -> bool:
        """Whether the next node has a pool."""
        return bool(self._stack) and self._stack[-1].has_pool

    def nodes(self) -> list[OpenNode]:
        """Those that wait here."""
        return [node for _, _, node in self._heap] + self._stack

    def push(self, node: OpenNode) -> None:
        if node.has_pool or len(self._heap) > self._most_nodes:
            self._stack.append(node)
            return
        if len(self._heap) > self._warm_nodes:
            node = node._replace(warm=None)
        newest_first = -next(self._serial)
        heapq.heappush(self._heap, (node.value, newest_first, node))

    def pop(self) -> OpenNode:
        if self._stack:
            return self._stack.pop()
        _, _, node = heapq.heappop(self._heap)
        return node

    def lend(self) -> OpenNode | None:
        """A node for another process. From the stack it is the oldest, whose subtree is the largest."""
        if self._stack and self._lendable(self._stack[0]):
            node = self._stack.pop(0)
        elif self._heap and self._lendable(self._heap[0][2]):
            _, _, node = heapq.heappop(self._heap)
        else:
            return None
        self.lent += 1
        return node._replace(warm=None)

    def take_back(self, nodes: list[OpenNode], work: float = 0) -> None:
        """A node that was lent has become these, with this much work."""
        self.lent -= 1
        self.work += work
        for node in nodes:
            self.push(node)

    def note_visit(self) -> None:
        """Tell the outlook how the tree stands. The nodes of a pool come and go too fast to count."""
        if self._heap:
            self.outlook.note(self.work, self._heap[0][0], len(self._heap) + self.lent)
