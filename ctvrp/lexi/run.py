"""What all the steps of one run share, and the part of the problem that a step works on."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ctvrp.lexi.arrays import Flags, Floats, Paths, split_tour
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.choice import Choice
from ctvrp.lexi.coefficients import LETTERS, follow_flows
from ctvrp.lexi.dense import DenseLp
from ctvrp.lexi.incumbent import Incumbent
from ctvrp.lexi.master import Master
from ctvrp.lexi.network import Network
from ctvrp.lexi.prices import Duals, Prices, clamp, fix
from ctvrp.lexi.proof import Branch
from ctvrp.lexi.rows import Rows

_DENSE_NODES = 130
"""Up to this size a dense inverse beats HiGHS, and one solve is short enough for the clock to wait."""


class Settings(NamedTuple):
    """Shortcuts that tests turn off, so that small problems reach the code behind them."""

    first_plan: bool = True
    cuts: bool = True
    early_listing: bool = True
    """List routes from the edge LP's prices, where they are few."""
    route_prices: bool = True
    listing: bool = True
    """Without it, routes are listed only where nothing is left to split on."""
    early_search: bool = True
    """Without it, the search starts only where nothing is left to thin or split on."""
    dense: bool = True
    """Without it, HiGHS solves small LPs too."""
    certify: bool = False
    """Keep the steps, and keep each small enough for a checker in plain Python."""


@dataclass
class Case:
    """The plans of `fleets` routes, on these edges, that satisfy the decisions among `rows`."""

    branch: Branch
    fleets: range
    edges: Flags
    rows: Rows
    duals: Duals
    columns: Paths
    """Duals and routes to start the LP with."""
    remembers: Flags | None = None
    """The neighbours for pricing routes; None while only edges are priced."""
    depth: int = 0

    def inherit(self, master: Master) -> None:
        """Keep the cuts that bind in this LP, and its duals."""
        master.drop_idle_cuts()
        self.rows, self.duals = master.rows, master.duals


@dataclass
class Run:
    network: Network
    counts: range
    incumbent: Incumbent
    budget: Budget
    settings: Settings
    gains: dict[bytes, float] = field(default_factory=dict)
    """What splitting on each set did for the bound, when it was last tried."""
    choice: Choice = field(init=False)

    def __post_init__(self) -> None:
        self.choice = Choice(self.network.serve, self.settings.route_prices)

    @property
    def target(self) -> int:
        """A branch is closed once its bound reaches this."""
        return self.incumbent.cost

    @property
    def dearest(self) -> int:
        """The greatest cost of a plan that is still sought."""
        return self.target - self.incumbent.step

    def closed(self, branch: Branch) -> bool:
        return branch.bound >= self.target

    def bound(self, prices: Prices, least: int) -> int:
        """The bound from a sum of reduced costs, up to the target: dearer plans were discarded."""
        return min(self.target, prices.cost_bound(least, self.incumbent.step))

    def room(self, prices: Prices, others: int = 0) -> int:
        """The greatest reduced cost of a part of a better plan, if the rest costs at least `others`."""
        return clamp(prices.room(self.dearest) - others)

    def master(self, fleets: range, form: int) -> Master:
        if self.settings.dense and len(self.network.distance) <= _DENSE_NODES:
            return Master(DenseLp(self.budget), self.network, fleets, form, self.target)
        from ctvrp.lexi.highs import HighsLp

        return Master(HighsLp(self.budget), self.network, fleets, form, self.target)

    def prices(self, master: Master) -> Prices:
        listed = master.form == LETTERS
        return fix(self.network, master.fleets, master.rows, master.duals, master.ceiling, listed)

    def offer(self, flows: Floats) -> bool:
        """If an LP solution is whole, say so, and offer the incumbent its routes."""
        tour = np.zeros(2 * len(flows), np.uint8)
        if whole := follow_flows(flows.copy(), tour):
            self.incumbent.offer(split_tour(tour))
        return whole
