"""The compiled steps of the search (sections 3.3 and 3.4)."""

from typing import NamedTuple

import numpy as np

from ctvrp.edges.alphabet import Alphabet, Integers
from ctvrp.jit import tight_kernel

INFINITY = int(np.iinfo(np.int64).max)

# What a step does with the letter that it tries.
ACCEPTED, PLAN, BOUND, EXHAUSTED, TWIN, DEGREE, DEPOT_DEGREE, TRUNCATION, SUBTOUR, CAPACITY = range(10)
# The entries of `Word.cursor`.
LENGTH, NEXT_LETTER, VALUE, TOUCHED, OUTCOME = range(5)
# The columns of `Word.undo`: the far ends of the two paths that a letter joined, and the first one's loads.
FIRST_END, LAST_END, DELIVERED, PICKED_UP = range(4)


class Rules(NamedTuple):
    """What a plan with exactly `routes` routes has to meet."""

    deliveries: Integers
    pickups: Integers
    capacity: int
    customers: int
    routes: int


class Word(NamedTuple):
    """A partial word, and the paths that its edges form among the customers.

    For a customer at either end of a path, `far_end` is the other end, and `delivered` and
    `picked_up` are the path's loads. An untouched customer is a path by itself. `undo` keeps, for
    each place in the word, what its letter overwrote. `cursor` holds the word's length (-1 once
    the search is over), the letter to try next, the value V, the number of customers touched and
    the outcome of the last step. `best` is the last full word found.
    """

    letters: Integers
    degree: Integers
    far_end: Integers
    delivered: Integers
    picked_up: Integers
    undo: Integers
    cursor: Integers
    best: Integers


@tight_kernel
def lower_bound(cumulative: Integers, value: int, letter: int, missing: int) -> int:
    """Least cost of a word of value V, ending in `letter`, once `missing` letters are added (LB).

    Letters are sorted by cost, so no completion beats the next `missing` of them.
    """
    return int(value + cumulative[letter + missing] - cumulative[letter])


@tight_kernel
def judge(alphabet: Alphabet, rules: Rules, word: Word, letter: int) -> int:
    """ACCEPTED if the word stays feasible with `letter`, else the rule that it breaks (step 4).

    A full word that passes is a plan: its degrees sum to 2 (n0 - 1) + 2m, which the limits here
    allow only if n0 - 1 customers have degree 2 and the depot has 2m.
    """
    i = alphabet.row[letter]
    j = alphabet.column[letter]
    degree_i = word.degree[i]
    degree_j = word.degree[j]
    length = word.cursor[LENGTH]
    delivered = word.delivered[i] + word.delivered[j]
    picked_up = word.picked_up[i] + word.picked_up[j]
    repeats = alphabet.row[letter - 1] == i and alphabet.column[letter - 1] == j
    outcome = ACCEPTED
    if degree_j == 2 or (i != 0 and degree_i == 2):
        outcome = DEGREE
    elif i == 0 and degree_i == 2 * rules.routes:
        outcome = DEPOT_DEGREE
    elif repeats and (length == 0 or word.letters[length - 1] != letter - 1):
        outcome = TWIN
    elif word.cursor[TOUCHED] + (i != 0 and degree_i == 0) + (degree_j == 0) > rules.customers:
        outcome = TRUNCATION
    elif word.far_end[i] == j:
        outcome = SUBTOUR
    elif max(delivered, picked_up) > rules.capacity:
        outcome = CAPACITY
    return outcome


@tight_kernel
def append(alphabet: Alphabet, word: Word, letter: int) -> None:
    """Add a feasible letter, joining the two paths that it links (step 5b)."""
    i = alphabet.row[letter]
    j = alphabet.column[letter]
    place = word.cursor[LENGTH]
    word.letters[place] = letter
    word.cursor[LENGTH] += 1
    word.cursor[VALUE] += alphabet.cost[letter]
    word.cursor[TOUCHED] += (i != 0 and word.degree[i] == 0) + (word.degree[j] == 0)
    word.degree[i] += 1
    word.degree[j] += 1
    if i != 0:
        first = word.far_end[i]
        last = word.far_end[j]
        word.undo[place, FIRST_END] = first
        word.undo[place, LAST_END] = last
        word.undo[place, DELIVERED] = word.delivered[i]
        word.undo[place, PICKED_UP] = word.picked_up[i]
        word.far_end[first] = last
        word.far_end[last] = first
        delivered = word.delivered[i] + word.delivered[j]
        picked_up = word.picked_up[i] + word.picked_up[j]
        word.delivered[first] = delivered
        word.delivered[last] = delivered
        word.picked_up[first] = picked_up
        word.picked_up[last] = picked_up


@tight_kernel
def backtrack(alphabet: Alphabet, word: Word) -> None:
    """Take the last letter off, and go on with its successor (step 7). The inverse of `append`."""
    place = word.cursor[LENGTH] - 1
    letter = word.letters[place]
    i = alphabet.row[letter]
    j = alphabet.column[letter]
    word.degree[i] -= 1
    word.degree[j] -= 1
    word.cursor[LENGTH] = place
    word.cursor[NEXT_LETTER] = letter + 1
    word.cursor[VALUE] -= alphabet.cost[letter]
    word.cursor[TOUCHED] -= (i != 0 and word.degree[i] == 0) + (word.degree[j] == 0)
    if i != 0:
        first = word.undo[place, FIRST_END]
        last = word.undo[place, LAST_END]
        word.far_end[first] = i
        word.far_end[last] = j
        word.delivered[first] = word.undo[place, DELIVERED]
        word.picked_up[first] = word.undo[place, PICKED_UP]
        word.delivered[last] -= word.undo[place, DELIVERED]
        word.picked_up[last] -= word.undo[place, PICKED_UP]


@tight_kernel
def advance(alphabet: Alphabet, rules: Rules, word: Word, trial_value: int, steps: int) -> int:
    """Try up to `steps` letters, and return the trial value (VT), lowered by any plan found.

    Every full word that comes before the cursor in dictionary order is infeasible, or costs at
    least the trial value.
    """
    cursor = word.cursor
    cost = alphabet.cost
    cumulative = alphabet.cumulative
    for _ in range(steps):
        length = cursor[LENGTH]
        letter = cursor[NEXT_LETTER]
        if length < 0:
            break
        missing = len(word.letters) - length - 1
        if letter + missing >= len(cost):
            outcome = EXHAUSTED
        elif lower_bound(cumulative, cursor[VALUE] + cost[letter], letter, missing) >= trial_value:
            outcome = BOUND
        else:
            outcome = judge(alphabet, rules, word, letter)
        cursor[NEXT_LETTER] = letter + 1
        if outcome == ACCEPTED and missing > 0:
            append(alphabet, word, letter)
        elif outcome == ACCEPTED:
            outcome = PLAN
            trial_value = cursor[VALUE] + cost[letter]
            for place in range(length):
                word.best[place] = word.letters[place]
            word.best[length] = letter
        if outcome == PLAN or outcome == BOUND or outcome == EXHAUSTED:  # noqa: SIM109
            if length == 0:
                cursor[LENGTH] = -1
            else:
                backtrack(alphabet, word)
        cursor[OUTCOME] = outcome
    return trial_value
