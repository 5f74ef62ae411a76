"""Limits that cannot bind are dropped, and all others are kept."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ctvrp
from ctvrp import Problem
from ctvrp.io.tsplib.writer import format_vrplib
from ctvrp.report.how_read import how_read_sentences
from tests.test_ctvrp.test_io.samples import (
    DEMANDS,
    PLANE,
    WINDOWS,
    changed,
    combined,
    explicit,
    refusal,
    save,
    vrp,
    with_key,
    with_section,
)
from verify import exhaustive

ROUTE_LIMIT = """\
NAME : route-limit
TYPE : CVRP
DIMENSION : 7
VEHICLES : 2
CAPACITY : 12
DISTANCE : 56
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 20 20
2 28 35
3 29 28
4 32 37
5 12 11
6 32 30
7 40 39
DEMAND_SECTION
1 0
2 3
3 2
4 5
5 4
6 3
7 2
DEPOT_SECTION
1
-1
EOF
"""
IDLE = with_key("DISTANCE : 1000\nSERVICE_TIME : 3")


def test_a_route_limit_is_ignored_only_with_a_proof():
    """Two stops fit a vehicle, and the longest such route is 1-3-4-1, of 10 + 12 + 13 = 35."""
    problem = ctvrp.read(save(with_key("DISTANCE : 1000"), "a.vrp"))
    assert "Ignored a route length limit (DISTANCE 1000), which no route can break." in how_read_sentences(
        problem.provenance
    )
    assert problem == vrp(IDLE) == vrp(PLANE)
    assert vrp(with_key("DISTANCE : 34")).shift == 34
    assert vrp(with_key("DISTANCE : 1000\nSERVICE_TIME : 490")).shift == 1000


def test_a_placeholder_limit_is_kept_if_the_distances_reach_it():
    assert vrp(with_key("DISTANCE : 999999", explicit("LOWER_ROW", "400000 " * 6))).shift == 999999


def test_a_flag_on_time_keeps_what_was_idle():
    assert vrp(IDLE, speed=9).shift == vrp(IDLE, service_time=490).shift == 1000
    assert vrp(IDLE, shift=40).service_times == (0, 3, 3, 3)
    assert vrp(IDLE, stock=20, must_serve=2, serve="most", load_rule="on-board").times is None


def test_a_placeholder_is_kept_where_the_load_on_board_forces_a_detour():
    """On a line, 3 must be served before 2 and 4, which lie on either side of it."""
    line = [0, 100_000, 400_000, 499_000]
    rows = [" ".join(str(abs(a - b) + 10**6 * ((a, b) == (line[3], line[1]))) for b in line) for a in line]
    text = changed(explicit("FULL_MATRIX", "\n".join(rows)), DEMANDS, combined(999_999), ": 30", ": 31")
    text = changed(text, " 1 7\n", " 9 7\n", " 3 13\n", " 15 13\n")
    assert vrp(text, load_rule="totals").windows is None
    assert vrp(text, load_rule="on-board").windows == ((0, 999_999),) * 4


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 4), min_size=3, max_size=5), st.integers(10, 20))
def test_dropping_a_placeholder_keeps_the_optimum_under_the_load_on_board(rows, limit):
    xs, ys, demands, pickups = ((0, *column) for column in zip(*rows, strict=True))
    roads = [
        [10**5 * (abs(x - a) + abs(y - b)) for a, b in zip(xs, ys, strict=True)]
        for x, y in zip(xs, ys, strict=True)
    ]
    plain = Problem(roads, demands, 1, max(sum(demands), sum(pickups)), pickups=pickups)
    read = vrp(
        with_key(f"DISTANCE : {limit}00000", format_vrplib(plain)), load_rule="on-board", accept="zeros"
    )
    limited = plain.replace(load_rule="on-board", shift=limit * 10**5)
    assert exhaustive.solve(read).cost == exhaustive.solve(limited).cost


def test_a_limit_can_leave_no_plan():
    assert exhaustive.solve(vrp(ROUTE_LIMIT)).status == "infeasible"
    assert exhaustive.solve(vrp(changed(ROUTE_LIMIT, "DISTANCE : 56\n", ""))).cost == 113


@pytest.mark.parametrize(
    "keys", ["VEHICLES_MAX_DISTANCE : 30", "VEHICLES_MAX_DURATION : 30\nSERVICE_TIME : 2\nDISTANCE : 31"]
)
def test_another_kind_of_limit_is_the_shift_where_they_agree(keys):
    assert vrp(with_key(keys)).shift == 30


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        (with_key("VEHICLES_MAX_DISTANCE : 30\nSERVICE_TIME : 2"), {}),
        (with_key("VEHICLES_MAX_DISTANCE : 30"), {"speed": 30}),
        (with_key("VEHICLES_MAX_DISTANCE : 30", with_section(WINDOWS)), {}),
        (with_key("VEHICLES_MAX_DURATION : 30", with_section(WINDOWS)), {}),
    ],
    ids=["service", "speed", "waiting", "leaving late"],
)
def test_and_is_a_rule_of_the_vehicles_where_they_do_not(text, keywords):
    problem = vrp(text, **keywords)
    limits = (problem.vehicle_types[0].max_distance, problem.shift, problem.departure)
    assert limits == ((30, None, "opening") if "DISTANCE" in text else (None, 30, "free"))
    assert problem.fleet == "at-most"


def test_a_greatest_duration_beside_another_shift_is_refused_where_vehicles_wait():
    text = with_key("VEHICLES_MAX_DURATION : 30\nDISTANCE : 40", with_section(WINDOWS))
    assert "beside another shift" in refusal(vrp, text)


@pytest.mark.parametrize("key", ["VEHICLES_MAX_DISTANCE : 60", "VEHICLES_MAX_DURATION : 99"])
def test_unless_no_route_can_reach_it(key):
    assert vrp(with_key(key, with_section(WINDOWS))) == vrp(with_section(WINDOWS))


@pytest.mark.parametrize("keywords", [{"shift": 500}, {"duration_unit": "min", "time_unit": "h"}])
def test_a_flag_on_time_does_not_lift_a_limit_on_the_length(keywords):
    problem = vrp(with_key("VEHICLES_MAX_DISTANCE : 30"), **keywords)
    assert (problem.vehicle_types[0].max_distance, problem.shift) == (30, keywords.get("shift"))


def test_a_shorter_shift_stands_for_a_limit_on_the_length():
    assert vrp(with_key("VEHICLES_MAX_DISTANCE : 30"), shift=29) == vrp(PLANE, shift=29)


def test_a_unit_of_time_keeps_what_was_idle():
    assert vrp(IDLE, duration_unit="min", time_unit="s").times is not None
    assert vrp(IDLE, duration_unit="s", service_unit="min").service_times == (0, 180, 180, 180)
