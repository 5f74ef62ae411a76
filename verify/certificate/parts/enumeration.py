"""Route enumeration: all elementary routes whose reduced cost fits the room become letters.

Each vehicle type is enumerated alone. Paths grow from the depot, one stop at a time. The labels of the last
labelling are their completion bounds.

A route of an undirected type equals its reverse, so one direction is enough. At any stop, its forward and
backward positions sum to at most 2C, where C is the main resource's capacity. So in at least one direction
it reaches its farthest customer at a position of at most C. Above C, a path is therefore not extended to a
customer that is farther from the depot than all its earlier ones.
"""

from functools import partial
from typing import NamedTuple

from verify.certificate.parts.basics import raise_if_timed_out
from verify.certificate.parts.buffers import (
    LIMB_BITS,
    Buffer,
    Workspace,
    lowest_bit,
    overflow_checked,
    sum_over_bits,
)
from verify.certificate.parts.graph import COST, POSITION, Graph, try_extend_others
from verify.certificate.parts.labels import LEAST_COST, NO_BLOCK, Labels, joined_cost, last_block_up_to
from verify.certificate.parts.network import Edge, Network
from verify.certificate.parts.packed_rows import PackedCuts, add_numerators
from verify.certificate.parts.rival import RouteLimits

# The columns of a path. It starts with COST and POSITION, as a label does.
TRUE_COST = 2  # the type's fixed cost, plus its rate times the path's length
DELIVERED = 3  # of the first load, as is PICKED_UP
PICKED_UP = 4
LAST_STOP = 5  # 0 once the path is home, and so a whole route
SERVED = 6  # the first limb of a vector with a bit for each customer that it serves

# A new table of paths has room for at least so many.
SPARE_PATHS = 256


class Paths(NamedTuple):
    """A table of paths, or of letters, which are the paths that have come home.

    A path's *entries* are how often it enters each watched set: see `Row`. One record may stand for several
    paths that have the same customers, last stop and entries. It then has no greater reduced cost, true cost
    or position than any of them.

    Attributes:
        width: The cells of a record.
        limbs: The length of the vector SERVED.
        entries_column: From here on, a record has how often the path enters each watched set.
        others_column: From here on, it has its positions in the other resources. A letter ends here.
    """

    records: Buffer
    width: int
    limbs: int
    entries_column: int
    others_column: int


# For each vehicle type that has any letters, those letters. All have the same width.
LettersByType = dict[int, Paths]


class RouteRules(NamedTuple):
    """What enumeration needs beside the graph.

    Attributes:
        room: The most that a route's reduced cost may be.
        order_matters: Whether two paths with the same customers and last stop can differ in how they may go
            on. They can with a clock, and with the load on board.
        capacity: Of the first load, as are the `deliveries` and `pickups`.
        fixed_cost: Of a route.
        edge_costs: By edge, its length times the type's rate.
        remoteness: See `remoteness_of_nodes`.
        watched: The number of watched sets.
        in_watched: `in_watched[node * watched + k]` is 1 if the node is in watched set k, and else 0.
        states: Scratch space for one vector of states in the rank-1 cuts.
    """

    limits: RouteLimits
    room: int
    order_matters: bool
    capacity: int
    deliveries: Buffer
    pickups: Buffer
    fixed_cost: int
    edge_costs: Buffer
    remoteness: Buffer
    watched: int
    in_watched: Buffer
    states: Buffer


def build_route_rules(
    workspace: Workspace,
    network: Network,
    graph: Graph,
    edges: list[Edge],
    watched_sets: list[frozenset[int]],
    limits: RouteLimits,
    room: int,
) -> RouteRules:
    loops = workspace.loops
    problem = network.problem
    vehicle = network.vehicle
    loops.check_overflow(vehicle.fixed + problem.n * vehicle.rate * network.longest_edge, *vehicle.capacities)
    return RouteRules(
        limits=limits,
        room=room,
        order_matters=network.clock is not None or problem.on_board,
        capacity=vehicle.capacities[0],
        deliveries=loops.to_buffer(problem.loads[0].deliveries),
        pickups=loops.to_buffer(problem.loads[0].pickups),
        fixed_cost=vehicle.fixed,
        edge_costs=loops.to_buffer([vehicle.rate * network.distances[i][j] for i, j in edges]),
        remoteness=loops.to_buffer(remoteness_of_nodes(network)),
        watched=len(watched_sets),
        in_watched=loops.to_buffer([int(i in inside) for i in range(problem.n) for inside in watched_sets]),
        states=loops.zeros(graph.cuts.limbs),
    )


def remoteness_of_nodes(network: Network) -> list[int]:
    """By node, its distance from the depot, or the longest edge's length if it has no road from there.

    Any numbers would be sound, with 0 for the depot. With distances, the checker keeps the same direction as
    the engine, and so finds no cheaper letters. A directed type gets 0 everywhere, which keeps every path.
    """
    remoteness = [0] * network.problem.n
    if not network.directed:
        for i in network.customers:
            distance = network.distances[0][i]
            remoteness[i] = network.longest_edge if distance is None else distance
    return remoteness


def enumerate_letters(workspace: Workspace, graph: Graph, labels: Labels, rules: RouteRules) -> Paths:
    """All letters of one type. A *layer* holds the paths with the same number of stops."""
    loops = workspace.loops
    limbs = workspace.limbs_for(graph.n)
    entries_column = SERVED + limbs
    others_column = entries_column + rules.watched
    width = others_column + graph.others.number

    def next_layer(layer: Paths, stops: int, cells: int) -> Paths:
        longer = layer._replace(records=loops.zeros(cells))
        most_paths = cells // width
        slots = loops.zeros(2 << most_paths.bit_length())  # a power of two, and over twice the paths
        end = loops.extend_layer(graph, labels, rules, layer, stops, longer, slots)
        return longer._replace(records=longer.records[:end])

    empty_path = loops.zeros(width)
    empty_path[POSITION] = graph.floor[0]
    empty_path[TRUE_COST] = rules.fixed_cost
    empty_path[others_column:] = graph.others.start
    layer = Paths(empty_path, width, limbs, entries_column, others_column)
    stops = 0
    previous_cells = width
    letters: list[Buffer] = []  # those of each layer
    while len(layer.records) > 0:
        # Guess the size of the next layer. A layer seldom grows by a greater factor than the last one did,
        # which is `cells / previous_cells`. Allow for twice that.
        cells = len(layer.records)
        guess = 2 * cells * cells // previous_cells + SPARE_PATHS * width
        layer = workspace.retry_with_more_cells(partial(next_layer, layer, stops), guess)
        stops += 1
        previous_cells = cells
        whole_routes = letters_with_at_most(workspace, layer, LAST_STOP, 0)  # those that end at the depot
        letters.append(whole_routes.records)
        workspace.raise_if_over_limits(sum(len(records) for records in letters))
    return layer._replace(records=loops.concatenate(letters), width=others_column)


def extend_layer(
    graph: Graph, labels: Labels, rules: RouteRules, layer: Paths, stops: int, longer: Paths, slots: Buffer
) -> int:
    """Loop: take each path of the layer, which has so many stops, to one more customer or to the depot.

    Write the results to `longer`, with `slots` as its hash table, and return where their records end.
    """
    paths = layer.records
    arcs = graph.arcs
    heads = arcs.head
    floor = graph.floor
    has_others = graph.others.number > 0
    weight = graph.weight
    limits = rules.limits
    deliveries = rules.deliveries
    pickups = rules.pickups
    states = rules.states
    room = rules.room
    may_go_on = stops < limits.most_stops
    end = 0
    for path in range(0, len(paths), layer.width):
        i = paths[path + LAST_STOP]
        if i == 0 and stops > 0:
            continue  # it is home already
        raise_if_timed_out(graph.alarm)
        write_full_states(graph.cuts, layer, path, states)
        farthest = farthest_served(rules, layer, path)
        deliveries_left = rules.capacity - paths[path + DELIVERED]
        pickups_left = rules.capacity - paths[path + PICKED_UP]
        may_go_home = (
            stops >= limits.fewest_stops
            and paths[path + DELIVERED] >= limits.least_delivered
            and paths[path + PICKED_UP] >= limits.least_picked_up
        )

        for arc in range(arcs.first[i], arcs.first[i + 1]):
            j = heads[arc]
            if deliveries[j] > deliveries_left or pickups[j] > pickups_left:
                continue
            is_served = (paths[path + SERVED + j // LIMB_BITS] >> (j % LIMB_BITS)) & 1
            if is_served:
                continue
            is_allowed = may_go_home if j == 0 else may_go_on
            if not is_allowed:
                continue
            if has_others:
                its_others = path + layer.others_column
                if not try_extend_others(graph, paths, its_others, i, j, arc):
                    continue
            position = paths[path + POSITION] + weight[i] + weight[j] + graph.driving * arcs.duration[arc]
            if position < floor[j]:
                position = floor[j]
            if position > graph.capacity and rules.remoteness[j] > farthest:
                continue  # the other direction covers such a route
            cost = paths[path + COST] + arcs.cost[arc]

            # Some label must be a way home within the room. The cheapest one gives a quick first test.
            opposite = j + graph.backward
            ways_home = last_block_up_to(graph, labels, opposite, 2 * graph.capacity - position)
            if ways_home == NO_BLOCK or cost + labels.blocks[ways_home + LEAST_COST] > room:
                continue
            memory = 0  # all the path's customers that are in the ng-set of j
            for limb in range(layer.limbs):
                served = paths[path + SERVED + limb]
                memory += sum_over_bits(graph.ng_sets.bit, j * graph.n + limb * LIMB_BITS, served)
            if joined_cost(graph, labels, opposite, position, cost, memory, states, room) > room:
                continue

            # The new record is written after the last one. It stays only if `end` then moves past it.
            write_longer_path(graph, rules, layer, path, arc, position, cost, longer.records, end)
            may_mix = j == 0 or not rules.order_matters
            end = keep_or_merge(longer, slots, end, may_mix)
    return end


def farthest_served(rules: RouteRules, paths: Paths, path: int) -> int:
    """Loop: the greatest remoteness of the path's customers, or 0 if it has none."""
    farthest = 0
    for limb in range(paths.limbs):
        served = paths.records[path + SERVED + limb]
        while served:
            farthest = max(farthest, rules.remoteness[limb * LIMB_BITS + lowest_bit(served)])
            served &= served - 1
    return farthest


def write_full_states(cuts: PackedCuts, paths: Paths, path: int, states: Buffer) -> int:
    """Loop: write the path's states in the rank-1 cuts, and return the price of its tallies.

    Here the cuts have full memory, so the order of the path's stops does not matter.
    """
    if cuts.limbs == 0:
        return 0
    for limb in range(cuts.limbs):
        states[limb] = 0
    paid = 0
    for limb in range(paths.limbs):
        served = paths.records[path + SERVED + limb]
        while served:
            paid += add_numerators(cuts, limb * LIMB_BITS + lowest_bit(served), states, 0)
            served &= served - 1
    return paid


def write_longer_path(
    graph: Graph,
    rules: RouteRules,
    layer: Paths,
    path: int,
    arc: int,
    position: int,
    cost: int,
    records: Buffer,
    new: int,
) -> None:
    """Loop: write to `records[new]` the layer's path, taken over the arc.

    It arrives with this position and cost, with `rules.states`, and with `graph.others.arrival`.
    """
    if new + layer.width > len(records):
        raise BufferError
    paths = layer.records
    cuts = graph.cuts
    i = paths[path + LAST_STOP]
    j = graph.arcs.head[arc]
    # Pay for the rank-1 cuts that tally at j. A path keeps no states: they follow from its customers.
    for limb in range(cuts.limbs):
        state = rules.states[limb] + cuts.numerators[j * cuts.limbs + limb]
        tallied = (state + cuts.bias[limb]) & cuts.guards[limb]
        cost += sum_over_bits(cuts.price, limb * LIMB_BITS, tallied)

    records[new + COST] = overflow_checked(cost)
    records[new + POSITION] = position
    records[new + TRUE_COST] = paths[path + TRUE_COST] + rules.edge_costs[graph.arcs.edge[arc]]
    records[new + DELIVERED] = paths[path + DELIVERED] + rules.deliveries[j]
    records[new + PICKED_UP] = paths[path + PICKED_UP] + rules.pickups[j]
    records[new + LAST_STOP] = j
    for column in range(SERVED, layer.others_column):
        records[new + column] = paths[path + column]
    if j != 0:
        records[new + SERVED + j // LIMB_BITS] |= 1 << (j % LIMB_BITS)
    for k in range(rules.watched):
        if rules.in_watched[j * rules.watched + k] and not rules.in_watched[i * rules.watched + k]:
            records[new + layer.entries_column + k] += 1
    for k in range(graph.others.number):
        records[new + layer.others_column + k] = graph.others.arrival[k]


def keep_or_merge(paths: Paths, slots: Buffer, new: int, may_mix: bool) -> int:
    """Loop: merge the last path, `new`, into an earlier one with its key, or keep it. Return the new end.

    A path's key is its last stop, its customers and its entries. With `may_mix`, two paths with one key
    always merge. The record gets the lesser reduced cost, position and true cost, even if these come from
    different paths. Lower figures can only keep more routes, so that is sound. Without `may_mix`, they merge
    only if one dominates the other, and the record becomes that one.

    `slots` is a hash table with linear probing. A slot holds where a record ends, or 0 if it is free.
    """
    records = paths.records
    width = paths.width
    key_end = paths.others_column
    # The hash's constants are arbitrary, but keep it within 64 bits. No verdict depends on them.
    slot = records[new + LAST_STOP] * 1_000_003
    for column in range(SERVED, key_end):
        slot = ((slot ^ records[new + column]) % 1_000_000_007 * 618_033_989) >> 20

    while True:
        slot = (slot + 1) & (len(slots) - 1)  # the next one, modulo their number
        if slots[slot] == 0:
            slots[slot] = new + width
            return new + width
        earlier = slots[slot] - width
        column = LAST_STOP
        while column < key_end and records[earlier + column] == records[new + column]:
            column += 1
        same_key = column == key_end
        if same_key and (may_mix or one_dominates(records, width, earlier, new)):
            # The columns up to TRUE_COST are COST, POSITION and TRUE_COST itself.
            merged_columns = TRUE_COST + 1 if may_mix else width
            for column in range(merged_columns):
                if records[new + column] < records[earlier + column]:
                    records[earlier + column] = records[new + column]
            return new


def one_dominates(records: Buffer, width: int, one: int, other: int) -> bool:
    """Loop: whether either of two records is in no column greater than the other."""
    somewhere_less = False
    somewhere_greater = False
    for column in range(width):
        somewhere_less |= records[one + column] < records[other + column]
        somewhere_greater |= records[one + column] > records[other + column]
    return not (somewhere_less and somewhere_greater)


def letters_with_at_most(workspace: Workspace, paths: Paths, column: int, most: int) -> Paths:
    """A new table of the paths that have at most so much in this column, without their other resources."""
    workspace.loops.check_overflow(most)
    records = workspace.loops.zeros(len(paths.records))
    end = workspace.loops.copy_if_at_most(paths, column, most, records)
    return paths._replace(records=records[:end], width=paths.others_column)


def copy_if_at_most(paths: Paths, column: int, most: int, copies: Buffer) -> int:
    """Loop: write the records that `letters_with_at_most` returns. Return where they end."""
    records = paths.records
    letter_width = paths.others_column
    end = 0
    for path in range(0, len(records), paths.width):
        if records[path + column] <= most:
            for k in range(letter_width):
                copies[end + k] = records[path + k]
            end += letter_width
    return end
