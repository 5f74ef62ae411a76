"""The first bound of a large problem, and the only one where routes are too long to label."""

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.large.ascent import Ascent, near_lengths
from ctvrp.lexi.master.coefficients import EDGES
from ctvrp.lexi.node.context import Run
from ctvrp.lexi.node.edge_bound import absent_edges, column_edges, entering_edges, first_edges, record_edges
from ctvrp.lexi.proof.branch import Branch


class EdgeAscent(Ascent):
    """Any duals give a bound over edges at once."""

    def __init__(self, run: Run, root: Branch) -> None:
        super().__init__(run, root, EDGES, near_lengths(run) / 2, tuning.EDGE_PULL)
        master = self.node.master
        shares_alone = master.duals._replace(nodes=np.zeros_like(master.duals.nodes))
        for duals in (shares_alone, master.duals):
            record_edges(run, self.node, master.exact_duals(duals), passing=True)
        self._edges = column_edges(run, self.node)
        self.node.master.add_columns(first_edges(run, self._edges))

    def _price(self) -> None:
        master = self.node.master
        duals = master.exact_duals()
        record_edges(self._run, self.node, duals, passing=True)
        master.add_columns(entering_edges(master, absent_edges(self._edges, master), duals))

    def _bound_if_due(self) -> None:
        """Each pricing has."""
