"""A node whose routes are enumerated. An LP over that pool thins it, until the Lexi-search is short."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Ints
from ctvrp.lexi.master.coefficients import LETTERS
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.cutting import LARGER_RANK_1, SUBSET_ROWS, CutLoop
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.words.alphabet import Alphabet, price_letters
from ctvrp.lexi.words.search import search


def switch_to_pool(context: Context, node: ActiveNode, pool: Alphabet, duals: Duals | None = None) -> None:
    """Give the node its enumerated routes, and an LP over the cheapest of them.

    With the `duals` of the enumeration, a short Lexi-search comes first. If that closes the node, or the
    pool is empty, no LP is built.
    """
    node.pool = pool
    node.branch.record("list")
    if not pool.size:
        node.branch.record("search", context.upper_bound)
    if duals is not None and not context.is_closed(node.branch):
        search_briefly(context, node, duals, tuning.SEARCH_STEPS)
    if context.is_closed(node.branch):
        return
    rows = node.master.rows
    node.master = context.new_master(node.fleets, LETTERS)
    node.master.add_rows(rows)
    first = _cheapest(pool.reduced, tuning.FIRST_POOL_ROUTES * node.n)
    node.master.add_columns(pool.routes.take(first))


def search_words(context: Context, node: ActiveNode, duals: Duals, steps: float) -> None:
    """Run the Lexi-search on the node's pool. If it ends within these steps, the node is closed."""
    is_complete = search(context.incumbent, context.budget, _pool_of(node), duals, steps)
    if is_complete:
        node.branch.record("search", context.upper_bound)


def search_briefly(context: Context, node: ActiveNode, duals: Duals, steps: int) -> None:
    """Call `search_words`, unless the pool is too large for a search to end within these steps."""
    if context.settings.early_search and tuning.STEPS_PER_LETTER * _pool_of(node).size < steps:
        search_words(context, node, duals, steps)


def bound_by_pool(context: Context, node: ActiveNode, deadline: float) -> Duals:
    """Cut, and drop routes by their reduced costs, while that pays and the work is below the `deadline`.

    Returns the duals under which the pool was last priced.
    """
    master = node.master
    budget = context.budget
    cuts = CutLoop(context, master, tuning.POOL_EFFORT, LARGER_RANK_1 if node.depth else SUBSET_ROWS)
    while True:
        context.support.recorder.note_round(node)
        duals = _solve_by_sifting(context, node)
        if context.is_closed(node.branch):
            return duals
        pool = _pool_of(node)
        least = int(pool.reduced.min())
        still_cutting = budget.work < deadline and cuts.next_round()
        fitting = np.flatnonzero(pool.reduced <= context.room(duals, least))
        if still_cutting and len(fitting) >= tuning.FIXING_SHARE * pool.size:
            continue
        node.branch.record("thin", context.lower_bound(duals, least), duals)
        budget.reserve(len(fitting) * (pool.routes.paths[0].nbytes + 16))
        node.pool = pool.take(fitting)
        if not still_cutting or context.is_closed(node.branch):
            return duals
        search_briefly(context, node, duals, tuning.SEARCH_STEPS)
        if context.is_closed(node.branch):
            return duals
        # Reduced-cost fixing of the LP's own columns. It uses floats, as it drops nothing from the pool.
        master.ban(master.reduced > context.upper_bound - master.value)


def _solve_by_sifting(context: Context, node: ActiveNode) -> Duals:
    """Solve the LP over the whole pool, of which it holds only a part. The pool is left priced."""
    master = node.master
    while True:
        pool = _pool_of(node)
        duals = _solve_on_shortlist(context, master, pool)
        # Sifting ends at a share of the gap, so a plan that closes the gap must be known by now.
        context.offer_if_integral(master, master.flows())
        pool = price_letters(pool.routes, duals, context.budget)
        node.pool = pool
        least = int(pool.reduced.min())
        node.branch.record("thin", context.lower_bound(duals, least), duals, passing=True)
        lacking = master.value - duals.total(least) / duals.scale
        if context.is_closed(node.branch) or lacking < tuning.CONVERGED * (context.cutoff - master.value):
            return duals
        if not _add_negative_routes(context, master, pool, duals):
            return duals


def _solve_on_shortlist(context: Context, master: Master, pool: Alphabet) -> Duals:
    """Solve the LP. If the pool is large, go on until none of its cheapest routes would enter."""
    most = tuning.SHORTLIST * len(master.network.costs)
    shortlist = pool.routes.take(_cheapest(pool.reduced, most)) if pool.size > 3 * most else None
    while True:
        master.solve()
        duals = master.exact_duals()
        master.limit_columns()
        if shortlist is None:
            return duals
        priced = price_letters(shortlist, duals, context.budget)
        if not _add_negative_routes(context, master, priced, duals):
            return duals


def _add_negative_routes(context: Context, master: Master, letters: Alphabet, duals: Duals) -> bool:
    """Add the routes that would lower the LP's value most. Says whether there were any."""
    if master.stuck(context.patience_with(master)):
        return False
    negative = np.flatnonzero(letters.reduced < -master.tolerance(duals))
    best = _cheapest(letters.reduced[negative], tuning.ENTERING_POOL_ROUTES * len(master.visits))
    master.add_columns(letters.routes.take(negative[best]))
    return len(negative) > 0


def _cheapest(reduced: Ints, most: int) -> Ints:
    """Where the least values stand. Of equal ones the first are taken, whatever the processor."""
    if len(reduced) <= most:
        return np.arange(len(reduced))
    few = np.flatnonzero(reduced <= np.partition(reduced, most)[most])
    return few[reduced[few].argsort(kind="stable")[:most]]


def _pool_of(node: ActiveNode) -> Alphabet:
    if node.pool is None:
        raise AssertionError("the node's routes are not enumerated")
    return node.pool
