"""A list of capacities is never read as one number."""

import pytest

from tests.test_ctvrp.test_io.samples import NAMED, PLANE, changed, refusal, table, vrp, warning

LISTS = [
    "19,2",
    "12,12",
    "19,20,25",
    "120,150,200",
    "100,120",
    "80 120",
    "19;12",
    "2x19",
    "19.5, 12",
    "[19/12]",
]


@pytest.mark.parametrize("written", LISTS)
def test_a_list_is_a_mixed_fleet(written):
    assert "mixed fleets are not supported" in refusal(table, NAMED, capacity=written)
    assert "mixed fleets" in refusal(vrp, changed(PLANE, "CAPACITY : 30", f"CAPACITY : {written}"))


def test_a_list_in_python():
    assert "mixed fleets" in refusal(table, NAMED, capacity=[19, 12])


@pytest.mark.parametrize(
    ("written", "capacity"),
    [("19.2", 19.2), ("19,05", 19.05), ("0,5", 0.5), ("12 500", 12_500), ("1,250,000", 1_250_000)],
)
def test_what_can_only_be_one_number(written, capacity):
    assert table(NAMED, capacity=written).capacity == capacity


def test_a_decimal_comma_beside_demands_with_decimals():
    with warning('"19,2" was read as 19.2'):
        assert table(changed(NAMED, "35,3", "35,3.1"), capacity="19,2").capacity == 19.2


def test_a_file_with_decimal_commas_or_a_flag_settles_its_capacity():
    text = changed(PLANE, "CAPACITY : 30", "CAPACITY : 19,2")
    assert vrp(changed(text, "2 3 4", "2 3,5 4")).capacity == 19.2
    assert vrp(text, capacity=19).capacity == 19
