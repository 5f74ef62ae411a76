"""Step 5: the LP over the listed routes, whose stronger cuts thin the alphabet until the search is short."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi.alphabet import Alphabet, as_words
from ctvrp.lexi.arrays import Ints, count_bits
from ctvrp.lexi.branching import choose_split, decided
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.coefficients import LETTERS
from ctvrp.lexi.cutting import Cutter
from ctvrp.lexi.master import Master
from ctvrp.lexi.prices import Prices
from ctvrp.lexi.proof import Step
from ctvrp.lexi.rows import AT_LEAST, OUTSIDE, SUBSET
from ctvrp.lexi.run import Case, Run
from ctvrp.lexi.search import search

_FIRST_STEPS = 200_000
_LAST_EFFORT = 50
_CHUNK = 200_000


def settle(run: Run, case: Case, alphabet: Alphabet, prices: Prices, most_splits: float = np.inf) -> None:
    """Close a case whose routes are all listed, depth first, unless it takes more than `most_splits`."""
    case.branch.record(Step("list"))
    waiting = [] if _searched(run, case, alphabet, prices, 1) else [(case, alphabet)]
    while waiting and most_splits >= 0:
        case, alphabet = waiting.pop()
        if run.closed(case.branch):
            continue
        master, alphabet, prices = _thin(run, case, alphabet)
        if run.closed(case.branch) or _searched(run, case, alphabet, prices, _LAST_EFFORT):
            continue
        master.drop_idle_cuts()
        split = choose_split(run, master)
        if split is None:
            if not search(run, alphabet, prices, case.fleets[0], None):
                raise Stopped("memory")
            case.branch.record(Step("search"), run.target)
        else:
            waiting += [(child, alphabet) for child in decided(case, split, master.rows, listed=True)]
            most_splits -= 1


def _searched(run: Run, case: Case, alphabet: Alphabet, prices: Prices, effort: int) -> bool:
    steps = effort * _FIRST_STEPS // (4 if run.settings.certify and effort > 1 else 1)
    if (
        run.settings.early_search
        and 10 * alphabet.size < steps
        and search(run, alphabet, prices, case.fleets[0], steps)
    ):
        case.branch.record(Step("search"), run.target)
    return run.closed(case.branch)


def _thin(run: Run, case: Case, alphabet: Alphabet) -> tuple[Master, Alphabet, Prices]:
    """Cut and drop letters while that pays. The LP holds only the letters `held`, and prices the rest."""
    n, routes = len(case.edges), case.fleets[0]
    master = run.master(case.fleets, LETTERS)
    cutter = Cutter(run, master)
    master.add_rows(case.rows)
    if alphabet.length.max(initial=0) > run.dearest:
        alphabet = alphabet.take(np.flatnonzero(alphabet.length <= run.dearest))
    held = alphabet.reduced.argsort(kind="stable")[: 8 * n]
    master.add_columns(alphabet.paths[held])
    while True:
        master.solve()
        prices = run.prices(master)
        reduced = _reduced_costs(run, alphabet, prices)
        least = int(reduced.min()) if len(reduced) else prices.room(run.target) + 1
        bound = run.bound(prices, routes * least) if len(reduced) else run.target
        case.branch.record(Step("thin", prices), bound, passing=True)
        if run.closed(case.branch):
            return master, alphabet, prices
        wanted = reduced < -master.tolerance(prices)
        wanted[held] = False
        entering = np.flatnonzero(wanted)
        if len(entering):
            entering = entering[np.argsort(reduced[entering], kind="stable")[: 4 * n]]
            held = np.concatenate((held, entering))
            master.add_columns(alphabet.paths[entering])
            continue
        fits = reduced <= run.room(prices, (routes - 1) * least)
        going_on = cutter.tighten()
        if np.count_nonzero(fits) < 0.7 * alphabet.size or not going_on:
            case.branch.record(Step("thin", prices), bound)
            alphabet = alphabet._replace(reduced=reduced).take(np.flatnonzero(fits))
            if not going_on or _searched(run, case, alphabet, prices, 1):
                return master, alphabet, prices
            master.drop_columns(~fits[held])
            held = (np.cumsum(fits) - 1)[held[fits[held]]]
        if len(held) > 10 * n:
            idle = master.reduced > max(1e-6, np.partition(master.reduced, 6 * n)[6 * n])
            master.drop_columns(idle)
            held = held[~idle]


def _reduced_costs(run: Run, alphabet: Alphabet, prices: Prices) -> Ints:
    length = alphabet.length
    reduced = length << prices.shift if prices.shift >= 0 else length >> -prices.shift
    rows = prices.rows
    priced = np.flatnonzero(prices.row_prices * (rows.kind != AT_LEAST))
    kind, charges = rows.kind[priced], (2 * rows.factor * prices.row_prices)[priced]
    sets = as_words(rows.marks[priced] != OUTSIDE)
    for start in range(0, alphabet.size, _CHUNK):
        run.budget.check()
        stop = min(alphabet.size, start + _CHUNK)
        _price(alphabet, prices.arcs, sets, kind, charges, start, stop, np.empty(1024, np.int64), reduced)
    return reduced


@kernel
def _price(
    alphabet: Alphabet,
    arcs: Ints,
    sets: Ints,
    kind: Ints,
    charges: Ints,
    start: int,
    stop: int,
    shared: Ints,
    reduced: Ints,
) -> None:
    """Add to each letter its arcs, and take off the rows that it touches, in blocks that fit the cache."""
    for low in range(start, stop, len(shared)):
        size = min(len(shared), stop - low)
        block = reduced[low : low + size]
        for at in range(size):
            before = 0
            for node in alphabet.paths[low + at]:
                block[at] += arcs[before, node]
                before = node
                if node == 0:
                    break
        for row in range(len(sets)):
            shared[:] = 0
            for word in range(sets.shape[1]):
                members, letters = sets[row, word], alphabet.sets[word, low : low + size]
                for at in range(size):
                    shared[at] += count_bits(letters[at] & members)
            charge = charges[row]
            if kind[row] == SUBSET:
                for at in range(size):
                    block[at] -= charge * (shared[at] >> 1)
            else:
                for at in range(size):
                    block[at] -= charge if shared[at] else 0
