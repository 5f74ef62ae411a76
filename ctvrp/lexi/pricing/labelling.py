"""Labelling in buckets (Sadykov, Uchoa and Pessoa, 2021), in integers.

Every real route is an ng-path, and pays at least the rank-1 penalties that limited memory counts. So the
least cost of the labelled routes is a lower bound. Paths are labelled only half the way, and a route is two
of them with an arc between, of which one is driven backwards.

An extension does not become a label at once. It waits as an offer in the bucket that it reaches. When that
bucket's turn comes, its offers at each vertex are tested for dominance, the cheapest first. Those that pass
are stored as a run of labels (`labels.py`), and are extended in turn.
"""

from typing import NamedTuple

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import NEVER, Flags, Ints, Paths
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

FINISHED, PAUSED, FULL = range(3)
LABELS, RUNS, EXTENDED, BUCKET, AT, FREE, OFFERS, WAITING, WORK = range(9)
"""The entries of `Queue.progress`, from which a paused labelling goes on.

- `LABELS`, `RUNS`: how many of each there are.
- `EXTENDED`: how many labels have been extended.
- `BUCKET`, `AT`: the bucket and the node at hand.
- `FREE`: the first offer whose place can be used again.
- `OFFERS`, `WAITING`: how many places for offers have ever been used, and how many offers wait now.
- `WORK`: the steps taken.
"""
_ARC, _FROM, _NEXT = range(1, 4)
"""The columns of an offer, after its `COST`: an extension of a label that waits to be tested."""
_OFFER = 1
"""The column of the heap after `COST`."""
FIRST, SECOND = range(1, 3)
"""The columns of a join, after its `COST`: its two labels."""
_OFFER_STEPS = 8
"""The steps that making an offer counts as."""
_TEST_STEPS = 40
"""The steps that a test of dominance counts as, beside the labels that it looks at."""


class Queue(NamedTuple):
    """The offers: extensions of labels that wait for their test of dominance.

    Those of each bucket and node form a linked list, from `first` on. Offer 0 stands for none.
    """

    offers: Ints
    first: Ints
    heap: Ints
    enough: Ints
    """By bucket and vertex: a path that costs at least this is known to be dominated."""
    progress: Ints


class Task(NamedTuple):
    """What a labelling is asked for."""

    ceiling: int
    """No label may cost more."""
    keep: int
    """The most labels in a run. At 1, cost alone decides dominance."""
    beyond: bool
    """Whether this is the second pass, for arc elimination. The first halves are then there already, and
    labels go on past the turn wherever a whole route costs at most `room`."""
    room: int
    usable: Flags
    """By arc: the second pass marks the arcs of such routes."""


@kernel
def grow(graph: Graph, labels: Labels, queue: Queue, task: Task, steps: int) -> int:
    """Extend labels and test offers, bucket by bucket, until the steps taken reach `steps`."""
    progress = queue.progress
    n = queue.enough.shape[1]
    while progress[WORK] < steps:
        if progress[EXTENDED] < progress[LABELS]:
            if progress[WAITING] + n >= len(queue.offers):
                return FULL
            _extend(graph, labels, queue, task, progress[EXTENDED])
            progress[EXTENDED] += 1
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
def _extend(graph: Graph, labels: Labels, queue: Queue, task: Task, item: int) -> None:
    """Offer each extension of the label that is feasible, and not plainly dominated.

    In the second pass, an extension must also be completed to a route within the room by some label at
    its end. Its arc is then usable.
    """
    label = labels.figures[item]
    progress = queue.progress
    resources = graph.resources
    plain = _plain(graph)
    start, stop, shadowed = arcs_of(graph, labels, item)
    progress[WORK] += stop - start
    for at in range(start, stop):
        arc = graph.near[at] if shadowed else at
        target = graph.targets[arc]
        cost = label[COST] + graph.costs[arc]
        main = main_after(resources, label, arc, target)
        vertex = resources.vertices[target]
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
        if (
            label[WORDS + NG] & graph.kept[arc, NG] & graph.words[target, GAINS, NG]
        ):  # it remembers the target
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
            if (
                position <= vertex[TURN] or cost >= enough
            ):  # the first pass has made the labels before the turn
                continue
        aim(graph, labels, label, arc, cost)
        cost += arrival_penalties(graph, labels, target)
        if cost < enough:
            _enqueue(queue, bucket, target, cost, arc, item)
            if task.keep == 1 or (plain and not label[WORDS + NG] & graph.kept[arc, NG]):
                _lower_enough(labels, queue, task, bucket, target, cost)


@helper
def _enqueue(queue: Queue, bucket: int, node: int, cost: int, arc: int, parent: int) -> None:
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
    record[_ARC] = arc
    record[_FROM] = parent
    record[_NEXT] = queue.first[bucket, node]
    queue.first[bucket, node] = offer
    progress[WAITING] += 1
    progress[WORK] += _OFFER_STEPS


@helper
def _plain(graph: Graph) -> bool:
    """Whether labels differ only in cost, the main resource and the ng-memory."""
    return graph.kept.shape[1] == 1 and not graph.resources.step and not graph.resources.extras


@helper
def _lower_enough(labels: Labels, queue: Queue, task: Task, bucket: int, node: int, cost: int) -> None:
    """Note in `queue.enough` that paths in later buckets of the vertex are dominated above this cost.

    That holds in this bucket too if cost alone decides dominance, or if the bucket is at most two positions
    wide. A vertex's positions are all odd or all even, so the paths in such a bucket all have the same one.
    """
    first = bucket + 1 if task.keep > 1 and labels.bucket_bits > 1 else bucket
    for later in range(first, len(queue.enough)):
        if queue.enough[later, node] <= cost + 1:
            break
        queue.enough[later, node] = cost + 1


@helper
def _keep_undominated(graph: Graph, labels: Labels, queue: Queue, task: Task, node: int) -> bool:
    """Make a run of the undominated offers at the node, in the bucket at hand. False if they may not fit."""
    progress = queue.progress
    offers = queue.offers
    heap = queue.heap
    runs = labels.runs
    bucket = progress[BUCKET]
    enough = queue.enough[bucket, node]

    # Move the list of offers to the heap, but for those that are dominated already.
    size = 0
    count = 0
    offer = queue.first[bucket, node]
    last = offer
    while offer:
        heap[size, COST] = offers[offer, COST]
        heap[size, _OFFER] = offer
        size += offers[offer, COST] < enough
        count += 1
        last = offer
        offer = offers[offer, _NEXT]
    start = progress[LABELS]
    run = progress[RUNS]
    earlier = labels.latest[node, bucket]
    if start + size >= len(labels.figures):
        return False
    offers[last, _NEXT] = progress[FREE]
    progress[FREE] = queue.first[bucket, node]
    queue.first[bucket, node] = 0
    progress[WAITING] -= count
    for hole in range(size // 2 - 1, -1, -1):
        _sink(heap, size, hole, heap[hole, COST], heap[hole, _OFFER])

    # Test them, the cheapest first, against the labels at the node.
    runs[run, START] = start
    runs[run, STOP] = start
    runs[run, EARLIER] = earlier
    runs[run, LEAST] = runs[earlier, LEAST]
    cheapest_before = runs[labels.latest[node, bucket - 1], LEAST] if bucket else NEVER
    lightest = NEVER  # the least main resource in this run so far
    while size and runs[run, STOP] - start < task.keep:
        offer = heap[0, _OFFER]
        item = runs[run, STOP]
        size -= 1
        _sink(heap, size, 0, heap[size, COST], heap[size, _OFFER])
        label = labels.figures[item]
        _arrive(graph, labels, offers[offer], label)
        found, looked = find(graph, labels, node, run, True)
        progress[WORK] += looked + _TEST_STEPS
        if found < 0:
            labels.links[item, NODE] = node
            labels.links[item, PARENT] = offers[offer, _FROM]
            shadowed = cheapest_before <= label[COST] or lightest <= label[MAIN]
            labels.links[item, SHADOWED] = shadowed and _plain(graph)
            lightest = min(lightest, label[MAIN])
            runs[run, STOP] = item + 1
            runs[run, LEAST] = min(runs[run, LEAST], label[COST])
            _lower_enough(labels, queue, task, bucket, node, _dominating_cost(graph, label, node))
    if runs[run, STOP] > start:
        progress[LABELS] = runs[run, STOP]
        progress[RUNS] = run + 1
        for later in range(bucket, labels.latest.shape[1]):
            labels.latest[node, later] = run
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


@helper
def _dominating_cost(graph: Graph, label: Ints, node: int) -> int:
    """The cost above which this label dominates every label at its vertex with more of the main resource.

    It is the label's cost, plus the penalty of each cut in which it has a remainder. It is `NEVER` if the
    label remembers another customer, or if other resources count too.
    """
    cost = label[COST]
    words = graph.words[node]
    if label[WORDS + NG] != words[GAINS, NG] or graph.resources.step or graph.resources.extras:
        return NEVER
    for word in range(1, words.shape[1]):
        due = (label[WORDS + word] + words[TO_FULL, word]) & words[GUARDS, word]
        cost += sum_of_fields(graph.fields[node, word, PENALTY], due)
    return int(cost)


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
        item = progress[EXTENDED]
        label = labels.figures[item]
        node = labels.links[item, NODE]
        progress[EXTENDED] += 1
        if node >= forward:
            continue
        start, stop, shadowed = arcs_of(graph, labels, item)
        progress[WORK] += stop - start
        for at in range(start, stop):
            arc = graph.near[at] if shadowed else at
            target = graph.targets[arc]
            main = main_after(resources, label, arc, target)
            vertex = resources.vertices[target]
            if main > resources.capacity or (target and 2 * main - vertex[WEIGHT] <= vertex[TURN]):
                continue
            if target >= forward:
                break
            best = joins[node, target & joins.shape[1] - 1]
            cost = label[COST] + graph.costs[arc]
            run = run_within(graph, labels, vertex[MIRROR], main_left(resources, label, arc))
            if cost + labels.runs[run, LEAST] >= best[COST]:
                continue
            aim(graph, labels, label, arc, best[COST] - 1 - cost)
            found, looked = find(graph, labels, target, run, False)
            progress[WORK] += looked + _OFFER_STEPS
            if found >= 0:
                best[COST] = cost + labels.probe[COST] + 1
                best[FIRST] = item
                best[SECOND] = found
    return FINISHED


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
