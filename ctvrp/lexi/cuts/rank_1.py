"""Finding violated rank-1 cuts on one to five customers.

On three customers they are the subset-row cuts of Jepsen and others (2008). The fractions for four and five
are those that Pecin, Pessoa, Poggi, Uchoa and Santos (2017) showed to be the strongest.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import TINY, Floats, Ints, Marks, Paths, draw
from ctvrp.lexi.cuts.memory import Memories
from ctvrp.lexi.proof.rows import INSIDE, Rows, rank_1_cuts

_SLOTS = 5
"""The most customers of a cut."""
_DIVISOR = _SLOTS
"""The column of `_FRACTIONS` that holds the divisor."""
_FRACTIONS = np.array(
    [
        (1, 0, 0, 0, 0, 2),
        (1, 1, 1, 0, 0, 2),
        (2, 1, 1, 1, 0, 3),
        (1, 1, 1, 1, 1, 3),
        (2, 2, 1, 1, 1, 4),
        (3, 1, 1, 1, 1, 4),
        (3, 2, 2, 1, 1, 5),
        (1, 1, 1, 1, 1, 2),
        (2, 2, 1, 1, 1, 3),
        (3, 3, 2, 2, 1, 4),
    ]
)
"""A numerator for each of five slots, and the divisor."""
_SINGLE, _TRIPLE, _FIRST_LARGER = range(3)
"""Rows of `_FRACTIONS`."""
_PASSES = 3
"""The local search goes through the slots of a cut at most this many times."""
_FRACTION = _SLOTS
"""A candidate holds a customer for each slot, or 0, and then its row of `_FRACTIONS`."""


class _Solution(NamedTuple):
    """The routes in use. Node i is visited by `routes[starts[i] : starts[i + 1]]`, with repeats."""

    paths: Paths
    amounts: Floats
    starts: Ints
    routes: Ints


class _Candidates(NamedTuple):
    """The violated cuts found so far. `size[0]` counts them all, even those that found no room."""

    cuts: Ints
    violations: Floats
    size: Ints


def separate(
    n: int, paths: Paths, amounts: Floats, most: int, tries: int, memories: Memories | None, seed: int
) -> Rows:
    """Up to `most` of the most violated cuts, with no customer in too many.

    Cuts on one and on three customers are enumerated. Each larger kind gets `tries` local searches from each
    customer. Without `memories` the cuts are for a pool, where a route forgets nothing.
    """
    used = np.flatnonzero(amounts > TINY)
    used = used[np.argsort(-amounts[used], kind="stable")]
    paths = paths[used]
    routes, stops = paths.nonzero()
    nodes = paths[routes, stops]
    order = nodes.argsort(kind="stable")
    solution = _Solution(paths, amounts[used], np.searchsorted(nodes[order], np.arange(n + 1)), routes[order])
    size = tuning.CANDIDATE_RANK_1 * n
    found = _Candidates(np.zeros((size, _SLOTS + 1), np.int64), np.zeros(size), np.zeros(1, np.int64))
    sums = np.zeros(len(paths), np.int64)
    least = tuning.LEAST_RANK_1_VIOLATION
    _try_small(solution, _FRACTIONS, np.zeros((n, n)), sums, least, found, np.zeros(_SLOTS + 1, np.int64))
    random = np.array([seed + 1])
    _try_large(
        solution, _FRACTIONS, tries, sums, least, found, np.zeros(n), np.zeros(_SLOTS + 1, np.int64), random
    )

    marks = np.zeros((most, n), np.int8)
    divisor = np.zeros(most, np.int64)
    ranked = found.cuts[np.argsort(-found.violations, kind="stable")[: found.size[0]]]
    uses = np.full(n, 2 + int(tuning.RANK_1_USES * most / n))
    count = _choose(ranked, _FRACTIONS, uses, marks, divisor)
    cuts = rank_1_cuts(marks[:count], divisor[:count])
    return cuts if memories is None else memories.limited(cuts, paths)


@helper
def _shift(solution: _Solution, sums: Ints, node: int, numerator: int, divisor: int) -> float:
    """Add a customer's numerator to the `sums` of its routes. Returns the change in the cut's left side."""
    gain = 0.0
    for route in solution.routes[solution.starts[node] : solution.starts[node + 1]]:
        before = np.uint32(sums[route]) // np.uint32(divisor)
        sums[route] += numerator
        gain += solution.amounts[route] * (float(np.uint32(sums[route]) // np.uint32(divisor)) - before)
    return gain


@helper
def _weigh(
    solution: _Solution, fraction: Ints, sums: Ints, cut: Ints, least: float, found: _Candidates
) -> None:
    """Add the cut to `found` if it is violated by more than `least`.

    Once the table is full, its places are tried in rotation, and the more violated cut stays.
    """
    violation = 0.0
    total = 0
    for slot in range(_SLOTS):
        violation += _shift(solution, sums, cut[slot], fraction[slot], fraction[_DIVISOR])
        total += fraction[slot]
    for slot in range(_SLOTS):  # leave the sums as they were
        _shift(solution, sums, cut[slot], -fraction[slot], fraction[_DIVISOR])
    violation -= total // fraction[_DIVISOR]
    if violation > least:
        place = found.size[0] % len(found.cuts)
        found.size[0] += 1
        if violation > found.violations[place]:
            found.violations[place] = violation
            for slot in range(len(cut)):
                found.cuts[place, slot] = cut[slot]


@kernel
def _try_small(
    solution: _Solution,
    fractions: Ints,
    together: Floats,
    sums: Ints,
    least: float,
    found: _Candidates,
    cut: Ints,
) -> None:
    """Try every customer alone, and every triple whose pairs ride together often enough."""
    for route in range(len(sums)):
        for one in solution.paths[route]:
            if one:
                for other in solution.paths[route]:
                    together[one, other] += solution.amounts[route]
    for i in range(1, len(together)):
        cut[0] = i
        cut[1] = 0
        cut[2] = 0
        cut[_FRACTION] = _SINGLE
        _weigh(solution, fractions[_SINGLE], sums, cut, least, found)
        for j in range(1, i):
            for k in range(1, j):
                first = together[i, j]
                second = together[i, k]
                third = together[j, k]
                if first + second + third > 1 + least and (first > 0) + (second > 0) + (third > 0) > 1:
                    cut[1] = j
                    cut[2] = k
                    cut[_FRACTION] = _TRIPLE
                    _weigh(solution, fractions[_TRIPLE], sums, cut, least, found)


@kernel
def _try_large(
    solution: _Solution,
    fractions: Ints,
    tries: int,
    sums: Ints,
    least: float,
    found: _Candidates,
    gains: Floats,
    cut: Ints,
    random: Ints,
) -> None:
    """Seek cuts on four and five customers by local search.

    It starts from customers that share routes, and puts the best customer into each slot in turn.
    """
    n = len(gains)
    kinds = len(fractions) - _FIRST_LARGER
    for attempt in range(tries * kinds * n):
        cut[:] = 0
        cut[0] = attempt % n
        cut[_FRACTION] = _FIRST_LARGER + attempt // n % kinds
        fraction = fractions[cut[_FRACTION]]
        slots = _SLOTS if fraction[_SLOTS - 1] else _SLOTS - 1
        if not _start(solution, cut, slots, random):
            continue
        for slot in range(slots):
            _shift(solution, sums, cut[slot], fraction[slot], fraction[_DIVISOR])
        slot = slots - 1
        unchanged = 0
        for _ in range(_PASSES * slots):  # repeated visits make gains inexact, so it may never converge
            if unchanged == slots:
                break
            _shift(solution, sums, cut[slot], -fraction[slot], fraction[_DIVISOR])
            best = _best_customer(solution, fraction, sums, cut, slot, gains)
            unchanged = unchanged + 1 if best == cut[slot] else 1
            cut[slot] = best
            _shift(solution, sums, best, fraction[slot], fraction[_DIVISOR])
            slot = slot - 1 if slot else slots - 1
        sums[:] = 0
        _weigh(solution, fraction, sums, cut, least, found)


@helper
def _start(solution: _Solution, cut: Ints, slots: int, random: Ints) -> bool:
    """Fill the slots after the first by random steps along routes. False if that meets too few customers."""
    filled = 1
    for _ in range(8 * slots):
        node = cut[int(draw(random) * filled)]
        first = solution.starts[node]
        count = solution.starts[node + 1] - solution.starts[node]
        if count < 2:
            return False
        path = solution.paths[solution.routes[first + int(draw(random) ** 2 * count)]]
        other = path[int(draw(random) * len(path))]
        fresh = other != 0 and solution.starts[other + 1] - solution.starts[other] > 1
        for slot in range(filled):
            fresh &= cut[slot] != other
        if fresh:
            cut[filled] = other
            filled += 1
            if filled == slots:
                return True
    return False


@helper
def _best_customer(
    solution: _Solution, fraction: Ints, sums: Ints, cut: Ints, slot: int, gains: Floats
) -> int:
    """Who would complete the most tallies in this slot, which `sums` leaves out. A tie keeps its holder."""
    gains[:] = 0.0
    divisor = np.uint32(fraction[_DIVISOR])
    for route in range(len(sums)):
        if sums[route] and np.uint32(sums[route]) % divisor + fraction[slot] >= divisor:
            for node in solution.paths[route]:
                if node == 0:
                    break
                gains[node] += solution.amounts[route]
    best = cut[slot]
    most = gains[best] + 1e-6
    for other in range(_SLOTS):
        gains[cut[other]] = 0.0
    for node in range(len(gains)):
        if gains[node] > most:
            best = node
            most = gains[node]
    return int(best)


@kernel
def _choose(ranked: Ints, fractions: Ints, uses: Ints, marks: Marks, divisor: Ints) -> int:
    """Mark the first cuts that are new and whose customers have `uses` left, and return their number."""
    count = 0
    for cut in ranked:
        fraction = fractions[cut[_FRACTION]]
        wanted = count < len(marks)
        for slot in range(_SLOTS):
            wanted &= fraction[slot] == 0 or uses[cut[slot]] > 0
        if not wanted:
            continue
        for earlier in range(count):
            same = divisor[earlier] == fraction[_DIVISOR]
            for slot in range(_SLOTS):
                same &= fraction[slot] == 0 or marks[earlier, cut[slot]] == INSIDE + fraction[slot]
            wanted &= not same
        if wanted:
            for slot in range(_SLOTS):
                if fraction[slot]:
                    marks[count, cut[slot]] = INSIDE + fraction[slot]
                    uses[cut[slot]] -= 1
            divisor[count] = fraction[_DIVISOR]
            count += 1
    return count
