"""Route enumeration: the alphabet, which is every route whose reduced cost fits in the gap.

Paths grow a stop at a time, and only while a completion bound lets them get home within the gap. Paths
through the same customers to the same last stop are merged: the least reduced cost decides how far they
grow, and the least length, perhaps of another order, is what a plan would pay.

Merging forgets the order, on which a decision x(S) >= 2k depends. So the number of times that a path
enters each such S is part of its key, a byte a decision, after the words that hold its customers.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.pricing.labels import Completions, Graph, trace_back
from ctvrp.lexi.state.arrays import Flags, Ints, Paths
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.network import Limits, Network
from ctvrp.lexi.state.rows import AT_LEAST, OUTSIDE, Rows

# The columns of `Tree.figures`. The first two, and the shortest path, are also those of a letter found.
_REDUCED, _LENGTH, _DELIVERED, _PICKED, _KEY = range(5)
_PATH = 2


class Alphabet(NamedTuple):
    """A letter is a set of customers, its shortest enumerated order, and its least reduced cost."""

    sets: Ints
    """sets[w, letter] holds the letter's customers 64w to 64w + 63 as bits."""
    paths: Paths
    length: Ints
    reduced: Ints

    @property
    def size(self) -> int:
        return len(self.length)

    def take(self, which: Ints) -> "Alphabet":
        return Alphabet(
            self.sets.take(which, axis=1), self.paths[which], self.length[which], self.reduced[which]
        )


class Tree(NamedTuple):
    """Partial paths. `parent` follows the shortest order; `figures` holds costs, loads and the key."""

    figures: Ints
    node: Ints
    parent: Ints


def as_words(members: Flags) -> Ints:
    """Sets of nodes, one a row, as 64-bit words."""
    padded = np.zeros((len(members), -(-members.shape[1] // 64) * 64), np.bool_)
    padded[:, : members.shape[1]] = members
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


def enumerate_routes(
    network: Network,
    limits: Limits,
    graph: Graph,
    completions: Completions,
    arcs: Ints,
    edges: Flags,
    decisions: Rows,
    room: int,
    most: int,
    budget: Budget,
) -> Alphabet | None:
    """Every route of reduced cost at most `room`; None if that looks like over `most` partial paths."""
    steps = _key_steps(decisions, len(arcs))
    tree = Tree(
        np.empty((most, _KEY + steps.shape[2]), np.int64), np.empty(most, np.int64), np.empty(most, np.int64)
    )
    tree.figures[0] = tree.node[0] = 0
    fan_out = int(np.diff(graph.starts).max())
    found = [np.zeros((0, 3), np.int64)]
    start, stop, stops = 0, 1, 0
    while start < stop and stops < limits.most_stops:
        slots = _slots(min(most - stop, (stop - start) * fan_out))
        total, stops = stop, stops + 1
        for low in range(start, stop, tuning.PATHS_PER_CHECK):
            budget.check()
            high = min(stop, low + tuning.PATHS_PER_CHECK)
            total = _grow(network, graph, completions, arcs, steps, room, tree, low, high, total, slots)
            if total < 0:
                return None
        if stops > 2 and _foreseen(total, stop - start, total - stop, limits.most_stops - stops) > most:
            return None
        start, stop = stop, total
        if stops >= limits.least_stops:
            letters = np.empty((stop - start, 3), np.int64)
            count = _close(
                network, limits, arcs, edges, room, tree, start, stop, _slots(stop - start), letters
            )
            found.append(letters[:count].copy())
    reduced, length, ends = np.ascontiguousarray(np.concatenate(found).T)
    paths = np.zeros((len(ends), stops + 1), np.uint8)
    trace_back(tree.node, tree.parent, ends, paths)
    sets = np.ascontiguousarray(tree.figures[ends, _KEY : _KEY + -(-len(arcs) // 64)].T)
    return Alphabet(sets, paths, length, reduced)


def _foreseen(total: int, before: int, last: int, levels: int) -> float:
    """A low guess at the final number of paths, from the sizes of the last two levels. Growth slows down."""
    size, growth, guess = float(last), last / before, float(total)
    for _ in range(levels):
        growth *= tuning.SLOWING
        size *= growth
        guess += size
    return guess


def _key_steps(decisions: Rows, n: int) -> Ints:
    """steps[i, j] is what driving from i to j adds to a path's key."""
    inside = decisions.marks[decisions.kind == AT_LEAST] != OUTSIDE
    words = -(-n // 64)
    steps = np.zeros((n, n, words + -(-len(inside) // 7)), np.int64)
    steps[:, :, :words] = as_words(np.eye(n, dtype=np.bool_))
    for index, members in enumerate(inside):
        steps[:, :, words + index // 7] += np.outer(~members, members).astype(np.int64) << 8 * (index % 7)
    return steps


def _slots(items: int) -> np.ndarray:
    """An empty hash table that this many items cannot fill."""
    return np.zeros(1 << (items + items // 2 + 1).bit_length(), np.int32)


@helper
def _hash(figures: Ints, item: int, seed: int) -> int:
    mixed = seed
    for column in range(_KEY, figures.shape[1]):
        mixed = (mixed ^ figures[item, column] ^ (figures[item, column] >> 31)) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    return int(mixed * 0x2545F4914F6CDD1D >> 32)


@helper
def _same_key(figures: Ints, first: int, second: int) -> bool:
    same = True
    for column in range(_KEY, figures.shape[1]):
        same &= figures[first, column] == figures[second, column]
    return same


@kernel
def _grow(
    network: Network,
    graph: Graph,
    completions: Completions,
    arcs: Ints,
    steps: Ints,
    room: int,
    tree: Tree,
    low: int,
    high: int,
    total: int,
    slots: np.ndarray,
) -> int:
    """Extend the paths `low` to `high` by one stop; return the new number of paths, or -1 if too many."""
    figures, offsets, least, mask = tree.figures, graph.offsets, completions.least, len(slots) - 1
    for item in range(low, high):
        node, free, at = tree.node[item], graph.capacity, item
        while at:
            free, at = free - graph.weight[tree.node[at]], tree.parent[at]
        row = free // completions.width
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            target = graph.targets[edge]
            reduced, last = figures[item, _REDUCED] + arcs[node, target], offsets[target + 1] - 1
            if reduced + least[row, last] > room or figures[item, _KEY + (target >> 6)] >> (target & 63) & 1:
                continue
            delivered = figures[item, _DELIVERED] + network.deliveries[target]
            picked = figures[item, _PICKED] + network.pickups[target]
            if max(delivered, picked) > network.capacity:
                continue
            visited = bit = 0
            while 1 << bit <= last - offsets[target]:
                other = graph.neighbours[target, bit]
                visited |= (figures[item, _KEY + (other >> 6)] >> (other & 63) & 1) << bit
                bit += 1
            if reduced + least[row, last - visited] > room:
                continue
            if total == len(figures):
                return -1
            for word in range(steps.shape[2]):
                figures[total, _KEY + word] = figures[item, _KEY + word] + steps[node, target, word]
            length = figures[item, _LENGTH] + network.distance[node, target]
            slot = _hash(figures, total, target << 40) & mask
            while slots[slot] and not (
                _same_key(figures, slots[slot], total) and tree.node[slots[slot]] == target
            ):
                slot = (slot + 1) & mask
            twin = slots[slot]
            if twin == 0:
                slots[slot], tree.node[total], tree.parent[total] = total, target, item
                figures[total, _REDUCED], figures[total, _LENGTH] = reduced, length
                figures[total, _DELIVERED], figures[total, _PICKED] = delivered, picked
                total += 1
            else:
                figures[twin, _REDUCED] = min(figures[twin, _REDUCED], reduced)
                if length < figures[twin, _LENGTH]:
                    figures[twin, _LENGTH], tree.parent[twin] = length, item
    return total


@kernel
def _close(
    network: Network,
    limits: Limits,
    arcs: Ints,
    edges: Flags,
    room: int,
    tree: Tree,
    start: int,
    stop: int,
    slots: np.ndarray,
    letters: Ints,
) -> int:
    """Drive paths home, and merge those of one key into a row of `letters`; return how many there are."""
    figures, mask, count = tree.figures, len(slots) - 1, 0
    for item in range(start, stop):
        node = tree.node[item]
        reduced = figures[item, _REDUCED] + arcs[0, node]
        if reduced > room or not edges[0, node]:
            continue
        if figures[item, _DELIVERED] < limits.least_delivery or figures[item, _PICKED] < limits.least_pickup:
            continue
        length = figures[item, _LENGTH] + network.distance[0, node]
        slot = _hash(figures, item, start) & mask
        while slots[slot] and not _same_key(figures, letters[slots[slot] - 1, _PATH], item):
            slot = (slot + 1) & mask
        if slots[slot] == 0:
            letters[count, _PATH], letters[count, _LENGTH], letters[count, _REDUCED] = item, length, reduced
            count += 1
            slots[slot] = count
        letter = slots[slot] - 1
        letters[letter, _REDUCED] = min(letters[letter, _REDUCED], reduced)
        if length < letters[letter, _LENGTH]:
            letters[letter, _PATH], letters[letter, _LENGTH] = item, length
    return count
