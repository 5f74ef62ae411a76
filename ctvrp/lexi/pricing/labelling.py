"""Labelling in buckets (Sadykov, Uchoa and Pessoa, 2021), in integers.

Every real route is an ng-path, and pays at least the rank-1 penalties that limited memory counts. So the
least cost of the labelled routes is a lower bound. Paths are labelled only half the way, and a route is two
of them with an arc between, of which one is driven backwards.
"""

from typing import NamedTuple

from ctvrp.jit import helper, kernel
from ctvrp.lexi.pricing.graph import DIVISOR, GAINS, GUARDS, NG, PENALTY, TO_DIVISOR, TO_FULL, Graph
from ctvrp.lexi.pricing.labels import (
    EARLIER,
    LEAST,
    NODE,
    PARENT,
    SHADOWED,
    START,
    STOP,
    Labels,
    aim,
    arcs_of,
    arrival_penalties,
    find,
    run_within,
    sum_of_fields,
)
from ctvrp.lexi.pricing.resources import (
    COST,
    MAIN,
    MIRROR,
    STOPS,
    TURN,
    WEIGHT,
    WORDS,
    main_after,
    main_left,
    use_up,
)
from ctvrp.lexi.state.arrays import NEVER, Flags, Ints, Paths

FINISHED, PAUSED, FULL = range(3)
LABELS, RUNS, EXTENDED, BUCKET, AT, FREE, OFFERS, WAITING, WORK = range(9)
"""The progress of a labelling: the labels and runs made; the labels extended; the bucket and node at
hand; the first offer to use again, and the number ever used and now waiting; and the steps taken."""
_ARC, _FROM, _NEXT = range(1, 4)
"""The columns of an offer, after its `COST`: an extension of a label that waits to be tested."""
_OFFER = 1
"""The column of the heap after `COST`."""
FIRST, SECOND = range(1, 3)
"""The columns of a join, after its `COST`: its two labels."""
_OFFER_STEPS, _TEST_STEPS = 8, 40


class Queue(NamedTuple):
    """The offers of each bucket and node form a list, from `first` on. Offer 0 stands for none."""

    offers: Ints
    first: Ints
    heap: Ints
    enough: Ints
    """By bucket and node: a cost from which any path is dominated, by a label or by an offer that waits."""
    progress: Ints


class Task(NamedTuple):
    """No label costs more than `ceiling`, and no run holds more than `keep`.

    With `keep` at 1, cost alone decides dominance. With `beyond`, the first halves are there already: labels
    go on where a whole route fits the `room`, and the arcs of such routes are marked as `usable`.
    """

    ceiling: int
    keep: int
    beyond: bool
    room: int
    usable: Flags


@kernel
def grow(graph: Graph, labels: Labels, queue: Queue, task: Task, steps: int) -> int:
    """Extend labels and test offers, bucket by bucket, until the steps taken reach `steps`."""
    progress, n = queue.progress, queue.enough.shape[1]
    while progress[WORK] < steps:
        if progress[EXTENDED] < progress[LABELS]:
            if progress[WAITING] + n >= len(queue.offers):
                return FULL
            _extend(graph, labels, queue, task, progress[EXTENDED])
            progress[EXTENDED] += 1
            continue
        if not progress[WAITING]:
            return FINISHED
        node, passed = progress[AT], 0
        while not queue.first[progress[BUCKET], node]:
            node, passed = node + 1 if node + 1 < n else 0, passed + 1
            if passed == n:
                progress[BUCKET], passed = progress[BUCKET] + 1, 0
        progress[AT] = node
        if not _settle(graph, labels, queue, task, node):
            return FULL
    return PAUSED


@helper
def _extend(graph: Graph, labels: Labels, queue: Queue, task: Task, item: int) -> None:
    """Offer the label's extensions."""
    label, progress, resources, plain = labels.figures[item], queue.progress, graph.resources, _plain(graph)
    start, stop, shadowed = arcs_of(graph, labels, item)
    progress[WORK] += stop - start
    for at in range(start, stop):
        arc = graph.near[at] if shadowed else at
        target, cost = graph.targets[arc], label[COST] + graph.costs[arc]
        main, vertex = main_after(resources, label, arc, target), resources.vertices[target]
        if main > resources.capacity:
            continue
        position = 2 * main - vertex[WEIGHT]
        bucket = position >> labels.bucket_bits
        enough = queue.enough[bucket, target]
        if not task.beyond and (cost >= enough) | (position > vertex[TURN]):
            continue
        if target == 0:
            if task.beyond and cost <= task.room:
                task.usable[arc] = True
            continue
        if label[STOPS] + resources.step > resources.most_stops or cost > task.ceiling:
            continue
        if label[WORDS + NG] & graph.kept[arc, NG] & graph.words[target, GAINS, NG]:
            continue
        if task.beyond:
            run = run_within(graph, labels, vertex[MIRROR], main_left(resources, label, arc))
            if (task.usable[arc] and position <= vertex[TURN]) or labels.runs[run, LEAST] > task.room - cost:
                continue
            aim(graph, labels, label, arc, task.room - cost)
            found, looked = find(graph, labels, target, run, True)
            progress[WORK] += looked + _OFFER_STEPS
            if found < 0:
                continue
            task.usable[arc] = True
            if position <= vertex[TURN] or cost >= enough:
                continue
        aim(graph, labels, label, arc, cost)
        cost += arrival_penalties(graph, labels, target)
        if cost < enough:
            offer = progress[FREE] or progress[OFFERS]
            progress[OFFERS] += not progress[FREE]
            progress[FREE] = queue.offers[offer, _NEXT] if progress[FREE] else 0
            record = queue.offers[offer]
            record[COST], record[_ARC], record[_FROM] = cost, arc, item
            record[_NEXT] = queue.first[bucket, target]
            queue.first[bucket, target] = offer
            progress[WAITING] += 1
            progress[WORK] += _OFFER_STEPS
            if task.keep == 1 or (plain and not label[WORDS + NG] & graph.kept[arc, NG]):
                _lower_enough(labels, queue, task, bucket, target, cost)


@helper
def _plain(graph: Graph) -> bool:
    """Whether labels differ only in cost, the main resource and the ng-memory."""
    return graph.kept.shape[1] == 1 and not graph.resources.step and not graph.resources.extras


@helper
def _lower_enough(labels: Labels, queue: Queue, task: Task, bucket: int, node: int, cost: int) -> None:
    """A path in this bucket dominates those with as much of the main resource that cost more than this.

    A vertex's positions are all odd or all even, so a bucket of two holds only one of them.
    """
    for later in range(bucket + (task.keep > 1 and labels.bucket_bits > 1), len(queue.enough)):
        if queue.enough[later, node] <= cost + 1:
            break
        queue.enough[later, node] = cost + 1


@helper
def _settle(graph: Graph, labels: Labels, queue: Queue, task: Task, node: int) -> bool:
    """Make a run of the undominated offers at the node, in the bucket at hand. False if room may lack."""
    progress, offers, heap, runs = queue.progress, queue.offers, queue.heap, labels.runs
    bucket, size, count, enough = progress[BUCKET], 0, 0, queue.enough[progress[BUCKET], node]
    offer = last = queue.first[bucket, node]
    while offer:
        heap[size, COST], heap[size, _OFFER] = offers[offer, COST], offer
        size, count = size + (offers[offer, COST] < enough), count + 1
        last, offer = offer, offers[offer, _NEXT]
    start, run, earlier = progress[LABELS], progress[RUNS], labels.latest[node, bucket]
    if start + size >= len(labels.figures):
        return False
    offers[last, _NEXT], progress[FREE] = progress[FREE], queue.first[bucket, node]
    queue.first[bucket, node] = 0
    progress[WAITING] -= count
    for hole in range(size // 2 - 1, -1, -1):
        _sink(heap, size, hole, heap[hole, COST], heap[hole, _OFFER])
    runs[run, START] = runs[run, STOP] = start
    runs[run, EARLIER], runs[run, LEAST] = earlier, runs[earlier, LEAST]
    lighter = runs[labels.latest[node, bucket - 1], LEAST] if bucket else NEVER
    lightest = NEVER
    while size and runs[run, STOP] - start < task.keep:
        offer, item, size = heap[0, _OFFER], runs[run, STOP], size - 1
        _sink(heap, size, 0, heap[size, COST], heap[size, _OFFER])
        label = labels.figures[item]
        _arrive(graph, labels, offers[offer], label)
        found, looked = find(graph, labels, node, run, True)
        progress[WORK] += looked + _TEST_STEPS
        if found < 0:
            labels.links[item, NODE], labels.links[item, PARENT] = node, offers[offer, _FROM]
            shadowed = lighter <= label[COST] or lightest <= label[MAIN]
            labels.links[item, SHADOWED], lightest = shadowed and _plain(graph), min(lightest, label[MAIN])
            runs[run, STOP], runs[run, LEAST] = item + 1, min(runs[run, LEAST], label[COST])
            _lower_enough(labels, queue, task, bucket, node, _dominating_cost(graph, label, node))
    if runs[run, STOP] > start:
        progress[LABELS], progress[RUNS] = runs[run, STOP], run + 1
        for later in range(bucket, labels.latest.shape[1]):
            labels.latest[node, later] = run
    return True


@helper
def _sink(heap: Ints, size: int, hole: int, cost: int, offer: int) -> None:
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += (below + 1 < size) & (heap[below + 1, COST] < heap[below, COST])
        if heap[below, COST] >= cost:
            break
        heap[hole, COST], heap[hole, _OFFER], hole = heap[below, COST], heap[below, _OFFER], below
    heap[hole, COST], heap[hole, _OFFER] = cost, offer


@helper
def _arrive(graph: Graph, labels: Labels, offer: Ints, label: Ints) -> None:
    """Write out the label of an offer, and set the probe to seek one that dominates it."""
    arc, parent, probe = offer[_ARC], labels.figures[offer[_FROM]], labels.probe
    node = graph.targets[arc]
    words = graph.words[node]
    probe[COST] = label[COST] = offer[COST]
    use_up(graph.resources, parent, arc, node, label, probe)
    for word in range(words.shape[1]):
        state = (parent[WORDS + word] & graph.kept[arc, word]) + words[GAINS, word]
        if word != NG:
            reached = (state + words[TO_DIVISOR, word]) & words[GUARDS, word]
            state -= sum_of_fields(graph.fields[node, word, DIVISOR], reached)
        label[WORDS + word] = state
        probe[WORDS + word] = ~state if word == NG else words[TO_FULL, word] - state


@helper
def _dominating_cost(graph: Graph, label: Ints, node: int) -> int:
    """From what cost on the label dominates every one at its vertex that has more of the main resource."""
    cost, words = label[COST], graph.words[node]
    if label[WORDS + NG] != words[GAINS, NG] or graph.resources.step or graph.resources.extras:
        return NEVER
    for word in range(1, words.shape[1]):
        due = (label[WORDS + word] + words[TO_FULL, word]) & words[GUARDS, word]
        cost += sum_of_fields(graph.fields[node, word, PENALTY], due)
    return int(cost)


@kernel
def join(graph: Graph, labels: Labels, progress: Ints, joins: Ints, steps: int) -> int:
    """Lower `joins` to the cheapest routes. They are kept by the node where the first half ends.

    A node has several, by the other half's node, so that the routes vary.
    """
    resources, forward = graph.resources, len(joins)
    while progress[EXTENDED] < progress[LABELS]:
        if progress[WORK] >= steps:
            return PAUSED
        item = progress[EXTENDED]
        label, node = labels.figures[item], labels.links[item, NODE]
        progress[EXTENDED] += 1
        if node >= forward:
            continue
        start, stop, shadowed = arcs_of(graph, labels, item)
        progress[WORK] += stop - start
        for at in range(start, stop):
            arc = graph.near[at] if shadowed else at
            target = graph.targets[arc]
            main, vertex = main_after(resources, label, arc, target), resources.vertices[target]
            if main > resources.capacity or (target and 2 * main - vertex[WEIGHT] <= vertex[TURN]):
                continue
            if target >= forward:
                break
            best, cost = joins[node, target & joins.shape[1] - 1], label[COST] + graph.costs[arc]
            run = run_within(graph, labels, vertex[MIRROR], main_left(resources, label, arc))
            if cost + labels.runs[run, LEAST] >= best[COST]:
                continue
            aim(graph, labels, label, arc, best[COST] - 1 - cost)
            found, looked = find(graph, labels, target, run, False)
            progress[WORK] += looked + _OFFER_STEPS
            if found >= 0:
                best[COST], best[FIRST], best[SECOND] = cost + labels.probe[COST] + 1, item, found
    return FINISHED


@kernel
def spell(nodes: Ints, links: Ints, joins: Ints, paths: Paths) -> int:
    """Write out the routes of the joins, and return the most stops of any."""
    longest = 0
    for row in range(len(joins)):
        stops, item = 0, joins[row, FIRST]
        while item:
            stops, item = stops + 1, links[item, PARENT]
        for at, item, way in ((stops - 1, joins[row, FIRST], -1), (stops, joins[row, SECOND], 1)):
            while item and at < paths.shape[1]:
                paths[row, at], longest = nodes[links[item, NODE]], max(longest, at + 1)
                at, item = at + way, links[item, PARENT]
    return longest
