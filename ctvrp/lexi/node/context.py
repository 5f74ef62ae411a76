"""What the work on every node shares."""

from functools import cache, partial

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Floats, split_tour
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.cuts.memory import Memories
from ctvrp.lexi.cuts.separation import Separator
from ctvrp.lexi.heuristic.pace import Pace
from ctvrp.lexi.master.coefficients import follow_flows
from ctvrp.lexi.master.master import Master
from ctvrp.lexi.master.solver import Lp
from ctvrp.lexi.network.network import holds_few_loads, route_limits
from ctvrp.lexi.node.support import Support
from ctvrp.lexi.pricing.labeller import labellers_for
from ctvrp.lexi.pricing.tracking import tracking_for
from ctvrp.lexi.proof.branch import Branch, Tracking
from ctvrp.lexi.proof.duals import Duals
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.proof.rows import type_limits
from ctvrp.lexi.settings import Settings


class Context:
    """The incumbent, the budget and the tools of one search, and the arithmetic of its bounds.

    All that it holds beside the incumbent, the budget and the support is a cache, on which no proof rests.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        budget: Budget,
        settings: Settings,
        pace: Pace,
        support: Support | None = None,
    ) -> None:
        networks = incumbent.networks
        network = networks.relaxed
        n = len(network.costs)
        self.networks = networks
        self.network = network
        self.incumbent = incumbent
        self.budget = budget
        self.settings = settings
        self.pace = pace
        self.support = support or Support()
        self.route_limits = cache(partial(route_limits, networks))
        self.tracking_for = cache(self._tracking_for)
        self.separator = Separator(network, min(n // 2, tuning.MOST_CUTS) + tuning.EXTRA_CUTS)
        self.memories = Memories(by_edges=not holds_few_loads(network, tuning.EDGE_MEMORY_STOPS))
        self.labellers = labellers_for(budget, n, len(networks.by_type))
        self.pseudo_costs: dict[tuple[int, int, bytes], float] = {}
        """By form of LP, vehicle type and set of customers: what branching on it gained when last tried."""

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

    def patience_with(self, master: Master) -> int:
        """How many times longer than usual pricing goes on while the LP's value stands still.

        An LP whose value is above the cutoff needs no cut or branching, only duals that prove it.
        """
        return tuning.CLOSING_PATIENCE if master.value > self.cutoff else 1

    def new_master(self, fleets: range, form: int) -> Master:
        """An empty LP for the better plans with these numbers of routes."""
        return Master(Lp(self.budget), self.networks, fleets, form, self.upper_bound)

    def root_master(self, fleets: range, form: int) -> Master:
        """The same, with the rows that every node has."""
        master = self.new_master(fleets, form)
        master.add_rows(type_limits(self.networks, fleets))
        return master

    def offer_if_integral(self, master: Master, flows: Floats) -> bool:
        """Whether an LP solution with these flows is integral. If so, the incumbent is offered its routes."""
        routes = _whole_routes(flows)
        if routes is None:
            return False
        if len(self.networks.by_type) == 1:
            self.incumbent.offer_either_way(routes, [0] * len(routes))
            return True
        routes = []
        types = []
        for vehicle in range(len(self.networks.by_type)):
            own = _whole_routes(master.flows(vehicle))
            if own is None:
                return False
            routes += own
            types += [vehicle] * len(own)
        self.incumbent.offer_either_way(routes, types)
        return True

    def _tracking_for(
        self, fleets: range, needed: frozenset[tuple[int, str]], may_circle: bool
    ) -> list[Tracking]:
        """By type. `needed` is as in `ActiveNode`."""
        limits = self.route_limits(fleets)
        has_fixed_costs = self.networks.costliest_vehicle > 0
        by_type = []
        for vehicle, network in enumerate(self.networks.by_type):
            own_needs = [resource for other, resource in needed if other == vehicle]
            by_type.append(tracking_for(network, limits[vehicle], own_needs, may_circle, has_fixed_costs))
        return by_type


def _whole_routes(flows: Floats) -> list[list[int]] | None:
    """The routes that the flows form; None if they are fractional."""
    tour = np.zeros(2 * len(flows), np.uint16)
    return split_tour(tour) if follow_flows(flows.copy(), tour) else None
