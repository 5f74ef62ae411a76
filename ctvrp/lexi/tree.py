"""The plan of attack: price a case, list and search its routes if they are few, else split it."""

import heapq
from dataclasses import replace
from itertools import count

import numpy as np

from ctvrp.lexi.arrays import as_paths
from ctvrp.lexi.branching import choose_split, decided
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.edge_prices import price_edges
from ctvrp.lexi.first_plan import improve
from ctvrp.lexi.labels import cheap_routes, nearest_neighbours
from ctvrp.lexi.master import Master
from ctvrp.lexi.narrowing import Labelled, alphabet_of, label_clipped, narrow
from ctvrp.lexi.proof import Branch, Split
from ctvrp.lexi.route_prices import price_routes
from ctvrp.lexi.rows import no_rows
from ctvrp.lexi.run import Case, Run
from ctvrp.lexi.thinning import settle

import os
DEBUG = os.environ.get("LEXI_DEBUG")
_NEIGHBOURS = 7
_LONG_ROUTE = 16


class Tree:
    """Works on the open case of least bound."""

    def __init__(self, run: Run, root: Branch) -> None:
        self._run, self._root = run, root
        self._efforts = 0
        self._failed_gap = {True: np.inf, False: np.inf}
        self._few_neighbours = nearest_neighbours(run.network, 4)

    def log(self, case, what):
        if DEBUG:
            print(f"{self._run.budget.seconds:8.3f} d{case.depth} {what} bound {case.branch.bound} target {self._run.target} edges {case.edges.sum()//2} rows {case.rows.size}")

    def close(self) -> None:
        run, n = self._run, len(self._run.network.distance)
        self._seek_plans(0)
        order = count()
        waiting = [(0, 0, Case(self._root, run.counts, ~np.eye(n, dtype=np.bool_), no_rows(n), as_paths([])))]
        for visited in count(1):
            if not waiting:
                return
            case = heapq.heappop(waiting)[2]
            if not run.closed(case.branch):
                for child in self._visit(case):
                    heapq.heappush(waiting, (child.branch.bound, -next(order), child))
                if waiting and visited >= 4 ** (self._efforts - 1):
                    self._seek_plans(self._efforts)

    def _seek_plans(self, effort: int) -> None:
        """Anneal longer, unless that effort has been made. The effort grows with the work on the proof."""
        run = self._run
        if run.settings.first_plan and effort >= self._efforts:
            self._efforts = effort + 1
            n = len(run.network.distance)
            moves = int(n * n * (1, 6, 20)[min(effort, 2)] * 1.6 ** max(0, effort - 2))
            improve(run.network, run.counts, run.incumbent, min(moves, 12_000 * 2**effort), effort, run.budget)
            if DEBUG: print(f"{run.budget.seconds:8.3f} heuristic {effort} {run.target}")

    def _visit(self, case: Case) -> list[Case]:
        """Close the case, or return its two sides."""
        run, settings, n = self._run, self._run.settings, len(case.edges)
        labelled = None
        if case.remembers is None:
            master, prices = price_edges(run, case)
            master.drop_idle_cuts()
            case.rows = master.rows
            self.log(case, f"edges {master.value:.2f} solves {master.solves}")
            if run.closed(case.branch):
                return []
            if len(case.fleets) > 1:
                fewer = int(np.clip(master.visits[0] + 1e-6, case.fleets[0], case.fleets[-2]))
                return decided(case, Split(None, fewer), case.rows)
            labelled = label_clipped(run, case, prices, self._few_neighbours, 50_000)
            if labelled and self._settled(case, labelled, master, 30 * n * n if settings.early_listing else 0):
                return []
            self._seek_plans(1)
            if self._wants_routes(case):
                case.remembers = nearest_neighbours(run.network, _NEIGHBOURS)
                if labelled:
                    case.columns = cheap_routes(labelled.labels, prices.arcs, case.edges, 1 << 61, 6 * n)
        if case.remembers is not None:
            priced = price_routes(run, case)
            if priced is None:
                self._run.settings = settings._replace(route_prices=False)
                return self._visit(replace(case, remembers=None))
            master, labelled = priced
            master.drop_idle_cuts()
            case.rows = master.rows
            case.columns = master.columns[np.argsort(master.reduced, kind="stable")[: 5 * n]]
            self.log(case, f"routes {master.value:.2f} solves {master.solves} labels {len(labelled.labels.node)}")
            if not run.closed(case.branch) and n > 35 and master.value < 0.99 * run.target:
                self._seek_plans(2)
            if self._settled(case, labelled, master, 300 * n * n):
                return []
        split = choose_split(run, master)
        self.log(case, f"split {split and (np.flatnonzero(split.marks), split.count)}")
        if split is not None:
            return decided(case, split, case.rows)
        labelled = labelled or label_clipped(run, case, prices, self._few_neighbours, 1 << 30)
        if labelled is None or not self._settled(case, labelled, None, 1 << 30):
            raise Stopped("memory")
        return []

    def _wants_routes(self, case: Case) -> bool:
        run = self._run
        return run.settings.route_prices and run.network.serve <= _LONG_ROUTE * case.fleets[0]

    def _settled(self, case: Case, labelled: Labelled, master: Master | None, most: int) -> bool:
        """Narrow the edges; then list and search, unless a gap this wide has overflowed before."""
        run = self._run
        completions = None if run.closed(case.branch) else narrow(run, case, labelled)
        if completions is None:
            return True
        gap = run.target - master.value if master else 0.0
        if master and not (most and run.settings.listing and gap < 0.85 * self._failed_gap[labelled.prices.clipped]):
            return False
        alphabet = alphabet_of(run, case, labelled, completions, most)
        self.log(case, f"listed {alphabet and alphabet.size}")
        if alphabet is None:
            self._failed_gap[labelled.prices.clipped] = gap
            return False
        settle(run, case, alphabet, labelled.prices)
        self.log(case, "settled")
        return True
