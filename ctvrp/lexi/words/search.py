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
from ctvrp.lexi.state.duals import Duals
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network
from ctvrp.lexi.words.alphabet import Alphabet, as_words

# The columns of a level: where its letters lie on the stack, and the next to try;
_START, _STOP, _NEXT = range(3)
# the most letters and the customers that the word may yet take, its value V (with penalties) and its cost;
_ALLOWED, _NEEDED, _VALUE, _COST = range(3, 7)
# the block's customer, whether it may be left out, and the letter now taken;
_CUSTOMER, _OPTIONAL, _LETTER = range(7, 10)
# the fewest letters that the blocks try, the sum of the cheapest that can follow one, and their costliest.
_MISSING, _CUMULATIVE, _FURTHEST = range(10, 13)
# And what is left of the stock.
_STOCK = 13

_DEPTH, _FRESH, _STEPS = range(3)
_FINISHED, _PAUSED, _FULL = range(3)
_LEAVE_OUT, _EXHAUSTED = -1, -2
_COSTLIEST = 1 << 50
"""A greater reduced cost counts as this, so that no sum overflows."""


class Table(NamedTuple):
    """The paper's alphabet table, with routes for letters, and for C* reduced costs less the least.

    A letter's `cost` is its length less its prizes. A word may have `spare` letters, and `spare_stops`
    customers, fewer than the most that it is allowed.
    """

    sets: Ints
    stops: Ints
    reduced: Ints
    cost: Ints
    delivered: Ints
    penalties: Ints
    required: Ints
    spare: int
    spare_stops: int


class Stack(NamedTuple):
    """A row of `levels` and of `open` (customers not yet served or left out) for each level of the search."""

    levels: Ints
    open: Ints
    letters: Ints
    tally: Ints
    place: Ints
    """Where a paused search goes on: the depth, whether that level is yet to open, and the steps left."""


def search(
    network: Network, incumbent: Incumbent, budget: Budget, alphabet: Alphabet, duals: Duals, steps: float
) -> bool:
    """Offer the incumbent the best word that costs less than it does. False if the steps ran out first."""
    if not alphabet.size:
        return True
    n, fleets, choice = len(network.distance), duals.fleets, network.choice
    budget.reserve(alphabet.size * (2 * n + 26 * alphabet.paths.shape[1] + 100))
    paths, reduced = alphabet.take(alphabet.reduced.argsort(kind="stable"))
    least, members = int(reduced[0]), np.zeros((len(paths), n), np.bool_)
    members[np.arange(len(paths))[:, None], paths] = True
    members[:, 0] = False
    reached = members.any(axis=0)
    if (choice.required & ~reached).any():
        return True
    length = network.distance[0, paths[:, 0]] + network.distance[paths[:, :-1], paths[:, 1:]].sum(axis=1)
    table = Table(
        as_words(members),
        members.sum(axis=1),
        np.minimum(reduced - least, _COSTLIEST),
        length - choice.prizes[paths].sum(axis=1) if choice.all_prizes else length,
        network.deliveries[paths].sum(axis=1) if choice.stock < NEVER else np.zeros_like(length),
        duals.penalties(choice),
        as_words(choice.required[None])[0],
        len(fleets) - 1,
        choice.most - choice.least,
    )
    stacked = min(n * len(paths), steps, budget.memory / 16)
    letters = np.empty(2 * len(paths) + int(stacked), np.int64)
    letters[: len(paths)] = np.arange(len(paths))
    levels = np.zeros((n + 2, _STOCK + 1), np.int64)
    open_ = np.zeros((n + 2, table.sets.shape[1]), np.int64)
    levels[0, [_STOP, _ALLOWED, _NEEDED, _STOCK]] = len(paths), fleets[-1], choice.most, choice.stock
    open_[0] = np.bitwise_or.reduce(table.sets)
    levels[0, _VALUE], levels[0, _COST] = table.penalties[~reached].sum(), choice.all_prizes
    stack = Stack(levels, open_, letters, np.zeros(n, np.int64), np.array([0, 1, 0]))
    while steps >= 1:
        word, turn = np.full(n + 2, -1), int(min(steps, tuning.STEPS_PER_CHECK))
        stack.place[_STEPS] = turn
        outcome = _search(network, table, stack, word, duals.slack(least, incumbent.cutoff), incumbent.cutoff)
        taken = turn - int(stack.place[_STEPS])
        steps, budget.work = steps - taken, budget.work + tuning.STEP_WORK * taken
        if word.max() >= 0 and not incumbent.offer(as_routes(paths[word[word >= 0]])):
            raise AssertionError("the search found a word that is not a better plan")
        if outcome != _PAUSED:
            return outcome == _FINISHED
        budget.check()
    return False


@kernel
def _search(network: Network, table: Table, stack: Stack, word: Ints, room: int, cutoff: int) -> int:
    """Look for a word that costs at most `cutoff`, whose reduced costs and penalties must fit in `room`.

    It pauses at each one that it finds, since both figures then fall (the paper's VT).
    """
    levels, letters, place = stack.levels, stack.letters, stack.place
    depth, fresh = place[_DEPTH], place[_FRESH] == 1
    while depth >= 0:
        level = levels[depth]
        if place[_STEPS] <= 0 or (fresh and _completes(table, stack, depth, cutoff, word)):
            place[_DEPTH], place[_FRESH] = depth, fresh
            return _PAUSED
        if fresh and level[_ALLOWED] > 1:
            place[_STEPS] -= tuning.LETTER_STEPS * (level[_STOP] - level[_START])
            place[_STEPS] -= tuning.VERTEX_STEPS * len(stack.tally)
        if fresh and (level[_ALLOWED] == 1 or not _open_level(network, table, stack, depth, room)):
            depth, fresh = depth - 1, False
            continue
        if 2 * level[_STOP] - level[_START] > len(letters):
            return _FULL
        letter = _next_in_block(table, letters, level, room)
        if letter == _EXHAUSTED:
            depth, fresh = depth - 1, False
            continue
        place[_STEPS] -= _descend(table, stack, depth, letter, room)
        depth, fresh = depth + 1, True
    return _FINISHED


@helper
def _completes(table: Table, stack: Stack, depth: int, cutoff: int, word: Ints) -> bool:
    """If one more letter can end the word within the cutoff, spell it with the cheapest such letter."""
    level = stack.levels[depth]
    for letter in stack.letters[level[_START] : level[_STOP] if level[_ALLOWED] - table.spare <= 1 else 0]:
        lacking = level[_NEEDED] - table.stops[letter]
        if not 0 <= lacking <= table.spare_stops or level[_COST] + table.cost[letter] > cutoff:
            continue
        missed = 0
        for at in range(len(table.required)):
            missed |= table.required[at] & stack.open[depth, at] & ~table.sets[letter, at]
        if not missed and table.delivered[letter] <= level[_STOCK]:
            word[depth], cutoff = letter, level[_COST] + table.cost[letter] - 1
    for above in range(depth if word[depth] >= 0 else 0):
        word[above] = stack.levels[above, _LETTER]
    return bool(word[depth] >= 0)


@helper
def _open_level(network: Network, table: Table, stack: Stack, depth: int, room: int) -> bool:
    """Charge for the customers that no letter reaches any more, and choose the block. False if hopeless.

    The block is that of the scarcest customer who must be served, else of the costliest to leave out.
    """
    level, tally, letters = stack.levels[depth], stack.tally, stack.letters
    allowed, needed = level[_ALLOWED], level[_NEEDED] - table.spare_stops
    required = network.choice.required
    missing = level[_MISSING] = max(2, allowed - table.spare)  # `_completes` has tried single letters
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
                bits ^= 1 << lowest_bit(bits)
    reachable = delivered = picked = 0
    for node in range(1, len(tally)):
        if tally[node]:
            reachable += 1
            delivered, picked = delivered + network.deliveries[node], picked + network.pickups[node]
        elif stack.open[depth, node >> 6] >> (node & 63) & 1:
            if required[node]:
                return False
            stack.open[depth, node >> 6] ^= 1 << (node & 63)
            level[_VALUE] += table.penalties[node]
    slack = room - level[_VALUE]
    for at in range(level[_START], level[_START] + missing):
        slack -= table.reduced[letters[at]]
    if slack < 0 or reachable < needed or allowed * longest < needed:
        return False
    if reachable == needed and max(delivered, picked) > allowed * network.capacity:
        return False
    chosen, forced = 0, False
    for node in range(1, len(tally)):
        if tally[node] and (reachable == needed or required[node] or table.penalties[node] > slack):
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
            and table.delivered[letter] <= level[_STOCK]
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
    below[_ALLOWED] = level[_ALLOWED] - taken
    below[_NEEDED] = level[_NEEDED] - (table.stops[letter] if taken else 0)
    below[_COST] = level[_COST] + (table.cost[letter] if taken else 0)
    below[_STOCK] = level[_STOCK] - (table.delivered[letter] if taken else 0)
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
        at, stop = at + 1, stop + ((clash == 0) & (table.delivered[letters[at]] <= below[_STOCK]))
    below[_START], below[_STOP] = level[_STOP], stop
    return int(at - level[_START] + tuning.DESCENT_STEPS)
