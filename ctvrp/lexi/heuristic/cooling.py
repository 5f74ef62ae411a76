"""The primal heuristic of large problems: one cooling that spans the whole run.

A hot plan is a poor one, and the run may be stopped at any time. So a quick cooling, a quench, comes
first, and another each time that the work has doubled.
"""

from ctvrp.lexi import arrays
from ctvrp.lexi.arrays import NEVER
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.annealer import Annealer, Start
from ctvrp.lexi.heuristic.archive import best_routes
from ctvrp.lexi.heuristic.routes import Routes, cost_of
from ctvrp.lexi.network.network import Networks


class LongCooling:
    """Seeks a plan with a number of routes in `counts`.

    `start`, like every plan that it adopts, must be valid.
    """

    def __init__(
        self, networks: Networks, counts: range, budget: Budget, seed: int = 0, start: Routes | None = None
    ) -> None:
        self._networks = networks
        self._counts = counts
        self._budget = budget
        self._annealer = Annealer(networks, counts, seed)
        self._kept: tuple[int, Routes] = NEVER, []
        """The best plan from before the annealer's run, or from elsewhere."""
        self._progress = 0.0
        self._quench_end = 0.0
        self._next_quench = 0.0
        self.adopt(start or [])

    @property
    def work(self) -> float:
        """All the work that it has done. The budget's work does not include it."""
        return self._annealer.work

    @property
    def cost(self) -> int:
        """The cost of `best`, or NEVER."""
        return min(self._kept[0], self._annealer.cost)

    @property
    def best(self) -> Routes:
        """The cheapest plan so far, or no routes."""
        return self._annealer.best if self._annealer.cost < self._kept[0] else self._kept[1]

    @property
    def current(self) -> Routes:
        """Those routes of the plan under repair that can be driven."""
        return self._annealer.current

    def routes(self, most: int) -> arrays.Routes:
        """Feasible routes met near the best plan, the most promising first."""
        return best_routes(self._annealer.archive, most)

    def adopt(self, routes: Routes) -> None:
        """Keep a plan if it is the best. The search goes on from it when reheated, or near its end."""
        cost = cost_of(self._networks, routes)
        if routes and cost < self.cost:
            self._kept = cost, routes
            self._annealer.file(routes, cost)

    def advance(self, work: float, progress: float) -> None:
        """Spend about this much work, at the temperature for this share of the run.

        The first call constructs a plan, however little work it is given. If the progress has fallen, a
        new cooling begins from the best plan.
        """
        annealer = self._annealer
        progress = min(max(progress, 0), 1)
        end = annealer.work + work
        # The annealer restarts from the best plan when a new cooling or the final stretch begins. It also
        # does so for a better plan from elsewhere, in the final stretch or while it has no plan of its own.
        in_final_stretch = progress >= tuning.FINAL_STRETCH
        if not annealer.work:
            annealer.construct()
            self._resume_from_best()
        elif progress < self._progress or self._progress < tuning.FINAL_STRETCH <= progress:
            if self.cost < NEVER:
                self._resume_from_best()
        elif self._kept[0] < annealer.cost and (in_final_stretch or annealer.cost == NEVER):
            self._resume_from_best()
        self._progress = progress
        heat = tuning.HOT * (tuning.COLD / tuning.HOT) ** progress
        while annealer.work < end:
            self._budget.check()
            may_quench = not in_final_stretch or self._next_quench == 0  # the first quench always comes
            if may_quench and annealer.work >= self._next_quench:
                self._begin_quench(heat)
            if annealer.work < self._quench_end:
                annealer.anneal(min(end, self._quench_end) - annealer.work)
            else:
                annealer.set_cooling(heat, heat, 1, tuning.PRICE_SPEED)
                annealer.anneal(end - annealer.work)

    def _begin_quench(self, heat: float) -> None:
        customers = self._networks.relaxed.selection.most
        work = max(tuning.FIRST_QUENCH * customers, tuning.QUENCH_SHARE * self.work)
        self._annealer.set_cooling(heat, tuning.COLD, work)
        self._quench_end = self.work + work
        self._next_quench = max(tuning.QUENCH_GROWTH * self._quench_end, self._quench_end + 4 * work)

    def _resume_from_best(self) -> None:
        routes = self.best
        self._kept = self.cost, routes
        self._annealer.start(Start(routes, [] if routes else self._annealer.focus, self._counts[-1]))
