"""When to enumerate the routes of a node."""

import math
from functools import reduce

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.node.arc_elimination import Labelled, eliminate_arcs, label
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.forecast import Forecast, forecast
from ctvrp.lexi.node.node import ActiveNode
from ctvrp.lexi.node.pool import switch_to_pool
from ctvrp.lexi.pricing.graph import graph_of
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.pricing.resources import resources_of
from ctvrp.lexi.pricing.tracking import for_enumeration
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.words.alphabet import Alphabet
from ctvrp.lexi.words.enumeration import Overflow, enumerate_routes


class Enumerator:
    """Enumerates a node's routes when they are likely to be few enough.

    It allows `paths` partial paths, and `per_work` more for each unit of work so far. With no `paths` it is
    off. After an enumeration overflows, it waits for a smaller gap or a larger allowance before the next.
    If it `foresees`, it does not start a large one that a forecast expects to overflow.
    """

    def __init__(self, context: Context, paths: float, per_work: float = 0, foresees: bool = True) -> None:
        self.enabled = paths > 0
        self.needed_at_overflow = 0.0
        """About how many paths the last enumeration that overflowed would have taken."""
        self._gap_at_overflow = math.inf
        self._allowed_at_overflow = 0
        self._context = context
        self._paths = paths
        self._per_work = per_work
        self._foresees = foresees

    def allowance(self, leeway: float = 1) -> int:
        """The most partial paths that an enumeration may make now. `leeway` multiplies what it has earned."""
        budget = self._context.budget
        earned = self._paths + self._per_work * budget.total_work
        fitting = tuning.PATH_MEMORY * budget.memory / tuning.BYTES_PER_PATH
        return 2 + int(min(leeway * earned, tuning.MOST_PATHS, fitting))

    def worth_trying(self, gap: float) -> bool:
        """Whether enough has changed since the last overflow that this gap might fit."""
        if not self.enabled:
            return False
        shrinkage = max(gap, 0) / self._gap_at_overflow
        allowed = self.allowance()
        has_changed = shrinkage < tuning.RETRY_GAP or allowed > tuning.RETRY_PATHS * self._allowed_at_overflow
        expected = self.needed_at_overflow * min(shrinkage, 100) ** tuning.PATH_POWER
        return has_changed and expected < allowed

    def note_overflow(self, gap: float, needed: float = 0) -> None:
        """Remember that this gap did not fit, and about how many paths it needed, if that is known."""
        self._gap_at_overflow = max(gap, 1e-9)
        self._allowed_at_overflow = self.allowance()
        self.needed_at_overflow = needed

    def try_enumerating(self, node: ActiveNode, labelled: Labelled) -> bool:
        """After arc elimination: switch the node to the pool of all its routes, if they are few enough.

        Returns whether pricing is over, because the node now has a pool or is closed.
        """
        context = self._context
        if context.is_closed(node.branch):
            return True
        gap = context.upper_bound - labelled.value
        if not self.worth_trying(gap):
            return False
        allowed = self.allowance()
        if self._foresees and allowed > tuning.UNFORESEEN_PATHS:
            needed = self._paths_needed(node, labelled, allowed)
            allowed = self.allowance(tuning.FORECAST_ERROR)
            # Where memory caps the paths, the leeway must fit too.
            if needed > allowed / tuning.FORECAST_ERROR:
                self.note_overflow(gap, needed)
                return False
        try:
            pool, _ = routes_within(context, node, labelled, labelled.slack(context.cutoff), allowed)
        except Overflow as overflow:
            self.note_overflow(gap, overflow.paths)
            return False
        switch_to_pool(context, node, pool, labelled.duals)
        return True

    def _paths_needed(self, node: ActiveNode, labelled: Labelled, allowed: int) -> float:
        """About how many paths the whole gap has. Finding that out takes a share of those `allowed`."""
        gap = self._context.cutoff - labelled.value
        foreseen = foresee_paths(self._context, node, labelled, tuning.PROBED_GAP * gap, allowed, attempts=1)
        return tuning.UNFORESEEN_OVERFLOW * allowed if foreseen is None else foreseen.paths_within(gap)


def routes_within(
    context: Context, node: ActiveNode, labelled: Labelled, slack: int, most_paths: int
) -> tuple[Alphabet, int]:
    """The routes whose reduced cost is within `slack` of the least, and the partial paths that they took.

    It must follow arc elimination, whose labels it uses. Beyond `most_paths` it raises `Overflow`.
    """
    duals = labelled.duals
    room = labelled.least + slack
    alphabets = []
    total = 0
    for vehicle, labeller in enumerate(context.labellers):
        network = context.networks.by_type[vehicle]
        limits = context.route_limits(node.fleets)[vehicle]
        tracking = for_enumeration(network, limits, labelled.setup.tracking[vehicle])
        resources = resources_of(network, limits, tracking, labeller.balance)
        graph, layout = graph_of(
            network,
            resources,
            labelled.setup.ng_sets,
            node.edges[vehicle],
            duals.arcs[vehicle],
            duals,
            context.budget,
        )
        try:
            alphabet, paths = enumerate_routes(
                network,
                vehicle,
                limits,
                graph,
                layout,
                labeller.labels,
                node.edges[vehicle],
                duals.rows,
                room=room,
                most=max(most_paths - total, 2),
                budget=context.budget,
            )
        except Overflow as overflow:
            raise Overflow(total + overflow.paths) from None
        alphabets.append(alphabet)
        total += paths
    return reduce(Alphabet.join, alphabets), total


def foresee_paths(
    context: Context, node: ActiveNode, labelled: Labelled, gap: float, most_paths: int, attempts: int
) -> Forecast | None:
    """A forecast for an enumeration of up to `most_paths`, from small ones within at most this gap."""
    duals = labelled.duals

    def count_paths(part: float, most: float) -> int:
        _, paths = routes_within(
            context, node, labelled, int(part * duals.scale / duals.factor), 2 + int(most)
        )
        return paths

    return forecast(count_paths, gap, tuning.PROBE_SHARE * most_paths, attempts)


def early_enumerator(context: Context) -> Enumerator:
    """The enumerator for the duals of an edge LP."""
    paths = 0
    if context.settings.enumeration and context.settings.early_enumeration:
        paths = min(tuning.EARLY_PATHS * context.network.costs.size, tuning.MOST_EARLY_PATHS)
    return Enumerator(context, paths, tuning.EARLY_PATHS_PER_WORK)


def late_enumerator(context: Context) -> Enumerator:
    """The enumerator for the duals of column generation."""
    paths = 0
    if context.settings.enumeration:
        paths = tuning.PATHS * context.network.costs.size
    return Enumerator(context, paths, tuning.PATHS_PER_WORK)


def try_enumerating_early(context: Context, node: ActiveNode, duals: Duals, enumerator: Enumerator) -> bool:
    """Try to enumerate under the edge LP's duals. Returns whether the node now has a pool or is closed."""
    if context.is_closed(node.branch):
        return True
    gap = context.upper_bound - node.master.value
    if not enumerator.worth_trying(gap):
        return False
    work = tuning.EARLY_PRICING * node.edges.size + tuning.EARLY_PATHS_PER_WORK * context.budget.total_work
    try:
        labelled = label(context, node, duals, work)
        eliminate_arcs(context, node, labelled, work)
    except TooManyLabels:
        enumerator.note_overflow(gap)
        return False
    return enumerator.try_enumerating(node, labelled)


def enumerate_or_stop(context: Context, node: ActiveNode, duals: Duals) -> None:
    """The last resort, where nothing is fractional: enumerate however long it takes, or end the run.

    The gap that is left then comes from the LP's rounding, or from a cut that was not found.
    """
    try:
        labelled = label(context, node, duals, math.inf)
        eliminate_arcs(context, node, labelled, math.inf)
    except TooManyLabels:
        raise Stopped("memory") from None
    enumerator = Enumerator(context, tuning.MOST_PATHS, foresees=False)
    if not enumerator.try_enumerating(node, labelled):
        # If even `MOST_PATHS` would not do, more memory cannot help: the LP left too wide a gap.
        raise Stopped("memory" if enumerator.needed_at_overflow <= tuning.MOST_PATHS else "precision")
