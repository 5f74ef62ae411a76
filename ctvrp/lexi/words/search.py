"""The Lexi-search. Words of m letters in dictionary order, under the cumulative bound.

The alphabet is sorted by reduced cost, and each level keeps only the letters that can still follow. A
level's letters fall into two blocks: those that serve one chosen customer, which are tried in order, and
the rest, which follow them, or else go on with that customer left out.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.state.arrays import NEVER, Ints, as_routes, lowest_bit
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.duals import Duals, clamp
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network
from ctvrp.lexi.words.alphabet import Alphabet, as_words

# The columns of a level: where its letters lie on the stack, and the next to try;
_START, _STOP, _NEXT = range(3)
# the letters and customers that the word lacks, its reduced cost with penalties (V) and its length;
_MISSING, _NEEDED, _VALUE, _LENGTH = range(3, 7)
# the block's customer, whether it may be left out, and the letter now taken;
_CUSTOMER, _OPTIONAL, _LETTER = range(7, 10)
# the sum of the cheapest letters that can complete the word, and the costliest of them.
_CUMULATIVE, _FURTHEST = range(10, 12)

_DEPTH, _FRESH = range(2)
_FINISHED, _PAUSED, _FULL = range(3)
_LEAVE_OUT, _EXHAUSTED = -1, -2


class Table(NamedTuple):
    """The paper's alphabet table, with routes for letters and reduced costs for C*."""

    sets: Ints
    stops: Ints
    reduced: Ints
    length: Ints
    penalties: Ints


class Stack(NamedTuple):
    """A row of `levels` and of `open` (customers not yet served or left out) for each level of the search."""

    levels: Ints
    open: Ints
    letters: Ints
    tally: Ints
    place: Ints
    """Where a paused search goes on: the depth, and whether that level is yet to be opened."""


def search(
    network: Network,
    incumbent: Incumbent,
    budget: Budget,
    alphabet: Alphabet,
    duals: Duals,
    routes: int,
    steps: int | None,
) -> bool:
    """Offer the incumbent the best word that costs less than it does. False if the steps ran out first."""
    n = len(network.distance)
    if routes * int(np.abs(alphabet.reduced).max(initial=0)) >= NEVER // 4:
        return False  # a word's value could overflow
    alphabet = alphabet.take(alphabet.reduced.argsort(kind="stable"))
    stops = np.count_nonzero(alphabet.paths, axis=1)
    sets = np.ascontiguousarray(alphabet.sets.T)
    table = Table(sets, stops, alphabet.reduced, alphabet.length, duals.penalties(network.serve))
    letters = np.empty(
        min((n + 2) * alphabet.size, 2 * alphabet.size + (steps or tuning.MOST_STACKED)), np.int64
    )
    letters[: alphabet.size] = np.arange(alphabet.size)
    levels, open_ = np.zeros((n + 2, _FURTHEST + 1), np.int64), np.zeros((n + 2, sets.shape[1]), np.int64)
    levels[0, [_STOP, _MISSING, _NEEDED]] = alphabet.size, routes, network.serve
    open_[0] = as_words(np.arange(n)[None] > 0)[0]
    stack = Stack(levels, open_, letters, np.zeros(n, np.int64), np.array([0, 1]))
    unit = duals.scaled(1) if duals.shift >= 0 else 0
    while True:
        word, turn = np.full(routes, -1), steps or tuning.STEPS_PER_CHECK
        room = clamp(duals.room(incumbent.cutoff))
        outcome = _search(network, table, stack, word, room, incumbent.cutoff, incumbent.step, unit, turn)
        if word[0] >= 0 and not incumbent.offer(as_routes(alphabet.paths[word])):
            raise AssertionError("the search found a word that is not a better plan")
        if outcome != _PAUSED or steps:
            return outcome == _FINISHED
        budget.check()


@kernel
def _search(
    network: Network,
    table: Table,
    stack: Stack,
    word: Ints,
    room: int,
    cutoff: int,
    step: int,
    unit: int,
    steps: int,
) -> int:
    """Look for words of length at most `cutoff`, whose reduced costs and penalties must fit in `room`.

    Both fall as words are found (the paper's VT). `unit` is one unit of length in reduced cost.
    """
    levels, letters = stack.levels, stack.letters
    depth, fresh = stack.place[_DEPTH], stack.place[_FRESH] == 1
    while depth >= 0:
        if steps < 0:
            stack.place[_DEPTH], stack.place[_FRESH] = depth, fresh
            return _PAUSED
        level = levels[depth]
        if fresh and level[_MISSING] == 1:
            for at in range(level[_START], level[_STOP]):
                length = level[_LENGTH] + table.length[letters[at]]
                if table.stops[letters[at]] == level[_NEEDED] and length <= cutoff:
                    room, cutoff = room - (cutoff - length + step) * unit, length - step
                    _spell(levels, depth, letters[at], word)
            depth, fresh = depth - 1, False
            continue
        if fresh:
            steps -= tuning.LETTER_STEPS * (level[_STOP] - level[_START])
            steps -= tuning.VERTEX_STEPS * len(stack.tally)
            if not _open_level(network, table, stack, depth, room):
                depth, fresh = depth - 1, False
                continue
        if 2 * level[_STOP] - level[_START] > len(letters):
            return _FULL
        letter = _next_in_block(table, letters, level, room)
        if letter == _EXHAUSTED:
            depth, fresh = depth - 1, False
            continue
        steps -= _descend(table, stack, depth, letter, room)
        depth, fresh = depth + 1, True
    return _FINISHED


@helper
def _spell(levels: Ints, depth: int, last: int, word: Ints) -> None:
    word[0] = last
    for above in range(depth):
        if levels[above, _LETTER] >= 0:
            word[levels[above, _MISSING] - 1] = levels[above, _LETTER]


@helper
def _open_level(network: Network, table: Table, stack: Stack, depth: int, room: int) -> bool:
    """Charge for the customers that no letter reaches any more, and choose the block. False if hopeless.

    The block is that of the scarcest customer who must be served, else of the costliest to leave out.
    """
    level, tally, letters = stack.levels[depth], stack.tally, stack.letters
    missing, needed = level[_MISSING], level[_NEEDED]
    if level[_STOP] - level[_START] < missing:
        return False
    tally[:] = 0
    longest = 0
    for at in range(level[_START], level[_STOP]):
        longest = max(longest, table.stops[letters[at]])
        for word in range(table.sets.shape[1]):
            bits = table.sets[letters[at], word]
            while bits:
                tally[64 * word + lowest_bit(bits)] += 1
                bits &= bits - 1
    reachable = delivered = picked = 0
    for node in range(1, len(tally)):
        if tally[node]:
            reachable += 1
            delivered, picked = delivered + network.deliveries[node], picked + network.pickups[node]
        elif stack.open[depth, node >> 6] >> (node & 63) & 1:
            stack.open[depth, node >> 6] ^= 1 << (node & 63)
            level[_VALUE] += table.penalties[node]
    slack = room - level[_VALUE]
    for at in range(level[_START], level[_START] + missing):
        slack -= table.reduced[letters[at]]
    if slack < 0 or reachable < needed or missing * longest < needed:
        return False
    if reachable == needed and max(delivered, picked) > missing * network.capacity:
        return False
    chosen, forced = 0, False
    for node in range(1, len(tally)):
        if tally[node] and (reachable == needed or table.penalties[node] > slack):
            if not forced or tally[node] < tally[chosen]:
                chosen, forced = node, True
        elif tally[node] and not forced and (chosen == 0 or table.penalties[node] > table.penalties[chosen]):
            chosen = node
    level[_CUSTOMER], level[_NEXT], level[_OPTIONAL] = chosen, level[_START], not forced
    # The paper's CC(a + m - r) - CC(a): the cheapest letters that can follow one of the block.
    level[_CUMULATIVE] = followers = 0
    for at in range(level[_START], level[_STOP]):
        if followers < missing - 1 and not table.sets[letters[at], chosen >> 6] >> (chosen & 63) & 1:
            level[_FURTHEST] = table.reduced[letters[at]]
            level[_CUMULATIVE] += level[_FURTHEST]
            followers += 1
    return bool(followers == missing - 1)


@helper
def _next_in_block(table: Table, letters: Ints, level: Ints, room: int) -> int:
    """The next letter of the block that passes the bound; then `_LEAVE_OUT`; then `_EXHAUSTED`."""
    word, bit = level[_CUSTOMER] >> 6, level[_CUSTOMER] & 63
    while level[_NEXT] < level[_STOP]:
        letter = letters[level[_NEXT]]
        level[_NEXT] += 1
        if level[_VALUE] + table.reduced[letter] + level[_CUMULATIVE] > room:
            level[_NEXT] = level[_STOP]
        elif (
            table.sets[letter, word] >> bit & 1
            and table.stops[letter] + level[_MISSING] - 1 <= level[_NEEDED]
        ):
            return int(letter)
    level[_NEXT] += 1
    return _LEAVE_OUT if level[_NEXT] == level[_STOP] + 1 and level[_OPTIONAL] else _EXHAUSTED


@helper
def _descend(table: Table, stack: Stack, depth: int, letter: int, room: int) -> int:
    """Set up the level after `letter`, or after leaving the customer out; return the work done."""
    level, below, letters = stack.levels[depth], stack.levels[depth + 1], stack.letters
    words, taken = table.sets.shape[1], letter >= 0
    level[_LETTER] = letter
    below[_MISSING] = level[_MISSING] - taken
    below[_NEEDED] = level[_NEEDED] - (table.stops[letter] if taken else 0)
    below[_LENGTH] = level[_LENGTH] + (table.length[letter] if taken else 0)
    below[_VALUE] = level[_VALUE] + (table.reduced[letter] if taken else table.penalties[level[_CUSTOMER]])
    for word in range(words):
        stack.open[depth + 1, word] = stack.open[depth, word] & ~(table.sets[letter, word] if taken else 0)
    stack.open[depth + 1, level[_CUSTOMER] >> 6] &= ~(1 << (level[_CUSTOMER] & 63))
    # A follower must fit beside the cheapest others, which cost at least this much.
    most = room - below[_VALUE] - level[_CUMULATIVE] + (level[_FURTHEST] if taken else 0)
    at, stop = level[_START], level[_STOP]
    while at < level[_STOP] and table.reduced[letters[at]] <= most:
        clash = 0
        for word in range(words):
            clash |= table.sets[letters[at], word] & ~stack.open[depth + 1, word]
        letters[stop] = letters[at]
        at, stop = at + 1, stop + (clash == 0)
    below[_START], below[_STOP] = level[_STOP], stop
    return int(at - level[_START] + tuning.DESCENT_STEPS)
