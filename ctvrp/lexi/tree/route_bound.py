"""The route bound: column generation between rounds of cuts, with arc elimination as the gap shrinks."""

import math
from collections.abc import Iterator

from ctvrp.lexi import tuning
from ctvrp.lexi.node.arc_elimination import Labelled, eliminate_arcs
from ctvrp.lexi.node.column_generation import Pricer
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.node.cutting import CAPACITY, LARGER, Cutter
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.tree.enumeration import Enumerator


def bound_by_routes(run: Run, node: Node, pricer: Pricer, enumerator: Enumerator) -> Iterator[None]:
    """Raise the node's bound, and close it if its routes become few. It pauses after each round of cuts.

    Cuts that make exact pricing too costly are taken back. If it is so from the start, `TooManyLabels`.
    """
    master = node.master
    safe = None
    cutter = Cutter(run, master, tuning.ROUTE_EFFORT, LARGER if node.depth else CAPACITY)
    checked = math.inf
    next_check = 0.0
    rounds = 0
    cutting = True
    try:
        while True:
            if cutting:
                pricer.converge(tuning.EARLY_CUTS, exactly=False)
                run.seek_plans(guide=master)
            gap = run.target - master.value
            before = run.budget.work
            due = before >= next_check or enumerator.promising(gap)
            due &= gap < tuning.ELIMINATION_GAP * checked or rounds >= tuning.ELIMINATION_ROUNDS
            if not run.closed(node.branch) and (due or not cutting):
                labelled = pricer.converge(tuning.CONVERGED, exactly=True)
                if run.closed(node.branch):
                    return
                checked = run.target - master.value
                rounds = 0
                if _closes(run, node, labelled, enumerator, strong=cutter.family > CAPACITY or not cutting):
                    return
                next_check = run.budget.work + tuning.ELIMINATION_PAUSE * (run.budget.work - before)
                safe = master.copy(), node.ng_sets
                if pricer.exact_work > tuning.COSTLY_PRICING:
                    cutter.last_family = CAPACITY
            if run.closed(node.branch):
                return
            yield
            cutting = cutter.tighten(pricer.remember_more)
            rounds = rounds + 1
            if not cutting and rounds == 1:  # else one more turn gives the last LP its exact bound
                return
    except TooManyLabels:
        if safe is None:
            raise
        node.master, node.ng_sets = safe


def _closes(run: Run, node: Node, labelled: Labelled, enumerator: Enumerator, strong: bool) -> bool:
    """Eliminate arcs, if that is likely to pay. Then enumerate all the routes, or try a part of them."""
    gap = run.target - labelled.value
    may_try = enumerator.trial_due(node, strong)
    if gap < tuning.WORTH_ELIMINATING * node.eliminated_at or may_try or enumerator.promising(gap):
        node.eliminated_at = gap
        try:
            eliminate_arcs(run, node, labelled, tuning.HOPELESS_PRICING)
        except TooManyLabels:
            return False
        if enumerator.closes(node, labelled):
            return True
        node.master.ban_other_edges(node.edges)
        return may_try and enumerator.closes_in_part(node, labelled)
    return False
