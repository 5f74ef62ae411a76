"""What all the steps of one run share, and the node of the tree that a step works on."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Flags, Floats, Paths, split_tour
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.cuts.separation import Separator
from ctvrp.lexi.heuristic.population_search import PopulationSearch
from ctvrp.lexi.master.coefficients import EDGES, follow_flows
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.master.solver import Lp
from ctvrp.lexi.network.network import Network, route_limits
from ctvrp.lexi.pricing.labeller import Labeller
from ctvrp.lexi.pricing.resources import tracking_for
from ctvrp.lexi.proof.branch import Branch, Tracking
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


@dataclass
class Node:
    """The plans on these edges that satisfy the decisions in `master`, an LP kept warm down the tree."""

    branch: Branch
    master: Master
    edges: Flags
    ng_sets: Flags
    """The neighbours for labelling."""
    loaded: bool = False
    """Whether labels carry the load even where time is scarcer. They do once the LP overloads a route."""
    relaxed: Tracking | None = None
    """What labels track, if that is less than all that binds. No routes are enumerated from those."""
    depth: int = 0
    eliminated_at: float = math.inf
    """The gap when labelling last eliminated arcs."""

    @property
    def fleets(self) -> range:
        return self.master.fleets

    def keep_edges(self, edges: Flags) -> None:
        self.edges = self.edges & edges
        self.master.ban_other_edges(self.edges)


class Run:
    def __init__(
        self, network: Network, counts: range, incumbent: Incumbent, budget: Budget, settings: Settings
    ) -> None:
        self.network = network
        self.counts = counts
        self.incumbent = incumbent
        self.budget = budget
        self.settings = settings
        self.limits = cache(partial(route_limits, network))
        self.tracking = cache(partial(tracking_for, network))
        self.separator = Separator(
            network, min(len(network.distance) // 2, tuning.MOST_CUTS) + tuning.EXTRA_CUTS
        )
        self.labeller = Labeller(budget, len(network.distance))
        self._heuristic_work = 0.0
        self._last_success = 0.0
        """The primal heuristic's work, apart from the budget's: so far, and at its last success."""
        self.gains: dict[tuple[int, bytes], float] = {}
        """What branching on each set did for the bound of each form of LP, when it was last tried."""

    @property
    def target(self) -> int:
        """A branch is closed once its bound reaches this."""
        return self.incumbent.cost

    @property
    def cutoff(self) -> int:
        return self.incumbent.cutoff

    def closed(self, branch: Branch) -> bool:
        return branch.bound >= self.target

    def bound(self, duals: Duals, least: int) -> int:
        """The bound if no route costs less than `least`, up to the target: costlier plans were discarded."""
        return min(self.target, duals.bound(least, self.incumbent.step))

    def room(self, duals: Duals, least: int) -> int:
        """The greatest reduced cost of a route in a better plan."""
        return least + duals.slack(least, self.cutoff)

    def gap(self, master: Master, share: float) -> float:
        """From the LP's value to the target, but at most this share of what the LP sees of a plan's cost."""
        return min(self.target - master.value, share * abs(master.value - master.unavoidable))

    def master(self, fleets: range, form: int) -> Master:
        return Master(Lp(self.budget), self.network, fleets, form, self.target)

    @cached_property
    def _heuristic(self) -> PopulationSearch:
        return PopulationSearch(self.network, self.counts, self.incumbent, self.budget)

    def met_routes(self, most: int) -> Paths:
        """The most promising routes that the primal heuristic has met."""
        return self._heuristic.routes(most)

    def seek_plans(self, work: float = 0, guide: Master | None = None) -> None:
        """Let the primal heuristic catch up with its share of the work, or else with this much."""
        others = self.budget.work
        pairs = self.network.distance.size
        late = tuning.HEURISTIC_WORK * pairs + tuning.LATE_HEURISTIC_SHARE * others
        late = max(late, tuning.HEURISTIC_PATIENCE * self._last_success)
        due = max(work, min(tuning.HEURISTIC_SHARE * (others - tuning.SHORT_RUN), late))
        if self.settings.heuristic and due > tuning.HEURISTIC_GROWTH * self._heuristic_work:
            if guide is not None and guide.form != EDGES:
                self._heuristic.follow(guide.columns, guide.amounts)
            owed = due - self._heuristic_work
            self._heuristic_work = due
            target = self.target
            self.improve(owed)
            if self.target < target:
                self._last_success = due

    def improve(self, work: float) -> None:
        self._heuristic.improve(work)

    def offer(self, flows: Floats) -> bool:
        """If an LP solution is whole, say so, and offer the incumbent its routes."""
        tour = np.zeros(2 * len(flows), np.uint16)
        if whole := follow_flows(flows.copy(), tour):
            self.incumbent.offer_either_way(split_tour(tour))
        return whole
