"""What the work on every node shares."""

from functools import cache, partial

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats, split_tour
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.cuts.separation import Separator
from ctvrp.lexi.heuristic.pace import Pace
from ctvrp.lexi.master.coefficients import follow_flows
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.master.solver import Lp
from ctvrp.lexi.network.network import route_limits
from ctvrp.lexi.pricing.labeller import Labeller
from ctvrp.lexi.pricing.resources import tracking_for
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings


class Context:
    """The incumbent, the budget and the tools of one search, and the arithmetic of its bounds.

    All that it holds beside the incumbent and the budget is a cache, on which no proof rests.
    """

    def __init__(self, incumbent: Incumbent, budget: Budget, settings: Settings, pace: Pace) -> None:
        network = incumbent.network
        n = len(network.distance)
        self.network = network
        self.incumbent = incumbent
        self.budget = budget
        self.settings = settings
        self.pace = pace
        self.route_limits = cache(partial(route_limits, network))
        self.tracking_for = cache(partial(tracking_for, network))
        self.separator = Separator(network, min(n // 2, tuning.MOST_CUTS) + tuning.EXTRA_CUTS)
        self.labeller = Labeller(budget, n)
        self.pseudo_costs: dict[tuple[int, bytes], float] = {}
        """By form of LP and set of customers: what branching on the set gained when it was last tried."""

    @property
    def upper_bound(self) -> int:
        """The incumbent's cost."""
        return self.incumbent.cost

    @property
    def cutoff(self) -> int:
        """The greatest cost of a plan that is still sought."""
        return self.incumbent.cutoff

    def is_closed(self, branch: Branch) -> bool:
        """Whether the branch is proved to hold no better plan."""
        return branch.bound >= self.upper_bound

    def lower_bound(self, duals: Duals, least: int) -> int:
        """The bound from these duals, if no route has a reduced cost below `least`.

        It is at most the upper bound, since the edges and routes of costlier plans may have been dropped.
        """
        return min(self.upper_bound, duals.bound(least, self.incumbent.step))

    def room(self, duals: Duals, least: int) -> int:
        """The greatest reduced cost of a route in a better plan, if no route's is below `least`."""
        return least + duals.slack(least, self.cutoff)

    def capped_gap(self, master: Master, share: float) -> float:
        """The gap above the LP's value, but at most this share of that value less the unavoidable cost.

        Tolerances are shares of this gap. The cap keeps a poor incumbent from making them too loose.
        """
        return min(self.upper_bound - master.value, share * abs(master.value - master.unavoidable))

    def new_master(self, fleets: range, form: int) -> Master:
        """An empty LP for the better plans with these numbers of routes."""
        return Master(Lp(self.budget), self.network, fleets, form, self.upper_bound)

    def offer_if_integral(self, flows: Floats) -> bool:
        """Whether an LP solution is integral. If it is, the incumbent is offered its routes."""
        tour = np.zeros(2 * len(flows), np.uint16)
        if not follow_flows(flows.copy(), tour):
            return False
        self.incumbent.offer_either_way(split_tour(tour))
        return True
