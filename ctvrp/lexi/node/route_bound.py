"""The route bound: column generation between rounds of cuts, with arc elimination as the gap shrinks."""

from collections.abc import Generator

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.node.arc_elimination import Labelled, eliminate_arcs
from ctvrp.lexi.node.column_generation import ColumnGeneration
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.cutting import CAPACITY, LARGER_RANK_1, CutLoop
from ctvrp.lexi.node.enumeration import Enumerator
from ctvrp.lexi.node.node import ActiveNode, Fallback, Pause
from ctvrp.lexi.node.trials import Trials
from ctvrp.lexi.pricing.labeller import TooManyLabels


def bound_by_routes(
    context: Context, node: ActiveNode, enumerator: Enumerator, trials: Trials
) -> Generator[Pause, None, None]:
    """Raise the node's bound until the cuts stop paying, the node is closed, or it has a pool.

    It yields after each round of cuts, so that the node can be saved, or a rival tree can have a turn. Most
    rounds price only heuristically. Cuts that make exact pricing too costly are taken back. If it is too
    costly from the start, this raises `TooManyLabels`.
    """
    master = node.master
    columns = ColumnGeneration(context, node)
    cuts = CutLoop(context, master, tuning.ROUTE_EFFORT, LARGER_RANK_1 if node.depth else CAPACITY)
    start = node.pause or Pause(cuts.save())
    cuts.go_on_from(start.cuts)
    schedule = _ExactPricingSchedule(start.rounds_since_exact, start.gap_at_exact)
    still_cutting = start.still_cutting
    fallback = start.fallback
    try:
        while True:
            if still_cutting:
                columns.converge(tuning.EARLY_CUTS, exactly=False)
                context.pace.catch_up(guide=master)
            if context.is_closed(node.branch):
                return
            gap = context.upper_bound - master.value
            if not still_cutting or schedule.is_due(gap):
                labelled = columns.converge(tuning.CONVERGED, exactly=True)
                if context.is_closed(node.branch):
                    return
                if _should_branch_on_fleet(context, master):
                    return
                gap = context.upper_bound - master.value
                # The bound is near its best once rank-1 cuts have joined, or cutting has ended.
                strong_cuts = cuts.family > CAPACITY or not still_cutting
                if _eliminate_and_enumerate(context, node, labelled, enumerator, trials, strong_cuts):
                    return
                if strong_cuts and _should_branch_for_workers(context, master, columns.exact_work):
                    return
                schedule.note_pricing(gap)
                fallback = Fallback(master.save(), node.ng_sets)
                # Arc elimination can make pricing cheap again, and rank-1 cuts then come back.
                cuts.last_family = CAPACITY if columns.exact_work > tuning.COSTLY_PRICING else LARGER_RANK_1
            if context.is_closed(node.branch):
                return
            still_cutting = cuts.next_round(columns.strengthen)
            if not still_cutting and schedule.rounds_since == 0:  # the last LP already has its exact bound
                return
            schedule.rounds_since += 1
            yield Pause(
                cuts.save(),
                still_cutting,
                schedule.rounds_since,
                schedule.last_gap,
                columns.exact_work,
                fallback,
            )
    except TooManyLabels:
        if fallback is None:
            raise
        _take_back_cuts(context, node, fallback)


def _should_branch_on_fleet(context: Context, master: Master) -> bool:
    """Whether the gap is wide, and the LP saves fixed costs by using a fraction of some type's vehicle.

    Branching on that type's number of routes then closes more of the gap than cuts would, with less work.
    """
    is_wide = context.upper_bound - master.value > context.capped_gap(master, tuning.FLEET_GAP)
    if not is_wide or not context.networks.costliest_vehicle:
        return False
    counts = np.bincount(master.columns.types, master.amounts)
    return bool(np.abs(counts - np.rint(counts)).max(initial=0) > tuning.FLEET_FRACTION)


def _should_branch_for_workers(context: Context, master: Master, pricing_work: float) -> bool:
    """Whether rounds of cuts are slow, a worker lacks a node, and the LP has something to branch on.

    The two children can then go on cutting side by side.
    """
    if pricing_work <= tuning.SLOW_PRICING or not context.support.crew.lacks_nodes:
        return False
    return not context.offer_if_integral(master, master.flows())


def _take_back_cuts(context: Context, node: ActiveNode, fallback: Fallback) -> None:
    """Go back to an earlier LP and its ng-sets. The bound and the eliminated arcs stay valid."""
    node.master = Master.restore(fallback.master, context.networks, context.budget)
    node.master.solve()
    node.ng_sets = fallback.ng_sets


class _ExactPricingSchedule:
    """Decides in which rounds of cuts to price exactly, which is costly.

    It is due once the gap has shrunk enough. It is due after a few rounds in any case, as only it shows that
    the cuts have made pricing too costly.
    """

    def __init__(self, rounds_since: int, last_gap: float) -> None:
        self.rounds_since = rounds_since
        """The rounds of cuts since the last exact pricing."""
        self.last_gap = last_gap
        """The gap that it left."""

    def is_due(self, gap: float) -> bool:
        """Whether to price exactly now."""
        return self.rounds_since >= tuning.ELIMINATION_ROUNDS or gap < tuning.ELIMINATION_GAP * self.last_gap

    def note_pricing(self, gap: float) -> None:
        """Note an exact pricing that left this gap."""
        self.rounds_since = 0
        self.last_gap = gap


def _eliminate_and_enumerate(
    context: Context,
    node: ActiveNode,
    labelled: Labelled,
    enumerator: Enumerator,
    trials: Trials,
    strong_cuts: bool,
) -> bool:
    """Eliminate arcs, if that is likely to pay. Then enumerate all the routes, or try a part of them.

    Returns whether pricing is over, because the node now has a pool or is dealt with.
    """
    gap = context.upper_bound - labelled.value
    trial_is_due = trials.is_due(node, strong_cuts)
    has_shrunk = gap < tuning.WORTH_ELIMINATING * node.gap_at_elimination
    if not has_shrunk and not trial_is_due and not enumerator.worth_trying(gap):
        return False
    node.gap_at_elimination = gap
    try:
        eliminate_arcs(context, node, labelled, tuning.HOPELESS_PRICING)
    except TooManyLabels:
        return False
    if enumerator.try_enumerating(node, labelled):
        return True
    node.master.ban_other_edges(node.edges)
    if trial_is_due:
        return trials.run(node, labelled)
    return False
