"""Route enumeration: every route whose reduced cost fits in the gap becomes a letter.

Elementary paths grow from the depot a stop at a time. The labels of the last pricing are the completion
bounds: a path grows only while some label, driven backwards, brings it home to the depot within the gap.

Paths pay rank-1 cuts with full memory, which depends only on their customers. So paths through the same
customers to the same last stop are merged: the least reduced cost decides how far they grow, and the least
true cost, perhaps of another order, is what a plan would pay. Where the order affects a resource, such as the
time or the load on board, they merge only if one also uses no more of it than the other.

Where a route equals its reverse, the positions of a stop in its two directions sum to at most twice the turn.
So one direction reaches the farthest customer by the turn, and only that one is needed: past the turn, no
path goes farther from the depot than it has been.

Merging forgets the order, on which a branching decision x(S) >= 2k depends. Such a set S is called watched.
So a path's key, by which it is merged, holds a bit for each of its customers, and then a count of its entries
into each watched set.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Flags, Ints, Marks, as_words, has_bit, lowest_bit, of_type
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.network.network import Network, RouteLimits
from ctvrp.lexi.pricing.graph import GAINS, GUARDS, NG, PENALTY, TO_DIVISOR, Graph, Layout
from ctvrp.lexi.pricing.labels import Labels, bucket_of, find, sum_of_fields
from ctvrp.lexi.pricing.resources import (
    CARRY,
    CLOCK,
    COST,
    FIRST_EXTRAS,
    GAIN,
    MAIN,
    MIRROR,
    PEAK,
    STOPS,
    TOTAL,
    WORDS,
    Resources,
    is_past_turn,
    leave_room,
    main_after,
    main_left,
    use_up_sides,
)
from ctvrp.lexi.proof.rows import AT_LEAST, INSIDE, OUTSIDE, Rows
from ctvrp.lexi.words.alphabet import Alphabet

_REDUCED, _TRUE_COST, _PARENT, _NODE, _KEY = range(5)
"""The columns of a path. Its parent, in the level before, follows the cheapest order. A path that has
driven home has the node 0."""
_CLOCK, _PEAK = range(-2, 0)
"""Its last columns, where the order matters: when its last service ends, and its greatest load on board.
Between the key and these stand its side resources, as in a label."""
_DONE, _LONGER, _HOME, _WORK = range(4)
"""The progress of a level: the paths extended, the paths made for each of the two tables, and the steps."""
_COUNT_BITS = 11
"""The bits that count a path's entries into one set. A route of 2,000 stops enters at most 1,000 times."""
_WATCHED_PER_WORD = 5
"""How many such counts fit into a word of a key."""
_SPARE = 1.5
"""A level has room for this many times the paths that the last level's growth would give. If they need more,
it is made again in a larger table. A table that is much too large would be slow."""
_PATH_STEPS = 90
"""The steps that taking up a path, or making one, counts as."""


class Overflow(Exception):
    """There are about this many partial paths, which is more than allowed."""

    def __init__(self, paths: float) -> None:
        self.paths = paths


class _Table(NamedTuple):
    """Paths with one key each. `slots` is a hash table of their numbers plus 1."""

    paths: Ints
    slots: NDArray[np.int32]


class _Rules(NamedTuple):
    """What stays the same throughout an enumeration."""

    room: int
    """The greatest reduced cost of a route."""
    limits: RouteLimits
    keys: Ints
    """By arc: what driving it adds to a path's key."""
    starts: Ints
    cuts: Ints
    """Customer i has a numerator in the rank-1 cuts `cuts[starts[i] : starts[i + 1]]`."""
    marks: Marks
    """The layout's marks, with a row for each node."""
    remoteness: Ints
    """By node: the distance from the depot; but 0 everywhere if a route differs from its reverse."""


class _Path(NamedTuple):
    """The path at hand: its customers, the cuts that they are in, its remainder in each, and its label."""

    customers: Ints
    touched: Ints
    remainders: Ints
    label: Ints


def enumerate_routes(
    network: Network,
    vehicle: int,
    limits: RouteLimits,
    graph: Graph,
    layout: Layout,
    labels: Labels,
    edges: Flags,
    decisions: Rows,
    room: int,
    most: int,
    budget: Budget,
) -> tuple[Alphabet, int]:
    """Every route of the type, on its edges, of reduced cost at most `room`; and the partial paths made.

    `labels` must hold every path of such a route, or one that dominates it. They may lack the time and
    the last side resources of the graph.
    """
    n = len(edges)
    budget.reserve(8 * int(graph.starts[n]) * (6 + 2 * (1 + n // 64)))
    graph = _forward_graph(graph, edges)
    own_decisions = decisions.take(np.flatnonzero(decisions.count_type(vehicle)))
    rules = _rules(network, graph, layout, own_decisions, room, limits)
    labels = labels._replace(probe=np.zeros(WORDS + graph.kept.shape[1] + graph.resources.extras, np.int64))
    path = _Path(
        customers=np.empty(n, np.int64),
        touched=np.empty(len(rules.cuts), np.int64),
        remainders=np.zeros(len(layout.marks), np.int64),
        label=np.zeros_like(labels.probe),
    )
    step_work = tuning.PATH_WORK + tuning.PATH_WORD_WORK * graph.kept.shape[1]
    fan_out = int(np.diff(graph.starts).max())

    # A level holds the paths with one number of stops. The first has only the empty path.
    sides = max(0, graph.resources.extras - FIRST_EXTRAS)
    width = _KEY + rules.keys.shape[1] + (sides + 2 if network.ordered or sides else 0)
    level = np.zeros((1, width), np.int64)
    trail: list[NDArray[np.int32]] = []  # for each level, the parents and last nodes of its paths
    homes: list[Ints] = []  # for each level, the routes that its paths make by driving home
    total = 1
    growth = float(fan_out)
    while len(level):
        allowed = min(most - total, len(level) * fan_out)
        longer = _table(min(allowed, int(_SPARE * growth * len(level))), level, budget)
        home = _table(len(level), level, budget)
        progress = np.zeros(_WORK + 1, np.int64)
        while progress[_DONE] < len(level):
            budget.check()
            budget.give_way()
            fitted = _grow(
                network, graph, layout, labels, rules, level, path, longer, home, progress, tuning.LABEL_STEPS
            )
            budget.work += int(progress[_WORK]) * step_work
            progress[_WORK] = 0
            if not fitted:
                whole_level = len(longer.paths) * len(level) / (1 + progress[_DONE])
                if len(longer.paths) > allowed:
                    raise Overflow(total + _foreseen(len(level), whole_level, limits.most_stops - len(trail)))
                longer = _table(min(allowed, int(2 * whole_level)), level, budget)
                home = _table(len(level), level, budget)
                progress[:] = 0
                path.remainders[:] = 0
        budget.reserve(8 * len(level) + 24 * int(progress[_HOME]))
        trail.append(level[:, _PARENT : _NODE + 1].astype(np.int32))
        homes.append(home.paths[: progress[_HOME], : _PARENT + 1].copy())
        foreseen = total + _foreseen(len(level), int(progress[_LONGER]), limits.most_stops - len(trail))
        if len(trail) > 2 and foreseen > most:
            raise Overflow(foreseen)
        growth = max(1.0, int(progress[_LONGER]) / len(level))
        level = longer.paths[: progress[_LONGER]]
        total += len(level)
    budget.reserve(sum(map(len, homes)) * (2 * len(trail) + 56))
    return _letters(trail, homes, vehicle), total


def _forward_graph(graph: Graph, edges: Flags) -> Graph:
    """The graph with only its forward arcs on these edges. Its `kept` is then out of date."""
    n = len(edges)
    sources = np.repeat(np.arange(n), np.diff(graph.starts[: n + 1]))
    targets = graph.targets[: len(sources)]
    arcs = np.flatnonzero(edges[sources, graph.nodes[targets]] & (targets < n))
    resources = graph.resources
    if len(resources.durations):
        resources = resources._replace(durations=resources.durations[arcs])
    if len(resources.lengths):
        resources = resources._replace(lengths=resources.lengths[arcs])
    return graph._replace(
        starts=np.searchsorted(sources[arcs], np.arange(n + 1)),
        targets=graph.targets[arcs],
        costs=graph.costs[arcs],
        resources=resources,
    )


def _rules(
    network: Network, graph: Graph, layout: Layout, decisions: Rows, room: int, limits: RouteLimits
) -> _Rules:
    n = len(graph.starts) - 1
    sources = np.repeat(np.arange(n), np.diff(graph.starts))
    keys = _keys(decisions, sources, graph.targets)
    marks = np.ascontiguousarray(layout.marks.T)
    customers, cuts = np.nonzero(marks > INSIDE)
    starts = np.searchsorted(customers, np.arange(n + 1))
    remoteness = np.zeros(n, np.int64)
    if not network.directed:
        remoteness[1:] = network.lengths[0, 1:]
    return _Rules(room, limits, keys, starts, cuts.copy(), marks, remoteness)


def _table(rows: int, like: Ints, budget: Budget) -> _Table:
    """An empty table for this many paths, each as wide as those in `like`, and one more as scratch."""
    rows = max(rows, 0)
    slots = 1 << (rows + rows // 2 + 1).bit_length()
    budget.reserve(4 * slots)
    return _Table(np.empty((rows + 1, like.shape[1]), np.int64), np.zeros(slots, np.int32))


def _foreseen(before: int, last: float, levels: int) -> float:
    """A low estimate of the paths in the last level and in the next `levels` levels.

    `before` and `last` are the sizes of the last two levels. Their ratio is taken to fall with each level.
    """
    growth = last / before
    guess = last
    for _ in range(levels):
        growth *= tuning.SLOWING
        last *= growth
        guess += last
    return guess


def _keys(decisions: Rows, sources: Ints, targets: Ints) -> Ints:
    """What each arc adds to a key: the bit of its target, and 1 for each watched set that it enters."""
    watched = decisions.marks[decisions.kind == AT_LEAST] != OUTSIDE
    bits = as_words(np.eye(watched.shape[1], dtype=np.bool_))
    bits[0] = 0
    customer_words = bits.shape[1]
    count_words = -(-len(watched) // _WATCHED_PER_WORD)
    keys = np.zeros((len(targets), customer_words + count_words), np.int64)
    keys[:, :customer_words] = bits[targets]
    for index, inside in enumerate(watched):
        word, place = divmod(index, _WATCHED_PER_WORD)
        enters = inside[targets] & ~inside[sources]
        keys[enters, customer_words + word] += 1 << (_COUNT_BITS * place)
    return keys


def _letters(trail: list[NDArray[np.int32]], homes: list[Ints], vehicle: int) -> Alphabet:
    """Write out the routes, by following their parents back through the levels. The longest come first."""
    ends = np.concatenate(homes[::-1])
    paths = np.zeros((len(ends), len(trail)), np.uint16)
    items = ends[:, _PARENT].copy()
    count = 0
    for stops in range(len(trail) - 1, 0, -1):
        count += len(homes[stops])
        parents, nodes = trail[stops][items[:count]].T
        paths[:count, stops - 1] = nodes
        items[:count] = parents
    return Alphabet(of_type(paths, vehicle), ends[:, _REDUCED].copy())


@kernel
def _grow(
    network: Network,
    graph: Graph,
    layout: Layout,
    labels: Labels,
    rules: _Rules,
    level: Ints,
    path: _Path,
    longer: _Table,
    home: _Table,
    progress: Ints,
    steps: int,
) -> bool:
    """Extend paths of the level by one arc each, for about this many steps. False if `longer` is full."""
    resources = graph.resources
    probe = labels.probe
    limits = rules.limits
    end = _KEY + rules.keys.shape[1]
    while progress[_DONE] < len(level) and progress[_WORK] < steps:
        item = progress[_DONE]
        figures = level[item]
        node = level[item, _NODE]
        stops, touched = _take_up(layout, rules, figures, path)
        delivered, picked = _weigh(network, graph, figures, path, stops)
        farthest = _farthest(rules, path, stops)
        progress[_WORK] += _PATH_STEPS + touched + graph.starts[node + 1] - graph.starts[node]
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            target = graph.targets[arc]
            reduced = figures[_REDUCED] + graph.costs[arc]
            main = main_after(resources, path.label, arc, target)
            if main > resources.capacity:
                continue
            if rules.remoteness[target] > farthest and is_past_turn(resources, target, main):
                continue
            peak = 0
            if target == 0:  # driving home makes a route, which must take its part of the plan
                full = delivered >= limits.least_delivery and picked >= limits.least_pickup
                if reduced > rules.room or stops < limits.least_stops or not full:
                    continue
            else:
                heavier = max(delivered + network.deliveries[target], picked + network.pickups[target])
                if network.on_board:
                    peak = max(heavier, figures[_PEAK] + network.deliveries[target])
                    heavier = peak
                visited = has_bit(figures, 64 * _KEY + target)
                if visited or heavier > network.capacity or stops == limits.most_stops:
                    continue
                # The completion bound: some label at the target must bring the path home within the room.
                mirror = resources.vertices[target, MIRROR]
                bucket = bucket_of(graph, labels, mirror, main_left(resources, path.label[MAIN], arc))
                if reduced + labels.least[mirror, bucket] > rules.room:
                    continue
                probe[COST] = rules.room - reduced
                leave_room(resources, path.label, arc, target, probe)
                _aim(graph, layout, rules, path, stops, touched, target, probe)
                found, looked = find(graph, labels, target, labels.latest[mirror, bucket], True)
                progress[_WORK] += looked + touched // 4
                if found < 0:
                    continue
                reduced += _probe_penalties(graph, probe, target)
            # Write the extended path behind the last of its table, where it stays unless it is merged.
            table = longer if target else home
            counter = _LONGER if target else _HOME
            new = table.paths[progress[counter]]
            new[_REDUCED] = reduced
            new[_TRUE_COST] = figures[_TRUE_COST] + network.costs[node, target]
            new[_PARENT] = item
            new[_NODE] = target
            for word in range(rules.keys.shape[1]):
                new[_KEY + word] = figures[_KEY + word] + rules.keys[arc, word]
            if end < len(new):
                new[_CLOCK] = _leaving(network, figures[_CLOCK], node, target)
                new[_PEAK] = peak
                _write_sides(resources, path.label, arc, target, probe, new[end:_CLOCK])
            if _enter_or_merge(table, progress[counter], end):
                progress[counter] += 1
            progress[_WORK] += _PATH_STEPS
            if progress[_LONGER] == len(longer.paths):
                return False
        for cut in path.touched[:touched]:
            path.remainders[cut] = 0
        progress[_DONE] += 1
    return True


@helper
def _take_up(layout: Layout, rules: _Rules, figures: Ints, path: _Path) -> tuple[int, int]:
    """Unpack the key of a row of the level into `path`: its customers, and its remainders in rank-1 cuts.

    Returns the number of customers, and the number of cuts in which the remainder is not 0.
    """
    stops = 0
    touched = 0
    kept = 0
    for word in range((len(path.customers) + 63) >> 6):
        bits = figures[_KEY + word]
        while bits:
            customer = 64 * word + lowest_bit(bits)
            path.customers[stops] = customer
            stops += 1
            bits ^= 1 << (customer & 63)
            for cut in rules.cuts[rules.starts[customer] : rules.starts[customer + 1]]:
                path.touched[touched] = cut
                touched += path.remainders[cut] == 0
                path.remainders[cut] += rules.marks[customer, cut] - INSIDE
    for cut in path.touched[:touched]:
        remainder = np.uint32(path.remainders[cut]) % np.uint32(layout.divisor[cut])
        path.remainders[cut] = remainder << layout.shift[cut]
        path.touched[kept] = cut
        kept += path.remainders[cut] != 0
    return stops, kept


@helper
def _weigh(network: Network, graph: Graph, figures: Ints, path: _Path, stops: int) -> tuple[int, int]:
    """Give the path at hand the resources that its label would have. Returns its deliveries and pickups."""
    resources = graph.resources
    label = path.label
    delivered = 0
    picked = 0
    total = 0
    mixed = False
    for customer in path.customers[:stops]:
        delivered += network.deliveries[customer]
        picked += network.pickups[customer]
        vertex = resources.vertices[customer]
        total += vertex[GAIN]
        mixed |= vertex[GAIN] != vertex[CARRY]
    label[MAIN] = figures[_CLOCK] if resources.by_time else total
    label[STOPS] = resources.step * stops
    if resources.extras:
        label[CLOCK] = figures[_CLOCK]
        label[TOTAL] = total
        label[PEAK] = figures[_PEAK] if mixed else total
    for side in range(resources.extras - FIRST_EXTRAS):
        label[CLOCK - 1 - side] = figures[_CLOCK - 1 - side]
    return delivered, picked


@helper
def _farthest(rules: _Rules, path: _Path, stops: int) -> int:
    farthest = 0
    for customer in path.customers[:stops]:
        farthest = max(farthest, rules.remoteness[customer])
    return farthest


@helper
def _write_sides(
    resources: Resources, label: Ints, arc: int, target: int, scratch: Ints, sides: Ints
) -> None:
    """Write the side resources of the path after the arc. Once home, they no longer matter."""
    if len(sides):
        use_up_sides(resources, label, arc, target, scratch)
    for side in range(len(sides)):
        sides[side] = scratch[side - resources.extras] if target else 0


@helper
def _leaving(network: Network, clock: int, node: int, target: int) -> int:
    """When service at the target ends. Once home, the time no longer matters."""
    timing = network.timing
    if target == 0 or len(timing.service) == 0:
        return 0
    return int(max(clock + timing.duration[node, target], timing.opens[target]) + timing.service[target])


@helper
def _aim(
    graph: Graph, layout: Layout, rules: _Rules, path: _Path, stops: int, touched: int, node: int, probe: Ints
) -> None:
    """Set the probe's memory, so that `find` seeks a label at `node` that can complete the path.

    That label may remember none of the path's customers, and its remainders add to the path's. Only the
    customers and cuts that labels remember at `node` can be tested.
    """
    marks = rules.marks[node]
    barred = 0
    for word in range(1, graph.kept.shape[1]):
        probe[WORDS + word] = graph.words[node, TO_DIVISOR, word]
    for customer in path.customers[:stops]:
        barred |= graph.words[customer, GAINS, NG] * marks[customer]
    probe[WORDS + NG] = barred
    for cut in path.touched[:touched]:
        probe[WORDS + layout.word[cut]] += path.remainders[cut] * (marks[cut] != OUTSIDE)


@helper
def _probe_penalties(graph: Graph, probe: Ints, node: int) -> int:
    """The rank-1 penalties that the path pays on reaching `node`, for which `_aim` has set the probe."""
    total = 0
    masks = graph.words[node]
    for word in range(1, masks.shape[1]):
        due = (probe[WORDS + word] + masks[GAINS, word]) & masks[GUARDS, word]
        total += sum_of_fields(graph.fields[node, word, PENALTY], due)
    return total


@helper
def _enter_or_merge(table: _Table, item: int, end: int) -> bool:
    """Enter a path into the table, and say so; or merge it with one of the same node and key.

    The key ends at the column `end`. One of the two must be as good as the other in all that follows it.
    """
    new = table.paths[item]
    mixed = 0
    mask = len(table.slots) - 1
    for column in range(_NODE, end):
        mixed = (mixed ^ new[column] ^ (new[column] >> 31)) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    slot = (mixed * 0x2545F4914F6CDD1D >> 32) & mask
    while table.slots[slot]:
        twin = table.paths[table.slots[slot] - 1]
        same = True
        for column in range(_NODE, end):
            same &= twin[column] == new[column]
        better = new[_TRUE_COST] < twin[_TRUE_COST]
        worse = new[_TRUE_COST] > twin[_TRUE_COST]
        for column in range(end, len(new)):
            better |= new[column] < twin[column]
            worse |= new[column] > twin[column]
        if same and not (better and worse):
            reduced = min(twin[_REDUCED], new[_REDUCED])
            if better:
                for column in range(len(new)):
                    twin[column] = new[column]
            twin[_REDUCED] = reduced
            return False
        slot = (slot + 1) & mask
    table.slots[slot] = item + 1
    return True
