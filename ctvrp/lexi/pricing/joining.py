"""Joining the labelled halves into routes."""

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import Ints, Paths
from ctvrp.lexi.pricing.graph import Graph
from ctvrp.lexi.pricing.labelling import EXTENDED, FINISHED, LABELS, PAUSED, WORK, steps_of_find
from ctvrp.lexi.pricing.labels import NODE, PARENT, Batch, Labels, aim, batch_from, bucket_of, find
from ctvrp.lexi.pricing.resources import (
    COST,
    MAIN,
    MIRROR,
    is_past_turn,
    least_main_after,
    main_after,
    main_left,
)

FIRST, SECOND = range(1, 3)
"""The columns of a join, after its `COST`: its two labels."""


@kernel
def join(graph: Graph, labels: Labels, progress: Ints, joins: Ints, steps: int) -> int:
    """Join each forward label, by an arc that passes the turn, to the cheapest half that completes a route.

    `joins[i, slot]` keeps the cheapest route so far whose first half ends at node i. The slot is the low bits
    of the node at the arc's end, so that the routes found vary.
    """
    resources = graph.resources
    forward = len(joins)
    while progress[EXTENDED] < progress[LABELS]:
        if progress[WORK] >= steps:
            return PAUSED
        batch = batch_from(graph, labels, progress[EXTENDED], progress[LABELS])
        progress[EXTENDED] = batch.stop
        node = labels.links[batch.start, NODE]
        if node >= forward:
            continue
        progress[WORK] += graph.starts[node + 1] - graph.starts[node]
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            target = graph.targets[arc]
            if target >= forward:
                break
            most_main = least_main_after(resources, batch.most_main, arc, target)
            if target and not is_past_turn(resources, target, most_main):
                continue
            if least_main_after(resources, batch.least_main, arc, target) <= resources.capacity:
                slot = target & (joins.shape[1] - 1)
                progress[WORK] += _join_over(graph, labels, batch, arc, joins[node, slot])
    return FINISHED


@helper
def _join_over(graph: Graph, labels: Labels, batch: Batch, arc: int, best: Ints) -> int:
    """Lower `best` to the cheapest route whose first half is in the batch, and goes on by this arc.

    Returns the steps taken.
    """
    resources = graph.resources
    target = graph.targets[arc]
    mirror = resources.vertices[target, MIRROR]
    widest = bucket_of(graph, labels, mirror, main_left(resources, batch.least_main, arc))
    steps = 0
    for item in range(batch.start, batch.stop):
        label = labels.figures[item]
        cost = label[COST] + graph.costs[arc]
        if cost + labels.least[mirror, widest] >= best[COST]:
            break
        steps += 1
        main = main_after(resources, label, arc, target)
        if main > resources.capacity or (target and not is_past_turn(resources, target, main)):
            continue
        bucket = bucket_of(graph, labels, mirror, main_left(resources, label[MAIN], arc))
        if cost + labels.least[mirror, bucket] >= best[COST]:
            continue
        aim(graph, labels, label, arc, best[COST] - 1 - cost)
        found, looked = find(graph, labels, target, labels.latest[mirror, bucket], False)
        steps += steps_of_find(looked)
        if found >= 0:
            best[COST] = cost + labels.probe[COST] + 1
            best[FIRST] = item
            best[SECOND] = found
    return steps


@kernel
def spell(nodes: Ints, links: Ints, joins: Ints, paths: Paths) -> int:
    """Write out the routes of the joins, and return the most stops of any."""
    longest = 0
    for row in range(len(joins)):
        stops = 0
        item = joins[row, FIRST]
        while item:
            stops += 1
            item = links[item, PARENT]
        for at, item, way in ((stops - 1, joins[row, FIRST], -1), (stops, joins[row, SECOND], 1)):
            while item and at < paths.shape[1]:
                paths[row, at] = nodes[links[item, NODE]]
                longest = max(longest, at + 1)
                at += way
                item = links[item, PARENT]
    return longest
