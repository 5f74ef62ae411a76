"""Solving the routes form: a bound, the list of routes within the gap, and the back end's search."""

import time
from copy import copy, deepcopy
from fractions import Fraction

import numpy as np

from ctvrp.result import Result, Status
from formulations.lazy.cuts import Cut
from formulations.lazy.findings import Findings
from formulations.lazy.separation import Separator
from formulations.model.scope import Route
from formulations.routes.closing import Stopped, close
from formulations.routes.clusters import best_split
from formulations.routes.cuts import FleetLimit, RouteCut, SubsetRow, least_memory, project, violated_sets
from formulations.routes.deadline import OutOfTime
from formulations.routes.fleets import fleet_split
from formulations.routes.form import RouteForm
from formulations.routes.listing import Listing, shorten
from formulations.routes.master import RESOLUTION, TOLERANCE, Master, Prices, stalled
from formulations.routes.paths import TooManyLabels
from formulations.routes.pricing import Pricer
from formulations.routes.tables import as_routes
from formulations.start.planner import Planner

CUTS_PER_ROUND = 40
SHORT_LIST = 300_000
"""The most paths in a listing while cuts still raise the bound."""
LONG_LIST = 4_000_000
"""The most paths once they no longer do."""
MANY_ROUTES = 2000
"""A longer list is first searched for half of the gap."""
MAX_ROUTES = 30_000
"""A longer list does not go to the back end."""
FIRST_GAP = Fraction(1, 250)
"""Without a good plan, the first list is for plans within this share of the bound."""
WIDE_GAP = 0.03
"""A plan that is this far above the bound is probably not the best."""
SPLIT_GAP = 0.015
"""Below this gap, cuts are quicker than a split on a cluster."""
SPLIT_SAVING = 0.2
"""The share of the gap that a split must promise."""
MOST_SPLITS = 6
"""How many splits on clusters may lie one within another."""
DEEPEST_SPLIT = 20
"""How many splits of any kind may."""


class RouteSearch:
    """Column generation with cuts and a little branching, which ends by enumerating routes for the back end.

    Arcs that no better plan drives are eliminated, so each bound holds only for plans that beat the best one.
    A *target* is a cost: the search is for a plan that costs at most so much.
    """

    def __init__(self, findings: Findings, planner: Planner, deadline: float) -> None:
        scope = findings.scope
        self.findings = findings
        self.deadline = deadline
        self.form = RouteForm(scope)
        self.planner = planner
        self.nodes = scope.nodes
        self.pricer = Pricer(scope, deadline)
        self.separator = Separator(scope)
        graphs = zip(scope.vehicles, self.pricer.graphs, strict=True)
        road_costs = np.array([vehicle.rate * graph.network.lengths for vehicle, graph in graphs])
        largest = max(int(road_costs.max()), *(variable.cost for variable in self.form.model.variables), 1)
        self.master = Master(self.form, road_costs, Fraction(RESOLUTION, 2 ** largest.bit_length()))
        self.ceiling = scope.ceiling
        """No plan costs more."""
        self.exact = True
        """Whether the back end could tell the costs apart."""
        self.assumed: list[RouteCut] = []
        """After a split, the cuts that hold only for the plans of this case."""

    @property
    def highest_target(self) -> int:
        """The greatest cost of a plan that beats the best one."""
        return self.ceiling if self.findings.best is None else self.findings.best.cost - 1

    @property
    def is_finished(self) -> bool:
        """Whether the question is answered, or the back end cannot answer it."""
        return self.findings.answered or self.findings.proved_bound > self.highest_target or not self.exact

    def run(self) -> Result:
        """Solve until a proof or the deadline. If the routes are too many, `stopped` is "memory"."""
        findings = self.findings
        try:
            self.search()
        except OutOfTime:
            return findings.result(stopped="time")
        except Stopped as stop:
            return findings.result(stopped=stop.limit)
        except TooManyLabels:
            pass  # what was proved before stands
        finally:
            findings.cuts.update(dict.fromkeys(cut for cut in self.master.cuts if isinstance(cut, Cut)))
        if findings.proved_bound > self.highest_target:
            return findings.result(Status.INFEASIBLE if findings.best is None else Status.OPTIMAL)
        if findings.answered:
            return findings.result()
        if not self.exact:
            return findings.too_many_digits()
        return findings.result(stopped="memory", remark="; the routes within the gap are too many to list")

    def search(self) -> None:
        """Start from the best plan and the relaxation over arcs."""
        if self.findings.best is not None:
            self.master.add_routes(self.findings.best.routes)
        if (arc_bound := self.findings.arc_bound) is not None:
            self.master.add_cuts(cut for cut in arc_bound.cuts if isinstance(cut, Cut))
            self.pricer.start_from(arc_bound, self.highest_target, self.master.scale)
        self.refine()

    def refine(self) -> None:
        """Raise the bound until the list for the whole gap is short. Failing that, list for a part of it."""
        started = time.monotonic()
        self.pricer.generate(self.master)
        self.tighten(subset_rows=False)
        # Exact labelling is slow, and a split needs none. But the whole problem must have a bound to show.
        prices = None if self.assumed else self.relax()
        if cases := self.worthwhile_split():
            self.search_cases(cases)
            return
        if prices is None:
            prices = self.relax()
        while not self.attempt(prices, self.highest_target, SHORT_LIST):
            self.improve_plan()
            if self.highest_target > prices.bound * (1 + WIDE_GAP):
                self.widen(prices, SHORT_LIST)
            if self.is_finished:
                return
            before = self.master.objective
            self.tighten(subset_rows=True)
            prices = self.relax()
            gap = min(self.highest_target + 1 - before, WIDE_GAP * before)
            late = time.monotonic() > started + (self.deadline - started) / 2
            tailing_off = self.master.objective - before <= gap / 20
            if late or tailing_off:
                if not self.attempt(prices, self.highest_target, LONG_LIST):
                    self.widen(prices, LONG_LIST)
                return

    def worthwhile_split(self) -> list[RouteCut]:
        """Two cuts, one of which every plan keeps, if that promises a good part of a wide gap."""
        scope = self.findings.scope
        self.master.solve(self.deadline)
        gap = self.highest_target - self.master.objective
        if gap <= 0 or len(self.assumed) >= DEEPEST_SPLIT:
            return []
        if cases := fleet_split(self.master, self.highest_target, SPLIT_SAVING * gap, self.deadline):
            return [*cases]
        cluster_splits = sum(not isinstance(cut, FleetLimit) for cut in self.assumed)
        if cluster_splits >= MOST_SPLITS or gap <= SPLIT_GAP * self.master.objective:
            return []
        split = best_split(self.master.mix, self.pricer.apart, scope.loads[0])
        if min(vehicle.rate for vehicle in scope.vehicles) * split.saving > SPLIT_SAVING * gap:
            return [split.if_more(), split.if_at_most(scope.loads[0])]
        return []

    def search_cases(self, cases: list[RouteCut]) -> None:
        """Search the plans of each case by themselves. The lesser of their bounds holds for all."""
        if self.highest_target > (1 + SPLIT_GAP) * self.master.objective:
            self.improve_plan()
        bounds = []
        for cut in cases:
            case = copy(self)
            case.assumed = [*self.assumed, cut]
            case.findings = self.findings.for_some_plans()
            case.pricer = deepcopy(self.pricer)
            if isinstance(cut, FleetLimit):
                case.pricer.drop_types(cut)
            case.master = self.master.restarted(
                self.master.routes, [*self.master.cuts, cut], self.master.scale
            )
            try:
                case.refine()
            finally:
                case.findings.report()
            self.exact = self.exact and case.exact
            bounds.append(case.findings.proved_bound)
            if self.is_finished:
                return
        self.findings.learn_bound(min(bounds), proved=True)

    def improve_plan(self) -> None:
        """Anneal from the routes that the relaxation drives most. They are a good guess at whom to serve."""
        self.master.solve(self.deadline)
        mix = self.master.mix
        start = sorted(mix, key=mix.__getitem__, reverse=True)
        self.findings.offer(self.planner.best_plan(start, self.deadline))

    def relax(self) -> Prices:
        """Solve the relaxation over all ng-routes.

        It may break a row at a penalty. While it does, scale the costs down, so that the penalty weighs more.
        """
        while True:
            for prices in self.pricer.bound(self.master, self.highest_target):
                self.findings.show(min(prices.bound, self.highest_target + 1))
            negligible = self.ceiling * prices.scale < TOLERANCE
            if not self.master.breaks_rows or prices.bound > self.highest_target or negligible:
                return prices
            self.master = self.master.restarted(self.master.routes, self.master.cuts, prices.scale / 16)

    def tighten(self, subset_rows: bool) -> None:
        """Add cuts and forbid cycles, for as long as that pays or, with subset-row cuts, for two rounds."""
        master = self.master
        prices = master.solve(self.deadline)
        objectives = [master.objective]
        while master.objective <= self.highest_target and not stalled(objectives, self.highest_target):
            mix = master.mix
            cuts: list[RouteCut] = [*self.assumed, *self.separator.entry_cuts(project(mix), CUTS_PER_ROUND)]
            if subset_rows:
                triples = violated_sets(mix, self.nodes, CUTS_PER_ROUND)
                known = {cut.customers: cut.memory for cut in master.cuts if isinstance(cut, SubsetRow)}
                cuts += [SubsetRow(t, least_memory(t, mix).union(known.get(t, ()))) for t in triples]
            master.drop_slack_cuts()
            grown = self.pricer.forbid_cycles(mix)
            self.pricer.drop_forbidden(master, prices)
            if not master.add_cuts(cuts) and not grown:
                break
            prices = self.pricer.generate(master)
            objectives.append(master.objective)
            if subset_rows and len(objectives) > 2:
                break

    def widen(self, prices: Prices, most_paths: int) -> None:
        """List for a small gap, and then for half as much again, until the routes are too many."""
        whole_gap = Fraction(self.highest_target - prices.bound)
        gap = max(min(prices.bound * FIRST_GAP, whole_gap / 3), Fraction(1))
        while not self.is_finished:
            target = min(prices.bound + int(gap), self.highest_target)
            if target >= self.findings.proved_bound and not self.attempt(prices, target, most_paths):
                return
            gap *= Fraction(3, 2)

    def attempt(self, prices: Prices, target: int, most_paths: int) -> bool:
        """Find the best plan, or prove that none costs at most `target`. False if the routes are too many."""
        if prices.bound > target:
            self.ask_back_end([], [], target)
            return True
        pool = self.pricer.list_routes(prices, target, most_paths, final=target == self.highest_target)
        if pool is None:
            return False
        return self.search_list(Listing(pool, prices, [*self.master.cuts, *self.assumed]), target)

    def search_list(self, listing: Listing, target: int) -> bool:
        """Do as `attempt` does, from a list.

        A long list is first searched for half of the gap, since a plan found there spares the rest.
        """
        listing = shorten(listing, target, self.master, self.separator, self.deadline)
        self.findings.show(min(listing.prices.bound, target + 1))
        halfway = (listing.prices.bound + target) // 2
        if len(listing.routes) > MANY_ROUTES and self.findings.proved_bound <= halfway < target:
            if not self.search_list(listing, halfway):
                return False
            if self.is_finished:
                return True
        if len(listing.routes) > MAX_ROUTES:
            return False
        self.ask_back_end(as_routes(listing.routes), listing.cuts, target)
        return True

    def ask_back_end(self, routes: list[Route], cuts: list[RouteCut], target: int) -> None:
        """Have the back end search these routes for the best plan that costs at most `target`."""
        if not close(self.findings, self.form, routes, cuts, target, self.deadline):
            self.exact = False
        self.findings.report()
