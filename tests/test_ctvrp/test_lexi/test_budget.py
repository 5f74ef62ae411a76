"""A run that is cut short keeps its plan and a valid bound, and never claims a proof."""

import math
import signal

import pytest

import ctvrp
from ctvrp import InputError
from ctvrp.generate import generate
from ctvrp.lexi import tuning
from verify import check_plan

HARD = generate("clustered", 120, vehicles=12, n0=90, seed=1)


@pytest.fixture(autouse=True)
def look_at_every_check(monkeypatch):
    monkeypatch.setattr(tuning, "LOOK_EVERY", 0)
    monkeypatch.setattr(tuning, "MEMORY_LOOK_EVERY", 0)


def assert_cut_short(result, limit):
    assert (result.status, result.stopped) == ("feasible", limit)
    assert check_plan(HARD, result.routes).exact_cost == result.exact_cost > result.exact_bound >= 0


def test_the_time_limit():
    assert_cut_short(ctvrp.solve(HARD, 0), "time")


def test_the_memory_limit():
    assert_cut_short(ctvrp.solve(HARD, 600, memory_limit=0.001), "memory")


def test_ctrl_c():
    def interrupt(result):
        if result.exact_bound:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert_cut_short(ctvrp.solve(HARD, 600, progress=interrupt), "interrupt")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_progress_closes_in_on_the_optimum_and_changes_nothing():
    problem, reports = generate("clustered", 30, vehicles=5, n0=24, seed=2), []
    result = ctvrp.solve(problem, 600, progress=reports.append)
    bounds, costs = [r.exact_bound for r in reports], [r.exact_cost or math.inf for r in reports]
    assert len(set(bounds)) > 2 and not any(report.proved for report in reports)
    assert bounds == sorted(bounds) and costs == sorted(costs, reverse=True)
    assert bounds[-1] <= result.exact_cost <= costs[-1]
    assert ctvrp.solve(problem, 300).routes == result.routes


def test_more_than_2000_nodes_are_refused():
    with pytest.raises(InputError, match="at most 2,000 nodes, and this instance has 2,001"):
        ctvrp.solve(generate("uniform", 2001, vehicles=9))


@pytest.mark.parametrize("limits", [{"time_limit": math.nan}, {"time_limit": -1}, {"memory_limit": -1}])
def test_a_limit_is_a_number(limits):
    with pytest.raises(InputError, match="must be a number of at least 0"):
        ctvrp.solve(HARD, **limits)
