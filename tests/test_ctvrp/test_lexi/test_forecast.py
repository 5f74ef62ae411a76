"""The forecast of an enumeration's paths."""

import pytest

from ctvrp.lexi import tuning
from ctvrp.lexi.node.forecast import forecast
from ctvrp.lexi.words.enumeration import Overflow


def paths(gap, most):
    count = round((3 + gap / 10) ** tuning.PATH_POWER)
    if count > most:
        raise Overflow(count)
    return count


def test_it_halves_the_gap_until_two_counts_fit_and_extrapolates_from_them():
    foreseen = forecast(paths, 80, 10**5, attempts=3)
    assert foreseen.paths_within(80) == pytest.approx(paths(80, 10**9), rel=1e-3)
    assert foreseen.widest_gap(paths(50, 10**9)) == pytest.approx(50, rel=1e-3)


def test_there_is_none_if_every_attempt_overflows():
    assert forecast(paths, 80, 10**5, attempts=2) is None


def test_a_gap_of_nothing_has_the_paths_that_tie():
    foreseen = forecast(paths, 0, 10**5, attempts=1)
    assert foreseen.paths_within(0) == pytest.approx(paths(0, 10**5))
    assert foreseen.widest_gap(10**5) > 0
