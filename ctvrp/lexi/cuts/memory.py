"""The least memory that keeps a rank-1 cut as violated as it is (Pecin, Pessoa, Poggi and Uchoa, 2017)."""

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import Ints, Marks, Paths
from ctvrp.lexi.proof.rows import INSIDE, OUTSIDE, RANK_1, Rows

_MOST_VISITS = 8
"""Of a walk's visits to a cut's customers, only this many are looked at."""


def limit_memory(paths: Paths, marks: Marks, divisor: Ints, known: Rows) -> None:
    """Mark the memories that these routes need, on top of that of a known cut on the same customers."""
    old = known.marks[known.kind == RANK_1]
    memories = dict(zip(map(np.ndarray.tobytes, old * (old > INSIDE)), old, strict=True))
    for cut in marks:
        cut[:] = memories.get(cut.tobytes(), cut)
    _mark(paths, marks, divisor, np.empty((2, paths.shape[1]), np.int64))


@kernel
def _mark(paths: Paths, marks: Marks, divisor: Ints, scratch: Ints) -> None:
    """For each route, remember the shortest stretches between the cut's customers that keep its tally."""
    places = scratch[0]  # where on the route each visit to a customer of the cut stands
    costs = scratch[1]  # how many nodes the memory lacks on the stretch that leads to each visit
    for row in range(len(marks)):
        cut = marks[row]
        for path in paths:
            visits = 0
            total = 0
            lacking = 0
            for at in range(len(path)):
                if cut[path[at]] > INSIDE and visits < _MOST_VISITS:
                    places[visits] = at
                    costs[visits] = lacking
                    total += cut[path[at]] - INSIDE
                    visits += 1
                    lacking = 0
                if cut[path[at]] == OUTSIDE:
                    lacking += 1
            if total < divisor[row]:
                continue
            chosen = _cheapest_stretches(
                cut, path, places[:visits], costs, divisor[row], total // divisor[row]
            )
            for k in range(1, visits):
                if chosen >> k & 1:
                    for at in range(places[k - 1], places[k]):
                        cut[path[at]] = max(cut[path[at]], INSIDE)


@helper
def _cheapest_stretches(cut: Marks, path: Paths, places: Ints, costs: Ints, divisor: int, full: int) -> int:
    """The stretches to remember, so that the route keeps its `full` tally with the fewest new nodes.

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
