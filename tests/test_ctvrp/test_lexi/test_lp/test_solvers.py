"""The dense simplex method against HiGHS, through the changes that a master makes."""

import math

import numpy as np
import pytest

from ctvrp.lexi import tuning
from ctvrp.lexi.lp.dense import DenseLp
from ctvrp.lexi.lp.highs import HighsLp
from ctvrp.lexi.state.budget import Budget, Stopped

ROWS = 12


def both():
    """A degenerate partitioning LP, which costly unit columns keep feasible."""
    lps = [kind(Budget(math.inf, math.inf, bool)) for kind in (DenseLp, HighsLp)]
    for lp in lps:
        lp.add_columns(np.zeros((0, ROWS + 1)), np.full(ROWS + 1, 100.0), 0.0, np.inf)
        lp.add_rows(np.eye(ROWS, ROWS + 1), np.ones(ROWS), np.ones(ROWS))
    return lps


def new_rows(random, count, columns):
    matrix = random.integers(-1, 2, (count, columns)) / 2
    matrix[:, : ROWS + 1] = np.eye(1, ROWS + 1, ROWS)
    return matrix, random.integers(0, 3, count) / 2


@pytest.mark.parametrize("seed", range(20))
def test_the_two_agree_after_every_change(seed):
    random, lps, rows, columns = np.random.default_rng(seed), both(), ROWS, ROWS + 1
    for _ in range(12):
        count, upper = random.integers(1, 30), random.choice([1, np.inf])
        matrix, costs = 1.0 * (random.random((rows, count)) < 0.25), 1.0 * random.integers(0, 9, count)
        cuts, lower = new_rows(random, random.integers(1, 5), columns + count)
        old_columns = (random.random(columns + count) < 0.15) & (np.arange(columns + count) > ROWS)
        old_rows = (random.random(rows + len(cuts)) < 0.2) & (np.arange(rows + len(cuts)) >= ROWS)
        for change in (
            ("add_columns", matrix, costs, 0.0, upper),
            ("add_rows", cuts, lower, np.inf),
            ("set_costs", old_columns, 50.0),
            ("drop_columns", old_columns),
            ("drop_rows", old_rows),
        ):
            for lp in lps:
                getattr(lp, change[0])(*change[1:])
            dense, sparse = (lp.solve() for lp in lps)
            assert dense.value == pytest.approx(sparse.value, abs=1e-5)
            assert dense.activities[:ROWS] == pytest.approx(1, abs=1e-6) and dense.amounts.min() > -1e-6
            assert dense.duals[ROWS:].min(initial=0) > -1e-6
        rows, columns = len(dense.duals), len(dense.amounts)
    trials = new_rows(random, 4, columns)
    assert lps[0].try_rows(*trials, 1000) == pytest.approx(lps[1].try_rows(*trials, 1000), abs=1e-3)


def test_a_limit_stops_highs_in_the_middle_of_a_solve(monkeypatch):
    monkeypatch.setattr(tuning, "LOOK_EVERY", 0)
    looks = []

    def report():
        looks.append(None)
        if len(looks) == 2:  # the first look comes before HiGHS starts
            raise Stopped("time")

    random, lp = np.random.default_rng(0), HighsLp(Budget(math.inf, math.inf, report))
    lp.add_columns(np.zeros((0, 200)), random.random(200), 0.0, np.inf)
    lp.add_rows(random.random((100, 200)), np.ones(100), np.inf)
    with pytest.raises(Stopped):
        lp.solve()
