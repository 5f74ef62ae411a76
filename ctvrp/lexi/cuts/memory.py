"""The least memory that keeps a rank-1 cut as violated as it is (Pecin, Pessoa, Poggi and Uchoa, 2017)."""

import numpy as np

from ctvrp.jit import kernel
from ctvrp.lexi.state.arrays import Ints, Marks, Paths
from ctvrp.lexi.state.rows import INSIDE, OUTSIDE, RANK_1, Rows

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
    places, costs = scratch[0], scratch[1]
    for row in range(len(marks)):
        cut = marks[row]
        for path in paths:
            count = total = unknown = 0
            for at in range(len(path)):
                if cut[path[at]] > INSIDE and count < _MOST_VISITS:
                    places[count], costs[count], total = at, unknown, total + cut[path[at]] - INSIDE
                    count, unknown = count + 1, 0
                unknown += cut[path[at]] == OUTSIDE
            best, cheapest = 0, len(path)
            # Bit k of a choice remembers the stretch that leads to the route's visit k.
            for choice in range(2, 1 << count if total >= divisor[row] else 0, 2):
                tally = remainder = cost = 0
                for k in range(count):
                    remainder = remainder * (choice >> k & 1) + cut[path[places[k]]] - INSIDE
                    cost += costs[k] * (choice >> k & 1)
                    if remainder >= divisor[row]:
                        tally, remainder = tally + 1, remainder - divisor[row]
                if cost < cheapest and tally == total // divisor[row]:
                    best, cheapest = choice, cost
            for k in range(1, count):
                for at in range(places[k - 1], places[k] if best >> k & 1 else 0):
                    cut[path[at]] = max(cut[path[at]], INSIDE)
