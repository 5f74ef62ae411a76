import math
from itertools import pairwise

import pytest

from ctvrp.lexi import tuning
from ctvrp.lexi.heuristic.timed_cooling import cooling_progress

SHORTEST = tuning.SHORTEST_COOLING * 100**2


@pytest.mark.parametrize(("whole", "coolings"), [(0.5, 1), (7, 1), (9, 2), (100, 3)])
def test_the_last_cooling_ends_with_the_work(whole, coolings):
    progress = [
        cooling_progress(SHORTEST * whole * step / 5000, SHORTEST * whole, 100) for step in range(5001)
    ]
    assert progress[0] == 0 and progress[-1] == 1 == cooling_progress(
        2 * SHORTEST * whole, SHORTEST * whole, 100
    )
    assert sum(later < earlier for earlier, later in pairwise(progress)) == coolings - 1


def test_without_a_limit_the_coolings_go_on():
    ends = [SHORTEST * tuning.COOLING_GROWTH**k for k in range(5)]
    assert all(
        cooling_progress(0.99 * end, math.inf, 100) > 0.9 > cooling_progress(1.01 * end, math.inf, 100)
        for end in ends
    )
