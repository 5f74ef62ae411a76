"""Bidirectional labelling over ng-routes: the least reduced cost of a route, and arc elimination.

Every route of the rival is an ng-route. `room` is always the most that such a route's reduced cost may be.

`label_routes` is the outline. Each vehicle type has its own graph and labels, and all share one room.
Labels are made bucket by bucket, and are pulled into a vertex rather than pushed out of one:

    fill_buckets          for each bucket and each vertex, until nothing is added
    collect_candidates    describes that bucket of that vertex as a `Target`
    extend_into           for each arc into the vertex, and each block of labels at the arc's tail
    extend_block          for each label of the block
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from verify.certificate.parts.basics import raise_if_timed_out
from verify.certificate.parts.buffers import Buffer, Workspace, overflow_checked
from verify.certificate.parts.duals import Duals
from verify.certificate.parts.graph import (
    COST,
    MEMORY,
    OWN_BIT,
    POSITION,
    Graph,
    bucket_of,
    bucket_start,
    memory_on_arrival,
    try_extend_others,
)
from verify.certificate.parts.labels import (
    BEGIN,
    BUCKET,
    END,
    LEAST_COST,
    NO_BLOCK,
    NO_LABEL,
    PREVIOUS,
    Labels,
    add_block,
    carry_states,
    dominates,
    empty_labels,
    find_dominator,
    joined_cost,
    last_block_up_to,
    write_candidate,
)


class Labelling(NamedTuple):
    """What the labelling of one vehicle type has found, if it leaves a place for the rival.

    Attributes:
        room: No route of the rival has a greater reduced cost.
        labels: Each path from the depot along such a route, in either direction, has a label here, or is
            dominated by one.
        edge_is_used: For each edge of the graph, 1 if some ng-route over it fits the room, and else 0.
    """

    graph: Graph
    room: int
    labels: Labels
    edge_is_used: list[int]


def label_routes(
    workspace: Workspace, graphs: dict[int, Graph], duals: Duals, route_counts: range, is_clipped: bool
) -> dict[int, Labelling]:
    """Label each type's graph. Return nothing if every route is so dear that the slack is negative."""
    loops = workspace.loops
    affordable = duals.greatest_affordable_cost(route_counts)
    # If no edge is negative, no path gets cheaper. So a label above this cost can be dropped at once.
    clipped_room = duals.slack(route_counts, 0)
    loops.check_overflow(affordable, clipped_room)
    first_halves: dict[int, Labels] = {}

    def first_half(vehicle_type: int, cells: int) -> Labels:
        workspace.label_cells[vehicle_type] = cells
        graph = graphs[vehicle_type]
        labels = empty_labels(workspace, graph, cells)
        loops.fill_buckets(
            graph, labels, first=0, stop=graph.buckets // 2, prune=is_clipped, room=clipped_room
        )
        return labels

    def both_halves(room: int, vehicle_type: int, cells: int) -> Labels:
        """The first attempt goes on from the first half. If its cells run out, the next one starts anew."""
        graph = graphs[vehicle_type]
        labels = first_halves.pop(vehicle_type, None) or first_half(vehicle_type, cells)
        loops.fill_buckets(graph, labels, first=graph.buckets // 2, stop=graph.buckets, prune=True, room=room)
        return labels

    cells_used: dict[int, int] = {}

    def with_enough_cells(make_labels: Callable[[int, int], Labels], vehicle_type: int) -> Labels:
        cells = workspace.label_cells.get(vehicle_type, loops.FIRST_LABEL_CELLS)
        labels = workspace.retry_with_more_cells(partial(make_labels, vehicle_type), cells)
        cells_used[vehicle_type] = labels.records_end[0] * loops.CELL_SIZE
        workspace.raise_if_over_limits(sum(cells_used.values()))
        return labels

    # The first half of the buckets is enough to find the cheapest route of any type.
    least_cost = affordable + 1
    for vehicle_type, graph in graphs.items():
        first_halves[vehicle_type] = with_enough_cells(first_half, vehicle_type)
        least_cost = loops.least_route_cost(graph, first_halves[vehicle_type], least_cost - 1)
    if least_cost > affordable:
        return {}

    # To judge every edge, the second half is needed too.
    room = least_cost + duals.slack(route_counts, least_cost)
    loops.check_overflow(room)
    labellings = {}
    for vehicle_type, graph in graphs.items():
        labels = with_enough_cells(partial(both_halves, room), vehicle_type)
        edge_is_used = loops.zeros(len(graph.arcs.edge) // 2)
        loops.mark_used_edges(graph, labels, room, edge_is_used)
        labellings[vehicle_type] = Labelling(graph, room, labels, loops.to_list(edge_is_used))
    return labellings


# ---- Growing the labels


def fill_buckets(graph: Graph, labels: Labels, first: int, stop: int, prune: bool, room: int) -> None:
    """Loop: make all labels of the buckets from `first` up to, but without, `stop`.

    With `prune`, leave out the labels that cannot be part of a route within the room.
    """
    vertices = len(graph.weight)
    if first == 0:
        # The empty path, at the depot's vertex in each direction. All its other columns are still 0.
        for depot in range(0, vertices, graph.n):
            labels.candidates[POSITION] = graph.floor[depot]
            for k in range(graph.others.number):
                labels.candidates[graph.others_column + k] = graph.others.start[k] if depot == 0 else 0
            add_block(graph, labels, depot, bucket_of(graph, graph.floor[depot]), 1)

    for bucket in range(first, stop):
        for vertex in range(vertices):
            labels.extended_until[vertex] = 0
        # A short arc can lead from a bucket into the same one, so repeat until no label is added.
        end_before_pass = 0
        while end_before_pass < labels.records_end[0]:
            end_before_pass = labels.records_end[0]
            for vertex in range(vertices):
                raise_if_timed_out(graph.alarm)
                count = collect_candidates(graph, labels, vertex, bucket, prune, room)
                labels.extended_until[vertex] = labels.records_end[0]
                if count > 0:
                    add_block(graph, labels, vertex, bucket, count)


class Target(NamedTuple):
    """One bucket of one vertex, into which labels are being extended.

    Attributes:
        direction: What is added to a node to get its vertex in the target's direction.
        opposite: The same node's vertex in the other direction.
        low: The least position that a label can have here: the bucket's start, or the vertex's floor.
        high: The greatest: the bucket's end, or the last position from which there can be a way home.
        least_arrival: A path that arrives at a lower position than this belongs in an earlier bucket. It is
            `low`, or 0 if `low` is the floor, since a path that arrives below the floor is raised to it.
        last_block: Where the chain of the labels that might dominate a candidate starts.
        prune: Whether paths that cost more than `most_cost` are dropped.
        most_cost: The `room`, less the cost of the cheapest way home if that is known.
        must_join: Whether a path is kept only if some way home makes it a route within the `room`.
    """

    vertex: int
    direction: int
    opposite: int
    low: int
    high: int
    least_arrival: int
    last_block: int
    prune: bool
    most_cost: int
    must_join: bool
    room: int


def collect_candidates(graph: Graph, labels: Labels, vertex: int, bucket: int, prune: bool, room: int) -> int:
    """Loop: write the new candidates for this bucket of the vertex, and return their number."""
    forwards = vertex < graph.n
    direction = 0 if forwards else graph.backward
    opposite = vertex + graph.backward if forwards else vertex - graph.backward
    is_depot = vertex == direction
    floor = graph.floor[vertex]
    low = max(floor, bucket_start(graph, bucket))
    high = min(bucket_start(graph, bucket + 1) - 1, 2 * graph.capacity - graph.floor[opposite])
    if is_depot or low > high:
        return 0

    # In the second half of the buckets, all ways home are known already: they lie in the first half.
    must_join = bucket >= graph.buckets // 2
    most_cost = room
    if must_join:
        ways_home = last_block_up_to(graph, labels, opposite, 2 * graph.capacity - low)
        if ways_home == NO_BLOCK:
            return 0
        most_cost = room - labels.blocks[ways_home + LEAST_COST]

    # If the floor lies in this bucket, all paths that arrive earlier are raised to it.
    least_arrival = 0 if low == floor else low
    last_block = last_block_up_to(graph, labels, vertex, high)
    target = Target(
        vertex, direction, opposite, low, high, least_arrival, last_block, prune, most_cost, must_join, room
    )
    labels.last_dominator[0] = NO_LABEL
    return extend_into(graph, labels, target)


def extend_into(graph: Graph, labels: Labels, target: Target) -> int:
    """Loop: extend into the target all labels that can reach it over an arc. Return the number of candidates.

    An arc adds `advance` to a position. So at its tail only the buckets from `least_arrival - advance` to
    `high - advance` matter, and of those only the blocks that are new since the target's last pass.
    """
    records = labels.records
    blocks = labels.blocks
    arcs = graph.arcs
    weight = graph.weight
    vertex = target.vertex
    direction = target.direction
    high = target.high
    extended_until = labels.extended_until[vertex]
    count = 0
    # The arcs into a vertex are those that leave the opposite vertex, turned round.
    for arc in range(arcs.first[target.opposite], arcs.first[target.opposite + 1]):
        tail = arcs.head[arc] + direction
        advance = weight[tail] + weight[vertex] + graph.driving * arcs.duration[arc]
        next_block = last_block_up_to(graph, labels, tail, high - advance)
        if blocks[next_block + END] <= extended_until:
            continue
        lowest_bucket = bucket_of(graph, target.least_arrival - advance)
        while blocks[next_block + END] > extended_until and blocks[next_block + BUCKET] >= lowest_bucket:
            block = next_block
            next_block = blocks[block + PREVIOUS]

            # Skip the whole block if even its ideal label would be dropped.
            ideal = blocks[block + BEGIN] - graph.label_width
            position = records[ideal + POSITION] + advance
            if position > high:
                continue
            if target.prune and records[ideal + COST] + arcs.cost[arc] > target.most_cost:
                continue
            # This test only saves time, and is left out under rank-1 cuts. There the ideal label has states
            # of 0, which makes it harder to dominate than the block's real labels.
            if graph.cuts.limbs == 0:
                if position < target.low:
                    position = target.low
                if not try_extend_ideal(graph, labels, target, ideal, tail, arc, position, count):
                    continue
            count = extend_block(graph, labels, target, block, tail, arc, advance, count)
    return count


def try_extend_ideal(
    graph: Graph, labels: Labels, target: Target, ideal: int, tail: int, arc: int, position: int, count: int
) -> bool:
    """Loop: whether an ideal label, taken over the arc to this position, is feasible and not dominated.

    The place after the first `count` candidates serves as scratch space.
    """
    records = labels.records
    if graph.others.number > 0:
        its_others = ideal + graph.others_column
        if not try_extend_others(graph, records, its_others, tail, target.vertex, arc):
            return False
    scratch = count * graph.label_width
    node = target.vertex - target.direction
    cost = records[ideal + COST] + graph.arcs.cost[arc]
    empty_memory = 0
    write_candidate(graph, labels, scratch, node, position, cost, empty_memory)

    # First try the label that dominated the last ideal label at this target. `dominates` does not compare
    # memories, and need not: every extended ideal label here has the same memory, which is this node alone.
    dominator = labels.last_dominator[0]
    if dominator != NO_LABEL and dominates(graph, labels, dominator, scratch):
        return False
    dominator = find_dominator(graph, labels, scratch, target.last_block, 0)
    if dominator == NO_LABEL:
        return True
    labels.last_dominator[0] = dominator
    return False


def extend_block(
    graph: Graph, labels: Labels, target: Target, block: int, tail: int, arc: int, advance: int, count: int
) -> int:
    """Loop: take the block's labels over the arc, which adds `advance` to their position.

    Those that reach the target and are not dominated there are added to the `count` candidates so far.
    Return the new count.
    """
    records = labels.records
    width = graph.label_width
    arc_cost = graph.arcs.cost[arc]
    tail_node = tail - target.direction
    node = target.vertex - target.direction
    for label in range(labels.blocks[block + BEGIN], labels.blocks[block + END], width):
        cost = records[label + COST] + arc_cost
        if target.prune and cost > target.most_cost:
            break  # the rest of the block costs even more
        position = records[label + POSITION] + advance
        if not target.least_arrival <= position <= target.high:
            continue
        if position < target.low:
            position = target.low
        memory = memory_on_arrival(graph.ng_sets, records[label + MEMORY], tail_node, node)
        if memory & OWN_BIT:
            continue
        if graph.others.number > 0:
            its_others = label + graph.others_column
            if not try_extend_others(graph, records, its_others, tail, target.vertex, arc):
                continue

        raise_if_timed_out(graph.alarm)
        if graph.cuts.limbs > 0:
            carry_states(graph, labels, label, arc)
        if target.must_join:
            opposite = target.opposite
            room = target.room
            if joined_cost(graph, labels, opposite, position, cost, memory, labels.arriving, room) > room:
                continue
        candidate = count * width
        write_candidate(graph, labels, candidate, node, position, cost, memory)
        if find_dominator(graph, labels, candidate, target.last_block, 0) == NO_LABEL:
            labels.candidate_order[count] = candidate
            labels.candidate_costs[count] = labels.candidates[candidate + COST]
            count += 1
    return count


# ---- Joining them into routes


def route_cost_over(graph: Graph, labels: Labels, i: int, arc: int, least_position: int, room: int) -> int:
    """Loop: the cost of the first route found that leaves i by this forward arc and fits the `room`.

    Each label at i is taken over the arc, and joined to a way home. Only those that arrive with at least
    `least_position` are tried. If no such route costs at most `room`, return `room + 1`.
    """
    records = labels.records
    blocks = labels.blocks
    j = graph.arcs.head[arc]
    arc_cost = graph.arcs.cost[arc]
    opposite = j + graph.backward
    advance = graph.weight[i] + graph.weight[j] + graph.driving * graph.arcs.duration[arc]
    floor = graph.floor[j]
    least_arrival = 0 if floor >= least_position else least_position  # early paths are raised to the floor
    lowest_bucket = bucket_of(graph, least_arrival - advance)

    block = last_block_up_to(graph, labels, i, 2 * graph.capacity - graph.floor[opposite] - advance)
    while block != NO_BLOCK and blocks[block + BUCKET] >= lowest_bucket:
        # No label of this block arrives below `low`. So `ways_home` reaches all that any of them can join.
        low = max(least_arrival, floor, bucket_start(graph, blocks[block + BUCKET]) + advance)
        ways_home = last_block_up_to(graph, labels, opposite, 2 * graph.capacity - low)
        for label in range(blocks[block + BEGIN], blocks[block + END], graph.label_width):
            cost = records[label + COST] + arc_cost
            if ways_home == NO_BLOCK or cost + blocks[ways_home + LEAST_COST] > room:
                break  # the rest of the block costs even more
            position = records[label + POSITION] + advance
            if position < least_arrival:
                continue
            if graph.others.number > 0:
                its_others = label + graph.others_column
                if not try_extend_others(graph, records, its_others, i, j, arc):
                    continue
            raise_if_timed_out(graph.alarm)
            if position < floor:
                position = floor
            memory = memory_on_arrival(graph.ng_sets, records[label + MEMORY], i, j)
            if graph.cuts.limbs > 0:
                carry_states(graph, labels, label, arc)
            total = joined_cost(graph, labels, opposite, position, cost, memory, labels.arriving, room)
            if total <= room:
                return total
        block = blocks[block + PREVIOUS]
    return room + 1


def least_route_cost(graph: Graph, labels: Labels, most_cost: int) -> int:
    """Loop: the least reduced cost of a route, or `most_cost + 1` if every route costs more than that.

    Cut a route at the arc on which its forward position first exceeds the capacity, or at its last arc if
    that never happens. The piece before the arc is within the capacity. So is the piece after it, read
    backwards, since the two positions at a stop sum to at most twice the capacity. The first half of the
    buckets therefore has labels for both pieces, and only such joins need to be tried.
    """
    for i in range(graph.n):
        for arc in range(graph.arcs.first[i], graph.arcs.first[i + 1]):
            leads_home = graph.arcs.head[arc] == 0
            least_position = 0 if leads_home else graph.capacity + 1
            while True:
                cost = route_cost_over(graph, labels, i, arc, least_position, most_cost)
                if cost > most_cost:
                    break
                most_cost = overflow_checked(cost - 1)  # look for a cheaper one
    return most_cost + 1


def mark_used_edges(graph: Graph, labels: Labels, room: int, edge_is_used: Buffer) -> None:
    """Loop: write 1 for each edge that lies on some route within the room."""
    directed = graph.backward > 0
    for i in range(graph.n):
        for arc in range(graph.arcs.first[i], graph.arcs.first[i + 1]):
            if not directed and graph.arcs.head[arc] > i:
                continue  # an undirected edge has two forward arcs, and one of them is enough
            if route_cost_over(graph, labels, i, arc, 0, room) <= room:
                edge_is_used[graph.arcs.edge[arc]] = 1
