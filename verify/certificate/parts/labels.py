"""The store of labels, and the three things that are done with a label: extending, dominating and joining."""

from typing import NamedTuple

from verify.certificate.parts.basics import raise_if_timed_out
from verify.certificate.parts.buffers import (
    LIMB_BITS,
    Buffer,
    Workspace,
    overflow_checked,
    sort_by_key,
    sum_over_bits,
)
from verify.certificate.parts.graph import COST, MEMORY, OWN_BIT, POSITION, STATES, Graph
from verify.certificate.parts.packed_rows import add_numerators

# The columns of a block.
BEGIN = 0  # its first label
END = 1  # where its labels end
BUCKET = 2
PREVIOUS = 3  # the block that the same vertex got before this one
LEAST_COST = 4  # of any label in this block, or in the blocks before it at the same vertex
BLOCK_WIDTH = 5

# The first record in the table of blocks stays all zeros, and stands for no block.
NO_BLOCK = 0

# No label starts at cell 0, because the first block's ideal label lies there.
NO_LABEL = 0


class Labels(NamedTuple):
    """All labels of one labelling.

    Labels are added in *blocks*. A block holds labels of one vertex and one bucket, by rising cost. Each
    vertex's blocks form a chain, from the latest back to the first, along which the buckets never rise.

    The record just before a block is its *ideal label*. It has the block's least cost and its least
    position in each resource, with an empty memory and states of 0. It stands for no real path. If even it
    is not worth extending over an arc, the whole block can be skipped.

    A new label is first a *candidate*. The candidates of one vertex and bucket then become a block together.

    Attributes:
        records: The labels, block after block.
        blocks: A record for each block.
        last_block: `last_block[vertex * buckets + bucket]` is the vertex's latest block in that bucket or
            a lower one.
        extended_until: By vertex, a cell of `records`. The labels before that cell, at whichever vertex,
            have already been extended to this one in the bucket that is being filled.
        candidates: Their records.
        candidate_order: Where each candidate's record starts.
        candidate_costs: Their costs, by which that order is sorted.
        arriving: The states with which the path at hand arrives, as `carry_states` has written them.
        records_end: One cell: how much of `records` is used.
        newest_block: One cell: the block that was added last.
        last_dominator: One cell: the label that last dominated an ideal label, and is likely to again.
    """

    records: Buffer
    blocks: Buffer
    last_block: Buffer
    extended_until: Buffer
    candidates: Buffer
    candidate_order: Buffer
    candidate_costs: Buffer
    arriving: Buffer
    records_end: Buffer
    newest_block: Buffer
    last_dominator: Buffer


def empty_labels(workspace: Workspace, graph: Graph, cells: int) -> Labels:
    """A store with about so many cells for labels. A loop that finds it full raises BufferError."""
    zeros = workspace.loops.zeros
    vertices = len(graph.weight)
    most_labels = cells // graph.label_width + 1
    # This is at least `most_labels`, which would be enough. The larger size is quicker in compiled code,
    # because the system zeroes a very large array only where it is used, but a smaller one in full.
    most_candidates = cells // STATES + 1
    return Labels(
        records=zeros(most_labels * graph.label_width),
        blocks=zeros(cells // 2 + BLOCK_WIDTH),
        last_block=zeros(vertices * graph.buckets),
        extended_until=zeros(vertices),
        candidates=zeros(most_labels * graph.label_width),
        candidate_order=zeros(most_candidates),
        candidate_costs=zeros(most_candidates),
        arriving=zeros(graph.cuts.limbs),
        records_end=zeros(1),
        newest_block=zeros(1),
        last_dominator=zeros(1),
    )


def last_block_up_to(graph: Graph, labels: Labels, vertex: int, position: int) -> int:
    """Loop: the vertex's latest block in this position's bucket or a lower one, or NO_BLOCK.

    The chain from that block holds all the vertex's labels up to the position. It may also hold some
    beyond the position, in the same bucket.
    """
    if position < 0:
        return NO_BLOCK
    bucket = (position + graph.bucket_offset) >> graph.bucket_shift  # `bucket_of`, without the cost of a call
    block: int = labels.last_block[vertex * graph.buckets + bucket]
    return block


def carry_states(graph: Graph, labels: Labels, label: int, arc: int) -> None:
    """Loop: write to `labels.arriving` the label's states in the cuts that remember this arc, and else 0."""
    cuts = graph.cuts
    start = graph.arcs.edge[arc] * cuts.limbs
    for limb in range(cuts.limbs):
        labels.arriving[limb] = labels.records[label + STATES + limb] & cuts.remembered[start + limb]


def write_candidate(
    graph: Graph, labels: Labels, candidate: int, node: int, position: int, cost: int, memory: int
) -> None:
    """Loop: write the candidate of a path that arrives at a node.

    It has this position, cost and memory, `labels.arriving` and `graph.others.arrival`. What is left to do is
    the visit itself: the rank-1 cuts, and remembering the node.
    """
    candidates = labels.candidates
    cuts = graph.cuts
    if candidate + graph.label_width > len(candidates):
        raise BufferError
    if cuts.limbs > 0:
        for limb in range(cuts.limbs):
            candidates[candidate + STATES + limb] = labels.arriving[limb]
        cost += add_numerators(cuts, node, candidates, candidate + STATES)
    if graph.others.number > 0:
        for k in range(graph.others.number):
            candidates[candidate + graph.others_column + k] = graph.others.arrival[k]
    candidates[candidate + COST] = overflow_checked(cost)
    candidates[candidate + POSITION] = position
    candidates[candidate + MEMORY] = memory | OWN_BIT


def dominates(graph: Graph, labels: Labels, label: int, candidate: int) -> bool:
    """Loop: whether the label dominates the candidate, apart from their ng-memories.

    The caller has checked that the label's memory is a subset of the candidate's. The label must have no
    greater position in any resource. It must also be no costlier, even after it pays one more tally of each
    rank-1 cut in which its state is the greater.
    """
    records = labels.records
    candidates = labels.candidates
    if records[label + POSITION] > candidates[candidate + POSITION]:
        return False
    if graph.others.number > 0:
        for column in range(graph.others_column, graph.label_width):
            if records[label + column] > candidates[candidate + column]:
                return False

    cuts = graph.cuts
    advantage: int = candidates[candidate + COST] - records[label + COST]
    limb = 0
    while limb < cuts.limbs and advantage >= 0:
        # Subtracting a greater state borrows from the guard bit above it, and so clears that bit.
        guards = cuts.guards[limb]
        difference = (candidates[candidate + STATES + limb] | guards) - records[label + STATES + limb]
        greater_states = guards & ~difference
        advantage -= sum_over_bits(cuts.price, limb * LIMB_BITS, greater_states)
        limb += 1
    return advantage >= 0


def find_dominator(graph: Graph, labels: Labels, candidate: int, block: int, since: int) -> int:
    """Loop: a label that dominates the candidate, or NO_LABEL.

    Look in this block and down its chain, but only in blocks that end after the cell `since`. With 0 for
    that, the whole chain is searched.
    """
    records = labels.records
    blocks = labels.blocks
    width = graph.label_width
    cost = labels.candidates[candidate + COST]
    not_remembered = ~labels.candidates[candidate + MEMORY]
    while blocks[block + END] > since and blocks[block + LEAST_COST] <= cost:
        label: int = blocks[block + BEGIN]
        end = blocks[block + END]
        while label < end and records[label + COST] <= cost:
            remembers_more = records[label + MEMORY] & not_remembered
            if not remembers_more and dominates(graph, labels, label, candidate):
                return label
            label += width
        block = blocks[block + PREVIOUS]
    return NO_LABEL


def add_block(graph: Graph, labels: Labels, vertex: int, bucket: int, count: int) -> None:
    """Loop: make a block of the first `count` candidates, without those that a cheaper one dominates."""
    records = labels.records
    blocks = labels.blocks
    width = graph.label_width
    ideal = labels.records_end[0]
    begin = ideal + width
    block = labels.newest_block[0] + BLOCK_WIDTH
    if begin + count * width > len(records) or block + BLOCK_WIDTH > len(blocks):
        raise BufferError

    sort_by_key(labels.candidate_costs, labels.candidate_order, count, graph.alarm)
    previous = labels.last_block[vertex * graph.buckets + bucket]
    least_cost = labels.candidate_costs[0]
    if previous != NO_BLOCK:
        least_cost = min(least_cost, blocks[previous + LEAST_COST])
    blocks[block + BEGIN] = begin
    blocks[block + END] = begin
    blocks[block + BUCKET] = bucket
    blocks[block + PREVIOUS] = previous
    blocks[block + LEAST_COST] = least_cost

    for index in range(count):
        raise_if_timed_out(graph.alarm)
        candidate = labels.candidate_order[index]
        if find_dominator(graph, labels, candidate, block, begin) != NO_LABEL:
            continue
        label = blocks[block + END]
        blocks[block + END] += width
        # Copy the candidate into the block, and lower the ideal label's cost and positions to its own.
        for column in range(width):
            figure = labels.candidates[candidate + column]
            records[label + column] = figure
            is_cost_or_position = column < MEMORY or column >= graph.others_column
            if is_cost_or_position and (label == begin or figure < records[ideal + column]):
                records[ideal + column] = figure

    for later_bucket in range(bucket, graph.buckets):
        labels.last_block[vertex * graph.buckets + later_bucket] = block
    labels.records_end[0] = blocks[block + END]
    labels.newest_block[0] = block


def joined_cost(
    graph: Graph,
    labels: Labels,
    opposite: int,
    position: int,
    cost: int,
    memory: int,
    states: Buffer,
    room: int,
) -> int:
    """Loop: join a path to a way home, and return the cost of the first route found that fits the `room`.

    That need not be the cheapest route. If no route costs at most `room`, return `room + 1`.

    The path has just arrived at a node, with this position, cost, memory and states, and with
    `graph.others.arrival`. Its way home is a label of the `opposite` vertex, which is the same node in the
    other direction. That label accounts for the visit to the node.
    """
    records = labels.records
    blocks = labels.blocks
    cuts = graph.cuts
    others = graph.others
    width = graph.label_width
    # Enumerated paths may have more resources than the labels. Those that the labels have come first.
    shared_resources = range(width - graph.others_column)
    position_left = 2 * graph.capacity - position
    cost_left = room - cost
    block = last_block_up_to(graph, labels, opposite, position_left)
    while block != NO_BLOCK and blocks[block + LEAST_COST] <= cost_left:
        home = blocks[block + BEGIN]
        end = blocks[block + END]
        while home < end and records[home + COST] <= cost_left:
            remembered_by_both = memory & records[home + MEMORY]
            if not remembered_by_both and records[home + POSITION] <= position_left:
                route_cost: int = cost + records[home + COST]
                for k in shared_resources:
                    if others.arrival[k] + records[home + graph.others_column + k] > 2 * others.capacity[k]:
                        route_cost = room + 1
                # A cut tallies once more if the two states together reach its denominator.
                limb = 0
                while limb < cuts.limbs and route_cost <= room:
                    both_states = states[limb] + records[home + STATES + limb]
                    tallied = (both_states + cuts.bias[limb]) & cuts.guards[limb]
                    route_cost += sum_over_bits(cuts.price, limb * LIMB_BITS, tallied)
                    limb += 1
                if route_cost <= room:
                    return route_cost
            home += width
        block = blocks[block + PREVIOUS]
    return room + 1
