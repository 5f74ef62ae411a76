"""What all the steps of one run share, and the node of the tree that a step works on."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.cuts.separation import Separator
from ctvrp.lexi.heuristic.primal import Heuristic
from ctvrp.lexi.lp.coefficients import EDGES, follow_flows
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.lp.solver import Lp
from ctvrp.lexi.pricing.labeller import Labeller
from ctvrp.lexi.pricing.resources import tracking_for
from ctvrp.lexi.state.arrays import Flags, Floats, Paths, split_tour
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.duals import Duals
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network, route_limits
from ctvrp.lexi.state.proof import Branch, Tracking


class Settings(NamedTuple):
    """Mostly shortcuts that tests turn off, so that small problems reach the code behind them."""

    heuristic: bool = True
    cuts: bool = True
    capacity_cuts: bool = True
    """Without them, rank-1 cuts have all the work to do."""
    early_enumeration: bool = True
    """Enumerate routes from the edge LP's duals, where they are few."""
    column_generation: bool = True
    neighbours: int = tuning.NEIGHBOURS
    enumeration: bool = True
    """Without it, routes are enumerated only where nothing is left to branch on."""
    early_search: bool = True
    """Without it, the search starts only where nothing is left to fix or branch on."""
    large: bool = False
    """Treat any problem as a large one."""
    certify: bool = False
    """Keep the steps."""
    jobs: int = 1
    """The cores to use."""


@dataclass
class Node:
    """The plans on these edges that satisfy the decisions in `master`, an LP kept warm down the tree."""

    branch: Branch
    master: Master
    edges: Flags
    remembers: Flags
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
        self.master.ban_edges(self.edges)


class Run:
    def __init__(
        self, network: Network, counts: range, incumbent: Incumbent, budget: Budget, settings: Settings
    ) -> None:
        self.network, self.counts, self.incumbent = network, counts, incumbent
        self.budget, self.settings = budget, settings
        self.limits = cache(partial(route_limits, network))
        self.tracking = cache(partial(tracking_for, network))
        self.separator = Separator(
            network, min(len(network.distance) // 2, tuning.MOST_CUTS) + tuning.EXTRA_CUTS
        )
        self.labeller = Labeller(budget, len(network.distance))
        self._heuristic_work = self._last_success = 0.0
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
    def _heuristic(self) -> Heuristic:
        return Heuristic(self.network, self.counts, self.incumbent, self.budget)

    def met_routes(self, most: int) -> Paths:
        """The most promising routes that the primal heuristic has met."""
        return self._heuristic.routes(most)

    def seek_plans(self, work: float = 0, guide: Master | None = None) -> None:
        """Let the primal heuristic catch up with its share of the work, or else with this much."""
        others, pairs = self.budget.work, self.network.distance.size
        late = tuning.HEURISTIC_WORK * pairs + tuning.LATE_HEURISTIC_SHARE * others
        late = max(late, tuning.HEURISTIC_PATIENCE * self._last_success)
        due = max(work, min(tuning.HEURISTIC_SHARE * (others - tuning.SHORT_RUN), late))
        if self.settings.heuristic and due > tuning.HEURISTIC_GROWTH * self._heuristic_work:
            if guide is not None and guide.form != EDGES:
                self._heuristic.follow(guide.columns, guide.amounts)
            owed, self._heuristic_work, target = due - self._heuristic_work, due, self.target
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
