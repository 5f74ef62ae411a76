"""Connectivity cuts: sets that an LP solution serves without reaching them from the depot."""

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import TINY, Floats, Ints, Marks
from ctvrp.lexi.cuts.support import SupportGraph
from ctvrp.lexi.proof.rows import COUNTED, INSIDE, OUTSIDE

_DEGREE, _FIRST = range(2)
"""A row of `lists` holds the number of a node's neighbours, then the neighbours."""


@kernel
def separate(support: SupportGraph, residual: Floats, lists: Ints, marks: Marks, violations: Floats) -> None:
    """Seek violated cuts x(S) >= 2 y[i], in two ways for each seed i.

    A minimum cut between i and the depot that is below 2 y[i] goes to row i of `marks` and `violations`. An
    edge (i, j) whose flow exceeds y[j] gives the set {i, j}, which goes to row n + j. `lists` is scratch
    space, with a row for each node and three more.

    The seeds come by falling y. So one that reaches the depot with all of its 2 y[i] is in no later seed's
    violated cut, and serves those as a sink in place of the depot.
    """
    flows = support.flows
    visits = support.visits
    n = len(visits)
    came_from = lists[n]
    is_sink = lists[n + 2]
    for node in range(n):
        is_sink[node] = node == 0
        lists[node, _DEGREE] = 0
        for other in range(n):
            if flows[node, other] > TINY and other != node:
                lists[node, _DEGREE] += 1
                lists[node, lists[node, _DEGREE]] = other
    for source in support.seeds:
        for node in range(n):
            for other in lists[node, _FIRST : lists[node, _DEGREE] + 1]:
                residual[node, other] = flows[node, other]
        for other in lists[source, _FIRST : lists[source, _DEGREE] + 1]:
            if other and flows[source, other] > visits[other] + tuning.LEAST_VIOLATION:
                marks[n + other, :] = OUTSIDE
                marks[n + other, source] = COUNTED
                marks[n + other, other] = INSIDE
                violations[n + other] = flows[source, other] - visits[other]
        lacking = 2 * visits[source]
        while lacking > 2 * tuning.LEAST_VIOLATION:
            sink = _find_path(residual, lists, source)
            if sink < 0:
                _mark_reached(support, came_from, source, marks[source])
                violations[source] = lacking / 2
                break
            lacking -= _augment(residual, came_from, source, sink, lacking)
        is_sink[source] = lacking <= TINY


@helper
def _find_path(residual: Floats, lists: Ints, source: int) -> int:
    """The sink that an augmenting path reaches first, or -1. `came_from` is -1 where none gets."""
    n = len(residual)
    came_from = lists[n]
    queue = lists[n + 1]
    is_sink = lists[n + 2]
    came_from[:] = -1
    came_from[source] = source
    queue[0] = source
    head = 0
    tail = 1
    while head < tail:
        node = queue[head]
        head += 1
        for other in lists[node, _FIRST : lists[node, _DEGREE] + 1]:
            if came_from[other] < 0 and residual[node, other] > TINY:
                came_from[other] = node
                if is_sink[other]:
                    return int(other)
                queue[tail] = other
                tail += 1
    return -1


@helper
def _augment(residual: Floats, came_from: Ints, source: int, sink: int, most: float) -> float:
    """Send as much flow along the path as it takes, up to `most`, and return how much that is."""
    sent = most
    node = sink
    while node != source:
        sent = min(sent, residual[came_from[node], node])
        node = came_from[node]
    node = sink
    while node != source:
        residual[came_from[node], node] -= sent
        residual[node, came_from[node]] += sent
        node = came_from[node]
    return sent


@helper
def _mark_reached(support: SupportGraph, came_from: Ints, source: int, marks: Marks) -> None:
    """The set of the cut is what the search reached. The most served customer in it is the counted one."""
    for node in range(len(marks)):
        marks[node] = INSIDE if came_from[node] >= 0 else OUTSIDE
    counted = source
    for node in support.served:
        if came_from[node] >= 0:
            counted = node
            break
    marks[counted] = COUNTED
