"""Step 2: prices from the LP over routes, by column generation.

The LP's duals swing widely from round to round, so routes are priced at a mix of them and the best
duals so far (Wentges, 1997).
"""

import numpy as np

from ctvrp.lexi.arrays import NEVER, Flags, Paths, as_paths
from ctvrp.lexi.coefficients import ROUTES
from ctvrp.lexi.cutting import Cutter
from ctvrp.lexi.cycles import remembered_cycles, without_cycles
from ctvrp.lexi.labels import cheap_routes, label, least_cost
from ctvrp.lexi.master import Master
from ctvrp.lexi.narrowing import Labelled, graph_for, most_labels
from ctvrp.lexi.prices import Duals, Prices, fix
from ctvrp.lexi.proof import Step
from ctvrp.lexi.run import Case, Run

_SMOOTHING = 0.7
_MANY_LABELS = 30_000
_EARLY_CUTS = 0.3
_CONVERGED = 0.03
_COLUMNS = 2
_KEPT = 4


class TooManyLabels(Exception):
    """The routes are too long or too varied to price."""


class _Pricer:
    """Labels at given duals, and keeps those that gave the best `value` of the bound."""

    def __init__(self, run: Run, case: Case, master: Master) -> None:
        assert case.remembers is not None
        self._run, self._case, self._master = run, case, master
        self._graph, self._memory = graph_for(run, case, case.remembers, may_circle=True)
        self.centre, self.value = case.duals, -np.inf
        self.best: Labelled | None = None
        self.exact, self._labels = False, 0

    def routes(self, duals: Duals, prices: Prices | None = None) -> Paths:
        """The cheapest routes at these duals."""
        run, case, count = self._run, self._case, self._case.fleets[0]
        prices = prices or fix(run.network, case.fleets, self._master.rows, duals, self._master.ceiling)
        labels = label(self._graph, prices.arcs, most_labels(run), exact=self.exact)
        if labels is None:
            raise TooManyLabels
        self._labels = len(labels.node) * (1 if self.exact else 3)
        least = least_cost(labels, prices.arcs, case.edges)
        labelled = Labelled(prices, self._graph, self._memory, labels, least)
        value = labelled.value(case)
        if value > self.value:
            self.centre, self.value = duals, value
        if self.exact:
            case.branch.record(
                Step("paths", prices, self._memory), run.bound(prices, count * least), passing=True
            )
            if self.best is None or value >= self.best.value(case):
                self.best = labelled
        return cheap_routes(labels, prices.arcs, case.edges, NEVER // 2, _COLUMNS * len(case.edges))

    def remember_more(self) -> bool:
        """Rule out the cycles in the LP's solution, if any can be."""
        case, master = self._case, self._master
        wider = without_cycles(self._memory.remembers, master.columns, master.amounts)
        if wider is None or self._labels > _MANY_LABELS:
            return False
        case.remembers = wider
        self._graph, self._memory = graph_for(self._run, case, wider, may_circle=True)
        master.retire(remembered_cycles(wider, master.columns))
        return True

    def allowed(self, paths: Paths) -> Paths:
        return paths[~remembered_cycles(self._memory.remembers, paths)]

    def turn_exact(self) -> None:
        self.exact, self.value = True, self.best.value(self._case) if self.best else -np.inf


def price_routes(run: Run, case: Case) -> tuple[Master, Labelled]:
    """Raise the case's bound, and return the labels behind it."""
    n = len(case.edges)
    master = run.master(case.fleets, ROUTES)
    cutter = Cutter(run, master)
    master.add_rows(case.rows)
    pricer = _Pricer(run, case, master)
    for columns in (
        case.columns,
        as_paths(run.incumbent.routes),
        pricer.routes(case.duals.padded(master.rows.size)),
    ):
        master.add_columns(pricer.allowed(on_edges(columns, case.edges)))
    cutting = True
    while not (pricer.best and run.closed(case.branch)):
        master.solve()
        whole = run.offer(master.flows())  # then it is a plan, or needs a cut: no split would part it
        if len(master.columns) > 2 * _KEPT * n:
            master.drop_columns(
                master.reduced > max(1e-6, np.partition(master.reduced, _KEPT * n)[_KEPT * n])
            )
        columns = _improving_routes(run, master, pricer)
        gap = min(run.dearest - master.value, 0.02 * master.value)
        lacking = master.value - pricer.value if len(columns) else -np.inf
        if lacking < (_EARLY_CUTS if cutting else _CONVERGED) * gap and not run.closed(case.branch):
            if (cutting or whole) and cutter.tighten(pricer.remember_more):
                pricer.centre = master.duals.padded(master.rows.size)
                pricer.exact = False
            elif pricer.best and pricer.exact and lacking < _CONVERGED * gap:
                break
            else:
                cutting = False
                pricer.turn_exact()
        master.add_columns(pricer.allowed(columns))
    assert pricer.best
    return master, pricer.best


def _improving_routes(run: Run, master: Master, pricer: _Pricer) -> Paths:
    """Routes that would lower the LP's value; none only after exact labelling at the LP's own duals."""
    prices, weight = run.prices(master), _SMOOTHING
    while True:
        if weight:
            mixed = (
                weight * old + (1 - weight) * new
                for old, new in zip(pricer.centre, master.duals, strict=True)
            )
            columns = pricer.routes(Duals(*mixed))
        else:
            columns = pricer.routes(master.duals, prices)
        arcs = prices.arcs.copy()
        arcs[0, 0] = 0
        reduced = arcs[0, columns[:, 0]] + arcs[columns[:, :-1], columns[:, 1:]].sum(axis=1)
        columns = columns[reduced < -master.tolerance(prices)]
        if len(columns) or (pricer.exact and not weight):
            return np.asarray(columns)
        if pricer.exact:
            weight = 0
        else:
            pricer.turn_exact()


def on_edges(paths: Paths, edges: Flags) -> Paths:
    """The paths that use only these edges."""
    allowed = edges.copy()
    allowed[0, 0] = True
    return np.asarray(paths[allowed[0, paths[:, 0]] & allowed[paths[:, :-1], paths[:, 1:]].all(axis=1)])
