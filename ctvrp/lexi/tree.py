"""The plan of attack: price a case, list and search its routes if they are few, else split it."""

import heapq
from itertools import count

import numpy as np

from ctvrp.lexi.arrays import as_paths
from ctvrp.lexi.branching import choose_split, decided
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.coefficients import EDGES
from ctvrp.lexi.dive import dive
from ctvrp.lexi.edge_prices import price_edges
from ctvrp.lexi.first_plan import improve
from ctvrp.lexi.labels import nearest_neighbours
from ctvrp.lexi.listing import Lister
from ctvrp.lexi.master import Master
from ctvrp.lexi.narrowing import label_clipped, most_labels
from ctvrp.lexi.prices import Duals
from ctvrp.lexi.proof import Branch, Split
from ctvrp.lexi.route_prices import TooManyLabels, price_routes
from ctvrp.lexi.rows import no_rows
from ctvrp.lexi.run import Case, Run

_NEIGHBOURS = 4
_EARLY_PATHS = 100
_PATHS = 600
"""The partial paths that a listing may take for each pair of nodes, from edge and from route prices."""
_MOVES = (0.03, 0.6, 1.3)
"""Moves of the first runs of the annealing, for each pair of nodes. Each later run is three times as long."""


class Tree:
    """Works on the open case of least bound."""

    def __init__(self, run: Run) -> None:
        self._run, self._n = run, len(run.network.distance)
        self._efforts, self._columns = 0, as_paths([])
        pairs, certify = self._n**2, run.settings.certify
        self._early = Lister(run, min(_EARLY_PATHS * pairs, 60_000) if run.settings.early_listing else 0)
        self._late = Lister(run, min(_PATHS * pairs, 100_000 if certify else 4_000_000))

    def close(self, root: Branch) -> None:
        """Raise the bound of every branch to the cost of the best plan."""
        run, n = self._run, self._n
        self._seek_plans(0)
        nothing = Duals(np.zeros(n), np.zeros(0))
        waiting = [
            (0, 0, Case(root, run.counts, ~np.eye(n, dtype=np.bool_), no_rows(n), nothing, as_paths([])))
        ]
        order, work = count(1), 0
        while waiting:
            case = heapq.heappop(waiting)[2]
            if run.closed(case.branch):
                continue
            for child in self._visit(case):
                heapq.heappush(waiting, (child.branch.bound, -next(order), child))
            work += 1 if case.remembers is None else 4
            if waiting and 4 * work >= 4**self._efforts:
                self._seek_plans(self._efforts)

    def _seek_plans(self, effort: int) -> None:
        """Anneal longer, unless that effort has been made. The effort grows with the work on the proof."""
        run = self._run
        if run.settings.first_plan and effort >= self._efforts:
            self._efforts = effort + 1
            moves = 1 + int(min(self._n**2, 5000) * _MOVES[min(effort, 2)] * 3 ** max(0, effort - 2))
            improve(run.network, run.counts, run.incumbent, moves, effort, run.budget)

    def _visit(self, case: Case) -> list[Case]:
        """Close the case, or return its two sides."""
        run = self._run
        if not run.choice.surely_routes(case.fleets, run.target):
            case.remembers = None
        master = self._by_edges(case) if case.remembers is None else None
        if master and len(case.fleets) > 1:
            fewer = int(np.clip(master.visits[0] + 1e-6, case.fleets[0], case.fleets[-2]))
            return decided(case, Split(None, fewer), case.rows)
        if case.remembers is not None:
            try:
                master = self._by_routes(case)
            except TooManyLabels:
                run.choice.give_up()
                case.remembers = None
                master = self._by_edges(case)
        if master is None or run.closed(case.branch):
            return []
        split = choose_split(run, master)
        if split is None and master.form != EDGES:
            master = price_edges(run, case)[0]
            if run.closed(case.branch):
                return []
            split = choose_split(run, master)
        if split is not None:
            return decided(case, split, case.rows)
        self._list_at_any_cost(case)
        return []

    def _by_edges(self, case: Case) -> Master | None:
        """None if the case is closed. Otherwise it may be marked for pricing routes."""
        run = self._run
        master, prices = price_edges(run, case)
        if run.closed(case.branch):
            return None
        case.inherit(master)
        self._seek_plans(1)
        if run.closed(case.branch):
            return None
        if len(case.fleets) > 1:
            return master
        labelled = label_clipped(run, case, prices, nearest_neighbours(run.network, _NEIGHBOURS), 50_000)
        if labelled and self._early.closes(case, labelled):
            return None
        self._seek_plans(2)
        if run.closed(case.branch):
            return None
        if run.choice.routes(case.fleets, case.branch.bound, run.target):
            case.remembers = nearest_neighbours(run.network, _NEIGHBOURS)
        return master

    def _by_routes(self, case: Case) -> Master | None:
        run = self._run
        before, case.columns = case.branch.bound, case.columns if len(case.columns) else self._columns
        master, labelled = price_routes(run, case)
        if run.incumbent.routes:
            run.choice.note(case.fleets, before, case.branch.bound)
        if run.closed(case.branch):
            return None
        case.inherit(master)
        self._columns = case.columns = master.columns[master.reduced.argsort(kind="stable")[: 5 * self._n]]
        if not run.incumbent.routes and case.depth % 4 == 0:
            dive(run, case)
        return None if self._late.closes(case, labelled, widening=True) else master

    def _list_at_any_cost(self, case: Case) -> None:
        """With nothing fractional to split on, what gap is left comes from rounding or from a missing cut."""
        run = self._run
        prices = price_edges(run, case)[1]
        labelled = label_clipped(
            run, case, prices, nearest_neighbours(run.network, _NEIGHBOURS), most_labels(run)
        )
        if labelled is None or not Lister(run, 1 << 23, forced=True).closes(case, labelled):
            raise Stopped("memory")
