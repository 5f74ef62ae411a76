"""Labelling in buckets (Sadykov, Uchoa and Pessoa, 2021), in integers.

Every real route is an ng-path, and pays at least the rank-1 penalties that limited memory counts. So the
least cost of the labelled routes is a lower bound. Paths are labelled only half the way, and a route is two
of them with an arc between, of which one is driven backwards.

An extension does not become a label at once. It waits as an offer in the bucket that it reaches. When that
bucket's turn comes, its offers at each vertex are tested for dominance, the cheapest first. Those that pass
are stored as labels (`labels.py`), and are extended in turn.
"""

from typing import NamedTuple

from ctvrp.jit import helper, kernel
from ctvrp.jit.lanes import LANES
from ctvrp.lexi.arrays import NEVER, Flags, Ints, int64
from ctvrp.lexi.pricing.graph import DIVISOR, GAINS, GUARDS, NG, PENALTY, TO_DIVISOR, TO_FULL, Graph
from ctvrp.lexi.pricing.labels import (
    LEAST,
    NODE,
    PARENT,
    SIZE,
    Batch,
    Labels,
    add_to_block,
    aim,
    batch_from,
    bucket_of,
    find,
    open_block,
    sum_of_fields,
)
from ctvrp.lexi.pricing.resources import (
    COST,
    MAIN,
    MIRROR,
    NO_SECOND,
    STOPS,
    WORDS,
    is_past_turn,
    least_main_after,
    main_after,
    main_left,
    second_after,
    use_up,
)

FINISHED, PAUSED, FULL = range(3)
LABELS, BLOCKS, EXTENDED, BUCKET, AT, FREE, OFFERS, WAITING, WORK = range(9)
"""The entries of `Queue.progress`, from which a paused labelling goes on.

- `LABELS`, `BLOCKS`: how many of each there are.
- `EXTENDED`: how many labels have been extended.
- `BUCKET`, `AT`: the bucket and the node at hand.
- `FREE`: the first offer whose place can be used again.
- `OFFERS`, `WAITING`: how many places for offers have ever been used, and how many offers wait now.
- `WORK`: the steps taken.
"""
_ARC, _FROM, _NEXT, _ARRIVING, _LEVEL = range(1, 6)
"""The columns of an offer, after its `COST`. `_ARRIVING` is its cost before the penalties at its vertex."""
_OFFER = 1
"""The column of the heap after `COST`."""
_OFFER_STEPS = 6
"""The steps that making an offer counts as."""
_TEST_STEPS = 20
"""The steps that writing out an offer counts as, before its test of dominance."""


class Queue(NamedTuple):
    """The offers: extensions of labels that wait for their test of dominance.

    Those of each bucket and node form a linked list, from `first` on. Offer 0 stands for none.
    """

    offers: Ints
    first: Ints
    heap: Ints
    dominated_from: Ints
    """By level, bucket and vertex: a path that arrives with at least this cost is known to be dominated."""
    progress: Ints


class Task(NamedTuple):
    """What a labelling is asked for."""

    ceiling: int
    """No label may cost more."""
    keep: int
    """The most labels that one turn of a bucket makes at a vertex. At 1, cost alone decides dominance."""
    is_second_pass: bool
    """The second pass is for arc elimination. The first halves are then there already, and labels go
    on past the turn wherever a whole route costs at most `room`."""
    room: int
    usable: Flags
    """By arc: the second pass marks the arcs of such routes."""


@kernel
def grow(graph: Graph, labels: Labels, queue: Queue, task: Task, steps: int) -> int:
    """Extend labels and test offers, bucket by bucket, until the steps taken reach `steps`."""
    progress = queue.progress
    n = queue.first.shape[1]
    while progress[WORK] < steps:
        if progress[EXTENDED] < progress[LABELS]:
            batch = batch_from(graph, labels, progress[EXTENDED], progress[LABELS])
            if progress[WAITING] + n * (batch.stop - batch.start) >= len(queue.offers):
                return FULL
            _extend(graph, labels, queue, task, batch)
            progress[EXTENDED] = batch.stop
            continue
        if not progress[WAITING]:
            return FINISHED
        node = progress[AT]
        passed = 0
        while not queue.first[progress[BUCKET], node]:
            node = node + 1 if node + 1 < n else 0
            passed += 1
            if passed == n:
                progress[BUCKET] += 1
                passed = 0
        progress[AT] = node
        if not _keep_undominated(graph, labels, queue, task, node):
            return FULL
    return PAUSED


@helper
def steps_of_find(looked: int) -> int:
    """The steps that a search among the labels counts as, if it has looked at this many blocks."""
    return 6 + looked


@helper
def _extend(graph: Graph, labels: Labels, queue: Queue, task: Task, batch: Batch) -> None:
    """Extend the batch along each arc that is of use to some label in it."""
    node = labels.links[batch.start, NODE]
    cheapest = labels.figures[batch.start, COST]
    queue.progress[WORK] += graph.starts[node + 1] - graph.starts[node]
    for arc in range(graph.starts[node], graph.starts[node + 1]):
        most_cost = _most_useful_cost(graph, labels, queue, task, batch, arc)
        if cheapest + graph.costs[arc] <= most_cost:
            _extend_along(graph, labels, queue, task, batch, arc, most_cost)


@helper
def _most_useful_cost(graph: Graph, labels: Labels, queue: Queue, task: Task, batch: Batch, arc: int) -> int:
    """No label of the batch need go along the arc if it would arrive with more than this cost."""
    resources = graph.resources
    target = graph.targets[arc]
    main = least_main_after(resources, batch.least_main, arc, target)
    if main > resources.capacity:
        return -NEVER
    bucket = bucket_of(graph, labels, target, main)
    undominated = int(queue.dominated_from[batch.least_level, bucket, target]) - 1
    if not task.is_second_pass:
        ends_first_half = target == 0 or is_past_turn(resources, target, main)
        return -NEVER if ends_first_half else min(undominated, task.ceiling)
    mirror = resources.vertices[target, MIRROR]
    widest = bucket_of(graph, labels, mirror, main_left(resources, batch.least_main, arc))
    fitting = int(task.room - labels.least[mirror, widest])
    if not task.usable[arc]:
        return fitting
    most_main = least_main_after(resources, batch.most_main, arc, target)
    return min(fitting, undominated) if target and is_past_turn(resources, target, most_main) else -NEVER


@helper
def _extend_along(
    graph: Graph, labels: Labels, queue: Queue, task: Task, batch: Batch, arc: int, most_cost: int
) -> None:
    """Offer each extension of the batch along this arc that is feasible, and not plainly dominated.

    In the second pass, an extension must also be completed to a route within the room by some label at
    its end. Its arc is then usable.
    """
    resources = graph.resources
    target = graph.targets[arc]
    has_second = resources.second != NO_SECOND
    # An earlier extension along this arc dominates those that have at least this cost and main resource.
    dominated_cost = NEVER
    dominated_main = NEVER
    for item in range(batch.start, batch.stop):
        label = labels.figures[item]
        cost = label[COST] + graph.costs[arc]
        if cost > most_cost:
            break
        queue.progress[WORK] += 1
        main = main_after(resources, label, arc, target)
        if main > resources.capacity or (cost >= dominated_cost and main >= dominated_main):
            continue
        if target == 0:
            task.usable[arc] = True
            break
        memory = label[WORDS + NG] & graph.kept[arc, NG]
        if memory & graph.words[target, GAINS, NG]:  # it remembers the target
            continue
        if label[STOPS] + resources.step > resources.most_stops or cost > task.ceiling:
            continue
        bucket = bucket_of(graph, labels, target, main)
        is_in_this_pass = is_past_turn(resources, target, main) == task.is_second_pass
        second = second_after(resources, label, arc, target)
        level = second >> resources.level_bits
        is_wanted = is_in_this_pass and cost < queue.dominated_from[level, bucket, target]
        if not is_wanted and (not task.is_second_pass or task.usable[arc]):
            continue
        # With no ng-memory, only its remainders keep a path from dominating all that are costlier, and
        # have used more of each resource.
        if task.keep > 1 and not memory and (has_second or not len(resources.compared)):
            at_most = cost + _open_penalties(graph, label, arc)
            if not has_second:
                dominated_cost = at_most
                dominated_main = main
            if is_wanted:
                first_level = -(-second >> resources.level_bits)  # rounded up
                _note_dominating(labels, queue, task, first_level, bucket, target, at_most)
        if task.is_second_pass:
            if not _can_be_completed(graph, labels, queue, label, arc, task.room - cost):
                continue
            task.usable[arc] = True
        if is_wanted:
            paid = cost + _arrival_penalties(graph, label, arc)
            arriving = paid if task.keep == 1 else cost
            _enqueue(queue, level, bucket, target, paid, arriving, arc, item)
            if task.keep == 1:
                _note_dominating(labels, queue, task, int64(0), bucket, target, paid)


@helper
def _can_be_completed(graph: Graph, labels: Labels, queue: Queue, label: Ints, arc: int, limit: int) -> bool:
    """Whether some label at the arc's end brings this one home, for at most `limit`."""
    target = graph.targets[arc]
    mirror = graph.resources.vertices[target, MIRROR]
    bucket = bucket_of(graph, labels, mirror, main_left(graph.resources, label[MAIN], arc))
    if labels.least[mirror, bucket] > limit:
        return False
    aim(graph, labels, label, arc, limit)
    found, looked = find(graph, labels, target, labels.latest[mirror, bucket], True)
    queue.progress[WORK] += steps_of_find(looked)
    return found >= 0


@helper
def _open_penalties(graph: Graph, label: Ints, arc: int) -> int:
    """The penalties of the cuts in which the label still has a remainder after the arc.

    That is the most by which its remainders can make it costlier than another path at the arc's end.
    """
    target = graph.targets[arc]
    masks = graph.words[target]
    total = 0
    for word in range(1, masks.shape[1]):
        due = ((label[WORDS + word] & graph.kept[arc, word]) + masks[TO_FULL, word]) & masks[GUARDS, word]
        total += sum_of_fields(graph.fields[target, word, PENALTY], due)
    return total


@helper
def _arrival_penalties(graph: Graph, label: Ints, arc: int) -> int:
    """The rank-1 penalties that the label pays at the arc's end."""
    target = graph.targets[arc]
    masks = graph.words[target]
    total = 0
    for word in range(1, masks.shape[1]):
        state = (label[WORDS + word] & graph.kept[arc, word]) + masks[GAINS, word]
        due = (state + masks[TO_DIVISOR, word]) & masks[GUARDS, word]
        total += sum_of_fields(graph.fields[target, word, PENALTY], due)
    return total


@helper
def _enqueue(
    queue: Queue, level: int, bucket: int, node: int, cost: int, arriving: int, arc: int, parent: int
) -> None:
    """Put an offer at the head of its list, in a place that has come free or else in a new one."""
    progress = queue.progress
    if progress[FREE]:
        offer = progress[FREE]
        progress[FREE] = queue.offers[offer, _NEXT]
    else:
        offer = progress[OFFERS]
        progress[OFFERS] += 1
    record = queue.offers[offer]
    record[COST] = cost
    record[_ARRIVING] = arriving
    record[_LEVEL] = level
    record[_ARC] = arc
    record[_FROM] = parent
    record[_NEXT] = queue.first[bucket, node]
    queue.first[bucket, node] = offer
    progress[WAITING] += 1
    progress[WORK] += _OFFER_STEPS


@helper
def _note_dominating(
    labels: Labels, queue: Queue, task: Task, first_level: int, bucket: int, node: int, cost: int
) -> None:
    """Note in `queue.dominated_from` that paths in later buckets of the vertex are dominated above this cost.

    That holds for the levels from `first_level` on. It holds in this bucket too if cost alone decides
    dominance, or if the bucket is at most two positions wide. A vertex's positions are all odd or all even,
    so the paths in such a bucket all have the same one.
    """
    first = bucket + 1 if task.keep > 1 and labels.bucket_bits > 1 else bucket
    table = queue.dominated_from
    for level in range(first_level, len(table)):
        later = first
        while later < table.shape[1] and table[level, later, node] > cost + 1:
            table[level, later, node] = cost + 1
            later += 1
        if later == first:  # the entries never rise with the level or the bucket
            break


@helper
def _keep_undominated(graph: Graph, labels: Labels, queue: Queue, task: Task, node: int) -> bool:
    """Make labels of the undominated offers at the node, in the bucket at hand. False if they may not fit."""
    progress = queue.progress
    offers = queue.offers
    heap = queue.heap
    bucket = progress[BUCKET]

    # Move the list of offers to the heap, but for those that are dominated already.
    size = 0
    count = 0
    offer = queue.first[bucket, node]
    last = offer
    while offer:
        heap[size, COST] = offers[offer, COST]
        heap[size, _OFFER] = offer
        size += offers[offer, _ARRIVING] < queue.dominated_from[offers[offer, _LEVEL], bucket, node]
        count += 1
        last = offer
        offer = offers[offer, _NEXT]
    start = progress[LABELS]
    if start + size >= len(labels.figures):
        return False
    offers[last, _NEXT] = progress[FREE]
    progress[FREE] = queue.first[bucket, node]
    queue.first[bucket, node] = 0
    progress[WAITING] -= count
    for hole in range(size // 2 - 1, -1, -1):
        _sink(heap, size, hole, heap[hole, COST], heap[hole, _OFFER])

    # Test them, the cheapest first, against the labels at the node.
    item = start
    block = labels.latest[node, bucket]
    while size and item - start < task.keep:
        offer = heap[0, _OFFER]
        size -= 1
        _sink(heap, size, 0, heap[size, COST], heap[size, _OFFER])
        _arrive(graph, labels, offers[offer], labels.figures[item])
        found, looked = find(graph, labels, node, block, True)
        progress[WORK] += _TEST_STEPS + steps_of_find(looked)
        if found < 0:
            if labels.chain[block, SIZE] == LANES:
                open_block(labels, progress[BLOCKS], block)
                block = progress[BLOCKS]
                progress[BLOCKS] += 1
            add_to_block(labels, block, item)
            labels.links[item, NODE] = node
            labels.links[item, PARENT] = offers[offer, _FROM]
            item += 1
    if item > start:
        progress[LABELS] = item
        for later in range(bucket, labels.latest.shape[1]):
            labels.latest[node, later] = block
            labels.least[node, later] = labels.chain[block, LEAST]
    return True


@helper
def _sink(heap: Ints, size: int, hole: int, cost: int, offer: int) -> None:
    """Put an offer into the binary heap, at the `hole` or below it."""
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += (below + 1 < size) & (heap[below + 1, COST] < heap[below, COST])
        if heap[below, COST] >= cost:
            break
        heap[hole, COST] = heap[below, COST]
        heap[hole, _OFFER] = heap[below, _OFFER]
        hole = below
    heap[hole, COST] = cost
    heap[hole, _OFFER] = offer


@helper
def _arrive(graph: Graph, labels: Labels, offer: Ints, label: Ints) -> None:
    """Write out the label of an offer, and set the probe to seek one that dominates it."""
    arc = offer[_ARC]
    parent = labels.figures[offer[_FROM]]
    probe = labels.probe
    node = graph.targets[arc]
    words = graph.words[node]
    label[COST] = offer[COST]
    probe[COST] = offer[COST]
    use_up(graph.resources, parent, arc, node, label, probe)
    for word in range(words.shape[1]):
        state = (parent[WORDS + word] & graph.kept[arc, word]) + words[GAINS, word]
        if word != NG:
            reached = (state + words[TO_DIVISOR, word]) & words[GUARDS, word]
            state -= sum_of_fields(graph.fields[node, word, DIVISOR], reached)
        label[WORDS + word] = state
        probe[WORDS + word] = ~state if word == NG else words[TO_FULL, word] - state
