"""Pairs without a distance."""

import pytest

from tests.test_ctvrp.test_io.samples import ROAD_TENTHS, ROADS, VILLAGES, changed, refusal, table, warning

GAPS = changed(ROADS, "0,6,13", "0,,13", "0,15\n", "0,\n")


def test_gaps_in_a_full_table_are_filled_with_a_warning():
    with warning('from "São João" to "Liège" and from "Liège" to "Old Mill", .*inf marks a missing road'):
        assert table(VILLAGES, GAPS).distances.matrix() == ROAD_TENTHS


def test_a_leg_that_a_list_of_both_directions_lacks():
    legs = "from,to,km\nD,A,2\nA,D,2\nD,B,3\nB,D,3\nB,A,4\n"
    with warning('no distance from "A" to "B"'):
        assert table("name,demand\nD,0\nA,1\nB,1\n", legs).distances.between(1, 2) == 4


def test_gaps_are_filled_before_the_directions_are_joined():
    with warning("the other direction was taken"):
        problem = table(VILLAGES, changed(GAPS, "Depot,0,5.5", "Depot,0,5.7"), symmetrize="mean")
    assert problem.distances.matrix()[1] == [56, 0, 60, 130]


@pytest.mark.parametrize("word", ["inf", "Infinity", "∞"])
def test_a_missing_road_is_marked_in_one_direction(word):
    distances = table(VILLAGES, changed(ROADS, "0,6,13", f"0,{word},13")).distances
    assert (distances.get(1, 2), distances.get(2, 1)) == (None, 60)


def test_a_pair_without_either_direction_is_a_missing_road():
    with warning('no distance between "São João" and "Old Mill", so no vehicle'):
        distances = table(VILLAGES, changed(ROADS, ",13", ",")).distances
    assert (distances.get(1, 3), distances.get(3, 1)) == (None, None)


def test_a_gap_is_a_missing_road_where_directions_differ():
    with warning('no distance from "São João" to "Liège" and from "Liège" to "Old Mill", so no vehicle'):
        problem = table(VILLAGES, changed(GAPS, "Depot,0,5.5", "Depot,0,5.7"))
    assert problem.distances.matrix()[1:3] == [[55, 0, None, 130], [120, 60, 0, None]]


@pytest.mark.parametrize("word", ["-1", "#REF!", "closed"])
def test_what_may_stand_for_no_road_is_a_question(word):
    message = refusal(table, VILLAGES, changed(ROADS, "0,6,13", f"0,{word},13"))
    assert "row 3, column D" in message and "write inf for a missing road" in message


@pytest.mark.parametrize("word", ["NA", "nan", "null", "#N/A", "-"])
def test_a_gap_as_programs_write_it(word):
    with warning("the other direction was taken"):
        assert table(VILLAGES, changed(ROADS, "0,6,13", f"0,{word},13")).distances.matrix() == ROAD_TENTHS


def test_a_large_figure_that_may_stand_for_no_road():
    with warning("99999 was read as a distance"):
        assert table(VILLAGES, changed(ROADS, ",13", ",99999")).distances.get(1, 3) == 999_990


def test_a_zero_that_stands_for_no_road():
    with warning('between "Depot" and "Liège" is 0, though'):
        table(VILLAGES, changed(ROADS, ",12", ",0", ",15", ",25"))


def test_a_zero_between_two_customers_at_one_place():
    roads = ",D,A,B\nD,0,7,7\nA,7,0,0\nB,7,0,0\n"
    assert table("name,demand\nD,0\nA,1\nB,1\n", roads).distances.matrix()[1] == [7, 0, 0]
