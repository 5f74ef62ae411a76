"""What all the steps of one run share, and the node of the tree that a step works on."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import LETTERS, follow_flows
from ctvrp.lexi.lp.dense import DenseLp
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.state.arrays import Flags, Floats, Paths, split_tour
from ctvrp.lexi.state.budget import Budget
from ctvrp.lexi.state.duals import Duals, FloatDuals, clamp, round_duals
from ctvrp.lexi.state.incumbent import Incumbent
from ctvrp.lexi.state.network import Network
from ctvrp.lexi.state.proof import Branch
from ctvrp.lexi.state.rows import Rows
from ctvrp.lexi.tree.choice import Choice


class Settings(NamedTuple):
    """Shortcuts that tests turn off, so that small problems reach the code behind them."""

    heuristic: bool = True
    cuts: bool = True
    early_enumeration: bool = True
    """Enumerate routes from the edge LP's duals, where they are few."""
    column_generation: bool = True
    enumeration: bool = True
    """Without it, routes are enumerated only where nothing is left to branch on."""
    early_search: bool = True
    """Without it, the search starts only where nothing is left to fix or branch on."""
    dense: bool = True
    """Without it, HiGHS solves small LPs too."""
    certify: bool = False
    """Keep the steps, and keep each small enough for a checker in plain Python."""


@dataclass
class Node:
    """The plans of `fleets` routes, on these edges, that satisfy the decisions among `rows`."""

    branch: Branch
    fleets: range
    edges: Flags
    rows: Rows
    duals: FloatDuals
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
    """What branching on each set did for the bound, when it was last tried."""
    choice: Choice = field(init=False)

    def __post_init__(self) -> None:
        self.choice = Choice(self.network.serve, self.settings.column_generation)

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
        """The bound from a sum of reduced costs, up to the target: costlier plans were discarded."""
        return min(self.target, duals.cost_bound(least, self.incumbent.step))

    def room(self, duals: Duals, others: int = 0) -> int:
        """The greatest reduced cost of a part of a better plan, if the rest costs at least `others`."""
        return clamp(duals.room(self.cutoff) - others)

    def master(self, fleets: range, form: int) -> Master:
        if self.settings.dense and len(self.network.distance) <= tuning.DENSE_VERTICES:
            return Master(DenseLp(self.budget), self.network, fleets, form, self.target)
        from ctvrp.lexi.lp.highs import HighsLp

        return Master(HighsLp(self.budget), self.network, fleets, form, self.target)

    def exact_duals(self, master: Master) -> Duals:
        enumerated = master.form == LETTERS
        return round_duals(self.network, master.fleets, master.rows, master.duals, master.ceiling, enumerated)

    def offer(self, flows: Floats) -> bool:
        """If an LP solution is whole, say so, and offer the incumbent its routes."""
        tour = np.zeros(2 * len(flows), np.uint8)
        if whole := follow_flows(flows.copy(), tour):
            self.incumbent.offer(split_tour(tour))
        return whole
