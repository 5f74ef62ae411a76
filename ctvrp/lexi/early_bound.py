"""A bound on the cost while the most served, or the fewest routes, are still to be proved.

Those proofs can outlast any limit. But the optimal plan ranks at least as high as the best one known. So a
bound on all such plans bounds its cost.
"""

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.large.phases import close_any_root, pace_for
from ctvrp.lexi.network.network import Networks, possible_fleets
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings
from ctvrp.problem import Problem
from ctvrp.rules import Serve


class EarlyBound:
    """A short search for the least cost of the plans that rank at least as high as `plan`."""

    def __init__(self, problem: Problem, networks: Networks, plan: Incumbent, settings: Settings) -> None:
        counts = problem.route_counts
        if problem.serve is Serve.MOST:  # a plan that serves more may have any number of routes
            networks = networks.serving(sum(map(len, plan.routes)), networks.relaxed.selection.most)
        else:
            counts = range(counts.start, len(plan.routes) + 1)
        self.root = Branch(0, [] if settings.certify else None, priorities_open=True)
        self.networks = networks
        self._incumbent = Incumbent(networks, possible_fleets(networks.relaxed, counts))
        self._incumbent.offer(plan.routes, plan.types)
        self._settings = settings._replace(heuristic=False)

    @property
    def bound(self) -> int:
        return min(self.root.least(), self._incumbent.cost)

    def search(self, budget: Budget) -> None:
        """Raise the bound, for a share of the time limit. A stop for memory or precision ends only this."""
        in_time = tuning.EARLY_BOUND_SHARE * tuning.WORK_PER_SECOND * budget.time_limit
        in_size = tuning.EARLY_BOUND_WORK * self.networks.relaxed.costs.size
        end = budget.work + min(in_time, in_size, tuning.MOST_EARLY_BOUND_WORK)
        pace = pace_for(self._incumbent, budget, self._settings, self.root.least)
        try:
            with budget.until(lambda: budget.work > end):
                close_any_root(Context(self._incumbent, budget, self._settings, pace), self.root)
        except Stopped as stop:
            if stop.limit not in ("memory", "precision"):
                raise
