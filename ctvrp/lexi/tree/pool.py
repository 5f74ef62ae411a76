"""The pool of enumerated routes: stronger cuts and reduced-cost fixing shrink it until a search is short."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import LETTERS
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.state.arrays import Ints, count_bits
from ctvrp.lexi.state.budget import Stopped
from ctvrp.lexi.state.duals import Duals
from ctvrp.lexi.state.proof import Step
from ctvrp.lexi.state.rows import AT_LEAST, OUTSIDE, SUBSET
from ctvrp.lexi.tree.branching import children_of, choose_branching
from ctvrp.lexi.tree.cutting import Cutter
from ctvrp.lexi.tree.run import Node, Run
from ctvrp.lexi.words.alphabet import Alphabet, as_words
from ctvrp.lexi.words.search import search


def close_pool(run: Run, node: Node, alphabet: Alphabet, duals: Duals, most: float = np.inf) -> None:
    """Close a node whose routes are all enumerated, depth first, unless it takes over `most` branchings."""
    node.branch.record(Step("list"))
    waiting = [] if _searched(run, node, alphabet, duals, 1) else [(node, alphabet)]
    while waiting and most >= 0:
        node, alphabet = waiting.pop()
        if run.closed(node.branch):
            continue
        master, alphabet, duals = _cut_and_fix(run, node, alphabet)
        if run.closed(node.branch) or _searched(run, node, alphabet, duals, tuning.LAST_EFFORT):
            continue
        master.drop_idle_cuts()
        branching = choose_branching(run, master)
        if branching is None:
            if not search(run.network, run.incumbent, run.budget, alphabet, duals, node.fleets[0], None):
                raise Stopped("memory")
            node.branch.record(Step("search"), run.target)
        else:
            children = children_of(node, branching, master.rows, enumerated=True)
            waiting += [(child, alphabet) for child in children]
            most -= 1


def _searched(run: Run, node: Node, alphabet: Alphabet, duals: Duals, effort: int) -> bool:
    divisor = tuning.CERTIFIED_EFFORT_DIVISOR if run.settings.certify and effort > 1 else 1
    steps = effort * tuning.SEARCH_STEPS // divisor
    if (
        run.settings.early_search
        and tuning.STEPS_PER_LETTER * alphabet.size < steps
        and search(run.network, run.incumbent, run.budget, alphabet, duals, node.fleets[0], steps)
    ):
        node.branch.record(Step("search"), run.target)
    return run.closed(node.branch)


def _cut_and_fix(run: Run, node: Node, alphabet: Alphabet) -> tuple[Master, Alphabet, Duals]:
    """Cut and drop letters while that pays. The LP holds only the letters `held`, and prices the rest."""
    n, routes = len(node.edges), node.fleets[0]
    master = run.master(node.fleets, LETTERS)
    cutter = Cutter(run, master)
    master.add_rows(node.rows)
    if alphabet.length.max(initial=0) > run.cutoff:
        alphabet = alphabet.take(np.flatnonzero(alphabet.length <= run.cutoff))
    held = alphabet.reduced.argsort(kind="stable")[: tuning.FIRST_POOL_ROUTES * n]
    master.add_columns(alphabet.paths[held])
    while True:
        master.solve()
        duals = run.exact_duals(master)
        reduced = _reduced_costs(run, alphabet, duals)
        least = int(reduced.min()) if len(reduced) else duals.room(run.target) + 1
        bound = run.bound(duals, routes * least) if len(reduced) else run.target
        node.branch.record(Step("thin", duals), bound, passing=True)
        if run.closed(node.branch):
            return master, alphabet, duals
        wanted = reduced < -master.tolerance(duals)
        wanted[held] = False
        entering = np.flatnonzero(wanted)
        if len(entering):
            entering = entering[reduced[entering].argsort(kind="stable")[: tuning.ENTERING_POOL_ROUTES * n]]
            held = np.concatenate((held, entering))
            master.add_columns(alphabet.paths[entering])
            continue
        fits = reduced <= run.room(duals, (routes - 1) * least)
        going_on = cutter.tighten()
        if np.count_nonzero(fits) < tuning.FIXING_SHARE * alphabet.size or not going_on:
            node.branch.record(Step("thin", duals), bound)
            alphabet = alphabet._replace(reduced=reduced).take(np.flatnonzero(fits))
            if not going_on or _searched(run, node, alphabet, duals, 1):
                return master, alphabet, duals
            master.drop_columns(~fits[held])
            held = (np.cumsum(fits) - 1)[held[fits[held]]]
        if len(held) > tuning.MOST_POOL_ROUTES * n:
            kept = tuning.KEPT_POOL_ROUTES * n
            idle = master.reduced > max(1e-6, np.partition(master.reduced, kept)[kept])
            master.drop_columns(idle)
            held = held[~idle]


def _reduced_costs(run: Run, alphabet: Alphabet, duals: Duals) -> Ints:
    length = alphabet.length
    reduced = length << duals.shift if duals.shift >= 0 else length >> -duals.shift
    rows = duals.rows
    binding = np.flatnonzero(duals.row_duals * (rows.kind != AT_LEAST))
    kind, charges = rows.kind[binding], (2 * rows.factor * duals.row_duals)[binding]
    sets = as_words(rows.marks[binding] != OUTSIDE)
    shared = np.empty(tuning.CACHED_LETTERS, np.int64)
    for start in range(0, alphabet.size, tuning.LETTERS_PER_CHECK):
        run.budget.check()
        stop = min(alphabet.size, start + tuning.LETTERS_PER_CHECK)
        _price(alphabet, duals.arcs, sets, kind, charges, start, stop, shared, reduced)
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
