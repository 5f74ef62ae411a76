"""The LP over the enumerated routes, whose stronger cuts thin the alphabet until the search is short."""

import math
from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Ints
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.master.coefficients import LETTERS
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.node.cutting import LARGER, SUBSET_ROWS, Cutter
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.tree.branching import children_of, choose_branching
from ctvrp.lexi.words.alphabet import Alphabet, price_letters
from ctvrp.lexi.words.search import search


def settle(run: Run, node: Node, alphabet: Alphabet, duals: Duals | None, work: float = math.inf) -> None:
    """Close a node whose routes are all enumerated, depth first, unless that takes more than this work.

    With the `duals` of the enumeration, a short search comes first.
    """
    node.branch.record("list")
    if not alphabet.size:
        node.branch.record("search", run.target)
    if run.closed(node.branch) or (duals and _searched(run, node, alphabet, duals, 1)):
        return
    master = run.master(node.fleets, LETTERS)
    master.add_rows(node.master.rows)
    first = _cheapest(alphabet.reduced, tuning.FIRST_POOL_ROUTES * len(node.edges))
    master.add_columns(alphabet.paths[first])
    waiting = [(replace(node, master=master), alphabet)]
    deadline = run.budget.work + work
    while waiting and run.budget.work < deadline:
        node, alphabet = waiting.pop()
        if run.closed(node.branch):
            continue
        alphabet, duals = _fix_and_cut(run, node, alphabet, deadline)
        if run.closed(node.branch) or _searched(run, node, alphabet, duals, tuning.LAST_EFFORT):
            continue
        if run.budget.work > deadline:
            return
        run.seek_plans(guide=node.master)
        node.master.drop_idle_cuts()
        steps = (deadline - run.budget.work) / tuning.SEARCH_STEP_WORK
        if (branching := choose_branching(run, node)) is not None:
            waiting += [(child, alphabet) for child in children_of(node, branching)]
        elif search(run.network, run.incumbent, run.budget, alphabet, duals, steps):
            node.branch.record("search", run.target)
        elif work == math.inf:  # only the stack of the search was too small
            raise Stopped("memory")


def _searched(run: Run, node: Node, alphabet: Alphabet, duals: Duals, effort: int) -> bool:
    steps = effort * tuning.SEARCH_STEPS
    worth_trying = run.settings.early_search and tuning.STEPS_PER_LETTER * alphabet.size < steps
    if worth_trying and search(run.network, run.incumbent, run.budget, alphabet, duals, steps):
        node.branch.record("search", run.target)
    return run.closed(node.branch)


def _fix_and_cut(run: Run, node: Node, alphabet: Alphabet, deadline: float) -> tuple[Alphabet, Duals]:
    """Cut, and drop letters by their reduced costs, while that pays."""
    master = node.master
    cutter = Cutter(run, master, tuning.POOL_EFFORT, LARGER if node.depth else SUBSET_ROWS)
    while True:
        alphabet, duals = _sift(run, node, alphabet)
        if run.closed(node.branch):
            return alphabet, duals
        least = int(alphabet.reduced.min())
        going_on = run.budget.work < deadline and cutter.tighten()
        fitting = np.flatnonzero(alphabet.reduced <= run.room(duals, least))
        if len(fitting) < tuning.FIXING_SHARE * alphabet.size or not going_on:
            node.branch.record("thin", run.bound(duals, least), duals)
            run.budget.reserve(len(fitting) * (alphabet.paths[0].nbytes + 8))
            alphabet = alphabet.take(fitting)
            if not going_on or run.closed(node.branch) or _searched(run, node, alphabet, duals, 1):
                return alphabet, duals
            master.ban(master.reduced > run.target - master.value)


def _sift(run: Run, node: Node, alphabet: Alphabet) -> tuple[Alphabet, Duals]:
    """Solve the LP over the whole alphabet, of which it holds only a part. A shortlist is priced first."""
    master = node.master
    most = tuning.SHORTLIST * len(node.edges)
    while True:
        shortlist = alphabet.paths[_cheapest(alphabet.reduced, most)] if alphabet.size > 3 * most else None
        while True:
            master.solve()
            duals = master.exact_duals()
            master.limit_columns()
            if shortlist is None or not _enter(master, price_letters(shortlist, duals, run.budget), duals):
                break
        alphabet = price_letters(alphabet.paths, duals, run.budget)
        least = int(alphabet.reduced.min())
        node.branch.record("thin", run.bound(duals, least), duals, passing=True)
        lacking = master.value - duals.total(least) / duals.scale
        near = lacking < tuning.CONVERGED * (run.cutoff - master.value)
        if run.closed(node.branch) or near or not _enter(master, alphabet, duals):
            return alphabet, duals


def _enter(master: Master, alphabet: Alphabet, duals: Duals) -> bool:
    """Add the letters that would lower the LP's value most, if there are any."""
    if master.stuck():
        return False
    entering = np.flatnonzero(alphabet.reduced < -master.tolerance(duals))
    best = _cheapest(alphabet.reduced[entering], tuning.ENTERING_POOL_ROUTES * len(master.visits))
    master.add_columns(alphabet.paths[entering[best]])
    return bool(len(entering))


def _cheapest(reduced: Ints, most: int) -> Ints:
    """Where the least values stand. Of equal ones the first are taken, whatever the processor."""
    if len(reduced) <= most:
        return np.arange(len(reduced))
    few = np.flatnonzero(reduced <= np.partition(reduced, most)[most])
    return few[reduced[few].argsort(kind="stable")[:most]]
