"""Connectivity cuts: sets that an LP solution serves without reaching them from the depot."""

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.cuts.support import TINY, Support
from ctvrp.lexi.state.arrays import Floats, Ints, Marks
from ctvrp.lexi.state.rows import COUNTED, INSIDE, OUTSIDE

_DEGREE, _FIRST = range(2)
"""A row of `lists` holds the number of a node's neighbours, then the neighbours."""


@kernel
def separate(support: Support, residual: Floats, lists: Ints, marks: Marks, violations: Floats) -> None:
    """For each seed i, a least cut from the depot that is below 2 y[i], and an edge above y[i].

    `lists` has a row for each node, and two more as scratch.
    """
    flows, visits, n = support.flows, support.visits, len(support.visits)
    came_from, queue = lists[n], lists[n + 1]
    for node in range(n):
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
                marks[n + other, source], marks[n + other, other] = COUNTED, INSIDE
                violations[n + other] = flows[source, other] - visits[other]
        lacking = 2 * visits[source]
        while lacking > 2 * tuning.LEAST_VIOLATION:
            came_from[:] = -1
            came_from[source], queue[0], head, tail = source, source, 0, 1
            while head < tail and came_from[0] < 0:
                node, head = queue[head], head + 1
                for other in lists[node, _FIRST : lists[node, _DEGREE] + 1]:
                    if came_from[other] < 0 and residual[node, other] > TINY:
                        came_from[other], queue[tail], tail = node, other, tail + 1
            if came_from[0] < 0:
                for node in range(n):
                    marks[source, node] = INSIDE if came_from[node] >= 0 else OUTSIDE
                counted = source
                for node in support.served[::-1]:
                    counted = node if came_from[node] >= 0 else counted
                marks[source, counted], violations[source] = COUNTED, lacking / 2
                break
            push, node = lacking, 0
            while node != source:
                push, node = min(push, residual[came_from[node], node]), came_from[node]
            lacking, node = lacking - push, 0
            while node != source:
                residual[came_from[node], node] -= push
                residual[node, came_from[node]] += push
                node = came_from[node]
