"""Labels, which are paths from the depot, and the one search among them that dominance and joins share.

The search is `find`. It compares labels with the probe, a scratch label that holds the limits which the label
sought must keep. For dominance these are a new label's own figures. For a join they are what the first half
of a route leaves for the second.

Most of pricing's time goes into that search. So each label is stored a second time, in a block of `LANES`
labels of the same vertex, and one vector instruction compares a figure of all the labels in a block.
"""

from typing import NamedTuple

from ctvrp.jit import helper
from ctvrp.jit.lanes import LANES, count_bits, lanes_at_most, lanes_of
from ctvrp.lexi.arrays import NEVER, Ints, lowest_bit
from ctvrp.lexi.pricing.graph import DIGITS, FIRST_DIGIT, GUARDS, NG, PENALTY, TO_DIVISOR, Graph
from ctvrp.lexi.pricing.resources import COST, MAIN, NO_SECOND, WEIGHT, WORDS, leave_room

NODE, PARENT = range(2)
"""The columns of a label's links."""
EARLIER, LEAST, SIZE = range(3)
"""The columns of the chain. For each block: the vertex's block before it, the least cost in it or any earlier
one, and its number of labels."""
_BATCH = 32
"""The most labels in a `Batch`."""


class Labels(NamedTuple):
    """All the labels of one labelling. Label 0 is the depot's, in block 1. Block 0 stands for none."""

    figures: Ints
    """By label: its cost, its resources, and the words that it remembers."""
    links: Ints
    blocks: Ints
    """The same figures by block, column and lane. An empty lane costs `NEVER`."""
    members: Ints
    """By block and lane: the label."""
    chain: Ints
    latest: Ints
    """By vertex and bucket: the block of the last label up to that bucket."""
    least: Ints
    """By vertex and bucket: the least cost of a label up to that bucket."""
    compared: Ints
    """As in the `Resources` with which the labels were made."""
    bucket_bits: int
    """A position, shifted right by this many bits, is its bucket."""
    probe: Ints
    """The figures of the label that is sought: `find` compares the others with it."""


class Batch(NamedTuple):
    """The labels from `start` to `stop`. They are at one vertex, and their costs rise.

    Most arcs are of no use to any of them, which one test of the whole batch shows.
    """

    start: int
    stop: int
    least_main: int
    most_main: int
    least_level: int


@helper
def batch_from(graph: Graph, labels: Labels, start: int, end: int) -> Batch:
    """The batch that begins with this label, and holds none from `end` on."""
    figures = labels.figures
    least_main = figures[start, MAIN]
    most_main = least_main
    second = graph.resources.second
    least_second = figures[start, second]
    stop = start + 1
    while stop < min(end, start + _BATCH):
        if (
            labels.links[stop, NODE] != labels.links[start, NODE]
            or figures[stop, COST] < figures[stop - 1, COST]
        ):
            break
        least_main = min(least_main, figures[stop, MAIN])
        most_main = max(most_main, figures[stop, MAIN])
        least_second = min(least_second, figures[stop, second])
        stop += 1
    least_level = 0 if second == NO_SECOND else least_second >> graph.resources.level_bits
    return Batch(start, stop, least_main, most_main, least_level)


@helper
def open_block(labels: Labels, block: int, earlier: int) -> None:
    """Make this an empty block, which follows the `earlier` one of its vertex."""
    labels.chain[block, EARLIER] = earlier
    labels.chain[block, LEAST] = labels.chain[earlier, LEAST]
    labels.chain[block, SIZE] = 0
    for lane in range(LANES):
        labels.blocks[block, COST, lane] = NEVER


@helper
def add_to_block(labels: Labels, block: int, item: int) -> None:
    """Copy a label into the block's first empty lane."""
    label = labels.figures[item]
    lane = labels.chain[block, SIZE]
    for column in range(len(label)):
        labels.blocks[block, column, lane] = label[column]
    labels.members[block, lane] = item
    labels.chain[block, SIZE] = lane + 1
    labels.chain[block, LEAST] = min(labels.chain[block, LEAST], label[COST])


@helper
def find(graph: Graph, labels: Labels, node: int, block: int, eager: bool) -> tuple[int, int]:
    """The cheapest label that suits the probe, in this block or earlier; with `eager`, the first one met.

    A label suits if it has no more of any resource than the probe, has none of the probe's ng bits, and
    costs no more than the probe even with its rank-1 penalties. It pays the penalty of each cut whose
    field, added to the probe's, sets the guard bit. So one search tests dominance and finds joins:
    only the probe differs.

    Returns the label, or -1, and the number of blocks looked at. After a find, the probe's cost is one
    less than that label's cost with its penalties.
    """
    probe = labels.probe
    guards = graph.words[node, GUARDS]
    limit = probe[COST]
    found = -1
    looked = 0
    while labels.chain[block, LEAST] <= limit:
        columns = labels.blocks[block]
        lanes = _likely_lanes(graph, labels, node, columns, limit)
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            cost = columns[COST, lane]
            for word in range(1, len(guards)):
                due = (probe[WORDS + word] + columns[WORDS + word, lane]) & guards[word]
                cost += sum_of_fields(graph.fields[node, word, PENALTY], due)
            if cost <= limit:
                found = labels.members[block, lane]
                limit = cost - 1
                probe[COST] = limit
                if eager:
                    return found, looked
        block = labels.chain[block, EARLIER]
        looked += 1
    return found, looked


@helper
def _likely_lanes(graph: Graph, labels: Labels, node: int, columns: Ints, limit: int) -> int:
    """A bit for each label of a block that suits the probe if its penalties are rounded down to `DIGITS`."""
    probe = labels.probe
    lanes = lanes_at_most(lanes_of(columns[WORDS + NG]) & probe[WORDS + NG], 0)
    lanes &= lanes_at_most(lanes_of(columns[MAIN]), probe[MAIN])
    for column in labels.compared:
        lanes &= lanes_at_most(lanes_of(columns[column]), probe[column])
    costs = lanes_of(columns[COST])
    masks = graph.words[node]
    for word in range(1, masks.shape[1]):
        sums = lanes_of(columns[WORDS + word]) + probe[WORDS + word]
        units = count_bits(sums & masks[FIRST_DIGIT, word])
        for digit in range(1, DIGITS):
            units = units + units + count_bits(sums & masks[FIRST_DIGIT + digit, word])
        costs = costs + (units << graph.unit_bits[node])
    return int(lanes & lanes_at_most(costs, limit))


@helper
def sum_of_fields(by_bit: Ints, due: int) -> int:
    """The sum of the entries of `by_bit` for the bits that are set in `due`."""
    total = 0
    while due:
        total += by_bit[lowest_bit(due)]
        due &= due - 1
    return total


@helper
def bucket_of(graph: Graph, labels: Labels, node: int, main: int) -> int:
    """The bucket of a label at the vertex that has used this much of the main resource, its own stop too."""
    position = 2 * main - graph.resources.vertices[node, WEIGHT]
    return int(max(position, 0) >> labels.bucket_bits)


@helper
def aim(graph: Graph, labels: Labels, label: Ints, arc: int, limit: int) -> None:
    """Set the probe to seek a route's other half: a label at the arc's end that costs at most `limit`."""
    probe = labels.probe
    to_divisor = graph.words[graph.targets[arc], TO_DIVISOR]
    probe[COST] = limit
    leave_room(graph.resources, label, arc, graph.targets[arc], probe)
    for word in range(len(to_divisor)):
        probe[WORDS + word] = (label[WORDS + word] & graph.kept[arc, word]) + to_divisor[word]
