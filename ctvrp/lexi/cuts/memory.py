"""The least memory that keeps a rank-1 cut as violated as it is.

A memory is a set of edges (Pecin, Contardo, Desaulniers and Uchoa, 2017), or else all the edges within a set
of nodes (Pecin, Pessoa, Poggi and Uchoa, 2017). With edges, labels forget sooner, which matters on long
routes. With nodes, the LP evades a cut less easily, so that fewer rounds are needed.
"""

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import Ints, Marks, Paths, Shorts, int64
from ctvrp.lexi.proof.rows import INSIDE, OUTSIDE, Rows, is_linked, link_to, links_of_nodes

_MOST_VISITS = 8
"""Of a walk's visits to a cut's customers, only this many are looked at."""


class Memories:
    """Gives cuts their memories, and keeps the latest.

    A cut that is found again has been evaded, or was dropped from the LP. Its new memory then includes the
    old one, since the LP would otherwise go back and forth between the two.
    """

    def __init__(self, by_edges: bool) -> None:
        self._by_edges = by_edges
        self._latest: dict[bytes, tuple[Marks, Shorts]] = {}
        """The marks and links of a cut, by its numerators. The oldest come first."""

    def limited(self, cuts: Rows, paths: Paths) -> Rows:
        """The cuts, with the memories in which these routes keep their tallies."""
        marks = cuts.marks.copy()
        links = np.zeros_like(cuts.links)
        keys = [numerators.tobytes() for numerators in cuts.marks]
        for row, key in enumerate(keys):
            if key in self._latest:
                marks[row], links[row] = self._latest.pop(key)
        _mark(paths, marks, links, cuts.divisor, self._by_edges, np.empty((2, paths.shape[1]), np.int64))
        if not self._by_edges:
            links = links_of_nodes(marks)
        for row, key in enumerate(keys):
            self._latest[key] = marks[row].copy(), links[row].copy()
        while len(self._latest) > tuning.KEPT_MEMORIES * marks.shape[1]:
            del self._latest[next(iter(self._latest))]
        return cuts._replace(marks=marks, links=links)


@kernel
def _mark(paths: Paths, marks: Marks, links: Shorts, divisor: Ints, by_edges: bool, scratch: Ints) -> None:
    """For each route, remember the shortest stretches between the cut's customers that keep its tally."""
    places = scratch[0]  # where on the route each visit to a customer of the cut stands
    costs = scratch[1]  # how many edges or nodes the memory lacks on the stretch that leads to each visit
    for row in range(len(marks)):
        cut = marks[row]
        _link_customers(cut, links[row])
        for path in paths:
            visits = 0
            total = 0
            lacking = 0
            last = 0
            for at in range(len(path)):
                node = int64(path[at])
                is_remembered = is_linked(links[row], last, node) if by_edges else cut[node] != OUTSIDE
                lacking += not is_remembered
                if cut[node] > INSIDE and visits < _MOST_VISITS:
                    places[visits] = at
                    costs[visits] = lacking
                    total += cut[node] - INSIDE
                    visits += 1
                    lacking = 0
                last = node
            if total < divisor[row]:
                continue
            chosen = _cheapest_stretches(
                cut, path, places[:visits], costs, divisor[row], total // divisor[row]
            )
            for k in range(1, visits):
                if chosen >> k & 1:
                    _remember(cut, links[row], path[places[k - 1] : places[k] + 1])


@helper
def _link_customers(cut: Marks, links: Shorts) -> None:
    """A memory always holds the edges between the cut's own customers."""
    to_all = 0
    for node in range(len(cut)):
        if cut[node] > INSIDE:
            to_all |= link_to(node)
    for node in range(len(cut)):
        if cut[node] > INSIDE:
            links[node] |= to_all


@helper
def _remember(cut: Marks, links: Shorts, stretch: Paths) -> None:
    for at in range(1, len(stretch)):
        last = int64(stretch[at - 1])
        node = int64(stretch[at])
        cut[node] = max(cut[node], INSIDE)
        links[last] |= link_to(node)
        links[node] |= link_to(last)


@helper
def _cheapest_stretches(cut: Marks, path: Paths, places: Ints, costs: Ints, divisor: int, full: int) -> int:
    """The stretches to remember, so that the route keeps its `full` tally with the least new memory.

    It tries every subset. Bit k of the result stands for the stretch from visit k - 1 to visit k.
    """
    best = 0
    cheapest = len(path)
    for stretches in range(2, 1 << len(places), 2):
        tally = 0
        remainder = 0
        cost = 0
        for k in range(len(places)):
            if stretches >> k & 1:
                cost += costs[k]
            else:
                remainder = 0
            remainder += cut[path[places[k]]] - INSIDE
            if remainder >= divisor:
                tally += 1
                remainder -= divisor
        if cost < cheapest and tally == full:
            best = stretches
            cheapest = cost
    return best
