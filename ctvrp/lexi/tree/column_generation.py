"""Column generation: duals from the LP over ng-routes.

The LP's duals swing widely from round to round, so routes are priced at a mix of them and the best
duals so far (Wentges, 1997).
"""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.coefficients import ROUTES
from ctvrp.lexi.lp.master import Master
from ctvrp.lexi.pricing.cycles import remembered_cycles, without_cycles
from ctvrp.lexi.pricing.labels import cheap_routes, label, least_cost
from ctvrp.lexi.state.arrays import NEVER, Flags, Paths, as_paths
from ctvrp.lexi.state.duals import Duals, FloatDuals, round_duals
from ctvrp.lexi.state.proof import Step
from ctvrp.lexi.tree.arc_elimination import Labelled, graph_for, most_labels
from ctvrp.lexi.tree.cutting import Cutter
from ctvrp.lexi.tree.run import Node, Run


class TooManyLabels(Exception):
    """The routes are too long or too varied to price."""


class _Pricer:
    """Labels at given duals, and keeps those that gave the best `value` of the bound."""

    def __init__(self, run: Run, node: Node, master: Master) -> None:
        assert node.remembers is not None
        self._run, self._node, self._master = run, node, master
        self._graph, self._memory = graph_for(run, node, node.remembers, may_circle=True)
        self.centre, self.value = node.duals, -np.inf
        self.best: Labelled | None = None
        self.exact, self._labels = False, 0

    def routes(self, floats: FloatDuals, duals: Duals | None = None) -> Paths:
        """The cheapest routes at these duals."""
        run, node, count = self._run, self._node, self._node.fleets[0]
        duals = duals or round_duals(
            run.network, node.fleets, self._master.rows, floats, self._master.ceiling
        )
        labels = label(self._graph, duals.arcs, most_labels(run), exact=self.exact)
        if labels is None:
            raise TooManyLabels
        self._labels = len(labels.node) * (1 if self.exact else tuning.EXACT_LABELS)
        least = least_cost(labels, duals.arcs, node.edges)
        labelled = Labelled(duals, self._graph, self._memory, labels, least)
        value = labelled.value(node)
        if value > self.value:
            self.centre, self.value = floats, value
        if self.exact:
            node.branch.record(
                Step("paths", duals, self._memory), run.bound(duals, count * least), passing=True
            )
            if self.best is None or value >= self.best.value(node):
                self.best = labelled
        return cheap_routes(
            labels, duals.arcs, node.edges, NEVER // 2, tuning.ENTERING_ROUTES * len(node.edges)
        )

    def remember_more(self) -> bool:
        """Rule out the cycles in the LP's solution, if any can be."""
        node, master = self._node, self._master
        wider = without_cycles(self._memory.remembers, master.columns, master.amounts)
        if wider is None or self._labels > tuning.MANY_LABELS:
            return False
        node.remembers = wider
        self._graph, self._memory = graph_for(self._run, node, wider, may_circle=True)
        master.retire(remembered_cycles(wider, master.columns))
        return True

    def allowed(self, paths: Paths) -> Paths:
        return paths[~remembered_cycles(self._memory.remembers, paths)]

    def turn_exact(self) -> None:
        self.exact, self.value = True, self.best.value(self._node) if self.best else -np.inf


def generate_columns(run: Run, node: Node) -> tuple[Master, Labelled]:
    """Raise the node's bound, and return the labels behind it."""
    kept = tuning.KEPT_ROUTES * len(node.edges)
    master = run.master(node.fleets, ROUTES)
    cutter = Cutter(run, master)
    master.add_rows(node.rows)
    pricer = _Pricer(run, node, master)
    for columns in (
        node.columns,
        as_paths(run.incumbent.routes),
        pricer.routes(node.duals.padded(master.rows.size)),
    ):
        master.add_columns(pricer.allowed(on_edges(columns, node.edges)))
    cutting = True
    while not (pricer.best and run.closed(node.branch)):
        master.solve()
        whole = run.offer(master.flows())  # then it is a plan, or needs a cut: no branching parts it
        if len(master.columns) > 2 * kept:
            master.drop_columns(master.reduced > max(1e-6, np.partition(master.reduced, kept)[kept]))
        columns = _improving_routes(run, master, pricer)
        gap = min(run.cutoff - master.value, tuning.PRICING_GAP * master.value)
        lacking = master.value - pricer.value if len(columns) else -np.inf
        if lacking < (tuning.EARLY_CUTS if cutting else tuning.CONVERGED) * gap and not run.closed(
            node.branch
        ):
            if (cutting or whole) and cutter.tighten(pricer.remember_more):
                pricer.centre = master.duals.padded(master.rows.size)
                pricer.exact = False
            elif pricer.best and pricer.exact and lacking < tuning.CONVERGED * gap:
                break
            else:
                cutting = False
                pricer.turn_exact()
        master.add_columns(pricer.allowed(columns))
    assert pricer.best
    return master, pricer.best


def _improving_routes(run: Run, master: Master, pricer: _Pricer) -> Paths:
    """Routes that would lower the LP's value; none only after exact labelling at the LP's own duals."""
    duals, weight = run.exact_duals(master), tuning.SMOOTHING
    while True:
        if weight:
            mixed = (
                weight * old + (1 - weight) * new
                for old, new in zip(pricer.centre, master.duals, strict=True)
            )
            columns = pricer.routes(FloatDuals(*mixed))
        else:
            columns = pricer.routes(master.duals, duals)
        arcs = duals.arcs.copy()
        arcs[0, 0] = 0
        reduced = arcs[0, columns[:, 0]] + arcs[columns[:, :-1], columns[:, 1:]].sum(axis=1)
        columns = columns[reduced < -master.tolerance(duals)]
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
